"""A protocol is changed in forms, previewed and rehearsed."""

import math
from typing import Literal

import pytest
from pydantic import Field
from PySide6.QtWidgets import QPushButton

from daq import builtin
from daq.protocol.load import load_protocol
from daq.protocol.steps.base import StepTable
from evaluation.base.schema import Schema
from gui.pages.protocol.steps import KINDS
from tests.gui.filling import Editor

POINTS = ("steps", 6, "steps", 1)


@pytest.fixture
def editor(user, monkeypatch):
    made = Editor(user, monkeypatch, "Protocol")
    made.open("cdg")
    return made


def test_saving_changes_only_the_lines_that_were_edited(editor, tmp_path):
    original = (builtin.PROTOCOLS / "cdg.toml").read_text(encoding="utf-8")
    editor.go("stability")
    editor.fill({"Least limit": "0,5 mPa", "After the time limit": "Skip"})
    editor.go("steps", 6)
    editor.fill({"Passes": "2"})
    editor.go(*POINTS)
    editor.fill({"Pressures": "1 Pa, 0,1 mbar; 1 Torr"})
    editor.save(tmp_path / "mine.toml")
    expected = (
        original.replace('"0.2 mPa"', '"0,5 mPa"')
        .replace('fallback = "ask"', 'fallback = "skip"')
        .replace("times = 3", "times = 2")
        .replace(
            original.partition("pressures = ")[2].splitlines()[0], '["1 Pa", "0,1 mbar", "1 Torr"]'
        )
    )
    assert (tmp_path / "mine.toml").read_text(encoding="utf-8") == expected
    assert (builtin.PROTOCOLS / "cdg.toml").read_text(encoding="utf-8") == original
    assert not editor.page.document.unsaved


def test_the_profile_and_the_duration_follow_the_form(editor):
    preview = editor.page.preview
    editor.go("steps", 3)
    editor.fill({"Duration": "10 d"})
    editor.go("steps", 6)
    editor.fill({"Passes": "1"})
    editor.go(*POINTS)
    editor.fill({"Pressures": "1 Pa; 30 Pa; 1 kPa"})
    editor.settle()
    assert preview.duration.text().startswith("About 10 d")
    assert preview.profile.selected.getData()[1] == pytest.approx([0, math.log10(30), 3])
    editor.click("Logarithmic")
    assert list(preview.profile.selected.getData()[1]) == [1, 30, 1000]


def test_what_the_bench_cannot_do_is_said_in_place_and_stops_a_rehearsal(editor, user):
    editor.go(*POINTS)
    editor.fill({"Pressures": "1 Pa; 5 bar"})
    editor.go("sampling")
    editor.click("Rehearse")
    (warning,) = editor.warnings()
    assert "500 kPa" in warning
    assert editor.page.document.place == POINTS
    assert user.window.live is None
    assert not editor.page.preview.duration.text()


def test_loops_that_multiply_past_the_limit_are_refused(editor):
    editor.go("steps", 6)
    editor.fill({"Passes": "1e8"})
    assert "the limit is 20,000" in editor.verdict()


def test_steps_are_added_looped_and_moved_and_then_rehearsed(editor, user, tmp_path):
    editor.click("New")
    user.will_pick(builtin.BENCHES / "dkd-r-6-1-a-bench.toml")
    editor.field("Bench").setFocus()
    user.press("End")
    editor.go("steps", 0)
    editor.fill({"Or their number": "3"})
    editor.click("Put in a loop")
    editor.fill({"Passes": "2"})
    editor.pick("Add a step", "Wait")
    editor.fill({"Duration": "1 s"})
    editor.go("steps", 0, "steps", 1)
    user.press("Alt+Up")
    user.press("Alt+Up")
    editor.save(tmp_path / "p.toml")
    wait, loop = load_protocol(tmp_path / "p.toml").steps
    assert (wait.duration, loop.times, [step.count for step in loop.steps]) == (1, 2, [3])
    editor.click("Rehearse")
    user.wait(lambda: user.window.live and user.window.live.has_begun)
    header = user.state.header
    assert header.simulated
    assert [step.pressure for step in header.steps] == [None, *[0, 7e5, 14e5] * 2]


def test_another_method_brings_its_own_options(editor):
    editor.go("evaluation")
    assert editor.field("Transpiration goes by")
    editor.open("dkd-r-6-1-c")
    editor.go("evaluation")
    with pytest.raises(ValueError, match="not enough values"):
        editor.field("Transpiration goes by")
    assert editor.field("Least uncertainty").text() == "0.3 %"
    editor.fill({"Method": "Deviation, in cycles"})
    editor.click("Subtract the zero")
    evaluation = editor.page.document.draft.get("evaluation")
    assert evaluation == {"method": "hydraulic", "subtract_zero": False}


def test_a_copy_of_a_step_can_be_undone_and_redone(editor, user):
    document = editor.page.document
    editor.go("steps", 4)
    editor.click("Copy")
    assert document.draft.get("steps", 5, "action") == "null"
    editor.go("evaluation")
    user.press("Ctrl+Z")
    assert (document.unsaved, document.place) == (False, ("steps", 4))
    user.press("Ctrl+Y")
    assert len(document.draft.get("steps")) == 8


def test_a_kind_of_step_that_the_window_has_never_heard_of_gets_a_form(editor, monkeypatch):
    class Leg(Schema):
        seconds: int = Field(title="Length of the leg")

    class SweepTable(StepTable):
        """Sweep past a switch's set point."""

        TITLE = "Sweep"
        do: Literal["sweep"]
        turns: int = Field(1, title="Times to turn", description="At the top.")
        legs: tuple[Leg, ...] = ()

    monkeypatch.setitem(KINDS, "sweep", SweepTable)
    editor.go("steps")
    adder = editor.page.form.findChild(QPushButton)
    next(each for each in adder.menu().actions() if each.text() == "Sweep").trigger()
    assert editor.field("Times to turn").accessibleDescription() == "At the top."
    editor.click("Add a row")
    editor.fill({"Times to turn": "2", "Length of the leg, row 1": "30"})
    document = editor.page.document
    expected = {"do": "sweep", "turns": 2, "legs": [{"seconds": 30}]}
    assert document.draft.get(*document.place) == expected
    assert editor.page.outline.item_for(document.place).text(0) == "Sweep"


def test_the_waits_that_save_time_are_edited_in_forms(editor, tmp_path):
    editor.open("vacuum-comparison-foreseen")
    editor.go("settling")
    editor.fill({"Share of U": "10 %"})
    editor.go("steps", 3)
    editor.fill({"Least wait": "2 h"})
    editor.settle()
    editor.save(tmp_path / "mine.toml")
    saved = load_protocol(tmp_path / "mine.toml")
    assert (saved.settling.share, saved.steps[3].least) == (0.1, 7200)
