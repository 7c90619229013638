from dataclasses import replace
from datetime import date

import pytest

from evaluation.base.errors import InputError
from evaluation.certificate.content import Particulars, compose
from evaluation.certificate.laboratory import Capability, Laboratory
from evaluation.certificate.record import Equipment
from evaluation.setup.job import Job
from evaluation.setup.meter import Meter
from evaluation.setup.traceability import Traceability
from tests.evaluation.certificate.records import LABORATORY, point, record
from tests.evaluation.readings import bench

POINTS = [point(0, 0.0, 0.1), point(100, 0.2, 0.1)]


def test_a_whole_record_is_no_draft():
    certificate = compose(record(POINTS), LABORATORY)
    assert (certificate.missing, certificate.mark) == ((), "")
    assert certificate.number == "20200302-00000000-1"


def test_a_draft_names_each_thing_that_is_missing():
    bare = record(POINTS, job=Job(), setup=bench(), conditions=(), partial=True)
    certificate = compose(bare, Laboratory(), Particulars(replaces="7"))
    keys = (
        "settings: name", "settings: address", "country", "authorised_by", "customer.name",
        "customer.address", "gauges.dut.description", "gauges.dut.serial", "std.certificate",
        "std.calibrated_by", "conditions", "resume", "reason",
    )  # fmt: skip
    assert certificate.mark == "DRAFT"
    assert all(key in what for key, what in zip(keys, certificate.missing, strict=True))
    assert compose(replace(bare, simulated=True), Laboratory()).mark == "SIMULATED"


def test_conditions_may_be_given_in_words():
    given = Particulars(conditions="(20 ± 1) °C")
    assert not compose(record(POINTS, conditions=()), LABORATORY, given).draft


def test_each_reissue_has_a_number_of_its_own():
    numbers = [compose(record(POINTS), LABORATORY).number]
    for _ in range(2):
        given = Particulars(replaces=numbers[-1], reason="The address was wrong.")
        numbers.append(compose(record(POINTS), LABORATORY, given).number)
    assert numbers[1:] == [f"{numbers[0]}-R1", f"{numbers[0]}-R2"]
    with pytest.raises(InputError, match="cannot replace itself"):
        compose(record(POINTS), LABORATORY, Particulars(number="7", replaces="7"))


def test_it_cannot_be_issued_before_the_calibration():
    with pytest.raises(InputError, match="before the calibration"):
        compose(record(POINTS), LABORATORY, Particulars(issued=date(2020, 3, 1)))


@pytest.mark.parametrize(
    ("found", "problem"),
    [
        (record(POINTS, days=1), "as-left run itself"),
        (record(POINTS, days=2), "made after"),
        (record(POINTS, item={"serial": "S-2"}), "serial number S-2"),
        (record(POINTS, "ratio"), "gives the ratio"),
        (record(POINTS, simulated=True), "only one of the two is simulated"),
    ],
)
def test_an_as_found_run_must_be_an_earlier_one_of_this_gauge(found, problem):
    with pytest.raises(InputError, match=problem):
        compose(record(POINTS, days=1), LABORATORY, as_found=found)


def test_small_deviations_take_a_smaller_unit_unless_one_is_chosen():
    calibration = record([point(1e7, -652.6, 319.8), point(1e8, -6712.0, 3849.0)])
    for unit, row in ((None, "9.99935 -0.65 0.32 kPa"), ("MPa", "9.99935 -0.00065 0.00032 MPa")):
        (result,) = compose(calibration, LABORATORY, Particulars(unit=unit)).printed_results()
        first = result.points[0]
        assert f"{first.indication:f} {first.value:f} {first.U:f} {result.unit}" == row


def test_a_draft_lists_what_is_missing_without_the_keys():
    certificate = compose(record(POINTS, item={"serial": ""}), Laboratory(name="Ours"))
    assert certificate.missing[-1] == "The item's serial number (job: gauges.dut.serial)"
    assert certificate.printed_missing == [
        *("The laboratory's address", "The laboratory's country", "Who authorises it"),
        "The item's serial number",
    ]


def test_the_signer_is_told_that_a_capability_is_no_floor_for_a_leak():
    scope = LABORATORY.model_copy(update={"capability": (Capability(high=1e6, absolute=50.0),)})
    leak = record([point(1e5, -2.0, 0.5, details={"per_pascal": 0.01})], "pressure rate")
    (said,) = (each for each in map(str, compose(leak, scope).warnings()) if "capability" in each)
    assert "no floor for a pressure rate" in said
    assert not [each for each in compose(record(POINTS), scope).warnings() if "floor" in str(each)]


def test_the_signer_is_told_of_a_meter_that_has_no_certificate():
    plain = record(POINTS)
    setup = plain.setup.model_copy(update={"meters": {"dmm": Meter(instruments=("dut",))}})
    for number, warned in (("", True), ("D-9", False)):
        meter = Equipment("dmm", "meter for the item", Traceability(certificate=number))
        certificate = compose(replace(plain, setup=setup, equipment=(meter,)), LABORATORY)
        assert ("meter-without-certificate" in [w.code for w in certificate.warnings()]) == warned
