"""One instrument at a time: which models there are, and trying one before a run."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass

from pydantic import BaseModel

from daq.bench.model import Bench
from daq.bench.options import build_driver, find_driver, line_settings, option_dimension
from daq.rig.claim import claimed_address
from drivers.catalog import model_names as model_names
from drivers.clock import RealClock
from drivers.driver import Driver, Identity as Identity
from drivers.errors import DriverError as DriverError, IdentityError
from drivers.links import open_link, serial_ports as serial_ports
from drivers.reading import Reading as Reading, Status
from evaluation.base.errors import InputError

FRESH_VALUE_PATIENCE = 60.0
"""Seconds. A spinning rotor gauge is not ready until its measuring time is over."""


@dataclass(frozen=True, slots=True)
class Model:
    name: str
    title: str
    wired: bool
    options: type[BaseModel]
    dimensions: Mapping[str, str]
    """Of the options that are typed with a unit."""


def describe_model(name: str) -> Model:
    driver = find_driver(name)
    dimensions = {key: option_dimension(driver.Options, key) for key in driver.Options.model_fields}
    typed = {key: dimension for key, dimension in dimensions.items() if dimension}
    return Model(name, driver.title, driver.wired, driver.Options, typed)


@contextmanager
def connected(bench: Bench, name: str) -> Iterator[tuple[Driver, Identity]]:
    table = bench.instruments[name]
    if not (table.address and find_driver(table.model).wired):
        raise InputError(
            f"{name} has no wire or no address", remedy="Choose a wired model and its port"
        )
    line = line_settings(bench, name)
    with claimed_address(table.address), closing(open_link(table.address, line)) as link:
        driver = build_driver(bench, name, link, RealClock())
        identity = driver.connect()
        if table.identity and table.identity not in f"{identity.text} {identity.serial}":
            raise IdentityError(
                f"{identity.text!r} answers, and {table.identity!r} is expected. Check the port."
            )
        yield driver, identity


def fresh_reading(driver: Driver) -> Reading:
    deadline = driver.clock.now() + FRESH_VALUE_PATIENCE
    while (reading := driver.read()).status == Status.NOT_READY and driver.clock.now() < deadline:
        driver.clock.sleep(0.2)
    return reading
