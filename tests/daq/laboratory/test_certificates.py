"""Numbers, and the way from a draft to an approved, withdrawn or replaced certificate."""

import io
import json
import shutil
from datetime import date, datetime

import pytest
from hypothesis import given, strategies as st
from pypdf import PdfReader

import daq
from daq import Particulars
from daq.laboratory import LaboratoryRecord, RecordError, approving
from daq.laboratory.settings import Settings, file_name
from daq.ledger.state import State
from evaluation import InputError, Job
from tests.daq.laboratory.support import BENCH, certify, make_record, make_run, overwrite, untypeset
from tests.daq.results.certificate.runs import damage
from tests.daq.support import edited

YEAR = datetime.now().astimezone().year
FIRST, SECOND = f"K-{YEAR}-0001", f"K-{YEAR}-0002"
TWO = {
    "roles.gauges": ["gauge", "second"],
    "instruments.second": {"model": "manual", "full_scale": "16 bar", "resolution": "1 mbar"},
}


def set_rules(record, **rules):
    file = record.folder / "record.toml"
    file.write_text(edited(file.read_text("utf-8"), rules), encoding="utf-8")


def text_of(pdf):
    pages = PdfReader(io.BytesIO(pdf.read_bytes())).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_the_approved_page_is_the_draft_whatever_was_changed_meanwhile(typeset, run):
    logo, settings = typeset.folder / "logo.svg", typeset.folder / "laboratory.toml"
    logo.write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>', "utf-8")
    settings.write_text(settings.read_text("utf-8") + 'logo = "logo.svg"', "utf-8")
    typed = Particulars(remarks=("Cleaned #first*",), site="The works", unit="mbar")
    (draft,) = typeset.issue(run, who="Ida", particulars=typed)
    assert "DRAFT" in text_of(draft.pdf)
    logo.unlink()
    settings.write_text('name = "Another"', "utf-8")
    run.unlink()
    approved = LaboratoryRecord(typeset.folder).approve(FIRST, who="Bea Boss")
    page = text_of(approved.pdf)
    for words in (FIRST, "Example Laboratory", "Cleaned #first*", "The works", "mbar", "Bea Boss"):
        assert words in page
    assert "DRAFT" not in page and "Its head" not in page and "Head of laboratory" not in page
    assert approved.fingerprint in page.replace(" ", "")
    assert daq.verify_run(approved.run, approved.fingerprint).ok


def test_a_language_of_the_laboratory_s_own_is_kept_with_the_draft(record, run, cli, tmp_path):
    words = 'code = "nl"\nname = "Nederlands"\n[sentences]\n"Serial number" = "Serienummer"\n'
    (tmp_path / "nl.toml").write_text(words, "utf-8")
    said = cli("lab", "issue", run, "--who", "Ida", "--language", "nl+de", "--lab", record.folder)
    assert said.status == 0
    (tmp_path / "nl.toml").unlink()
    moved = LaboratoryRecord(record.folder.rename(tmp_path / "as another PC has it"))
    dcc = moved.approve(FIRST, who="Bea").dcc.read_text("utf-8")
    assert 'lang="nl">Serienummer<' in dcc and 'lang="de"' in dcc and moved.verify().ok


def test_the_pattern_goes_on_from_an_older_series_and_counts_each_year_anew(tmp_path, run):
    record = make_record(tmp_path / "lab", numbers="D-K/{n:03}/{yy}", first_number=457)
    with untypeset():
        (draft,) = record.issue(run, who="Ida")
    assert (
        draft.number == f"D-K/457/{YEAR % 100}" and draft.pdf.parent.name == f"D-K_457_{YEAR % 100}"
    )
    state = record._log.read()
    same = Settings(numbers="D-K/{n:03}/{yy}", first_number=457)
    assert [n for n, *_ in same.next_numbers(state, date(2099, 1, 1), 2)] == [
        "D-K/001/99",
        "D-K/002/99",
    ]
    # Another pattern that would come to the same folder.
    alike = Settings(numbers="d-k_45{n}_{yy}").next_numbers(state, date(YEAR, 1, 1), 7)
    assert [count for *_, count in alike] == [1, 2, 3, 4, 5, 6, 8]


