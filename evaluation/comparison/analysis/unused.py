"""The keys of comparison.toml that have no effect on an outcome."""

from collections.abc import Callable, Iterator
from typing import Any

from evaluation.base.entries import Keys
from evaluation.base.unused import Rule, UnusedKey, apply
from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.consensus.catalog import methods_with
from evaluation.comparison.inputs.model import nominal_key
from evaluation.comparison.inputs.runs import ENDINGS
from evaluation.comparison.inputs.settings import ReferenceRule


class _In:
    """A table of the file, in an outcome. ``results`` are those that the table concerns."""

    def __init__(self, outcome: Outcome, table: Any, series: int | None = None) -> None:
        self.outcome, self.table, self.method = outcome, table, outcome.method
        self.settings, self._series = outcome.comparison.settings, series

    @property
    def results(self) -> list[Any]:
        return [r for r in self.outcome.comparison.results if self._series in (None, r.series)]

    @property
    def is_run(self) -> bool:
        return self.settings.results[self._series or 0].file.lower().endswith(ENDINGS)


def _lacks(option: str) -> Callable[[_In], bool]:
    return lambda it: option not in it.outcome.consensus.options


def _of_some_methods(key: str) -> Rule[_In]:
    reason = f"it is of {' and '.join(methods_with(key))}, and the method is {{0.method}}"
    return Rule("not-in-this-method", key, _lacks(key), reason, "Change the method, or remove it")


_SETTINGS: tuple[Rule[_In], ...] = (
    Rule(
        "needs-another-key",
        "laboratory_columns",
        lambda it: not it.table.laboratories,
        "there is no table of laboratories",
    ),
    Rule(
        "not-for-these-results",
        "show",
        lambda it: not all(reference.value for reference in it.outcome.reference),
        "a reference value is 0, so differences are shown as they are",
        "Skip that point, or remove it",
    ),
)
_REFERENCE: tuple[Rule[_In], ...] = (
    *(_of_some_methods(key) for key in ReferenceRule.model_fields if methods_with(key)),
    Rule(
        "not-in-this-method",
        "leave_out",
        lambda it: it.outcome.consensus.takes_laboratory,
        "one laboratory alone gives the reference value",
    ),
    Rule(
        "not-in-this-method",
        "significance",
        lambda it: (
            it.outcome.consensus.takes_laboratory and not any(s.drift for s in it.outcome.stability)
        ),
        "neither consistency nor a drift is tested",
    ),
)
_TRANSFER: tuple[Rule[_In], ...] = (
    Rule(
        "needs-another-key",
        "relative highest_points applies_to correlated_across",
        lambda it: it.table.instability == "none",
        "no instability is counted",
        "Say with instability how it is found",
    ),
    Rule(
        "needs-another-key",
        "column columns unit",
        lambda it: not it.table.file,
        "it is of the table of checks, and none is named",
        "Name it with file, or remove this",
    ),
    Rule(
        "needs-another-key",
        "file",
        lambda it: (
            it.table.instability == "none" and not any(s.repeats for s in it.outcome.stability)
        ),
        "it holds no repeated values, and no instability is counted",
        'Write instability = "given" if it holds uncertainties',
    ),
    Rule(
        "needs-another-key",
        "correlated_across",
        lambda it: it.table.applies_to != "results" and "gauges" not in it.table.correlated_across,
        "an instability that is not part of each result counts once for all cycles",
    ),
)
_PROFICIENCY: tuple[Rule[_In], ...] = (
    Rule(
        "overridden",
        "scores",
        lambda it: it.outcome.consensus.robust or it.table.states_sigma,
        "the results are scored in any case",
    ),
    Rule(
        "overridden",
        "code_key",
        lambda it: all(lab.code for lab in it.outcome.comparison.laboratories),
        "every laboratory has a code in its table",
    ),
)
_REPORT: tuple[Rule[_In], ...] = (
    Rule(
        "not-in-this-method",
        "pairs",
        lambda it: it.outcome.scored,
        "a proficiency test prints no pairs",
    ),
)
_SPAN: tuple[Rule[_In], ...] = (
    Rule(
        "not-for-these-results",
        "lowest highest",
        lambda it: all(result.point.nominal is None for result in it.results),
        "the results have no nominal pressures",
    ),
)
_RESULTS: tuple[Rule[_In], ...] = (
    Rule("for-tables", "nominal_unit columns", lambda it: it.is_run, "a run or a DCC is no table"),
    Rule(
        "overridden",
        "cycle",
        lambda it: all(result.cycle != it.table.cycle for result in it.results),
        "the table names each row's cycle itself",
    ),
    Rule(
        "overridden",
        "date",
        lambda it: not any(r.date and r.date.date() == it.table.date for r in it.results),
        "the table dates each row itself",
    ),
)
_COMPONENT: tuple[Rule[_In], ...] = (
    Rule(
        "for-tables",
        "kind unit k part_of",
        lambda it: it.is_run,
        "a line of a run's budget is a standard uncertainty of its result already",
    ),
    Rule(
        "overridden",
        "correlated_across",
        lambda it: (
            set(it.table.correlated_across) <= {"traceability", "laboratories"}
            and "independent-laboratories" in it.settings.simplifications
        ),
        "the simplification independent-laboratories neglects it",
        "Remove one of the two",
    ),
    Rule(
        "needs-another-key",
        "correlated_across",
        lambda it: it.table.correlated_across == ("traceability",) and not _share_a_source(it),
        "no two laboratories are traceable to one source",
        "State their traceability in the table of laboratories",
    ),
)
_SIMPLIFICATIONS: dict[str, tuple[Callable[[_In], object], str]] = {
    "groups-correlated-in-reference-only": (
        _lacks("groups-correlated-in-reference-only"),
        "it is of group-mean",
    ),
    "minus-outside-reference": (
        lambda it: (
            _lacks("minus-outside-reference")(it)
            or not any(r.excluded for r in it.outcome.reference)
        ),
        "it is of laboratories that are left out of a weighted-mean",
    ),
    "mean-of-relative-uncertainties": (
        lambda it: len({(r.lab, r.point) for r in it.results}) == len(it.results),
        "no laboratory has several gauges or cycles",
    ),
    "spread-as-relative": (
        lambda it: (
            it.settings.transfer.instability in ("none", "given") or it.settings.transfer.relative
        ),
        "no absolute spread of repeated values is taken",
    ),
    "independent-pairs": (
        lambda it: (
            not any(
                {"traceability", "laboratories"} & {*p.across} for r in it.results for p in r.parts
            )
        ),
        "no component is correlated between laboratories",
    ),
    "link-without-uncertainty": (lambda it: not it.settings.link, "there is no link"),
}


