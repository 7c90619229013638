"""Evaluating readings that were taken elsewhere and written into a spreadsheet."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from evaluation.base.arguments import as_kind, as_path, as_text
from evaluation.base.errors import InputError
from evaluation.base.typed_units import assumptions_in
from evaluation.methods import evaluate, table_layouts as layouts
from evaluation.methods.options import options_model
from evaluation.methods.table_columns import REFERENCE, U_REFERENCE, Columns, pressure_unit
from evaluation.methods.table_settings import PistonSettings, RotorSettings, Settings, read_settings
from evaluation.results.model import Evaluation
from evaluation.setup.observations import Observations
from evaluation.tables import read_table

MOST_ROWS = 10_000


class _Kind(NamedTuple):
    layout: layouts.Layout
    columns: tuple[str, ...]
    """Those that it needs besides the reference's two."""
    optional: str
    """The other columns that it reads, between spaces."""
    example: Mapping[str, str]
    """The settings that go with the numbers in its template."""


_VACUUM = "reading zero temperature gauge direction run"
_FLOATED = (
    "density temperature room_temperature room_pressure room_humidity residual indicator zero "
    "rotation"
)
_PISTON = {"unit": "Pa", "gravity": "9.81253 m/s2", "expansion": "22e-6 /K"}
_KINDS = {
    "cdg": _Kind(
        layouts.vacuum_rows,
        ("nominal", "reading"),
        _VACUUM,
        {"unit": "Pa", "resolution": "0.0001", "head_temperature": "45 degC"},
    ),
    "srg-ion": _Kind(
        layouts.vacuum_rows,
        ("nominal",),
        f"{_VACUUM} deceleration residual_drag rotor_speed",
        {"unit": "Pa", "gas": "Ar", "rotor_diameter": "4.762 mm", "rotor_density": "7715 kg/m3"},
    ),
    "hydraulic": _Kind(
        layouts.series_in_rows,
        ("nominal", "direction", "reading"),
        "cycle gauge",
        {"unit": "MPa", "resolution": "0.0001"},
    ),
    "piston-gauge": _Kind(
        layouts.floated_loads,
        ("nominal", "mass", "u_mass"),
        _FLOATED,
        {**_PISTON, "resolution": "0.02"},
    ),
    "pressure-balance": _Kind(
        layouts.floated_loads,
        ("nominal", "mass", "u_mass"),
        _FLOATED,
        {**_PISTON, "mode": "absolute"},
    ),
    "dkd-r-6-1": _Kind(
        layouts.series_side_by_side,
        ("M1",),
        "M2 M3 M4 M5 M6",
        {"unit": "kPa", "resolution": "0.02", "dial": "false"},
    ),
    "vacuum-comparison": _Kind(
        layouts.vacuum_rows, ("reading",), _VACUUM, {"unit": "Pa", "resolution": "0.0001"}
    ),
}


def template(method: str) -> Path:
    """A table with the method's columns and invented readings, to be copied and filled in."""
    options_model(method)
    return Path(__file__).with_name("templates") / f"{method}.csv"


def example_settings(method: str) -> dict[str, str]:
    """The settings with which the method's template evaluates."""
    options_model(method)
    return dict(_KINDS[method].example)


def column_names(method: str) -> list[str]:
    """All that the method's table may have."""
    kind = _KINDS[method]
    names = (REFERENCE, U_REFERENCE, "nominal", *kind.columns, *kind.optional.split(), "k", "unit")
    return list(dict.fromkeys(names))


def evaluate_table(
    path: str | PathLike[str],
    method: str,
    settings: Mapping[str, str] | None = None,
    monte_carlo: bool = False,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Evaluation:
    """Reduce a table as if it were a run. docs/tables-of-readings.md has columns and settings.

    ``columns`` gives headings their meaning, such as ``{"P ref": "reference (bar)"}``.
    """
    path, typed = as_path(path, "path"), _texts(settings, "settings")
    options_model(as_text(method, "method"))
    kind = _KINDS[method]
    table = read_table(
        path,
        [REFERENCE, U_REFERENCE, *kind.columns],
        sheet=None if sheet is None else as_text(sheet, "sheet"),
        columns=_texts(columns, "columns"),
        uncertain={REFERENCE: U_REFERENCE, "mass": "u_mass"},
    )
    table.reader = f"The method {method}"
    if len(table) > MOST_ROWS:
        problem = f"has more than the limit of {MOST_ROWS} rows of readings"
        raise InputError(problem, file=path, remedy="Give each calibration a table of its own")
    given, options = read_settings(
        method, {**typed, "unit": pressure_unit(table, typed.get("unit"))}
    )
    try:
        setup, sets = kind.layout(Columns(table, given, bool(typed.get("unit"))))
        evaluation = evaluate(Observations(setup, method, options, sets), monte_carlo)
    except InputError as error:
        if error.file:
            raise
        # The place is in a bench file that nobody wrote. Its last key is the setting.
        place = f"--set {(error.place or '').rpartition('.')[2]}".strip()
        raise InputError(error.problem, place=place, remedy=error.remedy) from None
    if not evaluation.gauges:
        reasons = " ".join(evaluation.warnings[::-1][:3])
        raise InputError(f"no row gives a result. {reasons}", file=path, remedy="Check the table")
    read = (*table.account().warnings, *assumptions_in(typed))
    warnings = dict.fromkeys((*evaluation.warnings, *read, *_oversights(method, given)))
    return replace(_naming_rows(evaluation), warnings=tuple(warnings))


def _texts(given: Mapping[str, str] | None, name: str) -> dict[str, str]:
    """A program may give a plain number or a switch as it is."""
    pairs = as_kind({} if given is None else given, Mapping, name).items()  # type: ignore[type-abstract]
    return {
        as_text(key, name): str(x)
        if isinstance(x, Real | PathLike)
        else as_text(x, f"{name}[{key}]")
        for key, x in pairs
    }


def _oversights(method: str, given: Settings) -> Iterator[str]:
    """What may have been forgotten or mistyped, and would change the result unnoticed."""
    stated = given.model_fields_set
    rounded = not isinstance(given, PistonSettings | RotorSettings)
    if rounded and not stated & {"resolution", "significant_digits"}:
        yield "No resolution is set, so the budgets hold none. Add --set resolution=..."
    if method == "dkd-r-6-1" and given.resolution and "dial" not in stated:
        yield (
            "The resolution is taken as one digit of a display. For a dial, where it counts "
            "twice, add --set dial=true; for a display, --set dial=false."
        )
    if method == "cdg" and "head_temperature" not in stated:
        yield "The head is taken as unheated. If it is heated, add --set head_temperature=..."


def _naming_rows(evaluation: Evaluation) -> Evaluation:
    """A table has rows where a run has steps."""

    def reworded(flags: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(re.sub(r"in step (\d+)", r"in row \1 below the headings", f) for f in flags)

    gauges = (
        replace(gauge, points=tuple(replace(p, flags=reworded(p.flags)) for p in gauge.points))
        for gauge in evaluation.gauges
    )
    return replace(evaluation, gauges=tuple(gauges))
