import zipfile
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given, strategies as st
from openpyxl import Workbook
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.tables import read_table
from evaluation.tables.cells import written_number

REQUIRED = ["lab", "value"]


@pytest.fixture
def read(tmp_path):
    def saved(text, required=REQUIRED):
        (tmp_path / "t.csv").write_bytes(text.encode())
        return read_table(tmp_path / "t.csv", required)

    return saved


def content(table):
    numbers = table.optional_numbers("value", "pressure"), table.uncertainties("u", "pressure")
    return table.texts("lab"), *numbers


CLEAN = (["A", "B"], [approx(-80637.37), None], [approx(0.003), None])


@pytest.mark.parametrize(
    "text",
    [
        "lab,value_Pa,u_Pa\n,-,-\nA,-80637.37,0.003\nB,,\n",
        "\ufefflab\tvalue (Pa)\tu (Pa)\r\nA\t-80637.37\t3E-03\r\nB\t-\t-\r\n",
        "LAB;Value [kPa];u / mPa\nA;−80,637 37;3\nB;–;—\n",
        'sep=;\nlab;value in Pa;u, Pa\n"A";"-80.637,37";3x10^-3\nB;n/a;\n',
        "Final, 2024\n\nlab,value_Pa,U (k=2) / Pa\n\nA, -80 637.37 ,6×10⁻³\nB\n\nNote\n",
        "lab,value,U,k\n,Pa,Pa,\nA,-80637.37,0.009,3\nB,,,\n",
        'lab|value|u\nA|"-80,637.37 Pa"|0.03 µbar\nB||\n',
    ],
)
def test_a_table_as_people_save_it_gives_the_clean_result(read, text):
    assert content(read(text)) == CLEAN


def test_xlsx_with_a_title_and_another_sheet(tmp_path):
    book = Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Results")
    for row in (
        ["Title"],
        [],
        ["lab", "value (Pa)", "u (Pa)"],
        ["A", -80637.37, "0,003"],
        ["B", "-"],
    ):
        sheet.append(row)
    book.save(tmp_path / "named-wrongly.csv")
    table = read_table(tmp_path / "named-wrongly.csv", REQUIRED)
    assert content(table) == CLEAN
    assert table.place(0, "u") == "sheet 'Results', row 4, column 'u (Pa)' (cell C4)"


def write_ods(path, rows, repeat=1):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'

    start = f'<table:table-row table:number-rows-repeated="{repeat}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="A">{body}</table:table>'
        archive.writestr(
            "content.xml", f"<office:document-content>{table}</office:document-content>"
        )


def test_ods(tmp_path):
    write_ods(
        tmp_path / "t.ods", [["lab", "value_Pa", "u_Pa"], ["A", -80637.37, 0.003], ["B", "-"]]
    )
    assert content(read_table(tmp_path / "t.ods", REQUIRED)) == CLEAN


def test_xls(request):
    assert content(read_table(request.path.with_name("results.xls"), REQUIRED)) == CLEAN


def test_an_ods_that_unfolds_to_a_billion_rows_is_refused(tmp_path):
    write_ods(tmp_path / "t.ods", [["lab", "value"]], repeat=10**9)
    with pytest.raises(InputError, match="limit of 200000 rows"):
        read_table(tmp_path / "t.ods")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('lab,value_Pa\nA,"1,234"\n', r"cell B2\): '1,234' is ambiguous"),
        ("lab;value_Pa\nA;1.234\n", r"'1\.234' is ambiguous"),
        ("lab,value_Pa\nA,1,5\n", "line 2: has 3 cells under 2 headings"),
        ("lab,value_Pa\nA,1.2.3\n", r"cell B2\): '1\.2\.3' is not a number"),
        ("lab,value_MPA\nA,1\n", "Write MPa or mPa"),
        ("lab,value\nA,1\n", "the column has no unit"),
        ("lab,value_K\nA,1\n", "not a unit of pressure"),
        ("lab,value_Pa,value_kPa\nA,1,2\n", "'value' is ambiguous"),
        ("lab,value_Pa,U_Pa\nA,1,2\n", "standard or an expanded"),
        ("lab,value_Pa,U_Pa,k\nA,1,2,0\n", "coverage factor must be positive"),
        ("lab,value_Pa\n,1\n", r"cell A2\): the value is missing"),
        ("lab,reading\nA,1\n", "no column 'value'"),
        ("lab,value_Pa\n", "no rows"),
        ("", "holds no table"),
        ('lab,value_Pa\n"A,1\nB,2\n', "line 2: a cell does not end"),
        ("PK\x03\x04 broken", "is damaged"),
        ("lab,value\n" + "A,1\n" * 200_001, "limit of 200000 rows"),
    ],
    ids=range(17),
)
def test_what_cannot_be_told_is_named(read, text, message):
    with pytest.raises(InputError, match=rf"t\.csv.*{message}"):
        content(read(text))


def test_other_cells_settle_a_doubtful_comma(read):
    assert read("lab;value\nA;1,234\nB;0,5\n").numbers("value") == [1.234, 0.5]
    assert read("lab\tvalue\nA\t1,234\nB\t1,234,567\n").numbers("value") == [1234, 1234567]


def test_last_digits_and_temperatures(read):
    table = read("lab,value (°C),u (°C)\nA,20.50,0.1\n")
    assert (table.numbers("value"), table.last_digits("value")) == ([293.65], [0.01])
    assert table.uncertainties("u") == [0.1]


def test_dates(read):
    dates = read("lab,value\nA,01/02/2024\nB,13/02/2024\nC,3 Feb 2024\nD,2024-02\n").dates("value")
    assert dates == [datetime(2024, 2, day, tzinfo=UTC) for day in (1, 13, 3, 1)]
    with pytest.raises(InputError, match="the day or the month may come first"):
        read("lab,value\nA,01/02/2024\n").dates("value")


@given(
    st.decimals(-(10**9), 10**9, places=4),
    st.sampled_from([(".", ","), (",", "."), (",", " "), (".", "'"), (".", "")]),
    st.sampled_from("-−"),
)
def test_a_number_survives_every_spelling(number, marks, minus):
    text = f"{number:,f}".translate(str.maketrans({".": marks[0], ",": marks[1], "-": minus}))
    written = written_number(text)
    assert written.read(written.mark) == Decimal(number)


@given(text=st.text('ab1.,;\t"\n -e^x(%', max_size=40))
def test_any_text_is_read_or_refused_plainly(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(f"lab,value\n{text}", encoding="utf-8")
    try:
        table = read_table(path, REQUIRED)
        assert len(table.optional_numbers("value")) == len(table)
    except InputError as error:
        assert error.file == str(path)
