"""What the program remembers between runs, in one text file."""

from __future__ import annotations

import json
from typing import Any

from PySide6.QtCore import QSettings

from hangar_planner.places import user_folder


def _store() -> QSettings:
    return QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: Any) -> Any:
    """The default also stands in for a value of the wrong kind, as an edited file may hold."""
    try:
        value = json.loads(str(_store().value(key, "null")))
    except ValueError:
        return default
    return value if type(value) is type(default) else default


def remember(key: str, value: object) -> None:
    """`value` is anything that JSON can hold."""
    _store().setValue(key, json.dumps(value))
