"""The keys of an instrument that do nothing in the part that it plays."""

from collections.abc import Iterator

from daq.bench.options import find_driver
from daq.safety.plumbing import ACROSS
from daq.unused.use import Use
from evaluation.base.unused import Rule, UnusedKey, apply

_OF_PRESSURE = "mode resolution significant_digits display_unit dial u_pressure head_temperature"
_OF_HEAD = "u_head_temperature bore u_bore u_transpiration"


class _Part:
    def __init__(self, use: Use, name: str) -> None:
        self.use, self.name, self.table = use, name, use.bench.instruments[name]
        self.unit = use.layout.units[name]
        self.under_test = name in use.layout.gauges
        self.in_model = name in use.pressures

    @property
    def has_serial_line(self) -> bool:
        address = (self.table.address or "").strip().upper()
        visa = "::" in address and "://" not in address
        return address.startswith("ASRL") if visa else not address.startswith("SOCKET://")

    @property
    def is_moved(self) -> bool:
        """Whether its error is moved to another temperature."""
        return bool(self.use.method and self.use.method.moves_transpiration)

    @property
    def judged_for_stability(self) -> bool:
        protocol = self.use.protocol
        if protocol is None:
            return self.name in self.use.layout.wired
        roles = protocol.stability.roles if protocol.stability else ()
        return self.name in self.use.of_roles(roles)


_IN_ANY_RUN: tuple[Rule[_Part], ...] = (
    Rule(
        "not-wired",
        "line",
        lambda part: not part.table.address,
        "{0.name} is worked by hand, and has no wire",
    ),
    Rule(
        "not-wired",
        "line",
        lambda part: not part.has_serial_line,
        "serial settings are not sent to {0.table.address}",
        "Make them on the device server or the instrument, and remove it",
    ),
    Rule(
        "not-this-quantity",
        _OF_PRESSURE,
        lambda part: part.unit != "Pa",
        "{0.name} reads no pressure",
    ),
    Rule(
        "not-this-quantity",
        "full_scale range_start",
        lambda part: part.unit != "Pa" and not part.under_test,  # a switch has a range
        "{0.name} reads no pressure",
    ),
    Rule(
        "not-this-quantity",
        "u_temperature u_common",
        lambda part: part.unit != "K",
        "{0.name} reads no temperature",
        "Give it to the thermometer, or state a heated head's own as u_head_temperature",
    ),
    Rule(
        "not-this-quantity",
        "u_humidity",
        lambda part: part.unit != "1" or part.name in part.use.layout.contacts,
        "{0.name} reads no humidity",
        "Give it to the hygrometer",
    ),
    Rule(
        "not-this-quantity",
        "u_length",
        lambda part: part.unit != "m",
        "{0.name} reads no length",
        "State the uncertainty of heights as the bench's u_height",
    ),
    Rule(
        "not-in-this-role",
        "volume_share",
        lambda part: len(part.use.bench.thermometers_with(part.name)) < 2,
        "{0.name} is not one of several thermometers on a vessel",
    ),
    Rule(
        "not-in-this-role",
        "line_limit",
        lambda part: not any(h.name == part.name for h in part.use.plumbing.within(ACROSS)),
        "{0.name} is no differential gauge between two balances",
        "Give the highest pressure that it may see as limit",
    ),
    Rule(
        "not-in-this-role",
        "isolation",
        lambda part: not part.use.plumbing.heads[part.name].volumes,
        "{0.name} does not see the pressure of the line, so its valve is never moved",
    ),
)

_IN_RESULTS: tuple[Rule[_Part], ...] = (
    Rule(
        "not-in-this-role",
        "range_start",
        lambda part: not part.under_test,
        "only a gauge under test has a span",
    ),
    Rule(
        "not-in-the-model",
        "resolution",
        lambda part: not (part.in_model or part.judged_for_stability),
        "the readings of {0.name} enter no result",
        "Remove it, or give {0.name} the role that it plays",
    ),
    Rule(
        "not-in-the-model",
        "significant_digits display_unit dial u_pressure",
        lambda part: not part.in_model,
        "the readings of {0.name} enter no result",
        "Remove it, or give {0.name} the role that it plays",
    ),
    Rule(
        "not-in-the-model",
        "u_temperature u_common u_humidity u_length instability",
        lambda part: (
            not (part.in_model or part.under_test)
            and part.name not in (*part.use.thermometers, *part.use.hygrometers, *part.use.columns)
        ),
        "the readings of {0.name} enter no result",
        "Remove it, or give {0.name} the role that it plays",
    ),
    Rule(
        "needs-another-key",
        "display_unit",
        lambda part: not part.table.significant_digits,
        "it is only the unit in which significant_digits are counted",
        "Add significant_digits, or give the unit in which it is read as unit",
    ),
    Rule(
        "needs-another-key",
        "dial",
        lambda part: not part.table.resolution,
        "it only doubles the width of a resolution",
        "Add the part of a division that can be read, as resolution",
    ),
    Rule(
        "not-in-this-role",
        "height",
        lambda part: not (part.under_test or part.name in part.use.indicators),
        "a head is worked out only between a standard and a gauge under test",
        "Give those two their heights",
    ),
    Rule(
        "not-in-this-mode",
        f"head_temperature {_OF_HEAD}",
        lambda part: part.use.bench.mode != "absolute",
        "there is no thermal transpiration near the room's pressure",
    ),
    Rule(
        "not-in-this-role",
        f"head_temperature {_OF_HEAD}",
        lambda part: not (part.under_test or part.name in part.use.references),
        "thermal transpiration is worked out only for a gauge under test and for a standard",
    ),
    Rule(
        "needs-another-key",
        _OF_HEAD,
        lambda part: not part.table.head_temperature,
        "it is of a heated head",
        "Add head_temperature",
    ),
    Rule(
        "not-in-this-method",
        _OF_HEAD,
        lambda part: not (part.name in part.use.corrected_heads or part.is_moved),
        "thermal transpiration stays in the result of {0.name}",
        "Use the method cdg, or vacuum-comparison with correct_transpiration",
    ),
    Rule(
        "not-in-this-method",
        "bore u_bore",
        lambda part: part.name not in part.use.corrected_heads,
        "an error is moved to another temperature without it",
    ),
    Rule(
        "not-in-this-method",
        "rotor_diameter rotor_density drag_drift",
        lambda part: part.name not in part.use.rotors,
        "only the method srg-ion evaluates a rotor's deceleration, and only of one under test",
    ),
    Rule(
        "not-in-this-role",
        "scale",
        lambda part: part.name not in part.use.indicator,
        "only the zero indicator of a cross-float has its readings scaled",
        "Remove it, or put a standard's errors into its corrections",
    ),
)


def unused_of_instruments(use: Use) -> Iterator[UnusedKey]:
    rules = (*_IN_ANY_RUN, *(_IN_RESULTS if use.evaluated else ()))
    for name, table in use.bench.instruments.items():
        its_drivers = find_driver(table.model).Options.model_fields
        for unused in apply(rules, _Part(use, name), "bench", ("instruments", name), table):
            if unused.keys[-1] not in its_drivers:
                yield unused
