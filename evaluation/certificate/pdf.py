"""A certificate on paper: as a PDF that carries its DCC, or as pictures for a preview."""

import json
import re
import tempfile
from pathlib import Path
from typing import Any

from evaluation.certificate.content import Certificate
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import BUILTIN_TEMPLATE
from evaluation.certificate.notation import Notation
from evaluation.certificate.plot import plot_svg
from evaluation.certificate.printed import page_data
from evaluation.errors import InputError
from evaluation.files import read_bytes, read_text

LARGEST_LOGO_BYTES = 10_000_000
_FRAME = Path(__file__).with_name("frame.typ")


def to_pdf(certificate: Certificate) -> bytes:
    return bytes(_typeset(certificate, format="pdf"))


def to_pictures(certificate: Certificate, dots_per_inch: float = 110.0) -> list[bytes]:
    """Each page as a PNG."""
    pages = _typeset(certificate, format="png", ppi=dots_per_inch)
    return pages if isinstance(pages, list) else [pages]


def _typeset(certificate: Certificate, **output: Any) -> Any:
    import typst

    laboratory = certificate.laboratory
    template = Path(laboratory.template or BUILTIN_TEMPLATE)
    results = certificate.printed_results()
    logo = _logo(Path(laboratory.logo)) if laboratory.logo else {}
    data = {**page_data(certificate, results), "logo": next(iter(logo), None)}
    files = {
        "main.typ": _FRAME.read_bytes(),
        "template.typ": read_text(template).encode(),
        "data.json": json.dumps(data).encode(),
        "plot.svg": plot_svg(certificate.stages, results, Notation(laboratory.decimal_comma)),
        "certificate.xml": to_dcc(certificate),
        **logo,
    }
    try:
        # In an empty folder, so that a template can reach no other file.
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
            return typst.compile(str(Path(folder, "main.typ")), root=folder, **output)
    except typst.TypstError as error:
        if logo and re.search("failed to (decode image|parse SVG)", error.message):
            raise _no_picture(laboratory.logo) from None
        line = re.search(r"template\.typ:(\d+)", error.diagnostic)
        raise InputError(
            f"cannot be typeset ({error.message})",
            file=template,
            place=f"line {line[1]}" if line else None,
            remedy="Correct the template",
        ) from None


def _logo(path: Path) -> dict[str, bytes]:
    """Under a name whose ending tells what it really is."""
    content = read_bytes(path, LARGEST_LOGO_BYTES)
    for ending, sign in (("png", b"\x89PNG"), ("jpg", b"\xff\xd8\xff")):
        if content.startswith(sign):
            return {f"logo.{ending}": content}
    if b"<svg" in content:
        return {"logo.svg": content}
    raise _no_picture(path)


def _no_picture(path: str | Path) -> InputError:
    return InputError("is no picture", file=path, remedy="Save the logo as PNG, JPEG or SVG")
