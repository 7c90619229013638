"""A difference of pressure between two balances: what each side holds, and what lies across."""

import math

from daq.safety.moves import Move
from daq.safety.plumbing import ACROSS, LINE, LOW_SIDE, Plumbing, Pressures


class Sides:
    """Where each side would stand with the bypass shut, as far as that is known."""

    def __init__(self, plumbing: Plumbing, hopeful: bool) -> None:
        self._plumbing, self._hopeful = plumbing, hopeful
        self._levels: dict[str, float] = {}

    def across(self, bypassed: bool) -> float:
        return 0.0 if bypassed else self._difference(self._levels)

    def rise(self, move: Move, source: Pressures, bypassed: bool, parted: bool) -> Pressures:
        """What a move does to the other side, and across. The bypass may be neither for certain."""
        if move.name in self._plumbing.bypasses:
            return {ACROSS: self._difference(self._levels)} if move.action != "open" else {}
        if not (driven := self._driven(move, source)):
            return {}
        joined = {} if parted else dict.fromkeys((LINE, LOW_SIDE), max(driven.values(), key=abs))
        return {**joined, ACROSS: 0.0 if bypassed else self._difference(self._levels | driven)}

    def begin(self, move: Move, source: Pressures) -> None:
        for side in self._driven(move, source):
            self._levels.pop(side, None)

    def confirm(self, move: Move, source: Pressures, bypassed: bool) -> None:
        """A load holds its own side. Any other source may still be moving both through the bypass,
        and would take only one along if that were shut."""
        driven = self._driven(move, source)
        if driven and bypassed and move.action != "load":
            self._levels = {}
        else:
            self._levels |= driven

    def _driven(self, move: Move, source: Pressures) -> dict[str, float]:
        if move.action == "open" and move.name in self._plumbing.pumps:
            return {LINE: 0.0}
        return {side: source[side] for side in (LINE, LOW_SIDE) if side in source}

    def _difference(self, levels: Pressures) -> float:
        if len(levels) < 2:
            return 0.0 if self._hopeful else math.inf
        difference = levels[LINE] - levels[LOW_SIDE]
        return difference if math.isfinite(difference) else math.inf
