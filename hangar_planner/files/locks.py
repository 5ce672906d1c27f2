"""Files that another program holds: Excel for as long as it shows them, a virus scanner or OneDrive for a moment."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from time import sleep
from typing import TypeVar

from hangar_planner.files.errors import FileError

_Result = TypeVar("_Result")
_PAUSES = (0.01, 0.02, 0.04, 0.08, 0.15, 0.2, 0.25, 0.25)  # seconds, one in all


def on_windows() -> bool:
    """Only there does a program that has a file open keep others from it."""
    return sys.platform == "win32"


def patiently(action: Callable[[], _Result]) -> _Result:
    """Does it, and tries again for a second while permission is refused."""
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            sleep(pause)
    return action()


def spreadsheet_marker(path: Path) -> Path | None:
    """The hidden file that Excel or LibreOffice keeps beside a file that it has open."""
    markers = (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#"))
    return next((marker for marker in markers if marker.exists()), None)


def unreadable(path: Path, error: OSError) -> FileError:
    """Says why a file could not be read. Windows gives Python the same refusal for a lock as for missing rights."""
    if isinstance(error, PermissionError) and on_windows():
        return FileError(
            f"{path.name} cannot be read: it is open in Excel or another program, or you have no right to read it. "
            "Close it there and try again, or save a copy and open that."
        )
    return FileError(f"{path.name} cannot be opened: {error.strerror}.")
