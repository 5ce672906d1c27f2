"""The Tables panel: a tab for each sheet."""

from __future__ import annotations

from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QStackedWidget, QTabBar, QWidget

from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.errors import FileError
from hangar_planner.gui.common.widgets import Label, button, column, menu_text, row
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.tables.models import MovesModel, RowsModel, SettingsModel
from hangar_planner.gui.tables.sheet_model import Cells, SheetModel
from hangar_planner.gui.tables.sheet_view import SheetView
from hangar_planner.model.edits import EditError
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


class TablesPanel(QWidget):
    def __init__(self, document: Document, editing: Editing) -> None:
        super().__init__()
        self._document, self._editing = document, editing
        models: list[SheetModel] = [RowsModel(table, self, document.view, self._commit) for table in columns.ROW_TABLES]
        models.insert(3, MovesModel(columns.MOVES_SHEET, self, document.view, self._commit))
        models.append(SettingsModel(columns.SETTINGS.name, self, document.view, self._commit))
        self.views = {model.name: SheetView(model, _HINTS.get(model.name, "Press Add row.")) for model in models}
        self.tabs, self._pages = QTabBar(expanding=False, accessibleName="Tables"), QStackedWidget()
        for name, view in self.views.items():
            self.tabs.addTab(name)
            self._pages.addWidget(view)
            view.typed.connect(self._typed)
        self.filter = QLineEdit(
            placeholderText="Filter", clearButtonEnabled=True, accessibleName="Filter rows", maximumWidth=130
        )
        self.all_columns = QCheckBox("All columns")
        self.add_button, self.remove_button = button("Add row", self._add_row), button("Remove rows", self._remove_rows)
        self.complaint = Label(role="bad", wrap=True)
        self.complaint.setContentsMargins(8, 2, 8, 2)
        self.complaint.hide()
        tools = row(
            self.tabs, self.all_columns, self.filter, self.add_button, self.remove_button, spacing=6, grow=self.tabs
        )
        tools.setContentsMargins(0, 2, 6, 2)
        self.setLayout(column(tools, self.complaint, self._pages, spacing=0, grow=self._pages))
        self._fitted: dict[str, list[str]] = {}
        self._following = False
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._refresh)
        self.tabs.currentChanged.connect(self._turn)
        self.filter.textChanged.connect(self._filtered)
        self.all_columns.toggled.connect(self._show_all)
        self.views["Tasks"].selectionModel().selectionChanged.connect(self._share_selection)
        document.opened.connect(self._start_over)
        document.changed.connect(self._later.start)  # after the Gantt has painted, and outside any editor's commit
        document.selected.connect(self._follow_selection)

    @property
    def current(self) -> SheetView:
        return list(self.views.values())[self.tabs.currentIndex()]

    def turn_to(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self.views).index(name))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _start_over(self) -> None:
        self._fitted.clear()
        self.complaint.hide()
        self.filter.clear()
        self.turn_to("Tasks")

    def _turn(self, index: int) -> None:
        self._pages.setCurrentIndex(index)
        self.complaint.hide()
        self.filter.clear()
        self._filtered("")

    def _filtered(self, text: str) -> None:
        self._refresh()
        self.current.sheet.filter(text)
        self._follow_selection()

    def _show_all(self, everything: bool) -> None:
        model = self.views["Tasks"].sheet
        assert isinstance(model, RowsModel)
        model.shows_all = everything
        model.refresh()
        self._refresh()

    def _refresh(self) -> None:
        view, terms = self.current, self._document.view.terms
        for name, word in (("Aircraft", terms.aircraft_plural), ("Groups", terms.group_plural)):
            self.tabs.setTabText(list(self.views).index(name), menu_text(capital(word)))
        self.all_columns.setVisible(view.sheet.name == "Tasks")
        for one in (self.add_button, self.remove_button):
            one.setEnabled(view.sheet.can_grow)
        if not self.isVisible():
            return
        place, scrolled = view.currentIndex(), view.verticalScrollBar().value()
        cell = place.row(), place.column()
        self._following = True
        if view.sheet.show(self._document.view):
            view.setCurrentIndex(view.sheet.index(*cell))
            view.verticalScrollBar().setValue(scrolled)
        self._following = False
        if self._fitted.get(view.sheet.name) != view.sheet.titles:
            view.fit_columns(620 if view.sheet.name == "Settings" else 300)
            for index in range(view.sheet.columnCount()):
                described = view.sheet.described(None, index)
                if (described and described.kind in kinds.MOMENTS) or view.sheet.titles[index] == "Value":
                    view.setColumnWidth(
                        index, max(view.columnWidth(index), view.fontMetrics().horizontalAdvance("00/00/0000 00:00 PM"))
                    )
            self._fitted[view.sheet.name] = view.sheet.titles if view.sheet.order else []
        self._follow_selection()

    def _typed(self, cells: Cells, verb: str) -> None:
        if cells:
            self._commit(self.current.sheet, cells, verb)

    def _commit(self, model: SheetModel, cells: Cells, verb: str = "Edit") -> bool:
        if model.view.problem is not self._document.problem:
            self._refresh()
        try:
            if not model.can_grow and any(r >= model.rowCount() or c >= model.columnCount() for r, c in cells):
                raise FileError("That is more cells than the table has from here. Nothing was pasted.")
            problem = model.edited(cells)
        except FileError as error:
            if len(error.findings) > 1:
                show_faults(self, "Nothing was changed, because some cells cannot be used.", error.findings)
            else:
                self._complain(f"Not changed. {error.findings[0]}")
            return False
        self.complaint.hide()
        self._editing.edit(f"{verb} {model.name}" if verb == "Edit" else f"{verb} in {model.name}", problem)
        return True

    def _complain(self, text: str) -> None:
        self.complaint.say(text)
        self.complaint.show()

    def _add_row(self) -> None:
        view = self.current
        if self._commit(view.sheet, {(view.sheet.rowCount(), -1): ""}, "Add row"):
            self._refresh()
            view.setCurrentIndex(view.sheet.index(view.sheet.order.index(view.sheet.size() - 1), 0))
            view.setFocus()

    def _remove_rows(self) -> None:
        model, chosen = self.current.sheet, self.current.chosen_rows()
        assert isinstance(model, RowsModel)
        if not chosen:
            return self._complain("Select the rows to remove first.")
        try:
            problem = table_edits.without_rows(self._document.problem, model.table, {model.order[k] for k in chosen})
        except EditError as error:
            return self._complain(f"Not removed. {error}")
        self.complaint.hide()
        return self._editing.edit(f"Remove {count(len(chosen), 'row')} from {model.name}", problem)

    def _chosen_tasks(self) -> list[str]:
        view = self.views["Tasks"]
        return [view.sheet.view.problem.tasks[view.sheet.order[k]].id for k in view.chosen_rows()]

    def _share_selection(self) -> None:
        if not self._following:
            self._following = True
            self._document.select(self._chosen_tasks(), reveal=len(self.views["Tasks"].chosen_rows()) == 1)
            self._following = False

    def _follow_selection(self) -> None:
        view, wanted = self.views["Tasks"], set(self._document.selection)
        if self._following or not view.isVisible() or wanted == set(self._chosen_tasks()):
            return
        model, selection = view.sheet, QItemSelection()
        tasks = model.view.problem.tasks
        rows = [k for k, source in enumerate(model.order) if tasks[source].id in wanted]
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            adjacent = [k for _, k in run]
            selection.select(model.index(adjacent[0], 0), model.index(adjacent[-1], model.columnCount() - 1))
        self._following = True
        view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows:
            first = model.index(rows[0], max(0, view.columnAt(0)))
            view.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            view.scrollTo(first)
        self._following = False
