"""Who asked for a calibration, who did it, and on what."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationInfo, model_validator

from evaluation.base.errors import InputError
from evaluation.base.files import beside, parse_toml, read_text, suggestion, validate
from evaluation.base.schema import FOLDER, FormatVersion, Schema
from evaluation.setup.apparatus import TypedRoom
from evaluation.setup.expected import Expected
from evaluation.setup.measuring_range import MeasuringRange
from evaluation.setup.own_lines import OwnLines
from evaluation.setup.tolerance import Tolerance


class Customer(Schema):
    name: str = ""
    """The customer's name."""
    address: str = ""
    """The address, which may have several lines."""
    contact: str = ""
    """A person to ask, or how to reach one."""


class GaugeType(MeasuringRange):
    """What all gauges of one kind have in common."""

    description: str = ""
    """What the certificate calls it, such as ``Bourdon gauge``."""
    manufacturer: str = ""
    """Who made it."""
    model: str = ""
    """The maker's name for it."""
    accuracy_class: float | None = Field(None, gt=0, le=10)
    """Its class, in per cent of the span. It is the tolerance, unless one is stated."""
    tolerance: Tolerance | None = None
    """The largest error that is allowed."""
    expected: Expected | None = None
    """How it is expected to behave, from which U is foreseen before a run."""

    @model_validator(mode="before")
    @classmethod
    def _tolerance_of_its_class(cls, typed: Any) -> Any:
        if not isinstance(typed, Mapping):
            return typed
        grade = typed.get("accuracy_class")
        if isinstance(grade, str):
            with suppress(ValueError):  # the field then refuses it
                grade = float(grade.strip().removesuffix("%").replace(",", "."))
                typed = {**typed, "accuracy_class": grade}
        if typed.get("tolerance") is None and isinstance(grade, int | float) and 0 < grade <= 10:
            return {**typed, "tolerance": {"of_full_scale": f"{grade} %"}}
        return typed


class Item(GaugeType):
    """A gauge as its owner knows it."""

    serial: str = ""
    """Its serial number."""
    condition: str = ""
    """The state in which it arrived."""
    place: str = ""
    """Where it is mounted. Without a place, it is the bench file's own gauge of this name."""
    type: str = ""
    """One of the job's ``types``, which gives the keys that are not stated here."""
    customer: Customer | None = None
    """Its customer, where that is not the job's. It then does not take the job's order."""
    order: str = ""
    """Its order number, where that is not the job's."""


class Catalogue(Schema):
    """A file of gauge types and customers, which jobs share."""

    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    types: Mapping[str, GaugeType] = {}
    """One table for each type of gauge."""
    customers: tuple[Customer, ...] = ()
    """The customers that the window offers."""


class Job(Schema):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    operator: str = ""
    """Who does the calibration."""
    order: str = ""
    """The order number."""
    received: date | None = None
    """The day on which the gauges arrived."""
    customer: Customer = Customer()
    """Whose gauges they are."""
    types: Mapping[str, GaugeType] = Field({}, exclude=True)
    """Gauge types: written out, or the name of their file beside the job. A run stores all that its
    gauges took from them."""
    gauges: Mapping[str, Item] = {}
    """One table for each gauge, under a name of your choice."""
    budget: OwnLines = ()
    """Lines for this job's budgets, besides the bench's."""
    typed_room: TypedRoom | None = None
    """When the operator is asked for the room's conditions. Unless stated, it is ``start-and-end``
    in a job that puts gauges at places."""

    @model_validator(mode="before")
    @classmethod
    def _with_their_types(cls, typed: Any, info: ValidationInfo) -> Any:
        if not (isinstance(typed, Mapping) and typed.get("types")):
            return typed
        types, gauges = typed["types"], typed.get("gauges", {})
        if isinstance(types, str):
            types = _types_in(types, (info.context or {}).get(FOLDER))
        if isinstance(types, Mapping) and isinstance(gauges, Mapping):
            gauges = {name: _of_its_type(name, each, types) for name, each in gauges.items()}
        return {**typed, "types": types, "gauges": gauges}

    @property
    def customers(self) -> tuple[Customer, ...]:
        """Each once, in the order of their gauges."""
        own = [item.customer or self.customer for item in self.gauges.values()]
        return tuple(dict.fromkeys(own or [self.customer]))

    def for_gauge(self, name: str) -> "Job":
        """With that gauge's customer and order, and without the gauges of other customers."""
        item = self.gauges.get(name, Item())
        customer = item.customer or self.customer
        order = item.order or (self.order if customer == self.customer else "")
        own = {n: g for n, g in self.gauges.items() if (g.customer or self.customer) == customer}
        return self.model_copy(update={"customer": customer, "order": order, "gauges": own})


def _types_in(name: str, folder: Path | None) -> Any:
    if not name.strip() or "\0" in name:
        raise InputError("this is no file's name", place="types", remedy='Write "gauge-types.toml"')
    file = beside(folder, name)
    data = parse_toml(read_text(file), file)
    validate(data, Catalogue, file=file)
    return data.get("types", {})


def _of_its_type(name: str, gauge: Any, types: Mapping[str, Any]) -> Any:
    own = gauge.model_dump(exclude_defaults=True) if isinstance(gauge, Item) else gauge
    kind = own.get("type") if isinstance(own, Mapping) else None
    if not (kind and isinstance(kind, str)):
        return gauge
    if kind not in types:
        remedy = suggestion(kind, types) if types else f"Add [types.{kind}] to the file of types"
        raise InputError(f"there is no type {kind!r}", place=f"gauges.{name}.type", remedy=remedy)
    shared = types[kind]
    shared = shared.model_dump(exclude_defaults=True) if isinstance(shared, GaugeType) else shared
    if not isinstance(shared, Mapping):
        return gauge
    overruled = ("tolerance",) if "accuracy_class" in own else ()
    return {**{key: value for key, value in shared.items() if key not in overruled}, **own}
