"""Who asked for a calibration, who did it, and on what."""

from collections.abc import Mapping
from datetime import date

from pydantic import Field

from evaluation.base.schema import FormatVersion, Fraction, Pressure, Schema
from evaluation.base.unused import UnusedKey
from evaluation.setup.own_lines import OwnLines


class Tolerance(Schema):
    """The largest error allowed: the sum of the parts that are given."""

    absolute: Pressure = Field(0.0, ge=0)
    of_reading: Fraction = Field(0.0, ge=0)
    of_full_scale: Fraction = Field(0.0, ge=0)


class Item(Schema):
    """A gauge as its owner knows it."""

    description: str = ""
    manufacturer: str = ""
    model: str = ""
    serial: str = ""
    condition: str = ""
    tolerance: Tolerance | None = None


class Customer(Schema):
    name: str = ""
    address: str = ""
    contact: str = ""


class Job(Schema):
    format: FormatVersion = 1
    operator: str = ""
    order: str = ""
    received: date | None = None
    customer: Customer = Customer()
    gauges: Mapping[str, Item] = {}
    """By the gauge's name in the bench file."""
    budget: OwnLines = ()
    """Lines for this job's budgets, besides the bench's."""


def unused_tolerance(gauge: str, tolerance: Tolerance, constant: str | None) -> list[UnusedKey]:
    """``constant`` is the gauge's result, where that is no error of indication."""
    if tolerance == Tolerance():
        reason, remedy = "it allows no error", "Give absolute, of_reading or of_full_scale"
    elif constant:
        reason, remedy = f"no conformity is stated, for an {constant} has no error", "Remove it"
    else:
        return []
    code = "not-in-this-method" if constant else "needs-another-key"
    return [UnusedKey(code, "job", ("gauges", gauge, "tolerance"), reason, remedy)]
