"""The examples in the docstrings of the public functions."""

import doctest
import inspect
import shutil
from pathlib import Path

import pytest

import daq
import drivers
import evaluation
from evaluation.base import findings

PACKAGES = {"daq": daq, "drivers": drivers, "evaluation": evaluation}
FUNCTIONS = {
    f"{title}.{name}": getattr(package, name)
    for title, package in PACKAGES.items()
    for name in package.__all__
    if inspect.isfunction(getattr(package, name))
}
READINGS = """reference,U_reference,M1,M2
0,0.001,0.0,0.0
30,0.003,30.1,30.2
60,0.006,60.2,60.2
"""


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """The files that the examples name, and the ``result`` of demo.run."""
    folder, control = tmp_path_factory.mktemp("examples"), daq.RunControl()
    job = evaluation.Job.model_validate({"gauges": {"gauge": {"serial": "4711"}}})
    daq.run_protocol("dkd-r-6-1-c", out=folder / "demo.run", simulate=True, job=job)

    def interrupt(event):
        if event.kind == "set":
            control.interrupt()

    out = folder / "interrupted.run"
    daq.run_protocol("dkd-r-6-1-c", out=out, simulate=True, listeners=[interrupt], control=control)
    (folder / "readings.csv").write_text(READINGS, encoding="utf-8")
    return folder, daq.evaluate_run(folder / "demo.run")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_example(name, recorded, tmp_path, monkeypatch):
    folder, result = recorded
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "work"))
    known = {**PACKAGES, "Path": Path, "result": result}
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(FUNCTIONS[name]) or "", known, name, None, 0
    )
    assert any(f"{name}(" in each.source for each in example.examples), "it has no example"
    assert not doctest.DocTestRunner().run(example).failed


def test_example_of_a_finding():
    failed, tried = doctest.testmod(findings)
    assert tried and not failed
