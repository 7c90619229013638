"""What single replies mean: variants, markers and statuses, from the makers' protocols."""

import pytest

from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from drivers.gauges import quartz
from drivers.meters import platinum
from drivers.reading import Status
from tests.drivers.transcripts import COEFFICIENTS, PSI, TORR

OVER, UNDER = Status.OVER_RANGE, Status.UNDER_RANGE
OFF, WAIT, FAULT = Status.OFF, Status.NOT_READY, Status.FAULT
SETTINGS = {
    "unit": "psi", "range": 1.0, "full_scale": 1e7, "stroke": 1000, "tared": True, "gas": "Ar",
}  # fmt: skip
OPTIONS = {
    "gp-370": {"unit": "Torr"},
    "gp-350": {"unit": "Torr", "dialect": "hash"},
    "generic": {"unit": "mbar"},
    "mks-270": {"full_scale": 100.0},
    "zero-indicator": {"volts_per_pascal": 0.1, "sign": -1, "full_scale": 50.0},
    "analogue": {"full_scale": 200.0, "lowest_volts": 0.5},
}


def decode(model, raw, settings=(), **options):
    kind = driver_class(model)
    driver = kind(None, kind.Options(**OPTIONS.get(model, {}) | options), VirtualClock())
    driver.restore(SETTINGS | dict(settings))
    return driver.decode(raw)


def frame(text):
    body = bytes.fromhex(text)
    return b"\x07" + body + bytes([sum(body) % 256])


@pytest.mark.parametrize(
    ("model", "raw", "value"),
    [
        ("mks-670", b"@020 -1.5E-3\r", -1.5e-3 * PSI),
        ("mks-670-gpib", b"measuring 760\r\n", 760 * PSI),
        ("mks-670-gpib", b"MEASURING  .5\r\n", 0.5 * PSI),
        ("mks-670-gpib", b"MEASURING  12.3E-3\r\n", 12.3e-3 * PSI),
        ("keithley-2700", b"+1.99919507E-01VDC,+6283.313SECS,+60584RDNG#\r", 0.199919507),
        ("analogue", b"+2.50000000E+00\n", 50.0),
        ("inficon-cdg", bytes.fromhex("07 02 10 00 7D 00 14 06 A9"), 1000 * TORR),
        ("inficon-cdg", frame("03 80 18 3E 80 00 33"), 0.5 * 1.3332 * 2.5 * 100),
        ("inficon-cdg", frame("04 20 00 FF FF 00 03"), -133.32 / 32767),
        ("paroscientific", b"*0001_14.71234\r\n", 14.71234 * PSI),
        ("paroscientific", b"*0001_+14.7123400\r\n", 14.71234 * PSI),
        ("paroscientific", b"*000114.71234psia\r\n", 14.71234 * PSI),
        ("paroscientific", b"*000114.71234T\r\n", 14.71234 * PSI),
        ("paroscientific", b"*0001_14.71234T_psia\r\n", 14.71234 * PSI),
        ("paroscientific", b"*0001V,08/22/13 22:48:36.013,14.71234\r\n", 14.71234 * PSI),
        ("paroscientific", b"*0001-.0572567\r\n", -0.0572567 * PSI),
        ("druck-pace", b"990.0527344, 0\r", 990.0527344 * PSI),
        ("druck-pace", b":SENS:PRES:INL 0.0, 1\r\n", 0.0),
        ("fluke-ppc4", b"R       1936.72 kPaa\r\n", 1936720.0),
        ("fluke-ppc4", b"R 100.5 Paa\r\n", 100.5),
        ("fluke-1529", b"1,1,77.000,F,14,5,35,2000,9,5\r\n", 298.15),
        ("vaisala-ptu300", b">P=14.6959psi T=72.0'F RH=14.98%RH\r\n", 14.6959 * PSI),
        ("leybold-vm212", b" MBAR -1.0000E-06\n", -1e-4),
    ],
)
def test_variants(model, raw, value):
    assert decode(model, raw).value == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "raw", "status"),
    [
        ("gp-370", b"9.90E+09\r\n", OFF),
        ("gp-370", b"9.99E+09\r\n", OFF),
        ("gp-370", b"9.90E+9\r\n", OFF),
        ("gp-370", b"9.99E+9\r\n", OFF),
        ("gp-370", b"1.25E-0\r\n", FAULT),
        ("gp-370", b"SYNTAX ERROR\r\n", FAULT),
        ("gp-350", b"* 9.90E+09\r", OFF),
        ("keysight-34401a", b"+9.90000000E+37\r\n", OVER),
        ("keysight-34401a", b"-9.90000000E+37\r\n", UNDER),
        ("keysight-34970a", b"+9.90000000E+37 VDC,101\r\n", OVER),
        ("keysight-34970a", b"+1.00000000E+00 VDC,102\r\n", FAULT),
        ("keithley-2700", b"+9.9E37,000\n", OVER),
        ("keithley-2700", b"+1.00000000E+02OHM4W,000\n", FAULT),
        ("generic", b"9.9E+09\r\n", FAULT),
        ("generic", b"nan\r\n", FAULT),
        ("mks-270", b"+1.06000000E+01\r\n", OVER),
        ("mks-270", b"+9.90000000E+37\r\n", OVER),
        ("zero-indicator", b"+5.10000000E+00\r\n", UNDER),
        ("zero-indicator", b"-9.90000000E+37\r\n", OVER),
        ("analogue", b"+1.00000000E-02\r\n", UNDER),
        ("mks-670", b"@020!1.0\r", WAIT),
        ("mks-670", b'@020"-1.05\r', UNDER),
        ("mks-670", b"@020#1.05\r", OVER),
        ("mks-670", b"=020?\r", FAULT),
        ("mks-670-gpib", b"CALIBRATING 0.0\r\n", WAIT),
        ("mks-670-gpib", b"MEASURING  2000\r\n", OVER),
        ("pfeiffer-tpg", b"1,+5.0000E-04\r\n", UNDER),
        ("pfeiffer-tpg", b"2,+1.0000E+03\r\n", OVER),
        ("pfeiffer-tpg", b"4,+1.0000E-05\r\n", OFF),
        ("pfeiffer-tpg", b"5,2.0000E-2\r\n", FAULT),
        ("inficon-vgc", b"7,+1.0000E-05\r\n", FAULT),
        ("inficon-cdg", bytes.fromhex("07 02 10 00 7D 00 14 06 69"), FAULT),
        ("inficon-cdg", frame("05 10 00 7D 00 14 06"), FAULT),
        ("inficon-cdg", frame("03 10 00 7D 00 14 06"), WAIT),
        ("inficon-cdg", frame("02 16 00 7D 00 14 06"), WAIT),
        (
            "inficon-cdg",
            b"".join(frame(f"02 10 80 7E 00 {b} 06") for b in ("00", "00", "40")),
            OVER,
        ),
        ("mks-srg3", b"6 4 \r\n>", WAIT),
        ("mks-srg3", b"6 20 \r\n> 0.0000E+00  4.3500E+02 1  0.0000E+00 \r\n>", WAIT),
        ("mks-srg3", b"70 20 \r\n> 1.0000E-06  4.3500E+02 1  2.1455E-03 \r\n>", WAIT),
        ("mks-srg3", b"3 0 \r\n>", OFF),
        ("mks-srg3", b"6 36 \r\n>Err 33: Controlling speed failed \r\n>", FAULT),
        ("leybold-vm212", b" DCR  +1.0000E-06\r\n", FAULT),
        ("paroscientific", b"*000214.71234\r\n", FAULT),
        ("paroscientific", b"*00011013.732hPa\r\n", FAULT),
        ("fluke-ppc4", b"OP 2000.0 kPaa\r\n", OVER),
        ("fluke-ppc4", b"ER 100.0 kPaa\r\n", FAULT),
        ("fluke-ppc4", b"R 100.0 kPag\r\n", FAULT),
        ("fluke-ppc4", b"R 100.0 inH2Oa\r\n", FAULT),
        ("fluke-pg7000", b"NRR 100.0000 kPa a\r\n", WAIT),
        ("fluke-1529", b"0,1,23.000,C,14,5,35,2000,9,5\r\n", WAIT),
        ("fluke-1529", b"1,1,109.0,O,14,5,35,2000,9,5\r\n", FAULT),
        ("fluke-1529", b"23.000\r\n", FAULT),
        ("vaisala-ptu300", b"P= ****.* hPa T= 22.2 'C\r\n>", FAULT),
        ("vaisala-ptu300", b"QNH= 1013.2 hPa HCP= 1013.2 hPa\r\n>", FAULT),
        ("vat-590", b"i:76000100000005001E0\r\n", FAULT),
    ],
)
def test_markers_and_bad_statuses_have_no_value(model, raw, status):
    reading = decode(model, raw)
    assert (reading.status, reading.value) == (status, None)
    assert reading.detail


