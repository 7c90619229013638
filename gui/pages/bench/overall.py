"""The forms of the bench as a whole: its medium and site, and its roles."""

from PySide6.QtWidgets import QLineEdit

from daq.bench import MANY, ROLES, Bench
from daq.editing import bench
from evaluation.setup import GASES, Liquid
from gui.content.rewording import use_name
from gui.forms.budget import add_meters, add_own_lines
from gui.forms.form import Form
from gui.forms.pickers import One, Several
from gui.forms.schema import Spec
from gui.pages.bench.choices import instruments, role_sources
from gui.widgets.basic import STRETCH, button, named, row


def fill_general(form: Form) -> None:
    document = form.document
    form.sources["gas"] = lambda: list(GASES)
    form.heading("General", keys=())
    keys = ("name", "description", "mode", "gas", "gravity", "u_height", "typed_room", "simulated")
    form.fields((), Bench, "bench", keys)
    if form.optional_table(("liquid",), "The pressure medium is a liquid"):
        form.fields(("liquid",), Liquid, "liquid")
    form.sources |= {
        "instruments": lambda: [*instruments(document)(), *document.draft.table("places")]
    }
    form.sources["gauges"] = lambda: _tested(form)
    form.heading("Meters", "A voltmeter that reads analogue outputs adds its own uncertainty.")
    add_meters(form)
    form.heading("The laboratory's own budget lines", "They enter every budget on this bench.")
    add_own_lines(form)


def _tested(form: Form) -> list[str]:
    names = form.document.draft.get("roles", "gauges")
    return [names] if isinstance(names, str) else list(names) if isinstance(names, list) else []


def fill_roles(form: Form) -> None:
    document = form.document
    sources = role_sources(document)
    form.heading("What does what", "A protocol asks for instruments by their use.", ("roles",))
    for role in {**ROLES, **document.draft.table("roles")}:
        source = sources.get(role, instruments(document))
        several = role in MANY or role not in ROLES
        field = Several(source) if several else One(Spec("choice"), source, form.words.names(role))
        title, help_text = form.words.of("roles", role) if role in ROLES else (use_name(role), "")
        form.field(("roles", role), field, title, help_text)
        if role == "room_temperature" and not document.draft.get("roles", role):
            tip = "The operator reads a thermometer at the start and the end of each run."
            typed = button(
                "Have it typed",
                lambda: document.change(bench.add_typed_room(document.draft)),
                tip=tip,
            )
            form.across(row(typed, STRETCH), 1)

    def add() -> None:
        role = name.text().strip()
        if role and document.draft.get("roles", role) is None:
            document.focus = f"roles.{role}"
            document.change(document.draft.set(("roles", role), []))

    name = named(QLineEdit(placeholderText="A protocol's own, such as rotors"), "New use")
    name.setMinimumWidth(280)
    name.returnPressed.connect(add)
    form.across(row(name, button("Add the use", add), STRETCH), 1)
