"""What a run says is in the gauge's unit, and free of the words of files and commands."""

import ast
import re
from pathlib import Path

import pytest

import daq
from daq.protocol.steps.points import PointStep
from daq.runfile import Event
from gui.content.digest import Digest
from gui.content.display import Display
from gui.content.rewording import plain
from gui.content.sayings import in_unit, log_text
from gui.content.situation import situation_of
from tests.gui.runs import events_of

SYNTAX = re.compile(r"TOML|\broles?\b|\[[a-z_]+\]|\w\[\d|(?<!\w)--[a-z]|\b[a-z_]{2,} = |\bsetter\b")


@pytest.mark.parametrize(
    ("written", "unit", "shown"),
    [
        ("read 291.3 kPa, not 300 kPa ± 60 Pa.", "bar", "read 2.913 bar, not 3 bar ± 0.0006 bar."),
        ("by -12.5 Pa/s", "mbar", "by -0.125 mbar/s"),
        ("above 2.5 MPa", "psi", "above 362.6 psi"),
        ("at 1.333224e-05 Pa", "Torr", "at 1e-07 Torr"),
        ("unit Pa, gauge-3 Pa, 4 Pa m³/s, 5 bar", "psi", None),
        ("at 300 kPa", None, None),
    ],
)
def test_pressures_in_a_sentence_are_converted(written, unit, shown):
    assert in_unit(written, Display(unit)) == (shown or written)


@pytest.mark.parametrize(
    ("kind", "key", "more"),
    [("paused", "reason", {}), ("ended", "reason", {"outcome": "failed"}), ("alarm", "text", {})],
)
def test_a_hold_and_an_end_are_reworded_and_a_note_is_not(kind, key, more):
    text, digest, bar = "conditions[1] failed at 250 kPa.", Digest(), Display("bar")
    digest(started := events_of("dkd-r-6-1-c")[0])
    digest(event := Event(2, started.time, kind, data={key: text, **more}))
    assert situation_of(digest, True, bar).text == "“Condition 1” failed at 2.5 bar."
    assert log_text(event, digest.state, bar).endswith("“Condition 1” failed at 2.5 bar.")
    note = Event(3, started.time, "note", data={"text": text, "who": ""})
    assert log_text(note, digest.state, bar) == f"Note: {text}"


def test_a_point_keeps_its_own_gauges_unit_unless_the_user_chooses_one():
    step = PointStep(text="100 psi down", pressure=689475.7, direction="down")
    assert Display("bar", of_a_gauge=True).step(step) == "100 psi down"
    assert Display("bar").step(step) == "6.894757 bar down"


def sentences(file):
    """Those in its code, with X for each field. Docstrings and places are no messages."""
    nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    passed = [node.value for node in nodes if isinstance(node, ast.Expr)]
    passed += [part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values]
    passed += [
        node.value
        for node in nodes
        if getattr(node, "arg", "") == "place" and hasattr(node, "value")
    ]
    for node in set(nodes) - set(passed):
        if isinstance(node, ast.Constant | ast.JoinedStr):
            text = "".join(
                str(part.value) if isinstance(part, ast.Constant) else "X"
                for part in getattr(node, "values", [node])
            )
            if text.count(" ") > 1 and "\n" not in text:
                yield text.removesuffix(".") + "."


def test_no_sentence_that_a_run_can_say_keeps_the_words_of_a_file():
    folders = "bench", "protocol", "safety", "rig", "sequencer", "unused"
    files = [f for each in folders for f in (Path(daq.__file__).parent / each).rglob("*.py")]
    suspects = [text for file in files for text in sentences(file) if SYNTAX.search(text)]
    assert len(suspects) > 20
    assert [plain(text) for text in suspects if SYNTAX.search(plain(text))] == []
