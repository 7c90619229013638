import pytest


@pytest.fixture(autouse=True)
def own_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("BAROBENCH_LABORATORY", str(tmp_path / "laboratory.toml"))
