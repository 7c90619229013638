"""The jobs that wait for a bench, kept on this PC so that closing the window loses none."""

import hashlib
import itertools
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict

from evaluation.base.errors import InputError
from evaluation.base.outputs import replacing
from evaluation.base.places import home
from evaluation.setup.job import Job


class Queued(BaseModel):
    model_config = ConfigDict(frozen=True)

    job: Job = Job()
    protocol: str = ""
    """Where the operator has picked one, in place of the suggestion."""


class JobQueue(BaseModel):
    model_config = ConfigDict(frozen=True)

    in_hand: Queued = Queued()
    waiting: tuple[Queued, ...] = ()
    run: Path | None = None
    """That which was asked for with the job in hand. A start that is refused makes no file."""

    def settled(self) -> Self:
        """Without the job in hand, if its run has begun."""
        if self.run and self.run.exists():
            return self.model_copy(update={"in_hand": Queued(), "run": None})
        return self

    def holding(self, queued: Queued) -> Self:
        return self.model_copy(update={"in_hand": queued, "run": None})

    def put_off(self) -> Self:
        return self._with(Queued(), (*self.waiting, self.in_hand))

    def take_up(self, index: int = 0) -> Self:
        """A job in hand takes the first place among those that wait."""
        others = self.without(index).waiting
        return self._with(self.waiting[index], (self.in_hand, *others))

    def without(self, index: int) -> Self:
        return self._with(self.in_hand, self.waiting[:index] + self.waiting[index + 1 :])

    def in_parts(self, first: Job, *later: Job) -> Self:
        """The job in hand as several, which come before all that wait."""
        parts = [Queued(job=each, protocol=self.in_hand.protocol) for each in (first, *later)]
        return self._with(parts[0], (*parts[1:], *self.waiting))

    def _with(self, in_hand: Queued, waiting: tuple[Queued, ...]) -> Self:
        return type(self)(in_hand=in_hand, waiting=tuple(q for q in waiting if q.job.gauges))


def queue_path(bench: str) -> Path:
    """``bench`` is a file's whole path, or a built-in name. Its jobs name its places."""
    mark = hashlib.sha256(bench.encode(errors="replace")).hexdigest()[:8]
    return home() / "queues" / f"{Path(bench).stem[:40]}-{mark}.json"


def read_queue(bench: str) -> JobQueue:
    """One that cannot be read is moved aside, so that the next change does not replace it."""
    file = queue_path(bench)
    if not file.exists():
        return JobQueue()
    try:
        queue = _stored(file)
    except ValueError:
        names = (file.with_suffix(f".unread-{n}") for n in itertools.count(1))
        kept = file.rename(next(name for name in names if not name.exists()))
        problem = "the jobs that waited cannot be read, and are kept in this file"
        raise InputError(problem, file=kept, remedy="Enter them again") from None
    return queue if queue.in_hand.job.gauges else queue.holding(Queued())


def write_queue(bench: str, queue: JobQueue) -> None:
    with replacing(queue_path(bench)) as draft:
        draft.write_text(queue.model_dump_json(indent=1), encoding="utf-8")


def jobs_waiting(bench: str) -> int:
    """With the one in hand. It changes no file, and counts none in one that cannot be read."""
    try:
        queue = _stored(queue_path(bench))
    except (ValueError, OSError):
        return 0
    return len(queue.waiting) + bool(queue.in_hand.job.gauges)


def _stored(file: Path) -> JobQueue:
    return JobQueue.model_validate_json(file.read_text(encoding="utf-8-sig")).settled()
