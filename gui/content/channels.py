"""How a bench's instruments are sorted among the readouts and the plots."""

from daq.bench import Bench, Layout, dimension_for
from daq.safety import Plumbing

PRESSURE = "Pressure"


class Channels:
    def __init__(self, bench: Bench) -> None:
        layout = Layout(bench)
        self.plumbing = plumbing = Plumbing(layout)
        self.units, self.wired = layout.units, layout.wired
        self.valves = [name for name in bench.instruments if name in layout.valves]
        self.filaments = [name for name, can in layout.actions.items() if "filament" in can]
        self.filaments += [
            name
            for name in plumbing.heads
            if bench.instruments[name].filament_limit and name not in self.filaments
        ]
        self.indicator = next(iter(layout.of_role("zero_indicator")), None)
        read = [name for name in bench.instruments if name not in layout.valves]
        # A bench that is still being built has no roles, and is monitored all the same.
        line = layout.line or [n for n in read if not bench.roles and self.units[n] == "Pa"]
        self.large = [*line, *(name for name in layout.fill_gauges if name not in line)]
        self.small = [name for name in read if name not in (*self.large, self.indicator)]
        self.finest = {
            name: table.resolution * (1e-3 if "range" in layout.actions[name] else 0.1)
            for name, table in bench.instruments.items()
            if self.units[name] == "Pa"
        }
        """A tenth of a digit, on the finest range."""
        tables = sorted(bench.instruments.items(), key=lambda each: -(each[1].full_scale or 0.0))
        stated = {
            name: table.own_unit
            or (name not in self.wired and (table.model_extra or {}).get("unit"))
            for name, table in tables
            if name in layout.gauges and name in layout.line
        }
        self.own_units = {name: unit for name, unit in stated.items() if isinstance(unit, str)}
        """Of the gauges under test that have one, the highest range first."""
        self.roles = {
            **dict.fromkeys(layout.fill_gauges, "fill"),
            **dict.fromkeys(layout.references, "standard"),
            **dict.fromkeys(layout.gauges, "under test"),
        }
        self.plots = {PRESSURE: list(line)}
        """The instruments that share an axis, by the plot's name."""
        for name in read:
            if name not in line:
                self.plots.setdefault(self._plot_of(name), []).append(name)

    def _plot_of(self, name: str) -> str:
        unit = self.units[name]
        if name == self.indicator:
            return "Zero indicator"
        if unit in ("Pa", "1"):
            return name
        try:
            return dimension_for(unit).capitalize()
        except KeyError:  # a driver from another package may bring its own unit
            return name
