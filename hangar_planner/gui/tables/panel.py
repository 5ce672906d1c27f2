"""The Tables panel: a tab for each sheet. What is typed or pasted there becomes an edit here."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QStackedWidget, QTabBar, QWidget

from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.errors import FileError, Finding
from hangar_planner.gui.common.widgets import Label, button, column, menu_text, row
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.tables import clipboard, pasting
from hangar_planner.gui.tables.models import MovesModel, RowsModel, SettingsModel
from hangar_planner.gui.tables.sheet_model import Entries, SheetModel
from hangar_planner.gui.tables.sheet_view import SheetView
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import capital, count

_HINTS = {
    "Tasks": "No tasks yet. Press Add row, or copy rows with their headers in Excel and paste them here.",
    "Shifts": "With no shifts, every group is on duty round the clock. Press Add row to set hours.",
    "Absences": "Holidays, leave and breakdowns go here. Press Add row.",
    "Overtime": "Extra crews for a period go here. Press Add row, or use What if.",
    "Zones": "List a zone here to limit the crews that work in it at once. Press Add row.",
    "Bays": "With no bays, any number can be worked on at once. Press Add row to list them.",
    "Moves": "Moves are between groups, so add some groups first.",
}
_PENDING = "Nothing changes until you press Enter or leave this row. Esc drops what you typed in it."


class TablesPanel(QWidget):
    """A row takes effect as a whole, when it is left. A paste takes effect at once, all of it or none."""

    said = Signal(str)

    def __init__(self, document: Document, editing: Editing) -> None:
        super().__init__()
        self._document = document
        self._editing = editing
        models: list[SheetModel] = [RowsModel(table, self, document.view) for table in columns.ROW_TABLES]
        models.insert(3, MovesModel(columns.MOVES_SHEET, self, document.view))
        models.append(SettingsModel(columns.SETTINGS.name, self, document.view))
        self.views = {model.name: SheetView(model, self.finish_row) for model in models}
        self.tabs = QTabBar(expanding=False, accessibleName="Tables")
        self.all_columns = QCheckBox("All columns")
        self.filter = QLineEdit(
            placeholderText="Filter", clearButtonEnabled=True, accessibleName="Filter rows", maximumWidth=130
        )
        self.filter.setToolTip("Shows the rows that hold all of these words, in any columns.")
        self.add_button = button("Add row", self._add_row)
        self.remove_button = button("Remove rows", self._remove_rows)
        self._pages = QStackedWidget()
        for name, view in self.views.items():
            self.tabs.addTab(name)
            self._pages.addWidget(view)
        self.complaint = Label(role="bad", wrap=True)
        self.complaint.setContentsMargins(8, 2, 8, 2)
        self.complaint.hide()
        tools = row(
            self.tabs, self.all_columns, self.filter, self.add_button, self.remove_button, spacing=6, grow=self.tabs
        )
        tools.setContentsMargins(0, 2, 6, 2)
        # Below the table, so that no row moves from under the pointer when it appears.
        self.setLayout(column(tools, self._pages, self.complaint, spacing=0, grow=self._pages))
        self._fitted: dict[str, list[str]] = {}
        self._following = False
        self._refresh_later = QTimer(self, singleShot=True)
        self._finish_later = QTimer(self, singleShot=True)
        self._connect()

    def _connect(self) -> None:
        for view in self.views.values():
            view.paste_asked.connect(self._paste)
            view.clear_asked.connect(self._clear)
            view.fixed_cell_typed.connect(self._explain_fixed_cell)
            view.entry_ended.connect(self._refresh_later.start)
            view.sheet_step_asked.connect(self._step_sheet)
            view.leave_asked.connect(self.focusNextPrevChild)
            view.sheet.pending_changed.connect(self._report_pending)
        self._refresh_later.timeout.connect(self._refresh)
        self._finish_later.timeout.connect(self._finish_if_left)
        self.tabs.currentChanged.connect(self._turn)
        self.filter.textChanged.connect(self._filtered)
        self.all_columns.toggled.connect(self._show_all)
        self.views["Tasks"].selectionModel().selectionChanged.connect(self._share_selection)
        self._document.opened.connect(self._start_over)
        self._document.changed.connect(self._refresh_later.start)  # after the Gantt has painted
        self._document.selected.connect(self._follow_selection)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    @property
    def current(self) -> SheetView:
        return list(self.views.values())[self._pages.currentIndex()]

    def turn_to(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self.views).index(name))

    def finish_row(self) -> bool:
        """Applies the row that is being typed, if any. If it cannot be used, it stays as typed, with the reason."""
        view, model = self.current, self.current.sheet
        view.end_entry()
        if model.pending is not None:
            self._catch_up()
        pending = model.pending
        if pending is None:
            return True
        if not pending.texts:
            model.set_pending(None)
            return True
        try:
            problem = model.edited({pending.row: pending.texts})
        except FileError as error:
            fault = error.findings[0]
            self._complain(f"Not changed yet. {_about_cell(fault)} Put it right, or press Esc to drop the entry.")
            across = self._column_of(fault)
            view.go_to(
                model.order.index(pending.row), max(0, view.currentIndex().column()) if across is None else across
            )
            return False
        self._apply(f"Add a row to {model.name}" if model.has_new_row else f"Edit {model.name}", problem, [pending.row])
        return True

    def _column_of(self, fault: Finding) -> int | None:
        names = [getattr(key, "name", key) for key in self.current.sheet.keys]
        return names.index(fault.column) if fault.column is not None and fault.column in names else None

    def _report_pending(self) -> None:
        """Tells at once of a cell that cannot be read. What is only missing may still be typed."""
        model = self.current.sheet
        self._name_tabs()
        self.complaint.hide()
        if model.pending is None:
            self.said.emit("")
            return
        if not model.pending.texts:
            return
        self.said.emit(_PENDING)
        try:
            model.edited({model.pending.row: model.pending.texts})
        except FileError as error:
            for fault in error.findings:
                across = self._column_of(fault)
                if across is not None and model.keys[across] in model.pending.texts:
                    self._complain(_about_cell(fault))
                    break

    def _apply(self, text: str, problem: Problem, rows: Sequence[int] = ()) -> None:
        model = self.current.sheet
        model.kept.update(rows)
        model.set_pending(None)
        self._editing.edit(text, problem)
        self._refresh()

    def _paste(self) -> None:
        self._catch_up()
        view = self.current
        try:
            entries = pasting.pasted(
                view.sheet, view.chosen_cells(), clipboard.rows_of(QApplication.clipboard().text())
            )
        except FileError as error:
            self._complain(f"Nothing was pasted. {error}")
        else:
            self._enter(entries, "Paste")

    def _clear(self) -> None:
        self._catch_up()
        self._enter(pasting.filled(self.current.sheet, self.current.chosen_cells(), ""), "Clear")

    def _enter(self, entries: Entries, verb: str) -> None:
        """Cells of the pending row alone join it. Any others take effect now, together with that row."""
        model = self.current.sheet
        fixed = {key for texts in entries.values() for key in texts if not model.is_editable(key)}
        usable = {
            place: {key: text for key, text in texts.items() if key not in fixed} for place, texts in entries.items()
        }
        usable = {place: texts for place, texts in usable.items() if texts}
        pending = model.pending
        if not usable:
            if fixed:
                self._complain(f"Not changed. {model.why_fixed(fixed.pop())}")
            return
        if pending is not None and set(usable) == {pending.row}:
            model.type_in(pending.row, usable[pending.row])
            return
        if pending is not None and pending.texts:
            usable[pending.row] = pending.texts | usable.get(pending.row, {})
        try:
            problem = model.edited(usable)
        except FileError as error:
            if len(error.findings) > 1:
                show_faults(self, "Nothing was changed, because some cells cannot be used.", error.findings)
            else:
                self._complain(f"Not changed. {error.findings[0]}")
            return
        self._apply(f"{verb} in {model.name}", problem, list(usable))
        if fixed:
            self.said.emit(f"Some cells were left out. {model.why_fixed(fixed.pop())}")

    def _explain_fixed_cell(self) -> None:
        model = self.current.sheet
        self._complain(model.why_fixed(model.keys[self.current.currentIndex().column()]))

    def _complain(self, text: str) -> None:
        self.complaint.say(text)
        self.complaint.show()

    def _add_row(self) -> None:
        if self.finish_row():
            self._catch_up()
            self.current.begin_row()
        self.current.setFocus()

    def _remove_rows(self) -> None:
        model = self.current.sheet
        assert isinstance(model, RowsModel)
        self._catch_up()
        chosen = {model.order[down] for down in self.current.chosen_rows()}
        stored = {place for place in chosen if place < model.size()}
        if not chosen:
            self._complain("Select the rows to remove first.")
        elif not stored:
            model.set_pending(None)
        else:
            try:
                problem = table_edits.without_rows(self._document.problem, model.table, stored)
            except EditError as error:
                self._complain(f"Not removed. {error}")
            else:
                self._apply(f"Remove {count(len(stored), 'row')} from {model.name}", problem)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        """Going to another program, as to look something up in Excel, does not count as leaving the row."""
        view = self.current
        if new is self.filter:
            view.sheet.prepare_filter()
        went_elsewhere = new is not None and new.window() is self.window() and not view.isAncestorOf(new)
        if went_elsewhere and old is not None and view.isAncestorOf(old):
            self._finish_later.start()

    def _finish_if_left(self) -> None:
        """Add row takes the focus only for a moment."""
        focus = QApplication.focusWidget()
        if focus is None or not self.current.isAncestorOf(focus):
            self.finish_row()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _start_over(self) -> None:
        for view in self.views.values():
            view.reset()
            view.sheet.set_pending(None)
        self._fitted.clear()
        self.filter.clear()
        self.turn_to("Tasks")

    def _step_sheet(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())
        self.current.setFocus()

    def _turn(self, index: int) -> None:
        self.finish_row()
        self.filter.clear()
        self._pages.setCurrentIndex(index)
        self.complaint.hide()
        self._refresh()
        if self.current.sheet.pending is not None:
            self._report_pending()

    def _filtered(self, text: str) -> None:
        self.current.sheet.filter(text)
        self._refresh()

    def _show_all(self, everything: bool) -> None:
        model = self.views["Tasks"].sheet
        assert isinstance(model, RowsModel)
        model.shows_all = everything
        model.refresh()
        self._refresh()

    def _name_tabs(self) -> None:
        """A star marks a table with a row that is not in the plan yet."""
        terms = self._document.view.terms
        words = {"Aircraft": capital(terms.aircraft_plural), "Groups": capital(terms.group_plural)}
        for index, (name, view) in enumerate(self.views.items()):
            is_waiting = view.sheet.pending is not None and view is not self.current
            self.tabs.setTabText(index, menu_text(words.get(name, name)) + (" *" if is_waiting else ""))

    def _catch_up(self) -> None:
        self.current.sheet.show(self._document.view)

    def _refresh(self) -> None:
        view, model = self.current, self.current.sheet
        self._name_tabs()
        self.all_columns.setVisible(model.name == "Tasks")
        for one in (self.add_button, self.remove_button):
            one.setEnabled(model.can_grow)
        if not self.isVisible() or view.is_editing:  # new rows or columns would close the editor
            return
        self._catch_up()
        view.hint = _HINTS.get(model.name, "Press Add row.")
        if model.size():
            view.hint = f"No row of the {model.size():,} holds all the words in the filter."
        if self._fitted.get(model.name) != model.titles:
            self._fit_columns()
        self._follow_selection()

    def _fit_columns(self) -> None:
        view, model = self.current, self.current.sheet
        view.fit_columns(620 if model.name == "Settings" else 300)
        room = view.fontMetrics().horizontalAdvance("00/00/0000 00:00 PM")
        for index, key in enumerate(model.keys):
            described = model.described(None, key)
            is_moment = described is not None and described.kind in kinds.MOMENTS
            if is_moment or key == "Value" or (described and described.names and not model.size()):
                view.setColumnWidth(index, max(view.columnWidth(index), room))
        self._fitted[model.name] = model.titles if model.size() else []

    def _chosen_tasks(self) -> list[str]:
        view = self.views["Tasks"]
        tasks = view.sheet.view.problem.tasks
        places = (view.sheet.order[down] for down in view.chosen_rows())
        return [tasks[place].id for place in places if place < len(tasks)]

    def _share_selection(self) -> None:
        if not self._following:
            self._following = True
            chosen = self._chosen_tasks()
            self._document.select(chosen, reveal=len(chosen) == 1)
            self._following = False

    def _follow_selection(self) -> None:
        view, wanted = self.views["Tasks"], set(self._document.selection)
        model = view.sheet
        if self._following or not view.isVisible() or model.pending or wanted == set(self._chosen_tasks()):
            return
        tasks = model.view.problem.tasks
        rows = [down for down, place in enumerate(model.order) if tasks[place].id in wanted]
        selection = QItemSelection()
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            adjacent = [down for _, down in run]
            selection.select(model.index(adjacent[0], 0), model.index(adjacent[-1], model.columnCount() - 1))
        self._following = True
        view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows and view.currentIndex().row() not in rows:
            first = model.index(rows[0], max(0, view.columnAt(0)))
            view.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            view.scrollTo(first)
        self._following = False


def _about_cell(fault: Finding) -> str:
    return f"{fault.column}: {fault.message}" if fault.column else fault.message
