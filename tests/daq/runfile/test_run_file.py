"""The run file: what is stored, who may write it, and what verification finds."""

import hashlib
import shutil
import sqlite3
import struct
from contextlib import closing

import pytest
from hypothesis import given, strategies as st

from daq.results.annotate import add_note
from daq.results.evaluate import evaluate_run
from daq.run.session import resume_run
from daq.runfile import layout, writer
from daq.runfile.events import Event
from daq.runfile.lock import is_being_written
from daq.runfile.reader import read_events
from daq.runfile.shares import on_network_share
from daq.runfile.verify import DamagedRunError, verify_run
from evaluation.base.errors import InputError
from tests.daq.support import SAFE, Trial

COLUMNS = [("records", name) for name in (*layout.COLUMNS.split(", "), "hash")]
COLUMNS += [("head", "seq"), ("head", "hash")]


def sql(path, *statements):
    with closing(sqlite3.connect(path)) as database, database:
        return [database.execute(statement).fetchall() for statement in statements][-1]


def test_the_file_holds_exactly_the_events_that_listeners_heard(recorded):
    assert list(read_events(recorded.path)) == recorded.events


def test_every_byte_on_the_wire_is_stored(monkeypatch, tmp_path):
    from simulators.port import Port

    heard, receive = [], Port.receive
    monkeypatch.setattr(
        Port, "receive", lambda self, data, time: heard.append(data) or receive(self, data, time)
    )
    Trial(out=tmp_path / "a.run")
    stored = [
        data for event in read_events(tmp_path / "a.run") for sent, data in event.wire if sent
    ]
    # Panels are given back as the ports close, after the last record.
    releases = (b":LOC\n", b"SYST:LOC\n", b"rtl\r", b"LOCAL\r\n")
    assert heard[-1] in releases
    while heard[-1] in releases:
        heard.pop()
    assert sorted(b"".join(stored)) == sorted(b"".join(heard))


def test_a_finished_run_is_one_file_that_opens_with_no_right_to_write(recorded):
    assert [file.name for file in recorded.path.parent.iterdir()] == ["small.run"]
    assert recorded.path.read_bytes()[18:20] == b"\1\1"  # SQLite's mark of a file with no WAL
    with closing(sqlite3.connect(f"{recorded.path.as_uri()}?immutable=1", uri=True)) as database:
        (count,) = database.execute("SELECT count(*) FROM readings").fetchone()
    assert count == len(recorded.of("reading"))


def test_the_chain_is_the_documented_one(recorded):
    head = bytes(32)
    for seq, time, kind, source, value, *rest, stored in sql(
        recorded.path, "SELECT * FROM records"
    ):
        parts = [x if isinstance(x, bytes) else x.encode() for x in (kind, source, *rest)]
        numbers = struct.pack(">qqBd", seq, time, value is not None, value or 0.0)
        lengths = b"".join(len(part).to_bytes(4, "big") for part in parts)
        head = hashlib.sha256(head + numbers + lengths + b"".join(parts)).digest()
        assert stored == head
    assert verify_run(recorded.path).fingerprint == f"{seq}:{head.hex()}"


@given(
    st.floats(allow_nan=False) | st.none(),
    st.text(),
    st.binary(),
    st.lists(st.tuples(st.booleans(), st.binary()), max_size=3).map(tuple),
)
def test_an_event_survives_its_row(value, text, raw, wire):
    event = Event(1, 1.8e9 + 0.000001, "reading", "a", value, "Pa", "ok", {"t": text}, raw, wire)
    assert layout.to_event(layout.to_row(event)) == event


def test_the_columns_below_are_all_that_are_stored(recorded):
    tables = sql(recorded.path, "SELECT name FROM sqlite_master WHERE type = 'table'")
    found = [
        (t, row[1]) for (t,) in tables for row in sql(recorded.path, f"PRAGMA table_info({t})")
    ]
    assert found == COLUMNS


@pytest.mark.parametrize(
    "change", ["{0} + 1000000", "{0} || 'x'", "CAST({0} AS BLOB) || x''", "CAST(x'ff' AS TEXT)"]
)
@pytest.mark.parametrize(("table", "column"), COLUMNS)
def test_a_change_to_any_stored_value_fails_verification(recorded, run_file, table, column, change):
    seq = next(event.seq for event in recorded.of("reading", "head") if event.value)
    where = f"WHERE seq = {seq}" if table == "records" else ""
    before = sql(run_file, f"SELECT typeof({column}), hex({column}) FROM {table} {where}")
    new = f"{column} + 1000000" if column == "seq" else change.format(column)
    sql(run_file, f"UPDATE {table} SET {column} = {new} {where}")
    changed = before != sql(
        run_file, f"SELECT typeof({column}), hex({column}) FROM {table} {where}"
    )
    found = verify_run(run_file)
    assert found.ok != changed or column == "value"  # its text form may drop a last digit
    assert found.ok or table == "head" or f"record {seq} " in found.problem


def test_the_last_bit_of_a_value_counts(recorded, run_file):
    seq = next(event.seq for event in recorded.of("reading", "head") if event.value)
    sql(run_file, f"UPDATE records SET value = value * (1 + 2.3e-16) WHERE seq = {seq}")
    assert verify_run(run_file).problem == f"record {seq} was altered"


