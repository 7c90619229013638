"""The keys of a comparison that the window offers, and their values as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from evaluation.comparison import Comparison, setting


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    hint: str = ""
    long: bool = False
    choices: Mapping[str, str] = field(default_factory=dict, hash=False)


_STAGES = {stage: stage for stage in ("Draft A", "Draft B", "Final report")}
_INSTABILITY = {
    "none": "Not counted",
    "rectangular": "A rectangle over the pilot's values",
    "half-range": "Half the range of the pilot's values",
    "standard-deviation": "Standard deviation of the pilot's values",
    "pooled": "Pooled over all who repeated",
    "given": "Given in its table",
}
_APPLIES = {
    "results": "Each result",
    "reference": "The reference value",
    "differences": "Each difference",
}
_DRIFT = {
    "test": "Only test it",
    "correct": "Correct it",
    "correct-if-significant": "Correct it if significant",
}
_FITS = {"unweighted": "Unweighted", "weighted": "Weighted by 1/u²"}
PAGES = {
    "Report": (
        "",
        (
            Field("title", "Title"),
            Field("report.author", "Author"),
            Field("report.stage", "Stage", choices=_STAGES),
            Field("report.version", "Version"),
            Field("report.date", "Date", "YYYY-MM-DD; empty for the day of writing"),
            Field("report.purpose", "Purpose", long=True),
            Field("report.procedure", "Procedure", long=True),
            Field("report.discussion", "Discussion", long=True),
            Field("report.pairs", "Print the pairs"),
        ),
    ),
    "Transfer standard": (
        "Its stability is found from the pilot's repeated values, such as an opening and a "
        "closing calibration. With no pilot, those of the reference laboratory are taken.",
        (
            Field("transfer.description", "Description", long=True),
            Field("pilot", "Pilot", "A laboratory, or its sets with ; between them"),
            Field("transfer.instability", "Instability", choices=_INSTABILITY),
            Field("transfer.applies_to", "It is part of", choices=_APPLIES),
            Field("transfer.drift", "Drift", choices=_DRIFT),
            Field("transfer.drift_fit", "Its fit", choices=_FITS),
        ),
    ),
    "Proficiency test": (
        "σ_pt is the sum of its three terms. With none, Algorithm A takes its own s*, and other "
        "methods give no z.",
        (
            Field("proficiency.sigma_pt", "σ_pt", "In a unit of the results, such as 5 Pa"),
            Field("proficiency.sigma_pt_of_value", "plus, of the assigned value", "Such as 0.1 %"),
            Field(
                "proficiency.sigma_pt_of_nominal", "plus, of the nominal pressure", "Such as 0.1 %"
            ),
            Field("proficiency.scores", "Score by ζ and En even with no σ_pt"),
            Field("proficiency.coded", "Codes for names in the report"),
            Field(
                "proficiency.code_key",
                "Secret for the codes",
                "Keeps them the same when results change",
            ),
        ),
    ),
}
VISIT = {"lab": "Laboratory", "start": "From (YYYY-MM-DD)", "end": "To", "remark": "Remark"}


def shown(comparison: Comparison, field: Field) -> str | bool:
    value = setting(comparison, field.key)
    if isinstance(value, bool):
        return value
    if isinstance(value, float):
        return f"{100 * value:g} %" if value else ""
    return "; ".join(value) if isinstance(value, tuple) else str(value or "")


def visits(comparison: Comparison) -> list[list[str]]:
    """Those of the schedule, and a row to fill in for each other laboratory."""
    schedule = comparison.settings.schedule
    rows = [[str(getattr(visit, key) or "") for key in VISIT] for visit in schedule]
    told = {visit.lab for visit in schedule}
    return rows + [
        [lab.name, "", "", ""] for lab in comparison.laboratories if lab.name not in told
    ]


def changes(
    comparison: Comparison, typed: Mapping[Field, str | bool], rows: Sequence[Sequence[str]]
) -> dict[str, Any]:
    """Only what differs, so that a saved file keeps the rest as it was written."""
    found: dict[str, Any] = {}
    for each, value in typed.items():
        if value != shown(comparison, each):
            found[each.key] = value if isinstance(value, bool) else value.strip() or None
    if pilots := found.get("pilot"):
        found["pilot"] = [name.strip() for name in pilots.split(";") if name.strip()]
    filled = [row for row in rows if any(row[1:])]
    if filled != [row for row in visits(comparison) if any(row[1:])]:
        found["schedule"] = [{k: v for k, v in zip(VISIT, row, strict=True) if v} for row in filled]
    return found
