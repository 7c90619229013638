"""Vacuum transmitters: what their replies mean, and switching their ion sensors."""

import pytest

from drivers.errors import CommandError, IdentityError, NoReplyError
from drivers.reading import Status
from tests.drivers.digital_transcripts import BPG400, mks, pfeiffer, thyracont
from tests.drivers.lines import Line, decoded
from tests.drivers.transcripts import TORR

OVER, UNDER, OFF, WAIT, FAULT = (
    Status.OVER_RANGE, Status.UNDER_RANGE, Status.OFF, Status.NOT_READY, Status.FAULT,
)  # fmt: skip
WITH_ION_SENSORS = ["pfeiffer-rs485", "thyracont", "mks-900", "inficon-bpg"]
SWITCHED = [*WITH_ION_SENSORS, "mks-937b", "edwards-tic"]


def check(reading, expected):
    if isinstance(expected, Status):
        assert (reading.status, bool(reading.detail)) == (expected, True)
    else:
        assert reading.value == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("pressure", "error", "on", "degas", "expected"),
    [
        (b"104223", b"000000", b"0", b"0", 104200.0),
        (b"750015", b"000000", b"1", b"0", 7.5e-3),
        (b"750015", b"Wrn001", b"1", b"0", 7.5e-3),
        (b"750015", b"000000", b"0", b"0", OFF),
        (b"750015", b"000000", b"1", b"1", WAIT),
        (b"750015", b"Err003", b"1", b"0", FAULT),
        (b"750015", b"Err009", b"1", b"0", FAULT),
        (b"000000", b"000000", b"1", b"0", UNDER),
        (b"999999", b"000000", b"0", b"0", OVER),
        (b"_LOGIC", b"000000", b"1", b"0", FAULT),
    ],
)
def test_pfeiffer(pressure, error, on, degas, expected):
    replies = zip((740, 303, 41, 40), (pressure, error, on, degas), strict=True)
    raw = b"\xff\xff" + b"".join(pfeiffer(*each)[1] for each in replies)
    settings = {"ion_sensor": True, "degas": True}
    check(decoded("pfeiffer-rs485", raw, settings), expected)
    assert decoded("pfeiffer-rs485", raw, settings, bus_address=2).status is FAULT


@pytest.mark.parametrize(
    ("replies", "expected"),
    [
        ([b"0011MV041e-4"], 0.01),
        ([b"0011MV05981.5"], 98150.0),
        ([b"0011MV02OR"], OVER),
        ([b"0011MV02UR"], UNDER),
        ([b"0017MV06ERROR1"], FAULT),
        ([b"0017MV06_SEDIS"], OFF),
        ([b"0011MV04981.5"], FAULT),
        ([b"0011M105981.5"], FAULT),
        ([b"0021MV05981.5"], FAULT),
        ([b"0011MV02UR", b"0011CA010"], OFF),
        ([b"0011MV041e-7", b"0011CA011"], 1e-5),
    ],
)
def test_thyracont(replies, expected):
    settings = {"ion_sensor": len(replies) > 1, "degas": False}
    check(decoded("thyracont", b"".join(thyracont(replies)[0]), settings), expected)


def test_every_thyracont_checksum_is_taken_even_del():
    frames = {n: thyracont([b"0011MV07%d" % n])[0][0] for n in range(1000000, 9999999, 997)}
    frames |= {9999999: thyracont([b"0011MV079999999"])[0][0]}
    by_checksum = {frame[-2]: n for n, frame in frames.items()}
    assert 0x7F in by_checksum
    for n in by_checksum.values():
        assert (
            decoded("thyracont", frames[n], {"ion_sensor": False, "degas": False}).value == n * 100
        )


@pytest.mark.parametrize(
    ("pressure", "status", "options", "expected"),
    [
        ("1.234E0", "O", {}, 1.234 * TORR),
        ("1.23", "O", {}, 1.23 * TORR),
        ("5.00E-8", "G", {}, 5e-8 * TORR),
        ("5.00E-8", "R", {}, 5e-8 * TORR),
        ("1.00E-5", "G", {}, 1e-5 * TORR),
        ("1.00E-5", "O", {}, OFF),
        ("1.00E-5", "R", {}, OFF),
        ("1.00E-5", "G", {"sensor": "pirani"}, UNDER),
        ("1.00E-8", "O", {"sensor": "cold-cathode"}, OFF),
        ("1.00E-1", "M", {}, FAULT),
        ("1.00E-1", "C", {"sensor": "pirani"}, 0.1 * TORR),
        ("1.00E-1", "X", {}, FAULT),
        ("-7.60E+2", "O", {"sensor": "relative"}, -101325.0),
        ("910", "O", {}, FAULT),
    ],
)
def test_mks_900(pressure, status, options, expected):
    raw = b"".join(reply for _, reply in mks(("", f"ACK{pressure}"), ("", f"ACK{status}")))
    settings = {"unit": "Torr", "status": True, "ion_sensor": True}
    check(decoded("mks-900", raw, settings, **options), expected)


