"""Faults that users of serial and VISA libraries have met, on real sockets and ptys."""

import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import serial

from drivers.catalog import driver_class
from drivers.clock import RealClock
from drivers.errors import IdentityError, LinkError, NoReplyError, ReplyError
from drivers.links import LineSettings, open_link
from drivers.reading import Status
from drivers.replies import LINE_END
from simulators.serve import Server
from simulators.single import single_port

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pty")
over_tcp = pytest.mark.parametrize("way", ["socket", "visa"])
every_way = pytest.mark.parametrize(
    "way",
    ["socket", "visa", *(pytest.param(way, marks=needs_pty) for way in ("pty", "visa-pty"))],
)
SPEED = 200


class Gauge:
    """A Granville-Phillips 307 that counts its readings, and can be made to misbehave."""

    def __init__(self):
        self.count, self.replies, self.held, self.output = 0, [], None, b""
        self.asked = threading.Event()

    def receive(self, data, time):
        for message in data.splitlines():
            reply = b"0\r\n"
            if message.startswith(b"DS"):
                self.count += 1
                reply = self.replies.pop(0) if self.replies else b"%.2E\r\n" % self.count
            if self.held is None:
                self.output += reply
            else:
                self.held += reply
            self.asked.set()

    def release(self):
        """What was held back goes out ahead of the next reply."""
        self.output, self.held = self.held, None

    def transmit(self, time):
        output, self.output = self.output, b""
        return output

    def next_due(self, time):
        return time if self.output else None

    def connected(self, time):
        return True


class Bench:
    def __init__(self, stack):
        self.stack, self.clock = stack, RealClock(SPEED)
        self.server = stack.enter_context(Server(self.clock.now, SPEED))

    def address(self, peer, way):
        if way.endswith("pty"):
            path = self.server.pty(peer)
            return path if way == "pty" else f"ASRL{path}::INSTR"
        address = self.server.tcp(peer)
        return address if way == "socket" else visa_address(address.rpartition(":")[2])

    def link(self, address, line=None):
        return self.stack.enter_context(open_link(address, line))

    def driver(self, address, model="gp-307", **options):
        kind = driver_class(model)
        options = kind.Options(**options, **({"unit": "Pa"} if model == "gp-307" else {}))
        driver = kind(self.link(address, kind.line(options)), options, self.clock)
        driver.connect()
        return driver


def visa_address(port):
    return f"TCPIP::127.0.0.1::{port}::SOCKET"


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.setenv("PYVISA_LIBRARY", "@py")
    with ExitStack() as stack:
        yield Bench(stack)


def hurried(driver):
    """One reading with a short time-out."""
    usual, driver.timeout = driver.timeout, 0.1
    try:
        return driver.read()
    finally:
        driver.timeout = usual


@every_way
def test_a_late_reply_is_not_taken_for_the_next(bench, way):
    gauge = Gauge()
    driver = bench.driver(bench.address(gauge, way))
    assert driver.read().value == 1
    gauge.held = b""
    gauge.asked.clear()
    assert hurried(driver).status is Status.NO_REPLY
    assert gauge.asked.wait(5)
    gauge.release()
    assert [driver.read().value for _ in range(2)] == [3, 4]


@every_way
@pytest.mark.parametrize("part", [b"1.25E-0", b"1.25"])
def test_part_of_a_line_is_no_reading(bench, way, part):
    gauge = Gauge()
    driver = bench.driver(bench.address(gauge, way))
    gauge.replies = [part]
    assert hurried(driver).status is Status.NO_REPLY
    assert driver.read().status is Status.OK


class Babbler(Gauge):
    """It never ends its line."""

    def __init__(self, piece):
        super().__init__()
        self.piece, self.due = piece, 0.0

    def transmit(self, time):
        if time < self.due:
            return b""
        self.due = time + 0.01 * SPEED
        return self.piece

    def next_due(self, time):
        return self.due


@every_way
def test_endless_bytes_meet_a_deadline_or_a_limit(bench, way):
    with pytest.raises(NoReplyError, match=r"within 0\.1 s"):
        bench.link(bench.address(Babbler(b"1"), way)).exchange(b"?\n", LINE_END, 0.1)
    with pytest.raises(ReplyError, match="4096 bytes"):
        bench.link(bench.address(Babbler(b"1" * 1000), way)).exchange(b"?\n", LINE_END, 30)


@every_way
def test_a_reply_may_end_on_several_characters(bench, way):
    port = single_port("mks-srg3", start=bench.clock.now())
    assert bench.driver(bench.address(port, way), "mks-srg3").settings["gas"] == "N2"


@over_tcp
def test_degree_and_ohm_signs_are_only_bytes(bench, way):
    gauge = Gauge()
    driver = bench.driver(bench.address(gauge, way))
    gauge.replies = [b"23.0 \xb0C\r\n", "109 Ω\r\n".encode()]
    assert [driver.read().status for _ in range(3)] == [Status.FAULT, Status.FAULT, Status.OK]


@needs_pty
def test_an_unplugged_adapter_is_reopened(bench, tmp_path):
    name = tmp_path / "ttyUSB0"
    with Server(bench.clock.now) as adapter:
        name.symlink_to(adapter.pty(Gauge()))
        driver = bench.driver(str(name))
        assert driver.read().status is Status.OK
    name.unlink()
    lost = driver.read()
    assert lost.status is Status.NO_REPLY and "plugged in" in lost.detail
    name.symlink_to(bench.address(Gauge(), "pty"))
    assert driver.read().value == 1


