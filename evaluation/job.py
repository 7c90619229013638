"""Who asked for a calibration, who did it, and on what."""

from collections.abc import Mapping
from datetime import date

from pydantic import Field

from evaluation.schema import FormatVersion, Fraction, Pressure, Table
from evaluation.setup.own_lines import OwnLines


class Tolerance(Table):
    """The largest error allowed: the sum of the parts that are given."""

    absolute: Pressure = Field(0.0, ge=0)
    of_reading: Fraction = Field(0.0, ge=0)
    of_full_scale: Fraction = Field(0.0, ge=0)


class Item(Table):
    """A gauge as its owner knows it."""

    description: str = ""
    manufacturer: str = ""
    model: str = ""
    serial: str = ""
    condition: str = ""
    tolerance: Tolerance | None = None


class Customer(Table):
    name: str = ""
    address: str = ""
    contact: str = ""


class Job(Table):
    format: FormatVersion = 1
    operator: str = ""
    order: str = ""
    received: date | None = None
    customer: Customer = Customer()
    gauges: Mapping[str, Item] = {}
    """By the gauge's name in the bench file."""
    budget: OwnLines = ()
    """Lines for this job's budgets, besides the bench's."""
