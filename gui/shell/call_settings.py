"""How the user wants to be called."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from gui.base.preferences import preferences
from gui.content.calls import Call
from gui.content.display import Message
from gui.shell.calling import Caller, command, is_on
from gui.widgets.basic import button, label, named, row, show_message
from gui.widgets.dialogs import Question

TRIAL = Call("prompt", "This is only a trial. No bench waits.", simulated=True)
HINT = (
    "A program and its arguments, with double quotes around what has spaces. "
    "It gets the event as JSON on its input. No shell is used."
)


class CallSettings(Question):
    def __init__(self, parent: QWidget, caller: Caller) -> None:
        text = "At a prompt, at a hold and at the end of a run:"
        super().__init__(parent, "Away from the desk", text, "Save")
        self._caller = caller
        self.switches = {
            "notice": QCheckBox("Show a desktop &notice, unless this window is in front"),
            "sound": QCheckBox("Make a &sound"),
        }
        for what, switch in self.switches.items():
            switch.setChecked(is_on(what))
            self.form.addRow(switch)
        self.command = named(QLineEdit(command(), maxLength=4000), "Command")
        self.trial, self.outcome = button("&Try", self._try), label(HINT, "muted", wrap=True)
        self.trial.setAutoDefault(False)
        self.form.addRow("Command", row(self.command, self.trial))
        self.form.addRow(self.outcome)
        caller.command_ended.connect(self._tried)
        self.accepted.connect(self._save)
        self.command.setFocus()

    def _try(self) -> None:
        self._caller.attract(TRIAL, *(switch.isChecked() for switch in self.switches.values()))
        self._caller.run_command(self.command.text(), TRIAL)

    def _tried(self, problem: str) -> None:
        said = Message(f"⚠ {problem}", "error") if problem else Message("✓ It ran.", "good")
        show_message(self.outcome, said)
        self.fit()

    def _save(self) -> None:
        for what, switch in self.switches.items():
            preferences().remember(f"calls/{what}", switch.isChecked())
        preferences().remember("calls/command", self.command.text().strip())
