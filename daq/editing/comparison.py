"""Keeping a comparison with the choices that were made for it."""

from pathlib import Path

from daq.editing.data import Keys, leaves
from daq.editing.draft import Draft
from daq.editing.storage import read_draft, rebased, write_draft
from daq.results.evaluate import evaluate_run
from evaluation.base.errors import InputError
from evaluation.base.files import read_bytes
from evaluation.base.outputs import replacing
from evaluation.comparison import Outcome, builtin_folder, builtin_names, load_comparison, setting

LARGEST_BUILT_IN_TABLE = 1_000_000


def is_built_in(file: Path) -> bool:
    return file.absolute().parent in map(builtin_folder, builtin_names())


def save_comparison(outcome: Outcome, file: Path) -> None:
    """With its method, and who is left out and why. A built-in one brings its tables."""
    comparison, file = outcome.comparison, file.absolute()
    source, settings = comparison.file, comparison.settings
    if is_built_in(file):
        raise InputError("is among the built-in files", file=file, remedy="Choose another folder")
    if source:
        draft = read_draft(source).draft
    elif any(result.point.nominal for result in comparison.results) and not comparison.pressures:
        raise InputError(
            "the table's nominal values have no unit, which a saved comparison needs",
            remedy="Put the unit in their heading, like nominal (Pa)",
        )
    else:
        kept = {"file", "lab", "sheet", "columns"}
        results = [
            each.model_dump(include=kept, exclude_defaults=True) for each in settings.results
        ]
        draft = Draft.parse("format = 1\n").set(("title",), comparison.title)
        draft = draft.set(("results",), results)
    if source and is_built_in(source):
        for name in settings.files():
            _copy(source.parent / name, file.parent / name)
    else:
        draft = rebased(
            draft, _file_places(draft), source and source.absolute().parent, file.parent
        )
    for key, typed in comparison.changed.items():
        value = setting(comparison, key)
        if isinstance(value, tuple):
            value = [
                v if isinstance(v, str) else v.model_dump(exclude_defaults=True) for v in value
            ]
        as_typed = typed is None or isinstance(value, float)  # 0.1 % stays so
        draft = draft.set(tuple(key.split(".")), typed if as_typed else value)
    left_out = {lab.name: lab.left_out for lab in comparison.laboratories if lab.left_out}
    draft = draft.set(("reference", "method"), outcome.method)
    draft = draft.set(("reference", "leave_out"), left_out or None)
    if outcome.reference_lab:
        draft = draft.set(("reference", "laboratory"), outcome.reference_lab)
    write_draft(draft, file)
    for lab in load_comparison(file, evaluate_run).laboratories:
        if lab.left_out and lab.name not in left_out:
            raise InputError(
                f"is saved, but a table still leaves {lab.name} out",
                file=file,
                remedy="Remove the reason from that table",
            )


def _file_places(draft: Draft) -> list[Keys]:
    return [
        keys
        for keys, _ in leaves(draft.data)
        if {"file", "join", "laboratories"} & {*keys}
        and not {"columns", "laboratory_columns"} & {*keys}
    ]


def _copy(source: Path, target: Path) -> None:
    data = read_bytes(source, LARGEST_BUILT_IN_TABLE)
    if target.exists() and (target.stat().st_size != len(data) or target.read_bytes() != data):
        raise InputError("exists already", file=target, remedy="Choose an empty folder")
    with replacing(target) as new:
        new.write_bytes(data)
