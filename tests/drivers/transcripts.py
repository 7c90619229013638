"""A connection and one reading of each model, byte for byte. None comes from our simulators.

``source`` says where the reading's reply is from: a *capture* of a real instrument, an example
in the maker's *manual*, or *built* from the protocol's rules. The other replies are built.
"""

from dataclasses import dataclass, field

TORR = 133.322368421
PSI = 6894.757293


@dataclass(frozen=True)
class Transcript:
    model: str
    source: str
    connect: list
    read: list
    value: float
    options: dict = field(default_factory=dict)
    extra: dict = field(default_factory=dict)
    serial: str = ""


def lines(sent_end, reply_end, *pairs):
    """Exchanges with their terminators. None is no reply."""
    return [
        (sent.encode() + sent_end, b"" if reply is None else reply.encode() + reply_end)
        for sent, reply in pairs
    ]


def cr(*pairs):
    return lines(b"\r", b"\r", *pairs)


def crlf(*pairs):
    return lines(b"\r\n", b"\r\n", *pairs)


def lf(*pairs):
    return lines(b"\n", b"\r\n", *pairs)


def unanswered(*messages):
    return [(message, None) for message in messages]


def mnemonic(command, data):
    return [(command + b"\r\n", b"\x06\r\n"), (b"\x05", data + b"\r\n")]


def cdg(*exchanges):
    """Reads of (address, byte in reply). The toggle bit flips with each, starting clear."""
    script = []
    for turn, (address, byte) in enumerate(exchanges):
        body = [2, 0x10 | turn % 2 << 3, 0, 0x7D, 0, byte, 6]
        script.append((bytes([3, 0, address, 0, address]), bytes([7, *body, sum(body) % 256])))
    return script


def paro(*pairs, unit="01"):
    return crlf(*((f"*{unit}00{sent}", reply and f"*00{unit}{reply}") for sent, reply in pairs))


def parameters(**values):
    return [(name, f"{name}={value}") for name, value in values.items()]


