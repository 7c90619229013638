"""What every simulated instrument has: a place, hidden errors drawn from a seed, and a truth."""

import math
import random
import zlib
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.faults import Fault, read_faults
from simulators.place import Place

Description = Mapping[str, Any]


class SimulatedInstrument:
    """One reading or one actuator. It knows no bytes: a port gives it a dialect."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {}
    """The keys of its ``simulation`` table. Each class adds to those of its bases."""
    _all_defaults: ClassVar[Mapping[str, Any]] = {
        "ideal": False,
        "faults": (),
        "sensor": "",
        "unit": "",
        "serial": "",
    }

    def __init_subclass__(cls) -> None:
        cls._all_defaults = {**cls._all_defaults, **cls.DEFAULTS}

    def __init__(
        self, name: str, description: Description, place: Place, seed: int, start: float
    ) -> None:
        self.name = name
        self.description = description
        self.model: str = description["model"]
        self.place = place
        self.seed = seed
        self.start = start
        self.hidden = {**self._all_defaults, **self.defaults(), **self._stated()}
        self.ideal: bool = self.hidden["ideal"]
        self.faults: tuple[Fault, ...] = read_faults(self.hidden["faults"], name)
        # Hidden errors are drawn first, so that the number of readings taken cannot change them.
        self.random = random.Random(f"{seed} {name}")
        self.prepare()

    def defaults(self) -> Mapping[str, Any]:
        """The defaults that depend on the description."""
        return {}

    def prepare(self) -> None:
        """Draw the hidden errors and take the state in which the operator finds it."""

    def option(self, key: str, default: Any = None) -> Any:
        value = self.description.get(key)
        return default if value is None else value

    @property
    def serial(self) -> str:
        """The same for every seed, as a bench file may state it."""
        return str(self.hidden["serial"] or 100000 + zlib.crc32(self.name.encode()) % 900000)

    @property
    def panel_unit(self) -> str:
        """The unit in which it is found, or nothing for the factory's."""
        return str(self.hidden["unit"] or self.option("unit", ""))

    def draw(self, key: str) -> float:
        """A hidden error whose standard deviation is this key of the ``simulation`` table."""
        return self.random.gauss(0.0, self.hidden[key])

    def draw_error(self, key: str) -> float:
        """A hidden error of the kind that an ideal instrument lacks."""
        error = self.draw(key)
        return 0.0 if self.ideal else error

    def look(self, time: float) -> float:
        """What it indicates, in SI. An indication that is not there is NaN."""
        return math.nan

    def by_hand(self, action: str, value: float | bool | str | None, time: float) -> None:
        """The operator works a control. One that the instrument lacks does nothing."""

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        """What a perfect calibration would find, by the quantity of the result."""
        return {}

    def state(self, time: float) -> dict[str, bool | float]:
        return {}

    def moved(self, time: float) -> None:
        """The pressure is about to change its course."""

    def power_cycle(self, time: float) -> None:
        """The mains were off for a moment."""

    def burn_out(self, time: float) -> None:
        """Its filament breaks, if it has one."""

    def _stated(self) -> Mapping[str, Any]:
        stated: Mapping[str, Any] = self.option("simulation", {})
        for key, value in stated.items():
            where = f"instruments.{self.name}.simulation.{key}"
            if key not in self._all_defaults:
                known = ", ".join(sorted(self._all_defaults))
                raise ValueError(f"{where} is not a key of this {self.model}; it has {known}")
            expected = _unmet(key, value, self._all_defaults[key])
            if expected:
                raise ValueError(f"{where} must be {expected}, not {value!r}")
        return stated


def _unmet(key: str, value: object, default: object) -> str:
    """What the value should have been, judging by the default; nothing if it will do."""
    if isinstance(default, bool):
        return "" if isinstance(value, bool) else "true or false"
    if isinstance(default, str):
        return "" if isinstance(value, str) or key == "serial" else "text"
    if isinstance(default, Mapping):
        return "" if isinstance(value, Mapping) else "a table"
    if not isinstance(default, float):
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return "a number"
    if key.endswith("_time"):
        return "" if value > 0 else "above zero"
    return "" if value >= 0 or key.endswith("_bias") else "zero or more"


def rounded(value: float, step: float) -> float:
    return round(value / step) * step if step else value
