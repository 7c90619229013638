"""The formulas that gave an outcome, as plain text. What follows ``_`` is a subscript."""

from collections.abc import Iterator

from evaluation.comparison.analysis.outcome import Outcome

_SPREADS = {
    "half-range": "u_stab = (largest − smallest) / 2",
    "rectangular": "u_stab = (largest − smallest) / (2 √3)",
    "standard-deviation": "u²_stab = Σ (y_k − mean)² / ν",
    "pooled": "u²_stab = Σ (y_k − the mean of its laboratory)² / (ν − 2)",
}


def formulas(outcome: Outcome) -> dict[str, list[str]]:
    """By what they give."""
    found = {
        "Results": list(_results(outcome)),
        "Transfer standard": list(_transfer(outcome)),
        "Assigned value" if outcome.scored else "Reference value": list(_reference(outcome)),
        "Consistency": [] if outcome.consensus.robust else list(_consistency(outcome)),
        "Scores" if outcome.scored else "Equivalence": list(
            _scores(outcome) if outcome.scored else _equivalence(outcome)
        ),
        "Link": list(_link(outcome)) if outcome.shifts else [],
    }
    return {title: lines for title, lines in found.items() if lines}


def _results(outcome: Outcome) -> Iterator[str]:
    yield "x_i is the result of laboratory i at a point, and u_i its standard uncertainty"
    if not outcome.consensus.robust:
        yield "V_ij is the covariance of two results, and V_ii = u_i²"
    if outcome.comparison.settings.predict_reading:
        yield "x_i = ratio × nominal pressure"


def _transfer(outcome: Outcome) -> Iterator[str]:
    transfer = outcome.comparison.settings.transfer
    if transfer.instability in _SPREADS:
        dof = ", with ν degrees of freedom" * ("ν" in _SPREADS[transfer.instability])
        yield f"{_SPREADS[transfer.instability]}, of the repeated values y_k{dof}"
    elif transfer.instability == "given":
        yield "u_stab, the instability, is given"
    drifts = [state.drift for state in outcome.stability if state.drift]
    if any(drift.chi2 is not None for drift in drifts):
        yield "Drift b = Σ g_k (t_k − t_m) y_k / S,   u²(b) = 1/S,   S = Σ g_k (t_k − t_m)²"
        yield "g_k = 1/u²(y_k), t_m is the weighted mean date, and b/u(b) is tested as normal"
    if any(drift.chi2 is None for drift in drifts):
        yield "Drift b: unweighted least squares of y_k against the date, with Student's test"
    if any(drift.corrected for drift in drifts):
        yield "x_i is corrected by −b (t_i − t_m), to the mean date t_m, and gains u(b) (t_i − t_m)"


def _reference(outcome: Outcome) -> Iterator[str]:
    settings = outcome.comparison.settings
    yield from outcome.consensus.formulas(outcome.options)
    if outcome.options.birge:
        yield "V is multiplied by χ²/(n − 1) where that is above 1"
    if settings.transfer.instability != "none":
        yield {
            "results": "u²_stab is part of each u_i²",
            "reference": "u²_stab is added to u²(x_ref), and so to u²(d_i)",
            "differences": "u²_stab is added to u²(d_i)",
        }[settings.transfer.applies_to]
    if settings.reference.scale_to_nominal:
        yield "All is multiplied by nominal pressure / x_ref, which has no uncertainty"


def _consistency(outcome: Outcome) -> Iterator[str]:
    if any(reference.consistency for reference in outcome.reference):
        yield "χ² = rᵀ V⁻¹ r, with r the n results in the reference less their weighted mean"
        yield (
            f"Its limit is for n − 1 degrees of freedom at {100 * outcome.options.significance:g} %"
        )
    if any(reference.with_instability for reference in outcome.reference):
        yield "With instability: u²_stab is added to each V_ii"


def _equivalence(outcome: Outcome) -> Iterator[str]:
    settings = outcome.comparison.settings
    yield "d_i = x_i − x_ref,   U = 2 u(d_i),   En = d_i / U;   equivalent if |En| ≤ 1"
    apart = {"independent-pairs", "independent-laboratories"} & {*settings.simplifications}
    once = settings.transfer.instability != "none" and settings.transfer.applies_to != "results"
    yield (
        f"d_ij = x_i − x_j,   U = 2 √(u_i² + u_j²{' − 2 V_ij' * (not apart)}{' + u²_stab' * once})"
    )


def _scores(outcome: Outcome) -> Iterator[str]:
    rule = outcome.comparison.settings.proficiency
    yield "d_i = x_i − x_ref"
    if any(reference.sigma_pt for reference in outcome.reference):
        shares = {
            "|x_ref|": rule.sigma_pt_of_value,
            "the nominal pressure": rule.sigma_pt_of_nominal,
        }
        terms = [rule.sigma_pt, *(f"{100 * s:g} % of {of}" for of, s in shares.items() if s)]
        yield f"σ_pt = {' + '.join(filter(None, terms)) or 's*'}"
        yield (
            "z = d_i / σ_pt,   z′ = d_i / √(σ_pt² + u²(x_ref));   z′ counts where "
            "u(x_ref) > 0.3 σ_pt"
        )
    yield "ζ = d_i / u(d_i),   En = d_i / U"
    yield "U = 2 u(d_i), but with a laboratory's own k for its u_i unless it is part of a mean"
    yield "Up to a size of 2 a z, z′ or ζ is acceptable, and En up to 1"
    yield "Above 2 a score is a warning, and from 3 it calls for action"


def _link(outcome: Outcome) -> Iterator[str]:
    yield "Shift = the linking laboratories' mean d there − that here, each weighted by 1/U²"
    exact = "link-without-uncertainty" not in outcome.comparison.settings.simplifications
    yield (
        "It is added to the others' d_i, and "
        f"{'its uncertainty to' if exact else 'nothing to'} their U"
    )
