"""Rows that are pasted from Microsoft Project, which are read as its exports are."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.reading import Imported
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.project.reader import is_from_project
from hangar_planner.files.table_edits import next_task
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.dialogs.import_project import ProjectDialog
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import edits
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import count

_STEP = "Paste from Microsoft Project"


def paste_from_project(parent: QWidget, rows: list[list[str]], document: Document, editing: Editing) -> str | None:
    """What to tell the planner, or None if these are to be pasted as plain cells."""
    sheet = Sheet("Pasted")
    for number, cells in enumerate(rows, 1):
        sheet.add(number, enumerate(cells, 1))
    current = document.problem
    # Rows that name no aircraft go to the last task's, as typed ones do.
    book = Book([sheet], title=next_task(current)["aircraft"])
    if not is_from_project(book, Options()):
        return None
    is_empty = current == Problem(settings=current.settings)
    dialog = ProjectDialog(parent, Path(), book, is_pasted=True, open_plan=None if is_empty else current)
    is_accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    if dialog.for_other_dialog is not None:
        return None
    if not is_accepted or (imported := dialog.imported) is None:
        return ""
    if is_empty:
        _begin_with(parent, imported, document)
    else:
        editing.edit(_STEP, imported.problem)
    editing.noted.emit(imported.warnings)
    return f"Pasted {count(len(imported.problem.own_tasks) - len(current.own_tasks), 'task')} from Microsoft Project."


def _begin_with(parent: QWidget, imported: Imported, document: Document) -> None:
    """An empty plan takes all, with the dates. It keeps its start if the rows have none."""
    problem = imported.problem
    if problem.settings.start is None:
        problem = edits.counted_from(problem, document.problem.settings.start)
    view = wait_for(parent, "Checking the plan…", lambda: PlanView(problem, imported.schedule).prepared())
    document.do(_STEP, document.with_plan(view), view)