MKS_670_SETTINGS = cr(
    ("@010?", "@0100"), ("@000?", "@0000"), ("@130?", "@13000"), ("@150?", "@1501000"),
    ("@170?", "@1700"), ("@120?", "@1201"), ("@180?", "@1801"), ("@100?", "@1002"),
    ("@110?", "@1102"), ("@140?", "@140500"), ("@160?", "@16020"),
)  # fmt: skip
MKS_670 = cr(("@800?", "@800*U*U*U"), ("@801?", "@8011.1"), ("@010?", "@0100")) + MKS_670_SETTINGS
STILL_TORR = cr(("@130?", "@13000"))
GPIB_670_SETTINGS = lf(
    (":sens:func?", "PRES"), (":sens:scan(@1):puni?", "MBAR"), (":sens:scan(@1):rang?", "13.332"),
    (":sens:scan(@1):gain?", "X0.1"), (":rout:cont:heat(@1)?", "ON"),
    (":sens:scan(@1):zero?", "ON"), (":calc:scan(@1):temc?", "500"),
    (":calc:scan(@1):aver?", "20"),
)  # fmt: skip
GPIB_670 = lf(
    ("*IDN?", "MKS Instruments MKS670BD81 0 1.1"), ("*ESR?", "128"), (":sens:func?", "PRES")
) + GPIB_670_SETTINGS  # fmt: skip
NO_ERROR = ("SYST:ERR?", '+0,"No error"')
VOLTMETER = lf(
    ("*IDN?", "HEWLETT-PACKARD,34401A,0,11-5-3"),
    *unanswered("SYST:REM", "*CLS", "CONF:VOLT:DC", "VOLT:DC:NPLC 10", "INP:IMP:AUTO ON"),
    *unanswered("ZERO:AUTO ON", "CALC:STAT OFF"), NO_ERROR,
    ("FUNC?", '"VOLT"'), ("CALC:STAT?", "0"), ("INP:IMP:AUTO?", "1"), ("ROUT:TERM?", "FRON"),
)  # fmt: skip
STILL_VOLTS = lf(("FUNC?", '"VOLT"'))
SMALL_VOLTAGE = [(b"READ?\n", b"+1.26283000E-04\r\n"), *STILL_VOLTS]
SCAN = unanswered(
    "CONF:FRES AUTO,(@103)", "ROUT:SCAN (@103)", "FORM:READ:UNIT ON", "FORM:READ:CHAN ON"
)
VAT = crlf(("i:83", "i:83590/0001"), ("i:21", "i:2100001000"))
GP_370 = crlf(("DGS", "0"), ("FPS", "0, 1, 0, 0, 0, 1, 0, 0, 0, 0"))
# A real 2000 psi unit, from the Ocean Observatories Initiative's parameter dump.
COEFFICIENTS = parameters(
    U0="5.839037", Y1="-3818.141", Y2="-10271.53", Y3=".0000000", C1="-9747.897", C2="288.5739",
    C3="27200.78", D1=".0572567", D2=".0000000", T1="30.00412", T2="1.251426", T3="50.64434",
    T4="134.5816", T5=".0000000", TC="1.0", MD="0",
)  # fmt: skip
PARO_IDENTITY = parameters(SN="120785", VR="Q1.03")
PARO_SETTINGS = parameters(UN="2", ZS="0", PA=".0000000", PM="1.000000")
PARO_PREPARE = [("PI", "PI=666"), *COEFFICIENTS, *parameters(PI="666", TI="666")]
STILL_HPA = paro(("UN", "UN=2"))
PARO = paro(*PARO_IDENTITY, *PARO_PREPARE, *PARO_SETTINGS)
SRG_MODES = [(b"spc\r", b"1 \r\n>"), (b"am1\r", b"0 \r\n>")]
SRG_SETTINGS = (
    b"unt tsc dia den acc tmp mti amu ofs glb\r",
    b"2 0  4.500000E+00  7.700000E+00  1.000000E+00  2.931500E+02  1.000000E+01 "
    b" 3.994400E+01  0.000000E+00 Ar \r\n>",
)
SRG = [
    (b"\x1b1 pro idy\r", b">>SRG-3 V1.0.4 S/N G500307G40 \r\n>"),
    (b"0 msg 6 fmt rcs sts\r", b"6 132 \r\n>"),
    (b"msg\r", b"No message \r\n>"),
    *SRG_MODES,
    SRG_SETTINGS,
]
PACE_SETTINGS = lines(
    b"\n", b"\n",
    (":SENS:PRES:RANG?", ':SENS:PRES:RANG "2.00bara"'),
    (":SOUR:PRES:RANG?", ':SOUR:PRES:RANG "2.00bara"'),
    (":UNIT:PRES?", ":UNIT:PRES HPA"),
    (":SENS:PRES:CORR:OFFS:STAT?", ":SENS:PRES:CORR:OFFS:STAT 0"),
    (":SENS:PRES:CORR:HEAD:STAT?", ":SENS:PRES:CORR:HEAD:STAT 0"),
)  # fmt: skip
PACE_SCALE = PACE_SETTINGS[1:3]
PACE = [(b"*IDN?\n", b"*IDN GE Druck,Pace5000 User Interface,58784,01.05.04\n"), *PACE_SETTINGS]
PPC4_VERSION = "DH INSTRUMENTS, INC PPC4 us A1000/A0015 Ver2.00 "
PPC4 = crlf(("VER", PPC4_VERSION), ("SN", "321"), ("UNIT", "kPa a"))
TPG = [
    (b"\x03", b""),
    *mnemonic(b"TID", b"TPR/PCR,PKR"),
    *mnemonic(b"AYT", b"TPG362,PTG28290,44990000,010100,010100"),
    *mnemonic(b"UNI", b"4"),
]
VGC = [
    (b"\x03", b""),
    (b"TID\r\n", b"0,+1.0000E+03 mbar\r\n\x06\r\n"),
    (b"\x05", b"CDG,BAG\r\n"),
    (b"AYT\r\n", b"\x15\r\n"),
    (b"\x05", b"0001\r\n"),
    *mnemonic(b"PNR", b"302-534-D"),
    *mnemonic(b"UNI", b"1"),
]
PTU_READING = [(b"SEND\r", b"SEND\r\nP= 1033.7 hPa T= 22.2 'C RH= 38.3 %RH\r\n>")]
PTU = [
    (b"S\r", b"S\r\n>"),
    (b"?\r", b"?\r\nPTU300 / 5.14\r\nSerial number : K1234567\r\nEcho : ON\r\n>"),
    *PTU_READING,
]
CDG = cdg((2, 0), (25, ord("4")), (26, ord("2")), (27, 0), (2, 0), (21, 0), (22, 0), (2, 0))
_TORR = {"unit": "Torr"}

