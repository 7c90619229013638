import io

import pytest
from pypdf import PdfReader

from evaluation.base.errors import InputError
from evaluation.base.typeset import compile_pdf
from evaluation.tables import read_table, write_table

NAMES = ["=SUM(A1)", "@home", "ВНИИМ", 'a, "b"']


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
def test_what_is_written_is_read_back(tmp_path, ending):
    rows = [[name, -1.5e-7] for name in NAMES]
    (path,) = write_table(tmp_path / f"t.{ending}", {"Results": (["lab", "d (Pa)"], rows)})
    table = read_table(path, ["lab", "d"])
    assert (table.texts("lab"), table.numbers("d")) == (NAMES, [-1.5e-7] * 4)


def test_a_spreadsheet_would_not_run_text_and_each_sheet_gets_a_file(tmp_path):
    paths = write_table(tmp_path / "t.csv", {"A": (["x"], [["=1+1"]]), "The rest": (["y"], [[-1]])})
    assert [(p.name, p.read_text("utf-8").split()) for p in paths] == [
        ("t.csv", ["x", "'=1+1"]),
        ("t-the-rest.csv", ["y", "-1"]),
    ]


def test_a_failure_keeps_the_old_file(tmp_path):
    def rows():
        yield [1]
        raise OSError(28, "No space left on device")

    (tmp_path / "t.csv").write_text("old", encoding="utf-8")
    with pytest.raises(InputError, match="No space left"):
        write_table(tmp_path / "t.csv", {"A": (["x"], rows())})
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["old"]


def test_data_is_never_markup_and_a_broken_template_is_named(tmp_path):
    template = tmp_path / "a.typ"
    template.write_text('#json("data.json").name', encoding="utf-8")
    document = PdfReader(io.BytesIO(compile_pdf(template, {"name": "#panic() *a*"})))
    assert document.pages[0].extract_text() == "#panic() *a*"
    with pytest.raises(InputError, match=r"a\.typ, line 1: cannot be typeset"):
        compile_pdf(template, {})
