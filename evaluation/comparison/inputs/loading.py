"""Putting a comparison together from its file, a bare table, or the laboratories' runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.base.arguments import as_path, check_callable
from evaluation.base.collection import collection_paused
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml, suggestion
from evaluation.base.findings import FindingKind
from evaluation.comparison.inputs import certificates, extras, laboratories, runs
from evaluation.comparison.inputs.budget import require_assigned
from evaluation.comparison.inputs.catalog import FILE_NAME, builtin_folder, builtin_names
from evaluation.comparison.inputs.columns import LAB, labs
from evaluation.comparison.inputs.limits import MOST_LABORATORIES, check_size, refuse_beyond
from evaluation.comparison.inputs.model import (
    Comparison,
    Result,
    Roll,
    Rounded,
    blame_key,
    leave_out,
    name_key,
    nominal_key,
)
from evaluation.comparison.inputs.results import Series, read_series
from evaluation.comparison.inputs.runs import RunReader
from evaluation.comparison.inputs.settings import Results, Settings
from evaluation.tables import Table, read_table
from evaluation.tables.account import findings_of, tables_read

File = str | PathLike[str]
_CORRECTED = FindingKind("values-corrected", "The values of {lab} are corrected: {reason}.")


def load_comparison(
    source: File,
    read_run: RunReader | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Comparison:
    """Read a built-in by name, a comparison.toml or its folder, or a bare table.

    ``read_run`` evaluates a ``.run`` file that is given as a laboratory's result. ``columns``
    gives the headings of a bare table their meaning, and ``sheet`` names its sheet.

    >>> import evaluation
    >>> comparison = evaluation.load_comparison("coomet-m-p-k14")
    >>> comparison.title, len(comparison.laboratories)
    ('COOMET.M.P-K14', 4)
    """
    path = as_path(source, "source")
    if read_run is not None:
        check_callable(read_run, "read_run")
    if not (path.is_file() or (path / FILE_NAME).is_file()) and (
        str(source) in builtin_names() or not (path.suffix or path.parent.name or path.exists())
    ):
        path = builtin_folder(str(source))
    if path.is_dir():
        path /= FILE_NAME
    if path.suffix.lower() != ".toml":
        return assemble_comparison([path], read_run, columns=columns, sheet=sheet)
    if columns or sheet:
        remedy = "Give `columns` and `sheet` under its [[results]]"
        raise InputError("says itself how its tables are read", file=path, remedy=remedy)
    return _build(load_toml(path, Settings), path, read_run)


def assemble_comparison(
    files: Sequence[File | tuple[str | None, File]] | Mapping[str, File],
    read_run: RunReader | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Comparison:
    """A comparison of runs, their evaluations as JSON, and tables, with no comparison.toml.

    A mapping, or a pair, gives a file's laboratory. Otherwise a file that names none is called by
    its name.
    """
    listed = list(files.items()) if isinstance(files, Mapping) else files
    named = [each if isinstance(each, tuple) else (None, each) for each in listed]
    how: dict[str, Any] = {"columns": dict(columns)} if columns else {}
    how |= {"sheet": sheet} if sheet else {}
    sources = [
        Results.model_construct(
            file=str(file), lab=lab, **({} if str(file).lower().endswith(runs.ENDINGS) else how)
        )
        for lab, file in named
    ]
    if not sources:
        raise InputError("there is nothing to compare", remedy="Give runs or a table")
    title = ", ".join(Path(source.file).stem for source in sources)
    with tables_read() as read:
        comparison = _build(Settings(title=title, results=tuple(sources)), None, read_run)
    tables = [each for each in read if isinstance(each, Table)]
    require_assigned(columns or {}, tables, blame_key(None, None))
    return comparison


@collection_paused()
def _build(settings: Settings, file: Path | None, read_run: RunReader | None) -> Comparison:
    with tables_read() as tables:
        comparison = _put_together(settings, file, read_run)
    read = tuple(findings_of(tables))
    return replace(comparison, findings=(*comparison.findings, *read), reading_findings=read)


def _put_together(settings: Settings, file: Path | None, read_run: RunReader | None) -> Comparison:
    folder = file.parent if file else Path()
    series = [
        certificates.read_certificate(source, folder, blame)
        if source.file.lower().endswith(certificates.ENDING)
        else runs.read_run(source, folder, read_run, blame, settings.transfer)
        if source.file.lower().endswith(runs.ENDINGS)
        else read_series(source, folder, len(settings.results) == 1, file is None, blame)
        for n, source in enumerate(settings.results, 1)
        for blame in [blame_key(file, f"results[{n}]") if file else blame_key(None, None)]
    ]
    series = certificates.matched(series)
    if settings.laboratories:
        table = read_table(
            folder / settings.laboratories, [LAB], columns=settings.laboratory_columns
        )
        entries = laboratories.listed(table)
    else:
        entries = laboratories.merged(entry for one in series for entry in one.entries)
    refuse_beyond(len(entries), MOST_LABORATORIES, "laboratories", file or _first(settings))
    roll = Roll(entry.name for entry in entries)
    settings = _with_known_names(settings, file, roll)
    lead = _leading(settings, series, file)
    results = _merged(settings, _gathered(settings, series, file, roll), file)
    check_size(results, file or _first(settings))
    compared = "pressure" if settings.predict_reading else lead.dimension
    found = [finding for one in series for finding in one.findings]
    found += [_CORRECTED(lab=c.lab, reason=c.reason) for c in settings.corrections]
    comparison = Comparison(
        settings.title or folder.resolve().name,
        file,
        settings.model_copy(update={"quantity": settings.quantity or lead.quantity}),
        laboratories.laboratories(entries),
        tuple(results),
        lead.dimension,
        lead.unit,
        lead.pressures,
        extras.read_checks(settings.transfer, folder, lead.dimension, lead.unit),
        extras.read_linking(settings.link, folder, roll, compared) if settings.link else (),
        tuple(dict.fromkeys(found)),
        any(one.simulated for one in series),
        nominal_unit=next((one.nominal_unit for one in series if one.nominal_unit), ""),
    )
    return leave_out(comparison, settings.reference.leave_out)


def _first(settings: Settings) -> Path:
    return Path(settings.results[0].file)


def _with_known_names(settings: Settings, file: Path | None, roll: Roll) -> Settings:
    def known(names: Sequence[str], key: str) -> tuple[str, ...]:
        return tuple(roll.find(name, blame_key(file, key)) for name in names)

    for n, source in enumerate(settings.results, 1):
        known([assumption.lab for assumption in source.assume], f"results[{n}].assume")
    # The schedule may name a laboratory that withdrew.
    spelled = {name_key(name): name for name in roll}
    merges = [m.model_copy(update={"labs": known(m.labs, "points")}) for m in settings.points.merge]
    return settings.model_copy(
        update={
            "schedule": tuple(
                visit.model_copy(update={"lab": spelled.get(name_key(visit.lab), visit.lab)})
                for visit in settings.schedule
            ),
            "pilot": known(settings.pilot, "pilot"),
            "points": settings.points.model_copy(update={"merge": tuple(merges)}),
            "corrections": tuple(
                c.model_copy(update={"lab": known([c.lab], "corrections")[0]})
                for c in settings.corrections
            ),
        }
    )


def _leading(settings: Settings, series: Sequence[Series], file: Path | None) -> Series:
    """The first series, once it is certain that all are of one kind."""
    lead = series[0]
    plain = {source.name for source in settings.results if source.name and not source.normalise}
    runs_hold = {one.quantity for one in series if one.table is None}
    if "relative error" not in runs_hold:  # a DCC does not say which kind of ratio it has
        runs_hold -= {one.quantity for one in series if one.certified and not one.dimension}
    for n, (source, one) in enumerate(zip(settings.results, series, strict=True), 1):
        blame = blame_key(file, f"results[{n}]" if file else source.file)
        if source.normalise and source.normalise.to not in plain:
            problem = f"no results that are not normalised have the name {source.normalise.to!r}"
            raise blame(problem, suggestion(source.normalise.to, plain))
        kinds = {one.dimension or "fraction", lead.dimension or "fraction"}
        if not source.normalise and (len(kinds) > 1 or len(runs_hold) > 1):
            held = ", ".join(dict.fromkeys(f"{s.quantity} ({s.unit or 1})" for s in series))
            raise blame(f"the results are not of one quantity: {held}", "Check files and units")
        if len(modes := sorted(set().union(*(each.modes for each in series[:n])))) > 1:
            problem = f"the results are stated as {' and as '.join(modes)} pressure"
            raise blame(problem, "Give all in one mode; no atmosphere is added or taken off")
        if one.pressures != lead.pressures:
            raise blame("only some of the results have nominal pressures", "Add the column")
    if settings.predict_reading and (lead.dimension or "fraction") != "fraction":
        raise blame_key(file, "predict_reading")("this needs ratios", "Remove the key")
    if settings.predict_reading and not lead.pressures:
        raise blame_key(file, "predict_reading")("this needs nominal pressures", "Add the column")
    is_pressure = settings.predict_reading or lead.dimension == "pressure"
    if settings.reference.scale_to_nominal and not (is_pressure and lead.pressures):
        raise blame_key(file, "reference.scale_to_nominal")(
            "only pressures can be scaled to the nominal one", "For ratios set predict_reading"
        )
    return lead


def _gathered(
    settings: Settings, series: Sequence[Series], file: Path | None, roll: Roll
) -> Iterator[Result]:
    """All results under one spelling of each name, and corrected."""
    gauges = {name_key(r.gauge): r.gauge for one in series for r in one.results if r.gauge}
    sole = next(iter(gauges.values())) if len(gauges) == 1 else ""
    for n, one in enumerate(series):
        blame = blame_key(file, f"results[{n + 1}]" if file else settings.results[n].file)
        if one.table and one.table.has(LAB):
            labs(one.table, roll)
        for result in one.results:
            if len(gauges) > 1 and not result.gauge:
                problem = (
                    f"it is not said which of {', '.join(gauges.values())} these results are of"
                )
                raise blame(problem, "Name it with `gauge` in comparison.toml")
            lab = roll.find(result.lab, blame)
            gauge = gauges.get(name_key(result.gauge), sole)
            value = _corrected(settings, lab, result)
            yield replace(result, lab=lab, gauge=gauge, value=value, series=n)


def _corrected(settings: Settings, lab: str, result: Result) -> Rounded:
    factor = 1.0
    for correction in settings.corrections:
        if correction.lab == lab:
            nominal = result.point.nominal
            factor *= 1 + correction.relative + (correction.pressure / nominal if nominal else 0)
    return Rounded(result.value.value * factor, result.value.step)


def _merged(settings: Settings, results: Iterator[Result], file: Path | None) -> list[Result]:
    found: dict[object, Result] = {}
    unused = set(settings.points.merge)
    for result in results:
        for merge in settings.points.merge:
            if nominal_key(merge.point) == result.point.nominal and (
                not merge.labs or result.lab in merge.labs
            ):
                result = replace(
                    result, point=result.point._replace(nominal=nominal_key(merge.into))
                )
                unused.discard(merge)
                break
        key = result.lab, result.gauge, name_key(result.cycle), result.point
        if (first := found.setdefault(key, result)) is not result:
            other = first.blame("", "")
            raise result.blame(
                f"this result of {result.lab} is a duplicate of {other.file}, {other.place}",
                "Give each its own `lab` or `cycle`, or merge the point for other `labs` only",
            )
    for merge in unused:
        problem = f"no result stands at {merge.point:g} Pa"
        raise blame_key(file, "points.merge")(problem, "Correct the point, or remove the merge")
    return list(found.values())
