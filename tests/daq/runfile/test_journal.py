"""Copies of a run as backups make them: with an old -wal beside it, or with none."""

import shutil

import pytest

from daq.results.annotate import add_note
from daq.run.session import resume_run
from daq.runfile.reader import read_events
from daq.runfile.verify import verify_run
from evaluation.base.errors import InputError
from tests.daq.safety import benches as b
from tests.daq.safety.benches import go, points, wait
from tests.daq.support import Trial, crashed

STEPS = go("3 bar"), points("0.2 bar", "1 bar"), wait("1 h"), go("0 bar")


def backed_up(tmp_path, endings, finished=True):
    """A backup that copies in mid-run, copies the run again later, and deletes nothing."""
    run, backup = tmp_path / "a.run", tmp_path / "backup.run"

    def copy(event, trial):
        if trial.first("step", 2):
            for ending in endings:
                shutil.copyfile(f"{run}{ending}", f"{backup}{ending}")
        elif trial.first("step", 5) and not finished:
            shutil.copyfile(run, backup)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("daq.runfile.writer.FOLD_INTERVAL", 0.0)
        Trial(b.protocol(*STEPS), b.bench(b.PNEUMATIC), copy, out=run)
    if finished:
        shutil.copyfile(run, backup)
    return run, backup


@pytest.mark.parametrize("endings", [("", "-wal"), ("", "-wal", "-shm")])
def test_an_old_journal_does_not_roll_a_finished_run_back(tmp_path, endings):
    run, backup = backed_up(tmp_path, endings)
    whole = verify_run(run)
    assert verify_run(backup) == whole
    assert add_note(backup, "Checked.", who="A") == whole.last_seq + 1
    assert verify_run(backup, whole.fingerprint).ok
    assert sorted(path.name for path in tmp_path.glob("backup*")) == [
        "backup.run",
        "backup.run-wal.old",
    ]


def test_nor_one_that_was_copied_again_in_mid_run(tmp_path):
    _, backup = backed_up(tmp_path, ("", "-wal"), finished=False)
    assert [e.data["step"] for e in read_events(backup) if e.kind == "step"] == [1, 2, 3, 4, 5]
    assert "may lack its last records" in verify_run(backup).warning
    assert resume_run(backup).status == "complete" and verify_run(backup).ok


def test_a_crashed_run_without_its_journal_says_that_it_may_lack_records(cli, tmp_path, caplog):
    run = crashed(b.protocol(*STEPS), b.bench(b.PNEUMATIC), tmp_path, step=3)
    alone = shutil.copyfile(run, tmp_path / "alone.run")
    assert verify_run(run).warning is None
    said = cli("verify", alone)
    assert said.status == 0 and "alone.run-wal of that moment is missing" in said.err
    resume_run(alone)
    assert "alone.run may lack" in caplog.text
    assert [e.data["code"] for e in read_events(alone) if "may lack" in e.data.get("text", "")] == [
        "journal"
    ]


def test_a_flipped_bit_in_the_tables_text_is_told_as_damage(run_file):
    content = bytearray(run_file.read_bytes())
    content[content.index(b"CREATE TABLE records") + 8] |= 0x80
    run_file.write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        verify_run(run_file)
