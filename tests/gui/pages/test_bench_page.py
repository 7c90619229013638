"""A bench is built, tried and saved with no text editor."""

import socket
import threading
import tomllib

import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QScrollArea

from daq import builtin
from daq.bench.load import load_bench, parse_bench
from daq.editing import bench as editing
from daq.editing.instrument import catalog
from daq.probe.transcript import replayed
from daq.protocol.load import load_protocol
from daq.results.evaluate import evaluate_run
from daq.rig.serving import ServedBench
from daq.runfile.events import Kind
from drivers.clock import RealClock
from evaluation.standards import KINDS
from gui.pages.bench.page import BenchPage
from gui.pages.bench.trial import Trial
from simulators.serve import Server
from simulators.single import single_port
from tests.gui.filling import Editor
from tests.gui.runs import stored
from tests.protocols.test_primary import certified

SERVED = """
mode = "gauge"
[roles]
gauges = "quartz"
setter = "pace"
[instruments.quartz]
model = "paroscientific"
address = "a"
full_scale = "2 bar"
[instruments.pace]
model = "druck-pace"
address = "b"
full_scale = "2 bar"
safe = "vent"
"""


@pytest.fixture
def editor(user, monkeypatch):
    return Editor(user, monkeypatch, "Bench")


@pytest.fixture
def served():
    with ServedBench(parse_bench(SERVED), speed=2000) as bench:
        yield bench


def add_instrument(editor, search, use, name):
    editor.click("Add an instrument…")
    editor.confirm({"Search the models": search, "Use it as": use, "Name": name})


def trial(editor):
    editor.click("Test")
    return editor.page.form.findChild(Trial)


def test_from_an_empty_screen_to_a_run_on_served_simulators(
    editor, user, served, monkeypatch, tmp_path
):
    editor.fill({"Name": "Cellar", "Pressure mode": "Gauge"})
    editor.click("Ports lead to simulators")
    add_instrument(editor, "digiquartz", "Gauge under test", "dut")
    assert editor.warnings() == ["⚠ This must be filled in. Pick its port, or type its address."]
    editor.fill({"Port or address": served.addresses["quartz"], "Full scale": "2 bar"})
    tried = trial(editor)
    user.wait(lambda: tried.reading.text().endswith("Pa"))
    identity = tried.identity.text()
    assert identity.startswith("✓")
    editor.click("Expect this serial number")
    editor.fill({"Pressure limit": "2,4 bar", "Resolution": "1 Pa"})

    add_instrument(editor, "pace", "Reference gauge", "pace")
    editor.fill({"Port or address": served.addresses["pace"], "Safe state": "Vent"})
    editor.go("standards", "pace-certificate")
    for row, (reading, correction) in enumerate([("-1 kPa", "0 Pa"), ("2 bar", "20 Pa")], 1):
        cells = {"Reading": reading, "Correction": correction, "Expanded uncertainty U": "30 Pa"}
        editor.fill({f"{name}, row {row}": text for name, text in cells.items()})
    editor.fill({"Certificate number": "C-17", "Due on": "2099-06-30"})
    editor.go("roles")
    editor.fill({"Sets the pressure": "pace"})
    assert "The room's temperature will be typed" in editor.verdict()
    editor.click("Have it typed")
    assert editor.verdict() == "✓ The bench is complete."
    editor.click("Undo")
    editor.save(tmp_path / "cellar.toml")

    bench = load_bench(tmp_path / "cellar.toml")
    assert bench.roles == {
        "gauges": ("dut",),
        "standard": ("pace-certificate",),
        "setter": ("pace",),
    }
    assert (bench.instruments["dut"].limit, bench.instruments["pace"].safe) == (240_000, "vent")
    assert bench.instruments["dut"].identity in identity
    standard = bench.standards["pace-certificate"]
    assert [(row.reading, row.correction) for row in standard.corrections] == [(-1e3, 0), (2e5, 20)]
    assert (standard.certificate, standard.due.isoformat()) == ("C-17", "2099-06-30")

    protocol = Editor(user, monkeypatch, "Protocol")
    protocol.go("steps", 0)
    protocol.fill({"Pressures": "0 bar; 0,5 bar; 1 bar", "Direction": "Up, then down"})
    protocol.go("setting")
    protocol.fill({"Least tolerance": "100 Pa"})
    protocol.go("sampling")
    protocol.fill({"Readings in a set": "1", "Between readings": "20 ms"})
    protocol.go("evaluation")
    protocol.fill({"Method": "Deviation, after"})
    assert protocol.verdict() == "✓ The protocol can run on this bench."
    protocol.save(tmp_path / "quick.toml")

    assert load_protocol(tmp_path / "quick.toml").bench == "cellar.toml"

    user.window.set_up()
    user.settle()
    user.click(user.page("Set-up").start)
    user.click(user.dialog().confirm)
    user.wait(lambda: user.window.live)
    user.answer_until(lambda prompt: False)
    run = user.window.live.path
    assert user.state.status == "complete", user.state.message
    assert user.state.header.bench.instruments["dut"].address == served.addresses["quartz"]
    assert user.state.header.seed is None  # over the wire, and not on a simulation of its own
    (gauge,) = evaluate_run(run).gauges
    assert sorted({point.nominal for point in gauge.points}) == [0, 50_000, 100_000]
    read = [event.value for event in stored(run, Kind.READING) if event.source == "dut"]
    assert max(read) == pytest.approx(100_000, rel=0.02)


