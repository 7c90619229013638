"""The keys of the laboratory's settings and of a job that have no effect on a certificate."""

from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.record import Record
from evaluation.unused import Rule, UnusedKey, apply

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
    return list(apply(_LABORATORY, laboratory, "laboratory", (), laboratory))
