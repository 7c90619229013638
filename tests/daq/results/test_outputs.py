"""What the commands and the API write: over what, on a full disk, and to a terminal."""

import errno
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, strategies as st
from matplotlib.figure import Figure

import daq
import evaluation
from daq.builtin import BENCHES
from evaluation import InputError
from evaluation.base import outputs
from evaluation.base.letters import for_terminal, make_legible
from evaluation.tables import write_table
from tests.daq.results.certificate.runs import JOB, SETTINGS, store
from tests.daq.support import COMMAND, ENVIRONMENT

CORRECTIONS = "reading (bar),correction (mbar),U (mbar)\n0,0,1\n20,0.5,1\n"
WEIGHTS = "name,mass (kg),u_mass (mg),density (kg/m3)\nA,1,1,7900\n"
SCAN = b"%PDF-1.4\n1 0 obj <</Creator (A scanner)>> endobj\n%%EOF"
NO_LETTER = "\u0378"


@pytest.fixture(autouse=True)
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BAROBENCH_LABORATORY", str(tmp_path / "laboratory.toml"))
    return store(tmp_path / "a.run", real=True, job=JOB)


def anew():
    """As in another process."""
    outputs._read.clear()
    outputs._written.clear()


def refused(cli, *command, what):
    anew()
    before = {file: file.read_bytes() for file in Path().iterdir()}
    said = cli(*command)
    assert (said.status, what in said.err) == (2, True), said
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


@pytest.mark.parametrize(
    "command",
    [
        "certificate a.run --dcc job15",
        "evaluate a.run --out job15.csv",
        "export a.run --out job15.xlsx",
    ],
)
def test_a_run_is_kept_whatever_its_name(cli, run, command):
    shutil.copy(run, command.split()[-1])
    refused(cli, *command.split(), what="could replace a run")


def test_neither_a_runs_journal_nor_one_of_an_exports_other_files_is_replaced(cli, run):
    refused(cli, "certificate", run, "--dcc", "a.run-wal", what="a run")
    Path("x-sets.csv").write_text(CORRECTIONS, "utf-8")
    refused(cli, "export", run, "--out", "x.csv", what="x-sets.csv")


@pytest.mark.parametrize("table", [CORRECTIONS, WEIGHTS])
def test_a_standards_table_is_kept_though_the_command_does_not_read_it(cli, run, table):
    Path("t.csv").write_text(table, "utf-8")
    refused(cli, "evaluate", run, "--out", "t.csv", what="a standard's table")


def test_data_that_looks_like_headings_keeps_no_output_from_being_replaced():
    for name in ("t.csv", "t.xlsx"):
        for _ in range(2):
            anew()
            rows = [["reading", "reference", 1.5], ['{"a": 1, mass, density}', "", ""]]
            written = write_table(name, {"A": (["kind", "of", "u"], rows[: 1 + ("csv" in name)])})
            assert written == [Path(name)]


def test_an_input_is_kept(cli, run):
    shutil.copy(BENCHES / "dkd-r-6-1-b-bench.toml", "bench")
    refused(cli, "certificate", run, "--standards", "bench", "--dcc", "./bench", what="an input")
    Path("labs.csv").write_text("lab,value,u\nA,1,0.1\nB,1.1,0.1\n", "utf-8")
    evaluation.load_comparison("labs.csv")
    with pytest.raises(InputError, match="an input"):
        evaluation.write_csv(daq.evaluate_run(run), "labs.csv")


def test_a_certificate_gives_way_only_to_its_own_number(cli, run):
    both = ("certificate", run, "--pdf", "c.pdf", "--dcc", "c.xml", "--number")
    assert "draft" in cli("certificate", run, "--dcc", "c.xml", "--number", "provisional").out
    Path("laboratory.toml").write_text(SETTINGS, "utf-8")
    assert cli(*both, "K <1> & Ü").status == 0
    anew()
    outputs.check_outputs([Path("c.pdf"), Path("c.xml")], "K <1> & Ü")
    refused(cli, *both, "K-2", what="holds the certificate K <1> & Ü, which is kept")
    refused(cli, "certificate", run, "--dcc", "c.xml", what="holds the certificate K <1>")
    refused(cli, "evaluate", run, "--out", "r.csv", "--plot", "c.pdf", what="the certificate K <1>")
    Path("scan.pdf").write_bytes(SCAN)
    refused(cli, "certificate", run, "--dcc", "scan.pdf", what="another program's")


@pytest.mark.parametrize(
    "command",
    [
        "evaluate a.run --out r.csv --plot r.pdf",
        "evaluate a.run --out r.xlsx",
        "export a.run --out e.csv",
    ],
)
def test_a_script_may_write_the_same_output_again(cli, command):
    assert cli(*command.split()).status == 0
    anew()
    outputs.check_outputs(Path().glob("[re]*"))
    assert Path(command.split()[-1]).exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on a file's size")
