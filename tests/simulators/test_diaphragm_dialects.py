"""The 670, the SKY CDG and the ACK/ENQ controllers, against the exchanges in their manuals."""

import pytest

from tests.simulators.wire import TORR, Client, client, exact

ACK, NAK, ENQ = b"\x06\r\n", b"\x15\r\n", b"\x05"


def test_670_answers_as_its_manual_shows():
    client("mks-670", 760 * TORR, full_scale=1000 * TORR).play(
        (b"@020?\r", b"@020 760\r"),
        (b"@0100\r", b"@0100\r"),
        (b"@800?\r", b"@800*U*U*U\r"),
        (b"@1305\r", b"@1305\r"),
        (b"@020?\r", b"@020 14.696\r"),
        (b"@1701\r", b"@1701\r"),
        (b"@803?\r", b"@8031\r"),
        (b"@990?\r", b">990?\r"),
        (b"@1709\r", b"?1709\r"),
    )


def test_670_writes_a_small_reading_as_in_a_laboratory_log():
    client("mks-670", 6.8368e-3 * TORR, full_scale=TORR).play(
        (b"@1702\r", b"@1702\r"), (b"@020?\r", b"@020 6.8368E-3\r")
    )


@pytest.mark.parametrize(("torr", "flag"), [(0.104, b" "), (0.106, b"#"), (-0.106, b'"')])
def test_670_flags_readings_beyond_105_per_cent_of_the_range(torr, flag):
    wire = client("mks-670", torr * TORR, full_scale=TORR)
    wire.ask(b"@1701\r")
    assert wire.ask(b"@020?\r")[4:5] == flag


def test_670_takes_21_seconds_to_zero():
    wire = client("mks-670", 0.0, full_scale=TORR, simulation={"zero": 1e-3})
    assert float(wire.ask(b"@020?\r")[5:]) != 0
    wire.play(*((message, message) for message in (b"@1801\r", b"@0101\r", b"@030\r")))
    wire.wait(20)
    assert wire.ask(b"@020?\r").startswith(b"@020!")
    wire.wait(1.5)
    wire.play((b"@0100\r", b"@0100\r"), (b"@020?\r", b"@020 0\r"))


def test_670_at_local_is_only_read():
    client("mks-670", 0.0, simulation={"local": True}).play(
        (b"@1701\r", b"=1701\r"), (b"@170?\r", b"@1700\r")
    )


def test_670_heater_power_falls_as_the_head_warms():
    wire = client("mks-670", 0.0, head_temperature=318.15, simulation={"on_for": 0.0})
    assert wire.ask(b"@190?\r") == b"@190100\r"
    wire.wait(4 * 3600)
    assert 0 < int(wire.ask(b"@190?\r")[4:]) < 30


def test_670_on_the_bus_answers_only_questions():
    client("mks-670-gpib", 760 * TORR, full_scale=1000 * TORR).play(
        (b"*ESR?\n", b"128\r\n"),
        (b"*IDN?\n", b"MKS Instruments MKS670BD81 0 1.1\r\n"),
        (b":meas:func\n", b"MEASURING  760\r\n"),
        (b":sens:scan(@1):puni MBAR\n", b""),
        (b":sens:scan(@1):puni?\n", b"MBAR\r\n"),
        (b":digit 5.5\n", b""),
        (b"*ESR?\n", b"32\r\n"),
    )


def test_sky_cdg_sends_the_frame_of_its_manual_every_20_ms():
    wire = client("inficon-cdg", 1000 * TORR, full_scale=1000 * TORR)
    # The manual's frame, but from a heated gauge: page 3, and the bit for "at temperature".
    assert wire.listen() == bytes.fromhex("07 03 90 00 7D 00 14 06 2A")
    wire.listen()
    assert wire.took == pytest.approx(0.02, abs=1e-5)


def test_sky_cdg_acknowledges_by_flipping_a_bit_and_can_be_polled():
    wire = client("inficon-cdg", 0.0)
    read_filter, polling = bytes.fromhex("03 00 02 00 02"), bytes.fromhex("03 10 00 01 11")
    frame = wire.ask(read_filter)
    assert (frame[2] & 0x08, frame[6]) == (0x08, 0)
    assert wire.ask(bytes.fromhex("03 00 02 00 09"))[2:4] == bytes([frame[2], 0x01])
    assert wire.ask(polling) == b""
    assert wire.ask(read_filter)[2] & 0x01
    assert wire.listen() == b""


@pytest.mark.parametrize(("torr", "counts", "error"), [(-0.01, -128, 0), (5, 32767, 0x80)])
def test_sky_cdg_value_is_signed_and_overflow_is_an_extended_error(torr, counts, error):
    frame = client("inficon-cdg", torr * TORR, full_scale=2.5 * TORR).listen()
    assert int.from_bytes(frame[4:6], "big", signed=True) == counts
    assert (frame[3], frame[7]) == (error, 0x33)


def test_a_stream_that_nobody_reads_leaves_a_stale_frame_first():
    head = exact("inficon-cdg", 0.25 * TORR, full_scale=TORR)
    wire = Client(head)
    old = wire.listen()
    head.place.control(0.5 * TORR, 1e6, wire.now)
    frames = wire.wait(3600)
    assert frames[:9] == old
    assert frames[-5:-3] == (16000).to_bytes(2, "big")


def test_tpg_streams_until_it_is_spoken_to_and_then_answers_in_two_steps():
    wire = client("pfeiffer-tpg", 0.14055, full_scale=10.0, simulation={"serial": 44990000})
    assert wire.listen() == b"0,+1.4055E-03,5,2.0000E-2\r\n"
    wire.play(
        (b"\x03", b""),
        (b"PR1\r\n", ACK),
        (ENQ, b"0,+1.4055E-03\r\n"),
        (ENQ + b"\r\n", b"0,+1.4055E-03\r\n"),
        (b"AYT\r\n", ACK),
        (ENQ, b"TPG362,PTG28290,44990000,010100,010100\r\n"),
        (b"XYZ\r\n", NAK),
        (ENQ, b"0001\r\n"),
        (b"UNI, 2\r", ACK),
        (ENQ, b"2\r\n"),
        (b"PR1\r", ACK),
        (ENQ, b"0,+1.4055E-01\r\n"),
    )


@pytest.mark.parametrize(
    ("pascals", "line"),
    [(12.345, b"0,+1.2300E-01"), (1e-3, b"1,+5.0000E-04"), (2e5, b"2,+1.0000E+03")],
)
def test_a_pirani_has_three_digits_and_a_number_with_every_status(pascals, line):
    client("pfeiffer-tpg", pascals).play((b"PR1\r", ACK), (ENQ, line + b"\r\n"))


@pytest.mark.parametrize(
    ("model", "off", "state"),
    [("inficon-vgc", b"HVC,0,0,0", b"0,0,0"), ("pfeiffer-tpg", b"SEN,1,0", b"1,0")],
)
def test_an_ion_gauge_that_is_switched_off_has_status_4(model, off, state):
    wire = client(model, 1e-4, simulation={"sensor": "ion"})
    wire.play((b"PR1\r", ACK), (ENQ, b"0,+1.0000E-06\r\n"))
    wire.play((off + b"\r", ACK), (ENQ, state + b"\r\n"), (b"PR1\r", ACK))
    assert wire.ask(ENQ).startswith(b"4,")
