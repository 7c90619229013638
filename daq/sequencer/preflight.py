"""Before anything moves: each instrument answers, is the right one, and is in the right mode."""

from collections.abc import Callable, Mapping

from daq.acquisition.wiring import about
from daq.bench.options import expected_mode
from daq.sequencer.station import Station
from drivers.errors import DriverError, IdentityError, NoReplyError
from drivers.reading import Status

TRIES = 2


def preflight(station: Station) -> None:
    """Raises the DriverError of the first instrument that fails."""
    _insist(station, station.connect)
    _insist(station, lambda names: _first_readings(station, names))


def _insist(station: Station, attempt: Callable[[list[str]], Mapping[str, DriverError]]) -> None:
    names = list(station.bench.instruments)
    for _ in range(TRIES):
        errors = attempt(names)
        if not (names := list(errors)):
            return
    more = f" These fail too: {', '.join(names[1:])}." if names[1:] else ""
    raise type(errors[names[0]])(about(station.bench, names[0], errors[names[0]]) + more)


def _first_readings(station: Station, names: list[str]) -> dict[str, DriverError]:
    errors: dict[str, DriverError] = {}
    for name, event in station.read(names).items():
        found, wanted = event.data.get("mode"), expected_mode(station.bench, name)
        if event.status == Status.NO_REPLY:
            errors[name] = NoReplyError(event.data.get("detail", "It does not answer."))
        elif found not in (None, wanted) and name in station.layout.line:
            errors[name] = IdentityError(
                f"It reads {found} pressure, and the bench needs {wanted}. Modes cannot be mixed: "
                "use another instrument, or correct the mode."
            )
    return errors
