"""Small runs, each made once."""

import shutil
import tempfile
from functools import cache
from pathlib import Path

from daq.run.session import run_protocol
from daq.runfile.reader import read_events
from gui.content.digest import Digest
from tests.protocols.shortened import bench_of, shortened


def stored(path, kind):
    return [event for event in read_events(path) if event.kind == kind]


def finished_run(name, folder):
    return Path(shutil.copy(Path(_recorded(name).name) / "finished.run", folder))


@cache
def _recorded(name):
    folder = tempfile.TemporaryDirectory()
    run_protocol(shortened(name), bench_of(name), Path(folder.name) / "finished.run", simulate=True)
    return folder


@cache
def events_of(name):
    return list(read_events(Path(_recorded(name).name) / "finished.run"))


def played(name, until=lambda event: False):
    digest = Digest()
    for event in events_of(name):
        digest(event)
        if until(event):
            break
    return digest
