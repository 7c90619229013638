"""Steps and conditions that the plan would lose, although nothing makes them optional."""

from collections.abc import Iterator

from daq.bench.layout import Layout
from daq.protocol.expand import step_tables
from daq.protocol.model import Protocol
from daq.protocol.steps.points import PointsTable
from evaluation.base.unused import UnusedKey


def refuse_vanishing(protocol: Protocol, layout: Layout) -> None:
    """Keep a new run from starting without a whole step, or without a condition that aborts."""
    for unused, grave in vanishing(protocol, layout):
        if grave:
            raise unused.as_error()


def vanishing(protocol: Protocol, layout: Layout) -> Iterator[tuple[UnusedKey, bool]]:
    """Each with whether it is grave enough to stop a new run."""
    tables = list(step_tables(protocol.steps))
    for at, table in tables:
        if (roles := table.needed_roles) is None:
            continue
        empty = [role for role in roles if _has_no_instrument(layout, role)]
        if len(empty) == len(roles):
            remedy = "Name the role of an instrument, or add optional = true"
            reason = _nothing_to_work_on(layout, empty[0]) if roles else "it names no role"
            yield UnusedKey("step-left-out", "protocol", at, reason, remedy), True
        elif empty:
            reason, remedy = _nothing_to_work_on(layout, empty[0]), f"Take {empty[0]!r} out"
            keys = (*at, "role", roles.index(empty[0]))
            yield UnusedKey("role-without-instrument", "protocol", keys, reason, remedy), False
    for n, condition in enumerate(protocol.conditions):
        if _has_no_instrument(layout, condition.role):
            reason = _nothing_to_work_on(layout, condition.role)
            remedy = "Name the role of an instrument, or limit a standard with its up_to"
        elif not any(isinstance(table, PointsTable) for _, table in tables):
            reason = "conditions are checked before each point, and this protocol has no points"
            remedy = 'Use a step with do = "check"'
        else:
            continue
        unused = UnusedKey("condition-left-out", "protocol", ("conditions", n), reason, remedy)
        yield unused, condition.fallback == "abort"


def _has_no_instrument(layout: Layout, role: str) -> bool:
    """A role that the bench lacks altogether is the plan's to refuse."""
    return bool(layout.bench.roles.get(role)) and not layout.of_role(role)


def _nothing_to_work_on(layout: Layout, role: str) -> str:
    name = layout.bench.roles[role][0]
    standard = layout.bench.standards.get(name) if role == "standard" else None
    kind = f"of the kind {standard.kind}" if standard else "a piston gauge"
    return f"the role {role!r} has no instrument to read or command, for {name} is {kind}"
