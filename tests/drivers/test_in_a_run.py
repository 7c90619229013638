"""Each digital model in its natural role in a whole simulated run, against the hidden truth."""

import pytest

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.results.evaluate import evaluate_events
from tests.protocols.runs import measured_points, miss, of_kind, simulate

PRESSURE_BENCH = """
mode = "{mode}"
[roles]
gauges = ["keller-1", "keller-2", "additel", "xp2i", "loop"]
standard = "reference"
setter = "controller"
room_temperature = "room"
[instruments.controller]
model = "{controller}"
address = "COM1"
full_scale = "10 bar"
safe = "vent"
[instruments.cpt]
model = "mensor-cpt"
address = "COM2"
syntax = "{syntax}"
full_scale = "10 bar"
[standards.reference]
kind = "reference-gauge"
instrument = "cpt"
corrections = [
    {{ reading = "0 bar", correction = "0 Pa", U = "10 Pa" }},
    {{ reading = "10 bar", correction = "40 Pa", U = "30 Pa" }},
]
[instruments.keller-1]
model = "keller"
address = "COM3"
full_scale = "6 bar"
resolution = "1 Pa"
simulation = {{ gain_bias = 0.004, faults = [{{ kind = "echo", at = 0 }}] }}
[instruments.keller-2]
model = "keller"
address = "COM3"
bus_address = 2
full_scale = "3 bar"
resolution = "1 Pa"
limit = "3.2 bar"
isolation = "valve"
simulation = {{ gain_bias = -0.004, faults = [{{ kind = "wrong-digit", probability = 0.02 }}] }}
[instruments.room]
model = "keller"
address = "COM3"
quantity = "temperature"
[instruments.additel]
model = "additel-681"
address = "COM4"
full_scale = "7 bar"
resolution = "0.01 kPa"
simulation = {{ gain_bias = 0.003, faults = [{{ kind = "unit-change", at = "3 min" }}] }}
[instruments.xp2i]
model = "crystal-xp2i"
address = "COM5"
full_scale = "100 psi"
resolution = "0.01 psi"
simulation = {{ gain_bias = -0.003 }}
[instruments.loop]
model = "modbus-input"
address = "COM6"
bus_address = 2
unit = "bar"
per_count = 0.0005
offset = -2
lowest_count = 3800
full_scale = "8 bar"
resolution = "0.5 mbar"
simulation = {{ gain_bias = 0.005 }}
[instruments.valve]
model = "modbus-relay"
address = "COM6"
channel = 4
open_input = 1
closed_input = 2
safe = "close"
"""
PRESSURE_PROTOCOL = """
name = "digital"
title = "Digital gauges"
[evaluation]
method = "dkd-r-6-1"
sequence = "C"
[sampling]
samples = 2
interval = "1 s"
log_interval = "1 h"
[[steps]]
do = "points"
direction = "up-down"
pressures = ["{lowest}", "2.5 bar", "6 bar"]
wait = "30 s"
"""
VACUUM_BENCH = """
mode = "absolute"
[roles]
gauges = ["hpt", "ppt", "vsh", "dualmag", "bpg", "tic"]
standard = "reference"
setter = "leak"
pump = "pump"
thermometer = "t"
[instruments.leak]
model = "vat-590"
address = "COM1"
safe = "close"
[instruments.pump]
model = "modbus-relay"
address = "socket://127.0.0.1:502"
framing = "tcp"
inverted = true
safe = "open"
[instruments.t]
model = "modbus-input"
address = "socket://127.0.0.1:502"
framing = "tcp"
quantity = "temperature"
unit = "°C"
per_count = 0.01
u_temperature = "0.1 K"
[instruments.cdg]
model = "mks-937b"
address = "COM2"
channel = 2
full_scale = "20 Pa"
simulation = { noise_floor = 0, zero_drift = 0 }
[standards.reference]
kind = "reference-gauge"
instrument = "cdg"
corrections = [
    { reading = "1e-3 Pa", correction = "0 Pa", U = "1e-5 Pa" },
    { reading = "20 Pa", correction = "0.1 Pa", U = "0.1 Pa" },
]
[instruments.ppt]
model = "pfeiffer-rs485"
address = "COM3"
bus_address = 2
significant_digits = 4
""" + "".join(
    f"""[instruments.{name}]
model = "{model}"
address = "COM{port}"
significant_digits = 4
ion_gauge = true
filament_limit = "0.5 Pa"
"""
    for port, (name, model) in enumerate(
        {
            "hpt": "pfeiffer-rs485",
            "vsh": "thyracont",
            "dualmag": "mks-900",
            "bpg": "inficon-bpg",
            "tic": "edwards-tic",
        }.items(),
        3,
    )
)
VACUUM_PROTOCOL = """
name = "wide"
title = "Wide-range gauges"
[evaluation]
method = "vacuum-comparison"
[setting]
tolerance = "10 %"
[sampling]
samples = 3
interval = "2 s"
log_interval = "1 h"
[[steps]]
do = "set"
pressure = "base"
hold = "5 min"
[[steps]]
do = "command"
role = "ion_gauges"
action = "filament"
value = true
[[steps]]
do = "wait"
duration = "10 s"
[[steps]]
do = "zero"
[[steps]]
do = "points"
pressures = ["0.02 Pa", "10 Pa"]
sets = 3
wait = "2 min"
scope = [{ role = "ion_only", highest = "0.5 Pa" }, { role = "rough", lowest = "1 Pa" }]
"""
ROLES = """[roles]
ion_gauges = ["hpt", "vsh", "dualmag", "bpg", "tic"]
ion_only = "tic"
rough = "ppt"
"""


