"""Instruments that are read by the voltage of their analogue output."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field, ValidationError, field_validator, model_validator

from drivers.by_hand import ION_GAUGE_BY_HAND, QuantityOptions
from drivers.catalog import driver_class
from drivers.driver import Action, Driver, Identity, Settings
from drivers.gauges.mks670 import OVER_RANGE, RANGES, range_code
from drivers.links.link import LineSettings
from drivers.options import Dimension, DriverOptions, OptionalPressure, TextOptions
from drivers.reading import Mode, Reading, Status
from drivers.units import SI_UNIT, spelled, to_si

Volts = Annotated[float, Dimension("voltage")]
Voltmeter = Literal["keysight-34401a", "keysight-34970a", "keithley-2700"]
_FULL_OUTPUT = 10.0
"""V."""


class OutputOptions(TextOptions):
    meter: str = "keysight-34401a"
    """The model of the meter that reads the output."""
    channel: int | None = None
    """That meter's channel."""
    interface: Literal["rs232", "ieee488"] | None = None
    """That meter's interface; unless stated, its address tells."""
    cycles: float | None = None
    """The mains cycles over which that meter integrates."""

    def of_meter(self) -> DriverOptions:
        kind = driver_class(self.meter).Options
        keys = ("timeout", "terminator", "channel", "interface", "cycles")
        given = {key: getattr(self, key) for key in keys}
        if self.meter.startswith("mks-670"):
            given["full_scale"] = getattr(self, "full_scale", None)
        return kind(**{key: value for key, value in given.items() if value is not None})

    @model_validator(mode="after")
    def _meter_takes_them(self) -> Self:
        try:
            self.of_meter()
        except ValidationError as error:
            first = error.errors()[0]
            reason = "it has none" if first["type"] == "extra_forbidden" else first["msg"]
            raise ValueError(f"{first['loc'][0]} does not suit a {self.meter}: {reason}") from None
        return self


class Output(Driver):
    """The meter's driver does the talking; a model turns its volts into a reading."""

    options: OutputOptions

    @classmethod
    def line(cls, options: Any) -> LineSettings:
        return driver_class(options.meter).line(options.of_meter())

    @classmethod
    def lines(cls, options: Any) -> list[LineSettings]:
        return driver_class(options.meter).lines(options.of_meter())

    @classmethod
    def terminators(cls, options: Any) -> tuple[bytes, ...]:
        return driver_class(options.meter).terminators(options.of_meter())

    @classmethod
    def has_heads(cls) -> bool:
        return True

    @classmethod
    def meter_model(cls, table: Mapping[str, Any]) -> str:
        return str(table.get("meter", cls.Options.model_fields["meter"].default))

    def setup(self) -> None:
        kind = driver_class(self.options.meter)
        self.meter = kind(self._link, self.options.of_meter(), self.clock)
        self.through(self.meter)
        self.timeout, self.terminator = self.meter.timeout, self.meter.terminator

    def restore(self, settings: Settings) -> None:
        super().restore(settings)
        self.meter.settings = self.settings

    def identify(self) -> Identity:
        self.meter.queries_only, self.meter.timeout = self.queries_only, self.timeout
        return replace(self.meter.identify(), stated=self.stated())

    def prepare(self) -> None:
        self.meter.prepare()

    def prepare_to_ask(self) -> None:
        self.meter.prepare_to_ask()

    def release(self) -> None:
        self.meter.release()

    def ask_scale(self) -> Settings:
        return self.meter.ask_scale()

    def ask_settings(self) -> Settings:
        return {**self.settings, **self.meter.ask_settings()}

    def fetch(self) -> bytes:
        return self.meter.fetch()

    def parse(self, raw: bytes) -> Reading:
        reading = self.meter.parse(raw)
        if reading.value is None:
            return self.without_value(reading.status, raw, reading.detail)
        return self.convert(reading.value, raw)

    def stated(self) -> dict[str, str]:
        raise NotImplementedError

    def convert(self, volts: float, raw: bytes) -> Reading:
        raise NotImplementedError

    def beyond(self, above: bool, raw: bytes, **extra: float) -> Reading:
        status = Status.OVER_RANGE if above else Status.UNDER_RANGE
        return self.without_value(status, raw, "The output is beyond its range.", **extra)


