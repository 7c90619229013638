"""Readings stored per second, beside QCoDeS; and how many a kill loses."""

import contextlib
import io
import itertools
import multiprocessing
import sqlite3
import tempfile
import time
from pathlib import Path
from statistics import median

from daq.runfile.payloads import Note
from daq.runfile.recorder import Recorder
from daq.runfile.writer import RunWriter
from drivers.reading import Reading, Status
from tests.benchmarks.figure import Figure


def ours(path, numbers, acknowledge=int):
    """Synced and hash-chained, with the bytes of a whole exchange."""
    recorder = Recorder(time.time)
    with RunWriter(path, new=True) as writer:
        recorder.record(Note("Begin.", ""))
        recorder.begin(writer, [lambda event: acknowledge(event.seq - 1)])
        began = time.perf_counter()
        for n in numbers:
            raw = b"@02 %d.5E-3\r" % n
            reading = Reading(n * 0.133, "Pa", Status.OK, time.time(), raw, "absolute")
            recorder.reading("gauge", reading, ((True, b"@020?\r"), (False, raw)))
        recorder.flush()
        return time.perf_counter() - began


def theirs(path, numbers):
    """With its defaults."""
    from qcodes import dataset

    dataset.initialise_or_create_database_at(path)
    measurement = dataset.Measurement(dataset.load_or_create_experiment("benchmark", "gauge"))
    measurement.register_custom_parameter("time")
    measurement.register_custom_parameter("pressure", setpoints=("time",))
    with contextlib.redirect_stdout(io.StringIO()), measurement.run() as saver:
        began = time.perf_counter()
        for n in numbers:
            saver.add_result(("time", time.time()), ("pressure", n * 0.133))
        saver.flush_data_to_database()
        return time.perf_counter() - began


def _store_until_killed(path, acknowledged):
    ours(path, itertools.count(), lambda count: setattr(acknowledged, "value", count))


def _lost_at_a_kill(path):
    context = multiprocessing.get_context("spawn")
    acknowledged = context.RawValue("q", 0)
    process = context.Process(target=_store_until_killed, args=(path, acknowledged))
    process.start()
    while acknowledged.value < 20_000 and process.is_alive():
        time.sleep(0.01)
    process.kill()
    process.join()
    with contextlib.closing(sqlite3.connect(path)) as database:
        (stored,) = database.execute("SELECT count(*) FROM readings").fetchone()
    return max(0, acknowledged.value - stored)


def measure(quick=False):
    count = 10_000 if quick else 100_000
    # Here and not in the system's folder for temporary files, which may be held in memory.
    with tempfile.TemporaryDirectory(dir=Path(__file__).parent, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        rounds = [
            [
                count / store(folder / f"{store.__name__}-{n}", range(count))
                for store in (ours, theirs)
            ]
            for n in range(3)
        ]
        lost = _lost_at_a_kill(folder / "killed.run")
    rate, peer_rate = map(median, zip(*rounds, strict=True))
    detail = f"{rate:,.0f}/s and {peer_rate:,.0f}/s; {lost} acknowledged readings lost at a kill"
    met = rate >= 1.5 * peer_rate and not lost
    return [
        Figure(
            "Readings stored per second",
            "QCoDeS",
            rate / peer_rate,
            "1.5 or more, none lost",
            met,
            detail,
        )
    ]
