"""What the runs of release 1.0.0 need. Its warnings are bare sentences, and only they are read."""

from collections.abc import Collection
from dataclasses import replace

from daq.bench.model import Bench
from daq.protocol.steps.base import Step
from daq.results.discretion import names_any
from evaluation.base.files import parse_toml
from evaluation.base.findings import PLAIN, Finding, FindingKind, as_finding
from evaluation.results.model import Evaluation
from evaluation.setup.job import Job

NOT_MET = FindingKind(
    "requirement-not-met", "A requirement of the protocol was not met, and the run went on."
)
TOLERANCE = FindingKind(
    "revised-tolerance",
    "The tolerance of {gauge} is a share of its span, where Barobench 1.0.0 took its "
    "full scale. Check any statement of conformity that was issued.",
)


def is_old(bench: Bench) -> bool:
    """A run stores every key of its bench. That tells its release even where a checkout was
    updated without installing it again, and so still records its old version."""
    return "budget" not in bench.model_fields_set


def as_typed(bench: Bench, text: str) -> Bench:
    """1.0.0 stored a liquid that had no name as sebacate. The file's own text tells."""
    if bench.liquid is None or not text or "name" in parse_toml(text, "bench").get("liquid", {}):
        return bench
    return bench.model_copy(update={"liquid": bench.liquid.model_copy(update={"name": ""})})


def tolerances(evaluation: Evaluation, job: Job) -> list[Finding]:
    """The limits that 1.0.0 took as a share of the full scale, where that is not the span."""
    shares = {
        n for n, item in job.gauges.items() if item.tolerance and item.tolerance.of_full_scale
    }
    return [
        TOLERANCE(gauge=gauge.name)
        for gauge in evaluation.gauges
        if gauge.name in shares and gauge.span != gauge.full_scale
    ]


def for_customer(
    warning: Finding, step: Step | None, others: Collection[str], instruments: Collection[str]
) -> Finding | None:
    """1.0.0 did not record whom a warning was about. It is withheld if it names ``others``."""
    if warning.code != PLAIN:
        return warning
    text = str(warning).removeprefix(f"{step.text}: " if step else "")
    if warning.gauges or not names_any(text, others):
        return replace(as_finding(text), gauges=warning.gauges)
    return NOT_MET() if names_any(text, set(instruments) - set(others)) else None
