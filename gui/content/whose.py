"""Whose gauges a run holds, in a few words."""

from collections.abc import Iterable
from typing import NamedTuple

from daq.runfile import Header
from evaluation.setup import Item, Job


class Whose(NamedTuple):
    customers: str = ""
    gauges: str = ""
    serials: str = ""
    orders: str = ""

    def __str__(self) -> str:
        serials = f"no. {self.serials}" if self.serials else ""
        return " · ".join(filter(None, (self.customers, self.gauges, serials)))


def whose(header: Header, job: Job | None = None, gauge: str | None = None) -> Whose:
    """``job`` has what was added after the run. With a ``gauge``, of that one alone."""
    job = job or header.job
    names = [gauge] if gauge else header.bench.roles.get("gauges", ())
    items = {name: job.gauges.get(name, Item()) for name in names}
    owners = [job.for_gauge(name) for name in names] or [job]
    return Whose(
        _listed(own.customer.name for own in owners),
        _listed(
            item.description or item.model or item.type or name for name, item in items.items()
        ),
        _listed(item.serial for item in items.values()),
        _listed(own.order for own in owners),
    )


def _listed(words: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(" ".join(word.split()) for word in words if word))
