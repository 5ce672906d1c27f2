"""Writes a problem and its plan."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from hangar_planner.files import columns
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.writing import inputs, reports
from hangar_planner.files.writing.gantt_sheet import write_gantt
from hangar_planner.files.writing.man_hours_sheet import write_man_hours
from hangar_planner.files.writing.sheets import new_book
from hangar_planner.model.checker import Violation, check
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule


def conflicts_in(problem: Problem, schedule: Schedule, *, allowed: bool) -> tuple[Violation, ...]:
    conflicts = check(problem, schedule)
    if conflicts and not allowed:
        raise FileError(map(Remark, ["The plan breaks a rule, so it was not written.", *map(str, conflicts)]))
    return conflicts


def write_workbook(
    path: str | PathLike[str], problem: Problem, schedule: Schedule | None = None, *, allow_conflicts: bool = False
) -> None:
    """Writes the input sheets and, with a plan, its reports. The old file stays whole unless the new one is complete.

    A plan that breaks a rule raises FileError; with `allow_conflicts` it is written, and its Summary lists them.
    """
    write_export(Path(path), problem, schedule, allow_conflicts=allow_conflicts, revision="")


def write_export(
    path: Path, problem: Problem, schedule: Schedule | None, *, allow_conflicts: bool, revision: str
) -> None:
    """As `write_workbook`, with the words for the plan's revision in the Summary and on every printed page."""
    conflicts = conflicts_in(problem, schedule, allowed=allow_conflicts) if schedule else ()
    with new_book(path, columns.EXPORT_MARK, revision) as book:
        if schedule is not None:
            plan = reports.PlanRows(problem, schedule, revision)
            reports.write_summary(book, plan, conflicts)
            reports.write_schedule(book, plan)
            reports.write_pieces(book, plan)
            reports.write_visits(book, plan)
            write_man_hours(book, plan)
            write_gantt(book, plan)
        inputs.write_inputs(book, problem)
        if schedule is not None:
            reports.write_work_lists(book, plan)
