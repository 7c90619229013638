import math
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from daq import evaluate_run
from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.runfile import Prompt
from evaluation.setup import Job
from gui.content.at_the_point import countdown
from gui.content.display import Display
from gui.content.numbers import reading_text
from gui.control.requests import calibration
from gui.pages.run import stray_keys
from gui.pages.run.answers import Answers
from gui.widgets.basic import column, lay_out
from tests.gui.runs import stored

BENCH = """
mode = "gauge"
roles = { gauges = "dial", standard = "reference", setter = "pace" }
[instruments]
dial = { model = "manual", dial = true, full_scale = "10 bar", resolution = "0.02 bar" }
[instruments.pace]
model = "druck-pace"
address = "COM4"
full_scale = "20 bar"
resolution = "1 mbar"
safe = "vent"
[standards.reference]
kind = "reference-gauge"
instrument = "pace"
corrections = [
    { reading = "0 bar", correction = "0 bar", U = "2 mbar" },
    { reading = "20 bar", correction = "0 bar", U = "2 mbar" },
]
"""
PROTOCOL = """
name = "short"
evaluation = { method = "dkd-r-6-1" }
sampling = { samples = 1 }
steps = [
    { do = "points", direction = "up-down", count = 3, wait = "20 s" },
    { do = "prompt", text = "Done." },
]
"""
JOB = Job.model_validate({"gauges": {"dial": {"tolerance": {"of_full_scale": "1 %"}}}})


def test_a_dial_is_read_with_the_keyboard_alone(user, tmp_path):
    path, bench, protocol = tmp_path / "a.run", parse_bench(BENCH), parse_protocol(PROTOCOL)
    user.window.start(calibration(protocol, bench, path, job=JOB, speed=math.inf, scripted=False))
    view, answers, prompt = user.page("Run").view, user.banner.answers, user.next_prompt()

    def enter(text, taken=True):
        nonlocal prompt
        QTest.keyClicks(QApplication.focusWidget(), text)
        user.press("Return")
        prompt = user.next_prompt(prompt.id) if taken else prompt

    def verdict(where, word, error):
        card = view.verdict
        user.wait(lambda: where in card.where.text() and card.word.text() == word)
        assert card.isVisible() and card.error.text().endswith(" kPa")
        assert float(card.error.text()[:-4]) == pytest.approx(error, abs=0.3)

    user.activate(user.window)
    enter("0 bar")
    assert user.banner.place.text().startswith("▲ 500 kPa up")
    enter("7.02", taken=False)  # the unit is the one that was typed before
    assert "off by 20 tolerances" in answers.hint.text()
    assert "dial: ?, read it now" in view.diagram.accessibleDescription()
    assert view.readouts.cards["dial"].value.text() == "(0.000 MPa)"
    lines = [line.value() for line in view.trend.plot.limits if line.isVisible()]
    assert lines == pytest.approx([490, 510])
    enter("5.05")
    verdict("500 kPa up", "✓ IN", 5)
    enter("10.9", taken=False)
    enter("")  # the operator insists
    verdict("1 MPa up", "✕ OUT", 90)
    assert view.steps.model().index(2, 0).data(Qt.ItemDataRole.BackgroundRole)

    commands = len(stored(path, "command"))
    user.press("F4")
    user.type(user.dialog().value, "90")
    QTest.keyClick(user.dialog().value, Qt.Key.Key_Return)
    assert "outside what is possible" in user.dialog().problem.text()
    QTest.keyClicks(user.dialog().value, "9.1")
    QTest.keyClick(user.dialog().value, Qt.Key.Key_Return)
    assert "off by 9 tolerances" in user.dialog().problem.text()
    user.type(user.dialog().value, "10.09")
    QTest.keyClick(user.dialog().value, Qt.Key.Key_Return)
    verdict("1 MPa up", "✓ IN", 9)
    assert len(stored(path, "command")) == commands

    user.activate(user.window)
    enter("10.09")
    enter("5.13")  # the mean with 5.05 would be within the tolerance
    verdict("500 kPa down", "✕ OUT", 13)
    enter("0.12")
    verdict("0 Pa down", "✕ OUT", 12)
    user.wait(lambda: len(view.results.views.curve.limits) == 2)
    assert [set(line.yData.round(6)) for line in view.results.views.curve.limits] == [{-10}, {10}]
    near_zero = reading_text(user.window.live.digest, "pace", 4.57238, "Pa", Display("bar"))
    assert near_zero == "0.0000 bar"
    enter("")

    assert evaluate_run(path).gauges[0].points[2].value == pytest.approx(0.09e5, abs=500)
    times = {event.seq: event.time for event in stored(path, "reading")}
    for taken in stored(path, "set"):
        (dial,), (standard,) = taken.data["samples"]["dial"], taken.data["samples"]["pace"]
        assert 0 <= times[standard] - times[dial] < 2


def test_a_wait_is_counted_down(user, tmp_path):
    protocol = parse_protocol('name = "a"\nsteps = [{ do = "wait", duration = "5 min" }]')
    user.window.start(calibration(protocol, parse_bench(BENCH), tmp_path / "a.run", speed=1.0))
    user.wait(lambda: user.banner.detail.text().startswith("Waiting: 4:5"))
    assert [countdown(s) for s in (-1, 0.2, 61, 79_205)] == ["0:00", "0:01", "1:01", "22:00:05"]


def test_a_prompt_that_comes_while_one_types_takes_none_of_those_keys(qtbot, monkeypatch):
    clock, sent = SimpleNamespace(now=0.0), []
    monkeypatch.setattr(stray_keys, "time", SimpleNamespace(monotonic=lambda: clock.now))
    page, elsewhere, answers = QWidget(), QLineEdit(), Answers()
    lay_out(page, column(elsewhere, answers))
    answers.answered.connect(lambda _, answer, __: sent.append(answer))
    qtbot.addWidget(page)
    page.show()
    page.activateWindow()
    qtbot.waitUntil(page.isActiveWindow)

    def keys(text):
        for key in text:
            clock.now += 0.7  # a slow typist
            QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return if key == "\n" else key)

    def interrupted(before, prompt, after):
        answers.ask(None)
        elsewhere.setFocus()
        keys(before)
        answers.ask(prompt)
        keys(after)

    vent, dial = Prompt("Open the vent."), Prompt("Read it.", dimension="pressure", unit="bar")
    for before, after in (("2", " bar\n"), ("2 bar", "\n"), ("", "2 bar\n")):
        interrupted(before, vent, after)
        assert sent == [] and "not taken" in answers.hint.text()
    keys(" ")
    interrupted("5.", dial, "02\n")
    assert sent == ["done"] and answers.field.text() == ""
    keys("5.02\n")
    interrupted("1\n", dial, "7\n")
    assert sent == ["done", pytest.approx(5.02e5), 7e5]
