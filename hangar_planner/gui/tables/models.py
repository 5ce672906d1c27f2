"""The problem's sheets as table models. They hold no data: an edit makes a new problem, which comes back to them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QDate, QLocale, QObject, Qt
from PySide6.QtGui import QColor

from hangar_planner.files import columns, dates, kinds, table_edits
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import FileError
from hangar_planner.files.writing.inputs import arrangement
from hangar_planner.gui import theme
from hangar_planner.gui.plan_view import PlanView
from hangar_planner.gui.widgets import ROOT, Index, Role, tip
from hangar_planner.model import wording
from hangar_planner.model.problem import Problem, Task

Cells = Mapping[tuple[int, int], str]
"""New text by (row, column) as they are shown."""
_PLAN_COLUMNS = ("Start", "End")


def local_notation() -> kinds.Notation:
    """What is typed or pasted here comes from this user, so their locale settles 03/04/2027 and 1,250."""
    pattern = QLocale().dateFormat(QLocale.FormatType.ShortFormat)
    order = dates.DAY_FIRST if pattern.find("d") < pattern.find("M") else dates.MONTH_FIRST
    return kinds.Notation(None, order, QLocale().decimalPoint())


def as_typed(cell: object) -> str:
    """Text that reads back as the same value, here and in the user's Excel."""
    text = "" if cell is None else kinds.as_text(cell)
    return text.replace(".", QLocale().decimalPoint()) if isinstance(cell, float) else text


def _as_shown(cell: object) -> str:
    if not isinstance(cell, datetime):
        return as_typed(cell)
    day = QLocale().toString(QDate(cell.year, cell.month, cell.day), QLocale.FormatType.ShortFormat)
    return f"{day} {wording.STYLE.clock(cell.hour * 60 + cell.minute)}"


class SheetModel(QAbstractTableModel):
    """Sorts and filters by itself, as Qt's proxy would call into Python for every comparison."""

    can_grow = False

    def __init__(self, name: str, parent: QObject, view: PlanView, commit: Callable[[SheetModel, Cells], bool]) -> None:
        super().__init__(parent)
        self.name, self.view, self._commit = name, view, commit
        self.order: list[int] = []
        self.titles: list[str] = []
        self._sorted_by: tuple[str, bool] | None = None
        self._filter = ""
        self._had_no_plan = True
        self.added: set[int] = set()
        """Rows that stay in view although the filter does not match them yet."""

    def size(self) -> int:
        raise NotImplementedError

    def arrange(self) -> list[str]:
        raise NotImplementedError

    def cell(self, row: int, column: int) -> object:
        raise NotImplementedError

    def edited(self, cells: Cells) -> Problem:
        raise NotImplementedError

    def described(self, row: int | None, column: int) -> Column | None:
        return None

    def is_editable(self, column: int) -> bool:
        return column > 0

    def columns_for(self, headers: Sequence[str]) -> list[int] | None:
        """Where pasted columns go if their first row is a header row; None if it is data."""
        known = [self.titles.index(title) if title in self.titles else -1 for title in map(str.strip, headers)]
        return known if len(known) > 1 and min(known) >= 0 else None

    def tone(self, row: int, column: int) -> str | None:
        return None if self.is_editable(column) else "faint"

    def show(self, view: PlanView) -> bool:
        """True if the rows or columns are other ones than before."""
        same_problem, self.view = view.problem is self.view.problem and bool(self.titles), view
        if same_problem and (view.schedule is None) == self._had_no_plan:
            plan_columns = [k for k in range(len(self.titles)) if not self.is_editable(k)]
            if self.order and plan_columns:  # and no others, which would wipe what is being typed
                self.dataChanged.emit(self.index(0, plan_columns[0]), self.index(len(self.order) - 1, plan_columns[-1]))
            return False
        return self.refresh()

    def refresh(self) -> bool:
        self._had_no_plan = self.view.schedule is None
        titles = self.arrange()
        order: Sequence[int] = range(self.size())
        if self._filter:
            across = range(len(titles))
            order = [
                r
                for r in order
                if r in self.added or any(self._filter in as_typed(self.cell(r, c)).casefold() for c in across)
            ]
        if self._sorted_by is not None and self._sorted_by[0] in titles:
            column = titles.index(self._sorted_by[0])
            cells = {row: self.cell(row, column) for row in order}
            filled = sorted(
                (r for r in order if cells[r] is not None), key=lambda r: _natural(cells[r]), reverse=self._sorted_by[1]
            )
            order = filled + [row for row in order if cells[row] is None]
        if (titles, list(order)) == (self.titles, self.order):
            if order:
                self.dataChanged.emit(self.index(0, 0), self.index(len(order) - 1, len(titles) - 1))
            return False
        self.beginResetModel()
        self.titles, self.order = titles, list(order)
        self.endResetModel()
        return True

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = (
            (self.titles[column], order == Qt.SortOrder.DescendingOrder) if 0 <= column < len(self.titles) else None
        )
        self.refresh()

    def filter(self, text: str) -> None:
        self._filter, self.added = text.strip().casefold(), set()
        self.refresh()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.is_editable(index.column()) else _FIXED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in _TEXT_ROLES:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.order[section] + 1 if role == Role.DisplayRole and section < len(self.order) else None
        column = self.described(None, section)
        return self.titles[section] if role == Role.DisplayRole else column and tip(column.help)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _FOREGROUND:
            tone = self.tone(self.order[index.row()], index.column())
            return tone and QColor(getattr(theme.current.colours, tone))
        if role not in _TEXT_ROLES:
            return None
        cell = self.cell(self.order[index.row()], index.column())
        return (
            as_typed(cell)
            if role == Role.EditRole
            else _as_shown(cell)
            if role == Role.DisplayRole
            else tip(_as_shown(cell))
        )

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return value != self.data(index, Role.EditRole) and self._commit(
            self, {(index.row(), index.column()): str(value)}
        )


