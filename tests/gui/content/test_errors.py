"""Refusals and warnings speak of the window's fields, and never of a file's syntax."""

import re
from contextlib import suppress

import pytest

from daq import builtin
from daq.bench import load_bench
from daq.bench.load import parse_bench
from daq.editing import with_gauge
from daq.protocol import load_protocol, plan
from evaluation.base import InputError, validate
from evaluation.setup import GaugeType, Job
from gui.content.errors import Field, error_text, field_of
from gui.content.rewording import plain

SYNTAX = re.compile(
    r"\broles?\b|TOML|\.toml|\w\[\d|\[[a-z]+\]|\b[a-z_]{2,} = |\bsetter\b|[a-z]_[a-z]"
)
BARE = """
mode = "gauge"
[roles]
gauges = "dial"
standard = "paper"
[instruments.dial]
model = "manual"
unit = "bar"
full_scale = "4 bar"
[instruments.quartz]
model = "paroscientific"
address = "COM1"
[standards.paper]
kind = "reference-gauge"
instrument = "quartz"
corrections = [
    { reading = "0 bar", correction = "0 Pa", U = "9 Pa" },
    { reading = "5 bar", correction = "0 Pa", U = "9 Pa" },
]
"""


def test_a_missing_thermometer_is_named_and_leads_to_its_field_on_the_bench():
    with pytest.raises(InputError) as refusal:
        plan(load_protocol("dkd-r-6-1-c"), parse_bench(BARE))
    assert error_text(refusal.value) == (
        "dkd-r-6-1-c › Condition 1: The bench has no room thermometer. "
        "Choose one under “What does what” on the Bench page."
    )
    wanted = Field("Bench", "mine.toml", "roles.room_temperature")
    assert field_of(refusal.value, "mine.toml", "dkd-r-6-1-c") == wanted


def test_no_built_in_protocol_is_refused_in_the_words_of_a_file():
    benches = [parse_bench(BARE), *map(load_bench, ("cdg-bench", "standing-bench"))]
    refusals = set()
    for protocol in map(load_protocol, builtin.protocol_names()):
        for bench in benches:
            try:
                plan(protocol, bench)
            except InputError as error:
                refusals.add(error_text(error))
    assert len(refusals) > 15
    assert [text for text in refusals if SYNTAX.search(text)] == []


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (
            "The protocol's steps[3].steps[1].hold_at_top has no effect.",
            "The protocol's “Step 3.1 › Hold at the top” has no effect.",
        ),
        ("The bench's roles.shutter is idle.", "The bench's “What does what › Shutter” is idle."),
        ('Write direction = "up-down"', "Write “Direction”: Up, then down"),
        ("Add optional = true", "Tick “Optional”"),
        ('Use a step with do = "set"', "Use the step “Set a pressure”"),
        ("See /lab/full_scale/steps.toml and standards.csv", None),
        ("'full_scale' is at U = 3 Pa, k = 2", None),
    ],
)
def test_warnings_are_reworded_but_names_and_figures_stay(written, shown):
    assert plain(written) == (shown or written)


def test_an_option_of_the_command_line_becomes_its_field():
    assert plain("Add --set supply=....") == "Add supply=... under “Settings”."
    assert plain("Make a draft again with --redraft").endswith("on the Certificate page")


@pytest.mark.parametrize(
    ("gauge", "said"),
    [
        (
            {"output": {"low": "4 mA", "high": "20 mA"}},
            "T-1 › Output: The meter's volts cannot be turned into this output. "
            "Give its type a shunt, or the meter of its place on the Bench page.",
        ),
        ({"resolution": "1 mbar", "mode": "absolute"}, "T-1 › Pressure mode: T-1 reads absolute"),
    ],
)
def test_a_gauge_that_fits_no_place_is_refused_for_what_it_lacks(gauge, said):
    kind = validate({"full_scale": "6 bar", **gauge}, GaugeType)
    with pytest.raises(InputError) as refusal:
        with_gauge(Job(), load_bench("standing-bench"), kind, "T-1")
    assert error_text(refusal.value).startswith(said)


def test_an_emptied_name_in_a_bench_is_no_fault_of_the_program():
    def emptied(name, key):
        file = builtin.BENCHES / f"{name}-bench.toml"
        text = re.sub(rf'(?m)^{key} = "[^"]*"', f'{key} = ""', file.read_text("utf-8"), count=1)
        return plan(load_protocol(name), parse_bench(text, file))

    with pytest.raises(InputError, match="fill"):
        emptied("srg-ion", "fill")
    with suppress(InputError):
        assert emptied("vacuum-comparison", "isolation")
