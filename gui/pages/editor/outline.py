"""The parts of a file as a tree, from which one is picked for editing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from daq.editing import Keys
from evaluation.base import place_name
from gui.forms.notes import is_at
from gui.widgets.basic import tool_tip


@dataclass(frozen=True)
class Node:
    keys: Keys
    text: str
    children: Sequence["Node"] = ()
    also: Sequence[str] = ()
    """Other places that its form holds."""


class Outline(QTreeWidget):
    picked = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setStyleSheet("QTreeView::item { padding: 2px; }")
        self._nodes: list[Node] = []
        self._items: list[QTreeWidgetItem] = []
        self._marked: Keys | None = None
        self.currentItemChanged.connect(self._picked)

    def set_nodes(self, nodes: Sequence[Node], place: Keys) -> Keys:
        """Selects ``place``, or what is nearest to it, and gives that."""
        flat = list(_walk(nodes))
        with QSignalBlocker(self):
            if [node.keys for node in flat] != [node.keys for node in self._nodes]:
                scrolled = self.verticalScrollBar().value()
                self.clear()
                self._items = []
                self._plant(nodes, self.invisibleRootItem())
                self.expandAll()
                self.verticalScrollBar().setValue(scrolled)
            self._nodes = flat
            self.mark(self._marked)
            node = self.node_at(place_name(place))
            self.setCurrentItem(self.item_for(node.keys))
        return node.keys

    def item_for(self, keys: Keys) -> QTreeWidgetItem:
        return self._items[[node.keys for node in self._nodes].index(keys)]

    def node_at(self, place: str) -> Node:
        def depth(node: Node) -> int:
            own = (place_name(node.keys), *node.also)
            return max((len(each) for each in own if is_at(place, each)), default=-1)

        return max(self._nodes, key=depth)

    def mark(self, keys: Keys | None) -> None:
        """The part that has a problem."""
        self._marked = keys
        for node, item in zip(self._nodes, self._items, strict=True):
            item.setText(0, "⚠ " * (node.keys == keys) + node.text)
            item.setToolTip(0, tool_tip(node.text))

    def _plant(self, nodes: Sequence[Node], parent: QTreeWidgetItem) -> None:
        for node in nodes:
            self._items.append(item := QTreeWidgetItem(parent))
            if len(node.keys) < 2:
                font = self.font()
                font.setWeight(QFont.Weight.DemiBold)
                item.setFont(0, font)
            self._plant(node.children, item)

    def _picked(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.picked.emit(self._nodes[self._items.index(item)].keys)


def _walk(nodes: Sequence[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from _walk(node.children)
