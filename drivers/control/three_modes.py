"""Controllers that measure, control or vent, and that answer queries but no setting."""

import math
from dataclasses import replace

from drivers.driver import UNKNOWN, Action, Driver, Identity, Settings
from drivers.errors import CommandError, ModeError
from drivers.options import OptionalPressure, PressureUnit, TextOptions
from drivers.reading import Mode, Reading
from drivers.units import PASCALS, pressure_unit

MEASURE, CONTROL, VENT = "MEAS", "CONT", "VENT"
_MODES: dict[str, Mode] = {"A": "absolute", "G": "gauge"}
_LONGEST_VENT = 300.0
_NEAR = 1e-3
"""The share of its range within which a controller counts as vented."""
_ROOM = (60e3, 110e3)
"""Pa: the lowest and the highest atmosphere in which a laboratory may stand."""


class ControllerOptions(TextOptions):
    mode: Mode | None = None
    """The mode of pressure that it must be found in."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""
    full_scale: OptionalPressure = None
    """The top of its range, by which a vent is judged."""


class ThreeModeController(Driver):
    """A model supplies ``identify``, ``fetch`` and the methods that raise NotImplementedError."""

    options: ControllerOptions

    def setup(self) -> None:
        self.actions = {"pressure": Action("pressure"), "hold": Action(), "vent": Action()}

    def ask_unit(self) -> str:
        raise NotImplementedError

    def ask_pressure_type(self) -> str:
        """Its word for absolute or gauge."""
        raise NotImplementedError

    def numbers_in(self, raw: bytes) -> tuple[float, bool]:
        """The pressure in its unit, and whether it calls that stable."""
        raise NotImplementedError

    def switch_to(self, mode: str) -> None:
        raise NotImplementedError

    def ask_mode(self) -> str:
        raise NotImplementedError

    def store_set_point(self, value: float) -> float:
        """In its unit. Returns what it reads back."""
        raise NotImplementedError

    def pending_errors(self) -> list[str]:
        """What it has to say of a setting that it did not take."""
        raise NotImplementedError

    def connect(self) -> Identity:
        found = super().connect()
        unasked = "pressure_type" in found.unknown
        return replace(found, stated={"mode": self.mode}) if unasked else found

    def ask_settings(self) -> Settings:
        return self.ask_scale()

    def ask_scale(self) -> Settings:
        word = self._pressure_type()
        mode = self.options.mode if word == UNKNOWN else _MODES.get(word[0].upper())
        if word == UNKNOWN and mode is None:
            raise ModeError(f"The {self.title} does not tell its mode. State it as mode.")
        if mode is None or self.options.mode not in (None, mode):
            raise ModeError(
                f"The {self.title} is in {word.lower()} mode. "
                f"Choose {self.options.mode or 'absolute or gauge'} on its panel."
            )
        unit = pressure_unit(self.ask_unit(), self.options.unit)
        return {"unit": unit, "mode": mode, "pressure_type": word}

    def restore(self, settings: Settings) -> None:
        super().restore(settings)
        self.mode = _MODES.get(str(settings.get("mode"))[0].upper(), self.mode)

    def parse(self, raw: bytes) -> Reading:
        number, stable = self.numbers_in(raw)
        return self.with_value(number * PASCALS[self.setting("unit")], raw, ready=float(stable))

    def do_pressure(self, target: float) -> None:
        # Control drives to whatever is stored, so it starts only when that has been read back.
        value = self.in_its_unit(target)
        self.check("set point", self.store_set_point(value), value)
        self._enter(CONTROL, "controlling")

    def do_hold(self) -> None:
        self._enter(MEASURE, "only measuring")

    def do_vent(self) -> None:
        """No state says that a vent is over, so the pressure has to show it, in any set-up."""
        self._enter(VENT, "venting")
        worth = PASCALS[pressure_unit(self.ask_unit())]
        word = self._pressure_type()
        mode = self.mode if word == UNKNOWN else _MODES.get(word[0].upper(), self.mode)
        lowest, highest = _ROOM if mode == "absolute" else (0.0, 0.0)
        seen: list[float] = []

        def vented() -> bool:
            seen.append(worth * self.numbers_in(self.fetch())[0])
            band = _NEAR * (self.options.full_scale or max(abs(seen[0]), 1e5))
            steady = len(seen) > 2 and max(seen[-3:]) - min(seen[-3:]) <= band / 10
            return steady and lowest - band <= seen[-1] <= highest + band

        if not self.wait_until(vented, _LONGEST_VENT, 0.5):
            raise CommandError(
                f"The {self.title} reads {seen[-1]:.6g} Pa after venting for {_LONGEST_VENT:g} s. "
                "Pressure may be trapped: check its vent port."
            )

    def in_its_unit(self, pascals: float) -> float:
        self.restore(self.ask_settings())
        return pascals / PASCALS[self.setting("unit")]

    def check(self, what: str, found: float, value: float) -> None:
        """It reads back six digits or more."""
        if not math.isclose(found, value, rel_tol=1e-5, abs_tol=1e-9):
            unit = self.setting("unit")
            raise CommandError(
                f"The {self.title} has {found:g} {unit} as its {what}, not {value:g} {unit}"
                f"{self._why()}. Check its range and its limits."
            )

    def _pressure_type(self) -> str:
        return str(self.optional("pressure_type", self.ask_pressure_type))

    def _enter(self, mode: str, doing: str) -> None:
        self.switch_to(mode)
        if not self.wait_until(lambda: self.ask_mode().upper().startswith(mode), 3.0, 0.2):
            raise CommandError(f"The {self.title} is not {doing}{self._why()}. Look at its panel.")

    def _why(self) -> str:
        errors = str(self.optional("errors", lambda: "; ".join(self.pending_errors())))
        return "" if errors in ("", UNKNOWN) else f" ({errors})"
