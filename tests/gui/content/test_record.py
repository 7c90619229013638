"""What the views make of a run's events."""

import time
from functools import cache
from pathlib import Path

import pytest

from daq.run.session import run_protocol
from daq.runfile.events import Event
from gui.content import record as records
from gui.content.record import Record
from gui.control.live import LiveRun
from gui.control.requests import calibration
from gui.pages.run.readouts import shown
from gui.pages.run.trend_panel import stability_text
from tests.protocols.shortened import bench_of, shortened


@cache
def events_of(name):
    events = []
    run_protocol(shortened(name), bench_of(name), simulate=True, listeners=[events.append])
    return events


def played(name, until=lambda event: False):
    record = Record()
    for event in events_of(name):
        record(event)
        if until(event):
            break
    return record


def read(record, name, value, status="ok"):
    state = record.state
    record(
        Event(
            state.last_seq + 1,
            state.time,
            "reading",
            name,
            value,
            "Pa",
            status,
            wire=((True, b"?"),),
        )
    )


def test_a_stale_or_missing_value_never_looks_live():
    record = played("cdg", lambda event: event.kind == "set")
    read(record, "s3", 12.5)
    now = record.state.time
    live = shown(record, "s3", now + 5)
    assert (live.value, live.status, live.role) == ("12.5 Pa", "ok · 5 s", "")
    stale = shown(record, "s3", now + 3 * record.log_interval())
    assert stale.value == "(12.5 Pa)" and "stale" in stale.status
    read(record, "s3", None, "no reply")
    assert shown(record, "s3", now).value == "⚠ no reply"
    assert shown(played("cdg"), "s3", now).status == "last value"


def test_a_gauge_behind_a_closed_valve_says_so():
    record = played("cdg", lambda event: event.kind == "step-done" and event.data["step"] == 10)
    read(record, "s1", 10.0)
    assert shown(record, "s1", record.state.time).status.startswith("isolated")


def test_readings_age_by_the_monotonic_clock_when_no_event_comes(monkeypatch):
    live = LiveRun(calibration("cdg", path=Path("unused.run"), speed=1.0))
    live.hear(events_of("cdg")[0])
    live.take_in()
    began, later = live.now(), time.monotonic() + 7200
    monkeypatch.setattr(time, "time", lambda: 0.0)
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert live.now() - began == pytest.approx(7200, abs=1)


def test_the_watchable_speed_hurries_only_through_long_waits():
    events = []
    run_protocol("cdg", simulate=True, listeners=[events.append])
    live, real_seconds = LiveRun(calibration("cdg", path=Path("unused.run"))), {}
    for event in events:
        live.hear(event)
        if event.kind == "step":
            began, speed = event, live.control.speed
        elif event.kind == "step-done":
            real_seconds[began.data["text"]] = (event.time - began.time) / speed
    assert real_seconds["Warm-up"] == pytest.approx(5, abs=0.1)
    assert 0.5 < real_seconds["10 Pa"] < 5


def test_what_is_kept_of_a_long_log_is_bounded():
    record = played("cdg", lambda event: event.kind == "step" and event.data["text"] == "Warm-up")
    for n in range(3 * records.WIRE_EVENTS):
        read(record, "s3", float(n))
    assert len(record.wire) == records.WIRE_EVENTS
    assert record.observer.counted_readings() == {}


def test_the_needle_counts_from_the_zero_that_was_read_through_the_bypass():
    events = events_of("piston-gauge")
    zero = next(e for e in events if e.kind == "set" and e.data["purpose"] == "bypass")
    (seq,) = zero.data["samples"]["indicator"]
    record = played("piston-gauge", lambda event: event is zero)
    assert record.indicator_zero == events[seq - 1].value


def test_stability_is_told_in_words():
    state = played("cdg", lambda event: event.kind == "stability").state
    state.stability = {"stable": False, "scatter": 0.4, "slope": 3.2}
    assert stability_text(state)[1] == "≈ Settling: slope is 3.2 × its limit"
    state.stability = {"stable": True, "scatter": 0.4, "slope": 0.2}
    assert stability_text(state)[1] == "✓ Stable"


def test_a_value_stands_while_the_next_is_made_and_no_longer():
    record = played("cdg", lambda event: event.kind == "set")
    read(record, "s3", 12.5)
    record.state.time += 10
    read(record, "s3", None, "not ready")
    assert shown(record, "s3", record.state.time).status == "ok · 10 s"
    record.state.time += records.MEASURING_TIME
    read(record, "s3", None, "not ready")
    assert shown(record, "s3", record.state.time).value == "not ready"
