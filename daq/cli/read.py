import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from daq.cli.common import Json, Settings, parse_settings, print_json, typed_value
from evaluation.errors import InputError

_EXAMPLES = {"unit": "unit=Torr", "full_scale": '"full_scale=1 Torr"'}
_SCALES = {"mks-270": "full_scale", "zero-indicator": "volts_per_pascal"}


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
    from drivers.errors import DriverError
    from drivers.reading import Status
    from evaluation.files import validate

    table = _table(model, address, _scaled(model, parse_settings(settings)))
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
        raise _as_option(error, model) from None
    failure = None
    with _naming(model, address), connected(bench, model) as (driver, _):
        for _number in range(count):
            reading = fresh_reading(driver) if driver.INTERMITTENT else driver.read()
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
        with _naming(model, address):
            raise DriverError(failure)


@contextmanager
def _naming(model: str, address: str) -> Iterator[None]:
    from drivers.errors import DriverError

    try:
        yield
    except DriverError as error:
        where = model if address in str(error) else f"{model} at {address}"
        raise DriverError(f"{where}: {error}") from None


def _as_option(error: InputError, model: str) -> InputError:
    """An error in a bench table, told of the option that stands for it."""
    from daq.instruments import describe_model

    key = (error.place or "").removeprefix(f"instruments.{model}").lstrip(".").removeprefix("line.")
    problem, remedy = error.problem, error.remedy
    if remedy == "Add it":
        problem = "the instrument cannot report this"
        remedy = f"State it, as in --set {_EXAMPLES.get(key, f'{key}=…')}"
    elif "not known" in problem and (remedy or "").startswith("Use one of"):
        remedy = f"A {model} takes: {', '.join(describe_model(model).options.model_fields)}"
    return InputError(problem, place=f"--set {key}".strip(), remedy=remedy)


def _scaled(model: str, settings: dict[str, str]) -> dict[str, str]:
    """For a first look at an output, a unit will do as its scale. A bench states the true one."""
    from evaluation.units import parse_quantity

    key = _SCALES.get(model)
    if not key or "unit" not in settings or settings.get("meter", "").startswith("mks-670"):
        return settings
    rest = {name: text for name, text in settings.items() if name != "unit"}
    span = f"1 {settings['unit']}"
    pascals = parse_quantity(span, "pressure")
    if key not in rest:
        rest[key] = span if key == "full_scale" else repr(10 / pascals)
        print(f"Warning: 10 V are taken as {span}. If not, give --set {key}=…", file=sys.stderr)
    return rest


def _table(model: str, address: str, settings: dict[str, str]) -> dict[str, Any]:
    from daq.bench.model import Line
    from daq.instruments import describe_model

    fields = describe_model(model).options.model_fields
    table: dict[str, Any] = {"model": model, "address": address, "line": {}}
    for key, text in settings.items():
        if key in Line.model_fields:
            table["line"][key] = typed_value(text)
        elif key == "terminator" and "\\" in text and not text.startswith('"'):
            table[key] = typed_value(f'"{text}"')  # a shell passes \r on as two characters
        else:
            is_text = key == "identity" or (key in fields and fields[key].annotation is str)
            table[key] = text if is_text and not text.startswith('"') else typed_value(text)
    return table
