import gc
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from daq.cli import main

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# No test reads this PC's own laboratory settings.
os.environ["BAROBENCH_HOME"] = str(Path(__file__).parent / "no-such-home")
os.environ.pop("BAROBENCH_LAB", None)
_CACHE = tempfile.TemporaryDirectory()
os.environ["BAROBENCH_CACHE"] = _CACHE.name

# Nor does one ask this PC's desktop to stay awake.
os.environ["WAKEPY_FAKE_SUCCESS"] = "1"

# The matrices are small: more threads would only spin, on cores that other tests need.
for _library in ("OMP", "OPENBLAS"):
    os.environ.setdefault(f"{_library}_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Otherwise each full collection of garbage goes through every module and test again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


class Said(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """The command line, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["barobench", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Said(ended.value.code or 0, *capsys.readouterr())

    return call
