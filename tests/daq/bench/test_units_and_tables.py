"""A unit or a table means the same to a bench, its drivers and the command line."""

import json

import pytest
from pytest import approx

from daq.bench.load import parse_bench
from daq.bench.model import Bench
from daq.bench.modes import unit_warnings
from daq.bench.options import driver_options
from daq.protocol.load import parse_protocol
from daq.protocol.planning import plan
from drivers import units as drivers
from drivers.errors import IdentityError
from evaluation import InputError
from evaluation.base import pressure_units
from evaluation.base.units import convert_to_si, one_spelling
from evaluation.certificate.content import Particulars, compose
from evaluation.certificate.dcc import to_dcc
from evaluation.setup.table_notes import reading_warnings
from simulators.instruments.units import from_si
from tests.evaluation.certificate.records import LABORATORY, point, record
from tests.evaluation.readings import bench as setup

BENCH = """mode = "gauge"
[roles]
gauges = "dial"
standard = "reference"
room_pressure = "barometer"
[instruments.dial]
model = "manual"
unit = "kg/cm²"
full_scale = "100 psig"
resolution = "0.5 psid"
[instruments.ref]
model = "manual"
[instruments.barometer]
model = "manual"
unit = "hPa abs"
[standards.reference]
kind = "reference-gauge"
instrument = "ref"
corrections = "c.csv"
"""
PROTOCOL = """name = "p"
[[steps]]
do = "check"
role = "room_pressure"
min = "12 psia"
[[steps]]
do = "points"
pressures = ["1 barg"]
"""
CORRECTIONS = "reading (bar),correction (mbar),U (k=2)\n0,0,2\n10,1,2\n"


@pytest.fixture
def load(tmp_path):
    def loading(text=BENCH, corrections=CORRECTIONS):
        (tmp_path / "c.csv").write_text(corrections, "utf-8")
        (tmp_path / "bench.toml").write_text(text, "utf-8")
        return parse_bench(text, tmp_path / "bench.toml")

    return loading


def test_drivers_simulators_and_evaluation_agree_on_every_unit():
    assert pressure_units.PASCALS.keys() <= drivers.PASCALS.keys()
    for name, pascals in drivers.PASCALS.items():
        assert one_spelling(name) == name
        assert convert_to_si(1, name, "pressure") == approx(pascals, rel=1e-14), name
        assert from_si(pascals, name) == approx(1, rel=1e-9), name
    for quantity in ("temperature", "length", "voltage", "resistance"):
        for name in drivers.SCALES[quantity]:
            assert one_spelling(name) in drivers.SCALES[quantity]
            assert convert_to_si(7, name, quantity) == approx(drivers.to_si(7, quantity, name))


def test_an_instrument_in_water_needs_its_reference_temperature():
    assert drivers.pressure_unit("INH2O", "inH2O@20C") == "inH2O@20C"
    with pytest.raises(IdentityError, match="reference temperature"):
        drivers.pressure_unit("INH2O", "inH2O")


def test_suffixes_that_fit_are_plain_units(load):
    bench = load()
    assert driver_options(bench, "dial").unit == "kgf/cm2"
    assert bench.instruments["dial"].full_scale == approx(689475.7293)
    assert plan(parse_protocol(PROTOCOL), bench)[-1].pressure == 1e5


@pytest.mark.parametrize(
    ("fits", "unfit", "words"),
    [
        ("100 psig", "100 psia", "dial.full_scale: 'psia' states absolute pressure, but gauge"),
        ("kg/cm²", "psid", "dial.unit.*differential"),
        ("hPa abs", "mbarg", "barometer.unit.*gauge pressure, but absolute"),
        ("12 psia", "12 psig", r"steps\[1\].min.*gauge pressure, but absolute"),
        ("1 barg", "1 bara", r"steps\[2\].pressures\[1\].*absolute pressure, but gauge"),
        ("(bar)", "(bara)", "reference.corrections.*absolute pressure.*gauge pressure"),
    ],
)
def test_a_suffix_of_another_mode_is_refused(load, fits, unfit, words):
    bench, protocol, table = (text.replace(fits, unfit) for text in (BENCH, PROTOCOL, CORRECTIONS))
    with pytest.raises(InputError, match=words):
        plan(parse_protocol(protocol), load(bench, table))


