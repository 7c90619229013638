"""The queue of a standing bench: the job in hand and those that wait. Every change is stored."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from daq.editing import JobQueue, read_queue, write_queue
from evaluation.base import InputError
from gui.forms.job.content import WAITING, waiting_row
from gui.widgets.basic import STRETCH, button, column, label, lay_out, row
from gui.widgets.dialogs import Question
from gui.widgets.table import TextTable


class Waiting(QWidget):
    taken_up = Signal()
    """Another job is in hand."""
    failed = Signal(Exception)

    def __init__(self) -> None:
        super().__init__()
        self.queue, self._bench = JobQueue(), ""
        self.title, self.table = label("", "heading"), TextTable("Jobs that wait")
        self.table.setSelectionMode(TextTable.SelectionMode.SingleSelection)
        self.table.setFixedHeight(4 * (self.fontMetrics().height() + 8) + 6)
        self.take = button("Do it next", self._take, tip="The job above then waits first")
        self.drop = button("Drop…", self._drop)
        lay_out(self, column(row(self.title, STRETCH, self.take, self.drop), self.table))
        self.table.activated.connect(self._take)
        self.hide()

    def use(self, bench: str) -> None:
        """The file is small and on this PC, and a change must not overtake its reading."""
        if bench == self._bench:
            return
        self._bench, self.queue, problem = bench, JobQueue(), None
        try:
            self.queue = read_queue(bench)
        except (InputError, OSError) as error:
            problem = error
        self._list()
        self.taken_up.emit()
        if problem:
            self.failed.emit(problem)

    def keep(self, queue: JobQueue) -> None:
        if queue != self.queue:
            self.queue = queue
            self._list()
            try:
                write_queue(self._bench, queue)
            except InputError as error:
                self.failed.emit(error)

    def change(self, queue: JobQueue) -> None:
        """To one with another job in hand."""
        self.keep(queue)
        self.taken_up.emit()

    def _list(self) -> None:
        waiting = self.queue.waiting
        self.title.setText(f"Waiting: {len(waiting)} job{'s' * (len(waiting) != 1)}")
        self.table.set_rows(WAITING, [waiting_row(each.job) for each in waiting])
        self.table.selectRow(0)
        self.setVisible(bool(waiting))

    def _take(self) -> None:
        self.change(self.queue.settled().take_up(self.table.selected_row() or 0))

    def _drop(self) -> None:
        chosen = self.queue.waiting[self.table.selected_row() or 0]

        def drop() -> None:
            if chosen in self.queue.waiting:  # the question is not modal
                self.keep(self.queue.without(self.queue.waiting.index(chosen)))

        text = f"Take {', '.join(chosen.job.gauges)} off the queue? Its entries are not kept."
        question = Question(self, "Drop the job", text, "Drop it")
        question.accepted.connect(drop)
        question.show()
