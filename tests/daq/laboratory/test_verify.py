"""Any changed, missing or added file or entry is found, and a record of format 1 stays readable."""

import hashlib
import shutil
from pathlib import Path

import pytest

from daq.laboratory import LaboratoryRecord
from tests.daq.laboratory.support import certify, overwrite, remove, untypeset
from tests.daq.support import SAMPLES


@pytest.fixture
def whole(record, run):
    record.withdraw(certify(record, run).number, who="Bea", reason="A leak.")
    return record


def problems(record, fingerprint=None):
    return " ".join(LaboratoryRecord(record.folder).verify(fingerprint).problems)


def test_every_file_that_is_changed_or_missing_or_added_is_named(whole, tmp_path):
    shutil.rmtree(tmp_path / "cache")
    files = [file for file in whole.folder.glob("*/**/*") if file.is_file()]
    assert len(files) == 5 + 1 + 1 + 5
    for file in files:
        content, name = file.read_bytes(), file.name
        if name == "entry.json":
            name = f"Entry {int(file.parent.name)} "
        middle = len(content) // 2
        flipped = content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]
        for spoilt in (flipped, content + b"x", content[:-2]):
            overwrite(file, spoilt)
            assert name in problems(whole)
        remove(file)
        assert name in problems(whole)
        file.write_bytes(content)
        stranger = Path(shutil.copy(file, file.with_stem("copy")))
        assert f"{stranger.name} was added" in problems(whole)
        stranger.unlink()
    (whole.folder / "certificates/Thumbs.db").write_bytes(b"")
    assert problems(whole) == ""


def test_entries_that_were_moved_doubled_or_cut_off(whole, tmp_path):
    log, fingerprint = whole.folder / "log", whole.verify().fingerprint
    shutil.copytree(log / "000005", log / "000006")
    assert "Entry 6 of the log is out of place" in problems(whole)
    shutil.rmtree(log / "000006")
    (log / "000003").rename(tmp_path / "aside")
    assert "Entry 3 of the log is missing" in problems(whole)
    (tmp_path / "aside").rename(log / "000003")
    shutil.rmtree(log / "000005")
    assert "Entry 5 of the log is missing, though log/head.txt has it" in problems(whole)
    (log / "head.txt").write_text(whole._log.state.entries[3].fingerprint, "utf-8")
    assert "though this PC's copy has it" in problems(whole)
    shutil.rmtree(tmp_path / "cache")
    assert problems(whole) == "" and "the fingerprint has it" in problems(whole, fingerprint)


def test_an_entry_that_was_rewritten_with_its_hash(whole):
    file = whole.folder / "log/000004/entry.json"
    rest = file.read_bytes().split(b"\n", 1)[1].replace(b"Bea", b"Ben")
    overwrite(file, b'{ "hash": "%s",\n%s' % (hashlib.sha256(rest).hexdigest().encode(), rest))
    assert (
        problems(whole) == "Entry 5 of the log does not follow the one before: one was rewritten."
    )


def test_the_sample_of_format_1_verifies_and_goes_on(tmp_path):
    record = LaboratoryRecord(shutil.copytree(SAMPLES / "record", tmp_path / "sample"))
    audit = record.verify()
    assert (audit.problems, audit.warnings, audit.signatures) == ((), (), 2)
    assert [each.state for each in record.find()] == ["replaced", "withdrawn", "draft"]
    assert [(each.name, len(each.certificates)) for each in record.standards()] == [
        ("PACE", 2),
        ("T-1", 1),
    ]
    assert [each.affected for each in record.trace("N-2019", "N-2020")] == [True, True, True]
    with untypeset():
        assert record.approve(record.find()[-1].number, who="Bea").state == "approved"
    assert record.verify().ok
