"""Runs driven from the window. Each test then reads what was stored."""

import time

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from daq import builtin
from daq.bench.load import parse_bench
from daq.results.evaluate import evaluate_run
from daq.runfile.verify import verify_run
from gui.base.preferences import preferences
from tests.gui.runs import stored

DIAL = "dkd-r-6-1-c"


def asks_for_value(prompt):
    return prompt.dimension is not None


def test_a_run_is_set_up_driven_and_read_back(user, tmp_path):
    out = tmp_path / "dial.run"
    user.click(user.page("Start").new)
    setup = user.page("Set-up")
    user.choose(setup.protocol.choice, DIAL)
    user.settle()
    assert setup.bench.source == f"{DIAL}-bench"
    assert setup.simulate.isChecked() and not setup.simulate.isEnabled()
    assert "10 points" in setup.verdict.text()
    user.choose(setup.speed, "Fastest")
    user.type(setup.file, str(out.with_suffix("")))
    user.type(user.field(setup.job, "Operator"), "Bench 2 shift")
    user.click(setup.start)
    user.wait(lambda: user.window.live and not user.window.running)

    assert "Complete" in user.banner.word.text()
    assert user.page("Run").view.heading.simulated.isVisible()
    assert "SIMULATED" in user.window.windowTitle()
    verification = verify_run(out)
    assert verification.ok and verification.complete
    assert stored(out, "started")[0].data["job"]["operator"] == "Bench 2 shift"
    assert preferences().recent() == [out]
    user.click(user.page("Run").results)
    user.settle()
    nominals = [row[0] for row in user.page("Results").views.table.rows]
    assert nominals == ["0", "1.5", "3", "4.5", "6"]


def test_piston_gauge_is_run_by_its_prompts_from_the_keyboard(user, tmp_path):
    out = tmp_path / "piston.run"
    user.rehearse("piston-gauge", out, scripted=False)
    user.answer_until(lambda prompt: prompt.task.get("task") == "load")
    assert "Needs you" in user.banner.word.text()
    assert "Needs you" in user.window.windowTitle()
    assert user.banner.weights.text() == "+ Put on:  piston 1 mbar"
    user.answer_until(lambda prompt: prompt.task.get("take_off"))
    assert "− Take off" in user.banner.weights.text()
    needle = user.page("Run").view.readouts.needle
    assert needle.isVisible() and abs(needle.value) <= needle.full_scale
    assert user.answer_until(lambda _: False) is None

    assert verify_run(out).complete
    answers = stored(out, "answer")
    assert len(answers) == len(stored(out, "prompt")) > 20
    assert {answer.data["by"] for answer in answers} == {"operator"}
    (gauge,) = evaluate_run(out).gauges
    assert [point.nominal for point in gauge.points] == [100, 5000]
    assert all(abs(point.value - point.truth) < 1.5 * point.U for point in gauge.points)


def test_a_typed_value_is_checked_and_stored_as_typed(user, tmp_path):
    out = tmp_path / "dial.run"
    user.rehearse(DIAL, out, scripted=False)
    prompt = user.answer_until(asks_for_value)
    answers = user.banner.answers
    for text, complaint in (("1,250 bar", "comma"), ("0.2", "no unit"), ("600 bar", "outside")):
        user.type(answers.field, text)
        user.press("Return")
        assert complaint in answers.hint.text()
    user.type(answers.field, "0,2 bar")
    user.press("Return")
    user.next_prompt(prompt.id)
    assert [event.value for event in stored(out, "reading") if event.data.get("typed")] == [20_000]


def test_a_held_or_doubled_key_answers_no_second_prompt(user, tmp_path, monkeypatch):
    user.rehearse(DIAL, tmp_path / "dial.run", scripted=False)
    first, sent = user.next_prompt(), []
    user.banner.answers.answered.connect(lambda prompt, _: sent.append(prompt))
    held = QKeyEvent(
        QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, "", True
    )
    QApplication.sendEvent(QApplication.focusWidget(), held)
    assert sent == []
    user.press("Return")
    monkeypatch.setattr("gui.pages.run.stray_keys.UNREAD", 3600.0)
    user.next_prompt(first.id)
    user.press("Return")
    assert sent == [first]


def test_pause_note_repeat_and_skip_are_recorded(user, tmp_path):
    out = tmp_path / "dial.run"
    user.rehearse(DIAL, out, scripted=False)
    user.answer_until(lambda _: user.state.step and user.state.step.number == 6)
    user.press("F5")
    user.wait(lambda: "Paused" in user.banner.word.text())
    user.press("F8")
    user.give_reason("<b>Door</b> open")
    user.press("F6")
    user.give_reason("It was knocked")
    user.click_row(user.page("Run").view.steps, 7)
    user.press("F7")
    user.give_reason("Not ordered")
    assert user.page("Run").view.steps.selected_step() is None  # or the next F6 would mean it
    user.press("F5")
    user.hand_over()

    kinds = [(len(stored(out, kind))) for kind in ("paused", "continued")]
    assert kinds == [1, 1]
    assert stored(out, "note")[0].data == {"text": "<b>Door</b> open", "who": "Operator"}
    assert stored(out, "repeat")[0].data == {"step": 5, "reason": "It was knocked (Operator)"}
    skipped = [e.data["step"] for e in stored(out, "step-done") if e.data["outcome"] == "skipped"]
    assert skipped == [8]
    assert verify_run(out).complete


