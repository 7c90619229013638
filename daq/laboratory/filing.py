"""Filing a finished run: at once, or later if the record is away."""

import json
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from daq.laboratory.settings import file_name
from daq.ledger.acts import Filed, Used
from daq.ledger.disk import AwayError, Content, RecordError, put
from daq.ledger.entries import digest
from daq.ledger.log import Deed, Log
from daq.ledger.state import State
from daq.results.equipment import reported_serial
from daq.results.job_file import completed_job, job_beside, save_job
from daq.runfile.lock import companion, is_being_written
from daq.runfile.reader import connect, read_events
from daq.runfile.state import Header, RunState
from daq.runfile.verify import DamagedRunError, require_intact, verify_run
from evaluation.base.errors import InputError
from evaluation.base.places import is_named, record_folder
from evaluation.setup.job import Job
from evaluation.setup.traceability import Traceability


@dataclass(frozen=True, slots=True)
class Filing:
    run: Path
    filed: Path | None = None
    """None if it is still waiting."""
    new: bool = False
    problem: str = ""

    def to_json(self) -> dict[str, object]:
        filed, problem = self.filed and str(self.filed), self.problem or None
        return {"run": str(self.run), "filed": filed, "new": self.new, "problem": problem}

    def __str__(self) -> str:
        if self.filed is None:
            return f"{self.run} is not filed yet. {self.problem}"
        return f"{self.run} {'is filed' if self.new else 'was filed already'} as {self.filed}"


def used(name: str, papers: Traceability) -> Used:
    return Used(name=name, **papers.model_dump(include=set(Used.model_fields)))


def file_run(log: Log, run: Path, who: str, job: Job | Path | None = None) -> tuple[Filed, bool]:
    """And whether that is new. ``job``, or else the job file beside the run, is filed with it."""
    with _snapshot(run) as copy:
        state = RunState(read_events(copy, readings=False))
        origin, header = origin_of(copy), state.header
        if job is None and job_beside(run).is_file():
            job = job_beside(run)

        def plan(record: State) -> Deed | None:
            earlier, given = record.runs.get(origin, []), job
            if earlier:
                _require_later(log, run, copy, earlier[-1])
                if given is None and earlier[-1].job_file:
                    given = log.intact(earlier[-1].job_file)
            whole = completed_job(header.job, given, header.bench.roles.get("gauges", ()))
            act = _described(copy, state, whole)
            stem = f"runs/{act.day.year}/{act.day}-{file_name(run.stem)[:40]}-{origin[:8]}"
            if earlier:
                last = earlier[-1]
                old = filed_job(log, last, header)
                if (last.fingerprint, old) == (act.fingerprint, whole):
                    return None
                stem = f"{earlier[0].file.removesuffix('.run')}_v{len(earlier) + 1}"
            files: dict[str, Content] = {f"{stem}.run": copy}
            if whole != header.job:
                save_job(copy, whole)
                files[f"{stem}.job.toml"] = job_beside(copy)
            names = dict(zip(("file", "job_file"), files, strict=False))
            return Deed(act.model_copy(update=names), files)

        entry = log.append(who, plan)
    if entry and isinstance(entry.act, Filed):
        return entry.act, True
    return log.state.runs[origin][-1], False


def filed_job(log: Log, filed: Filed, header: Header) -> Job:
    added = log.intact(filed.job_file) if filed.job_file else None
    return completed_job(header.job, added, header.bench.roles.get("gauges", ()))


def origin_of(run: Path) -> str:
    with connect(run) as database:
        first = database.execute("SELECT hex(hash) FROM records WHERE seq = 1").fetchone()
    return str(first[0]).lower() if first else ""


@contextmanager
def _snapshot(run: Path) -> Iterator[Path]:
    """One verified file that nobody is adding to. It is the run's very bytes if that is one."""
    if not require_intact(run).complete:
        remedy = "Resume it, and skip the points that are not wanted"
        raise InputError("is not finished, so it is not filed", file=run, remedy=remedy)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.run")
        if is_being_written(run) or any(companion(run, e).exists() for e in ("-wal", "-journal")):
            with connect(run) as database, closing(sqlite3.connect(copy)) as target:
                database.backup(target)
        else:
            shutil.copyfile(run, copy)
        with closing(sqlite3.connect(copy)) as target:
            target.execute("PRAGMA journal_mode = DELETE")  # so that reading it leaves no files
        yield copy


