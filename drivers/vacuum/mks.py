"""MKS 900 series transducers and the 937B controller. Their messages end in ``;FF``."""

import re
from contextlib import suppress
from functools import partial
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from drivers.driver import Action, Identity, Settings
from drivers.errors import CommandError, IdentityError
from drivers.links.framing import ending_in
from drivers.options import Dimension, PressureUnit, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import ill_formed, matched, words
from drivers.shared_line import OnSharedLine
from drivers.units import PASCALS, TORR, pressure_unit
from drivers.vacuum import wide_range

_UNITS = {"TORR": "Torr", "MBAR": "mbar", "PASCAL": "Pa", "MICRON": "mTorr"}
_DATA = rb"[ -:<-?A-\]_a-z]{0,40}"
_PRESSURE = re.compile(rb" *([-+]?\d{1,7}(?:\.\d{1,7}(?:[Ee][-+]?\d\d?)?|[Ee][-+]?\d\d?)) *")
_AUTOMATIC = 195
_REASONS = {
    152: "that is no ion gauge",
    160: "it does not know that message",
    169: "the value is not valid",
    172: "the value is out of range",
    180: "it is locked",
    _AUTOMATIC: "it switches that sensor by itself",
}


class _RefusedError(CommandError):
    def __init__(self, message: str, code: bytes) -> None:
        self.code = int(code) if code.isdigit() else 0
        reason = _REASONS.get(self.code, f"code {words(code)}")
        super().__init__(f"The instrument refused {message}: {reason}.")


