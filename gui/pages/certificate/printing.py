"""A certificate on paper."""

from collections.abc import Sequence

from PySide6.QtCore import QMarginsF, QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from evaluation.base import InputError

DOTS_PER_INCH = 300.0


def choose_printer(parent: QWidget, title: str, pages: int) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, pages)
    return printer if dialog.exec() else None


def print_pages(printer: QPrinter, pages: Sequence[bytes]) -> int:
    """Pictures of whole sheets, margins and all. Gives the number that were sent."""
    printer.setFullPage(True)
    printer.setPageMargins(QMarginsF())
    wanted = printer.pageRanges()
    chosen = [page for n, page in enumerate(pages, 1) if wanted.isEmpty() or wanted.contains(n)]
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError("the printer did not take the pages", remedy="Save the PDF, and print it")
    try:
        for n, page in enumerate(chosen):
            if n:
                printer.newPage()
            image, sheet = QImage.fromData(page), painter.viewport()
            size = image.size().scaled(sheet.size(), Qt.AspectRatioMode.KeepAspectRatio)
            painter.drawImage(QRect(QPoint((sheet.width() - size.width()) // 2, 0), size), image)
    finally:
        painter.end()
    return len(chosen)
