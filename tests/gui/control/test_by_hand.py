import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from daq import evaluate_run
from daq.bench.load import load_bench
from daq.rig.serving import ServedBench
from gui.base.preferences import preferences
from gui.control.requests import by_hand, monitoring
from tests.gui.runs import stored


def begin(user, bench, path):
    user.window.start(by_hand(load_bench(bench), path, simulate=True, speed=math.inf))
    view = user.page("Run").view
    user.wait(lambda: view.hand.isVisible() or user.banner.answers.prompt)
    if user.banner.answers.prompt:
        user.press("Return")
    user.wait(lambda: view.hand.isVisible() and view.hand.isEnabled())
    return view


def done(user):
    user.wait(lambda: not user.window.live.orders)


def pick(user, view, part, text):
    QTest.mouseClick(view.diagram, Qt.MouseButton.LeftButton, pos=view.diagram.place_of(part))
    menu = QApplication.activePopupWidget()
    (action,) = (each for each in menu.actions() if each.text() == text)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    done(user)


def test_points_are_set_and_taken_with_the_keyboard_alone(user, tmp_path):
    preferences().set_unit("bar")
    view = begin(user, "dkd-r-6-1-c-bench", tmp_path / "hand.run")
    for typed, jogs, read in (("0", 0, "0 bar"), ("20", 2, "20,3 bar")):
        user.activate(user.window)
        user.wait(view.hand.pressure.hasFocus)
        QTest.keyClicks(QApplication.focusWidget(), typed)
        for key in ("Return", *["Alt+Up"] * jogs, "Alt+T"):
            user.press(key)
        user.wait(lambda: user.banner.answers.field)
        user.type(QApplication.focusWidget(), read)
        user.press("Return")
        done(user)
        user.wait(view.hand.pressure.hasFocus)
        assert view.hand.pressure.text() == ""  # so a second Enter sets nothing
    user.type(view.hand.pressure, "95")
    user.press("Return")
    user.wait(lambda: user.banner.text.text() == "⚠ Not done: Set 95 bar")
    assert user.banner.detail.text()
    user.press("Ctrl+Shift+E")
    user.wait(lambda: not user.window.running)

    assert "Finished" in user.banner.word.text() and not user.page("Run").resume.isVisible()
    assert max(event.data["pressure"] for event in stored(user.window.run, "target")) == 20.2e5
    points = evaluate_run(tmp_path / "hand.run").gauges[0].points
    assert [point.nominal for point in points] == [0, 20.2e5]
    assert points[1].value == pytest.approx(0.1e5, abs=0.01e5)


def test_a_valve_is_worked_from_the_diagram_and_the_gate_says_why_it_refuses(user, tmp_path):
    view = begin(user, "cdg-bench", tmp_path / "hand.run")
    user.type(view.hand.pressure, "1000")
    user.click(view.hand.set)
    done(user)
    pick(user, view, "s1-valve", "Open s1-valve")
    user.wait(lambda: user.banner.text.text() == "⚠ Not done: Open s1-valve")
    assert "s1" in user.banner.detail.text() and stored(user.window.run, "refused")
    assert "s1-valve: closed" in view.diagram.accessibleDescription()

    user.window.show_page("Start")
    user.press("F11")
    user.wait(lambda: "dosing-valve: closed" in view.diagram.accessibleDescription())
    user.wait(lambda: user.state.held_safe)
    assert user.window.page == "Run" and user.window.running


def test_the_large_control_pauses_a_run_and_the_pause_takes_orders(user, tmp_path):
    user.rehearse("dkd-r-6-1-c", tmp_path / "a.run", scripted=False)
    view = user.page("Run").view
    user.answer_until(lambda prompt: prompt.dimension and user.state.step.pressure)
    assert not view.hand.isVisible()
    user.window.show_page("Start")
    user.click(user.window.navigation.safe)
    user.wait(view.hand.isVisible)
    assert user.state.status == "paused" and user.state.held_safe
    user.type(view.hand.pressure, "7 bar")
    user.press("Return")
    done(user)
    user.wait(lambda: "not in its safe state" in user.banner.detail.text())
    assert user.state.target.pressure == 7e5
    user.window.live.set_speed(1.0)
    user.window.live.order("wait 1 min", "Wait")
    user.press("F5")
    user.wait(lambda: user.banner.detail.text().endswith("Then: the run goes on."))
    user.hand_over()
    assert user.state.status == "complete"


def test_a_bench_that_is_only_monitored_is_made_safe_too(user, tmp_path):
    file = tmp_path / "served.toml"
    with ServedBench(load_bench("dkd-r-6-1-c-bench"), speed=20) as served:
        file.write_text(served.bench_text(), "utf-8")
        user.window.start(monitoring(load_bench(file), False, tmp_path / "log.run"))
        user.wait(lambda: user.window.live.has_begun)
        user.press("F11")
        user.wait(lambda: "Made safe" in user.banner.word.text())
    assert user.state.safe == {"controller": "verified"}
    assert preferences().recent() == [tmp_path / "log.run"]


def test_a_point_above_an_ion_gauges_limit_is_taken_without_it(user, tmp_path):
    view = begin(user, "vacuum-comparison-bench", tmp_path / "hand.run")
    user.type(view.hand.pressure, "1")
    user.click(view.hand.set)
    user.click(view.hand.buttons["take"])
    done(user)
    assert stored(user.window.run, "alarm") == []
    (taken,) = stored(user.window.run, "set")
    assert "pirani" in taken.data["samples"] and "ion" not in taken.data["samples"]


def test_a_bench_with_nothing_to_make_safe_is_not_called_safe(user, tmp_path):
    begin(user, "hydraulic-bench", tmp_path / "hand.run")
    user.press("F11")
    user.wait(lambda: "Release any pressure by hand" in user.banner.text.text())


def test_a_leak_test_is_asked_for_in_a_dialog_and_ends_in_the_band(user, tmp_path):
    preferences().set_unit("mbar")
    view = begin(user, "leak-test-bench", tmp_path / "hand.run")
    user.type(view.hand.pressure, "5 bar")
    user.click(view.hand.set)
    done(user)
    user.click(view.hand.leak)
    dialog = user.dialog()
    for limit, taken in (("3 bar", False), ("6 bar/min", True)):
        user.type(dialog.limit, limit)
        QTest.keyClick(dialog.limit, Qt.Key.Key_Return)
        assert bool(user.dialogs()) != taken
    user.wait(lambda: user.banner.text.text().endswith("Limit 100 mbar/s: pass."))
    began, (found,) = stored(user.window.run, "step")[-1], stored(user.window.run, "leak")
    assert found.time - began.time == pytest.approx(300, abs=30)


def test_with_no_run_the_large_control_vents_the_bench_that_was_used_last(user, tmp_path):
    user.press("F11")
    assert "no bench of your own" in user.dialog().text()
    user.dialog().close()
    with ServedBench(load_bench("dkd-r-6-1-b-bench"), speed=20) as served:
        (tmp_path / "served.toml").write_text(served.bench_text(), "utf-8")
        preferences().add_recent(tmp_path / "served.toml", "benches")
        user.press("F11")
        user.click(user.dialog().confirm)
        user.wait(lambda: "Made safe" in user.banner.word.text())
    assert user.window.live.digest.controllers == {"controller": "vent"}
