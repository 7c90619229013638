"""Transcripts of the Modbus boards, vacuum transmitters, digital gauges and their controllers.

Frames that are written out in full are the examples of the makers' manuals and of other clients.
"""

from tests.drivers.transcripts import PSI, TORR, Transcript, crlf, lines

H = bytes.fromhex


def pfeiffer(parameter, data, written=None, address=1):
    def telegram(action, data):
        text = b"%03d%s%03d%02d%s" % (address, action, parameter, len(data), data)
        return b"%s%03d\r" % (text, sum(text) & 255)

    return telegram(b"10" if written else b"00", written or b"=?"), telegram(b"10", data)


def thyracont(*pairs):
    return [tuple(b"%s%c\r" % (text, 64 | sum(text) & 63) for text in pair) for pair in pairs]


def mks(*pairs, address="253"):
    return [(f"@{address}{q};FF".encode(), f"@{address}{a};FF".encode()) for q, a in pairs]


def crc(text, order):
    """By polynomial division of the whole frame as one number."""
    data = bytes(text)
    rest = int.from_bytes(data, "little") ^ 0xFFFF
    for _ in range(8 * len(data)):
        rest = (rest ^ 0x14003 if rest & 1 else rest) >> 1
    return data + rest.to_bytes(2, order)


def rtu(*pairs):
    return [tuple(crc(H(text), "little") for text in pair) for pair in pairs]


def keller(*pairs):
    return [tuple(crc(numbers, "big") for numbers in pair) for pair in pairs]


PPT100 = [
    (b"0010034902=?111\r", b"0011034906    A3236\r"),
    pfeiffer(312, b"010102"),
    pfeiffer(742, b"000100"),
]
NO_ERROR = (b"0010030302=?101\r", b"0011030306000000014\r")
KELLER_START = [
    (bytes([250, 48, 4, 67]), crc([250, 48, 5, 20, 12, 28, 13, 1], "big")),
    *keller(([250, 69], [250, 69, 0, 1, 226, 64])),
]
KELLER_COEFFICIENTS = keller(
    ([250, 30, 64], [250, 30, 0, 0, 0, 0]), ([250, 30, 65], [250, 30, 63, 128, 0, 0])
)
BPG400 = bytes([7, 5, 0, 0, 242, 48, 20, 10, 69])
FLIPPED = bytes([7, 5, 8, 0, 242, 48, 20, 10, 77])
MBAR = bytes([3, 16, 62, 0, 78])
TIC = lines(
    b"\r",
    b"\r",
    ("?S902", "=S902 TIC100;D39700640S;150326362\0;5.0"),
    ("?S913 5", "=S913 5;15"),
    ("?S913 7", "=S913 7;0;0"),
)
MKS910 = mks(("U?", "ACKTORR"), ("MD?", "ACK910"), ("SN?", "ACK0935123456"), ("U?", "ACKTORR"))
CPT_LEGACY = [
    ("#1ID?", "1 ID MENSOR, CPT6010, 41000123, V4.00"),
    ("#1U?", "1 1"),
    *(("#1T?", "1 T A"), ("#1B?", "1 B 1"), ("#1FL?", "1 FL 90")),
    *(("#1ZC?", "1 ZC +0.0000"), ("#1SC?", "1 SC +1.00000"), ("#1U?", "1 1")),
]
_CPT_ID = ("ID?", "Mensor,CPT9000,41000999,1.02")
_CPC_SCALE = [("Chan?", " A"), ("Ptype?", " ABSOLUTE"), ("Chan?", " A"), ("Units?", " KPA")]
_FLUKE_SCALE = [("SENS:PRES:MODE?", "GAUGE"), ("UNIT:PRES?", "KPA")]
_COIL = rtu(("01 01 0000 0001", "01 01 01 48"))

