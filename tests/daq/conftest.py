import shutil
import sys
from typing import NamedTuple

import pytest

from daq.cli import main
from tests.daq.support import Trial


@pytest.fixture(scope="session")
def recorded(tmp_path_factory):
    """One whole run of the small protocol, with its file. Read it, and do not change it."""
    path = tmp_path_factory.mktemp("recorded") / "small.run"
    trial = Trial(out=path)
    trial.path = path
    return trial


@pytest.fixture
def run_file(recorded, tmp_path):
    return shutil.copyfile(recorded.path, tmp_path / "copy.run")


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
