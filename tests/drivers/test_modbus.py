"""Modbus valves and inputs: exact frames, read-back, and what must not pass for success."""

import struct

import pytest
from hypothesis import given, strategies as st

from drivers.crc import with_crc
from drivers.errors import CommandError, NoReplyError
from drivers.reading import Status
from tests.drivers.digital_transcripts import H, crc, rtu
from tests.drivers.lines import Line, decoded
from tests.drivers.script import scripted

OFF, ON = rtu(("01 01 0000 0001", "01 01 01 00"), ("01 01 0000 0001", "01 01 01 01"))
RTU = {"framing": "rtu"}


@given(st.binary(min_size=2, max_size=40), st.sampled_from(["little", "big"]))
def test_the_crc_is_the_remainder_of_a_division(data, order):
    assert with_crc(data, order) == crc(data, order)


def test_a_relay_is_switched_by_the_published_frames_and_read_back():
    on, off = H("01 05 00 00 FF 00 8C 3A"), H("01 05 00 00 00 00 CD CA")
    with scripted("modbus-relay", [OFF, (on, on), OFF, ON, (off, off), OFF]) as valve:
        valve.perform("open")
        valve.perform("close")


def test_tcp_frames_count_up_and_a_late_one_is_passed_over():
    def exchange(number, before=b""):
        return H(f"{number} 0000 0006 01 01 0002 0001"), before + H(
            f"{number} 0000 0004 01 01 01 01"
        )

    late = H("0001 0000 0004 01 01 01 00")
    script = [exchange("0001"), exchange("0002", late)]
    with scripted("modbus-relay", script, framing="tcp", channel=3) as valve:
        assert valve.read().value == 1


def test_a_refusal_is_explained():
    script = [OFF, (H("01 05 00 00 FF 00 8C 3A"), H("01 85 03 02 91"))]
    with (
        scripted("modbus-relay", script) as valve,
        pytest.raises(CommandError, match="not allowed"),
    ):
        valve.perform("open")
    with pytest.raises(CommandError, match="number 9: it has no such address"):
        Line("modbus-relay", {}).driver_for("modbus-relay", channel=9).connect()
    (frame,) = rtu(("01 81 0B",))[0]
    assert "gateway got no answer" in decoded("modbus-relay", frame, RTU).detail


def test_a_wrong_framing_on_a_network_names_the_other():
    line = Line("modbus-relay", RTU)
    line.link.address, line.link.network = "socket://127.0.0.1:502", True
    with pytest.raises(NoReplyError, match='framing = "rtu"'):
        line.driver_for("modbus-relay").connect()


@pytest.mark.parametrize("framing", ["rtu", "tcp"])
@pytest.mark.parametrize("echo", [False, True])
def test_relays_of_two_boards_on_one_line_move_alone(framing, echo):
    tables = [
        {"bus_address": unit, "channel": relay, "framing": framing}
        for unit in (1, 2)
        for relay in (1, 2, 8)
    ]
    line = Line("modbus-relay", *tables)
    if echo:
        line.inject("echo")
    line.connected()
    for n, driver in enumerate(line.drivers):
        driver.perform("open")
        wanted = [float(each == n) for each in range(6)]
        assert [place.value for place in line.places] == wanted
        assert [each.read().value for each in line.drivers] == wanted
        driver.perform("close")


def test_an_echo_of_the_command_is_no_success():
    line = Line("modbus-relay", {})
    line.inject("echo")
    line.connected().inject("power-cycle", duration=1e3)
    with pytest.raises(NoReplyError):
        line.driver.perform("open")


def test_a_valve_that_is_open_without_current():
    line = Line("modbus-relay", {"inverted": True}).connected()
    assert line.driver.read().value == 1
    line.driver.perform("close")
    assert H("01 05 00 00 FF 00 8C 3A") in line.sent()
    assert line.state() == {"open": False}
    line.inject("power-cycle")
    line.clock.sleep(5)
    assert (line.driver.read().value, line.state()) == (1, {"open": True})


@pytest.mark.parametrize(
    "switches", [{"open_input": 3}, {"closed_input": 4}, {"open_input": 3, "closed_input": 4}]
)
def test_limit_switches_show_a_stuck_valve(switches):
    line = Line("modbus-relay", switches).connected()
    line.driver.perform("open")
    line.instrument.hidden["stuck"] = True
    with pytest.raises(CommandError, match=r"not read back as closed 5 s .* limit switches"):
        line.driver.perform("close")
    reading = line.driver.read()
    assert (reading.value, reading.extra) == (1, {"relay": 0})


@pytest.mark.parametrize(("level", "status"), [("00", Status.NOT_READY), ("01", Status.FAULT)])
def test_a_valve_at_neither_or_both_switches_has_no_position(level, status):
    raw = b"".join(rtu(("01 01 01 01", f"01 02 01 {level}", f"01 02 01 {level}"))[0])
    assert decoded("modbus-relay", raw, RTU, open_input=1, closed_input=2).status is status


def test_a_board_that_ignores_reads_beyond_its_relays_is_waited_out():
    line = Line("modbus-relay", {"channel": 1}, {"channel": 2}).connected()
    line.ignore(H("0009"))
    line.driver.perform("open")
    line.inject("late", delay=2.5)
    assert line.driver.read().status is Status.NO_REPLY
    assert [line.drivers[1].read().value, line.driver.read().value] == [0, 1]


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ("FF38", {"number_format": "int16"}, -200.0),
        ("FF38", {}, 65336.0),
        ("0001 86A0", {"number_format": "uint32"}, 1e5),
        ("7960 FFFE", {"number_format": "int32", "word_order": "low-first"}, -1e5),
        (struct.pack(">f", 12.5).hex(), {"number_format": "float32", "unit": "psi"}, 86184.466),
        ("0000 4148", {"number_format": "float32", "word_order": "low-first"}, 12.5),
        ("0FA0", {"curve": "log", "per_count": 1e-3, "offset": -6.0, "unit": "mbar"}, 1.0),
        ("00E6", {"quantity": "temperature", "unit": "°C", "per_count": 0.1}, 296.15),
        ("0000", {}, 0.0),
        ("FFFF", {}, Status.OVER_RANGE),
        ("8000", {"number_format": "int16"}, Status.UNDER_RANGE),
        ("0000", {"lowest_count": 3800}, Status.UNDER_RANGE),
        ("0000", {"lowest_count": 3800, "per_count": -1.0}, Status.OVER_RANGE),
        ("7F80 0000", {"number_format": "float32"}, Status.OVER_RANGE),
        ("7FC0 0000", {"number_format": "float32"}, Status.FAULT),
        ("0001 86A0", {}, Status.FAULT),
        ("0001", {"registers": "holding"}, Status.FAULT),
    ],
)
def test_registers(data, options, expected):
    raw = crc([1, 4, len(H(data)), *H(data)], "little")
    reading = decoded("modbus-input", raw, RTU, **{"unit": "Pa", **options})
    if isinstance(expected, Status):
        assert reading.status is expected
    else:
        assert reading.value == pytest.approx(expected, rel=1e-8)


def test_a_digital_input():
    table = {"quantity": "switch", "channel": 5, "simulation": {"closes_above": 2e5}}
    line = Line("modbus-input", table).connected()
    for line.place.value, expected in ((1.9e5, 0), (2.1e5, 1)):
        reading = line.driver.read()
        assert (reading.value, reading.unit) == (expected, "1")
