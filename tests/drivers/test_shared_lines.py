"""Several units on one line, with and without an adapter's echo."""

import pytest

from drivers.errors import IdentityError, NoReplyError
from drivers.reading import Status
from tests.drivers.lines import Line

LINES = [
    ("pfeiffer-rs485", {}, "bus_address", (1, 2, 15)),
    ("thyracont", {}, "bus_address", (1, 2, 16)),
    ("thyracont", {"syntax": "protocol-1"}, "bus_address", (1, 2, 16)),
    ("mks-900", {}, "bus_address", (1, 25, 253)),
    ("mks-937b", {}, "channel", (1, 2, 6)),
    ("mks-937b", {}, "bus_address", (1, 2, 3)),
    ("edwards-tic", {}, "channel", (1, 3, 6)),
    ("keller", {}, "bus_address", (1, 10, 13)),
    ("additel-681", {"resolution": 0.1}, "bus_address", (1, 11, 112)),
    ("mensor-cpt", {}, "bus_address", ("1", "2", "R")),
    ("mensor-cpt", {"syntax": "cpt9000"}, "bus_address", ("1", "2", "Z")),
    ("modbus-input", {"unit": "Pa"}, "bus_address", (1, 10, 13)),
    ("modbus-input", {"unit": "Pa"}, "channel", (1, 2, 8)),
    ("modbus-input", {"unit": "Pa", "framing": "tcp"}, "channel", (1, 2, 8)),
]
LEVELS = (1000.0, 2000.0, 4000.0)
each_line = pytest.mark.parametrize(("model", "options", "key", "values"), LINES)


def three(model, options, key, values):
    tables = [{**options, key: v, "pressure": p} for v, p in zip(values, LEVELS, strict=True)]
    return Line(model, *tables)


@each_line
@pytest.mark.parametrize("echo", [False, True])
def test_each_gives_its_own_value_and_never_a_neighbours(model, options, key, values, echo):
    line = three(model, options, key, values)
    if echo:
        line.inject("echo")
    line.connected()
    assert [d.read().value for d in line.drivers] == pytest.approx(LEVELS, rel=1e-3)
    for late in (0.2, 0.7, 1.5):
        line.inject("late", delay=line.driver.timeout + late)
        assert line.driver.read().status is Status.NO_REPLY
        for driver, level in zip(line.drivers[1:], LEVELS[1:], strict=True):
            assert driver.read().value in (None, pytest.approx(level, rel=1e-3))
        line.clock.sleep(3)
        assert [d.read().value for d in line.drivers] == pytest.approx(LEVELS, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "options", "key", "values"), [each for each in LINES if each[2] == "bus_address"]
)
def test_a_dead_unit_costs_the_others_no_reading(model, options, key, values):
    line = three(model, options, key, values).connected()
    line.inject("power-cycle", instrument="unit 1", duration=1e4)
    for _ in range(3):
        found = [driver.read().value for driver in line.drivers]
        assert found == [pytest.approx(1000, rel=1e-3), None, pytest.approx(4000, rel=1e-3)]


@pytest.mark.parametrize(
    ("model", "any_unit"),
    [("keller", 250), ("mks-900", 254), ("additel-681", 255), ("mensor-cpt", "*")],
)
def test_the_address_of_any_unit_serves_one_alone(model, any_unit):
    alone = Line(model, {"bus_address": any_unit, "pressure": 5e4}).connected()
    assert alone.driver.read().value == pytest.approx(5e4, rel=1e-3)
    with pytest.raises(IdentityError, match="its own bus_address"):
        Line(model, {"bus_address": any_unit}, {"bus_address": 2}).driver.connect()


@pytest.mark.parametrize("model", ["pfeiffer-rs485", "thyracont", "keller", "modbus-relay"])
def test_an_echo_alone_is_no_instrument(model):
    line = Line(model, {})
    line.inject("echo")
    with pytest.raises(NoReplyError, match="but the adapter's echo"):
        line.driver_for(model, bus_address=9).connect()


def test_the_sensors_of_one_transmitter_are_instruments_of_their_own():
    line = Line("keller", {"pressure": 3e5}, {"quantity": "temperature"}).connected()
    assert [d.read().value for d in line.drivers] == pytest.approx([3e5, 296.15], rel=1e-6)
    line = Line("mks-900", {"pressure": 10.0}, {"sensor": "relative", "pressure": -9e4}).connected()
    readings = [driver.read() for driver in line.drivers]
    assert [each.value for each in readings] == pytest.approx([10, -9e4], rel=1e-3)
    assert [each.mode for each in readings] == ["absolute", "gauge"]
