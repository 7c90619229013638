"""Kills, races and a share that fails."""

import errno
import hashlib
import json
import os
import shutil
from datetime import date
from pathlib import Path

import pytest

from daq.laboratory import LaboratoryRecord, RecordError, issuing
from daq.ledger import log as ledger
from daq.ledger.acts import Created
from daq.ledger.log import Deed, Log
from evaluation import InputError
from tests.benchmarks.record_kills import trials
from tests.daq.laboratory.support import certify, make_run, overwrite, remove


def counts(record):
    return [int(each.number[-4:]) for each in record.find()]


def test_a_kill_before_any_write_leaves_all_or_nothing(record, run, tmp_path, monkeypatch):
    moments = []

    def copying(action):
        def call(*arguments):
            moments.append(shutil.copytree(record.folder, tmp_path / f"at-{len(moments)}"))
            return action(*arguments)

        return call

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", copying(Path.rename))
        patch.setattr(Path, "replace", copying(Path.replace))
        certify(record, run)
    seen = []
    for folder in moments:
        after = LaboratoryRecord(folder)
        assert after.verify().problems == ()
        states = [each.state for each in after.find()]
        assert all(each.pdf.is_file() and each.dcc.is_file() for each in after.find())
        if states not in seen:
            seen.append(states)
            if not states:
                after.issue(run, who="Ida")
            if states != ["approved"]:
                after.approve(after.find()[0].number, who="Bea")
            assert counts(after) == [1] and after.verify().ok
        assert not list(folder.glob("log/*/*.part"))
    assert seen == [[], ["draft"], ["approved"]] and len(moments) >= 12


def test_seeded_kills_and_races_of_real_processes(tmp_path):
    tally = trials(tmp_path, [1])
    assert tally.faults == [] and tally.kills >= 1 and tally.certificates == 3


def rival_first(monkeypatch, action):
    """Another PC acts when this one has all but committed."""
    sync = ledger.sync_folder

    def late(folder):
        if folder.parent.name == "incoming":
            monkeypatch.setattr(ledger, "sync_folder", sync)
            action()

    monkeypatch.setattr(ledger, "sync_folder", late)


def test_the_loser_of_a_race_takes_the_next_number(record, run, tmp_path, monkeypatch):
    other = make_run(tmp_path / "b.run", serial="S-2")
    record.add(run, who="Ida")
    rival_first(monkeypatch, lambda: LaboratoryRecord(record.folder).issue(other, who="Ivo"))
    (draft,) = record.issue(run, who="Ida")
    assert [(c.number[-1], c.serial) for c in record.find()] == [("1", "S-2"), ("2", "S-1")]
    assert f"DRAFT {draft.number}<" in draft.dcc.read_text("utf-8")
    assert draft.pdf.read_text("utf-8").endswith(draft.number) and record.verify().ok


@pytest.mark.parametrize("act", ["approve", "withdraw", "redraft"])
def test_an_approval_that_comes_second_is_refused(record, run, monkeypatch, act):
    number, rival = record.issue(run, who="Ida")[0].number, LaboratoryRecord(record.folder)
    if act == "redraft":
        rival_first(monkeypatch, lambda: rival.issue(run, who="Ida", redraft=True))
    else:
        rival_first(monkeypatch, lambda: getattr(rival, act)(number, who="Ben"))
    with pytest.raises(InputError, match=r"only a draft can be approved|drafted again meanwhile"):
        record.approve(number, who="Bea")
    assert "Bea" not in [entry.who for entry in record.entries()] and record.verify().ok


def test_a_rename_whose_answer_was_lost_counts_once(record, monkeypatch):
    rename = Path.rename

    def lost(path, target):
        rename(path, target)
        raise FileNotFoundError(errno.ENOENT, "No such file")

    monkeypatch.setattr(Path, "rename", lost)
    assert Log(record.folder).append("Ida", lambda _: Deed(Created())).seq == 2
    assert len(record.entries()) == 2


def test_a_full_share_spends_no_number(record, run, monkeypatch):
    def full(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    record.add(run, who="Ida")
    with monkeypatch.context() as patch, pytest.raises(RecordError, match="No space left"):
        patch.setattr(ledger, "write_synced", full)
        record.issue(run, who="Ida")
    record.issue(run, who="Ida")
    assert counts(record) == [1] and not list((record.folder / "incoming").iterdir())


def test_a_log_that_lost_its_end_gives_no_number_again(record, run, tmp_path, monkeypatch):
    record.issue(run, who="Ida")
    other = make_run(tmp_path / "b.run")
    shutil.rmtree(record.folder / "log/000003")
    for pc, problem in (("cache", "this PC has seen"), ("fresh", "entry 3 of its log is missing")):
        monkeypatch.setenv("BAROBENCH_CACHE", str(tmp_path / pc))
        monkeypatch.setattr(ledger, "LAG", (0,))
        with pytest.raises(RecordError, match=problem):
            LaboratoryRecord(record.folder).issue(other, who="Ida")
    remove(record.folder / "log/head.txt")
    with pytest.raises(RecordError, match="the log does not know this file"):
        LaboratoryRecord(record.folder).issue(other, who="Ida")


def test_the_cache_may_be_spoilt_or_deleted(record, run, tmp_path):
    found = [certify(record, run)]
    (copy,) = (tmp_path / "cache/logs").iterdir()
    whole = copy.read_bytes()
    for content in (b"", whole[: len(whole) // 2], whole.replace(b"Acme", b"Acne"), b"\xff\0\0"):
        copy.write_bytes(content)
        assert LaboratoryRecord(record.folder).find("acme") == found
    shutil.rmtree(tmp_path / "cache")
    assert LaboratoryRecord(record.folder).find() == found


def test_the_chain_can_be_checked_without_barobench(record, run):
    certify(record, run)
    previous = "0" * 64
    for file in sorted(record.folder.glob("log/*/entry.json")):
        entry, rest = json.loads(file.read_bytes()), file.read_bytes().split(b"\n", 1)[1]
        assert (entry["previous"], entry["hash"]) == (previous, hashlib.sha256(rest).hexdigest())
        for name, digest in entry["files"].items():
            assert hashlib.sha256((record.folder / name).read_bytes()).hexdigest() == digest
        previous = entry["hash"]
    assert record.verify().fingerprint == f"4:{previous}"


def test_an_entry_of_a_later_release_asks_for_that_release(record):
    first = record.folder / "log/000001/entry.json"
    rest = first.read_bytes().split(b"\n", 1)[1].replace(b'"created"', b'"invoiced"')
    overwrite(first, b'{ "hash": "%s",\n%s' % (hashlib.sha256(rest).hexdigest().encode(), rest))
    with pytest.raises(InputError, match="Install a newer Barobench"):
        LaboratoryRecord(record.folder).find()


def test_what_a_killed_writer_left_is_swept_after_a_week(record, run):
    old, young = (record.folder / "incoming" / name for name in ("old", "young"))
    for folder in (old, young):
        folder.mkdir()
        (folder / "1.part").write_bytes(b"half")
    os.utime(old, (0, 0))
    record.add(run, who="Ida")
    assert list((record.folder / "incoming").iterdir()) == [young]


def test_month_ends():
    assert issuing.months_later(date(2023, 8, 31), 6) == date(2024, 2, 29)
    assert issuing.months_later(date(2023, 12, 5), 12) == date(2024, 12, 5)
