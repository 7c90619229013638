"""What the pages say of stored runs, benches and protocols."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from daq.bench.load import parse_bench
from daq.results.annotate import add_note, exclude_steps
from daq.runfile.reader import read_events
from daq.runfile.state import RunState
from gui.content.display import Display, Message
from gui.content.recent import RecentRun, summarise
from gui.pages.bench.content import verdict_on
from gui.pages.certificate.content import file_stem, readiness
from gui.pages.replay import content as tapes
from gui.pages.results.content import load, table_of
from gui.pages.setup.content import check
from gui.pages.start.content import found_in, waiting
from tests.daq.laboratory.support import make_run
from tests.daq.safety import benches as b
from tests.daq.support import crashed
from tests.gui.runs import finished_run, played

DIAL = "dkd-r-6-1-c"


@pytest.mark.parametrize(
    ("unit", "value", "si_unit", "text"),
    [
        (None, 3e6, "Pa", "3 MPa"),
        ("bar", 3e6, "Pa", "30 bar"),
        ("Torr", 101_325, "Pa", "760 Torr"),
        ("bar", 293.15, "K", "20.000 °C"),
    ],
)
def test_a_value_is_in_the_display_unit(unit, value, si_unit, text):
    assert Display(unit).value(value, si_unit) == text


def test_a_crashed_run_is_listed_and_evaluated_as_unfinished(tmp_path):
    protocol = b.protocol(b.go("2.5 bar"), b.wait("1 h"))
    path = Path(crashed(protocol, b.bench(b.PNEUMATIC), tmp_path, step=2))
    run = summarise(path, Display("bar"))
    assert run.unfinished.startswith("Cut off at step 2 of 2") and "2.5 bar" in run.unfinished
    assert "under pressure" in run.unsafe and load(path).unfinished


def test_a_real_run_that_waits_is_not_crowded_out_by_rehearsals():
    done = RecentRun(Path("a.run"), "complete")
    real = replace(done, unfinished="Aborted")
    rehearsal, unsafe = replace(real, simulated=True, unsafe="!"), replace(done, unsafe="!")
    assert waiting([rehearsal, done, real, unsafe]) == [unsafe, real]


def test_the_set_up_says_what_a_run_will_do_or_why_it_cannot():
    summary = check(DIAL, f"{DIAL}-bench", Display("bar")).summary
    assert "10 points" in summary and "The highest pressure will be 60 bar." in summary
    assert "moves nothing" in check(None, f"{DIAL}-bench", Display()).summary
    refused = check("cdg", f"{DIAL}-bench", Display())
    assert refused.refusal and "Use a bench for absolute pressure" in refused.summary


def test_results_have_a_table_and_the_exclusions_lead_their_remarks(tmp_path):
    path = finished_run(DIAL, tmp_path)
    add_note(path, "A warm day", who="Operator")
    exclude_steps(path, [6], who="Reviewer", reason="Misread")
    loaded = load(path)
    (first, *_, last), (gauge,) = loaded.remarks(), loaded.evaluation.gauges
    assert (first[0], last[0]) == ("Exclusion", "Note") and "Misread" in first[1]
    headings, rows, _ = table_of(gauge, Display("bar"), brief=True)
    assert (headings[0], headings[-1]) == ("Nominal (bar)", "U (bar)")
    assert [row[0] for row in rows[:2]] == ["0", "30"] and not loaded.notice


def test_a_certificate_is_ready_only_without_a_mark_or_a_warning():
    ready = SimpleNamespace(simulated=False, draft=False, mark="", number="K 7/26")
    assert readiness(ready, 1, []) == Message("Ready to sign, 1 page.", "good")
    assert readiness(ready, 2, ["a", "b", "c"]) == Message(
        "Ready to sign, 2 pages.\na\nb\n… and 1 more: point here.", "notice"
    )
    draft = SimpleNamespace(**vars(ready) | {"draft": True, "mark": "DRAFT"})
    draft.missing = ["The customer's name (job: customer.name)"]
    assert readiness(draft, 1, []).text.endswith("missing. Fill in “Customer and items…”.")
    assert readiness(draft, 1, []).role == "notice" and file_stem(draft) == "DRAFT_K_7_26"


def test_a_bench_without_a_standard_can_only_be_monitored():
    text = """
        mode = "gauge"
        roles.gauges = "dial"
        instruments.dial = {model = "manual", full_scale = "1 bar"}
    """
    assert verdict_on(parse_bench(text)).text.endswith("also needs a standard.")


def test_a_replayed_prompt_calls_nobody(tmp_path):
    digest = played(DIAL, lambda event: event.kind == "prompt")
    tape = tapes.Tape(finished_run(DIAL, tmp_path))
    then = tapes.replayed(tape, digest, digest.state.time, Display())
    assert (then.role, then.word) == ("", "↺ Replay") and "the operator" in then.detail


def test_any_moment_is_the_same_as_playing_up_to_it(tmp_path, monkeypatch):
    monkeypatch.setattr(tapes, "STRIDE", 50)
    monkeypatch.setattr(tapes, "READ_AHEAD", 200)
    path = finished_run("piston-gauge", tmp_path)
    exclude_steps(path, [3], who="Reviewer", reason="A draught")
    tape, events = tapes.Tape(path), list(read_events(path))
    for event in events[:: len(events) // 25] + events[-1:]:
        found, played = tape.at(event.time, event.seq).digest.state, RunState(events[: event.seq])
        assert (found.step, found.done, found.prompt) == (played.step, played.done, played.prompt)
        assert {n: e.seq for n, e in found.latest.items()} == {
            n: e.seq for n, e in played.latest.items()
        }
    assert tape.at(tape.end).digest.observer.exclusions


def test_a_run_that_is_no_longer_recent_is_found_by_its_order(tmp_path):
    old = make_run(tmp_path / "old.run", customer="Aqua", serial="W-7", order="A-77")
    recent = make_run(tmp_path / "new.run", customer="Aqua", serial="W-8")
    (tmp_path / "spoilt.run").write_text("no run", encoding="utf-8")
    (found,) = found_in(tmp_path, "aqua", [recent], Display())
    assert (found.path, found.whose.serials) == (old, "W-7")
    assert [each.path for each in found_in(tmp_path, "a-77", [], Display())] == [old]
