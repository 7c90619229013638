"""Numbers that no bench can have are refused on loading, and never lock what was stored."""

import re

import pytest
from pydantic import create_model

from daq.bench.load import parse_bench
from daq.bench.model import Bench
from daq.editing.bench import review
from daq.editing.data import leaves, with_value
from daq.editing.draft import Draft
from daq.editing.job import read_job
from daq.protocol.load import parse_protocol
from daq.protocol.model import Protocol
from daq.results.certificate import issue_certificate
from daq.results.evaluate import evaluate_run
from daq.run.session import run_protocol
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml, place_name, validate
from evaluation.base.schema import Schema
from evaluation.base.units import SI_UNITS
from evaluation.setup.declared import Declared
from evaluation.setup.job import Job
from tests.daq.unused.schemas import SCENES, all_keys, dimension_of, holds, tables_in, to_toml

MAY_BE_NEGATIVE = {
    "Expected.error",
    *("Instrument.height", "Balance.height", "LiquidColumn.height", "Instrument.range_start"),
    *("Correction.reading", "Correction.correction", "FixedLoad.nominal", "Instrument.scale"),
    *("Piston.distortion", "Piston.correlation", "Piston.submerged_volume"),
    *("OwnLine.lowest", "OwnLine.highest", "Capability.low", "Capability.high"),
    *("PointsTable.pressures", "PointsTable.optional", "SetTable.pressure", "CommandTable.value"),
    *(
        "Setting.deepest",
        "Scope.lowest",
        "Scope.highest",
        "ToleranceRange.low",
        "ToleranceRange.high",
    ),
    *("Flowmeter.background", "ForceBalanced.height", "FromJob.points", "Place.height"),
    *(
        f"{t}.{key}"
        for t in ("GaugeType", "Item")
        for key in ("full_scale", "range_start", "height")
    ),
    *(f"SwitchTable.{key}" for key in ("low", "high", "rising", "falling")),
    *("LeakTable.pressure", "Options.lag"),
    *(f"comparison.{table}.{end}" for table in ("Points", "Link") for end in ("lowest", "highest")),
    *("comparison.Points.skip", "comparison.Merge.point", "comparison.Merge.into"),
    *("comparison.Correction.relative", "comparison.Correction.pressure"),
    *("comparison.Assumption.nominal", "comparison.Normalising.at"),
}
PARSERS = {"bench": parse_bench, "protocol": parse_protocol}


def ways_to_type(field):
    """Functions from a number to what a file would hold under this key."""
    declared = next((m for m in tables_in(field) if issubclass(m, Declared)), None)
    unit = SI_UNITS.get(dimension_of(declared.model_fields["value"] if declared else field), "")

    def quantity(number):
        return f"{number} {unit}" if unit else number

    if declared:
        return [lambda number: {"value": quantity(number), "u": quantity(0.0)}]
    if tables_in(field) or not holds(field, float, int):
        return []
    return [(lambda number: [quantity(number)]) if holds(field, tuple) else quantity]


def test_every_numeric_key_of_every_file_refuses_what_is_impossible():
    accepted, negative, tried = [], set(), 0
    for name, (model, field) in all_keys().items():
        for typed in ways_to_type(field) if not issubclass(model, Declared) else ():
            alone = create_model("Alone", __base__=Schema, key=(field.annotation, field))
            tried += 1
            for number in (1e200, -1e200, 1e-200, 10**200, float("nan"), float("inf"), -0.5, -1):
                try:
                    validate({"key": typed(number)}, alone)
                except InputError as refusal:
                    assert refusal.place.startswith("key")
                else:
                    negative.add(name) if number in (-0.5, -1) else accepted.append((name, number))
    assert tried > 150 and not accepted
    assert negative == MAY_BE_NEGATIVE


@pytest.mark.parametrize("scene", SCENES)
def test_a_whole_file_is_refused_at_the_place_of_its_impossible_number(scene):
    for file, parse in PARSERS.items():
        data = SCENES[scene][file]
        for keys, value in leaves(data):
            quantity = re.fullmatch(r"[-\d.e]+ (\S+)", value) if isinstance(value, str) else None
            if (quantity and keys[-1] != "name") or isinstance(value, float):
                absurd = f"1e200 {quantity[1]}" if quantity else 1e200
                with pytest.raises(InputError) as refusal:
                    parse(to_toml(with_value(data, keys, absurd)))
                assert place_name(keys).startswith(refusal.value.place)


@pytest.mark.parametrize(
    ("scene", "keys", "value", "words"),
    [
        ("srg-ion", "bench.standards.orifice.radius.value", "1e-200 mm", "1e-203 m is impossible"),
        ("cdg", "bench.standards.expansion.added_volume.value", "-1 L", "cannot be negative"),
        ("cdg", "bench.instruments.head.simulation", {"noise": "1e200 Pa"}, "impossible"),
        ("piston-gauge", "bench.instruments.indicator.volts_per_pascal", 1e-200, "impossible"),
        ("cdg", "protocol.evaluation.u_temperature", "1e200 K", "sizes from 1e-12 K to 5000 K"),
        ("cdg", "protocol.conditions", [{"role": "gauges", "max_change": "-1 Pa"}], "negative"),
    ],
)
def test_the_refusal_says_why(scene, keys, value, words):
    file, *place = keys.split(".")
    with pytest.raises(InputError, match=words) as refusal:
        PARSERS[file](to_toml(with_value(SCENES[scene][file], place, value)))
    assert refusal.value.place.startswith(place_name(place))


def test_a_simulated_gauge_may_read_low():
    place = ("instruments", "quartz", "simulation")
    parse_bench(to_toml(with_value(SCENES["hydraulic"]["bench"], place, {"gain_bias": -0.004})))


def test_a_run_that_holds_impossible_numbers_stays_open(tmp_path, cli):
    """Release 1.0.0 stored whatever its files said, as a program still can."""
    bench, protocol = (PARSERS[file](to_toml(SCENES["cdg"][file])).model_dump() for file in PARSERS)
    bench["standards"]["expansion"]["added_volume"]["value"] = -1e-4
    bench["instruments"]["quartz"]["u_pressure"] = 1e-200
    protocol["evaluation"]["u_temperature"] = "1e-200 K"
    protocol["ranges"] = [{"up_to": -1.0, "factor": 0.1}]
    run = tmp_path / "old.run"
    run_protocol(Protocol.model_validate(protocol), Bench.model_validate(bench), run, simulate=True)
    assert len(evaluate_run(run).gauges[0].points) == 2
    assert issue_certificate(run, dcc=tmp_path / "old.xml").files
    assert cli("export", run, "--out", "old.csv").status == 0


def test_the_editors_open_such_files_and_point_at_the_number(tmp_path):
    data = with_value(SCENES["hydraulic"]["bench"], ("u_height",), "1e200 mm")
    assert review(Draft.parse(to_toml(data)), None)[1].place == "u_height"
    job = tmp_path / "job.toml"
    job.write_text('gauges.a.tolerance.absolute = "1e200 Pa"', encoding="utf-8")
    assert read_job(job).draft.get("gauges", "a", "tolerance")
    with pytest.raises(InputError, match=r"job\.toml, gauges\.a\.tolerance\.absolute: 1e\+200 Pa"):
        load_toml(job, Job)
