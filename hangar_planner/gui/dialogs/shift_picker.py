"""A calendar of one group's shifts, in which the planner selects some."""

from __future__ import annotations

from collections import defaultdict

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from hangar_planner.gui.common.widgets import tip
from hangar_planner.model.problem import DAY, WEEK, Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.shifts import DatedShift, midnight_before, shifts_between
from hangar_planner.model.wording import capital, count, day

_MOST_DAYS = 370
_ROWS_SHOWN = 7


class ShiftPicker(QTableWidget):
    """A row for each day from `now`, and a column for each kind of shift. The first shift starts out selected."""

    def __init__(self, problem: Problem, now: int, until: int) -> None:
        super().__init__(tabKeyNavigation=False, editTriggers=QTableWidget.EditTrigger.NoEditTriggers)
        self._problem = problem
        self._now = now
        self._until = min(max(until, now) + 2 * WEEK, now + _MOST_DAYS * DAY)
        self._shifts: dict[tuple[int, int], DatedShift] = {}
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setFixedHeight((_ROWS_SHOWN + 1) * self.verticalHeader().defaultSectionSize() + 4)
        self.setMinimumWidth(520)

    def chosen(self) -> list[DatedShift]:
        places = ((index.row(), index.column()) for index in self.selectedIndexes())
        return sorted(self._shifts[place] for place in places if place in self._shifts)

    def show_group(self, group: str) -> None:
        """Keeps the selection, as far as this group works those hours."""
        settings, chosen = self._problem.settings, self.chosen()
        by_day: dict[int, dict[str, DatedShift]] = defaultdict(dict)
        for shift in shifts_between(self._problem, self._now, self._until, group):
            on_that_day = by_day[midnight_before(settings, shift.start)]
            name = shift.name
            while name in on_that_day:
                name += " "  # a second column with the same heading
            on_that_day[name] = shift
        offsets = {name: shift.start - midnight for midnight, some in by_day.items() for name, shift in some.items()}
        names = sorted(offsets, key=offsets.__getitem__)
        self._shifts = {}
        self.clear()
        self.setRowCount(len(by_day))
        self.setColumnCount(len(names))
        self.setHorizontalHeaderLabels([capital(name) for name in names])
        self.setVerticalHeaderLabels([day(settings, midnight) for midnight in by_day])
        roster = Roster(self._problem)
        unit = "person" if group in self._problem.members else "crew"
        for row, shifts in enumerate(by_day.values()):
            for column, name in enumerate(names):
                item = QTableWidgetItem()
                self.setItem(row, column, item)
                if name not in shifts:
                    item.setFlags(Qt.ItemFlag.NoItemFlags)
                    continue
                shift = self._shifts[row, column] = shifts[name]
                crews = int(roster.on_duty(group, shift.start, shift.end).levels.max())
                item.setText(f"{shift.hours(settings)} · {count(crews, unit)}")
                item.setToolTip(tip(f"{shift.label(settings)}, and the crews on duty"))
        self._select_like(chosen)

    def _select_like(self, chosen: list[DatedShift]) -> None:
        def is_like(shift: DatedShift) -> bool:
            return any(other.start <= (shift.start + shift.end) // 2 < other.end for other in chosen)

        places = [place for place, shift in self._shifts.items() if is_like(shift)] or list(self._shifts)[:1]
        for row, column in places[:1]:
            self.setCurrentCell(row, column)
        for place in places:
            item = self.item(*place)
            assert item is not None
            item.setSelected(True)
