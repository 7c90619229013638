"""What the views make of a run's events."""

import pytest

from daq.runfile.events import Event
from daq.runfile.payloads import StabilityJudged
from gui.content import digest as digests
from gui.content.display import Display
from gui.pages.run.content import (
    printable,
    progress_of,
    readout,
    stability_text,
    starts_logarithmic,
)
from tests.gui.runs import events_of, played


def shown(digest, name, now):
    return readout(digest, name, now, Display())


def read(digest, name, value, status="ok"):
    state = digest.state
    digest(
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
    digest = played("cdg", lambda event: event.kind == "set")
    read(digest, "s3", 12.5)
    now = digest.state.time
    live = shown(digest, "s3", now + 5)
    assert (live.value, live.status, live.role) == ("12.50000 Pa", "ok · 5 s", "")
    stale = shown(digest, "s3", now + 3 * digest.log_interval())
    assert stale.value == "(12.50000 Pa)" and "stale" in stale.status
    read(digest, "s3", None, "no reply")
    assert shown(digest, "s3", now).value == "⚠ no reply"
    assert shown(played("cdg"), "s3", now).status == "last value"


def test_a_gauge_behind_a_closed_valve_says_so():
    digest = played("cdg", lambda event: event.kind == "step-done" and event.data["step"] == 10)
    read(digest, "s1", 10.0)
    assert shown(digest, "s1", digest.state.time).status.startswith("isolated")


def test_what_is_kept_of_a_long_log_is_bounded():
    digest = played("cdg", lambda event: event.kind == "step" and event.data["text"] == "Warm-up")
    for n in range(3 * digests.WIRE_EVENTS):
        read(digest, "s3", float(n))
    assert len(digest.wire) == digests.WIRE_EVENTS
    assert digest.observer.counted_readings() == {}


def test_the_needle_counts_from_the_zero_that_was_read_through_the_bypass():
    events = events_of("piston-gauge")
    zero = next(e for e in events if e.kind == "set" and e.data["purpose"] == "bypass")
    (seq,) = zero.data["samples"]["indicator"]
    digest = played("piston-gauge", lambda event: event is zero)
    assert digest.indicator_zero == events[seq - 1].value


def test_stability_is_told_in_words():
    state = played("cdg", lambda event: event.kind == "stability").state
    state.stability = StabilityJudged(stable=False, scatter=0.4, slope=3.2)
    assert stability_text(state, Display()).text == "≈ Settling: slope is 3.2 × its limit"
    state.stability = StabilityJudged(stable=True, scatter=0.4, slope=0.2)
    assert stability_text(state, Display()).text == "✓ Stable"


def test_a_value_stands_while_the_next_is_made_and_no_longer():
    digest = played("cdg", lambda event: event.kind == "set")
    read(digest, "s3", 12.5)
    digest.state.time += 10
    read(digest, "s3", None, "not ready")
    assert shown(digest, "s3", digest.state.time).status == "ok · 10 s"
    digest.state.time += digests.MEASURING_TIME
    read(digest, "s3", None, "not ready")
    assert shown(digest, "s3", digest.state.time).value == "not ready"


def test_any_byte_is_shown_legibly():
    assert printable(b"\x06 21.5\xb0C\r\n") == r"\x06 21.5\xb0C\r\n"
    assert printable(b"a" * 5000).endswith("… (5000 bytes)")


def test_progress_counts_steps_and_planned_time():
    state = played("dkd-r-6-1-c", lambda e: e.kind == "step" and e.data["step"] == 6).state
    seconds = [step.seconds for step in state.header.steps]
    progress = progress_of(state, state.time)
    assert progress.count == f"Step 6 of {len(seconds)}" and "left, until" in progress.left
    assert progress.share == pytest.approx(sum(seconds[:5]) / sum(seconds))
    assert progress_of(played("dkd-r-6-1-c").state, 0).left.startswith("It took")


@pytest.mark.parametrize(("name", "log"), [("cdg", True), ("dkd-r-6-1-c", False)])
def test_points_over_decades_start_on_a_log_plot(name, log):
    assert starts_logarithmic(played(name, lambda _: True).state.header) == log
