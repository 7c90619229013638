"""Findings, and a method as one more module."""

import subprocess
import sys

from evaluation.comparison import compare, to_json

LOWEST = """
import numpy as np
from evaluation.comparison.consensus.linear import weighted_sum
from evaluation.comparison.consensus.method import Consensus

def _estimate(sample):
    return weighted_sum(sample, np.eye(len(sample.inside))[0])

METHOD = Consensus(999, "Lowest", "The lowest result.", _estimate, lambda _: ["x_ref = min x_i"])
"""
SCRIPT = """
import sys
from evaluation.comparison.consensus import methods
methods.__path__.append(sys.argv[1])
from evaluation.comparison import compare, load_comparison, text_tables
outcome = compare(load_comparison(sys.argv[1]))
print(text_tables(outcome)["Reference values"][1][0][:2])
"""


def test_a_method_is_one_more_module(tmp_path):
    (tmp_path / "the_lowest.py").write_text(LOWEST, encoding="utf-8")
    (tmp_path / "r.csv").write_text("lab,value,u\nA,7,0.1\nB,5,0.2\n", encoding="utf-8")
    toml = '[[results]]\nfile = "r.csv"\n[reference]\nmethod = "the-lowest"\n'
    (tmp_path / "comparison.toml").write_text(toml, encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT, tmp_path], text=True)
    assert printed.strip() == "['5.00', '0.20']"


def test_warnings_are_findings_and_stay_among_the_notes(comparison):
    rows = "lab,gauge,nominal_Pa,value,u A,g,5,1,1 A,h,5,1,1 B,g,5,2,1 B,h,5,2,1 C,g,5,3,1"
    data = to_json(compare(comparison('[[results]]\nfile="r.csv"\n[reference]\nseed=4', r=rows)))
    lacking, unused = data["findings"]
    assert (lacking["code"], unused["code"]) == ("gauge-lacking", "not-in-this-method")
    assert (lacking["figures"]["labs"], lacking["figures"]["nominal"]) == (["C"], 5)
    assert {lacking["text"], unused["text"]} < set(data["notes"])
