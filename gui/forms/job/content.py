"""A job's gauges as rows, and what its fields change in it."""

from evaluation.base import format_pressure
from evaluation.setup import Customer, Job

GAUGES = ("Place", "Serial number", "Type", "Range", "Customer", "Order")
WAITING = ("Customer", "Order", "Gauges")


def gauge_row(job: Job, name: str) -> tuple[str, ...]:
    item, own = job.gauges[name], job.for_gauge(name)
    start, end = (
        format_pressure(p or 0.0, unit=item.unit) for p in (item.range_start, item.full_scale)
    )
    span = f"{start.partition(' ')[0]} to {end}" if item.full_scale is not None else ""
    what = item.type or item.description or item.model
    return item.place, item.serial or name, what, span, own.customer.name, own.order


def waiting_row(job: Job) -> tuple[str, ...]:
    orders = dict.fromkeys(job.for_gauge(name).order for name in job.gauges)
    return (
        ", ".join(filter(None, (each.name for each in job.customers))),
        ", ".join(filter(None, orders)),
        ", ".join(item.serial or name for name, item in job.gauges.items()),
    )


def with_owner(job: Job, customer: Customer, order: str) -> Job:
    """What was typed after the gauges were added.

    The customer goes to gauges that have none, and its address to all of its own. The order goes
    to those of its gauges that have none.
    """
    gauges = {}
    whole = customer if job.customer.name in ("", customer.name) and customer.name else job.customer
    for name, item in job.gauges.items():
        own = job.for_gauge(name)
        theirs = own.customer.name in ("", customer.name)
        owner = customer if theirs and customer.name else own.customer
        changes = {
            "customer": None if owner == whole else owner,
            "order": item.order or (order if theirs and not own.order else ""),
        }
        gauges[name] = item.model_copy(update=changes)
    return job.model_copy(update={"customer": whole, "gauges": gauges}) if gauges else job
