"""The keys of the laboratory's settings and of a job that have no effect on a certificate."""

from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.record import Record
from evaluation.certificate.stated import IDEAL
from evaluation.unused import Rule, UnusedKey, apply, unused_tolerance

_LABORATORY: tuple[Rule[Laboratory], ...] = (
    Rule(
        "needs-another-key",
        "guard_band",
        lambda laboratory: laboratory.decision_rule == "simple",
        "simple acceptance has no guard band",
        'Choose the decision_rule "guard-band" or "four-outcomes", or remove it',
    ),
)


def unused_on_certificate(laboratory: Laboratory, record: Record) -> list[UnusedKey]:
    unused = list(apply(_LABORATORY, laboratory, "laboratory", (), laboratory))
    result, tolerance = record.result, record.item.tolerance
    if tolerance is not None:
        constant = None if result.quantity in IDEAL else result.quantity
        unused += unused_tolerance(result.name, tolerance, constant)
    return unused
