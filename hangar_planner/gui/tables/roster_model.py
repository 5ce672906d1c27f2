"""The roster as a table model: a row for each person, a column for each day, and below them each group's total."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QFont

from hangar_planner.files import columns, roster_edits
from hangar_planner.files.writing.roster_sheet import is_weekend
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.common.widgets import Index, Role, tip
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.tables.roster_days import Duty, RosterDays
from hangar_planner.gui.tables.sheet_model import FIXED, Entries, Key, SheetModel
from hangar_planner.model import wording
from hangar_planner.model.problem import Person, Problem

PERSON = "Person"
_DAYS_AHEAD, _DAYS_BEYOND_THE_LAST = 366, 35
_DISPLAY, _TOOLTIP, _FONT = int(Role.DisplayRole), int(Role.ToolTipRole), int(Role.FontRole)
_FOREGROUND, _BACKGROUND = int(Role.ForegroundRole), int(Role.BackgroundRole)
_ALIGNMENT = int(Role.TextAlignmentRole)
_OWN_ROLES = frozenset((_DISPLAY, _TOOLTIP, _FONT, _FOREGROUND, _BACKGROUND, _ALIGNMENT))


class RosterModel(SheetModel):
    """A key is PERSON or a day, counted from the plan's first."""

    name_key = PERSON

    def __init__(self, parent: QObject, view: PlanView) -> None:
        super().__init__(columns.ROSTER.name, parent, view)
        self._days = RosterDays(view.problem, view.roster.attendance)

    @property
    def days(self) -> RosterDays:
        if self._days.problem is not self.view.problem:
            self._days = RosterDays(self.view.problem, self.view.roster.attendance)
        return self._days

    @property
    def today(self) -> int | None:
        """The day of Now."""
        now = self.view.problem.settings.now
        return None if now is None else self.days.attendance.day_of(now)

    def person_at(self, row: int) -> Person | None:
        """None for a total."""
        people = self.view.problem.people
        return people[row] if row < len(people) else None

    def _group_at(self, row: int) -> str:
        problem = self.view.problem
        return list(problem.members)[row - len(problem.people)]

    def size(self) -> int:
        return len(self.view.problem.people) + len(self.view.problem.members)

    def identities(self) -> Sequence[object]:
        problem = self.view.problem
        return [*problem.person_by_name, *(f"{group} on duty" for group in problem.members)]

    def arrange(self) -> dict[Key, str]:
        """A year from Now at least, and always some weeks beyond the last day that is filled in."""
        problem, attendance = self.view.problem, self.days.attendance
        filled = [attendance.day_of(row.days[end][0]) for row in problem.roster if row.days for end in (0, -1)]
        first = min([0, self.today or 0, *filled])
        last = max([(self.today or 0) + _DAYS_AHEAD, *(day + _DAYS_BEYOND_THE_LAST for day in filled)])
        return {PERSON: PERSON} | {day: self._heading(day) for day in range(first, last + 1)}

    def _heading(self, day: int) -> str:
        """The weekday over the date."""
        settings = self.view.problem.settings
        date = wording.day(settings, self.days.attendance.midnight(day))
        if settings.start is None:
            weekday = wording.WEEKDAYS[day % 7]
        else:
            weekday, _, date = date.partition(" ")
        return f"{'Now' if day == self.today else weekday.rstrip(',')}\n{date}"

    def is_editable(self, key: Key) -> bool:
        return key != PERSON

    def why_fixed(self, key: Key) -> str:
        return "People are added and renamed in the People table. The totals follow from their shifts."

    def cell(self, row: int, key: Key) -> object:
        if not isinstance(key, int):
            person = self.person_at(row)
            return person.name if person else self.identities()[row]
        if (person := self.person_at(row)) is not None:
            return self.days.attendance.code(person, key)
        return self.days.on_duty(self._group_at(row), key).total()

    def texts_to_filter(self, keys: Sequence[Key]) -> Iterable[str]:
        """A group's name finds its people and its total."""
        problem = self.view.problem
        people = (" ".join((person.name, *person.groups, *person.licences)) for person in problem.people)
        return [*people, *map(str, self.identities()[len(problem.people) :])]

    def edited(self, entries: Entries) -> Problem:
        changes = {
            person.name: {day: text for day, text in texts.items() if isinstance(day, int)}
            for row, texts in entries.items()
            if (person := self.person_at(row)) is not None
        }
        return roster_edits.with_roster(self.view.problem, changes, local_notation())

    def in_words(self, row: int, key: Key) -> str:
        person = self.person_at(row)
        if person is None:
            return self.days.total_in_words(self._group_at(row), key) if isinstance(key, int) else ""
        if isinstance(key, int):
            return self.days.in_words(person, key)
        return " · ".join(filter(None, (person.name, ", ".join(person.groups), ", ".join(person.licences))))

    def totals_in_words(self, day: int, groups: Iterable[str]) -> str:
        return "On duty: " + " · ".join(self.days.total_in_words(group, day) for group in groups)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.isValid() and self.order[index.row()] >= len(self.view.problem.people):
            return FIXED
        return super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        key = self.keys[section] if orientation == Qt.Orientation.Horizontal and section < len(self.keys) else None
        if isinstance(key, int) and role == _ALIGNMENT:
            return Qt.AlignmentFlag.AlignCenter
        if isinstance(key, int) and role == _TOOLTIP and self.view.problem.members:
            return tip(self.totals_in_words(key, self.view.problem.members))
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _OWN_ROLES:
            return super().data(index, role)
        row, key = self.order[index.row()], self.keys[index.column()]
        person = self.person_at(row)
        if role == _TOOLTIP:
            return tip(self.in_words(row, key))
        if role == _ALIGNMENT:
            return None if key == PERSON else Qt.AlignmentFlag.AlignCenter
        if role == _BACKGROUND:
            return super().data(index, role) or self._background(key, is_total=person is None)
        if self.pending is not None and self.pending.row == row and key in self.pending.texts:
            return self.pending.texts[key] if role == _DISPLAY else None
        if person is not None and isinstance(key, int):
            return self._of_duty(self.days.duty(person, key), key, role)
        if role == _FOREGROUND and self.cell(row, key) == 0:
            return QColor(theme.current.colours.bad)
        return str(self.cell(row, key)) if role == _DISPLAY else None

    def _background(self, key: Key, *, is_total: bool) -> QColor | None:
        if is_total:
            return QColor(theme.current.colours.band)
        if isinstance(key, int) and is_weekend(self.view.problem.settings, key):
            return QColor(theme.current.colours.window)
        return None

    def _of_duty(self, duty: Duty, day: int, role: int) -> Any:
        """The pattern is faint and the roster's own shift bold. An absence strikes a shift out, and overtime adds +."""
        if role == _DISPLAY:
            return self.days.shift_of(duty, day) + ("+" if duty.overtime else "")
        colours = theme.current.colours
        if role == _FOREGROUND:
            if duty.absences:
                return QColor(colours.bad)
            return QColor(colours.ink if duty.is_entered else colours.faint if duty.shifts else colours.disabled)
        if not duty.is_entered and not duty.absences:
            return None
        font = QFont()
        font.setBold(duty.is_entered and bool(duty.shifts))
        font.setStrikeOut(bool(duty.absences) and not duty.is_there)
        return font
