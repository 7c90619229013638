"""A new job on a standing bench, by clicks and keys."""

import re

import pytest
from PySide6.QtWidgets import QWidget

from daq import editing, load_job
from evaluation.setup import Customer, GaugeType
from gui.pages.setup.page import SetupPage
from tests.daq.jobs.standing import BENCH
from tests.daq.jobs.test_typed_room import BENCH as HELD


@pytest.fixture
def setup(user, tmp_path):
    """Its bench is a real one, and a start goes no further than the list ``started``."""
    for name, top, grade in (("Small dial", "2.5 bar", 1.6), ("Test gauge", "300 psi", 0.25)):
        editing.save_type(
            name, GaugeType(full_scale=top, resolution="5 mbar", accuracy_class=grade)
        )
    editing.save_customer(Customer(name="Aqua", address="1 Quay"))
    (file := tmp_path / "ours.toml").write_text(re.sub('isolation = "v[23]", ', "", BENCH), "utf-8")
    user.press("Ctrl+N")
    page = user.window.findChild(SetupPage)
    user.settle()
    user.will_pick(file)
    user.click(page.bench.browse)
    user.settle()
    page.started = []
    page.start_requested.disconnect()
    page.start_requested.connect(page.started.append)
    return page


def test_the_next_gauge_takes_six_actions(user, setup):
    form = setup.arrivals
    actions = [
        lambda: user.press("Ctrl+N"),
        lambda: user.choose(form.customer, "Aqua"),
        lambda: user.choose(form.type, "Small dial"),
        lambda: user.type(form.serial, "S-1"),
        lambda: user.click(setup.start),
        lambda: user.click(user.dialog().confirm),
    ]
    for action in actions:
        assert not setup.started
        action()
        user.settle()
    assert (len(setup.started), len(actions)) == (1, 6)
    assert setup.protocol.source == "dkd-r-6-1-c"
    assert "The highest pressure will be 2.5 bar." in setup.verdict.text()
    job = form.job()
    assert (job.customer.address, job.gauges["S-1"].place) == ("1 Quay", "left")


def test_gauges_that_cannot_share_a_run_wait_their_turn(user, setup):
    form = setup.arrivals
    for kind, serial in (("Test gauge", "T-1"), ("Small dial", "S-1")):
        user.choose(form.type, kind)
        user.type(form.serial, serial)
        form.serial.returnPressed.emit()
        user.settle()
    assert "In sequence: T-1; then S-1." in setup.verdict.text() and not setup.start.isEnabled()
    user.click(setup.in_sequence)
    user.settle()
    assert (list(form.job().gauges), setup.protocol.source) == (["T-1"], "dkd-r-6-1-b")
    user.click(setup.start)
    user.click(user.dialog().confirm)
    setup.started[0].path.parent.mkdir(parents=True, exist_ok=True)
    setup.started[0].path.touch()
    user.press("Ctrl+N")
    user.settle()
    assert (list(form.job().gauges), setup.protocol.source) == (["S-1"], "dkd-r-6-1-c")


def test_a_new_type_is_saved_and_a_slip_is_named_by_its_field(user, setup):
    user.click(setup.arrivals.new_type)
    dialog = user.dialog()
    for name, text in (
        ("Name", "Big"),
        ("Range to", "16"),
        ("Resolution", "0,1 bar"),
        ("Class", "1,6"),
    ):
        user.type(user.field(dialog, name), text)
    user.click(dialog.confirm)
    assert user.field(dialog, "Range to").property("role") == "invalid"
    user.type(user.field(dialog, "Range to"), "16 bar")
    user.click(dialog.confirm)
    user.settle()
    assert setup.arrivals.type.currentText() == "Big"
    saved = editing.read_catalogue().types["Big"]
    assert (saved.full_scale, saved.resolution, saved.accuracy_class) == (1.6e6, 1e4, 1.6)
    for name, text in (("Plus, of the reading", "0.1 %"), ("Class", "2.5")):
        user.click(setup.arrivals.edit_type)
        user.type(user.field(user.dialog(), name), text)
        user.click(user.dialog().confirm)
        user.settle()
    changed = editing.read_catalogue().types["Big"].tolerance
    assert (changed.of_full_scale, changed.of_reading) == pytest.approx((0.025, 0.001))


def test_a_gauge_that_was_calibrated_is_one_choice_the_next_time(user, setup):
    form = setup.arrivals
    setup.start_requested.connect(user.window.start)
    user.click(setup.simulate)
    user.choose(setup.speed, "Fastest")
    user.choose(setup.operator, "The scripted")
    user.choose(form.customer, "Aqua")
    user.choose(form.type, "Small dial")
    user.type(form.serial, "S-1")
    user.click(setup.start)
    user.wait(
        lambda: user.window.live and user.state.status == "complete" and not user.window.running
    )
    user.press("Ctrl+N")
    user.settle()
    assert (form.job().gauges, form.customer.currentText(), form.type.currentIndex()) == ({}, "", 0)
    assert form.earlier.itemText(0).startswith("S-1, Small dial, Aqua")
    form.earlier.activated.emit(0)
    user.settle()
    assert (form.job().customer.name, form.job().gauges["S-1"].full_scale) == ("Aqua", 2.5e5)


