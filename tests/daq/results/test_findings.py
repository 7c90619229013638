"""Findings in what the commands give, and whom a certificate tells of a departure."""

import json
import pkgutil
from importlib import import_module
from string import Formatter

import pytest

import daq
import evaluation
from daq.results.departures import ForCustomer
from daq.runfile.events import Event
from daq.runfile.payloads import Warned
from daq.runfile.state import Header
from evaluation.base.findings import KINDS, FindingKind

WARM = FindingKind("test-warm", "{gauge} was warmer than {beside}.")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Step 5 is the rising point at 15 bar. Step 6, at 30 bar, is skipped."""
    path, control = tmp_path_factory.mktemp("findings") / "a.run", daq.RunControl()

    def skip(event):
        if event.kind == "step" and event.data["step"] == 6:
            control.skip(6, "No time.")

    daq.run_protocol("dkd-r-6-1-c", out=path, simulate=True, listeners=[skip], control=control)
    sets = daq.open_run(path).sets()
    (reading,) = sets[(sets.instrument == "gauge") & (sets.step == 5)].record
    daq.correct_reading(path, int(reading), "15.3 bar", who="AB", reason="A slip.")
    daq.exclude_steps(path, [7], who="AB", reason="A {leak}.", gauge="gauge")
    return path


def by_code(data, findings="findings", sentences="warnings"):
    assert [each["text"] for each in data[findings]] == data[sentences]
    return {each["code"]: each for each in data[findings]}


def test_evaluate(cli, run):
    data = json.loads(cli("evaluate", run, "--json").out)
    corrected = by_code(data)["reading-corrected"]
    assert (corrected["gauges"], corrected["step"]) == (["gauge"], 5)
    assert corrected["figures"]["value"] == pytest.approx(15.3e5)
    assert corrected["text"].endswith("to 1.53 MPa. A slip. (AB)")
    assert by_code(data, "departure_findings", "departures")["skipped"]["step"] == 6
    excluded = by_code(data, "exclusion_findings", "exclusions")["excluded-for-gauge"]
    assert (excluded["gauges"], excluded["step"]) == (["gauge"], 7)
    assert "for gauge. A {leak}. (AB; record" in excluded["text"]


def test_check(cli, tmp_path):
    steps = '[[steps]]\ndo = "wait"\nduration = "1 s"\n'
    (tmp_path / "p.toml").write_text(f'format = 1\nname = "p"\n{steps}', encoding="utf-8")
    assert "no-bench" in by_code(json.loads(cli("check", "p.toml", "--json").out))


def test_certificate(cli, run):
    data = json.loads(cli("certificate", run, "--dcc", "a.xml", "--json").out)
    (counted,) = by_code(data)["housekeeping"]["figures"]["counts"]
    assert (counted["code"], counted["figures"]) == ("corrections", {"count": 1})


def test_history(cli, tmp_path):
    (tmp_path / "bad.run").write_bytes(b"no run")
    data = json.loads(cli("history", ".", "--json").out)
    assert by_code(data, sentences="left_out")["run-unreadable"]["figures"]["file"] == "bad.run"


@pytest.mark.parametrize(
    ("warned", "source", "told"),
    [
        (Warned.of(WARM(gauge="gauge", beside="the room")), "", "gauge was warmer than the room."),
        (Warned.of(WARM(gauges=("gauge", "spare"), beside="the room")), "", None),
        (Warned("It drifted."), "spare", None),
        # The record decides, and not a word that happens to be a gauge's name.
        (Warned("No spare fuse."), "controller", "No spare fuse."),
        (Warned("No spare time.", code="gap"), "", "No spare time."),
        # As 1.0.0 stored them.
        (Warned("spare drifted."), "", None),
        (Warned("spare-2 drifted."), "", "spare-2 drifted."),
        (Warned("spare and gauge drifted."), "", "A requirement of the protocol was not met"),
    ],
)
def test_whom_a_warning_is_about(run, warned, source, told):
    header = Header.from_event(*daq.read_events(run, limit=1))
    header.bench.roles["gauges"] = ("gauge", "spare")
    event = Event(9, 0.0, "warning", source, data=warned.as_data())
    found = list(ForCustomer(header, "gauge").departures({5: [event], 6: [event]}))
    assert len(found) == bool(told)
    assert all(f"(series 1): {told}" in str(each) and each.step == 5 for each in found)


def test_no_code_is_taken_twice_and_every_field_has_a_name():
    for package in (daq, evaluation):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    for kind in KINDS.values():
        names = [name for _, name, _, _ in Formatter().parse(kind.template + kind.one)]
        assert all(name is None or name.isidentifier() for name in names), kind.code
