"""Where a bench's parts stand in its diagram. It follows from the bench file alone.

The manifold runs from the supply at the left to the pump at the right, and the gauges and the
standards stand on branches above and below it. Lengths are pixels at the natural size.
"""

from dataclasses import dataclass
from typing import Literal

from daq.safety import ACROSS, Plumbing

BOX, END = (120.0, 52.0), (46.0, 30.0)
"""The width and height of an instrument, and of a pipe's end such as the pump."""
VALVE = 22.0
STUB = 36.0
GAP = 8.0
PORT = 18.0
"""From a box's left edge to its pipe, which leaves room for the valve's name."""
LETTER = 6.2
HEIGHT = 2 * (STUB + BOX[1])
UP, DOWN = -1, 1

Shape = Literal["box", "end", "valve", "upright valve"]


@dataclass(frozen=True, slots=True)
class Part:
    name: str
    """Of an instrument, a standard or a piston gauge. Else only the word that it shows."""
    shape: Shape
    x: float
    y: float
    """Of its middle. The manifold is at 0."""
    caption: str = ""
    behind: str = ""
    """The valve that shuts it off."""

    @property
    def size(self) -> tuple[float, float]:
        return {"box": BOX, "end": END}.get(self.shape, (VALVE, VALVE))


@dataclass(frozen=True, slots=True)
class Pipe:
    ends: tuple[float, float, float, float]
    on_line: bool
    """It has the pressure of the gauges under test, unless the valve that it is behind is shut."""
    behind: str = ""


@dataclass(frozen=True, slots=True)
class _Branch:
    valve: str
    tips: tuple[tuple[str, Shape, str], ...]
    """Each one's name, shape and caption."""