@pytest.mark.parametrize(
    ("replies", "expected"),
    [
        (["ACK5.00E-09", "ACKG"], 5e-7),
        (["ACK5.00E-09", "ACKD"], WAIT),
        (["ACK5.00E-09", "ACKP"], OFF),
        (["ACK5.00E-09", "ACKH"], FAULT),
        (["ACKLO<E-11", "ACKG"], UNDER),
        (["ACKATM"], OVER),
        (["ACKRP_OFF"], OFF),
        (["ACKMISCONN"], FAULT),
        (["NAK160"], FAULT),
    ],
)
def test_mks_937b(replies, expected):
    raw = b"".join(reply for _, reply in mks(*(("", reply) for reply in replies)))
    check(decoded("mks-937b", raw, {"unit": "mbar", "status": len(replies) > 1}), expected)


@pytest.mark.parametrize(
    ("model", "status", "errors", "count", "expected"),
    [
        (10, 0x10, 0x00, 62000, 1e5),
        (10, 0x00, 0x09, 62000, 1e5),
        (10, 0x00, 0x90, 62000, FAULT),
        (10, 0x04, 0x00, 62000, WAIT),
        (12, 0x42, 0x20, 22000, 1e-5),
        (12, 0x02, 0x10, 22000, FAULT),
        (12, 0x03, 0x00, 22000, WAIT),
        (13, 0x00, 0x01, 62000, FAULT),
        (13, 0x00, 0x00, 38000, OFF),
        (13, 0x01, 0x00, 38000, 0.1),
        (14, 0x00, 0x00, 62000, FAULT),
    ],
)
def test_inficon_bpg(model, status, errors, count, expected):
    body = [5, status, errors, *divmod(count, 256), 20, model]
    check(decoded("inficon-bpg", bytes([7, *body, sum(body) & 255])), expected)


def test_no_flipped_bit_of_a_bpg_frame_passes():
    for bit in range(72):
        spoilt = (int.from_bytes(BPG400) ^ 1 << bit).to_bytes(9)
        assert decoded("inficon-bpg", spoilt).status is FAULT


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"=V914 9.9000e+09;59;0;0;0", FAULT),
        (b"=V914 1.0000e+02;59;11;0;0", 100.0),
        (b"=V914 9.9000e+09;59;11;0;0", WAIT),
        (b"=V914 1.0000e-02;59;11;4;1", UNDER),
        (b"=V914 1.0000e+05;59;4;3;1", OVER),
        (b"=V914 1.0000e+02;59;11;40;1", FAULT),
        (b"=V914 5.1000e+00;66;11;0;0", FAULT),
        (b"=V914 1.0000e-04;59;5;0;0", OFF),
        (b"=V914 1.0000e-04;59;6;0;0", WAIT),
        (b"=V913 1.0000e+02;59;11;0;0", FAULT),
        (b"*V914 1", FAULT),
    ],
)
def test_edwards_tic(reply, expected):
    check(decoded("edwards-tic", reply + b"\r", channel=2), expected)


@pytest.mark.parametrize(
    ("model", "off", "on"),
    [
        ("pfeiffer-rs485", pfeiffer(41, b"0", b"0")[0], pfeiffer(41, b"1", b"1")[0]),
        ("thyracont", *thyracont((b"0012CC010", b"0012CC011"))[0]),
        ("mks-900", b"@253FP!OFF;FF", b"@253FP!ON;FF"),
        ("mks-937b", b"@253CP1!OFF;FF", b"@253CP1!ON;FF"),
        ("inficon-bpg", bytes([3, 64, 16, 0, 80]), bytes([3, 64, 16, 1, 81])),
        ("edwards-tic", b"!C913 0\r", b"!C913 1\r"),
    ],
)
def test_a_filament_goes_off_stays_off_and_comes_on(model, off, on):
    line = Line(model, {"ion_gauge": True, "pressure": 1e-4}).connected()
    line.driver.perform("filament", False)
    assert off in line.sent()
    for line.place.value in (1e3, 1e-4):
        line.clock.sleep(10)
        assert not line.state()["filament"]
    assert line.driver.read().status is OFF
    line.driver.perform("filament", True)
    assert on in line.sent()
    line.clock.sleep(5)
    assert line.driver.read().value == pytest.approx(1e-4, rel=5e-3)


