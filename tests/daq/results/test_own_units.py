"""A gauge in psi is shown in psi: in budgets, files, findings and refusals. JSON stays in SI."""

import csv
import math
import re

import pytest
from openpyxl import load_workbook

import daq
from daq.protocol.planning import plan
from daq.results import write_results
from daq.run.jobs import mounted
from evaluation.base import InputError, format_pressure
from evaluation.base.findings import Finding
from evaluation.base.showing import pressures_in
from evaluation.methods.reduction.calibration import LEFT_OUT
from evaluation.methods.reduction.repeats import OUTLIER, flagged_in
from evaluation.results import budget_table, to_json
from evaluation.results.model import BudgetLine, GaugeResult, Point
from tests.daq.jobs import standing
from tests.daq.jobs.standing import PSI, dial, job


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("psi") / "a.run"
    gauge = dial("middle", "100 psi", serial="P-1", accuracy_class=1.0, customer={"name": "=Aqua"})
    standing.run(job(g=gauge), out=path)
    return path


def rows(file):
    with file.open(encoding="utf-8-sig", newline="") as opened:
        return list(csv.DictReader(opened))


def test_a_budget_is_in_the_units_of_its_table_with_steady_decimals():
    lines = (
        BudgetLine("dial", 4e5, "Pa", 2309.4, "rectangular", 1.0, 2309.4, None),
        BudgetLine("standard", 23.9997, "Pa", 39.0, "normal", -1.0, 39.0, None),
        BudgetLine("height", -0.2, "m", 0.005, "normal", -4.573, 0.022865, None),
    )
    point = Point(4e5, None, 0.0, 2309.7, 2.0, 4619.4, None, lines)
    gauge = GaugeResult("g", "deviation", "Pa", (point,), own_unit="bar")
    headings, table = budget_table(gauge, 0)
    assert headings[6] == "Contribution (bar)"
    assert [row[1:4] + row[5:7] for row in table[:3]] == [
        ["4.00000", "bar", "0.02309", "1", "0.0231"],
        ["0.00024", "bar", "0.00039", "-1", "0.0004"],
        ["-0.2", "m", "0.005", "-0.00004573", "0.0000"],
    ]
    assert table[-1][6] == "0.0462"


def test_the_sensitivity_of_an_output_is_per_unit_of_pressure():
    line = BudgetLine("standard", 0.0, "Pa", 50.0, "normal", -1.6e-8, 8e-7, None)
    point = Point(5e5, None, 0.0, 8e-7, 2.0, 1.6e-6, None, (line,))
    gauge = GaugeResult("t", "output error", "A", (point,), own_unit="bar")
    headings, table = budget_table(gauge, 0)
    assert (headings[6], table[0][5:7]) == ("Contribution (mA)", ["-1.6", "0.000800"])


def test_files_as_shown_name_the_owner_and_keep_their_decimals(run, tmp_path):
    evaluation = daq.evaluate_run(run)
    write_results(evaluation, tmp_path / "r.csv", run, as_shown=True)
    top = rows(tmp_path / "r.csv")[-1]
    wanted = {"Customer": "'=Aqua", "Serial number": "P-1", "Nominal": "100", "Tolerance": "1.00"}
    assert top.items() >= (wanted | {"Unit of result": "psi", "Simulated": "yes"}).items()
    first = rows(tmp_path / "r-budgets-g.csv")[0]
    assert float(first["u"]) == pytest.approx(0.2 / math.sqrt(3), abs=1e-3)
    write_results(evaluation, tmp_path / "r.xlsx", run)
    book = load_workbook(tmp_path / "r.xlsx")
    assert book["Results"]["D4"].value == pytest.approx(100 * PSI)
    assert {cell.number_format for cell in book["Gauge g"]["C"][1:]} == {"0.00"}
    assert to_json(evaluation)["gauges"][0]["points"][-1]["nominal"] == pytest.approx(100 * PSI)


def test_a_run_is_exported_in_a_unit(run, tmp_path):
    daq.open_run(run).export(tmp_path / "a.csv", "psi")
    daq.open_run(run).export(tmp_path / "b.csv")
    read = [row["pressure (psi)"] for row in rows(tmp_path / "a.csv")]
    assert max(map(float, filter(None, read))) == pytest.approx(100, abs=1)
    assert not any("e" in each for each in read)
    own, si = (rows(tmp_path / f"{name}-points.csv")[-1] for name in "ab")
    assert (own["unit"], own["nominal_psi"], si["unit"]) == ("psi", "100", "Pa")
    assert float(own["U"]) == pytest.approx(float(si["U"]) / PSI)
    assert float(own["k"]) == float(si["k"])


def test_a_refusal_is_wholly_in_the_gauges_unit():
    work = job(small=dial("left", "6 bar"), g=dial("middle", "1000 psi"))
    with pytest.raises(InputError, match="covers 0 psi to 600 psi") as refusal:
        plan(standing.protocol(), mounted(standing.bench(), work))
    assert not re.search(r"Pa\b", str(refusal.value))
    assert format_pressure(2e6) == "2 MPa"
    assert format_pressure(5e-3, unit="mbar") == "5e-05 mbar"


def test_a_finding_keeps_its_gauges_unit_and_its_figures_stay_in_si():
    with pressures_in("bar", {"g": "psi"}):
        found = LEFT_OUT(gauge="g", count=1, nominals=[50 * PSI], reason="none")
    stored = Finding.from_data(found.as_data())
    assert "at 50 psi" in str(stored) and stored.figures["nominals"] == (50 * PSI,)
    point = Point(0.0, None, 0.0, 1.0, 2.0, 2.0, None, ())
    point = point.with_findings([OUTLIER(gauge="g", step=3, value=4.57238)])
    assert flagged_in("bar", point).flags == (
        "Suspected outlier, kept: 0.0000457238 bar in step 3.",
    )
