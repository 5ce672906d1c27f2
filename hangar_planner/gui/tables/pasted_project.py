"""Rows that are pasted from Microsoft Project, which are read as its exports are."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.errors import FileError
from hangar_planner.files.reading import Imported
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.project.reader import is_from_project
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.dialogs.import_project import ProjectDialog
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import edits, merging
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import count

_STEP = "Paste from Microsoft Project"


def paste_from_project(parent: QWidget, rows: list[list[str]], document: Document, editing: Editing) -> str | None:
    """What to tell the planner, or None if these are to be pasted as plain cells. Raises FileError."""
    sheet = Sheet("Pasted")
    for number, cells in enumerate(rows, 1):
        sheet.add(number, enumerate(cells, 1))
    book = Book([sheet], title="Aircraft")
    if not is_from_project(book, Options()):
        return None
    dialog = ProjectDialog(parent, Path(), book, is_pasted=True)
    is_accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    if dialog.for_other_dialog is not None:
        return None
    if not is_accepted or dialog.imported is None:
        return ""
    said = f"Pasted {count(len(dialog.imported.problem.own_tasks), 'task')} from Microsoft Project."
    current = document.problem
    if current == Problem(settings=current.settings):
        _begin_with(parent, dialog.imported, document)
        editing.noted.emit(dialog.imported.warnings)
        return said
    try:
        editing.edit(_STEP, _added(current, dialog.imported.problem))
    except EditError as error:
        raise FileError(str(error)) from None
    editing.noted.emit(dialog.imported.warnings)
    return f"{said} They go by this plan's shifts and crews, so their dates from Project are not kept."


def _begin_with(parent: QWidget, imported: Imported, document: Document) -> None:
    """An empty plan takes all, with the dates. It keeps its start if the rows have none."""
    problem = imported.problem
    if problem.settings.start is None:
        problem = edits.counted_from(problem, document.problem.settings.start)
    view = wait_for(parent, "Checking the plan…", lambda: PlanView(problem, imported.schedule).prepared())
    document.do(_STEP, document.with_plan(view), view)


def _added(current: Problem, pasted: Problem) -> Problem:
    """Unlike a work package, the rows may be more work for an aircraft that has some, which keeps its own dates."""
    shared = {task.aircraft for task in current.tasks} & pasted.aircraft_by_name.keys()
    aside = {name: f"\0{name}" for name in shared}
    merged = merging.with_package(edits.renamed(current, "aircraft", aside), pasted)
    back = {other: name for name, other in aside.items()}
    return replace(
        merged,
        tasks=tuple(replace(task, aircraft=back.get(task.aircraft, task.aircraft)) for task in merged.tasks),
        aircraft=tuple(replace(a, name=back.get(a.name, a.name)) for a in merged.aircraft if a.name not in shared),
    )
