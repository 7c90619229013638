"""The warnings that the walk does not reach, and the places at which people are told."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from daq import builtin
from daq.bench.load import load_bench, parse_bench
from daq.editing.bench import review
from daq.editing.data import with_value
from daq.editing.draft import Draft
from daq.editing.protocol import preview
from daq.protocol.load import load_protocol, own_bench, parse_protocol
from daq.protocol.planning import plan
from daq.results.certificate import issue_certificate
from daq.results.evaluate import evaluate_observed, evaluate_run, observe_run
from daq.run.session import run_protocol
from daq.runfile.reader import read_events
from daq.unused import unused_in_run, unused_keys, unused_on_bench
from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.certificate.laboratory import Laboratory
from evaluation.comparison import builtin_names, compare, load_comparison
from evaluation.comparison.analysis.unused import unused_in_comparison
from evaluation.setup.job import Job
from tests.daq.unused.schemas import SCENES, to_toml

AREA = "bench.standards.balance.pistons.0.area"
PISTON = SCENES["hydraulic"]["bench"]["standards"]["balance"]["pistons"][0]
TYPED = {"kind": "typed", "instrument": "display"}


def changed(scene, changes):
    data = SCENES[scene]
    for place, value in changes.items():
        keys = tuple(int(key) if key.isdigit() else key for key in place.split("."))
        data = with_value(data, keys, value)
    return data


def loaded(scene, changes):
    data = changed(scene, changes)
    return parse_protocol(to_toml(data["protocol"])), parse_bench(to_toml(data["bench"]))


def named(scene, changes):
    protocol, bench = loaded(scene, changes)
    job = validate(changed(scene, changes).get("job", {}), Job)
    return [(u.code, u.place) for u in unused_keys(protocol, bench, plan(protocol, bench), job)]


@pytest.mark.parametrize("name", builtin.protocol_names())
def test_a_built_in_protocol_and_its_bench_give_no_warning(name):
    protocol = load_protocol(name)
    bench = load_bench(own_bench(protocol))
    assert not [*unused_keys(protocol, bench, plan(protocol, bench)), *unused_on_bench(bench)]


@pytest.mark.parametrize("name", builtin_names())
def test_a_built_in_comparison_gives_no_warning(name):
    assert not unused_in_comparison(compare(load_comparison(name)))


@pytest.mark.parametrize(
    ("scene", "changes", "code", "place"),
    [
        ("hydraulic", {f"{AREA}.U": None, f"{AREA}.u": "1e-4 mm²", f"{AREA}.k": 2},
         "k-without-U", "standards.balance.pistons[1].area.k"),
        ("hydraulic", {"bench.standards.balance.pistons.1": {**PISTON, "name": "second"}},
         "never-reached", "standards.balance.pistons[2]"),
        ("dkd-r-6-1-by-hand",
         {"bench.standards.later": TYPED, "bench.roles.standard": ["piston", "later"]},
         "never-reached", "standards.later"),
        ("dkd-r-6-1-by-hand", {"bench.standards.shelved": TYPED}, "no-role", "standards.shelved"),
        ("dkd-r-6-1", {"bench.roles.room_pressure": None, "bench.roles.barometer": "barometer"},
         "role-not-used", "roles.barometer"),
        ("dkd-r-6-1", {"bench.roles.zero_indicator": "watch"},
         "role-not-used", "roles.zero_indicator"),
        ("dkd-r-6-1",
         {"bench.instruments.watch.address": "GPIB0::7::INSTR",
          "bench.instruments.watch.line": {"baud": 1200}},
         "not-wired", "instruments.watch.line"),
        ("cdg", {"protocol.steps.2": {"do": "measure", "role": "gauges", "purpose": "fill_zero"}},
         "slip", "steps[3].purpose"),
        ("cdg", {"protocol.steps.2": {"do": "measure", "role": "gauges", "purpose": "Zero"}},
         "slip", "steps[3].purpose"),
        ("cdg", {"protocol.steps.2": {"do": "measure", "role": "gauges", "purpose": "bypass"}},
         "not-on-this-bench", "steps[3].purpose"),
        ("cdg", {"protocol.steps.2": {"do": "measure", "role": ["gauges", "standard"]}},
         "role-without-instrument", "steps[3].role[2]"),
        ("cdg", {"protocol.conditions": [{"role": "standard", "max": "1 Pa"}]},
         "condition-left-out", "conditions[1]"),
        ("cdg", {"protocol.conditions": [{"role": "gauges", "fallback": "abort"}]},
         "needs-another-key", "conditions[1]"),
        ("dkd-r-6-1", {"protocol.steps.8.scope": [{"role": "standard", "highest": "1 bar"}]},
         "not-in-this-role", "steps[9].scope[1]"),
        ("srg-ion", {"job.gauges.rotor.tolerance.of_reading": "1 %"},
         "not-in-this-method", "gauges.rotor.tolerance"),
        ("srg-ion", {"job.gauges.ion.tolerance.of_full_scale": "1 %"},
         "needs-another-key", "gauges.ion.tolerance.of_full_scale"),
    ],
)  # fmt: skip
def test_a_key_is_named_with_its_code_and_its_place(scene, changes, code, place):
    assert named(scene, changes) == [(code, place)]


@pytest.mark.parametrize("purpose", ["fill-zero", "first test"])
def test_a_purpose_that_is_known_or_is_ones_own_is_no_slip(purpose):
    step = {"do": "measure", "role": "gauges", "purpose": purpose}
    assert not named("cdg", {"protocol.steps.2": step})


LIMIT = {"role": "standard", "max": "1 bar", "fallback": "abort"}


@pytest.mark.parametrize(
    ("scene", "changes", "place"),
    [
        ("hydraulic", {"protocol.conditions": [LIMIT]}, "conditions[1]"),
        ("hydraulic", {"protocol.steps.1": {"do": "check", **LIMIT}}, "steps[2]"),
        (
            "cdg",
            {"protocol.steps.2": {"do": "command", "role": "standard", "action": "x"}},
            "steps[3]",
        ),
        ("piston-gauge", {"protocol.steps.1": {"do": "measure", "role": "gauges"}}, "steps[2]"),
        ("dkd-r-6-1", {"protocol.conditions": [LIMIT], "protocol.steps.8": None}, "conditions[1]"),
    ],
)
def test_a_step_or_an_abort_that_would_vanish_keeps_a_run_from_starting(
    scene, changes, place, tmp_path
):
    with pytest.raises(InputError, match="has no effect") as refusal:
        run_protocol(*loaded(scene, changes), tmp_path / "a.run", simulate=True)
    assert refusal.value.place == place and not (tmp_path / "a.run").exists()


def test_an_optional_step_may_vanish():
    assert not named("hydraulic", {"protocol.steps.1": {"do": "check", **LIMIT, "optional": True}})


TWO_SLIPS = {"protocol.steps.0.steps.0.zero_wait": "1 min", "bench.gravity.k": 2}


@pytest.fixture(scope="module")
def slipped(tmp_path_factory):
    """A folder with the files, and with their run."""
    folder = tmp_path_factory.mktemp("slipped")
    for file, data in changed("hydraulic", TWO_SLIPS).items():
        (folder / f"{file}.toml").write_text(to_toml(data), encoding="utf-8")
    run_protocol(folder / "protocol.toml", folder / "bench.toml", folder / "a.run", simulate=True)
    return folder


def names_both(texts):
    return all(f"{key} has no effect" in " ".join(texts) for key in ("zero_wait", "gravity.k"))


def test_check_says_so(slipped, cli):
    files = slipped / "protocol.toml", "--bench", slipped / "bench.toml"
    assert names_both(cli("check", *files).out.split())
    said = json.loads(cli("check", *files, "--json").out)
    assert names_both(said["warnings"])
    assert [(each["file"], each["place"], each["code"]) for each in said["unused"]] == [
        ("protocol", "steps[1].steps[1].zero_wait", "needs-another-key"),
        ("bench", "gravity.k", "k-without-U"),
    ]


def test_a_run_records_it_before_its_first_step(slipped):
    events = list(read_events(slipped / "a.run", readings=False))
    before = events[: [event.kind for event in events].index("step")]
    assert names_both([event.data["text"] for event in before if "code" in event.data])


def test_evaluate_says_so_and_a_certificate_tells_only_its_signer(slipped, tmp_path):
    assert names_both(evaluate_run(slipped / "a.run").warnings)
    laboratory = Laboratory(guard_band=2.0)
    issued = issue_certificate(slipped / "a.run", dcc=tmp_path / "a.xml", laboratory=laboratory)
    assert names_both(issued.warnings)
    assert any("laboratory's guard_band has no effect" in text for text in issued.warnings)
    assert "no effect" not in (tmp_path / "a.xml").read_text(encoding="utf-8")


def test_the_editors_point_at_the_key(slipped):
    bench, problem = review(Draft.parse((slipped / "bench.toml").read_text("utf-8")), None)
    assert bench and problem.place == "gravity.k"
    text = 'bench = "bench.toml"\n' + (slipped / "protocol.toml").read_text("utf-8")
    shown = preview(Draft.parse(text), slipped / "protocol.toml")
    assert not shown.problem and shown.unused.place == "steps[1].steps[1].zero_wait"


def test_what_a_corrected_bench_changes_in_vain_is_named(slipped):
    changes = {"bench.instruments.quartz.height": "0.5 m", f"{AREA}.value": "9.811 mm²"}
    warnings = evaluate_run(slipped / "a.run", standards=loaded("hydraulic", changes)[1]).warnings
    assert any("instruments.quartz.height has no effect" in text for text in warnings)
    assert not any("area" in text for text in warnings)


def test_a_stored_run_is_evaluated_without_its_driver_and_with_a_step_that_vanished(slipped):
    observer, _ = observe_run(slipped / "a.run")
    header = observer.state.header
    protocol, _ = loaded("hydraulic", {"protocol.steps.1": {"do": "check", **LIMIT}})
    header = replace(header, protocol=protocol)
    assert ("step-left-out", "steps[2]") in [(u.code, u.place) for u in unused_in_run(header)]
    tables = dict(header.bench.instruments)
    tables["quartz"] = tables["quartz"].model_copy(update={"model": "of-a-lost-package"})
    bench = header.bench.model_copy(update={"instruments": tables})
    observer.state.header = replace(header, bench=bench)
    assert evaluate_observed(observer).gauges[0].points


def test_compare_says_so(tmp_path, cli):
    folder = shutil.copytree(Path(__file__).with_name("comparison"), tmp_path / "comparison")
    file = folder / "comparison.toml"
    text = file.read_text("utf-8").replace("trials = 1000", "birge = true")
    file.write_text(text.replace("points = {", 'points = { skip = ["1 kPa"],'), encoding="utf-8")
    notes = json.loads(cli("compare", file, "--method", "mean", "--json").out)["notes"]
    places = [note.split()[2] for note in notes if "has no effect" in note]
    assert places == ["reference.birge", "points.skip[1]"]
