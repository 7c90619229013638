"""The bar above an editor: new, open, save, undo, and the rescue of work that was not saved."""

import textwrap
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer, Signal
from PySide6.QtWidgets import QMenu, QMessageBox, QPushButton, QWidget

from daq.editing import Draft, Keys, Stored, storage
from gui.base.latest import Latest
from gui.base.preferences import home_folder, preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.document import Document
from gui.forms.pickers import literal
from gui.widgets import dialogs
from gui.widgets.basic import ElidedLabel, button, column, label, lay_out, panel, row, show_text

RESCUE_DELAY_MS = 1000


@dataclass(frozen=True)
class FileKind:
    name: str
    plural: str
    builtins: Path
    builtin_names: Callable[[], list[str]]
    new: Callable[[], Draft]
    file_places: Callable[[Draft], Sequence[Keys]]
    """Where such a file names other files."""
    foreign_key: str
    """A key that marks a file as the other kind."""


def _titled(kind: FileKind) -> dict[str, str]:
    """The built-in names, by the entry that each has in the menu."""
    entries = {}
    for name in kind.builtin_names():
        data = tomllib.loads((kind.builtins / f"{name}.toml").read_text(encoding="utf-8"))
        about = str(data.get("title") or data.get("description") or name).rstrip(".")
        entries[f"{literal(textwrap.shorten(about, 80, placeholder='…'))}\t{name}"] = name
    return entries


