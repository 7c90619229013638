"""One customer's certificate never names another's gauge, not even in words that a person typed."""

import re
from collections.abc import Collection

from evaluation.setup.job import Job


def withheld(typed: str, others: Collection[str], job: Job) -> str:
    """The text, or nothing if it holds the name or the serial number of one of the ``others``."""
    serials = (job.gauges[name].serial.strip() for name in others if name in job.gauges)
    return "" if names_any(typed, [*others, *filter(None, serials)]) else typed


def names_any(text: str, names: Collection[str]) -> bool:
    return any(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text) for name in names)
