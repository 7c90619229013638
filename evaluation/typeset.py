"""PDFs from Typst templates. Data goes in as JSON, so users' text is never read as markup."""

import json
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from evaluation.errors import InputError
from evaluation.files import read_text


def compile_pdf(template: Path, data: Any, files: Mapping[str, bytes] | None = None) -> bytes:
    """Typeset ``template``, which reads ``json("data.json")`` and the ``files`` by their names.

    It is compiled in an empty folder, so it can reach no other file. A ``main.typ`` among the
    files is a frame around it, which includes ``template.typ``.
    """
    return bytes(_compile(template, data, files, format="pdf"))


def compile_pictures(
    template: Path, data: Any, files: Mapping[str, bytes] | None, dots_per_inch: float
) -> list[bytes]:
    """The same pages, each as a PNG."""
    pages = _compile(template, data, files, format="png", ppi=dots_per_inch)
    return pages if isinstance(pages, list) else [pages]


def _compile(template: Path, data: Any, files: Mapping[str, bytes] | None, **output: Any) -> Any:
    import typst

    contents = {
        "main.typ": b'#include "template.typ"',
        **(files or {}),
        "data.json": json.dumps(data, allow_nan=False).encode(),
        "template.typ": read_text(template).encode(),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, content in contents.items():
            Path(folder, name).write_bytes(content)
        try:
            return typst.compile(str(Path(folder, "main.typ")), root=folder, **output)
        except typst.TypstError as error:
            line = re.search(r"template\.typ:(\d+)", error.diagnostic)
            raise InputError(
                f"cannot be typeset ({error.message})",
                file=template,
                place=f"line {line[1]}" if line else None,
                remedy="Correct the template",
            ) from None
