"""What the window says of the pressure: before a start, during a run, and after a crash."""

from pathlib import Path

import pytest
from PySide6.QtCore import QObject, Signal

from daq.bench.load import parse_bench
from daq.rig.serving import ServedBench
from gui.base.preferences import preferences
from gui.content.display import Display
from gui.content.situation import line_shown
from gui.control.requests import calibration
from gui.pages.run.content import readout
from gui.shell.session_end import guard_session_end
from tests.daq.safety import benches as b
from tests.daq.safety.benches import go, points, wait
from tests.daq.support import crashed
from tests.gui.runs import stored

ASK = {"do": "prompt", "text": "Look at it."}


@pytest.fixture
def served():
    with ServedBench(b.bench(b.PNEUMATIC), speed=20) as bench:
        yield bench


def set_up(user, served, tmp_path):
    (tmp_path / "bench.toml").write_text(served.bench_text(), "utf-8")
    (tmp_path / "p.toml").write_text(b.protocol(points("0.2 bar", "12 bar")).toml, "utf-8")
    user.click(user.page("Start").new)
    setup = user.page("Set-up")
    user.settle()
    setup.protocol.choose(str(tmp_path / "p.toml"))
    setup.bench.choose(str(tmp_path / "bench.toml"))
    setup.prepare(monitor=False)
    user.settle()
    return setup


def test_the_highest_pressure_and_the_ranges_are_confirmed_before_a_start(user, served, tmp_path):
    setup = set_up(user, served, tmp_path)
    user.click(setup.start)
    dialog = user.dialog()
    assert dialog.reach.highest.text() == "The highest pressure will be 1.2 MPa."
    assert "draught reads 0 Pa to 40 kPa" in dialog.reach.ranges.text()
    assert dialog.cancel.isDefault() and user.window.live is None
    user.click(dialog.confirm)
    user.wait(lambda: user.window.live and user.window.live.has_begun)


def test_changes_to_the_bench_that_are_not_saved_stop_a_start(user, served, tmp_path):
    setup, editor = set_up(user, served, tmp_path), user.page("Bench")
    editor.filing.open(tmp_path / "bench.toml")
    user.wait(lambda: editor.document.stored.file)
    editor.document.change(
        editor.document.draft.set(("instruments", "wide", "full_scale"), "2.5 bar")
    )
    user.click(setup.start)
    user.wait(lambda: "not saved" in setup.verdict.text())
    assert user.dialogs() == [] and user.window.live is None
    editor.document.undo()


def test_readouts_are_live_during_a_prompt_and_look_stale_when_they_are_not(user, served, tmp_path):
    protocol, bench = b.protocol(go("10 bar"), ASK), parse_bench(served.bench_text())
    user.window.start(
        calibration(protocol, bench, tmp_path / "a.run", simulate=False, scripted=False)
    )
    user.answer_until(lambda prompt: prompt.text == "Look at it.")
    with served.server.lock:
        served.world._rig.vent(served.clock.now())
    user.wait(lambda: user.banner.line.text() == "Vented")
    digest, now = user.window.live.digest, user.window.live.now()
    assert readout(digest, "wide", now, Display()).status.startswith("ok")
    later = now + 5 * 20  # its log's interval is 10 min
    assert "stale" in readout(digest, "wide", later, Display()).status
    assert line_shown(digest, later, Display()).role == "doubtful"


def test_a_pause_and_a_repeat_say_where_the_pressure_goes_first(user, tmp_path):
    protocol = b.protocol(
        points("5 bar", "10 bar", direction="down"),
        ASK,
        points("1 bar", "2 bar", direction="down", wait="1 h"),
    )
    user.window.start(
        calibration(protocol, b.bench(b.PNEUMATIC), tmp_path / "a.run", speed=1e4, scripted=False)
    )
    user.answer_until(lambda prompt: prompt.text == "Look at it.")
    assert user.banner.line.text().startswith("Under pressure, at 50")
    user.window.show_page("History")
    assert user.window.strip.line.isVisible()
    user.window.show_page("Run")
    user.press("F6")
    texts = [each.text() for each in user.dialog().findChildren(type(user.banner.word))]
    assert any("first goes to 1 MPa, to come from above" in text for text in texts)
    user.dialog().reject()
    user.window.live.control.repeat(2, "Again.")
    user.window.live.control.pause()
    user.wait(lambda: "Paused" in user.banner.word.text() and user.banner.line.text() == "Vented")
    user.wait(lambda: "first goes to 1 MPa" in user.banner.detail.text())


def test_after_a_crash_the_start_page_warns_and_makes_the_bench_safe(user, tmp_path):
    run = crashed(b.protocol(go("2.5 bar"), wait("1 h")), b.bench(b.PNEUMATIC), tmp_path, step=2)
    preferences().add_recent(run)
    start = user.page("Start")
    start.reload()
    user.wait(lambda: start.rescues)
    assert "last under pressure, at 2" in start.runs[0].unsafe
    user.click(start.rescues[Path(run)])
    user.click(user.dialog().confirm)
    user.wait(lambda: "Made safe" in user.banner.word.text())
    assert user.banner.line.text() == "Vented, at the end"
    assert stored(run, "safe")[-1].data["outcomes"]["controller"] == "verified"


@pytest.mark.parametrize("name", ["aboutToQuit", "commitDataRequest"])
def test_a_log_off_waits_for_the_safe_state(user, tmp_path, name):
    class Desktop(QObject):
        aboutToQuit, commitDataRequest = Signal(), Signal()

    guard_session_end(desktop := Desktop(), user.window)
    protocol = b.protocol(go("2.5 bar"), ASK)
    user.window.start(
        calibration(protocol, b.bench(b.PNEUMATIC), tmp_path / "a.run", speed=1e4, scripted=False)
    )
    user.answer_until(lambda prompt: prompt.text == "Look at it.")
    getattr(desktop, name).emit()
    assert stored(tmp_path / "a.run", "safe") and stored(tmp_path / "a.run", "ended")