class Mks270Options(OutputOptions):
    meter: Voltmeter = "keysight-34401a"
    """The model of the meter that reads the output."""
    full_scale: Annotated[float, Field(gt=0), Dimension("pressure")]
    """The head's full scale."""
    range: float = 1.0
    """Where its range switch stands at the start."""
    mode: Mode = "absolute"
    """The head's mode of pressure."""

    @field_validator("range")
    @classmethod
    def _is_a_range(cls, factor: float) -> float:
        if factor not in RANGES:
            raise ValueError("it must be 1, 0.1 or 0.01")
        return factor


class Mks270(Output):
    title = "MKS 270 signal conditioner, through a meter"
    Options = Mks270Options
    options: Mks270Options
    UNREPORTED: ClassVar = {"full_scale": "1 Torr"}

    @classmethod
    def scale_for(cls, table: Mapping[str, Any], pascals: float) -> Mapping[str, float]:
        return {"full_scale": pascals}

    def setup(self) -> None:
        super().setup()
        self.restore({"range": self.options.range})
        self.actions = {
            "range": Action("number", by_hand="Turn the range switch to ×{value}", choices=RANGES),
            "heater": Action("switch", by_hand="Switch the head's heater {value}"),
            "null": Action(None, True, "Adjust the null to 0 V, then turn back to the range"),
            "full-scale": Action(
                None, True, "Adjust the full scale to 10 V, then turn back to the range"
            ),
            "zero": Action(None, True, "Adjust the zero to 0 V"),
        }

    def stated(self) -> dict[str, str]:
        return {
            "full scale": f"{self.options.full_scale:g} Pa",
            "range": f"×{self.setting('range'):g}",
        }

    def convert(self, volts: float, raw: bytes) -> Reading:
        factor, part = self.setting("range"), volts / _FULL_OUTPUT
        if abs(part) > OVER_RANGE:
            return self.beyond(part > 0, raw, range=factor)
        return self.with_value(part * self.options.full_scale * factor, raw, range=factor)

    def do_range(self, factor: float) -> None:
        self.restore({**self.settings, "range": RANGES[range_code(factor)]})


class ZeroIndicatorOptions(OutputOptions):
    meter: Literal[Voltmeter, "mks-670", "mks-670-gpib"] = "keysight-34401a"
    """The model of the meter that reads the output, which may be a 670."""
    volts_per_pascal: Annotated[float, Field(gt=0)] | None = None
    """Its sensitivity. It must be stated if a voltmeter reads it."""
    sign: int = 1
    """-1 if the output falls when the piston gauge's side rises above the standard's."""
    full_scale: OptionalPressure = None
    """The top of its range."""
    overload: Annotated[Volts, Field(gt=0)] = 10.5
    """The output beyond which it is out of range."""

    @model_validator(mode="after")
    def _has_a_scale(self) -> Self:
        if self.sign not in (1, -1):
            raise ValueError("sign must be 1 or -1")
        if self.volts_per_pascal is None and not self.meter.startswith("mks-670"):
            raise ValueError("volts_per_pascal is needed: a meter cannot tell what a volt is worth")
        return self


