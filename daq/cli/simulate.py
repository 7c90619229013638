import contextlib
import signal
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from daq.cli.common import Settings, option_quantity, parse_settings, parse_speed, typed_value
from evaluation.base.errors import InputError


def command(
    what: Annotated[
        str,
        typer.Argument(metavar="MODEL|BENCH", help="A model, a built-in bench or a bench file."),
    ],
    pty: Annotated[
        bool, typer.Option("--pty", help="Serve on pseudo-terminals, not on TCP.")
    ] = False,
    settings: Settings = None,
    seed: Annotated[int, typer.Option(help="Of the hidden errors.")] = 1,
    speed: Annotated[str, typer.Option(metavar="X", help="So many times real time.")] = "1",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For a bench: the bench file that leads to it."),
    ] = None,
    job: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a bench: the gauges at its places.")
    ] = None,
) -> None:
    """Serve a simulated instrument or bench, until Ctrl-C.

    The first line of output is a model's address, or the path of a bench file to run with.
    """
    from daq.builtin import bench_names, protocol_names
    from drivers.catalog import model_names
    from evaluation.base.files import suggestion

    times = parse_speed(speed)
    if times > 1e4:
        raise InputError("a client could not keep up", place="--speed", remedy="Give 10000 or less")
    if what in model_names():
        serving = serve_model(what, parse_settings(settings), pty, seed, times)
    elif what in (*bench_names(), *protocol_names()) or Path(what).suffix or Path(what).is_file():
        if settings:
            raise InputError("is for a model", place="--set", remedy="Edit the bench file instead")
        serving = _bench(what, pty, seed, times, out, job)
    else:
        remedy = suggestion(what, (*model_names(), *bench_names()))
        raise InputError(f"{what!r} is neither a model nor a bench", remedy=remedy)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), serving as lines:
        print(*lines, sep="\n", flush=True)
        while True:
            time.sleep(1)


@contextlib.contextmanager
def serve_model(
    model: str, settings: dict[str, str], pty: bool, seed: int, speed: float
) -> Iterator[list[str]]:
    from daq.bench.model import Instrument
    from daq.bench.options import find_driver, quantities_in_si
    from drivers.clock import RealClock
    from evaluation.base.files import suggestion
    from simulators.serve import Server
    from simulators.single import single_port

    driver = find_driver(model)
    known = {"pressure", "gas", *Instrument.model_fields, *driver.Options.model_fields}
    table: dict[str, Any] = {"simulation": {}}
    for key, text in settings.items():
        within, _, name = key.rpartition(".")
        if within != "simulation" and key not in known:
            remedy = f"{suggestion(key, known)}; or simulation.{name} for a hidden error"
            raise InputError("this key is not known", place=f"--set {key}", remedy=remedy)
        (table["simulation"] if within == "simulation" else table)[name] = typed_value(text)
    if isinstance(table.get("pressure"), str):
        table["pressure"] = option_quantity("--set pressure", table["pressure"], "pressure")
    clock = RealClock(speed)
    try:
        port = single_port(model, quantities_in_si(table), seed, clock.now())
    except (ValueError, TypeError) as error:
        raise InputError(str(error), remedy="Check the model and each --set") from None
    with Server(clock.now, speed) as server:
        address = server.pty(port) if pty else server.tcp(port)
        stated = {**driver.UNREPORTED, **settings}
        own = [f'--set "{k}={v}"' for k, v in stated.items() if k != "pressure" and "." not in k]
        yield [address, " ".join(["Read it with: barobench read", model, address, *own])]


@contextlib.contextmanager
def _bench(
    name: str, pty: bool, seed: int, speed: float, out: Path | None, job: Path | None
) -> Iterator[list[str]]:
    from daq.bench.load import load_bench
    from daq.bench.mounting import mount, naming_the_job
    from daq.builtin import protocol_names
    from daq.protocol.load import load_protocol, own_bench
    from daq.rig.serving import ServedBench
    from daq.run.jobs import load_job
    from evaluation.base.files import read_text
    from evaluation.base.outputs import replacing
    from evaluation.setup.job import Job

    bench = load_bench(own_bench(load_protocol(name)) if name in protocol_names() else name)
    with naming_the_job(job):
        bench = mount(bench, load_job(job)) if job else bench
    if bench.role("gauges") and not (bench.role("room_temperature") or bench.role("thermometer")):
        bench = mount(bench, Job(typed_room="start-and-end"))  # a run may have it typed
    if out and out.exists() and "\nsimulator = " not in read_text(out):
        raise InputError("exists already", file=out, remedy="Choose another name")
    with ServedBench(bench, seed, speed, pty) as served, tempfile.TemporaryDirectory() as folder:
        path = out or Path(folder) / "served-bench.toml"
        with replacing(path) as draft:
            draft.write_text(served.bench_text(), encoding="utf-8")
        yield [str(path), *(f"{each}: {address}" for each, address in served.addresses.items())]
