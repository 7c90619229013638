"""File > Read a table: see how any table is understood, and go on with it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from daq.editing import COMPARISON, CORRECTIONS, WEIGHTS
from gui.base.workers import in_background
from gui.forms.table_dialog import TABLES, TableDialog, TableFile
from gui.widgets import dialogs

_VERBS = {COMPARISON: "Compare", CORRECTIONS: None, WEIGHTS: None}


def read_a_table(window: QWidget, compare: Callable[[TableFile], object]) -> None:
    def go_on(table: TableFile) -> None:
        if table.use == COMPARISON:
            compare(table)
        elif table.use not in _VERBS:
            suggested = table.file.with_name(f"{table.file.stem}-results.xlsx")
            kinds = "Workbook (*.xlsx);;CSV (*.csv)"
            if out := dialogs.file_to_save(window, "Write the results", suggested, kinds):
                in_background(window, lambda: _write_results(table, out), written)

    def written(out: Path) -> None:
        dialogs.tell(window, "Results", f"The results are in {out}.", warning=False)

    if file := dialogs.file_to_open(window, "Read a table", f"Tables ({TABLES} *.xml)"):
        TableDialog(window, TableFile(file), _verb, go_on).show()


def _verb(use: str) -> str | None:
    return _VERBS.get(use, "Write the results…")


def _write_results(table: TableFile, out: Path) -> Path:
    from evaluation import InputError, evaluate_table, write_csv

    if out.exists() and out.samefile(table.file):
        raise InputError("the results would overwrite it", file=out, remedy="Choose another name")
    method, settings = table.use or "", table.settings
    evaluation = evaluate_table(
        table.file, method, settings, columns=table.columns, sheet=table.sheet
    )
    write_csv(evaluation, out)
    return out
