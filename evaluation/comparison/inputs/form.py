"""The spreadsheet that a pilot hands out, and that comes back as a table of results."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from os import PathLike

from evaluation.base.arguments import as_path
from evaluation.base.errors import InputError
from evaluation.base.units import convert_from_si, dimension_of, split_quantity
from evaluation.comparison.inputs.model import Comparison, nominal_key
from evaluation.tables import write_table
from evaluation.tables.writing import Sheet

MOST_POINTS = 1000
_STEPS = (
    "Fill in the sheet Results, and leave its headings and nominal values as they are.",
    "lab and date: your laboratory's name and the day of the measurement, in the first row.",
    "value: your result, in the unit of its heading. Leave what you did not measure empty.",
    "U and k: its expanded uncertainty in the same unit, and your coverage factor.",
    "Save the file under your laboratory's name, and send it to the pilot alone.",
)


@dataclass(frozen=True, slots=True)
class Form:
    """It holds nobody's results."""

    nominals: Sequence[float]
    """In ``nominal_unit``."""
    nominal_unit: str
    unit: str
    both_ways: bool = True
    title: str = ""
    quantity: str = ""
    gauges: Sequence[str] = ()


def form_of(comparison: Comparison) -> Form:
    """With the comparison's own points, gauges and unit."""
    span, results = comparison.settings.points, comparison.results
    skipped = set(map(nominal_key, span.skip))
    nominals = sorted(
        {p for r in results if (p := r.point.nominal) is not None and span.holds(p)} - skipped
    )
    unit = (comparison.nominal_unit or "Pa") if comparison.pressures else ""
    if unit:
        nominals = [nominal_key(convert_from_si(p, unit, "pressure")) for p in nominals]
    return Form(
        nominals,
        unit,
        comparison.unit,
        any(result.point.direction for result in results),
        "" if comparison.named_after_files else comparison.title,
        comparison.settings.quantity or "",
        sorted({result.gauge for result in results} - {""}),
    )


def typed_form(points: str, unit: str | None = None) -> Form:
    """From ``"0 2.5 5 bar"``. The values are in the same unit unless ``unit`` gives theirs."""
    words = re.split(r"[,;]?\s+|;", points.strip())
    count = next(
        (n for n, word in enumerate(words) if not re.match(r"[-+−]?\.?\d", word)), len(words)
    )
    typed, own = [split_quantity(word) for word in words[:count]], " ".join(words[count:])
    if not typed or any(rest for _, rest in typed) or not own or dimension_of(own) != "pressure":
        problem = f"{points!r} is no list of pressures"
        raise InputError(problem, remedy='Write them with spaces and one unit, like "0 2.5 5 bar"')
    if len(typed) > MOST_POINTS:
        raise InputError(f"a form has at most {MOST_POINTS} points", remedy="Split it")
    if unit and unit != "1" and not dimension_of(unit):
        raise InputError(
            f"{unit!r} is not a known unit", remedy="Correct it; a ratio has the unit 1"
        )
    return Form(sorted({number for number, _ in typed}), own, "" if unit == "1" else unit or own)


def write_form(form: Form, path: str | PathLike[str]) -> None:
    """As xlsx, with a sheet of instructions, or as csv."""
    path = as_path(path, "path")
    if path.exists():  # it may have been filled in
        raise InputError("exists already", file=path, remedy="Choose another name")
    unit = f" ({form.unit})" if form.unit else ""
    ways = (" up", " down") if form.both_ways else ("",)
    results = [f"{name}{way}{unit}" for way in ways for name in ("value", "U")]
    keys: dict[str, Sequence[object]] = {"gauge": form.gauges}
    keys[f"nominal ({form.nominal_unit})" if form.nominal_unit else "nominal"] = form.nominals
    keys = {heading: cells for heading, cells in keys.items() if cells}
    rows = [[None, None, *key, *[None] * len(results), 2] for key in product(*keys.values())]
    sheets: dict[str, Sheet] = {"Results": (["lab", "date", *keys, *results, "k"], rows)}
    if path.suffix.lower() == ".xlsx":
        asked = f"The result is the {form.quantity}." if form.quantity not in ("", "value") else ""
        lines = filter(None, (form.title, asked, *_STEPS))
        sheets["Instructions"] = ["Instructions"], [[line] for line in lines]
    write_table(path, sheets)
