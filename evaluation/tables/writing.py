"""Writing CSV, TSV and xlsx so that text stays text and a failure leaves no half file."""

import codecs
import csv
import math
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from itertools import chain, count, islice
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.errors import InputError

Sheet = tuple[Sequence[str], Iterable[Sequence[object]]]
"""Headings and rows. Cells are text, numbers, dates or None."""

XLSX_ROWS = 1_048_576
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
    path = Path(path)
    ending = path.suffix.lower()
    if ending == ".xlsx":
        with replacing(path) as draft:
            _write_xlsx(draft, sheets, pictures or {})
        return [path]
    if ending not in (".csv", ".tsv"):
        raise InputError(
            "a table cannot be written with this ending", file=path, remedy="Use .csv or .xlsx"
        )
    others = (re.sub(r"\W+", "-", name).lower() for name in list(sheets)[1:])
    paths = [path, *(path.with_stem(f"{path.stem}-{name}") for name in others)]
    for target, sheet in zip(paths, sheets.values(), strict=True):
        with replacing(target) as draft:
            _write_text(draft, sheet, "," if ending == ".csv" else "\t")
    return paths


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft beside ``path`` that takes its place once it is whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror})",
            file=path,
            remedy="Close it if a program has it open, or choose another name or folder",
        ) from None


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
    from io import BytesIO

    from openpyxl import Workbook
    from openpyxl.drawing.image import Image

    path.touch()  # fail here, before the library has files of its own open
    book = Workbook(write_only=True)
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
    book.save(path)


def _title(name: str) -> str:
    return re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name)[:28].strip() or "Sheet"


def _fill(sheet: Any, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: object, font: Font | None = None) -> object:
        value = _storable(value)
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
