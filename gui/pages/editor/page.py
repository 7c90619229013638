"""A page that edits one file: an outline, the picked part's form, and a verdict on the whole."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QApplication, QLayout, QScrollArea, QWidget

from daq.editing import Keys
from evaluation.base import InputError, place_name
from gui.base.latest import Latest
from gui.base.theme import set_role
from gui.content.display import Message
from gui.content.errors import Field, error_text, in_form_words
from gui.forms.document import Document
from gui.forms.form import Form
from gui.forms.schema import Words
from gui.pages.editor.filing import FileKind, Filing
from gui.pages.editor.outline import Node, Outline
from gui.pages.page import Page
from gui.widgets.basic import button, column, label, lay_out, panel, row, splitter

CHECK_DELAY_MS = 400


class EditorPage(Page):
    """A subclass gives ``nodes``, ``fill`` and ``check``, and calls ``assemble`` once."""

    saved = Signal(Path)
    field_wanted = Signal(object)
    """One in another editor."""

    def __init__(self, kind: FileKind, words: Words) -> None:
        super().__init__()
        self._kind, self._words = kind, words
        self.document = Document(kind.new().text, self)
        self.filing = Filing(kind, self.document)
        self.filing.saved.connect(self.saved)
        self.outline = Outline(f"Parts of the {kind.name}")
        self.outline.picked.connect(self._pick)
        self.form = Form(self.document, words)
        self.verdict = label("", wrap=True)
        self.checking = Latest(
            self, lambda error: self.say(Message(f"⚠ {error_text(error)}", "error"))
        )
        self._problem: InputError | None = None
        self._elsewhere: Field | None = None
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setWidget(self.form)
        self._scroll.setMinimumWidth(700)
        self._finder = button("Show me", self._find, tip="F4")
        self._finder.hide()
        self._timer = QTimer(self, singleShot=True, interval=CHECK_DELAY_MS)
        self._timer.timeout.connect(self.check)
        self._shown: Keys = ()
        self.shortcut("Ctrl+S", self.filing.save)
        self.shortcut("Ctrl+Shift+S", lambda: self.filing.save(ask=True))
        self.shortcut("Ctrl+Z", self.document.undo)
        self.shortcut("Ctrl+Y", self.document.redo)
        self.shortcut("F4", self._find)

    def nodes(self) -> Sequence[Node]:
        raise NotImplementedError

    def fill(self, form: Form, place: Keys) -> None:
        raise NotImplementedError

    def check(self) -> None:
        """Check the whole file in the background, and then ``say`` or ``blame``."""
        raise NotImplementedError

    def open(self, source: str | PathLike[str]) -> None:
        """A file, or a built-in by its name."""
        self.filing.open(source)

    def show_field(self, source: str, place: str) -> None:
        """Opens the file, unless it is open, and puts the keyboard at that place."""

        def go() -> None:
            self.document.place = self.outline.node_at(place).keys
            self.document.focus = place
            self.rebuild()

        if self.filing.holds(source):
            go()
        else:
            self.filing.open(source, go)

    @property
    def unsaved(self) -> bool:
        return self.document.unsaved

    def maybe_close(self) -> bool:
        return self.filing.maybe_close()

    def assemble(
        self, tools: QLayout, actions: Sequence[QWidget], below: QWidget | None = None
    ) -> None:
        """``tools`` go under the outline, ``below`` under the form, ``actions`` at the foot."""
        self._tools = panel(tools)
        parts = panel(column(self.outline, self._tools, grow=self.outline))
        right: QWidget = self._scroll
        if below:
            right = splitter(f"{self._kind.name}-below", {right: 370, below: 190}, vertical=True)
        middle = splitter(self._kind.name, {parts: 290, right: 900})
        foot = row(self._finder, self.verdict, *actions, grow=self.verdict)
        lay_out(self, column(self.filing, middle, foot, grow=middle, spacing=10), 16)
        self.document.reshaped.connect(self.rebuild)
        self.document.edited.connect(self._edited)
        self.rebuild()

    def shortcut(self, keys: str, action: Callable[[], object], on: QWidget | None = None) -> None:
        made = QShortcut(QKeySequence(keys), on or self)
        made.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        made.activated.connect(lambda: action())

    def rebuild(self) -> None:
        document, old, focused = self.document, self.form, QApplication.focusWidget()
        place = document.place = self.outline.set_nodes(self.nodes(), document.place)
        had_focus = focused is not None and old.isAncestorOf(focused)
        focus = document.focus or (focused.objectName() if focused and had_focus else "")
        scrolled = self._scroll.verticalScrollBar().value() if place == self._shown else 0
        # The old form may be in the middle of the very click that replaces it.
        document.edited.disconnect(old.refresh)
        self._scroll.takeWidget()
        old.setParent(self)
        old.hide()
        old.deleteLater()
        self.form, self._shown, document.focus = Form(document, self._words), place, ""
        self.fill(self.form, place)
        self._scroll.setWidget(self.form)
        self.form.show()
        self._show_in_place()
        self._scroll.verticalScrollBar().setValue(scrolled)
        self._order_tabs()
        if field := focus and self.form.findChild(QWidget, focus):
            self._reveal(field)
        elif had_focus:
            self.outline.setFocus()

    def say(self, verdict: Message) -> None:
        """A verdict that points at no field."""
        self._problem = None
        self._tell(verdict.text, verdict.role)

    def blame(self, error: InputError, role: str = "error") -> None:
        file = self.document.stored.file
        if error.file not in (None, str(file), self._kind.name):
            self.say(Message(f"⚠ {error_text(error)}", role))
            return
        self._problem, labels = error, self.form.labels | self._words.labels()
        node = self.outline.node_at(error.place or "")
        key = re.sub(r"(\[\d+\])+$", "", error.place or "").rpartition(".")[2]
        inside = (error.place or "") != place_name(node.keys)
        field = labels.get(key) or key.replace("_", " ").capitalize() * inside
        where = dict.fromkeys(filter(None, (node.text, field)))
        self._tell(f"⚠ {' › '.join(where)}: {in_form_words(error, labels)}", role)

    def lead_to(self, field: Field | None) -> None:
        """After ``blame``, if the problem is mended in another file."""
        self._elsewhere = field
        self._finder.setVisible(bool(field or self._problem))

    def go_to_problem(self) -> None:
        if self._problem:
            node = self.outline.node_at(self._problem.place or "")
            self.outline.setCurrentItem(self.outline.item_for(node.keys))
            if field := self.form.problem_widget():
                self._reveal(field)

    def showEvent(self, event: QShowEvent) -> None:
        # The files that this one names may have changed meanwhile.
        self.check()

    def _find(self) -> None:
        if self._elsewhere:
            self.field_wanted.emit(self._elsewhere)
        else:
            self.go_to_problem()

    def _tell(self, text: str, role: str) -> None:
        self.verdict.setText(text)
        set_role(self.verdict, role)
        self.lead_to(None)
        self._show_in_place()

    def _show_in_place(self) -> None:
        problem = self._problem
        keys = self.outline.node_at(problem.place or "").keys if problem else None
        self.outline.mark(keys)
        self.form.show_problem(problem if keys == self._shown else None)

    def _reveal(self, field: QWidget) -> None:
        field.setFocus()
        QTimer.singleShot(0, field, lambda: self._scroll.ensureWidgetVisible(field))

    def _pick(self, keys: Keys) -> None:
        self.document.place = keys
        self.rebuild()

    def _edited(self) -> None:
        self.outline.set_nodes(self.nodes(), self.document.place)
        self._timer.start()

    def _order_tabs(self) -> None:
        stops = [
            widget
            for part in (self._tools, self.form)
            for widget in part.findChildren(QWidget)
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            and widget.window() is self.window()
            and not widget.focusProxy()
        ]
        for first, second in pairwise((self.outline, *stops)):
            QWidget.setTabOrder(first, second)
