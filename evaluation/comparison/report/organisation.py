"""Who took part, when, and how each fared."""

from collections import defaultdict
from datetime import date

from evaluation.base.findings import listed
from evaluation.comparison.analysis.outcome import Outcome, signal
from evaluation.comparison.inputs.laboratories import PARTICULARS
from evaluation.comparison.inputs.model import Comparison
from evaluation.comparison.report.listing import Cell, Listing, Number, listing
from evaluation.comparison.report.style import style_of


def participants(comparison: Comparison) -> Listing:
    present = {result.lab for result in comparison.results}
    rows = (
        [
            lab.name,
            *(dict(lab.particulars).get(title, "") for title in PARTICULARS),
            "" if lab.group == lab.name else lab.group,
            "pilot" * (lab.name in comparison.settings.pilot)
            if lab.name in present
            else "no results",
            lab.left_out or "",
        ]
        for lab in comparison.laboratories
    )
    headings = ["Laboratory", *PARTICULARS, "Traceable to", "Role", "Left out of the reference"]
    return listing("Laboratories", headings, rows)


def schedule(comparison: Comparison) -> Listing:
    """As the file gives it. For the laboratories that it lacks, from the dates of their results."""
    visits = [(v.start, v.lab, v.end, v.remark) for v in comparison.settings.schedule]
    told = {visit.lab for visit in comparison.settings.schedule}
    usual = {lab.name: lab.date for lab in comparison.laboratories}
    days: dict[tuple[str, str], set[date]] = defaultdict(set)
    for result in comparison.results:
        if result.lab not in told and (when := result.date or usual[result.lab]):
            days[result.lab, result.cycle if result.date else ""].add(when.date())
    visits += [(min(own), lab, max(own), "") for (lab, _), own in days.items()]
    rows = (
        [lab, start.isoformat(), end.isoformat() if end and end != start else "", remark]
        for start, lab, end, remark in sorted(visits, key=lambda visit: visit[:2])
    )
    return listing("Dates of the measurements", ["Laboratory", "From", "To", "Remark"], rows)


def by_laboratory(outcome: Outcome) -> Listing:
    style, entries = style_of(outcome), defaultdict(list)
    references = {reference.point: reference for reference in outcome.reference}
    for entry in outcome.equivalence:
        entries[entry.lab].append(entry)
    rows: list[list[Cell]] = []
    for lab in (lab.name for lab in outcome.comparison.laboratories if lab.name in entries):
        own = entries[lab]
        ens = [abs(e.En) for e in own if e.En is not None]
        failing = [style.name(e.point) for e in own if e.En is not None and not e.equivalent]
        signals = [signal(z) for e in own if (z := references[e.point].score(e)) is not None]
        counts = {kind: signals.count(kind) for kind in ("warning", "action")}
        rows.append(
            [
                lab,
                Number(len(own), "g"),
                *(
                    Number(n if signals else None, "g", kind * bool(n))
                    for kind, n in counts.items()
                ),
                Number(max(ens, default=None), ".2f"),
                Number(len(failing) if ens else None, "g", "action" * bool(failing)),
                listed([name for name in failing if name], 5),
            ]
        )
    headings = [
        "Laboratory",
        "Results",
        "z or z′: warning",
        "z or z′: action",
        "Largest |En|",
        "|En| > 1",
        "At",
    ]
    return listing("Each laboratory", headings, rows)
