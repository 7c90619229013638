"""The unit in which messages word a pressure: that of the gauges at hand, where they have one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_units: ContextVar[tuple[str | None, Mapping[str, str]]] = ContextVar("units", default=(None, {}))


@contextmanager
def pressures_in(unit: str | None, by_gauge: Mapping[str, str] | None = None) -> Iterator[None]:
    """For the refusals and findings that are made meanwhile, on this thread.

    A formula that refuses a pressure knows no gauge, so the unit is not handed down to it.
    None is the multiple of the pascal that suits each pressure.
    """
    token = _units.set((unit, by_gauge or {}))
    try:
        yield
    finally:
        _units.reset(token)


def unit_at_hand(gauge: str | None = None) -> str | None:
    unit, by_gauge = _units.get()
    return by_gauge.get(gauge or "", unit)
