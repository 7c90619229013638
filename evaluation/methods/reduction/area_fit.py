"""A piston's areas as a line in pressure: ``A = A0·(1 + λ·p)``, by generalised least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np
from GTC import get_correlation, multiple_ureal, reporting, set_correlation, value as estimate

from evaluation.physics import Number
from evaluation.results.model import Parameter
from evaluation.uncertainty.budget import combined, coverage_factor
from evaluation.uncertainty.inputs import Errors
from evaluation.uncertainty.weighted_fit import Matrix, WeightedFit


@dataclass(frozen=True, slots=True)
class Floated:
    """One point of a fit."""

    pressure: float
    areas: list[float]
    systematic: Number
    """Their mean, with every uncertainty but their scatter."""


class AreaFit(NamedTuple):
    parameters: list[Parameter]
    residuals: list[float]
    area: Number
    distortion: Number
    """These two are uncertain numbers, correlated with each other and with the inputs."""


def fit_areas(
    floated: Sequence[Floated], weights: str, offset: bool, errors: Errors, suffix: str
) -> AreaFit:
    """The names of its parameters end in ``suffix``."""
    pressures = [each.pressure for each in floated]
    columns = [[1.0] * len(floated), pressures]
    if offset:
        columns.append([1 / p for p in pressures])
    # A float that misses by some pascals scatters the area as 1/p; its temperature, evenly.
    shapes = {"pressure": [1 / p for p in pressures], "equal": columns[0]}
    repeats, shared = [each.areas for each in floated], _shared(floated, errors)
    fits = [
        WeightedFit(columns, repeats, shape, shared)
        for name, shape in shapes.items()
        if weights in (name, "auto")
    ]
    fit = fits[-1] if fits[-1].misfit < fits[0].misfit - 1e-3 else fits[0]
    area, *others = coefficients = _coefficients(fit, floated, None)
    numbers = {"A0": (area, "m²"), "distortion": (others[0] / area, "1/Pa")}
    if offset:
        numbers["pressure offset"] = others[1] / area, "Pa"
    parameters = _parameters(numbers, suffix)
    if abs(parameters[1].value) <= parameters[1].U and not offset:
        parameters += _parameters({"mean area": (_coefficients(fit, floated, 1)[0], "m²")}, suffix)
    line = np.array([estimate(each) for each in coefficients]) @ np.array(columns)
    residuals = [fmean(areas) - float(on) for areas, on in zip(repeats, line, strict=True)]
    return AreaFit(parameters, residuals, area, numbers["distortion"][0])


def _shared(floated: Sequence[Floated], errors: Errors) -> Matrix:
    """For each point and each error, what one standard uncertainty of it does to the area."""
    rows = [
        {}
        if isinstance(each.systematic, float)
        else {
            found.label: reporting.u_component(each.systematic, errors.standardised[found.label])
            for found in reporting.budget(each.systematic, trim=0)
        }
        for each in floated
    ]
    labels = list(dict.fromkeys(label for row in rows for label in row))
    return np.array([[row.get(label, 0.0) for label in labels] for row in rows], dtype=float)


def _coefficients(
    fit: WeightedFit, floated: Sequence[Floated], columns: int | None
) -> list[Number]:
    weights, covariance = fit.solution(columns)
    us = np.sqrt(np.diag(covariance))
    # One estimate of the scatter stands behind them all, so they share its degrees of freedom.
    scatter = multiple_ureal([0.0] * len(us), [1.0] * len(us), fit.dof)
    for i, j in zip(*np.triu_indices(len(us), 1), strict=True):
        if us[i] and us[j]:
            r = float(np.clip(covariance[i, j] / us[i] / us[j], -1, 1))
            set_correlation(r, scatter[i], scatter[j])
    return [
        sum(float(w) * each.systematic for w, each in zip(row, floated, strict=True))
        + error * float(u)
        for row, error, u in zip(weights, scatter, us, strict=True)
    ]


def _parameters(numbers: dict[str, tuple[Number, str]], suffix: str) -> list[Parameter]:
    parameters = []
    for name, (number, unit) in numbers.items():
        u, dof = combined(number)
        correlations = {
            key + suffix: float(get_correlation(number, other))
            for key, (other, _) in numbers.items()
            if key != name
        }
        U = coverage_factor(dof) * u
        parameters.append(Parameter(name + suffix, unit, estimate(number), u, U, correlations))
    return parameters
