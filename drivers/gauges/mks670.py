"""MKS Type 670B signal conditioner. Its RS-232 and IEEE-488 versions speak different languages."""

import math
from contextlib import suppress
from typing import Annotated

from pydantic import Field

from drivers.driver import UNKNOWN, Action, Driver
from drivers.errors import CommandError, DriverError, IdentityError
from drivers.options import OptionalPressure, PressureUnit, TextOptions
from drivers.reading import Mode

RANGES = (1.0, 0.1, 0.01)
OVER_RANGE = 1.05
"""Of the range in use."""
PRESSURE, ZERO, NULL, FULL_SCALE = range(4)
TO_SET = "Its key must be at REMOTE."
TO_ADJUST = f"{TO_SET} A zero needs the head within 2 % of full scale of zero."
LONGEST_CALIBRATION = 90.0
_LONGEST_AVERAGE = 100
"""Points, of which it takes ten a second."""


def range_code(factor: float) -> int:
    for code, known in enumerate(RANGES):
        if math.isclose(factor, known):
            return code
    raise CommandError(f"The range must be 1, 0.1 or 0.01, not {factor:g}.")


class Mks670Options(TextOptions):
    channel: Annotated[int, Field(ge=1, le=3)] | None = None
    """The head's channel, only with a Type 274 multiplexer."""
    full_scale: OptionalPressure = None
    """The full scale that the 670 must be set to."""
    mode: Mode = "absolute"
    """The head's mode of pressure."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""


class Mks670(Driver):
    """What the two languages share: the order of the adjustments."""

    Options = Mks670Options
    options: Mks670Options

    def setup(self) -> None:
        self.channel = self.options.channel or 1
        self.actions = {
            "range": Action("number", choices=RANGES),
            "heater": Action("switch"),
            "null": Action(calibrates=True),
            "full-scale": Action(calibrates=True),
            "zero": Action(calibrates=True),
        }

    def do_null(self) -> None:
        self._calibrate(NULL)

    def do_full_scale(self) -> None:
        self._calibrate(FULL_SCALE)

    def do_zero(self) -> None:
        if (full_scale := self._full_scale()) is None:
            raise CommandError("The 670 does not tell its head's size. State its full_scale.")
        self._calibrate(ZERO)
        left = self.parse(self.fetch()).value
        if left is None or abs(left) > 1e-3 * full_scale:
            raise CommandError(
                "The 670 does not read zero after zeroing. It can remove at most 2 % of full "
                "scale: pump down, or adjust the head's coarse zero."
            )

    def _calibrate(self, function: int) -> None:
        self._select()
        try:
            self._choose(function)
            self._run()
            self.clock.sleep(1.0)
            if not self.wait_until(self._finished, LONGEST_CALIBRATION, 1.0):
                raise CommandError("The 670 did not finish its adjustment. Check its display.")
        except BaseException:
            with suppress(DriverError):
                self._choose(PRESSURE)
            raise
        self._choose(PRESSURE)
        self._let_average_fill()
        self.restore(self.ask_settings())

    def _let_average_fill(self) -> None:
        average = self.settings.get("average", UNKNOWN)
        self.clock.sleep((_LONGEST_AVERAGE if average == UNKNOWN else float(average)) / 10 + 0.5)

    def _full_scale(self) -> float | None:
        found = self.setting("full_scale")
        return self.options.full_scale if found == UNKNOWN else float(found)

    def _checked(self, full_scale: float) -> float:
        """It has no serial number to ask for: the head's size is all that tells two apart."""
        stated = self.options.full_scale
        if stated and not math.isclose(full_scale, stated, rel_tol=0.02):
            raise IdentityError(
                f"The 670 at {self.link.address} is set up for a head of {full_scale:.5g} Pa, but "
                f"the bench file says {stated:.5g} Pa. Check the address and its sensor range."
            )
        return full_scale

    def _not_in_pressure_mode(self) -> IdentityError:
        return IdentityError("The 670 is not in its pressure mode. Leave its panel alone in a run.")

    def _select(self) -> None:
        """Make this head's channel the active one."""
        raise NotImplementedError

    def _choose(self, function: int) -> None:
        raise NotImplementedError

    def _run(self) -> None:
        raise NotImplementedError

    def _finished(self) -> bool:
        raise NotImplementedError
