"""A heading taken apart: ``U (k=2) / kPa`` has a name, a coverage factor and a unit."""

import re
from dataclasses import dataclass

from evaluation.errors import InputError
from evaluation.units import dimension_of

# Without brackets a last word is a unit only if it is one of these, so `u_d` and `u_A` stay names.
_UNITS = (
    "Pa µPa uPa mPa hPa kPa MPa GPa mbar bar kbar Torr mTorr psi atm mmHg inHg K mK °C degC C "
    "m cm mm µm m2 cm2 mm2 m3 cm3 L kg g mg V mV mA ohm Ω Hz s ms min h % %RH ppm"
)
_COMPOUND = {"kg_m3": "kg/m3", "g_cm3": "g/cm3", "m_s2": "m/s2", "percent": "%", "pct": "%"}
_BY_CASE: dict[str, list[str]] = {}
for _unit in _UNITS.split():
    _BY_CASE.setdefault(_unit.casefold(), []).append(_unit)

_COVERAGE = re.compile(r"[(\[,;_ ]*(?<![a-z])k\s*=\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)[\s_/]*[(\[](?:in )?([^()\[\]]*)[)\]]")
_DIVIDED = re.compile(r"(.+?)(?:\s*/\s*|,\s*|\s+in\s+)(\S+)", re.IGNORECASE)
_SUFFIXED = re.compile(rf"(.+?)[\s_-]+({'|'.join(_COMPOUND)}|[^\s_-]+)", re.IGNORECASE)
_SUPERSCRIPTS = str.maketrans({"²": "2", "³": "3", "^": None, "º": "°"})


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    name: str
    """The text without its unit and coverage factor."""
    unit: str | None = None
    """As written; ``spelled_unit`` mends its letter case."""
    k: float | None = None


def parse_heading(text: str) -> Heading:
    name, k = text, None
    if coverage := _COVERAGE.search(text):
        k = float(coverage[1].replace(",", "."))
        before, after = text[: coverage.start()], text[coverage.end() :]
        if re.search(r"[(\[]", coverage[0]):
            after = re.sub(r"^\s*[)\]]", "", re.sub(r"^\s*[,;]\s*", " (", after))
        name = (before + after).strip()
    if found := _BRACKETED.fullmatch(name):
        unit = found[2].strip()
        return Heading(text, found[1], None if unit in ("", "1", "-") else unit, k)
    for pattern in (_DIVIDED, _SUFFIXED):
        found = pattern.fullmatch(name)
        if found and (is_unit(found[2]) or (pattern is _DIVIDED and dimension_of(found[2]))):
            return Heading(text, found[1], found[2], k)
    return Heading(text, name, None, k)


def folded(name: str) -> str:
    """One spelling for names that differ in letter case, spaces, underscores or hyphens."""
    return re.sub(r"[\s_.:()-]+", "", name).casefold()


def is_unit(word: str) -> bool:
    key = word.translate(_SUPERSCRIPTS).casefold()
    return word != "c" and (key in _BY_CASE or key in _COMPOUND)


def spelled_unit(unit: str) -> str:
    """``KPA`` as ``kPa``. Only ``MPA`` and ``mpa`` cannot be told."""
    plain = unit.translate(_SUPERSCRIPTS)
    if plain.casefold() == "deg c":
        return "degC"
    candidates = _BY_CASE.get(plain.casefold(), [])
    if plain in candidates:
        return plain
    if len(candidates) > 1:
        raise InputError(
            f"the unit {unit!r} is ambiguous", remedy=f"Write {' or '.join(sorted(candidates))}"
        )
    return candidates[0] if candidates else _COMPOUND.get(plain.casefold().replace("/", "_"), unit)
