"""Details of a job that were supplied after its run, in a file beside it."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import load_toml, parse_toml, read_text, suggestion
from evaluation.base.outputs import replacing
from evaluation.setup.job import Job
from evaluation.setup.typed_job import typed_entries

PathName = str | PathLike[str]


def job_beside(run: PathName) -> Path:
    """Where details that the run lacks are kept: ``NAME.job.toml`` beside ``NAME.run``."""
    return Path(run).with_suffix(".job.toml")


def save_job(run: PathName, job: Job) -> None:
    """Beside the run, which itself is never changed. The file's comments stay."""
    import tomlkit

    entries = typed_entries(job)
    file = job_beside(run)
    text = read_text(file) if file.exists() else ""
    parse_toml(text, file)  # names the place if the file was spoilt meanwhile
    document = tomlkit.parse(text)
    _update(document, entries)
    with replacing(file) as draft:
        draft.write_text(tomlkit.dumps(document), encoding="utf-8")


def _update(table: dict[str, Any], entries: Mapping[str, Any]) -> None:
    for key in table.keys() - entries.keys():
        del table[key]
    for key, value in entries.items():
        if isinstance(value, dict) and isinstance(table.get(key), dict):
            _update(table[key], value)
        elif table.get(key) != value:
            table[key] = value


def completed_job(recorded: Job, added: Job | PathName | None, gauges: Iterable[str]) -> Job:
    """The recorded job, with every entry that ``added`` fills in."""
    if added is None:
        return recorded
    job = added if isinstance(added, Job) else load_toml(Path(added), Job)
    for name in job.gauges.keys() - set(gauges):
        raise InputError(
            f"{name!r} is not a gauge under test in this run",
            file=None if isinstance(added, Job) else added,
            place="gauges",
            remedy=suggestion(name, gauges),
        )
    return Job.model_validate(_overlaid(recorded.model_dump(), job.model_dump()))


def _overlaid(old: Any, new: Any) -> Any:
    """A tolerance is replaced as a whole, for its zeros mean something; and so is a budget."""
    if not (isinstance(old, dict) and isinstance(new, dict)) or "of_reading" in new:
        return old if new in ("", None, ()) and old is not None else new
    return {key: _overlaid(old.get(key), new.get(key)) for key in old | new}