def test_a_port_is_picked_from_the_list_which_is_made_off_the_gui_thread(editor, monkeypatch):
    threads = []

    def ports():
        threads.append(threading.current_thread())
        return [("COM7", "USB adapter"), ("COM10", "Another")]

    monkeypatch.setattr("gui.pages.bench.instrument.serial_ports", ports)
    add_instrument(editor, "ptu", "Room hygrometer", "room")
    editor.user.choose(editor.field("Port or address"), "COM7")
    assert editor.page.document.draft.get("instruments", "room") == {
        "model": "vaisala-ptu300",
        "quantity": "humidity",
        "address": "COM7",
    }
    editor.fill({"Port or address": "COM1"})
    assert editor.page.document.draft.get("instruments", "room", "address") == "COM1"
    assert threads and threading.main_thread() not in threads


def test_a_port_that_fails_or_has_another_instrument_says_so(editor, user, served):
    editor.fill({"Pressure mode": "Gauge"})
    add_instrument(editor, "pace", "Sets the pressure", "pace")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"socket://127.0.0.1:{unused.getsockname()[1]}"
        editor.fill({"Port or address": address})
        tried = trial(editor)
        user.wait(lambda: tried.identity.text().startswith("⚠"))
    assert address in tried.identity.text()
    editor.fill({"Port or address": served.addresses["pace"], "Expected identity": "no-such"})
    editor.click("Test")
    user.wait(lambda: "'no-such' is expected" in tried.identity.text())
    assert not tried.reading.text()


def test_a_models_likely_use_is_suggested(editor, user):
    editor.click("Add an instrument…")
    dialog, uses = user.dialog(), []
    for search in ("pace", "relay box", "digiquartz"):
        editor.fill({"Search the models": search}, dialog)
        uses.append(dialog.role.currentText())
    assert uses == ["Sets the pressure", "Something else, or decide later", "Gauge under test"]
    editor.fill({"Use it as": "Sets the pressure", "Search the models": "srg"}, dialog)
    assert dialog.role.currentText() == "Sets the pressure"
    dialog.reject()


def test_a_probe_explains_and_its_findings_are_taken_over(editor, user, tmp_path):
    clock = RealClock(100)
    with Server(clock.now, 100) as server:
        address = server.tcp(single_port("druck-pace", {"terminator": "CR"}, start=clock.now()))
        editor.fill({"Pressure mode": "Absolute"})
        add_instrument(editor, "pace", "Sets the pressure", "pace")
        editor.fill({"Port or address": address.removeprefix("socket://")})
        editor.click("Test all…")
        dialog = user.dialog()
        user.wait(lambda: dialog.verdict.text().startswith("⚠"))
        assert any(f"Write {address}" in each.text() for each in dialog.findChildren(QLabel))
        editor.click("Close", dialog)

        editor.fill({"Port or address": address, "Time for a reply": "0.2 s"})
        editor.click("Probe…")
        dialog = user.dialog()
        user.wait(lambda: dialog.verdict.text() == "⚠ Not ready for a run: pace.")
        editor.settle()
        editor.click("Use these settings", dialog)
        user.wait(lambda: dialog.verdict.text().startswith("✓"))
    assert editor.page.document.draft.get("instruments", "pace", "terminator") == "\r"
    user.will_pick(tmp_path / "pace.json")
    editor.click("Save the transcript…", dialog)
    user.wait(lambda: "pace.json" in dialog.verdict.text())
    assert replayed(tmp_path / "pace.json")[0][1].ok
    editor.click("Close", dialog)


