"""Maps a planner's own file onto tasks, with a live preview."""

from __future__ import annotations

import hashlib
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QWidget,
)

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Book, header_key
from hangar_planner.files.errors import FileError, Finding
from hangar_planner.files.reading import Imported, read_book
from hangar_planner.files.reading.importer import locate_tasks
from hangar_planner.files.reading.options import Options
from hangar_planner.files.writing.inputs import arrangement
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.gui.common.widgets import Label, ListTable, column, row
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.dialogs.import_form import UNIT, ImportForm
from hangar_planner.gui.dialogs.lists import remarks_table
from hangar_planner.model.problem import HOUR
from hangar_planner.model.wording import count


def _memory_key(book: Book | None) -> str:
    """Files with the same headers are taken to be of one kind."""
    headers = (
        locate_tasks(book, Options())[0].headers.values() if book and any(sheet.rows for sheet in book.sheets) else ()
    )
    return "import/" + hashlib.sha256("|".join(map(header_key, headers)).encode()).hexdigest()[:20]


class ImportDialog(QDialog):
    """`book` is None if not even the file's encoding is known yet."""

    def __init__(self, parent: QWidget, path: Path, book: Book | None) -> None:
        super().__init__(parent, windowTitle=f"Import {path.name}")
        self.form, self._key = ImportForm(path, book), _memory_key(book)
        self.imported: Imported | None = None
        self._worker: Worker | None = None
        self._timer = QTimer(self, singleShot=True, interval=150)
        self._timer.timeout.connect(self._preview)
        self.verdict, self.preview = (
            Label(bold=True, wrap=True),
            ListTable("Preview", "The tasks appear here once they can be read."),
        )
        self.findings = ListTable("Questions and notes", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.findings.setMaximumHeight(170)
        right = column(self.verdict, self.preview, self.findings, grow=self.preview)
        self.setLayout(column(body := row(self.form, right, spacing=14, grow=right), buttons, margin=14, grow=body))
        self.resize(1140, 620)
        self.form.restore(preferences.recall(self._key, {}))
        self.form.changed.connect(self._changed)
        self._preview()

    def _changed(self) -> None:
        self.imported = self._worker = None
        self.import_button.setEnabled(False)
        self._timer.start()

    def _preview(self) -> None:
        self.form.offer_columns()
        self._timer.stop()
        answers = self.form.answers()

        def read(_: Worker) -> Imported:
            options = answers.options()
            return read_book(self.form.book(options.encoding), options)

        self.verdict.say("Reading…", "faint")
        self.import_button.setEnabled(False)
        worker = self._worker = Worker(read)
        worker.ended.connect(self._show)
        worker.begin()

    def _show(self) -> None:
        worker = self._worker
        if worker is None or self.sender() is not worker:
            return None
        if worker.error is not None and not isinstance(worker.error, FileError):
            raise worker.error
        self.imported = worker.result
        self.import_button.setEnabled(self.imported is not None)
        findings: tuple[Finding, ...] = worker.error.findings if worker.error else worker.result.warnings
        self.findings.fill(*remarks_table(findings))
        self.findings.setVisible(bool(findings))
        if self.imported is None:
            self.preview.fill((), ())
            asked = next((finding.asks for finding in findings if finding.asks in self.form.settings), None)
            where = {UNIT: "Choose its unit on the left.", "Start": "Say when the plan starts, on the left."}
            advice = where.get(asked or "", f'Set "{asked}" under Reading the file.' if asked else "")
            if any(finding.asks == "Columns" for finding in findings):
                return self.verdict.say("Choose the columns for the aircraft, the group and the time or work.", "bad")
            return self.verdict.say(f"{findings[0].message} {advice}", "bad")
        problem = self.imported.problem
        shown = [c for c in arrangement(columns.TASKS, problem.tasks, problem) if not isinstance(c, str)]
        shown.sort(key=lambda c: (c.name == "Description", columns.TASKS.columns.index(c)))
        notation = kinds.Notation(problem.settings.start)
        self.preview.fill(
            [c.name for c in shown],
            [[as_typed(columns.TASKS.cell(t, c, notation)) for c in shown] for t in problem.tasks[:200]],
        )
        hours = sum(task.minutes(task.crews) * task.crews for task in problem.tasks) / HOUR
        sizes = (
            f"{count(len(problem.tasks), 'task')} on {count(len(problem.aircraft), 'aircraft')} for "
            f"{count(len(problem.groups), 'group')}"
        )
        return self.verdict.say(f"{sizes}, {hours:,.0f} crew hours in all", "good")

    def accept(self) -> None:
        preferences.remember(self._key, self.form.to_remember())
        super().accept()