@given(st.text("{}nyear:04!r.[]-K ", max_size=14) | st.sampled_from(["{n}", "{month}{n:06}"]))
def test_a_pattern_is_refused_or_gives_distinct_numbers(pattern):
    try:
        settings = Settings(numbers=pattern)
    except ValueError:
        return
    assert len({n for n, *_ in settings.next_numbers(State(), date(2030, 5, 1), 12)}) == 12


@given(
    st.text('./\\:*?"<>| \0\nüñ水aN1') | st.sampled_from(["..", "CON", "nul.x", "a/../b", "c:\\x"])
)
def test_any_text_gives_a_harmless_name(text):
    name = file_name(text)
    assert name.strip(".") == name and name.isascii() and not set(name) & set('/\\:*?"<>| ')
    assert name.split(".")[0].upper() not in ("", "CON", "NUL")


def test_one_run_gives_one_certificate_and_a_reissue_names_it(record, run):
    record.issue(run, who="Ida")
    with pytest.raises(InputError, match=f"has the draft {FIRST} already"):
        record.issue(run, who="Ida")
    (again,) = record.issue(run, who="Ida", redraft=True, particulars=Particulars(site="Hall 2"))
    assert again.number == FIRST and "Hall 2" in again.dcc.read_text("utf-8")
    first = record.approve(FIRST, who="Bea")
    kept = first.pdf.read_bytes(), first.dcc.read_bytes()
    for options in ({}, {"redraft": True}):
        with pytest.raises(InputError, match=f"give --replaces {FIRST}"):
            record.issue(run, who="Ida", **options)
    with pytest.raises(InputError, match="without a reason"):
        record.issue(run, who="Ida", particulars=Particulars(replaces=FIRST))
    why = Particulars(replaces=FIRST.lower(), reason="A wrong order.")
    record.issue(run, who="Ida", job=Job(order="77"), particulars=why)
    record.issue(run, who="Ida", redraft=True)
    assert [each.state for each in record.find()] == ["approved", "draft"]
    second = record.approve(SECOND, who="Bea")
    assert (second.replaces, second.order) == (FIRST, "77")
    assert f"replaces {FIRST}. A wrong order." in second.dcc.read_text("utf-8")
    old = record.certificate(FIRST)
    assert (old.state, old.replaced_by) == ("replaced", SECOND)
    assert (old.pdf.read_bytes(), old.dcc.read_bytes()) == kept and record.verify().ok
    with pytest.raises(InputError, match="replaced already"):
        record.withdraw(FIRST, who="Bea")


def test_a_certificate_is_replaced_only_once(record, run, tmp_path):
    certify(record, run)
    why = Particulars(replaces=FIRST, reason="Measured again.")
    record.issue(make_run(tmp_path / "b.run"), who="Ida", particulars=why)
    with pytest.raises(InputError, match=f"is replaced by the draft {SECOND} already"):
        record.issue(make_run(tmp_path / "c.run"), who="Ida", particulars=why)


def test_a_withdrawn_number_is_never_used_again(record, run):
    record.issue(run, who="Ida")
    record.withdraw(FIRST, who="Ida", reason="Too early.")
    with pytest.raises(InputError, match="is withdrawn"):
        record.approve(FIRST, who="Bea")
    assert (certify(record, run).number, record.certificate(SECOND).replaces) == (SECOND, None)
    record.withdraw(SECOND, who="Bea", reason="The hose leaked.")
    third = certify(record, run)
    assert third.replaces == SECOND and "The hose leaked." in third.dcc.read_text("utf-8")


def test_each_gauge_of_a_run_has_its_own_number(record, tmp_path):
    run = make_run(tmp_path / "two.run", bench=TWO)
    record.issue(run, who="Ida", gauge="second")
    assert len(record.uncertified()) == 1
    own = Job(gauges={"gauge": {"customer": {"name": "Another", "address": "3 Example Street"}}})
    (other,) = record.issue(run, who="Ida", job=own)
    assert (other.number, other.gauge, other.customer) == (SECOND, "gauge", "Another")
    record.approve(FIRST, who="Bea")
    (new,) = record.issue(run, who="Ida", particulars=Particulars(replaces=FIRST, reason="A slip."))
    assert (new.gauge, new.serial) == ("second", "S-1b") and record.uncertified() == []