def test_a_prompt_and_the_abort_reach_every_page(user, tmp_path):
    out = tmp_path / "dial.run"
    user.rehearse(DIAL, out, scripted=False)
    user.answer_until(asks_for_value)
    user.press("Ctrl+1")
    strip = user.window.strip
    assert strip.isVisible() and "Needs you" in strip.word.text() and strip.abort.isVisible()
    user.press("F12")
    user.wait(lambda: not user.window.running)

    assert "Aborted" in strip.word.text() and strip.isVisible()
    assert stored(out, "ended")[0].data["outcome"] == "aborted"
    assert stored(out, "safe")[-1].data["outcomes"] == {"controller": "verified"}
    user.wait(lambda: out in user.page("Start").offers)


def test_a_prompt_stays_large_when_the_theme_changes(user, tmp_path):
    user.rehearse(DIAL, tmp_path / "dial.run", scripted=False)
    user.answer_until(asks_for_value)
    size = user.banner.text.font().pixelSize()
    user.press("Ctrl+D")
    assert user.banner.text.font().pixelSize() == size >= 15


def test_closing_during_a_run_asks_first(user, tmp_path):
    out = tmp_path / "dial.run"
    user.rehearse(DIAL, out, speed=10.0)
    assert not user.window.close()
    user.click(user.dialog().cancel)
    assert user.window.running and user.window.isVisible()
    user.press("Ctrl+Q")
    user.click(user.dialog().confirm)
    user.wait(lambda: not user.window.isVisible())
    assert stored(out, "ended")[0].data["outcome"] == "interrupted"
    assert stored(out, "safe")


def test_a_bench_that_is_left_unsafe_raises_the_alarm(user, tmp_path):
    user.rehearse("piston-gauge", tmp_path / "piston.run", scripted=False)
    user.next_prompt()
    user.press("F12")
    user.wait(lambda: "ALARM" in user.banner.word.text())
    assert "bypass-valve" in user.banner.text.text()
    user.window.live.interrupt("Nobody is there.", attended=False)
    user.wait(lambda: not user.window.running)
    assert "NOT SAFE" in user.banner.word.text()


def test_a_lost_instrument_is_an_alarm_with_a_key_for_each_choice(user, tmp_path):
    fault = """
        [instruments.controller.simulation]
        faults = {kind = "disconnect", at = "60 s", duration = "9 d"}
    """
    text = (builtin.BENCHES / f"{DIAL}-bench.toml").read_text("utf-8")
    out = tmp_path / "dial.run"
    user.rehearse(DIAL, out, scripted=False, bench=parse_bench(text + fault))
    prompt = user.answer_until(lambda prompt: "retry" in prompt.choices)
    assert "ALARM" in user.banner.word.text()
    assert "controller" in user.banner.text.text()
    user.press("Alt+A")
    user.next_prompt(prompt.id)
    user.answer_until(lambda _: False)
    assert stored(out, "ended")[0].data["outcome"] == "aborted"


def test_an_existing_run_is_not_overwritten_and_the_window_says_so(user, tmp_path):
    out = tmp_path / "taken.run"
    out.write_bytes(b"three days of work")
    user.press("Ctrl+N")
    setup = user.page("Set-up")
    user.type(setup.file, str(out))
    user.click(setup.start)
    user.wait(lambda: user.window.live and not user.window.running)
    assert "Not started" in user.banner.word.text() and "taken.run" in user.banner.text.text()
    assert out.read_bytes() == b"three days of work"
    user.click(user.page("Run").back)
    assert setup.isVisible()


def test_a_protocol_that_the_bench_cannot_do_is_refused_in_place(user):
    user.press("Ctrl+N")
    setup = user.page("Set-up")
    user.choose(setup.bench.choice, "cdg-bench")
    user.settle()
    assert setup.verdict.text().startswith("⚠") and not setup.start.isEnabled()


def test_a_protocol_file_brings_the_bench_beside_it_and_that_one_is_real(user, tmp_path):
    protocol, bench = builtin.copy_builtin(DIAL, tmp_path)
    preferences().add_recent(protocol, "protocols")
    user.press("Ctrl+N")
    user.settle()
    setup = user.page("Set-up")
    assert (setup.protocol.source, setup.bench.source) == (str(protocol), str(bench))
    assert not setup.simulate.isChecked() and "simulated" not in setup.file.text()
    user.click(setup.simulate)
    assert setup.start.text() == "&Start the simulation" and "simulated" in setup.file.text()


def test_a_stalled_window_does_not_stall_the_recording(user, tmp_path):
    out = tmp_path / "dial.run"
    user.rehearse(DIAL, out, speed=1.0)
    seen = user.state.last_seq
    user.window.live.set_speed(float("inf"))
    deadline = time.monotonic() + 60
    while not verify_run(out).complete and time.monotonic() < deadline:
        time.sleep(0.05)  # no Qt event is handled meanwhile
    assert verify_run(out).complete and user.state.last_seq == seen
    user.wait(lambda: not user.window.running)
    assert user.state.last_seq == verify_run(out).last_seq


@pytest.mark.parametrize(("unit", "shown"), [("bar", "30 bar"), ("auto", "3 MPa")])
def test_the_display_unit_reaches_the_banner_and_the_readouts(user, tmp_path, unit, shown):
    user.choose(user.window.navigation.unit, unit)
    user.rehearse(DIAL, tmp_path / "dial.run", scripted=False)
    user.answer_until(
        lambda _: (
            user.state.step and user.state.step.pressure == 3e6 and user.state.step.kind == "point"
        )
    )
    view = user.page("Run").view
    assert view.trend.stability.text().startswith(f"Target {shown}")
    number, its_unit = view.readouts.cards["controller"].value.text().split()
    assert (round(float(number)), its_unit) == (int(shown.split()[0]), shown.split()[1])
