import gc

import pytest

from gui import workers
from gui.preferences import preferences
from gui.theme import theme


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
    yield
    qtbot.waitUntil(lambda: not workers.busy(), timeout=60_000)
    if theme().dark:
        theme().apply(dark=False)
    gc.collect(0)
    gc.enable()
