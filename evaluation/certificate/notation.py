"""Numbers and quantities as a certificate writes them."""

import math
from dataclasses import dataclass
from decimal import Decimal

from evaluation.base.sentences import Joined, Sentence
from evaluation.base.units import ZERO_CELSIUS, convert_from_si
from evaluation.certificate.rounding import exact, round_uncertainty

_CONDITIONS = {
    "temperature": ("°C", 1.0, ZERO_CELSIUS, 1),
    "pressure": ("hPa", 1e-2, 0.0, 1),
    "humidity": ("%", 1e2, 0.0, 0),
}


@dataclass(frozen=True, slots=True)
class Notation:
    comma: bool = False
    unit: str = "Pa"

    def number(self, number: Decimal, signed: bool = False) -> str:
        return self.marks(f"{number:+f}" if signed and number else f"{number:f}")

    def marks(self, digits: str) -> str:
        """Python's spelling of a number, with a true minus and the chosen decimal mark."""
        return digits.replace("-", "−").replace(".", "," if self.comma else ".")

    def plain(self, number: float, digits: int = 6) -> str:
        return self.number(exact(number, digits))

    def pressure(self, pascals: float) -> str:
        return f"{self.plain(convert_from_si(pascals, self.unit, 'pressure'))} {self.unit}"

    def rounded(self, u: float, unit: str) -> str:
        """An uncertainty, to two digits."""
        if unit == "Pa":
            u, unit = convert_from_si(u, self.unit, "pressure"), self.unit
        return f"{self.number(round_uncertainty(u))}\u00a0{unit.removeprefix('1')}".strip()

    def percent(self, share: float) -> str:
        return f"{self.plain(100 * share)} %"

    def probability(self, share: float) -> str:
        """In per cent. Rounding never makes a certainty of it."""
        text = ">99.9" if share >= 0.9995 else "<0.1" if share < 0.0005 else f"{100 * share:.1f}"
        return self.marks(text)

    def ratio(self, ratio: float) -> str:
        """Rounded down, so that 3.96 does not pass for 4."""
        return self.marks(f"{math.floor(ratio * 10 + 1e-9) / 10:.1f}") if ratio < 1000 else ">999"

    def condition(self, dimension: str, low: float, high: float) -> str:
        unit, scale, offset, decimals = _CONDITIONS[dimension]
        ends = (f"{(x - offset) * scale:z.{decimals}f}" for x in (low, high))
        return from_to(*(f"{self.marks(end)}\u00a0{unit}" for end in ends))


def from_to(first: str, last: str) -> str:
    return first if first == last else Sentence("{first} to {last}", first=first, last=last)


def joined(*parts: str, by: str = ", ", capital: bool = False) -> str:
    return Joined(tuple(part for part in parts if part.strip()), by, capital)
