"""Whose gauges a run holds, in a few words."""

from collections.abc import Iterable
from typing import NamedTuple

from daq.runfile import Header
from evaluation.setup import Item, Job


class Whose(NamedTuple):
    customers: str = ""
    gauges: str = ""
    serials: str = ""

    def __str__(self) -> str:
        serials = f"no. {self.serials}" if self.serials else ""
        return " · ".join(filter(None, (self.customers, self.gauges, serials)))


def whose(header: Header, job: Job | None = None) -> Whose:
    """``job`` has what was added after the run."""
    job = job or header.job
    items = {name: job.gauges.get(name, Item()) for name in header.bench.roles.get("gauges", ())}
    return Whose(
        _listed(customer.name for customer in job.customers),
        _listed(item.description or item.model or name for name, item in items.items()),
        _listed(item.serial for item in items.values()),
    )


def _listed(words: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(" ".join(word.split()) for word in words if word))
