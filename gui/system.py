"""Why Qt cannot open a window here, and what to do about it. This module does not import Qt."""

import ctypes
import os
import sys
from collections.abc import Callable, Mapping

LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}
"""What Qt needs on Linux, each with its Debian package."""


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def diagnosis(
    complaint: str,
    environment: Mapping[str, str] = os.environ,
    loads: Callable[[str], bool] = can_load,
    system: str = sys.platform,
) -> str:
    """``complaint`` is what Python or Qt said."""
    remedies = []
    if system == "linux":
        if missing := [name for name in LIBRARIES if not loads(name)]:
            remedies.append(
                f"Qt lacks these system libraries: {', '.join(missing)}.\n"
                "On Debian or Ubuntu, install them with:\n"
                f"  sudo apt install {' '.join(LIBRARIES[name] for name in missing)}"
            )
        if not (environment.get("DISPLAY") or environment.get("WAYLAND_DISPLAY")):
            remedies.append(
                "There is no display. Start it from a desktop, or connect with ssh -X.\n"
                "The command line needs none: try barobench demo."
            )
        elif "could not connect to display" in complaint and not missing:
            remedies.append(
                f"The display {environment.get('DISPLAY', '')} does not answer. Start it from a "
                "desktop, as the user who is logged in there, or correct DISPLAY."
            )
    if platform := environment.get("QT_QPA_PLATFORM"):
        remedies.append(f"QT_QPA_PLATFORM asks for {platform!r}. Unset it, and Qt chooses.")
    if not remedies:
        remedies.append(
            f"{complaint.strip()}\n"
            "Install Qt again with: python -m pip install --force-reinstall PySide6-Essentials"
        )
    return "\n".join(["Barobench cannot open its window.", *remedies])


def complain(text: str) -> None:
    if sys.stderr:
        print(text, file=sys.stderr, flush=True)
    elif sys.platform == "win32":  # a windowed program has no console there
        ctypes.windll.user32.MessageBoxW(None, text, "Barobench", 0x10)
