"""What a workbook shows besides its values, in each format as LibreOffice saves it."""

import re
import zipfile

import pytest
from openpyxl import Workbook
from pytest import approx

from evaluation import InputError, evaluate_table, load_comparison
from evaluation.tables import read_table
from tests.evaluation.tables.workbook import SAVED, build


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request):
    return SAVED / f"working.{request.param}"


def test_a_number_has_the_unit_that_its_format_shows(book):
    results = load_comparison(book, sheet="formats").results
    assert [r.value.value for r in results] == [1e6, 2e6, 3e6, 4e6]
    assert [r.parts[0].u.value for r in results] == approx([50, 200, 600, 3000])


def test_a_merged_cell_holds_for_its_rows(book):
    comparison = load_comparison(book, sheet="merged")
    assert [(*r.point, r.lab, r.value.value) for r in comparison.results] == [
        (1e4, "up", "A", 1.5),
        (1e4, "up", "B", 2.5),
        (1e4, "down", "A", 3.5),
        (1e4, "down", "B", 4.5),
    ]
    assert comparison.notes == ()


def test_headings_in_two_tiers_share_their_unit(book):
    top = evaluate_table(book, "dkd-r-6-1", sheet="tiers").gauges[0].points[-1]
    assert (top.nominal, top.value) == approx((2e5, 250))


def test_what_is_hidden_is_used_and_told(book):
    comparison = load_comparison(book, sheet="hidden")
    assert [r.lab for r in comparison.results] == ["A", "B", "C"]
    said = "\n".join(comparison.notes)
    assert re.search(r"row 5: left out \('Mean'.*\n.*row 3: hidden.*\n.*column 'u': hidden", said)
    with pytest.raises(InputError, match="no sheet 'old'"):
        load_comparison(book, sheet="old")


def test_an_error_matters_only_where_it_is_read(book):
    with pytest.raises(InputError, match=r"cell B3\): this cell shows the error #DIV/0!"):
        load_comparison(book, sheet="error")
    said = " ".join(load_comparison(book, sheet="unused error").notes)
    assert re.search(r"not read: 'En'.*row 3: left out.*#N/A is taken as an empty cell", said)


def test_a_formula_without_its_result_is_no_number(tmp_path):
    build().save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"cell B4\): this formula has no stored result"):
        load_comparison(tmp_path / "a.xlsx", sheet="formats")
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    with pytest.raises(InputError, match=r"cell B4\): this formula was never calculated"):
        load_comparison(tmp_path / "b.xlsx", sheet="formats")


def test_cells_beyond_the_headings_and_across_them_are_named(tmp_path):
    sheet = Workbook().active
    for row in (["M1", "M2"], [1.5, None, None, "tapped"], [2.5, 2.6]):
        sheet.append(row)
    sheet.merge_cells("A2:B2")
    sheet.parent.save(tmp_path / "a.xlsx")
    table = read_table(tmp_path / "a.xlsx", ["M1"])
    assert (table.numbers("M1"), table.numbers("M2")) == ([1.5, 2.5], [1.5, 2.6])
    unread, merged = table.account().warnings
    assert "D (no heading)" in unread
    assert "row 2, column 'M2': the cell is merged" in merged
