"""Valves, controllers and the piston gauge, against their manuals and logs."""

import pytest

from simulators.place import SteadyPlace
from tests.simulators.wire import PSI, Client, client, exact


class Watched(SteadyPlace):
    opening = is_open = None
    afloat = True

    def set_leak(self, opening, time):
        self.opening = opening

    def set_valve(self, is_open, time):
        self.is_open = is_open

    def floating(self, time):
        return self.afloat


def test_vat590_moves_the_leak_by_its_scaling():
    place = Watched(0.0)
    wire = client("vat-590", place)
    wire.play(
        (b"s:2100010000\r\n", b"s:21\r\n"),
        (b"R:000100\r\n", b"R:\r\n"),
        (b"i:38\r\n", b"i:3800000100\r\n"),
    )
    assert place.opening == 0.1
    assert int(wire.ask(b"A:\r\n")[2:]) < 100
    wire.wait(1)
    wire.play((b"i:76\r\n", b"i:7600010000000000120\r\n"), (b"C:\r\n", b"C:\r\n"))
    assert wire.took < 0.01
    assert place.opening == 0


@pytest.mark.parametrize(
    ("message", "code"),
    [(b"C:\n", 10), (b"C\r\n", 11), (b"R:100\r\n", 12), (b"X:\r\n", 20), (b"R:999999\r\n", 30)],
)
def test_vat590_errors(message, code):
    assert client("vat-590", 0.0).ask(message) == b"E:%06d\r\n" % code


def test_vat590_refuses_to_move_in_local_mode():
    client("vat-590", 0.0, simulation={"local": True}).play(
        (b"O:\r\n", b"E:000080\r\n"), (b"c:0101\r\n", b"c:01\r\n"), (b"O:\r\n", b"O:\r\n")
    )


def relay(n, place, **more):
    words = {"open_command": f"R{n}=1", "close_command": f"R{n}=0", "query": f"R{n}?"}
    replies = {"open_reply": "on", "closed_reply": "off", "terminator": "\n"}
    return exact("switched-valve", place, name=f"V{n}", **words, **replies, **more)


def test_a_relay_box_speaks_the_words_of_the_bench_file_and_a_valve_can_stick():
    free, stuck = Watched(0.0), Watched(0.0)
    Client(relay(1, free), relay(2, stuck, simulation={"stuck": True})).play(
        (b"R1=1\nR2=1\n", b""), (b"R1?\n", b"on\n"), (b"R2?\n", b"off\n")
    )
    assert (free.is_open, stuck.is_open) == (True, None)


def test_pace_answers_as_in_a_bench_log():
    wire = client("druck-pace", 1e5, unit="hPa", full_scale=2e5)
    wire.play(
        (b":UNIT:PRES?\n", b":UNIT:PRES HPA\n"),
        (b":SOUR:PRES 500.0\n", b""),
        (b":SYST:ERR?\n", b":SYST:ERR 0, No error\n"),
        (b":SOUR:PRES?\n", b":SOUR:PRES:LEV:IMM:AMPL 500.0000000\n"),
        (b":SENS:PRES:INL?\n", b":SENS:PRES:INL 1000.0000000, 0\n"),
    )
    assert wire.took == pytest.approx(0.09, abs=0.01)
    wire.play(
        (b":source:pressure:range?\n", b':SOUR:PRES:RANG "2.00bara"\n'),
        (b":SOUR:PRES:COMP1?\n", b":SOUR:PRES:COMP 2100.0000000\n"),
        (b":SOUR:PRES:SLEW:OVER?\n", b":SOUR:PRES:SLEW:OVER:STAT 1\n"),
        (b":SOUR:PRES:INL:TIME?\n", b":SOUR:PRES:INL:TIME 2\n"),
        (b":SYST:ECHO?\n", b""),
        (b":SYST:ERR?\n", b':SYST:ERR -113,"Undefined header"\n'),
        (b":SENS2:PRES?\n", b""),
        (b":SYST:ERR?\n", b':SYST:ERR -114,"Header suffix out of range"\n'),
    )


