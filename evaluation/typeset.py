"""PDFs from Typst templates. Data goes in as JSON, so users' text is never read as markup."""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from evaluation.errors import InputError
from evaluation.files import read_text


def compile_pdf(template: Path, data: Any, files: Mapping[str, bytes] | None = None) -> bytes:
    """Typeset ``template``, which reads ``json("data.json")`` and the ``files`` by their names.

    It is compiled in an empty folder, so it can reach no other file.
    """
    import typst

    contents = {
        **(files or {}),
        "data.json": json.dumps(data, allow_nan=False).encode(),
        "main.typ": read_text(template).encode(),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, content in contents.items():
            Path(folder, name).write_bytes(content)
        try:
            return typst.compile(str(Path(folder, "main.typ")), root=folder)
        except typst.TypstError as error:
            raise InputError(
                f"cannot be typeset ({error})", file=template, remedy="Correct the template"
            ) from None