_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_TEXT_ROLES = frozenset(map(int, (Role.DisplayRole, Role.EditRole, Role.ToolTipRole)))
_FOREGROUND = int(Role.ForegroundRole)


def _natural(cell: object) -> tuple[int, Any]:
    """Numbers before text, and T2 before T10."""
    if isinstance(cell, int | float):
        return 0, cell
    return 1, re.sub(r"\d+", lambda digits: digits[0].zfill(12), kinds.as_text(cell).casefold())


class RowsModel(SheetModel):
    can_grow = True

    def __init__(
        self, table: Table, parent: QObject, view: PlanView, commit: Callable[[SheetModel, Cells], bool]
    ) -> None:
        super().__init__(table.name, parent, view, commit)
        self.table = table
        self.shows_all = table is not columns.TASKS
        self._pasted: list[Column | str] = []
        self._columns: list[Column | str | int] = []
        """A column of ours, one of the user's own, or the place in a slot of a column that shows the plan."""

    @property
    def rows(self) -> Sequence[Any]:
        return getattr(self.view.problem, self.table.field)  # type: ignore[no-any-return]

    def size(self) -> int:
        return len(self.rows)

    def arrange(self) -> list[str]:
        problem, table, terms = self.view.problem, self.table, self.view.terms
        used = arrangement(table, self.rows, problem)
        if table is columns.TASKS:
            used += [table["Description"]]
        ours = [c for c in table.columns if c in used or (self.shows_all and c.kind is not kinds.HOURS)]
        self._columns = [*ours, *(column for column in used if isinstance(column, str))]
        if table is columns.TASKS and self.view.schedule is not None:
            self._columns[4:4] = [0, 1]
        words = {"Aircraft": wording.capital(terms.aircraft), "Group": wording.capital(terms.group)}
        return [
            _PLAN_COLUMNS[c] if isinstance(c, int) else c if isinstance(c, str) else words.get(c.name, c.name)
            for c in self._columns
        ]

    def described(self, row: int | None, column: int) -> Column | None:
        found = self._columns[column]
        return found if isinstance(found, Column) else None

    def is_editable(self, column: int) -> bool:
        return column >= len(self._columns) or not isinstance(self._columns[column], int)

    def columns_for(self, headers: Sequence[str]) -> list[int] | None:
        """A pasted column that is not shown gets a place after those that are."""
        shown = dict(zip(self.titles, self._columns, strict=True))
        found = [self.table.find(title) or shown.get(title, title) for title in map(str.strip, headers)]
        if sum(isinstance(column, Column) for column in found) < 2:
            return None
        self._pasted = [column for column in found if not isinstance(column, int) and column not in self._columns]
        return [[*self._columns, *self._pasted].index(column) for column in found]

    def tone(self, row: int, column: int) -> str | None:
        task = self.rows[row]
        k = self.view.index.get(task.id) if isinstance(task, Task) else None
        return "bad" if k is not None and self.view.in_conflict[k] else super().tone(row, column)

    def cell(self, row: int, column: int) -> object:
        which, values, notation = (
            self._columns[column],
            self.rows[row],
            kinds.Notation(self.view.problem.settings.start),
        )
        if isinstance(which, int):
            slot = self.view.schedule.slots.get(values.id) if self.view.schedule else None
            return slot and kinds.write_moment(slot[which], notation)
        if isinstance(which, str):
            return dict(values.extra).get(which)
        value = getattr(values, which.field)
        return (
            None
            if value is None or value in ((), "") or (which.field == "wait_after" and not value)
            else which.kind.write(value, notation)
        )

    def edited(self, cells: Cells) -> Problem:
        changes: dict[int, dict[Column | str, str]] = {}
        targets, self._pasted = [*self._columns, *self._pasted], []
        for (row, column), text in cells.items():
            if column >= len(targets):
                raise FileError("That is more columns than the table has from here. Nothing was pasted.")
            texts = changes.setdefault(
                self.order[row] if row < len(self.order) else self.size() + row - len(self.order), {}
            )
            if column >= 0 and not isinstance(which := targets[column], int):
                texts[which] = text
        self.added.update(changes)
        return table_edits.with_cells(self.view.problem, self.table, changes, local_notation())


