from itertools import combinations

import pytest

from daq import builtin
from daq.bench import Layout, load_bench
from daq.bench.load import parse_bench
from daq.safety import Plumbing
from gui.content.display import Display
from gui.content.sketch import Sketch
from gui.pages.run.faces import face_of
from tests.gui.runs import played

VALVES = ("shared", "air", "turbo", "spare")
OWN = """
mode = "absolute"
roles = { gauges = ["a", "b", "c"], vent = "air", pump = "turbo" }
[instruments]
a = { model = "manual", full_scale = "1 Torr", isolation = "shared" }
b = { model = "manual", full_scale = "10 Torr", isolation = "shared" }
c = { model = "manual", full_scale = "1000 Torr" }
""" + "".join(f'{name} = {{ model = "hand-valve", safe = "close" }}\n' for name in VALVES)


def sketch_of(bench):
    return Sketch(Plumbing(Layout(bench)))


@pytest.mark.parametrize("name", [*builtin.bench_names(), "own"])
def test_every_valve_and_gauge_is_drawn_and_nothing_overlaps(name):
    bench = parse_bench(OWN) if name == "own" else load_bench(name)
    layout, parts = Layout(bench), sketch_of(bench).parts
    drawn = [part.name for part in parts if part.shape != "end"]
    assert {*layout.valves, *layout.line, *layout.fill_gauges} <= set(drawn)
    assert len(drawn) == len(set(drawn))
    for a, b in combinations(parts, 2):
        across, up = ((p + q) / 2 for p, q in zip(a.size, b.size, strict=True))
        assert abs(a.x - b.x) >= across or abs(a.y - b.y) >= up, (a, b)


def test_gauges_share_their_valve_and_each_valve_leads_where_the_file_says():
    behind = {(part.name, part.behind) for part in sketch_of(parse_bench(OWN)).parts}
    assert {("a", "shared"), ("b", "shared"), ("c", "")} <= behind
    assert {("Room", "air"), ("?", "spare")} <= behind


def test_a_bench_with_nothing_on_it_is_drawn_empty():
    assert sketch_of(parse_bench('mode = "gauge"')).parts == []


def faces_at(name, wanted):
    """When the first set of a point whose pressure is wanted has been read."""
    steps = played(name).state.header.steps

    def reached(event):
        is_point = event.kind == "set" and event.data["purpose"] == "point"
        return is_point and wanted(steps[event.data["step"] - 1].pressure)

    digest = played(name, reached)
    parts = Sketch(digest.channels.plumbing).parts
    return {part.name: face_of(part, digest, digest.state.time, Display()) for part in parts}


def test_filaments_and_shut_off_gauges_follow_the_events():
    low = faces_at("vacuum-comparison", lambda pressure: pressure < 0.02)
    assert (low["ion"].note, low["rotor-valve"].value) == ("filament on", "open")
    assert low["ion"].lit and not low["rotor"].shut_off
    high = faces_at("vacuum-comparison", lambda pressure: pressure > 50)
    assert (high["ion"].note, high["rotor-valve"].value) == ("filament off", "closed")
    assert high["rotor"].shut_off and not high["ion"].lit
