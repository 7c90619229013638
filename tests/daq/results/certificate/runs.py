"""Short runs on disk, dated as a test needs them, and passed off as real where it needs that."""

import sqlite3
from contextlib import closing
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache, reduce

from daq import load_protocol
from daq.runfile.writer import RunWriter
from evaluation.setup.job import Job
from tests.protocols.runs import simulate
from tests.protocols.shortened import bench_of, shortened

JOB = {
    "operator": "The operator",
    "customer": {"name": "A customer", "address": "2 Example Street"},
    "gauges": {"gauge": {"description": "A gauge", "serial": "S-1"}},
}
SETTINGS = """
name = "Example Laboratory"
address = "1 Example Street"
country = "DE"
authorised_by = "Its head"
"""


@cache
def events_of(name, seed=1, whole=False):
    return simulate(load_protocol(name) if whole else shortened(name), bench_of(name), seed)


def store(
    path,
    name="dkd-r-6-1-b",
    *,
    seed=1,
    year=2020,
    real=False,
    job=None,
    traceable=True,
    upto=None,
    changes=None,
    whole=False,
):
    first, *others = events_of(name, seed, whole)[:upto]
    header = {**first.data, "simulated": not real}
    header["job"] = Job.model_validate(job or {}).model_dump(mode="json")
    if traceable:
        papers = {"certificate": "C-17", "calibrated_by": "An institute"}
        standards = {key: table | papers for key, table in header["bench"]["standards"].items()}
        header["bench"] = {**header["bench"], "standards": standards}
    header = deepcopy(header)
    for keys, value in (changes or {}).items():
        *tables, key = keys.split(".")
        reduce(lambda t, k: t[int(k) if k.isdigit() else k], tables, header)[key] = value
    shift = datetime(year, 3, 2, 12, tzinfo=UTC).timestamp() - first.time
    with RunWriter(path, new=True) as writer:
        events = (replace(first, data=header), *others)
        writer.append([replace(event, time=round(event.time + shift, 6)) for event in events])
    return path


def damage(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE records SET time = time + 1 WHERE seq = 9")
