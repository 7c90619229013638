"""A page's data in its one or two languages, and the words of the built-in layout."""

from collections.abc import Sequence
from typing import Any

from evaluation.base.letters import printable
from evaluation.certificate.content import Certificate
from evaluation.certificate.language import Translator, side_by_side

_AS_THEY_ARE = (
    *("number", "issued", "mark", "paper", "language", "outcomes", "units", "fingerprint"),
    *("address", "contact", "accreditation", "operator", "authorised_by", "authoriser_role"),
)
WORDS = {
    "certificate": "Calibration certificate",
    "title_of_page": "Calibration certificate",
    "issued_on": "issued",
    "end": "End of the certificate",
    "page": "Page",
    "of": "of",
    "missing": "Missing from this draft",
    "standards": "Standards",
    "conformity": "Conformity",
    "plot": "The results against pressure, with U as error bars",
    "date_of_issue": "Date of issue",
    "calibrated_by": "Calibrated by",
    "authorised": "Authorised by",
    "signature": "Signature",
    "annex": (
        "Before rounding. u is an input's standard uncertainty, and dof its degrees of freedom."
    ),
}


def page_translators(certificate: Certificate) -> list[Translator]:
    """Numbers and dates have one form on a page: that of its first language."""
    laboratory = certificate.laboratory
    languages = laboratory.languages()
    dated = (each.model_copy(update={"date": languages[0].date}) for each in languages)
    return [Translator(each, laboratory.comma) for each in dated]


def translated(data: Any, speakers: Sequence[Translator], key: str = "") -> Any:
    if isinstance(data, dict):
        return {name: translated(value, speakers, name) for name, value in data.items()}
    if key == "facts":
        return [[translated(n, speakers, "headings"), translated(x, speakers)] for n, x in data]
    if isinstance(data, list):
        return [translated(each, speakers, key) for each in data]
    if not isinstance(data, str):
        return data
    said = [data] if key in _AS_THEY_ARE else [say(data) for say in speakers]
    return printable(side_by_side(said, stacked=key in ("headings", "title_of_page")))
