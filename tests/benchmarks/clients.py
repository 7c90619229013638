"""Other projects' drivers, as clients that were not written for our simulators.

pylablib and hvl-ccb are tried if the Python that BAROBENCH_CLIENTS names has them, or this one.
"""

import json
import math
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator

from simulators.instruments import build
from simulators.place import SteadyPlace
from simulators.port import Port
from simulators.serve import Server
from simulators.single import single_port
from tests.benchmarks import gauge_clients
from tests.benchmarks.figure import Figure

SPEED = 1000.0
VOLTS = 4.01
"""What the test leads of a meter on its own find."""
OHMS = 108.9585
"""A PT100 at 23 °C, by IEC 60751."""

_AT_10_PA = {"pressure": 10.0, "simulation": {"ideal": True, "serial": "4711"}}

Checks = Iterator[tuple[str, bool]]


def measure(quick: bool = False) -> list[Figure]:
    return [*_pymeasure(), *_gauge_controllers()]


def _gauge_controllers() -> Iterator[Figure]:
    python = os.environ.get("BAROBENCH_CLIENTS", sys.executable)
    channels = (
        ({"channel": 1}, gauge_clients.PIRANI),
        ({"channel": 2, "full_scale": gauge_clients.FULL_SCALE}, gauge_clients.DIAPHRAGM),
    )
    for client in gauge_clients.CLIENTS:
        found = subprocess.run([python, "-c", f"import {client}"], capture_output=True)
        if found.returncode or sys.platform == "win32":
            print(f"clients: NOT TRIED: {client}, which needs installing and a pty")
            continue
        ideal = {"model": "pfeiffer-tpg", "simulation": {"ideal": True}}
        port = Port(build(str(p), ideal | table, SteadyPlace(p), 1, 0.0) for table, p in channels)
        # Like a controller that has been talked to since it was switched on, it does not stream.
        port.receive(b"\x03", 0.0)
        began = time.monotonic()
        with Server(lambda began=began: time.monotonic() - began) as server:
            command = [python, "-I", gauge_clients.__file__, client, server.pty(port)]
            session = subprocess.run(command, capture_output=True, text=True, timeout=300)
        failure = [(session.stderr.strip().rpartition("\n")[2], False)]
        checks = failure if session.returncode else json.loads(session.stdout)
        yield _figure("pfeiffer-tpg", checks, client.replace("_", "-"))


def _pymeasure() -> list[Figure]:
    from pymeasure.instruments.hp import HP34401A
    from pymeasure.instruments.keithley import Keithley2700
    from pymeasure.instruments.mksinst.mks937b import MKS937B
    from pymeasure.instruments.mksinst.mks974b import MKS974B
    from pymeasure.instruments.thyracont import SmartlineV1, SmartlineV2

    sessions = (
        ("keysight-34401a", HP34401A, {}, _voltmeter),
        ("keysight-34401a", HP34401A, {"quantity": "temperature"}, _thermometer),
        ("keithley-2700", Keithley2700, {}, _scanner),
        ("mks-937b", MKS937B, _AT_10_PA, _mks_controller),
        ("mks-900", MKS974B, _AT_10_PA, _mks_transducer),
        ("thyracont", SmartlineV1, {**_AT_10_PA, "syntax": "protocol-1"}, _smartline),
        ("thyracont", SmartlineV2, _AT_10_PA, _smartline),
    )
    results: dict[str, list[tuple[str, bool]]] = {}
    began = time.monotonic()
    with Server(lambda: (time.monotonic() - began) * SPEED, SPEED) as server:
        for model, driver, settings, checks in sessions:
            port = server.tcp(single_port(model, settings)).rpartition(":")[2]
            with warnings.catch_warnings(action="ignore", category=FutureWarning):
                is_meter = "pressure" not in settings
                ends = {"read_termination": "\r\n", "write_termination": "\n"} if is_meter else {}
                address = f"TCPIP::127.0.0.1::{port}::SOCKET"
                meter = driver(address, visa_library="@py", timeout=5000, **ends)
                try:
                    results.setdefault(model, []).extend(checks(meter))
                    if is_meter:
                        results[model].append(("no error queued", meter.check_errors() == []))
                finally:
                    meter.adapter.close()
    return [_figure(model, checks) for model, checks in results.items()]


def _figure(model: str, checks: list[tuple[str, bool]], client: str = "PyMeasure") -> Figure:
    failed = [name for name, held in checks if not held]
    passed = len(checks) - len(failed)
    return Figure(
        what=f"Checks that the simulated {model} passes",
        beside=f"all those made through {client}'s driver",
        ratio=passed / len(checks),
        target="1",
        met=not failed,
        detail=f"{passed} of {len(checks)}" + "".join(f"; failed: {name}" for name in failed),
    )


