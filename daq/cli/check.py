from typing import Annotated

import typer

from daq.cli.common import Json, print_json, print_table


def command(
    protocol: Annotated[str, typer.Argument(help="A built-in name, or a file.")],
    bench: Annotated[
        str | None, typer.Option(metavar="FILE", help="The protocol's own unless stated.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check a protocol, and show its steps and duration. No port is opened."""
    from datetime import UTC, datetime

    from daq.bench.load import load_bench
    from daq.protocol.load import load_protocol, own_bench
    from daq.protocol.plan import plan
    from evaluation.standards.planning import overdue
    from evaluation.units import format_duration

    loaded = load_protocol(protocol)
    on = load_bench(bench or own_bench(loaded)) if bench or loaded.bench else None
    steps = plan(loaded, on)
    seconds = sum(step.seconds for step in steps)
    warnings = (
        overdue(on, datetime.now(UTC).date())
        if on
        else ["No bench was given, so no limit was checked."]
    )
    if as_json:
        listed = [step.model_dump(mode="json", include=_KEYS) for step in steps]
        print_json({"steps": listed, "duration": seconds, "warnings": warnings})
        return
    print_table(
        loaded.title or loaded.name,
        ("Step", "Kind", "What", "Within", "Standard", "Instruments", "Takes"),
        (
            (
                *(step.number, step.kind, step.text[:70]),
                ", ".join(
                    f"{key} {value}" for key, value in step.labels.items() if key != "series"
                ),
                *(step.standard, ", ".join(step.instruments), format_duration(step.seconds)),
            )
            for step in steps
        ),
    )
    where = f" on {on.name or on.file}" if on else ""
    print(
        f"{len(steps)} steps{where}. Expected duration: {format_duration(seconds)}.",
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