def enter(user, form, customer, order, serial):
    form.customer.setEditText(customer)
    user.type(form.order, order)
    user.choose(form.type, "Small dial")
    user.type(form.serial, serial)


def test_queued_jobs_outlast_the_window_and_come_in_their_turn(user, setup):
    form = setup.arrivals
    for job in (("Aqua", "A-1", "S-1"), ("Brew", "B-7", "S-2"), ("Cask", "C-3", "S-3")):
        enter(user, form, *job)
        user.click(form.later)
    assert (form.job().gauges, form.customer.currentText(), form.order.text()) == ({}, "", "")

    again = SetupPage()  # as in the next window
    again.prepare(False)
    again.bench.reload()
    again.bench.picked.emit()
    user.settle()
    form = again.arrivals
    assert form.gauges.rows == [("left", "S-1", "Small dial", "0 to 2.5 bar", "Aqua", "A-1")]
    assert form.waiting.table.rows == [("Brew", "B-7", "S-2"), ("Cask", "C-3", "S-3")]
    assert again.file.text().startswith("S-1-dkd-r-6-1-c-")
    form.waiting.table.selectRow(1)
    form.waiting.take.click()
    assert [row[2] for row in form.waiting.table.rows] == ["S-1", "S-2"]
    form.started(run := again.run_file.path)
    assert editing.jobs_waiting(again.bench.source) == 3  # a start may yet be refused
    run.parent.mkdir(parents=True)
    run.touch()
    assert editing.jobs_waiting(again.bench.source) == 2
    form.move_on(bench_is_free=True)
    assert list(form.job().gauges) == ["S-1"]
    form.clear.click()
    assert (form.job().gauges, len(editing.read_queue(again.bench.source).waiting)) == ({}, 1)
    user.settle()
    again.deleteLater()


def test_an_order_stays_with_its_customer_and_the_job_is_saved(user, setup, tmp_path):
    form = setup.arrivals
    enter(user, form, "", "", "S-1")
    form.serial.returnPressed.emit()
    form.customer.setEditText("Aqua")  # both were forgotten at first
    user.type(form.order, "A-1")
    form.order.editingFinished.emit()
    user.choose(form.customer, "Aqua")
    form.customer.setEditText("Brew")
    user.type(form.serial, "S-2")
    user.choose(form.place, "At top")
    user.will_pick(tmp_path / "job.toml")
    user.click(form.save)
    user.settle()
    saved = load_job(tmp_path / "job.toml")
    owners = [saved.for_gauge(name) for name in ("S-1", "S-2")]
    assert [(own.customer.name, own.order) for own in owners] == [("Aqua", "A-1"), ("Brew", "")]
    assert saved.gauges["S-2"].place == "top"
    user.type(form.serial, "S-2")
    assert not form.add() and form.message.text().startswith("S-2 is in this job already")


@pytest.mark.parametrize(
    ("read", "typed", "place"),
    [
        (
            "By its electrical",
            {"At the start of its range": "1 V", "At full scale": "5 V"},
            "right",
        ),
        ("By wire", {}, "left"),
    ],
)
def test_a_new_type_may_be_a_transmitter_or_have_an_interface(user, setup, read, typed, place):
    user.click(setup.arrivals.new_type)
    dialog = user.dialog()
    user.settle()
    user.choose(dialog.read, read)
    for name, text in {"Name": "T", "Range to": "16 bar", **typed}.items():
        user.type(user.field(dialog, name), text)
    asked = {
        each.accessibleName(): each for each in dialog.findChildren(QWidget) if each.isVisible()
    }
    assert not asked.keys() & {"Between two marks", "Shunt"}
    if not typed:
        user.choose(asked["Interface"], "Additel")
    user.click(dialog.confirm)
    user.settle()
    user.type(setup.arrivals.serial, "T-1")
    assert setup.arrivals.add()
    item = setup.arrivals.job().gauges["T-1"]
    assert (item.place, item.dial) == (place, None)
    assert item.output.ends == (1, 5) if typed else item.instrument == {"model": "additel-681"}


def test_a_held_dial_gets_round_points_and_its_serial_number_is_not_offered_again(
    user, setup, tmp_path
):
    (file := tmp_path / "held.toml").write_text(HELD.replace('"4 bar"', '"2.5 bar"'), "utf-8")
    user.will_pick(file)
    user.click(setup.bench.browse)
    user.settle()
    assert "The highest pressure will be 2.5 bar." in setup.verdict.text()
    assert "with 12 points" in setup.verdict.text()  # at every 0.5 bar, up and down
    user.type(user.field(setup.job, "Serial number"), "H-1")
    user.click(setup.start)
    assert user.dialog().confirm.text() == "Start, up to 2.5 bar"
    user.click(user.dialog().confirm)
    setup.started[0].path.parent.mkdir(parents=True, exist_ok=True)
    setup.started[0].path.touch()
    user.press("Ctrl+N")
    user.settle()
    assert setup.job.job().gauges == {}

    user.choose(setup.protocol.choice, "cdg")
    user.settle()
    assert not setup.start.isEnabled()
    user.click(setup.show_me)
    user.settle()
    assert user.window.page in ("Bench", "Protocol") and user.window.focusWidget().objectName()