def test_another_person_approves_unless_the_settings_allow_it(record, run):
    record.issue(run, who="Ida", job=Job(operator="Somebody Else"))
    for who in (" olga  OPERATOR", "somebody else", "IDA"):
        with pytest.raises(InputError, match="another person must approve it"):
            record.approve(FIRST, who=who)
    set_rules(record, approvers=["Ida"], self_approval=True)
    with pytest.raises(InputError, match="not among the laboratory's approvers"):
        record.approve(FIRST, who="Bea")
    record.approve(FIRST, who="Ida")
    assert "their own work" in record.entries(FIRST)[-1].act.words()


def test_the_reviewer_sees_all_and_an_overdue_standard_needs_a_reason(record, tmp_path):
    run = make_run(tmp_path / "late.run", day="2020-09-03")
    typed = [e for e in daq.read_events(run) if e.source == "gauge" and (e.value or 0) > 7e5]
    daq.correct_reading(run, typed[0].seq, "8.0002 bar", who="Olga", reason="Misread.")
    daq.exclude_reading(run, typed[-1].seq, who="Olga", reason="A knock.")
    daq.add_note(run, "The door was open.", who="Olga")
    record.issue(run, who="Ida")
    seen = {title: " ".join(texts) for title, texts in record.review(FIRST).sections().items()}
    assert "Misread." in seen["Corrections"] and "A knock." in seen["Exclusions"]
    assert "door" in seen["Notes"] and "was due on 2020-09-01" in seen["Warnings"]
    assert seen["Needs a reason"] == "reference was overdue: its calibration was due on 2020-09-01."
    with pytest.raises(InputError, match="needs a reason"):
        record.approve(FIRST, who="Bea", reason="  ")
    record.approve(FIRST, who="Bea", reason="Checked on 2 September.")
    assert "2020-09-01. Reason: Checked on 2 September." in record.entries()[-1].act.words()


def test_an_incomplete_draft_says_where_its_details_go(record, cli, tmp_path):
    run = make_run(tmp_path / "a.run", customer="")
    said = cli("lab", "issue", run, "--lab", record.folder).out
    assert str(record.folder / "laboratory.toml") in said and "--redraft" in said
    assert "lab approve" not in said
    (tmp_path / "job.toml").write_text('customer = { name = "Late Ltd" }', "utf-8")
    said = cli("lab", "issue", run, "--lab", record.folder, "--redraft", "--job", "job.toml").out
    assert f'lab approve NUMBER --lab "{record.folder}"' in said


def test_an_incomplete_or_outdated_draft_is_not_approved(record, tmp_path):
    run = make_run(tmp_path / "a.run", customer="")
    record.issue(run, who="Ida")
    with pytest.raises(InputError, match="Missing: The customer's name"):
        record.approve(FIRST, who="Bea")
    record.issue(run, who="Ida", redraft=True, job=Job(customer={"name": "Late Ltd"}))
    daq.add_note(run, "Only a note.", who="Olga")
    record.add(run, who="Olga")
    assert record.review(FIRST).obstacles == ()
    step = next(e.data["step"] for e in daq.read_events(run) if e.kind == "set")
    daq.exclude_steps(run, [step + 1], who="Olga", reason="A leak.")
    record.add(run, who="Olga")
    with pytest.raises(InputError, match="amended after the draft"):
        record.approve(FIRST, who="Bea")
    assert certify(record, run, redraft=True).customer == "Late Ltd"


def test_only_the_results_that_were_reviewed_are_approved(record, run, monkeypatch):
    (draft,) = record.issue(run, who="Ida")
    results_of = approving.results_of

    def of_another_release(certificate):
        return [
            each.model_copy(update={"value": each.value + 1}) for each in results_of(certificate)
        ]

    with (
        monkeypatch.context() as patch,
        pytest.raises(InputError, match="does not give the results"),
    ):
        patch.setattr(approving, "results_of", of_another_release)
        record.approve(FIRST, who="Bea")
    details = draft.pdf.with_suffix(".json")
    overwrite(details, details.read_bytes().replace(b"Example", b"Another"))
    with pytest.raises(RecordError, match="is missing or was changed"):
        record.approve(FIRST, who="Bea")


