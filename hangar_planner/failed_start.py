"""Tells of a failure that comes before the window. It needs nothing but Python, as any library may be the cause."""

from __future__ import annotations

import ctypes
import sys

from hangar_planner import log

_ERROR_ICON = 0x10


def logged(error: BaseException) -> str:
    """Logs the error, and gives the message for it."""
    return f"Hangar Planner could not start: {str(error) or type(error).__name__}\nDetails are in {log.fault(error)}"


def say(message: str) -> None:
    """On standard error, and on Windows in a message box where there is no console to read it in."""
    if sys.stderr is not None:
        print(message, file=sys.stderr)
    if sys.platform == "win32" and (sys.stderr is None or not sys.stderr.isatty()):
        ctypes.windll.user32.MessageBoxW(None, message, "Hangar Planner", _ERROR_ICON)
