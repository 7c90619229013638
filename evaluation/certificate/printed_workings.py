"""The part of a page that leads from the readings to the results."""

from collections.abc import Iterator
from typing import Any

from evaluation.base.sentences import Typed
from evaluation.certificate import statements
from evaluation.certificate.notation import Notation, joined
from evaluation.certificate.stated import StatedResult
from evaluation.certificate.worked import StatedFigure, stated_figures, workings_of

MOST_COLUMNS = 10


def printed_workings(stage: str, result: StatedResult, notation: Notation) -> dict[str, Any] | None:
    equations = workings_of(result).equations
    if not equations:
        return None
    constants, columns = stated_figures(result)
    legend = joined(*(joined(Typed(c.symbol), c.name, by=": ") for c in columns), by="; ")
    groups = [[c for c in columns if c.group == title] for title in workings_of(result).tables]
    columns = [each for each in columns if not each.group]
    strips = -(-len(columns) // MOST_COLUMNS)
    cuts = [n * len(columns) // strips for n in range(1, strips + 1)]
    return {
        "title": joined(statements.WORKINGS, stage, by=", "),
        "equations": [statements.symbols(result.record), *equations],
        "inputs": [
            joined(text, ".", by="") for text in (*_constants(constants, notation), legend) if text
        ],
        "tables": [
            _table(result, columns[start:end], notation)
            for start, end in zip([0, *cuts], cuts, strict=False)
        ]
        + [_table(result, group, notation) for group in groups],
    }


def as_sentences(workings: dict[str, Any]) -> Iterator[str]:
    """For a template that does not lay the workings out."""
    yield from workings["equations"]
    yield from workings["inputs"]
    for table in workings["tables"]:
        for row in table["rows"]:
            cells = zip(table["headings"], row, table["units"], strict=True)
            yield joined(*(joined(*cell, by=" ") for cell in cells if cell[1]), by="; ")


def _constants(constants: list[StatedFigure], notation: Notation) -> Iterator[str]:
    for group in dict.fromkeys(each.group for each in constants):
        listed = joined(*(_constant(c, notation) for c in constants if c.group == group), by="; ")
        yield joined(group, listed, by=": ")


def _constant(figure: StatedFigure, notation: Notation) -> str:
    (value,) = figure.values
    assert value is not None
    text = joined(Typed(figure.symbol), "=", notation.number(value), figure.unit, by="\u00a0")
    return joined(text, joined("(", figure.name, ")", by=""), by=" ") if figure.name else text


def _table(result: StatedResult, columns: list[StatedFigure], notation: Notation) -> dict[str, Any]:
    rows = [
        [
            joined(
                notation.number(row.nominal),
                result.pressure_unit,
                statements.DIRECTIONS[row.point.direction],
                by=" ",
            ),
            *("–" if (x := each.values[n]) is None else notation.number(x) for each in columns),
        ]
        for n, row in enumerate(result.points)
    ]
    return {
        "headings": ["Point", *(each.symbol for each in columns)],
        "units": ["", *(each.unit for each in columns)],
        "rows": rows,
        "outcomes": [""] * len(rows),
    }
