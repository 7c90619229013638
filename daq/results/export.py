"""A run as tables: for a spreadsheet, and as pandas frames."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from daq.bench.model import Bench
from daq.bench.quantities import dimension_for
from daq.bench.registered import written_out
from daq.results.evaluate import evaluate_stored
from daq.results.observe import Observer
from daq.runfile.events import Event, Kind, iso_time
from daq.runfile.payloads import Paused, ReadingTaken, RunEnded, RunResumed, RunStarted, StepBegun
from daq.runfile.reader import read_events
from daq.runfile.verify import verify_run
from evaluation.base.arguments import as_path, as_text
from evaluation.base.errors import InputError
from evaluation.base.files import with_literal_paths
from evaluation.base.outputs import output
from evaluation.base.units import convert_from_si
from evaluation.results.data import result_table
from evaluation.setup.own_lines import OwnLine
from evaluation.tables import write_table

if TYPE_CHECKING:
    import pandas as pd

Sheet = tuple[Sequence[str], Iterable[Sequence[Any]]]

TIME = "time (UTC)"
LONGEST_CELL = 32_000
_TABLE_UNITS = {"mass": "kg", "density": "kg/m³", "reading": "Pa", "correction": "Pa", "U": "Pa"}
_NO_PRESSURES = ("k", "dof", "En")
_EXTRAS = {
    "range": "range",
    "deceleration": "deceleration (1/s)",
    "rotor_speed": "rotor speed (Hz)",
    "ready": "ready",
}


class Run:
    """A run file as it stood when it was opened. Each frame is read when it is asked for."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = as_path(path, "path")
        self.problem: str | None = None
        """Why there are no results, once they have been asked for."""
        self._sound = verify_run(path).ok
        self._observer = Observer()
        self._units: dict[str, None] = {}
        self._extras: dict[str, None] = {}
        for event in read_events(path):
            self._observer(event)
            if event.kind == Kind.READING:
                self._units[event.unit] = None
                self._extras.update(dict.fromkeys(event.read_as(ReadingTaken).extra))
        self.simulated = self._observer.state.header.simulated

    def readings(self) -> "pd.DataFrame":
        """Every reading, with a column for each quantity."""
        return _frame(self._readings())

    def sets(self) -> "pd.DataFrame":
        """The readings that enter the result, corrected, with their step and purpose."""
        return _frame(self._sets())

    def points(self) -> "pd.DataFrame":
        """The results. Empty without a method, or if the run cannot be verified or evaluated."""
        return _frame(self._points())

    def events(self) -> "pd.DataFrame":
        """All but the readings."""
        return _frame(self._events())

    def export(self, out: str | PathLike[str], unit: str | None = None) -> list[Path]:
        """One xlsx file, or one CSV file for each table. Gives the files.

        With a ``unit``, the pressures of readings, sets and points are in that, and not in Pa.
        """
        out = as_path(out, "out")
        sheets = {"Readings": self._readings(), "Sets": self._sets(), "Events": self._events()}
        if unit is not None:
            unit = as_text(unit, "unit")
            sheets |= {name: _in_unit(sheets[name], unit) for name in ("Readings", "Sets")}
        if self.simulated:
            sheets = {
                name: ([*headings, "simulated"], ([*row, "yes"] for row in rows))
                for name, (headings, rows) in sheets.items()
            }
        return write_table(
            out, {"Readings": sheets["Readings"], "Points": self._points(unit), **sheets}
        )

    def _stored(self, readings: bool) -> Iterator[tuple[int | None, Event]]:
        step = None
        for event in read_events(self.path, readings=readings):
            if event.seq > self._observer.state.last_seq:
                return
            match None if event.kind == Kind.READING else event.payload:
                case StepBegun(step=number):
                    step = number
                case Paused() | RunResumed() | RunEnded():
                    step = None
            yield step, event

    def _quantities(self) -> list[str]:
        return [f"{dimension_for(unit)} ({unit})" for unit in self._units]

    def _spread(self, value: float | None, unit: str) -> list[float | None]:
        return [value if unit == each else None for each in self._units]

    def _readings(self) -> Sheet:
        extras = [_EXTRAS.get(name, name) for name in self._extras]
        return [
            "record",
            TIME,
            "step",
            "instrument",
            "status",
            *self._quantities(),
            *extras,
            "detail",
        ], (
            [
                *(event.seq, iso_time(event.time), step, event.source, event.status),
                *self._spread(event.value, event.unit),
                *map(reading.extra.get, self._extras),
                reading.detail or ("typed" if reading.typed else None),
            ]
            for step, event in self._stored(readings=True)
            if isinstance(reading := event.payload, ReadingTaken)
        )

    def _sets(self) -> Sheet:
        readings = self._observer.counted_readings()
        where = ["set", "step", "purpose", "nominal (Pa)", "direction"]
        return [*where, "record", TIME, "instrument", *self._quantities()], (
            [
                *(number, each.step, each.purpose, each.nominal, each.direction),
                *(sample.seq, iso_time(sample.time), name),
                *self._spread(sample.value, readings[sample.seq].unit),
            ]
            for number, each in enumerate(self._observer.sets(), 1)
            for name, samples in each.samples.items()
            for sample in samples
        )

    def _points(self, unit: str | None = None) -> Sheet:
        if not (self._sound and self._observer.state.header.protocol.evaluation):
            return ["gauge"], []
        try:
            headings, *rows = result_table(evaluate_stored(self._observer, self.path))
        except Exception as error:  # whatever stops the results must not withhold the readings
            self.problem = f"{self.path} could not be evaluated, so it has no points: {error}"
            return ["gauge"], []
        return _points_in_unit(headings, rows, unit) if unit else (headings, rows)

    def _events(self) -> Sheet:
        return ["record", TIME, "step", "kind", "instrument", "text", "data (JSON, SI)"], (
            [
                *(event.seq, iso_time(event.time), step, event.kind, event.source or None),
                _text(event),
                json.dumps(event.data, ensure_ascii=False)[:LONGEST_CELL],
            ]
            for step, event in self._stored(readings=False)
        )


