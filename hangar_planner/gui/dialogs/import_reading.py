"""What the import dialogs share: answers on the left, and on the right the file as it reads with them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from hangar_planner.files import kinds
from hangar_planner.files.cells import Book
from hangar_planner.files.errors import BadValue, Remark
from hangar_planner.files.reading import Imported, open_book
from hangar_planner.files.reading.choices import Choices
from hangar_planner.gui.common.notation import as_typed, local_notation
from hangar_planner.gui.common.widgets import Label, ListTable, column, row
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.dialogs.import_preview import Preview
from hangar_planner.gui.dialogs.import_questions import Questions
from hangar_planner.gui.dialogs.lists import remarks_table

_Reading = TypeVar("_Reading")


class ReadingDialog(QDialog, Generic[_Reading]):
    """`book` is None if not even the file's encoding is known yet. `imported` is the result, once it is accepted."""

    def __init__(self, parent: QWidget, path: Path, book: Book | None, previewed: str) -> None:
        super().__init__(parent, windowTitle=f"Import {path.name}")
        self.imported: Imported | None = None
        self.for_other_dialog: Book | None = None
        """The file, if the dialog closed because it is one for the other dialog."""
        self._path = path
        self._choices = Choices()
        self._books: dict[str | None, Book] = {None: book} if book else {}
        self._worker: Worker | None = None
        self._is_reading = True
        self._accepts_when_read = False
        self._is_untouched = True
        self._timer = QTimer(self, singleShot=True, interval=150)
        self._timer.timeout.connect(self._read)
        self.questions = Questions(self._choices)
        self.questions.changed.connect(self._changed)
        self.verdict = Label(bold=True, wrap=True)
        self.preview = ListTable("Preview", f"The {previewed} appear here once they can be read.")
        self.notes = ListTable("Notes, and what was used", wrap=True)
        self.notes.setMaximumHeight(190)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.import_button = self._buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def _reading(self, choices: Choices) -> _Reading:
        """How far the file can be read with these answers. It runs in another thread."""
        raise NotImplementedError

    def _show_reading(self, reading: _Reading) -> None:
        """Ends in `_show_outcome`, or in `_read` if it has changed an answer."""
        raise NotImplementedError

    def _remember(self) -> None:
        """Keeps the answers that would hold for the next such file."""
        raise NotImplementedError

    def _begin(self, form: QWidget, first_field: QWidget, last_field: QWidget) -> None:
        self._last_field = last_field
        right = column(self.verdict, self.questions, self.preview, self.notes, grow=self.preview)
        body = row(form, right, spacing=14, grow=right)
        self.setLayout(column(body, self._buttons, margin=14, grow=body))
        self.resize(1220, 640)
        first_field.setFocus()
        self._read()

    def _book_in(self, encoding: str | None) -> Book:
        if encoding not in self._books:
            self._books[encoding] = open_book(self._path, encoding)
        return self._books[encoding]

    def _changed(self) -> None:
        self.imported = self._worker = None
        self._is_reading = True
        self._is_untouched = self._accepts_when_read = False
        self.import_button.setEnabled(False)
        self._timer.start()

    def _read(self) -> None:
        choices = deepcopy(self._choices)
        for name in choices.settings.keys() & {"Start", "Now"}:
            # Typed here, so in the user's date order and not the file's. The preview reports what is no date.
            with suppress(BadValue):
                choices.settings[name] = as_typed(kinds.START.read(choices.settings[name], local_notation()))
        self.verdict.say("Reading…", "faint")
        self.import_button.setEnabled(False)
        worker = self._worker = Worker(lambda _: self._reading(choices))
        worker.ended.connect(self._show)
        worker.begin()

    def _show(self) -> None:
        worker = self._worker
        if worker is None or self.sender() is not worker:
            return
        if worker.error is not None:
            raise worker.error
        self._show_reading(worker.result)

    def _show_outcome(self, imported: Imported | None, notes: Sequence[Remark], preview: Preview) -> None:
        """Where nothing can be imported, the preview's summary says what to do."""
        self._is_reading = False
        self.imported = imported
        self.import_button.setEnabled(imported is not None)
        notes = [*notes, *(imported.account.lines if imported else ())]
        if any(note.sheet for note in notes):
            self.notes.fill(*remarks_table(notes))
        else:
            self.notes.fill(["Notes"], [[note.message] for note in notes])
        self.notes.setVisible(bool(notes))
        self._order_tab_stops()
        self.preview.fill(preview.headers, preview.rows)
        question = self.questions.first_open()
        if imported is None:
            self.verdict.say(preview.summary, "bad")
        elif question is None:
            self.verdict.say(preview.summary, "" if preview.has_conflicts else "good")
        else:
            self.verdict.say(f"{preview.summary}. Please look at the questions below first.", "")
        if self._is_untouched and question:
            question.setFocus()
        self._is_untouched = False
        if self._accepts_when_read:
            self._accepts_when_read = False
            self.accept()

    def _order_tab_stops(self) -> None:
        """Questions are made after the tables, but stand above them."""
        previous = self._last_field
        for field in (*self.questions.fields, self.preview, self.notes):
            QWidget.setTabOrder(previous, field)
            previous = field

    def _hand_over(self, book: Book) -> None:
        self.for_other_dialog = book
        self.reject()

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
            self._remember()
            super().accept()

    def reject(self) -> None:
        self._timer.stop()
        self._worker = None
        super().reject()
