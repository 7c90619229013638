import shutil

import pytest

from tests.daq.support import Trial


@pytest.fixture(scope="session")
def recorded(tmp_path_factory):
    """One whole run of the small protocol, with its file. Read it, and do not change it."""
    path = tmp_path_factory.mktemp("recorded") / "small.run"
    trial = Trial(out=path)
    trial.path = path
    return trial


@pytest.fixture
def heard_at_once(monkeypatch):
    """A listener gets each event as it happens, and not with its group."""
    monkeypatch.setattr("daq.runfile.recorder.LARGEST_GROUP", 1)


@pytest.fixture
def run_file(recorded, tmp_path):
    return shutil.copyfile(recorded.path, tmp_path / "copy.run")