@pytest.mark.parametrize(
    ("statements", "problem"),
    [
        (["DELETE FROM records WHERE seq = 40"], "record 40 is missing"),
        (["DELETE FROM records WHERE seq > 300"], "record 301 is missing"),
        (["DELETE FROM records"], "record 1 is missing"),
        (["DELETE FROM head"], "the chain's head was altered"),
        (["DROP VIEW readings"], "its tables or views were altered"),
        (
            [
                f"UPDATE records SET seq = {b} WHERE seq = {a}"
                for a, b in ((40, -1), (50, 40), (-1, 50))
            ],
            "record 40 is out of order: it now stands at 50",
        ),
    ],
)
def test_the_first_missing_or_reordered_record_is_named(run_file, statements, problem):
    sql(run_file, *statements)
    assert verify_run(run_file).problem.startswith(problem)
    for build_on_it in (evaluate_run, resume_run, lambda run: add_note(run, "x", who="y")):
        with pytest.raises(DamagedRunError, match=problem):
            build_on_it(run_file)


def test_a_fingerprint_holds_after_additions_and_shows_a_rewritten_chain(run_file, tmp_path):
    fingerprint = verify_run(run_file).fingerprint
    add_note(run_file, "Later.", who="Tester")
    assert verify_run(run_file, fingerprint.upper()).ok
    assert verify_run(run_file).fingerprint != fingerprint
    events = list(read_events(run_file))
    for name, kept in (
        ("cut", events[:-5]),
        ("forged", [*events[:-2], Event(events[-2].seq, 0, "note")]),
    ):
        with writer.RunWriter(tmp_path / name, new=True) as forger:
            forger.append(kept)
        assert verify_run(tmp_path / name).ok
        assert not verify_run(tmp_path / name, fingerprint).ok


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: sql(path, "PRAGMA user_version = 2"), "has format 2.*newer Barobench"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes()[:-100]), "cut short"),
        (
            lambda path: path.write_text("time,value\n" * 100, encoding="utf-8"),
            "not a Barobench run",
        ),
        (lambda path: path.write_bytes(b""), "not a Barobench run"),
        (lambda path: sql(path, "PRAGMA application_id = 7"), "not a Barobench run"),
    ],
)
def test_a_newer_cut_or_foreign_file_is_refused_and_left_as_it_is(run_file, spoil, words):
    spoil(run_file)
    before = run_file.read_bytes()
    for use in (verify_run, evaluate_run, resume_run, lambda run: add_note(run, "x", who="y")):
        with pytest.raises(InputError, match=f"copy.run: .*{words}"):
            use(run_file)
    assert run_file.read_bytes() == before
    assert list(run_file.parent.iterdir()) == [run_file]


def test_a_folder_that_takes_no_file_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="read-only or missing"):
        Trial(out=tmp_path / "taken" / "a.run")


def test_a_run_is_never_overwritten(run_file):
    before = run_file.read_bytes()
    with pytest.raises(InputError, match="never overwritten"):
        Trial(out=run_file)
    assert run_file.read_bytes() == before


def test_a_run_in_progress_has_one_writer_and_any_reader(tmp_path):
    path, seen = tmp_path / "live.run", {}

    def look(event, trial):
        if trial.first("step", 9):
            seen.update(verified=verify_run(path), result=evaluate_run(path), seq=event.seq)
            seen["written"] = is_being_written(path)
            with pytest.raises(InputError, match="another program is writing") as seen["refusal"]:
                resume_run(path)

    assert Trial(out=path, react=look).outcome.status == "complete"
    assert (seen["verified"].ok, seen["verified"].complete, seen["verified"].ended) == (
        True,
        False,
        None,
    )
    assert seen["verified"].last_seq == seen["seq"]  # what was shown had been stored
    assert seen["result"].partial and [p.nominal for p in seen["result"].gauges[1].points] == [
        10,
        300,
    ]
    assert seen["written"] and seen["refusal"].value and not is_being_written(path)


def test_a_full_disk_stops_the_run_safely_shows_nothing_unstored_and_can_be_resumed(
    tmp_path, monkeypatch
):
    connect = writer.RunWriter._connect

    def small_disk(self):
        database = connect(self)
        database.execute("PRAGMA max_page_count = 30")
        return database

    with monkeypatch.context() as patched:
        patched.setattr(writer.RunWriter, "_connect", small_disk)
        trial = Trial(out=tmp_path / "a.run")
    assert trial.outcome.status == "failed"
    assert "a.run: cannot be written (database or disk is full)" in trial.outcome.message
    assert ("open", None) in trial.commands("shutter") and trial.valves() == SAFE
    assert list(read_events(tmp_path / "a.run")) == trial.events
    assert resume_run(tmp_path / "a.run").status == "complete"


@pytest.mark.skipif("sys.platform == 'win32'", reason="Windows does not let an open file go")
def test_a_vanished_disk_stops_the_run_safely(tmp_path):
    folder = tmp_path / "stick"
    trial = Trial(
        out=folder / "a.run", react=lambda _, t: t.first("step", 8) and shutil.rmtree(folder)
    )
    assert trial.outcome.status == "failed" and "reconnect the disk" in trial.outcome.message
    assert trial.valves() == SAFE and not trial.of("ended")


@pytest.mark.skipif("sys.platform == 'win32'", reason="Windows asks for the drive's type")
def test_a_network_share_is_told_from_the_table_of_mounts(tmp_path):
    mounts = tmp_path / "mounts"
    mounts.write_text(
        f"/dev/a / ext4 rw 0 0\n//nas/lab {tmp_path}/the\\040lab cifs rw 0 0\n", encoding="utf-8"
    )
    assert on_network_share(tmp_path / "the lab" / "2030" / "a.run", mounts)
    assert not on_network_share(tmp_path / "the lab 2" / "a.run", mounts)


def test_a_run_is_not_recorded_on_a_share_but_takes_a_note_there(run_file, monkeypatch):
    monkeypatch.setattr(writer, "on_network_share", lambda _: True)
    with pytest.raises(InputError, match="network share"):
        Trial(out=run_file.with_name("new.run"))
    assert add_note(run_file, "Archived.", who="Tester") == verify_run(run_file).last_seq
