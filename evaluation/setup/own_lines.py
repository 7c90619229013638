"""The lines that a laboratory adds to its budgets, in a bench file, a job or a table."""

import math
import re
from os import PathLike
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.base.schema import Fraction, Pressure, Schema, SignedPressure
from evaluation.setup.tables import from_file

MOST_LINES = 100
_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}
_PRESSURES = ("lowest", "highest", "absolute")
_NOTES = ("remark", "remarks", "note", "notes", "comment", "comments", "source")
"""Columns for people. Any other that is not a key may be a slip for one, and is refused."""


class OwnLine(Schema):
    """An error of the pressure or of its reading, which is the same throughout a calibration."""

    name: str = Field(min_length=1, max_length=200)
    """Its name in the budget. Where several lines of one name apply, the largest counts."""
    gauges: Annotated[
        tuple[str, ...], BeforeValidator(lambda v: (v,) if isinstance(v, str) else v)
    ] = ()
    """The gauges to which it applies; all unless some are named."""
    lowest: SignedPressure | None = None
    """The lowest nominal pressure to which it applies."""
    highest: SignedPressure | None = None
    """The highest nominal pressure to which it applies."""
    absolute: Pressure = Field(0.0, ge=0)
    """Its fixed part."""
    relative: Fraction = Field(0.0, ge=0, le=1)
    """Its part that is a share of the pressure."""
    add: Literal["linear", "squares"] = "linear"
    """How the two parts are added."""
    distribution: Literal["normal", "rectangular", "triangular", "u-shaped"] = "normal"
    """The parts are ``k`` standard uncertainties of a normal one, and half-widths of the others."""
    k: float = Field(1.0, gt=0)
    """The coverage factor of the parts, in a normal distribution."""
    dof: float | None = Field(None, ge=1)
    """Its degrees of freedom; infinite unless stated."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not (self.absolute or self.relative):
            raise InputError(
                f"the line {self.name!r} has no size", remedy="Give absolute, relative or both"
            )
        if self.lowest is not None and self.highest is not None and self.lowest > self.highest:
            raise InputError(f"the range of {self.name!r} is empty", remedy="Swap its two ends")
        if self.k != 1 and self.distribution != "normal":
            raise InputError(
                f"a {self.distribution} distribution is given by its half-width, and has no k",
                remedy="Leave k out",
            )
        return self

    def applies(self, gauge: str, nominal: float) -> bool:
        slack = 1e-9 * abs(nominal)  # 0.3 bar need not be 30 kPa to the last bit
        return (
            (not self.gauges or gauge in self.gauges)
            and (self.lowest is None or nominal >= self.lowest - slack)
            and (self.highest is None or nominal <= self.highest + slack)
        )

    def u(self, pressure: float) -> float:
        parts = self.absolute, self.relative * abs(pressure)
        width = sum(parts) if self.add == "linear" else math.hypot(*parts)
        return width / _DIVISORS.get(self.distribution, self.k)

    def typed(self) -> dict[str, Any]:
        """As it stands in a file."""
        entries = self.model_dump(mode="json", exclude_defaults=True)
        entries |= {key: f"{entries[key]:.15g} Pa" for key in _PRESSURES if key in entries}
        if self.relative:
            entries["relative"] = f"{100 * self.relative:.15g} %"
        return entries


def read_own_lines(path: str | PathLike[str]) -> tuple[OwnLine, ...]:
    """A row for each line, under the keys' names. Several gauges are parted by ``;`` or ``,``."""
    from evaluation.tables import read_table

    table = read_table(path, ["name", ("absolute", "relative")])
    if len(table) > MOST_LINES:
        problem = f"there are more than the limit of {MOST_LINES} lines"
        raise table.error(None, None, problem, "Join the small ones")
    known = [table.heading(key) for key in (*OwnLine.model_fields, *_NOTES) if table.has(key)]
    for heading in table.headings:
        if heading.text and heading not in known:
            remedy = f"Remove it, or use one of: {', '.join(OwnLine.model_fields)}"
            raise table.error(None, None, f"the column {heading.text[:40]!r} is not known", remedy)
    if table.has("relative") and table.unit("relative") is None:
        for row, share in enumerate(table.optional_numbers("relative", "fraction")):
            if share and share >= 0.01 and not re.search("[%m]", table.texts("relative")[row]):
                problem = f"{share:g} has no unit, and would be {100 * share:g} %"
                raise table.error(row, "relative", problem, "Head the column 'relative (%)'")
    columns: dict[str, list[Any]] = {
        "name": table.texts("name"),
        "gauges": [
            text and [name.strip() for name in re.split("[;,]", text) if name.strip()]
            for text in table.optional_texts("gauges")
        ],
        "relative": table.optional_numbers("relative", "fraction"),
        "k": table.optional_numbers("k"),
        "dof": table.optional_numbers("dof"),
    }
    for key in ("add", "distribution"):
        columns[key] = [text and text.casefold() for text in table.optional_texts(key)]
    for key in _PRESSURES:
        pressures = table.optional_numbers(key, "pressure")
        columns[key] = [None if p is None else f"{p!r} Pa" for p in pressures]
    lines = []
    for row in range(len(table)):
        entries = {key: cells[row] for key, cells in columns.items() if cells[row] is not None}
        try:
            lines.append(validate(entries, OwnLine))
        except InputError as error:
            remedy = error.remedy or "Correct it"
            raise table.error(row, error.place, error.problem, remedy) from None
    for key in _NOTES:
        table.optional_texts(key)  # so that they do not count as overlooked
    table.refuse_doubts()
    return tuple(lines)


OwnLines = Annotated[tuple[OwnLine, ...], from_file(read_own_lines), Field(max_length=MOST_LINES)]
