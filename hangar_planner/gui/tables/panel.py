"""The Tables panel: a tab for each sheet."""

from __future__ import annotations

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QStackedWidget, QTabBar, QWidget

from hangar_planner.files import columns, kinds
from hangar_planner.gui.common.widgets import Label, button, column, menu_text, row
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.tables.entry import TableEntry
from hangar_planner.gui.tables.models import MovesModel, RowsModel, SettingsModel
from hangar_planner.gui.tables.roster_entry import HOW_TO_ENTER, RosterEntry
from hangar_planner.gui.tables.roster_model import RosterModel
from hangar_planner.gui.tables.roster_view import RosterView
from hangar_planner.gui.tables.selection import SharedSelection
from hangar_planner.gui.tables.sheet_model import SheetModel
from hangar_planner.gui.tables.sheet_view import SheetView
from hangar_planner.model.wording import capital

_MOST_MEASURED = 2_000
_PEOPLE_TABS = ("People", "Roster", "Shift codes")
"""Shown only where the plan has any of these, or the planner has asked for them."""
_TABS = (
    *("Tasks", "Aircraft", "Groups", *_PEOPLE_TABS, "Moves"),
    *("Shifts", "Absences", "Overtime", "Zones", "Bays", "Settings"),
)
_HINTS = {
    "Tasks": "No tasks yet. Press Add row, or copy rows with their headers in Excel and paste them here.",
    "Shifts": "With no shifts, every group is on duty round the clock. Press Add row to set hours.",
    "Absences": "Holidays, leave and breakdowns go here. Press Add row.",
    "Overtime": "Extra crews for a period go here. Press Add row, or use What if.",
    "Zones": "List a zone here to limit the crews that work in it at once. Press Add row.",
    "Bays": "With no bays, any number can be worked on at once. Press Add row to list them.",
    "Moves": "Moves are between groups, so add some groups first.",
    "People": "List a group's people, and the plan names who does each task. "
    "Press Add row, paste rows from Excel, or choose File > Add people or a roster.",
    "Roster": "Each person has a row here, with a shift for each day. Add some under People first.",
    "Shift codes": "Codes such as D for 06:00 to 18:00 go in patterns and in the roster. Press Add row.",
}


