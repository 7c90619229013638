"""INFICON's BPG400, BPG402 and BCG450, which send nine-byte frames unasked."""

import re
from collections.abc import Callable
from typing import Annotated, NamedTuple

from pydantic import Field

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import IdentityError, NoReplyError, ReplyError, shown
from drivers.options import Dimension, WiredOptions
from drivers.reading import Reading, Status
from drivers.vacuum import wide_range

_LENGTH, _START = 9, b"\x07\x05"
_ANY_BYTES = re.compile(rb".+", re.DOTALL)
_EMISSION, _DEGASSING, _ADJUSTING, _TOGGLE, _SECOND_FILAMENT = 0x03, 0x03, 0x04, 0x08, 0x40
_AMPERES = (0.0, 25e-6, 5e-3)
_BY_COMMAND = (16, 138, 0)


class _Type(NamedTuple):
    name: str
    failures: dict[int, str]
    """By bit of the error byte; on a BPG400, by the code in its upper half."""
    degas: tuple[tuple[int, int, int], ...]
    """Off and on."""
    unit: int = 142
    """The code of the command that chooses it."""


_DEGAS = ((16, 196, 0), (16, 196, 1))
_SHARED = {0x04: "Pirani has failed", 0x40: "electronics or memory have failed"}
_BPG400, _BPG402 = 10, 12
_TYPES = {
    _BPG400: _Type(
        "BPG400",
        {5: "Pirani is badly adjusted", 8: "hot cathode has failed", 9: "Pirani has failed"},
        ((16, 93, 105), (16, 93, 148)),
        62,
    ),
    _BPG402: _Type("BPG402", {**_SHARED, 0x10: "filaments are both broken"}, _DEGAS),
    13: _Type(
        "BCG450", {**_SHARED, 0x01: "diaphragm has failed", 0x10: "hot cathode has failed"}, _DEGAS
    ),
}


def _is_frame(data: bytes) -> bool:
    return len(data) == _LENGTH and data.startswith(_START) and sum(data[1:8]) % 256 == data[8]


class BpgOptions(WiredOptions):
    ion_gauge: bool = False
    """The run is to switch its ion sensor. A BPG400 does not allow that."""
    pirani_floor: Annotated[float, Field(gt=0), Dimension("pressure")] = 0.1
    """With no ion sensor on, a reading below 1.1 times this counts as none."""


