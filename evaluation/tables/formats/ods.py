"""OpenDocument spreadsheets, streamed from their XML.

The libraries give either values without formats and errors, or unfold every repeated cell.
"""

import zipfile
from datetime import datetime
from xml.parsers import expat

from evaluation.tables.cells import written_number
from evaluation.tables.formats.marks import UNCALCULATED, as_shown, error_mark, mark_zeros
from evaluation.tables.grids import MOST_COLUMNS, MOST_ROWS, Address, Grid, Mark, check_size, tidy

Attributes = dict[str, str]
_CELLS = ("table:table-cell", "table:covered-table-cell")
_DIGITS = ("number:number", "number:scientific-number", "number:fraction")
_NUMBER_STYLES = ("number:number-style", "number:currency-style", "number:percentage-style")


def ods_grids(archive: zipfile.ZipFile) -> list[Grid]:
    book = _Book()
    for name in ["styles.xml"] * ("styles.xml" in archive.namelist()) + ["content.xml"]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = book.start, book.end
        parser.CharacterDataHandler = book.text.append
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with archive.open(name) as file:
            parser.ParseFile(file)
    mark_zeros(book.zeros, book.other_formulas, never_calculated=False)
    return book.grids


def _refuse_doctype(*_: object) -> None:
    raise ValueError


def _repeats(attributes: Attributes, what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}", 1)))


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"


class _Styles:
    """Number styles, as the format codes of the other workbooks."""

    def __init__(self) -> None:
        self.codes: dict[str, str] = {}
        self.cells: dict[str, Attributes] = {}
        self.hidden_sheets: set[str] = set()
        self._name = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "style:style" or (tag.startswith("number:") and tag.endswith("-style")):
            self._name = attributes.get("style:name", "")
        if tag == "style:style":
            self.cells[self._name] = attributes
        elif tag in _NUMBER_STYLES:
            self.codes[self._name] = ""
        elif tag in _DIGITS:
            factor = float(attributes.get("number:display-factor", 1))
            self.add("0" + "," * (len(f"{factor:.0f}") // 3))
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_sheets.add(self._name)

    def add(self, part: str) -> None:
        if self._name in self.codes:
            self.codes[self._name] += part

    def code(self, style: str) -> str | None:
        for _ in range(20):  # its ancestors
            attributes = self.cells.get(style, {})
            if "style:data-style-name" in attributes or not attributes:
                return self.codes.get(attributes.get("style:data-style-name", ""))
            style = attributes.get("style:parent-style-name", "")
        return None


class _Sheet:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.records: list[tuple[int, list[object]]] = []
        self.merged: list[tuple[Address, Address]] = []
        self.column_styles: list[str] = []
        self.number = 1
        self.size = 0
        self.begin_row({})

    def begin_row(self, attributes: Attributes) -> None:
        self.row, self.column = attributes, 0
        self.values: list[object] = []
        self.marks: dict[int, Mark] = {}

    def add_columns(self, attributes: Attributes) -> None:
        first = len(self.column_styles)
        count = min(_repeats(attributes, "columns-repeated"), MOST_COLUMNS - first)
        self.column_styles += [attributes.get("table:default-cell-style-name", "")] * count
        if _is_hidden(attributes):
            self.grid.hidden_columns.update(range(first, first + count))

    def style_of(self, cell: Attributes) -> str:
        inherited = self.row.get("table:default-cell-style-name")
        inherited = inherited or "".join(self.column_styles[self.column : self.column + 1])
        return cell.get("table:style-name", inherited)

    def add_cell(self, cell: Attributes, value: object, mark: Mark | None) -> None:
        """A few bytes can repeat a cell a billion times, so only full ones are unfolded."""
        count = _repeats(cell, "columns-repeated")
        if value != "":
            check_size(0, self.column + count, 0)
            self.values += [""] * (self.column - len(self.values)) + [value] * count
            if mark:
                self.marks |= dict.fromkeys(range(self.column, self.column + count), mark)
            down, across = (_repeats(cell, f"{what}-spanned") - 1 for what in ("rows", "columns"))
            if down or across:
                corner = self.number + down, self.column + across
                self.merged.append(((self.number, self.column), corner))
        self.column += count

    def end_row(self) -> None:
        count = _repeats(self.row, "rows-repeated")
        if self.values:
            self.size += count * len(self.values)
            check_size(min(self.number + count - 2, MOST_ROWS + 1), 0, self.size)
            for number in range(self.number, self.number + count):
                self.records.append((number, self.values))
                self.grid.marks |= {(number, n): mark for n, mark in self.marks.items()}
                if _is_hidden(self.row):
                    self.grid.hidden_rows.add(number)
        self.number += count


class _Book:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.text: list[str] = []
        self.zeros: list[tuple[Grid, Address]] = []
        self.other_formulas = 0
        self._styles, self._sheet = _Styles(), _Sheet(Grid())
        self._cell: Attributes = {}
        self._paragraphs: list[str] = []
        self._aside = 0
        """How deep inside a comment or a drawing, whose text is not the cell's."""

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._aside or tag == "office:annotation" or tag.startswith("draw:"):
            self._aside += 1
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif tag in ("text:p", "number:text", "number:currency-symbol"):
            self.text.clear()
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self.text.append(" ")
        elif tag == "table:table-row":
            self._sheet.begin_row(attributes)
        elif tag == "table:table-column":
            self._sheet.add_columns(attributes)
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self._styles.hidden_sheets
            self._sheet = _Sheet(Grid(sheet=attributes.get("table:name", "?"), hidden=hidden))
        else:
            self._styles.start(tag, attributes)

    def end(self, tag: str) -> None:
        sheet = self._sheet
        if self._aside:
            self._aside -= 1
        elif tag == "text:p":
            self._paragraphs.append("".join(self.text))
        elif tag in _CELLS:
            sheet.add_cell(self._cell, *self._value(self._cell, " ".join(self._paragraphs)))
        elif tag == "table:table-row":
            sheet.end_row()
        elif tag in ("number:text", "number:currency-symbol"):
            self._styles.add('"' + "".join(self.text).replace('"', "″") + '"')
        elif tag == "table:table":
            self.grids.append(sheet.grid.fill(tidy(sheet.records), sheet.merged))

    def _value(self, cell: Attributes, shown: str) -> tuple[object, Mark | None]:
        kind, formula = cell.get("office:value-type"), "table:formula" in cell
        if cell.get("calcext:value-type") == "error" or (
            formula and shown.startswith(("#", "Err:"))
        ):
            return shown or "#VALUE!", error_mark(shown or "#VALUE!")
        if "office:value" in cell and kind != "string":
            return self._number(cell, shown, formula)
        if kind == "date":
            return datetime.fromisoformat(cell["office:date-value"]), None
        if kind == "boolean":
            return cell.get("office:boolean-value") == "true", None
        if formula and kind != "string" and not self._paragraphs:
            return "=", UNCALCULATED
        return cell.get("office:string-value") or shown, None

    def _number(self, cell: Attributes, shown: str, formula: bool) -> tuple[float, Mark | None]:
        number, sheet = float(cell["office:value"]), self._sheet
        if formula and not number:
            self.zeros.append((sheet.grid, (sheet.number, sheet.column)))
        self.other_formulas += formula and bool(number)
        code = self._styles.code(sheet.style_of(cell))
        if code is None:
            written = written_number(shown) if not shown[-1:].isdigit() else None
            code = f'0"{written.unit}"' if written else ""
        if cell.get("office:value-type") == "percentage":
            code = code.replace("%", "") + "%"
        return as_shown(number, code)
