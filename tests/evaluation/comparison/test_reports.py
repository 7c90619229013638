import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.comparison import check_printed, compare, to_json, write_report
from evaluation.comparison.report.style import to_digits_of

ODD_NAMES = "lab,value,u =1+1,1.0,0.1 #panic()*$x^$,1.1,0.1 _<b>,1.9,0.1"


def pdf_text(path):
    return " ".join(page.extract_text() for page in PdfReader(path).pages)


def test_json_has_the_fixed_keys(builtin):
    data = json.loads(json.dumps(to_json(builtin("euromet-m-p-k1a")), allow_nan=False))
    where = {"nominal", "direction"}
    assert data["reference"][0].keys() >= where | {"value", "u", "chi2", "tau", "excluded"}
    assert (
        data["equivalence"][0].keys() == data["linked"][0].keys() >= where | {"lab", "d", "U", "En"}
    )
    assert data["pairs"][0].keys() >= where | {"lab", "other", "d", "U"}
    assert "linked" not in to_json(builtin("ccm-p-k3"))


def test_the_pdf_has_every_table_and_plot(builtin, tmp_path):
    write_report(builtin("ccm-p-k3"), tmp_path / "report.pdf")
    text = pdf_text(tmp_path / "report.pdf")
    titles = "Reference values", "Stability over time", "Deviation against", "Youden", "Pairs"
    for words in (
        *titles,
        "Equivalence at each point",
        "51 of 60 pairs",
        "found a fault",
        "2.967e",
    ):
        assert words in text


def test_names_stay_text_and_simulation_is_marked(table, tmp_path):
    outcome = compare(replace(table(ODD_NAMES), simulated=True))
    write_report(outcome, tmp_path / "report.pdf")
    assert "#panic()*$x^$" in pdf_text(tmp_path / "report.pdf")
    assert all(
        "SIMULATED" in page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages
    )
    write_report(outcome, tmp_path / "report.xlsx")
    book = load_workbook(tmp_path / "report.xlsx")
    row = next(row for row in book["Degrees of equivalence"] if row[0].value == "=1+1")
    assert (row[0].data_type, row[3].value) == ("s", approx(-1 / 3))
    assert "SIMULATED" in book["Summary"]["B2"].value
    assert len(book["Equivalence at each point"]._images) == 1


@pytest.mark.parametrize(
    ("value", "u", "text"),
    [
        (490.65871, 0.0078, "490.6587"),
        (-174.2, 1046, "-174"),
        (-0.00001, 0.0996, "0.00"),
        (2.9672e-6, 3.5e-8, "2.967e-6"),
        (80.63772e-6, 1e-10, "8.063772e-5"),
        (None, 1, ""),
    ],
)
def test_numbers_are_rounded_to_their_uncertainty(value, u, text):
    assert to_digits_of(value, u) == text


@pytest.fixture
def against(table, tmp_path):
    def check(results, printed, tolerance=0.0):
        (tmp_path / "printed.csv").write_text("\n".join(printed.split()), encoding="utf-8")
        return check_printed(
            compare(table(results), "mean"), tmp_path / "printed.csv", tolerance=tolerance
        )

    return check


def test_rounding_of_the_inputs_explains_a_difference(against):
    printed = "lab,d,En,remark A,-0.52,0.7,fine"
    assert against("lab,value,u A,1.0,0.5 B,2.0,0.5", printed).differences == []
    check = against("lab,value,u A,1.000,0.5 B,2.000,0.5", printed)
    assert [(f.place, f.printed, f.computed) for f in check.differences] == [
        ("line 2, column 'd' (cell B2)", -0.52, -0.5)
    ]
    assert check.unknown_columns == ("remark",)
    assert against("lab,value,u A,1.000,0.5 B,2.000,0.5", printed, 0.05).differences == []


@pytest.mark.parametrize(
    ("printed", "message"),
    [
        ("lab,d_Pa A,1", "ambiguous which result"),
        ("lab,nominal,d A,1,1", "needs a unit of pressure"),
        ("lab,nominal,d_Pa Z,1,1", "'Z' is unknown"),
        ("lab,nominal,colour A,1,red", "holds no figure"),
    ],
)
def test_a_printed_table_that_cannot_be_checked(against, printed, message):
    with pytest.raises(InputError, match=message):
        against("lab,nominal,value_Pa,u A,1,1,1 B,1,2,1 A,2,1,1 B,2,2,1", printed)
