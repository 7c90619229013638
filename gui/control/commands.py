"""What the operator can ask of a run. The menu, the keys and the buttons share these actions."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QWidget

from daq.bench.layout import Layout
from daq.protocol.outlook import reach
from daq.protocol.step import Step
from daq.safety.plumbing import Plumbing
from gui.base.workers import error_text
from gui.content.display import pressure_text
from gui.content.situation import step_text
from gui.control.amendments import Amendments
from gui.control.live import LiveRun
from gui.widgets.basic import button
from gui.widgets.dialogs import ReasonDialog, tell

_MEASURING = ("point", "zero", "measure")


class Commands(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._live: LiveRun | None = None
        self._amendments = Amendments(window)
        self._amendments.refused.connect(
            lambda error: tell(window, "Not stored", error_text(error))
        )
        self.selection: Callable[[], Step | None] = lambda: None
        self.pause = self._action("&Pause", "F5", self._pause, "Go to the safe state, and wait")
        self.repeat = self._action(
            "&Repeat…", "F6", self._repeat, "Measure the selected point, or the last one, again"
        )
        self.skip = self._action(
            "&Skip…", "F7", self._skip, "Pass over the selected step, or the one in hand"
        )
        self.note = self._action("&Note…", "F8", self._note, "Add a note to the run")
        self.abort = self._action(
            "&Abort", "F12", self._abort, "Go to the safe state at once. The run can be resumed"
        )
        self.abort.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        self.actions = (self.pause, self.repeat, self.skip, self.note, self.abort)
        self._update()

    def set_live(self, live: LiveRun) -> None:
        self._live = live
        self._amendments.live_run = lambda path: live if live.active and live.path == path else None
        live.changed.connect(self._update)
        self._update()

    def _action(self, text: str, key: str, call: Callable[[LiveRun], None], tip: str) -> QAction:
        action = QAction(text, self, statusTip=tip, autoRepeat=False)
        action.setShortcut(key)
        action.triggered.connect(lambda: call(self._live) if self._live else None)
        return action

    def _update(self) -> None:
        live = self._live
        going = bool(live and live.active and live.has_begun and not live.stopping)
        going = going and not (live and live.request.only_safe)
        monitor = bool(live and live.has_begun and live.record.state.header.monitor)
        for action in (self.pause, self.repeat, self.skip):
            action.setVisible(not monitor)
        # A run that holds for trouble goes on by its prompt.
        self.pause.setEnabled(going and not (live and _paused(live) and live.record.state.prompt))
        self.repeat.setEnabled(bool(live and going and self._to_repeat(live)))
        self.skip.setEnabled(bool(live and going and self._to_skip(live)))
        self.note.setEnabled(going)
        self.abort.setEnabled(bool(live and live.active))
        self.pause.setText("&Continue" if live and _paused(live) else "&Pause")
        self.abort.setText("S&top" if monitor else "&Abort")

    def _to_repeat(self, live: LiveRun) -> Step | None:
        state, chosen = live.record.state, self.selection()
        if (
            chosen
            and chosen.kind in _MEASURING
            and (chosen.number in state.done or chosen is state.step)
        ):
            return chosen
        done = (state.header.steps[number - 1] for number in reversed(state.done))
        return next((step for step in done if step.kind in _MEASURING), None)

    def _to_skip(self, live: LiveRun) -> Step | None:
        state, chosen = live.record.state, self.selection()
        return chosen if chosen and chosen.number not in state.done else state.next_step()

    def _pause(self, live: LiveRun) -> None:
        if _paused(live):
            live.control.proceed()
        else:
            live.control.pause()

    def _repeat(self, live: LiveRun) -> None:
        if step := self._to_repeat(live):
            state = live.record.state
            plumbing = Plumbing(Layout(state.header.bench))
            ahead = reach(plumbing, state.header.steps, state.done, again=[step.number])
            text = "Its earlier readings stay in the file, and no longer count."
            text += f"\n\n{ahead.words(pressure_text)}"
            self._ask_why(live, "Repeat", step, text, live.control.repeat)

    def _skip(self, live: LiveRun) -> None:
        if step := self._to_skip(live):
            text = "The run records that it departed from its protocol."
            self._ask_why(live, "Skip", step, text, live.control.skip)

    def _ask_why(
        self, live: LiveRun, verb: str, step: Step, text: str, do: Callable[[int, str], None]
    ) -> None:
        ReasonDialog(
            self._window,
            verb,
            f"{verb} step {step.number}: {step_text(step)}?\n{text}",
            lambda who, why: do(step.number, f"{why} ({who})"),
            who=live.record.state.header.job.operator,
        ).show()

    def _note(self, live: LiveRun) -> None:
        self._amendments.note(live.path, live.record.state.header.job.operator)

    def _abort(self, live: LiveRun) -> None:
        live.abort()


def action_button(action: QAction, role: str = "") -> QPushButton:
    made = button("", action.trigger, role)
    # A click must leave the keyboard with the prompt. The menu and its keys reach the action too.
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def follow() -> None:
        made.setText(f"{action.iconText()}  {action.shortcut().toString()}")
        made.setAccessibleName(action.iconText())
        made.setToolTip(action.statusTip())
        made.setEnabled(action.isEnabled())

    action.changed.connect(follow)
    follow()
    return made


def _paused(live: LiveRun) -> bool:
    return live.active and live.record.state.status == "paused"