def commands(events, source):
    found = of_kind(events, "command")
    return [(e.data["action"], e.data["value"]) for e in found if e.source == source]


def safe_outcomes(events):
    return set(of_kind(events, "safe")[-1].data["outcomes"].values())


@pytest.mark.parametrize(
    ("controller", "syntax", "mode", "lowest"),
    [("fluke-6270a", "legacy", "gauge", "0 bar"), ("mensor-cpc", "cpt9000", "absolute", "0.5 bar")],
)
def test_customers_gauges_on_a_controller(controller, syntax, mode, lowest):
    bench = parse_bench(PRESSURE_BENCH.format(controller=controller, syntax=syntax, mode=mode))
    events = simulate(parse_protocol(PRESSURE_PROTOCOL.format(lowest=lowest)), bench, seed=3)
    points = measured_points(evaluate_events(events))
    assert {name for name, _ in points} == set(bench.roles["gauges"])
    assert max(point.nominal for name, point in points if name == "keller-2") == 2.5e5
    for name, point in points:
        assert miss(point) < 1.5 * point.U, (name, point.nominal)
        if point.nominal > 1e5:
            assert abs(point.truth) > 3 * point.U
    assert {action for action, _ in commands(events, "valve")} >= {"open", "close"}
    assert safe_outcomes(events) == {"verified"}


def test_wide_range_gauges_against_a_diaphragm_gauge():
    bench = parse_bench(VACUUM_BENCH.replace("[roles]\n", ROLES))
    events = simulate(parse_protocol(VACUUM_PROTOCOL), bench, seed=3)
    points = measured_points(evaluate_events(events))
    assert len(points) == 10
    for name, point in points:
        assert miss(point) < 1.5 * point.U < 0.03, (name, point.nominal)
    # Each filament goes off before the pressure passes its limit.
    above = next(
        e.seq for e in of_kind(events, "reading") if e.source == "cdg" and (e.value or 0) > 0.5
    )
    for name in bench.roles["ion_gauges"]:
        assert commands([e for e in events if e.seq < above], name)[-2:] == [
            ("filament", True),
            ("filament", False),
        ]
    assert safe_outcomes(events) == {"verified"}
