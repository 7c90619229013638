"""Finding each gauge's runs in a folder, by its serial number."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from daq.results.job_file import PathName, job_beside
from daq.results.records import read_records
from daq.results.remembered import Remembered
from daq.runfile.verify import DamagedRunError
from evaluation.base.arguments import as_path, as_text, check_callable
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import Finding, FindingKind, sentences
from evaluation.certificate.record import CalibratedItem
from evaluation.history.drift import History, histories, serial_of
from evaluation.history.intervals import lasts

UNREADABLE = FindingKind("run-unreadable", "{error}")
COPY = FindingKind("run-copied", "{file}: {gauge} is already in its copy {copy}.")
NO_SERIAL = FindingKind(
    "run-without-serial", "{file}: {gauge} has no serial number. Give it in {job}."
)


@dataclass(frozen=True, slots=True)
class Archive:
    gauges: tuple[History, ...]
    left_out: tuple[str, ...]
    """The runs and gauges that could not be used, each with the reason."""
    findings: tuple[Finding, ...] = ()
    """``left_out`` as data, one for one."""


def gauge_histories(
    folder: PathName,
    serial: str | None = None,
    progress: Callable[[float, float, str], object] | None = None,
) -> Archive:
    """From every ``.run`` file in the folder and below it. Each is verified and evaluated.

    >>> (history,) = daq.gauge_histories(".", serial="4711").gauges
    >>> [Path(record.source).name for record in history.records]
    ['demo.run']
    """
    if serial is not None:
        as_text(serial, "serial")
    if progress is not None:
        check_callable(progress, "progress")
    if not as_path(folder, "folder").is_dir():
        raise InputError("there is no such folder", file=folder, remedy="Name a folder of runs")
    runs = sorted(file for file in Path(folder).rglob("*.[rR][uU][nN]") if file.is_file())
    if not runs:
        raise InputError("holds no .run file", file=folder, remedy="Name a folder of runs")
    records: list[CalibratedItem] = []
    left_out: list[Finding] = []
    read = Remembered(_records_in)
    for n, run in enumerate(runs):
        if progress:
            progress(n, len(runs), run.name)
        try:
            records += read(run)
        except (InputError, DamagedRunError, OSError) as error:
            left_out.append(UNREADABLE(file=str(run), error=str(error)))
    gauges = histories(_usable(records, left_out))
    if serial is not None:
        gauges = _chosen(gauges, serial, folder)
    return Archive(tuple(gauges), sentences(left_out), tuple(left_out))


def _records_in(run: Path) -> list[CalibratedItem]:
    """A run with an adjustment counts as two: as found, and as left."""
    records = read_records(run).records.values()
    return [_without_budgets(each) for left in records for each in (left.as_found, left) if each]


def _without_budgets(record: CalibratedItem) -> CalibratedItem:
    """They are most of an archive's memory. A history needs only the standards' lines."""
    points = tuple(
        replace(point, budget=tuple(filter(lasts, point.budget))) for point in record.result.points
    )
    result = replace(record.result, points=points, workings=None)
    return replace(record, result=result, as_found=None)


def _usable(records: list[CalibratedItem], left_out: list[Finding]) -> Iterator[CalibratedItem]:
    """Of the copies of one run, the one with the most records counts: it has every exclusion."""
    seen: dict[tuple[object, ...], CalibratedItem] = {}
    for record in sorted(records, key=_lateness, reverse=True):
        name, serial = record.result.name, serial_of(record)
        first = seen.setdefault((record.origin, name), record)
        if first is not record:
            left_out.append(COPY(gauge=name, file=record.source, copy=first.source))
        elif not serial:
            job = job_beside(record.source).name
            left_out.append(NO_SERIAL(gauge=name, file=record.source, job=job))
        else:
            yield record


def _lateness(record: CalibratedItem) -> tuple[int, int]:
    """A laboratory's record files a run again, as ``_v2``, when only its job has changed."""
    version = re.search(r"-[0-9a-f]{8}_v(\d{1,6})\.run$", record.source)
    return int(record.fingerprint.partition(":")[0]), int(version[1]) if version else 1


def _chosen(gauges: list[History], serial: str, folder: PathName) -> list[History]:
    def numbers(history: History) -> set[str]:
        return {history.serial, *(record.serial for record in history.records)} - {""}

    wanted = serial.strip().casefold()
    chosen = [each for each in gauges if wanted in map(str.casefold, numbers(each))]
    if not chosen:
        known = [each.serial for each in gauges]
        remedy = suggestion(serial, known) if known else "Leave out --serial to see why"
        raise InputError(f"no run has the serial number {serial!r}", file=folder, remedy=remedy)
    return chosen
