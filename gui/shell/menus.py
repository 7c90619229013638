"""The menu bar. Whatever is in it has a key."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu

from daq.run import software
from gui.pages.page import Shell
from gui.shell.faults import log_file
from gui.shell.manual import topics
from gui.shell.manual.front import Help
from gui.shell.navigation import switch_theme
from gui.shell.stack import PAGE_KEYS, PAGES, Pages
from gui.widgets.dialogs import tell


def add_menus(
    window: QMainWindow,
    shell: Shell,
    pages: Pages,
    make_safe: QAction,
    set_calls: Callable[[], None],
    manual: Help,
) -> None:
    file, run, view, help_ = map(window.menuBar().addMenu, ("&File", "&Run", "&View", "&Help"))
    _add(file, "&New calibration…", "Ctrl+N", shell.set_up)
    _add(file, "&Monitor a bench…", "Ctrl+M", partial(shell.set_up, monitor=True))
    _add(file, "Work a bench by &hand…", "Ctrl+H", partial(shell.set_up, by_hand=True))
    _add(file, "&Open a run…", "Ctrl+O", shell.browse)
    _add(file, "Read a &table…", "Ctrl+T", partial(_read_table, window, shell, pages))
    file.addSeparator()
    _add(file, "&Quit", "Ctrl+Q", window.close)
    _add(run, "S&how the run", "F9", partial(shell.show_page, "Run"))
    run.addSeparator()
    run.addActions([*shell.commands.actions, make_safe])
    run.addSeparator()
    _add(run, "A&way from the desk…", "Ctrl+Shift+A", set_calls)
    for name in PAGES:
        _add(view, name, PAGE_KEYS.get(name, ""), partial(shell.show_page, name))
    view.addSeparator()
    _add(view, "Light or &dark theme", "Ctrl+D", switch_theme)
    here = _add(help_, "&Help with this page", "F1", manual.open)
    here.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)  # dialogs too
    _add(help_, "&Manual", "Ctrl+F1", partial(manual.open, "README.md"))
    _add(help_, "&Keys", "Ctrl+K", partial(manual.open, topics.KEYS))
    _add(help_, "&About", "Shift+F1", lambda: tell(window, "About", _about(), warning=False))


def _add(menu: QMenu, text: str, key: str, call: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    action.setShortcut(key)
    action.triggered.connect(lambda: call())
    return action


def _read_table(window: QMainWindow, shell: Shell, pages: Pages) -> None:
    from gui.shell.table_reading import read_a_table

    def compare(table: object) -> None:
        shell.show_page("Comparison")
        pages.get("Comparison").open_table(table)

    read_a_table(window, compare)


def _about() -> str:
    return f"{software()}\n\nUnexpected errors are written to {log_file()}"
