"""INFICON VGC and Pfeiffer TPG controllers: three letters, ACK, ENQ, and then the data."""

import re
from typing import Annotated, ClassVar

from pydantic import Field

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import CommandError, IdentityError
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Reading, Status
from drivers.replies import TEXT, line_of, matched, words
from drivers.units import PASCALS, pressure_unit

_ETX, _ENQ = b"\x03", b"\x05"
_VERDICT = line_of(rb"(\x06)|\x15")
_SENSORS = line_of(rb"[A-Za-z][-\w/ ]*(?:,[-\w/ ]+)*")
_DIGIT = line_of(rb"([0-5])")
_DIGITS = line_of(rb"(\d(?:, ?\d)*)")
_WORDS = line_of(rb"(%s+)" % TEXT)
# The manuals' one short exponent comes without a plus sign. With one, a digit has been lost.
_READING = line_of(rb"([0-7]), ?(\+\d\.\d{4}E[-+]\d\d|[- ]?\d\.\d{4}E[-+]\d\d?)")
_UNITS = ("mbar", "Torr", "Pa", "mTorr", "hPa", "volt")
_STATUSES = {
    b"1": (Status.UNDER_RANGE, "Below the gauge's range."),
    b"2": (Status.OVER_RANGE, "Above the gauge's range."),
    b"3": (Status.FAULT, "The controller reports a sensor error."),
    b"4": (Status.OFF, "The gauge is off."),
    b"5": (Status.FAULT, "No gauge is connected to this channel."),
    b"6": (Status.FAULT, "The controller cannot identify the gauge."),
    b"7": (Status.FAULT, "The hot-cathode gauge reports a fault."),
}


class MnemonicsOptions(TextOptions):
    channel: Annotated[int, Field(ge=1, le=6)] = 1
    """Which of its gauges is read."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""
    ion_gauge: bool = False
    """It is an ion gauge or has such a sensor, which the run is to switch."""


class Mnemonics(Driver):
    Options = MnemonicsOptions
    options: MnemonicsOptions
    TIMEOUT = 1.5
    BAUDS = (115200, 19200, 38400, 57600)
    SWITCH: ClassVar[str]
    OFF_AND_ON: ClassVar[str]
    """The two digits of ``SWITCH``: 1 is on for one maker and off for the other."""

    def setup(self) -> None:
        self._sensors: list[str] = []
        if self.options.ion_gauge:
            self.actions = {"filament": Action("switch")}

    def identify(self) -> Identity:
        # It streams after power-on, until it gets a byte. The probe passes over those lines.
        self.link.send(_ETX)
        self.probe("TID", _VERDICT)
        self._sensors = words(matched(_SENSORS, self._enquire())[0]).split(",")
        if self.options.channel > len(self._sensors):
            raise IdentityError(
                f"The controller at {self.link.address} has no channel {self.options.channel}."
            )
        if self.query("AYT", _VERDICT)[1]:
            text = words(matched(_WORDS, self._enquire())[1])
            return Identity(text, "".join(text.split(",")[2:3]))
        self._enquire()
        firmware = self.optional("firmware", lambda: words(self._data("PNR", _WORDS)), silences=2)
        return Identity(f"{self.title}, firmware {firmware}")

    def ask_settings(self) -> Settings:
        return {**self.ask_scale(), "sensor": self._sensors[self.options.channel - 1].strip()}

    def ask_scale(self) -> Settings:
        return {"unit": pressure_unit(_UNITS[int(self._data("UNI", _DIGIT))], self.options.unit)}

    def fetch(self) -> bytes:
        self._command(f"PR{self.options.channel}")
        return self._enquire()

    def parse(self, raw: bytes) -> Reading:
        code, number = matched(_READING, raw).groups()
        # A plausible number comes with every status.
        if trouble := _STATUSES.get(code):
            return self.without_value(trouble[0], raw, trouble[1])
        return self.with_value(float(number) * PASCALS[self.setting("unit")], raw)

    def do_filament(self, on: bool) -> None:
        index, wanted = self.options.channel - 1, self.OFF_AND_ON[on]
        states = self._others()
        states[index : index + 1] = [wanted]
        self._data(",".join((self.SWITCH, *states)), _DIGITS)

        def done() -> bool:
            is_off = self.parse(self.fetch()).status in (Status.OFF, Status.FAULT)
            return self._states()[index : index + 1] == [wanted] and is_off != on

        if not self.wait_until(done, 30, 0.5):
            raise CommandError(
                f"The gauge did not switch {'on' if on else 'off'}. Check it and the pressure."
            )

    def _others(self) -> list[str]:
        """Digits that leave every channel as it is."""
        return self._states()

    def _states(self) -> list[str]:
        return re.findall(r"\d", words(self._data(self.SWITCH, _DIGITS)))

    def _command(self, message: str) -> None:
        if not self.query(message, _VERDICT)[1]:
            raise CommandError(f"The controller refused {message}: error {words(self._enquire())}.")

    def _enquire(self) -> bytes:
        return self.link.exchange(_ENQ, self.end, self.timeout)

    def _data(self, message: str, reply: re.Pattern[bytes]) -> bytes:
        self._command(message)
        return matched(reply, self._enquire())[1]


class Vgc(Mnemonics):
    title = "INFICON VGC40x or VGC50x"
    SWITCH, OFF_AND_ON = "HVC", "01"


class Tpg(Mnemonics):
    title = "Pfeiffer TPG 26x or 36x"
    SWITCH, OFF_AND_ON = "SEN", "12"

    def _others(self) -> list[str]:
        return ["0"] * len(self._sensors)
