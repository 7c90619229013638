import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from evaluation import Evaluation, GaugeResult, Point
from evaluation.base.findings import Finding, FindingKind, as_finding
from evaluation.base.unused import UnusedKey
from evaluation.results import to_json

LOST = FindingKind(
    "test-lost",
    "{count} sets of {gauges:list} at {at:pressures} are lost: {why}.",
    one="One set of {gauge} at {at:pressures} is lost: {why}.",
)
LATE = FindingKind("test-late", "step {step} came {by:duration} late")
TYPED = FindingKind("test-typed", "Somebody wrote: “{text}”")


def lost(count=2):
    why = LATE(step=4, by=np.float64(3660))
    return LOST(gauges="ABC", count=np.int64(count), at=[0.5, 2e6], why=why)


def stored(finding):
    return Finding.from_data(json.loads(json.dumps(finding.as_data(), allow_nan=False)))


def test_words_are_made_from_figures_in_si():
    assert str(lost()) == (
        "2 sets of A, B and C at 0.5 Pa and 2 MPa are lost: step 4 came 1 h 1 min late."
    )
    assert str(lost(1)).startswith("One set of A at")
    assert lost().as_data()["figures"]["at"] == [0.5, 2e6]


def test_templates_are_translated_whole_also_after_storage():
    german = {
        LOST.template: "Bei {at:pressures} fehlen {count} Sätze: {why}.",
        LATE.template: "{by:duration} Verspätung",
        "{first} and {last}": "{first} und {last}",
    }
    assert stored(lost()).words(german.get) == (
        "Bei 0.5 Pa und 2 MPa fehlen 2 Sätze: 1 h 1 min Verspätung."
    )


def test_it_is_the_same_after_json_and_in_another_process():
    assert {stored(lost()), pickle.loads(pickle.dumps(lost()))} == {lost()}


@pytest.mark.parametrize(
    "data",
    [
        {},  # as release 1.0.0 stored it
        {"code": "of-a-later-release", "figures": {"x": 1}},
        {"code": "test-late"},
        {"code": "test-late", "figures": {"delay": 5}},
        {"code": "test-late", "figures": {"by": "long"}},
    ],
)
def test_what_cannot_be_worded_keeps_its_text(data):
    found = Finding.from_data({**data, "text": "Set {by} to 5 %."})
    assert (str(found), found.code) == ("Set {by} to 5 %.", data.get("code", "text"))


def test_an_infinite_figure_is_stored_as_json():
    kind = FindingKind("test-ratio", "The ratio is {ratio:g}.")
    assert str(stored(kind(ratio=math.inf))) == "The ratio is inf."


@given(st.text("{}[]:!0a.% \n×"))
def test_a_persons_text_is_never_a_template(text):
    assert str(stored(as_finding(text))) == text
    assert str(stored(TYPED(text=text))) == f"Somebody wrote: “{text}”"


def test_a_code_has_one_meaning():
    with pytest.raises(ValueError, match="declared twice"):
        FindingKind("test-late", "Something else.")


def test_an_unused_key_is_a_finding():
    unused = UnusedKey("no-role", "bench", ("budget", 0), "it has no role", "Remove it")
    again = stored(unused)
    assert str(again) == "The bench's budget[1] has no effect: it has no role. Remove it."
    assert (again.code, again.figures["keys"]) == ("no-role", ("budget", 0))


def test_a_program_for_1_0_0_builds_and_changes_results_with_sentences():
    point = Point(1.0, None, 0.0, 1.0, 2.0, 2.0, None, (), flags=("Odd.",))
    own = Evaluation("cdg", (GaugeResult("A", "ratio", "1", (point,)),), ("Mine.",))
    assert to_json(own)["gauges"][0]["points"][0]["findings"][0]["text"] == "Odd."
    both = own.with_findings((*own.findings, lost()))
    assert both.warnings == ("Mine.", str(lost())) and type(both.warnings[1]) is str
    assert both == replace(own, warnings=both.warnings)
    assert replace(both, warnings=both.warnings[1:]).findings == (lost(),)
    assert replace(both, warnings=()).findings == ()
