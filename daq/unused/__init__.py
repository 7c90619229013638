"""Naming the keys of a bench, a protocol and a job that have no effect on each other.

A rule holds where no reading could give its key an effect. A standard that this protocol's
points do not reach, or a height that happens to cancel, is in use all the same.
"""

from collections.abc import Iterator, Sequence

from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from daq.protocol.vanishing import vanishing
from daq.runfile.state import Header
from daq.unused.bench import unused_of_bench
from daq.unused.budget import unreached_lines, unused_of_lines
from daq.unused.corrected import not_taken
from daq.unused.expected import unused_expectations
from daq.unused.protocol import unused_of_protocol
from daq.unused.use import Use
from drivers.errors import DriverError
from evaluation.base.errors import InputError
from evaluation.base.unused import UnusedKey
from evaluation.methods import read_method
from evaluation.setup.job import Job
from evaluation.setup.tolerance import unused_tolerance


def unused_keys(
    protocol: Protocol, bench: Bench | None, steps: Sequence[Step], job: Job | None = None
) -> list[UnusedKey]:
    """``steps`` are the plan. Without a bench, only what holds on every bench is named."""
    if bench is None:
        return list(unused_of_protocol(protocol, None))
    use, job = Use(bench, protocol, steps), job or Job()
    return [
        *_of_results(use, protocol, job),
        *unreached_lines(use, "bench", bench.budget),
        *unreached_lines(use, "job", job.budget),
        *_of_tolerances(use, job),
        *unused_expectations(use, job),
    ]


def unused_on_bench(bench: Bench) -> list[UnusedKey]:
    """Those that have no effect under any protocol."""
    use = Use(bench)
    return [*unused_of_bench(use), *unused_expectations(use, Job())]


def unused_in_run(header: Header, standards: Bench | None = None) -> list[UnusedKey]:
    """Those that bear on its results, also where it is evaluated with other ``standards``."""
    bench, left = not_taken(header.bench, standards) if standards else (header.bench, [])
    try:
        use = Use(bench, header.protocol, header.steps)
    except (InputError, DriverError):  # a run outlives its drivers
        return [*unused_of_protocol(header.protocol, None), *left]
    return [*_of_results(use, header.protocol, header.job), *left]


def _of_results(use: Use, protocol: Protocol, job: Job) -> Iterator[UnusedKey]:
    yield from (unused for unused, _ in vanishing(protocol, use.layout))
    yield from unused_of_protocol(protocol, use)
    yield from unused_of_bench(use)
    yield from unused_of_lines("job", job.budget)


def _of_tolerances(use: Use, job: Job) -> Iterator[UnusedKey]:
    stated = use.protocol.evaluation if use.protocol else None
    method = read_method(stated.method, stated.model_extra or {}) if stated else None
    for name, item in job.gauges.items():
        if item.tolerance is None:
            continue
        under_test = name in use.bench.roles.get("gauges", ())
        quantity = method.quantity_of(use.bench, name) if method and under_test else None
        table = use.bench.instruments.get(name)
        constant = quantity.name if quantity and not quantity.judged else None
        unit = quantity.unit if quantity else None
        of_pressure = not quantity or quantity.stands_for_pressure
        yield from unused_tolerance(name, item.tolerance, constant, table, unit, of_pressure)
