"""What is certain to harm is refused before anything moves, and what will come is named."""

import pytest

from daq.bench.layout import Layout
from daq.protocol.foresight import cautions
from daq.protocol.outlook import reach
from daq.protocol.planning import plan
from daq.safety.plumbing import Plumbing
from evaluation.base.errors import InputError
from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, points, wait

BARE = {"instruments.weak.isolation": None, "instruments.middle.isolation": None}
HOLDING = {"instruments.controller.safe": "hold"}
LIGHT = command("hot", "filament", True)
SLIP = {"standards.balance.loads": [{"nominal": "60 bar", "weights": ["B", "C", "D"]}]}
NEARLY = {"standards.balance.loads": [{"nominal": "106 bar", "weights": ["C", "D"]}]}


@pytest.mark.parametrize(
    ("tables", "changes", "steps", "words"),
    [
        (
            b.ROUGH,
            {},
            [go("300 Pa"), command("shutter", "open")],
            "300 Pa is above the limit of weak, 200 Pa. Set a lower",
        ),
        (
            b.ROUGH,
            {},
            [go("100 Pa"), command("setter", "vent")],
            "101.3 kPa .* weak.*'shutter: close'",
        ),
        (b.ROUGH, {}, [go("1 kPa"), command("setter", "vent")], "full scale of middle"),
        (b.ROUGH, BARE | HOLDING, [command("setter", "vent")], "give weak an isolation valve\\.$"),
        (b.ROUGH, BARE, [go("100 Pa")], r"instruments.controller.safe: .*101.3 kPa .* weak"),
        (
            b.ROUGH,
            {},
            [go("300 Pa"), command("setter", "hold"), command("shutter", "open")],
            "300 Pa",
        ),
        (b.PNEUMATIC, {}, [go("-0.8 bar"), command("shutter", "open")], "80 kPa .* draught"),
        (
            b.PNEUMATIC,
            {"instruments.draught.isolation": None},
            [go("-0.6 bar")],
            "limit of draught",
        ),
        (
            b.PNEUMATIC,
            {"instruments.spare.isolation": None},
            [go("4.1 bar")],
            "full scale of spare.* or a higher limit",
        ),
        (
            b.PNEUMATIC,
            {"instruments.spare": b.quartz("COM5", "9 bar", limit="2.5 bar", mode="absolute")},
            [go("2 bar")],
            "301.3 kPa .* spare",
        ),
        (b.DOSED, {}, [go("1 Pa"), LIGHT], "1 Pa is above the filament limit of bare"),
        (b.DOSED, {}, [go("base"), LIGHT, command("vent", "open")], "limit of"),
        (b.DOSED, {}, [go("base"), command("setter", "open")], "nothing bounds"),
        (b.DOSED, {}, [go("1 Pa"), command("pump", "close")], "nothing bounds"),
        (
            b.DOSED,
            {"instruments.doser.safe": "hold", "instruments.pump.safe": "close"},
            [go("1 Pa")],
            "pump.safe",
        ),
        (
            b.EXPANDED,
            {},
            [go("400 Pa"), *(command(r, "open") for r in ("first", "last", "inlets"))],
            "80 kPa .* strong",
        ),
        (b.EXPANDED, {"instruments.fill.limit": "50 kPa"}, [go("400 Pa")], "80 kPa .* fill"),
        (b.WEIGHED, SLIP, [points("60 bar")], r"for 6 MPa \(piston, B, C, D\) makes 14 MPa"),
        (
            b.WEIGHED,
            NEARLY | {"instruments.wide.limit": "106 bar"},
            [go("106 bar")],
            "with its load, 11 MPa",
        ),
        (b.WEIGHED, {}, [go("60 bar"), command("shutter", "open")], "limit of narrow"),
    ],
)
def test_a_certain_harm_is_refused_with_its_place(tables, changes, steps, words):
    with pytest.raises(InputError, match=words) as refusal:
        plan(b.protocol(*steps), b.bench(tables, changes))
    assert refusal.value.place in (
        f"steps[{len(steps)}]",
        "instruments.controller.safe",
        "instruments.pump.safe",
    )


