"""The window in which findings are typed or pasted, a row each, and which shows where each would land."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from hangar_planner.files import finding_cells as cells
from hangar_planner.files import kinds
from hangar_planner.files.columns import Column
from hangar_planner.files.errors import Remark
from hangar_planner.files.finding_cells import FindingRows
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.editors import suggestions
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.common.widgets import Index, Label, Role, ask, button, column, row, tip
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.progress.forecast import Forecast
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.tables.clipboard import rows_of
from hangar_planner.model.changes import changes_ahead, moved_releases
from hangar_planner.model.findings import what_waits
from hangar_planner.model.issues import Issue
from hangar_planner.model.measures import measure
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import planned_hours
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import capital, count, hours, listing, period, task_name

_WIDTHS = (105, 125, 180, 100, 80, 100, 90, 125, 75)
_WIDTHS_WITH_PEOPLE = (80, 95, 140, 85, 80, 70, 60, 100, 65, 62, 110, 58)
_WIDEST_NAME = 230
_NOT_COMPLETED = (cells.FOUND_IN, cells.INDEPENDENT, cells.LICENCE)
"""T1 must not become T10, nor B1 become B1 A320."""
_SPARE_ROWS = 3
_MOST_FAULTS = 3
_MOST_PASTED = 200
_QUICKLY_ADDED = 100_000
"""Findings times tasks. More would keep the window from painting."""
_DEFAULT = Role.UserRole
"""What an empty cell stands for."""
_ABOUT = (
    "Type a row for each finding, or paste rows from Excel with or without their header. "
    "Found in and Man-hours are enough: what is grey is filled in for you."
)
_ABOUT_SOURCES = " Found in starts with what is selected in the plan."


def _unused_columns(problem: Problem) -> list[Column]:
    """Those that would mean nothing in this plan."""
    is_used = {
        cells.PHASE: any(task.phase is not None for task in problem.tasks),
        cells.STATES: any(task.requires for task in problem.tasks),
    }
    return [field for field in is_used if not is_used[field]]


class _Cells(QStyledItemDelegate):
    """Shows an empty cell's default in grey, and offers known names while one types."""

    def __init__(self, parent: QWidget, problem: Problem) -> None:
        super().__init__(parent)
        self._columns = cells.table_for(problem).columns
        self._problem = problem

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.column() == 0 and (source := self._problem.task_by_id.get(index.data())):
            option.text = task_name(source)
        if not index.data() and index.data(_DEFAULT):
            option.text = index.data(_DEFAULT)
            option.features |= QStyleOptionViewItem.ViewItemFeature.HasDisplay
            for role in (option.palette.ColorRole.Text, option.palette.ColorRole.HighlightedText):
                option.palette.setColor(role, QColor(theme.current.colours.faint))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        line = QLineEdit(parent, placeholderText=index.data(_DEFAULT) or "")
        field = self._columns[index.column()]
        if field not in _NOT_COMPLETED:
            offers = sorted(suggestions(self._problem, field), key=len)  # so that MECH does not become MECH-INT
            completer = QCompleter(QStringListModel(offers, line), line)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            line.setCompleter(completer)
        return line


class _Grid(QTableWidget):
    pasted = Signal(str)
    cleared = Signal()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter ends a row, and goes to the start of the next."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit(QApplication.clipboard().text())
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.cleared.emit()
        else:
            super().keyPressEvent(event)


