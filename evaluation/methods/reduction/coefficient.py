"""A transmitter's transmission coefficient: its output, less that at zero, over the pressure."""

from collections.abc import Sequence
from dataclasses import replace

from evaluation.base.findings import FindingKind
from evaluation.methods.reduction.calibration import Calibration
from evaluation.results.model import GaugeResult, Parameter, Point
from evaluation.results.workings import Listed
from evaluation.setup.output import NominalLine

GROUP = "Transmission coefficient"
NO_COEFFICIENT = FindingKind(
    "no-transmission-coefficient",
    "{gauge} has no transmission coefficient: that needs a point at zero, and one beyond it.",
)
_EQUATIONS = (
    "The transmission coefficient S is the mean output, less that at zero, over p. "
    "S′ = Σ p²·S / Σ p² is the one slope through the origin.",
    "W is the relative expanded uncertainty of S, and U′ = W·|S| + |S − S′| is its error span.",
)


def with_coefficient(
    calibration: Calibration, result: GaugeResult, line: NominalLine, zeroed: Sequence[Point]
) -> GaugeResult:
    """``zeroed`` holds its deviations in Pa, each less the zero's."""
    loaded = {p.nominal: p for p in zeroed if p.nominal and p.reference}
    if not loaded or all(p.nominal for p in zeroed):
        calibration.warn(NO_COEFFICIENT(gauge=result.name))
        return result
    # In absolute mode the point at zero has the base pressure, from which p is then counted.
    base = (
        next(p.reference or 0.0 for p in zeroed if not p.nominal)
        * calibration.snapshots.base_is_read
    )
    at = {n: (p.reference or 0.0) - base for n, p in loaded.items()}
    S = {n: line.slope * (1 + p.value / at[n]) for n, p in loaded.items()}
    U = {n: abs(line.slope * p.U / at[n]) for n, p in loaded.items()}
    weight = {n: p**2 / sum(each**2 for each in at.values()) for n, p in at.items()}
    slope = sum(weight[n] * S[n] for n in S)
    # The standard and the meter are common to all points, so nothing is taken to average out.
    U_slope = sum(weight[n] * U[n] for n in S)
    u_slope = sum(weight[n] * U[n] / p.k for n, p in loaded.items())
    W = {n: 100 * U[n] / abs(S[n]) for n in S if S[n]}
    unit = f"{result.unit}/Pa"

    def column(
        symbol: str, name: str, values: dict[float, float], per_cent: bool = False
    ) -> Listed:
        found, within = (
            [each.get(p.nominal) for p in result.points] for each in (values, W if per_cent else U)
        )
        return Listed.of(GROUP, symbol, name, "%" if per_cent else unit, found, within)

    order = [p.nominal for p in result.points]
    per_U = [abs(1 / at[n]) if n in at else 0.0 for n in order]
    shares = [100 * x / abs(S.get(n) or 1.0) for n, x in zip(order, per_U, strict=True)]
    apart = [abs(S.get(n, slope) - slope) for n in order]
    columns = [
        column("S", "transmission coefficient", S),
        column("S − S′", "its distance from the slope", {n: S[n] - slope for n in S}),
        column("W", "relative uncertainty", W, per_cent=True).following_U(shares),
        column("U′", "error span", {n: U[n] + abs(S[n] - slope) for n in S}).following_U(
            per_U, apart
        ),
    ]
    whole = Parameter("transmission coefficient S′", unit, slope, u_slope, U_slope)
    return replace(result, parameters=(whole,)).with_workings(_EQUATIONS, (), columns)
