import pytest

from simulators.plant.medium import sebacate_compression
from simulators.plant.room import moist_air_density
from simulators.plant.settings import Settings
from tests.simulators.plant.benches import exact, mounted, rig_of


@pytest.mark.parametrize(
    ("celsius", "pressure", "humidity", "density"),
    [(20, 101325, 0.5, 1.1993139), (23, 100000, 0.4, 1.1717329), (20, 101325, 0, 1.2045573)],
)
def test_air_has_the_cipm_2007_check_values(celsius, pressure, humidity, density):
    found = moist_air_density(pressure, celsius + 273.15, humidity)
    assert found == pytest.approx(density, abs=5e-8)


@pytest.mark.parametrize(("celsius", "density"), [(20, 972.883), (23, 970.607)])
def test_sebacate_at_100_mpa(celsius, density):
    found = 912.6657 * sebacate_compression(100e6, celsius + 273.15)
    assert found == pytest.approx(density, abs=5e-4)


def test_the_room_swings_by_its_setting_within_a_day():
    room = rig_of(simulation={"room_swing": 0.4}).room
    day = [room.temperature(t) for t in range(0, 86400, 60)]
    assert (min(day), max(day)) == pytest.approx((295.75, 296.55), abs=1e-4)


def test_a_gauge_above_the_bench_loses_the_head_of_its_gas():
    rig = rig_of(gravity=exact(9.81))
    rig.control(lambda _: 1e5, 0, 0)
    # Nitrogen at 100 kPa and 23 °C weighs 1.1379 kg/m³.
    assert 1e5 - mounted(rig, "g", height=2.0).pressure(99) == pytest.approx(22.326, abs=2e-3)


def test_a_gauge_below_an_oil_bench_gains_oil_less_air_except_when_vented():
    rig = rig_of("gauge", gravity=exact(9.81), liquid={"name": "oil", "density": exact(900.0)})
    gauge = mounted(rig, "g", height=-0.1)
    assert gauge.pressure(0) == 0
    rig.control(lambda _: 1e6, 0, 0)
    assert gauge.pressure(99) - 1e6 == pytest.approx((900 - 1.18) * 0.981, abs=0.02)


def test_an_absolute_gauge_on_a_gauge_bench_adds_the_weather():
    rig = rig_of("gauge")
    assert mounted(rig, "g", mode="absolute").pressure(5) == rig.room.pressure(5)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"outgasing": 1.0}, "simulation.outgasing is not a setting"),
        ({"wall_time": "long"}, "simulation.wall_time must be a quantity"),
        ({"wall_time": 0}, "simulation.wall_time must be positive"),
        ({"room_humidity": 45}, "simulation.room_humidity is a fraction"),
    ],
)
def test_a_bad_setting_is_named(table, words):
    with pytest.raises(ValueError, match=words):
        Settings.from_table(table)
