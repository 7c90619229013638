"""Every function of the public API refuses a wrong argument and changes nothing."""

import inspect
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import daq
import evaluation
from tests.daq.results.certificate.runs import store

WRONG = (b"bytes", object(), -math.inf, "a\0b" * 5000, [None])
SIGNED = {"who": "The operator", "reason": "A reason"}
SWITCHES = {"monte_carlo", "readings"}
"""Anything is true or false."""
OF_A_LIVE_RUN = {"run_protocol", "resume_run", "operate_bench", "make_safe"}
"""Their tests stand with the session's."""


@cache
def compared():
    return evaluation.compare(evaluation.load_comparison("coomet-m-p-k14"))


@pytest.fixture(scope="module")
def calls(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api")
    run = store(folder / "a.run", "dkd-r-6-1-c")
    results = daq.evaluate_run(run)
    typed = [e.seq for e in daq.read_events(run) if e.source == "gauge" and e.data.get("typed")]
    table = Path(evaluation.__file__).parent / "methods" / "templates" / "dkd-r-6-1.csv"
    (folder / "job.toml").write_text('order = "17"', "utf-8")
    on_a_bench = {"protocol": "dkd-r-6-1-c", "bench": "dkd-r-6-1-c-bench", "job": evaluation.Job()}
    return folder, {
        "add_note": {"run": run, "text": "A note", "who": "The operator"},
        "correct_reading": {"run": run, "reading": typed[0], "value": 0.0, **SIGNED},
        "exclude_reading": {"run": run, "reading": typed[0], **SIGNED},
        "exclude_steps": {"run": run, "steps": results.gauges[0].points[1].steps, **SIGNED},
        "evaluate_run": {"run": run},
        "gauge_histories": {"folder": folder},
        "issue_certificate": {"run": run, "dcc": folder / "a.xml"},
        "check_job": on_a_bench,
        "jobs_in_sequence": on_a_bench,
        "load_job": {"job": folder / "job.toml"},
        "load_bench": {"bench": "cdg-bench"},
        "load_protocol": {"protocol": "cdg"},
        "open_run": {"path": run},
        "read_events": {"run": run},
        "replay_run": {"run": run, "listeners": []},
        "verify_run": {"run": run},
        "Particulars": {},
        "compare": {"comparison": compared().comparison},
        "evaluate_table": {"path": table, "method": "dkd-r-6-1"},
        "load_comparison": {"source": "coomet-m-p-k14"},
        "write_csv": {"evaluation": results, "path": folder / "a.csv"},
        "write_plot": {"evaluation": results, "path": folder / "a.png"},
        "write_report": {"outcome": compared(), "path": folder / "a.xlsx"},
    }


FUNCTIONS = {
    name: function
    for package in (daq, evaluation)
    for name in package.__all__
    if inspect.isfunction(inspect.unwrap(function := getattr(package, name)))
    or name == "Particulars"
    if name not in OF_A_LIVE_RUN
}


def call(function, arguments):
    result = function(**arguments)
    return next(result) if inspect.isgenerator(result) else result


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_argument_is_refused_and_changes_nothing(calls, name):
    (folder, sound), function, slipped = calls, FUNCTIONS[name], []
    before = {file: file.read_bytes() for file in folder.iterdir()}
    for parameter in inspect.signature(function).parameters.keys() - SWITCHES:
        for wrong in WRONG:
            try:
                call(function, {**sound[name], parameter: wrong})
                slipped.append(f"{parameter}={wrong!r:.12} is accepted")
            except evaluation.InputError:
                pass
            except Exception as error:
                slipped.append(f"{parameter}={wrong!r:.12} gives {type(error).__name__}")
    assert not slipped
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_the_numbers_of_a_frame_serve_as_they_are(calls, tmp_path):
    run = store(tmp_path / "a.run", "dkd-r-6-1-c")
    sound = calls[1]
    reading, steps = np.int64(sound["correct_reading"]["reading"]), sound["exclude_steps"]["steps"]
    daq.correct_reading(run, reading, np.float32(2.5), **SIGNED)
    daq.exclude_steps(run, np.array(steps), **SIGNED)
    *_, corrected, excluded = daq.read_events(run)
    assert (corrected.data["value"], excluded.data["steps"]) == (2.5, list(steps))
