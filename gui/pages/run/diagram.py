"""The live diagram of the bench."""

from functools import lru_cache

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QTransform,
)
from PySide6.QtWidgets import QFrame, QScrollArea, QToolTip, QWidget

from gui.base.preferences import display
from gui.base.theme import theme
from gui.content.digest import Digest
from gui.content.sketch import BOX, HEIGHT, PORT, VALVE, Part, Sketch
from gui.pages.run.faces import Face, face_of
from gui.widgets.basic import tool_tip

MARGIN = 6
SMALLEST, LARGEST = 0.75, 1.5
"""Of its natural size. Below that it scrolls, for the words could not be read."""
_LEFT, _MIDDLE = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter


class Diagram(QWidget):
    picked = Signal(str, QPoint)
    """The part that was clicked, and where on the screen."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Diagram of the bench")
        self.setMouseTracking(True)
        self.sketch: Sketch | None = None
        self.faces: dict[Part, Face] = {}
        self.workable = False
        """A click on a part offers its orders."""
        self._line = ""

    def in_frame(self) -> QScrollArea:
        area = QScrollArea(widgetResizable=True)
        area.setAccessibleName("The bench")
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setProperty("role", "card")
        area.setWidget(self)
        for each in (self, area.viewport()):
            each.setAutoFillBackground(False)
        return area

    def build(self, digest: Digest) -> None:
        self.sketch, self.faces = Sketch(digest.channels.plumbing), {}
        width, height = (round(SMALLEST * n) + 2 * MARGIN for n in (self.sketch.width, HEIGHT))
        self.setMinimumSize(width, height)

    def refresh(self, digest: Digest, now: float, line: str) -> None:
        """``line`` is the role of the badge that says what is in the line."""
        if self.sketch is None or not self.isVisible():
            return
        shown = display()
        faces = {part: face_of(part, digest, now, shown) for part in self.sketch.parts}
        if (faces, line) != (self.faces, self._line):
            self.faces, self._line = faces, line
            self.setAccessibleDescription("; ".join(f.words(p) for p, f in faces.items()))
            self.update()

    def place_of(self, name: str) -> QPoint:
        part = next(part for part in self.faces if part.name == name)
        return self._transform().map(QPointF(part.x, part.y)).toPoint()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (part := self._at(QPointF(event.pos()))):
            QToolTip.showText(event.globalPos(), tool_tip(self.faces[part].words(part)), self)
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        part, shapes = self._at(event.position()), Qt.CursorShape
        workable = self.workable and part and part.shape != "end"
        self.setCursor(shapes.PointingHandCursor if workable else shapes.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (part := self._at(event.position())) and part.shape != "end":
            self.picked.emit(part.name, event.globalPosition().toPoint())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sketch is None:
            return
        colours = theme().colours
        tints = {"vented": colours.good, "pumped": colours.accent, "pressed": colours.curves[1]}
        states = {part.name: face.value for part, face in self.faces.items()}
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self._transform())
            for pipe in self.sketch.pipes:
                joined = not pipe.behind or states.get(pipe.behind, "").endswith("open")
                colour = tints.get(self._line) if pipe.on_line and joined else None
                painter.setPen(QPen(QColor(colour or colours.muted), 4 if colour else 2))
                painter.drawLine(QLineF(*pipe.ends))
            for part, face in self.faces.items():
                {"box": _box, "end": _end}.get(part.shape, _valve)(painter, part, face)

    def _transform(self) -> QTransform:
        width = max(self.sketch.width if self.sketch else 0.0, 1.0)
        room = (self.width() - 2 * MARGIN) / width, (self.height() - 2 * MARGIN) / HEIGHT
        scale = min(*room, LARGEST)
        return QTransform(scale, 0, 0, scale, (self.width() - scale * width) / 2, self.height() / 2)

    def _at(self, place: QPointF) -> Part | None:
        point = self._transform().inverted()[0].map(place)
        return next(
            (p for p in self.faces if _area(p).adjusted(-5, -5, 5, 5).contains(point)), None
        )


def _area(part: Part) -> QRectF:
    width, height = part.size
    return QRectF(part.x - width / 2, part.y - height / 2, width, height)


def _box(painter: QPainter, part: Part, face: Face) -> None:
    colours, area = theme().colours, _area(part)
    edge = colours.accent if part.caption == "under test" else colours.muted
    style = Qt.PenStyle.DashLine if face.shut_off else Qt.PenStyle.SolidLine
    painter.setPen(QPen(QColor(edge), 1.3, style))
    fill = colours.window if face.shut_off else colours.surface
    painter.setBrush(QColor(colours.warning_tint if face.lit else fill))
    painter.drawRoundedRect(area, 5, 5)
    inks = {"": colours.text, "warning": colours.warning, "error": colours.bad}
    x, width = area.left() + 4, area.width() - 8
    _write(painter, part.name, (x, area.top() + 2, width), colours.text)
    ink = inks.get(face.role, colours.muted)
    _write(painter, face.value, (x, area.top() + 17, width), ink, size=14, bold=True)
    ink = colours.warning if face.lit or face.shut_off else colours.muted
    _write(painter, face.note, (x, area.top() + 35, width), ink, bold=face.lit or face.shut_off)


def _end(painter: QPainter, part: Part, face: Face) -> None:
    colours, area = theme().colours, _area(part)
    painter.setPen(QPen(QColor(colours.muted), 1.3))
    painter.setBrush(QColor(colours.window))
    painter.drawRoundedRect(area, 15, 15)
    _write(painter, part.name, (area.left(), part.y - 7, area.width()), colours.text)


def _valve(painter: QPainter, part: Part, face: Face) -> None:
    """As on a flow sheet: filled when it is closed."""
    colours, half = theme().colours, VALVE / 2
    upright, is_open = part.shape == "upright valve", face.value.endswith("open")
    ink = colours.good if is_open else colours.text if face.value == "closed" else colours.warning
    corners = [(-half, -8.0), (half, 8.0), (half, -8.0), (-half, 8.0)]
    painter.setPen(QPen(QColor(ink), 1.6))
    painter.setBrush(QColor(ink if face.value == "closed" else colours.surface))
    offsets = [(b, a) if upright else (a, b) for a, b in corners]
    painter.drawPolygon([QPointF(part.x + a, part.y + b) for a, b in offsets])
    x, width = (part.x + 12, BOX[0] - PORT - 12) if upright else (part.x - 52, 104.0)
    above, below = (-14, -1) if upright else (-25, 10)
    align = _LEFT if upright else _MIDDLE
    _write(painter, part.name, (x, part.y + above, width), colours.muted, align)
    _write(painter, face.value, (x, part.y + below, width), ink, align, bold=True)


def _write(
    painter: QPainter,
    text: str,
    place: tuple[float, float, float],
    colour: str,
    align: Qt.AlignmentFlag = _MIDDLE,
    *,
    size: int = 11,
    bold: bool = False,
) -> None:
    """``place`` is the left, the top and the width."""
    font, shown = _fitted(text, place[2], size, bold)
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(*place, size + 4), align | Qt.AlignmentFlag.AlignVCenter, shown)


@lru_cache(maxsize=256)
def _fitted(text: str, width: float, size: int, bold: bool) -> tuple[QFont, str]:
    """Letters shrink before any is left off."""
    font = QFont()
    font.setBold(bold)
    for pixels in range(size, 9, -1):
        font.setPixelSize(pixels)
        if QFontMetricsF(font).horizontalAdvance(text) <= width:
            return font, text
    return font, QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideMiddle, width + 1)
