"""Actions and set-ups, byte for byte. The bytes are built from the makers' protocols."""

import pytest

from drivers.errors import CommandError, IdentityError
from drivers.reading import Status
from tests.drivers import transcripts as t
from tests.drivers.script import scripted
from tests.drivers.transcripts import cr, crlf, lf, mnemonic, parameters, paro

TORR = {"unit": "Torr"}
RELAY = {"open_command": "R1 1", "close_command": "R1 0", "query": "R1?", "acknowledge": "OK"}
SCALE = ("i:21", "i:2100001000")
OFF = ("DS IG1", "9.90E+09")


def set_670(head, value):
    return cr((head + value, head + value), (head + "?", head + value))


def adjust_670(mode, after):
    run = cr(("@030", "@030"), ("@020?", "@020!0"), ("@020?", "@020 0"))
    return set_670("@010", mode) + run + set_670("@010", "0") + t.MKS_670_SETTINGS + after


def set_gpib(message, register="0"):
    return lf((message, None), ("*ESR?", register))


def set_pace(message, error="0, No error"):
    return lf(("*CLS", None), (message, None), (":SYST:ERR?", f":SYST:ERR {error}"))


def srg(line, state):
    return [(line + b"rcs sts\r", state + b" 4 \r\n>")]


DONE = [
    ("mks-670", {}, t.MKS_670 + set_670("@170", "2"), "range", 0.01),
    ("mks-670", {}, t.MKS_670 + set_670("@120", "0"), "heater", False),
    ("mks-670", {}, t.MKS_670 + adjust_670("2", []), "null", None),
    ("mks-670", {}, t.MKS_670 + adjust_670("3", []), "full-scale", None),
    ("mks-670", {}, t.MKS_670 + set_670("@180", "1") + adjust_670("1", cr(("@020?", "@020 0"))),
     "zero", None),
    ("mks-670-gpib", {}, t.GPIB_670 + set_gpib(":sens:scan(@1):gain X0.1") + t.GPIB_670_SETTINGS,
     "range", 0.1),
    ("mks-670-gpib", {}, t.GPIB_670 + set_gpib(":rout:cont:heat(@1) ON") + t.GPIB_670_SETTINGS,
     "heater", True),
    ("mks-670-gpib", {}, t.GPIB_670 + set_gpib(":sens:func null") + set_gpib(":cali:func")
     + t.GPIB_670[:1] + set_gpib(":sens:func pres") + t.GPIB_670_SETTINGS, "null", None),
    ("vat-590", {}, t.VAT + crlf(SCALE, ("R:000100", "R:"), ("i:38", "i:3800000100"),
     ("i:76", "i:7600004000000000120"), ("i:76", "i:7600010000000000120")), "position", 0.1),
    ("vat-590", {}, t.VAT + crlf(("C:", "E:000080"), ("c:0101", "c:01"), ("C:", "C:"),
     ("i:76", "i:7600000000000000130")), "close", None),
    ("switched-valve", RELAY, crlf(("R1?", "0"), ("R1 1", "OK"), ("R1?", "0"), ("R1?", "1")),
     "open", None),
    ("gp-370", TORR, t.GP_370 + crlf(("IG1 ON", "OK"), OFF, ("DS IG1", "2.00E-07")),
     "filament", True),
    ("gp-370", TORR, t.GP_370 + crlf(("IG1 OFF", "INVALID"), OFF), "filament", False),
    ("gp-370", TORR, t.GP_370 + crlf(("DG ON", "OK"), ("DGS", "1")), "degas", True),
    ("gp-370", TORR, t.GP_370 + crlf(("PR1 L", "OK"), ("FPS", "0,0,0,0,0,1,0,0,0,0")),
     "emission", 4e-3),
    ("gp-350", {**TORR, "dialect": "hash", "interface": "rs485"},
     cr(("#01DGS", "* 0DG OFF "), ("#01F1 1", "* 1IG1 ON "), ("#01RD1", "* 2.00E-07")),
     "filament", True),
    ("pfeiffer-tpg", {"channel": 2, "ion_gauge": True}, t.TPG + mnemonic(b"SEN,0,1", b"0,1")
     + mnemonic(b"PR2", b"4,+1.0000E-05") + mnemonic(b"SEN", b"0,1"), "filament", False),
    ("inficon-vgc", {"channel": 2, "ion_gauge": True}, t.VGC + mnemonic(b"HVC", b"0,0")
     + mnemonic(b"HVC,0,1", b"0,1") + mnemonic(b"PR2", b"0,+1.0000E-07") + mnemonic(b"HVC", b"0,1"),
     "filament", True),
    ("mks-srg3", {}, t.SRG + srg(b"", b"3") + srg(b"sta ", b"165") + srg(b"", b"165"),
     "spin-up", None),
    ("mks-srg3", {}, t.SRG + srg(b"stp ", b"6") + srg(b"", b"183"), "stop", None),
    ("mks-srg3", {"gas": "Ar", "rotor_diameter": 4.5e-3},
     [*t.SRG, *srg(b"10 gas 4.500000 dia ", b"6"), *t.SRG_MODES, t.SRG_SETTINGS],
     "parameters", None),
    ("paroscientific", {}, t.PARO + paro(*parameters(ZS=0) * 2, ("EW*0100ZS=1", "ZS=1"),
     ("P3", ".0000"), *parameters(ZS=2, UN=2), *parameters(ZS=2, PA=0, PM=1, ZV=1013.7)),
     "tare", None),
    ("druck-pace", {}, t.PACE + t.PACE_SETTINGS + set_pace(":SOUR:PRES 500")
     + lf((":SOUR:PRES?", ":SOUR:PRES:LEV:IMM:AMPL 500.0000000"))
     + set_pace(":SOUR:PRES:SLEW:OVER 0")
     + lf((":SOUR:PRES:SLEW:OVER?", ":SOUR:PRES:SLEW:OVER:STAT 0"))
     + set_pace(":OUTP:STAT 1") + lf((":OUTP:STAT?", ":OUTP:STAT 1")), "pressure", 50000),
    ("druck-pace", {}, t.PACE + set_pace(":SOUR:VENT 1", '0,"No error"')
     + lf((":SOUR:VENT?", ":SRQ 192\r\n:SOUR:PRES:LEV:IMM:AMPL:VENT 1"),
          (":SOUR:VENT?", ":SOUR:PRES:LEV:IMM:AMPL:VENT 2")) + t.PACE_SCALE[::-1]
     + lf((":SENS:PRES:INL?", ":SENS:PRES:INL 1010.68, 0"),
          (":SENS:PRES:BAR?", ":SENS:PRES:BAR 1008.40")), "vent", None),
    ("fluke-ppc4", {}, t.PPC4 + crlf(("UNIT", "kPa a"), ("PS=1000", "1000.000 kPaa")),
     "pressure", 1e6),
    ("fluke-ppc4", {}, t.PPC4 + crlf(("VENT=1", "VENT=0"), ("VENT", "VENT=0"), ("VENT", "VENT=1")),
     "vent", None),
    ("fluke-ppc4", {}, t.PPC4 + crlf(("ABORT", "ABORT"), ("STAT", "32"), ("STAT", "0")),
     "hold", None),
]  # fmt: skip