def _described(copy: Path, state: RunState, job: Job) -> Filed:
    verification, header = require_intact(copy), state.header
    bench, gauges = header.bench, header.bench.roles.get("gauges", ())
    jobs = [job.for_gauge(name) for name in gauges] or [job]
    equipment = {name: each for name, each in bench.instruments.items() if name not in gauges}

    def serial(name: str) -> str:
        sources = (job.gauges.get(name), bench.instruments.get(name))
        typed = (each.serial.strip() for each in sources if each)
        return next(filter(None, typed), "") or reported_serial(state, name)

    return Filed(
        file="runs/unnamed",
        origin=origin_of(copy),
        fingerprint=verification.fingerprint,
        day=datetime.fromisoformat(verification.ended or "").astimezone().date(),
        protocol=header.protocol.name,
        operator=job.operator,
        customer=", ".join(
            dict.fromkeys(each.customer.name for each in jobs if each.customer.name)
        ),
        order=", ".join(dict.fromkeys(each.order for each in jobs if each.order)),
        serials={name: serial(name) for name in gauges},
        used=(
            *(used(name, each) for name, each in bench.standards.items()),
            *(
                used(name, each)
                for name, each in (*bench.meters.items(), *equipment.items())
                if each.certificate or each.due
            ),
        ),
        simulated=header.simulated,
    )


def _require_later(log: Log, run: Path, copy: Path, last: Filed) -> None:
    """An exclusion that is on record must not be lost by filing a copy that lacks it."""
    if not verify_run(copy, last.fingerprint).ok:
        raise InputError(
            "this run is filed with notes, exclusions or corrections that this copy lacks",
            file=run,
            remedy=f"Use {log.folder / last.file}, or add to a copy of that",
        )


def file_ended(run: Path) -> list[Filing]:
    """For a run that has ended, and those that wait. It raises nothing: the run has succeeded.

    A rehearsal stays out of the record, unless that was named for this very command.
    """
    if (folder := record_folder()) is None:
        return []
    log = Log(folder)
    try:
        state = RunState(read_events(run, readings=False))
        header = state.header
        if state.status != "complete" or header.monitor or (header.simulated and not is_named()):
            return []
        who = " ".join(header.job.operator.split()) or "Barobench"
        own = file_or_wait(log, run, who)
        return [own, *(file_waiting(log) if own.filed else ())]
    except (InputError, DamagedRunError, OSError) as error:
        return [Filing(run, problem=f"{error} Then file it with barobench lab add.")]


def file_or_wait(log: Log, run: Path, who: str) -> Filing:
    """The wish is noted on this PC first, so that it outlasts a kill or a share that hangs."""
    run = run.absolute()
    note = log.waiting_room / f"{digest(os.fsencode(run))[:32]}.json"
    noted = True
    try:
        since = datetime.now(UTC).isoformat()
        put(note, json.dumps({"run": str(run), "who": who, "since": since}).encode())
    except OSError:
        noted = False
    try:
        filed, new = file_run(log, run, who)
    except RecordError as error:
        later = (
            "The run is safe where it is. Leave it there: this PC files it when it next uses the "
            "record."
            if noted
            else "The run is safe where it is. File it later with barobench lab add."
        )
        return Filing(run, problem=f"{error} {later}")
    except (InputError, DamagedRunError):
        _remove(note)
        raise
    _remove(note)
    return Filing(run, log.path(filed.file), new)


def _waiting_runs(log: Log) -> dict[Path, tuple[Path, str]]:
    """By this PC's note of each: the run, and who wanted it filed."""
    found = {}
    for note in sorted(log.waiting_room.glob("*.json")):
        with suppress(OSError, ValueError, KeyError, TypeError):
            wish = json.loads(note.read_bytes())
            found[note] = Path(wish["run"]), str(wish["who"])
    return found


def file_waiting(log: Log) -> list[Filing]:
    """A run that can never be filed, such as one that has been moved, is reported once."""
    done = []
    for note, (run, who) in _waiting_runs(log).items():
        try:
            filed, new = file_run(log, run, who)
        except AwayError:
            break
        except RecordError as error:
            done.append(Filing(run, problem=str(error)))
            continue
        except (InputError, DamagedRunError) as error:
            done.append(Filing(run, problem=f"{error} Then file it with barobench lab add."))
        else:
            done.append(Filing(run, log.path(filed.file), new))
        _remove(note)
    return done


def _remove(note: Path) -> None:
    with suppress(OSError):
        note.unlink()
