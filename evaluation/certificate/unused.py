"""The keys of the laboratory's settings and of a job that have no effect on a certificate."""

from typing import NamedTuple

from evaluation.base.unused import Rule, UnusedKey, apply
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.stated import tolerance_of
from evaluation.setup.tolerance import unused_tolerance


class _Issuing(NamedTuple):
    laboratory: Laboratory
    record: CalibratedItem


_LABORATORY: tuple[Rule[_Issuing], ...] = (
    Rule(
        "needs-another-key",
        "guard_band false_accept_risk in_tolerance",
        lambda it: it.laboratory.decision_rule == "simple",
        "simple acceptance has no guard band",
        'Choose the decision_rule "guard-band" or "four-outcomes", or remove it',
    ),
    Rule(
        "needs-another-key",
        "guard_band",
        lambda it: it.laboratory.false_accept_risk,
        "the guard band follows from false_accept_risk",
    ),
    Rule(
        "needs-another-key",
        "in_tolerance",
        lambda it: not it.laboratory.false_accept_risk,
        "it serves only to work out a false_accept_risk",
        "Give that, or remove it",
    ),
    Rule(
        "not-in-this-method",
        "capability",
        lambda it: not it.record.quantity.stands_for_pressure,
        "it is a pressure, and so no floor for a {0.record.result.quantity}; "
        "the certificate marks each point as outside it",
        "Hold the stated U to your accreditation yourself",
    ),
    Rule(
        "no-tolerance",
        "decision_rule guard_band false_accept_risk in_tolerance uncertainty_ratio",
        lambda it: not tolerance_of(it.record),
        "{0.record.result.name} has no tolerance to be judged by",
        "Give it one in the job, if conformity is to be stated",
    ),
)


def unused_on_certificate(laboratory: Laboratory, record: CalibratedItem) -> list[UnusedKey]:
    unused = list(apply(_LABORATORY, _Issuing(laboratory, record), "laboratory", (), laboratory))
    result, tolerance = record.result, record.item.tolerance
    if tolerance is not None:
        constant = None if record.quantity.judged else result.quantity
        unused += unused_tolerance(result.name, tolerance, constant)
    return unused