def test_as_found_and_corrected_standards_are_kept_too(record, tmp_path):
    found, left = make_run(tmp_path / "f.run"), make_run(tmp_path / "l.run", day="2020-03-03")
    bench = tmp_path / "bench.toml"
    bench.write_text(edited(BENCH, {"standards.reference.certificate": "N-2019 rev. 1"}), "utf-8")
    record.issue(left, who="Ida", as_found=found, standards=bench)
    for file in (found, left, bench):
        file.unlink()
    dcc = record.approve(FIRST, who="Bea").dcc.read_text("utf-8")
    assert "as found" in dcc and "N-2019 rev. 1" in dcc and record.uncertified() == []


def test_a_stale_unfinished_or_damaged_run_is_not_filed(record, run, tmp_path):
    stale = shutil.copy(run, tmp_path / "stale.run")
    assert record.add(run, who="Ida").filed.read_bytes() == run.read_bytes()
    assert not record.add(stale, who="Ida").new
    daq.add_note(run, "Later.", who="Ida")
    assert record.add(run, who="Ida").filed.name.endswith("_v2.run")
    with pytest.raises(InputError, match="that this copy lacks"):
        record.issue(stale, who="Ida")
    with pytest.raises(InputError, match="is not finished"):
        record.add(make_run(tmp_path / "half.run", upto=20), who="Ida")
    damage(bad := make_run(tmp_path / "bad.run"))
    with pytest.raises(daq.DamagedRunError):
        record.add(bad, who="Ida")
    assert len(record.entries()) == 3 and record.file_waiting() == []


def test_find(record, tmp_path):
    certify(record, make_run(tmp_path / "a.run", customer="Müller & Söhne", order="A-100%"))
    other = {"standards.reference.serial": "DPI-4"}
    record.issue(make_run(tmp_path / "b.run", "2020-06-30", "X77", bench=other), who="Ida")
    record.add(make_run(tmp_path / "c.run", "2020-07-01", "X78"), who="Ida")

    def found(*text, **only):
        return [each.serial for each in record.find(*text, **only)]

    assert found("MU\u0308LLER söhne") == found(order="100%") == found(standard="pace-9") == ["S-1"]
    assert found("x7") == found("2020-06") == found(state="draft") == found("dpi") == ["X77"]
    assert found(since=date(2020, 6, 30)) == found(customer="acme") == found(SECOND) == ["X77"]
    assert found(until=date(2020, 6, 30)) == ["S-1", "X77"] and found("%", serial="X") == []
    assert [each.serials for each in record.uncertified("acme")] == [{"gauge": "X78"}]


def test_the_commands_give_the_documented_keys(record, run, cli):
    def said(*words):
        answer = cli("lab", *words, "--lab", record.folder, "--json")
        assert answer.status == 0, answer.err
        return json.loads(answer.out)

    keys = {"number", "gauge", "state", "pdf", "dcc"}
    assert said("add", run)["runs"][0]["new"]
    steps = (("issue", run, "--who", "A"), ("approve", FIRST, "--who", "B"), ("withdraw", FIRST))
    for words, state in zip(steps, ("draft", "approved", "withdrawn"), strict=True):
        for command in (words, ("find", "acme"), ("trace", "reference"), ("show", FIRST)):
            (certificate,) = said(*command)["certificates"]
            assert keys <= certificate.keys() and certificate["state"] == state
    assert said("verify")["problems"] == [] and said("due")["due"][0]["overdue"]
    assert "No reason was given" in cli("lab", "--lab", record.folder, "log").out
    assert cli("lab", "init", record.folder).status == cli("lab", "find").status == 2
    assert cli("lab", "approve", "K-9", "--lab", record.folder).status == 2
    assert cli("lab", "init", "new", "--numbers", "K-{year}").status == 2