def unused_in_comparison(outcome: Outcome) -> list[UnusedKey]:
    return list(_unused(outcome))


def _unused(outcome: Outcome) -> Iterator[UnusedKey]:
    settings = outcome.comparison.settings

    def of(
        rules: tuple[Rule[_In], ...], at: Keys, table: Any, series: int | None = None
    ) -> Iterator[UnusedKey]:
        return apply(rules, _In(outcome, table, series), "comparison", at, table)

    yield from of(_SETTINGS, (), settings)
    yield from of(_REFERENCE, ("reference",), settings.reference)
    yield from of(_TRANSFER, ("transfer",), settings.transfer)
    yield from of(_PROFICIENCY, ("proficiency",), settings.proficiency)
    yield from of(_REPORT, ("report",), settings.report)
    yield from of(_SPAN, ("points",), settings.points)
    if settings.link:
        yield from of(_SPAN, ("link",), settings.link)
    for n, source in enumerate(settings.results):
        yield from of(_RESULTS, ("results", n), source, n)
        for c, component in enumerate(source.uncertainty):
            yield from of(_COMPONENT, ("results", n, "uncertainty", c), component, n)
    yield from _of_lists(_In(outcome, settings))


def _of_lists(it: _In) -> Iterator[UnusedKey]:
    settings = it.settings

    def unused(code: str, keys: Keys, reason: str, remedy: str = "Remove it") -> UnusedKey:
        return UnusedKey(code, "comparison", keys, reason, remedy)

    for n, name in enumerate(settings.simplifications):
        when, reason = _SIMPLIFICATIONS.get(name, (lambda _: False, ""))
        if when(it):
            yield unused("not-in-this-method", ("simplifications", n), reason)
    for n, nominal in enumerate(settings.points.skip):
        if all(result.point.nominal != nominal_key(nominal) for result in it.results):
            reason = f"no result stands at {nominal:g} Pa"
            yield unused("not-for-these-results", ("points", "skip", n), reason, "Check the point")
    for n, correction in enumerate(settings.corrections):
        own = [result for result in it.results if result.lab == correction.lab]
        if not (correction.relative or correction.pressure):
            remedy = "Give relative or pressure"
            yield unused("needs-another-key", ("corrections", n), "it has no size", remedy)
        elif not own:
            reason = f"{correction.lab} has no results"
            yield unused("not-for-these-results", ("corrections", n), reason)
        elif correction.pressure and not any(result.point.nominal for result in own):
            reason = "the results have no nominal pressures"
            yield unused("not-for-these-results", ("corrections", n, "pressure"), reason)


def _share_a_source(it: _In) -> bool:
    groups = [lab.group for lab in it.outcome.comparison.laboratories]
    return len(set(groups)) < len(groups)
