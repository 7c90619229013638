"""What all kinds of workbook say alike: number formats, error cells and formulas."""

import re
from functools import lru_cache

from evaluation.base.findings import FindingKind
from evaluation.tables.grids import TAKEN_AS_EMPTY, Address, Grid, Mark
from evaluation.tables.headings import is_unit

_SAVE_AGAIN = "Open the file in a spreadsheet, recalculate it and save it"
UNCALCULATED = Mark(fault=("this formula has no stored result", _SAVE_AGAIN))
_PLACEHOLDER = Mark(fault=("this formula was never calculated; 0 stands in for it", _SAVE_AGAIN))
_ZERO = FindingKind("formula-gives-zero", "a formula gives 0, and may never have been calculated")
_EMPTY = FindingKind("formula-gives-nothing", "a formula gives no value, or was never calculated")
_PERHAPS_PLACEHOLDER = Mark(doubt=_ZERO())
EMPTY_FORMULA = Mark(doubt=_EMPTY())
_SCALED = Mark(
    fault=("the cell's format shows this number divided by 1000", "Give it a plain format")
)
_BY_SIZE = Mark(fault=("the cell's format has several units", "Give it a plain format"))
_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|((?i:General)|[eE][+-]|.)'
)


def error_mark(text: str) -> Mark:
    if text.upper() in ("#N/A", "#NV"):
        return Mark(doubt=TAKEN_AS_EMPTY(cell=text))
    return Mark(fault=(f"this cell shows the error {text}", "Mend its formula, or clear it"))


def as_shown(number: float, code: str) -> tuple[float, Mark | None]:
    """The number and the unit that a person sees under this format, with all digits kept."""
    power, mark = _format(code)
    return (float(f"{number * 10.0**power:.15g}") if power else number), mark


@lru_cache(maxsize=256)
def _format(code: str) -> tuple[int, Mark | None]:
    if re.search(r"\[[<>=]", code) and len({t.strip() for t in re.findall(r'"([^"]*)"', code)}) > 1:
        return 0, _BY_SIZE
    before = after = digits = ""
    percent = False
    for found in _PART.finditer(code):
        sign = found[4]
        if sign == ";":
            break
        if sign and (sign in "0#?.,123456789" or len(sign) > 1) and not (after and sign.isdigit()):
            digits += sign
        elif sign == "%":
            percent = True
        elif text := found[1] or found[2] or found[3] or sign:
            before, after = (before, after + text) if digits else (before + text, after)
    thousands = len(digits) - len(digits.rstrip(",")) or len(re.findall(r",(?=,*\.)", digits))
    unit = after.strip(" ()[]") or (before.strip() if is_unit(before.strip()) else "")
    if percent:
        return 2, Mark(f"% {unit}".strip())
    if re.search(r"[^\W\d_]|[%‰]", unit):
        return -3 * thousands, Mark(unit)
    return 0, _SCALED if thousands else None


def mark_zeros(zeros: list[tuple[Grid, Address]], others: int, never_calculated: bool) -> None:
    """Programs that cannot calculate store 0 for every formula, and ask for a recalculation."""
    if never_calculated or (len(zeros) > 1 and not others):
        mark = _PLACEHOLDER if never_calculated and not others else _PERHAPS_PLACEHOLDER
        for grid, address in zeros:
            grid.marks[address] = mark._replace(unit=grid.marks.get(address, Mark()).unit)
