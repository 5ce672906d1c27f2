"""The log of unexpected errors."""

from __future__ import annotations

import platform
import traceback
from datetime import datetime

from hangar_planner import __version__
from hangar_planner.places import user_folder

_LARGEST = 1_000_000


def fault(error: BaseException) -> str:
    """Records the error, and says where."""
    path = user_folder() / "errors.log"
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} Hangar Planner {__version__} on {platform.platform()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        mode = "w" if path.exists() and path.stat().st_size > _LARGEST else "a"
        with path.open(mode, encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"{heading}\n{''.join(traceback.format_exception(error))}\n")
    except OSError as failure:
        return f"no log, as {path} cannot be written: {failure.strerror}"
    return str(path)
