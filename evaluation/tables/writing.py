"""Writing CSV, TSV and xlsx so that text stays text and a failure leaves no half file."""

import codecs
import csv
import errno
import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import chain, count, islice
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.base.arguments import as_path
from evaluation.base.errors import InputError
from evaluation.base.outputs import check_outputs, output

Sheet = tuple[Sequence[str], Iterable[Sequence[object]]]
"""Headings and rows. Cells are text, numbers, dates or None."""

XLSX_ROWS = 1_048_576
MOST_DECIMALS = 12
_NUMBER = re.compile(r"[+-]?\d+\.?\d*([eE][+-]?\d+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_table(
    path: str | PathLike[str],
    sheets: Mapping[str, Sheet],
    pictures: Mapping[str, Sequence[bytes]] | None = None,
) -> list[Path]:
    """Write sheets as ``.xlsx``, ``.csv`` or ``.tsv``, by the ending, and return the files.

    Rows are streamed. A text file holds one sheet: the first goes to ``path``, and each other one
    beside it as ``<stem>-<sheet>.csv``. ``pictures`` are further sheets of PNGs, for xlsx only.
    """
    path = as_path(path, "path")
    ending = path.suffix.lower()
    if ending == ".xlsx":
        with output(path) as draft:
            _write_xlsx(draft, sheets, pictures or {})
        return [path]
    if ending not in (".csv", ".tsv"):
        raise InputError(
            "a table cannot be written with this ending", file=path, remedy="Use .csv or .xlsx"
        )
    others = (re.sub(r"\W+", "-", name).lower() for name in list(sheets)[1:])
    paths = [path, *(path.with_stem(f"{path.stem}-{name}") for name in others)]
    check_outputs(paths)
    for target, sheet in zip(paths, sheets.values(), strict=True):
        with output(target) as draft:
            _write_text(draft, sheet, "," if ending == ".csv" else "\t")
    return paths


def _write_text(path: Path, sheet: Sheet, separator: str) -> None:
    plain = True
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="", dir=path.parent) as body:
        writer = csv.writer(body, delimiter=separator)
        for row in chain([sheet[0]], sheet[1]):
            texts = [_guarded(cell) for cell in row]
            plain = plain and "".join(texts).isascii()
            writer.writerow(texts)
        body.seek(0)
        with path.open("w", encoding="utf-8", newline="") as file:
            # Excel needs the mark to read µ or °, and simple scripts stumble over it.
            file.write("" if plain else codecs.BOM_UTF8.decode())
            shutil.copyfileobj(body, file)


def _guarded(cell: object) -> str:
    """A spreadsheet would run text that starts like a formula."""
    cell = _storable(cell)
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def _storable(cell: object) -> object:
    if isinstance(cell, float):
        return float(cell) if math.isfinite(cell) else None
    if isinstance(cell, datetime):
        return cell.isoformat()
    return _CONTROL.sub("\ufffd", cell) if isinstance(cell, str) else cell


def _write_xlsx(
    path: Path, sheets: Mapping[str, Sheet], pictures: Mapping[str, Sequence[bytes]]
) -> None:
    from zipfile import ZIP_DEFLATED, ZipFile

    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    book = Workbook(write_only=True)
    try:
        with ZipFile(path, "w", ZIP_DEFLATED) as archive:
            _fill_book(book, sheets, pictures)
            ExcelWriter(book, archive).save()
    except BaseException as error:
        _abandon(book)
        # Where lxml is installed it writes the sheets, and tells of a full disk as "IO_ENOSPC".
        if type(error).__name__ == "SerialisationError":
            code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
            raise OSError(code, os.strerror(code)) from None
        raise


def _abandon(book: Any) -> None:
    """A sheet that is left open would fail once more when it is collected, with a traceback."""
    for sheet in book.worksheets:
        for part, end in (("_rows", "close"), ("_writer", "close"), ("_writer", "cleanup")):
            with suppress(Exception):
                getattr(getattr(sheet, part), end)()


def _fill_book(
    book: Any, sheets: Mapping[str, Sheet], pictures: Mapping[str, Sequence[bytes]]
) -> None:
    from io import BytesIO

    from openpyxl.drawing.image import Image

    for name, (headings, rows) in sheets.items():
        remaining = iter(rows)
        for part in count():  # a table that outgrows a sheet goes on in another
            first = list(islice(remaining, 1))
            if part and not first:
                break
            rest = islice(remaining, XLSX_ROWS - 2)
            _fill(book.create_sheet(_title(name)), headings, chain(first, rest))
    for name, images in pictures.items():
        sheet, row = book.create_sheet(_title(name)), 1
        for data in images:
            image = Image(BytesIO(data))
            sheet.add_image(image, f"A{row}")
            row += image.height // 20 + 2


def _title(name: str) -> str:
    return re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name)[:28].strip() or "Sheet"


def _fill(sheet: Any, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: object, font: Font | None = None) -> object:
        value = _storable(value)
        if isinstance(value, Decimal):  # shown with the decimals that it has
            cell = WriteOnlyCell(sheet, float(value))
            decimals = len(f"{value:f}".partition(".")[2])
            if decimals <= MOST_DECIMALS:
                cell.number_format = f"{0:.{decimals}f}"
            return cell
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"
        if font:
            cell.font = font
        return cell

    sheet.freeze_panes = "A2"
    for n, heading in enumerate(headings, 1):
        sheet.column_dimensions[get_column_letter(n)].width = max(14, len(heading) + 3)
    sheet.append([cell_of(heading, Font(bold=True)) for heading in headings])
    for row in rows:
        sheet.append([cell_of(value) for value in row])
