"""PDFs from Typst templates. Data goes in as JSON, so users' text is never read as markup."""

import json
import re
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import read_text
from evaluation.base.letters import spelt_out, unusual
from evaluation.base.outputs import unwritable

_WRAPPING = Path(__file__).with_name("wrapping.typ")
_MAIN = b'#import "wrapping.typ": wrapped\n#show: wrapped\n#include "frame.typ"'


def compile_pdf(template: Path, data: Any, files: Mapping[str, bytes] | None = None) -> bytes:
    """Typeset ``template``, which reads ``json("data.json")`` and the ``files`` by their names.

    It is compiled in an empty folder, so it can reach no other file. A ``frame.typ`` among the
    files is a frame around it, which includes ``template.typ``.
    """
    return bytes(_compile(template, data, files, format="pdf"))


def compile_pictures(
    template: Path, data: Any, files: Mapping[str, bytes] | None, dots_per_inch: float
) -> list[bytes]:
    """The same pages, each as a PNG."""
    pages = _compile(template, data, files, format="png", ppi=dots_per_inch)
    return pages if isinstance(pages, list) else [pages]


def lacking_letters(data: Any) -> list[str]:
    """Those in ``data`` that no font on this PC has. They are typeset as their codes."""
    text = json.dumps(data, ensure_ascii=False).encode(errors="replace").decode()
    return list(_lacking("".join(unusual(text))))


@lru_cache(maxsize=16)
def _lacking(letters: str) -> str:
    """PDF/A allows no missing glyph, so a trial with a letter on each line names those lines."""
    import typst

    lines = ["#set document(date: datetime.today())"]
    lines += [f"#block[\\u{{{ord(letter):x}}}]" for letter in letters]
    try:
        if letters:
            typst.compile("\n".join(lines).encode(), pdf_standards=["a-2b"])
    except typst.TypstError as error:
        failed = {int(line) - 2 for line in re.findall(r"\.typ:(\d+):", error.diagnostic)}
        return "".join(letter for n, letter in enumerate(letters) if n in failed)
    return ""


def _compile(template: Path, data: Any, files: Mapping[str, bytes] | None, **output: Any) -> Any:
    import typst

    text = json.dumps(data, allow_nan=False, ensure_ascii=False)
    text = text.encode(errors="replace").decode()  # half a surrogate pair is no letter
    contents = {
        "main.typ": _MAIN,
        "wrapping.typ": _WRAPPING.read_bytes(),
        "frame.typ": b'#include "template.typ"',
        **(files or {}),
        "data.json": spelt_out(text, lacking_letters(text)).encode(),
        "template.typ": read_text(template).encode(),
    }
    with ExitStack() as stack:
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            for name, content in contents.items():
                Path(folder, name).write_bytes(content)
            return typst.compile(str(Path(folder, "main.typ")), root=folder, **output)
        except OSError as error:
            raise unwritable("The folder for temporary files", error) from None
        except typst.TypstError as error:
            line = re.search(r"template\.typ:(\d+)", error.diagnostic)
            raise InputError(
                f"cannot be typeset ({error.message})",
                file=template,
                place=f"line {line[1]}" if line else None,
                remedy="Correct the template",
            ) from None
