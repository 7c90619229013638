"""New runs go to the PC's own disk, wherever Documents has been moved."""

from pathlib import Path

import pytest

from gui.base import preferences as module


@pytest.fixture
def folders(qapp, tmp_path, monkeypatch):
    monkeypatch.delenv("BAROBENCH_HOME")
    monkeypatch.setattr(module, "home_folder", lambda: tmp_path)
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(module, "on_network_share", lambda path: "share" in path.parts)
    module.local_folder.cache_clear()
    yield module.Preferences()
    module.local_folder.cache_clear()


@pytest.mark.parametrize(
    ("documents", "used"),
    [("Documents", "Documents"), ("share/Documents", "home"), ("OneDrive/Documents", "home")],
)
def test_the_usual_folder_is_local(folders, documents, used, tmp_path, monkeypatch):
    monkeypatch.setattr(module.platformdirs, "user_documents_path", lambda: tmp_path / documents)
    assert folders.folder == tmp_path / used / "Barobench"
    folders.set_folder(tmp_path / "share" / "runs")
    assert folders.folder == tmp_path / used / "Barobench"
    folders.set_folder(tmp_path / "mine")
    assert folders.folder == tmp_path / "mine"
