"""The base of drivers whose instruments may share a line, each at its own bus address."""

from collections.abc import Callable
from typing import ClassVar

from drivers.driver import UNKNOWN, Driver, Identity
from drivers.errors import IdentityError
from drivers.links.link import Link


class OnSharedLine(Driver):
    """A model supplies ``recognise`` in place of ``identify``."""

    ANY_UNIT: ClassVar[object] = None
    """The bus address that every unit answers, if there is one."""

    def setup(self) -> None:
        if self._link and self.ANY_UNIT is not None:
            self._addresses(self._link).add(self.options.bus_address)

    def identify(self) -> Identity:
        link = self.link
        if self.ANY_UNIT is not None and self._addresses(link) > {self.ANY_UNIT}:
            raise IdentityError(
                f"Several units share {link.address}, and all would answer the bus address "
                f"{self.ANY_UNIT}. Give each its own bus_address."
            )
        link.allow_echo()
        return self.recognise()

    def recognise(self) -> Identity:
        """Find out what answers, beginning with a query that proves the link in step."""
        raise NotImplementedError

    def if_told(self, key: str, ask: Callable[[], str]) -> str:
        """A part of the identity that not every unit gives, or nothing."""
        text = self.optional(key, ask, silences=2)
        return "" if text == UNKNOWN else str(text)

    def has(self, key: str) -> bool:
        """Whether an optional setting was found to be true."""
        return self.setting(key) not in (False, UNKNOWN)

    def _addresses(self, link: Link) -> set[object]:
        addresses: set[object] = link.shared.setdefault(self.ANY_UNIT, set())
        return addresses
