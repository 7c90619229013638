"""Whatever is asked, and whatever fails, the hidden pressures stay within every limit."""

import re
from pathlib import Path

import pytest

import daq
from tests.daq.safety.random_runs import harm


@pytest.mark.parametrize("seed", range(40))
def test_no_gauge_passes_its_limit_and_no_filament_burns_above_its_own(tmp_path, seed):
    found, events = harm(seed, tmp_path)
    assert found == []
    assert [event.seq for event in events] == list(range(1, len(events) + 1))
    assert not [e for e in events if e.kind == "ended" and e.data["outcome"] == "failed"]


def test_nothing_but_the_gate_sends_a_command():
    senders = {
        file.name
        for file in Path(daq.__file__).parent.rglob("*.py")
        if re.search(r"(rack|driver|drivers\[.*\])\.perform\(", file.read_text("utf-8"))
    }
    # The rack carries out what the gate sends; the wiring rebuilds a simulated bench.
    assert senders == {"gate.py", "rack.py", "wiring.py"}


@pytest.mark.parametrize("seed", [1142, 1496])
def test_a_search_by_a_gauge_with_no_zero_does_not_overshoot_a_filaments_limit(seed, tmp_path):
    """These gauges read 5 mPa too low, beside a point of 20 mPa and a limit of 40 mPa."""
    found, events = harm(seed, tmp_path)
    assert not found and not [event for event in events if event.kind == "alarm"]
