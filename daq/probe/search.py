"""Probing one address: with the bench's settings, and then with the model's documented others."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import asdict, dataclass, replace
from typing import Any

from daq.bench.model import Bench
from daq.bench.options import driver_options, find_driver, line_settings
from daq.probe.checks import asking_only, examine
from daq.probe.diagnosis import Heard, explained, heard
from daq.probe.outcome import Check, Outcome
from daq.probe.wire import Passage, Tap
from daq.rig.claim import claimed_address
from drivers.clock import Clock, RealClock
from drivers.errors import DriverError, LinkError
from drivers.links import LineSettings, Link, open_link
from drivers.links.adapters import adapter_name
from drivers.options import TERMINATOR_NAMES

_LATENCY, _EXCHANGE = 0.25, 80
"""Seconds and characters allowed for an identity while searching, in place of the full time-out."""
_NAMES = {characters.encode(): name for name, characters in TERMINATOR_NAMES.items()}


@dataclass(frozen=True, slots=True)
class _Way:
    line: LineSettings
    terminator: bytes | None = None
    """None is the bench's."""

    def __str__(self) -> str:
        line = self.line
        return f"{line.baud} baud {line.bits}{line.parity}{line.stop}"


def wired_names(bench: Bench) -> list[str]:
    return [name for name, table in bench.instruments.items() if find_driver(table.model).wired]


def probe_instrument(
    bench: Bench,
    name: str,
    *,
    as_written: bool = True,
    any_mode: bool = False,
    report: Callable[[str], None] = lambda _: None,
    heed: Callable[[], None] = lambda: None,
    opener: Callable[[str, LineSettings], Link] | None = None,
    clock: Clock | None = None,
) -> Outcome:
    """Only the instrument's own address is opened, and it is only asked.

    With ``as_written`` it fails if it answers only with other settings than the bench's, as a run
    would. With ``any_mode`` one that reports its mode may be in either. ``report`` is told what is
    being tried. ``heed`` is called often, and may raise to stop.
    """
    options = driver_options(bench, name)
    mode = type(options).model_fields.get("mode")
    if any_mode and mode and mode.default is None:
        options = options.model_copy(update={"mode": None})
    search = _Search(bench, name, options, report, heed, opener or open_link, clock or RealClock())
    table = bench.instruments[name]
    address = table.address or ""
    try:
        # A device server would hand a run's connection to the newcomer.
        with nullcontext() if opener else claimed_address(address):
            return search.run(as_written)
    except LinkError as error:
        return Outcome(name, table.model, (Check("port", False, str(error)),), address=address)


