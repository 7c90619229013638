import pytest

from tests.daq.laboratory.support import make_record, make_run, untypeset


@pytest.fixture(autouse=True)
def own_pc(tmp_path, monkeypatch):
    monkeypatch.setenv("BAROBENCH_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("BAROBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("BAROBENCH_LABORATORY", raising=False)


@pytest.fixture
def typeset(tmp_path):
    """A record whose PDFs are real."""
    return make_record(tmp_path / "lab")


@pytest.fixture
def record(typeset):
    with untypeset():
        yield typeset


@pytest.fixture
def run(tmp_path):
    return make_run(tmp_path / "a.run")
