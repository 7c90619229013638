"""Multimeters, what is wired to them, and the generic gauge."""

import re

import pytest

from simulators.place import SteadyPlace
from tests.simulators.wire import TORR, Client, client, exact

NUMBER = rb"[+-]\d\.\d{8}E[+-]\d\d"
AT_20_C = SteadyPlace(0.0, 293.15)
PT100_AT_20_C = 107.7935


def volts(instrument):
    return float(Client(instrument).ask(b"SYST:REM;:MEAS:VOLT:DC?\n"))


def test_34401a_on_rs232():
    wire = client("keysight-34401a", 0.0)
    wire.play(
        (b"*IDN?\n", b"HEWLETT-PACKARD,34401A,0,11-5-3\r\n"),
        (b"SYST:REM\n", b""),
        (b"SYST:ERR?\n", b'+0,"No error"\r\n'),
        (b"FUNC?\n", b'"VOLT"\r\n'),
        (b"volt:dc:range 1;:read?\n", b"+9.90000000E+37\r\n"),
        (b"INP:IMP:AUTO ON;:CONF:VOLT:DC;:INP:IMP:AUTO?\n", b"0\r\n"),
        (b"FETC?\n", b""),
        (b"SYST:ERR?\n", b'-230,"Data stale"\r\n'),
    )
    assert re.fullmatch(NUMBER + rb"\r\n", wire.ask(b"READ?\n"))


@pytest.mark.parametrize(
    ("setup", "seconds"),
    [(b"NPLC 10", 0.42), (b"NPLC 100", 4.02), (b"NPLC 100;:ZERO:AUTO 0", 2.22)],
)
def test_34401a_takes_the_time_that_was_measured_on_one(setup, seconds):
    wire = client("keysight-34401a", 0.0, address="GPIB0::22::INSTR")
    assert re.fullmatch(NUMBER + rb"\n", wire.ask(b"VOLT:" + setup + b";:READ?\n"))
    assert wire.took == pytest.approx(seconds, abs=0.01)


def test_34401a_on_the_bus_has_no_remote_command_and_loses_an_unread_reply():
    client("keysight-34401a", 0.0, interface="ieee488").play(
        (b"SYST:REM;ERR?\n", b'+514,"Command allowed only with RS-232"\n'),
        (b"READ?\nSYST:ERR?\n", b'-410,"Query INTERRUPTED"\n'),
    )


def scanner(model):
    return Client(
        exact("mks-270", 0.25 * TORR, full_scale=TORR, meter=model, channel=101),
        exact(model, AT_20_C, quantity="temperature", channel=102),
    )


def test_34970a_scans_in_rising_order_and_each_conf_replaces_the_list():
    wire = scanner("keysight-34970a")
    wire.play(
        (b"ROUT:SCAN?\n", b"#13(@)\r\n"),
        (b"ROUT:SCAN (@101:103);SCAN?\n", b"#214(@101,102,103)\r\n"),
        (b"CONF:FRES (@102);:ROUT:SCAN?\n", b"#16(@102)\r\n"),
    )
    fields = wire.ask(b"ROUT:SCAN (@102,101);:FORM:READ:CHAN ON;:READ?\n").split(b",")
    assert list(map(float, fields)) == pytest.approx([2.5, 101, PT100_AT_20_C, 102], abs=2e-4)


def test_2700_adds_suffixes_but_none_to_an_overflow():
    wire = scanner("keithley-2700")
    reply = wire.ask(b"*RST;:ROUT:CLOS (@101);:READ?\n")
    assert re.fullmatch(NUMBER + rb"VDC,\+\d+\.\d{3}SECS,\+\d{5}RDNG#\r\n", reply)
    wire.play((b"FORM:ELEM READ,UNIT,CHAN;:FUNC 'FRES';:READ?\n", b"+9.9E37,101\r\n"))
    ohms, channel = wire.ask(b"ROUT:CLOS (@102);:READ?\n").split(b"OHM4W,")
    assert (float(ohms), channel) == (pytest.approx(PT100_AT_20_C, abs=2e-4), b"102\r\n")


def test_a_pt100_has_the_coefficients_of_its_table():
    wire = client("keysight-34401a", AT_20_C, quantity="temperature", r0=25.0, a=4e-3, b=-1e-6)
    assert float(wire.ask(b"SYST:REM;:MEAS:FRES?\n")) == pytest.approx(26.99, abs=1e-4)
    assert exact("manual", AT_20_C, quantity="resistance").look(0) == pytest.approx(PT100_AT_20_C)


@pytest.mark.parametrize(
    ("model", "pascals", "options", "expected"),
    [
        ("mks-270", 5.0, {"full_scale": 100.0, "range": 0.1}, 5.0),
        ("mks-270", 50.0, {"full_scale": 100.0, "range": 0.1}, 13.0),
        ("zero-indicator", 20.0, {"volts_per_pascal": 0.1, "sign": -1}, -2.0),
        ("analogue", 250.0, {"full_scale": 1000.0}, 2.5),
        ("analogue", 2 * TORR, {}, 2.0),
        ("analogue", 5e5, {"unit": "bar", "gain": 2.0, "offset": -1.0}, 3.0),
        ("analogue", 1e-4, {"curve": "log", "unit": "mbar", "offset": -11.0}, 5.0),
        ("analogue", 0.0, {"quantity": "temperature", "unit": "°C", "gain": 10.0}, 2.3),
        ("analogue", 0.0, {"quantity": "humidity", "unit": "%", "gain": 100.0}, 0.45),
        ("analogue", 1e-4, {"ion_gauge": True, "simulation": {"filament": False}}, 13.0),
    ],
)
def test_analogue_outputs(model, pascals, options, expected):
    assert volts(exact(model, pascals, **options)) == pytest.approx(expected, rel=1e-5)


def test_a_zero_indicator_on_a_670_keeps_its_sign():
    wire = client("zero-indicator", TORR / 4, meter="mks-670", sign=-1)
    assert wire.ask(b"@020?\r") == b"@020 -2.5E-1\r"


@pytest.mark.parametrize(
    "pattern",
    [r"(.+)", r"P=\s*(?P<value>[-+0-9.Ee]+) (mbar|hPa)", r"#\d{2},(\d+\.\d{3});[A-F]+"],
)
def test_a_generic_gauge_answers_in_the_pattern_of_its_table(pattern):
    wire = client("generic", 1234.5, unit="mbar", query="RD", terminator="\r", pattern=pattern)
    reply = wire.ask(b"RD\r").decode()
    assert float(re.fullmatch(pattern + "\r", reply)[1]) == pytest.approx(12.345)
    assert wire.ask(b"P?\r") == b""
