"""Hangar Planner's Python API: read, solve, replan, check and write. See docs/python.md.

These names are public and stay; everything in the modules below them is not. None of them imports Qt.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from hangar_planner.files.errors import FileError
    from hangar_planner.files.reading import read_workbook
    from hangar_planner.files.writing import write_workbook
    from hangar_planner.model.checker import Violation, check
    from hangar_planner.model.measures import measure
    from hangar_planner.model.problem import (
        ANY,
        Absence,
        Aircraft,
        Bay,
        Group,
        Link,
        Overtime,
        Person,
        Problem,
        RosterRow,
        Settings,
        Shift,
        ShiftCode,
        Task,
        Zone,
    )
    from hangar_planner.model.schedule import Piece, Schedule, Slot
    from hangar_planner.planning import Cancelled, Progress, Result, replan, solve
    from hangar_planner.solver.errors import NoPlanError
    from hangar_planner.solver.options import Tuning

__all__ = [
    "ANY", "Absence", "Aircraft", "Bay", "Cancelled", "FileError", "Group", "Link", "NoPlanError", "Overtime",
    "Person", "Piece", "Problem", "Progress", "Result", "RosterRow", "Schedule", "Settings", "Shift", "ShiftCode",
    "Slot", "Task", "Tuning", "Violation", "Zone",
    "check", "measure", "read_workbook", "replan", "solve", "write_workbook",
]  # fmt: skip

# Loaded on first use, so that the window and the child processes start without the parts that they do not need.
_HOMES = (
    "model.problem",
    "model.schedule",
    "model.measures",
    "model.checker",
    "planning",
    "files.writing",
    "files.reading",
)


def __getattr__(name: str) -> object:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"{__name__}.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
