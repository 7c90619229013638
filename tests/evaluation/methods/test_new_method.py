"""A method that is added as the manual says needs no change anywhere else."""

import re
import sys
from pathlib import Path

import pytest
from pytest import approx

import daq
import evaluation.methods
from daq.builtin import PROTOCOLS
from evaluation.certificate import compose, to_dcc, to_pdf
from evaluation.history import histories, output
from evaluation.methods import catalogue, evaluate_table, known_quantities, method_named
from tests.evaluation.certificate.records import LABORATORY, found, pages, point, record
from tests.evaluation.readings import bench, evaluated, taken

ROOT = Path(__file__).parents[3]
SECTION = (ROOT / "docs/developer/adding-a-method.md").read_text(encoding="utf-8")
EXAMPLE = SECTION.partition("```python\n")[2].partition("```")[0]

UNLIKE_THE_BUILT_IN = """
from evaluation.methods import Method, Quantity
from evaluation.methods.quantities.deviation import Deviation


class Output(Deviation):
    def printed_unit(self, pressure_unit):
        return "mA", 1e3

    def per_pascal(self, point):
        return 16e-3 / 1e3

    def size(self, result, point):
        return 20e-3


class Unlike(Method):
    name = "unlike"
    quantities = (
        Output(name="output error", unit="A", meaning="Amps.", ideal=0, indicates_pressure=False),
        Quantity(name="switching point", unit="Pa", meaning="It trips.", widths=("dead_band",)),
        Quantity(name="leak rate", unit="Pa/s", meaning="It leaks.", reference_meaning=""),
    )

    def reduce(self, calibration, gauge):
        raise NotImplementedError


METHOD = Unlike
"""


@pytest.fixture
def add(tmp_path, monkeypatch):
    """A module in the folder, and a line in the catalogue."""
    before = set(sys.modules)

    def added(name, source):
        (tmp_path / f"{name.replace('-', '_')}.py").write_text(source, encoding="utf-8")
        folders = [*evaluation.methods.__path__, str(tmp_path)]
        monkeypatch.setattr(evaluation.methods, "__path__", folders)
        monkeypatch.setattr(catalogue, "NAMES", [*catalogue.NAMES, name])

    yield added
    for name in {"evaluation.methods.correction_factor", "evaluation.methods.unlike"} - before:
        sys.modules.pop(name, None)


def test_the_manuals_method_takes_a_run_to_its_certificate(add, tmp_path):
    add("correction-factor", EXAMPLE)
    built_in = (PROTOCOLS / "vacuum-comparison.toml").read_text(encoding="utf-8")
    protocol, run = tmp_path / "factor.toml", tmp_path / "factor.run"
    own = re.sub(
        r"(?ms)^\[evaluation].*?^$", '[evaluation]\nmethod = "correction-factor"\n', built_in
    )
    protocol.write_text(own, encoding="utf-8")
    daq.run_protocol(protocol, out=run, simulate=True, seed=2)
    gauge = daq.evaluate_run(run).gauges[0]
    assert [p.value for p in gauge.points] == approx(
        [p.reference / p.indication for p in gauge.points], rel=1e-4
    )
    pdf, dcc = tmp_path / "factor.pdf", tmp_path / "factor.xml"
    daq.issue_certificate(run, pdf=pdf, dcc=dcc, gauge=gauge.name)
    said = "reference pressure over the indication. Multiply a reading by it"
    assert said in pages(pdf.read_bytes())[0]
    assert said in dcc.read_text(encoding="utf-8")
    (values,) = column(dcc.read_bytes(), "Correction factor")
    for text, each in zip(values.split(), gauge.points, strict=True):
        assert float(text) == approx(each.value, abs=each.U / 10)


def test_the_manuals_method_reads_a_table(add, tmp_path):
    add("correction-factor", EXAMPLE)
    table = tmp_path / "readings.csv"
    table.write_text("reference,U_reference,reading\n10,0.2,8\n", encoding="utf-8")
    (gauge,) = evaluate_table(table, "correction-factor", {"unit": "mbar"}).gauges
    assert (gauge.points[0].value, gauge.points[0].U) == approx((1.25, 0.025))


