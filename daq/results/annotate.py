"""Notes, exclusions and corrections. Each is a new event, with who and why."""

import math
import time
from collections.abc import Callable, Iterable
from os import PathLike

from daq.bench.quantities import dimension_for
from daq.results.evaluate import observe_run
from daq.results.observe import Observer
from daq.rig.control import note
from daq.runfile.events import Event
from daq.runfile.payloads import Correction, Exclusion, Payload, ReadingTaken, Warned
from daq.runfile.writer import RunWriter
from evaluation.base.arguments import as_list, as_number, as_path, as_text, as_whole
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.units import parse_quantity

PathName = str | PathLike[str]


def add_note(run: PathName, text: str, *, who: str) -> int:
    """Gives the new record's number, as each of these functions does.

    >>> record = daq.add_note("demo.run", "The window stood open.", who="A. Operator")
    >>> next(daq.read_events("demo.run", after=record - 1)).data["text"]
    'The window stood open.'
    """
    return _append(run, lambda _: note(text, _words(who, "who")))


def exclude_reading(run: PathName, reading: int, *, who: str, reason: str) -> int:
    """Leave one reading out, by its record's number.

    >>> sets = daq.open_run("demo.run").sets()
    >>> reading = int(sets[sets.instrument == "gauge"].record.iloc[2])
    >>> _ = daq.exclude_reading("demo.run", reading, who="A. Operator", reason="Misread.")
    >>> reading in set(daq.open_run("demo.run").sets().record)
    False
    """
    reading = as_whole(reading, "reading")

    def checked(observer: Observer) -> Payload:
        event = _counted(observer, reading)
        if what := event.read_as(ReadingTaken).of:
            raise InputError(
                f"record {reading} is a typed {what}",
                remedy="Correct it, or exclude its point",
            )
        return Exclusion(*_signed(who, reason), gauge=event.source, reading=reading)

    return _append(run, checked)


def exclude_steps(
    run: PathName, steps: Iterable[int], *, who: str, reason: str, gauge: str | None = None
) -> int:
    """Leave points out, for one gauge or for all. A result's ``steps`` gives their numbers.

    >>> point = daq.evaluate_run("demo.run").gauges[0].points[2]
    >>> _ = daq.exclude_steps("demo.run", point.steps, who="A. Operator", reason="A leak.")
    >>> point.nominal in [p.nominal for p in daq.evaluate_run("demo.run").gauges[0].points]
    False
    """
    return _append(run, lambda seen: checked_exclusion(seen, steps, who, reason, gauge))


def withdraw_exclusion(run: PathName, exclusion: int, *, who: str, reason: str) -> int:
    exclusion = as_whole(exclusion, "exclusion")

    def checked(observer: Observer) -> Payload:
        if exclusion not in observer.exclusions:
            standing = ", ".join(map(str, observer.exclusions)) or "none"
            raise InputError(
                f"record {exclusion} is no exclusion in force", remedy=f"These are: {standing}"
            )
        return Exclusion(*_signed(who, reason), withdraws=exclusion)

    return _append(run, checked)


def correct_reading(
    run: PathName, reading: int, value: str | float, *, who: str, reason: str
) -> int:
    """Put right a value that was typed. ``value`` is text with a unit, or a number in SI.

    >>> sets = daq.open_run("demo.run").sets()
    >>> reading = int(sets[sets.instrument == "gauge"].record.iloc[1])
    >>> _ = daq.correct_reading("demo.run", reading, "15.1 bar", who="A. Operator", reason="Slip.")
    >>> daq.evaluate_run("demo.run").findings[-1].figures["value"]
    1510000.0
    """
    reading = as_whole(reading, "reading")

    def checked(observer: Observer) -> Payload:
        event = _counted(observer, reading)
        taken = event.read_as(ReadingTaken)
        if not taken.typed:
            raise InputError(
                f"record {reading} came from an instrument, and only typed values are corrected",
                remedy="Exclude it instead",
            )
        own_unit = observer.state.header.bench.own_units.get(event.source)
        number = (
            parse_quantity(value, dimension_for(event.unit), own_unit)
            if isinstance(value, str)
            else as_number(value, "value")
        )
        if not math.isfinite(number) or (taken.of == "U" and number < 0):
            raise InputError(f"{value} is not a possible value", remedy="Check the number")
        return Correction(reading, number, event.value, event.unit, *_signed(who, reason))

    return _append(run, checked)


def checked_exclusion(
    observer: Observer, steps: Iterable[int], who: str, reason: str, gauge: str | None
) -> Exclusion:
    """Checked against the run. A run in progress takes it through its control."""
    header = observer.state.header
    numbers = sorted({as_whole(number, "steps") for number in as_list(steps, "steps")})
    gauges = header.bench.roles.get("gauges", ())
    if gauge is not None and as_text(gauge, "gauge") not in gauges:
        raise InputError(f"{gauge!r} is not a gauge under test", remedy=suggestion(gauge, gauges))
    for number in numbers or [0]:
        if observer.state.done.get(number) != "done" or not header.steps[number - 1].settles:
            raise InputError(
                f"step {number} is not a point or a zero that was measured",
                remedy="Export the run to see its steps",
            )
    return Exclusion(*_signed(who, reason), gauge=gauge, steps=numbers)


def steps_at(run: PathName, pressure: float, direction: str | None = None) -> list[int]:
    """The measured steps of a point."""
    state = observe_run(run)[0].state
    points = [s for s in state.header.steps if s.is_point and state.done.get(s.number) == "done"]
    found = [
        step.number
        for step in points
        if math.isclose(step.pressure or 0.0, pressure, rel_tol=1e-6)
        and direction in (None, step.direction)
    ]
    if not found:
        shown = state.header.bench.shown(pressure)
        raise InputError(
            f"no point was measured at {shown} {direction or ''}".strip(),
            file=run,
            remedy=f"It has: {', '.join(dict.fromkeys(step.text for step in points)) or 'none'}",
        )
    return found


def _append(run: PathName, make: Callable[[Observer], Payload]) -> int:
    with RunWriter(as_path(run, "run"), new=False, live=False) as writer:
        try:
            payload = make(observe_run(run)[0])
            payload.check()
        except InputError as error:
            raise error.at(file=run) from None
        added = [Warned(writer.doubt, code="journal")] if writer.doubt else []
        writer.append(
            [
                Event(seq, time.time(), each.kind, data=each.as_data())
                for seq, each in enumerate([*added, payload], writer.last_seq + 1)
            ]
        )
        return writer.last_seq


def _counted(observer: Observer, seq: int) -> Event:
    readings = observer.counted_readings()
    if seq not in readings:
        raise InputError(
            f"record {seq} is not a reading that enters the result",
            remedy="Export the run: its table of sets gives each reading's number",
        )
    return readings[seq]


def _signed(who: str, reason: str) -> tuple[str, str]:
    return _words(who, "who"), _words(reason, "the reason")


def _words(text: str, what: str) -> str:
    return as_text(text, what, needed=True).strip()
