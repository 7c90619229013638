import sqlite3
from contextlib import closing

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.pages.replay import content as tapes
from tests.gui.runs import finished_run, stored


@pytest.fixture
def short_strides(monkeypatch):
    monkeypatch.setattr(tapes, "STRIDE", 50)
    monkeypatch.setattr(tapes, "READ_AHEAD", 200)


def replay(user, path):
    user.open(path)
    user.press("Ctrl+5")
    user.settle()
    return user.page("Replay")


def test_a_run_is_replayed_by_step_slider_and_play(user, tmp_path, short_strides):
    path = finished_run("cdg", tmp_path)
    before, page = path.read_bytes(), replay(user, path)
    view = page.view
    assert view.heading.simulated.isVisible() and not view.results.views.table.rows

    user.click_row(view.steps, 9)
    user.settle()
    assert view.banner.text.text().startswith("300 Pa")
    assert [row[0] for row in view.results.views.table.rows] == ["0.1", "10"]
    began = next(e for e in stored(path, "step") if e.data["step"] == 10)
    last = [e for e in stored(path, "reading") if e.source == "r3" and e.seq < began.seq][-1]
    assert float(view.readouts.cards["r3"].value.text().split()[0]) == pytest.approx(
        last.value, abs=1e-4
    )
    user.click(page.back)
    user.settle()
    assert view.banner.text.text().startswith("10 Pa")

    QTest.keyClick(page.slider, Qt.Key.Key_Home)
    user.settle()
    assert page.player.time == stored(path, "started")[0].time
    user.choose(page.speed, "10000")
    user.press("Space")
    assert page.player.playing
    user.wait(lambda: not page.player.playing and not page.player.seeking)
    assert "Complete" in view.banner.text.text() and page.slider.value() == page.slider.maximum()
    assert path.read_bytes() == before


def test_an_altered_run_is_replayed_with_a_warning_and_gives_no_results(user, tmp_path):
    path = finished_run("cdg", tmp_path)
    seq = stored(path, "reading")[100].seq
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE records SET value = 42.5 WHERE seq = ?", (seq,))
    page = replay(user, path)
    assert "fails its verification" in page.view.banner.detail.text()
    results = user.page("Results")
    assert "altered" in results.notice.text() and not results.views.table.rows


def test_a_replay_counts_down_and_excludes_the_point_that_it_shows(user, tmp_path):
    path = finished_run("dkd-r-6-1-c", tmp_path)
    page = replay(user, path)
    assert not page.exclude.isEnabled()
    user.click_row(page.view.steps, 4)
    user.settle()
    began, ended = (stored(path, kind)[4].time for kind in ("step", "step-done"))
    minutes, seconds = page.view.banner.detail.text().removeprefix("The step ends in ").split(":")
    assert 60 * int(minutes) + int(seconds) == pytest.approx(ended - began, abs=3)
    shown = page.player.time
    user.click(page.exclude)
    in_hand, judged = page.choices.actions()
    assert judged.text().startswith("Step 4: 0 Pa up")
    QTest.mouseClick(
        page.choices, Qt.MouseButton.LeftButton, pos=page.choices.actionGeometry(in_hand).center()
    )
    user.give_reason("It was knocked")
    user.wait(lambda: str(page.view.steps.model().index(4, 0).data()).endswith("excluded"))
    assert [event.data["steps"] for event in stored(path, "exclusion")] == [[5]]
    assert page.player.time == shown
