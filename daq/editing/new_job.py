"""Making a job from a few choices: a customer, a type or an earlier gauge, and a serial number."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path

from daq.bench.model import Bench, Place
from daq.bench.mounting import mount
from daq.builtin import protocol_names
from daq.editing.gauge_types import type_of
from daq.protocol.scales import Scale
from daq.results.job_file import completed_job, job_beside
from daq.runfile.reader import read_events
from daq.runfile.state import Header
from daq.runfile.verify import DamagedRunError
from evaluation.base.errors import InputError
from evaluation.setup.gauge import Gauge
from evaluation.setup.job import Catalogue, Customer, GaugeType, Item, Job

SEQUENCES = (("dkd-r-6-1-c", 0.6), ("dkd-r-6-1-b", 0.1), ("dkd-r-6-1-a", 0.0))
"""Each protocol, and the per cent of the span above which its own file says that it serves."""
VACUUM = 15e3
"""Pa. An absolute gauge that ends below this is a vacuum gauge."""


@dataclass(frozen=True, slots=True)
class EarlierGauge:
    """A gauge that was here before, as its latest run has it."""

    name: str
    item: Item
    """With its customer, and without its order and its condition of that day."""
    protocol: str
    day: date
    run: Path
    simulated: bool

    @property
    def title(self) -> str:
        item, customer = self.item, self.item.customer or Customer()
        what = " ".join(filter(None, (item.manufacturer, item.model))) or item.description
        return ", ".join(filter(None, (item.serial, what or item.type, customer.name)))


@dataclass(frozen=True, slots=True)
class Suggestion:
    protocol: str
    reason: str


def earlier_gauges(runs: Iterable[Path], simulated: bool = False) -> list[EarlierGauge]:
    """Those with a serial number and a range, the latest first. Only each run's head is read.

    A run that cannot be read is passed over, and a simulated one unless ``simulated``.
    """
    found: list[tuple[float, EarlierGauge]] = []
    for run in runs:
        with suppress(InputError, DamagedRunError, OSError, ValueError):
            (first,) = read_events(run, limit=1)
            header = Header.from_event(first)
            if simulated or not header.simulated:
                found += ((header.started, each) for each in _gauges_of(header, run))
    latest: dict[tuple[str, ...], EarlierGauge] = {}
    for _, each in sorted(found, key=lambda pair: -pair[0]):
        owner = each.item.customer or Customer()
        words = each.item.serial, each.item.manufacturer, owner.name
        latest.setdefault(tuple(word.strip().casefold() for word in words), each)
    return list(latest.values())


def known_customers(catalogue: Catalogue, earlier: Iterable[EarlierGauge] = ()) -> list[Customer]:
    """By name. A saved address goes before that of an earlier run."""
    known: dict[str, Customer] = {}
    for customer in (*catalogue.customers, *(each.item.customer for each in earlier)):
        if customer and (name := customer.name.strip().casefold()):
            known.setdefault(name, customer)
    return [known[name] for name in sorted(known)]


def with_gauge(
    job: Job,
    bench: Bench,
    gauge: GaugeType,
    serial: str = "",
    *,
    type_name: str = "",
    customer: Customer | None = None,
    place: str = "",
) -> Job:
    """The job with one more gauge, of a type or as it was here before.

    Unless a ``place`` is named, it gets the free one that can read it and has least to spare.
    The first customer becomes the job's. Raises InputError if the gauge does not fit the bench.
    """
    item = gauge if isinstance(gauge, Item) else Item(**dict(gauge))
    owner = customer or item.customer
    if owner and not job.gauges and job.customer == Customer():
        job = job.model_copy(update={"customer": owner})
    item = item.model_copy(
        update={
            "serial": serial.strip() or item.serial,
            "type": type_name or item.type,
            "customer": None if owner == job.customer else owner,
        }
    )
    taken = {each.place for each in job.gauges.values()}
    free = [place] if place else [name for name in bench.places if name not in taken]
    refusal = InputError("every place of the bench is taken", remedy="Start another job")
    name = _name_for(item, job, bench)
    # The refusal of a place that could read it says more than that another has no meter.
    free = [each for each in free if _can_read(bench.places.get(each), item)] or free
    for each in sorted(free, key=lambda name: _fittings(bench.places.get(name))):
        gauges = {**job.gauges, name: item.model_copy(update={"place": each})}
        try:
            mount(bench, larger := job.model_copy(update={"gauges": gauges}))
        except InputError as error:
            refusal = error
        else:
            return larger
    raise refusal


def suggest_protocol(job: Job, bench: Bench) -> Suggestion | None:
    """The built-in one for the most exacting of the job's gauges. None where nothing says which."""
    tables = mount(bench, job).instruments
    gauges = {name: item for name, item in job.gauges.items() if name in tables}
    tops = [tables[name].full_scale for name in gauges]
    if bench.mode == "absolute" and tops and all(top and top <= VACUUM for top in tops):
        return Suggestion("vacuum-comparison", "These are vacuum gauges.")
    outputs = [item.output for item in gauges.values()]
    if outputs and all(outputs) and "transmitter" in protocol_names():
        return Suggestion("transmitter", "They have electrical outputs.")
    classes = {
        name: grade
        for name, item in gauges.items()
        if (grade := item.accuracy_class or _class_of(item, Scale.of(tables[name])))
    }
    if not classes:
        return None
    name = min(classes, key=classes.__getitem__)
    grade = float(f"{classes[name]:.3g}")
    # A class that equals a bound: 0.6 is still B, and so is 0.1.
    protocol = next(p for p, least in SEQUENCES if grade > least or grade == least == 0.1)
    return Suggestion(protocol, f"The tolerance of {name} is {grade:g} % of its span.")


def _class_of(item: Item, scale: Scale) -> float | None:
    """Its tolerance at the far end of its range, in per cent of the span."""
    if item.tolerance is None or scale.high is None:
        return None
    span, end = scale.high - scale.low, max(scale.low, scale.high, key=abs)
    digits = Gauge(resolution=item.resolution or 0.0, dial=bool(item.dial))
    try:
        limits = item.tolerance.limits(end, end, span, digits)
    except InputError:
        return None
    return 100 * limits.size / span if limits else None


def _gauges_of(header: Header, run: Path) -> Iterator[EarlierGauge]:
    job, day = header.job, datetime.fromtimestamp(header.started, UTC).astimezone().date()
    if job_beside(run).is_file():
        with suppress(InputError):
            job = completed_job(job, job_beside(run), header.bench.roles.get("gauges", ()))
    for name, item in job.gauges.items():
        if item.serial.strip() and item.full_scale is not None:
            owner = job.for_gauge(name).customer
            again = Item(**dict(type_of(item)), serial=item.serial, type=item.type, customer=owner)
            yield EarlierGauge(name, again, header.protocol.name, day, run, header.simulated)


def _can_read(place: Place | None, item: Item) -> bool:
    if item.output:
        return bool(place and place.meter)
    return bool(place and (place.address or not (item.instrument or {}).get("model")))


def _fittings(place: Place | None) -> tuple[bool, int]:
    """One with a valve goes first, and a dial does not take the place with the meter."""
    return (not place.isolation, bool(place.meter) + bool(place.address)) if place else (False, 0)


def _name_for(item: Item, job: Job, bench: Bench) -> str:
    """Its serial number, since that is how the operator tells it from the one beside it."""
    taken = {*job.gauges, *bench.instruments, *bench.standards, *bench.places}
    wanted = item.serial.strip() or "gauge"
    names = (wanted, *(f"{wanted}-{n}" for n in range(2, len(taken) + 3)))
    return next(name for name in names if name not in taken)
