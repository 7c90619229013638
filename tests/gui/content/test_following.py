"""A run in progress: its time, its speed, and the word for what it does."""

import time
from pathlib import Path

import pytest

from daq.run.session import Outcome, run_protocol
from gui.content.display import Display
from gui.content.following import FollowedRun, Request
from gui.content.situation import ending
from gui.content.stepping_in import to_repeat, to_skip
from tests.daq.safety import benches as b
from tests.gui.runs import events_of, played

DIAL = "dkd-r-6-1-c"


def followed(**how):
    return FollowedRun(Request(Path("unused.run"), run_protocol, **how))


def test_readings_age_by_the_monotonic_clock_when_no_event_comes(monkeypatch):
    live = followed(speed=1.0)
    live.hear(events_of("cdg")[0])
    live.take_in()
    began, later = live.now(), time.monotonic() + 7200
    monkeypatch.setattr(time, "time", lambda: 0.0)
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert live.now() - began == pytest.approx(7200, abs=1)


def test_the_watchable_speed_hurries_only_through_long_waits():
    events, live, real_seconds = [], followed(), []
    protocol = b.protocol(b.wait("48 h"), b.wait("200 s"))
    run_protocol(protocol, b.bench(b.PNEUMATIC), simulate=True, listeners=[events.append])
    for event in events:
        live.hear(event)
        if event.kind == "step":
            began, speed = event, live.control.speed
        elif event.kind == "step-done":
            real_seconds.append((event.time - began.time) / speed)
    assert real_seconds == pytest.approx([5, 2], abs=0.1)


@pytest.mark.parametrize("scripted", [False, True])
def test_the_word_follows_a_run_and_calls_only_a_person(scripted):
    live = followed(scripted=scripted)
    words = [live.situation(Display()).word]
    for event in events_of(DIAL):
        live.hear(event)
        live.take_in()
        words.append(live.situation(Display()).word)
    live.outcome = Outcome("complete", "")
    live.take_in()
    words.append(live.situation(Display()).word)
    calls = [] if scripted else ["☛ Needs you"]
    expected = ["… Connecting", "▶ Running", *calls, "… Stopping", "✓ Complete"]
    assert list(dict.fromkeys(words)) == expected


def test_an_unsafe_end_is_an_alarm_however_the_run_ended():
    assert ending("aborted", "The bench is not safe: close the valve.").word == "⚠ NOT SAFE"
    assert ending("aborted", "Asked for.").role == "held"


def test_only_what_was_measured_is_repeated_and_only_what_is_left_is_skipped():
    state = played(DIAL, lambda e: e.kind == "step" and e.data["step"] == 6).state
    steps = state.header.steps
    assert [to_repeat(state, s).number for s in (None, steps[0], steps[5], steps[7])] == [
        5,
        5,
        6,
        5,
    ]
    assert [to_skip(state, s).number for s in (None, steps[0], steps[7])] == [6, 6, 8]
    assert to_repeat(played(DIAL, lambda _: True).state, None) is None
