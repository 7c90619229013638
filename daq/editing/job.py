"""A job as a draft."""

from pathlib import Path

from daq.editing.data import leaves
from daq.editing.draft import Draft
from daq.editing.storage import Stored, read_draft
from evaluation.base.files import validate
from evaluation.setup.job import Job
from evaluation.setup.typed_job import typed_entries


def typed_job(job: Job) -> Draft:
    draft, entries = Draft.parse("format = 1\n"), typed_entries(job)
    budget = entries.pop("budget", None)
    for keys, value in leaves(entries):
        draft = draft.set(keys, value)
    return draft.set(("budget",), budget)


def read_job(file: Path) -> Stored:
    """A file of another kind is refused."""
    stored = read_draft(file)
    validate(stored.draft.data, Job, file=file, folder=file.parent, any_size=True)
    return stored
