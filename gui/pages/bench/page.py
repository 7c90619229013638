"""The bench: its instruments, standards and what each does, in forms."""

from collections.abc import Callable, Mapping
from functools import partial
from string import ascii_uppercase

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton

from daq import builtin
from daq.bench import Bench
from daq.editing import Draft, Keys, bench, catalog
from daq.rig import Model
from evaluation.base import InputError
from evaluation.standards import KINDS
from gui.base.workers import in_background
from gui.control.requests import monitoring
from gui.forms.form import Form
from gui.pages.bench.choices import WORDS
from gui.pages.bench.content import verdict_on
from gui.pages.bench.dialogs import InstrumentDialog, NameDialog
from gui.pages.bench.instrument import fill_instrument
from gui.pages.bench.overall import fill_general, fill_roles
from gui.pages.bench.place import fill_place
from gui.pages.bench.probing import ProbeDialog, wait_for_ports
from gui.pages.bench.standard import fill_standard
from gui.pages.bench.trial import Trial
from gui.pages.editor.filing import FileKind
from gui.pages.editor.outline import Node
from gui.pages.editor.page import EditorPage
from gui.pages.page import Shell
from gui.widgets.basic import STRETCH, button, label, row

_KIND = FileKind(
    "bench",
    "benches",
    builtin.BENCHES,
    builtin.bench_names,
    lambda: Draft.parse(bench.NEW_BENCH),
    bench.file_places,
    foreign_key="steps",
)
_PARTS = {
    "instruments": (
        "Instruments",
        "Add each gauge, thermometer, controller and valve, also those that are read or worked by "
        "hand. One with several channels is added once for each channel, with the same port.",
    ),
    "standards": (
        "Standards",
        "A standard gives the true pressure, with its uncertainty. "
        "Add the instruments that it uses first.",
    ),
    "piston_gauges": (
        "Piston gauges under test",
        "Pressure balances whose effective area is to be found.",
    ),
    "places": (
        "Places",
        "The ports of the manifold. With them the bench stays as it is, "
        "and each job says which gauge is at which.",
    ),
}
Review = tuple[Bench | None, InputError | None]


