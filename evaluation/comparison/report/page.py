"""The parts of a document, as the data that report.typ lays out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evaluation.base.letters import lack_of
from evaluation.base.typeset import compile_pdf, lacking_letters
from evaluation.comparison.analysis.outcome import PairMatrix
from evaluation.comparison.report.listing import Listing, Number
from evaluation.comparison.report.style import Style, to_digits_of

if TYPE_CHECKING:  # it brings matplotlib
    from evaluation.comparison.report.plots import Plot

Block = dict[str, Any]
TEMPLATE = Path(__file__).with_name("report.typ")
_MATRIX_COLUMNS = 10


@dataclass
class Document:
    title: str
    kind: str
    """Below the title, and at the head of each page."""
    confidential: str
    simulated: str
    facts: list[tuple[str, str]]
    blocks: list[Block] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)

    def section(self, title: str, *blocks: Block | None) -> None:
        """Left out if it has nothing."""
        if kept := [block for block in blocks if block]:
            self.blocks += [{"kind": "heading", "text": title}, *kept]

    def plot(self, plot: "Plot | None") -> Block | None:
        if plot is None:
            return None
        names = [f"plot-{len(self.files) + n}.svg" for n in range(len(plot.pictures))]
        self.files.update(zip(names, plot.pictures, strict=True))
        return {"kind": "plot", "title": plot.title, "caption": plot.caption, "files": names}

    def pdf(self) -> bytes:
        data: dict[str, Any] = asdict(self) | {"files": None}
        data["blocks"] += filter(None, [bullets(lack_of(lacking_letters(data)))])
        return compile_pdf(TEMPLATE, data, self.files)


def paragraphs(*texts: str) -> Block | None:
    parts = [" ".join(part.split()) for text in texts for part in text.split("\n\n")]
    return {"kind": "paragraphs", "texts": [p for p in parts if p]} if any(parts) else None


def bullets(texts: Iterable[str]) -> Block | None:
    return {"kind": "bullets", "texts": kept} if (kept := list(texts)) else None


def equations(groups: dict[str, list[str]]) -> Block:
    return {"kind": "formulas", "groups": list(groups.items())}


def table(sheet: Listing | None, caption: str = "") -> Block | None:
    if sheet is None or not sheet.rows:
        return None
    return {
        "kind": "table",
        "title": sheet.title,
        "caption": caption,
        "headings": sheet.headings,
        "numeric": [
            any(isinstance(c, Number) for c in own) for own in zip(*sheet.rows, strict=True)
        ],
        "rows": sheet.texts(),
        "marks": sheet.marks(),
    }


def pairs(matrices: Sequence[PairMatrix], style: Style) -> Block:
    parts = [part for matrix in matrices for part in _matrix(matrix, style)]
    return {"kind": "pairs", "unit": style.difference_unit, "matrices": parts}


def _matrix(matrix: PairMatrix, style: Style) -> Iterator[dict[str, Any]]:
    """The lower triangle, in strips that fit the page."""
    factor, count = style.differences[matrix.point], len(matrix.labs)
    d, expanded = (matrix.d * factor).tolist(), (matrix.U * factor).tolist()

    def cell(i: int, j: int) -> dict[str, Any] | None:
        texts = [to_digits_of(number, expanded[i][j]) for number in (d[i][j], expanded[i][j])]
        return {"texts": texts, "failed": abs(d[i][j]) > expanded[i][j]} if j < i else None

    for start in range(0, count - 1, _MATRIX_COLUMNS):
        strip = range(start, min(start + _MATRIX_COLUMNS, count - 1))
        yield {
            "title": style.name(matrix.point) + ", continued" * (start > 0),
            "columns": [matrix.labs[j] for j in strip],
            "rows": [
                {"lab": matrix.labs[i], "cells": [cell(i, j) for j in strip]}
                for i in range(start + 1, count)
            ],
        }
