"""A standard against a check gauge that has a certificate of its own, with En."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import ClassVar

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.sentences import Sentence
from evaluation.dcc.elements import ERROR
from evaluation.methods.description import Method
from evaluation.methods.quantities.deviation import Deviation
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Place, by_place
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.quotient import READ_ONCE
from evaluation.methods.reduction.repeats import Values
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.checks import CHECKS, STATED_U
from evaluation.physics import Number
from evaluation.results.model import GaugeResult, Point
from evaluation.results.workings import Listed, Workings
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.uncertainty.inputs import calibrated

DIFFERENCE = Deviation(
    name="difference",
    unit="Pa",
    dimension="pressure",
    meaning="The difference is the check gauge's pressure, corrected by its own certificate, "
    "less that of the standard. U holds both certificates, which are taken as independent.",
    ideal=0.0,
    widths=(),
    ref_type=ERROR,
    charted=True,
)
DISAGREE = FindingKind("check-disagrees", "En is {En:+.2f}: the two do not agree within U.")
STANDARD_IN_DOUBT = FindingKind(
    "check-failed",
    "{gauge} and the standard disagree at {nominals:pressures}. "
    "Find out which has moved before the standard is used again.",
)
_EN = "Normalised error"


class IntermediateCheck(Method):
    name = "intermediate-check"
    label = "Intermediate check of a standard"
    quantities = (DIFFERENCE,)
    options: Options
    layout = CHECKS
    example: ClassVar = {"unit": "kPa", "resolution": "0.001"}

    def check(self, setup: Setup) -> None:
        super().check(setup)
        for gauge in setup.roles["gauges"]:
            if (own := _certificate_of(setup, gauge)) is None:
                raise InputError(
                    f"the check gauge {gauge} has no certificate of its own",
                    place="standards",
                    remedy=f'Add a reference-gauge with instrument = "{gauge}" and no role',
                )
            setup.standards[own].check(setup, own)

    def further_standards(self, setup: Setup, gauge: str) -> tuple[str, ...]:
        return tuple(filter(None, [_certificate_of(setup, gauge)]))

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        rows = [row for row in calibration.rows_of(gauge) if row.nominal]
        values = calibration.usable(gauge, rows, lambda scene: _difference(scene, gauge))
        places = by_place(values, directed=False)
        points = [_point(calibration, gauge, place, each) for place, each in places.items()]
        if apart := [point.nominal for point in points if abs(point.details["En"]) > 1]:
            calibration.warn(STANDARD_IN_DOUBT(gauge=gauge, nominals=apart))
        sheet = Worksheet(calibration, gauge, list(places.values()))
        sheet.say("The difference is d = x − p, where x holds the check gauge's own correction.")
        sheet.reference()
        result = sheet.attach(DIFFERENCE.result(gauge, points))
        Ens = [point.details["En"] for point in points]
        column = Listed.of(_EN, "En", "d over its calculated U", "1", Ens, [0.1] * len(Ens))
        return replace(result, workings=(result.workings or Workings()).extended((), (), [column]))

    def words(self, result: GaugeResult) -> Iterator[str]:
        apart = sum(abs(point.details["En"]) > 1 for point in result.points)
        if not apart:
            yield "The check is passed: the size of En is at most 1 at every point."
            return
        said = "The check is failed: the size of En is above 1 at {count} of {total} points."
        yield Sentence(said, count=apart, total=len(result.points))


METHOD = IntermediateCheck


def _certificate_of(setup: Setup, gauge: str) -> str | None:
    """A standard with no role, whose instrument is the check gauge."""
    idle = {n: each for n, each in setup.standards.items() if n not in setup.roles["standard"]}
    return next((n for n, each in idle.items() if each.reference_instrument == gauge), None)


def _checked(scene: Scene, gauge: str) -> Number:
    setup = scene.setup
    assert isinstance(setup, Setup)
    own = _certificate_of(setup, gauge) or ""
    if (U := scene.snapshot.readings.get(STATED_U)) is not None:  # a table states it row by row
        stated = calibrated(f"certificate of {gauge}", 0.0, U / 2, "Pa", own)
        return scene.rounded(gauge) + scene.inputs(stated)
    # A standard that states its own pressure must not take the U that was typed for the other.
    scene = replace(scene, snapshot=replace(scene.snapshot, typed_U=None))
    return setup.standards[own].pressure(scene, own)[0]


def _difference(scene: Scene, gauge: str) -> Number:
    return _checked(scene, gauge) - pressure_at(scene, gauge)


def _point(calibration: Calibration, gauge: str, place: Place, values: Values) -> Point:
    rows, repeated = [row for row, _ in values], repeats.independent(values)
    reference = fmean([pressure_at(row.scene, gauge) for row in rows])
    value = fmean([each for _, each in repeated])
    noise = repeats.noise(values, {gauge: 1, calibration.standard_instrument(rows[0]): -1}, 1.0)
    if len(repeated) == 1 and not noise[1]:
        calibration.warn(READ_ONCE(gauge=gauge))
    terms = [Term(repeats.repeatability(gauge, place, repeated, "Pa", noise))]

    def model(scene: Scene) -> Number:
        return _difference(scene, gauge)

    response = Response(reference, 1.0)
    point, _ = propagate(calibration, gauge, place, rows, model, value, response, terms)
    if not point.U:
        raise InputError("En needs an uncertainty, and neither has one", remedy="State both U")
    En = value / point.U
    point = replace(point, reference=reference, indication=reference + value, details={"En": En})
    flags = repeats.suspects(calibration, gauge, gauge, values, repeated, 1.0)
    apart = [DISAGREE(gauge=gauge, En=En)] * (abs(En) > 1)
    return point.with_findings([*point.findings, *flags, *apart])
