"""Maps a planner's own file onto tasks and rules, with a live preview."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QWidget

from hangar_planner.files import columns
from hangar_planner.files.cells import Book, header_key
from hangar_planner.files.errors import MISSING_COLUMN, FileError, Remark
from hangar_planner.files.reading import Imported, read_as_it_is, read_book
from hangar_planner.files.reading.choices import TASKS, Choices
from hangar_planner.files.reading.options import CODE_MEANINGS, Options
from hangar_planner.files.reading.project.reader import is_from_project
from hangar_planner.files.reading.project.xml_own import is_own_export
from hangar_planner.files.reading.survey import Survey, survey_of
from hangar_planner.files.sources.project_xml import ProjectXml
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.dialogs.import_form import UNIT, ImportForm
from hangar_planner.gui.dialogs.import_preview import Preview, people_preview, tasks_preview
from hangar_planner.gui.dialogs.import_project import ProjectDialog
from hangar_planner.gui.dialogs.import_questions import is_asked_here
from hangar_planner.gui.dialogs.import_reading import ReadingDialog
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.model.problem import Problem


class _Reading(NamedTuple):
    """How far the file could be read with the answers so far."""

    book: Book | None
    survey: Survey | None
    imported: Imported | None
    remarks: Sequence[Remark]


def _memory_key(survey: Survey) -> str:
    """Files with the same headers are taken to be of one kind, and so are all files of people."""
    if survey.plan is not None:
        return "import answers/people"
    headers = "|".join(map(header_key, survey.tasks.headers.values()))
    return "import answers/" + hashlib.sha256(headers.encode()).hexdigest()[:20]


class ImportDialog(ReadingDialog[_Reading]):
    """With a `plan`, the file is read for people to add to that."""

    def __init__(self, parent: QWidget, path: Path, book: Book | None, plan: Problem | None = None) -> None:
        super().__init__(parent, path, book, "people" if plan else "tasks")
        self._plan = plan
        self._key = ""
        self._may_be_from_project = book is None and plan is None
        self.form = ImportForm(self._choices)
        if plan is not None:
            self.form.show_only_sheets()
        self.form.changed.connect(self._changed)
        self._begin(self.form, self.form.first_field, self.form.settings["Error cells are empty"])

    def _reading(self, choices: Choices) -> _Reading:
        book = survey = None
        try:
            options = choices.options()
            book = self._book_in(options.encoding)
            survey = survey_of(book, options, self._plan)
            imported = read_book(book, survey)
        except FileError as error:
            notes = [note for at in survey.tables for note in at.notes] + survey.notes if survey else []
            return _Reading(book, survey, None, [*error.findings, *(note for note in notes if note.asks)])
        return _Reading(book, survey, imported, imported.warnings)

    def _show_reading(self, reading: _Reading) -> None:
        if self._may_be_from_project and reading.book is not None:
            self._may_be_from_project = False
            if is_from_project(reading.book, Options()):
                self._hand_over(reading.book)
                return
        self.form.show_answers(reading.survey)
        self.questions.ask(reading.remarks, reading.survey)
        if self._offer_answers(reading) or self.questions.take_proposals():
            self._read()
            return
        notes = [remark for remark in reading.remarks if not is_asked_here(remark)]
        if reading.imported is None:
            self._show_outcome(None, notes, Preview(_what_to_do(reading.remarks), [], []))
        elif self._plan is None:
            self._show_outcome(reading.imported, notes, tasks_preview(reading.imported))
        else:
            self._show_outcome(reading.imported, notes, people_preview(reading.imported.problem, self._plan))

    def _offer_answers(self, reading: _Reading) -> bool:
        """For headers met for the first time, fills in what was answered before or is likely. True if there is any."""
        survey = reading.survey
        choices = self._choices
        if survey is None or reading.book is None or _memory_key(survey) == self._key or TASKS in choices.columns:
            return False
        self._key = _memory_key(survey)
        before = deepcopy(choices)
        if remembered := preferences.recall(self._key, {}):
            choices.restore(remembered, reading.book)
        elif survey.tasks.table is columns.TASKS and not survey.is_export and self._plan is None:
            choices.suggest(survey.tasks)
        return choices != before

    def _remember(self) -> None:
        # Files of people share one key, but the Sheet1 of one is a roster, and that of the next a skills matrix.
        choices = self._choices if self._plan is None else Choices(settings=self._choices.settings)
        preferences.remember(self._key, choices.to_remember())


def ask_how_to_read(parent: QWidget, path: Path, book: Book | None, plan: Problem | None = None) -> Imported | None:
    """Shows the dialog that fits the file. None if the planner cancels."""
    is_project = plan is None and book is not None and is_from_project(book, Options())
    while True:
        if isinstance(book, ProjectXml) and (plan is not None or is_own_export(book)):
            return _without_questions(parent, path, book, plan)
        dialog = ProjectDialog(parent, path, book) if is_project else ImportDialog(parent, path, book, plan)
        is_accepted = dialog.exec() == QDialog.DialogCode.Accepted
        dialog.deleteLater()
        if dialog.for_other_dialog is None:
            return dialog.imported if is_accepted else None
        book = dialog.for_other_dialog
        is_project = not is_project


def _without_questions(parent: QWidget, path: Path, book: Book, plan: Problem | None) -> Imported | None:
    try:
        return wait_for(parent, f"Reading {path.name}…", lambda: read_as_it_is(book, Options(), plan))
    except FileError as error:
        show_faults(parent, f"{path.name} cannot be used as it is.", error.findings)
        return None


def _what_to_do(faults: Sequence[Remark]) -> str:
    first = faults[0]
    if first.sheet and not (first.row or first.column or first.asks):  # it is about the whole sheet, as for a roster
        return first.message
    if any(fault.asks == MISSING_COLUMN and fault.is_about_tasks for fault in faults):
        return "Choose the columns for the aircraft, the group and the time or work."
    on_the_left = {UNIT: "Choose its unit on the left.", "Start": "Say when the plan starts, on the left."}
    for fault in faults:
        if fault.asks in on_the_left:
            return f"{fault.message} {on_the_left[fault.asks]}"
    if all(fault.asks == CODE_MEANINGS for fault in faults):
        return "Please say below what the shift codes mean."
    if is_asked_here(first):
        return "The file can be read in more than one way. Please answer below."
    return first.message
