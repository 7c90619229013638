"""The form of a standard whose papers and figures stand in the laboratory's record."""

from collections.abc import Callable

from daq.editing import Keys
from daq.laboratory import bench_keys
from evaluation.standards import KINDS, Standard
from gui.forms.form import Form
from gui.forms.pickers import Source
from gui.widgets.basic import label


def fill_registered(
    form: Form, keys: Keys, sources: Callable[[type[Standard]], dict[str, Source]]
) -> None:
    """Only how it is connected is set here. Without a ``kind``, the keys that it has tell that."""
    table = form.document.draft.table(*keys)
    fitting = (kind for kind in KINDS.values() if table.keys() <= kind.model_fields.keys())
    model = KINDS.get(str(table.get("kind"))) or next(fitting, Standard)
    form.heading(str(keys[1]), "Registered standard", keys)
    form.across(label("Its certificates are kept on the Laboratory page.", "muted", wrap=True))
    form.words = form.words.with_labels("standard", model.form_labels())
    form.sources |= sources(model)
    wanted = {*bench_keys(model), *table} - {"kind", "registered", "correct_drift", *model.rows}
    own = [key for key in model.model_fields if key in wanted]
    form.fields(keys, model, "standard", ["registered", "correct_drift", *own])
    form.unknown_keys(keys, model.model_fields)
