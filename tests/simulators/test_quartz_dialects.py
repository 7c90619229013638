"""Paroscientific units and the room's instruments, against their manuals and logs."""

import pytest

from simulators.place import SteadyPlace
from tests.simulators.wire import PSI, Client, client, exact


def test_a_logged_exchange_and_its_time():
    wire = client("paroscientific", 101373.2, unit="hPa")
    assert wire.ask(b"*0100P3\r\n") == b"*00011013.732\r\n"
    assert wire.took == pytest.approx(1.36, abs=0.02)


def test_a_fast_retry_restarts_the_wait_and_is_answered_once():
    wire = client("paroscientific", PSI)
    wire.port.receive(b"*0100P3\r\n", wire.now)
    assert wire.wait(0.6) == b""
    assert wire.ask(b"*0100P3\r\n") == b"*00011.000000\r\n"
    assert wire.took > 1.3
    assert wire.listen() == b""


def test_a_write_needs_its_own_unlocking():
    client("paroscientific", 1e5).play(
        (b"*0100UN=4\r\n", b""),
        (b"*0100EW*0100UN=3\r\n", b"*0001UN=3\r\n"),
        (b"*0100EW\r\n", b""),
        (b"*0100UN=4\r\n", b"*0001UN=4\r\n"),
        (b"*0100UN=5\r\n", b""),
        (b"*0100P3\r\n", b"*0001100.0000\r\n"),
        (b"*0100D1\r\n", b"*0001D1=.0572567\r\n"),
        (b"*0100XX\r\n", b""),
    )


@pytest.mark.parametrize(
    ("parameters", "body"),
    [
        ({"SU": 1}, b"_14.71234"),
        ({"SU": 1, "DL": 1}, b"_+14.7123400"),
        ({"US": 1}, b"14.71234psia"),
        ({"SU": 1, "US": 1}, b"_14.71234_psia"),
        ({"ZS": 2, "ZI": 1}, b"14.71234T"),
        ({"TS": 1}, b"V,01/15/27 08:00:00.000,14.71234"),
        ({"UN": 0, "UF": 10}, b"147.1234"),
    ],
)
def test_reply_variants(parameters, body):
    wire = client("paroscientific", 14.71234 * PSI, simulation={"parameters": parameters})
    assert wire.ask(b"*0100P3\r\n") == b"*0001" + body + b"\r\n"


def test_the_reading_after_a_tare_is_the_zero_until_the_power_fails():
    wire = client("paroscientific", 20 * PSI)
    wire.play(
        (b"*0100EW*0100ZS=1\r\n", b"*0001ZS=1\r\n"),
        (b"*0100P3\r\n", b"*0001.0000000\r\n"),
        (b"*0100ZS\r\n", b"*0001ZS=2\r\n"),
    )
    wire.port.inject("power-cycle", wire.now)
    wire.wait(5)
    wire.play((b"*0100P3\r\n", b"*000120.00000\r\n"))


@pytest.mark.parametrize(("interface", "back"), [("rs232", b"*0300P3\r\n"), ("rs485", b"")])
def test_units_share_a_port_and_a_loop_returns_what_nobody_keeps(interface, back):
    units = [
        exact("paroscientific", n * PSI, bus_address=n, interface=interface) for n in range(1, 3)
    ]
    Client(*units).play(
        (b"*0200P3\r\n", b"*00022.000000\r\n"),
        (b"*0100P3\r\n", b"*00011.000000\r\n"),
        (b"*0300P3\r\n", back),
    )


def test_a_unit_found_streaming_is_stopped_by_any_command():
    wire = client("paroscientific", PSI, simulation={"streaming": True})
    assert wire.listen() == wire.listen() == b"*00011.000000\r\n"
    wire.play((b"*0100VR\r\n", b"*0001VR=Q1.03\r\n"), (b"", b""))


@pytest.mark.parametrize(("psi", "period"), [(14.820658, 29.975), (1871.445008, 27.5)])
def test_periods_are_those_computed_for_a_real_units_coefficients(psi, period):
    wire = client("paroscientific", SteadyPlace(psi * PSI, 273.15 + 26.359619))
    assert float(wire.ask(b"*0100Q1\r\n")[5:]) == pytest.approx(5.832, abs=2e-9)
    assert float(wire.ask(b"*0100P1\r\n")[5:]) == pytest.approx(period, abs=3e-9)


def tokens(reply):
    return b" ".join(reply.split())


def test_ptu300_echoes_and_prints_the_format_that_it_is_given():
    wire = client("vaisala-ptu300", SteadyPlace(103370, 295.35))
    form = b'form 6.1 "P=" P " " U6 3.1 "T=" T " " U3 3.1 "RH=" RH " " U4 \\r \\n'
    assert wire.ask(form + b"\r") == form + b"\r\nOK\r\n>"
    reply = wire.ask(b"send\r")
    assert tokens(reply) == b"send P= 1033.7 hPa T= 22.2 'C RH= 45.0 %RH >"
    assert reply.endswith(b"\r\n>")
    for message in (b"ECHO OFF", b"UNIT P Pa", b"UNIT N", b"FORM 6.0 P #t 2.2 T U #r #n"):
        wire.ask(message + b"\r")
    wire.play((b"SEND\r", b"103370\t71.96'F\r\n"), (b"FORM ?\r", b"6.0 P \\t 2.2 T U \\r \\n\r\n"))


def test_a_streaming_ptu300_obeys_only_s():
    wire = client("vaisala-ptu300", 1e5, simulation={"streaming": True})
    assert tokens(wire.ask(b"?\r")).startswith(b"P= 1000.0 hPa")
    wire.ask(b"S\r")
    assert wire.listen() == b""
    assert wire.ask(b"?\r").startswith(b"?\r\nPTU300 / ")


def test_1529_tells_a_new_reading_from_one_already_read():
    wire = client("fluke-1529", 0.0, channel=2)
    wire.play(
        (b"FORM:STAM ON\r", b""),
        (b"FETC? 2\r", b"1,2,23.0000,C,8,0,0,2027,1,15\r\n"),
        (b"MEAS? 2\r", b"0,2,23.0000,C,8,0,0,2027,1,15\r\n"),
        (b"UNIT:TEMP K\r", b""),
    )
    wire.wait(1)
    wire.play(
        (b"READ? 2\r", b"1,2,296.1500,K,8,0,1,2027,1,15\r\n"),
        (b"SYST:ERR?\r", b'0,"No error"\r\n'),
    )
    wire.port.inject("power-cycle", wire.now)
    wire.wait(5)
    assert wire.ask(b"FETC? 2\r") == b"23.0000\r\n"
