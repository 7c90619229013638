from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Json, print_json


def command(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder; a new one unless stated.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Calibrate three simulated gauges, up to their certificates."""
    from daq.cli.results import print_evaluation
    from daq.cli.terminal import Display, attend
    from daq.results.certificate import issue_certificate
    from daq.results.evaluate import evaluate_run
    from daq.rig.control import RunControl
    from daq.run.session import run_protocol
    from daq.runfile.state import RunState
    from evaluation.base.units import format_duration
    from evaluation.certificate.laboratory import Laboratory
    from evaluation.results import to_json, write_csv, write_plot

    fresh = (Path("barobench-demo" + (f"-{n}" if n > 1 else "")) for n in count(1))
    folder = out or next(path for path in fresh if not path.exists())
    run, control, state = folder / "demo.run", RunControl(), RunState()
    attend(
        lambda shown: run_protocol(
            "cdg", out=run, simulate=True, listeners=[shown], control=control
        ),
        control,
        Display(state, as_json=False, quiet=True),
        run,
    )
    evaluation = evaluate_run(run)
    files = [run, folder / "results.csv", folder / "results.png"]
    write_csv(evaluation, files[1])
    write_plot(evaluation, files[2])
    files += issue_certificate(
        run, pdf=folder / "certificate.pdf", dcc=folder / "certificate.xml", laboratory=Laboratory()
    ).files
    if as_json:
        print_json({**to_json(evaluation), "files": list(map(str, files))})
        return
    print_evaluation(evaluation)
    took = format_duration(state.time - state.header.started)
    print(f"On a bench this would have taken {took}. Written:", *files, sep="\n  ")
