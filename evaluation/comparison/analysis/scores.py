"""The scores of a proficiency test."""

from evaluation.base.errors import InputError
from evaluation.base.units import parse_quantity, split_quantity
from evaluation.comparison.consensus.method import Consensus
from evaluation.comparison.inputs.model import Comparison, NominalPoint, blame_key


def is_scored(comparison: Comparison, method: Consensus) -> bool:
    rule = comparison.settings.proficiency
    return method.robust or rule.scores or rule.states_sigma


def stated_sigma(comparison: Comparison, point: NominalPoint, value: float) -> float | None:
    """σ_pt, if the comparison states it."""
    rule = comparison.settings.proficiency
    if not rule.states_sigma:
        return None
    if rule.sigma_pt_of_nominal and not (
        comparison.compared_dimension == "pressure" and comparison.pressures
    ):
        raise blame_key(comparison.file, "proficiency.sigma_pt_of_nominal")(
            "this needs results that are pressures, at nominal pressures", "Use sigma_pt"
        )
    shares = rule.sigma_pt_of_value * abs(value) + rule.sigma_pt_of_nominal * abs(
        point.nominal or 0
    )
    return _absolute(comparison) + shares


def _absolute(comparison: Comparison) -> float:
    text, dimension = comparison.settings.proficiency.sigma_pt, comparison.compared_dimension
    if text is None:
        return 0.0
    blame = blame_key(comparison.file, "proficiency.sigma_pt")
    try:
        sigma, unit = split_quantity(text)
        if dimension:
            sigma = parse_quantity(text, dimension + " difference" * (dimension == "temperature"))
    except InputError as error:
        remedy = (
            "Give it in a unit of the results. For a share, use sigma_pt_of_value or "
            "sigma_pt_of_nominal"
        )
        raise blame(error.problem, remedy) from None
    if unit and not dimension:
        raise blame("the results have no unit", "Give a plain number, or use sigma_pt_of_value")
    if not sigma > 0:
        raise blame("it must be positive", "Correct it")
    if dimension == "fraction" and not unit and comparison.unit:
        raise blame(f"{text!r} has no unit", f"Write it like {text} {comparison.unit}")
    return sigma
