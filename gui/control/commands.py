"""What the operator can ask of a run. The menu, the keys and the buttons share these actions."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QWidget

from daq.protocol import Step
from gui.base.preferences import display
from gui.content.at_the_point import retypable
from gui.content.errors import error_text
from gui.content.stepping_in import reach_of_repeat, to_repeat, to_skip
from gui.control.amendments import Amendments
from gui.control.live import LiveRun
from gui.control.retyping import RetypeDialog
from gui.widgets.basic import button
from gui.widgets.dialogs import ReasonDialog, tell
from gui.widgets.reach import ReachView


class Commands(QObject):
    selection_used = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._live: LiveRun | None = None
        self._amendments = Amendments(window)
        self._amendments.refused.connect(
            lambda error: tell(window, "Not stored", error_text(error))
        )
        self.selection: Callable[[], Step | None] = lambda: None
        self.pause = self._action("&Pause", "F5", self._pause, "")
        self.retype = self._action(
            "Ret&ype…", "F4", self._retype, "Type the last value again. The bench does not move"
        )
        self.repeat = self._action(
            "&Repeat…", "F6", self._repeat, "Measure the selected point, or the last one, again"
        )
        self.skip = self._action(
            "&Skip…", "F7", self._skip, "Pass over the selected step, or the one in hand"
        )
        self.note = self._action("&Note…", "F8", self._note, "Add a note to the run")
        self.finish = self._action(
            "&Finish",
            "Ctrl+Shift+E",
            LiveRun.finish,
            "Make the bench safe, and end the work by hand",
        )
        self.abort = self._action(
            "&Abort", "F12", self._abort, "Go to the safe state at once. The run can be resumed"
        )
        self.abort.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        self.actions = (
            self.pause,
            self.retype,
            self.repeat,
            self.skip,
            self.note,
            self.finish,
            self.abort,
        )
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
        monitor = bool(live and live.has_begun and live.digest.state.header.monitor)
        by_hand = bool(live and live.has_begun and live.digest.state.header.by_hand)
        for action in (self.pause, self.repeat, self.skip):
            action.setVisible(not (monitor or by_hand))
        self.finish.setVisible(by_hand)
        self.finish.setEnabled(bool(live and live.takes_orders))
        # A run that holds for trouble goes on by its prompt.
        self.pause.setEnabled(going and not (live and _paused(live) and live.digest.state.prompt))
        self.repeat.setEnabled(
            bool(live and going and to_repeat(live.digest.state, self.selection()))
        )
        self.skip.setEnabled(bool(live and going and to_skip(live.digest.state, self.selection())))
        self.retype.setVisible(bool(live and live.digest.typed))
        self.retype.setEnabled(going)
        self.note.setEnabled(going)
        self.abort.setEnabled(bool(live and live.active))
        paused = live and _paused(live)
        self.pause.setText("&Continue" if paused else "&Pause")
        self.pause.setStatusTip(
            "Go on with the step in hand" if paused else "Go to the safe state, and wait"
        )
        self.abort.setText("S&top" if monitor else "&Abort")

    def _pause(self, live: LiveRun) -> None:
        if _paused(live):
            live.proceed()
        else:
            live.pause()

    def _retype(self, live: LiveRun) -> None:
        if retypable(live.digest):
            RetypeDialog(self._window, live).show()
        else:
            tell(self._window, "Retype a value", "None of the values typed lately is in a result.")

    def _repeat(self, live: LiveRun) -> None:
        if step := to_repeat(live.digest.state, self.selection()):
            ahead = reach_of_repeat(live.digest.state, step)
            text = "Its earlier readings stay in the file, and no longer count."
            dialog = self._why(live, "Repeat", step, text, live.control.repeat)
            dialog.form.insertRow(0, ReachView(ahead))
            dialog.show()

    def _skip(self, live: LiveRun) -> None:
        if step := to_skip(live.digest.state, self.selection()):
            text = "The run records that it departed from its protocol."
            self._why(live, "Skip", step, text, live.control.skip).show()

    def _why(
        self, live: LiveRun, verb: str, step: Step, text: str, do: Callable[[int, str], None]
    ) -> ReasonDialog:
        def go_ahead(who: str, why: str) -> None:
            do(step.number, f"{why} ({who})")
            self.selection_used.emit()  # or the next F6 would mean this step again

        return ReasonDialog(
            self._window,
            verb,
            f"{verb} step {step.number}: {live.digest.display(display()).step(step)}?\n{text}",
            go_ahead,
            who=live.digest.state.header.job.operator,
        )

    def _note(self, live: LiveRun) -> None:
        self._amendments.note(live.path, live.digest.state.header.job.operator)

    def _abort(self, live: LiveRun) -> None:
        live.abort()


def action_button(action: QAction, role: str = "", between: str = "  ") -> QPushButton:
    made = button("", action.trigger, role)
    # A click must leave the keyboard with the prompt. The menu and its keys reach the action too.
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def follow() -> None:
        made.setText(f"{action.iconText()}{between}{action.shortcut().toString()}")
        made.setAccessibleName(action.iconText())
        made.setToolTip(action.statusTip())
        made.setEnabled(action.isEnabled())

    action.changed.connect(follow)
    follow()
    return made


def _paused(live: LiveRun) -> bool:
    return live.active and live.digest.state.status == "paused"
