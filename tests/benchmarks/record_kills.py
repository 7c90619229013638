"""Processes that issue and approve in one record at once, and are killed as they do."""

import multiprocessing
import os
import random
import sys
import tempfile
import time
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path

from daq.laboratory import LaboratoryRecord
from daq.ledger.disk import file_digest
from evaluation import InputError
from tests.benchmarks.figure import Figure
from tests.daq.laboratory.support import make_record, make_run, untypeset

RACERS = 2
WRITES = 75
"""About as many calls as a racer makes that change the record."""


@dataclass
class Tally:
    kills: int = 0
    collisions: int = 0
    """How often one racer found its entry's place taken."""
    certificates: int = 0
    faults: list = field(default_factory=list)


def _racer(folder, runs, fatal, typeset, cache, pipe):
    """It says what it was told is done, and dies at its call number ``fatal`` that writes."""
    os.environ["BAROBENCH_CACHE"] = os.environ["BAROBENCH_HOME"] = cache
    writes, places = 0, {}

    def watch(event, arguments):
        nonlocal writes
        writing = event in ("os.rename", "os.mkdir", "os.chmod") or (
            event == "open" and "w" in str(arguments[1])
        )
        if writing and str(arguments[0]).startswith(folder):
            if (writes := writes + 1) == fatal:
                os._exit(9)
            if (
                event == "os.rename"
                and Path(arguments[1]).parent.name == "log"
                and places.setdefault(arguments[0], writes) != writes
            ):
                pipe.send(("collision", None, None))

    record = LaboratoryRecord(folder)
    pipe.send("ready")
    pipe.recv()
    sys.addaudithook(watch)
    with nullcontext() if typeset else untypeset():
        for run in runs:
            try:
                (draft,) = record.issue(run, who="Ida")
                pipe.send(("draft", draft.number, draft.serial))
            except InputError as error:
                assert "already" in str(error), error
            try:
                approved = record.approve(record.certificates_of(run)[0].number, who="Bea")
                pipe.send(("approved", approved.number, file_digest(approved.dcc)))
            except InputError as error:
                assert "only a draft" in str(error), error


def _race(context, record, place, seed, typeset, tally):
    """Each racer has a run of its own, and all want the same one more."""
    chance = random.Random(seed)
    shared, *own = (
        make_run(place / f"{seed}-{n}.run", serial=f"{seed}-{n}") for n in range(RACERS + 1)
    )
    timed, racers = seed % 4 == 3, []
    for n, run in enumerate(own):
        doomed = not timed and (n == 0 or chance.random() < 0.3)
        fatal = chance.randint(1, WRITES // 2 if n == 0 else WRITES) if doomed else 0
        ours, theirs = context.Pipe()
        arguments = str(record.folder), chance.sample([shared, run], 2), fatal, typeset
        process = context.Process(target=_racer, args=(*arguments, str(place / f"pc-{n}"), theirs))
        process.start()
        theirs.close()
        racers.append((process, ours))
    for _, pipe in racers:
        pipe.recv()
    for _, pipe in racers:
        pipe.send("go")
    if timed:
        time.sleep(chance.uniform(0, 3 if typeset else 0.8))
        racers[0][0].kill()
    told = []
    for process, pipe in racers:
        with suppress(EOFError, OSError), pipe:
            while True:
                told.append(pipe.recv())
        process.join()
        tally.kills += process.exitcode not in (0, 1)
        tally.faults += [f"seed {seed}: a racer failed"] * (process.exitcode == 1)
    return [shared, *own], told


def trials(place, seeds):
    """Only every tenth round typesets its PDFs, which is slow and touches no file."""
    methods = multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if "forkserver" in methods else "spawn")
    context.set_forkserver_preload([__name__])
    record, tally, kept = make_record(place / "lab"), Tally(), {}
    for seed in seeds:
        runs, told = _race(context, record, place, seed, seed % 10 == 9, tally)
        faults = list(record.verify().problems)
        found = {each.number: each for each in record.find()}
        tally.collisions += sum(what == "collision" for what, *_ in told)
        told = [each for each in told if each[0] != "collision"]
        if len({each[:2] for each in told}) < len(told):
            faults.append("two racers were given one number, or both approved it")
        for what, number, detail in told:
            if number not in found or (what == "draft" and found[number].serial != detail):
                faults.append(f"{number} is lost")
            elif what == "approved":
                kept[number] = detail
        with untypeset():  # what the dead left undone can be done
            for run in runs:
                (each,) = record.certificates_of(run) or record.issue(run, who="Ida")
                if each.state == "draft":
                    record.approve(each.number, who="Bea")
        found = {each.number: each for each in record.find(state="approved")}
        tally.certificates += len(runs)
        if [int(number[-4:]) for number in found] != list(range(1, tally.certificates + 1)):
            faults.append("the numbers have a gap or a double")
        faults += [
            f"{n} changed" for n, digest in kept.items() if file_digest(found[n].dcc) != digest
        ]
        tally.faults += [f"seed {seed}: {fault}" for fault in faults]
    return tally


def measure(quick=False):
    rounds = 10 if quick else 100
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BAROBENCH_CACHE"] = os.environ["BAROBENCH_HOME"] = str(Path(folder, "pc"))
        tally = trials(Path(folder), range(rounds))
    detail = (
        f"{tally.kills} kills, {tally.collisions} lost races, {tally.certificates} certificates. "
        + " ".join(tally.faults[:5])
    )
    what = "Things lost, doubled or changed in the record"
    return [
        Figure(what, f"{rounds} rounds", len(tally.faults) / rounds, "0", not tally.faults, detail)
    ]