class Filing(QWidget):
    saved = Signal(Path)

    def __init__(self, kind: FileKind, document: Document) -> None:
        super().__init__()
        self._kind, self._document = kind, document
        self._rescue = home_folder() / f"unsaved-{kind.name}.json"
        self._rescued: tuple[Draft, Stored] | None = None
        self._has_rescue = False
        self._builtins: dict[str, str] = {}
        self.adapt: Callable[[Stored], Stored] = lambda stored: stored
        """What becomes of a file as it is opened."""
        self._reading, self._writing = Latest(self, self._failed), Latest(self, self._failed)
        self._rescuing = Latest(self, self._failed)
        self._rescue_timer = QTimer(self, singleShot=True, interval=RESCUE_DELAY_MS)
        self._rescue_timer.timeout.connect(self._keep_rescue)
        self._lay_out()
        document.edited.connect(self._edited)
        self._edited()
        rescue = self._rescue
        in_background(self, lambda: (_titled(kind), storage.read_rescue(rescue)), self._found)
        if last := preferences().recent(kind.plural)[:1]:
            # A file that has gone meanwhile leaves the page empty.
            in_background(self, lambda: storage.read_draft(last[0]), self._reopened, lambda _: None)

    def new(self) -> None:
        if self.maybe_close():
            self._document.load(Stored(self._kind.new()))

    def holds(self, source: str) -> bool:
        stored = self._document.stored
        if stored.file is None:
            return False
        return stored.file == Path(source).absolute() or (
            not stored.is_own and stored.file.stem == source
        )

    def open(self, source: str | PathLike[str], then: Callable[[], object] | None = None) -> None:
        kind = self._kind

        def opened(stored: Stored) -> None:
            self._opened(stored)
            if then:
                then()

        if self.maybe_close():
            self._reading.run(
                lambda: storage.open_draft(source, kind.builtins, kind.name, kind.foreign_key),
                opened,
            )

    def save(self, ask: bool = False) -> None:
        kind, draft, opened = self._kind, self._document.draft, self._document.stored
        file = opened.file if opened.is_own else None
        if ask or file is None:
            name = "".join(c for c in str(draft.get("name") or "") if c.isalnum() or c in " -_")
            wish = file or preferences().folder / f"{name or kind.name}.toml"
            file = dialogs.file_to_save(self, f"Save the {kind.name}", wish, dialogs.TOML_FILES)
        if file is None:
            return
        # Saves go one after the other, so that none takes the one before for a stranger's.
        self._wait(self._writing)
        opened, target, places = self._document.stored, file.absolute(), kind.file_places(draft)

        def write() -> tuple[Stored, Path | None]:
            moved = storage.rebased(
                draft, places, opened.file and opened.file.parent, target.parent
            )
            return Stored(moved, target), storage.write_draft(moved, target, opened)

        self._writing.run(write, lambda outcome: self._saved(draft, *outcome))

    def maybe_close(self) -> bool:
        """Whether the draft may go: it is saved, or the user gives it up."""
        self._wait(self._writing)
        if self._document.unsaved:
            choice = QMessageBox.StandardButton
            answer = QMessageBox.question(
                self,
                f"Save the {self._kind.name}?",
                f"The {self._kind.name} has changes that are not saved.",
                choice.Save | choice.Discard | choice.Cancel,
                choice.Save,
            )
            if answer == choice.Save:
                self.save()
                self._wait(self._writing)
            if self._document.unsaved and answer != choice.Discard:
                return False
        self._keep_rescue(forget=True)
        self._wait(self._rescuing)
        return True

    def _lay_out(self) -> None:
        self._name, self.message = ElidedLabel("muted"), label("", "notice", wrap=True)
        self.message.hide()
        opener = QPushButton("Open")
        self._menu = QMenu(opener)
        self._menu.aboutToShow.connect(self._fill_menu)
        opener.setMenu(self._menu)
        self._undo = button("Undo", self._document.undo, tip="Ctrl+Z")
        self._redo = button("Redo", self._document.redo, tip="Ctrl+Y")
        bar = row(
            label(self._kind.name.capitalize(), "title"),
            self._name,
            self._undo,
            self._redo,
            button("New", self.new),
            opener,
            button("Save", self.save, tip="Ctrl+S"),
            button("Save as…", lambda: self.save(ask=True), tip="Ctrl+Shift+S"),
            grow=self._name,
        )
        self._offer_text = label("", "notice", wrap=True)
        restore, forget = button("Restore it", self._restore), button("Forget it", self._forget)
        self._offer = panel(row(self._offer_text, restore, forget, grow=self._offer_text))
        self._offer.hide()
        lay_out(self, column(bar, self._offer, self.message))

    def _fill_menu(self) -> None:
        self._menu.clear()
        self._menu.addAction("From a file…", self._browse)
        recent = {literal(str(file)): file for file in preferences().recent(self._kind.plural)[:6]}
        for title, sources in (("Recent", recent), ("Built in", self._builtins)):
            self._menu.addSection(title)
            for text, source in sources.items():
                self._menu.addAction(text, partial(self.open, source))

    def _browse(self) -> None:
        if file := dialogs.file_to_open(self, f"Open a {self._kind.name}", dialogs.TOML_FILES):
            self.open(file)

    def _found(self, found: tuple[dict[str, str], tuple[Draft, Stored] | None]) -> None:
        self._builtins, self._rescued = found
        if self._rescued:
            file = self._rescued[1].file
            what = file.name if file else f"a new {self._kind.name}"
            self._offer_text.setText(f"Work on {what} was not saved when Barobench last ended.")
            self._offer.show()

    def _restore(self) -> None:
        if self._rescued and self.maybe_close():
            self._offer.hide()
            self._has_rescue = True
            self._document.load(self._rescued[1], self._rescued[0])

    def _forget(self) -> None:
        self._offer.hide()
        self._has_rescue = True
        self._keep_rescue()

    def _reopened(self, stored: Stored) -> None:
        document = self._document
        if not (document.stored.file or document.unsaved or self._reading.running):
            document.load(stored)

    def _opened(self, stored: Stored) -> None:
        self.message.hide()
        self._document.load(self.adapt(stored))
        if stored.is_own and stored.file:
            preferences().add_recent(stored.file, self._kind.plural)

    def _saved(self, before: Draft, stored: Stored, kept: Path | None) -> None:
        document = self._document
        if stored.draft is before:
            document.mark_saved(stored)
        else:  # the names of other files have changed, so the history no longer holds
            draft = document.draft
            for keys in self._kind.file_places(before):
                if draft.get(*keys) == before.get(*keys):
                    draft = draft.set(keys, stored.draft.get(*keys))
            document.load(stored, draft, document.place)
        other = f"Another program had changed the file. Its version is kept as {kept}."
        show_text(self.message, other if kept else "")
        assert stored.file is not None
        preferences().add_recent(stored.file, self._kind.plural)
        self._keep_rescue()
        self.saved.emit(stored.file)

    def _failed(self, error: Exception) -> None:
        show_text(self.message, f"⚠ {error_text(error)}")

    def _edited(self) -> None:
        document, stored = self._document, self._document.stored
        name = f"New {self._kind.name}"
        if stored.file:
            name = str(stored.file) if stored.is_own else f"{stored.file.stem} (built in)"
        self._name.setText("  " + ("Not saved  ·  " if document.unsaved else "") + name)
        self._undo.setEnabled(bool(document.past))
        self._redo.setEnabled(bool(document.future))
        if not self._rescue_timer.isActive():
            self._rescue_timer.start()

    def _keep_rescue(self, forget: bool = False) -> None:
        self._rescue_timer.stop()
        document, rescue, stored = self._document, self._rescue, self._document.stored
        draft = document.draft if document.unsaved and not forget else None
        if draft or self._has_rescue:
            self._has_rescue = draft is not None
            self._rescuing.run(lambda: storage.write_rescue(rescue, draft, stored))

    def _wait(self, work: Latest) -> None:
        """The window goes on drawing meanwhile."""
        loop, timer = QEventLoop(), QTimer(interval=10)
        timer.timeout.connect(lambda: None if work.running else loop.quit())
        if work.running:
            timer.start()
            loop.exec()
            timer.stop()
