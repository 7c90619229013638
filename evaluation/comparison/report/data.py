"""An outcome as JSON. Users script against these keys: add to them, and change none."""

import json
from collections.abc import Iterator
from typing import Any

from evaluation.base.units import SI_UNITS
from evaluation.comparison.analysis.outcome import (
    AtPoint,
    Difference,
    Equivalence,
    Outcome,
    Reference,
    Stability,
)
from evaluation.comparison.report.coding import codes

Json = dict[str, Any]


def to_json(outcome: Outcome) -> Json:
    data = _data(outcome)
    return data | {"pairs": [pair for pairs in data["pairs"] for pair in pairs]}


def json_text(outcome: Outcome, beside: Json) -> Iterator[str]:
    """The same with the keys of ``beside``, in pieces: a million pairs would take a gigabyte."""
    data = _data(outcome) | beside
    pairs = filter(None, data.pop("pairs"))
    yield json.dumps(data, allow_nan=False)[:-1] + ', "pairs": ['
    for n, own in enumerate(pairs):
        yield ", " * bool(n) + json.dumps(own, allow_nan=False)[1:-1]
    yield "]}"


def _data(outcome: Outcome) -> Json:
    """Its pairs are yet to be made, point by point."""
    comparison = outcome.comparison
    levels = {reference.point: abs(reference.value) for reference in outcome.reference}

    def difference(entry: Difference) -> Json:
        level = levels[entry.point]
        relative = {"d_rel": entry.d / level, "U_rel": entry.U / level} if level else {}
        numbers = {"d": entry.d, "U": entry.U, "En": entry.En, "d_rel": None, "U_rel": None}
        return {**_point(entry), **numbers, **relative}

    def equivalence(entry: Equivalence) -> Json:
        return {
            "lab": entry.lab,
            **difference(entry),
            "value": entry.value,
            "u": entry.u,
            "in_reference": entry.in_reference,
            "interval": entry.interval and list(entry.interval),
            "z": entry.z,
            "z_prime": entry.z_prime,
            "zeta": entry.zeta,
            "k": entry.k,
            **({} if entry.stated else dict.fromkeys(("u", "k", "U", "U_rel"))),
        }

    data: Json = {
        "title": comparison.title,
        "method": outcome.method,
        "unit": SI_UNITS[outcome.dimension] or "1" if outcome.dimension else None,
        "simulated": comparison.simulated,
        "reference": [_reference(reference) for reference in outcome.reference],
        "equivalence": [equivalence(entry) for entry in outcome.equivalence],
        "pairs": (
            [{"lab": p.lab, "other": p.other, **difference(p)} for p in matrix.pairs()]
            for matrix in outcome.matrices
        ),
        "not_compared": [
            {**_point(point), "labs": list(point.labs), "reason": point.reason}
            for point in outcome.not_compared
        ],
        "stability": [_stability(state) for state in outcome.stability],
        "notes": list(outcome.notes),
        "findings": [finding.as_data() for finding in outcome.findings],
    }
    if (
        outcome.scored
        or comparison.settings.proficiency.coded
        or comparison.settings.proficiency.code_key
    ):
        data["codes"] = codes(comparison)
    if comparison.settings.link:
        data["linked"] = [equivalence(entry) for entry in outcome.linked]
        data["link"] = [
            {**_point(s), "labs": list(s.labs), "shift": s.shift, "u": s.u} for s in outcome.shifts
        ]
    return data


def _point(entry: AtPoint) -> Json:
    return {"nominal": entry.nominal, "direction": entry.direction}


def _reference(reference: Reference) -> Json:
    test, wider = reference.consistency, reference.with_instability
    return {
        **_point(reference),
        "value": reference.value,
        "u": reference.u,
        "chi2": test and test.chi2,
        "tau": reference.tau,
        "excluded": list(reference.excluded),
        "reasons": dict(reference.excluded),
        "u_with_instability": reference.u_with_instability,
        "dof": test and test.dof,
        "chi2_limit": test and test.limit,
        "p_value": test and test.p_value,
        "consistent": test and test.passed,
        "birge": test and test.birge,
        "scale": reference.scale,
        "ties": [list(tie) for tie in reference.ties],
        "chi2_with_instability": wider and wider.chi2,
        "consistent_with_instability": wider and wider.passed,
        "sigma_pt": reference.sigma_pt,
        "s_robust": reference.spread,
        "score": ("z_prime" if reference.needs_z_prime else "z") if reference.sigma_pt else None,
    }


def _stability(state: Stability) -> Json:
    drift = state.drift
    return {
        "gauge": state.gauge or None,
        **_point(state),
        "u": state.u,
        "relative": state.relative,
        "drift": drift
        and {
            "slope": drift.slope,
            "u": drift.u,
            "p_value": drift.p_value,
            "significant": drift.significant,
            "corrected": drift.corrected,
            "date": drift.middle.isoformat(),
            "value": drift.level,
            "u_value": drift.u_level,
            "chi2": drift.chi2,
            "dof": drift.dof,
        },
    }