class TablesPanel(QWidget):
    """Shows one table at a time, with its filter and its buttons, and keeps that one up with the document."""

    said = Signal(str)
    turned = Signal()

    def __init__(self, document: Document, editing: Editing) -> None:
        super().__init__()
        self._document = document
        models: list[SheetModel] = [RowsModel(table, self, document.view) for table in columns.ROW_TABLES]
        models += [
            MovesModel(columns.MOVES_SHEET, self, document.view),
            SettingsModel(columns.SETTINGS.name, self, document.view),
        ]
        views = {model.name: SheetView(model) for model in models}
        self._entries = {view: TableEntry(view, document, editing) for view in views.values()}
        self._roster = views["Roster"] = RosterView(RosterModel(self, document.view))
        self._roster_entry = self._entries[self._roster] = RosterEntry(self._roster, document, editing)
        self.views = {name: views[name] for name in _TABS}
        self._wants_people = False
        self._selection = SharedSelection(self.views["Tasks"], document)
        self.tabs = QTabBar(expanding=False, accessibleName="Tables")
        self.all_columns = QCheckBox("All columns")
        self.filter = QLineEdit(
            placeholderText="Filter", clearButtonEnabled=True, accessibleName="Filter rows", maximumWidth=130
        )
        self.filter.setToolTip("Shows the rows that hold all of these words, in any columns.")
        self.add_button = button("Add row", lambda: self._entries[self.current].add_row())
        self.remove_button = button("Remove rows", lambda: self._entries[self.current].remove_rows())
        self.people_button = button("Name the people", self.show_people)
        self.people_button.setToolTip("Plan who does what, with rosters and licences.")
        self._pages = QStackedWidget()
        for name, view in self.views.items():
            self.tabs.addTab(name)
            self._pages.addWidget(view)
        self.complaint = Label(role="bad", wrap=True)
        self.complaint.setContentsMargins(8, 2, 8, 2)
        self.complaint.hide()
        self.about_cell = Label(role="faint", elide=True)
        self._about_bar = QWidget(visible=False)
        self._about_bar.setLayout(about := row(self.about_cell))
        about.setContentsMargins(8, 2, 8, 2)
        controls = (self.all_columns, self.people_button, self.filter, self.add_button, self.remove_button)
        tools = row(self.tabs, *controls, spacing=6, grow=self.tabs)
        tools.setContentsMargins(0, 2, 6, 2)
        # Below the table, so that no row moves from under the pointer when it appears.
        self.setLayout(column(tools, self._pages, self._about_bar, self.complaint, spacing=0, grow=self._pages))
        self._fitted: dict[str, list[str]] = {}
        self._refresh_later = QTimer(self, singleShot=True)
        self._finish_later = QTimer(self, singleShot=True)
        self._connect()

    def _connect(self) -> None:
        for view, entry in self._entries.items():
            entry.said.connect(self.said)
            entry.complained.connect(self._complain)
            view.entry_ended.connect(self._refresh_later.start)
            view.sheet_step_asked.connect(self._step_sheet)
            view.leave_asked.connect(self.focusNextPrevChild)
        self._roster_entry.described.connect(self.about_cell.say)
        self._refresh_later.timeout.connect(self._refresh)
        self._finish_later.timeout.connect(self._finish_if_left)
        self.tabs.currentChanged.connect(self._turn)
        self.filter.textChanged.connect(self._filtered)
        self.all_columns.toggled.connect(self._show_all)
        self._document.opened.connect(self._start_over)
        self._document.changed.connect(self._refresh_later.start)  # after the Gantt has painted
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    @property
    def current(self) -> SheetView:
        return list(self.views.values())[self._pages.currentIndex()]

    @property
    def wants_room(self) -> bool:
        """A roster is of little use with only a few of its rows in sight."""
        return self.current is self._roster and bool(self._document.problem.people)

    def turn_to(self, name: str) -> None:
        self.tabs.setCurrentIndex(_TABS.index(name))

    def show_people(self) -> None:
        """Turns to the roster or, where there is nobody yet, to the table in which to list them."""
        self._wants_people = True
        self._name_tabs()
        self.turn_to("Roster" if self._document.problem.people else "People")
        self.current.setFocus()

    def finish_row(self) -> bool:
        """Applies the row that is being typed, if any. False if it cannot be used yet."""
        return self._entries[self.current].finish_row()

    def _complain(self, text: str) -> None:
        self.complaint.say(text)
        self.complaint.setVisible(bool(text))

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
        self._wants_people = False
        self.complaint.hide()

    def _step_sheet(self, step: int) -> None:
        shown = [index for index in range(self.tabs.count()) if self.tabs.isTabVisible(index)]
        self.tabs.setCurrentIndex(shown[(shown.index(self.tabs.currentIndex()) + step) % len(shown)])
        self.current.setFocus()

    def _turn(self, index: int) -> None:
        self.finish_row()
        self.filter.clear()
        self._pages.setCurrentIndex(index)
        self.complaint.hide()
        self.turned.emit()
        self._refresh()
        if self.current.sheet.pending is not None:
            self._entries[self.current].report_pending()
        elif self.current is self._roster and self._document.problem.people:
            self.said.emit(HOW_TO_ENTER)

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
        if "People" in words.values():  # as at a clinic
            words["People"] = "Staff"
        problem = self._document.problem
        # Once shown they stay, so that undoing the first row does not take the table away.
        self._wants_people |= bool(problem.people or problem.shift_codes) or self.current.sheet.name in _PEOPLE_TABS
        for index, (name, view) in enumerate(self.views.items()):
            if name in _PEOPLE_TABS and self.tabs.isTabVisible(index) != self._wants_people:
                self.tabs.setTabVisible(index, self._wants_people)
            is_waiting = view.sheet.pending is not None and view is not self.current
            self.tabs.setTabText(index, menu_text(words.get(name, name)) + (" *" if is_waiting else ""))

    def _refresh(self) -> None:
        view, model = self.current, self.current.sheet
        self._name_tabs()
        self.all_columns.setVisible(model.name == "Tasks")
        for one in (self.add_button, self.remove_button):
            one.setEnabled(model.can_grow)
            one.setVisible(view is not self._roster)
        self.people_button.setVisible(model.name == "Groups" and not self._wants_people)
        self._about_bar.setVisible(view is self._roster and bool(self._document.problem.people))
        if not self.isVisible() or view.is_editing:  # new rows or columns would close the editor
            return
        model.show(self._document.view)
        view.hint = _HINTS.get(model.name, "Press Add row.")
        if model.size():
            view.hint = f"No row of the {model.size():,} holds all the words in the filter."
        if view is self._roster:
            self._fit_roster()
        elif self._fitted.get(model.name) != model.titles:
            self._fit_columns()
        self._selection.follow()

    def _fit_roster(self) -> None:
        view = self._roster
        names = list(map(str, view.sheet.identities()))
        if self._fitted.get("Roster") != names:
            view.fit_columns()
            if not self._fitted.get("Roster"):
                view.go_to_today()
            self._fitted["Roster"] = names
        self._roster_entry.describe()

    def _fit_columns(self) -> None:
        view, model = self.current, self.current.sheet
        view.fit_columns(620 if model.name == "Settings" else 300)
        room = view.fontMetrics().horizontalAdvance("00/00/0000 00:00 PM")
        for index, key in enumerate(model.keys):
            described = model.described(None, key)
            is_moment = described is not None and described.kind in kinds.MOMENTS
            if is_moment or key == "Value" or (described and described.names and not model.size()):
                view.setColumnWidth(index, max(view.columnWidth(index), room))
        if model.name_key is not None:
            # Qt measures only some rows, and a frozen id that is cut short would be of no use.
            names = sorted(model.column_texts(model.name_key), key=len)[-_MOST_MEASURED:]
            widest = max(map(view.fontMetrics().horizontalAdvance, names), default=0)
            view.setColumnWidth(0, max(view.columnWidth(0), min(300, widest + 12)))
        self._fitted[model.name] = model.titles if model.size() else []
