"""A new job on a standing bench, by clicks and keys."""

import re

import pytest
from PySide6.QtCore import Qt

from daq import editing
from evaluation.setup import Customer, GaugeType
from gui.pages.setup.page import SetupPage
from tests.daq.jobs.standing import BENCH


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
    user.click(dialog.save)
    assert dialog.message.text().startswith("Range to: ")
    user.type(user.field(dialog, "Range to"), "16 bar")
    user.click(dialog.save)
    user.settle()
    assert setup.arrivals.type.currentText() == "Big"
    saved = editing.read_catalogue().types["Big"]
    assert (saved.full_scale, saved.resolution, saved.accuracy_class) == (1.6e6, 1e4, 1.6)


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
    form.earlier.activated.emit(
        form.earlier.findText("S-1, Small dial, Aqua", Qt.MatchFlag.MatchStartsWith)
    )
    user.settle()
    assert (form.job().customer.name, form.job().gauges["S-1"].full_scale) == ("Aqua", 2.5e5)
