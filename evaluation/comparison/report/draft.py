"""The report that a pilot sends round: a Draft A, a later stage, or that of a proficiency test."""

import datetime
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from evaluation.base.findings import listed
from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.report import page, tables
from evaluation.comparison.report.formulas import formulas
from evaluation.comparison.report.listing import Listing
from evaluation.comparison.report.organisation import by_laboratory, participants, schedule
from evaluation.comparison.report.page import Document, bullets, paragraphs, table
from evaluation.comparison.report.published import departures
from evaluation.comparison.report.style import style_of
from evaluation.comparison.report.summary import SIMULATED, conclusions

if TYPE_CHECKING:
    from evaluation.comparison.report.plots import Plot

MOST_PRINTED_PAIRS = 20_000
MOST_PRINTED_ROWS = 2_000
SCORES_KEY = "Yellow is a warning. Red calls for action, or is an En beyond 1."


def day_of(outcome: Outcome) -> str:
    today = datetime.datetime.now().astimezone().date()
    return (outcome.comparison.settings.report.date or today).isoformat()


def cover(outcome: Outcome, kind: str = "") -> Document:
    """The title, and who wrote which version when."""
    comparison, settings = outcome.comparison, outcome.comparison.settings
    report, final = settings.report, settings.report.stage == "Final report"
    stage = (
        report.stage
        if final or not outcome.scored
        else "Draft" + report.stage[5:] * (report.stage != "Draft A")
    )
    facts = [
        ("Author", report.author or "not stated"),
        ("Pilot", ", ".join(settings.pilot)),
        ("Quantity", "" if settings.quantity == "value" else settings.quantity or ""),
        ("Method", outcome.consensus.title),
        ("Data", settings.source),
    ]
    kinds = (
        kind or "Proficiency test" * outcome.scored,
        stage,
        f"version {report.version}",
        day_of(outcome),
    )
    return Document(
        comparison.title,
        " · ".join(filter(None, kinds)),
        "" if final else "Confidential to the participants",
        SIMULATED * comparison.simulated,
        [fact for fact in facts if fact[1]],
    )


def missing(outcome: Outcome) -> Iterator[str]:
    """What a report should have and this comparison does not say."""
    comparison, settings = outcome.comparison, outcome.comparison.settings
    if not settings.report.author:
        yield "The author (report.author)."
    if not settings.transfer.description:
        yield "A description of the transfer standard (transfer.description)."
    if settings.transfer.instability == "none" and not any(s.repeats for s in outcome.stability):
        yield "Evidence that the transfer standard was stable (pilot, transfer.instability)."
    if settings.proficiency.coded:
        return
    present = {result.lab for result in comparison.results}
    dated = {row[0] for row in schedule(comparison).rows}
    names = [lab.name for lab in comparison.laboratories]
    if undated := [name for name in names if name in present and name not in dated]:
        yield f"The dates of {listed(undated)} (schedule)."
    if absent := [name for name in names if name not in present]:
        yield f"Results of {listed(absent)}."


def draft(outcome: Outcome, plots: Mapping[str, "Plot"]) -> Document:
    settings, style, document = outcome.comparison.settings, style_of(outcome), cover(outcome)
    report, scored = settings.report, outcome.scored

    def plot(name: str) -> page.Block | None:
        return document.plot(plots.get(name))

    def long(sheet: Listing, caption: str = "") -> page.Block | None:
        if len(sheet.rows) <= MOST_PRINTED_ROWS:
            return table(sheet, caption)
        return paragraphs(
            f"{sheet.title}: {len(sheet.rows)} rows are too many to print; the xlsx "
            "report has them."
        )

    document.section("Summary", bullets(conclusions(outcome)), table(by_laboratory(outcome)))
    said, differing = departures(outcome)
    document.section("Differences from the published report", bullets(said), table(differing))
    if report.stage != "Final report":
        document.section("Still missing from this draft", bullets(missing(outcome)))
    document.section("Purpose", paragraphs(report.purpose))
    count = len(outcome.comparison.laboratories)
    by_code = (
        f"{count} laboratories took part. Each is told its own code." * settings.proficiency.coded
    )
    document.section("Participants", paragraphs(by_code) or table(participants(outcome.comparison)))
    document.section("Schedule", long(schedule(outcome.comparison)))
    document.section(
        "The transfer standard and its stability",
        paragraphs(settings.transfer.description, stability_said(outcome)),
        long(tables.stability(outcome, style)),
        plot("stability"),
    )
    document.section("Procedure", paragraphs(report.procedure))
    document.section("Evaluation", page.equations(formulas(outcome)), bullets(outcome.notes))
    own = {(c.lab, c.point) for c in outcome.cycles}
    detailed = len(own) < len(outcome.cycles) or any(len(c.budget) > 1 for c in outcome.cycles)
    document.section(
        "Results",
        long(
            tables.reference(outcome, style),
            _tests_said(outcome),
        ),
        long(
            tables.results(outcome, style),
            SCORES_KEY if scored else "Shaded results are not equivalent.",
        ),
        table(tables.not_compared(outcome, style)),
        plot("deviation"),
        plot("equivalence"),
        plot("youden"),
    )
    link = table(tables.shifts(outcome, style)), long(tables.linked(outcome, style))
    document.section("Link", *link, plot("linked"))
    document.section("Discussion", paragraphs(report.discussion))
    if detailed:
        document.section("Each cycle's result and budget", long(tables.cycles(outcome, style)))
    if report.pairs and outcome.matrices and not scored:
        printable = sum(len(m.labs) ** 2 for m in outcome.matrices) <= 2 * MOST_PRINTED_PAIRS
        too_many = paragraphs("The pairs are too many to print; the xlsx report has them.")
        document.section("Pairs", page.pairs(outcome.matrices, style) if printable else too_many)
    return document


def stability_said(outcome: Outcome) -> str:
    counted = outcome.comparison.settings.transfer.instability != "none"
    if any(state.drift and state.drift.corrected for state in outcome.stability):
        rest = (
            "Its other instability is counted." if counted else "No other instability is counted."
        )
        return f"The results are corrected for its drift, so they differ from those sent. {rest}"
    if counted:
        return "Its instability is counted in the uncertainties."
    return "It is taken as stable: no instability is counted in the uncertainties."


def _tests_said(outcome: Outcome) -> str:
    references = () if outcome.consensus.robust else outcome.reference
    failed = [
        r.decisive.passed
        for r in references
        if r.decisive and r.consistency and not r.consistency.passed
    ]
    saved = "A yellow χ² is over its limit until the instability is counted. " * any(failed)
    return saved + "Red points fail the χ² test." * (not all(failed))
