"""Whether taking sets until a target U is met makes u too small.

Normal readings of a known scatter go through the rule that a run uses. The sets' own standard
error, as evaluation takes it, is then set beside the true one for the number of sets taken.
"""

import math
from random import Random
from statistics import fmean

from daq.sequencer.waiting.enough import Aim
from evaluation.uncertainty.scatter import standard_error
from tests.benchmarks.figure import Figure

LEAST, MOST = 4, 60


def by_the_rule(aim, sets):
    return not aim.judge(sets)[0]


def at_first_sight(aim, sets):
    """The obvious rule: stop when U first meets the target."""
    return aim.judge(sets)[1] <= aim.target


def stated_over_true(stops, needed, samples, trials):
    """The ratio of u, and the mean number of sets. Known scatter would need ``needed`` sets."""
    random, aim, scatter = Random(needed), Aim(2.0, 0.8), 0.6 * math.sqrt(needed)
    stated, true, counts = [], [], []
    for _ in range(trials):
        sets = []
        while len(sets) < LEAST or not (len(sets) == MOST or stops(aim, sets)):
            sets.append([random.gauss(0, scatter * math.sqrt(samples)) for _ in range(samples)])
        stated.append(standard_error([fmean(each) for each in sets]) ** 2)
        true.append(scatter**2 / len(sets))
        counts.append(len(sets))
    return math.sqrt(fmean(stated) / fmean(true)), fmean(counts)


def measure(quick: bool = False) -> list[Figure]:
    figures, trials = [], 200 if quick else 3000
    for needed, samples in ((2, 2), (6, 2), (6, 5), (15, 5)):
        ratio, sets = stated_over_true(by_the_rule, needed, samples, trials)
        naive, fewer = stated_over_true(at_first_sight, needed, samples, trials)
        what = f"Repeatability after stopping, where {needed} sets of {samples} would just do"
        detail = f"{sets:.1f} sets; stopping at first sight gives {naive:.2f} with {fewer:.1f}"
        met = abs(ratio - 1) <= 0.03
        figures.append(Figure(what, "the true one", ratio, "0.97 to 1.03", met, detail))
    return figures
