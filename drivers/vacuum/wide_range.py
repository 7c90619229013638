"""What gauges share that join a Pirani to an ion sensor."""

from collections.abc import Callable

from drivers.driver import Driver
from drivers.errors import CommandError
from drivers.reading import Reading, Status
from drivers.replies import ill_formed

_STARTING = 30.0
"""Seconds."""
_NEAR = 1.1


def is_set(data: bytes) -> bool:
    if data not in (b"0", b"1"):
        raise ill_formed(data)
    return data == b"1"


def is_at_floor(pressure: float, floor: float) -> bool:
    """A Pirani shows the end of its range as if it were a pressure."""
    return pressure <= _NEAR * floor


def ion_sensor_off(driver: Driver, raw: bytes, **extra: float) -> Reading:
    """Not ``under range``: that would vouch for a pressure far below what a Pirani can see."""
    detail = "The pressure is below the Pirani's range, and the ion sensor is off."
    return driver.without_value(Status.OFF, raw, detail, **extra)


def degassing(driver: Driver, raw: bytes) -> Reading:
    return driver.without_value(Status.NOT_READY, raw, "The gauge is degassing.")


def out_of_range(driver: Driver, raw: bytes, above: bool) -> Reading:
    if above:
        return driver.without_value(Status.OVER_RANGE, raw, "Above the gauge's range.")
    return driver.without_value(Status.UNDER_RANGE, raw, "Below the gauge's range.")


def switch_ion_sensor(
    driver: Driver, on: bool, request: Callable[[bool], object], is_on: Callable[[], bool]
) -> None:
    """One that does not start is switched off again, so that it cannot light unwatched."""
    request(on)
    if driver.wait_until(lambda: is_on() == on, _STARTING, 0.5):
        return
    if not on:
        raise CommandError("The ion sensor is still on. Switch it off, or cut the gauge's power.")
    request(False)
    raise CommandError("The ion sensor did not start. Check the pressure, and the sensor itself.")


def await_degas(driver: Driver, on: bool, is_degassing: Callable[[], bool]) -> None:
    if not driver.wait_until(lambda: is_degassing() == on, 5.0, 0.5):
        raise CommandError(
            "Degassing did not start. It needs a burning filament and a high vacuum."
            if on
            else "Degassing did not stop. Switch the filament off."
        )