@pytest.mark.parametrize(
    ("tables", "changes", "steps"),
    [
        (b.ROUGH, {}, [go("180 Pa"), command("shutter", "open")]),
        (b.ROUGH, {}, [go("20 kPa"), command("setter", "vent")]),
        (
            b.ROUGH,
            {"instruments.controller.full_scale": "30 kPa"},
            [go("20 kPa"), command("setter", "vent")],
        ),
        (b.ROUGH, BARE | HOLDING, [go("200 Pa")]),
        (
            b.PNEUMATIC,
            {},
            [go("3 bar"), command("setter", "vent"), go("0 bar"), command("shutter", "open")],
        ),
        (
            b.PNEUMATIC,
            {"instruments.spare": b.quartz("COM5", "1.1 bar", mode="absolute")},
            [go("2 bar")],
        ),
        (b.DOSED, {}, [go("1 Pa"), command("setter", "close"), command("pump", "open"), LIGHT]),
        (b.DOSED, {}, [go("base"), LIGHT, go("500 Pa"), command("vent", "open")]),
        (b.WEIGHED, NEARLY, [go("106 bar")]),
    ],
)
def test_what_does_no_harm_is_planned(tables, changes, steps):
    assert len(plan(b.protocol(*steps), b.bench(tables, changes))) == len(steps)


def said(tables, changes, *steps, **more):
    protocol, bench = b.protocol(*steps, **more), b.bench(tables, changes)
    return " ".join(map(str, cautions(protocol, Plumbing(Layout(bench)), plan(protocol, bench))))


@pytest.mark.parametrize(
    ("tables", "changes", "pressure", "words"),
    [
        (b.PNEUMATIC, HOLDING, "0.3 bar", ""),
        (b.PNEUMATIC, {}, "0.3 bar", "controller vents at its own speed"),
        (b.PNEUMATIC, HOLDING, "3 bar", "shutter opens at once"),
        (
            b.PNEUMATIC,
            HOLDING | {"instruments.controller.model": "fluke-ppc4"},
            "0.3 bar",
            "controller takes no rate",
        ),
        (b.DOSED, {}, "1 Pa", "doser takes no rate"),
        (b.WEIGHED, {}, "30 bar", "a hand sets"),
        (b.EXPANDED, {}, "10 Pa", "the valves of expansion"),
    ],
)
def test_a_rate_that_cannot_be_kept_is_named(tables, changes, pressure, words):
    text = said(tables, changes, go(pressure), setting={"rate": "1 kPa/s"})
    assert (
        text.startswith("The rate of 1 kPa/s cannot be kept") and words in text
    ) or text == words


def test_a_valve_that_the_bench_does_not_explain_is_named():
    changes = {"instruments.purge": b.valve(7), "roles.purge": "purge"}
    assert "what purge opens to" in said(b.ROUGH, changes, command("purge", "open"))
    assert said(b.ROUGH, changes, command("shutter", "close")) == ""


def test_the_highest_pressure_and_the_way_back_to_a_point_are_named():
    bench = b.bench(b.PNEUMATIC)
    plumbing = Plumbing(Layout(bench))
    steps = plan(b.protocol(points("-0.5 bar", "2 bar", "9 bar", direction="up-down")), bench)
    whole = reach(plumbing, steps)
    assert whole.words() == (
        "The highest pressure will be 900 kPa, and the lowest -50 kPa. "
        "wide reads 0 Pa to 1.6 MPa. draught reads 0 Pa to 40 kPa, and is shut off above 40 kPa."
    )
    falling = reach(plumbing, steps, dict.fromkeys(range(1, 5), "done"))
    assert (falling.highest, falling.first, falling.side) == (9e5, 9e5, "above")
    again = reach(plumbing, steps, dict.fromkeys(range(1, 7), "done"), again=[2])
    assert (again.highest, again.first, again.side) == (2e5, -0.5e5, "below")


def test_a_vent_and_a_fill_pressure_count_among_what_is_reached():
    for tables, highest, fill in ((b.ROUGH, 101325, 0), (b.EXPANDED, 400, 80e3)):
        bench = b.bench(tables)
        found = reach(Plumbing(Layout(bench)), plan(b.protocol(go("400 Pa"), wait("1 s")), bench))
        assert (found.highest, found.fill) == (highest, pytest.approx(fill))