class _Search:
    def __init__(
        self,
        bench: Bench,
        name: str,
        options: Any,
        report: Callable[[str], None],
        heed: Callable[[], None],
        opener: Callable[[str, LineSettings], Link],
        clock: Clock,
    ) -> None:
        self._name, self._table = name, bench.instruments[name]
        self._address = (self._table.address or "").strip()
        self._kind = find_driver(self._table.model)
        self._options, self._given = options, _Way(line_settings(bench, name))
        self._report, self._heed, self._opener, self._clock = report, heed, opener, clock
        lower = self._address.lower()
        self._is_serial = lower.startswith(("rfc2217://", "asrl")) or not (
            "://" in lower or "::" in lower
        )

    def run(self, as_written: bool) -> Outcome:
        outcome = self._examine(self._given)
        if outcome.checks[0].name == "identity" and not outcome.identity:
            outcome = self._searched(outcome, as_written)
        if outcome.checks[0].name == "port":
            return outcome
        adapter = adapter_name(self._address) if self._is_serial else ""
        text = f"{self._address} is open"
        text += f", at {self._given}." if self._is_serial and not outcome.keys else "."
        if adapter:
            text += f" As {adapter} its adapter is found even if the port's number changes."
        return replace(
            outcome, checks=(Check("port", True, text), *outcome.checks), adapter=adapter
        )

    def _searched(self, first: Outcome, as_written: bool) -> Outcome:
        telling, telling_way, tried = first.wire, self._given, [self._given]
        for way in self._other_ways():
            # Words have come, so the rate is right.
            if heard(telling) is Heard.OTHER_INSTRUMENT and way.line != telling_way.line:
                continue
            tried.append(way)
            answers, wire = self._knock(way)
            if answers:
                return self._found(way, as_written)
            if heard(wire) > heard(telling):
                telling, telling_way = wire, way
        detail = first.checks[0].detail
        if telling is not first.wire:
            detail = explained(telling, self._kind.title, self._address)
            detail = f"At {telling_way}: {detail}" if self._is_serial else detail
        if heard(telling) is not Heard.OTHER_INSTRUMENT:
            detail = " ".join((detail, *self._summary(tried)))
        return replace(first, checks=(Check("identity", False, detail),))

    def _other_ways(self) -> Iterator[_Way]:
        given = self._given.line
        lines = [given]
        if self._is_serial:
            lines += [replace(each, flow=given.flow) for each in self._kind.lines(self._options)]
        terminators: list[bytes | None] = [None]
        if "terminator" in self._kind.Options.model_fields:
            usual = self._kind(None, self._options, self._clock).terminator
            others = (self._kind.TERMINATOR, *self._kind.terminators(self._options))
            terminators += [each for each in dict.fromkeys(others) if each != usual]
        # A pty has a rate, but no other settings.
        distinct = {line.on(self._address): line for line in reversed(lines)}.values()
        for line in sorted(distinct, key=lines.index):
            yield from (_Way(line, each) for each in terminators if (line, each) != (given, None))

    def _knock(self, way: _Way) -> tuple[bool, tuple[Passage, ...]]:
        """Whether it names itself."""
        with self._tap(way, "Trying") as link:
            driver = asking_only(self._table.model, self._options_for(way), link, self._clock)
            if not getattr(self._options, "timeout", None):
                driver.timeout = min(driver.timeout, _LATENCY + _EXCHANGE * 10 / way.line.baud)
            # Twice, since what was sent in another way may still lie in its input.
            for _ in range(2):
                try:
                    link.clear()
                    driver.identify()
                except LinkError:
                    raise
                except DriverError:
                    continue
                return True, ()
            return False, tuple(link.passages)

    def _found(self, way: _Way, as_written: bool) -> Outcome:
        given = asdict(self._given.line)
        line = {key: value for key, value in asdict(way.line).items() if value != given[key]}
        keys: dict[str, Any] = {"line": line} if line else {}
        how = [f"at {way}"] if line else []
        written = []
        if line:
            whole = {**self._table.line.model_dump(exclude_none=True), **line}
            pairs = (f"{key} = {value!r}".replace("'", '"') for key, value in whole.items())
            written.append(f"line = {{ {', '.join(pairs)} }}")
        if way.terminator:
            keys["terminator"] = way.terminator.decode("ascii")
            how.append(f"to messages that end in {_name(way.terminator)}")
            written.append(f'terminator = "{_name(way.terminator)}"')
        detail = f"It answers only {' and '.join(how)}. Its table needs {' and '.join(written)}."
        outcome = self._examine(way)
        checks = (Check("line", not as_written, detail), *outcome.checks)
        return replace(outcome, checks=checks, keys=keys)

    def _summary(self, tried: list[_Way]) -> Iterator[str]:
        if self._is_serial:
            bauds = sorted({way.line.baud for way in tried})
            frames = dict.fromkeys(str(way).split()[-1] for way in tried)
            yield f"Tried: {', '.join(map(str, bauds))} baud; {', '.join(frames)}."
        elif self._address.lower().startswith("socket://"):
            yield "Behind a device server, the line settings are those of the server."
        if others := dict.fromkeys(_name(way.terminator) for way in tried if way.terminator):
            yield f"Messages were also ended in {' and in '.join(others)}."

    def _examine(self, way: _Way) -> Outcome:
        table, options = self._table, self._options_for(way)
        with self._tap(way, "Asking") as link:
            return examine(self._name, table.model, options, link, self._clock, table.identity)

    def _options_for(self, way: _Way) -> Any:
        if way.terminator is None:
            return self._options
        return self._options.model_copy(update={"terminator": way.terminator.decode("ascii")})

    @contextmanager
    def _tap(self, way: _Way, verb: str) -> Iterator[Tap]:
        text = f"{verb} {self._name}" + f" at {way}" * self._is_serial
        text += f", ending in {_name(way.terminator)}" if way.terminator else ""
        self._report(text)
        with closing(self._opener(self._address, way.line)) as link:
            yield Tap(link, self._heed)


def _name(terminator: bytes) -> str:
    return _NAMES.get(terminator) or terminator.decode("ascii")
