"""The changes between two plans on the screen, as they are on paper."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QBrush, QColor, QShowEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from hangar_planner.analysis.issue_changes.by_shift import Line
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import Index, ListTable, scaled
from hangar_planner.gui.printing.changes import change_cells, change_headers, under_headings
from hangar_planner.model.problem import Settings

_WIDEST = 260
"""Of any column but the last, which says what has changed and needs the rest."""
_ROWS_MEASURED = 200


class _Headings(QStyledItemDelegate):
    def __init__(self, table: ChangeList) -> None:
        super().__init__(table)
        self._table = table

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if isinstance(self._table.entries[index.row()], str):
            option.font = scaled(option.font, 1, bold=True)
            option.backgroundBrush = QBrush(QColor(theme.current.colours.tint))


class ChangeList(ListTable):
    task_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__("Changes", wrap=True)
        self.entries: list[str | Line] = []
        """For each row, its heading or its line."""
        self.setItemDelegate(_Headings(self))
        self.chosen.connect(self._choose)

    def show_lines(self, settings: Settings, lines: Sequence[Line]) -> None:
        headers = change_headers(settings)
        blanks = ("",) * (len(headers) - 1)
        self.clearSpans()
        self.entries = list(under_headings(settings, lines))
        self.fill(headers, [(one, *blanks) if isinstance(one, str) else change_cells(one) for one in self.entries])
        for place, entry in enumerate(self.entries):
            if isinstance(entry, str):
                self.setSpan(place, 0, 1, len(headers))
        measured = [headers, *map(change_cells, lines[:_ROWS_MEASURED])]
        for place in range(len(headers) - 1):
            width = max(self.fontMetrics().horizontalAdvance(cells[place]) for cells in measured)
            self.setColumnWidth(place, min(_WIDEST, width + 18))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self, self._fit_rows)  # only then has the last column its width

    def _choose(self, place: int) -> None:
        entry = self.entries[place]
        if isinstance(entry, Line) and entry.change.task:
            self.task_chosen.emit(entry.change.task)