def test_pace_ramps_at_its_rate_dwells_and_vents():
    wire = client("druck-pace", 1e5, full_scale=2e5)
    wire.ask(b":SOUR:PRES:SLEW 10;SLEW:MODE LIN;:SOUR:PRES 1200;:OUTP:STAT 1\n")
    wire.wait(10)
    assert wire.ask(b":SENS:PRES:INL?\n") == b":SENS:PRES:INL 1100.0000000, 0\n"
    wire.wait(11)
    assert wire.ask(b":SENS:PRES:INL?\n") == b":SENS:PRES:INL 1200.0000000, 0\n"
    wire.wait(2)
    wire.play(
        (b":SENS:PRES:INL?\n", b":SENS:PRES:INL 1200.0000000, 1\n"),
        (b":STAT:OPER:PRES:EVEN?\n", b":STAT:OPER:PRES:EVEN 4\n"),
        (b":STAT:OPER:PRES:EVEN?\n", b":STAT:OPER:PRES:EVEN 0\n"),
        (b":SOUR:VENT 1;VENT?\n", b":SOUR:PRES:LEV:IMM:AMPL:VENT 1\n"),
    )
    wire.wait(10)
    wire.play(
        (b":SOUR:VENT?\n", b":SOUR:PRES:LEV:IMM:AMPL:VENT 2\n"),
        (b":OUTP:STAT?\n", b":OUTP:STAT 0\n"),
    )


def test_each_module_of_a_pace6000_answers_for_itself():
    Client(exact("druck-pace", 1e5), exact("druck-pace", 5e4, module=2)).play(
        (b":SENS2:PRES?\n", b":SENS2:PRES 500.0000000\n"),
        (b":SENS:PRES?\n", b":SENS:PRES 1000.0000000\n"),
        (b":SYST:ERR?\n", b":SYST:ERR 0, No error\n"),
    )


def test_ppc4_controls_and_vents():
    wire = client("fluke-ppc4", 1e5, full_scale=2e6)
    wire.play(
        (b"UNIT\r\n", b"kPa a\r\n"),
        (b"PS=1000\r\n", b"1000.000 kPaa\r\n"),
        (b"SR\r\n", b"NR\r\n"),
        (b"PS=5000\r\n", b"ERR# 6\r\n"),
        (b"PR?\r\n", b"ERR# 9\r\n"),
    )
    wire.wait(10)
    assert wire.ask(b"PR\r\n") == b"R      1000.000 kPaa\r\n"
    assert 0.2 < wire.took < 2
    wire.play(
        (b"PRR\r\n", b"R,1000.000 kPaa,0.000 kPa/s,101.325 kPaa\r\n"),
        (b"STAT\r\n", b"32\r\n"),
        (b"VENT=1\r\n", b"VENT=0\r\n"),
    )
    wire.wait(10)
    assert wire.ask(b"VENT\r\n") == b"VENT=1\r\n"


def test_ppc4_takes_a_unit_without_a_letter_for_gauge_mode():
    client("fluke-ppc4", 201325.0, full_scale=1e6).play(
        (b"UNIT=kPa\r\n", b"kPa g\r\n"),
        (b"PR\r\n", b"R       100.000 kPag\r\n"),
        (b"UNIT=Paa\r\n", b"Pa  a\r\n"),
    )


def test_ppc4_in_the_enhanced_syntax_on_the_bus():
    client("fluke-ppc4", 1e5, full_scale=1e6, syntax="enhanced", interface="ieee488").play(
        (b"PS 100\r\n", b""), (b"PS? 200\r\n", b"200.000 kPaa\r\n"), (b"VENT?\r\n", b"0\r\n")
    )


def test_pg7000_is_ready_only_while_its_piston_floats():
    place = Watched(561 * PSI)
    wire = client("fluke-pg7000", place, unit="psi")
    wire.play((b"PR\r\n", b"R   561.0000 psi a\r\n"), (b"PISTON=18\r\n", b"ERR #1\r\n"))
    place.afloat = False
    assert wire.ask(b"PR\r\n").startswith(b"NRR ")


def test_what_pacemaker_sends_on_connecting():
    pace = client("druck-pace", 101325.0, full_scale=3.5e5)
    pace.play(
        (b":INST:LIM?\n", b':INST:LIM "3.50bara", 3675.0000000, 0.0\n'),
        (b":INST:SENS1:FULL?\n", b":INST:SENS:FULL 3.5000000\n"),
        (b":UNIT:PRES MPA\n:SOUR:PRES:SLEW:MODE LINEAR\n:SOUR:PRES:SLEW 0.020000\n", b""),
        (b":SOUR:PRES:SLEW:OVER 0\n:SYST:ERR?\n", b":SYST:ERR 0, No error\n"),
        (b":INST:SENS1:FULL?\n", b":INST:SENS:FULL 3.5000000\n"),
    )
    limits = client("druck-pace", 101325.0).ask(b":INST:LIM?\n")
    assert limits.startswith(b':INST:LIM "2.00bara", 2100.0000000')