class FindingsWindow(Dialog):
    """Once it is accepted, `problem` holds the `findings`. They are only tried out if `is_trial`."""

    def __init__(self, parent: QWidget, view: PlanView, issue: Issue | None, sources: Sequence[str]) -> None:
        """Each of `sources` begins a row."""
        super().__init__(parent, "Findings")
        self.resize(1300, 440)
        self._view = view
        self._table = cells.table_for(view.problem)
        self._columns = self._table.columns
        self._lands = len(self._columns)
        self._rows = FindingRows(view.problem, view.schedule, local_notation())
        self.problem = view.problem
        self.findings: dict[int, Task] = {}
        self.is_trial = False
        self.replanned: Schedule | None = None
        """The forecast for `problem`, once it is known."""
        self._faults: list[Remark] = []
        self._remark = ""
        self.summary = Label(bold=True, wrap=True)
        self.waiting = Label(wrap=True)
        self.complaint = Label(role="bad", wrap=True)
        self._forecast = Forecast(self, view.schedule or Schedule({}), issue)
        self._forecast.ready.connect(self._show_landing)
        self._forecast.failed.connect(lambda reason: self.summary.say(f"No plan could hold these. {reason}", "bad"))
        self.finished.connect(self._forecast.stop)
        self.grid = self._make_grid()
        self.main_button = button("&Add and re-plan", self._add, primary=True)
        trial = button("Only &try it", self._try)
        trial.setToolTip(tip("A what-if: it stays in this scenario, and Discard takes it away again."))
        footer = row(self.summary, trial, button("Cancel", self.reject), self.main_button, grow=self.summary)
        about = Label(_ABOUT + (_ABOUT_SOURCES if sources else ""), "faint", wrap=True)
        self.setLayout(column(about, self.grid, self.waiting, self.complaint, footer, margin=12, grow=self.grid))
        self.first_field = self.grid
        self._sources = list(sources)
        self._write(0, [cells.FOUND_IN], [[name] for name in sources])
        self.grid.setCurrentCell(0, 1 if sources else 0)

    def reject(self) -> None:
        typed = [texts for texts in self._typed().values() if texts.keys() != {cells.FOUND_IN}]
        question = f"Leave without adding {count(len(typed), 'finding')}?"
        if not typed or ask(self, question, "Cancel takes you back to the list.", "Leave"):
            super().reject()

    def _make_grid(self) -> _Grid:
        grid = _Grid(0, self._lands + 1, accessibleName="Findings")
        terms = self._view.terms
        titles = {cells.GROUP: capital(terms.group), cells.AIRCRAFT: capital(terms.aircraft)}
        widths = _WIDTHS_WITH_PEOPLE if self.problem.people else _WIDTHS
        unused = _unused_columns(self.problem)
        for place, field in enumerate(self._columns):
            heading = QTableWidgetItem(titles.get(field, field.name))
            heading.setToolTip(tip(field.help))
            grid.setHorizontalHeaderItem(place, heading)
            grid.setColumnWidth(place, widths[place])
            grid.setColumnHidden(place, field in unused)
        grid.setHorizontalHeaderItem(self._lands, QTableWidgetItem("Planned for"))
        grid.horizontalHeader().setSectionResizeMode(self._lands, QHeaderView.ResizeMode.Stretch)
        grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        grid.horizontalHeader().setHighlightSections(False)
        grid.setItemDelegate(_Cells(grid, self._view.problem))
        grid.itemChanged.connect(self._read)
        grid.pasted.connect(self._paste)
        grid.cleared.connect(self._clear)
        grid.currentCellChanged.connect(self._tell_what_waits)
        return grid

    def _item(self, number: int, place: int) -> QTableWidgetItem:
        item = self.grid.item(number, place)
        assert item is not None
        return item

    def _grow(self, rows: int) -> None:
        for number in range(self.grid.rowCount(), rows):
            self.grid.insertRow(number)
            for place in range(self._lands + 1):
                self.grid.setItem(number, place, QTableWidgetItem())
            self._item(number, self._lands).setFlags(Qt.ItemFlag.NoItemFlags)

    def _write(self, top: int, fields: Sequence[Column | None], rows: Sequence[Sequence[str]]) -> None:
        self.grid.blockSignals(True)
        self._grow(top + len(rows))
        for number, texts in enumerate(rows, top):
            for field, text in zip(fields, texts, strict=False):
                if field is not None:
                    place = self._columns.index(field)
                    self._item(number, place).setText(text)
                    if text.strip():
                        self.grid.showColumn(place)
        self.grid.blockSignals(False)
        self._read()

    def _paste(self, text: str) -> None:
        rows = rows_of(text)
        if not rows or len(rows) > _MOST_PASTED:
            return self.summary.say(f"Paste from 1 to {_MOST_PASTED} rows at a time.", "bad")
        top = max(0, self.grid.currentRow())
        if header := cells.header_of(rows[0], self._table):
            unknown = [title for title, field in zip(rows[0], header, strict=True) if field is None and title.strip()]
            self._remark = f" Not pasted: {listing(unknown)}." if unknown else ""
            begun = (number for number, texts in self._typed().items() if texts.keys() != {cells.FOUND_IN})
            return self._write(max(begun, default=-1) + 1, header, rows[1:])
        width = max(map(len, rows))
        is_whole_rows = width > 1 and self.grid.currentColumn() == 1 and rows[0][0] in self.problem.task_by_id
        places = range(0 if is_whole_rows else max(0, self.grid.currentColumn()), self._lands)
        fields = [self._columns[place] for place in places if not self.grid.isColumnHidden(place)]
        if width > len(fields):
            return self.summary.say("That is more columns than fit here. Copy the rows with their header.", "bad")
        return self._write(top, fields, rows)

    def _clear(self) -> None:
        self.grid.blockSignals(True)
        for item in self.grid.selectedItems():
            item.setText("")
        self.grid.blockSignals(False)
        self._read()

    def _typed(self) -> dict[int, dict[Column, str]]:
        rows = {}
        for number in range(self.grid.rowCount()):
            texts = {field: self._item(number, place).text() for place, field in enumerate(self._columns)}
            if filled := {field: text for field, text in texts.items() if text.strip()}:
                rows[number] = filled
        return rows

    def _read(self) -> None:
        """A row that has only the task which was selected is not begun, and is passed over."""
        typed = self._typed()
        offered = [{cells.FOUND_IN: name} for name in self._sources]
        begun = {number: texts for number, texts in typed.items() if texts not in offered}
        if len(begun) * len(self.problem.tasks) > _QUICKLY_ADDED:
            added = wait_for(self, "Adding the findings…", lambda: self._rows.added(begun))
        else:
            added = self._rows.added(begun)
        self.problem, self.findings, self._faults = added
        self.grid.blockSignals(True)
        self._grow(max(typed, default=0) + 1 + _SPARE_ROWS)
        for number in range(self.grid.rowCount()):
            self._show_defaults(number, self.findings.get(number))
            self._say(number, "…" if number in self.findings and self._view.schedule else "", "faint")
        for fault in self._faults:
            self._say(fault.row or 0, f"{fault.column}: {fault.message}", "bad")
        self.grid.blockSignals(False)
        faults = (f"Row {(fault.row or 0) + 1}, {fault.column}: {fault.message}" for fault in self._faults)
        self.complaint.say("\n".join(islice(faults, _MOST_FAULTS)))
        self.summary.say(self._total(), "")
        self._tell_what_waits()
        self._fit_names()
        self._forecast.stop()
        self.replanned = None
        if self.findings and self._view.schedule:
            self._forecast.ask(self.problem)

    def _tell_what_waits(self) -> None:
        """For the finding at the cursor, or else the nearest above it, since Enter moves on to the next row."""
        above = [number for number in self.findings if number <= self.grid.currentRow()]
        finding = self.findings.get(max(above, default=min(self.findings, default=0)))
        self.waiting.say(what_waits(self.problem, finding) if finding else "")

    def _fit_names(self) -> None:
        """Widens the columns that name the task and its aircraft, as far as Planned for can spare the room."""
        for field in (cells.FOUND_IN, cells.AIRCRAFT):
            place = self._columns.index(field)
            width = self.grid.columnWidth(place)
            needed = max((self._width_of(field, task) for task in self.findings.values()), default=0)
            spare = self.grid.columnWidth(self._lands) - _WIDEST_NAME
            self.grid.setColumnWidth(place, max(width, min(needed, _WIDEST_NAME, width + spare)))
        self.grid.resizeRowsToContents()

    def _width_of(self, field: Column, finding: Task) -> int:
        source = self.problem.task_by_id[finding.found_in or ""]
        text = task_name(source) if field is cells.FOUND_IN else source.aircraft
        return self.fontMetrics().horizontalAdvance(f"{text}    ")

    def _total(self) -> str:
        work = sum(map(planned_hours, self.findings.values()))
        return f"{count(len(self.findings), 'finding')} of {hours(work)}.{self._remark}" if self.findings else ""

    def _show_defaults(self, number: int, task: Task | None) -> None:
        for field in (cells.CARD, cells.GROUP, cells.PHASE, cells.AIRCRAFT, cells.PEOPLE):
            if field not in self._columns:
                continue
            value = None if task is None else getattr(task, field.field)
            self._item(number, self._columns.index(field)).setData(
                _DEFAULT, "" if value is None else kinds.as_text(value)
            )

    def _say(self, number: int, text: str, tone: str) -> None:
        item = self._item(number, self._lands)
        item.setText(text)
        item.setToolTip(tip(text))
        item.setForeground(QColor(getattr(theme.current.colours, tone)))

    def _show_landing(self, schedule: Schedule) -> None:
        assert self._view.schedule is not None
        self.replanned = schedule
        self.grid.blockSignals(True)
        for number, task in self.findings.items():
            slot = schedule.slots[task.id]
            landing = (period(self.problem.settings, slot.start, slot.end), *people_of(slot.pieces))
            self._say(number, ", ".join(landing), "ink")
        self.grid.blockSignals(False)
        self.grid.resizeRowsToContents()
        before = {visit.aircraft: visit.end for visit in self._view.measures.visits}
        after = {visit.aircraft: visit.end for visit in measure(self.problem, schedule).visits}
        delays = [f"{name} leaves {move}" for name, move in moved_releases(before, after, self.problem).items()]
        changes = changes_ahead(self.problem, self._view.schedule, schedule)
        self.summary.say(f"{self._total()} Forecast: {listing(delays, 3) or 'no release changes'}. {changes}.", "")

    def _add(self) -> None:
        self.grid.setFocus()  # which takes in a cell that is still being typed
        if not self._faults:
            return self.accept()
        fault = self._faults[0]
        place = next(place for place, field in enumerate(self._columns) if field.name == fault.column)
        self.grid.setCurrentCell(fault.row or 0, place)
        self.is_trial = False
        return self.summary.say(f"Correct or clear row {(fault.row or 0) + 1} first.", "bad")

    def _try(self) -> None:
        self.is_trial = True
        self._add()
