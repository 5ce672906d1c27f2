"""What the tables' models share. They hold no data: an edit makes a new problem, which comes back to them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor

from hangar_planner.files import kinds
from hangar_planner.files.columns import Column
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.notation import as_shown, as_typed
from hangar_planner.gui.common.widgets import ROOT, Index, Role, tip
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.problem import Problem

Cells = Mapping[tuple[int, int], str]
"""New text by (row, column) as they are shown."""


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
            else as_shown(cell)
            if role == Role.DisplayRole
            else tip(as_shown(cell))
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
