from typing import Annotated

import typer

from daq.cli.common import Json, print_json, print_table


def command(
    ports: Annotated[
        bool, typer.Option("--ports", help="Show the PC's serial ports instead. None is opened.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Show the built-in files and the instrument models."""
    if ports:
        _show_ports(as_json)
        return
    from daq import builtin
    from daq.rig.single import describe_model, model_names
    from evaluation.comparison import builtin_folder, builtin_names

    title = builtin.title_of
    groups = {
        "protocols": {n: title(builtin.PROTOCOLS / f"{n}.toml") for n in builtin.protocol_names()},
        "benches": {n: title(builtin.BENCHES / f"{n}.toml") for n in builtin.bench_names()},
        "comparisons": {n: title(builtin_folder(n) / "comparison.toml") for n in builtin_names()},
        "templates": {name: template.title for name, template in builtin.templates().items()},
        "models": {name: describe_model(name).title for name in model_names()},
    }
    if as_json:
        print_json({group: [*titles] for group, titles in groups.items()})
        return
    for group, titles in groups.items():
        print_table(group.capitalize(), ("Name", "What it is"), titles.items())


def _show_ports(as_json: bool) -> None:
    from drivers.links.adapters import attached_ports

    found = attached_ports()
    if as_json:
        print_json({"ports": [{**port._asdict(), "name": port.name or None} for port in found]})
    elif found:
        print_table("Serial ports", ("Port", "What it is", "Its lasting name"), found)
    else:
        print("This PC has no serial port. Plug an adapter in, and install its driver.")
