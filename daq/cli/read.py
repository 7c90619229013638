from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from daq.cli.common import Json, Settings, parse_settings, print_json


def command(
    model: Annotated[str, typer.Argument(help="As barobench list shows it.")],
    address: Annotated[
        str, typer.Argument(help="A serial port, usb:SERIAL, socket://HOST:PORT or a VISA address.")
    ],
    settings: Settings = None,
    count: Annotated[int, typer.Option(min=1, help="How many readings.")] = 1,
    as_json: Json = True,
) -> None:
    """Read one instrument, as JSON lines in SI. --set takes the keys of its bench table."""
    from daq.cli.single import bench_for
    from daq.rig.single import connected, fresh_reading
    from daq.runfile.events import iso_time
    from drivers.errors import DriverError
    from drivers.reading import Status

    bench = bench_for(model, address, parse_settings(settings))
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
