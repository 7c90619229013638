"""F1 opens the manual at what is in front, and the manual can be read and searched."""

import re
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from gui.base.theme import theme
from gui.shell.manual import book, topics
from gui.shell.manual.window import ManualWindow
from gui.shell.stack import LISTINGS
from gui.widgets.dialogs import tell

ROOT = Path(__file__).parents[3]
MANUAL = book.Book(ROOT / "docs")


@pytest.fixture
def small(tmp_path):
    (tmp_path / "operator").mkdir()
    pages = {
        "README.md": "# Contents\n\n[Screw](operator/oil.md#bleed-the-line)\n",
        "operator/oil.md": "# Oil\n\n![Pump](../pump.png)\n\n"
        + "Fill the <b>cup</b>.\n\n" * 60
        + "## Bleed the line\n\n| Valve | Turn |\n|---|---|\n| Screw | Left |\n\n"
        + "Wipe it.\n\n" * 60,
        "pumps.md": "# Pumps\n\nOne must bleed each line.\n\n## Seals\n\nBleed the line first.\n",
        book.TROUBLE: "## Hot\n\n> … is above …\n\n## Burst\n\n> is above the … of …\n",
    }
    for name, text in pages.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "pump.png").write_bytes((ROOT / "docs/images/start.png").read_bytes())
    return book.Book(tmp_path)


def test_every_topic_is_a_page_and_a_heading_and_every_dialog_named_exists():
    assert topics.PAGES.keys() == LISTINGS.keys()
    tables = (topics.PAGES, topics.BANDS, topics.TITLES, topics.DIALOGS)
    for topic in {topics.KEYS, *(each for table in tables for each in table.values())}:
        page, _, anchor = topic.partition("#")
        assert not anchor or f'id="{anchor}"' in MANUAL.html(page), topic
        assert (MANUAL.place / page).is_file()
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "gui").rglob("*.py"))
    assert topics.DIALOGS.keys() <= set(re.findall(r"^class (\w+)", code, re.M))
    assert [title for title in topics.TITLES if code.count(f'"{title}"') < 2] == []


@pytest.mark.parametrize(
    "site", ["lib/python3.12/site-packages", "Lib/site-packages", "Python312/site-packages", "."]
)
def test_an_installed_copy_finds_its_own_manual(tmp_path, site):
    package, place = tmp_path / site / "gui", tmp_path / "share" / "barobench"
    (package.parent / "docs").mkdir(parents=True)  # another package's
    assert book.folder(package) is None
    (place / "operator").mkdir(parents=True)
    (place / book.TROUBLE).touch()
    assert book.folder(package) == place


def test_a_search_puts_headings_first_and_then_the_whole_phrase(small):
    found = [each.topic for each in small.search("BLEED the  line")]
    assert found == ["operator/oil.md#bleed-the-line", "pumps.md#seals"]
    assert [each.heading for each in small.search("bleed each")] == ["Pumps"]
    assert [each.heading for each in small.search("screw")] == ["Bleed the line", "Contents"]
    assert small.search("mercury") == small.search("  ") == []
    assert "<i>" not in book.found_html("<i>", [])


def test_a_message_leads_to_the_entry_that_quotes_most_of_it(small):
    assert small.explaining("Oil is above 40 °C.") == f"{book.TROUBLE}#hot"
    assert small.explaining("3 bar is above\nthe limit of dial.") == f"{book.TROUBLE}#burst"
    assert small.explaining("The limit of dial is above the") == f"{book.TROUBLE}#hot"
    assert small.explaining("All is well.") is None


@pytest.mark.parametrize(
    ("said", "entry"),
    [
        ("dial reads 7 bar, which is above the limit of dial, 6 bar.", "the-pressure-is-above-a"),
        ("room reads 31 °C, which is above 28 °C.", "the-room-is-outside"),
        (
            "It was lost. Check the cable and the adapter. The bench is not safe yet.",
            "the-bench-is-not-safe",
        ),
    ],
)
def test_messages_that_look_alike_are_told_apart(said, entry):
    assert MANUAL.explaining(said).startswith(f"{book.TROUBLE}#{entry}")


def test_links_pictures_tables_search_and_the_way_back(small, qtbot):
    qtbot.addWidget(manual := ManualWindow(small))
    manual.resize(900, 400)
    manual.show()
    manual.open("README.md")
    view, bar = manual.view, manual.view.verticalScrollBar()
    assert not manual.back.isEnabled()

    def top_line():
        return view.cursorForPosition(view.viewport().rect().topLeft()).block().text()

    view.anchorClicked.emit(QUrl("operator/oil.md#bleed-the-line"))
    assert (top_line(), manual.windowTitle()) == ("Bleed the line", "Oil – Barobench manual")
    assert "Fill the <b>cup</b>." in view.toPlainText()
    assert view.document().find("Screw").currentTable().columns() == 2
    picture = view.document().resource(
        QTextDocument.ResourceType.ImageResource, QUrl("../pump.png")
    )
    assert 700 < picture.deviceIndependentSize().width() < view.viewport().width()
    bar.setValue(scrolled := bar.value() + 300)

    QTest.keyClicks(manual.search, "seals")
    QTest.keyClick(manual.search, Qt.Key.Key_Return)
    assert "Seals in Pumps" in view.toPlainText()
    view.anchorClicked.emit(QUrl("pumps.md#seals"))
    assert [mark.cursor.selectedText() for mark in view.extraSelections()] == ["Seals"]
    manual.back.click()
    manual.back.click()
    assert (manual.topic, bar.value()) == ("operator/oil.md#bleed-the-line", scrolled)
    theme().apply(dark=True)
    assert theme().colours.accent in view.document().defaultStyleSheet()
    manual.forward.click()
    assert manual.windowTitle().startswith("Search")
    manual.open("operator/oil.md#oil", "screw")
    assert view.viewport().rect().contains(view.cursorRect(view.extraSelections()[0].cursor))
    manual.open("gone.md")
    assert "cannot be read" in view.toPlainText()
    assert not manual.forward.isEnabled()


def test_f1_follows_the_page_the_run_the_dialog_and_the_message(user, tmp_path):
    def f1(front):
        user.activate(front)
        QTest.keySequence(QApplication.focusWidget() or front, QKeySequence("F1"))
        manual = user.window.help.manual
        user.wait(manual.isActiveWindow)
        manual.close()
        return manual.topic

    window = user.window
    assert f1(window) == "operator/README.md"
    safe = window.findChild(QWidget, "safe")
    assert window.help.manual.x() > safe.mapToGlobal(safe.rect().topRight()).x()
    window.set_up(by_hand=True)
    assert f1(window) == "operator/by-hand.md"
    user.rehearse("dkd-r-6-1-c", tmp_path / "dial.run", scripted=False)
    user.next_prompt()
    assert f1(window) == "operator/prompts.md"
    user.press("F7")
    dialog = user.dialog()
    assert f1(dialog) == "operator/step-in.md#skip-a-step"
    dialog.reject()
    box = tell(window, "Not filed yet", "A-7.run is not filed yet. The share is away.")
    assert f1(box) == f"{book.TROUBLE}#the-run-is-not-filed-in-the-record"
    box.close()
