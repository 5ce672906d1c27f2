"""Shows what a status list or a file of labour bookings says, before any of it is entered."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QTabWidget, QWidget

from hangar_planner.files import dates, kinds
from hangar_planner.files.cells import Book
from hangar_planner.files.errors import BadValue, FileError, Remark
from hangar_planner.files.reading import progress_columns
from hangar_planner.files.reading.cards import Cards
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.progress_columns import BOOKED, CARD, PROGRESS
from hangar_planner.files.reading.progress_entries import FileEntries, entries_of, says_nothing_new, unmentioned
from hangar_planner.files.reading.progress_rows import ProgressRows, read_rows
from hangar_planner.files.sources import load_book
from hangar_planner.files.sources.code_pages import ENCODINGS
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import Label, ListTable, ask, button, column, row, tip
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.dialogs import paths
from hangar_planner.gui.dialogs.forms import moment_field, read_moment
from hangar_planner.gui.progress.due_work import state_of
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Task
from hangar_planner.model.progress import planned_hours, spent_hours
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.wording import Terms, capital, count, hours, one_line

_NOTE = 6
_ANSWERS = {
    "Date order": {"Day first": dates.DAY_FIRST, "Month first": dates.MONTH_FIRST},
    "Decimal mark": {"A point: 1.5": ".", "A comma: 1,5": ","},
}


class Answer(NamedTuple):
    now_as_typed: str
    entries: dict[str, Entry]
    doubts: dict[str, str]


def ask_for(parent: QWidget, recorder: Recorder, known: Mapping[str, Entry], *, is_now_chosen: bool) -> Answer | None:
    """Asks for a file and shows what it adds to the `known` entries. None if it is not taken.

    Unless the planner has chosen the recorder's Now, a file that says nothing new leaves Now where it was.
    """
    path = paths.to_open(parent, "Read progress from a status list or labour bookings")
    if path is None:
        return None
    try:
        book = _load(parent, path)
        if book is None:
            return None
        cards = Cards(recorder.problem)
        located = wait_for(parent, "Matching the rows…", lambda: progress_columns.likeliest_sheet(book, cards))
    except FileError as error:
        ask(parent, f"{path.name} cannot be read.", str(error), warning=True)
        return None
    preview = FilePreview(parent, path.name, book, located, cards, recorder, known)
    if not is_now_chosen:
        preview.keep_now_if_nothing_is_new()
    answer = preview.answer() if preview.exec() else None
    preview.deleteLater()
    return answer


def _load(parent: QWidget, path: Path) -> Book | None:
    try:
        return wait_for(parent, f"Reading {path.name}…", lambda: load_book(path))
    except FileError as error:
        question = error.findings[0]
        if question.asks != "Encoding":
            raise
    pages = {ENCODINGS.get(page, page): page for page in question.choices or ("cp1252", "cp1250")}
    chosen = ask(parent, f"How is {path.name} written?", question.message, *pages)
    return wait_for(parent, f"Reading {path.name}…", lambda: load_book(path, pages[chosen])) if chosen else None


class FilePreview(Dialog):
    """The columns on the left, where the planner can correct them, and what follows from them on the right."""

    def __init__(
        self,
        parent: QWidget,
        name: str,
        book: Book,
        at: Located,
        cards: Cards,
        recorder: Recorder,
        known: Mapping[str, Entry],
    ) -> None:
        super().__init__(parent, f"Read progress from {name}")
        self.resize(1280, 640)
        self._book = book
        self._at = at
        self._cards = cards
        self._recorder = recorder
        self._known = known
        self._rows = ProgressRows([], [], [], set())
        self._found = entries_of(self._rows, recorder, known)
        self._keeps_now = False
        self.summary = Label(bold=True, wrap=True)
        self.remarks = Label(role="faint", wrap=True)
        self.taken = ListTable("Tasks", "The file says nothing new about any task of the plan.")
        self.left_out = ListTable("Rows left out", "Every row was matched.")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.taken, "")
        self.tabs.addTab(self.left_out, "")
        self.rest = QCheckBox(accessibleName="Nothing was done on the rest", checked=BOOKED in at.fields)
        self.rest.setToolTip(tip("Otherwise they went as planned. It applies only to the aircraft in the file."))
        self.main_button = button("Enter in the grid", self._take, primary=True)
        result = column(self.summary, self.remarks, self.tabs, self.rest, grow=self.tabs)
        body = row(self._make_fields(), result, spacing=16, grow=result)
        self.setLayout(column(body, row(None, button("Cancel", self.reject), self.main_button), margin=12, grow=body))
        self._list_columns()

    def answer(self) -> Answer:
        idle = self._unmentioned() if self.rest.isChecked() else []
        entries = {task.id: self._recorder.idle(task) for task in idle} | self._found.entries
        return Answer(self.now.text(), entries, self._found.doubts)

    def keep_now_if_nothing_is_new(self) -> None:
        problem = self._recorder.problem
        self._keeps_now = says_nothing_new(self._rows, self._recorder)
        if self._keeps_now:
            self.now.setText(moment_field(problem, problem.settings.now or 0).text())
            self._show()

    def _unmentioned(self) -> list[Task]:
        return [task for task in unmentioned(self._rows, self._recorder) if task.id not in self._known]

    def _make_fields(self) -> QFormLayout:
        self._form = QFormLayout(verticalSpacing=4)
        self.now = moment_field(self._recorder.problem, self._recorder.now)
        self.now.setAccessibleName("Now")
        self.now.textChanged.connect(self._show)
        self._form.addRow(Label("Up to Now", bold=True), self.now)
        self._sheet = self._box("Sheet", "")
        self._sheet.addItems([sheet.name for sheet in self._book.sheets if sheet.rows])
        self._sheet.setCurrentText(self._at.sheet.name)
        self._sheet.currentTextChanged.connect(self._turn_to)
        self._form.setRowVisible(self._sheet, self._sheet.count() > 1)
        self._answers = {question: self._box(question, "The file can be read in two ways.") for question in _ANSWERS}
        for question, box in self._answers.items():
            box.addItems(["Choose…", *_ANSWERS[question]])
            box.currentIndexChanged.connect(self._read)
            self._form.setRowVisible(box, False)
        self._columns = {field: self._box(field.name, field.help) for field in PROGRESS.columns}
        for box in self._columns.values():
            box.currentIndexChanged.connect(self._read)
        return self._form

    def _box(self, name: str, help: str) -> QComboBox:
        box = QComboBox(accessibleName=name, toolTip=tip(help))
        box.setFixedWidth(190)
        self.now.setFixedWidth(190)
        self._form.addRow(Label(name), box)
        return box

    def _turn_to(self, name: str) -> None:
        sheet = next(sheet for sheet in self._book.sheets if sheet.name == name)
        self._at = progress_columns.locate_progress(sheet, self._cards)
        self._list_columns()

    def _list_columns(self) -> None:
        for field, box in self._columns.items():
            box.blockSignals(True)
            box.clear()
            box.addItem("–")
            for index, title in self._at.headers.items():
                box.addItem(title, index)
            box.setCurrentIndex(max(0, box.findData(self._at.fields.get(field, -1))))
            box.blockSignals(False)
        self._read()

    def _read(self) -> None:
        chosen = {field: box.currentData() for field, box in self._columns.items() if box.currentIndex()}
        self._at = replace(self._at, fields=chosen)
        order, mark = (_ANSWERS[question].get(box.currentText()) for question, box in self._answers.items())
        notation = kinds.Notation(self._recorder.problem.settings.start, order, mark)
        waiting_on = self if self.isVisible() else self.parentWidget()
        assert waiting_on is not None
        self._rows = wait_for(waiting_on, "Matching the rows…", lambda: read_rows(self._at, self._cards, notation))
        for question in self._rows.asks:
            self._form.setRowVisible(self._answers[question], True)
        self._show()

    def _show(self) -> bool:
        """False if Now cannot be read."""
        problem = self._recorder.problem
        try:
            now = read_moment("Now", self.now, problem)
            if now != self._recorder.now:
                self._recorder = Recorder(problem, self._recorder.schedule, now)
        except (BadValue, EditError) as error:
            self.summary.say(str(error), "bad")
            return False
        found = self._found = entries_of(self._rows, self._recorder, self._known)
        left_out = sorted(self._rows.left_out + found.left_out, key=lambda remark: remark.row or 0)
        self._fill_tables(left_out)
        self._sum_up(found, len(left_out))
        rest = len(self._unmentioned())
        self.rest.setText(f"Nothing was done on the {count(rest, 'task')} due that the file does not mention")
        self.rest.setVisible(bool(rest))
        return True

    def _fill_tables(self, left_out: list[Remark]) -> None:
        recorder = self._recorder
        terms = Terms.of(recorder.problem.settings)
        found = self._found
        entries = {**self._known, **found.entries}
        names = dict.fromkeys((*found.doubts, *found.entries, *found.unchanged))
        tasks = [recorder.entered(recorder.problem.task_by_id[name], entries.get(name, Entry())) for name in names]
        notes = dict.fromkeys(found.unchanged, "Changes nothing") | found.doubts
        self.taken.fill(
            (capital(terms.aircraft), capital(terms.group), "Task", "Hours", "Booked", "State", "Note", "Description"),
            [
                (
                    task.aircraft,
                    recorder.as_chosen(task).group,
                    task.id,
                    hours(planned_hours(recorder.as_chosen(task))),
                    hours(spent_hours(task)) if spent_hours(task) else "",
                    state_of(task, recorder),
                    notes.get(task.id, ""),
                    one_line(task.description),
                )
                for task in tasks
            ],
            {(place, _NOTE): "bad" if name in found.doubts else "faint" for place, name in enumerate(names)},
        )
        self.left_out.fill(
            ("Row", capital(terms.aircraft), "Task", "Column", "Why"),
            [(remark.row, *remark.samples, remark.column, remark.message) for remark in left_out],
        )
        self.tabs.setTabText(0, f"Tasks ({len(tasks):,})")
        self.tabs.setTabText(1, f"Rows left out ({len(left_out):,})")
        self.tabs.setCurrentIndex(int(bool(left_out) and not tasks))

    def _sum_up(self, found: FileEntries, left_out: int) -> None:
        text = f"{count(found.rows_taken, 'row')} matched, and {left_out:,} left out."
        if found.hours_read:
            text += f" {hours(found.hours_read)} booked, of which {hours(found.hours_new)} new."
        if found.doubts:
            text += f" {count(len(found.doubts), 'task')} to check."
        if CARD not in self._at.fields:
            text = "Choose the column that names the tasks."
        elif self._rows.asks:
            text += f" Choose the {min(self._rows.asks).lower()} on the left."
        self.summary.say(text, "bad" if self._rows.asks or not found.rows_taken else "")
        remarks = [note.message for note in self._book.notes] + self._rows.notes
        if self._keeps_now and self._recorder.now == self._recorder.problem.settings.now:
            remarks.append("The file says nothing new, so Now stays where it was.")
        if found.early_rows:
            early = count(found.early_rows, "row")
            remarks.append(f"Dated before the visit began: {early}. The hours count, but the times are the plan's.")
        self.remarks.say(" ".join(remarks))
        self.remarks.setVisible(bool(remarks))

    def _take(self) -> None:
        if self._show() and not self._rows.asks:
            self.accept()
