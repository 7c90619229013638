"""A small bench and protocol, and ways to run them and to look at the hidden side."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import tomlkit

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.rig import wiring
from daq.rig.control import RunControl
from daq.run.session import run_protocol

SAMPLES = Path(__file__).parents[1] / "samples" / "format-1"
BENCH = (SAMPLES / "bench.toml").read_text(encoding="utf-8")
PROTOCOL = (SAMPLES / "protocol.toml").read_text(encoding="utf-8")
COMMAND = [sys.executable, "-m", "daq.cli"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
SAFE = {"doser": False, "shutter": False, "pump": True}


def edited(text, changes):
    """TOML with other values under these dotted keys. None removes one."""
    document = tomlkit.parse(text).unwrap()
    for path, value in changes.items():
        *tables, key = path.split(".")
        table = document
        for name in tables:
            table = table[int(name)] if name.isdigit() else table.setdefault(name, {})
        if value is None:
            del table[key]
        else:
            table[key] = value
    return tomlkit.dumps(document)


def bench(changes=None):
    return parse_bench(edited(BENCH, changes) if changes else BENCH, Path("bench.toml"))


def protocol(changes=None):
    return parse_protocol(edited(PROTOCOL, changes) if changes else PROTOCOL, Path("protocol.toml"))


def with_fault(instrument, **fault):
    return bench({f"instruments.{instrument}.simulation.faults": [fault]})


@contextmanager
def hidden_worlds():
    """The simulated benches that runs build meanwhile."""
    worlds, build = [], wiring.simulate_bench

    def spy(*arguments):
        worlds.append(build(*arguments))
        return worlds[-1]

    with mock.patch.object(wiring, "simulate_bench", spy):
        yield worlds


class Trial:
    """A simulated run. ``react(event, trial)`` may work its control."""

    def __init__(self, plan=None, on=None, react=None, out=None, scripted=True, seed=1):
        self.events, self.control = [], RunControl(scripted=scripted)

        def listen(event):
            self.events.append(event)
            if react:
                react(event, self)

        with hidden_worlds() as self._worlds:
            self.outcome = run_protocol(
                plan or protocol(),
                on or bench(),
                out,
                simulate=True,
                seed=seed,
                listeners=[listen],
                control=self.control,
            )

    @property
    def world(self):
        return self._worlds[-1]

    def of(self, kind, source=None):
        return [e for e in self.events if e.kind == kind and source in (None, e.source)]

    def texts(self, kind):
        return [event.data["text"] for event in self.of(kind)]

    def commands(self, source):
        return [(e.data["action"], e.data["value"]) for e in self.of("command", source)]

    def valves(self):
        state = self.world.state(self.events[-1].time)
        return {name: state[name]["open"] for name in SAFE}

    def first(self, kind, step):
        """Whether the latest event is the first of its kind for this step."""
        same = [e for e in self.of(kind) if e.data.get("step") == step]
        return same == self.events[-1:]


def crashed(plan, on, folder, step):
    """The files that a kill would leave as this step begins."""
    run, copy = folder / "whole.run", folder / "crashed.run"

    def kill(event, trial):
        if trial.first("step", step):
            for ending in ("", "-wal"):
                shutil.copyfile(f"{run}{ending}", f"{copy}{ending}")
            trial.control.abort()

    Trial(plan, on, kill, out=run)
    return copy


def barobench(*arguments, cwd=None, typed=""):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=typed,
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=ENVIRONMENT,
        timeout=120,
        check=False,
    )


@contextmanager
def started(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=stderr,
        encoding="utf-8",
        env=ENVIRONMENT,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def events_of(output):
    """What ``--json`` prints, as it comes. A kill may cut the last line."""
    return (json.loads(line) for line in output if line.endswith("\n"))
