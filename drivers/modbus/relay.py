"""A valve on one relay of a Modbus board, perhaps with limit switches on the board's inputs."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from drivers.driver import Action
from drivers.errors import CommandError
from drivers.modbus.board import COILS, INPUTS, WRITE_COIL, Board, ModbusOptions, Number
from drivers.options import Dimension
from drivers.reading import Reading, Status

_ON, _OFF = 0xFF00, 0x0000
_EVERY_RELAY = 0x00FF
"""The coil that works all relays at once on Waveshare's boards."""


class RelayOptions(ModbusOptions):
    inverted: bool = False
    """The valve is open without current."""
    open_input: Number | None = None
    """The board's digital input that is on while the valve is open."""
    closed_input: Number | None = None
    """The board's digital input that is on while the valve is closed."""
    travel_time: Annotated[float, Field(gt=0, le=600), Dimension("time")] = 5.0
    """The longest wait for the valve to arrive."""

    @model_validator(mode="after")
    def _is_one_valve(self) -> Self:
        if self.channel - 1 == _EVERY_RELAY:
            raise ValueError("channel cannot be 256, which switches every relay of some boards")
        if self.open_input and self.open_input == self.closed_input:
            raise ValueError("open_input and closed_input must differ")
        return self


class ModbusRelay(Board):
    title = "Valve on a Modbus relay board"
    Options = RelayOptions
    options: RelayOptions

    def setup(self) -> None:
        super().setup()
        options = self.options
        self.unit = "1"
        self.actions = {"open": Action(), "close": Action()}
        switches = {True: options.open_input, False: options.closed_input}
        self._switches = {is_open: number for is_open, number in switches.items() if number}
        """By the position in which each is on."""
        self.requests = (
            (COILS, options.channel - 1, 1),
            *((INPUTS, number - 1, 1) for number in self._switches.values()),
        )

    def parse(self, raw: bytes) -> Reading:
        # Some boards leave the bits beyond the count as they find them.
        coil, *inputs = (bool(data[0] & 1) for data in self.data_in(raw))
        relay = float(coil)
        if not inputs:
            return self.with_value(float(coil != self.options.inverted), raw)
        says_open = {on == is_open for is_open, on in zip(self._switches, inputs, strict=True)}
        if len(says_open) == 1:
            return self.with_value(float(says_open.pop()), raw, relay=relay)
        if inputs[0]:
            detail = "Both limit switches are on. Check them and their wiring."
            return self.without_value(Status.FAULT, raw, detail, relay=relay)
        detail = "The valve is at neither limit switch."
        return self.without_value(Status.NOT_READY, raw, detail, relay=relay)

    def do_open(self) -> None:
        self._switch(True)

    def do_close(self) -> None:
        self._switch(False)

    def _switch(self, is_open: bool) -> None:
        options, word = self.options, "open" if is_open else "closed"
        energised = is_open != options.inverted
        self.exchange((WRITE_COIL, options.channel - 1, _ON if energised else _OFF))

        # That reply is a copy of the request, which proves nothing.
        def arrived() -> bool:
            reading = self.parse(self.fetch())
            return reading.value == is_open and reading.extra.get("relay", energised) == energised

        if not self.wait_until(arrived, options.travel_time, 0.1):
            check = (
                "its air or power, and its limit switches"
                if self._switches
                else "that no input or timer of the board works this relay"
            )
            raise CommandError(
                f"The valve does not read back as {word} {options.travel_time:g} s after relay "
                f"{options.channel} was switched {'on' if energised else 'off'}. Check {check}."
            )
