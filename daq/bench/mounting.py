"""A job's gauges at a bench's places. The outcome is a bench like any other."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import Any

from daq.bench.load import checked
from daq.bench.model import Bench, Instrument, Place
from daq.bench.outputs import output_table
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.base.units import format_pressure
from evaluation.setup.gauge import FromJob
from evaluation.setup.job import Item, Job
from evaluation.setup.meter import Meter

IN_THE_JOB = "the job's gauges"
"""The place of an error in a job begins so, since a job does not know its file."""

_PRESSURES = ("full_scale", "range_start", "limit", "resolution")
_OF_THE_BENCH = ("address", "isolation", "safe", "from_job")
_THERMOMETER = {"model": "manual", "quantity": "temperature", "unit": "°C"}


def mount(bench: Bench, job: Job) -> Bench:
    """The bench with the job's gauges on it. Raises InputError for one that does not fit there.

    A bench that holds this job already, or a job that says nothing of ranges, changes nothing.
    """
    if any(table.from_job for table in bench.instruments.values()):
        return _as_it_is(bench, job)
    gauges = dict(_gauges(bench, job))
    placed = _placed(gauges)
    room = job.typed_room or ("start-and-end" if placed else bench.typed_room)
    if not (gauges or bench.places or job.typed_room or room == "start-and-end"):
        return bench
    instruments, roles = {**bench.instruments, **gauges}, dict(bench.roles)
    if placed:
        roles["gauges"] = (*roles.get("gauges", ()), *placed.values())
    if (placed or job.typed_room) and not bench.role("room_temperature"):
        name = _free_name("room", {*instruments, *bench.places})
        instruments[name], roles["room_temperature"] = validate(_THERMOMETER, Instrument), (name,)
    for valve in bench.model_copy(update={"instruments": instruments}).idle_valves:
        instruments[valve] = instruments[valve].model_copy(update={"safe": "close"})
    meters = dict(_meters(bench, job, placed))
    changes = {"instruments": instruments, "roles": roles, "meters": meters, "typed_room": room}
    try:
        return checked(bench.model_copy(update=changes))
    except InputError as error:
        raise _in_the_job(error, placed) or error.at(file=bench.file) from None


def as_in_run(given: Bench, recorded: Bench, job: Job) -> Bench:
    """A bench file that is given for a stored run, with that run's gauges at its places."""
    if not (recorded.places or recorded.own_units or job.typed_room) or given.own_units:
        return given
    try:
        return mount(given, job)
    except InputError as error:
        remedy = "Start from the run's own bench, and change only its figures"
        problem = f"the run's job does not fit it: {error.problem}"
        raise InputError(problem, file=given.file, remedy=remedy) from None


def misfit(gauge: str, key: str, problem: str, remedy: str) -> InputError:
    return InputError(problem, place=f"{IN_THE_JOB}.{gauge}.{key}".rstrip("."), remedy=remedy)


def is_misfit(error: InputError) -> bool:
    return error.file is None and (error.place or "").startswith(IN_THE_JOB)


