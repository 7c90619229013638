"""The protocol: its steps and settings in forms, above what it will do."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton

from daq import builtin
from daq.bench import ROLES
from daq.editing import Draft, Keys, Preview, Stored, protocol
from evaluation.base import place_name
from gui.base.preferences import preferences
from gui.base.workers import in_background
from gui.content.errors import field_of
from gui.content.rewording import use_name
from gui.control.requests import calibration
from gui.forms.form import Form
from gui.pages.editor.filing import FileKind
from gui.pages.editor.outline import Node
from gui.pages.editor.page import EditorPage
from gui.pages.page import Shell
from gui.pages.protocol import settings
from gui.pages.protocol.content import BEGIN, verdict_on
from gui.pages.protocol.preview import PreviewPanel
from gui.pages.protocol.steps import KINDS, WORDS, fill_step, new_step, step_nodes, title_of
from gui.widgets.basic import STRETCH, button, row

_SETTINGS: dict[Node, Callable[[Form], None]] = {
    Node((), "General"): settings.fill_general,
    Node(("evaluation",), "Evaluation"): settings.fill_evaluation,
    Node(("setting",), "Setting a pressure"): settings.fill_setting,
    Node(("stability",), "Stability"): settings.fill_stability,
    Node(("settling",), "Foreseen settling"): settings.fill_settling,
    Node(("sampling",), "Readings", also=("ranges", "after_pause")): settings.fill_sampling,
    Node(("conditions",), "Conditions"): settings.fill_conditions,
}


def _new() -> Draft:
    """For the bench that was used last."""
    last = next((file.as_posix() for file in preferences().recent("benches")), None)
    return Draft.parse(protocol.NEW_PROTOCOL).set(("bench",), last)


_KIND = FileKind(
    "protocol",
    "protocols",
    builtin.PROTOCOLS,
    builtin.protocol_names,
    _new,
    lambda _: [("bench",)],
    foreign_key="instruments",
)


class ProtocolPage(EditorPage):
    rehearsal_requested = Signal(object, object)
    """The protocol and its bench."""

    def __init__(self) -> None:
        super().__init__(_KIND, WORDS)
        self._known = Preview()
        self.filing.adapt = self._on_own_bench
        self.preview = PreviewPanel(self.document)
        self._for_steps = {
            "Alt+Up": button("Up", lambda: self._move(down=False)),
            "Alt+Down": button("Down", lambda: self._move(down=True)),
            "Alt+R": button("Put in a loop", self._loop),
            "Alt+C": button("Copy", self._copy),
            "Delete": button("Remove", self._remove),
        }
        tools, adder = QGridLayout(), self._step_adder()
        cells = ((1, 0), (1, 1), (0, 2), (1, 2), (1, 3))
        tools.addWidget(adder, 0, 0, 1, 2)
        for (keys, each), (line, column) in zip(self._for_steps.items(), cells, strict=True):
            tools.addWidget(each, line, column, 1, 1 if line else 2)
            each.setToolTip(keys)
            self.shortcut(keys, each.click, self.outline)
        self.shortcut("Insert", adder.showMenu, self.outline)
        tip = "Run it on a simulation of its bench. No port is opened."
        self.assemble(tools, [button("Rehearse", self._rehearse, "primary", tip)], self.preview)
        self.preview.list_benches()
        in_background(self, builtin.bench_names, self._know_benches)

    def attach(self, shell: Shell) -> None:
        self.rehearsal_requested.connect(lambda *both: shell.start(calibration(*both)))
        self.field_wanted.connect(shell.show_field)

    def showEvent(self, event: QShowEvent) -> None:
        # A new protocol that is still untouched follows a bench that was saved meanwhile.
        document = self.document
        if not (document.stored.file or document.unsaved or document.past or document.future):
            document.load(Stored(_new()), place=document.place)
        super().showEvent(event)

    def nodes(self) -> list[Node]:
        return [*_SETTINGS, Node(("steps",), "Steps", step_nodes(self.document.draft))]

    def fill(self, form: Form, place: Keys) -> None:
        is_step = len(place) > 1
        for each in self._for_steps.values():
            each.setEnabled(is_step)
        self.preview.select(place_name(place) if is_step else "")
        for key in ("role", "roles"):
            form.sources[key] = self._roles
            form.words = form.words.with_names(key, {r: use_name(r) for r in self._roles()})
        form.sources["bench_modes"] = self._modes
        if is_step:
            fill_step(form, place, lambda: self._known.actions)
        elif place == ("steps",):
            text = "They run from top to bottom. Pick one in the list to change it."
            form.heading("Steps", text, place)
            form.across(row(self._step_adder(), STRETCH))
        else:
            next(fill for node, fill in _SETTINGS.items() if node.keys == place)(form)

    def check(self) -> None:
        self.checking.run(self._work(), self._judge)

    def _work(self) -> Callable[[], Preview]:
        return partial(protocol.preview, self.document.draft, self.document.stored.file)

    def _judge(self, preview: Preview) -> None:
        self._known = preview
        self.form.refresh()
        self.preview.show_preview(preview)
        document = self.document
        if not (document.stored.file or document.unsaved):
            self.say(BEGIN)
        elif preview.problem:
            bench = preview.bench and preview.bench.file
            self.blame(preview.problem)
            self.lead_to(field_of(preview.problem, str(bench), None) if bench else None)
        elif preview.unused:
            self.blame(preview.unused, "warning")
        else:
            self.say(verdict_on(preview))

    def _on_own_bench(self, stored: Stored) -> Stored:
        """A built-in protocol is shown on the user's bench, and a copy of it names that."""
        shown = self._known.bench.file if self._known.bench else None
        benches = (*filter(None, [shown]), *preferences().recent("benches")[:1])
        own = next((file for file in benches if file.parent != builtin.BENCHES), None)
        if stored.is_own or own is None:
            return stored
        return Stored(stored.draft.set(("bench",), own.absolute().as_posix()), stored.file)

    def _know_benches(self, names: list[str]) -> None:
        self.preview.builtin_benches = names
        self.preview.list_benches()

    def _modes(self) -> list[str]:
        """In which it may be run."""
        bench = self._known.bench
        mode = bench.mode if bench else self.document.draft.get("mode")
        return [str(mode)] if mode else ["absolute", "gauge"]

    def _roles(self) -> list[str]:
        bench = self._known.bench
        return list(dict.fromkeys((*(bench.roles if bench else ()), *ROLES)))

    def _step_adder(self) -> QPushButton:
        adder = QPushButton("Add a step")
        adder.setMenu(menu := QMenu(adder))
        for kind in dict.fromkeys((*WORDS.names("do"), *KINDS)):
            menu.addAction(title_of(kind), partial(self._add, kind))
        return adder

    def _add(self, kind: str) -> None:
        document, step = self.document, new_step(kind)
        document.change(*protocol.add_step(document.draft, document.place, step))

    def _move(self, down: bool) -> None:
        self.document.change(*protocol.move_step(self.document.draft, self.document.place, down))

    def _loop(self) -> None:
        self.document.change(protocol.put_in_loop(self.document.draft, self.document.place))

    def _copy(self) -> None:
        keys = self.document.place
        after = (*keys[:-1], int(keys[-1]) + 1)
        self.document.change(self.document.draft.copy(keys, after), after)

    def _remove(self) -> None:
        self.document.change(self.document.draft.remove(self.document.place))

    def _rehearse(self) -> None:
        def done(preview: Preview) -> None:
            self._judge(preview)
            if preview.problem:
                self.blame(preview.problem)
                self.go_to_problem()
            elif preview.bench:
                self.rehearsal_requested.emit(preview.protocol, preview.bench)
            else:
                self.preview.bench.setFocus()

        in_background(self, self._work(), done)
