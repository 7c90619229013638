"""A mercury U-tube: 0.75 m at 20.5 °C, under a gauge 0.2 m above the level at rest."""

import pytest
from pytest import approx

from evaluation.physics.fluids import mercury_vapour_pressure
from tests.evaluation.readings import bench, evaluated, exactly, taken

UNCOMPRESSED = 13545.85 / (1 + 1.812e-4 * 0.5) * 9.81 * 0.75
COMPRESSION, VAPOUR = -0.205, 0.179
PER_METRE = 99654.5 * 0.0280134 / (8.314462618 * 293.65) * 9.81


def measured(residual=0.0, scale=None, **keys):
    column = {"kind": "liquid-column", "instrument": "ref", "thermometer": "tp"}
    column |= {"density": exactly(13545.85), "expansion": 1.812e-4, "residual_gauge": "residual"}
    setup = bench(
        column | keys,
        roles={"thermometer": ["tp"]},
        instruments={"dut": {"height": 0.2}, "ref": scale or {}},
        gravity=exactly(9.81),
    )
    read = {"dut": 1e5, "ref": 0.75, "tp": 293.65, "residual": residual}
    evaluation = evaluated("hydraulic", setup, [taken(1, 1e5, read)])
    return evaluation.gauges[0].points[0], " ".join(evaluation.warnings)


def test_the_vapour_pressure_of_mercury():
    found = [mercury_vapour_pressure(kelvin) for kelvin in (293.15, 296.15)]
    assert found == approx([0.17126, 0.22107], abs=5e-6)


@pytest.mark.parametrize("fall", [0.0, 0.5, 1.0])
def test_the_lower_surface_falls_as_the_column_grows(fall):
    point, warnings = measured(surface_fall=fall, add_vapour=True)
    head = PER_METRE * (0.2 + fall * 0.75)
    assert point.reference == approx(UNCOMPRESSED + COMPRESSION + VAPOUR - head, abs=1e-3)
    assert "surface" not in warnings


@pytest.mark.parametrize(
    ("residual", "add_vapour", "above", "warns"),
    [(0.5, False, 0.5, False), (0.5, True, 0.5 + VAPOUR, False), (0.05, False, VAPOUR, True)],
)
def test_the_vapour_counts_once(residual, add_vapour, above, warns):
    point, warnings = measured(residual, add_vapour=add_vapour, compressibility=0.0)
    assert point.reference == approx(UNCOMPRESSED + above - 0.2 * PER_METRE, abs=1e-3)
    assert ("vapour" in warnings, "state surface_fall" in warnings) == (warns, True)


def test_the_scale_s_height_and_instability_count():
    point, _ = measured(scale={"height": 0.2, "instability": 3e-6})
    assert point.reference == approx(UNCOMPRESSED + COMPRESSION + VAPOUR, abs=1e-3)
    assert point.u == approx(0.299, abs=1e-3)
    assert "not that of its scale" in measured(scale={"height": 0.2}, height=0.1)[1]
