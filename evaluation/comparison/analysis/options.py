"""The method of an evaluation, and its options: the file's, unless the caller gives others."""

from collections import Counter

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.comparison.consensus.catalog import CONSENSUS, METHODS, methods_with
from evaluation.comparison.consensus.method import Options
from evaluation.comparison.inputs.model import Comparison, Roll, blame_key

MOST_DRAWS = 30_000_000
"""Trials times laboratories at one point: 240 MB."""
USUAL_DRAWS, USUAL_DRAWS_AT_A_POINT = 40_000_000, 8_000_000
FEWEST_TRIALS, MOST_TRIALS = 10_000, 1_000_000


def _usual_trials(comparison: Comparison) -> int:
    """As many as a few seconds and 64 MB allow. The fewest still give U to about 1 %."""
    counts = Counter(point for _, point in {(r.lab, r.point) for r in comparison.results})
    fitting = min(USUAL_DRAWS // counts.total(), USUAL_DRAWS_AT_A_POINT // max(counts.values()))
    return min(max(fitting // 1000 * 1000, FEWEST_TRIALS), MOST_TRIALS)


def chosen_method(comparison: Comparison, method: str | None, reference_lab: str | None) -> str:
    own = methods_with("laboratory")[0] if reference_lab else comparison.settings.reference.method
    chosen = method or own
    if chosen not in METHODS:
        raise InputError(f"there is no method {chosen!r}", remedy=suggestion(chosen, METHODS))
    if reference_lab and not CONSENSUS[chosen].takes_laboratory:
        raise InputError(f"{chosen} takes no reference laboratory", remedy="Give only one of them")
    return chosen


def options_of(
    comparison: Comparison, method: str, reference_lab: str | None, seed: int | None
) -> Options:
    settings, rule, read = (
        comparison.settings,
        comparison.settings.reference,
        CONSENSUS[method].options,
    )
    present = {result.lab for result in comparison.results}
    names = [lab.name for lab in comparison.laboratories if lab.name in present]
    laboratory, trials = None, 0
    if "laboratory" in read:
        wanted = reference_lab or rule.laboratory or (*settings.pilot, *names)[0]
        laboratory = Roll(names).find(wanted, blame_key(comparison.file, "reference.laboratory"))
    if "trials" in read:
        trials = rule.trials or _usual_trials(comparison)
    if trials * len(names) > MOST_DRAWS:
        raise blame_key(comparison.file, "reference.trials")(
            f"trials times laboratories is beyond the limit of {MOST_DRAWS}", "Take fewer trials"
        )
    return Options(
        rule.significance,
        laboratory,
        rule.birge and "birge" in read,
        trials,
        rule.seed if seed is None else seed,
        [name for name in settings.simplifications if name in read],
    )
