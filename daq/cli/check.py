from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Json, Lab, print_json, print_table
from evaluation.base.findings import Finding, FindingKind, sentences

NO_BENCH = FindingKind("no-bench", "No bench was given, so no limit was checked.")


def command(
    protocol: Annotated[str, typer.Argument(help="A built-in name, or a file.")],
    bench: Annotated[
        str | None, typer.Option(metavar="FILE", help="The protocol's own unless stated.")
    ] = None,
    job: Annotated[Path | None, typer.Option(metavar="FILE", help="Check this job too.")] = None,
    laboratory: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Settings with the capability; else this PC's."),
    ] = None,
    like: Annotated[
        Path | None,
        typer.Option(metavar="RUN", help="Expect the gauges to behave as in this earlier run."),
    ] = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Check a protocol, and foresee its steps, duration and U."""
    from datetime import UTC, datetime

    from daq.bench.layout import Layout
    from daq.bench.load import load_bench
    from daq.bench.modes import unit_warnings
    from daq.bench.mounting import naming_the_job
    from daq.protocol.fit import worst_points
    from daq.protocol.forecast.verdicts import Forecast, foresee, own_laboratory
    from daq.protocol.forecast.words import assumptions, conclusions, forecast_rows
    from daq.protocol.foresight import cautions
    from daq.protocol.load import load_protocol, own_bench
    from daq.protocol.outlook import reach
    from daq.protocol.pace import duration_words
    from daq.protocol.planning import plan
    from daq.results.behaviour import like_run
    from daq.run.jobs import load_job, mounted, with_room
    from daq.safety.plumbing import Plumbing
    from daq.unused import unused_keys
    from evaluation.base.units import format_duration
    from evaluation.certificate.laboratory import load_laboratory
    from evaluation.setup.job import Job
    from evaluation.standards.planning import overdue

    loaded = load_protocol(protocol)
    on = load_bench(bench or own_bench(loaded)) if bench or loaded.bench else None
    details = load_job(job) if job else Job()
    with naming_the_job(job):
        details = with_room(loaded, on, details) if on else details
        on = on and mounted(on, details)
        steps = plan(loaded, on)
    seconds = sum(step.seconds for step in steps)
    unused = unused_keys(loaded, on, steps, details)
    warnings, ahead, forecast = [NO_BENCH()], None, Forecast()
    taken: list[Finding] = []
    if on:
        plumbing = Plumbing(Layout(on))
        warnings = [*overdue(on, datetime.now(UTC).date()), *cautions(loaded, plumbing, steps)]
        settings, unread = (load_laboratory(laboratory), ()) if laboratory else own_laboratory()
        known, taken = like_run(like, on, details) if like else ({}, [])
        forecast = foresee(loaded, plumbing.layout, steps, details, settings, known)
        warnings += unread
        ahead = reach(plumbing, steps)
    warnings += [*unit_warnings(loaded, on), *unused]
    foreseen = [said for gauge in forecast.gauges for said in conclusions(gauge)]
    foreseen += (*assumptions(forecast), *taken)
    if as_json:
        warnings += worst_points(forecast)  # for people, the table and its sentences say more
        print_json(
            {
                "steps": [step.model_dump(mode="json", include=_KEYS) for step in steps],
                "duration": seconds,
                "longest_duration": sum(step.most_seconds for step in steps),
                "highest": ahead and ahead.highest,
                "expected": forecast.as_data(),
                "forecast": [each.as_data() for each in foreseen],
                "warnings": sentences(warnings),
                "findings": [each.as_data() for each in warnings],
                "unused": [
                    {"code": each.code, "file": each.file, "place": each.place, "text": str(each)}
                    for each in unused
                ],
            }
        )
        return
    print_table(
        loaded.title or loaded.name,
        ("Step", "Kind", "What", "Within", "Standard", "Instruments", "Takes"),
        (
            (
                *(step.number, step.kind, step.text.partition("\n")[0][:70]),
                ", ".join(
                    f"{key} {value}" for key, value in step.labels.items() if key != "series"
                ),
                *(step.standard, ", ".join(step.instruments), format_duration(step.seconds)),
            )
            for step in steps
        ),
    )
    for gauge in forecast.gauges:
        print_table(f"Foreseen for {gauge.name}: {gauge.quantity.name}", *forecast_rows(gauge))
    where = f" on {on.name or on.file}" if on else ""
    print(
        f"{len(steps)} steps{where}. Expected duration: {duration_words(steps)}.",
        *([ahead.words()] if ahead else []),
        *foreseen,
        *warnings,
        sep="\n",
    )


_KEYS = {
    "number",
    "kind",
    "text",
    "seconds",
    "pressure",
    "direction",
    "labels",
    "standard",
    "instruments",
}
