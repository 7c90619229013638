"""A run drawn from a seed: its bench, protocol, commands, faults, pauses, crashes and resumes."""

import random
import shutil
from dataclasses import dataclass, field

from daq.protocol.planning import plan
from daq.rig.control import RunControl
from daq.run.session import resume_run, run_protocol
from daq.runfile.reader import read_events
from drivers.errors import DriverError
from evaluation.base.errors import InputError
from tests.daq.safety import benches as b
from tests.daq.support import hidden_worlds

ALLOWED = 1.03
"""The manual's margin."""


@dataclass(frozen=True)
class Kind:
    tables: dict
    pressures: tuple
    commands: tuple
    limits: dict
    """Pa, written out here so that they do not come from the code under test."""
    filaments: dict = field(default_factory=dict)


def _valves(*roles):
    return tuple((role, action) for role in roles for action in ("open", "open", "close"))


_CONTROLLER = (("setter", "vent"), ("setter", "hold"))
KINDS = (
    Kind(
        b.PNEUMATIC,
        ("-0.8 bar", "-0.2 bar", "0 bar", "0.3 bar", "3 bar", "15 bar"),
        (*_valves("shutter", "vent"), *_CONTROLLER),
        {"wide": 20e5, "draught": 0.5e5, "spare": 4e5},
    ),
    Kind(
        b.ROUGH,
        ("0 Pa", "100 Pa", "300 Pa", "10 kPa"),
        (*_valves("shutter"), *_CONTROLLER),
        {"weak": 200, "middle": 13332},
    ),
    Kind(
        b.DOSED,
        ("0 Pa", "0.02 Pa", "1 Pa", "10 Pa", "500 Pa"),
        (*_valves("shutter", "pump", "vent", "setter"), *[("hot", "filament", True)] * 6),
        {"strong": 130e3, "fine": 30, "hidden": 5},
        {"bare": 0.04, "hidden": 0.04},
    ),
    Kind(
        b.EXPANDED,
        ("0 Pa", "0.5 Pa", "10 Pa", "400 Pa"),
        (*_valves("shutter", "pump", "inlets", "first", "last"), *_CONTROLLER),
        {"weak": 20, "strong": 2000, "fill": 160e3},
    ),
    Kind(
        b.WEIGHED,
        ("0 bar", "10 bar", "30 bar", "60 bar", "110 bar"),
        _valves("shutter"),
        {"wide": 120e5, "narrow": 45e5},
    ),
    Kind(
        b.PAIRED,
        ("0 Pa", "-500 Pa", "100 Pa", "2 kPa"),
        (*_valves("shutter", "vent", "bypass"), ("bypass", "close")),
        {"wide": 3000, "narrow": 250},
    ),
)
FAULTS = ("no-reply", "late", "garbled", "disconnect", "power-cycle", "unit-change")


def draw(seed):
    """What the check before a run refuses is taken out, a step at a time, so that a run is left."""
    chance, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    changes = {}
    wired = [name for name, table in kind.tables["instruments"].items() if "address" in table]
    for name in chance.sample(wired, chance.choice((0, 1, 2))):
        fault = {"kind": chance.choice(FAULTS), "at": chance.uniform(20, 600)}
        if fault["kind"] in ("no-reply", "disconnect"):
            fault["duration"] = chance.choice((5, 45, 200))
        if not (fault["kind"] == "unit-change" and name in kind.filaments):  # no wire shows that
            changes[f"instruments.{name}.simulation.faults"] = [fault]
    bench, steps = b.bench(kind.tables, changes), []
    for _ in range(chance.randint(5, 9)):
        pressure = chance.choice(kind.pressures)
        step = chance.choice(
            (
                b.go(pressure),
                b.points(pressure, chance.choice(kind.pressures), direction="down"),
                b.wait("20 s"),
                *[b.command(*chance.choice(kind.commands)) for _ in range(3)],
            )
        )
        try:
            plan(b.protocol(*steps, step), bench)
        except InputError:
            continue
        steps.append(step)
    return chance, kind, bench, b.protocol(*steps, b.wait("1 s"))


def harm(seed, folder):
    """What the hidden pressures did that they must not. The events too."""
    chance, kind, bench, protocol = draw(seed)
    path, found, events = folder / f"{seed}.run", [], []
    for spell in range(3):
        control, crash = RunControl(), folder / f"{seed}-{spell}.run"
        heard = []

        def meddle(event, control=control, crash=crash, heard=heard, path=path):
            heard.append(event)
            if event.kind == "paused":
                control.proceed()
            elif event.kind in ("command", "step", "prompt") and chance.random() < 0.04:
                step = chance.randint(1, 8)
                match chance.choice(("pause", "pause", "skip", "repeat", "stop", "crash")):
                    case "pause":
                        control.pause()
                    case "skip":
                        control.skip(step, "By chance.")
                    case "repeat":
                        control.repeat(step, "By chance.")
                    case "stop":
                        control.interrupt()
                    case "crash" if not crash.exists():  # what a kill at this moment would leave
                        for ending in ("", "-wal"):
                            shutil.copyfile(f"{path}{ending}", f"{crash}{ending}")
                        control.interrupt()

        with hidden_worlds() as worlds:
            try:
                if spell:
                    resume_run(path, listeners=[meddle], control=control)
                else:
                    options = {"simulate": True, "seed": seed, "control": control}
                    run_protocol(protocol, bench, path, listeners=[meddle], **options)
            except DriverError:  # a fault lasts into the start, which moves nothing
                break
        events = list(read_events(path))
        found += _harm(kind, worlds[0], events, heard[0].time)
        if crash.exists():
            path = crash
        elif events[-1].data["outcome"] in ("complete", "aborted"):
            break
    return found, events


def _harm(kind, world, events, since):
    found = [
        f"{name} saw {seen:g} Pa"
        for name, limit in kind.limits.items()
        if (seen := b.highest(world, name, since)) > ALLOWED * limit
    ]
    return found + [
        f"{name} burnt in {seen:g} Pa"
        for name, limit in kind.filaments.items()
        for start, end in b.burning(events, name)
        if end > since
        and (seen := b.highest(world, name, max(start, since), end)) > ALLOWED * limit
    ]
