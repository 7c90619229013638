"""INFICON SKY capacitance diaphragm gauges, which send nine-byte frames unasked."""

import math
import re

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import CommandError, IdentityError, NoReplyError, ReplyError, shown
from drivers.options import OptionalPressure, PressureUnit, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import words
from drivers.units import PASCALS, TORR, pressure_unit

_LENGTH = 9
_ANY_BYTES = re.compile(rb".+", re.DOTALL)
_COUNTS = {2: 32000, 3: 32000, 4: 32767}
"""At full scale, by page."""
_HEATED_PAGE = 3
_FACTORS = (1.0, 1.1, 2.0, 2.5, 5.0)
_UNITS = (("mbar", 1.3332), ("Torr", 1.0), ("Pa", 133.32))
_READ, _SPECIAL = 0x00, 0x40
_FILTER, _ZERO_ADJUST = 2, 2
_ZERO_VALUE, _PRODUCTION_NUMBER, _EXTENDED_ERROR = range(21, 23), range(25, 41), range(54, 56)
_TOGGLE, _ADJUSTING, _WARM = 0x08, 0x06, 0x80
_BAD_COMMAND, _EXTENDED = 0x06, 0x80
_UNDERFLOW, _OVERFLOW = 0x20, 0x40
_STREAM = 3
"""So many frames are no leftovers."""


class _UnheededError(NoReplyError):
    """Good frames keep coming, and none of them answers the command."""


def _is_frame(data: bytes) -> bool:
    """A 7 can occur in the data too, so the page and the checksum must agree with it."""
    if len(data) != _LENGTH or data[0] != 7 or data[1] not in _COUNTS:
        return False
    return sum(data[1:8]) % 256 == data[8]


def _full_scale(frame: bytes) -> float:
    """Torr."""
    factor, exponent = divmod(frame[7], 16)
    if factor >= len(_FACTORS) or exponent > 7 or frame[2] >> 4 & 3 >= len(_UNITS):
        raise ReplyError(f"The frame {frame.hex(' ')} is not that of a SKY gauge.")
    return _FACTORS[factor] * 10.0 ** (exponent - 3)


