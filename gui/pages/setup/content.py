"""Whether a bench can do a protocol, and what it will do. It reads the disk."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from daq import check_job, jobs_in_sequence
from daq.bench import Bench, Layout, load_bench, mount, unit_warnings
from daq.editing import with_own_units
from daq.protocol import Protocol, Reach, cautions, duration_words, load_protocol, plan, reach
from daq.run import with_room
from daq.safety import Plumbing
from daq.unused import unused_keys
from evaluation.base import InputError
from evaluation.setup import Job
from gui.content.display import Display
from gui.content.errors import error_text
from gui.content.foreseen import Planned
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
    job: Job = field(default_factory=Job)
    """Of a bench that holds its gauges: as it is to run."""
    planned: Planned | None = None


def check(
    protocol_source: str | None,
    bench_source: str,
    display: Display,
    job: Job | None = None,
    of_its_own: Job | None = None,
) -> Checked:
    """``job`` is for a bench that has places, and ``of_its_own`` for one that holds its gauges."""
    bench, held = load_bench(bench_source), of_its_own or Job()
    gauges = {name: g for name, g in held.gauges.items() if name in bench.roles.get("gauges", ())}
    held = held.model_copy(update={"gauges": gauges})
    if protocol_source is None:
        summary = f"✓ {len(bench.instruments)} instruments. Start moves nothing."
        return Checked(bench, None, summary, job=with_own_units(held, bench))
    if not bench.places:
        return _holding(load_protocol(protocol_source), bench, display, held)
    if not (job and job.gauges) and not bench.role("gauges"):
        return Checked(bench, None, FIRST_A_GAUGE, refusal=InputError(FIRST_A_GAUGE))
    job = job or Job()
    try:
        protocol = load_protocol(protocol_source)
        return _mounted(protocol, bench, display, job)
    except InputError as error:
        with suppress(InputError):
            if len(parts := tuple(jobs_in_sequence(protocol_source, bench, job))) > 1:
                runs = "; then ".join(", ".join(part.gauges) for part in parts)
                why = f"⚠ These gauges cannot share a run: {plain(error.problem)}."
                words = f"{why}\n\nIn sequence: {runs}."
                return Checked(bench, None, words, refusal=error, parts=parts)
        return Checked(bench, None, f"⚠ {error_text(error)}", refusal=error)


def file_stem(protocol_source: str, job: Job) -> str:
    """So that a run is known by its gauges in any list of files."""
    serials = [item.serial.strip() for item in job.gauges.values() if item.serial.strip()]
    more = [f"and-{len(serials) - 1}-more"] * (len(serials) > 1)
    return "-".join([*(each[:24] for each in serials[:1]), *more, Path(protocol_source).stem])


def _holding(protocol: Protocol, bench: Bench, display: Display, job: Job) -> Checked:
    """Gauges take their own units and round points, unless the protocol cannot run so."""
    with suppress(InputError):
        return _mounted(protocol, bench, display, with_own_units(job, bench))
    try:
        return _mounted(protocol, bench, display, job)
    except InputError as error:
        return Checked(bench, None, f"⚠ {error_text(error)}", refusal=error)


def _mounted(protocol: Protocol, bench: Bench, display: Display, job: Job) -> Checked:
    whole = mount(bench, with_room(protocol, bench, job))
    planned = Planned(protocol, whole, job)
    return replace(_planned(protocol, whole, display, job), bench=bench, job=job, planned=planned)


def _planned(protocol: Protocol, bench: Bench, display: Display, job: Job | None) -> Checked:
    steps = plan(protocol, bench)
    points = sum(step.is_point for step in steps)
    duration = duration_words(steps)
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
