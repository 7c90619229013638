"""Naming the keys of a bench, a protocol and a job that have no effect on each other."""

from collections.abc import Sequence

from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.protocol.step import Step
from daq.state import Header
from daq.unused.use import Use
from daq.unused.vanishing import vanishing
from evaluation.job import Job
from evaluation.unused import UnusedKey


def unused_keys(
    protocol: Protocol, bench: Bench | None, steps: Sequence[Step], job: Job | None = None
) -> list[UnusedKey]:
    """``steps`` are the plan. Without a bench, only what holds on every bench is named."""
    if bench is None:
        return []
    use = Use(bench, protocol, steps)
    return [unused for unused, _ in vanishing(protocol, use.layout)]


def unused_in_run(header: Header, standards: Bench | None = None) -> list[UnusedKey]:
    """Of its protocol and its bench; and of ``standards``, with which it is evaluated anew."""
    return unused_keys(header.protocol, header.bench, header.steps)