TRANSCRIPTS = [
    Transcript("mks-670", "manual", MKS_670, [(b"@020?\r", b"@020 760\r"), *STILL_TORR], 101325.0,
               extra={"range": 1}),
    Transcript("mks-670", "capture", MKS_670, [(b"@020?\r", b"@020 6.8368E-3\r"), *STILL_TORR],
               6.8368e-3 * TORR, extra={"range": 1}),
    Transcript("mks-670-gpib", "built", GPIB_670,
               lf((":meas:func", "MEASURING  1.00"), (":sens:scan(@1):puni?", "MBAR")),
               100.0, extra={"range": 0.1}),
    Transcript("keysight-34401a", "capture", VOLTMETER, SMALL_VOLTAGE, 1.26283e-4),
    Transcript("mks-270", "capture", VOLTMETER, SMALL_VOLTAGE, 1.26283e-4,
               {"full_scale": 100.0, "range": 0.1}, {"range": 0.1}),
    Transcript("zero-indicator", "capture", VOLTMETER, SMALL_VOLTAGE, -2.52566e-3,
               {"volts_per_pascal": 0.05, "sign": -1}),
    Transcript("analogue", "built", VOLTMETER,
               [(b"READ?\n", b"+4.00000000E+00\r\n"), *STILL_VOLTS], 1e-7 * TORR,
               {**_TORR, "curve": "log", "gain": 1.0, "offset": -11.0}),
    Transcript("keysight-34970a", "built",
               lf(("*IDN?", "HEWLETT-PACKARD,34970A,0,13-2-2"), ("*CLS", None), *SCAN, NO_ERROR),
               lf(*SCAN, ("READ?", "+1.38505500E+02 OHM,103")), 373.15,
               {"channel": 103, "quantity": "temperature"}),
    Transcript("keithley-2700", "capture",
               cr(("*IDN?", "KEITHLEY INSTRUMENTS INC.,MODEL 2700,0881234,B09  /A02"),
                  *unanswered("*CLS", "ROUT:OPEN:ALL", "FUNC 'VOLT:DC'", "INIT:CONT OFF"),
                  *unanswered("FORM:ELEM READ,UNIT,CHAN", "TRIG:COUN 1", "SAMP:COUN 1"),
                  ("SYST:ERR?", '0,"No error"')),
               [(b"READ?\r", b"-1.25629986E-02VDC,+2319.404SECS,+10155RDNG#\n")], -1.25629986e-2,
               serial="0881234"),
    Transcript("vat-590", "built", VAT, [(b"i:76\r\n", b"i:7600010000000500120\r\n"), VAT[1]], 0.1),
    Transcript("switched-valve", "built", [(b"R1?\n", b"ON\n")], [(b"R1?\n", b"OFF\n")], 0.0,
               {"query": "R1?", "open_reply": "ON", "closed_reply": "OFF", "terminator": "\n"}),
    Transcript("generic", "built", crlf(("PRI?", "PRI=1.00E-03mbar"), ("VER?", "V 1.2")),
               crlf(("PRI?", "PRI=2.50E-03mbar")), 0.25,
               {"query": "PRI?", "pattern": "PRI=(.+)mbar", "unit": "mbar",
                "identity_query": "VER?"}),
    Transcript("gp-370", "manual", GP_370, [(b"DS CG1\r\n", b"1.25E-03\r\n")], 1.25e-3 * TORR,
               {**_TORR, "channel": "CG1"}),
    Transcript("gp-370", "built", cr(("#0ADGS", "0"), ("#0AFPS", "0,1,0,0,0,1,0,0,0,0")),
               [(b"#0ADS IG2\r", b"3.40E-07\r")], 3.4e-5,
               {"unit": "mbar", "channel": "IG2", "interface": "rs485", "bus_address": "0a"}),
    Transcript("gp-360", "built", crlf(("DGS", "0"), ("FPS", "SYNTAX ERROR")),
               [(b"DS IG1\r\n", b"3.40E-06\r\n")], 3.4e-6, {"unit": "Pa", "interface": "ieee488"}),
    Transcript("gp-307", "built", crlf(("DGS", "1")), [(b"DS IG1\r\n", b"2.00E-08\r\n")],
               2e-8 * TORR, _TORR),
    Transcript("gp-350", "built", crlf(("DGS", "0"), *2 * [("DS IG1", "SYNTAX ERROR")]),
               [(b"DS IG\r\n", b"2.00E-08\r\n")], 2e-8 * TORR, _TORR),
    Transcript("gp-350", "built", cr(("#DGS", "* 0DG OFF ")), [(b"#RD1\r", b"* 2.00E-08\r")],
               2e-8 * TORR, {**_TORR, "dialect": "hash"}),
    Transcript("inficon-cdg", "built", CDG[:-1], CDG[-1:], 1000 * TORR, serial="42"),
    Transcript("pfeiffer-tpg", "capture", TPG, mnemonic(b"PR1", b"0,+1.4055E-03") + TPG[-2:],
               0.14055, serial="44990000"),
    Transcript("inficon-vgc", "built", VGC, mnemonic(b"PR1", b"0,-2.0000E-04") + VGC[-2:],
               -2e-4 * TORR),
    Transcript("mks-srg3", "built", SRG,
               [(b"rcs sts\r", b"6 20 \r\n>"),
                (b"dcr rsp unt prs mti\r",
                 b">> 1.0848E-08  4.3512E+02 2  2.3274E-07  1.0000E+01 \r\n>"),
                *SRG_MODES, SRG_SETTINGS],
               2.3274e-5, {"gas": "Ar", "rotor_diameter": 4.5e-3},
               {"deceleration": 1.0848e-8, "rotor_speed": 435.12, "measuring_time": 10},
               "G500307G40"),
    Transcript("leybold-vm212", "built", [(b"", b" DCR  +1.2345E-06\r\n")], [], 1.2345e-6,
               {"unit": "1/s"}, {"deceleration": 1.2345e-6}),
    Transcript("paroscientific", "capture", PARO,
               [(b"*0100P3\r\n", b"*00011013.732\r\n"), *STILL_HPA],
               101373.2, serial="120785"),
    Transcript("paroscientific", "capture", PARO,
               [(b"*0100P3\r\n", b"*0001834.5604\r\n"), *STILL_HPA],
               83456.04, serial="120785"),
    Transcript("paroscientific", "built", PARO, paro(("Q1", "5.832"), ("P1", "27.5")),
               1871.445008 * PSI, {"from_periods": True}, serial="120785"),
    Transcript("druck-pace", "capture", PACE,
               [(b":SENS:PRES:INL?\n", b":SENS:PRES:INL 500.0068970, 1\n"), *PACE_SCALE],
               50000.6897, extra={"ready": 1}, serial="58784"),
    Transcript("fluke-ppc4", "manual", PPC4, [(b"PR\r\n", b"R 561.0 psi a\r\n")], 561 * PSI,
               extra={"ready": 1}, serial="321"),
    Transcript("fluke-ppc4", "built", crlf(("VER?", PPC4_VERSION), ("SN?", "3"), ("UNIT?", "kPaa")),
               [(b"PR?\r\n", b"NR      1936.72 kPaa\r\n")], 1936720.0, {"syntax": "enhanced"},
               {"ready": 0}, "3"),
    Transcript("fluke-pg7000", "built",
               crlf(("PISTON", "PISTON=1"), ("PISTON", "PISTON=1"), ("PR", "NRL 7.003647 kPa g")),
               [(b"PR\r\n", b"R   7.003647 kPa g\r\n")], 7003.647, extra={"ready": 1}),
    Transcript("vaisala-ptu300", "manual", PTU, PTU_READING, 103370.0, serial="K1234567"),
    Transcript("vaisala-ptu300", "manual", PTU, PTU_READING, 295.35, {"quantity": "temperature"},
               serial="K1234567"),
    Transcript("vaisala-ptu300", "manual", PTU, PTU_READING, 0.383, {"quantity": "humidity"},
               serial="K1234567"),
    Transcript("fluke-1529", "manual",
               crlf(("*IDN?", "HART,1529,A09001,1.11"), ("FORM:STAM ON", None)),
               [(b"FETC? 2\r\n", b"1,2,0.0011,mV,14,5,35,2000,9,5\r\n")], 1.1e-6,
               {"channel": 2, "quantity": "voltage"}, serial="A09001"),
]  # fmt: skip
