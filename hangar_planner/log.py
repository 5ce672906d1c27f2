"""The log of unexpected errors."""

from __future__ import annotations

import faulthandler
import platform
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from hangar_planner import __version__
from hangar_planner.places import user_folder

_LARGEST = 1_000_000


def _path() -> Path:
    return user_folder() / "errors.log"


def fault(error: BaseException) -> str:
    """Records the error, and says where."""
    return record("".join(traceback.format_exception(error)))


def record(text: str) -> str:
    """Adds an entry, and says where."""
    path = _path()
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} Hangar Planner {__version__} on {platform.platform()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        mode = "w" if path.exists() and path.stat().st_size > _LARGEST else "a"
        with path.open(mode, encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"{heading}\n{text.rstrip()}\n\n")
    except OSError as failure:
        return f"no log, as {path} cannot be written: {failure.strerror}"
    return str(path)


@contextmanager
def recording_crashes() -> Iterator[None]:
    """A crash in a library's own code leaves Python's stack in the log.

    For short stretches only: on Windows this also records exceptions that the system handles by itself.
    """
    path = _path()
    file = None
    if not faulthandler.is_enabled():  # else whoever runs the program has asked for it elsewhere
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("ab")
            faulthandler.enable(file)
    try:
        yield
    finally:
        if file is not None:
            faulthandler.disable()
            file.close()
            with suppress(OSError):
                if not path.stat().st_size:
                    path.unlink()