class ZeroIndicator(Output):
    title = "Zero indicator, through a meter or a 670"
    Options = ZeroIndicatorOptions
    options: ZeroIndicatorOptions
    mode = "differential"
    UNREPORTED: ClassVar = {"volts_per_pascal": "0.05"}

    @classmethod
    def scale_for(cls, table: Mapping[str, Any], pascals: float) -> Mapping[str, float]:
        in_volts = cls.meter_model(table) in get_args(Voltmeter)
        return {"volts_per_pascal": _FULL_OUTPUT / pascals} if in_volts else {}

    def setup(self) -> None:
        super().setup()
        self.actions = self.meter.actions
        self._per_pascal = self.options.volts_per_pascal if self.meter.unit == "V" else None

    def perform(self, action: str, value: float | bool | str | None = None) -> None:
        self.meter.queries_only = self.queries_only
        try:
            self.meter.perform(action, value)
        finally:
            self.restore(self.meter.settings)

    def stated(self) -> dict[str, str]:
        scale = {"scale": f"{self._per_pascal:g} V/Pa"} if self._per_pascal else {}
        return {**scale, "sign": f"{self.options.sign:+d}"}

    def parse(self, raw: bytes) -> Reading:
        reading, options = self.meter.parse(raw), self.options
        if reading.status in (Status.OVER_RANGE, Status.UNDER_RANGE):
            return self.beyond((reading.status is Status.OVER_RANGE) == (options.sign > 0), raw)
        if reading.value is None:
            return self.without_value(reading.status, raw, reading.detail)
        value = options.sign * reading.value
        if self._per_pascal:
            value /= self._per_pascal
            if abs(reading.value) > options.overload or abs(value) > (
                options.full_scale or math.inf
            ):
                return self.beyond(value > 0, raw)
        return self.with_value(value, raw, **reading.extra)


class AnalogueOptions(OutputOptions, QuantityOptions):
    meter: Voltmeter = "keysight-34401a"
    """The model of the meter that reads the output."""
    curve: Literal["linear", "log"] = "linear"
    """The value is ``gain`` × volts + ``offset``, or with ``log`` ten to that power."""
    gain: float | None = None
    """Units, or decades, for each volt; 1 unless stated."""
    offset: float = 0.0
    """Units, or decades, at 0 V."""
    full_scale: OptionalPressure = None
    """The pressure at 10 V, for a linear pressure with no ``gain``."""
    lowest_volts: Volts = -10.5
    """Below this output the reading is out of range."""
    highest_volts: Volts = 10.5
    """Above this output the reading is out of range."""
    ion_gauge: bool = False
    """It is an ion gauge, whose filament the operator is asked to switch."""

    @property
    def by_full_scale(self) -> bool:
        plain = self.quantity == "pressure" and self.curve == "linear" and self.gain is None
        return plain and self.full_scale is not None

    @model_validator(mode="after")
    def _has_a_scale(self) -> Self:
        if self.unit is None and not self.by_full_scale:
            raise ValueError("unit (with gain) or full_scale is needed: a voltage carries no unit")
        if self.by_full_scale and self.offset:
            raise ValueError("offset needs gain and unit")
        if self.gain == 0 or self.lowest_volts >= self.highest_volts:
            raise ValueError("gain cannot be 0, and lowest_volts must be below highest_volts")
        return self


class Analogue(Output):
    title = "Analogue output, through a meter"
    Options = AnalogueOptions
    options: AnalogueOptions
    UNREPORTED: ClassVar = {"unit": "Torr"}

    def setup(self) -> None:
        super().setup()
        options = self.options
        self.unit = SI_UNIT[options.quantity]
        self.actions = ION_GAUGE_BY_HAND if options.ion_gauge else {}
        if options.by_full_scale and options.full_scale:
            self._gain, self._unit = options.full_scale / _FULL_OUTPUT, "Pa"
        else:
            self._gain, self._unit = (
                options.gain or 1.0,
                spelled(options.unit or "", options.quantity),
            )

    def stated(self) -> dict[str, str]:
        line = f"{self._gain:g} × volts {self.options.offset:+g}"
        return {
            "unit": self._unit,
            "scale": f"10^({line})" if self.options.curve == "log" else line,
        }

    def convert(self, volts: float, raw: bytes) -> Reading:
        options = self.options
        if not options.lowest_volts <= volts <= options.highest_volts:
            return self.beyond((volts > options.highest_volts) == (self._gain > 0), raw)
        value = self._gain * volts + options.offset
        if options.curve == "log":
            value = 10 ** min(value, 99.0)
        return self.with_value(to_si(value, options.quantity, self._unit), raw)
