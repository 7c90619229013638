"""Instruments that a person reads or works. The sequencer does the asking."""

from typing import Self

from pydantic import model_validator

from drivers.driver import Action, Driver, Identity
from drivers.options import DriverOptions
from drivers.reading import Mode, Reading, Status
from drivers.units import SI_UNIT, Quantity, spelled

ION_GAUGE_BY_HAND = {
    "filament": Action("switch", by_hand="Switch the filament {value}"),
    "degas": Action("switch", by_hand="Switch degassing {value}"),
}


class Unwired(Driver):
    Options = DriverOptions
    wired = False

    def connect(self) -> Identity:
        return Identity(self.title)

    def refresh(self) -> None:
        pass

    def read(self) -> Reading:
        return self.parse(b"")

    def parse(self, raw: bytes) -> Reading:
        return self.without_value(Status.NOT_READY, raw, "Only the operator can read it.")


class QuantityOptions(DriverOptions):
    quantity: Quantity = "pressure"
    """What it measures."""
    unit: str | None = None
    """The unit of its readings."""
    mode: Mode = "absolute"
    """Its mode of pressure."""

    @model_validator(mode="after")
    def _unit_fits(self) -> Self:
        if self.unit is not None:
            spelled(self.unit, self.quantity)
        return self


class ManualOptions(QuantityOptions):
    ion_gauge: bool = False
    """It is an ion gauge, whose filament the operator is asked to switch."""


class Manual(Unwired):
    title = "Instrument read by hand"
    Options = ManualOptions
    options: ManualOptions

    def setup(self) -> None:
        self.unit = SI_UNIT[self.options.quantity]
        self.actions = ION_GAUGE_BY_HAND if self.options.ion_gauge else {}


class HandValve(Unwired):
    title = "Valve worked by hand"

    def setup(self) -> None:
        self.unit = "1"
        self.actions = {
            "open": Action(by_hand="Open the valve"),
            "close": Action(by_hand="Close the valve"),
        }
