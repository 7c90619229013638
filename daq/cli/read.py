from typing import Annotated, Any

import typer

from daq.cli.common import Json, Settings, parse_settings, print_json, typed_value
from evaluation.errors import InputError


def command(
    model: Annotated[str, typer.Argument(help="As barobench list shows it.")],
    address: Annotated[
        str, typer.Argument(help="A serial port, socket://HOST:PORT or a VISA address.")
    ],
    settings: Settings = None,
    count: Annotated[int, typer.Option(min=1, help="How many readings.")] = 1,
    as_json: Json = True,
) -> None:
    """Read one instrument, as JSON lines in SI. --set takes the keys of its bench table."""
    from daq.bench.model import Bench
    from daq.bench.options import driver_options
    from daq.events import iso_time
    from daq.instruments import connected, fresh_reading
    from drivers.reading import Status
    from evaluation.files import validate

    table = _table(model, address, parse_settings(settings))
    whole = {
        "mode": "gauge" if table.get("mode") == "gauge" else "absolute",
        "instruments": {model: table},
    }
    if "gas" in table:
        whole["gas"] = table["gas"]
    try:
        bench = validate(whole, Bench)
        driver_options(bench, model)
    except InputError as error:
        key = (error.place or "").removeprefix(f"instruments.{model}").lstrip(".")
        remedy = f"Add --set {key}=…" if error.remedy == "Add it" else error.remedy
        raise InputError(error.problem, place=f"--set {key}".strip(), remedy=remedy) from None
    failure = None
    with connected(bench, model) as (driver, _):
        for _number in range(count):
            reading = fresh_reading(driver)
            print_json(
                {
                    "value": reading.value,
                    "unit": reading.unit,
                    "status": reading.status,
                    "time": iso_time(reading.time),
                    "mode": reading.mode,
                    "extra": dict(reading.extra),
                    "detail": reading.detail or None,
                }
            )
            if reading.status in (Status.NO_REPLY, Status.FAULT):
                failure = reading.detail
    if failure is not None:
        typer.echo(f"{model} at {address}: {failure}", err=True)
        raise typer.Exit(1)


def _table(model: str, address: str, settings: dict[str, str]) -> dict[str, Any]:
    from daq.bench.model import Line
    from daq.instruments import describe_model

    fields = describe_model(model).options.model_fields
    table: dict[str, Any] = {"model": model, "address": address, "line": {}}
    for key, text in settings.items():
        if key in Line.model_fields:
            table["line"][key] = typed_value(text)
        else:
            is_text = key == "identity" or (key in fields and fields[key].annotation is str)
            table[key] = text if is_text and not text.startswith('"') else typed_value(text)
    return table
