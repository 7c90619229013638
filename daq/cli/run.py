from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Ask, Json, Lab, Speed, parse_speed
from evaluation.base.errors import InputError


def command(
    protocol: Annotated[str, typer.Argument(help="A built-in name, or a file.")],
    out: Annotated[Path, typer.Option(metavar="RUN", help="The new run file.")],
    bench: Annotated[str | None, typer.Option(metavar="FILE", help="The bench.")] = None,
    simulate: Annotated[
        bool,
        typer.Option("--simulate", help="Simulate the bench: the protocol's own, unless given."),
    ] = False,
    seed: Annotated[
        int | None, typer.Option(help="Of the simulated errors; 1 unless stated.")
    ] = None,
    speed: Speed = None,
    job: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Customer, gauges and tolerances.")
    ] = None,
    operator: Annotated[
        str | None, typer.Option(help="Your name; your login unless stated.")
    ] = None,
    in_sequence: Annotated[
        bool, typer.Option("--in-sequence", help="Gauges that cannot share a run get further ones.")
    ] = False,
    ask: Ask = False,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Run a protocol on a bench, real or simulated."""
    from daq.bench.mounting import naming_the_job
    from daq.cli.common import user_name
    from daq.cli.terminal import Display, attend
    from daq.rig.control import RunControl
    from daq.run.jobs import jobs_in_sequence, load_job
    from daq.run.session import run_protocol
    from daq.runfile.state import RunState
    from evaluation.setup.job import Job

    if bench and not simulate and (seed is not None or parse_speed(speed or "1") != 1):
        raise InputError(
            "instruments at real addresses keep their own time and errors",
            place="--seed" if seed is not None else "--speed",
            remedy="Leave it out, or add --simulate",
        )
    details = load_job(job) if job else Job()
    details = details.model_copy(
        update={"operator": user_name(operator or details.operator or None)}
    )

    def run(part: Job, file: Path) -> None:
        control = RunControl(parse_speed(speed), scripted=not ask)
        attend(
            lambda listener: run_protocol(
                protocol,
                bench,
                file,
                simulate=simulate,
                seed=1 if seed is None else seed,
                job=part,
                listeners=[listener],
                control=control,
            ),
            control,
            Display(RunState(), as_json),
            file,
        )

    with naming_the_job(job):
        parts = jobs_in_sequence(protocol, bench, details) if in_sequence and bench else [details]
        files = [out, *(out.with_stem(f"{out.stem}-{n + 1}") for n in range(1, len(parts)))]
        for file in filter(Path.exists, files[1:]):
            raise InputError("exists already", file=file, remedy="Choose another name with --out")
        for n, (part, file) in enumerate(zip(parts, files, strict=True), 1):
            if len(parts) > 1:
                typer.echo(f"Run {n} of {len(parts)}, {file}: {', '.join(part.gauges)}.", err=True)
            run(part, file)
