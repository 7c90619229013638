"""The form of a place, at which a job can put a gauge."""

from collections.abc import Mapping

from daq.bench import MeterChannel, Place
from daq.rig import Model
from gui.forms.form import Form
from gui.forms.pickers import One
from gui.forms.schema import Spec, spec_of
from gui.pages.bench.choices import valves
from gui.pages.bench.instrument import METERED, Port, ports_of


def fill_place(form: Form, name: str, models: Mapping[str, Model]) -> None:
    document, keys = form.document, ("places", name)
    form.sources["isolation"] = valves(document)
    form.heading(name, "A place for a job's gauge", keys)
    own = [key for key in Place.model_fields if key != "meter"]
    form.fields(keys, Place, "place", own, own={"address": Port(ports_of(document), "none")})
    form.unknown_keys(keys, Place.model_fields)
    keys_of_meter = (*keys, "meter")
    if not form.optional_table(keys_of_meter, "A meter reads a transmitter's output here"):
        return
    options = models[METERED].options
    meters = spec_of(options, "meter").choices
    titles = {key: model.title for key, model in models.items()}
    inputs = {
        "model": One(Spec("choice", required=True), lambda: meters, titles),
        "address": Port(ports_of(document)),
    }
    stated = document.draft.table(*keys_of_meter).keys() - MeterChannel.model_fields.keys()
    further = [key for key in options.model_fields if key == "channel" or key in stated]
    form.fields(keys_of_meter, MeterChannel, "channel", inputs, own=inputs)
    form.fields(keys_of_meter, options, "option", further)
    form.fields(keys_of_meter, MeterChannel, "output", ["shunt", "supply"])
    form.heading("The meter's connection")
    form.fields(keys_of_meter, MeterChannel, "channel", ["line"])
    form.unknown_keys(keys_of_meter, [*MeterChannel.model_fields, *further])
