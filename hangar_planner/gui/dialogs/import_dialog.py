"""Maps a planner's own file onto tasks and rules, with a live preview."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Book, header_key
from hangar_planner.files.errors import MISSING_COLUMN, BadValue, FileError, Finding
from hangar_planner.files.reading import Imported, open_book, read_book
from hangar_planner.files.reading.choices import TASKS, Choices
from hangar_planner.files.reading.importer import ROSTER_ALONE
from hangar_planner.files.reading.options import CODE_MEANINGS
from hangar_planner.files.reading.survey import Survey, survey_of
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.notation import as_typed, local_notation
from hangar_planner.gui.common.widgets import Label, ListTable, column, row
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.dialogs.import_form import UNIT, ImportForm
from hangar_planner.gui.dialogs.import_preview import people_preview, tasks_preview
from hangar_planner.gui.dialogs.import_questions import Questions, is_asked_here
from hangar_planner.gui.dialogs.lists import remarks_table
from hangar_planner.model.problem import Problem


class _Reading(NamedTuple):
    """How far the file could be read with the answers so far."""

    book: Book | None
    survey: Survey | None
    imported: Imported | None
    remarks: Sequence[Finding]


def _memory_key(survey: Survey) -> str:
    """Files with the same headers are taken to be of one kind, and so are all files of people."""
    if survey.plan is not None:
        return "import answers/people"
    headers = "|".join(map(header_key, survey.tasks.headers.values()))
    return "import answers/" + hashlib.sha256(headers.encode()).hexdigest()[:20]


class ImportDialog(QDialog):
    """`book` is None if not even the file's encoding is known yet. `imported` is the result, once it is accepted.

    With a `plan`, the file is read for people to add to that.
    """

    def __init__(self, parent: QWidget, path: Path, book: Book | None, plan: Problem | None = None) -> None:
        super().__init__(parent, windowTitle=f"Import {path.name}")
        self.imported: Imported | None = None
        self._path, self._choices = path, Choices()
        self._books: dict[str | None, Book] = {None: book} if book else {}
        self._plan = plan
        self._key = ""
        self._worker: Worker | None = None
        self._is_reading = True
        self._accepts_when_read = False
        self._is_untouched = True
        self._timer = QTimer(self, singleShot=True, interval=150)
        self._timer.timeout.connect(self._read)
        self.form, self.questions = ImportForm(self._choices), Questions(self._choices)
        self.verdict = Label(bold=True, wrap=True)
        self.preview = ListTable("Preview", f"The {'people' if plan else 'tasks'} appear here once they can be read.")
        self.notes = ListTable("Notes, and what was used", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.notes.setMaximumHeight(190)
        right = column(self.verdict, self.questions, self.preview, self.notes, grow=self.preview)
        self.setLayout(column(body := row(self.form, right, spacing=14, grow=right), buttons, margin=14, grow=body))
        self.resize(1220, 640)
        if plan is not None:
            self.form.show_only_sheets()
        self.form.first_field.setFocus()
        self.form.changed.connect(self._changed)
        self.questions.changed.connect(self._changed)
        self._read()

    def _changed(self) -> None:
        self.imported = self._worker = None
        self._is_reading = True
        self._is_untouched = self._accepts_when_read = False
        self.import_button.setEnabled(False)
        self._timer.start()

    def _read(self) -> None:
        choices = deepcopy(self._choices)
        if start := choices.settings.get("Start"):
            # Typed here, so in the user's date order and not the file's. The preview reports what is no date.
            with suppress(BadValue):
                choices.settings["Start"] = as_typed(kinds.START.read(start, local_notation()))

        def read(_: Worker) -> _Reading:
            book = survey = None
            try:
                options = choices.options()
                if options.encoding not in self._books:
                    self._books[options.encoding] = open_book(self._path, options.encoding)
                book = self._books[options.encoding]
                survey = survey_of(book, options, self._plan)
                imported = read_book(book, survey)
            except FileError as error:
                notes = [note for at in survey.tables for note in at.notes] + survey.notes if survey else []
                return _Reading(book, survey, None, [*error.findings, *(note for note in notes if note.asks)])
            return _Reading(book, survey, imported, imported.warnings)

        self.verdict.say("Reading…", "faint")
        self.import_button.setEnabled(False)
        worker = self._worker = Worker(read)
        worker.ended.connect(self._show)
        worker.begin()

    def _show(self) -> None:
        worker = self._worker
        if worker is None or self.sender() is not worker:
            return
        if worker.error is not None:
            raise worker.error
        reading: _Reading = worker.result
        self.form.show_answers(reading.survey)
        self.questions.ask(reading.remarks, reading.survey)
        if self._offer_answers(reading) or self.questions.codes.take_proposals():
            self._read()
            return
        self._is_reading = False
        self.imported = reading.imported
        self.import_button.setEnabled(self.imported is not None)
        notes = [remark for remark in reading.remarks if not is_asked_here(remark)]
        notes += self.imported.account.lines if self.imported else ()
        self.notes.fill(*remarks_table(notes))
        self.notes.setVisible(bool(notes))
        self._order_tab_stops()
        if self.imported is None:
            self.preview.fill((), ())
            self.verdict.say(_what_to_do(reading.remarks), "bad")
        else:
            self._show_preview(self.imported.problem)
        if self._is_untouched and (question := self.questions.first_open()):
            question.setFocus()
        self._is_untouched = False
        if self._accepts_when_read:
            self._accepts_when_read = False
            self.accept()

    def _offer_answers(self, reading: _Reading) -> bool:
        """For headers met for the first time, fills in what was answered before or is likely. True if there is any."""
        survey, choices = reading.survey, self._choices
        if survey is None or reading.book is None or _memory_key(survey) == self._key or TASKS in choices.columns:
            return False
        self._key = _memory_key(survey)
        before = deepcopy(choices)
        if remembered := preferences.recall(self._key, {}):
            choices.restore(remembered, reading.book)
        elif survey.tasks.table is columns.TASKS and not survey.is_export and self._plan is None:
            choices.suggest(survey.tasks)
        return choices != before

    def _order_tab_stops(self) -> None:
        """Questions are made after the tables, but stand above them."""
        previous: QWidget = self.form.settings["Error cells are empty"]
        for field in (*self.questions.fields, self.preview, self.notes):
            QWidget.setTabOrder(previous, field)
            previous = field

    def _show_preview(self, problem: Problem) -> None:
        preview = tasks_preview(problem) if self._plan is None else people_preview(problem, self._plan)
        self.preview.fill(preview.headers, preview.rows)
        if self.questions.first_open() is None:
            self.verdict.say(preview.summary, "good")
        else:
            self.verdict.say(f"{preview.summary}. Please look at the questions below first.", "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.questions.fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter straight after an answer waits for the file to be read with it."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._is_reading:
            self._accepts_when_read = True
        else:
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self.imported is not None:
            # Files of people share one key, but the Sheet1 of one is a roster, and that of the next a skills matrix.
            choices = self._choices if self._plan is None else Choices(settings=self._choices.settings)
            preferences.remember(self._key, choices.to_remember())
            super().accept()

    def reject(self) -> None:
        self._timer.stop()
        self._worker = None
        super().reject()


def _what_to_do(faults: Sequence[Finding]) -> str:
    if faults[0].message == ROSTER_ALONE:
        return ROSTER_ALONE
    if any(fault.asks == MISSING_COLUMN and fault.is_about_tasks for fault in faults):
        return "Choose the columns for the aircraft, the group and the time or work."
    on_the_left = {UNIT: "Choose its unit on the left.", "Start": "Say when the plan starts, on the left."}
    for fault in faults:
        if fault.asks in on_the_left:
            return f"{fault.message} {on_the_left[fault.asks]}"
    if all(fault.asks == CODE_MEANINGS for fault in faults):
        return "Please say below what the shift codes mean."
    if is_asked_here(faults[0]):
        return "The file can be read in more than one way. Please answer below."
    return faults[0].message
