"""The light and the dark theme. Colour only ever backs up a word or a sign."""

from dataclasses import asdict, dataclass
from functools import cache

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from gui.base.style import SHEET


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    """Of cards, fields, tables and plots."""
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_tint: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    bad: str
    bad_tint: str
    simulated: str
    curves: tuple[str, ...]


LIGHT = Colours(
    window="#f3f5f7", surface="#ffffff", border="#cfd6dd", text="#1b232b", muted="#5a6673",
    accent="#1763ad", on_accent="#ffffff", accent_tint="#dfecf9",
    good="#1b7040", good_tint="#dff2e6", warning="#855400", warning_tint="#fff0c7",
    bad="#b3261e", bad_tint="#fce4e1", simulated="#6a3fb0",
    curves=("#0072b2", "#d55e00", "#008a65", "#b8559a", "#9a7400", "#5b4bc4", "#2a9bb8", "#555f69"),
)  # fmt: skip
DARK = Colours(
    window="#171c21", surface="#20272e", border="#3b4651", text="#e6ebf0", muted="#9eabb8",
    accent="#6db3f5", on_accent="#0d1b29", accent_tint="#1f3a55",
    good="#6fd39a", good_tint="#1b3a2a", warning="#f2c25b", warning_tint="#43360f",
    bad="#ff9187", bad_tint="#4a2220", simulated="#c4a5f7",
    curves=("#56b4e9", "#ff9450", "#3fd0a4", "#ee9bcf", "#e9d555", "#a99cff", "#7fe0ee", "#b9c3cd"),
)  # fmt: skip


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT

    @property
    def dark(self) -> bool:
        return self.colours is DARK

    def apply(self, dark: bool) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        self.colours = DARK if dark else LIGHT
        if not application.styleSheet():
            application.setStyle("Fusion")
        application.setPalette(_palette(self.colours))
        application.setStyleSheet(
            SHEET.substitute(asdict(self.colours), disabled=_disabled(self.colours).name())
        )
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def set_role(widget: QWidget, role: str) -> None:
    """Give a widget one of the looks that the style sheet names, or with "" the plain one."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        QApplication.sendEvent(widget, QEvent(QEvent.Type.StyleChange))  # for the new padding


def _disabled(colours: Colours) -> QColor:
    return (
        QColor(colours.muted).darker(140) if colours is DARK else QColor(colours.muted).lighter(150)
    )


def _palette(colours: Colours) -> QPalette:
    palette, role = QPalette(QColor(colours.surface), QColor(colours.window)), QPalette.ColorRole
    for colour, roles in (
        (colours.surface, (role.Base, role.Button, role.ToolTipBase)),
        (colours.window, (role.Window, role.AlternateBase)),
        (colours.text, (role.WindowText, role.Text, role.ButtonText, role.HighlightedText)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Link, role.Accent)),
        (colours.accent_tint, (role.Highlight,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, _disabled(colours))
    return palette