REFUSED = [
    ("mks-670", {}, t.MKS_670 + cr(("@1701", "=1701")), "range", 0.1, "REMOTE"),
    ("mks-670", {}, t.MKS_670, "range", 0.5, "1, 0.1 or 0.01"),
    ("mks-670", {}, t.MKS_670 + set_670("@010", "2") + cr(("@030", "=030")) + set_670("@010", "0"),
     "null", None, "not possible now"),
    ("mks-670-gpib", {}, t.GPIB_670 + set_gpib(":rout:cont:heat(@1) ON", "16"), "heater", True,
     "REMOTE"),
    ("vat-590", {}, t.VAT, "position", 25, "from 0 to 1"),
    ("vat-590", {}, t.VAT + crlf(("C:", "E:000082")), "close", None, "interlocked"),
    ("switched-valve", {**RELAY, "travel_time": 0.1},
     crlf(("R1?", "1"), ("R1 0", "OK"), ("R1?", "1"), ("R1?", "1")), "close", None, "as closed"),
    ("gp-370", TORR, t.GP_370 + crlf(("IG1 ON", "OK"), *[OFF] * 61, ("IG1 OFF", "INVALID")),
     "filament", True, "did not light"),
    ("gp-370", TORR, t.GP_370 + crlf(("DG ON", "OK"), *[("DGS", "0")] * 11), "degas", True,
     "did not start"),
    ("druck-pace", {}, t.PACE + t.PACE_SETTINGS
     + set_pace(":SOUR:PRES 9000", '-222,"Data out of range; Parameter 1"'), "pressure", 9e5,
     "out of range"),
    ("druck-pace", {}, t.PACE + t.PACE_SETTINGS + set_pace(":SOUR:PRES 9000")
     + lf((":SOUR:PRES?", ":SOUR:PRES:LEV:IMM:AMPL 2100.0000000")), "pressure", 9e5, "not 9000"),
    ("fluke-ppc4", {}, t.PPC4 + crlf(("UNIT", "kPa a"), ("PS=9000", "ERR# 6")), "pressure", 9e6,
     "out of range"),
    ("fluke-ppc4", {}, t.PPC4 + crlf(("UNIT", "kPa a"), ("PS=100", "100.000 psi a"),
     ("ABORT", "ABORT"), ("STAT", "0")), "pressure", 1e5, "was stopped"),
]  # fmt: skip


