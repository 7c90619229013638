"""Who asked for a calibration, who did it, and on what."""

from collections.abc import Mapping
from datetime import date

from evaluation.base.schema import FormatVersion, Schema
from evaluation.setup.own_lines import OwnLines
from evaluation.setup.tolerance import Tolerance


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
