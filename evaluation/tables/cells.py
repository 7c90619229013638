"""Numbers and dates in cells, in the spellings of many countries."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache

from evaluation.base.errors import InputError

Cell = str | float | datetime
"""Text, or what a spreadsheet stored as a number or a date."""

_MISSING = {"", "n/a", "na", "n.a.", "#n/a", "#nv", "nan", "null", "none", "\\n", "…"}
_SIGNS = str.maketrans("−–‐‑⁻⁺", "-----+")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[.,'’ ]?\d)*[.,]?)"
    r"(?: ?[eE](?P<e>[+-]?\d{1,3})"
    r"| ?[xX×*·⋅] ?10(?:\^|\*\*|(?=[+-]))[({]?(?P<power>[+-]?\d{1,3})[)}]?)?"
    r" ?(?P<unit>(?:[^\W\d_]|[%‰°℃])[\w%°/^ ]*(?:@[\w°. ]+|\([^\W\d]+\.?\)|\.\w?\.?)?)?",
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WHOLE = re.compile(r"\d*|[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*")
_FRACTION = re.compile(r"(?:\d{3} )*\d*")
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|(?:Err|Fehler):\d{3}|#{3,}")
_PLUS_MINUS = re.compile(r"\(?([^()±]+?) ?(?:±|\+ ?/ ?[-−]|\+[-−]) ?([^()±]+?)(?:\)(.*))?")
_IN_BRACKETS = re.compile(r"([^()]*\d) ?\((\d+(?:[.,]\d+)?)\)(.*)")
_NINES = re.compile(r"-?9{3,}(?:\.(?:9*|0*))?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = r"(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d))? ?([ap]m)?)?"
_DATE = re.compile(rf"(\w+)([-./ ]) ?(\w+)[-./ ,]+(\d+)\.?{_TIME}")


@dataclass(frozen=True, slots=True)
class Written:
    """A number as it stands in a cell, before the table has settled its decimal mark."""

    sign: str
    digits: str
    exponent: int | None
    unit: str

    @property
    def doubtful(self) -> bool:
        """``1,234`` is about one in Berlin and over a thousand in Boston."""
        return self.exponent is None and _EITHER.fullmatch(self.digits) is not None

    @property
    def grouping(self) -> str | None:
        """The point or comma that certainly groups thousands here."""
        marks = [sign for sign in self.digits if sign in ".,"]
        return marks[0] if len(marks) > 1 else None

    @property
    def mark(self) -> str | None:
        """The point or comma that is the decimal mark here, unless the number is doubtful."""
        if self.grouping:
            return "," if self.grouping == "." else "."
        return next((sign for sign in ".," if sign in self.digits), None)

    def read(self, mark: str | None) -> Decimal | None:
        """The number with its printed digits, or None if its grouping makes no sense."""
        whole, _, fraction = self.digits.partition(mark or ".")
        if not (_WHOLE.fullmatch(whole) and _FRACTION.fullmatch(fraction)):
            return None
        whole, fraction = re.sub(r"\D", "", whole), fraction.replace(" ", "")
        number = Decimal(f"{self.sign}{whole or 0}.{fraction}e{self.exponent or 0}")
        return number if math.isfinite(number) else None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip("-−–—‐‑").casefold() in _MISSING


def is_error(cell: Cell) -> bool:
    """A spreadsheet's error, as it stays in a file that is saved as text."""
    return isinstance(cell, str) and _ERROR.fullmatch(cell) is not None


def is_overload(number: Decimal) -> bool:
    """What meters write in place of a reading: 9.9E37, or a gauge controller's 9.99E+09."""
    return abs(number) >= 9_900_000_000 and (
        abs(number) >= 10**30 or re.fullmatch(r"9\.9+0*e.*", f"{abs(number):e}") is not None
    )