def test_monitoring_takes_over_the_port_from_a_test(editor, user, served):
    editor.fill({"Pressure mode": "Gauge"})
    add_instrument(editor, "digiquartz", "Gauge under test", "dut")
    editor.fill({"Port or address": served.addresses["quartz"]})
    tried = trial(editor)
    user.wait(tried.reading.text)
    editor.click("Monitor")
    user.wait(
        lambda: user.window.live and user.window.live.has_begun and "dut" in user.state.latest
    )
    assert user.state.latest["dut"].status == "ok"


def test_a_weight_set_comes_from_a_table_and_a_piston_is_typed(editor, user, tmp_path):
    editor.open("piston-gauge-bench")
    editor.pick("Add a standard", "Pressure balance")
    editor.confirm({"Name": "new"})
    table = tmp_path / "weights.csv"
    table.write_text("name;mass (kg);u_mass (mg)\nP;0,2;1\n", encoding="utf-8")
    user.will_pick(table)
    editor.click("From a file…")
    assert any("weights.csv" in each and "density" in each for each in editor.warnings())
    rows = "name;mass (kg);u_mass (mg);density (kg/m3)\nP;0,2000013;1;7800\nA;1,5;2;7920\n"
    table.write_text(rows, encoding="utf-16")
    editor.click("From a file…")
    editor.settle()
    editor.fill({"Thermometer": "balance-thermometer", "Effective area": "1 cm2"})
    editor.fill({"Effective area: kind of uncertainty": "Expanded"})
    editor.fill(
        {"Effective area: uncertainty": "0.004 mm2", "Effective area: coverage factor": "4"}
    )
    editor.fill({"Thermal expansion": "9e-6 /K", "Thermal expansion: uncertainty": "1e-6 /K"})
    editor.pick("Always on", "P")
    assert editor.verdict() == "✓ The bench is complete."
    editor.save(tmp_path / "b.toml")
    table.unlink()
    balance = load_bench(tmp_path / "b.toml").standards["new"]
    assert [(w.name, w.mass, w.u_mass) for w in balance.weights] == [
        ("P", 0.2000013, 1e-6),
        ("A", 1.5, 2e-6),
    ]
    (piston,) = balance.pistons
    assert (piston.tare, piston.area.value) == (("P",), 1e-4)
    assert piston.area.standard_uncertainty == pytest.approx(1e-9)


def test_an_error_is_found_from_anywhere_and_shown_at_its_field(editor, user):
    editor.open("cdg-bench")
    editor.go("standards", "reference-low")
    editor.fill({"Reading, row 2": "1,300 Pa"})
    editor.go("roles")
    assert editor.verdict().startswith("⚠ reference-low › Reading: The comma")
    user.press("F4")
    assert editor.field("Reading, row 2").hasFocus()
    (warning,) = editor.warnings()
    assert warning.startswith("⚠ Reading, row 2: The comma") and "1.300 or 1300" in warning
    editor.click("Undo")
    assert editor.field("Reading, row 2").text() == "0.3 Pa"
    assert (editor.verdict(), editor.warnings()) == ("✓ The bench is complete.", [])


def test_a_form_stays_where_it_was_scrolled_to_when_it_is_rebuilt(editor):
    editor.open("piston-gauge-bench")
    editor.go("piston_gauges", next(iter(editor.page.document.draft.table("piston_gauges"))))
    editor.settle()
    bar = editor.page.findChild(QScrollArea).verticalScrollBar()
    bar.setValue(200)
    assert bar.value() == 200
    editor.page.rebuild()
    editor.settle()
    assert bar.value() == 200


def test_the_example_ports_of_a_built_in_bench_are_not_monitored(editor, tmp_path):
    editor.open("cdg-bench")
    assert not editor.button("Monitor").isEnabled()
    editor.save(tmp_path / "b.toml")
    assert editor.button("Monitor").isEnabled()