@over_tcp
def test_a_closed_peer_is_waited_for_asleep(bench, way, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        link = bench.link(visa_address(port) if way == "visa" else f"socket://127.0.0.1:{port}")
        listener.accept()[0].close()
        naps, sleep = [], time.sleep
        monkeypatch.setattr(time, "sleep", lambda seconds: naps.append(sleep(seconds)))
        # pyserial sees the end at once. pyvisa-py cannot, and would spin if left to wait.
        with pytest.raises(NoReplyError if way == "visa" else LinkError):
            link.receive(LINE_END, 0.3)
        assert naps or way == "socket"


@over_tcp
def test_a_connection_that_died_while_idle_is_made_again(bench, way):
    address = bench.address(Gauge(), way)
    driver = bench.driver(address)
    port = int(address.split(":")[-3 if way == "visa" else -1])
    # Like a serial device server, ours drops its client when another comes.
    with socket.create_connection(("127.0.0.1", port), timeout=5) as other:
        other.sendall(b"DGS\r\n")
        assert other.recv(9) == b"0\r\n"
    hurried(driver)
    assert driver.read().status is Status.OK


@needs_pty
@pytest.mark.parametrize("way", ["pty", "visa-pty"])
def test_a_port_in_use_is_refused(bench, way):
    path = bench.address(Gauge(), "pty")
    first = bench.link(path if way == "pty" else f"ASRL{path}::INSTR")
    with pytest.raises(LinkError, match="busy"):
        open_link(path)
    with pytest.raises(LinkError, match="other program"):
        open_link(f"ASRL{path}::INSTR")
    first.close()
    assert bench.driver(path).read().value == 1


@over_tcp
def test_two_threads_take_turns_on_one_connection(bench, way):
    driver = bench.driver(bench.address(Gauge(), way))
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda _: driver.read().value, range(60)))
    assert sorted(values) == list(range(1, 61))


@needs_pty
def test_ports_that_swap_names_are_noticed(bench, tmp_path):
    def barometer(serial_number):
        settings = {"simulation": {"serial": serial_number}}
        return single_port("paroscientific", settings, start=bench.clock.now())

    name = tmp_path / "ttyUSB0"
    with Server(bench.clock.now, SPEED) as before_restart:
        name.symlink_to(before_restart.pty(barometer("111")))
        driver = bench.driver(str(name), "paroscientific")
    name.unlink()
    name.symlink_to(bench.address(barometer("222"), "pty"))
    reading = driver.read()
    assert reading.status is Status.FAULT and "222" in reading.detail


def test_a_670_with_another_head_is_noticed(bench):
    port = single_port("mks-670", {"full_scale": 1333.0}, start=bench.clock.now())
    with pytest.raises(IdentityError, match="head of 1333"):
        bench.driver(bench.address(port, "socket"), "mks-670", full_scale=133.3)


def test_markers_cannot_be_averaged(bench):
    gauge = Gauge()
    driver = bench.driver(bench.address(gauge, "socket"))
    gauge.replies = [b"9.90E+09\r\n", b"9.90E+37\r\n"]
    assert [driver.read().value for _ in range(3)] == [None, None, 3]


@needs_pty
@pytest.mark.parametrize("way", ["pty", "visa-pty"])
def test_a_7e1_instrument_works_on_a_pty(bench, way):
    port = single_port("vat-590", start=bench.clock.now())
    assert bench.driver(bench.address(port, way), "vat-590").read().value == 0


def test_line_settings_reach_the_port(monkeypatch):
    opened, open_port = [], serial.serial_for_url

    def loop(_, **settings):
        opened.append(open_port("loop://", **settings))
        return opened[-1]

    monkeypatch.setattr(serial, "serial_for_url", loop)
    with open_link("COM3", LineSettings(2400, 7, "E", 2, "rtscts")):
        (port,) = opened
        assert (port.baudrate, port.bytesize, port.parity, port.stopbits) == (2400, 7, "E", 2)
        assert (port.rtscts, port.xonxoff, port.exclusive) == (True, False, True)


@pytest.mark.parametrize("way", ["socket", pytest.param("pty", marks=needs_pty)])
def test_waiting_bytes_are_read_at_once(bench, way, monkeypatch):
    gauge = Gauge()
    gauge.replies = [b"1" * 500 + b"\n"]
    link = bench.link(bench.address(gauge, way))
    reads, read = [], link._port.read
    monkeypatch.setattr(link._port, "read", lambda size: reads.append(read(size)) or reads[-1])
    assert len(link.exchange(b"DS\n", LINE_END, 5)) == 501
    assert len([data for data in reads if data]) <= 3


def test_a_slow_instrument_does_not_delay_another_port(bench):
    slow, quick = Gauge(), Gauge()
    first = bench.driver(bench.address(slow, "socket"), timeout=60)
    second = bench.driver(bench.address(quick, "socket"))
    slow.held = b""
    slow.asked.clear()
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(first.read)
        assert slow.asked.wait(5)
        value, was_waiting = second.read().value, not waiting.done()
        slow.release()
    assert (value, was_waiting, waiting.result().value) == (1, True, 1)