def is_all_nines(number: Decimal) -> bool:
    """As the -9999 that a logger writes for a gap, but also as a true −999 mbar."""
    return abs(number) >= 999 and _NINES.fullmatch(f"{number:f}") is not None


def split_uncertain(text: str) -> tuple[str, str, bool] | None:
    """``1.23 ± 0.04`` or ``1.23(4)`` as its value, its uncertainty, and whether it had a ±."""
    if len(text) > 80:
        return None
    if found := _PLUS_MINUS.fullmatch(text):
        value, spread = (written_number(part + (found[3] or "")) for part in found.group(1, 2))
        if value is None or spread is None:
            return None
        # One unit at the end is that of both, unless it makes the uncertainty relative.
        shared = "" if value.unit or spread.unit in ("%", "‰", "ppm") else spread.unit
        own = "" if spread.unit else value.unit
        tail = found[3] or ""
        return f"{found[1]}{tail} {shared}".strip(), f"{found[2]}{tail} {own}".strip(), True
    if (found := _IN_BRACKETS.fullmatch(text)) and (value := written_number(found[1] + found[3])):
        number = value.read(value.mark)
        if not found[2].isdigit():
            return found[1] + found[3], found[2] + found[3], False
        if number is not None:
            last_digits = f"{int(found[2])}e{number.as_tuple().exponent} {value.unit}"
            return found[1] + found[3], last_digits.strip(), False
    return None


@lru_cache(maxsize=65_536)  # a column is gone through three times, so a long one must fit
def written_number(text: str) -> Written | None:
    if len(text) > 80:
        return None
    if not text.isascii():
        text = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text).translate(_SIGNS).translate(_RAISED)
    found = _NUMBER.fullmatch(re.sub(r"^([+-]?)10\^", r"\g<1>1x10^", text))
    if found is None:
        return None
    exponent = found["e"] or found["power"]
    return Written(
        found["sign"], found["digits"], int(exponent) if exponent else None, found["unit"] or ""
    )


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove."""
    numbers = (written_number(cell) for cell in cells if isinstance(cell, str))
    return {
        n.mark for n in numbers if n and n.mark and not n.doubtful and n.read(n.mark) is not None
    }


def day_comes_first(cells: Iterable[Cell]) -> bool | None:
    """Whether a column's ``01/02/2024`` starts with the day, if any of its dates tells."""
    votes = set()
    for cell in cells:
        if isinstance(cell, str) and (found := re.match(r"(\d\d?)[-/](\d\d?)[-/]", cell)):
            first, second = int(found[1]), int(found[2])
            if max(first, second) > 12:
                votes.add(first > 12)
    return votes.pop() if len(votes) == 1 else None


def parse_date(cell: Cell, day_first: bool | None) -> datetime:
    """A date with or without a time of day. One that names no zone is taken as UTC."""
    try:
        moment = cell if isinstance(cell, datetime) else _typed_date(str(cell), day_first)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"{cell!r} is not a date", remedy="Write it like 2024-01-31") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _typed_date(text: str, day_first: bool | None) -> datetime:
    if re.fullmatch(r"\d{4}-\d\d", text):
        text += "-01"
    found = _DATE.fullmatch(text.lower())
    if found is None:
        return datetime.fromisoformat(text)
    first, separator, second, third, hour, minute, seconds, half = found.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif len(third) != 4:
        raise InputError(f"the year in {text!r} is ambiguous", remedy="Write it like 2024-01-31")
    elif first.isalpha():
        month, day, year = first, second, third
    elif second.isalpha() or separator == "." or day_first or int(first) == int(second):
        day, month, year = first, second, third
    elif day_first is None:
        raise InputError(
            f"{text!r} is ambiguous: the day or the month may come first",
            remedy="Write it like 2024-01-31",
        )
    else:
        month, day, year = first, second, third
    hours = int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)
    number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
    return datetime(
        int(year), number, int(day), hours, int(minute or 0), int(seconds or 0), tzinfo=UTC
    )