def _read_back(meter, **settings) -> Checks:
    for name, value in settings.items():
        setattr(meter, name, value)
        yield f"{name} = {value!r}", getattr(meter, name) == value


def _near(values, expected: float, count: int = 1) -> bool:
    values = [values] if isinstance(values, float) else list(values)
    return len(values) == count and all(math.isclose(v, expected, rel_tol=1e-4) for v in values)


def _voltmeter(meter) -> Checks:
    yield "identity", meter.id.startswith("HEWLETT-PACKARD,34401A,0,")
    yield "refusal in local", _refused(meter, "READ?", 550)
    meter.remote_control_enabled = True
    meter.reset()
    yield "reset values", (meter.function_, meter.nplc, meter.autorange) == ("DCV", 10, True)
    for function in meter.FUNCTIONS:
        yield from _read_back(meter, function_=function)
    yield from _read_back(meter, function_="FREQ", gate_time=1, range_=10, detector_bandwidth=200)
    yield from _read_back(meter, function_="DCV", range_=1, nplc=1, autozero_enabled=False)
    yield "a fixed range ends autoranging", not meter.autorange
    yield "overload", meter.reading == 9.9e37
    yield from _read_back(meter, range_=10, resolution=1e-4, auto_input_impedance_enabled=True)
    yield "reading", _near(meter.reading, VOLTS)
    yield from _read_back(meter, sample_count=3, trigger_count=2, trigger_delay=0.5)
    yield "six readings", _near(meter.reading, VOLTS, 6)
    yield from _read_back(meter, trigger_count=1, trigger_auto_delay_enabled=True)
    yield from _read_back(meter, trigger_source="BUS")
    meter.init_trigger()
    meter.write("*TRG")
    yield "stored count", meter.stored_readings_count == 3
    yield "stored readings", _near(meter.stored_reading, VOLTS, 3)
    yield from _read_back(meter, display_enabled=False, displayed_text="A;B", beeper_enabled=False)
    meter.beep()
    meter.trigger_single_autozero()
    yield "terminals", meter.terminals_used == "FRONT"
    yield "self-test", meter.self_test_result == 0
    yield "version", meter.scpi_version > 1990
    yield "no current", abs(meter.current_dc) < 1e-6
    yield "MEAS? resets the input", not meter.auto_input_impedance_enabled
    yield "unknown header", _refused(meter, "TEMP:NOW 1", -113)


def _thermometer(meter) -> Checks:
    meter.remote_lock_enabled = True
    yield "four wires", _near(meter.resistance_4w, OHMS)
    yield "two wires add the leads", meter.resistance > OHMS + 0.1


def _scanner(meter) -> Checks:
    yield "identity", meter.id.startswith("KEITHLEY INSTRUMENTS INC.,MODEL 2700,")
    meter.reset()
    yield "cards", meter.cards == {1: "7700", 2: "7709"}
    meter.close_rows_to_columns(1, [1, 2], slot=2)
    yield "closed channels", meter.closed_channels == [201, 202]
    meter.open_channels = 201
    yield "relay states", meter.get_state_of_channels([201, 202]) == "0,1"
    meter.display_closed_channels()
    yield "display", (meter.text_enabled, meter.display_text) == (True, "Closed: 2")
    meter.open_all_channels()
    yield "all open", meter.closed_channels == []
    meter.beep(440, 0.1)
    reading, stamp, count = meter.ask("READ?").split(",")
    yield "suffixes", (reading[-3:], stamp[-4:], count[-5:]) == ("VDC", "SECS", "RDNG#")
    meter.write("FORM:ELEM READ;:TRIG:COUN 8")
    meter.config_buffer(8)
    yield "empty buffer", (meter.buffer_points, meter.is_buffer_full()) == (8, False)
    meter.start_buffer()
    yield "full buffer", meter.is_buffer_full()
    yield "buffered readings", _near(meter.buffer_data, VOLTS, 8)
    meter.stop_buffer()
    meter.reset_buffer()
    meter.disable_buffer()
    yield "cleared buffer", not meter.is_buffer_full()


def _mks_controller(gauge) -> Checks:
    yield "serial number", "4711" in str(gauge.serial)
    yield "unit", gauge.unit == "TORR"
    yield "pressure", math.isclose(gauge.ch_1.pressure, 10 / 133.322, rel_tol=0.02)


def _mks_transducer(gauge) -> Checks:
    yield "serial number", "4711" in str(gauge.serial_number)
    yield "unit", gauge.unit == "TORR"
    yield "pressure", math.isclose(gauge.pressure, 10 / 133.322, rel_tol=0.02)


def _smartline(gauge) -> Checks:
    yield "type", str(gauge.device_type).startswith("VS")
    yield "pressure in mbar", math.isclose(gauge.pressure, 0.1, rel_tol=0.02)


def _refused(meter, message: str, code: int) -> bool:
    meter.write(message)
    return meter.next_error[0] == code