@pytest.mark.parametrize(("model", "options", "exchanges", "action", "value"), DONE)
def test_an_action_ends_with_its_read_back(model, options, exchanges, action, value):
    with scripted(model, exchanges, **options) as driver:
        driver.connect()
        assert driver.perform(action, value) is None


@pytest.mark.parametrize(("model", "options", "exchanges", "action", "value", "why"), REFUSED)
def test_an_action_that_did_not_happen_is_an_error(model, options, exchanges, action, value, why):
    with scripted(model, exchanges, **options) as driver:
        driver.connect()
        with pytest.raises(CommandError, match=why):
            driver.perform(action, value)


def test_the_270s_range_is_the_operators_word():
    with scripted("mks-270", t.VOLTMETER + t.SMALL_VOLTAGE, full_scale=100) as driver:
        assert driver.connect().stated == {"full scale": "100 Pa", "range": "×1"}
        driver.perform("range", 0.01)
        assert driver.read().value == pytest.approx(1.26283e-5)


def test_a_paroscientific_is_written_only_where_it_differs():
    writes = [("UN", "UN=1"), ("EW*0100UN=2", "UN=2"), ("PI", "PI=666")]
    exchanges = paro(*t.PARO_IDENTITY, *writes, *t.PARO_PREPARE, *t.PARO_SETTINGS)
    with scripted("paroscientific", exchanges, unit="mbar", integration_time=0.666) as driver:
        driver.connect()
        assert driver.settings["C1"] == -9747.897


def test_a_streaming_paroscientific_with_older_firmware_on_a_loop():
    found = [(b"*0100SN\r\n", b"3.7\r\n*00011013.7\r\n*00021013.9\r\n*0001SN=120785\r\n")]
    older = paro(("VR", "VR=R2.1"), ("PI", None), ("SN", "SN=120785"), ("VR", "VR=R2.1"))
    older += paro(*t.COEFFICIENTS, *parameters(PR=238, TR=952))
    reading = [(b"*0100P3\r\n", b"*0100P3\r\n*0002999.9\r\n*00011013.732\r\n"), *t.STILL_HPA]
    with scripted("paroscientific", found + older + paro(*t.PARO_SETTINGS) + reading) as driver:
        assert driver.connect().serial == "120785"
        assert driver.read().value == pytest.approx(101373.2)


def test_a_wrong_mode_stops_a_move_but_not_a_vent():
    vent = crlf(("VENT=1", "VENT=0"), ("VENT", "VENT=1"))
    with scripted("fluke-ppc4", t.PPC4 * 2 + vent, mode="gauge") as driver:
        with pytest.raises(IdentityError, match="absolute mode"):
            driver.perform("pressure", 1e5)
        driver.perform("vent")


def test_a_controller_that_shows_volts_is_refused():
    with scripted("pfeiffer-tpg", t.TPG[:-2] + mnemonic(b"UNI", b"5")) as driver:
        reading = driver.read()
        assert reading.status is Status.FAULT and "volt" in reading.detail
