"""The manual, under Help."""

import sysconfig
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from gui.widgets.basic import STRETCH, button, column, lay_out, named, row
from gui.widgets.dialogs import tell

FIRST, INDEX = "operator/operators-guide.md", "README.md"
WIDEST_PICTURE = 860


def folder() -> Path | None:
    """In a checkout, or where an installation has put it."""
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    installed = (Path(sysconfig.get_path("data", each), "share", "barobench") for each in schemes)
    places = (Path(__file__).parents[2] / "docs", *installed)
    return next((place for place in places if (place / FIRST).is_file()), None)


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        url = self.source().resolved(QUrl(name))
        if not url.path().endswith(".png"):
            return super().loadResource(kind, name)
        picture = QImage(url.toLocalFile())
        picture.setDevicePixelRatio(max(picture.width() / WIDEST_PICTURE, 1.0))
        return picture


def show_manual(window: QWidget) -> None:
    if (place := folder()) is None:
        tell(window, "Manual", "This copy has no manual. It is the folder docs of the source.")
        return
    dialog, pages = QDialog(window), named(_Pages(openExternalLinks=True), "Manual")
    dialog.setWindowTitle("Manual")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    index = QUrl.fromLocalFile(place / INDEX)
    moves = button("‹ Back", pages.backward), button("Contents", lambda: pages.setSource(index))
    lay_out(dialog, column(row(*moves, STRETCH), pages), 10)
    pages.setSource(QUrl.fromLocalFile(place / FIRST))
    pages.setFocus()
    dialog.resize(WIDEST_PICTURE + 70, window.height() - 60)
    dialog.show()
