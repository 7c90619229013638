"""A certificate on paper: as a PDF that carries its DCC, or as pictures for a preview."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from evaluation.base.errors import InputError
from evaluation.base.files import read_bytes, read_text
from evaluation.base.findings import Finding, as_finding
from evaluation.base.letters import lack_of
from evaluation.base.typeset import compile_pdf, compile_pictures, lacking_letters
from evaluation.certificate.content import Certificate
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import BUILTIN_TEMPLATE
from evaluation.certificate.language import UNTRANSLATED
from evaluation.certificate.notation import Notation
from evaluation.certificate.page_languages import page_translators
from evaluation.certificate.plot import plot_svg
from evaluation.certificate.printed import page_data

LARGEST_LOGO_BYTES = 10_000_000
_FRAME = Path(__file__).with_name("frame.typ")


Output = TypeVar("Output")


def to_pdf(certificate: Certificate, dcc: bytes | None = None) -> bytes:
    """``dcc`` is attached in place of its own, such as the same with a signature."""
    return _typeset(certificate, compile_pdf, dcc)


def to_pictures(certificate: Certificate, dots_per_inch: float = 110.0) -> list[bytes]:
    """Each page as a PNG."""
    return _typeset(certificate, partial(compile_pictures, dots_per_inch=dots_per_inch))


def font_warnings(certificate: Certificate) -> list[Finding]:
    """The letters that no font has, and the sentences that its languages lack."""
    speakers = page_translators(certificate)
    lacking = lacking_letters(page_data(certificate, certificate.printed_results(), True, speakers))
    return [
        *map(as_finding, lack_of(lacking)),
        *(
            UNTRANSLATED(language=say.language.code, texts=[f'"{x}"' for x in say.lacking])
            for say in speakers
            if say.lacking
        ),
    ]


def _typeset(
    certificate: Certificate,
    typeset: Callable[[Path, Any, dict[str, bytes]], Output],
    dcc: bytes | None = None,
) -> Output:
    laboratory, results = certificate.laboratory, certificate.printed_results()
    logo = _logo(Path(laboratory.logo)) if laboratory.logo else {}
    template = Path(laboratory.template or BUILTIN_TEMPLATE)
    data = page_data(certificate, results, "workings" in read_text(template))
    data["logo"] = next(iter(logo), None)
    say = page_translators(certificate)
    files = {
        "frame.typ": _FRAME.read_bytes(),
        "plot.svg": plot_svg(certificate.stages, results, Notation(laboratory.comma), say),
        "certificate.xml": dcc or to_dcc(certificate),
        **logo,
    }
    try:
        return typeset(template, data, files)
    except InputError as error:
        if logo and re.search("failed to (decode image|parse SVG)", error.problem):
            raise _no_picture(laboratory.logo) from None
        raise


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
