"""The foreseen uncertainty on the set-up page."""

from daq import editing
from evaluation.setup import GaugeType
from gui.pages.setup.page import SetupPage
from tests.daq.support import SAMPLES
from tests.gui.filling import Editor


def test_a_new_job_says_which_points_will_not_do(user, monkeypatch):
    told = []
    monkeypatch.setattr("gui.widgets.dialogs.tell", lambda *said: told.append(said[2]))
    # Without hysteresis U is 0.012 bar. With 0.2 bar of it, 0.087 bar at 2.5 bar and 0.12 at 5.
    keys = {"full_scale": "10 bar", "resolution": "0.02 bar", "accuracy_class": 1.0}
    editing.save_type("Sticky", GaugeType(**keys, expected={"hysteresis": "0.2 bar"}))
    editing.save_type("Sound", GaugeType(**keys))
    user.press("Ctrl+N")
    page = user.window.findChild(SetupPage)
    user.settle()
    assert page.foreseen.words.text().startswith("gauge: U is foreseen as 0.12 bar")
    user.choose(page.bench.choice, "standing-bench")
    user.settle()
    assert not page.foreseen.isVisible()
    for kind, serial in (("Sound", "A-1"), ("Sticky", "B-2")):
        user.choose(page.arrivals.type, kind)
        user.type(page.arrivals.serial, serial)
        page.arrivals.serial.returnPressed.emit()
        user.settle()
    assert page.foreseen.words.text() == "⚠ U will not do for B-2 at 5 bar."
    user.click(page.foreseen.more)
    dialog = user.dialog()
    assert dialog.gauges.tabText(dialog.gauges.currentIndex()) == "⚠ B-2"
    assert [row[-1] for row in dialog.points.rows].count("will not do") == 1
    assert "It is limited by hysteresis of B-2." in dialog.words.text()
    assert (dialog.budget.headings[0], dialog.budget.rows[0][0]) == (
        "Budget at 5 bar",
        "hysteresis of B-2",
    )
    user.will_pick(SAMPLES / "unfinished.run")
    user.click(dialog.confirm)
    user.settle()
    assert "none of these gauges" in told[0] and dialog.isVisible()


def test_the_bench_editor_takes_what_is_expected_of_a_gauge(user, monkeypatch):
    editor = Editor(user, monkeypatch, "Bench")
    editor.open("dkd-r-6-1-c-bench")
    editor.go("instruments", "gauge")
    assert editor.field("Hysteresis").text() == "0.04 bar"
    editor.fill({"Repeatability, share": "0.1 %", "Hysteresis": "", "Noise, fixed part": ""})
    typed = editor.page.document.draft.get("instruments", "gauge", "expected")
    assert typed == {"repeatability": {"relative": "0.1 %"}}
    assert editor.verdict().startswith("✓")
