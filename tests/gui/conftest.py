import gc
import sys

import pytest

from gui.base import workers
from gui.base.preferences import preferences
from gui.base.theme import theme
from gui.launch import SWITCH_INTERVAL


@pytest.fixture(scope="session")
def themed(qapp):
    theme().apply(dark=False)


@pytest.fixture(autouse=True)
def isolated(themed, qtbot, tmp_path_factory, monkeypatch):
    """Settings and folders of its own for each test, and no work left over for the next."""
    monkeypatch.setenv("BAROBENCH_HOME", str(tmp_path_factory.mktemp("home")))
    preferences().reload()
    # As in the application: a collection on a worker thread would destroy widgets there.
    gc.disable()
    usual = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_INTERVAL)
    yield
    qtbot.waitUntil(lambda: not workers.busy(), timeout=60_000)
    if theme().dark:
        theme().apply(dark=False)
    gc.collect(0)
    gc.enable()
    sys.setswitchinterval(usual)


@pytest.fixture
def user(isolated, qtbot, monkeypatch):
    """Someone at the main window, who is quicker than any person."""
    from tests.gui.user import User

    monkeypatch.setattr("gui.pages.run.stray_keys.UNREAD", 0.0)
    monkeypatch.setattr("gui.pages.run.stray_keys.TYPING", 0.0)
    monkeypatch.setattr("gui.control.live.FRAME_MS", 20)
    someone = User(qtbot, monkeypatch)
    yield someone
    someone.leave()
