"""A relay and a transmitter on one Modbus board are entered and tried in the editor."""

from daq.bench.load import parse_bench
from daq.rig.serving import ServedBench
from gui.pages.bench.trial import Trial
from tests.gui.filling import Editor

SERVED = """
mode = "gauge"
[instruments.valve]
model = "modbus-relay"
address = "board"
channel = 3
safe = "open"
[instruments.loop]
model = "modbus-input"
address = "board"
channel = 2
unit = "kPa"
per_count = 0.01
offset = -40
"""


def test_a_valve_and_a_transmitter_on_one_board(user, monkeypatch):
    editor = Editor(user, monkeypatch, "Bench")
    editor.fill({"Pressure mode": "Gauge"})

    def tried(search, name, fields):
        editor.click("Add an instrument…")
        editor.confirm({"Search the models": search, "Name": name})
        editor.fill({"Port or address": served.addresses[name], **fields})
        editor.click("Test")
        trial = editor.page.form.findChild(Trial)
        user.wait(lambda: trial.reading.text()[:1].isalnum())
        shown = trial.reading.text()
        editor.click("Stop")
        return shown

    with ServedBench(parse_bench(SERVED), speed=50) as served:
        valve = {"Channel": "3", "Safe state": "Open it"}
        assert tried("modbus relay", "valve", valve) == "Closed"
        scale = {"Channel": "2", "Unit": "kPa", "Worth of one count": "0.01", "Offset": "-30"}
        assert tried("modbus module", "loop", scale).startswith("10")
