import json
import math

import pytest
from pytest import approx

from daq.results.evaluate import evaluate_run
from daq.run.session import run_protocol


def test_a_built_in_as_tables_and_as_json(cli):
    status, out, _ = cli("compare", "coomet-m-p-k14", "--pairs")
    assert (status, "490.337" in out, "48 of 48 pairs" in out) == (0, True, True)
    _, out, _ = cli(
        "compare", "coomet-m-p-k14", "--json", "--include", "VMC", "--leave-out", "CMI=late"
    )
    assert json.loads(out)["reference"][0]["reasons"] == {"CMI": "late"}


def test_a_bare_tables_numbers_stay_as_given(cli, tmp_path):
    (tmp_path / "t.csv").write_text("lab,value,u\nA,1,1\nB,4,2\n", encoding="utf-8")
    (reference,) = json.loads(cli("compare", "t.csv", "--method", "mean", "--json")[1])["reference"]
    assert (reference["nominal"], reference["value"], reference["u"]) == (
        None,
        2.5,
        approx(5**0.5 / 2),
    )


def test_against_fails_only_if_a_figure_differs(cli):
    assert cli("compare", "coomet-m-p-k14", "--against", "published-reference.csv")[0] == 0
    status, out, _ = cli("compare", "coomet-m-p-k14", "--against", "published-equivalence.csv")
    assert (status, "8 of 64 figures differ" in out, "3242.9" in out) == (1, True, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "nothing.csv: cannot be read"),
        (["ccm-p-k3", "--report", "a.doc"], "Use .pdf or .xlsx"),
        (["ccm-p-k3", "--leave-out", "NPL"], "without a reason"),
        (["ccm-p-k3", "--set", "report.auhtor=X"], "report.author"),
        (["ccm-p-k3", "--set", "report.stage=Z"], "report.stage"),
        (["ccm-p-k3", "--points", "1 bar"], "with --form"),
        ([], "nothing to compare"),
        (["t.xlsx", "--report", "t.xlsx"], "is an input"),
    ],
)
def test_bad_input_has_status_2(cli, tmp_path, arguments, message):
    (tmp_path / "t.xlsx").touch()
    status, out, err = cli("compare", *arguments)
    assert (status, out, message in err) == (2, "", True)


def test_runs_of_two_laboratories(cli, tmp_path):
    for seed, lab in enumerate(("A", "B"), 1):
        run_protocol("dkd-r-6-1-c", out=tmp_path / f"{lab}.run", simulate=True, seed=seed)
    a, b = (evaluate_run(tmp_path / f"{lab}.run").gauges[0].points for lab in "AB")
    data = json.loads(cli("compare", "A.run", "B.run", "--reference-lab", "B", "--json")[1])
    expected = {
        (p.nominal, p.direction): (p.value - q.value) / (2 * math.hypot(p.u, q.u))
        for p, q in zip(a, b, strict=True)
    }
    assert {(e["nominal"], e["direction"]): e["En"] for e in data["equivalence"]} == approx(
        expected
    )
    assert data["simulated"]
    cli("certificate", "A.run", "--dcc", "A.xml")
    certified = json.loads(cli("compare", "A.xml", "B.run", "--reference-lab", "B", "--json")[1])
    for e, same in zip(certified["equivalence"], data["equivalence"], strict=True):
        assert (e["lab"], e["nominal"], e["direction"]) == ("A", same["nominal"], same["direction"])
        assert e["value"] == approx(same["value"], abs=e["u"] / 5)  # a certificate rounds


def test_a_proficiency_test_from_the_form_to_the_reports(cli, tmp_path):
    assert cli("compare", "--form", "form.csv", "--points", "10 bar", "--unit", "Pa")[0] == 0
    headings = (tmp_path / "form.csv").read_text(encoding="utf-8").splitlines()[0]
    for lab, value in (("R", 1), ("A", 7)):
        (tmp_path / f"{lab}.csv").write_text(f"{headings}\n{lab},,10,{value},2,,,2", "utf-8")
    options = "--reference-lab", "R", "--sigma-pt", "4 Pa", "--participants", "out", "--json"
    data = json.loads(cli("compare", "R.csv", "A.csv", *options)[1])
    (entry,) = data["equivalence"]
    assert (entry["z"], entry["zeta"], len(data["pairs"])) == (1.5, approx(6 / 2**0.5), 1)
    assert (tmp_path / data["participants"]["A"]).stem == data["codes"]["A"]
