"""Units of pressure as dials and certificates spell them: ``kg/cm2``, ``psig``, ``mm WS``.

Factors are those of NIST SP 811. Water at 20 °C is from Tanaka's equation (Metrologia 38, 301).
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

Mode = Literal["absolute", "gauge", "differential"]

GRAVITY = 9.80665
TORR = 101325 / 760
PSI = 0.45359237 * GRAVITY / 0.0254**2

PASCALS = {
    "Pa": 1.0, "µPa": 1e-6, "mPa": 1e-3, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9,
    "µbar": 0.1, "mbar": 1e2, "bar": 1e5, "kbar": 1e8, "atm": 101325.0,
    "Torr": TORR, "mTorr": TORR / 1e3, "µTorr": TORR / 1e6,
    "psi": PSI, "ksi": 1e3 * PSI, "lbf/ft2": PSI / 144, "ozf/in2": PSI / 16,
    "kgf/cm2": 1e4 * GRAVITY, "kgf/m2": GRAVITY, "gf/cm2": 10 * GRAVITY,
}  # fmt: skip
_EXACTLY = {
    "uPa": "µPa", "ubar": "µbar", "uTorr": "µTorr", "utorr": "µTorr", "µtorr": "µTorr",
    "mtorr": "mTorr", "mb": "mbar", "mBar": "mbar", "at": "kgf/cm2",
}  # fmt: skip
_IN_ANY_CASE = {
    word: name
    for name, words in {
        "bar": "bar", "atm": "atm", "Torr": "torr", "mTorr": "micron microns millitorr",
        "psi": "psi lb/in2 lbf/in2", "ksi": "ksi kpsi", "lbf/ft2": "lbf/ft2 lb/ft2 psf",
        "ozf/in2": "ozf/in2 oz/in2", "kgf/cm2": "kgf/cm2 kg/cm2 kp/cm2",
        "kgf/m2": "kgf/m2 kg/m2 kp/m2", "gf/cm2": "gf/cm2 g/cm2",
    }.items()
    for word in words.split()
}  # fmt: skip

_METRES = {"µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_LENGTHS = {
    "um": "µm", "micron": "µm", "microns": "µm", "inch": "in", "inches": "in", '"': "in",
    "″": "in", "foot": "ft", "feet": "ft",
}  # fmt: skip
_DENSITIES = {
    "H2O": {"": 1000.0, "4C": 999.972, "60F": 999.001, "20C": 998.2067},
    "Hg": {"": 13595.1, "60F": 13556.8},
}
"""kg/m³. A reference temperature names a fixed density; it is not the room's."""
_REFERENCES = {
    "H2O": {"4": "4C", "4c": "4C", "39f": "4C", "39.2f": "4C", "60": "60F", "60f": "60F",
            "20": "20C", "20c": "20C", "68": "20C", "68f": "20C", "conventional": ""},
    "Hg": {"0c": "", "32f": "", "60f": "60F", "conventional": ""},
}  # fmt: skip
_COLUMN = re.compile(
    rf"(?P<length>{'|'.join((*_METRES, *_LENGTHS))})[ ._]*(?:of )?"
    r"(?:(?P<mercury>hg|mercury)|h2o|h20|w\.? ?[csg]\.?|water(?: column| gauge)?|aq|ce)"
    r"[ _,]*\(?(?:(?:@|at) ?)?(?P<at>conventional|[\d.]+ ?(?:°|deg)? ?[cf]?)?\)?"
)
_MODES: dict[str, Mode] = {
    **dict.fromkeys(("a", "abs", "absolute", "absolut"), "absolute"),
    **dict.fromkeys(("g", "gauge", "gage", "rel", "ü"), "gauge"),
    **dict.fromkeys(("d", "diff", "differential"), "differential"),
}
_PLAIN = str.maketrans({"²": "2", "₂": "2", "^": None, "\u03bc": "µ", "º": "°"})


@dataclass(frozen=True, slots=True)
class PressureUnit:
    name: str
    """The one spelling that the drivers know too, without the mode."""
    pascals: float
    mode: Mode | None = None
    basis: str | None = None
    """The liquid that a column stands for."""
    assumed: bool = False
    """A column of water whose reference temperature was not written."""


def mode_named(word: str) -> Mode | None:
    return _MODES.get(word.lower().rstrip("."))


@lru_cache(maxsize=1024)
def pressure_unit(text: str) -> PressureUnit | None:
    """None for anything else, and where letter case would have to be guessed, as in ``MPA``."""
    text = " ".join(text.translate(_PLAIN).split())
    if len(text) > 60:
        return None
    if unit := _plain(text):
        return unit
    for word, mode in _MODES.items():
        found = re.fullmatch(rf"(.+?)[ _,-]*[(\[]?{word}\.?[)\]]?", text, re.IGNORECASE)
        # "mba" is more likely an mbar that lost its last letter.
        if found and found[1] != "mb" and (unit := _plain(found[1])):
            return replace(unit, mode=mode)
    return None


def _plain(text: str) -> PressureUnit | None:
    name = _EXACTLY.get(text) or _IN_ANY_CASE.get(text.lower().replace(" / ", "/"), text)
    if name in PASCALS:
        return PressureUnit(name, PASCALS[name])
    found = _COLUMN.fullmatch(text.lower())
    if found is None:
        return None
    length, liquid = (
        _LENGTHS.get(found["length"], found["length"]),
        "Hg" if found["mercury"] else "H2O",
    )
    written = re.sub(r"°|deg| ", "", found["at"] or "")
    reference = _REFERENCES[liquid].get(written) if written else ""
    if reference is None:
        return None
    density = _DENSITIES[liquid][reference]
    what = "mercury" if found["mercury"] else "water"
    basis = f"{what} at {reference[:-1]} °{reference[-1]}" if reference else f"conventional {what}"
    about = "" if reference else ", as at 0 °C" if found["mercury"] else ", nearly as at 4 °C"
    return PressureUnit(
        f"{length}{liquid}@{reference}".rstrip("@"),
        density * GRAVITY * _METRES[length],
        basis=f"{basis} ({density:.7g} kg/m³{about})",
        assumed=liquid == "H2O" and not written,
    )
