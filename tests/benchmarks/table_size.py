"""A table of ten times the rows, beside a short one, in each shape that takes another path."""

import tempfile
import time
import zipfile
from pathlib import Path
from statistics import fmean, median

from openpyxl import Workbook
from openpyxl.worksheet.cell_range import MultiCellRange

from evaluation.standards import read_corrections
from evaluation.tables.account import tables_read, warnings_of
from evaluation.tables.cells import written_number
from tests.benchmarks.figure import Figure

ROWS, LIMIT = 2000, 12
HEADINGS = ["direction", "reading", "correction (Pa)", "U (k=2)", "unit", "note"]


def row(n):
    return [("up", "down")[n // 2 % 2], 10.0 * n, n % 7 / 4, 2.5, "kPa", "checked"]


def separated(path, rows):
    lines = (f"up,{n}.5 kPa,{n % 7}.25 ± 0.5\n# a remark\nMean,1,1" for n in range(rows))
    path.write_text("\n".join(["direction,reading,correction (k=2) / Pa", *lines]), "utf-8")


def aligned(path, rows):
    cells = [HEADINGS, *([*row(n)[:5], ""] for n in range(rows))]
    path.write_text("\n".join("".join(f"{c!s:20}" for c in each) for each in cells), "utf-8")


def xlsx(path, rows):
    sheet = Workbook().active
    sheet.append(HEADINGS)
    for n in range(rows):
        sheet.append(row(n))
        sheet.cell(n + 2, 4).number_format = '0.0" Pa"'
        sheet.row_dimensions[n + 2].hidden = n % 3 == 0
    sheet.merged_cells = MultiCellRange([f"A{n}:A{n + 1}" for n in range(2, rows, 2)])
    sheet.parent.save(path)


def ods(path, rows):
    def cell(value):
        number = f' office:value-type="float" office:value="{value}"' * isinstance(value, float)
        return f"<table:table-cell{number}><text:p>{value}</text:p></table:table-cell>"

    lines = ("".join(map(cell, cells)) for cells in (HEADINGS, *map(row, range(rows))))
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="A">{body}</table:table>')


def seconds(path):
    written_number.cache_clear()  # or the short table would be remembered from the last round
    start = time.process_time()
    with tables_read() as read:
        read_corrections(path)
    warnings_of(read)
    return time.process_time() - start


def measure(quick: bool = False) -> list[Figure]:
    rows, figures = ROWS // 4 if quick else ROWS, []
    with tempfile.TemporaryDirectory() as scratch:
        for write in (separated, aligned, xlsx, ods):
            short, long = (Path(scratch, f"{write.__name__}-{n}") for n in (rows, 10 * rows))
            write(short, rows)
            write(long, 10 * rows)
            seconds(short)  # imports
            # Ten short readings take as long as a long one, so other work disturbs both alike.
            rounds = [
                (fmean(seconds(short) for _ in range(10)), seconds(long))
                for _ in range(1 if quick else 3)
            ]
            few, many = map(median, zip(*rounds, strict=True))
            figures.append(
                Figure(
                    f"Time to read ten times the rows ({write.__name__})",
                    f"{rows} rows of corrections",
                    many / few,
                    f"at most {LIMIT}",
                    many / few <= LIMIT,
                    f"{many:.3g} s beside {few:.3g} s",
                )
            )
    return figures