class MksOptions(WiredOptions):
    bus_address: Annotated[int, Field(ge=1, le=254)] = 253
    """Its address on the bus."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""
    ion_gauge: bool = False
    """It is an ion gauge or has such a sensor, which the run is to switch."""


class Mks(OnSharedLine):
    """A reading is the replies to ``pressure_query`` and, if it has one, ``status_query``."""

    options: MksOptions
    ANY_UNIT = 254
    BAUDS: ClassVar[tuple[int, ...]] = (19200, 38400, 57600, 115200)
    TIMEOUT = 1.0
    TERMINATOR = b";FF"
    END = ending_in(b";FF")
    IDLE = b"\r\n\0\xff"
    pressure_query: str
    status_query: str

    def setup(self) -> None:
        super().setup()
        address = self.options.bus_address
        head = rb"[\0\xff\r\n]{0,8}@" + (
            rb"\d{3}" if address == self.ANY_UNIT else b"%03d" % address
        )
        reply = rb"%s(ACK|NAK)(%s);FF" % (head, _DATA)
        self._one, self._two = re.compile(reply), re.compile(reply * 2)
        self._unit = re.compile(rb"%sACK((?i:TORR|MBAR|PASCAL|MICRON));FF" % head)
        if self.options.ion_gauge:
            self.actions = {"filament": Action("switch")}

    def ask(self, message: str) -> bytes:
        return super().ask(f"@{self.options.bus_address:03d}{message}")

    def prove(self) -> None:
        self.probe("U?", self._unit)

    def serial(self) -> str:
        return self.if_told("serial", partial(self.get, "SN?"))

    def get(self, message: str) -> str:
        verdict, data = self.query(message, self._one).groups()
        if verdict == b"NAK":
            raise _RefusedError(message, data)
        return words(data)

    def ask_scale(self) -> Settings:
        name = _UNITS[words(self.query("U?", self._unit)[1]).upper()]
        return {"unit": pressure_unit(name, self.options.unit)}

    def has_status(self) -> bool:
        try:
            if len(status := self.get(self.status_query)) != 1:
                raise ill_formed(status.encode())
        except _RefusedError:
            return False
        return True

    def fetch(self) -> bytes:
        raw = self.ask(self.pressure_query)
        return raw + self.ask(self.status_query) if self.has("status") else raw

    def parts(self, raw: bytes) -> tuple[bytes, str]:
        """What stands for the pressure, and the status letter if there is one."""
        verdict, data, *status = matched(
            self._two if self.has("status") else self._one, raw
        ).groups()
        if verdict == b"NAK":
            raise _RefusedError(self.pressure_query, data)
        if status and not (status[0] == b"ACK" and len(status[1]) == 1):
            raise ill_formed(raw)
        return data, words(status[1]).upper() if status else ""

    def pascals(self, data: bytes) -> float:
        return float(matched(_PRESSURE, data)[1]) * PASCALS[self.setting("unit")]


_SENSORS = {
    "combined": ("PR4?", "MZC", ()),
    "pirani": ("PR1?", "M", ("91", "92", "97")),
    "piezo": ("PR2?", "Z", ("910",)),
    "relative": ("PR2?", "Z", ("974",)),
    "cold-cathode": ("PR5?", "C", ("972", "974")),
}
"""Its query, the status letters that spoil it, and the models on which the query means it."""
_FAILED = {"M": "Pirani", "Z": "piezo sensor", "C": "cold cathode"}
_GOOD, _LIT, _DOSE_PASSED = "O", "G", "R"


class Mks900Options(MksOptions):
    sensor: Literal["combined", "pirani", "piezo", "relative", "cold-cathode"] = "combined"
    """Which of its sensors is read. The 910 has ``piezo``, and the 974B ``relative``."""
    pirani_floor: Annotated[float, Field(gt=0), Dimension("pressure")] = 1e-5 * TORR
    """With no ion sensor on, a reading below 1.1 times this counts as none."""


class Mks900(Mks):
    title = "MKS 900 series transducer"
    Options = Mks900Options
    options: Mks900Options
    BAUDS = (*Mks.BAUDS, 4800, 230400)
    status_query = "T?"

    def setup(self) -> None:
        super().setup()
        self.pressure_query, self._spoilers, self._models = _SENSORS[self.options.sensor]
        self.mode = "gauge" if self.options.sensor == "relative" else "absolute"
        self._model = ""

    def recognise(self) -> Identity:
        self.prove()
        self._model = model = self.get("MD?")
        if not re.search(r"9\d\d", model) or "937" in model:
            raise IdentityError(
                f"What answers at {self.link.address} is an MKS {model}, and not a transducer of "
                "the 900 series. Check the model and bus_address."
            )
        if self._models and not any(each in model for each in self._models):
            raise IdentityError(
                f"An MKS {model} is not known to have a {self.options.sensor} sensor. "
                'Choose sensor = "combined".'
            )
        return Identity(f"MKS {model}", self.serial())

    def ask_settings(self) -> Settings:
        return {
            **self.ask_scale(),
            "ion_sensor": "97" in self._model,
            "status": self.optional("status", self.has_status, silences=2),
            "gas": self.optional("gas", partial(self.get, "GT?")),
        }

    def parse(self, raw: bytes) -> Reading:
        data, status = self.parts(raw)
        pressure, sensor = self.pascals(data), self.options.sensor
        if status and status not in (_GOOD, _LIT, _DOSE_PASSED):
            if status not in _FAILED:
                return self.without_value(Status.FAULT, raw, f"It reports the status {status}.")
            if status in self._spoilers:
                return self.without_value(Status.FAULT, raw, f"Its {_FAILED[status]} has failed.")
        if sensor == "cold-cathode" and status != _LIT:
            return self.without_value(Status.OFF, raw, "The cold cathode is not known to be on.")
        floor = self.options.pirani_floor
        if sensor in ("combined", "pirani") and wide_range.is_at_floor(pressure, floor):
            if sensor == "pirani" or not self.setting("ion_sensor"):
                return wide_range.out_of_range(self, raw, above=False)
            # The other letters hide whether it is on, but no Pirani reads below its floor.
            if status == _GOOD or (status != _LIT and wide_range.is_at_floor(floor, pressure)):
                return wide_range.ion_sensor_off(self, raw)
        return self.with_value(pressure, raw)

    def do_filament(self, on: bool) -> None:
        wide_range.switch_ion_sensor(self, on, self._power, lambda: _is_on(self.get("FP?")))

    def _power(self, on: bool) -> None:
        message = f"FP!{'ON' if on else 'OFF'}"
        try:
            self.get(message)
        except _RefusedError as refusal:
            if refusal.code != _AUTOMATIC:
                raise
            self.get("ENC!OFF")
            self.get(message)


_STATES = {
    "W": (Status.NOT_READY, "The gauge is starting."),
    "D": (Status.NOT_READY, "The gauge is degassing."),
    "O": (Status.OFF, "The gauge is off."),
    "P": (Status.OFF, "The gauge has switched off to protect itself."),
    "C": (Status.OFF, "Another gauge has switched it off."),
    "R": (Status.OFF, "The gauge is switched off at the rear panel."),
    "H": (Status.FAULT, "The filament has failed."),
    "N": (Status.FAULT, "No gauge is connected to this channel."),
}
_WORDS = {
    "OFF": Status.OFF, "WAIT": Status.NOT_READY, "ATM": Status.OVER_RANGE,
    "LO<": Status.UNDER_RANGE,
}  # fmt: skip


class Mks937Options(MksOptions):
    channel: Annotated[int, Field(ge=1, le=6)] = 1
    """Which of its gauges is read."""

    @model_validator(mode="after")
    def _can_be_an_ion_gauge(self) -> Self:
        if self.ion_gauge and self.channel % 2 == 0:
            raise ValueError("an ion gauge is on channel 1, 3 or 5")
        return self


class Mks937b(Mks):
    title = "MKS 937B gauge controller"
    Options = Mks937Options
    options: Mks937Options

    def setup(self) -> None:
        super().setup()
        channel = self.options.channel
        self.pressure_query, self.status_query = f"PR{channel}?", f"T{channel}?"

    def recognise(self) -> Identity:
        self.prove()
        return Identity(self.title, self.serial())

    def ask_settings(self) -> Settings:
        odd = self.options.channel % 2 == 1
        return {
            **self.ask_scale(),
            "status": odd and self.optional("status", self.has_status, silences=2),
        }

    def parse(self, raw: bytes) -> Reading:
        data, state = self.parts(raw)
        if state not in ("", "G"):
            status, detail = _STATES.get(state, (Status.FAULT, f"It reports the state {state}."))
            return self.without_value(status, raw, detail)
        text = words(data).upper()
        for word, status in _WORDS.items():
            if word in text:
                return self.without_value(status, raw, f"The controller shows {text}.")
        return self.with_value(self.pascals(data), raw)

    def do_filament(self, on: bool) -> None:
        name = f"CP{self.options.channel}"

        def is_on() -> bool:
            powered = _is_on(self.get(f"{name}?"))
            with suppress(_RefusedError):
                return powered and (not on or self.get(self.status_query) in ("G", "D"))
            return powered

        wide_range.switch_ion_sensor(
            self, on, lambda on: self.get(f"{name}!{'ON' if on else 'OFF'}"), is_on
        )


def _is_on(word: str) -> bool:
    if word.upper() not in ("ON", "OFF"):
        raise ill_formed(word.encode())
    return word.upper() == "ON"
