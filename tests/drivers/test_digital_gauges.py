"""Digital gauges and reference transducers: units, states, power cuts and odd set-ups."""

import math
import struct

import pytest

from drivers.errors import IdentityError
from drivers.reading import Status
from tests.drivers.digital_transcripts import crc
from tests.drivers.lines import Line, decoded
from tests.drivers.test_vacuum_transmitters import FAULT, OVER, UNDER, WAIT, check
from tests.drivers.transcripts import PSI


@pytest.mark.parametrize(
    ("value", "status", "expected"),
    [
        (-0.5, 0b01101101, -5e4),
        (1.0, 0b00000010, FAULT),
        (1.0, 0b00010000, FAULT),
        (1.0, 0b10000000, WAIT),
        (math.inf, 0b10, OVER),
        (-math.inf, 0b10, UNDER),
        (math.nan, 0, FAULT),
    ],
)
def test_keller(value, status, expected):
    check(decoded("keller", crc(struct.pack(">BBfB", 1, 73, value, status), "big")), expected)


def test_a_keller_is_started_again_after_a_power_cut():
    line = Line("keller", {"pressure": 2e5}).connected()
    line.inject("power-cycle")
    line.clock.sleep(5)
    assert "without power" in line.driver.read().detail
    assert line.driver.read().value == pytest.approx(2e5)
    assert bytes([1, 48, 52, 0]) in line.sent()


@pytest.mark.parametrize(
    ("reply", "options", "expected"),
    [
        (b"001:F:MRMD:  1.2500:MPA", {}, 1.25e6),
        (b"1:F:MRMD:-0.50:kPa", {"bus_address": 1}, -500.0),
        (b"\x07:F:MRMD:12:PSI", {"bus_address": 7}, 12 * PSI),
        (b"\x07:F:MRMD:12:PSI", {}, 12 * PSI),
        (b"011:F:MRMD:12:PSI", {"bus_address": 1}, FAULT),
        (b"001:F:MRMD:12:PSI", {"unit": "bar"}, FAULT),
        (b"001:F:MRMD:12:INH2O", {}, FAULT),
        (b"001:F:MRMD:12:HG", {}, FAULT),
        (b"001:F:MRMD:12", {}, FAULT),
        (b"001:E:MRMD:1018", {}, FAULT),
    ],
)
def test_additel(reply, options, expected):
    check(decoded("additel-681", reply + b"\0", **options), expected)


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"     2478.\r\n      mbar\r\n", 247800.0),
        (b"     -0.07\r\n       bar\r\n", -7000.0),
        (b"      BATT\r\n       PSI\r\n", FAULT),
        (b"     14.70\r\n     inH2O\r\n", FAULT),
        (b"     4.70\r\n       PSI\r\n", FAULT),
        (b"      1470\r\n       PSI\r\n", FAULT),
        (b"         .\r\n       PSI\r\n", FAULT),
        (b"N,4\r\n", FAULT),
    ],
)
def test_xp2i(reply, expected):
    check(decoded("crystal-xp2i", reply), expected)


@pytest.mark.parametrize("model", ["additel-681", "crystal-xp2i"])
def test_a_unit_changed_at_the_keys_costs_no_reading(model):
    line = Line(model, {"pressure": 1.5e5}).connected()
    for _ in range(4):
        line.inject("unit-change")
        assert line.driver.read().value == pytest.approx(1.5e5, abs=10)


def test_an_xp2i_shows_a_reset_and_a_new_zero_as_changed_settings():
    line = Line("crystal-xp2i", {"pressure": 1000.0}).connected()
    line.link.exchange(b"!ZER\r", line.driver.end, 1)
    line.driver.refresh()
    assert line.driver.settings == {"zero": "999.7 Pa", "resets": 0}
    line.inject("power-cycle", duration=4.0)
    assert line.driver.read().status is Status.NO_REPLY
    line.clock.sleep(10)
    line.driver.refresh()
    assert line.driver.settings == {"zero": "0 Pa", "resets": 1}


def test_an_xp2i_gets_its_rest_after_each_reply():
    line, gaps = Line("crystal-xp2i", {}), []
    receive, transmit, heard = line.port.receive, line.port.transmit, []

    def timed(time):
        data = transmit(time)
        heard.extend([time] * bool(data))
        return data

    line.port.transmit = timed
    line.port.receive = lambda d, t: (gaps.extend(t - each for each in heard[-1:]), receive(d, t))
    line.connected().driver.read()
    assert len(gaps) == 4 and min(gaps) > 0.0499


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"+14.6959,psi,0\r\n", 14.6959 * PSI),
        (b"-1.2500000E+00, kPa, 0\r\n", -1250.0),
        (b"+16.0,psi,1\r\n1\r\n", OVER),
        (b"+16.0,psi,1\r\n3\r\n", FAULT),
        (b"+16.0,psi,1\r\n9\r\n", 16 * PSI),
        (b"+16.0,psi,1\r\n", FAULT),
        (b"+16.0,inH2O 4C,0\r\n", FAULT),
        (b"+16.0\r\n", FAULT),
    ],
)
def test_a_cpt9000(reply, expected):
    check(decoded("mensor-cpt", reply, syntax="cpt9000"), expected)


def test_a_cpt9000_recovers_from_over_range_and_gets_its_mask_back():
    line = Line("mensor-cpt", {"syntax": "cpt9000", "full_scale": 1e5, "pressure": 2e5}).connected()
    assert line.driver.read().status is OVER
    line.place.value = 5e4
    assert line.driver.read().value == pytest.approx(5e4, rel=1e-6)
    line.link.close()
    assert b"OUTPUT_MASK 0\r\n" in line.sent()


def test_a_streaming_cpt_is_stopped():
    line = Line("mensor-cpt", {"pressure": 8e4, "simulation": {"streaming": True}})
    line.driver.connect()
    assert line.sent()[0] == b"#1M 3\r"
    assert line.driver.read().value == pytest.approx(8e4, rel=1e-6)


def test_a_cpt_that_does_not_tell_its_unit_needs_it_stated():
    line = Line("mensor-cpt", {"pressure": 8e4, "simulation": {"unit": "hPa"}})
    line.ignore(b"U?", b"T?", b"ZC?")
    with pytest.raises(IdentityError, match="State it as unit"):
        line.driver.connect()
    stated = line.driver_for("mensor-cpt", unit="hPa")
    identity = stated.connect()
    assert (identity.stated, identity.unknown) == ({"unit": "hPa"}, ("type", "zero"))
    assert stated.read().value == pytest.approx(8e4, rel=1e-6)


def test_a_cpt_is_known_by_its_maker_alone():
    line = Line("mensor-cpt", {"simulation": {"serial": "X"}})
    line.replace(b"MENSOR, CPT6100, X,", b"10MENSOR DPT6100, SN 0061AB23,")
    assert line.driver.connect().serial == "0061AB23"


def test_a_cpt_of_the_other_mode_is_refused():
    with pytest.raises(IdentityError, match="reads gauge pressure"):
        Line("mensor-cpt", {"mode": "gauge"}).driver_for("mensor-cpt").connect()
