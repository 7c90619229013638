"""One customer's certificate never names another's gauge, not even in words that a person typed."""

import re
from collections.abc import Collection

from evaluation.setup.job import Job


def withheld(typed: str, gauge: str, others: Collection[str], job: Job) -> str:
    """The text, or nothing if it names one of the ``others``, or its customer or its order."""
    own, theirs = job.for_gauge(gauge), [job.for_gauge(name) for name in others]
    serials = [job.gauges[name].serial for name in others if name in job.gauges]
    foreign = [
        word
        for each in theirs
        if each.customer != own.customer
        for word in (each.customer.name, each.order)
    ]
    words = {word.strip() for word in (*serials, *foreign)} - {own.customer.name, own.order, ""}
    return "" if names_any(typed, [*others, *words]) else typed


def names_any(text: str, names: Collection[str]) -> bool:
    return any(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text) for name in names)