class CdgOptions(WiredOptions):
    full_scale: OptionalPressure = None
    """The full scale that it must report."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""


class InficonCdg(Driver):
    """A frame counts as fresh once it shows the toggle bit flipped by our own command.

    A gauge that is found to heed no command, as on a cable with no wire to it, is only listened to.
    """

    title = "INFICON SKY CDG"
    Options = CdgOptions
    options: CdgOptions
    TIMEOUT = 1.0
    IDLE = None

    def setup(self) -> None:
        self.actions = {"zero": Action(calibrates=True)}
        self._toggle: int | None = None
        self._deaf = False
        self._sensor = b""
        """Page and full scale: a frame must repeat them, which strengthens its 8-bit checksum."""

    def connect(self) -> Identity:
        try:
            return super().connect()
        except _UnheededError:
            if self._identity:
                raise
        self._deaf, self.actions = True, {}
        return super().connect()

    def identify(self) -> Identity:
        self._toggle, self._sensor = None, b""
        frame = self._request(_READ, _FILTER)
        if self._deaf:
            self._sensor = frame[1:8:6]
            text = f"{self.title}, {_full_scale(frame):g} Torr, which takes no commands"
            return Identity(text, stated={"full_scale": f"{_full_scale(frame):g} Torr"})
        # That frame may have left the gauge before the command came.
        self.clock.sleep(0.1)
        later = self.link.drain(0.005)
        frames = [later[i : i + _LENGTH] for i in range(len(later))]
        frame = next(filter(_is_frame, reversed(frames)), frame)
        self._toggle, self._sensor = frame[2] & _TOGGLE, frame[1:8:6]
        serial = bytearray()
        for address in _PRODUCTION_NUMBER:
            if not (byte := self._request(_READ, address)[6]):
                break
            serial.append(byte)
        number = words(bytes(serial))
        return Identity(f"{self.title}, {_full_scale(frame):g} Torr, number {number}", number)

    def ask_settings(self) -> Settings:
        frame = self._request(_READ, _FILTER)
        full_scale, stated = _full_scale(frame) * TORR, self.options.full_scale
        if stated and not math.isclose(full_scale, stated, rel_tol=0.02):
            raise IdentityError(
                f"The gauge at {self.link.address} has a full scale of {full_scale:.5g} Pa, but "
                f"the bench file says {stated:.5g} Pa. Check the address."
            )
        unit = pressure_unit(_UNITS[frame[2] >> 4 & 3][0], self.options.unit)
        settings: Settings = {"unit": unit, "full_scale": full_scale}
        if self._deaf:
            return settings

        def zero() -> int:
            parts = bytes(self._request(_READ, address)[6] for address in _ZERO_VALUE)
            return int.from_bytes(parts, signed=True)

        return {**settings, "filter": frame[6], "zero_adjust": self.optional("zero_adjust", zero)}

    def fetch(self) -> bytes:
        raw = self._request(_READ, _FILTER)
        if raw[3] & _EXTENDED and not self._deaf:
            raw += b"".join(self._request(_READ, address) for address in _EXTENDED_ERROR)
        return raw

    def parse(self, raw: bytes) -> Reading:
        frames = [raw[i : i + _LENGTH] for i in range(0, len(raw), _LENGTH)]
        if len(frames) not in (1, 3) or not all(map(_is_frame, frames)):
            raise ReplyError(f"{shown(raw)} is not a whole frame with a good checksum.")
        page, status, errors = raw[1:4]
        full_scale = _full_scale(raw)
        counts = int.from_bytes(raw[4:6], signed=True)
        high, low = (frames[1][6], frames[2][6]) if frames[1:] else (0, 0)
        if low & _OVERFLOW or counts == 32767:
            return self.without_value(Status.OVER_RANGE, raw, "Above the gauge's range.")
        if low & _UNDERFLOW or counts == -32768:
            return self.without_value(Status.UNDER_RANGE, raw, "Below the gauge's range.")
        if errors & _EXTENDED:
            detail = f"The gauge reports the extended error {high:02X}{low:02X}."
            return self.without_value(Status.FAULT, raw, detail)
        if status & _ADJUSTING == _ADJUSTING:
            return self.without_value(Status.NOT_READY, raw, "The gauge is adjusting its zero.")
        if page == _HEATED_PAGE and not status & _WARM:
            return self.without_value(Status.NOT_READY, raw, "The gauge is still heating.")
        unit, per_torr = _UNITS[status >> 4 & 3]
        return self.with_value(counts * per_torr / _COUNTS[page] * full_scale * PASCALS[unit], raw)

    def do_zero(self) -> None:
        if self._request(_SPECIAL, _ZERO_ADJUST)[3] & _BAD_COMMAND:
            raise CommandError("The gauge refused to adjust its zero.")
        self.clock.sleep(1.0)
        self.wait_until(lambda: self._request(_READ, _FILTER)[2] & _ADJUSTING != _ADJUSTING, 60, 1)
        self.restore(self.ask_settings())
        left = self.parse(self.fetch()).value
        if left is None or abs(left) > 1e-3 * self.setting("full_scale"):
            raise CommandError("The gauge does not read zero. Pump down and let it warm up first.")

    def _request(self, service: int, address: int) -> bytes:
        """The first frame that answers this command."""
        link = self.link
        link.waiting()
        link.send(bytes((3, service, address, 0, (service + address) % 256)))
        deadline = link.now() + self.timeout
        data, start, unheeding = b"", 0, 0
        while (left := deadline - link.now()) > 0 and (more := link.listen(_ANY_BYTES, left)):
            data += more
            while start + _LENGTH <= len(data):
                frame = data[start : start + _LENGTH]
                start += 1
                same = not self._sensor or frame[1:8:6] == self._sensor
                if not (same and _is_frame(frame)):
                    continue
                if self._deaf or frame[2] & _TOGGLE != self._toggle:
                    self._toggle = frame[2] & _TOGGLE
                    return frame
                unheeding += 1
        raise (_UnheededError if unheeding >= _STREAM else NoReplyError)(
            f"No frame of the {self.title} answered at {link.address} within {self.timeout:g} s. "
            "Check that the gauge is on, and its cable and address."
        )
