"""What the window remembers between starts: the display unit, the theme, the layout, the folder."""

import os
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs
from PySide6.QtCore import QObject, QSettings, Signal

from daq.runfile import on_network_share, synchronised_by
from gui.content.display import Display

AUTOMATIC = "auto"
PRESSURE_UNITS = (AUTOMATIC, "Pa", "hPa", "kPa", "MPa", "mbar", "bar", "Torr", "mTorr", "psi")
MOST_RECENT = 20


def home_folder() -> Path:
    """Where the settings and the log file are. BAROBENCH_HOME moves it."""
    return Path(
        os.environ.get("BAROBENCH_HOME") or platformdirs.user_config_path("barobench", False)
    )


@cache
def local_folder() -> Path:
    """The usual folder, on this PC's own disk: Documents is often moved to a share or a cloud."""
    for folder in (platformdirs.user_documents_path() / "Barobench", Path.home() / "Barobench"):
        if not (on_network_share(folder / "a.run") or synchronised_by(folder / "a.run")):
            return folder
    return platformdirs.user_data_path("barobench", False) / "runs"


@cache
def _is_remote(folder: str) -> bool:
    return on_network_share(Path(folder, "a.run"))


class Preferences(QObject):
    unit_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.reload()

    def reload(self) -> None:
        self._store = QSettings(str(home_folder() / "window.ini"), QSettings.Format.IniFormat)

    def recall(self, key: str, default: Any = None) -> Any:
        """A stored text or byte array, such as a splitter's ``saveState()``."""
        return self._store.value(key, default)

    def remember(self, key: str, value: object) -> None:
        self._store.setValue(key, value)

    @property
    def unit(self) -> str | None:
        """The unit in which pressures are shown. None is the multiple of the pascal that suits."""
        unit = self.recall("unit")
        return str(unit) if unit in PRESSURE_UNITS[1:] else None

    def set_unit(self, unit: str | None) -> None:
        self.remember("unit", unit or AUTOMATIC)
        self.unit_changed.emit()

    @property
    def folder(self) -> Path:
        """Where file dialogs open and new runs go. It may not exist yet."""
        # Only a run that was asked for on a share leaves that here, and it was refused.
        if (stored := self.recall("folder")) and not _is_remote(str(stored)):
            return Path(str(stored))
        if "BAROBENCH_HOME" in os.environ:
            return home_folder() / "runs"
        return local_folder()

    def set_folder(self, folder: Path) -> None:
        self.remember("folder", str(folder))

    def recent(self, kind: str = "runs") -> list[Path]:
        """The files of a kind (runs, benches, protocols) that were used last, the latest first."""
        return [Path(line) for line in str(self.recall(f"recent/{kind}", "")).splitlines()]

    def add_recent(self, path: Path, kind: str = "runs") -> None:
        path = path.absolute()
        paths = [path, *(other for other in self.recent(kind) if other != path)]
        self.remember(f"recent/{kind}", "\n".join(map(str, paths[:MOST_RECENT])))
        self._store.sync()  # after a crash this list is how the run is found again

    def forget_recent(self, path: Path, kind: str = "runs") -> None:
        paths = (other for other in self.recent(kind) if other != path)
        self.remember(f"recent/{kind}", "\n".join(map(str, paths)))


@cache
def preferences() -> Preferences:
    return Preferences()


def display() -> Display:
    """In the unit that the user has chosen."""
    return Display(preferences().unit)
