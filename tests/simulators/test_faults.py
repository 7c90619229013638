"""Every fault, on a schedule, by seed and on demand; and no bytes that upset a simulator."""

import pytest
from hypothesis import given, settings, strategies as st

from simulators.faults import KINDS, REPLY_FAULTS
from simulators.single import single_port
from tests.simulators.wire import START, TORR, Client, client, exact

ASK, REPLY = b"@020?\r", b"@020 5E-1\r"

# By model: a question that it answers, and other words of its language.
LANGUAGES = {
    "analogue": (b"SYST:REM;:READ?\n", b"CONF:VOLT:DC 10\n", b"VOLT:NPLC 1\n", b"SAMP:COUN 2\n"),
    "additel-681": (b"255:R:MRMD\0", b"001:W:OUNIT:BAR\r", b"\x01:W:OZERO\n", b"255:R:ORAN:1\0"),
    "crystal-xp2i": (b"?P,U\r", b"!I,P\r", b"!ZER\r", b"!RST\r"),
    "edwards-tic": (b"?V913\r", b"?S913 5\r", b"!C913 1\r", b"?V902\r", b"?V940\r"),
    "fluke-6270a": (b"MEAS:PRES?\r\n", b"SOUR:PRES 5\n", b"OUTP:MODE CONT\n", b"SOUR:SLEW 1\n"),
    "inficon-bpg": (b"", bytes([3, 16, 62, 1, 79]), bytes([3, 16, 93, 148, 1])),
    "keller": (bytes([250, 48, 4, 67]), bytes([250, 73, 1, 161, 167])),
    "mensor-cpc": (b"A?\r", b"Setpt 5\r", b"Mode Control\r", b"Units 14\r", b"Outform 6\r?\r"),
    "mensor-cpt": (b"#1?\r", b"#*M 3\r", b"#1FL 9\r", b"#1R+?\r"),
    "mks-900": (b"@253PR4?;FF", b"@254U!PASCAL;FF", b"@253FP!ON;FF", b"@253TEM?;FF"),
    "mks-937b": (b"@253PR1?;FF", b"@253U!MICRON;FF", b"@253CP1!ON;FF", b"@253T3?;FF"),
    "modbus-relay": (
        bytes.fromhex("01 01 0000 0008 3DCC"),
        bytes.fromhex("0000 0000 0006 01 05 0000 FF00"),
        bytes.fromhex("0000 0000 0008 01 0F 0000 0008 01 05"),
        bytes.fromhex("0000 0000 0009 01 10 0001 0001 02 1234"),
    ),
    "pfeiffer-rs485": (b"0010074002=?106\r", b"0011074103001130\r"),
    "thyracont": (b"0010MV00D\r", b"0010MR00@\r", b"001Te\r"),
    "druck-pace": (b":SENS:PRES?\n", b":SOUR:PRES 5\n", b":OUTP 1\n", b":SOUR:PRES:SLEW 1\n"),
    "fluke-1529": (b"FETC? 1\r", b"FORM:STAM ON\r", b"UNIT:TEMP K\r"),
    "fluke-pg7000": (b"PR\r\n", b"PISTON=1\r\n", b"UNIT=psig\r\n"),
    "fluke-ppc4": (b"PR\r\n", b"PS=10\r\n", b"HS=1\r\n", b"VENT=1\r\n", b"PRR\r\n"),
    "gp-350": (b"DS IG\r\n", b"IG1 OFF\r\n", b"DG ON\r\n"),
    "gp-370": (b"DS IG1\r\n", b"PR1 L\r\n", b"CATH1 B\r\n", b"FPS\r\n"),
    "inficon-cdg": (b"", b"\x03\x10\x00\x01\x11", b"\x03\x40\x02\x00\x42", b"\x03\x00\x37\x00\x37"),
    "inficon-vgc": (b"PR1\r\x05", b"UNI,5\r", b"OFC,2,2,2\r", b"COM,0\r", b"HVC,1,0,0\r"),
    "keithley-2700": (b"READ?\n", b"ROUT:SCAN (@101:102)\n", b"FUNC 'TEMP',(@101)\n", b"DATA?\n"),
    "keysight-34970a": (b"MEAS:VOLT? (@101)\n", b"ROUT:SCAN (@)\n", b"DATA:REM? 1\n", b"INIT\n"),
    "leybold-vm212": (b"",),
    "mks-670": (ASK, b"@1501\r", b"@16020\r", b"@1309\r", b"@0101\r", b"@030\r"),
    "mks-670-gpib": (b":meas:func\n", b":sens:scan(@1):rang 1\n", b":calc:scan(@1):aver 1\n"),
    "mks-srg3": (b"val\r", b"2 rpt nxt prs\r", b"1 zad 420 usp\r", b"6 21 pro\r", b"5 mti stp\r"),
    "paroscientific": (b"*0100P3\r\n", b"*0100EW*0100XN=1\r\n", b"*0100P2\r\n", b"*9900SN\r\n"),
    "pfeiffer-tpg": (b"PR1\r\x05", b"SEN,2,0\r", b"PRX\r", b"OFD\r\x05"),
    "vaisala-ptu300": (b"SEND\r", b'FORM 4.2 "x" P U3 #r\r', b"R\r", b"INTV 1\r", b"CLOSE\r"),
    "vat-590": (b"i:21\r\n", b"R:000100\r\n", b"V:000001\r\n", b"s:2100010000\r\n"),
}


