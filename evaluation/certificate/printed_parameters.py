"""The results for a whole item as a table, where they are too many to read as lines."""

from collections.abc import Mapping
from typing import Any

from evaluation.certificate.notation import Notation
from evaluation.certificate.stated import StatedResult

MOST_LINES = 4


def parameter_table(
    result: StatedResult, notation: Notation, signs: Mapping[str, str]
) -> dict[str, Any] | None:
    """Such as the pressures of a tester's loads. The first column has no heading, to stand left."""
    if len(result.parameters) <= MOST_LINES:
        return None
    rows = [
        [
            *(each.name, notation.number(each.value), notation.number(each.U)),
            each.unit.removeprefix("1"),
            notation.marks(f"{each.k:.2f}") + signs.get(each.floor or "", ""),
        ]
        for each in result.parameters
    ]
    headings = ["", "Value", "U", "Unit", "k"]
    return {"headings": headings, "units": [""] * 5, "rows": rows, "outcomes": [""] * len(rows)}
