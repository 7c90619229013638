"""The forms of a bench's meters and of a laboratory's own budget lines."""

from daq.editing import Keys
from evaluation.setup import Meter, OwnLine, Traceability
from gui.forms.form import Form
from gui.forms.rows import add_groups
from gui.widgets.basic import STRETCH, button, label, row


def add_own_lines(form: Form) -> None:
    """The form's source ``gauges`` names those to which a line may apply."""
    if isinstance(name := form.document.draft.get("budget"), str):
        form.across(label(f"They are read from {name}", wrap=True))
        form.across(form.note_for(("budget",)).label)
    else:
        add_groups(form, ("budget",), OwnLine, "budget line")


def add_meters(form: Form) -> None:
    document = form.document
    meters = document.draft.table("meters")
    on_paper = list(Traceability.model_fields)
    own = [key for key in Meter.model_fields if key not in on_paper]

    def remove(keys: Keys) -> None:
        document.change(document.draft.remove(keys if len(meters) > 1 else keys[:1]))

    for name in meters:
        keys = ("meters", name)
        remover = button("Remove", lambda keys=keys: remove(keys))  # type: ignore[misc]
        remover.setAccessibleName(f"Remove the meter {name}")
        form.across(row(label(name, "muted"), STRETCH, remover))
        form.across(form.note_for(keys).label)
        form.fields(keys, Meter, "meter", [*own, *on_paper])

    def add() -> None:
        name = next(f"meter-{n}" for n in range(1, len(meters) + 2) if f"meter-{n}" not in meters)
        document.focus = f"meters.{name}.absolute"
        document.change(document.draft.set(("meters", name), {}))

    form.across(row(button("Add a meter", add), STRETCH))
