import json
import shutil

import pytest

from daq.results.annotate import add_note
from daq.results.evaluate import evaluate_run
from daq.results.history import gauge_histories
from evaluation.base.errors import InputError
from tests.daq.results.certificate.runs import JOB, damage, store


def test_the_command_shows_a_gauges_drift(tmp_path, cli):
    runs = [
        store(tmp_path / f"{year}" / "a.run", seed=seed, year=year, real=True, job=JOB)
        for seed, year in ((1, 2020), (2, 2024))
    ]
    said = cli("history", tmp_path, "--json", "--plot", tmp_path / "a.svg")
    assert said.status == 0
    (gauge,) = json.loads(said.out)["gauges"]
    old, new = (evaluate_run(run).gauges[0].points[-1].value for run in runs)
    assert (gauge["serial"], gauge["points"][-1]["values"]) == ("S-1", [old, new])
    assert gauge["points"][-1]["rate"] == pytest.approx((new - old) / 4, rel=1e-4)
    assert "S-1: A gauge" in (tmp_path / "a.svg").read_text("utf-8")
    said = cli("history", tmp_path, "--serial", "s-1", "--unit", "mbar")
    assert said.status == 0
    assert "drift_per_year = { absolute" in said.out


def test_what_cannot_be_used_is_listed_and_the_rest_is_shown(tmp_path):
    good = store(tmp_path / "good.run", real=True, job=JOB)
    add_note(shutil.copy(good, tmp_path / "noted.run"), "Checked", who="The metrologist")
    damage(store(tmp_path / "damaged.run", year=2021, real=True, job=JOB))
    store(tmp_path / "nameless.run", year=2022, real=True)
    store(tmp_path / "simulated.run", year=2023, job=JOB)
    (tmp_path / "other.run").write_text("not a run", "utf-8")
    archive = gauge_histories(tmp_path)
    assert [[r.source for r in gauge.records] for gauge in archive.gauges] == [
        [str(tmp_path / "noted.run")],
        [str(tmp_path / "simulated.run")],
    ]
    reasons = ("was altered", "not a Barobench run", "already in its copy", "nameless.job.toml")
    assert all(words in why for words, why in zip(reasons, archive.left_out, strict=True))

    (tmp_path / "nameless.job.toml").write_text('gauges.gauge.serial = "S-1"', "utf-8")
    assert len(gauge_histories(tmp_path, "S-1").gauges[0].records) == 2
    with pytest.raises(InputError, match="no run has the serial number 'S-11'"):
        gauge_histories(tmp_path, "S-11")


def test_a_folder_without_runs_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"holds no \.run file"):
        gauge_histories(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        gauge_histories(tmp_path / "absent")