def column(dcc, title, part="valueXMLList"):
    return found(dcc, f"//dcc:quantity[dcc:name/dcc:content='{title}']/*/si:{part}")


def test_an_output_in_milliamps_is_printed_judged_and_followed(add):
    add("unlike", UNLIKE_THE_BUILT_IN)
    item = {"tolerance": {"of_full_scale": 0.002}}  # of 16 mA: 0.032 mA

    def visit(days, error):
        points = [point(500.0, error, 4e-6, indication=12e-3 + error)]
        return record(points, "output error", item=item, days=days)

    certificate = compose(visit(0, 40e-6), LABORATORY)
    page = pages(to_pdf(certificate))[0]
    assert "Pa Pa mA mA mA" in page
    assert "500 500.00 12.0400 +0.0400 0.0040 2.00 ±0.0320 <0.1 fail" in page
    assert column(to_dcc(certificate), "Indication", "unitXMLList") == [r"\ampere"]
    (history,) = histories([visit(0, 40e-6), visit(365.25, 56e-6)])
    assert 'absolute = "0 Pa", relative = "0.2 %"' in output.bench_line(history)  # 1 Pa in 500


def test_a_switch_and_a_leak_are_printed_with_their_own_columns(add):
    add("unlike", UNLIKE_THE_BUILT_IN)
    tripped = point(800.0, 812.34, 1.5, "up", indication=None, details={"dead_band": 40.26})
    switch = compose(record([tripped], "switching point"), LABORATORY)
    assert "812.3 1.5 2.00 40.3" in pages(to_pdf(switch))[0]
    assert column(to_dcc(switch), "Dead band") == ["40.3"]
    leak = to_dcc(compose(record([point(800.0, 0.0123, 0.0011)], "leak rate"), LABORATORY))
    assert column(leak, "Leak rate") == ["0.0123"]
    assert b"item's height" not in leak


@pytest.mark.parametrize("name", catalogue.NAMES)
def test_each_method_states_its_name_its_labels_and_its_template(name):
    method = method_named(name)
    assert method.name == name
    assert method.template().is_file()
    assert all(field.title for field in method.Options.model_fields.values())
    assert {key for rule in method.rules for key in rule.keys.split()} <= {
        *method.Options.model_fields
    }
    assert all(known_quantities()[each.name] is each for each in method.quantities)


def test_nothing_else_tests_the_name_of_a_method_or_a_quantity():
    names = "|".join(map(re.escape, [*catalogue.NAMES, *known_quantities()]))
    tested = re.compile(rf'(method|quantity) (==|!=|in|not in) [^:]*"({names})"')
    sources = [f for folder in ("evaluation", "daq", "gui") for f in (ROOT / folder).rglob("*.py")]
    assert not [f.name for f in sources if tested.search(f.read_text(encoding="utf-8"))]


def test_a_certificate_gets_the_findings_of_its_gauge_and_of_the_bench():
    setup = bench(
        roles={"gauges": ["dut", "other"]},
        instruments={"other": {}},
        gravity={"value": 9.0, "u": 0.0},
    )
    sets = [taken(1, 10.0, {"dut": 10.0, "other": 10.0, "ref": 10.0})]
    sets.append(taken(2, 20.0, {"other": 20.0, "ref": 0.0}))
    dut, other = evaluated("vacuum-comparison", setup, sets).gauges
    assert [(each.code, each.gauges) for each in dut.findings] == [
        ("implausible-gravity", ()),
        ("no-zero", ("dut",)),
        ("read-once", ("dut",)),
    ]
    left_out = other.findings[-1]
    assert (left_out.code, left_out.gauges) == ("sets-left-out", ("other",))
    assert (left_out.figures["nominals"], left_out.figures["reason"].code) == ((20,), "no-pressure")
