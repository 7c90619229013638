"""Hidden errors, drawn by seed from the distributions that a bench file declares."""

import random
from collections.abc import Mapping
from typing import Any

Table = Mapping[str, Any]
"""A table of the bench file, in SI."""


class Hidden:
    """Each draw has a label and depends on nothing else, so adding to a bench changes no other."""

    def __init__(self, seed: int | str) -> None:
        self._seed = seed

    def of(self, name: str) -> "Hidden":
        """The draws of one part of the bench."""
        return Hidden(f"{self._seed}/{name}")

    def stream(self, label: str) -> random.Random:
        return random.Random(f"{self._seed}/{label}")

    def normal(self, label: str, u: float = 1.0) -> float:
        return self.stream(label).gauss(0.0, u) if u else 0.0

    def rectangular(self, label: str, half_width: float = 1.0) -> float:
        return self.stream(label).uniform(-half_width, half_width)

    def true_value(self, table: Table, key: str, absent: float = 0.0) -> float:
        """The truth behind ``table[key]``: a value with ``u``, ``U`` and ``k``, or a half-width."""
        declared = table.get(key)
        if declared is None:
            return absent
        value: float = declared["value"]
        if declared.get("half_width") is not None:
            return value + self.rectangular(key, declared["half_width"])
        if declared.get("U") is not None:
            return value + self.normal(key, declared["U"] / declared.get("k", 2.0))
        return value + self.normal(key, declared["u"])


def spread(declared: Table) -> float:
    """The standard deviation that a declared value states."""
    if declared.get("half_width") is not None:
        return float(declared["half_width"] / 3**0.5)
    if declared.get("U") is not None:
        return float(declared["U"] / declared.get("k", 2.0))
    return float(declared["u"])


def width_at(spread: Table | None, pressure: float) -> float:
    """A declared width, ``absolute + relative · |p|``."""
    spread = spread or {}
    return float(spread.get("absolute", 0.0) + spread.get("relative", 0.0) * abs(pressure))
