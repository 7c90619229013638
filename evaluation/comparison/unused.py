"""The keys of comparison.toml that have no effect on an outcome."""

from evaluation.comparison.outcome import Outcome
from evaluation.unused import Rule, UnusedKey, apply

_REFERENCE: tuple[Rule[Outcome], ...] = (
    Rule(
        "not-in-this-method",
        "trials seed",
        lambda outcome: outcome.method != "median",
        "only the median is drawn at random, and the method is {0.method}",
    ),
)


def unused_in_comparison(outcome: Outcome) -> list[UnusedKey]:
    settings = outcome.comparison.settings
    return list(apply(_REFERENCE, outcome, "comparison", ("reference",), settings.reference))
