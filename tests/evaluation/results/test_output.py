"""Evaluations as JSON, rows, spreadsheets and plots."""

import csv
import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from evaluation.base.errors import InputError
from evaluation.results import (
    Difference,
    budget_rows,
    differences,
    parameter_rows,
    result_rows,
    to_json,
    write_csv,
    write_plot,
)
from evaluation.results.model import BudgetLine, Evaluation, GaugeResult, Parameter, Point

LINE = BudgetLine("=certificate", 1.5, "Pa", 62.0, "normal", -1.0, 62.0, None)
POINT = Point(2e5, "up", 1234.5678, 62.0, 2.0, 124.0, None, (LINE,), details={"hysteresis": 31.0})
GAUGE = GaugeResult("=1+$x_$", "deviation", "Pa", (POINT,))


def holding(*points, **keys):
    return Evaluation("hydraulic", (replace(GAUGE, points=points),), **keys)


def test_json_has_the_fixed_keys_and_a_truth_only_when_simulated():
    (gauge,) = json.loads(json.dumps(to_json(holding(POINT)), allow_nan=False))["gauges"]
    (point,) = gauge["points"]
    assert (gauge["name"], gauge["quantity"]) == ("=1+$x_$", "deviation")
    fixed = {"nominal": 2e5, "direction": "up", "value": 1234.5678, "u": 62, "U": 124}
    assert point.items() >= fixed.items()
    assert point["budget"][0].items() >= {"sensitivity": -1, "dof": None}.items()
    assert "truth" not in point
    simulated = to_json(holding(replace(POINT, truth=1200.0), simulated=True))
    assert simulated["gauges"][0]["points"][0]["truth"] == 1200


def test_rows_are_in_the_unit_asked_for():
    assert result_rows(GAUGE, "bar") == (
        ["Nominal (bar)", "Direction", "Deviation (bar)", "U (bar)", "k", "Hysteresis (bar)"],
        [["2", "up", "0.0123", "0.0012", "2.00", "0.0003"]],
    )
    assert result_rows(GAUGE)[0][0] == "Nominal (kPa)"


@pytest.mark.parametrize(
    ("value", "U", "shown"),
    [
        (1234.5678, 124, ["1230", "120"]),
        (-0.0004, 0.0996, ["0.00", "0.10"]),
        (1.5, 0, ["1.5", "0"]),
    ],
)
def test_u_has_two_digits_and_the_value_ends_with_it(value, U, shown):
    gauge = replace(GAUGE, points=(replace(POINT, value=value, U=U),))
    assert result_rows(gauge, "Pa")[1][0][2:4] == shown


def test_a_budget_ends_with_u_k_and_the_expanded_uncertainty():
    _, rows = budget_rows(POINT)
    assert rows[0] == ["=certificate", "1.5", "Pa", "62", "normal", "-1", "62", "∞"]
    assert [row[-2] for row in rows[1:]] == ["62", "2.00", "124"]


def test_parameters_are_shown_in_the_field_s_units():
    fitted = (Parameter("A0", "m²", 4.9029955e-6, 1e-10, 2.1e-10),)
    assert parameter_rows(replace(GAUGE, parameters=fitted))[1] == [
        ["A0", "4.90300", "0.00021", "mm²"]
    ]


def test_csv_keeps_every_digit_and_says_that_a_run_was_simulated(tmp_path):
    write_csv(holding(POINT, simulated=True), tmp_path / "results.csv")
    (path,) = tmp_path.iterdir()
    (row,) = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
    assert (row["value"], row["hysteresis"], row["simulated"]) == ("1234.5678", "31.0", "yes")
    assert not row["gauge"].startswith("=")


def test_a_workbook_adds_the_budgets_and_the_notes(tmp_path):
    write_csv(holding(POINT, warnings=("Overdue.",)), tmp_path / "results.xlsx")
    book = load_workbook(tmp_path / "results.xlsx")
    assert (book["Budgets"]["D2"].value, book["Budgets"]["D2"].data_type) == ("=certificate", "s")
    assert book["Notes"]["A3"].value == "Overdue."


def test_a_plot_names_its_axes_and_is_marked_as_simulated(tmp_path):
    write_plot(holding(POINT, simulated=True), tmp_path / "plot.svg")
    drawing = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert all(words in drawing for words in ("SIMULATED", "Deviation (kPa)", "=1+$x_$, up"))
    with pytest.raises(InputError, match=r"Use \.png"):
        write_plot(holding(POINT), tmp_path / "plot.bmp")


def test_differences_are_the_points_that_changed_came_or_went():
    same, gone, new = (replace(POINT, nominal=p) for p in (1.0, 2.0, 3.0))
    old = holding(POINT, same, gone)
    assert differences(old, holding(replace(POINT, U=130.0), same, new)) == [
        Difference(GAUGE.name, 2e5, "up", 1234.5678, 1234.5678, 124, 130),
        Difference(GAUGE.name, 2.0, "up", 1234.5678, None, 124, None),
        Difference(GAUGE.name, 3.0, "up", None, 1234.5678, None, 124),
    ]
