"""A job as a draft."""

from pathlib import Path

from daq.bench.model import Bench
from daq.editing.data import leaves
from daq.editing.draft import Draft
from daq.editing.storage import Stored, read_draft
from evaluation.base.files import validate
from evaluation.base.pressure_units import pressure_unit
from evaluation.setup.job import GaugeType, Item, Job
from evaluation.setup.typed_job import typed_entries, typed_gauge


def typed_job(job: Job) -> Draft:
    draft, entries = Draft.parse("format = 1\n"), typed_entries(job)
    budget = entries.pop("budget", None)
    for keys, value in leaves(entries):
        draft = draft.set(keys, value)
    return draft.set(("budget",), budget)


def typed_type(gauge: GaugeType) -> Draft:
    """Without the part of its tolerance that repeats its class, so that it follows the class."""
    draft, entries = Draft.parse(""), typed_gauge(gauge)
    of_class = GaugeType(accuracy_class=gauge.accuracy_class).tolerance
    if of_class and gauge.tolerance and of_class.of_full_scale == gauge.tolerance.of_full_scale:
        entries.get("tolerance", {}).pop("of_full_scale", None)
    entries.pop("unit", None)  # it follows from how the range is typed
    for keys, value in leaves(entries):
        draft = draft.set(keys, value)
    return draft


def with_own_units(job: Job, bench: Bench) -> Job:
    """A gauge of the bench's that is read by eye is shown in the unit that it is read in."""
    gauges = dict(job.gauges)
    for name in bench.roles.get("gauges", ()):
        table, item = bench.instruments.get(name), gauges.get(name, Item())
        by_eye = table and table.model == "manual" and table.full_scale and table.model_extra
        if by_eye and not item.unit and (known := pressure_unit(str(by_eye.get("unit", "")))):
            gauges[name] = item.model_copy(update={"unit": known.name})
    return job.model_copy(update={"gauges": gauges})


def read_job(file: Path) -> Stored:
    """A file of another kind is refused."""
    stored = read_draft(file)
    validate(stored.draft.data, Job, file=file, folder=file.parent, any_size=True)
    return stored
