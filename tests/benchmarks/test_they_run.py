"""The benchmarks are seldom run, and reach into the code: a change there must not strand them."""

from importlib import import_module

import pytest

from daq.runfile.reader import read_events
from tests.benchmarks import scan, storage
from tests.benchmarks.__main__ import NAMES


@pytest.mark.parametrize("name", NAMES)
def test_it_can_be_imported(name):
    try:
        module = import_module(f"tests.benchmarks.{name}")
    except ModuleNotFoundError as error:
        if error.name.partition(".")[0] not in ("pymeasure", "qcodes"):
            raise
        pytest.skip("the extra peers is not installed")
    assert callable(module.measure)


def test_the_scan_reads_its_twelve_ports(monkeypatch):
    monkeypatch.setattr(scan, "REPLY_TIME", 0.001)
    assert [figure.what for figure in scan.measure(quick=True)] == ["A scan of 12 ports"]


def test_the_storage_benchmark_stores_its_readings(tmp_path):
    storage.ours(tmp_path / "a.run", range(3))
    assert [event.kind for event in read_events(tmp_path / "a.run")] == ["note", *["reading"] * 3]
