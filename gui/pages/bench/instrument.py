"""The form of one instrument. It shows the keys that apply to its model."""

from collections.abc import Mapping

from PySide6.QtCore import Qt

from daq.bench import Instrument
from daq.editing import Abilities, abilities, as_list, leaves, units_of
from daq.rig import Model, serial_ports
from evaluation.setup import Output, Traceability
from gui.base.workers import in_background
from gui.forms import expected
from gui.forms.document import Document
from gui.forms.form import Form
from gui.forms.inputs import Input
from gui.forms.pickers import One, Suggested
from gui.forms.schema import spec_of
from gui.pages.bench.choices import valves
from gui.pages.bench.trial import Trial
from gui.widgets.basic import tool_tip

_SAFETY = ("safe", "limit", "line_limit", "isolation", "filament_limit")
_TRACEABILITY = tuple(Traceability.model_fields)
_APART = ("model", "address", "line", "identity", "simulation", "from_job", "output", "expected")
_NOT_MEASUREMENT = {*_APART, *_SAFETY, *_TRACEABILITY}
_IDENTIFYING = ("quantity", "unit", "meter", "channel", "module", "sensor", "bus_address")
_OF_THE_LINK = ("terminator", "timeout")
_UNIT_OF = {"u_temperature": "K", "u_common": "K", "u_humidity": "1", "u_length": "m"}
METERED = "analogue"
"""The model that reads an electrical output."""
_FROM_THE_OUTPUT = ("quantity", "unit", "curve", "gain", "offset", "lowest_volts", "highest_volts")
_OF_A_NUMBER = (
    *("unit", "registers", "number_format", "word_order", "curve", "per_count", "offset"),
    *("lowest_count", "highest_count"),
)
_UNITS_OF_OPTION = {"r0": ("K",), "a": ("K",), "b": ("K",), "wires": ("K", "Ω")}


class Port(Suggested):
    """The PC's serial ports are listed anew each time that the list drops down."""

    def __init__(self, shared: list[str], placeholder: str = "required") -> None:
        self._ports: dict[str, str] = {}
        super().__init__(lambda: list(dict.fromkeys((*self._ports, *shared))), placeholder)
        self.box.opening.connect(self._look)
        self._look()

    def _look(self) -> None:
        in_background(self.box, serial_ports, self._found)

    def _found(self, ports: list[tuple[str, str]]) -> None:
        self._ports = dict(ports)
        self.refresh()
        for n, description in enumerate(self._ports.values()):
            self.box.setItemData(n, tool_tip(description), Qt.ItemDataRole.ToolTipRole)


def ports_of(document: Document) -> list[str]:
    """Those that the bench has already, since channels share one."""
    found = (value for keys, value in leaves(document.draft.data) if keys[-1:] == ("address",))
    return [each for each in found if isinstance(each, str)]


def fill_instrument(form: Form, name: str, models: Mapping[str, Model]) -> None:
    document, keys = form.document, ("instruments", name)
    table = document.draft.table(*keys)
    model = models.get(str(table.get("model")))

    def can() -> Abilities:
        return abilities(document.draft.table(*keys))

    def applies(key: str) -> bool:
        return _applies(form, name, key, can())

    form.sources |= {
        "isolation": valves(document),
        "safe": lambda: can().safe_states,
        "terminator": lambda: list(filter(None, form.words.names("terminator"))),
    }
    form.words = form.words.with_names("meter", {key: m.title for key, m in models.items()})
    form.heading(name, keys=keys)
    form.fields(
        keys, Instrument, "instrument", ["model"], own={"model": _model(form, name, models)}
    )
    wired = model is None or model.wired
    port = {"address": Port(ports_of(document))}
    form.fields(keys, Instrument, "instrument", ["address"], own=port, when=lambda _: wired)
    options = [key for key in (model.options.model_fields if model else ()) if key != "gas"]
    options = [key for key in options if key not in Instrument.model_fields]
    own = [key for key in options if key not in _OF_THE_LINK]
    # What it is comes before its safety, and its finer settings after.
    first = [k for k in own if model and (k in _IDENTIFYING or spec_of(model.options, k).required)]
    if model:
        _options(form, name, model, first)
    if wired:
        form.across(Trial(document, name))
    form.heading("Safety")
    form.fields(keys, Instrument, "instrument", _SAFETY, when=applies)
    form.heading("Measurement")
    measurement = [key for key in Instrument.model_fields if key not in _NOT_MEASUREMENT]
    form.fields(keys, Instrument, "instrument", measurement, when=applies)
    if "output" in table or (table.get("model") == METERED and can().unit == "Pa"):
        form.heading("Electrical output", keys=(*keys, "output"))
        if form.optional_table((*keys, "output"), "It is a transmitter, in mA, V or mV/V"):
            form.fields(
                (*keys, "output"), Output, "output", when=lambda k: _of_output(form, name, k)
            )
    if model and (rest := [key for key in own if key not in first]):
        form.heading("Settings of this model")
        _options(form, name, model, rest)
    form.heading(expected.TITLE)
    by_unit = {"Pa": expected.OF_GAUGE, "K": expected.OF_THERMOMETER}
    expected.add_expected(form, keys, lambda: () if can().is_valve else by_unit.get(can().unit, ()))
    form.heading("Connection")
    form.fields(keys, Instrument, "instrument", ["identity", "line"], when=lambda _: wired)
    if model:
        _options(form, name, model, [key for key in _OF_THE_LINK if key in options])
    form.heading("Traceability")
    form.fields(keys, Instrument, "instrument", _TRACEABILITY, when=lambda _: not can().is_valve)
    form.unknown_keys(keys, [*Instrument.model_fields, *options, "gas"])


