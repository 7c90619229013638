"""Leybold VM212 spinning rotor gauge. No command is known: it is only listened to."""

import re
from typing import Annotated, Literal

from pydantic import Field

from drivers.driver import Driver, Identity
from drivers.errors import IdentityError, NoReplyError, UnitError, shown
from drivers.options import Dimension, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import line_of, matched
from drivers.units import PASCALS

_LINE = line_of(rb" ?(DCR|MBAR) *([-+ ]\d\.\d{4}E[-+]\d\d)")
_LONGEST_BACKLOG = 50
"""Lines. With more, the port's buffer may have been full, and even the last one old."""


class Vm212Options(WiredOptions):
    unit: Literal["mbar", "1/s"] = "mbar"
    """The unit that it shows."""
    interval: Annotated[float, Field(gt=0, le=600), Dimension("time")] = 30.0
    """The time between its values."""


class Vm212(Driver):
    title = "Leybold VM212 spinning rotor gauge"
    Options = Vm212Options
    options: Vm212Options
    TIMEOUT = 0.2
    END = re.compile(rb"\n")
    IDLE = None
    INTERMITTENT = True
    ROTOR = True

    def setup(self) -> None:
        self.unit = "1/s" if self.options.unit == "1/s" else "Pa"
        self._heard = self._alive = self.clock.now()
        """When a line was last taken, and when one last came, even if it was thrown away."""
        self._unread: list[bytes] = []

    def _overhear(self, data: bytes) -> None:
        if b"\n" in data:
            self._alive = self.clock.now()

    def identify(self) -> Identity:
        self.link.overhear = self._overhear
        # Every line shows what sent it, so only the first connection waits for one.
        if self._identity is None:
            line = self.link.receive(self.end, 2 * self.options.interval)
            if not _LINE.fullmatch(line):
                # The port may have been opened in the middle of a line.
                line = self.link.listen(self.end, 2 * self.options.interval) or line
            if not _LINE.fullmatch(line):
                raise IdentityError(
                    f"What talks at {self.link.address} is not the {self.title}: it sent "
                    f"{shown(line)}. Check the address."
                )
            self.parse(line)
            # On the bus the first line is often an old one.
            self._unread = [] if self.link.bus else [line]
            self._heard = self.clock.now()
        return Identity(self.title, stated={"gas and rotor": "as the bench file has them"})

    def fetch(self) -> bytes:
        link, interval = self.link, self.options.interval
        quiet = self.clock.now() - self._heard
        lines, self._unread = self._unread if quiet < interval else [], []
        if link.bus:
            # On the bus it may repeat its last value whenever it is read.
            if quiet >= interval:
                lines.append(link.receive(self.end, interval))
        else:
            while len(lines) <= _LONGEST_BACKLOG and (line := link.listen(self.end, self.timeout)):
                lines.append(line)
        if not lines:
            if (quiet := self.clock.now() - self._alive) > 3 * interval:
                raise NoReplyError(
                    f"Nothing has come from {link.address} for {quiet:.0f} s. "
                    "Check that the gauge is measuring, and its cable."
                )
            return b""
        self._heard = self.clock.now()
        if len(lines) > _LONGEST_BACKLOG:
            link.waiting()
            return b""
        return lines[-1]

    def parse(self, raw: bytes) -> Reading:
        if not raw:
            return self.without_value(Status.NOT_READY, raw, "There is no fresh value yet.")
        word, number = matched(_LINE, raw).groups()
        shows = "1/s" if word == b"DCR" else "mbar"
        if shows != self.options.unit:
            raise UnitError(
                f"The VM212 shows {shows}, but the bench file says {self.options.unit}. "
                "Change either."
            )
        value = float(number)
        if value == 0:
            return self.without_value(Status.NOT_READY, raw, "There is no value yet.")
        if shows == "1/s":
            return self.with_value(value, raw, deceleration=value)
        return self.with_value(value * PASCALS["mbar"], raw)
