"""Excel's binary format of 1997 to 2003."""

import io
from collections.abc import Iterator
from typing import Any

from evaluation.tables.formats.marks import EMPTY_FORMULA, as_shown, error_mark
from evaluation.tables.grids import Grid, tidy


def xls_grids(data: bytes) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    grids = []
    for sheet in book.sheets():
        grids.append(grid := Grid(sheet=sheet.name, hidden=bool(sheet.visibility)))
        if not grid.hidden:
            grid.hidden_rows = {n + 1 for n, row in sheet.rowinfo_map.items() if row.hidden}
            grid.hidden_columns = {n for n, column in sheet.colinfo_map.items() if column.hidden}
            merged = (((a + 1, c), (b, d - 1)) for a, b, c, d in sheet.merged_cells)
            grid.fill(tidy(_records(book, sheet, grid)), merged)
    return grids


def _records(book: Any, sheet: Any, grid: Grid) -> Iterator[tuple[int, list[object]]]:
    import xlrd

    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    formats = {n: codes.get(style.format_key, "") for n, style in enumerate(book.xf_list)}
    for number, row in enumerate(sheet.get_rows(), 1):
        values: list[object] = []
        for column, cell in enumerate(row):
            value, mark = cell.value, None
            if cell.ctype == xlrd.XL_CELL_NUMBER:
                value, mark = as_shown(value, formats.get(cell.xf_index, ""))
            elif cell.ctype == xlrd.XL_CELL_DATE:
                value = xlrd.xldate_as_datetime(value, book.datemode) if 0 <= value < 2e6 else "###"
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code.get(value, "#VALUE!")
                mark = error_mark(value)
            elif cell.ctype == xlrd.XL_CELL_TEXT and not value:
                mark = EMPTY_FORMULA
            if mark:
                grid.marks[number, column] = mark
            values.append(value)
        yield number, values
