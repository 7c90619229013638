"""Excel's xlsx. openpyxl streams the cells; what is hidden or merged is looked up in the XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from evaluation.tables.formats.marks import UNCALCULATED, as_shown, error_mark, mark_zeros
from evaluation.tables.grids import MOST_COLUMNS, Address, Grid, tidy


def xlsx_grids(data: bytes, archive: zipfile.ZipFile) -> list[Grid]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    typed = None
    grids, formulas = [], _Formulas()
    sheet: Any
    for sheet in book.worksheets:
        grids.append(grid := Grid(sheet=sheet.title, hidden=sheet.sheet_state != "visible"))
        if grid.hidden:
            continue
        with sheet._get_source() as source:
            xml = source.read()
        twin = None
        if re.search(rb"<(\w+:)?f[ >/]", xml):
            typed = typed or load_workbook(io.BytesIO(data), read_only=True)
            twin = typed[sheet.title]
        _find_hidden(xml, grid)
        grid.fill(tidy(_records(sheet, twin, grid, formulas)), _merged(xml))
    asked = re.search(rb"fullCalcOnLoad=.(1|true)", archive.read("xl/workbook.xml"))
    mark_zeros(formulas.zeros, formulas.others, asked is not None)
    return grids


class _Formulas:
    def __init__(self) -> None:
        self.zeros: list[tuple[Grid, Address]] = []
        self.others = 0


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _records(
    sheet: Any, twin: Any, grid: Grid, formulas: _Formulas
) -> Iterator[tuple[int, list[object]]]:
    typed_rows = _rows(twin) if twin else None
    for number, row in enumerate(_rows(sheet), 1):
        values: list[object] = []
        typed_row = next(typed_rows) if typed_rows else row
        for column, (cell, typed) in enumerate(zip(row, typed_row, strict=True)):
            value, mark = cell.value, None
            if typed.data_type == "f" and value is None and cell.data_type == "n":
                value, mark = "=", UNCALCULATED
            elif cell.data_type == "e" and value is not None:
                mark = error_mark(str(value))
            elif cell.data_type == "n" and value is not None:
                value, mark = as_shown(value, cell.number_format)
                if typed.data_type == "f":
                    formulas.zeros += [] if value else [(grid, (number, column))]
                    formulas.others += bool(value)
            if mark:
                grid.marks[number, column] = mark
            values.append(value)
        yield number, values


def _elements(xml: bytes, name: bytes) -> Iterator[bytes]:
    return (found[1] for found in re.finditer(rb"<(?:\w+:)?" + name + rb"(\s[^<>]*|/?)>", xml))


def _attribute(element: bytes, name: bytes) -> str:
    found = re.search(rb"\s" + name + rb"=[\"']([^\"']*)", element)
    return found[1].decode() if found else ""


def _is_hidden(element: bytes, size: bytes) -> bool:
    return _attribute(element, b"hidden") in ("1", "true") or _attribute(element, size) == "0"


def _find_hidden(xml: bytes, grid: Grid) -> None:
    number = 0
    for row in _elements(xml, b"row"):
        number = int(_attribute(row, b"r") or number + 1)
        if _is_hidden(row, b"ht"):
            grid.hidden_rows.add(number)
    for column in _elements(xml, b"col"):
        if _is_hidden(column, b"width"):
            first, last = (int(_attribute(column, end)) for end in (b"min", b"max"))
            grid.hidden_columns.update(range(first - 1, min(last, MOST_COLUMNS)))


def _merged(xml: bytes) -> Iterator[tuple[Address, Address]]:
    from openpyxl.utils import range_boundaries

    for element in _elements(xml, b"mergeCell"):
        left, top, right, bottom = range_boundaries(_attribute(element, b"ref"))
        if left and top and right and bottom:
            yield (top, left - 1), (bottom, right - 1)
