"""Addresses, the record of traffic, a message bus, and instruments that share a port."""

import socket
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
import pyvisa

from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from drivers.errors import LinkError, NoReplyError
from drivers.links import MemoryLink, open_link, serial_ports
from drivers.reading import Status
from drivers.replies import LINE_END
from simulators.instruments import build
from simulators.place import SteadyPlace
from simulators.port import Port
from simulators.single import single_port
from tests.drivers.script import Script
from tests.drivers.trials import START, Case, Rig


@pytest.mark.parametrize(
    ("address", "remedy"),
    [
        ("", "not an address"),
        ("COM3\0", "not an address"),
        ("spy://COM3?file=log", "not an address"),
        ("socket://127.0.0.1", "HOST:PORT"),
        ("NOTHING::1::INSTR", "not a VISA address"),
    ],
)
def test_a_bad_address_says_what_to_write(address, remedy):
    with pytest.raises(LinkError, match=remedy):
        open_link(address)


def test_a_missing_port(tmp_path):
    with pytest.raises(LinkError, match="no such port"):
        open_link(str(tmp_path / "ttyUSB9"))


@pytest.mark.parametrize("form", ["socket://127.0.0.1:%d", "TCPIP::127.0.0.1::%d::SOCKET"])
def test_nobody_listens(form):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with (
            pytest.raises(LinkError, match="Check"),
            open_link(form % unheard.getsockname()[1]) as link,
        ):
            link.send(b"?\n")


def test_serial_ports_are_listed_with_their_descriptions(monkeypatch):
    from serial.tools import list_ports
    from serial.tools.list_ports_common import ListPortInfo

    ports = [ListPortInfo(name, skip_link_detection=True) for name in ("COM10", "COM2")]
    monkeypatch.setattr(list_ports, "comports", lambda: ports)
    assert serial_ports() == [("COM2", "n/a"), ("COM10", "n/a")]


def test_traffic_holds_every_byte_once_and_waiting_is_on_the_clock():
    clock = VirtualClock(START)
    link = MemoryLink(Script([(b"A\n", b"1\nstray"), (b"B\n", b"2")]), clock)
    assert link.exchange(b"A\n", LINE_END, 3) == b"1\n"
    with pytest.raises(NoReplyError, match="part of a reply"):
        link.exchange(b"B\n", LINE_END, 3)
    assert clock.now() == START + 3
    traffic = [(True, b"A\n"), (False, b"1\nstray"), (True, b"B\n"), (False, b"2")]
    assert (link.take_traffic(), link.take_traffic()) == (traffic, [])


def test_a_closed_link_stays_closed():
    rig = Rig(Case("mks-670"))
    rig.link.close()
    assert "closed" in rig.driver.read().detail


def test_an_interrupt_in_mid_exchange_leaves_no_reply_behind(monkeypatch):
    def interrupt(seconds):
        raise KeyboardInterrupt

    rig = Rig(Case("keysight-34401a", 8.0))
    rig.driver.connect()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(rig.clock, "sleep", interrupt)
        rig.driver.read()
    rig.port.transmit(rig.clock.now())
    rig.place.value = 2.0
    assert rig.driver.read().value == pytest.approx(2.0, rel=1e-3)


class Bus:
    """A VISA resource that, like IEEE-488, has an error for a read with nothing to say."""

    def __init__(self, port, clock):
        self.port, self.clock, self.sent, self.empty_reads = port, clock, [], 0
        self.visalib, self.session = SimpleNamespace(read=self._read), 1

    def ignore_warning(self, *_):
        return nullcontext()

    def control_ren(self, operation):
        self.sent.append(operation)

    def write_raw(self, data):
        self.sent.append(data)
        self.port.receive(data, self.clock.now())

    def _read(self, session, count):
        self.clock.sleep(self.timeout / 1000)
        if data := self.port.transmit(self.clock.now()):
            return data, pyvisa.constants.StatusCode.success
        self.empty_reads += 1
        raise pyvisa.VisaIOError(pyvisa.constants.StatusCode.error_timeout)

    def clear(self):
        self.port.transmit(self.clock.now())

    def close(self):
        pass


@pytest.mark.parametrize("model", ["keysight-34401a", "mks-670-gpib"])
def test_a_bus_is_read_only_when_a_reply_is_due(model, monkeypatch):
    address, clock = "GPIB0::22::INSTR", VirtualClock(START)
    bus = Bus(single_port(model, {"address": address}, start=START), clock)
    manager = SimpleNamespace(open_resource=lambda *_, **__: bus)
    monkeypatch.setattr(pyvisa, "ResourceManager", lambda: manager)
    kind = driver_class(model)
    with open_link(address) as link:
        driver = kind(link, kind.Options(), clock)
        driver.connect()
        assert driver.read().status is Status.OK
    assert bus.empty_reads == 0
    assert b"SYST:REM\n" not in bus.sent
    assert bus.sent[-1] == pyvisa.constants.RENLineOperation.address_gtl


_HEAD = {"full_scale": 133.322}


@pytest.mark.parametrize(
    ("model", "tables", "level"),
    [
        ("paroscientific", [{"bus_address": 1}, {"bus_address": 2}], 1e6),
        ("mks-670", [{"channel": 1, **_HEAD}, {"channel": 3, **_HEAD}], 50.0),
        ("mks-670-gpib", [{"channel": 1, **_HEAD}, {"channel": 2, **_HEAD}], 50.0),
        ("mks-270", [{"meter": "keysight-34970a", "channel": n, **_HEAD} for n in (101, 205)], 50),
        ("mks-270", [{"meter": "keithley-2700", "channel": n, **_HEAD} for n in (101, 102)], 50),
        ("gp-370", [{"unit": "Pa", "interface": "rs485", "bus_address": n} for n in (1, 2)], 1e-4),
        ("inficon-vgc", [{"channel": 1}, {"channel": 2}], 50.0),
    ],
)
def test_instruments_on_one_port_each_give_their_own_value(model, tables, level):
    clock, kind, levels = VirtualClock(START), driver_class(model), (level, 2 * level)
    instruments = [
        build(
            str(p),
            {**table, "model": model, "simulation": {"ideal": True}},
            SteadyPlace(p),
            0,
            START,
        )
        for table, p in zip(tables, levels, strict=True)
    ]
    for instrument in instruments:
        instrument.by_hand("filament", True, START - 60)
    port = Port(instruments)
    link = MemoryLink(port, clock)
    drivers = [kind(link, kind.Options(**table), clock) for table in tables]
    for driver in drivers:
        driver.connect()
    assert [driver.read().value for driver in drivers] == pytest.approx(levels, rel=0.05)
    port.inject("late", clock.now(), delay=drivers[0].timeout + 2)
    assert drivers[0].read().status is Status.NO_REPLY
    assert drivers[1].read().value in (None, pytest.approx(levels[1], rel=0.05))
    assert [driver.read().value for driver in drivers] == pytest.approx(levels, rel=0.05)
