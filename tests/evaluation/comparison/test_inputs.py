import json
from dataclasses import asdict

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.comparison import assemble_comparison, compare, load_comparison, to_json
from evaluation.results.model import BudgetLine, Evaluation, GaugeResult, Point

RESULTS = '[[results]]\nfile = "r.csv"\n'
TWO = "lab,nominal_Pa,value,u A,1,1.0,0.1 B,1,1.1,0.1"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("lab,value,u A,1,1 B,2,1 a,3,1", r"line 4, column 'lab' \(cell A4\).*duplicate of line 2"),
        ("lab,value,u A,1,1 B,2,", r"line 3, column 'u' \(cell C3\): the uncertainty is missing"),
        ("lab,value,u A,1,1 B,2,0", r"cell C3\): the combined uncertainty must be positive"),
        ("lab,value,u A,1,1 B,2,-1", r"cell C3\): an uncertainty cannot be negative"),
        ("lab,value,u A,1,1 B,2,1e-200", "out of range"),
        ("lab,value,U A,1,1 B,2,1", "'U' is ambiguous"),
        ("lab,value A,1 B,2", "no column 'u'"),
        ("lab,value_mm2,u_Pa A,1,1 B,2,1", "in Pa does not fit values in mm2"),
        ("lab,value,u,direction A,1,1,sideways", r"cell D2\): 'sideways' is no direction"),
        ("lab,value,u A,1,1 B,3,1 #REF!,2,1", "shows the error #REF!"),
        ("lab,value,u PTB,1,1 ＰＴＢ.,3,1", "duplicate"),
        ("lab,value,u A,-,- B,-,-", "holds no results"),
        ("lab,value,u " + " ".join(f"L{n},1,1" for n in range(301)), "limit of 300"),
    ],
    ids=range(13),
)
def test_a_bad_table_is_told_by_its_cell(table, rows, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        compare(table(rows))


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        (
            'laboratories = "labs.csv"\n' + RESULTS,
            r"r\.csv.*cell A3\): the laboratory 'B' is unknown",
        ),
        ('pilot = "Z"\n' + RESULTS, "pilot: the laboratory 'Z' is unknown"),
        (RESULTS + '[reference]\nleave_out = { Z = "late" }', "leave_out: the laboratory 'Z'"),
        (RESULTS + '[reference]\nmetod = "mean"', "Use 'method'"),
        (RESULTS + "[reference]\nscale_to_nominal = true", "only pressures can be scaled"),
        (RESULTS + 'gauges = ["s9"]', "has no gauge 's9'"),
        (RESULTS + 'normalise = { to = "srg", at = "1 Pa" }', "the name 'srg'"),
        (
            RESULTS + '[points]\nmerge = [{ point = "2 Pa", into = "1 Pa" }]',
            "no result stands at 2",
        ),
        (RESULTS + "[points]\nlowest = 3", "3 has no unit"),
        (RESULTS + '[points]\nlowest = "3 Pa"', "no point is left"),
        (RESULTS + RESULTS, "result of A is a duplicate"),
        ("format = 2\n" + RESULTS, "Install a newer"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_told_by_its_key(comparison, toml, message):
    with pytest.raises(InputError, match=message):
        compare(comparison(toml, r=TWO, labs="lab A C"))


def test_a_missing_u_does_not_matter_where_nothing_is_compared(table):
    outcome = compare(table(TWO + " A,2,1.0, B,2,–,–"))
    assert [(p.nominal, p.labs) for p in outcome.not_compared] == [(2, ("A",))]


def test_a_table_from_abroad_gives_the_clean_result(table, tmp_path):
    clean = table(
        "lab,nominal_Pa,value_Pa,u_Pa ВНИИМ,1500,-80637.37,0.003 PTB,1500,-80637.36,0.004"
    )
    foreign = tmp_path / "foreign.txt"
    foreign.write_text(
        "Сличение 2024\n\nLABORATORY;Nominal / kPa;Value [Pa];U (Pa);k\n"
        "PTB;1,5;−80 637,36;8x10^-3;2\nВНИИМ;1,5;−80 637,37;9×10⁻³;3\nCMI;1,5;—;—;—\n",
        encoding="utf-16",
    )
    expected, found = (compare(c).equivalence for c in (clean, load_comparison(foreign)))
    assert [(e.lab, e.nominal, e.d, e.U) for e in found] == [
        (e.lab, 1500, approx(e.d), approx(e.U)) for e in expected
    ]


def test_an_unknown_name_suggests_a_built_in():
    with pytest.raises(InputError, match="Use 'ccm-p-k3'"):
        load_comparison("CCM-P-K3")


def evaluation(*values, simulated=False):
    budget = (BudgetLine("standard", 1, "Pa", 0.003, "normal", 1, 0.003, None),)
    gauges = [
        GaugeResult(f"s{n}", "ratio", "1", (Point(10.0, None, v, 0.005, 2, 0.01, None, budget),))
        for n, v in enumerate(values, 1)
    ]
    return Evaluation("direct", tuple(gauges), simulated=simulated)


def test_a_run_its_json_and_a_table_are_compared(tmp_path):
    (tmp_path / "B.json").write_text(json.dumps(asdict(evaluation(1.02))), encoding="utf-16")
    (tmp_path / "C.csv").write_text("nominal (mbar),value,u\n0.1,1.04,0.005\n", encoding="utf-8")
    files = [tmp_path / name for name in ("A.run", "B.json", "C.csv")]
    outcome = compare(assemble_comparison(files, lambda path: evaluation(1.0, simulated=True)))
    assert {e.lab: e.d for e in outcome.equivalence} == approx({"A": -0.02, "B": 0, "C": 0.02})
    assert to_json(outcome)["simulated"]
    assert "The results of A are simulated." in outcome.notes


def test_a_line_of_a_runs_budget_can_be_correlated(tmp_path):
    shared = 'uncertainty = [{ column = "standard", correlated_across = "gauges" }]'
    toml = f'[[results]]\nfile = "a.run"\n{shared}\n[[results]]\nfile = "runs\\b.run"\nlab = "B"'
    (tmp_path / "comparison.toml").write_text(toml, encoding="utf-8")
    runs = {tmp_path / "a.run": evaluation(1.0, 1.2), tmp_path / "runs/b.run": evaluation(1.1, 1.3)}
    a, b = compare(load_comparison(tmp_path, runs.__getitem__)).equivalence
    assert (a.value, a.u, b.u) == approx((1.1, (0.003**2 + 0.004**2 / 2) ** 0.5, 0.005))


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("applies_to", ["results", "differences"])
def test_an_instability_in_the_budgets_and_in_the_comparison_counts_once(
    comparison, tmp_path, old, applies_to
):
    marks = {} if old else {"kind": "instability", "of": "head"}
    line = {"name": "long-term instability of head", "contribution": 12.0, **marks}
    standards = {"name": "long-term instability of ref", "contribution": 5.0}
    for lab, value in (("a", 0.0), ("b", 30.0)):
        points = [{"nominal": 1e5, "value": value, "u": 13.0, "budget": [line, standards]}]
        gauges = [{"name": "head", "quantity": "deviation", "points": points}]
        (tmp_path / f"{lab}.json").write_text(json.dumps({"gauges": gauges}), encoding="utf-8")
    files = '[[results]]\nfile = "a.json"\n[[results]]\nfile = "b.json"\n'
    transfer = '[transfer]\ninstability = "given"\nfile = "s.csv"\ncolumn = "u"\n'
    given = f'{files}{transfer}applies_to = "{applies_to}"'
    outcome = compare(comparison(given, s="nominal_Pa,u 100000,12"))
    counted = 2 if applies_to == "results" else 1
    assert outcome.matrices[0].U[0][1] == approx(2 * (2 * 5**2 + counted * 12**2) ** 0.5)
    assert sum("counts once" in note for note in outcome.notes) == 2
    assert compare(comparison(files)).matrices[0].U[0][1] == approx(2 * 13 * 2**0.5)


def test_other_json_and_other_quantities_are_refused(tmp_path):
    (tmp_path / "a.json").write_text("[1, 2", encoding="utf-8")
    with pytest.raises(InputError, match=r"a\.json: is not the evaluation"):
        load_comparison(tmp_path / "a.json")
    (tmp_path / "c.csv").write_text("nominal_Pa,value_Pa,u\n10,1,1\n", encoding="utf-8")
    with pytest.raises(InputError, match="not of one quantity"):
        assemble_comparison(["a.run", tmp_path / "c.csv"], lambda path: evaluation(1.0))
