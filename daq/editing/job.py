"""A job as a draft."""

from pathlib import Path

from daq.editing.data import leaves
from daq.editing.draft import Draft
from daq.editing.storage import Stored, read_draft
from evaluation.base.files import validate
from evaluation.setup.job import Job


def typed_job(job: Job) -> Draft:
    draft = Draft.parse("format = 1\n")
    for keys, value in leaves(job.model_dump(exclude_defaults=True, exclude={"budget"})):
        if isinstance(value, float):
            value = f"{value:.15g} Pa" if keys[-1] == "absolute" else f"{value * 100:.15g} %"
        draft = draft.set(keys, value)
    return draft.set(("budget",), [line.typed() for line in job.budget] or None)


def read_job(file: Path) -> Stored:
    """A file of another kind is refused."""
    stored = read_draft(file)
    validate(stored.draft.data, Job, file=file, folder=file.parent, any_size=True)
    return stored
