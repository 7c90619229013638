"""Mounting a job on a bench, and what is refused before anything moves."""

import pytest

import daq
from daq.bench.mounting import mount
from daq.protocol.planning import plan
from evaluation.base.errors import InputError
from tests.daq.jobs.standing import PSI, bench, dial, job, protocol, typed_job

OIL = {
    "liquid": {"name": "oil", "density": {"value": "860 kg/m³", "u": "5 kg/m³"}},
    "gravity": {"value": "9.81 m/s²", "u": "1e-4 m/s²"},
}


def test_a_gauge_takes_from_its_place_what_is_bolted_down():
    output = {"low": "1 V", "high": "5 V"}
    work = job(
        a=dial("left", "160 psig", height="-5 cm", limit="200 psi"),
        b={"place": "right", "full_scale": "4 bar", "output": output},
        c={"place": "top", "full_scale": "2 MPa", "instrument": {"model": "additel-681"}},
    )
    whole = mount(bench(), work)
    a, b, c = (whole.instruments[name] for name in whole.roles["gauges"])
    assert (a.height, a.isolation, a.address, a.mode) == (1.95, "v1", None, "gauge")
    assert (a.full_scale, a.limit, a.resolution) == pytest.approx(
        [160 * PSI, 200 * PSI, 0.32 * PSI]
    )
    assert (b.address, b.isolation, c.address, c.isolation) == ("COM13", "v3", "COM14", None)
    assert whole.own_units == {"a": "psi", "b": "bar", "c": "MPa"}
    assert whole.meters["dmm"].instruments == ("b",)
    assert [whole.instruments[valve].safe for valve in ("v1", "v2")] == ["open", "close"]
    assert mount(whole, work) == whole
    with pytest.raises(InputError, match="holds the gauges of another job"):
        mount(whole, job(a=dial("left", "16 psi")))


def test_a_dial_at_the_meters_place_has_no_meter():
    assert not mount(bench(), job(a=dial("right", "4 bar"))).meters


@pytest.mark.parametrize(
    ("gauge", "on", "place", "words"),
    [
        (dial("lefft", "1 bar"), {}, "place", "Use 'left'"),
        (dial("left", "30 psia"), {}, "mode", "absolute pressure, and this bench makes gauge"),
        (dial("left", "1 bar", medium="oxygen"), OIL, "medium", "this bench works with oil"),
        (dial("left", "1 bar", medium="liquid"), {}, "medium", "works with N2"),
        (dial("left", "1000 psi"), {}, "g", "g needs 1000 psi, but no standard covers"),
        (dial("left", "1 bar", output={"high": "10 V"}), {}, "output", "no meter reads"),
        (dial("right", "1 bar", instrument={"model": "keller"}), {}, "model", "has no port"),
        (dial("top", "1 bar", instrument={"model": "kellr"}), {}, "model", "Use 'keller'"),
        (dial("top", "1 bar", instrument={"address": "COM9"}), {}, "address", "bench's place"),
        (dial("top", "1 bar", dial=False, on_marks=True), {}, "on_marks", "only a dial"),
        ({"place": "top", "resolution": "1 Pa"}, {}, "full_scale", "needs its range"),
        ({"place": "top", "full_scale": "1 bar"}, {}, "resolution", "read by eye"),
        ({"serial": "1"}, {}, "gauges", "Give it a place, one of: left, middle"),
    ],
)
def test_a_job_that_does_not_fit_is_refused_and_no_run_is_begun(gauge, on, place, words, tmp_path):
    with pytest.raises(InputError, match=words) as refusal:
        daq.run_protocol(protocol(), bench(on), tmp_path / "a.run", simulate=True, job=job(g=gauge))
    assert refusal.value.place.startswith("the job's")
    assert refusal.value.place.endswith(place)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"range_start": "2 bar"}, "range is empty"),
        ({"limit": "0.5 bar"}, "limit is inside"),
        ({"resolution": "1 MPa"}, "more than half"),
        ({"points": ["0 bar", "2 bar"]}, "outside its range"),
        ({"points": ["1 bar", "100 kPa"]}, "stands twice"),
        ({"unit": "psia", "mode": "gauge"}, "for absolute pressure"),
        ({"accuracy_class": -1}, "accuracy_class"),
        ({"full_scale": 10}, "has no unit"),
    ],
)
def test_an_impossible_gauge_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        job(g=dial("left", "1 bar") | keys)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"places.top.isolation": "controller"}, "places.top.isolation"),
        ({"places.v1": {}}, "places.v1"),
        ({"places.right.meter.model": "druck-pace"}, "places.right.meter"),
        ({"instruments.controller.from_job": {}}, "instruments.controller.from_job"),
    ],
)
def test_a_slip_in_a_place_is_found_when_the_bench_is_read(changes, place):
    with pytest.raises(InputError) as refusal:
        bench(changes)
    assert refusal.value.place.startswith(place)


def test_a_standing_bench_needs_a_job():
    with pytest.raises(InputError, match="Give a job"):
        plan(protocol(), bench())


def test_the_range_of_a_job_is_never_replaced_by_that_of_the_benchs_own_gauge():
    held = daq.load_bench("dkd-r-6-1-c-bench")
    with pytest.raises(InputError, match=r"2\.5 bar here, and 60 bar in the bench"):
        mount(held, job(gauge={"full_scale": "2.5 bar"}))
    assert mount(held, job(gauge={"serial": "7"})) is held
    steps = plan(protocol(), mount(held, job(gauge={"unit": "bar"})))
    assert [step.text for step in steps[:4]] == [
        "Preload: 60 bar",
        "Set 0 bar",
        "0 bar up",
        "30 bar up",
    ]


def test_a_gauge_takes_from_its_type_what_it_does_not_state(tmp_path):
    types = '[types.b]\nfull_scale = "6 bar"\nresolution = "0.02 bar"\naccuracy_class = 1.6\n'
    (tmp_path / "kinds.toml").write_text(types, encoding="utf-16")
    text = """types = "kinds.toml"
        gauges.x = { type = "b", place = "top" }
        gauges.y = { type = "b", full_scale = "100 psi", accuracy_class = 0.6 }"""
    x, y = typed_job(text, tmp_path).gauges.values()
    assert (x.full_scale, x.unit, x.tolerance.of_full_scale) == (6e5, "bar", pytest.approx(0.016))
    assert (y.resolution, y.unit, y.tolerance.of_full_scale) == (2e3, "psi", pytest.approx(0.006))
    with pytest.raises(InputError, match=r"gauges\.x\.type: there is no type 'bb'. Use 'b'"):
        typed_job(text.replace('"b", place', '"bb", place'), tmp_path)
    (tmp_path / "kinds.toml").write_text(types.replace("0.02 bar", "0.02"), encoding="utf-8")
    with pytest.raises(InputError, match=r"kinds\.toml, types\.b\.resolution"):
        typed_job(text, tmp_path)


@pytest.mark.parametrize(
    ("tolerance", "codes"),
    [
        ("0.019 psi", ["tolerance-below-U"]),
        ("0.059 psi", ["bench-near-tolerance"]),
        ("0.061 psi", []),
    ],
)
def test_a_tolerance_is_held_against_the_benchs_uncertainty(tolerance, codes):
    """The standard's U is 0.02 psi everywhere, and nothing else counts."""
    gauge = dial("middle", "100 psi", resolution="1e-4 psi", tolerance={"absolute": tolerance})
    found = daq.check_job(protocol(), bench(), job(g=gauge))
    assert [each.code for each in found] == codes
    assert all(tolerance in str(each) and "0.02 psi" in str(each) for each in found)
