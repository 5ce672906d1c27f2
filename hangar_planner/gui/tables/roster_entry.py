"""The roster's own ways of entering: pasting by names and dates, and the menu of shift codes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QApplication, QMenu

from hangar_planner.files import kinds, roster_edits
from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.tables import clipboard, roster_pasting
from hangar_planner.gui.tables.entry import TableEntry
from hangar_planner.gui.tables.roster_model import PERSON
from hangar_planner.gui.tables.roster_view import RosterView
from hangar_planner.gui.tables.sheet_model import Entries
from hangar_planner.model import wording
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker import check
from hangar_planner.model.problem import DAY_OFF, Problem

_MOST_CODES_OFFERED = 20
HOW_TO_ENTER = "Type a code or times. Ctrl+Enter fills the selected days, and Delete goes back to the pattern."


def _changed_days(before: Problem, after: Problem) -> str:
    """'M01, Tue 2 Mar', or empty if the rosters are alike."""
    old, new = ({row.person: set(row.days) for row in problem.roster} for problem in (before, after))
    changed = {name: old.get(name, set()) ^ new.get(name, set()) for name in after.person_by_name}
    days = sorted({day for entries in changed.values() for day, _ in entries})
    if not days:
        return ""
    period = " to ".join(wording.day(after.settings, day) for day in dict.fromkeys((days[0], days[-1])))
    return f"{wording.listing((name for name in changed if changed[name]), 3)}, {period}"


class RosterEntry(TableEntry):
    described = Signal(str)
    """The cell under the cursor, in words."""

    def __init__(self, view: RosterView, document: Document, editing: Editing) -> None:
        super().__init__(view, document, editing)
        self._grid = view
        self._model = view.roster
        view.customContextMenuRequested.connect(self._show_menu)
        view.selectionModel().currentChanged.connect(self.describe)

    def describe(self) -> None:
        """With the totals of the person's groups, whose own rows may be far below."""
        model, index = self._model, self._grid.currentIndex()
        if not index.isValid():
            return self.described.emit(HOW_TO_ENTER)
        row, key = model.order[index.row()], model.keys[index.column()]
        person, text = model.person_at(row), model.in_words(row, key)
        if person is not None and person.groups and isinstance(key, int):
            text += f"   {model.totals_in_words(key, person.groups)}"
        return self.described.emit(text or HOW_TO_ENTER)

    def _pasted(self, rows: list[list[str]]) -> Entries | None:
        return roster_pasting.pasted(self._model, self._grid.chosen_cells(), rows)

    def _apply(self, text: str, problem: Problem, rows: Sequence[int] = ()) -> None:
        """Says whose days have changed, since a paste may go to days that are out of sight."""
        whose = _changed_days(self._document.problem, problem)
        super()._apply(f"{text} ({whose})" if whose else text, problem, rows)
        if whose:
            self.said.emit(f"Changed {whose}.")

    def _change(self, text: str, problem: Problem) -> None:
        """Work that loses its people is re-planned. Pushing it along would delay what others could take over."""
        document = self._document
        may_mend = self._editing.pushes and not document.state.came_with_conflicts and not document.view.conflicts
        schedule = carried_over(document.problem, problem, document.schedule) if may_mend else None
        if schedule is not None and check(problem, schedule):
            self._editing.what_if(text, problem)
        else:
            super()._change(text, problem)

    def _chosen_people(self) -> list[str]:
        people = (self._model.person_at(self._model.order[down]) for down in self._grid.chosen_rows())
        return [person.name for person in people if person is not None]

    def _show_menu(self, point: QPoint) -> None:
        if not self.finish_row() or not self._grid.chosen_rows():
            return
        problem, people = self._document.problem, self._chosen_people()
        menu = QMenu(self._grid)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if people:
            for code in problem.shift_codes[:_MOST_CODES_OFFERED]:
                times = [wording.STYLE.clock(minute) for minute in (code.start, code.end) if minute is not None]
                title = f"{menu_text(code.name)}\t{' – '.join(times) or 'off'}"
                menu.addAction(title, partial(self._fill, code.name))
            menu.addAction(f"Day &off\t{DAY_OFF}", partial(self._fill, DAY_OFF))
            menu.addAction("&Back to the pattern\tDel", self._clear)
            menu.addSeparator()
        menu.addAction("&Copy\tCtrl+C", self._grid.copy)
        menu.addAction("Copy with &names and dates", self._copy_with_headings)
        menu.addAction("&Paste\tCtrl+V", self._paste)
        if any(row.person in people for row in problem.roster):
            menu.addSeparator()
            menu.addAction(f"C&lear every day of {menu_text(wording.listing(people, 3))}", self._clear_people)
        menu.popup(self._grid.viewport().mapToGlobal(point))

    def _copy_with_headings(self) -> None:
        model, notation = self._model, kinds.Notation(self._document.problem.settings.start)
        keys = {model.keys[across] for _, across in self._grid.chosen_cells()}
        days = sorted(key for key in keys if isinstance(key, int))
        dates = [kinds.DATE.write(model.days.attendance.midnight(day), notation) for day in days]
        rows = [[model.cell(model.order[down], key) for key in (PERSON, *days)] for down in self._grid.chosen_rows()]
        QApplication.clipboard().setText(clipboard.text_of([[PERSON, *dates], *rows]))

    def _clear_people(self) -> None:
        self._apply("Clear in Roster", roster_edits.without_roster_of(self._document.problem, self._chosen_people()))
