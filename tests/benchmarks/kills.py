"""Kill a real process at seeded moments of every protocol, and resume its run each time."""

import random
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

from daq.builtin import protocol_names
from daq.results.evaluate import evaluate_run
from daq.run.session import run_protocol
from daq.runfile.reader import read_events
from daq.runfile.state import RunState
from daq.runfile.verify import verify_run
from tests.benchmarks.figure import Figure
from tests.daq.support import events_of, started

KILLS = 200


class Result(NamedTuple):
    lost: int
    """Events that the killed process had printed, and that the file does not hold as printed."""
    verified: bool
    each_point_once: bool
    """A point that a `repeat` event has withdrawn does not count."""
    repeated: bool
    """The simulated bench loses power with the program. A tare is lost, and all after it redone."""
    covered: float
    """The share of the points whose truth lies within U."""
    worst_miss: float
    """In units of U."""


def killed_and_resumed(name, seed, folder):
    """``name`` is a built-in protocol, or a file."""
    chance = random.Random(f"{Path(name).stem} {seed}")
    moment = chance.randint(1, _length(name) - 1)
    while True:
        path = folder / f"{Path(name).stem}-{seed}-{moment}.run"
        printed = _kill(name, seed, path, moment, chance.uniform(0, 0.004))
        if not verify_run(path).complete:
            break
        moment = moment * 9 // 10  # it had ended before the kill: that proves nothing
    sound = verify_run(path).ok
    with started("resume", path) as process:
        process.communicate()
    stored = list(read_events(path))
    after = verify_run(path)
    planned = [step.number for step in RunState(stored).header.steps if step.kind == "point"]
    points = [p for gauge in evaluate_run(path).gauges for p in gauge.points if p.nominal]
    misses = [abs(point.value - point.truth) / point.U for point in points]
    path.unlink()
    return Result(
        sum(event != stored[event["seq"] - 1].to_json() for event in printed),
        sound and after.ok and after.complete and process.returncode == 0,
        [number for number in _standing(stored) if number in planned] == planned,
        any(event.kind == "repeat" for event in stored),
        sum(miss <= 1 for miss in misses) / len(misses),
        max(misses),
    )


def _standing(events):
    done = []
    for event in events:
        if event.kind == "step-done" and event.data["outcome"] == "done":
            done.append(event.data["step"])
        elif event.kind == "repeat":
            done.remove(event.data["step"])
    return done


def _kill(name, seed, path, moment, delay):
    """The reader of the events lags behind the run, so the moment is found in the file itself."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        arguments = ("run", name, "--simulate", "--seed", seed, "--out", path, "--json")
        with started(*arguments, stdout=output, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not (
                path.exists() and list(read_events(path, after=moment - 1, limit=1))
            ):
                time.sleep(0.005)
            time.sleep(delay)
        output.seek(0)
        return list(events_of(output))


@cache
def _length(name):
    events = []
    run_protocol(name, simulate=True, listeners=[events.append])
    return len(events)


def measure(quick=False):
    names, kills = protocol_names(), 4 if quick else KILLS
    with tempfile.TemporaryDirectory() as folder:
        results = [killed_and_resumed(names[n % len(names)], n, Path(folder)) for n in range(kills)]
    whole = sum(not r.lost and r.verified and r.each_point_once for r in results)
    covered = sum(result.covered for result in results) / kills
    detail = (
        f"{sum(result.lost for result in results)} acknowledged events lost; {covered:.1%} of the "
        f"points within U of the truth, the worst at {max(r.worst_miss for r in results):.2f} U; "
        f"{sum(result.repeated for result in results)} runs repeated steps"
    )
    met = whole == kills and covered >= 0.9
    return [
        Figure(
            "Killed runs that verify and complete",
            f"{kills} kills",
            whole / kills,
            "1",
            met,
            detail,
        )
    ]
