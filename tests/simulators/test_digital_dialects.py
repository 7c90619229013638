"""The simulators of boards, transmitters and digital gauges against published examples."""

import pytest

from tests.simulators.wire import PSI, TORR, client

H = bytes.fromhex
COIL_ON, COIL_OFF = H("01 05 00 00 FF 00 8C 3A"), H("01 05 00 00 00 00 CD CA")
EXAMPLES = {
    "modbus-relay": (
        0.0,
        {},
        (COIL_ON, COIL_ON),
        (COIL_OFF, COIL_OFF),
        (H("01 01 00 00 00 08 3D CC"), H("01 01 01 00 51 88")),
        (H("01 02 00 00 00 08 79 CC"), H("01 02 01 00 A1 88")),
        (H("01 05 00 00 55 00 F2 9A"), H("01 85 03 02 91")),
        (H("01 01 00 00 00 08 3D CD"), b""),
        (H("00 00 00 00 00 06 01 01 00 00 00 08"), H("00 00 00 00 00 04 01 01 01 00")),
    ),
    "pfeiffer-rs485": (
        1e5,
        {},
        (b"0010074002=?106\r", b"0011074006100023025\r"),
        (b"0011074103001130\r", b"0011074103001130\r"),
        (b"0011074103002131\r", b"0011074106_RANGE192\r"),
        (b"0010034902=?111\r", b"0011034906    A3236\r"),
        (b"0010030302=?101\r", b"0011030306000000014\r"),
        (b"0010074002=?107\r", b""),
        (b"0020074002=?107\r", b""),
    ),
    "thyracont": (
        97340.0,
        {},
        (b"0010MV00D\r", b"0011MV079.734e2h\r"),
        (b"0010MR00@\r", b"0011MR11H1.2e3L1e-4w\r"),
        (b"0010MV00E\r", b""),
    ),
    "thyracont at 2": (1.0, {"bus_address": 2}, (b"0022DU04mbarc\r", b"0023DU00~\r")),
    "thyracont VSM": (1e-4, {"sensor": "cold-cathode"}, (b"001Te\r", b"001TVSM207t\r")),
    "mks-900": (
        1.23e-3 * TORR,
        {"sensor": "piezo"},
        (b"@253MD?;FF", b"@253ACK910;FF"),
        (b"@253pr3?;FF", b"@253ACK1.23E-3;FF"),
        (b"@253T?;FF", b"@253ACKO;FF"),
        (b"@253U!PASCAL;FF", b"@253ACKPASCAL;FF"),
        (b"@253S%?;FF", b"@253NAK160;FF"),
        (b"@255U!TORR;FF", b""),
        (b"@254U?;FF", b"@253ACKTORR;FF"),
    ),
    "mks-937b": (
        760.2 * TORR,
        {"bus_address": 3, "full_scale": 1000 * TORR},
        (b"@003PR1?;FF", b"@003ACK7.602E+2;FF"),
        (b"@003T1?;FF", b"@003NAK152;FF"),
    ),
    "inficon-bpg": (
        1e5,
        {"simulation": {"pirani_gain": 0.0}},
        (b"", bytes([7, 5, 0, 0, 242, 48, 20, 10, 69])),
        (bytes([3, 16, 62, 1, 79]), bytes([7, 5, 24, 0, 242, 48, 20, 10, 93])),
    ),
    "edwards-tic": (
        0.024965,
        {"full_scale": 10.0},
        (b"?V913\r", b"=V913 2.4965e-02;59;11;0;0\r"),
        (b"noise?V9?V914\r", b"=V914 9.9000e+09;59;0;0;0\r"),
        (b"?V902\r", b"=V902 0;0;11;0;0;0;0;0;0;0\r"),
        (b"?V934\r", b"*V934 1\r"),
    ),
    "keller": (
        0xEDBAAC / 2**24 * 1e5,
        {},
        (bytes([250, 48, 4, 67]), None),
        (bytes([250, 73, 1, 161, 167]), bytes([250, 73, 63, 109, 186, 172, 0, 26, 27])),
        (bytes([250, 73, 1, 167, 161]), b""),
    ),
    "additel-681": (
        1e5,
        {},
        (b"255:R:MRMD\0", b"001:F:MRMD:100.00:KPA\0"),
        (b"255:R:MRMD:\r\n", b"001:F:MRMD:100.00:KPA\0"),
        (b"\x01:R:MRMD:1\n", b"001:F:MRMD:100.00:KPA\0"),
        (b"001:R:OMODEL\0", b"001:E:OMODEL:1018\0"),
        (b"002:R:MRMD\0", b""),
    ),
    "crystal-xp2i": (
        14.7 * PSI,
        {"resolution": 0.01 * PSI},
        (b"?P,U\r", b"     14.70\r\n       PSI\r\n"),
        (b"!I,P\r", b"A,0\r\n"),
        (b"\r", b"N,0\r\n"),
        (b"?p,u\r", b"N,0\r\n"),
    ),
    "mensor-cpt": (
        14.6959 * PSI,
        {"full_scale": 100 * PSI},
        (b"#1?\r", b"1 +14.6959\r\n"),
        (b"#2?\r", b""),
        (b"#*M 6\r", b"R"),
    ),
    "mensor-cpc": (
        101325.0,
        {"simulation": {"serial": "610189"}},
        (b"*idn?\n", b" MENSOR, 600,610189,0.1.5\r\n"),
        (b"A?\r", b" +1.01325E+02\r\n"),
        (b"Nonsense\rA?\r", b"E+1.01325E+02\r\n"),
    ),
    "fluke-6270a": (
        1e5,
        {},
        (b"UNIT:PRES BAR\r\nSENS:PRES:MOD AUTO\r\nSENS:PRES:MODE ABS\r\n", b""),
        (b"STAT:OPER:COND?\r\n", b"16\r\n"),
        (b"MEAS:PRES?\r\n", b"+1.00000000E+00\r\n"),
        (b"SYST:ERR?\r\n", b'0,"No error"\r\n'),
    ),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    pressure, options, *exchanges = EXAMPLES[name]
    wire = client(name.split()[0], pressure, **options)
    for message, reply in exchanges:
        got = wire.ask(message)
        assert got == reply or (got and reply is None), message


@pytest.mark.parametrize(
    ("model", "message"),
    [("modbus-relay", COIL_ON), ("keller", bytes([250, 48, 4, 67])), ("mks-900", b"@253MD?;FF")],
)
def test_a_message_is_found_byte_by_byte_after_rubbish(model, message):
    wire = client(model, 1.0)
    heard = [wire.ask(bytes([byte])) for byte in b"\x01\x10\xfa\x00" + message]
    assert heard[-1] and not any(heard[:-1])


def test_a_keller_must_be_started_first():
    assert client("keller", 1e5).ask(bytes([250, 73, 1, 161, 167]))[:3] == bytes([250, 201, 32])


def test_a_streaming_cpt_sends_the_logged_float():
    wire = client("mensor-cpt", 80504.6143, simulation={"streaming": True, "unit": "hPa"})
    assert wire.listen() == H("44 49 42 F4 C3")
