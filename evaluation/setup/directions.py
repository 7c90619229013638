"""A certificate's rising and falling rows as one curve, since in use the direction is unknown."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from evaluation.base.direction import Direction
from evaluation.setup.tables import Correction

_SAME_POINT = 0.01
"""Without nominal pressures: how near a rising and a falling reading are to be one point."""


def one_row_a_point(
    rows: Sequence[Correction],
    nominals: Sequence[float] = (),
    directions: Sequence[Direction | None] = (),
) -> list[Correction]:
    """In rising order. The hysteresis joins the uncertainty, as a rectangular width."""
    ways = list(directions) if any(directions) else _ways_by_order(rows)
    branches = {
        way: sorted((r for r, w in zip(rows, ways, strict=True) if w == way), key=_reading)
        for way in ("up", "down")
    }
    points = []
    for members in _groups(rows, nominals, ways):
        found, own = [rows[n] for n in members], {ways[n] for n in members}
        if len(own) == 1 and None not in own:  # the other way was measured at other pressures
            other = branches["down" if "up" in own else "up"]
            found += _between(other, fmean(map(_reading, found))) * len(found)
        points.append(_mean(found))
    same: dict[float, list[Correction]] = {}
    for point in sorted(points, key=_reading):
        same.setdefault(point.reading, []).append(point)
    return [_mean(each) for each in same.values()]


def _reading(row: Correction) -> float:
    return row.reading


def _ways_by_order(rows: Sequence[Correction]) -> list[Direction | None]:
    """Rows that climb to the top and then come down again stand as they were measured."""
    readings = [row.reading for row in rows]
    top = readings.index(max(readings)) + 1
    up, down = readings[:top], readings[top:]
    if len(up) > 1 and len(down) > 1 and up == sorted(up) and down == sorted(down, reverse=True):
        return ["up" if n < top else "down" for n in range(len(rows))]
    return [None] * len(rows)


def _groups(
    rows: Sequence[Correction], nominals: Sequence[float], ways: Sequence[Direction | None]
) -> list[list[int]]:
    if len(nominals) == len(rows):
        by_nominal: dict[float, list[int]] = {}
        for n, nominal in enumerate(nominals):
            by_nominal.setdefault(nominal, []).append(n)
        return list(by_nominal.values())
    readings = [row.reading for row in rows]
    order = sorted(range(len(rows)), key=readings.__getitem__)
    gaps = [readings[b] - readings[a] for a, b in pairwise(order)]
    in_order = any(ways) or sorted(readings) in (readings, readings[::-1])
    groups = [[order[0]]]
    for at, n in enumerate(order[1:]):
        row, first = rows[n], groups[-1][0]
        gap = row.reading - readings[first]
        within_errors = 2 * (row.U + abs(row.correction))
        near = max(_SAME_POINT * abs(row.reading), within_errors)
        # However large U is, a point is much narrower than the step to the next one.
        step = min((each for each in gaps[max(at - 2, 0) : at + 3] if each > near), default=0.0)
        repeated = gap <= min(within_errors if in_order else near, step / 20)
        turned = ways[n] != ways[first] and len(groups[-1]) == 1
        if repeated or (turned and gap <= min([near, *gaps[at + 1 : at + 2]])):
            groups[-1].append(n)
        else:
            groups.append([n])
    return groups


def _between(branch: Sequence[Correction], reading: float) -> list[Correction]:
    n = bisect_left(branch, reading, key=_reading)
    if not 0 < n < len(branch):
        return []
    low, high = branch[n - 1], branch[n]
    share = (reading - low.reading) / (high.reading - low.reading)
    correction = low.correction + share * (high.correction - low.correction)
    u = (1 - share) * low.U / low.k + share * high.U / high.k
    return [Correction(reading=reading, correction=correction, U=2 * u)]


def _mean(rows: Sequence[Correction]) -> Correction:
    if len(rows) == 1:
        return rows[0]
    corrections = [row.correction for row in rows]
    hysteresis = (max(corrections) - min(corrections)) / math.sqrt(12)
    u = math.hypot(max(row.U / row.k for row in rows), hysteresis)
    return Correction(reading=fmean(map(_reading, rows)), correction=fmean(corrections), U=2 * u)
