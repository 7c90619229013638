"""Files as grids of cells. The content tells the format, since endings often lie."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from evaluation.errors import InputError
from evaluation.files import decode, read_bytes
from evaluation.tables.cells import Cell

LARGEST_FILE_BYTES = 20_000_000
LARGEST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 500
MOST_CELLS = 2_000_000
LONGEST_CELL = 2_000

_SEPARATORS = ",;\t|"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a"))
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # East Asian keyboards

Row = tuple[int, list[Cell]]
"""The row's number, as an editor or a spreadsheet shows it, and its cells."""


@dataclass(frozen=True, slots=True)
class Grid:
    rows: Iterator[Row]
    """Only rows that hold something; read on demand."""
    sheet: str | None = None
    separator: str | None = None


def read_grids(path: Path) -> list[Grid]:
    """A workbook's sheets, or a text file under each separator that it may have."""
    data = read_bytes(path, LARGEST_FILE_BYTES)
    if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _text_grids(decode(data, path))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            return _workbook_grids(data)
    except InputError:
        raise
    except Exception:  # the libraries raise many unrelated types for a damaged file
        raise InputError(
            "is damaged, locked by a password or no spreadsheet", remedy="Save it again as xlsx"
        ) from None


def _text_grids(text: str) -> list[Grid]:
    if text.count("\n") > MOST_ROWS + 1:
        raise _too_many(MOST_ROWS, "rows")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    separators = declared[1] if declared else [s for s in _SEPARATORS if s in text] or ","
    return [Grid(_tidy(_records(text, s)), separator=s) for s in separators]


def _records(text: str, separator: str) -> Iterator[tuple[int, Sequence[object]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if any(separator in cell and cell.endswith("\n") for cell in record[-1:]):
                raise csv.Error  # a quotation mark swallowed the rest of the file
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "a cell does not end", place=f"line {line}", remedy="Check the quotation marks there"
        ) from None


def _workbook_grids(data: bytes) -> list[Grid]:
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED_BYTES:
                raise _too_many(LARGEST_UNPACKED_BYTES, "bytes when unpacked")
            if "xl/workbook.xml" in archive.namelist():
                sheets = (n for n in archive.namelist() if n.startswith("xl/worksheets/"))
                formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(n)) for n in sheets)
                return _xlsx_grids(data, formulas)
            _check_ods_size(archive.read("content.xml"))
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        _sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
        for name in book.sheet_names
    ]


def _check_ods_size(content: bytes) -> None:
    """A few bytes of ods can repeat a cell a billion times, which the library would unfold."""
    for sheet in content.split(b"</table:table>"):
        rows = height = width = 0
        for row in sheet.split(b"<table:table-row")[1:]:
            rows += _repeats(row, b"rows")
            columns = 0
            for cell in re.split(rb"<table:(?:covered-)?table-cell", row)[1:]:
                columns += _repeats(cell, b"columns")
                if b"value-type" in cell:
                    height, width = rows, max(width, columns)
            _check_size(height, width, height * width)


def _repeats(element: bytes, what: bytes) -> int:
    found = re.match(rb"[^>]*number-" + what + rb"-repeated=.(\d+)", element)
    return int(found[1]) if found else 1


def _xlsx_grids(data: bytes, formulas: bool) -> list[Grid]:
    """openpyxl, unlike calamine, tells percentages, error cells and uncalculated formulas."""
    from openpyxl import load_workbook

    def rows(sheet: Any) -> Iterator[Any]:
        sheet.reset_dimensions()
        yield from sheet.iter_rows()

    def cells(sheet: Any, source: Any) -> Iterator[list[object]]:
        typed = rows(source[sheet.title]) if source else None
        for row in rows(sheet):
            twins = next(typed) if typed else row
            yield [_xlsx_value(cell, twin) for cell, twin in zip(row, twins, strict=True)]

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    source = load_workbook(io.BytesIO(data), read_only=True) if formulas else None
    shown = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
    return [_sheet(sheet.title, cells(sheet, source)) for sheet in shown]


def _xlsx_value(cell: Any, typed: Any) -> object:
    if cell.value is None:
        return typed.value if typed.data_type == "f" and cell.data_type == "n" else None
    if cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{cell.value * 100:.13e} %"
    return cell.value


def _sheet(name: str, rows: Iterable[Sequence[object]]) -> Grid:
    return Grid(iter(list(_tidy(enumerate(rows, 1)))), sheet=name)


def _tidy(records: Iterable[tuple[int, Sequence[object]]]) -> Iterator[Row]:
    total = 0
    for number, record in records:
        total += len(record)
        _check_size(0, 0, total)
        cells = [_cell(value, number) for value in record]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            _check_size(number - 1, len(cells), total)
            yield number, cells


def _cell(value: object, row: int) -> Cell:
    if isinstance(value, datetime):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value)
    if len(text) > LONGEST_CELL:
        raise _too_many(LONGEST_CELL, "characters in a cell").at(place=f"row {row}")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_NARROW)
    if not text.isalnum():
        text = " ".join(text.translate(_INVISIBLE).split())
        # Spreadsheets, and our own writer, guard text with these.
        if guarded := re.fullmatch(r"'([-+=@\d].*)|=\"(.*)\"", text):
            return guarded[1] or guarded[2]
    return text


def _check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise _too_many(MOST_ROWS, "rows")
    if columns > MOST_COLUMNS:
        raise _too_many(MOST_COLUMNS, "columns")
    if cells > MOST_CELLS:
        raise _too_many(MOST_CELLS, "cells")


def _too_many(limit: int, what: str) -> InputError:
    return InputError(
        f"has more than the limit of {limit} {what}",
        remedy="Check that this is the right file, or split it",
    )
