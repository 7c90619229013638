"""Certificates from typed and raw tables, against results that are worked out here."""

import hashlib

import pytest
from pytest import approx

from daq.results import TableUse, issue_certificate, read_readings
from evaluation.base.errors import InputError
from tests.evaluation.certificate.records import LABORATORY, found, pages

JOB = """
customer = { name = "Works", address = "Street" }
[gauges.dial]
description = "Dial"
serial = "7"
full_scale = "10 bar"
resolution = "0.01 bar"
tolerance = { digits = 5 }
"""
BALANCE = """
mode = "gauge"
gravity = { value = "9.8 m/s²", u = "1e-5 m/s²" }
liquid = { name = "oil", density = { value = "860 kg/m³", u = "5 kg/m³" } }
[roles]
standard = "tester"
room_temperature = "t"
room_pressure = "b"
room_humidity = "h"
[instruments]
t = { model = "manual", quantity = "temperature" }
b = { model = "manual", mode = "absolute" }
h = { model = "manual", quantity = "humidity" }
[standards.tester]
kind = "pressure-balance"
certificate = "P-1"
calibrated_by = "An institute"
thermometer = "t"
height = "100 mm"
weights = [
    { name = "P", mass = "1 kg", u_mass = "1 mg", density = "8000 kg/m³" },
    { name = "A", mass = "4 kg", u_mass = "4 mg", density = "8000 kg/m³" },
    { name = "B", mass = "5 kg", u_mass = "5 mg", density = "8000 kg/m³" },
]
[[standards.tester.pistons]]
name = "one"
area = { value = "98 mm²", u = "0.002 mm²" }
expansion = { value = "2e-5 /K", u = "1e-7 /K" }
tare = ["P"]
"""


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_a_typed_table_gives_a_whole_certificate(tmp_path):
    text = "date;reference (bar);U_reference;M1;M2;room_temperature (degC)\n"
    text += "14.03.2020;0;0,001;0;0;20,5\n14.03.2020;10;0,001;10,06;10,08;21,0\n"
    table, _ = written(tmp_path, "t.csv", text), written(tmp_path, "t.job.toml", JOB)
    keys = {"laboratory": LABORATORY, "method": "dkd-r-6-1", "dcc": tmp_path / "t.xml"}
    draft = issue_certificate(table, **keys)
    assert [each.rpartition("(")[2] for each in draft.missing] == [
        "--set standard_certificate)",
        "--set standard_calibrated_by)",
    ]
    papers = {"standard_certificate": "C-9", "standard_calibrated_by": "An institute"}
    issued = issue_certificate(table, pdf=tmp_path / "t.pdf", settings=papers, **keys)
    assert (issued.draft, issued.certificates[0].conformity) == (False, "fail")
    assert not [each for each in issued.warnings if "room_temperature" in each]
    page = " ".join(pages((tmp_path / "t.pdf").read_bytes()))
    for said in ("Taken from the table t.csv (2 rows)", "C-9", "20.5 °C to 21.0 °C", "2020-03-14"):
        assert said in page
    dcc = (tmp_path / "t.xml").read_bytes()
    assert hashlib.sha256(table.read_bytes()).hexdigest().encode() in dcc
    errors = found(dcc, "//*[@refType='basic_measurementError']/*/si:valueXMLList")
    assert float(errors[0].split()[1]) == 7000


def test_a_raw_table_of_a_balance(tmp_path):
    text = "nominal (bar),load,trim (g),t (degC),b (hPa),h (%),M1,M2\n0,,,20,1013.25,50,0,0\n"
    text += "5,A,,20,1013.25,50,5.01,5.01\n10,A+B,20,20,1013.25,50,10.0,10.0\n"
    use = TableUse("dkd-r-6-1")
    bench = written(tmp_path, "bench.toml", BALANCE)
    (record,) = read_readings(written(tmp_path, "t.csv", text), None, bench, use).records.values()
    for point, mass in zip(record.result.points[1:], (5.0, 10.02), strict=True):
        at_piston = mass * (1 - 1.1993 / 8000) * 9.8 / 98e-6
        assert point.reference == approx(at_piston + (860 - 1.2) * 9.8 * 0.1, abs=0.3)
    assert (record.standards, record.table.raw) == (("tester",), True)
    with pytest.raises(InputError, match="no weight 'C'"):
        read_readings(written(tmp_path, "t.csv", text.replace("+B", "+C")), None, bench, use)


def test_a_raw_table_of_an_expansion(tmp_path):
    from tests.daq.unused.schemas import SCENES, to_toml

    bench = written(tmp_path, "bench.toml", to_toml(SCENES["cdg"]["bench"]))
    text = "nominal (Pa),quartz,fill-side (K),vessel (K),reading\n50,4000,300,294,49\n"
    use = TableUse("vacuum-comparison", {"calibrated": "2020-03-01"})
    (record,) = read_readings(written(tmp_path, "t.csv", text), None, bench, use).records.values()
    fill = 4000 - 0.1 + 1.1 * 3800 / 19800
    ratio = 0.5 / (0.5 / 0.0125 + 0.1)
    assert record.result.points[0].reference == approx(fill * ratio * 294 / 300, rel=2e-5)
    assert record.standards == ("expansion", "fill")


def test_a_table_needs_its_method(cli, tmp_path):
    done = cli("certificate", written(tmp_path, "t.csv", "reference\n1\n"))
    assert (done.status, "--method" in done.err) == (2, True)
