"""The draft that a page edits, with its history."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from daq.editing import Draft, Keys, Stored

MOST_UNDONE = 200


class Document(QObject):
    edited = Signal()
    """After every change."""
    reshaped = Signal()
    """Before ``edited``, if the change did not come from a field, so that forms are out of date."""

    def __init__(self, text: str, parent: QObject) -> None:
        super().__init__(parent)
        self.draft = Draft.parse(text)
        self.stored = Stored(self.draft)
        self.place: Keys = ()
        """The part that is shown. Undoing a change goes back to where it was made."""
        self.focus = ""
        """The place of the field that takes the keyboard once the form is built anew."""
        self.past: list[tuple[Draft, Keys]] = []
        self.future: list[tuple[Draft, Keys]] = []
        self._typing: Keys | None = None

    @property
    def unsaved(self) -> bool:
        return self.draft.text != self.stored.draft.text

    def load(self, stored: Stored, draft: Draft | None = None, place: Keys = ()) -> None:
        self.stored, self.past, self.future = stored, [], []
        self._become(draft or stored.draft, place)

    def mark_saved(self, stored: Stored) -> None:
        self.stored, self._typing = stored, None
        self.edited.emit()

    def type_in(self, keys: Keys, value: Any, within: Keys) -> None:
        """Tables inside ``within`` go when their last key does."""
        if keys != self._typing:
            self._remember()
        # Each stroke starts from before the first, so a field emptied on the way keeps its comment.
        self._typing, draft = keys, self.past[-1][0].set(keys, value)
        while len(keys := keys[:-1]) > len(within) and draft.get(*keys) == {}:
            draft = draft.remove(keys)
        self.draft = draft
        self.edited.emit()

    def change(self, draft: Draft, place: Keys | None = None) -> None:
        if draft.text != self.draft.text:
            self._remember()
            self._become(draft, self.place if place is None else place)

    def undo(self) -> None:
        if self.past:
            self.future.append((self.draft, self.past[-1][1]))
            self._become(*self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append((self.draft, self.future[-1][1]))
            self._become(*self.future.pop())

    def _remember(self) -> None:
        self.past, self.future = [*self.past[-MOST_UNDONE:], (self.draft, self.place)], []

    def _become(self, draft: Draft, place: Keys) -> None:
        self.draft, self.place, self._typing = draft, place, None
        self.reshaped.emit()
        self.edited.emit()
