"""The command line and certificates ask a driver what it can do, whatever its model is called."""

import pytest

from daq.cli.single import bench_for
from drivers import catalog, driver_class


@pytest.fixture
def renamed(monkeypatch):
    monkeypatch.setitem(catalog._MODELS, "acme-7", "meters.outputs:Mks270")


@pytest.mark.usefixtures("renamed")
def test_an_output_under_another_name_is_scaled_by_a_unit(capsys):
    bench = bench_for("acme-7", "COM7", {"unit": "mbar"})
    assert bench.instruments["acme-7"].full_scale == pytest.approx(100.0)
    assert "10 V are taken as 1 mbar" in capsys.readouterr().err


@pytest.mark.usefixtures("renamed")
def test_what_it_cannot_report_is_asked_for_with_its_own_example(cli):
    assert 'as in --set "full_scale=1 Torr"' in cli("read", "acme-7", "socket://127.0.0.1:1").err


def test_a_zero_indicator_on_a_670_needs_no_scale():
    indicator = driver_class("zero-indicator")
    assert indicator.scale_for({}, 200.0) == {"volts_per_pascal": 0.05}
    assert indicator.scale_for({"meter": "mks-670"}, 200.0) == {}


@pytest.mark.parametrize(
    ("model", "table", "heads", "meter"),
    [
        ("paroscientific", {}, False, ""),
        ("pfeiffer-tpg", {}, True, ""),
        ("analogue", {}, True, "keysight-34401a"),
        ("mks-270", {"meter": "keithley-2700"}, True, "keithley-2700"),
    ],
)
def test_whose_serial_number_it_tells(model, table, heads, meter):
    driver = driver_class(model)
    assert (driver.has_heads(), driver.meter_model(table)) == (heads, meter)


def test_results_never_replace_what_they_come_from(cli, tmp_path):
    table = "reference,U_reference,M1,M2\n0,0.001,0,0\n30,0.003,30.1,30.2\n"
    (tmp_path / "t.csv").write_text(table, encoding="utf-8")
    options = ("--method", "dkd-r-6-1", "--set", "unit=bar", "--set", "resolution=0.1")
    said = cli("evaluate", "t.csv", *options, "--out", "t.csv")
    assert said.status == 2 and "an input" in said.err
    assert (tmp_path / "t.csv").read_text(encoding="utf-8") == table
