"""How often each protocol's 95 % intervals hold the simulator's hidden truth.

The points of a run share the standard's error, so a run counts once: as the share of its points
that are covered.
"""

import sys
from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from tests.benchmarks.figure import Figure
from tests.evaluation.methods.test_area_fit import fitted
from tests.evaluation.readings import TYPED
from tests.protocols.random_benches import FAMILIES, random_result
from tests.protocols.runs import measured_points, miss, short_result
from tests.protocols.shortened import NAMES

LEAST, MOST = 0.93, 0.99
CONSERVATIVE = ("dkd-r-6-1-c",)
"""The guide counts a dial's rounding at twice its step, and hysteresis as an uncertainty."""


@dataclass(frozen=True)
class Coverage:
    shares: list[float]
    """Within U, run by run."""
    within_half_u: float
    by_point: dict[tuple[str, float, str | None], float]

    @property
    def within_U(self) -> float:
        return fmean(self.shares)


def cover(name: str, seeds: range) -> Coverage:
    """``name`` is a built-in protocol, or a family of random benches with one for each seed."""
    shares, close, by_point = [], [], defaultdict(list)
    for seed in seeds:
        points = measured_points((random_result if name in FAMILIES else short_result)(name, seed))
        shares.append(fmean(miss(p) <= p.U for _, p in points))
        close.append(fmean(miss(p) <= p.u / 2 for _, p in points))
        for gauge, p in points:
            by_point[gauge, p.nominal, p.direction].append(miss(p) <= p.U)
    return Coverage(shares, fmean(close), {key: fmean(hits) for key, hits in by_point.items()})


def figures(name: str, runs: int) -> list[Figure]:
    found = cover(name, range(runs))
    most = 1.0 if name in CONSERVATIVE else MOST
    beside = f"{runs} shortened runs"
    detail = (
        f"standard error {stdev(found.shares) / runs**0.5:.3f}; single points "
        f"{min(found.by_point.values()):.3f} to {max(found.by_point.values()):.3f}"
    )
    if name in FAMILIES:  # no two of them have the same points
        beside, detail = f"{runs} random benches", detail.partition(";")[0]
    share = found.within_U
    target, met = f"{LEAST} to {most:g}", LEAST <= share <= most
    listed = [Figure(f"Truth within U: {name}", beside, share, target, met, detail)]
    if name == "cdg":
        close = found.within_half_u
        listed.append(Figure("Truth within u/2: cdg", beside, close, "0.6 or less", close <= 0.6))
    return listed


def fit_figures(runs: int) -> list[Figure]:
    """Ten floats from 10 to 140 kPa, against a standard whose 5 ppm are drawn too."""
    pressures, listed = np.repeat([1e4, 2e4, 5e4, 1e5, 1.4e5], 2), []
    standard = {**TYPED, "U": {"relative": 1e-5}}
    for name, scatter in {"as 1/p": 0.3 / pressures, "evenly": 1e-5}.items():
        hits = []
        for random in map(np.random.default_rng, range(runs)):
            errors = 5e-6 * random.normal() + scatter * random.normal(size=10)
            found, _ = fitted(pressures, 8e-5 * (1 + errors), standard)
            truths = {"A0": 8e-5, "distortion": 0.0}
            hits.append([abs(found[key].value - x) <= found[key].U for key, x in truths.items()])
        for key, share in zip(truths, np.mean(hits, axis=0), strict=True):
            what, met = f"Truth within U: {key}, areas that scatter {name}", LEAST <= share <= MOST
            listed.append(
                Figure(what, f"{runs} fits", float(share), f"{LEAST} to {MOST}", bool(met))
            )
    return listed


def measure(quick: bool = False) -> list[Figure]:
    runs = 20 if quick else 1000
    listed = [figure for name in (*NAMES, *FAMILIES) for figure in figures(name, runs)]
    return listed + fit_figures(runs)


if __name__ == "__main__":
    for chosen in sys.argv[1:] or (*NAMES, *FAMILIES, "fit"):
        print(
            *fit_figures(1000) if chosen == "fit" else figures(chosen, 1000), sep="\n", flush=True
        )
