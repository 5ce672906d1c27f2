"""An action as data: its words, what it does, when it is offered, its icon and its keys."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from PySide6.QtGui import QKeySequence

from hangar_planner.gui.shell import context as when
from hangar_planner.gui.shell.context import Condition, Context

Standard = QKeySequence.StandardKey


@dataclass(frozen=True)
class Action:
    """Something that the planner can choose. `menus.py` gives it its places, by its name."""

    name: str
    text: str
    """May hold {aircraft} and {group} for the workbook's own words, and {undo} and {redo} for the step's name."""
    run: Callable[[Context], object]
    offered: Condition = when.always
    _: KW_ONLY
    icon: str = ""
    keys: Standard | str = ""
    """Several shortcuts are separated by spaces."""
    hint: str = ""
    is_on: Condition | None = None
    """For a switch, whose `run` turns it over."""
    shown: Condition = when.always
    """Otherwise it is in no menu, as for what only some workbooks have."""