def _model(form: Form, name: str, models: Mapping[str, Model]) -> Input:
    document, titles = form.document, {key: model.title for key, model in models.items()}
    field = One(spec_of(Instrument, "model"), lambda: list(models), titles)
    field.wide = True
    form.reshapers[field] = lambda: document.change(
        document.draft.set(("instruments", name, "model"), field.value())
    )
    return field


def _options(form: Form, name: str, model: Model, keys: list[str]) -> None:
    document, table = form.document, ("instruments", name)
    own: dict[str, Input] = {}
    for key in keys:
        spec = spec_of(model.options, key, model.dimensions.get(key, ""))
        if key == "unit" and not spec.choices:
            own[key] = Suggested(
                lambda: units_of(document.draft.table(*table)), "required" if spec.required else ""
            )
        else:
            own[key] = form.input_for(spec, key)

    def applies(key: str) -> bool:
        stated = document.draft.table(*table)
        if key == "ion_gauge":
            return _may_be_a_vacuum_gauge(form, name, abilities(stated))
        if stated.get("quantity") == "switch" and key in _OF_A_NUMBER:
            return False
        if "output" in stated and key in _FROM_THE_OUTPUT:
            return False
        units = _UNITS_OF_OPTION.get(key)
        return not units or abilities(stated).unit in units

    form.fields(table, model.options, "option", keys, own=own, when=applies)


def _of_output(form: Form, name: str, key: str) -> bool:
    high = str(form.document.draft.get("instruments", name, "output", "high") or "").strip()
    if key == "shunt":
        return not high.endswith("V")
    return key != "supply_effect" or not high.endswith("/V")


def _may_be_a_vacuum_gauge(form: Form, name: str, can: Abilities) -> bool:
    draft = form.document.draft
    table = draft.table("instruments", name)
    in_vacuum = "absolute" in (draft.get("mode") or "absolute", table.get("mode"))
    of_the_room = name in as_list(draft.get("roles", "room_pressure"))
    other = table.get("dial") or "output" in table or "pressure" in can.actions or of_the_room
    return can.unit == "Pa" and in_vacuum and not other


def _applies(form: Form, name: str, key: str, can: Abilities) -> bool:
    draft = form.document.draft
    if key in _UNIT_OF:
        is_contact = draft.get("instruments", name, "quantity") == "switch"
        return can.unit == _UNIT_OF[key] and not (can.is_valve or is_contact)
    match key:
        case "safe":
            return bool(can.safe_states)
        case "filament_limit":
            return "filament" in can.actions
        case "dial":
            return can.by_hand and can.unit == "Pa"
        case "head_temperature":
            unheated = can.rotor or "filament" in can.actions
            return _may_be_a_vacuum_gauge(form, name, can) and not unheated
        case "significant_digits":
            table = draft.table("instruments", name)
            return can.unit == "Pa" and not (table.get("dial") or "output" in table)
        case "display_unit":
            return bool(draft.get("instruments", name, "significant_digits"))
        case "line_limit":
            return bool(draft.get("instruments", name, "mode") == "differential")
        case "volume_share":
            groups = (as_list(draft.get("roles", r)) for r in ("thermometer", "fill_thermometer"))
            return any(name in names and len(names) > 1 for names in groups)
        case "scale":
            return name in as_list(draft.get("roles", "zero_indicator"))
        case "bore" | "u_head_temperature" | "u_bore" | "u_transpiration":
            return bool(draft.get("instruments", name, "head_temperature"))
        case "rotor_diameter" | "rotor_density" | "drag_drift":
            return can.rotor or name in as_list(draft.get("roles", "rotors"))
        case "u_pressure":
            return can.unit == "Pa" and name not in as_list(draft.get("roles", "gauges"))
    return can.unit == "Pa"