def open_run(path: str | PathLike[str]) -> Run:
    """A run's tables, as pandas frames and for export.

    >>> daq.open_run("demo.run").points()["nominal_Pa"].tolist()
    [0.0, 1500000.0, 3000000.0, 4500000.0, 6000000.0]
    """
    return Run(path)


def export_bench(run: str | PathLike[str], out: Path) -> Path:
    """The run's bench file. Tables that it named stand in it, with the figures that were used."""
    import tomlkit

    if out.exists():
        raise InputError("exists already", file=out, remedy="Choose another name")
    (first,) = read_events(run, limit=1)
    started = first.read_as(RunStarted)
    document = tomlkit.parse(with_literal_paths(started.bench_text))
    written_out(document, Bench.stored(started.bench, ""))
    for group, key in product(("standards", "piston_gauges"), ("weights", "corrections")):
        for name, table in document.get(group, {}).items():
            if isinstance(table.get(key), str):
                recorded = started.bench[group][name][key]
                table[key] = _rows({k: _typed(k, x) for k, x in row.items()} for row in recorded)
    if isinstance(document.get("budget"), str):
        lines = started.bench.get("budget", ())
        document["budget"] = _rows(OwnLine.model_validate(line).typed() for line in lines)
    with output(out) as draft:
        draft.write_text(tomlkit.dumps(document), encoding="utf-8")
    return out


def _in_unit(sheet: Sheet, unit: str) -> Sheet:
    """The columns that are headed in Pa."""
    headings, rows = sheet
    convert, chosen = _converter(unit), [each.endswith("(Pa)") for each in headings]
    return [each.replace("(Pa)", f"({unit})") for each in headings], (
        [convert(cell) if wanted else cell for cell, wanted in zip(row, chosen, strict=True)]
        for row in rows
    )


def _points_in_unit(headings: list[str], rows: list[list[Any]], unit: str) -> Sheet:
    """A row's ``unit`` is that of its result, and of all figures that are not headed in Pa."""
    convert, converted = _converter(unit), []
    for row in rows:
        cells = dict(zip(headings, row, strict=True))
        in_pascals = cells["unit"] == "Pa"
        for top, cell in cells.items():
            if top.endswith("_Pa") or (in_pascals and top not in _NO_PRESSURES):
                cells[top] = convert(cell)
        converted.append([*(cells | {"unit": unit} if in_pascals else cells).values()])
    return [re.sub("_Pa$", lambda _: f"_{unit}", each) for each in headings], converted


def _converter(unit: str) -> Callable[[Any], Any]:
    """To ten digits, which drops what the division adds. A number is written out in full."""
    factor = convert_from_si(1.0, unit, "pressure")
    return lambda cell: Decimal(f"{cell * factor:z.10g}") if isinstance(cell, float) else cell


def _text(event: Event) -> str | None:
    """The words that it carries, whatever its kind."""
    payload = event.payload
    return getattr(payload, "text", None) or getattr(payload, "reason", None) or None


def _rows(rows: Iterable[dict[str, Any]]) -> Any:
    import tomlkit

    array = tomlkit.array()
    for row in rows:
        array.append(tomlkit.inline_table())
        array[-1].update(row)
    return array.multiline(True)


def _typed(key: str, value: Any) -> Any:
    unit = _TABLE_UNITS.get(key.removeprefix("u_"))
    return f"{value!r} {unit}" if unit else value


def _frame(sheet: Sheet) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(list(sheet[1]), columns=list(sheet[0]))
    if TIME in frame:
        frame[TIME] = pd.to_datetime(frame[TIME], format="ISO8601", utc=True)
    return frame
