"""The settings that an MKS SRG-3 stores, and the calibration factor that follows from them."""

import math
from collections.abc import Sequence

from simulators.gases import GASES
from simulators.instruments.dialects.device import Refusal, within
from simulators.instruments.sensors.rotor import Rotor, drag_constant
from simulators.instruments.units import PASCALS, unit_found

SYNTAX, UNKNOWN, ILLEGAL_TYPE, MISSING, UNEXPECTED, OUT_OF_RANGE, NOT_MEASURING = range(91, 98)
ERRORS = {
    SYNTAX: "Syntax error",
    UNKNOWN: "Unknown command",
    ILLEGAL_TYPE: "Illegal argument type",
    MISSING: "Missing argument(s)",
    UNEXPECTED: "Unexpected argument(s)",
    OUT_OF_RANGE: "Argument out of range",
    NOT_MEASURING: "Not measuring",
}
_UNITS = ("1/s", "Pa", "mbar", "Torr")
# Molar masses, from gas 9 on. Those of Air, Ar, He and N2 are the manual's own.
_MASSES = {"Air": 28.960, "Ar": 39.944, "C2H2": 26.04, "CF4": 88.00, "CH4": 16.04, "CO2": 44.01}
_MASSES |= {"D2": 4.028, "H2": 2.016, "He": 4.003, "HF": 20.01, "N2": 28.016, "N2O": 44.01}
_MASSES |= {"Ne": 20.18, "O2": 32.00, "SO2": 64.06, "SF6": 146.06, "Xe": 131.29}
_GASES = dict(enumerate(_MASSES, 9))
_LIMITS = {"acc": (0.1, 2), "mti": (5, 60), "amu": (1, 1000), "vis": (0, 100), "tco": (0, 1)}
_LIMITS |= {"tmp": (10, 2000)}
_LIMITS |= {"dia": (1, 6), "den": (6, 10), "usp": (410, 810), "lsp": (405, 805), "ofs": (0, 1000)}
_CODES = {"unt": (0, 3), "gas": (1, 25), "tsc": (0, 1), "spc": (0, 2), "bga": (0, 50)}
_CODES |= {"am1": (0, 3)}
_LINEARISATION = 9e-3 / 17.7
"""Per Pa and µPa s. The maker's formula is not known; this gives the size in its manual."""


def whole(arguments: Sequence[float], lowest: int, highest: int) -> int:
    """The one argument of a command that takes a whole number."""
    if len(arguments) != 1:
        raise Refusal(UNEXPECTED if arguments else MISSING)
    if not isinstance(arguments[0], int):
        raise Refusal(ILLEGAL_TYPE)
    within(arguments[0], lowest, highest, OUT_OF_RANGE)
    return arguments[0]


class Settings:
    """It is found set up as its bench table says, otherwise for 20 °C, and with no offset."""

    WORDS = frozenset((*_LIMITS, *_CODES, "ulb", "glb", "tlb"))

    def __init__(self, rotor: Rotor) -> None:
        self._rotor = rotor
        self._measured = rotor.place.temperature(rotor.start)
        self._codes = {"tsc": 0, "spc": 1, "bga": 10, "am1": int(rotor.hidden["thermometer"])}
        self._codes["unt"] = _UNITS.index(unit_found(rotor, _UNITS, "mbar"))
        self._reals: dict[str, float] = {
            "mti": rotor.interval,
            "amu": rotor.gas.molar_mass * 1e3,
            "vis": rotor.gas.viscosity * 1e6,
            "tco": 0.0,
            "tmp": rotor.option("gas_temperature", 293.15),
            "dia": rotor.diameter * 1e3,
            "den": rotor.density / 1e3,
            "acc": rotor.option("accommodation", 1.0),
            "usp": rotor.highest,
            "lsp": rotor.lowest,
            "ofs": 0.0,
        }
        formula = rotor.option("gas", rotor.place.gas).lower()
        self._choose_gas(next((n for n, name in _GASES.items() if name.lower() == formula), 0))
        self._apply()

    @property
    def unit(self) -> int:
        return self._codes["unt"]

    @property
    def pascals(self) -> float:
        return PASCALS.get(_UNITS[self.unit].lower(), 1.0)

    @property
    def offset(self) -> float:
        return self._reals["ofs"]

    @offset.setter
    def offset(self, value: float) -> None:
        self._reals["ofs"] = value

    def choose_unit(self, code: int) -> None:
        """The offset is converted between units of pressure, but not to or from 1/s."""
        converted, pascals = self.unit and code, self.pascals
        self._codes["unt"] = code
        if converted:
            self.offset *= pascals / self.pascals

    def tell_or_set(self, word: str, arguments: Sequence[float], time: float) -> float | str | None:
        zero = 273.15 if word == "tmp" and self._codes["tsc"] else 0.0
        if not arguments:
            return self._actual(word) - zero if word in self._reals else self._told(word)
        if word in _CODES:
            code = whole(arguments, *_CODES[word])
            if word == "unt":
                self.choose_unit(code)
            elif word == "gas":
                self._choose_gas(code)
            self._codes[word] = code
        elif word in self._reals and len(arguments) == 1:
            self._set_real(word, arguments[0] + zero, time)
        else:
            raise Refusal(UNEXPECTED)
        self._apply()
        return None

    def follow(self, time: float) -> None:
        """With a thermometer on its first input, it calculates with what that measures."""
        self._measured = self._rotor.place.temperature(time) + 0.05 * math.sin(time / 100)
        if self._codes["am1"] == 1:
            self._apply()

    def _actual(self, word: str) -> float:
        stored, rotor = self._reals[word], self._rotor
        if word == "tmp" and self._codes["am1"] == 1:
            return self._measured
        measuring = rotor.phase == "measuring" and rotor.deceleration > 0
        if word == "mti" and self._codes["spc"] == 1 and measuring:
            # It tells the time in which the rotor falls through its window of speeds.
            return min(
                stored, round(math.log(rotor.highest / rotor.lowest) / rotor.deceleration, 1)
            )
        return stored

    def _told(self, word: str) -> int | str:
        codes = self._codes
        labels = {"ulb": _UNITS[self.unit], "glb": _GASES.get(codes["gas"], "User")}
        labels["tlb"] = "C" if codes["tsc"] else "K"
        return labels[word] if word in labels else codes[word]

    def _set_real(self, word: str, value: float, time: float) -> None:
        reals = self._reals
        lowest, highest = _LIMITS[word]
        reals[word] = within(value, lowest, highest, OUT_OF_RANGE)
        if word in ("amu", "vis", "tco"):
            self._codes["gas"] = 0
        elif word == "mti":
            self._rotor.set_interval(value, time)
        elif word == "usp":
            reals["lsp"] = min(reals["lsp"], value - 5)
        elif word == "lsp":
            reals["usp"] = max(reals["usp"], value + 5)

    def _choose_gas(self, code: int) -> None:
        self._codes["gas"] = code
        if code in _GASES:
            self._reals["amu"] = _MASSES[_GASES[code]]
            self._reals["vis"] = GASES.get(_GASES[code], GASES["air"]).viscosity * 1e6

    def _apply(self) -> None:
        reals, rotor = self._reals, self._rotor
        speed = rotor.gas._replace(molar_mass=reals["amu"] / 1e3).mean_speed(self._actual("tmp"))
        constant = drag_constant(reals["dia"] / 1e3, reals["den"] * 1e3, speed)
        rotor.pressure_factor = constant / reals["acc"]
        rotor.linearisation = 0.0 if rotor.ideal else _LINEARISATION * reals["vis"]
        rotor.lowest, rotor.highest = reals["lsp"], reals["usp"]
