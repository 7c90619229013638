"""Filing a run that has ended, if this PC uses a laboratory's record."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from evaluation.base import record_folder
from gui.base.workers import in_background
from gui.content.rewording import plain
from gui.widgets.dialogs import tell

if TYPE_CHECKING:
    from daq.laboratory import Filing


def file_in_the_record(window: QWidget, run: Path) -> None:
    """The user hears of it only if it fails."""

    def file() -> "list[Filing]":
        from daq.laboratory import file_ended

        return file_ended(run)

    def report(filings: "list[Filing]") -> None:
        if waiting := [plain(str(each)) for each in filings if not each.filed]:
            tell(window, "Not filed yet", "\n\n".join(waiting))

    if record_folder():
        in_background(window, file, report)
