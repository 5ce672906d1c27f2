"""Where the program's own files are, and where it keeps things for the user."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs

_APP = "HangarPlanner"


def shipped(name: str) -> Path:
    """A folder that comes with the program: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


def user_folder() -> Path:
    """Preferences, autosaves and the log."""
    return Path(os.environ.get("HANGAR_PLANNER_HOME") or platformdirs.user_data_dir(_APP, appauthor=False))


def cache_folder() -> Path:
    return Path(os.environ.get("HANGAR_PLANNER_CACHE") or platformdirs.user_cache_dir(_APP, appauthor=False))
