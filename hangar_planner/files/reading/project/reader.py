"""The way in for a file of Project's, of whichever kind."""

from __future__ import annotations

from hangar_planner.files import columns
from hangar_planner.files.cells import Book
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.options import IMPORT_SETTINGS, Options
from hangar_planner.files.reading.project.records import ProjectPlan
from hangar_planner.files.reading.project.sheet_headers import can_be_mapped, task_table
from hangar_planner.files.reading.project.sheet_plan import read_sheets
from hangar_planner.files.reading.project.translation import RULE_COLUMNS, Translation
from hangar_planner.files.reading.project.xml_plan import read_xml
from hangar_planner.files.reading.report import Report
from hangar_planner.files.sources.project_xml import ProjectXml
from hangar_planner.model.problem import Problem

_OF_NO_USE = ("Sum rows", "Row order", "Shift codes", "Closed statuses", "Joined groups", "Roster month")
_ONLY_FOR_SHEETS = ("Hours per day", "Duration unit", "First ID")


def is_from_project(book: Book, options: Options) -> bool:
    return isinstance(book, ProjectXml) or task_table(book, options) is not None


def translation_of(book: Book, options: Options, report: Report, open_plan: Problem | None = None) -> Translation:
    """For a book that `is_from_project`. With an `open_plan`, its rows are added to that. Raises FileError."""
    _check_options(book, options, report)
    open_ids = {task.id for task in open_plan.own_tasks} if open_plan else set()
    plan = _plan_in(book, options, report, open_ids)
    report.note_all(plan.notes)
    return Translation(plan, options, report, open_plan)


def _plan_in(book: Book, options: Options, report: Report, open_ids: set[str]) -> ProjectPlan:
    if isinstance(book, ProjectXml):
        return read_xml(book)
    table = task_table(book, options)
    assert table is not None
    return read_sheets(book, table, options, report, open_ids)


def _check_options(book: Book, options: Options, report: Report) -> None:
    is_xml = isinstance(book, ProjectXml)
    for name in _OF_NO_USE + (_ONLY_FOR_SHEETS if is_xml else ()):
        if getattr(options, IMPORT_SETTINGS[name].field):
            report.note(Remark(f"The setting {name} has no effect on this file."))
    for entry in options.mapped:
        column = columns.TASKS.find(entry.field)
        is_known = column is columns.TASKS["Aircraft"] or column in RULE_COLUMNS
        if not is_known and (is_xml or not (can_be_mapped(column) or entry.field.casefold() == "duration")):
            raise FileError(f"{entry.field} cannot be mapped in a file of Microsoft Project.")
    if options.sheets:
        raise FileError("Other sheets cannot be mapped in a file of Microsoft Project. Add them to the export.")
