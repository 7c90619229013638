"""The forms of all in a protocol that is not a step."""

from daq.protocol import Condition, Method, Protocol, Range, Sampling, Setting, Settling, Stability
from evaluation.methods import method_named, method_names
from evaluation.setup import GASES
from gui.forms.form import Form
from gui.forms.inputs import Lines
from gui.forms.pickers import One
from gui.forms.rows import add_grid, add_table
from gui.forms.schema import Spec

_OF_VACUUM = "transpiration_form"


def fill_general(form: Form) -> None:
    form.sources["gas"] = lambda: list(GASES)
    form.heading("General", keys=())
    keys = ("name", "title", "description", "mode", "gas")
    form.fields((), Protocol, "protocol", keys, own={"description": Lines()})
    form.unknown_keys((), Protocol.model_fields)


def fill_evaluation(form: Form) -> None:
    document, keys = form.document, ("evaluation",)
    methods = {name: method_named(name) for name in method_names()}
    titles = {name: each.label for name, each in methods.items()}
    method = One(Spec("choice"), lambda: list(methods), {**form.words.names("method"), **titles})

    def choose() -> None:
        """The options that the new method also has are kept."""
        name, table = method.value(), document.draft.table(*keys)
        known = methods[name].Options.model_fields if name in methods else {}
        kept = {key: value for key, value in table.items() if key in known}
        document.change(document.draft.set(keys, name and {"method": name, **kept}))

    form.heading("Evaluation", keys=keys)
    form.reshapers[method] = choose
    form.fields(keys, Method, "evaluation", own={"method": method})
    if chosen := methods.get(str(document.draft.get(*keys, "method"))):
        options = chosen.Options
        # A method's own options come before those that it shares with others.
        own = (key for each in options.__mro__ for key in vars(each).get("__annotations__", ()))
        shown = [key for key in dict.fromkeys(own) if key in options.model_fields]
        add_table(form, keys, options, "evaluation", (key for key in shown if key != _OF_VACUUM))
        if _OF_VACUUM in shown:
            modes = form.sources["bench_modes"]
            form.fields(
                keys, options, "evaluation", [_OF_VACUUM], when=lambda _: "absolute" in modes()
            )
        form.unknown_keys(keys, ["method", *options.model_fields])


def fill_setting(form: Form) -> None:
    text = "How closely a dosing valve or a controller must reach each point."
    form.heading("Setting a pressure", text, ("setting",))
    form.fields(("setting",), Setting, "setting")


def fill_stability(form: Form) -> None:
    form.heading("Stability", "Without it, only the steps' fixed waits apply.", ("stability",))
    if form.optional_table(("stability",), "Read a point only once it is stable"):
        form.fields(("stability",), Stability, "stability")


def fill_settling(form: Form) -> None:
    text = "What may still be to come is bounded from the approach so far, and enters the budget."
    form.heading("Foreseen settling", text, ("settling",))
    if form.optional_table(("settling",), "Read a point as soon as its uncertainty allows"):
        form.fields(("settling",), Settling, "settling")


def fill_sampling(form: Form) -> None:
    form.heading("Readings", keys=("sampling",))
    form.fields(("sampling",), Sampling, "sampling")
    form.fields((), Protocol, "protocol", ["after_pause"])
    form.heading(
        "Ranges", "For gauges that have them: ×1 above the last. Without any, none is switched."
    )
    add_grid(form, ("ranges",), Range, "range")


def fill_conditions(form: Form) -> None:
    form.heading("Conditions", "Checked before every point. Type limits with their unit: 18 °C.")
    add_grid(form, ("conditions",), Condition, "condition")