DIGITAL = [
    Transcript("modbus-relay", "manual", _COIL, _COIL, 0.0),
    Transcript(
        "modbus-input",
        "built",
        rtu(("07 04 0001 0001", "07 04 02 0FA0")),
        # 12 000 µA is half of 4 to 20 mA.
        rtu(("07 04 0001 0001", "07 04 02 2EE0")),
        5e5,
        {"bus_address": 7, "channel": 2, "unit": "bar", "per_count": 10 / 16000, "offset": -2.5},
    ),
    Transcript(
        "pfeiffer-rs485",
        "manual",
        PPT100,
        [(b"0010074002=?106\r", b"0011074006100023025\r"), NO_ERROR],
        1e5,
    ),
    Transcript(
        "thyracont",
        "manual",
        [
            *thyracont(
                (b"0010TD00", b"0011TD03VSR"),
                (b"0010PN00", b"0011PN06VSR53D"),
                (b"0010SD00", b"0011SD0821021234"),
            ),
            (b"0010MR00@\r", b"0011MR11H1.2e3L1e-4w\r"),
            *thyracont((b"0010ST00", b"0011ST011"), (b"0010C100", b"0011C1031.0")),
        ],
        [(b"0010MV00D\r", b"0011MV079.734e2h\r")],
        97340.0,
        serial="21021234",
    ),
    Transcript(
        "thyracont",
        "built",
        [(b"001Te\r", b"001TVSM207t\r"), *thyracont((b"001I", b"001I1"))],
        thyracont((b"001M", b"001M260014"), (b"001I", b"001I1")),
        2.6e-4,
        {"syntax": "protocol-1"},
    ),
    Transcript(
        "mks-900",
        "manual",
        [*MKS910, (b"@253T?;FF", b"@253ACKO;FF"), *mks(("GT?", "ACKNITROGEN"))],
        mks(("PR4?", "ACK1.23E-3"), ("T?", "ACKO"), ("U?", "ACKTORR")),
        1.23e-3 * TORR,
        serial="0935123456",
    ),
    Transcript(
        "mks-937b",
        "manual",
        mks(
            ("U?", "ACKmBAR"),
            ("SN?", "ACK1104"),
            ("U?", "ACKmBAR"),
            ("T1?", "NAK152"),
            address="003",
        ),
        [(b"@003PR1?;FF", b"@003ACK7.602E+2;FF"), *mks(("U?", "ACKmBAR"), address="003")],
        76020.0,
        {"bus_address": 3},
        serial="1104",
    ),
    Transcript(
        "inficon-bpg",
        "manual",
        [(b"", FLIPPED * 2), (b"", FLIPPED), (MBAR, BPG400), (b"", BPG400), (MBAR, FLIPPED)],
        [(b"", BPG400[4:] + FLIPPED), (MBAR, FLIPPED + BPG400)],
        1e5,
        {"timeout": 2.0},
        {"emission": 0.0},
    ),
    Transcript(
        "edwards-tic",
        "built",
        TIC,
        [(b"?V913\r", b"=V913 2.4965e-02;59;11;0;0\r")],
        0.024965,
        serial="150326362",
    ),
    Transcript(
        "keller",
        "manual",
        KELLER_START + KELLER_COEFFICIENTS,
        [(bytes([250, 73, 1, 161, 167]), bytes([250, 73, 63, 109, 186, 172, 0, 26, 27]))],
        # The manual prints 0.9286296 bar. This is the same number in full.
        0xEDBAAC / 2**24 * 1e5,
        {"bus_address": 250},
        serial="123456",
    ),
    Transcript(
        "keller",
        "manual",
        KELLER_START,
        [(bytes([250, 73, 4, 162, 103]), bytes([250, 73, 65, 201, 184, 0, 0, 224, 204]))],
        273.15 + 25.21484375,
        {"bus_address": 250, "quantity": "temperature"},
        serial="123456",
    ),
    Transcript(
        "additel-681",
        "built",
        lines(
            b"\r\n",
            b"\0",
            ("255:R:OCODE:1", "001:F:OCODE:211H15"),
            ("255:R:OTYPE:1", "001:F:OTYPE:ADT681"),
        ),
        [(b"255:R:MRMD:1\r\n", b"001:F:MRMD:100.00:KPA\x00")],
        1e5,
        serial="211H15",
    ),
    Transcript(
        "crystal-xp2i",
        "built",
        lines(
            b"\r",
            b"\r\n",
            *(("", "N,0"), ("?MOD", "100PSIXP2I"), ("?SN#", "3\r\n12659")),
            ("?Z,U", "      0.00\r\n       PSI"),
        ),
        [(b"?P,U\r", b"     14.70\r\n       PSI\r\n")],
        14.7 * PSI,
        serial="3 12659",
    ),
    Transcript(
        "mensor-cpt",
        "built",
        lines(b"\r", b"\r\n", *CPT_LEGACY),
        [(b"#1?\r", b"1 +14.6959\r\n"), (b"#1U?\r", b"1 1\r\n")],
        14.6959 * PSI,
        serial="41000123",
    ),
    Transcript(
        "mensor-cpt",
        "built",
        crlf(
            *(_CPT_ID, ("OUTPUT_MASK?", "0"), ("OUTPUT_MASK 33", "Ready"), _CPT_ID),
            *(("OUTPUT_MASK?", "33"), ("CERR", "Ready"), _CPT_ID),
            *(("TYPE?", "A"), ("FILTER?", "90"), ("WINDOW?", "8")),
        ),
        crlf(("PRESS?", "+1.0132500E+02,kPa,0")),
        101325.0,
        {"syntax": "cpt9000"},
        serial="41000999",
    ),
    Transcript(
        "mensor-cpc",
        "built",
        crlf(("*IDN?", " MENSOR, 600,610189,0.1.5"), *_CPC_SCALE, ("AS?", " NO"), *_CPC_SCALE),
        crlf(("A?", " +1.01325E+02"), ("AS?", " YES"), *_CPC_SCALE),
        101325.0,
        extra={"ready": 1.0},
        serial="610189",
    ),
    Transcript(
        "fluke-6270a",
        "built",
        crlf(("*IDN?", "FLUKE,6270A,3456789,1.10"), *_FLUKE_SCALE),
        crlf(("MEAS:PRES?", "-1.25000000E+01"), ("STAT:OPER:COND?", "18"), *_FLUKE_SCALE),
        -12500.0,
        extra={"ready": 0.0},
        serial="3456789",
    ),
]
