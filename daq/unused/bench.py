"""The keys of a bench that do nothing: its medium, its roles, and its standards."""

import re
from collections.abc import Iterator
from functools import lru_cache

from daq.bench.model import ROLES
from daq.protocol.expand import step_tables
from daq.unused.budget import unused_of_lines, unused_of_meters
from daq.unused.instruments import unused_of_instruments
from daq.unused.use import Use
from evaluation.base.entries import Keys, entries
from evaluation.base.files import parse_toml, suggestion
from evaluation.base.unused import Rule, UnusedKey, apply
from evaluation.setup.declared import Declared

_BENCH: tuple[Rule[Use], ...] = (
    Rule("not-in-the-model", "gas", lambda use: use.bench.liquid, "the medium is the liquid"),
    Rule(
        "not-in-the-model",
        "gravity",
        lambda use: not (use.weighs or use.has_head or use.bench.liquid),
        "nothing is weighed, and nothing has a height",
        "Give the gauges their heights, or remove it",
    ),
)
_LIQUID: tuple[Rule[Use], ...] = (
    Rule(
        "not-in-the-model",
        "surface_tension",
        lambda use: not use.has_balance,
        "it pulls only on the piston of a balance, and none is in use",
    ),
)


def unused_of_bench(use: Use) -> Iterator[UnusedKey]:
    bench = use.bench
    yield from _coverage_factors(use)
    yield from unused_of_instruments(use)
    yield from _roles(use)
    if not use.evaluated:
        return
    yield from apply(_BENCH, use, "bench", (), bench)
    if bench.liquid:
        yield from apply(_LIQUID, use, "bench", ("liquid",), bench.liquid)
    for part, in_use, role in (
        ("standards", use.standards, "standard"),
        ("piston_gauges", use.piston_gauges, "gauges"),
    ):
        for name, owner in getattr(bench, part).items():
            if name in in_use:
                yield from owner.unused_keys(use.service_of(name, owner), (part, name))
            else:
                remedy = f"Add it to the role {role}, or remove it"
                yield UnusedKey("no-role", "bench", (part, name), "it has no role", remedy)
    yield from _hidden_standards(use)
    yield from unused_of_meters(use)
    yield from unused_of_lines("bench", bench.budget)


def _hidden_standards(use: Use) -> Iterator[UnusedKey]:
    """Behind one that reaches every pressure."""
    for name, each in use.standards.items():
        if each.up_to and each.reference_instrument in use.layout.gauges:
            reason = "a check gauge is read up to its full_scale"
            yield UnusedKey(
                "not-in-this-role", "bench", ("standards", name, "up_to"), reason, "Remove it"
            )
    boundless = None
    for name in use.layout.standards:
        standard = use.bench.standards[name]
        if boundless:
            reason = f"every point goes to {boundless}, which stands before it"
            remedy = f"Give {boundless} its up_to"
            yield UnusedKey("never-reached", "bench", ("standards", name), reason, remedy)
        elif standard.boundless and standard.up_to is None:
            boundless = name


def _roles(use: Use) -> Iterator[UnusedKey]:
    bench, protocol = use.bench, use.protocol

    def unused(role: str, reason: str, remedy: str = "Remove it") -> UnusedKey:
        return UnusedKey("role-not-used", "bench", ("roles", role), reason, remedy)

    if use.evaluated and bench.role("zero_indicator") and not use.indicator:
        yield unused("zero_indicator", "its readings count only against a piston gauge under test")
    if use.evaluated and bench.role("setter") and not use.setter_works:
        yield unused("setter", "every pressure is made by a balance or by hand")
    if protocol is None:
        return
    named = {condition.role for condition in protocol.conditions}
    named.update(protocol.stability.roles if protocol.stability else ())
    for _, table in step_tables(protocol.steps):
        named.update(table.named_roles)
    placed = {name for role in (*ROLES, *named) for name in bench.roles.get(role, ())}
    placed |= use.named()
    for role, names in bench.roles.items():
        # One that only groups instruments which have their parts misleads nobody.
        if role not in (*ROLES, *named) and not placed.issuperset(names):
            reason = "neither Barobench nor this protocol knows the role, so it is only logged"
            yield unused(role, reason, suggestion(role, (*ROLES, *named)))


def _coverage_factors(use: Use) -> Iterator[UnusedKey]:
    """``k = 2`` is the default, so only the typed text shows that it stands there."""
    typed = _typed_keys(use.bench.toml)
    for keys, table, _ in entries(use.bench):
        if not isinstance(table, Declared) or table.U is not None:
            continue
        if table.k != 2 or (*keys, "k") in typed:
            given = "a half-width" if table.u is None else "a standard uncertainty"
            reason = f"it divides only an expanded uncertainty, and this is {given}"
            remedy = "Give an expanded one as U, or remove k"
            yield UnusedKey("k-without-U", "bench", (*keys, "k"), reason, remedy)


@lru_cache(maxsize=4)
def _typed_keys(text: str) -> frozenset[Keys]:
    if not re.search(r"""\bk["']?\s*=""", text):  # most files are spared a second reading
        return frozenset()
    return frozenset(entry.keys for entry in entries(parse_toml(text, "bench")))