def test_the_range_in_use_comes_with_an_automatic_reading():
    assert decode("mks-670", b"@020 .05\r@8031\r", {"range": "auto"}).extra == {"range": 0.1}


def test_a_user_unit_is_psi_times_its_factor():
    reading = decode("paroscientific", b"*00011013250.0\r\n", {"unit": "user", "UF": 68947.57})
    assert reading.value == pytest.approx(101325.0, rel=1e-7)


def test_a_rotor_set_to_another_gas_gives_no_pressure_but_its_deceleration():
    state = b"6 20 \r\n> 1.0000E-06  4.3500E+02 "
    assert "gas Ar, not N2" in decode("mks-srg3", state + b"1  2.1455E-03 \r\n>", gas="N2").detail
    assert decode("mks-srg3", state + b"\r\n>", gas="N2", unit="1/s").value == 1e-6


def test_periods_to_pressure():
    k = {name: float(reply.partition("=")[2]) for name, reply in COEFFICIENTS}
    assert quartz.celsius(k, 5.832) == pytest.approx(26.359619, abs=1e-6)
    assert quartz.psi(k, 5.832, 29.975) == pytest.approx(14.820658, abs=1e-6)
    # The Ocean Observatories Initiative's published vector, in which U is given directly.
    k = dict.fromkeys(quartz.COEFFICIENTS, 0.0) | {
        "C1": 991.3651, "C2": 1.0136e-5, "C3": -1.1821e-4, "D1": 0.031072, "T1": 27.67412,
        "T2": -1.08033e-4, "T3": 1.0367e-6, "T4": 1.68749e-9,
    }  # fmt: skip
    assert quartz.psi(k, 20.99944244, 28.98016206) == pytest.approx(87.214769, abs=1e-6)


@pytest.mark.parametrize(
    ("ohms", "celsius"), [(18.52, -200), (60.26, -100), (100, 0), (107.79, 20), (247.09, 400)]
)
def test_the_pt100_table(ohms, celsius):
    # Half of the table's last digit is 0.015 K.
    assert platinum.temperature(ohms / 100) == pytest.approx(celsius + 273.15, abs=0.015)


def test_volts_are_no_temperature():
    reading = decode("keysight-34401a", b"+1.00000000E-03\r\n", quantity="temperature")
    assert reading.status is FAULT
