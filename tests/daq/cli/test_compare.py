import json
import math
import sys

import pytest
import typer
from pytest import approx

from daq.cli.compare import command
from daq.cli.failure import report
from daq.evaluate import evaluate_run
from daq.session import run_protocol
from evaluation.errors import InputError


@pytest.fixture
def barobench_compare(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["compare", *arguments])
        try:
            typer.run(command)
        except SystemExit as end:
            status = end.code
        except InputError as error:
            status = report(error)
        return status, *capsys.readouterr()

    return run


def test_a_built_in_as_tables_and_as_json(barobench_compare):
    status, out, _ = barobench_compare("coomet-m-p-k14", "--pairs")
    assert (status, "490.337" in out, "48 of 48 pairs" in out) == (0, True, True)
    _, out, _ = barobench_compare(
        "coomet-m-p-k14", "--json", "--include", "VMC", "--leave-out", "CMI=late"
    )
    assert json.loads(out)["reference"][0]["reasons"] == {"CMI": "late"}


def test_a_bare_tables_numbers_stay_as_given(barobench_compare, tmp_path):
    (tmp_path / "t.csv").write_text("lab,value,u\nA,1,1\nB,4,2\n", encoding="utf-8")
    (reference,) = json.loads(barobench_compare("t.csv", "--method", "mean", "--json")[1])[
        "reference"
    ]
    assert (reference["nominal"], reference["value"], reference["u"]) == (
        None,
        2.5,
        approx(5**0.5 / 2),
    )


def test_against_fails_only_if_a_figure_differs(barobench_compare):
    assert barobench_compare("coomet-m-p-k14", "--against", "published-reference.csv")[0] == 0
    status, out, _ = barobench_compare("coomet-m-p-k14", "--against", "published-equivalence.csv")
    assert (status, "9 of 64 figures differ" in out, "3242.9" in out) == (1, True, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "nothing.csv: cannot be read"),
        (["ccm-p-k3", "--report", "a.doc"], "Use .pdf or .xlsx"),
        (["ccm-p-k3", "--leave-out", "NPL"], "without a reason"),
        (["t.xlsx", "--report", "t.xlsx"], "is an input"),
    ],
)
def test_bad_input_has_status_2(barobench_compare, tmp_path, arguments, message):
    (tmp_path / "t.xlsx").touch()
    status, out, err = barobench_compare(*arguments)
    assert (status, out, message in err) == (2, "", True)


def test_runs_of_two_laboratories(barobench_compare, tmp_path):
    for seed, lab in enumerate(("A", "B"), 1):
        run_protocol("dkd-r-6-1-c", out=tmp_path / f"{lab}.run", simulate=True, seed=seed)
    a, b = (evaluate_run(tmp_path / f"{lab}.run").gauges[0].points for lab in "AB")
    data = json.loads(barobench_compare("A.run", "B.run", "--reference-lab", "B", "--json")[1])
    expected = {
        (p.nominal, p.direction): (p.value - q.value) / (2 * math.hypot(p.u, q.u))
        for p, q in zip(a, b, strict=True)
    }
    assert {(e["nominal"], e["direction"]): e["En"] for e in data["equivalence"]} == approx(
        expected
    )
    assert data["simulated"]
