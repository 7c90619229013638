"""Fitting a table to a narrow terminal without breaking a word or a number."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

GAP = 3
LONGEST_WORD = 30
"""A longer one, such as a path or a hash, may be broken."""


def fitted(rows: Sequence[Sequence[str]], room: int) -> Iterator[dict[int, int]]:
    """The width of each column, by its place. What does not fit goes into a further table, which
    repeats the first column."""
    columns = list(zip(*rows, strict=True))
    least = [min(_widest(" ".join(each).split()), LONGEST_WORD) for each in columns]
    most = [_widest("\n".join(each).splitlines()) for each in columns]
    parts = [[0]]
    for n in range(1, len(columns)):
        if len(parts[-1]) > 1 and _spare({k: least[k] for k in (*parts[-1], n)}, room) < 0:
            parts.append([0])
        parts[-1].append(n)
    for part in parts:
        widths = {n: least[n] for n in part}
        for _ in range(_spare(widths, room)):
            if cramped := [n for n in part if widths[n] < most[n]]:
                widths[min(cramped, key=widths.__getitem__)] += 1
        yield widths


def _widest(texts: Sequence[str]) -> int:
    return max(map(cell_len, texts), default=1)


def _spare(widths: dict[int, int], room: int) -> int:
    return room - sum(widths.values()) - GAP * len(widths) - 1
