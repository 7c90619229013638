"""The size beyond which a comparison is refused."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from evaluation.base.errors import InputError
from evaluation.comparison.inputs.model import Result

MOST_LABORATORIES = 300
MOST_RESULTS = 50_000
MOST_PAIRS = 1_000_000
LARGEST_NUMBER = 1e50


def check_size(results: Sequence[Result], file: Path) -> None:
    if not results:
        raise InputError("holds no results", file=file, remedy="Fill in the values")
    refuse_beyond(len(results), MOST_RESULTS, "results", file)
    counts = Counter(point for point, _ in {(r.point, r.lab) for r in results})
    refuse_beyond(sum(n * (n - 1) // 2 for n in counts.values()), MOST_PAIRS, "pairs", file)
    for result in results:
        # Squares of weights must stay within a float.
        for number in (result.value.value, *(part.u.value for part in result.parts)):
            if number and not 1 / LARGEST_NUMBER < abs(number) < LARGEST_NUMBER:
                raise result.blame(f"{number:g} in this row is out of range", "Check its exponent")


def refuse_beyond(count: int, limit: int, what: str, file: Path) -> None:
    if count > limit:
        raise InputError(
            f"has {count} {what}, more than the limit of {limit}",
            file=file,
            remedy="Check that this is the right file, or split the comparison",
        )