class BenchPage(EditorPage):
    monitor_requested = Signal(object, bool)
    """The bench, and whether to simulate it."""

    def __init__(self) -> None:
        super().__init__(_KIND, WORDS)
        self.models: Mapping[str, Model] = {}
        self._adder = button("Add an instrument…", self._add_instrument, tip="Insert")
        self._adder.setEnabled(False)
        self._for_parts = [
            button("Rename…", self._rename, tip="F2"),
            button("Copy…", self._copy),
            button("Remove", self._remove, tip="Delete"),
        ]
        tools = QGridLayout()
        tools.addWidget(self._adder, 0, 0, 1, 3)
        tools.addWidget(self._standard_adder(), 1, 0, 1, 3)
        for n, each in enumerate(self._for_parts):
            tools.addWidget(each, 2, n)
        self._monitor_real = button("Monitor", lambda: self._monitor(False), "primary")
        self._probe_all = button("Test all…", self._probe)
        actions = [
            self._probe_all,
            button("Monitor its simulation", lambda: self._monitor(True)),
            self._monitor_real,
        ]
        self.assemble(tools, actions)
        self.document.edited.connect(self._allow_monitoring)
        self._allow_monitoring()
        self.shortcut("Insert", self._adder.click, self.outline)
        self.shortcut("F2", self._for_parts[0].click, self.outline)
        self.shortcut("Delete", self._for_parts[2].click, self.outline)
        in_background(self, catalog, self._know)

    def attach(self, shell: Shell) -> None:
        self.monitor_requested.connect(lambda *bench: shell.start(monitoring(*bench)))

    def nodes(self) -> list[Node]:
        draft = self.document.draft
        parts = [
            Node((part,), title, [Node((part, name), name) for name in draft.table(part)])
            for part, (title, _) in _PARTS.items()
        ]
        return [Node((), "General"), Node(("roles",), "What does what"), *parts]

    def fill(self, form: Form, place: Keys) -> None:
        for each in self._for_parts:
            each.setEnabled(len(place) == 2)
        if not place:
            fill_general(form)
        elif not self.models:
            form.across(label("Loading the drivers…", "muted"))
        elif place == ("roles",):
            fill_roles(form)
        elif len(place) == 1:
            self._introduce(form, str(place[0]))
        elif place[0] == "instruments":
            fill_instrument(form, str(place[1]), self.models)
        elif place[0] == "places":
            fill_place(form, str(place[1]), self.models)
        else:
            fill_standard(form, place)

    def rebuild(self) -> None:
        wanted = self.document.focus
        super().rebuild()
        if not self.models:  # its field comes once the drivers are loaded
            self.document.focus = wanted

    def check(self) -> None:
        self.checking.run(self._review(), self._judge)

    def _review(self) -> Callable[[], Review]:
        return partial(bench.review, self.document.draft, self.document.stored.file)

    def _judge(self, review: Review) -> None:
        loaded, problem = review
        if problem:
            self.blame(problem, "warning" if loaded else "error")
        elif loaded:
            self.say(verdict_on(loaded))

    def _know(self, models: Mapping[str, Model]) -> None:
        self.models = models
        self._adder.setEnabled(True)
        if self.document.place:
            self.rebuild()

    def _introduce(self, form: Form, part: str) -> None:
        form.heading(*_PARTS[part], keys=(part,))
        if part == "standards":
            adder = self._standard_adder()
        elif part == "instruments":
            adder = button("Add an instrument…", self._add_instrument)
        elif part == "places":
            adder = button("Add a place…", self._add_place)
        else:
            adder = button("Add a piston gauge…", self._add_piston_gauge)
        form.across(row(adder, STRETCH))

    def _standard_adder(self) -> QPushButton:
        adder = QPushButton("Add a standard")
        adder.setMenu(menu := QMenu(adder))
        for kind, model in KINDS.items():
            menu.addAction(model.title, partial(self._add_standard, kind))
        return adder

    def _add_instrument(self) -> None:
        InstrumentDialog(self, self.document, self.models).show()

    def _add_standard(self, kind: str) -> None:
        self._name("Add a standard", "standards", kind, partial(bench.add_standard, kind=kind))

    def _add_piston_gauge(self) -> None:
        self._name("Add a piston gauge", "piston_gauges", "piston-gauge", bench.add_piston_gauge)

    def _add_place(self) -> None:
        draft = self.document.draft
        letter = next((c for c in ascii_uppercase if bench.free_name(draft, c) == c), "place")
        self._name("Add a place", "places", letter, bench.add_place)

    def _rename(self) -> None:
        part, old = map(str, self.document.place)
        self._name(f"Rename {old}", part, old, lambda d, new: bench.rename(d, part, old, new))

    def _copy(self) -> None:
        part, old = map(str, self.document.place)
        self._name(f"Copy {old}", part, old, lambda d, new: d.copy((part, old), (part, new)))

    def _name(self, title: str, part: str, wish: str, edit: Callable[[Draft, str], Draft]) -> None:
        document = self.document

        def done(name: str) -> None:
            document.change(edit(document.draft, name), (part, name))

        NameDialog(self, document, title, bench.free_name(document.draft, wish), done).show()

    def _remove(self) -> None:
        part, name = map(str, self.document.place)
        self.document.change(bench.remove(self.document.draft, part, name))

    def _allow_monitoring(self) -> None:
        stored = self.document.stored
        allowed = stored.file is None or stored.is_own
        self._monitor_real.setEnabled(allowed)
        self._probe_all.setEnabled(allowed)
        self._probe_all.setToolTip(
            "Ask each wired instrument who it is and what it reads. Nothing is moved."
        )
        self._monitor_real.setToolTip(
            "Read and log every instrument, with no protocol. Nothing is moved."
            if allowed
            else "A built-in bench's ports are examples. Put in your own, and save it first."
        )

    def _probe(self) -> None:
        for trial in self.findChildren(Trial):
            trial.stop()
        draft, by_hand = self.document.draft, [n for n, m in self.models.items() if not m.wired]
        names = [
            name
            for name in draft.table("instruments")
            if draft.get("instruments", name, "model") not in by_hand
        ]
        ProbeDialog(self, self.document, names).open()

    def _monitor(self, simulate: bool) -> None:
        for trial in self.findChildren(Trial):
            trial.stop()
        review = self._review()

        def work() -> Review:
            wait_for_ports()
            return review()

        def done(outcome: Review) -> None:
            self._judge(outcome)
            if outcome[0] and outcome[0].instruments:
                self.monitor_requested.emit(outcome[0], simulate)
            else:
                self.go_to_problem()

        in_background(self, work, done)
