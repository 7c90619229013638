"""Transmitters on benches unlike the built-in one, from the meter's bytes to the certificate."""

import math

import pytest
from pytest import approx

import daq
from daq.bench.load import parse_bench
from daq.bench.mounting import mount
from daq.bench.options import driver_options
from daq.bench.signals import signals
from daq.results.evaluate import evaluate_events
from evaluation.base.errors import InputError
from evaluation.methods import evaluate
from evaluation.methods.observations import Observations
from evaluation.setup.job import Job
from tests.evaluation.certificate.records import found, pages
from tests.evaluation.readings import lines, taken
from tests.protocols.runs import miss, simulate
from tests.protocols.shortened import shortened

BENCH = """
mode = "gauge"
roles = { gauges = "dut", standard = "std", setter = "ref", room_temperature = "room" }
standards.std = { kind = "typed", instrument = "ref", U = { absolute = "50 Pa" } }
meters.dmm = { instruments = ["dut"], absolute = "50 µV", relative = "35 ppm" }
[instruments]
room = { model = "fluke-1529", address = "COM3", channel = 1 }
ref = { model = "mensor-cpc", address = "COM2", full_scale = "30 bar", safe = "vent" }
dut = { model = "analogue", address = "COM1", %s }
"""
LOOP = (
    'full_scale = "10 bar", output = { low = "4 mA", high = "20 mA", supply_effect = "0.005 %", '
    'shunt = { value = "100.002 ohm", u = "0.0025 ohm" }, '
    'supply = { value = "24 V", half_width = "1 V" } }'
)


def loop_at_five_bar(**options):
    bench = parse_bench(BENCH % LOOP)
    scale = driver_options(bench, "dut")
    zero, five = (scale.gain * volts + scale.offset for volts in (0.400008, 1.20130))
    sets = [taken(1, 0.0, {"dut": zero, "ref": 0.0}), taken(2, 5e5, {"dut": five, "ref": 500020})]
    observations = Observations(bench, "transmitter", options, sets, signals(bench))
    return evaluate(observations).gauges[0].points[1]


def test_the_budget_of_a_current_across_a_shunt():
    point, per_mbar = loop_at_five_bar(), 1.6e-6
    assert point.indication == approx(12.012760e-3, abs=1e-9)
    assert point.value / per_mbar == approx(7.775, abs=5e-4)
    expected = {"meter dmm on dut": 0.332, "shunt of dut": 0.188, "supply of dut": 0.289}
    for name, mbar in expected.items():
        assert lines(point)[name].contribution / per_mbar == approx(mbar, abs=5e-4)
    assert point.U / per_mbar == approx(1.080, abs=5e-4)


def test_a_subtracted_zero_takes_the_shunts_share_of_the_live_zero_with_it():
    shunt = lines(loop_at_five_bar(subtract_zero=True))["shunt of dut"]
    assert shunt.contribution == approx(8.01276e-3 * 0.0025 / 100.002, rel=1e-4)


@pytest.mark.parametrize(
    ("output", "top"),
    [
        ('low = "20 mA", high = "4 mA", shunt = { value = "250 Ω", U = "0.01 Ω" }', 4e-3),
        ('low = "1 V", high = "6 V"', 6.0),
        ('low = "100 mV/V", high = "900 mV/V", supply = { value = "5 V", u = "0.1 mV" }', 0.9),
    ],
)
def test_each_kind_of_output_finds_the_hidden_error(output, top):
    keys = f'full_scale = "300 psi", simulation.gain_bias = 0.004, output = {{ {output} }}'
    events = simulate(shortened("transmitter"), parse_bench(BENCH % keys), seed=3)
    points = evaluate_events(events).gauges[0].points
    assert points[-1].indication == approx(top, rel=0.03)
    assert abs(points[-1].value) > 10 * points[-1].U
    assert all(miss(point) < 1.5 * point.U for point in points)


def test_a_saturated_loop_gives_no_reading():
    scale = driver_options(parse_bench(BENCH % LOOP), "dut")
    assert 3.8e-3 < scale.lowest_volts / 100.002 < 3.9e-3
    assert 20.4e-3 < scale.highest_volts / 100.002 < 20.5e-3


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('full_scale = "1 bar", output = { low = "4 mA", high = "20 mA" }', "shunt ="),
        ('full_scale = "1 bar", output = { high = "20 mA" }', "low end"),
        ('full_scale = "1 bar", output = { high = "2 mV/V" }', "supply ="),
        ('full_scale = "1 bar", gain = 2, output = { high = "5 V" }', "Remove gain"),
        ('full_scale = "1 bar", output = { high = "5 V", supply_effect = "1 %" }', "a supply"),
        ('output = { high = "5 V" }', "Add full_scale"),
    ],
)
def test_an_output_that_cannot_be_read_is_refused_with_its_place(keys, said):
    with pytest.raises(InputError, match=said) as refusal:
        parse_bench(BENCH % keys)
    assert refusal.value.place == "instruments.dut.output"


def test_no_uncertainty_on_its_certificate_is_below_the_floor(tmp_path):
    run, pdf, dcc = (tmp_path / name for name in ("a.run", "a.pdf", "a.xml"))
    daq.run_protocol(shortened("transmitter"), parse_bench(BENCH % LOOP), out=run, simulate=True)
    daq.issue_certificate(run, pdf=pdf, dcc=dcc)
    assert "± 0.0000064) mA/kPa" in pages(pdf.read_bytes())[0]  # 0.04 % of the slope

    def column(title):
        path = f"//dcc:quantity[contains(dcc:name/dcc:content, '{title}')]/*/si:valueXMLList"
        return [float(x) for x in found(dcc.read_bytes(), path)[0].split()]

    assert column("U(e): its") == [0.04] * 3  # sequence B's least U
    assert column("W: relative") == approx([0.08, 0.04], abs=1e-3)
    assert all(math.isclose(S, 1.6e-8, rel_tol=3e-3) for S in column("S: transmission"))


def test_a_jobs_transmitter_takes_the_shunt_of_its_place():
    meter = 'model = "keysight-34401a", address = "COM1", shunt = { value = "250 Ω", u = "0.1 Ω" }'
    text = BENCH.partition("dut = {")[0].replace('gauges = "dut", ', "").replace('"dut"', '"A"')
    bench = parse_bench(f"{text}[places]\nA.meter = {{ {meter} }}")
    item = {"place": "A", "full_scale": "100 psi", "output": {"low": "4 mA", "high": "20 mA"}}
    mounted = mount(bench, Job(gauges={"PT-7": item}))
    (gauge,) = evaluate_events(simulate(shortened("transmitter"), mounted, seed=1)).gauges
    top = gauge.points[-1]
    assert lines(top)["shunt of PT-7"].contribution == approx(20e-3 * 0.1 / 250, rel=0.01)
    assert miss(top) < 1.5 * top.U
    with pytest.raises(InputError, match="supply =") as refusal:
        mount(bench, Job(gauges={"PT-7": {**item, "output": {"high": "2 mV/V"}}}))
    assert refusal.value.place.endswith("PT-7.output")
