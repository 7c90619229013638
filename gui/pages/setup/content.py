"""Whether a bench can do a protocol, and what it will do. It reads the disk."""

from contextlib import suppress
from dataclasses import dataclass, replace

from daq import check_job, jobs_in_sequence
from daq.bench import Bench, Layout, load_bench, mount, unit_warnings
from daq.protocol import Protocol, Reach, cautions, load_protocol, plan, reach
from daq.safety import Plumbing
from daq.unused import unused_keys
from evaluation.base import InputError, format_duration
from evaluation.setup import Job
from gui.content.display import Display
from gui.content.errors import error_text
from gui.content.rewording import plain

MOST_WARNINGS = 2
FIRST_A_GAUGE = "Pick the customer and the gauge's type, and type its serial number."


@dataclass(frozen=True, slots=True)
class Checked:
    bench: Bench
    protocol: Protocol | None
    summary: str
    ahead: Reach | None = None
    refusal: InputError | None = None
    """Of a bench with places, which takes gauges even while its job cannot start."""
    parts: tuple[Job, ...] = ()
    """The runs in sequence that would do instead."""


def check(
    protocol_source: str | None, bench_source: str, display: Display, job: Job | None = None
) -> Checked:
    """``job`` is for a bench that has places."""
    bench = load_bench(bench_source)
    if protocol_source is None:
        return Checked(bench, None, f"✓ {len(bench.instruments)} instruments. Start moves nothing.")
    if not bench.places:
        return _planned(load_protocol(protocol_source), bench, display, None)
    if not (job and job.gauges) and not bench.role("gauges"):
        return Checked(bench, None, FIRST_A_GAUGE, refusal=InputError(FIRST_A_GAUGE))
    job = job or Job()
    try:
        protocol = load_protocol(protocol_source)
        return replace(_planned(protocol, mount(bench, job), display, job), bench=bench)
    except InputError as error:
        with suppress(InputError):
            if len(parts := tuple(jobs_in_sequence(protocol_source, bench, job))) > 1:
                runs = "; then ".join(", ".join(part.gauges) for part in parts)
                words = (
                    f"⚠ These gauges cannot share a run: {error.problem}.\n\nIn sequence: {runs}."
                )
                return Checked(bench, None, words, refusal=error, parts=parts)
        return Checked(bench, None, f"⚠ {error_text(error)}", refusal=error)


def _planned(protocol: Protocol, bench: Bench, display: Display, job: Job | None) -> Checked:
    steps = plan(protocol, bench)
    points = sum(step.is_point for step in steps)
    duration = format_duration(sum(step.seconds for step in steps))
    fits = f"✓ The bench can do it: {len(steps)} steps with {points} points, about {duration}."
    plumbing = Plumbing(Layout(bench))
    ahead = reach(plumbing, steps)
    warnings = [*(check_job(protocol, bench, job) if job else ())]
    warnings += [*cautions(protocol, plumbing, steps), *unit_warnings(protocol, bench)]
    warnings += unused_keys(protocol, bench, steps, job)
    shown = [f"⚠ {plain(str(warning))}" for warning in warnings[:MOST_WARNINGS]]
    if more := len(warnings) - len(shown):
        shown.append(f"{more} more warnings will be in the run's log.")
    about = f"{protocol.title}\n{protocol.description}".strip()
    lines = (
        fits,
        ahead.highest_words(display.pressure),
        *ahead.range_words(display.pressure),
    )
    parts = (about, "\n".join(lines), *shown)
    return Checked(bench, protocol, "\n\n".join(parts).strip(), ahead)
