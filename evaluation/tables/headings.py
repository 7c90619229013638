"""A heading taken apart: ``U (k=2) / kPa`` has a name, a coverage factor and a unit."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.pressure_units import Mode, mode_named, pressure_unit
from evaluation.base.units import dimension_of, everyday_dimension

# Without brackets a last word is a unit only if it is one of these, so `u_d` and `u_A` stay names.
_UNITS = (
    "Pa µPa uPa mPa hPa kPa MPa GPa mbar bar kbar Torr mTorr psi atm mmHg inHg K mK °C degC C "
    "m cm mm µm m2 cm2 mm2 m3 cm3 L kg g mg V mV mA ohm Ω Hz s ms min h % %RH ppm "
    "°F degF rpm ppb ‰"
)
_COMPOUND = {"kg_m3": "kg/m3", "g_cm3": "g/cm3", "m_s2": "m/s2", "percent": "%", "pct": "%"}
_BY_CASE: dict[str, list[str]] = {}
for _unit in _UNITS.split():
    _BY_CASE.setdefault(_unit.casefold(), []).append(_unit)

_COVERAGE = re.compile(r"[(\[,;_ ]*(?<![a-z])k\s*=\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_BRACKETED = re.compile(r"(.+?)[\s_/,]*[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_DIVIDER = re.compile(r"\s*/\s*|,\s*|\s+in\s+|(?P<bare>[\s_-]+)", re.IGNORECASE)
_WITH_WORD = re.compile(r"(.*\w)[\s_,-]+(\S+)")
_SUPERSCRIPTS = str.maketrans({"²": "2", "³": "3", "^": None, "º": "°"})
_RELATIVE = re.compile(r"(?<![a-z])rel(?:ative)?(?![a-z])|^urel", re.IGNORECASE)
_OF_READING = re.compile(r"(%|ppm) ?(?:of |o\. ?)?(?:the )?(?:reading|rdg?|value|r)\.?", re.I)
_SIGMAS = re.compile(r"([123]) ?(?:σ|sigma)|(95)(?:[.,]\d+)? ?%.*", re.IGNORECASE)
# Remarks that cannot change what a number means.
_HARMLESS = re.compile(
    r"|1|-|rel(?:ative|\.)?|corrected|measured|reported|final|mean|average|indicated|observed|"
    r"standard|std\.?|expanded|combined|dut|uut|ref\.?|as found|as left|name|no\.?",
    re.IGNORECASE,
)
LONGEST_HEADING = 200

DIRECTIONS: dict[str, Direction] = {
    **dict.fromkeys(("up", "rising", "increasing", "ascending", "upscale", "steigend", "↑"), "up"),
    **dict.fromkeys(
        ("down", "falling", "decreasing", "descending", "downscale", "fallend", "↓"), "down"
    ),
}


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    name: str
    """The text without its unit, coverage factor and remarks."""
    unit: str | None = None
    """As written; ``spelled_unit`` mends its letter case."""
    k: float | None = None
    remarks: tuple[str, ...] = ()
    """In brackets. Their meaning, where they have one, stands in the properties."""

    @property
    def relative(self) -> bool:
        return any(map(_RELATIVE.search, (self.name, *self.remarks)))

    @property
    def expanded(self) -> bool:
        return self.name.startswith("U") or self._says("expanded")

    @property
    def standard(self) -> bool:
        return self._says("standard unc") or self._says("std") or "standard" in self.remarks

    @property
    def mode(self) -> Mode | None:
        modes = (mode_named(remark) for remark in self.remarks if not _RELATIVE.search(remark))
        return next(filter(None, modes), None)

    @property
    def direction(self) -> Direction | None:
        return next((DIRECTIONS[r.lower()] for r in self.remarks if r.lower() in DIRECTIONS), None)

    @property
    def unknown_remarks(self) -> list[str]:
        return [remark for remark in self.remarks if not _is_known_remark(remark)]

    def _says(self, words: str) -> bool:
        return any(words in t.casefold().replace("_", " ") for t in (self.name, *self.remarks))


@lru_cache(maxsize=1024)
def parse_heading(text: str) -> Heading:
    if len(text) > LONGEST_HEADING:
        return Heading(text, text)
    name, k = text, None
    if coverage := _COVERAGE.search(text):
        k = float(coverage[1].replace(",", "."))
        before, after = text[: coverage.start()], text[coverage.end() :]
        if re.search(r"[(\[]", coverage[0]):
            after = re.sub(r"^\s*[)\]]", "", re.sub(r"^\s*[,;]\s*", " (", after))
        name = (before + after).strip()
    name, parts = _peeled(name)
    if (way := _WITH_WORD.fullmatch(name)) and way[2].lower() in DIRECTIONS:
        name, parts = way[1], [way[2], *parts]
    for part in list(parts):
        if sigmas := _SIGMAS.fullmatch(part):
            k = k or float(sigmas[1] or 2)
            parts.remove(part)
    # An unknown word counts as the unit if it could be a mistyped one, and is refused by name.
    unit = next((part for part in parts if _is_written_unit(part)), None)
    unit = unit or next((part for part in reversed(parts) if _may_be_unit(part)), None)
    return Heading(text, name, unit, k, tuple(part for part in parts if part != unit))


def _peeled(name: str) -> tuple[str, list[str]]:
    """The name, and what follows it: in brackets, or as a unit without them."""
    parts: list[str] = []
    divided = False
    while True:
        if not divided and (found := _before_unit(name)):
            name, parts, divided = found[0], [found[1], *parts], True
        elif bracket := _BRACKETED.fullmatch(name):
            inside = re.sub(r"^in (?!(?i:h[2₂]o|hg|w\.?[cg]))", "", bracket[2].strip())
            name, parts = bracket[1], [*re.split(r"\s*(?:;|,(?!\d))\s*", inside), *parts]
            divided = divided or any(map(_is_written_unit, parts))
        else:
            break
    for first, second in pairwise(parts):  # (bar) (g), or (inH2O, 20 °C)
        is_suffix = len(second) == 1 or (second and not mode_named(second))
        if is_suffix and pressure_unit(first) and pressure_unit(f"{first} {second}"):
            n = parts.index(first)
            return name, [*parts[:n], f"{first} {second}", *parts[n + 2 :]]
    return name, parts


def _before_unit(text: str) -> tuple[str, str] | None:
    for divider in _DIVIDER.finditer(text):
        name, rest = text[: divider.start()], text[divider.end() :]
        if not name or name.count("(") > name.count(")") or name.count("[") > name.count("]"):
            continue
        if is_unit(rest) or (rest[:1] in "x×" and rest[1:] and everyday_dimension(rest)):
            return name, rest
        plausible = rest and not re.search(r"[(\[]", rest) and not divider["bare"]
        if plausible and (_is_written_unit(rest) or (" " not in rest and dimension_of(rest))):
            return name, rest
    return None


def _is_written_unit(text: str) -> bool:
    known = is_unit(text) or _OF_READING.fullmatch(text) or everyday_dimension(text)
    return bool(text and known)


def _is_known_remark(text: str) -> bool:
    return bool(_HARMLESS.fullmatch(text) or mode_named(text) or text.lower() in DIRECTIONS)


def _may_be_unit(text: str) -> bool:
    if _is_known_remark(text):
        return False
    words = re.findall(r"[^\W\d_]+", text.casefold())
    units = [unit for unit in _BY_CASE if len(unit) > 1]
    near = any(get_close_matches(word, units, 1, 0.8) for word in words)
    one_word = " " not in text and (len(text) < 8 or dimension_of(text) is not None)
    return near or one_word or bool(re.search(r"[%‰°/×]|10|[hH][2₂]", text))


def folded(name: str) -> str:
    """One spelling for names that differ in letter case, spaces, underscores or hyphens."""
    return re.sub(r"[\s_.:()-]+", "", name).casefold()


def is_unit(word: str) -> bool:
    key = word.translate(_SUPERSCRIPTS).casefold()
    if word in ("c", "at", "ata"):
        return False
    if key in _BY_CASE or key.replace("/", "_") in _COMPOUND or key in ("1/s", "s-1", "deg c"):
        return True
    return pressure_unit(word) is not None or _with_mode(word) is not None


def _with_mode(unit: str) -> tuple[str, str] | None:
    """``KPAG`` as ``KPA`` and ``G``."""
    found = re.fullmatch(r"(?i)([mkhg]?pa|mbar|m?torr) ?\(?([gad]|abs)\)?", unit)
    return (found[1], found[2]) if found else None


@lru_cache(maxsize=256)
def spelled_unit(unit: str) -> str:
    """``KPA`` as ``kPa``. Only ``MPA`` and ``mpa`` cannot be told."""
    if share := _OF_READING.fullmatch(unit):
        return share[1].lower()
    if pressure_unit(unit) is None and (parts := _with_mode(unit)):
        return spelled_unit(parts[0]) + parts[1].lower()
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
