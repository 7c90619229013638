"""The control charts of a standard's intermediate checks, and what they say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from evaluation.base.findings import Finding, FindingKind
from evaluation.certificate.record import CalibratedItem
from evaluation.history.chart import BASELINE, FEWEST, Chart, SignalRule, chart_of
from evaluation.history.intervals import Measured, calibration_of
from evaluation.results.model import Point

SIGNALS: dict[SignalRule, FindingKind] = {
    "limit": FindingKind("chart-limit", "beyond a control limit"),
    "step": FindingKind("chart-step", "a sudden step"),
    "side": FindingKind("chart-side", "eight in a row on one side"),
    "drift": FindingKind("chart-drift", "a slow drift"),
}
SIGNAL = FindingKind("out-of-control", "Signal on {day} at {nominal:pressure}: {why:list}.")
APART = FindingKind("latest-check-failed", "In the latest check En is beyond 1 at {at:pressures}.")
TOO_FEW = FindingKind(
    "no-chart-yet", "Control limits need {least} checks with the same certificates."
)
PROVISIONAL = FindingKind(
    "chart-provisional", "The control limits are provisional until there are {least} checks."
)


@dataclass(frozen=True, slots=True)
class Control:
    """One pressure, since the standard or the check gauge was last calibrated."""

    nominal: float
    checks: tuple[Measured, ...]
    chart: Chart | None

    @property
    def latest_signals(self) -> list[Finding]:
        signals = self.chart.signals if self.chart else ()
        return [SIGNALS[each.rule]() for each in signals if each.at == len(self.checks) - 1]


def control_of(
    nominal: float, records: Sequence[CalibratedItem], points: Sequence[Point | None]
) -> Control:
    """A new certificate moves the differences, so the chart starts anew with it."""
    checks = [Measured(r, p) for r, p in zip(records, points, strict=True) if p]
    papers = [[calibration_of(c.record, name) for name in c.record.standards] for c in checks]
    first = max((n + 1 for n, each in enumerate(papers) if each != papers[-1]), default=0)
    latest, checks = checks[-1].record, checks[first:]
    gauge = latest.setup.instruments.get(latest.result.name)
    chart = chart_of([each.point.value for each in checks], gauge.digit(nominal) if gauge else 0.0)
    return Control(nominal, tuple(checks), chart)


def control_findings(latest: CalibratedItem, controls: Sequence[Control]) -> Iterator[Finding]:
    """How the standard stands now. Earlier signals are in the charts."""
    gauge = latest.result.name
    if apart := [p.nominal for p in latest.result.points if abs(p.details.get("En", 0.0)) > 1]:
        yield APART(gauge=gauge, at=apart)
    for each in controls:
        if why := each.latest_signals:
            day = each.checks[-1].record.day.isoformat()
            yield SIGNAL(gauge=gauge, day=day, nominal=each.nominal, why=why)
    charts = [each.chart for each in controls if each.chart]
    if not charts:
        yield TOO_FEW(gauge=gauge, least=FEWEST)
    elif any(chart.provisional for chart in charts):
        yield PROVISIONAL(gauge=gauge, least=BASELINE)
