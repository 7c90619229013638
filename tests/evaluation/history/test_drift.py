import math
import tomllib
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, strategies as st

from evaluation.base.files import validate
from evaluation.history import output
from evaluation.history.drift import histories
from evaluation.setup.declared import PressureSpread
from evaluation.setup.readings import Load
from tests.evaluation.certificate.records import point, record
from tests.evaluation.readings import NOON, bench, certified, exactly, lines, only_point, taken

YEAR = 365.25


def calibration(years, *errors, **keys):
    points = [point(1000 * n, error, 0.2) for n, error in enumerate(errors)]
    return record(points, days=years * YEAR, **keys)


def test_the_drift_of_three_calibrations():
    (history,) = histories(
        [calibration(3, 0.3, 5.1), calibration(0, 0, 1), calibration(1, 0.1, 3.1)]
    )
    zero, top = history.tracks
    assert [p.value for p in top.points] == [1, 3.1, 5.1]
    assert (zero.rate, top.rate, top.largest_rate) == pytest.approx((0.1, 4.1 / 3, 2.1))
    assert top.U_rate == pytest.approx(0.2 * math.sqrt(2) / 3)
    assert history.drift_per_year == PressureSpread(absolute=0.1, relative=0.002)
    assert output.rows(history, "Pa")[1][1] == [
        *("1000", "1.367 ± 0.094", "2.1", "1.00 ± 0.20", "3.10 ± 0.20", "5.10 ± 0.20")
    ]


def test_an_adjustment_is_no_drift():
    visits = [(0, 0.0), (1, 2.0), (1.01, 0.0), (2.01, 2.0)]
    (history,) = histories([calibration(years, 0, error) for years, error in visits])
    assert history.tracks[1].rate == pytest.approx(2.0)
    assert history.tracks[1].U_rate == pytest.approx(0.2 * math.sqrt(4) / 2)


def test_one_visit_gives_no_drift():
    (history,) = histories([calibration(0, 0, 1), calibration(0.05, 0, 2)])
    assert (history.drift_per_year, history.tracks[1].rate) == (None, None)
    assert output.bench_line(history) == ""


def checks(days, error_on):
    return histories([calibration(day / YEAR, 0, error_on(day)) for day in days])[0].tracks[1]


@pytest.mark.parametrize("apart", [1, 7, 28])
def test_regular_checks_show_their_drift(apart):
    track = checks(range(0, 400, apart), lambda day: 5 * day / YEAR)
    assert (track.rate, track.largest_rate) == pytest.approx((5, 5))
    years = (399 // apart * apart) / YEAR
    assert track.U_rate == pytest.approx(0.2 * math.sqrt(2) / years)


@pytest.mark.parametrize("later", [0.15, 2])
def test_an_adjustment_among_regular_checks_is_no_drift(later):
    days = sorted([*range(0, 200, 21), 84 + later])
    track = checks(days, lambda day: 5 * day / YEAR - 9 * (day > 84))
    assert (track.rate, track.largest_rate) == pytest.approx((5, 5))


def test_the_scatter_of_close_checks_is_no_fast_drift():
    track = checks(range(0, 365, 7), lambda day: 0.1 * (day % 2))
    assert track.largest_rate == pytest.approx(0)


def test_checks_after_years_of_calibrations_count_too():
    track = checks([0, 365, 730, 750, 770, 790], lambda day: max(0, day - 730))
    assert (track.rate, track.largest_rate) == pytest.approx((60 / 790 * YEAR, YEAR))


@pytest.mark.parametrize(("second", "shared"), [("C-1", 0), ("C-2", 3 * math.sqrt(2))])
def test_one_calibration_of_the_standard_cancels_between_two_runs(second, shared):
    def against(certificate, years):
        table = certified("ref", [(0, 0, 6.0), (2000, 0, 6.0)], certificate=certificate)
        setup = bench(table, mode="gauge", budget=[{"name": "noise", "absolute": 0.4}])
        found = only_point("hydraulic", setup, [taken(1, 1000, {"dut": 1000, "ref": 1000})])
        return record([found], days=years * YEAR, setup=setup)

    (history,) = histories([against("C-1", 0), against(second, 2)])
    assert history.tracks[0].U_rate == pytest.approx(math.hypot(0.4 * math.sqrt(2), shared))


def test_gauges_are_told_apart():
    found = histories(
        [
            calibration(0, 0, item={"model": "A"}),
            calibration(1, 0, item={"model": "a", "serial": " s-1"}),
            calibration(2, 0, item={"model": "B"}),
            calibration(3, 0, item={"serial": "S-2"}),
            calibration(4, 0, item={"model": "A"}, simulated=True),
        ]
    )
    assert [(len(h.records), h.simulated) for h in found] == [(2, 0), (1, 0), (1, 0), (1, 1)]


def test_a_ratios_drift_is_a_share_of_the_pressure():
    ratios = [
        record([point(p, ratio, 1e-4) for p in (1, 100)], "ratio", days=years * YEAR)
        for years, ratio in ((0, 0.996), (2, 1.0))
    ]
    assert histories(ratios)[0].drift_per_year == PressureSpread(relative=0.002)


@given(st.lists(st.floats(-50, 50), min_size=1, max_size=6))
def test_the_line_for_the_bench_file_covers_every_point(changes):
    (history,) = histories([calibration(0, *[0] * len(changes)), calibration(1, *changes)])
    drift = validate(tomllib.loads(output.bench_line(history))["drift_per_year"], PressureSpread)
    for n, change in enumerate(changes):
        assert drift.at(1000 * n) >= abs(change) * (1 - 1e-9) - 1e-11


def two_years_ago():
    return (datetime.fromtimestamp(NOON, UTC) - timedelta(days=730)).date()


def test_a_reference_gauges_drift_grows_with_the_age_of_its_certificate():
    table = certified("ref", [(0, 0, 0.1), (2000, 0, 0.1)], drift={"absolute": 0.5})
    table["drift_per_year"] = {"absolute": 0.1, "relative": 0.002}
    with pytest.raises(ValueError, match="needs the day"):
        bench(table)
    setup = bench({**table, "calibrated": two_years_ago()}, mode="gauge")
    result = only_point("hydraulic", setup, [taken(1, 1000, {"dut": 1000, "ref": 1000})])
    half_width = 0.5 + 730 / YEAR * (0.1 + 2)
    assert lines(result)["drift of std"].contribution == pytest.approx(half_width / math.sqrt(3))


def test_a_balances_drift_is_that_of_its_area():
    balance = {
        "kind": "pressure-balance",
        "pistons": [{"name": "p", "area": exactly(1e-4), "expansion": exactly(0.0)}],
        "weights": [{"name": "w", "mass": 1.0, "u_mass": 0.0, "density": 8000.0}],
        "thermometer": "tp",
        "residual_gauge": "residual",
        "calibrated": two_years_ago(),
        "drift_per_year": 3e-6,
    }
    readings = taken(1, 1e5, {"dut": 1e5, "tp": 293.15, "residual": 0.0})
    sets = [replace(readings, loads={"std": Load("p", ("w",))})]
    result = only_point("hydraulic", bench(balance, gravity=exactly(10.0)), sets)
    expected = 1e5 * 730 / YEAR * 3e-6 / math.sqrt(3)
    assert lines(result)["drift of the area of std"].contribution == pytest.approx(expected)