def test_renaming_and_removing_reach_the_roles(editor, user, tmp_path):
    editor.open("cdg-bench")
    editor.go("instruments", "s1")
    user.press("F2")
    editor.confirm({"Name": "s2"})
    assert editor.warnings(user.dialog()) == ["⚠ The name 's2' is taken. Choose another."]
    editor.confirm({"Name": "R&D <head>"})
    editor.go("instruments", "s3")
    user.press("Del")
    editor.save(tmp_path / "b.toml")
    assert load_bench(tmp_path / "b.toml").roles["gauges"] == ("R&D <head>", "s2")


def test_work_survives_a_failed_save_a_cancelled_close_and_a_crash(editor, user, qtbot, tmp_path):
    editor.fill({"Name": "Half done", "Uncertainty of heights": "five"})
    (tmp_path / "file").touch()
    user.will_pick(tmp_path / "file" / "b.toml")
    for answer in ("Save", "Cancel"):
        editor.will_answer(answer)
        assert not user.window.close()
    assert "cannot be written" in editor.page.filing.message.text()

    editor.settle()  # the rescue file is written in the background
    qtbot.addWidget(after_crash := BenchPage())
    after_crash.show()
    editor.settle()
    editor.click("Restore it", after_crash)
    assert editor.field("Name", after_crash).text() == "Half done"
    user.will_pick(tmp_path / "b.toml")
    editor.will_answer("Save")
    assert after_crash.maybe_close()
    assert tomllib.loads((tmp_path / "b.toml").read_text(encoding="utf-8"))["u_height"] == "five"


@pytest.mark.parametrize(
    ("text", "said"), [("steps = []", "is not a bench file"), ("mode = ", "cannot be read")]
)
def test_a_file_that_is_no_bench_leaves_the_open_one_alone(editor, tmp_path, text, said):
    editor.open("cdg-bench")
    (tmp_path / "x.toml").write_text(text, encoding="utf-8")
    editor.open(tmp_path / "x.toml")
    assert said in editor.page.filing.message.text()
    assert editor.field("Name").text() == "cdg-bench"


def test_a_mistyped_key_can_be_removed_in_the_form(editor, tmp_path):
    text = (builtin.BENCHES / "cdg-bench.toml").read_text(encoding="utf-8")
    (tmp_path / "x.toml").write_text(text.replace("limit =", "limt =", 1), encoding="utf-8")
    editor.open(tmp_path / "x.toml")
    editor.click("Show me")
    editor.fill({"limt": ""})
    assert editor.verdict() == "✓ The bench is complete."


def test_a_switch_without_a_default_can_be_stated_either_way(editor):
    editor.open("cdg-expansion-bench")
    draft = editor.page.document.draft
    name = next(n for n in draft.table("standards") if draft.get("standards", n, "stages"))
    editor.go("standards", name)
    for text, stated in (("Empty", True), ("Still holding gas", False), ("Not stated", None)):
        editor.fill({"At base pressure, the fill is": text})
        assert editor.page.document.draft.get("standards", name, "fill_zero") is stated


def test_every_model_and_standard_has_a_form_whose_fields_have_names(editor):
    document = editor.page.document
    draft = document.draft
    for model in catalog():
        draft = editing.add_instrument(draft, model, model, None)
    for kind in KINDS:
        draft = editing.add_standard(draft, kind, kind)
    document.change(draft)
    for keys in [(part, name) for part in editing.PARTS for name in draft.table(part)]:
        editor.go(*keys)
        form = editor.page.form
        fields = [*form.findChildren(QComboBox), *form.findChildren(QLineEdit)]
        assert fields
        assert all(f.accessibleName() for f in fields if not isinstance(f.parent(), QComboBox))
        buttons = [
            b for b in form.findChildren(QAbstractButton) if not isinstance(b.parent(), QLineEdit)
        ]
        assert all(each.text() or each.accessibleName() for each in buttons)
    assert document.draft is draft


def test_a_balance_is_taken_from_its_digital_certificate(editor, monkeypatch, tmp_path):
    certified("cross-float", tmp_path)
    monkeypatch.setattr("gui.widgets.dialogs.file_to_open", lambda *_: tmp_path / "first.xml")
    editor.open("hydraulic-bench")
    editor.go("standards", "balance")
    editor.click("From a digital certificate…")
    balance = parse_bench(editor.page.document.draft.text).standards["balance"]
    assert [piston.name for piston in balance.pistons] == ["4 mm²"]
    assert balance.weights[-1].name == "10 MPa E"
