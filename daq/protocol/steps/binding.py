"""What a step asks of a bench, before anything moves."""

from collections.abc import Iterable, Mapping

from daq.bench.layout import Layout
from daq.bench.model import ROLES
from daq.safety.foresight import check_point
from daq.safety.plumbing import Plumbing
from drivers.driver import Action
from evaluation.base.errors import InputError
from evaluation.base.files import near_miss, suggestion
from evaluation.standards.planning import choose_standard


class Binding:
    def __init__(self, layout: Layout, ranges: Iterable[float]) -> None:
        self.layout, self.plumbing, self._bench = layout, Plumbing(layout), layout.bench
        self.ranges = tuple(sorted(set(ranges), reverse=True))
        """All the range factors that the plan uses."""
        self._standards: dict[tuple[float, bool], str | None] = {}

    def instruments(
        self, roles: Iterable[str], optional: bool = False, place: str | None = None
    ) -> tuple[str, ...]:
        """An ``optional`` role may be missing, unless its name looks like a slip."""
        known, roles = self._bench.roles, list(roles)
        for role in roles:
            if not known.get(role) and (not optional or near_miss(role, (*ROLES, *known))):
                raise InputError(
                    f"the bench has no role {role!r}",
                    place=place,
                    remedy=f"{suggestion(role, known)}, or add it under [roles]",
                )
        return tuple(dict.fromkeys(name for role in roles for name in self.layout.of_role(role)))

    def standard_for(self, pressure: float, generated: bool) -> str | None:
        """Refuses a pressure that would do harm. None unless a standard has it ``generated``."""
        if (pressure, generated) not in self._standards:
            if pressure < 0 and self._bench.mode == "absolute" and not self.plumbing.pairs:
                raise InputError(
                    "an absolute pressure cannot be negative", remedy="Change the point"
                )
            standard = choose_standard(self._bench, pressure) if generated else None
            check_point(self.plumbing, pressure, standard)
            self._standards[pressure, generated] = standard
        return self._standards[pressure, generated]

    def zero_for(self, standard: str | None, zero: str | None, samples: int) -> str | None:
        """A point's own zero, once its standard is seen to get what it needs."""
        table = self._bench.standards[standard or ""]
        read = table.sampled(self._bench)
        if table.least_samples > (samples if self.layout.wired.issuperset(read) else 1):
            raise InputError(
                f"{standard} takes rates from {', '.join(read)}",
                remedy=f"Read them by wire, with {table.least_samples} or more samples",
            )
        if table.pair:
            self.instruments(["zero_indicator", "bypass"], place="steps")
        return "bypass" if table.pair else zero

    def gauges_at(self, pressure: float, text: str, scope: Mapping[str, bool]) -> tuple[str, ...]:
        """Those that are read at a pressure. ``scope`` says of some roles whether they are."""
        layout = self.layout
        self.instruments(scope)
        outside = {n for role, read in scope.items() if not read for n in layout.of_role(role)}
        gauges = tuple(n for n in layout.gauges if n not in outside and self.reads(n, pressure))
        if pressure and (contacts := sorted(layout.contacts.intersection(gauges))):
            raise InputError(
                f"{contacts[0]} is a switch, and shows no pressure",
                remedy="Use the protocol pressure-switch",
            )
        if layout.gauges and not gauges:
            raise InputError(
                f"no gauge under test reads {text}",
                remedy="Leave the point out, or check each gauge's full_scale",
            )
        return gauges

    def reads(self, name: str, pressure: float) -> bool:
        table = self._bench.instruments[name]
        if table.full_scale is not None and -table.range_start > table.full_scale < pressure:
            return False
        highest = self.layout.shut_above.get(name) or table.reach
        return highest is None or abs(pressure) <= highest


def check_choice(value: object, action: Action, name: str, place: str | None = None) -> None:
    if action.choices and value not in action.choices:
        offer = ", ".join(f"{choice:g}" for choice in action.choices)
        raise InputError(
            f"{name} cannot be set to {value}", place=place, remedy=f"Use one of: {offer}"
        )
