"""The job form gives what was typed, and refuses what is ambiguous."""

from datetime import date

import pytest

from daq.bench.load import load_bench
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml
from evaluation.setup.job import Customer, Item, Job
from evaluation.setup.tolerance import Tolerance
from gui.forms.job.form import JobForm
from tests.gui.filling import Editor

JOB = Job(
    operator="Operator",
    received=date(2030, 1, 31),
    customer=Customer(name='"Valves" & Co #1', address="Street 1\nTown"),
    gauges={"s1": Item(serial="007", tolerance=Tolerance(absolute=2.0, of_reading=0.0025))},
)


@pytest.fixture
def editor(user, monkeypatch, qtbot):
    made = Editor(user, monkeypatch, "Start")
    qtbot.addWidget(form := JobForm())
    form.set_bench(load_bench("cdg-bench"))
    form.show()
    made.page = form
    return made


def test_a_typed_job_is_given_and_saved(editor, user, tmp_path):
    editor.fill({"Operator": "Operator", "Received on": "2030-01-31", "Serial number": "007"})
    editor.fill({"Customer": '"Valves" & Co #1', "Address": "Street 1\rTown"})
    editor.fill({"Fixed part": "0,02 mbar", "Of the reading": "0.25 %"})
    assert editor.page.job() == JOB
    user.will_pick(tmp_path / "job.toml")
    editor.click("Save the job…")
    editor.settle()
    assert load_toml(tmp_path / "job.toml", Job) == JOB
    editor.page.set_job(Job())
    editor.click("Open a job…")
    editor.settle()
    assert editor.page.job() == JOB


def test_a_gauges_details_wait_while_another_bench_is_chosen(editor):
    form = editor.page
    form.set_job(JOB)
    form.set_bench(load_bench("hydraulic-bench"))
    assert form.job().gauges == {}
    form.set_bench(load_bench("cdg-bench"))
    assert form.job() == JOB


def test_an_emptied_tolerance_is_none_and_not_zero(editor):
    editor.fill({"Serial number": "1", "Fixed part": "1 Pa"})
    editor.fill({"Fixed part": ""})
    assert editor.page.job().gauges["s1"].tolerance is None


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("Of the reading", "0.5", "means 50 %"),
        ("Fixed part", "-1 Pa", "greater than or equal to 0"),
        ("Received on", "03/04/2030", "not a date"),
    ],
)
def test_a_bad_field_is_named_and_marked(editor, name, text, said):
    editor.fill({name: text})
    with pytest.raises(InputError, match=f"{name}: .*{said}"):
        editor.page.job()
    (warning,) = editor.warnings(editor.page)
    assert said in warning


def test_a_budget_line_is_added_to_the_job(editor):
    editor.click("Add a budget line")
    editor.settle()
    editor.fill(
        {"Name": "adapter", "Share of the pressure": "20 ppm", "Distribution": "Triangular"}
    )
    (line,) = editor.page.job().budget
    assert (line.name, line.u(1e6)) == ("adapter", pytest.approx(20 / 6**0.5))
