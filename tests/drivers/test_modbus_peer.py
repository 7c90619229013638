"""pymodbus as an outside peer: our drivers against its server, its client against our board."""

import asyncio
import sys
import threading
import time
from contextlib import contextmanager

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from drivers.catalog import driver_class
from drivers.clock import RealClock
from drivers.errors import CommandError
from drivers.links import open_link
from simulators.serve import Server
from tests.drivers.lines import Line

FRAMERS = {"tcp": FramerType.SOCKET, "rtu": FramerType.RTU}


@contextmanager
def their_server(framing):
    """Unit 7, on a port of 127.0.0.1."""
    blocks = (
        [SimData(0, values=[False] * 16, datatype=DataType.BITS)],
        [SimData(0, values=[False, True] + [False] * 14, datatype=DataType.BITS)],
        [SimData(0, values=[1.25, -7.5], datatype=DataType.FLOAT32)],
        [SimData(0, values=[4000, 12000], datatype=DataType.REGISTERS)],
    )

    async def start():
        server = ModbusTcpServer(
            SimDevice(7, simdata=blocks), address=("127.0.0.1", 0), framer=FRAMERS[framing]
        )
        await server.serve_forever(background=True)
        return server

    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(start())
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield server.transport.sockets[0].getsockname()[1]
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(10)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@pytest.mark.parametrize("framing", FRAMERS)
def test_our_drivers_against_their_server(framing):
    with (
        their_server(framing) as port,
        open_link(f"socket://127.0.0.1:{port}") as link,
        ModbusTcpClient("127.0.0.1", port=port, framer=FRAMERS[framing]) as witness,
    ):

        def ours(model, **options):
            kind = driver_class(model)
            # TCP is what a socket gets unasked.
            stated = {"framing": "rtu"} if framing == "rtu" else {}
            return kind(
                link, kind.Options(bus_address=7, timeout=5, **stated, **options), RealClock()
            )

        def coils():
            return [
                n for n, on in enumerate(witness.read_coils(0, count=16, device_id=7).bits) if on
            ]

        third, tenth = ours("modbus-relay", channel=3), ours("modbus-relay", channel=10)
        third.perform("open")
        tenth.perform("open")
        assert coils() == [2, 9]
        third.perform("close")
        assert coils() == [9]
        witness.write_coil(2, True, device_id=7)
        assert third.read().value == 1
        with pytest.raises(CommandError, match="not read back as closed"):
            ours("modbus-relay", open_input=2, travel_time=0.01).perform("close")

        assert [
            ours("modbus-input", quantity="switch", channel=n).read().value for n in (1, 2)
        ] == [0, 1]
        loop = ours("modbus-input", channel=2, unit="bar", per_count=10 / 16000, offset=-2.5)
        assert loop.read().value == pytest.approx(5e5)
        real = {"registers": "holding", "number_format": "float32", "unit": "kPa"}
        assert ours("modbus-input", channel=3, **real).read().value == -7500
        with pytest.raises(CommandError, match="no such address"):
            ours("modbus-input", channel=900, unit="Pa").connect()


@pytest.mark.parametrize(("way", "framing"), [("tcp", "tcp"), ("tcp", "rtu"), ("pty", "rtu")])
def test_their_client_against_our_board(way, framing):
    if way == "pty" and sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    gauge = {"model": "modbus-input", "unit": "kPa", "pressure": 123456.0}
    line = Line(
        "modbus-relay",
        {"channel": 1},
        {"channel": 3, "open_input": 6, "closed_input": 7},
        {**gauge, "channel": 2, "per_count": 0.01},
        {**gauge, "channel": 5, "registers": "holding", "number_format": "float32"},
    )
    began = time.perf_counter()
    with Server(lambda: line.instrument.start + 50 * (time.perf_counter() - began), 50) as server:
        if way == "pty":
            client = ModbusSerialClient(server.pty(line.port), timeout=5)
        else:
            port = int(server.tcp(line.port).rpartition(":")[2])
            client = ModbusTcpClient("127.0.0.1", port=port, framer=FRAMERS[framing], timeout=5)
        with client:
            assert client.read_discrete_inputs(5, count=2).bits[:2] == [False, True]
            assert not client.write_coil(2, True).isError()
            assert [place.value for place in line.places[:2]] == [0, 1]
            assert client.read_discrete_inputs(5, count=2).bits[:2] == [True, False]
            assert client.write_coils(0, [True, True, False]).count == 3
            assert [place.value for place in line.places[:2]] == [1, 0]
            assert client.read_coils(0, count=8).bits == [True, True] + [False] * 6
            assert client.read_input_registers(0, count=3).registers == [0, 12346, 0]
            words = client.read_holding_registers(4, count=2).registers
            value = client.convert_from_registers(words, client.DATATYPE.FLOAT32)
            assert value == pytest.approx(123.456, rel=1e-7)
            client.write_register(0, 0x0D0A)
            client.write_registers(1, [0, 0xFFFF])
            assert client.read_holding_registers(0, count=3).registers == [0x0D0A, 0, 0xFFFF]
            assert client.read_coils(0, count=9).exception_code == 2
            assert client.report_device_id().exception_code == 1