def head(*faults, seed=1):
    return client("mks-670", TORR / 2, seed=seed, simulation={"faults": list(faults)})


def struck(kind, **more):
    wire = head()
    wire.port.inject(kind, wire.now, **more)
    return wire


def test_no_reply():
    struck("no-reply").play((ASK, b""), (ASK, REPLY))


def test_a_late_reply_holds_up_the_next_and_is_taken_for_it():
    wire = struck("late", delay=4.0)
    assert wire.ask(ASK, patience=2) == b""
    wire.wait(2)
    assert wire.ask(b"@170?\r") == REPLY + b"@1700\r"
    assert wire.took == pytest.approx(2, abs=0.05)


def test_spoilt_replies():
    wire = head()
    for _ in range(40):
        for kind in ("cut", "garbled", "noise"):
            wire.port.inject(kind, wire.now)
            got = wire.ask(ASK)
            assert wire.port.log[-1][2:] == (kind, REPLY, got)
            if kind == "cut":
                assert REPLY[:-1].startswith(got)
            elif kind == "garbled":
                assert sum(a != b for a, b in zip(got, REPLY, strict=True)) == 1
            else:
                assert len(got) > len(REPLY)
                assert bytes(byte for byte in got if byte in REPLY) == REPLY
    assert wire.ask(ASK) == REPLY


def test_a_disconnection_loses_what_is_sent_meanwhile():
    wire = struck("disconnect", duration=8.0)
    assert not wire.port.connected(wire.now)
    assert wire.ask(b"@1701\r") == wire.wait(8) == b""
    assert wire.port.connected(wire.now)
    wire.play((b"@170?\r", b"@1700\r"))


def test_a_power_cycle_loses_a_meters_settings():
    wire = client("keysight-34401a", 0.0)
    wire.play((b"SYST:REM;:INP:IMP:AUTO ON;AUTO?\n", b"1\r\n"))
    wire.port.inject("power-cycle", wire.now)
    assert wire.ask(b"*IDN?\n") == wire.wait(3) == b""
    wire.play(
        (b"INP:IMP:AUTO?\n", b"0\r\n"),
        (b"READ?\n", b""),
        (b"SYST:ERR?\n", b'+550,"Command not allowed in local"\r\n'),
    )


def test_a_unit_changed_at_the_panel_shows_only_when_it_is_asked_for():
    struck("unit-change").play((ASK, b"@020 6.6661E-1\r"), (b"@130?\r", b"@13002\r"))


def test_another_instrument_takes_the_port_for_a_while():
    wire = struck("wrong-instrument", model="gp-370", duration=30.0)
    assert not wire.port.connected(wire.now)
    wire.wait(2)
    wire.play((b"@800?\r\n", b"SYNTAX ERROR\r\n"))
    wire.wait(30)
    wire.play((ASK, REPLY))


