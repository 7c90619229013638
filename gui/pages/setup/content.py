"""Whether a bench can do a protocol, and what it will do. It reads the disk."""

from dataclasses import dataclass

from daq.bench import Bench, Layout, load_bench, unit_warnings
from daq.protocol import Protocol, Reach, cautions, load_protocol, plan, reach
from daq.safety import Plumbing
from daq.unused import unused_keys
from evaluation.base import format_duration
from gui.content.display import Display

MOST_WARNINGS = 2


@dataclass(frozen=True, slots=True)
class Checked:
    bench: Bench
    protocol: Protocol | None
    summary: str
    ahead: Reach | None = None


def check(protocol_source: str | None, bench_source: str, display: Display) -> Checked:
    bench = load_bench(bench_source)
    if protocol_source is None:
        return Checked(bench, None, f"✓ {len(bench.instruments)} instruments. Start moves nothing.")
    protocol = load_protocol(protocol_source)
    steps = plan(protocol, bench)
    points = sum(step.is_point for step in steps)
    duration = format_duration(sum(step.seconds for step in steps))
    fits = f"✓ The bench can do it: {len(steps)} steps with {points} points, about {duration}."
    plumbing = Plumbing(Layout(bench))
    ahead = reach(plumbing, steps)
    warnings = [*cautions(protocol, plumbing, steps), *unit_warnings(protocol, bench)]
    warnings += unused_keys(protocol, bench, steps)
    shown = [f"⚠ {warning}" for warning in warnings[:MOST_WARNINGS]]
    if more := len(warnings) - len(shown):
        shown.append(f"{more} more warnings will be in the run's log.")
    about = f"{protocol.title}\n{protocol.description}".strip()
    lines = (fits, ahead.highest_words(display.pressure), *ahead.range_words(display.pressure))
    parts = (about, "\n".join(lines), *shown)
    return Checked(bench, protocol, "\n\n".join(parts).strip(), ahead)
