"""Where links meet Windows, VISA libraries and USB adapters. Windows itself is only imitated."""

import socket
import struct
import sys
import threading
from contextlib import suppress
from types import SimpleNamespace

import pytest
import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from drivers.catalog import driver_class
from drivers.clock import RealClock
from drivers.errors import LinkError
from drivers.links import LineSettings, open_link, serial_port, serial_ports
from drivers.links.adapters import adapter_name, device_of
from drivers.reading import Status
from simulators.serve import Server
from simulators.single import single_port

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pty")


@pytest.fixture(autouse=True)
def pyvisa_py(monkeypatch):
    monkeypatch.setenv("PYVISA_LIBRARY", "@py")


@pytest.fixture
def serve():
    clock = RealClock(200)
    with Server(clock.now, 200) as server:
        yield lambda model: server.pty(single_port(model, start=clock.now()))


def driver_on(link, model, **options):
    kind = driver_class(model)
    return kind(link, kind.Options(**options), RealClock(200))


@needs_pty
def test_a_visa_serial_port_is_not_reconfigured_in_use(serve, monkeypatch):
    with open_link(f"ASRL{serve('mks-670')}::INSTR") as link:
        changes = []
        monkeypatch.setattr(serial.Serial, "_reconfigure_port", lambda *_, **__: changes.append(1))
        assert driver_on(link, "mks-670").read().status is Status.OK
    assert changes == []


class Vxi11:
    """The core channel of VXI-11, on loopback. Its one reply ends with END alone."""

    CREATE_LINK, WRITE, READ, LOCK, DESTROY_LINK = 10, 11, 12, 18, 23
    END, LOCKED = 4, 11

    def __init__(self, reply):
        self.reply, self.holder = reply, None
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"TCPIP::127.0.0.1,{self.listener.getsockname()[1]}::inst0::INSTR"

    def accept(self, clients):
        for _ in range(clients):
            threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        with suppress(OSError), self.listener.accept()[0] as client, client.makefile("rb") as calls:
            while mark := calls.read(4):
                call = calls.read(int.from_bytes(mark) & 0x7FFFFFFF)
                body = call[:4] + struct.pack(">5I", 1, 0, 0, 0, 0) + self._result(call, client)
                client.sendall((1 << 31 | len(body)).to_bytes(4) + body)

    def _result(self, call, client):
        procedure = int.from_bytes(call[20:24])
        if procedure == self.CREATE_LINK:
            return struct.pack(">4I", 0, 1, 0, 1024)
        if procedure == self.WRITE:
            return bytes(4) + call[56:60]
        if procedure == self.READ:
            padding = bytes(-len(self.reply) % 4)
            return struct.pack(">3I", 0, self.END, len(self.reply)) + self.reply + padding
        if procedure == self.LOCK:
            self.holder = self.holder or client
            return (0 if self.holder is client else self.LOCKED).to_bytes(4)
        return bytes(4)


@pytest.mark.parametrize(
    ("reply", "terminator"),
    [(b"1.234", "\r\n"), (b"1.234", ";"), (b"1.234\n", "\r\n"), (b"1.234\n", "\n")],
)
def test_end_alone_ends_a_reply_on_a_bus(reply, terminator):
    device = Vxi11(reply)
    device.accept(1)
    with device.listener, open_link(device.address) as link:
        driver = driver_on(link, "generic", unit="kPa", terminator=terminator)
        reading = driver.read()
    assert reading.value == driver.decode(reading.raw).value == pytest.approx(1234)


def test_a_device_on_a_bus_is_locked():
    device = Vxi11(b"")
    device.accept(2)
    with device.listener, open_link(device.address), pytest.raises(LinkError, match="in use"):
        open_link(device.address)


@pytest.mark.parametrize(
    ("cause", "words"),
    [
        ("PermissionError(13, 'Zugriff verweigert', None, 5)", "in use"),
        ("PermissionError(13, 'A device is not functioning.', None, 31)", "Unplug it"),
        ("OSError(22, 'The semaphore timeout period has expired.', None, 121)", "Unplug it"),
        ("FileNotFoundError(2, 'The system cannot find the file.', None, 2)", "no such port"),
    ],
)
def test_windows_errors_are_told_apart(cause, words, monkeypatch):
    def refuse(*_, **__):
        raise serial.SerialException(f"could not open port 'COM3': {cause}")

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    with pytest.raises(LinkError, match=words):
        open_link("COM3")


def test_rfc2217_to_a_raw_server_keeps_the_reason():
    with socket.create_server(("127.0.0.1", 0)) as raw, pytest.raises(LinkError) as failure:
        open_link(f"rfc2217://127.0.0.1:{raw.getsockname()[1]}?timeout=0.05")
    assert "RFC2217" in str(failure.value) and "use socket://" in str(failure.value)


@needs_pty
def test_dsr_holds_a_message_back_where_the_system_does_not(monkeypatch):
    written = []
    port = SimpleNamespace(dsr=False, write=written.append, close=lambda: None)
    monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: port)
    monkeypatch.setattr(serial_port, "_WRITE_TIMEOUT", 0.03)
    with open_link("/dev/ttyUSB7", LineSettings(flow="dsrdtr")) as link:
        with pytest.raises(LinkError, match="DSR stays low"):
            link.send(b"1\n")
        port.dsr = True
        link.send(b"2\n")
    assert written == [b"2\n"]


def plug_in(monkeypatch, *adapters):
    ports = []
    for device, number, location in adapters:
        ports.append(ListPortInfo(device, skip_link_detection=True))
        ports[-1].serial_number, ports[-1].location = number, location
    monkeypatch.setattr(list_ports, "comports", lambda: ports)


def test_adapters_are_named_by_their_serial_numbers(monkeypatch):
    plug_in(
        monkeypatch,
        ("COM1", None, None),
        ("COM9", "A50285BIA", None),
        ("COM4", "FT4", "1-2:1.1"),
        ("COM7", "FT4", "1-2:1.0"),
        ("COM5", "0001", "1-3"),
        ("COM6", "0001", "1-4"),
    )
    names = ("usb:A50285BI", "USB:a50285bia", "usb:FT4/1", "usb:FT4/2", "COM2")
    assert [device_of(name) for name in names] == ["COM9", "COM9", "COM7", "COM4", "COM2"]
    assert [adapter_name(port) for port in ("com4", "COM1", "COM5")] == ["usb:FT4/2", "", ""]
    assert [name for name, _ in serial_ports()][:4] == [*names[3:1:-1], "usb:A50285BIA", "COM1"]
    for name in ("usb:0001", "usb:FT4", "usb:12345"):
        with pytest.raises(LinkError, match="Plugged in are usb:FT4/2"):
            open_link(name)


@needs_pty
def test_an_adapter_is_found_again_under_another_port(serve, monkeypatch):
    clock = RealClock(200)
    with Server(clock.now, 200) as first:
        plug_in(monkeypatch, (first.pty(single_port("mks-670", start=clock.now())), "X1", None))
        link, moved = open_link("usb:X1"), serve("mks-670")
        driver = driver_on(link, "mks-670")
        assert driver.read().status is Status.OK
    with link:
        plug_in(monkeypatch)
        assert "None is plugged in" in driver.read().detail
        plug_in(monkeypatch, (moved, "X1", None))
        assert driver.read().status is Status.OK
