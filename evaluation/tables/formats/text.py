"""Text with a separator, or with columns that are aligned by spaces."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from evaluation.base.errors import InputError
from evaluation.tables.cells import written_number
from evaluation.tables.grids import MOST_ROWS, Grid, Row, tidy, tidy_cell, too_many

SPACES = " "
_SEPARATORS = ",;\t|"
_WIDE = re.compile(r"\S+(?: \S+)*")
# A unit in brackets or after a slash, and an uncertainty after its value, stay with their word.
_NARROW = re.compile(r'"[^"]*"|\S+(?: (?:\([^()]*\)|\[[^\[\]]*\]|(?:[/±]|\+/-) \S+|%(?!\S)))*')


def text_grids(text: str) -> list[Grid]:
    if text.count("\n") > MOST_ROWS + 1:
        raise too_many(MOST_ROWS, "rows")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return [Grid(tidy(_records("\n" + text[declared.end() :], declared[1])), None, declared[1])]
    separators = [s for s in _SEPARATORS if s in text] or ","
    aligned = _Aligned(text)
    return [
        *(Grid(tidy(_records(text, s)), separator=s) for s in separators),
        *(Grid(tidy(aligned.records(p)), None, SPACES, aligned.align) for p in (_WIDE, _NARROW)),
    ]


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


class _Aligned:
    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _lines(self) -> list[str]:
        return [line.replace("\t", " \t").expandtabs() for line in self._text.split("\n")]

    def records(self, pattern: re.Pattern[str]) -> Iterator[tuple[int, Sequence[object]]]:
        for number, line in enumerate(self._lines, 1):
            mark, rest = ("# ", line.lstrip("# ")) if re.match(r" *#+ ", line) else ("", line)
            words = [word.strip('"') for word in pattern.findall(rest)] or [""]
            yield number, [mark + words[0], *words[1:]]

    def align(self, row: Row, heading: Row) -> Row:
        """A row with an empty cell must not slide to the left."""
        number, width = row[0], len(heading[1])
        line = self._lines[number - 1]
        wide = _WIDE.findall(line)
        numbers_apart = [
            word
            for cell in wide
            for word in (cell.split() if all(map(_is_bare_number, cell.split())) else [cell])
        ]
        narrow = _NARROW.findall(line) if len(wide) == 1 or '"' in line else []
        words = next((each for each in (wide, narrow) if len(each) == width), [])
        words = words or (self._by_position(line, heading) if len(wide) > 1 else [])
        words = words or (numbers_apart if len(numbers_apart) == width else [])
        if not words and len(numbers_apart) > 1 and any(map(written_number, numbers_apart)):
            raise InputError(
                "it is ambiguous under which headings these cells stand",
                place=f"line {number}",
                remedy="Write - in an empty cell, and leave two spaces between cells",
            )
        return number, [tidy_cell(word.strip('"'), number) for word in words or wide]

    def _by_position(self, line: str, heading: Row) -> list[str]:
        top = self._lines[heading[0] - 1].replace("#", " ", 1)
        splits = ([found.span() for found in each.finditer(top)] for each in (_WIDE, _NARROW))
        spans = next((each for each in splits if len(each) == len(heading[1])), [])
        words = [""] * len(spans)
        for found in _WIDE.finditer(line):
            under = [n for n, (a, b) in enumerate(spans) if a < found.end() and found.start() < b]
            if len(under) != 1 or words[under[0]]:
                return []
            words[under[0]] = found[0]
        return words


def _is_bare_number(word: str) -> bool:
    number = written_number(word)
    return number is not None and not number.unit