@pytest.mark.parametrize("model", SWITCHED)
def test_a_filament_that_does_not_light_is_an_error_and_is_left_off(model):
    line = Line(model, {"ion_gauge": True, "pressure": 1e-4}).connected()
    line.inject("filament-break")
    with pytest.raises(CommandError, match="did not start"):
        line.driver.perform("filament", True)
    assert line.driver.read().value is None
    assert not getattr(line.instrument, "enabled", False)


@pytest.mark.parametrize("model", SWITCHED)
def test_a_filament_that_stays_on_is_an_error(model):
    line = Line(model, {"ion_gauge": True, "pressure": 1e-4}).connected()
    line.instrument.allow = line.instrument.switch = lambda *_: None
    with pytest.raises(CommandError, match="still on"):
        line.driver.perform("filament", False)


@pytest.mark.parametrize("model", WITH_ION_SENSORS)
def test_left_to_itself_a_wide_range_gauge_reads_all_the_way(model):
    table = {"pressure": 1e3, "simulation": {"pirani_gain": 0.0}}
    if model != "inficon-bpg":
        table["simulation"]["sensor"] = "ion"
    line = Line(model, table).connected()
    assert "filament" not in line.driver.actions
    for line.place.value in (1e3, 5.0, 0.05, 1e-5, 1.0, 10.0, 1e4):
        line.clock.sleep(5)
        assert line.driver.read().value == pytest.approx(line.place.value, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "table", "command"),
    [
        ("inficon-bpg", {}, bytes([3, 16, 93, 148, 1])),
        ("inficon-bpg", {"simulation": {"type": "BCG450"}}, bytes([3, 16, 196, 1, 213])),
        ("pfeiffer-rs485", {"ion_gauge": True}, pfeiffer(40, b"1", b"1")[0]),
        ("thyracont", {"ion_gauge": True}, thyracont([b"0012DG011"])[0][0]),
    ],
)
def test_degassing_gives_no_reading_and_needs_a_high_vacuum(model, table, command):
    line = Line(model, {**table, "pressure": 1e-4}).connected()
    line.driver.perform("degas", True)
    assert command in line.sent()
    assert line.driver.read().status is WAIT
    line.driver.perform("degas", False)
    assert line.driver.read().status is Status.OK
    line.place.value = 0.1
    with pytest.raises(CommandError, match="high vacuum"):
        line.driver.perform("degas", True)


def test_a_bpg_that_cannot_be_switched_says_so():
    with pytest.raises(IdentityError, match="Remove ion_gauge"):
        Line("inficon-bpg", {"ion_gauge": True, "simulation": {"type": "BPG400"}}).connected()
    line = Line("inficon-bpg", {"ion_gauge": True, "pressure": 1e-4})
    line.ignore(b"\x03")
    assert line.driver.connect().unknown == ("takes_commands",)
    assert line.driver.read().value == pytest.approx(1e-4, rel=1e-3)
    with pytest.raises(NoReplyError, match="pin 14"):
        line.driver.perform("filament", False)


@pytest.mark.parametrize(("model", "sensor"), [("mks-900", "piezo"), ("thyracont", "cold-cathode")])
def test_a_sensor_that_the_model_lacks_is_refused(model, sensor):
    with pytest.raises(IdentityError, match=f"{sensor} sensor"):
        Line(model, {"pressure": 10.0}).driver_for(model, sensor=sensor).connect()


@pytest.mark.parametrize(
    ("model", "ignored", "unknown"),
    [
        ("pfeiffer-rs485", (b"00312", b"00742"), {"pirani_gas_factor"}),
        ("thyracont", (b"PN", b"SD", b"MR", b"ST"), {"range", "transition"}),
        ("mks-900", (b"SN?", b"T?"), {"status", "gas"}),
        ("mks-937b", (b"SN?", b"T1?"), {"status"}),
        ("edwards-tic", (b"?S913",), {"gauge_type", "gas_and_filter"}),
    ],
)
def test_queries_that_only_describe_are_not_fatal(model, ignored, unknown):
    line = Line(model, {"pressure": 10.0})
    line.ignore(*ignored)
    assert set(line.driver.connect().unknown) == unknown
    line.sent()
    line.driver.refresh()
    assert line.driver.read().value == pytest.approx(10, rel=1e-2)
    assert not [message for message in line.sent() if any(word in message for word in ignored)]


def test_a_bpg_is_taken_out_of_automatic_mode_before_it_is_switched_off():
    line = Line("inficon-bpg", {"ion_gauge": True, "pressure": 1e-4}).connected()
    line.driver.perform("filament", False)
    assert line.sent() == [bytes([3, 16, 138, 0, 154]), bytes([3, 64, 16, 0, 80])]