def test_a_twin_on_the_port_differs_in_its_serial_number():
    wire = client("paroscientific", 1e5)
    own = wire.ask(b"*0100SN\r\n")
    wire.port.inject("wrong-instrument", wire.now, model="paroscientific")
    wire.wait(2)
    twin = wire.ask(b"*0100SN\r\n")
    assert twin.startswith(b"*0001SN=")
    assert twin != own


def test_a_broken_filament_stays_off():
    faults = [{"kind": "filament-break", "at": 60.0}]
    wire = client("gp-370", 1e-6 * TORR, simulation={"filament": True, "faults": faults})
    wire.play((b"DS IG1\r\n", b"1.00E-06\r\n"))
    wire.wait(60)
    wire.play((b"IG1 ON\r\n", b"OK\r\n"))
    wire.wait(10)
    wire.play((b"DS IG1\r\n", b"9.90E+09\r\n"))


def test_a_scheduled_fault_lasts_its_duration():
    wire = head({"kind": "no-reply", "at": 10.0, "duration": 5.0})
    answered = []
    for _ in range(20):
        wire.port.receive(ASK, wire.now)
        answered.append(wire.wait(1) == REPLY)
    assert answered == [True] * 10 + [False] * 5 + [True] * 5


def test_seeded_faults_repeat_with_the_seed_and_come_at_their_rate():
    def log(seed, kind):
        wire = head({"kind": kind, "probability": 0.25}, seed=seed)
        for _ in range(400):
            wire.port.receive(ASK, wire.now)
            wire.wait(1)
            wire.wait(70)
        return list(wire.port.log)

    assert len(log(1, "cut")) == pytest.approx(100, abs=26)
    assert log(1, "any") == log(1, "any") != log(2, "any")
    assert {entry.kind for entry in log(1, "any")} == set(KINDS) - {"filament-break"}


def test_a_fault_spares_the_other_units_on_the_port():
    wire = Client(*(exact("paroscientific", 1e5, name=f"P{n}", bus_address=n) for n in (1, 2)))
    wire.port.inject("no-reply", wire.now, instrument="P2")
    wire.play((b"*0100UN\r\n", b"*0001UN=1\r\n"), (b"*0200UN\r\n", b""))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"kind": "fire", "at": 1}, r"\[1\]\.kind must be one of no-reply"),
        ({"kind": "late"}, r"\[1\] needs either at"),
        ({"kind": "late", "probability": 2}, r"\[1\]\.probability must be from 0 to 1"),
        ({"kind": "late", "when": 2}, r"\[1\]\.when is not a key"),
        ({"kind": "late", "at": "soon"}, r"\[1\]\.at must be a number"),
        ({"kind": "wrong-instrument", "at": 1, "model": "toaster"}, r": 'toaster' has no simul"),
        ({"kind": "wrong-instrument", "at": 1, "model": [1]}, r"\[1\]\.model must be"),
    ],
)
def test_a_bad_fault_is_named(fault, message):
    with pytest.raises(ValueError, match=rf"instruments\.gauge\.simulation\.faults{message}"):
        head(fault)


@pytest.mark.parametrize("model", LANGUAGES)
def test_every_language_meets_every_fault_and_answers_again(model):
    question = LANGUAGES[model][0]
    for kind in KINDS:
        wire = Client(single_port(model, start=START))
        wire.port.inject(kind, wire.now)
        wire.ask(question)
        wire.wait(120)
        wire.wait(1)
        assert wire.ask(question), kind
        if kind in REPLY_FAULTS:
            assert [entry.kind for entry in wire.port.log] == [kind]


@pytest.mark.parametrize("model", LANGUAGES)
@settings(max_examples=12)
@given(chance=st.randoms(use_true_random=True))
def test_no_mistyped_message_raises(model, chance):
    wire = Client(single_port(model, start=START))
    slips = (b"", b"0", b"-1", b"1e99", b"9" * 400, b".", b" ", b",", b";", b"?", b"\xb2", b"nan")
    for _ in range(30):
        message = chance.choice(LANGUAGES[model])
        at = chance.randint(0, len(message))
        slip = chance.choice((*slips, chance.randbytes(3)))
        for data in (message[:at] + slip + message[at + chance.randint(0, 1) :], message):
            wire.port.receive(data, wire.now)
            assert isinstance(wire.wait(chance.choice((0.01, 3.0))), bytes)
