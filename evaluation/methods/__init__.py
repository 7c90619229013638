"""The reductions: from the readings of one calibration to results with their budgets."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from evaluation.results.model import Evaluation
    from evaluation.setup.observations import Observations


def method_names() -> list[str]:
    from evaluation.methods.options import OPTIONS

    return list(OPTIONS)


def evaluate(observations: "Observations", monte_carlo: bool = False) -> "Evaluation":
    """Reduce a run, or as much of it as there is. What cannot be used is named in a warning."""
    from evaluation.methods.engine import reduce_observations

    return reduce_observations(observations, monte_carlo)
