"""The checks on one open link: identity, unit, mode, settings, ten readings and their timing."""

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from daq.probe.diagnosis import Heard, explained, heard
from daq.probe.outcome import Check, Outcome
from daq.probe.wire import Tap
from daq.rig.single import fresh_reading
from drivers.catalog import driver_class
from drivers.clock import Clock
from drivers.driver import Driver, Identity, Settings
from drivers.errors import DriverError, IdentityError, LinkError, ModeError, UnitError
from drivers.reading import Reading, Status
from drivers.units import PASCALS

READINGS = 10
_TROUBLE = (Status.FAULT, Status.NO_REPLY)
_GIVE_UP_AFTER = 3
"""Readings in a row with no reply."""


def asking_only(model: str, options: Any, link: Tap, clock: Clock) -> Driver:
    driver = driver_class(model)(link, options, clock)
    driver.queries_only = True
    return driver


def examine(
    name: str, model: str, options: Any, link: Tap, clock: Clock, expected: str | None = None
) -> Outcome:
    """``expected`` is text that the identity must contain. The tap is closed afterwards."""
    driver = asking_only(model, options, link, clock)
    timed: list[tuple[Reading, float]] = []
    with link:
        try:
            identity: Identity | None = driver.connect()
        except DriverError as error:
            identity, checks = driver.identity, list(_refusal(driver, link, error, expected))
        else:
            assert identity
            checks = [_identity(identity, expected)]
            if checks[0].ok:
                timed = list(_timed_readings(driver))
                checks += _set_up(driver, identity)
                checks += _readings([one for one, _ in timed], driver.settings), _timing(timed)
    return Outcome(
        name,
        model,
        tuple(checks),
        identity,
        tuple(reading for reading, _ in timed),
        driver.settings,
        options.model_dump(mode="json", exclude_defaults=True),
        link.address,
        link.bus,
        tuple(link.passages),
    )


def _refusal(
    driver: Driver, link: Tap, error: DriverError, expected: str | None
) -> Iterator[Check]:
    if isinstance(error, LinkError):
        yield Check("port", False, str(error))
    elif isinstance(error, UnitError | ModeError) or driver.identity:
        if driver.identity:
            yield _identity(driver.identity, expected)
        name = "unit" if isinstance(error, UnitError) else "settings"
        yield Check("mode" if isinstance(error, ModeError) else name, False, str(error))
    elif isinstance(error, IdentityError) and heard(link.passages) is Heard.OTHER_INSTRUMENT:
        # The driver has understood enough to say it in its own words.
        yield Check("identity", False, f"Another instrument answers, or so it seems. {error}")
    else:
        yield Check("identity", False, explained(link.passages, driver.title, link.address))


def _identity(found: Identity, expected: str | None) -> Check:
    text = found.text + f", serial number {found.serial}" * (found.serial not in found.text)
    if expected and expected not in f"{found.text} {found.serial}":
        return Check(
            "identity",
            False,
            f"Another instrument answers: {text}, where {expected!r} is expected. Check the port, "
            "since USB ports can swap names.",
        )
    return Check("identity", True, text)


def _set_up(driver: Driver, identity: Identity) -> Iterator[Check]:
    stated, settings = dict(identity.stated), dict(driver.settings)
    unasked = "It cannot report that, so check it on its panel."
    if unit := stated.pop("unit", None):
        yield Check("unit", True, f"Taken as {unit}. {unasked}")
    elif "unit" in settings:
        yield Check("unit", True, f"It is set to {settings['unit']}.")
    else:
        given = "as plain numbers" if driver.unit == "1" else f"in {driver.unit}"
        yield Check("unit", True, f"Its readings are recorded {given}.")
    if driver.unit == "Pa":
        stated.pop("mode", None)
        told = settings.pop("mode", None) and "mode" not in identity.stated
        mode = f"It reads {driver.mode} pressure."
        yield Check("mode", True, mode if told else f"Taken as {driver.mode} pressure. {unasked}")
    if identity.unknown:
        keys = ", ".join(key.replace("_", " ") for key in identity.unknown)
        yield Check("settings", True, f"It did not tell: {keys}. A run records them as unknown.")
    if stated:
        facts = "; ".join(f"{key.replace('_', ' ')}: {fact}" for key, fact in stated.items())
        yield Check("panel", True, f"Check by eye: {facts}.")


def _timed_readings(driver: Driver) -> Iterator[tuple[Reading, float]]:
    silences = 0
    for number in range(READINGS):
        began = driver.link.now()
        # Ten fresh values of a spinning rotor would take minutes, so one must do.
        reading = fresh_reading(driver) if driver.INTERMITTENT and not number else driver.read()
        yield reading, driver.link.now() - began
        silences = silences + 1 if reading.status is Status.NO_REPLY else 0
        if silences == _GIVE_UP_AFTER:
            return


def _readings(readings: Sequence[Reading], settings: Settings) -> Check:
    counts = Counter(reading.status for reading in readings)
    tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    parts = [f"Of {len(readings)} readings, {tally}."]
    if values := [reading.value for reading in readings if reading.value is not None]:
        unit = f" {readings[0].unit}".removesuffix(" 1")
        spread = f", scatter {statistics.stdev(values):.2g}{unit}" if values[1:] else ""
        mean, own = statistics.fmean(values), str(settings.get("unit"))
        if readings[0].unit == "Pa" != own and own in PASCALS:
            spread = f" ({mean / PASCALS[own]:.7g} {own}){spread}"
        parts.append(f"Mean {mean:.7g}{unit}{spread}.")
    bad = [reading for reading in readings if reading.status in _TROUBLE]
    if bad or not values:
        parts.append((bad or readings)[0].detail)
    else:
        parts.append("Compare that with its display.")
    return Check("readings", not bad, " ".join(parts))


def _timing(timed: Sequence[tuple[Reading, float]]) -> Check:
    times = [seconds for reading, seconds in timed if reading.status is not Status.NO_REPLY]
    parts = []
    if times:
        usual, longest = statistics.median(times), max(times)
        parts.append(f"A reading takes {_duration(usual)}; the slowest took {_duration(longest)}.")
    if missed := len(timed) - len(times):
        parts.append(
            f"{missed} did not come in time. Check the cable; if the instrument is set to measure "
            "slowly, give it a longer timeout."
        )
    return Check("timing", not missed, " ".join(parts))


def _duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{max(seconds * 1e3, 1):.0f} ms"