@contextmanager
def naming_the_job(file: str | PathLike[str] | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not (file and is_misfit(error)):
            raise
        place = (error.place or "").removeprefix("the job's ")
        raise InputError(error.problem, file=file, place=place, remedy=error.remedy) from None


def _gauges(bench: Bench, job: Job) -> Iterator[tuple[str, Instrument]]:
    taken: dict[str, str] = {}
    for name, item in job.gauges.items():
        _check_mode_and_medium(bench, name, item)
        if item.place:
            _check_place(bench, name, item, taken)
            taken[item.place] = name
            yield name, _at_its_place(name, item, bench.places[item.place])
        elif held := _held(bench, name, item):
            yield name, held


def _as_it_is(bench: Bench, job: Job) -> Bench:
    for name, item in job.gauges.items():
        if not item.place:
            _held(bench, name, item)
            continue
        place, found = bench.places.get(item.place), bench.instruments.get(name)
        wanted = place and _at_its_place(name, item, place)
        if not (wanted and found) or _but_the_address(wanted) != _but_the_address(found):
            problem = "the bench holds the gauges of another job"
            raise misfit(name, "", problem, "Give the bench as its file has it")
    return bench


def _but_the_address(table: Instrument) -> dict[str, Any]:
    return table.model_dump(mode="json", exclude={"address"})


def _placed(gauges: Mapping[str, Instrument]) -> dict[str, str]:
    """By place."""
    return {g.from_job.place: name for name, g in gauges.items() if g.from_job and g.from_job.place}


def _check_mode_and_medium(bench: Bench, name: str, item: Item) -> None:
    # With its low side open to the room, a differential gauge reads gauge pressure.
    if item.mode and (item.mode == "absolute") != (bench.mode == "absolute"):
        problem = f"{name} reads {item.mode} pressure, and this bench makes {bench.mode} pressure"
        raise misfit(name, "mode", problem, "Take it to a bench in its mode")
    if item.medium and (item.medium == "liquid") != bool(bench.liquid):
        medium = (bench.liquid.name or "a liquid") if bench.liquid else bench.gas
        problem = f"{name} is for {item.medium}, and this bench works with {medium}"
        raise misfit(name, "medium", problem, "Take it to a bench with its medium")


def _check_place(bench: Bench, name: str, item: Item, taken: Mapping[str, str]) -> None:
    free = [place for place in bench.places if place not in taken]
    if item.place not in bench.places:
        remedy = suggestion(item.place, free) if free else "Add it under [places] in the bench file"
        raise misfit(name, "place", f"the bench has no place {item.place!r}", remedy)
    if item.place in taken:
        remedy = f"Use one of: {', '.join(free)}" if free else "Leave it for another job"
        raise misfit(name, "place", f"{taken[item.place]} is at {item.place} already", remedy)
    if name in (*bench.instruments, *bench.piston_gauges, *bench.standards) or not name.strip():
        raise misfit(name, "", "the bench has a part of this name", "Give the gauge another name")


def _at_its_place(name: str, item: Item, place: Place) -> Instrument:
    if item.full_scale is None:
        remedy = "Add it, or name under types the file that has its type" if item.type else "Add it"
        raise misfit(name, "full_scale", "a gauge at a place needs its range", remedy)
    table = {
        key: f"{value!r} Pa" for key in _PRESSURES if (value := getattr(item, key)) is not None
    }
    own = {
        **table,
        "mode": item.mode,
        "dial": bool(item.dial),
        "height": f"{place.height + (item.height or 0.0)!r} m",
        "isolation": place.isolation,
    }
    further = dict(item.instrument or {})
    for key in further.keys() & {*own, *_PRESSURES, *_OF_THE_BENCH}:
        where = "the bench's place" if key in _OF_THE_BENCH else "the gauge itself"
        raise misfit(name, f"instrument.{key}", f"this is a key of {where}", "Move it there")
    wiring = _wiring(name, item, place)
    try:
        made = validate(wiring | further | own, Instrument)
    except InputError as error:
        key = error.place or ""
        key = key if key in own else f"instrument.{key}"
        raise misfit(name, key, error.problem, error.remedy or "Correct it") from None
    if made.model == "manual" and not (made.resolution or made.significant_digits):
        remedy = "Add one digit of its display, or the part of a division that can be read"
        raise misfit(name, "resolution", "a gauge that is read by eye needs it", remedy)
    return made.model_copy(update={"from_job": _from_job(name, item, made)})


def _wiring(name: str, item: Item, place: Place) -> dict[str, Any]:
    model = (item.instrument or {}).get("model", "manual")
    if item.output:
        if place.meter is None:
            problem = f"no meter reads an output at {item.place}"
            raise misfit(name, "output", problem, "Put it at a place that has a meter")
        return output_table(item.output, place.meter)
    if model == "manual":
        return {"model": model, "unit": item.unit or "Pa"}
    if place.address is None:
        problem = f"{item.place} has no port for a gauge's interface"
        raise misfit(name, "instrument.model", problem, "Put it at a place that has an address")
    return {"address": place.address}


def _from_job(name: str, item: Item, table: Instrument) -> FromJob:
    if item.on_marks and not (table.dial and table.model == "manual"):
        remedy = "Add dial = true, or remove it"
        raise misfit(name, "on_marks", "only a dial that is read by eye has marks", remedy)
    return FromJob(
        place=item.place,
        unit=item.unit or "Pa",
        division=item.division,
        on_marks=bool(item.on_marks),
        points=item.points or (),
    )


def _held(bench: Bench, name: str, item: Item) -> Instrument | None:
    """A gauge of the bench file's own. The job may give it a unit and points, but no new range."""
    gauges = bench.roles.get("gauges", ())
    if name not in gauges:
        problem, free = f"{name!r} is not a gauge under test", ", ".join(bench.empty_places)
        remedy = f"Give it a place, one of: {free}" if free else suggestion(name, gauges)
        raise InputError(problem, place=IN_THE_JOB, remedy=remedy)
    table = bench.instruments.get(name)
    remedy = "Correct the bench file, or declare a place there and put the gauge at it"
    for key in ("height", "output", "instrument", *_PRESSURES, "dial"):
        if (stated := getattr(item, key)) is None:
            continue
        if table is None or key in ("height", "output", "instrument"):
            raise misfit(name, key, "only a gauge at a place takes this key", remedy)
        found = getattr(table, key)
        if found is None or not math.isclose(stated, found, rel_tol=1e-9):
            job_has, bench_has = (_shown(each, item.unit) for each in (stated, found))
            raise misfit(name, key, f"it is {job_has} here, and {bench_has} in the bench", remedy)
    if table is None or not (item.unit or item.points or item.division or item.on_marks):
        return None
    typed_in = {"unit": item.unit} if item.unit and table.model == "manual" else {}
    return table.model_copy(update={"from_job": _from_job(name, item, table), **typed_in})


def _shown(value: float | bool | None, unit: str | None) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "not stated" if value is None else format_pressure(value, unit=unit)


def _meters(bench: Bench, job: Job, placed: Mapping[str, str]) -> Iterator[tuple[str, Meter]]:
    """A meter that names a place reads the gauge there, if that has an output."""
    read = {place: name for place, name in placed.items() if job.gauges[name].output}
    for name, meter in bench.meters.items():
        names = tuple(
            read.get(n, n) for n in meter.instruments if n in read or n not in bench.places
        )
        if names:
            yield name, meter.model_copy(update={"instruments": names})


def _free_name(wanted: str, taken: set[str]) -> str:
    return _free_name(f"{wanted}-2", taken) if wanted in taken else wanted


def _in_the_job(error: InputError, placed: Mapping[str, str]) -> InputError | None:
    for name in placed.values():
        at = f"instruments.{name}"
        if f"{error.place}.".startswith(f"{at}."):
            key = (error.place or "").removeprefix(at)
            key = key if key.startswith(".output") else f"instrument{key}"
            return misfit(name, key.lstrip("."), error.problem, error.remedy or "Correct it")
    return None
