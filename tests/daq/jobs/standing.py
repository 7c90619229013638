"""A standing bench in psi, which is unlike the built-in one, and ways to run jobs on it."""

import tomllib
from pathlib import Path

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.rig.control import RunControl
from daq.run.session import run_protocol
from evaluation.base.files import validate
from evaluation.setup.job import Job
from tests.daq.support import edited

PSI = 6894.757293168361
BENCH = """
mode = "gauge"
roles = { standard = "reference", setter = "controller" }
[places]
left = { height = "2 m", isolation = "v1", address = "COM11", description = "red hose" }
middle = { isolation = "v2", address = "COM12" }
right = { isolation = "v3", meter = { model = "keysight-34401a", address = "COM13" } }
top = { address = "COM14" }
[instruments]
controller = { model = "druck-pace", address = "COM1", full_scale = "600 psi", safe = "vent" }
v1 = { model = "modbus-relay", address = "COM2", channel = 1, safe = "open" }
v2 = { model = "modbus-relay", address = "COM2", channel = 2, safe = "open" }
v3 = { model = "modbus-relay", address = "COM2", channel = 3, safe = "open" }
[standards.reference]
kind = "reference-gauge"
instrument = "controller"
corrections = [
    { reading = "0 psi", correction = "0 psi", U = "0.02 psi" },
    { reading = "600 psi", correction = "0 psi", U = "0.02 psi" },
]
[meters.dmm]
instruments = ["right"]
absolute = "1 mV"
"""
PROTOCOL = """
name = "short"
conditions = [{ role = "room_temperature", min = "18 °C", max = "28 °C", max_change = "1 K" }]
evaluation = { method = "dkd-r-6-1", least_U = 0 }
sampling = { samples = 1, interval = "3 s", log_interval = "5 s" }
steps = [
    { do = "set", pressure = "100 %", hold = "6 s", text = "Preload" },
    { do = "set", pressure = "0 %", hold = "6 s" },
    { do = "points", count = 3, direction = "up-down", wait = "6 s", hold_at_top = "20 s" },
]
"""


def bench(changes=None):
    return parse_bench(edited(BENCH, changes) if changes else BENCH, Path("bench.toml"))


def protocol(changes=None):
    return parse_protocol(edited(PROTOCOL, changes) if changes else PROTOCOL, Path("short.toml"))


def dial(place, full_scale, **keys):
    number, unit = full_scale.split()
    resolution = f"{float(number) / 500:g} {unit.replace('psia', 'psi')}"
    return {"place": place, "full_scale": full_scale, "resolution": resolution, "dial": True} | keys


def job(**gauges):
    return validate({"gauges": gauges}, Job)


def typed_job(text, folder=None):
    return validate(tomllib.loads(text), Job, folder=folder)


def run(work, on=None, plan=None, out=None, react=None, scripted=True):
    """Its events. ``react(event, control)`` may answer or steer."""
    events, control = [], RunControl(scripted=scripted)

    def listen(event):
        events.append(event)
        if react:
            react(event, control)

    keys = {"simulate": True, "job": work, "listeners": [listen], "control": control}
    run_protocol(plan or protocol(), on or bench(), out, **keys)
    return events


def texts(events, kind):
    return [event.data["text"] for event in events if event.kind == kind]