def test_a_full_disk_gives_one_message_and_keeps_the_old_file(run, tmp_path):
    import resource

    (old := tmp_path / "a.xlsx").write_bytes(b"old")
    done = subprocess.run(
        [*COMMAND, "export", run, "--out", old],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000)),
    )
    reason = os.strerror(errno.EFBIG)
    assert done.stderr.splitlines() == [
        f"{old}: cannot be written ({reason}). Free some space, or choose another disk."
    ]
    assert (old.read_bytes(), sorted(tmp_path.iterdir())) == (b"old", [run, old])


@pytest.mark.parametrize(("winerror", "holds", "written"), [(32, 3, 1), (32, 99, 0), (None, 1, 0)])
def test_a_file_that_a_scanner_holds_is_tried_again(
    tmp_path, monkeypatch, winerror, holds, written
):
    tries, replace = iter(range(holds)), Path.replace

    def held(draft, target):
        if next(tries, None) is None:
            return replace(draft, target)
        error = PermissionError(errno.EACCES, "in use")
        error.winerror = winerror
        raise error

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(outputs.time, "sleep", lambda _: None)
    try:
        with outputs.output(tmp_path / "t.txt") as draft:
            draft.write_bytes(b"new")
    except InputError as error:
        assert "Close it" in str(error)
    assert len(list(tmp_path.glob("*t.txt*"))) == written


def test_no_control_character_reaches_the_terminal(cli, run):
    odd = "a\x1b[2Jb\x9b\rc"
    cli("note", run, odd)
    cli("exclude", run, "--point", "5 bar", "--reason", odd)
    for command in (("replay", run), ("evaluate", run), ("verify", odd)):
        said = cli(*command)
        assert r"a\x1b[2Jb\x9b\rc" in said.out + said.err
        assert not set("\x1b\x9b\r") & set(said.out + said.err)


@given(st.text())
def test_text_for_a_terminal_keeps_its_letters_and_steers_nothing(text):
    shown = for_terminal(text)
    assert all(c in "\t\n" or not (c < " " or "\x7f" <= c <= "\x9f") for c in shown)
    assert shown == text or not text.isprintable()


def test_a_letter_that_no_font_has_is_named_and_spelt_out(run, tmp_path):
    from tests.evaluation.certificate.records import found, pages

    job = evaluation.Job(customer={"name": f"Пример {NO_LETTER}"})
    issued = daq.issue_certificate(run, pdf=tmp_path / "a.pdf", dcc=tmp_path / "a.xml", job=job)
    pdf, dcc = (file.read_bytes() for file in issued.files)
    assert "Пример [U+0378]" in pages(pdf)[0]
    assert job.customer.name in found(dcc, "//dcc:content")
    assert [w for w in issued.warnings if "font" in w] == [
        "No font on this PC has these letters, so their codes are printed: U+0378. "
        "Install a font for them, such as one of the Noto family."
    ]


def test_a_plot_draws_no_box(recwarn):
    figure = Figure(figsize=(2, 1))
    axes = figure.add_subplot(title=f"Ж{NO_LETTER}")
    axes.set_xticks([0, 1], ["A", f"B{NO_LETTER}"])
    make_legible(figure)
    figure.savefig(io.BytesIO(), format="png")
    assert [axes.get_title(), axes.get_xticklabels()[1].get_text()] == ["Ж[U+0378]", "B[U+0378]"]
    assert not [w for w in recwarn if "Glyph" in str(w.message)]


def test_long_words_stay_within_the_margins(run, tmp_path):
    from matplotlib.image import imread

    from daq.results.certificate import prepare_certificates, preview_pages
    from daq.results.records import read_records
    from evaluation.certificate.laboratory import Laboratory

    given = daq.Particulars(number="W" * 60, site="W" * 150, remarks=("W" * 4000,))
    (certificate,) = prepare_certificates(run, read_records(run), Laboratory(), particulars=given)
    for page in preview_pages(certificate, 25.4):  # a dot is a millimetre
        assert imread(io.BytesIO(page))[:, 194:].min() == 1


def test_an_exported_bench_holds_the_budget_lines_that_were_a_file(cli):
    Path("lines.csv").write_text("name,absolute (Pa),relative (%)\nHose,3,0.01\n", "utf-8")
    text = (BENCHES / "dkd-r-6-1-c-bench.toml").read_text("utf-8")
    Path("b.toml").write_text(f'budget = "lines.csv"\n{text}', "utf-8")
    assert (
        cli("run", "dkd-r-6-1-c", "--bench", "b.toml", "--simulate", "--out", "b.run").status == 0
    )
    Path("lines.csv").unlink()
    assert cli("export", "b.run", "--out", "again.toml").status == 0
    (line,) = daq.load_bench("again.toml").budget
    assert (line.name, line.absolute, line.relative) == ("Hose", 3, pytest.approx(1e-4))


def test_a_run_that_cannot_be_evaluated_still_exports(cli, run, monkeypatch):
    monkeypatch.setattr("daq.results.export.evaluate_stored", lambda *_: 1 / 0)
    said = cli("export", run, "--out", "a.csv")
    assert (said.status, "could not be evaluated" in said.err) == (0, True)
    readings = sum(event.kind == "reading" for event in daq.read_events(run))
    assert len(Path("a.csv").read_text("utf-8").splitlines()) == readings + 1
    assert daq.open_run(run).points().empty
