"""Starts the window, or says what is missing. Qt itself would abort without a display or one of its libraries."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from hangar_planner import child, failed_start, log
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
_REFUSED, _FAULT = 2, 3  # exit statuses, as on the command line
_drawing_app: list[object] = []


class _CannotOpen(Exception):
    """The computer lacks something that the window needs."""


def _is_offscreen() -> bool:
    return os.environ.get("QT_QPA_PLATFORM", "").startswith(("offscreen", "minimal"))


def _probe() -> child.Process | None:
    """Opens the display in another process, where an abort costs nothing, while this one goes on loading."""
    if sys.platform != "linux" or _is_offscreen():
        return None
    return child.start(__name__, warns_harmlessly=True)


def serve(_: IO[bytes], replies: IO[bytes]) -> None:
    from PySide6.QtGui import QGuiApplication

    _drawing_app.append(QGuiApplication([]))
    child.send(replies, True)


def open_window(file: Path | None) -> int:
    """Runs the window until it is closed, and gives the exit status. A failure to open it is said and logged."""
    try:
        with log.recording_crashes():
            run = _prepare_window(file)
    except _CannotOpen as refusal:
        where = log.fault(refusal)
        failed_start.say(f"{refusal}\n{_HEADLESS}\nDetails are in {where}")
        return _REFUSED
    except Exception as error:
        message = failed_start.logged(error)
        failed_start.say(message)
        _show_with_qt(message)
        return _FAULT
    return run()


def _prepare_window(file: Path | None) -> Callable[[], int]:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform == "linux" and not named:
        raise _CannotOpen("There is no display to open the window on. Start it from a desktop session.")
    probe = _probe()
    try:
        from hangar_planner.gui import application

        if probe is not None and not child.receive(probe.stdout):
            display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") or "(none)"
            reason = f"display {display} does not answer, or a library is missing"
            raise _CannotOpen(f"The window cannot be opened: {reason}.\n{_INSTALL}")
    except ImportError as error:
        raise _CannotOpen(f"The window cannot be opened: {error}.\n{_INSTALL}") from error
    finally:
        if probe is not None:
            child.end(probe)
    return application.prepare(file)


def _show_with_qt(message: str) -> None:
    """For a start from the desktop of Linux or macOS, where nobody reads standard error, if Qt got that far."""
    with suppress(Exception):
        is_read = sys.stderr.isatty() or stat.S_ISFIFO(os.fstat(sys.stderr.fileno()).st_mode)
        if sys.platform != "win32" and not is_read and not _is_offscreen():
            from PySide6.QtWidgets import QApplication, QMessageBox

            if QApplication.instance() is not None:
                QMessageBox.critical(None, "Hangar Planner", message)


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
