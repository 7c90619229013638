"""Bench and protocol files: mistakes are named, and a file survives Notepad."""

import pytest
from hypothesis import given, strategies as st

from daq.bench.load import load_bench, parse_bench
from daq.protocol.load import load_protocol, parse_protocol
from daq.protocol.planning import plan
from evaluation.base.errors import InputError
from tests.daq.support import BENCH, PROTOCOL, bench, protocol


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"instruments.weak.ful_scale": "1 Torr"}, "instruments.weak.ful_scale", "'full_scale'"),
        ({"instruments.weak.limit": "200 Pax"}, "instruments.weak.limit", "not a unit of pressure"),
        ({"instruments.weak.limit": 200}, "instruments.weak.limit", "has no unit"),
        ({"instruments.weak.timeout": 3}, "instruments.weak.timeout", "has no unit"),
        ({"instruments.weak.model": "mks670"}, "instruments.weak.model", "'mks-670'"),
        ({"instruments.weak.address": None}, "instruments.weak.address", "COM3"),
        ({"instruments.weak.isolation": "head"}, "instruments.weak.isolation", "not a valve"),
        ({"instruments.strong.full_scale": None}, "instruments.strong.full_scale", "missing"),
        ({"instruments.pump.safe": None}, "instruments.pump.safe", "close, open"),
        ({"instruments.pump.safe": "vent"}, "instruments.pump.safe", "cannot vent"),
        ({"instruments.shutter.line": {"baud": 300}}, "instruments.shutter.line", "shares COM8"),
        ({"roles.guages": "weak"}, "roles.guages", "'gauges'"),
        ({"roles.setter": "dozer"}, "roles.setter", "'doser'"),
        ({"roles.setter": "pump"}, "roles.setter", "cannot set a pressure"),
        ({"roles.thermometer": "head"}, "roles.thermometer", "needs K"),
        ({"roles.standard": "head"}, "roles.standard", "not a standard"),
        ({"format": 2}, "format", "newer Barobench"),
    ],
)
def test_a_mistake_in_a_bench_is_named_with_its_place(changes, place, words):
    with pytest.raises(InputError) as refusal:
        bench(changes)
    assert str(refusal.value).startswith(f"bench.toml, {place}: ")
    assert words in str(refusal.value)
    assert refusal.value.remedy


def loop(times, *steps, counter="cycle"):
    return {"do": "repeat", "times": times, "counter": counter, "steps": list(steps)}


WAIT = {"do": "wait", "duration": "1 s"}


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"steps.3.duraton": "1 h"}, "steps[4].duraton", "'duration'"),
        ({"steps": [loop(2, {**WAIT, "txet": ""})]}, "steps[1].steps[1].txet", "'text'"),
        ({"steps.3.do": "wiat"}, "steps[4]", "'wait'"),
        ({"steps.2.role": "guages", "steps.2.optional": False}, "steps[3]", "'gauges'"),
        ({"steps.2.role": "guages"}, "steps[3]", "'gauges'"),
        ({"steps.2.action": "haeter"}, "steps[3]", "'heater'"),
        ({"steps.2.value": "on; *RST"}, "steps[3]", "true or false"),
        ({"steps.2.action": "null", "steps.2.value": None}, "steps[3]", "confirm = true"),
        ({"steps.4.max": "30 Pa"}, "steps[5]", "not a unit of temperature"),
        ({"steps.6.pressures": ["1,000 Pa"]}, "steps[7].pressures[1]", "decimal mark"),
        ({"steps.6.pressures": ["0.5 Pa"]}, "steps[7]", "not extrapolated"),
        ({"steps.6.pressures": ["50 %"]}, "steps[7]", "same full_scale"),
        ({"mode": "gauge"}, "mode", "the bench's is absolute"),
        ({"evaluation.method": "cgd"}, "evaluation.method", "cdg"),
        ({"steps": [loop(2, loop(2, WAIT))]}, "steps[1].steps[1].counter", "in use"),
    ],
)
def test_a_mistake_in_a_protocol_is_named_with_its_place(changes, place, words):
    with pytest.raises(InputError) as refusal:
        plan(protocol(changes), bench())
    assert str(refusal.value).startswith(f"protocol.toml, {place}: ")
    assert words in str(refusal.value)


def test_a_point_above_a_limit_is_refused_unless_the_gauge_can_be_shut_off():
    with pytest.raises(InputError, match=r"steps\[7\]: 300 Pa is above the limit of weak, 200 Pa"):
        plan(protocol(), bench({"instruments.weak.isolation": None}))
    read = {step.pressure: step.instruments for step in plan(protocol(), bench())}
    assert read[10] == ("weak", "strong", "dial")
    assert read[300] == ("strong", "dial")


def test_a_billion_steps_are_refused_without_unrolling_them():
    nest = loop(1000, loop(1000, loop(1000, WAIT, counter="c"), counter="b"))
    with pytest.raises(InputError, match="1,000,000,000 steps, and the limit is 20,000"):
        protocol({"steps": [nest]})


@pytest.mark.parametrize("depth", [11, 150, 5000])
def test_loops_nested_too_deeply_are_refused(depth):
    opening = '{do = "repeat", times = 1, steps = ['
    text = f'name = "x"\nsteps = [{opening * depth}{{do = "zero"}}{"]}" * depth}]'
    with pytest.raises(InputError, match="nested"):
        parse_protocol(text)


def test_a_huge_file_is_refused(tmp_path):
    (tmp_path / "big.toml").write_bytes(b"#" * 1_000_001)
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        load_protocol(tmp_path / "big.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    ("text", "load", "parse"),
    [(BENCH, load_bench, parse_bench), (PROTOCOL, load_protocol, parse_protocol)],
    ids=["bench", "protocol"],
)
def test_a_file_as_notepad_saves_it_is_the_clean_one(tmp_path, encoding, text, load, parse):
    (tmp_path / "saved.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "saved.toml").model_dump() == parse(text).model_dump()


def test_backslashes_in_paths_mean_what_windows_means(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "new.csv").write_text(
        "reading (Pa);correction (Pa);U (Pa);k\n1;0,002;0,01;2\n1300;1,3;2;2\n", encoding="utf-8"
    )
    start, end = BENCH.index("corrections = ["), BENCH.index("[instruments.thermometer]")
    text = BENCH[:start] + 'corrections = "tables\\new.csv"\n' + BENCH[end:]
    loaded = parse_bench(text.replace("COM3", r"\\.\COM13"), tmp_path / "bench.toml")
    assert loaded.standards == bench().standards
    assert loaded.instruments["weak"].address == r"\\.\COM13"


_VALUES = st.sampled_from(
    [
        '""',
        '"x"',
        "0",
        "-1",
        "1e400",
        "nan",
        "true",
        "[]",
        "{}",
        '["a"]',
        '"-5 Pa"',
        '"1e9 s"',
        "2026-01-01",
        '"50 %"',
    ]
)


@given(st.data())
def test_any_value_under_any_key_is_taken_or_refused_with_a_message(data):
    texts = [BENCH, PROTOCOL]
    which = data.draw(st.integers(0, 1))
    lines = texts[which].splitlines()
    at = data.draw(st.sampled_from([n for n, line in enumerate(lines) if " = " in line]))
    lines[at] = f"{lines[at].partition(' = ')[0]} = {data.draw(_VALUES)}"
    texts[which] = "\n".join(lines)
    try:
        assert plan(parse_protocol(texts[1]), parse_bench(texts[0]))
    except InputError as refusal:
        assert "\n" not in str(refusal)
