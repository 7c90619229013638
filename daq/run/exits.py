"""The ways in which a program is told to end. Each lets the run make its bench safe first."""

import atexit
import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

from daq.rig.control import RunControl

ENDING = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGTSTP")
"""Ctrl-Z is among them, since a suspended run would watch no limit."""
_TERMINAL_ACCESS = ("SIGTTIN", "SIGTTOU")
"""They would suspend a run that was put in the background."""
_CONSOLE_ENDS = {2: "Its console was closed", 5: "The user logged off", 6: "Windows shut down"}
_UNTOUCHED = (signal.SIG_DFL, signal.default_int_handler)


@contextlib.contextmanager
def on_signals(stop: Callable[[int], None], only_untouched: bool = False) -> Iterator[None]:
    """Call ``stop`` in place of ending. A signal that is ignored, as under nohup, stays so."""

    def handle(number: int, _: object) -> None:
        stop(number)

    handlers: dict[str, Any] = dict.fromkeys(ENDING, handle)
    handlers |= dict.fromkeys(_TERMINAL_ACCESS, signal.SIG_IGN)
    before = {}
    try:
        for name, handler in handlers.items():
            number = getattr(signal, name, None)
            if number is None or threading.current_thread() is not threading.main_thread():
                continue
            present = signal.getsignal(number)
            kept = present is None or (present == signal.SIG_IGN and name == "SIGHUP")
            if not kept and (present in _UNTOUCHED or not only_untouched):
                before[number] = signal.signal(number, handler)
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class Interrupter:
    """Turns signals into requests to a run."""

    def __init__(self, control: RunControl) -> None:
        self._control = control
        self.heard: list[int] = []

    def __call__(self, number: int) -> None:
        # After a first Ctrl-C or Ctrl-Z somebody is still there to close a valve by hand.
        name = signal.Signals(number).name
        attended = name in ("SIGINT", "SIGTSTP") and not self.heard
        self.heard.append(number)
        self._control.interrupt(f"The run was interrupted ({name}).", attended)


@contextlib.contextmanager
def guarded(control: RunControl) -> Iterator[None]:
    """For the length of a run, on any thread. Signals that the program handles are left to it.

    Those that would have ended or suspended it do so afterwards. Ctrl-C only ends the run.
    """
    over, interrupter = threading.Event(), Interrupter(control)

    def stop_and_wait(why: str = "Its program ended") -> None:
        control.interrupt(f"The run was interrupted. {why}.", attended=False)
        over.wait()

    atexit.register(stop_and_wait)
    try:
        with on_signals(interrupter, only_untouched=True), _on_console_end(stop_and_wait):
            try:
                yield
            finally:
                over.set()
    finally:
        over.set()
        atexit.unregister(stop_and_wait)
        for number in dict.fromkeys(interrupter.heard):
            if number != signal.SIGINT:
                signal.raise_signal(number)


@contextlib.contextmanager
def _on_console_end(stop_and_wait: Callable[[str], None]) -> Iterator[None]:
    """Windows ends the process when this handler returns, or about five seconds after its call."""

    def handle(event: int) -> bool:
        if event in _CONSOLE_ENDS:
            stop_and_wait(_CONSOLE_ENDS[event])
        return False

    with console_handler(handle):
        yield


@contextlib.contextmanager
def console_handler(handle: Callable[[int], bool]) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        callback = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, False)
    else:
        yield


@contextlib.contextmanager
def awake() -> Iterator[bool]:
    """Keep the PC from sleeping. Gives whether the system has agreed."""
    from wakepy import keep

    with keep.running(on_fail="pass") as mode:
        yield bool(mode.active)
