"""Every transcript in the folder ``recorded`` is a regression test."""

from pathlib import Path

import pytest

from daq.probe.transcript import findings, replayed

FOLDER = Path(__file__).parent / "recorded"
FILES = sorted(p for p in FOLDER.rglob("[!.]*") if p.is_file() and p.name != "README.md")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_driver_finds_what_was_found_then(path):
    instruments = replayed(path)
    assert instruments
    for then, outcome in instruments:
        now = findings(outcome)
        assert now["identity"] == then["identity"], outcome.checks
        assert len(now["readings"]) == len(then["readings"])
        for (status, value, unit), recorded in zip(now["readings"], then["readings"], strict=True):
            close = None if value is None else pytest.approx(value, rel=1e-12, abs=0)
            assert recorded == [status, close, unit]
