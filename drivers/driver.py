"""The base of every driver: connecting, recovering, and turning trouble into a status."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar, TypeVar

from drivers.clock import Clock
from drivers.declarations import (
    UNKNOWN as UNKNOWN,
    Action as Action,
    Identity as Identity,
    Setting,
    Settings as Settings,
)
from drivers.dialogue import Dialogue
from drivers.errors import (
    CommandError,
    DriverError,
    IdentityError,
    LinkError,
    NoReplyError,
    ReplyError,
)
from drivers.links.link import LONGEST_REPLY, Link
from drivers.options import DriverOptions, WiredOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import MARKER, ill_formed

_Result = TypeVar("_Result")

_QUIET = 0.05
"""Seconds of silence after which no further reply is on its way."""
_TO_SAFETY = ("close", "hold", "vent", "stop", "filament", "degas")
"""These, or their switching off, are not held up by a wrong unit or mode."""
_FROM_A_NUMBER = (Status.OK, Status.OVER_RANGE, Status.UNDER_RANGE)
_SAME_SCALE = 2e-3
"""A value that has moved by less than this share is still in its unit. The nearest two units
that differ by more than 1 ppm, bar and atm, are 1.3 % apart."""
_SCALE_TRUSTED = 15.0
"""Seconds. After longer, the pressure may have moved by just the factor between two units."""


class Driver(Dialogue):
    """One reading or one actuator.

    A model supplies ``identify``, ``fetch`` and ``parse``, perhaps the other methods of that
    section, and a method ``do_<name>`` for each action. They may raise any DriverError.
    """

    Options: ClassVar[type[DriverOptions]] = WiredOptions
    wired: ClassVar[bool] = True
    IDLE: ClassVar[bytes | None] = b"\r\n"
    """The bytes that may trail a reply; None for an instrument that sends unasked."""
    INTERMITTENT: ClassVar[bool] = False
    """It gives each value once, and is ``not ready`` until the next."""
    ROTOR: ClassVar[bool] = False
    """It controls a spinning rotor, which has a diameter and a density."""
    UNREPORTED: ClassVar[Mapping[str, str]] = {}
    """Options that the instrument cannot tell, each with a usual value as people type it."""

    unit: str = "Pa"
    mode: Mode = "absolute"
    actions: Mapping[str, Action] = {}
    queries_only: bool = False
    """Set before connecting, for a first contact: nothing is set up, and no action is done."""

    def __init__(self, link: Link | None, options: Any, clock: Clock) -> None:
        super().__init__(link, options, clock)
        self.mode = getattr(options, "mode", None) or self.mode
        self.settings: Settings = {}
        """All that ``decode`` depends on. It is replaced, never altered, and only on a change."""
        self._identity: Identity | None = None
        self._proved_at: int | None = None
        self._recognised = False
        self._told: dict[str, bool] = {}
        """Whether it answers, for each setting that it need not."""
        self._scale_proved = (math.nan, 0.0)
        """The value and the time of the last reading after which the scale was asked for."""
        self.setup()
        if isinstance(stated := getattr(options, "terminator", None), str):
            self.terminator = stated.encode("ascii")

    @property
    def identity(self) -> Identity | None:
        """Who first answered, even if its settings were then refused."""
        return self._identity

    def connect(self) -> Identity:
        """Check identity and settings. It moves nothing."""
        self._proved_at = None
        for key in [key for key, told in self._told.items() if not told]:
            del self._told[key]
        # Leftovers in the instrument's input can spoil the first message.
        self._in_step(lambda: None, again=(LinkError, NoReplyError, ReplyError, IdentityError))
        assert self._identity is not None
        unknown = tuple(key for key, value in self.settings.items() if value == UNKNOWN)
        return replace(self._identity, unknown=unknown)

    def close(self) -> None:
        """Give the front panel back. It never raises, and closing the link does it too."""
        if self._recognised:
            self._recognised, self._proved_at = False, None
            # Whatever a driver does wrong here, the port must still be closed.
            with self.link.lock, suppress(Exception):
                self.release()

    def refresh(self) -> None:
        """Ask again for the identity, and for the settings that a reply does not carry."""
        self._in_step(self._ask_again)

    def restore(self, settings: Settings) -> None:
        """Take recorded settings, without a wire."""
        if settings != self.settings:
            self.settings, self._scale_proved = dict(settings), (math.nan, 0.0)

    def read(self) -> Reading:
        """Trouble is a status, never an exception."""
        try:
            return self._in_step(self._read)
        except (LinkError, NoReplyError) as error:
            return self.without_value(Status.NO_REPLY, b"", str(error))
        except DriverError as error:
            return self.without_value(Status.FAULT, b"", str(error))

    def decode(self, raw: bytes) -> Reading:
        """The reading that these bytes stand for, given the options and the settings."""
        try:
            if len(raw) > 4 * LONGEST_REPLY:
                raise ill_formed(raw)
            return self.parse(raw)
        except DriverError as error:
            return self.without_value(Status.FAULT, raw, str(error))

    def perform(self, action: str, value: float | bool | str | None = None) -> None:
        """Returns only once the instrument has read it back."""
        if action not in self.actions:
            has = ", ".join(self.actions) or "none"
            raise CommandError(f"The {self.title} has no action {action!r}; it has {has}.")
        if self.queries_only:
            raise CommandError(f"The {self.title} is only being asked, so {action} is not sent.")
        kind = self.actions[action]
        arguments = kind.arguments(action, value)
        method = getattr(self, "do_" + action.replace("-", "_"), None)
        if kind.by_hand:
            if method:
                method(*arguments)
            return
        assert method, f"{type(self).__name__} lacks the method for {action}"
        # An action states a goal, so it can be repeated; a valve must close despite one bad reply.
        again = () if kind.calibrates else (LinkError, NoReplyError, ReplyError)
        urgent = action in _TO_SAFETY and not any(arguments)
        self._in_step(lambda: method(*arguments), again, urgent)

    # What a model supplies.

    @classmethod
    def has_heads(cls) -> bool:
        """Whether the serial number that it tells is a controller's, and not the sensor's."""
        return "channel" in cls.Options.model_fields

    @classmethod
    def meter_model(cls, table: Mapping[str, Any]) -> str:
        """The meter through which it is read with these options, if there is one."""
        return ""

    @classmethod
    def scale_for(cls, table: Mapping[str, Any], pascals: float) -> Mapping[str, float]:
        """For an output with no ``unit``: the options under which 10 V stand for ``pascals``."""
        return {}

    def setup(self) -> None:
        """Derive ``unit``, ``actions`` and the like from the options. It sends nothing."""

    def identify(self) -> Identity:
        """Find out what answers, beginning with ``probe``."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Put it in the state in which it is read, after each connection."""

    def prepare_to_ask(self) -> None:
        """In place of ``prepare`` under ``queries_only``: only what makes it answer legibly."""

    def release(self) -> None:
        """Return it to local control, if talking to it has locked its keys. It moves nothing."""

    def ask_settings(self) -> Settings:
        return self.settings

    def ask_scale(self) -> Settings:
        """Those of the settings that say what a bare number is worth, such as its unit.

        They are asked for after each reading whose value has moved, so keep it to a query or two.
        """
        return {}

    def fetch(self) -> bytes:
        """The raw bytes of one fresh reading."""
        raise NotImplementedError

    def parse(self, raw: bytes) -> Reading:
        raise NotImplementedError

    # What a model uses.

    def optional(self, key: str, ask: Callable[[], Setting], silences: int = 1) -> Setting:
        """The setting ``key``, or UNKNOWN if this instrument has never answered ``ask`` well.

        It is then not asked again until the next ``connect``. A part of the identity is worth
        two ``silences``, since a later answer would look like another instrument.
        """
        if key in self._told:
            return ask() if self._told[key] else UNKNOWN
        self._told[key] = False
        try:
            for attempt in (1, 2):
                try:
                    value = ask()
                except (NoReplyError, ReplyError, CommandError) as error:
                    # A reply may yet come, or the instrument may be gone altogether.
                    self.link.clear()
                    self.identify()
                    if isinstance(error, NoReplyError) and attempt >= silences:
                        break
                else:
                    self._told[key] = value != UNKNOWN
                    return value
        except BaseException:
            del self._told[key]
            raise
        return UNKNOWN

    def through(self, inner: "Driver") -> None:
        """Let another driver do the talking for this one, as a meter does for an output."""
        inner._told = self._told

    def setting(self, key: str) -> Any:
        try:
            return self.settings[key]
        except KeyError:
            raise IdentityError(f"The {key} of the {self.title} has not been read yet.") from None

    def with_value(self, value: float, raw: bytes, **extra: float) -> Reading:
        if not abs(value) < MARKER:
            return self.without_value(Status.FAULT, raw, f"{value:g} {self.unit} is no reading.")
        mode = self.mode if self.unit == "Pa" else None
        return Reading(value, self.unit, Status.OK, self.clock.now(), raw, mode, extra)

    def without_value(self, status: Status, raw: bytes, detail: str, **extra: float) -> Reading:
        mode = self.mode if self.unit == "Pa" else None
        return Reading(None, self.unit, status, self.clock.now(), raw, mode, extra, detail)

    def _read(self) -> Reading:
        for _ in range(2):
            reading = self._fetch_and_parse()
            # A number in another unit can also seem to be out of range.
            if reading.status not in _FROM_A_NUMBER:
                return reading
            value = math.nan if reading.value is None else reading.value
            proved, when = self._scale_proved
            fresh = reading.time - when < _SCALE_TRUSTED
            if fresh and abs(value - proved) <= _SAME_SCALE * abs(proved):
                return reading
            if self.ask_scale().items() <= self.settings.items():
                # Stamped when it is known, so that a record's times stay in order.
                self._scale_proved = value, (now := self.clock.now())
                return replace(reading, time=now)
            # The change may have come before that reading or after it, so another is taken.
            self.restore(self.ask_settings())
        raise IdentityError(f"The unit of the {self.title} keeps changing. Leave its panel alone.")

    def _fetch_and_parse(self) -> Reading:
        raw = self.fetch()
        try:
            return self.parse(raw)
        except DriverError as error:
            self.link.upsets += 1
            return self.without_value(Status.FAULT, raw, str(error))

    def _in_step(
        self,
        work: Callable[[], _Result],
        again: tuple[type[DriverError], ...] = (LinkError,),
        urgent: bool = False,
    ) -> _Result:
        """Work on a link that is proved in step; once more after these errors."""
        link = self.link
        with link.lock:
            try:
                if self.IDLE is not None and link.waiting().strip(self.IDLE):
                    link.upsets += 1
                if self._proved_at != link.upsets:
                    self._recover(urgent)
                return work()
            except BaseException as error:
                # Ctrl-C in mid-exchange leaves a reply on its way, too.
                link.upsets += 1
                if not isinstance(error, again):
                    raise
            return self._in_step(work, (), urgent)

    def _recover(self, urgent: bool) -> None:
        link = self.link
        link.clear()
        # The reply to a probe may be that to an earlier one, with more behind it.
        try:
            self._check_identity()
        except ReplyError:
            link.drain(_QUIET)
            self._check_identity()
        if link.upsets and self.IDLE is not None:
            link.drain(_QUIET)
        try:
            (self.prepare_to_ask if self.queries_only else self.prepare)()
            self.restore(self.ask_settings())
            self._proved_at = link.upsets
        except IdentityError:
            if not urgent:
                raise

    def _ask_again(self) -> None:
        self._check_identity()
        self.restore(self.ask_settings())

    def _check_identity(self) -> None:
        # What is meant for this model must not go to another on closing.
        self._recognised = False
        found, known = self.identify(), self._identity
        if known and (found.text, found.serial) != (known.text, known.serial):
            raise IdentityError(
                f"Another instrument answers at {self.link.address}: {found.text}, in place of "
                f"{known.text}. Check the cables, since USB ports can swap names."
            )
        self._identity, self._recognised = found, True
        self.link.before_close[self] = self.close
