"""Changing the keys of a comparison that do not bear on how its tables are read."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.comparison.inputs.model import Comparison, Roll, blame_key, name_key
from evaluation.comparison.inputs.settings import Proficiency, Report, Settings

_ALONE = ("title", "source", "quantity", "pilot", "show", "schedule")
_OF_CHECKS = ("transfer.instability", "transfer.drift_fit")
CHANGEABLE = (
    *_ALONE,
    *(f"report.{key}" for key in Report.model_fields),
    *(f"proficiency.{key}" for key in Proficiency.model_fields),
    *(f"transfer.{key}" for key in ("description", "applies_to", "drift")),
    *_OF_CHECKS,
)


def setting(comparison: Comparison, key: str) -> Any:
    table, _, name = key.rpartition(".")
    if key == "title":
        return comparison.title
    return getattr(getattr(comparison.settings, table) if table else comparison.settings, name)


def with_settings(comparison: Comparison, changes: Mapping[str, Any]) -> Comparison:
    """A copy with keys such as ``report.author`` set as in its file. None restores the default."""
    settings = comparison.settings
    for key, value in changes.items():
        if key not in CHANGEABLE:
            remedy = suggestion(key, CHANGEABLE)
            raise InputError(f"{key!r} is no key that can be set here", remedy=remedy)
        table, _, name = key.rpartition(".")
        typed = {} if value is None else {name: value}
        data = {"results": [{"file": "-"}], **({table: typed} if table else typed)}
        if table == "transfer":
            data[table] = {**typed, "file": settings.transfer.file}
        checked = validate(data, Settings)
        new = getattr(getattr(checked, table) if table else checked, name)
        if key == "pilot":
            roll = Roll(lab.name for lab in comparison.laboratories)
            new = tuple(roll.find(lab, blame_key(None, key)) for lab in new)
        if key == "schedule":
            spelled = {name_key(lab.name): lab.name for lab in comparison.laboratories}
            new = tuple(
                v.model_copy(update={"lab": spelled.get(name_key(v.lab), v.lab)}) for v in new
            )
        if key in _OF_CHECKS and new != (old := setting(comparison, key)):
            _refuse_if_read_already(comparison, key, {old, new})
        if table:
            name, new = table, getattr(settings, table).model_copy(update={name: new})
        settings = settings.model_copy(update={name: new})
    title = settings.title if changes.get("title") else None
    changed = {**comparison.changed, **changes}
    return replace(comparison, settings=settings, title=title or comparison.title, changed=changed)


def _refuse_if_read_already(comparison: Comparison, key: str, values: set[str]) -> None:
    settings = comparison.settings
    of_checks = settings.transfer.file and values & {"given", "weighted"}
    runs = any(source.file.lower().endswith((".run", ".json")) for source in settings.results)
    if of_checks or (runs and "none" in values):
        problem = "this changes how the files are read"
        raise InputError(problem, place=key, remedy="Set it in comparison.toml")
