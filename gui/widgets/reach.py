"""Where the pressure will go, in large letters, above the range of each gauge."""

from PySide6.QtWidgets import QWidget

from daq.protocol import Reach
from gui.base.preferences import display
from gui.widgets.basic import column, enlarge, label, lay_out, show_text


class ReachView(QWidget):
    def __init__(self, ahead: Reach | None = None) -> None:
        super().__init__()
        self.first, self.highest, self.ranges = (label(wrap=True) for _ in range(3))
        for each in (self.first, self.highest):
            enlarge(each, 17, bold=True)
        lay_out(self, column(self.first, self.highest, self.ranges, spacing=4))
        self.setContentsMargins(0, 0, 0, 8)
        if ahead:
            self.show_reach(ahead)

    def show_reach(self, ahead: Reach) -> None:
        pressure = display().pressure
        show_text(self.first, ahead.first_words(pressure))
        show_text(self.highest, ahead.highest_words(pressure))
        show_text(self.ranges, "\n".join(ahead.range_words(pressure)))
