"""The list of an archive's gauges. What is said of each comes from evaluation.history."""

from collections.abc import Sequence

from daq.results import Archive
from evaluation.history import History, output

HEADINGS = ("Serial number", "Customer", "Runs", "Latest")


def matching(archive: Archive, search: str) -> list[History]:
    wanted = search.strip().casefold()

    def words(history: History) -> str:
        jobs = (record.job for record in history.records)
        return " ".join([output.title(history), *(f"{j.customer.name} {j.order}" for j in jobs)])

    return [each for each in archive.gauges if wanted in words(each).casefold()]


def rows_of(histories: Sequence[History]) -> list[tuple[str, ...]]:
    return [
        (
            h.serial + " (simulated)" * h.simulated,
            h.latest.job.customer.name,
            str(len(h.records)),
            h.latest.day.isoformat(),
        )
        for h in histories
    ]


def notice_of(archive: Archive) -> str:
    return (
        "" if archive.gauges else "No gauge has a history here. Runs are matched by serial number."
    )
