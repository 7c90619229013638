"""A stored run with waits that went by the readings, which every later release must open."""

import math
import shutil
from pathlib import Path
from statistics import fmean

import pytest

from daq import evaluate_run, load_protocol, read_events

SAMPLE = Path(__file__).parents[3] / "samples" / "format-1" / "waiting"


def test_its_protocol_loads():
    protocol = load_protocol(SAMPLE / "protocol.toml")
    assert (protocol.settling.share, protocol.steps[0].window) == (0.3, 120)
    assert protocol.steps[1].target_U.at(50) == pytest.approx(0.51)


def test_its_result_follows_from_its_events(tmp_path):
    run = Path(shutil.copy(SAMPLE / "waiting.run", tmp_path))
    events = {event.seq: event for event in read_events(run)}
    sets = [event.data for event in events.values() if event.kind == "set"]

    def mean(taken, name):
        return fmean(events[seq].value for seq in taken["samples"][name])

    (point,) = evaluate_run(run).gauges[0].points
    error = fmean(mean(each, "head") / mean(each, "standard") - 1 for each in sets)
    (line,) = (each for each in point.budget if each.name == "settling of head")
    assert point.value == pytest.approx(error, abs=1e-12)
    assert line.u == pytest.approx(sets[0]["to_come"]["head"] / math.sqrt(3))