class Sketch:
    def __init__(self, plumbing: Plumbing) -> None:
        self.parts: list[Part] = []
        self.pipes: list[Pipe] = []
        self._plumbing, self._layout = plumbing, plumbing.layout
        self._x = self._piped = 0.0
        self._free = {UP: 0.0, DOWN: 0.0}
        self._on_line = False
        self._placed: set[str] = set()
        if plumbing.pairs:
            self._two_sides(plumbing.pairs[0].high, plumbing.pairs[0].low)
        else:
            self._supply()
            self._fill_side()
            self._on_line = True
            self._standards_side()
            self._line()
        self.width = max(self._x, *self._free.values())

    def _two_sides(self, high: str, low: str) -> None:
        """Two balances each have a manifold, and what reads their difference joins the two."""
        plumbing, rail = self._plumbing, STUB + BOX[1] / 2
        self._add(Part(high, "box", BOX[0] / 2, -rail, "high side"))
        self._add(Part(low, "box", BOX[0] / 2, rail, "low side"))
        self._x, reach = BOX[0] + GAP, {UP: BOX[0], DOWN: BOX[0]}
        roles = dict.fromkeys(self._layout.of_role("zero_indicator"), "zero indicator")
        roles |= dict.fromkeys(self._layout.gauges, "under test")
        across = {head.name for head in plumbing.within(ACROSS)} | roles.keys() - {
            *self._layout.gauges
        }
        named = roles | {n: "" for n, h in plumbing.heads.items() if h.volumes and n not in roles}
        branches = self._behind_valves(named)
        for branch in (*self._other_valves(branches), *branches):
            bypass = branch.valve in plumbing.bypasses
            for number, (name, shape, caption) in enumerate(branch.tips):
                x, width = self._x + PORT, (BOX if shape == "box" else END)[0]
                self.pipes.append(Pipe((x, -rail, x, 0), True, "" if bypass else branch.valve))
                reach[UP] = x
                if bypass or name in across:
                    self.pipes.append(Pipe((x, 0, x, rail), True))
                    reach[DOWN] = x
                if branch.valve and not number:
                    self._add(
                        Part(branch.valve, "upright valve", x, (STUB / 2 - rail) * (not bypass))
                    )
                if not bypass:
                    self._add(Part(name, shape, self._x + width / 2, 0, caption, branch.valve))
                self._x += BOX[0] + GAP
        for side, end in reach.items():
            self.pipes.append(Pipe((BOX[0], side * rail, end, side * rail), True))

    def _supply(self) -> None:
        layout, filled = self._layout, bool(self._layout.fill_gauges)
        setter = next(iter(layout.of_role("setter")), "")
        if setter in layout.valves:
            self._in_line("Gas", "end")
            self._in_line(setter, "valve")
        elif setter:
            self._in_line(
                setter, "box", "standard" if setter in layout.references else "controller"
            )
        elif layout.bench.roles:
            self._in_line("Hand", "end")
        self._on_line = not filled
        self._x += 0.0 if setter in layout.valves or filled else 3 * GAP

    def _fill_side(self) -> None:
        plumbing, standards = self._plumbing, self._layout.bench.standards.values()
        if not self._layout.fill_gauges:
            return
        for valve in dict.fromkeys(each.seal_valve for each in standards if each.seal_valve):
            self._in_line(valve, "valve")
        for branch in self._behind_valves(dict.fromkeys(self._layout.fill_gauges, "fill")):
            self._branch(branch, UP)
        stages = next(filter(None, (each.expansion_stages for each in standards)), ())
        chain = [valve for stage in stages for valve in (stage.inlet, stage.valve)]
        for valve in chain or list(plumbing.inlets)[:1]:
            self._in_line(valve, "valve")

    def _standards_side(self) -> None:
        """A zero indicator stands between the standards and the gauges, with its bypass."""
        indicator = next(iter(self._layout.of_role("zero_indicator")), None)
        if indicator is None:
            return
        for number, branch in enumerate(self._behind_valves(self._standards())):
            self._branch(branch, DOWN if number % 2 else UP)
        self._x = left = max(self._x, *self._free.values())
        self._x += GAP
        self._in_line(indicator, "box", "zero indicator")
        self._x = right = self._x + GAP
        for valve in self._plumbing.bypasses[:1]:
            top = -STUB - BOX[1] / 2
            for ends in ((left, 0, left, top), (left, top, right, top), (right, top, right, 0)):
                self.pipes.append(Pipe(ends, True))
            self._add(Part(valve, "valve", (left + right) / 2, top))
        self._free = dict.fromkeys(self._free, right + GAP)

    def _line(self) -> None:
        plumbing, layout = self._plumbing, self._layout
        pump = next(iter(plumbing.pumps), "")
        known = (*layout.bench.instruments, *layout.bench.piston_gauges)
        tested = [name for name in layout.bench.roles.get("gauges", ()) if name in known]
        named = dict.fromkeys(tested, "under test") | self._standards()
        guarded = [name for name, head in plumbing.heads.items() if head.volumes]
        named |= {name: "" for name in guarded if name not in named}
        branches = self._behind_valves(named)
        branches += [each for each in self._other_valves(branches) if each.valve != pump]
        above, start = 0, self._x
        for branch in branches:
            side = UP if 2 * above < sum(len(each.tips) for each in branches) else DOWN
            above += len(branch.tips)
            self._branch(branch, side, start)
        if pump or plumbing.dosers or plumbing.inlets or plumbing.joints:
            if plumbing.inlets:
                self._in_line("Orifice", "end")
                self._on_line, self._x = False, self._x + GAP
            if pump:
                self._in_line(pump, "valve")
                self._on_line = False
            self._in_line("Pump", "end")
        else:
            self._pipe_to(max(pipe.ends[0] for pipe in self.pipes) if self.pipes else 0.0)

    def _standards(self) -> dict[str, str]:
        layout, named = self._layout, dict[str, str]()
        for name in layout.standards:
            standard = layout.bench.standards.get(name)
            if standard and not standard.fill_standard:
                named |= dict.fromkeys(standard.indicators[:1] or (name,), "standard")
        return named

    def _other_valves(self, branches: list[_Branch]) -> list[_Branch]:
        layout, drawn = self._layout, {*self._placed, *(branch.valve for branch in branches)}
        valves = [name for name in layout.bench.instruments if name in layout.valves - drawn]
        return [_Branch(valve, ((self._beyond(valve), "end", ""),)) for valve in valves]

    def _beyond(self, valve: str) -> str:
        plumbing = self._plumbing
        ends = {"Room": plumbing.vents, "Gas": plumbing.dosers}
        ends["Fill"] = (*plumbing.joints, *plumbing.inlets)
        ends["Empty"] = self._layout.bench.idle_valves
        return next((word for word, valves in ends.items() if valve in valves), "?")

    def _behind_valves(self, captions: dict[str, str]) -> list[_Branch]:
        """Those that share an isolation valve share a branch."""
        tables = self._layout.bench.instruments
        groups: dict[tuple[str, str], list[tuple[str, Shape, str]]] = {}
        for name, caption in captions.items():
            if name not in self._placed:
                valve = (name in tables and tables[name].isolation) or ""
                groups.setdefault((valve, "" if valve else name), []).append((name, "box", caption))
        return [_Branch(valve, tuple(tips)) for (valve, _), tips in groups.items()]

    def _branch(self, branch: _Branch, side: int, start: float | None = None) -> None:
        left = max(self._free[side], self._x if start is None else start)
        x, valve, on_line = left + PORT, branch.valve, self._on_line
        self.pipes.append(Pipe((x, 0, x, side * STUB / 2), on_line))
        if valve:
            self._add(Part(valve, "upright valve", x, side * STUB / 2))
        for name, shape, caption in branch.tips:
            width, height = BOX if shape == "box" else END
            y = side * (STUB + height / 2)
            ends = (x, side * STUB / 2, x, y) if left < x else (left - GAP, y, left, y)
            self.pipes.append(Pipe(ends, on_line and shape == "box", valve))
            self._add(Part(name, shape, left + width / 2, y, caption, valve))
            left += BOX[0] + GAP
        self._free[side] = left
        # A box may hang over what comes next on the manifold, and a valve's name may not.
        self._x = max(self._x, x + (BOX[0] - PORT if valve else GAP))

    def _in_line(self, name: str, shape: Shape, caption: str = "") -> None:
        width = {"box": BOX[0], "end": END[0]}.get(shape) or min(LETTER * len(name), 100) + GAP
        width = max(width, 62.0) if shape == "valve" else width
        middle = self._x + width / 2
        if self.parts:
            self._pipe_to(middle)
        self._add(Part(name, shape, middle, 0.0, caption))
        self._piped, self._x = middle, self._x + width

    def _pipe_to(self, x: float) -> None:
        self.pipes.append(Pipe((self._piped, 0, x, 0), self._on_line))

    def _add(self, part: Part) -> None:
        self.parts.append(part)
        if part.shape != "end":
            self._placed.add(part.name)
