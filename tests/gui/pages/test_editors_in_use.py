"""The editors in a day's work: what they remember, offer and leave out."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QPushButton, QWidget

from daq.bench.load import parse_bench
from daq.editing.instrument import abilities, catalog
from daq.protocol import load_protocol, plan
from gui.base.preferences import preferences
from gui.content.errors import Field
from gui.forms.document import Document
from gui.pages.bench.trial import Trial
from tests.gui.content.test_errors import BARE
from tests.gui.filling import Editor

COMPLETE = "✓ The bench is complete."


@pytest.fixture
def mine(isolated, tmp_path):
    (file := tmp_path / "mine.toml").write_text(BARE, encoding="utf-8")
    preferences().add_recent(file, "benches")
    return file


@pytest.fixture
def editor(user, monkeypatch, mine):
    return Editor(user, monkeypatch, "Bench")


def asked(editor):
    return {w.accessibleName() for w in editor.page.form.findChildren(QWidget) if w.isVisible()}


def edited(editor):
    return parse_bench(editor.page.document.draft.text)


def test_the_last_bench_is_there_and_a_built_in_protocol_leads_to_what_it_lacks(
    editor, user, monkeypatch, mine
):
    assert editor.page.document.stored.file == mine
    protocol = Editor(user, monkeypatch, "Protocol")
    protocol.open("dkd-r-6-1-c")
    assert protocol.field("Bench").currentText() == "mine.toml"
    assert not protocol.page.unsaved
    assert protocol.verdict().startswith("✓")
    document = protocol.page.document
    document.change(document.draft.set(("conditions", 0), {"role": "room_humidity"}))
    assert "The bench has no room hygrometer." in protocol.verdict()
    protocol.click("Show me")
    assert user.window.page == "Bench"
    user.wait(editor.field("Room hygrometer").hasFocus)
    assert editor.verdict() == f"{COMPLETE} The room's temperature will be typed."
    editor.click("Have it typed")
    assert editor.verdict() == COMPLETE
    bench = edited(editor)
    assert bench.typed_room == "start-and-end"
    assert max(s.pressure or 0 for s in plan(load_protocol("dkd-r-6-1-c"), bench)) == 400_000


def test_a_field_of_a_file_that_is_not_open_is_reached(editor, user):
    user.window.show_field(Field("Bench", "cdg-bench", "instruments.s2.limit"))
    editor.settle()
    assert editor.page.document.place == ("instruments", "s2")
    assert editor.field("Pressure limit").hasFocus()


def test_a_form_asks_only_what_applies(editor):
    of_vacuum = {"Heated head at", "It is an ion gauge"}
    editor.go("instruments", "dial")
    assert not of_vacuum & asked(editor)
    editor.go()
    editor.fill({"Pressure mode": "Absolute"})
    editor.go("instruments", "dial")
    assert of_vacuum <= asked(editor)
    editor.click("It has a dial")
    assert not {*of_vacuum, "Significant digits"} & asked(editor)
    editor.click("It has a dial")
    editor.fill({"It measures": "temperature"})
    assert not of_vacuum & asked(editor)


def test_a_controllers_safety_is_in_sight(editor):
    editor.open("standing-bench")
    editor.go("instruments", "controller")
    assert editor.verdict() == COMPLETE
    for name in ("Safe state", "Pressure limit"):
        field = editor.field(name)
        assert field.visibleRegion().boundingRect() == field.rect()


def test_no_valve_becomes_a_gauge_under_test(editor, user):
    editor.click("Add an instrument…")
    dialog = user.dialog()
    valves = [m.title for m in catalog().values() if abilities({"model": m.name}).is_valve]
    assert len(valves) > 3
    for title in valves:
        editor.fill({"Search the models": "digiquartz", "Use it as": "Gauge under test"}, dialog)
        editor.fill({"Search the models": title}, dialog)
        assert dialog.role.currentText() != "Gauge under test", title
    dialog.reject()


@pytest.mark.parametrize(
    ("model", "value", "shown"),
    [("vat-590", 0.0, "Closed"), ("vat-590", 0.25, "25 % open"), ("modbus-relay", 1.0, "Open")],
)
def test_a_valve_is_tested_as_open_or_closed(qtbot, model, value, shown):
    qtbot.addWidget(holder := QWidget())
    trial = Trial(Document(f'[instruments.v]\nmodel = "{model}"', holder), "v")
    assert trial._text_of(SimpleNamespace(value=value, unit="1")) == shown


def test_a_place_and_a_transmitter_are_made_in_forms(editor):
    editor.go("places")
    editor.click("Add a place…")
    editor.confirm({"Name": "left"})
    editor.fill({"Height": "35 cm"})
    editor.click("A meter reads a transmitter's output here")
    editor.fill({"Meter": "Keysight 34970A", "The meter's port": "COM9", "Channel": "104"})
    editor.fill({"Shunt": "250 ohm", "Shunt: uncertainty": "0.02 ohm"})
    editor.click("Add an instrument…")
    editor.confirm({"Search the models": "analogue output", "Name": "loop"})
    editor.fill({"Port or address": "COM8", "Full scale": "4 bar"})
    editor.click("It is a transmitter, in mA, V or mV/V")
    editor.fill({"At the start of its range": "1 V", "At full scale": "5 V"})
    assert not {"Shunt", "Gain", "Curve"} & asked(editor)
    bench = edited(editor)
    place = bench.places["left"]
    assert (place.height, place.meter.channel) == (pytest.approx(0.35), 104)
    assert place.meter.shunt.value == 250
    assert bench.instruments["loop"].line_of_output.pressure(2.0) == pytest.approx(100_000)


def test_a_run_puts_no_button_where_another_was(editor, user, tmp_path):
    def places(within):
        shown = (b for b in within.findChildren(QPushButton) if b.isVisible())
        return [QRect(b.mapTo(user.window, QPoint()), b.size()) for b in shown]

    before = places(editor.page)
    user.rehearse("dkd-r-6-1-c", tmp_path / "a.run", scripted=False)
    user.window.show_page("Bench")
    user.wait(lambda: len(places(user.window.strip)) == 2)
    assert not any(new.intersects(old) for new in places(user.window.strip) for old in before)
