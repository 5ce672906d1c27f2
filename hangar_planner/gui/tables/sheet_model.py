"""What the tables' models share. They hold only the row being typed: an edit makes a new problem, which comes back."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from hangar_planner.files import kinds
from hangar_planner.files.columns import Column
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.notation import as_shown, as_typed
from hangar_planner.gui.common.widgets import ROOT, Index, Role, tip
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.problem import Problem

Key = Hashable
"""Stands for a column wherever it is shown."""
Entries = Mapping[int, Mapping[Key, str]]
"""New text, by the row's place in the sheet and the column's key. Rows past the last are new."""

FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = FIXED | Qt.ItemFlag.ItemIsEditable
_TEXT_ROLES = frozenset(map(int, (Role.DisplayRole, Role.EditRole, Role.ToolTipRole)))
_FOREGROUND, _BACKGROUND = int(Role.ForegroundRole), int(Role.BackgroundRole)


@dataclass
class PendingRow:
    """A row that is being typed. It is no part of the problem until the planner leaves it."""

    row: int
    """Its place in the sheet; one past the last for a new row."""
    texts: dict[Key, str] = field(default_factory=dict)


class SheetModel(QAbstractTableModel):
    """Sorts and filters by itself, as Qt's proxy would call into Python for every comparison.

    `order` lists the sheet's rows as they are shown. But for Qt's own methods, a `row` is a place in the sheet.
    """

    pending_changed = Signal()
    can_grow = False
    name_key: Key | None = None
    """The column that holds the rows' ids or names, if they have such."""

    def __init__(self, name: str, parent: QObject, view: PlanView) -> None:
        super().__init__(parent)
        self.name = name
        self.view = view
        self.order: list[int] = []
        self.keys: list[Key] = []
        self.titles: list[str] = []
        self.pending: PendingRow | None = None
        self.words: list[str] = []
        """The filter. A row is shown if each word is in one of its cells."""
        self.kept: set[int] = set()
        """Edited rows, which stay in view whether the filter matches them or not."""
        self._sorted_by: tuple[Key, Qt.SortOrder] | None = None
        self._sorted: Sequence[int] = ()
        self._row_texts: list[str] | None = None

    def size(self) -> int:
        """The number of rows in the problem."""
        raise NotImplementedError

    def identities(self) -> Sequence[object]:
        """For each row, what tells it from the others when the problem changes."""
        raise NotImplementedError

    def arrange(self) -> dict[Key, str]:
        """The columns to show, with their titles."""
        raise NotImplementedError

    def cell(self, row: int, key: Key) -> object:
        """What a workbook would hold here."""
        raise NotImplementedError

    def edited(self, entries: Entries) -> Problem:
        """The problem with these entries made. Raises FileError with every cell that cannot be used."""
        raise NotImplementedError

    def number_of(self, row: int) -> int:
        """What stands beside the row, and what messages call it."""
        return row + 1

    def is_editable(self, key: Key) -> bool:
        raise NotImplementedError

    def why_fixed(self, key: Key) -> str:
        """What to tell a planner who types or pastes into a column that is not editable."""
        raise NotImplementedError

    def described(self, row: int | None, key: Key) -> Column | None:
        """The kind of value that a cell takes or, without a row, that the whole column does."""
        return None

    def suggested(self, key: Key) -> str:
        """What a new row gets where nothing is typed."""
        return ""

    def keys_for(self, headers: Sequence[str]) -> list[Key] | None:
        """The columns that a pasted header row names; None if it is data."""
        known = dict(zip(self.titles, self.keys, strict=True))
        titles = [title.strip() for title in headers]
        if len(titles) < 2 or any(title not in known for title in titles):
            return None
        return [known[title] for title in titles]

    def tone(self, row: int, key: Key) -> str | None:
        """The theme's colour for a cell's text, where it is not the usual one."""
        return None if self.is_editable(key) else "faint"

    def column_texts(self, key: Key) -> Iterable[str]:
        """A whole column as it is shown."""
        return (as_shown(self.cell(row, key)) for row in range(self.size()))

    def texts_to_filter(self, keys: Sequence[Key]) -> Iterable[str]:
        """For each row, the text in which the filter looks."""
        return map(" ".join, zip(*map(self.column_texts, keys), strict=True))

    def show(self, view: PlanView) -> None:
        """Follows the document. A new plan for the same problem leaves the rows where they are."""
        old = self.view
        if view is old and self.keys:
            return
        self._row_texts = None
        if self.keys and view.problem is old.problem and (view.schedule is None) == (old.schedule is None):
            self.view = view
            self._repaint()
            return
        before = self.identities() if self.pending else ()
        self.view = view
        self._find_pending_again(before)
        self.refresh()

    def _find_pending_again(self, before: Sequence[object]) -> None:
        if self.pending is None:
            return
        now = self.identities()
        if self.pending.row >= len(before):
            self.pending.row = len(now)
        elif before[self.pending.row] in now:
            self.pending.row = now.index(before[self.pending.row])
        else:
            self.pending = None
            self.pending_changed.emit()

    def refresh(self) -> None:
        """Works out the columns, the sorting and the filter anew."""
        columns = self.arrange()
        self._row_texts = None
        self._sorted = range(self.size())
        if self._sorted_by is not None and self._sorted_by[0] in columns:
            key, direction = self._sorted_by
            cells = [self.cell(row, key) for row in self._sorted]
            filled = [row for row in self._sorted if cells[row] is not None]
            filled.sort(key=lambda row: _natural(cells[row]), reverse=direction == Qt.SortOrder.DescendingOrder)
            self._sorted = filled + [row for row in self._sorted if cells[row] is None]
        self._lay_out(list(columns), list(columns.values()))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = (self.keys[column], order) if 0 <= column < len(self.keys) else None
        self.refresh()

    def filter(self, text: str) -> None:
        self.words = text.casefold().split()
        self.kept = set()
        self._lay_out(self.keys, self.titles)

    def prepare_filter(self) -> None:
        """Does the slow part of filtering, so that the first key need not."""
        self._texts_by_row(self.keys)

    def _texts_by_row(self, keys: Sequence[Key]) -> list[str]:
        if self._row_texts is None:
            self._row_texts = [text.casefold() for text in self.texts_to_filter(keys)]
        return self._row_texts

    def _lay_out(self, keys: list[Key], titles: list[str]) -> None:
        order = list(self._sorted)
        kept = self.kept | ({self.pending.row} if self.pending else set())
        for word in self.words:
            texts = self._texts_by_row(keys)
            order = [row for row in order if word in texts[row] or row in kept]
        if self.has_new_row:
            order.append(self.size())
        if (keys, titles, order) == (self.keys, self.titles, self.order):
            self._repaint()
            return
        self.beginResetModel()
        self.keys = keys
        self.titles = titles
        self.order = order
        self.endResetModel()

    def _repaint(self) -> None:
        if self.order:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.order) - 1, len(self.keys) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.order) - 1)

    @property
    def has_new_row(self) -> bool:
        return self.pending is not None and self.pending.row >= self.size()

    def row_at(self, place: int) -> int:
        """The row that is shown in this place. Places below the last row stand for new rows."""
        stored = len(self.order) - self.has_new_row
        return self.order[place] if place < stored else self.size() + place - stored

    def set_pending(self, pending: PendingRow | None) -> None:
        had_new_row = self.has_new_row
        self.pending = pending
        if self.has_new_row == had_new_row:
            self._repaint()
        else:
            self._lay_out(self.keys, self.titles)
        self.pending_changed.emit()

    def type_in(self, row: int, texts: Mapping[Key, str]) -> None:
        """Adds to the pending row, which must be this one if there is any."""
        assert self.pending is None or self.pending.row == row
        earlier = self.pending.texts if self.pending else {}
        self.set_pending(PendingRow(row, earlier | dict(texts)))

    def content(self, row: int, key: Key) -> object:
        """The cell, or what has been typed over it."""
        if self.pending is not None and self.pending.row == row and key in self.pending.texts:
            return self.pending.texts[key]
        return self.cell(row, key) if row < self.size() else self.suggested(key)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.is_editable(self.keys[index.column()]) else FIXED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in _TEXT_ROLES:
            return None
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole or section >= len(self.order):
                return None
            row = self.order[section]
            return "*" if self.pending and self.pending.row == row else self.number_of(row)
        if role == Role.DisplayRole:
            return self.titles[section]
        column = self.described(None, self.keys[section])
        return column and tip(column.help)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _BACKGROUND and self.pending and self.pending.row == self.order[index.row()]:
            return QColor(theme.current.colours.tint)
        if role != _FOREGROUND and role not in _TEXT_ROLES:
            return None
        row, key = self.order[index.row()], self.keys[index.column()]
        if role == _FOREGROUND:
            tone = self.tone(row, key) if row < self.size() else None
            return tone and QColor(getattr(theme.current.colours, tone))
        if role == Role.EditRole:
            return as_typed(self.content(row, key))
        text = as_shown(self.content(row, key))
        return text if role == Role.DisplayRole else tip(text)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value == self.data(index, Role.EditRole):
            return False
        self.type_in(self.order[index.row()], {self.keys[index.column()]: str(value)})
        return True


def _natural(cell: object) -> tuple[int, Any]:
    """Numbers before text, and T2 before T10."""
    if isinstance(cell, int | float):
        return 0, cell
    return 1, re.sub(r"\d+", lambda digits: digits[0].zfill(12), kinds.as_text(cell).casefold())
