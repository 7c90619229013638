"""A procedure that needs the room's temperature runs on a bench that has no thermometer."""

import pytest

import daq
from daq.bench.load import parse_bench
from evaluation.setup.job import Job
from tests.daq.jobs import standing

BENCH = """
mode = "gauge"
roles = { gauges = "dial", standard = "paper", setter = "controller" }
[instruments]
dial = { model = "manual", unit = "bar", full_scale = "4 bar", resolution = "10 mbar" }
controller = { model = "druck-pace", address = "COM1", full_scale = "5 bar", safe = "vent" }
[standards.paper]
kind = "reference-gauge"
instrument = "controller"
corrections = [
    { reading = "0 bar", correction = "0 Pa", U = "9 Pa" },
    { reading = "5 bar", correction = "0 Pa", U = "9 Pa" },
]
"""


@pytest.mark.parametrize(("job", "entries"), [(None, 2), (Job(typed_room="every-point"), 6)])
def test_the_operator_types_it(tmp_path, job, entries):
    bench, out = parse_bench(BENCH), tmp_path / "a.run"
    assert daq.check_job(standing.protocol(), bench, job or Job()) == []
    events = standing.run(job, bench, out=out)
    typed = sum(each.kind == "reading" and each.source == "room" for each in events)
    assert typed == entries if job is None else typed >= entries
    assert len(daq.evaluate_run(out, standards=bench).gauges[0].points) == 3
