"""Before anything moves: each instrument answers, is the right one, and is in the right mode."""

from collections.abc import Callable, Mapping

from daq.bench.options import expected_mode
from daq.rig.rack import Rack
from daq.rig.wiring import about
from daq.runfile.payloads import ReadingTaken
from drivers.errors import DriverError, IdentityError, NoReplyError
from drivers.reading import Status

TRIES = 2


def preflight(rack: Rack) -> None:
    """Raises the DriverError of the first instrument that fails."""
    _insist(rack, rack.connect)
    _insist(rack, lambda names: _first_readings(rack, names))


def _insist(rack: Rack, attempt: Callable[[list[str]], Mapping[str, DriverError]]) -> None:
    names = list(rack.bench.instruments)
    for _ in range(TRIES):
        errors = attempt(names)
        if not (names := list(errors)):
            return
    more = f" These fail too: {', '.join(names[1:])}." if names[1:] else ""
    raise type(errors[names[0]])(about(rack.bench, names[0], errors[names[0]]) + more)


def _first_readings(rack: Rack, names: list[str]) -> dict[str, DriverError]:
    errors: dict[str, DriverError] = {}
    for name, event in rack.read(names).items():
        taken = event.read_as(ReadingTaken)
        found, wanted = taken.mode, expected_mode(rack.bench, name)
        if event.status == Status.NO_REPLY:
            errors[name] = NoReplyError(taken.detail or "It does not answer.")
        elif found not in (None, wanted) and name in rack.layout.line:
            errors[name] = IdentityError(
                f"It reads {found} pressure, and the bench needs {wanted}. Modes cannot be mixed: "
                "use another instrument, or correct the mode."
            )
    return errors