class InficonBpg(Driver):
    """A frame counts as fresh once it shows the toggle bit flipped by our own command.

    That command only chooses the unit that it has already. A gauge that heeds none, as on a cable
    with no wire to it, is only listened to.
    """

    title = "INFICON BPG or BCG combination gauge"
    Options = BpgOptions
    options: BpgOptions
    TIMEOUT = 1.0
    IDLE = None

    def setup(self) -> None:
        self.actions = {"degas": Action("switch")}
        if self.options.ion_gauge:
            self.actions = {"filament": Action("switch"), **self.actions}
        self._gauge = b""
        """Firmware and model: a frame must repeat them, which strengthens its 8-bit checksum."""

    def identify(self) -> Identity:
        seen: list[bytes] = []

        def twice(frame: bytes) -> bool:
            seen.append(frame[6:8])
            return seen.count(frame[6:8]) > 1

        firmware, model = self._gauge = self._await(twice)[6:8]
        if model not in _TYPES:
            raise IdentityError(
                f"The gauge at {self.link.address} has the type number {model}, and only the "
                "BPG400, BPG402 and BCG450 are known. Read its analogue output instead."
            )
        if model == _BPG400 and self.options.ion_gauge:
            raise IdentityError("A BPG400 switches its filament by itself. Remove ion_gauge.")
        return Identity(f"INFICON {_TYPES[model].name}, firmware {firmware / 20:.2f}")

    def ask_settings(self) -> Settings:
        if self.queries_only:
            return {}

        def heeds() -> bool:
            # One flip could be that of an earlier command, in a stream that is being held up.
            return all(self._fresh_frame() for _ in range(2))

        return {"takes_commands": self.optional("takes_commands", heeds)}

    def fetch(self) -> bytes:
        return self._fresh_frame() if self.settings.get("takes_commands") is True else self._frame()

    def parse(self, raw: bytes) -> Reading:
        if not (_is_frame(raw) and raw[7] in _TYPES):
            raise ReplyError(f"{shown(raw)} is not a whole frame with a good checksum.")
        status, errors, model = raw[2], raw[3], raw[7]
        failures = _TYPES[model].failures
        if model == _BPG400:
            code = errors >> 4
            failed = [failures.get(code, f"error code is {code}")] if code else []
        else:
            failed = [text for bit, text in failures.items() if errors & bit]
        if failed:
            return self.without_value(Status.FAULT, raw, f"The gauge's {failed[0]}.")
        if status & _EMISSION == _DEGASSING:
            return wide_range.degassing(self, raw)
        if model == _BPG400 and status & _ADJUSTING:
            return self.without_value(Status.NOT_READY, raw, "The gauge is being adjusted.")
        # The reading can step with either of these.
        extra = {"emission": _AMPERES[status & _EMISSION]}
        if model == _BPG402:
            extra["filament"] = 2.0 if status & _SECOND_FILAMENT else 1.0
        count = int.from_bytes(raw[4:6])
        # The count does not depend on the unit that the status byte names.
        pressure = 10 ** (count / 4000 - 10.5)
        if not extra["emission"] and wide_range.is_at_floor(pressure, self.options.pirani_floor):
            return wide_range.ion_sensor_off(self, raw, **extra)
        if count in (0, 0xFFFF):
            return wide_range.out_of_range(self, raw, above=count > 0)
        return self.with_value(pressure, raw, **extra)

    def do_filament(self, on: bool) -> None:
        def request(on: bool) -> None:
            # Left to itself, it would light again after the next pump-down.
            self._command(*_BY_COMMAND)
            self._command(64, 16, on)

        wide_range.switch_ion_sensor(self, on, request, lambda: bool(self._frame()[2] & _EMISSION))

    def do_degas(self, on: bool) -> None:
        self._command(*_TYPES[self._gauge[1]].degas[on])
        wide_range.await_degas(self, on, lambda: self._frame()[2] & _EMISSION == _DEGASSING)

    def _frame(self) -> bytes:
        return self._await(lambda frame: frame[6:8] == self._gauge)

    def _fresh_frame(self) -> bytes:
        before = self._frame()
        return self._command(16, _TYPES[before[7]].unit, before[2] >> 4 & 3, before=before)

    def _command(self, *data: int, before: bytes = b"") -> bytes:
        """The first frame that acknowledges it."""
        toggle = (before or self._frame())[2] & _TOGGLE
        self.link.send(bytes((3, *data, sum(data) % 256)))
        try:
            return self._await(
                lambda frame: frame[6:8] == self._gauge and frame[2] & _TOGGLE != toggle, False
            )
        except NoReplyError:
            raise NoReplyError(
                f"The gauge at {self.link.address} did not acknowledge a command. Check that the "
                "cable has a wire to its input, pin 14."
            ) from None

    def _await(self, wanted: Callable[[bytes], bool], afresh: bool = True) -> bytes:
        """The latest such frame, out of the first that arrive from now on."""
        link = self.link
        if afresh:
            link.waiting()
        deadline = link.now() + self.timeout
        data, start = b"", 0
        while (left := deadline - link.now()) > 0 and (more := link.listen(_ANY_BYTES, left)):
            data += more + link.waiting()
            pieces = (data[at : at + _LENGTH] for at in range(start, len(data)))
            if frames := [piece for piece in pieces if _is_frame(piece) and wanted(piece)]:
                return frames[-1]
            start = max(len(data) - _LENGTH + 1, 0)
        raise NoReplyError(
            f"No frame of the {self.title} came from {link.address} within {self.timeout:g} s. "
            "Check that the gauge is on, and its cable and address."
        )
