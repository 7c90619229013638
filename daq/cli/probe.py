import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daq.cli.common import Json, Settings, parse_settings, print_json, print_table, progress_bar
from evaluation.base.errors import InputError

if TYPE_CHECKING:
    from daq.bench.model import Bench


def command(
    model: Annotated[str | None, typer.Argument(help="As barobench list shows it.")] = None,
    address: Annotated[
        str | None,
        typer.Argument(help="A serial port, usb:SERIAL, socket://HOST:PORT or a VISA address."),
    ] = None,
    settings: Settings = None,
    bench: Annotated[
        str | None, typer.Option(metavar="FILE", help="Probe each wired instrument of this bench.")
    ] = None,
    job: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --bench: the gauges at its places.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a transcript of all the bytes.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Make first contact with an instrument, and explain faults.

    It moves nothing. On a serial port it tries the model's documented line settings and
    terminators.
    """
    from daq import probe
    from daq.cli.single import bench_for

    if bench is not None and (model or settings):
        problem = "takes the models, addresses and settings from the file"
        raise InputError(problem, place="--bench", remedy="Give either it, or MODEL and ADDRESS")
    if job and bench is None:
        raise InputError("puts gauges on a bench", place="--job", remedy="Give --bench FILE too")
    if bench is not None:
        loaded, as_written, any_mode = _with_gauges(bench, job), True, False
    elif model and address:
        stated = parse_settings(settings)
        loaded = bench_for(model, address, stated)
        any_mode = "mode" not in stated
        as_written = bool(stated.keys() & {"baud", "bits", "parity", "stop", "terminator"})
    else:
        raise InputError("there is nothing to probe", remedy="Give MODEL ADDRESS, or --bench FILE")
    names = probe.wired_names(loaded)
    if not names:
        problem = f"{model} has no wire" if model else "has no instrument with a wire"
        raise InputError(problem, file=bench, remedy="Only wired models can be probed")
    if out:
        probe.check_transcript_path(out)
    with progress_bar() as bar:
        one = partial(probe.probe_instrument, loaded, as_written=as_written, any_mode=any_mode)
        outcomes = [one(name, report=partial(bar, n, len(names))) for n, name in enumerate(names)]
    if as_json:
        print_json(probe.as_json(outcomes))
    else:
        for each in outcomes:
            rows = [(c.name, "ok" if c.ok else "FAILED", c.detail) for c in each.checks]
            print_table(f"{each.name} at {each.address}", ("Check", "Result", "Detail"), rows)
    if out:
        probe.save_transcript(out, outcomes)
        print(f"The transcript is in {out}", file=sys.stderr)
    for each in outcomes:
        if failed := next((check for check in each.checks if not check.ok), None):
            print(f"{each.name}: {failed.detail}", file=sys.stderr)
    if not all(each.ok for each in outcomes):
        raise typer.Exit(1)


def _with_gauges(name: str, job: Path | None) -> "Bench":
    from daq.bench.load import load_bench
    from daq.bench.mounting import mount, naming_the_job
    from daq.run.jobs import load_job

    bench = load_bench(name)
    if job:
        with naming_the_job(job):
            return mount(bench, load_job(job))
    if wired := [name for name, place in bench.places.items() if place.address or place.meter]:
        left_out = f"What is read at the places {', '.join(wired)} is not probed"
        print(f"{left_out}. Give --job FILE to include it.", file=sys.stderr)
    return bench
