"""The Fluke 6270A and the Mensor CPC: every action is read back, and a vent is proved."""

import pytest

from drivers.errors import CommandError, IdentityError
from drivers.reading import Status
from simulators.place import SteadyPlace
from tests.drivers.lines import Line, decoded

both = pytest.mark.parametrize("model", ["fluke-6270a", "mensor-cpc"])


def controller(model, mode="gauge", **table):
    room = 0.0 if mode == "gauge" else 96e3
    table = {"mode": mode, "full_scale": 7e5, **table}
    return Line(model, table, moving=SteadyPlace(room, vented=room))


def commands(line):
    return [message.strip() for message in line.sent() if b"?" not in message]


@pytest.mark.parametrize(
    ("model", "sent"),
    [
        (
            "fluke-6270a",
            [
                b"SOUR:PRES:LEV:IMM:AMPL 3.5",
                *(b"OUTP:PRES:MODE " + m for m in (b"CONT", b"MEAS", b"VENT")),
            ],
        ),
        ("mensor-cpc", [b"Setpt 3.5", b"Mode Control", b"Mode Measure", b"Mode Vent"]),
    ],
)
@pytest.mark.parametrize(("mode", "room"), [("gauge", 0.0), ("absolute", 96e3)])
def test_control_hold_and_vent(model, sent, mode, room):
    line = controller(model, mode, unit="bar").connected()
    line.driver.perform("pressure", 3.5e5)
    assert line.driver.read().extra == {"ready": 0}
    line.clock.sleep(30)
    reading = line.driver.read()
    assert (reading.value, reading.mode, reading.extra) == (3.5e5, mode, {"ready": 1})
    line.driver.perform("hold")
    assert line.state() == {"controlling": False, "venting": False}
    line.driver.perform("vent")
    assert line.place.pressure(line.clock.now()) == room
    assert commands(line) == sent


def test_a_fluke_keeps_to_a_rate():
    line = controller("fluke-6270a").connected()
    line.driver.perform("rate", 2000.0)
    line.driver.perform("pressure", 3e5)
    line.clock.sleep(50)
    assert line.driver.read().value == pytest.approx(1e5, rel=0.01)


@both
def test_a_refused_set_point_starts_no_control(model):
    line = controller(model).connected()
    with pytest.raises(CommandError, match=r"0 kPa as its set point, not 900 kPa \((Data|Param)"):
        line.driver.perform("pressure", 9e5)
    assert not line.state()["controlling"]
    assert line.driver.read().status is Status.OK


@both
def test_a_set_point_goes_out_in_the_unit_of_the_moment(model):
    line = controller(model).connected()
    line.inject("unit-change")
    line.driver.perform("pressure", 2e5)
    assert line.instrument.set_point == pytest.approx(2e5)


@both
@pytest.mark.parametrize("mode", ["gauge", "absolute"])
def test_trapped_pressure_is_no_vent(model, mode):
    line = controller(model, mode).connected()
    line.driver.perform("pressure", 3e5)
    line.clock.sleep(30)
    line.place.vent = line.place.hold
    with pytest.raises(CommandError, match=r"reads 300000 Pa .* trapped"):
        line.driver.perform("vent")


@both
def test_a_mode_that_is_not_taken_is_an_error(model):
    line = controller(model).connected()
    line.driver.perform("pressure", 3e5)
    line.ignore(b"MODE MEAS", b"Mode Measure")
    with pytest.raises(CommandError, match="not only measuring"):
        line.driver.perform("hold")


@both
def test_a_wrong_unit_or_mode_stops_control_but_not_a_vent(model):
    line = controller(model).connected()
    line.driver.perform("pressure", 3e5)
    for wrong in ({"unit": "psi"}, {"mode": "absolute"}):
        other = line.driver_for(model, **wrong)
        with pytest.raises(IdentityError):
            other.perform("pressure", 1e5)
        other.perform("vent")
        assert line.state()["venting"]


@both
def test_a_controller_that_does_not_tell_its_mode_has_it_confirmed(model):
    line = controller(model)
    line.ignore(b"SENS:PRES:MODE?", b"Ptype?")
    assert line.driver.connect().stated == {"mode": "gauge"}
    assert line.driver.read().mode == "gauge"


def test_the_cpcs_error_flag_is_no_exponent_and_costs_one_reading():
    reading = decoded("mensor-cpc", b"E+1.01325E+02\r\nEYES\r\n", {"unit": "kPa"})
    assert reading.status is Status.FAULT
    line = controller("mensor-cpc").connected()
    line.link.send(b"Nonsense\r")
    assert "Syntax error" in line.driver.read().detail
    assert line.driver.read().status is Status.OK


def test_the_channels_of_a_cpc_are_kept_apart():
    tables = [{"channel": "A", "unit": "psi"}, {"channel": "B", "unit": "mbar"}]
    line = Line(
        "mensor-cpc", *({**t, "pressure": p} for t, p in zip(tables, (1e5, 3e4), strict=True))
    )
    line.connected().link.send(b"Outform 6\r")
    assert [d.read().value for d in line.drivers] == pytest.approx([1e5, 3e4], rel=1e-5)
    line.drivers[0].perform("pressure", 5e4)
    assert [each.set_point for each in line.instruments] == pytest.approx([5e4, 0])
    line.drivers[1].read()
    line.link.close()
    assert line.sent()[-1] == b"Chan A\r\n"
    alone = controller("mensor-cpc")
    with pytest.raises(IdentityError, match="no channel B"):
        alone.driver_for("mensor-cpc", channel="B").connect()
