"""What an outcome comes to, in sentences that are counted from its tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from evaluation.base.findings import listed
from evaluation.comparison.analysis.outcome import Equivalence, Outcome, signal
from evaluation.comparison.report.published import overturned

SIMULATED = "SIMULATED: some results come from no real bench"


def summary(outcome: Outcome) -> str:
    return " ".join(conclusions(outcome))


def facts(outcome: Outcome) -> list[tuple[str, str]]:
    settings = outcome.comparison.settings
    found = [
        ("Warning", SIMULATED * outcome.comparison.simulated),
        ("Data", settings.source),
        ("Quantity", settings.quantity or ""),
        ("Pilot", ", ".join(settings.pilot)),
        ("Method", outcome.method),
        ("Outcome", summary(outcome)),
    ]
    return [fact for fact in found if fact[1]]


def conclusions(outcome: Outcome) -> list[str]:
    if not outcome.reference:
        return ["No point is compared."]
    said = list(
        scores_said(outcome, outcome.equivalence) if outcome.scored else _equivalent(outcome)
    )
    said += [] if outcome.consensus.robust else _consistent(outcome)
    link = outcome.comparison.settings.link
    if link and (judged := [e for e in outcome.linked if e.En is not None]):
        said.append(
            f"Linked to {link.to}, {sum(e.equivalent for e in judged)} of "
            f"{len(judged)} are equivalent."
        )
    if outcome.not_compared:
        points = [outcome.comparison.name_of(p.point) for p in outcome.not_compared]
        said.append(f"Not compared: {listed(points)}.")
    return said + overturned(outcome)


def scores_said(outcome: Outcome, entries: Sequence[Equivalence]) -> Iterator[str]:
    references = {reference.point: reference for reference in outcome.reference}
    primed = {references[e.point].needs_z_prime for e in entries if e.z is not None}
    name = " or ".join("z′" if prime else "z" for prime in sorted(primed))
    yield from _signals(name, (references[e.point].score(e) for e in entries))
    yield from _signals("ζ", (e.zeta for e in entries))
    if judged := [e for e in entries if e.En is not None]:
        yield f"By En, {sum(e.equivalent for e in judged)} of {len(judged)} are acceptable."


def _signals(name: str, scores: Iterable[float | None]) -> Iterator[str]:
    counts = Counter(signal(score) for score in scores if score is not None)
    if counts:
        yield (
            f"By {name}, {counts['acceptable']} of {counts.total()} results are acceptable "
            f"(warning: {counts['warning']}, action: {counts['action']})."
        )


def _equivalent(outcome: Outcome) -> Iterator[str]:
    judged = [entry for entry in outcome.equivalence if entry.En is not None]
    pairs = sum(len(m.labs) * (len(m.labs) - 1) // 2 for m in outcome.matrices)
    apart = sum(int((abs(m.d) > m.U).sum()) // 2 for m in outcome.matrices)
    yield (
        f"{sum(e.equivalent for e in judged)} of {len(judged)} results are equivalent to the "
        f"reference value, and {pairs - apart} of {pairs} pairs to each other (k = 2)."
    )
    failing = defaultdict(list)
    for entry in (entry for entry in judged if not entry.equivalent):
        failing[entry.lab].append(outcome.comparison.name_of(entry.point))
    if failing:
        each = [
            f"{lab} at {own[0] if len(own) == 1 else f'{len(own)} points'}"
            for lab, own in failing.items()
        ]
        yield f"Not equivalent: {listed(each)}."


def _consistent(outcome: Outcome) -> Iterator[str]:
    tested = [r for r in outcome.reference if r.consistency]
    own = sum(not r.consistency.passed for r in tested if r.consistency)
    all_told = sum(not r.decisive.passed for r in tested if r.decisive)
    points = f"{len(tested)} points" if len(tested) > 1 else "1 point"
    if tested and not own:
        yield f"The results in the reference pass the χ² test at {len(tested)} of {points}."
    elif own and any(r.with_instability for r in tested):
        yield (
            f"On the laboratories' own uncertainties the χ² test fails at {own} of {points}. "
            "With the transfer standard's instability, which U includes, it fails at "
            f"{all_told or 'none'}."
        ) + " So the equivalence rests on that instability." * (all_told < own)
    elif own:
        yield (
            f"The χ² test fails at {own} of {points}: the results scatter more than their u allow."
        )
    if all_told and (outcome.options.birge or any(r.tau for r in tested)):
        yield "The method widens U for that scatter, so equivalence does not confirm a stated u."
    elif all_told:
        yield "There u(ref) may be too small, and the verdicts are in doubt."