class MovesModel(SheetModel):
    def size(self) -> int:
        return len(self.view.problem.groups)

    def arrange(self) -> list[str]:
        return ["From", *self.view.group_index]

    def described(self, row: int | None, column: int) -> Column | None:
        return Column("Move", "", kinds.MINUTES, columns.MOVES_HELP)

    def cell(self, row: int, column: int) -> object:
        problem = self.view.problem
        return (
            problem.moves.get((problem.groups[row].name, problem.groups[column - 1].name), 0)
            if column
            else problem.groups[row].name
        )

    def edited(self, cells: Cells) -> Problem:
        names = list(self.view.group_index)
        changes = {(names[self.order[row]], names[column - 1]): text for (row, column), text in cells.items() if column}
        return table_edits.with_moves(self.view.problem, changes, local_notation())


class SettingsModel(SheetModel):
    def size(self) -> int:
        return len(columns.SETTINGS.columns)

    def arrange(self) -> list[str]:
        return ["Setting", "Value", "Meaning"]

    def described(self, row: int | None, column: int) -> Column | None:
        return None if row is None else columns.SETTINGS.columns[row]

    def is_editable(self, column: int) -> bool:
        return column == 1

    def show(self, view: PlanView) -> bool:
        return (view.problem is not self.view.problem or not self.titles) and super().show(view)

    def cell(self, row: int, column: int) -> object:
        setting, settings = columns.SETTINGS.columns[row], self.view.problem.settings
        value = getattr(settings, setting.field)
        shown = None if value is None else setting.kind.write(value, kinds.Notation(settings.start))
        return (setting.name, shown, setting.help)[column]

    def edited(self, cells: Cells) -> Problem:
        changes = {
            columns.SETTINGS.columns[self.order[row]]: text for (row, column), text in cells.items() if column == 1
        }
        return table_edits.with_settings(self.view.problem, changes, local_notation())
