"""A job, or a part of one, as a person would type it: each quantity with its unit."""

import math
from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any

from evaluation.base.entries import entries
from evaluation.base.schema import Schema
from evaluation.base.units import SI_UNITS, convert_from_si
from evaluation.setup.job import GaugeType, Job


def typed_entries(job: Job) -> dict[str, Any]:
    typed = {"format": job.format, **job.model_dump(exclude_defaults=True)}
    if job.gauges:
        typed["gauges"] = {name: typed_gauge(item) for name, item in job.gauges.items()}
    if job.budget:
        typed["budget"] = [line.typed() for line in job.budget]
    return typed


def typed_gauge(gauge: GaugeType) -> dict[str, Any]:
    """Its pressures are in its own unit. A tolerance that follows from its class is left out."""
    typed = _typed(gauge, gauge.unit or "Pa")
    grade = gauge.accuracy_class
    if grade and gauge.tolerance == GaugeType(accuracy_class=grade).tolerance:
        del typed["tolerance"]
    return typed


def _typed(table: Schema, unit: str) -> dict[str, Any]:
    typed: Any = table.model_dump(mode="json", exclude_defaults=True)
    for keys, value, marks in entries(table):
        dimension = next((mark.dimension for mark in marks if hasattr(mark, "dimension")), None)
        if not (dimension and isinstance(value, float)):
            continue
        with suppress(KeyError):  # a default, which is left out
            holder: Any = reduce(getitem, keys[:-1], typed)
            holder[keys[-1]] = _quantity(holder[keys[-1]], dimension, unit)
    return dict(typed)


def _quantity(value: float, dimension: str, unit: str) -> str:
    if dimension == "fraction":
        return f"{value * 100:.15g} %"
    if dimension != "pressure":
        return f"{value:.15g} {SI_UNITS[dimension]}"
    own = convert_from_si(value, unit, dimension)
    short = float(f"{own:.12g}")
    return f"{short if math.isclose(short, own, rel_tol=1e-14) else own:.15g} {unit}"
