"""A rotor's residual drag against speed and time. The check values are of a separate fit."""

import math

from pytest import approx

from evaluation.methods.reduction.drag import BaseReading, DragFit
from tests.evaluation.readings import bench, evaluated, lines, taken, zero

TWO_SPINS = [(440, 0, 201.0), (430, 0.5, 198.1), (420, 1, 194.9)]
TWO_SPINS += [(440, 7, 202.5), (430, 7.5, 199.3), (420, 8, 196.4)]
ROTOR = {"rotor_diameter": 4.762e-3, "rotor_density": 7715.0}
FACTOR = math.sqrt(8 * 8.314462618 * 296.15 / (math.pi * 0.039948)) * math.pi * 4.762e-3 * 7715 / 20


def fitted(rows):
    return DragFit([BaseReading(n, t, f, drag) for n, (f, t, drag) in enumerate(rows)])


def test_a_new_spin_tells_time_from_speed():
    drag = fitted(TWO_SPINS).at(424, 6)
    assert (drag.value, drag.u, drag.dof) == (approx(197.21, abs=5e-3), approx(0.054, abs=5e-4), 3)


def test_one_coast_down_gives_no_term_in_time():
    assert fitted([*TWO_SPINS[:3], (410, 1.52, 192.0)]).at(424, 6).trend == 0


def rotor(zeros, minutes, **keys):
    def shown(drag):
        return {"dut": [(1e-3, {"deceleration": drag, "rotor_speed": 430.0})] * 3}

    sets = [zero(n, shown(drag), minutes=when) for n, (when, drag) in enumerate(zeros)]
    read = {**shown(2.1e-7 + 1e-3 / FACTOR), "ref": 1e-3, "T": 296.15}
    sets.append(taken(9, 1e-3, read, minutes=minutes))
    setup = bench(gas="Ar", roles={"thermometer": ["T"]}, instruments={"dut": ROTOR | keys})
    return evaluated("srg-ion", setup, sorted(sets, key=lambda each: each.time))


def test_a_drift_between_two_zeros_is_followed_and_counted():
    (point,) = rotor([(0, 2.0e-7), (400, 2.4e-7)], 100).gauges[0].points
    assert point.value == approx(1)
    assert point.u == approx(1e-8 / 3**0.5 * FACTOR / 1e-3)


def test_one_zero_shows_no_drift_unless_one_is_declared():
    assert any("its drift is not known" in w for w in rotor([(0, 2.1e-7)], 100).warnings)
    declared = rotor([(0, 2.1e-7)], 100, drag_drift=3e-9, resolution=1e-5)
    found = lines(declared.gauges[0].points[0])
    assert not any("drift" in warning for warning in declared.warnings)
    drift = found["drift of the residual drag of dut"]
    assert drift.contribution == approx(3e-9 / 3**0.5 * FACTOR / 1e-3)
    assert found["resolution of dut"].contribution == approx(1e-2 / 12**0.5)
