"""Starts the window, or says what is missing. Qt itself would abort without a display or one of its libraries."""

from __future__ import annotations

import ctypes
import os
import subprocess
import sys
from pathlib import Path
from typing import IO

from hangar_planner import child
from hangar_planner.files.errors import FileError

LIBRARIES = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 fonts-dejavu-core"
)
_INSTALL = (
    f"On Debian or Ubuntu, install Qt's system libraries with:\n  sudo apt-get install {LIBRARIES}"
    if sys.platform == "linux"
    else "Install Hangar Planner again."
)
_HEADLESS = "To plan without a window: hangar-planner solve FILE -o OUT.xlsx"
_drawing_app: list[object] = []


def _probe() -> subprocess.Popen[bytes] | None:
    """Opens the display in another process, where an abort costs nothing, while this one goes on loading."""
    on_linux = sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM", "").startswith(
        ("offscreen", "minimal")
    )
    return child.start(__name__) if on_linux else None


def serve(_: IO[bytes], replies: IO[bytes]) -> None:
    from PySide6.QtGui import QGuiApplication

    _drawing_app.append(QGuiApplication([]))
    child.send(replies, True)


def open_window(file: Path | None) -> int:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform == "linux" and not named:
        return _refuse(f"There is no display to open the window on. Start it from a desktop session.\n{_HEADLESS}")
    probe = _probe()
    try:
        from hangar_planner.gui.application import run

        if probe is not None and not child.receive(probe.stdout):
            display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") or "(none)"
            return _refuse(
                f"The window cannot be opened: display {display} does not answer, "
                f"or a library is missing.\n{_INSTALL}\n{_HEADLESS}"
            )
    except ImportError as error:
        return _refuse(f"The window cannot be opened: {error}.\n{_INSTALL}\n{_HEADLESS}")
    finally:
        if probe is not None:
            child.end(probe)
    return run(file)


def _refuse(message: str) -> int:
    print(message, file=sys.stderr)
    if sys.platform == "win32" and not sys.stderr.isatty():  # there may be no console to read it in
        ctypes.windll.user32.MessageBoxW(None, message, "Hangar Planner", 0x10)
    return 2


def prepare_drawing() -> None:
    """Qt needs an application, though no display, to draw a PDF or a picture."""
    try:
        from PySide6.QtGui import QGuiApplication
    except ImportError as error:
        raise FileError(f"PDF and pictures cannot be drawn: {error}. {_INSTALL}") from None
    if QGuiApplication.instance() is None:
        _drawing_app.append(
            QGuiApplication(["hangar-planner", *(["-platform", "offscreen"] * (sys.platform == "linux"))])
        )