@pytest.mark.parametrize(("dcc", "other"), [("gauge", "absolute"), ("absolute", "gauge")])
def test_a_dcc_of_the_other_mode_is_refused(load, tmp_path, dcc, other):
    calibration = record([point(100, 0.2, 0.2), point(200, 0.4, 0.3)], setup=setup(mode=dcc))
    (tmp_path / "c.xml").write_bytes(to_dcc(compose(calibration, LABORATORY, Particulars("K-1"))))
    text = BENCH.replace("c.csv", "c.xml").replace("psig", "psi")
    assert load(text.replace('"gauge"', f'"{dcc}"')).standards["reference"].calibrated_in == dcc
    with pytest.raises(InputError, match=f"for {dcc} pressure, but it measures {other} pressure"):
        load(text.replace('"gauge"', f'"{other}"'))


def test_what_a_table_leaves_out_stays_with_the_stored_bench(load):
    table = "Anzeige (bar),correction (mbar),U (k=2),factor\n0,0,2,1\n10,1,2,1\nMean,1,2,\n"
    text = BENCH.replace("kg/cm²", "mm WS") + 'columns = { Anzeige = "reading" }\n'
    bench = load(text, table)
    stored = Bench.model_validate(bench.model_dump(mode="json"))
    unread, summary, water = map(str, reading_warnings(stored))
    assert unread == "For reference: c.csv: columns not read: 'factor'."
    assert "line 4: left out" in summary
    assert "1 mmH2O is taken as 9.80665 Pa" in water
    protocol = parse_protocol(PROTOCOL.replace("1 barg", "50 inWC"))
    assert "1 inH2O is taken as 249.0889 Pa" in str(unit_warnings(protocol, bench)[3])


def test_check_tells_of_a_table(load, cli, tmp_path):
    load(corrections=CORRECTIONS.replace("\n0,", "\n# 5,1,2\n0,"))
    (tmp_path / "p.toml").write_text(PROTOCOL, "utf-8")
    said = cli("check", "p.toml", "--bench", "bench.toml", "--json")
    assert "For reference: c.csv, line 2: left out (a comment)." in json.loads(said.out)["warnings"]


def test_the_commands_show_and_set_a_columns_meaning(cli, tmp_path):
    text = "Dial 7\nP (kPa),U_reference,M1,M2,tapped\n0,0.01,0,0,y\n100,0.01,101,103,y\n"
    (tmp_path / "t.csv").write_text(text, "utf-8")
    refused = cli("table", "t.csv")
    assert (refused.status, "no column 'reference'" in refused.err) == (2, True)
    assert "Read as: dkd-r-6-1" in refused.out
    shown = json.loads(cli("table", "t.csv", "--column", "P=reference", "--json").out)
    assert [(c["meaning"], c["unit"]) for c in shown["columns"]] == [
        *((name, "kPa") for name in ("reference", "U_reference", "M1", "M2")),
        (None, None),
    ]
    assert shown["left_out"] == [{"what": "line 1", "why": "above the headings"}]
    options = "--method", "dkd-r-6-1", "--column", "A=reference", "--explain", "--json"
    result = json.loads(cli("evaluate", "t.csv", *options).out)
    assert (result["gauges"][0]["points"][1]["value"], result["tables"][0]["rows"]) == (2000, 2)
    (tmp_path / "c.csv").write_text("Labor,x,u\nA,1,1\nB,3,1\n", "utf-8")
    assert "set by you" in cli("compare", "c.csv", "--column", "Labor=lab", "--explain").out
