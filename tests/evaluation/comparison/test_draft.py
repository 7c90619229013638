"""What a pilot sends: the Draft A, a coded report, and what goes to one participant alone."""

import re

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from evaluation.base.errors import InputError
from evaluation.comparison import (
    codes,
    compare,
    summary,
    with_settings,
    write_notices,
    write_participant_reports,
    write_report,
)
from evaluation.comparison.report.coding import coded
from evaluation.comparison.report.draft import draft

ROUND = """
title = "Round 7"
corrections = [{ lab = "Brno", relative = "1 %", reason = "Brno wrote again" }]
schedule = [{ lab = "Cork", start = 2031-05-06 }]
[[results]]
file = "Aarhus-and-all.csv"
assume = [{ lab = "Cork", u = "1 Pa", reason = "Cork sent none" }]
[reference]
method = "bilateral"
laboratory = "Ref"
leave_out = { Aarhus = "Aarhus was late" }
[proficiency]
sigma_pt = "2 Pa"
"""
ROWS = """lab,traceable_to,date,value_Pa,u,Cork_remark Ref,,2031-01-01,10,0.2,x
Aarhus,Brno,2031-02-03,11,1,x Brno,,2031-03-04,20,1,x Cork,,2031-05-06,9,,x"""
NAMES = {"Aarhus", "Brno", "Cork"}


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.fixture
def round_(comparison):
    return comparison(ROUND, **{"Aarhus-and-all": ROWS})


def test_k14_as_a_draft_a(builtin, tmp_path):
    typed = {"report.author": "#panic() *X*", "report.version": "3", "report.date": "2010-06-01"}
    outcome = compare(with_settings(builtin("coomet-m-p-k14").comparison, typed))
    write_report(outcome, tmp_path / "a.pdf")
    each = pages(tmp_path / "a.pdf")
    assert all("Draft A · version 3 · 2010-06-01 Confidential" in page for page in each)
    for words in (
        "#panic() *X*",
        "32 of 32 results",
        "48 of 48 pairs",
        "VNIIM 2008-11-24 2008-11-26",
        "V1600",
        "not s/√8",
        "Its limit is for n − 1 degrees of freedom at 5 %",
        "3243 ppm",
    ):
        assert words in " ".join(each)
    assert "Still missing" not in each[0]
    assert write_notices(outcome, tmp_path) == {}


def test_s13s_summary_agrees_with_its_tables_and_names_what_it_overturns(builtin):
    outcome = builtin("euramet-m-p-s13")
    said = summary(outcome)
    assert "347 of 347" in said and "fails at 20 of 20 points" in said and "fails at none" in said
    assert "verdict on VTT MIKES at 100 MPa down: En is −0.94 here (equivalent), and −1.01" in said
    for r in outcome.reference:
        rows = [
            (e.value, 1 / (e.u**2 + s.u**2))
            for s in outcome.stability
            if s.point == r.point
            for e in outcome.equivalence
            if e.point == r.point
        ]
        mean = sum(x * w for x, w in rows) / sum(w for _, w in rows)
        assert r.with_instability.chi2 == pytest.approx(sum(w * (x - mean) ** 2 for x, w in rows))


def test_a_bare_table_says_what_fails_and_what_its_draft_lacks(table):
    outcome = compare(table("lab,value,u A,0,1 B,0,1 C,0,1 D,0,1 E,0,1 F,0,1 G,6,1"))
    assert "Not equivalent: G at the only point. The χ² test fails at 1 of 1" in summary(outcome)
    blocks = draft(outcome, {}).blocks
    lacking = blocks[[b.get("text") for b in blocks].index("Still missing from this draft") + 1]
    assert len(lacking["texts"]) == 4
    results = next(b for b in blocks if b.get("title") == "Degrees of equivalence")
    assert [row[0] for row in results["marks"]] == [""] * 6 + ["action"]


def test_a_participant_reads_no_other_name_date_or_reason(round_, tmp_path):
    files, code = write_participant_reports(compare(round_), tmp_path / "out"), codes(round_)
    assert files.keys() == NAMES
    # The plots hold no text to search, and are drawn from these.
    hidden = coded(compare(round_))
    assert {e.lab for e in (*hidden.equivalence, *hidden.gauges)} == {"Ref", *map(code.get, NAMES)}
    for lab, file in files.items():
        text = " ".join(pages(file))
        assert {name for name in NAMES if name in text} == {lab} and "2031" not in text
        assert all(f"Confidential to {lab}" in page for page in pages(file))
        assert file.stem == code[lab]
        assert ("are corrected" in text) == (lab == "Brno")
    assert "5.10" in pages(files["Brno"])[0]  # z = (20 × 1.01 − 10) / 2
    key = (tmp_path / "out" / "codes-for-the-pilot-only.csv").read_text(encoding="utf-8")
    assert f"Cork,{code['Cork']}," in key


def test_a_coded_report_names_only_the_reference_laboratory(round_, tmp_path):
    outcome = compare(with_settings(round_, {"proficiency.coded": True}))
    write_report(outcome, tmp_path / "r.pdf")
    write_report(outcome, tmp_path / "r.xlsx")
    cells = str([list(sheet.values) for sheet in load_workbook(tmp_path / "r.xlsx")])
    for text in (" ".join(pages(tmp_path / "r.pdf")), cells):
        assert not re.search("Aarhus|Brno|Cork|2031-", text)
        assert "result of Ref" in text and codes(round_)["Brno"] in text


def test_codes_stay_with_a_key_and_are_never_shared(table):
    def of(rows, key):
        return codes(with_settings(table(f"lab,value,u {rows}"), {"proficiency.code_key": key}))

    assert of("A,1,1 B,2,1", "k").items() < of("C,4,1 B,3,1 A,1,1", "k").items()
    assert of("A,1,1 B,2,1", "k") != of("A,1,1 B,2,1", "other")
    assert len(set(of(" ".join(f"L{n},1,1" for n in range(300)), None).values())) == 300
    assert codes(table("lab,code,value,u A,X1,1,1 B,X2,2,1")) == {"A": "X1", "B": "X2"}
    with pytest.raises(InputError, match="stands for A too"):
        codes(table("lab,code,value,u A,X,1,1 B,x,2,1"))


def test_a_notice_gives_neither_size_nor_sign(round_, tmp_path):
    dated = with_settings(round_, {"report.date": "2031-07-01", "title": "Round"})
    ((lab, file),) = write_notices(compare(dated), tmp_path).items()
    (text,) = pages(file)
    assert lab == "Brno"
    assert not re.search(r"\d|Aarhus|Cork", re.sub("version 1|2031-07-01|1 / 1", "", text))
