"""Keeps a table's first column, with the ids or names, in sight while the others scroll."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from hangar_planner.gui.common.widgets import HintedTable


class FrozenColumn(HintedTable):
    """A second view of the table's model and selection, laid over its left edge while that is scrolled away.

    It never has the focus or an editor, so every key stays with the table. `may_press` can refuse a click.
    """

    def __init__(self, table: QTableView, may_press: Callable[[QMouseEvent], bool]) -> None:
        super().__init__("First column")
        self._table = table
        self._may_press = may_press
        self.setParent(table)
        self.hide()
        self.setModel(table.model())
        self.setSelectionModel(table.selectionModel())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAutoScroll(False)
        self.verticalHeader().hide()
        header, own_header = table.horizontalHeader(), self.horizontalHeader()
        own_header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        own_header.setSortIndicatorShown(True)
        own_header.setSortIndicatorClearable(True)
        own_header.setSortIndicator(header.sortIndicatorSection(), header.sortIndicatorOrder())
        own_header.sortIndicatorChanged.connect(self._sort_both)
        header.sortIndicatorChanged.connect(self._sort_both)
        header.sectionResized.connect(self.follow)
        header.geometriesChanged.connect(self.follow)
        table.horizontalScrollBar().valueChanged.connect(self.follow)
        table.verticalScrollBar().valueChanged.connect(self.verticalScrollBar().setValue)
        self.verticalScrollBar().rangeChanged.connect(self._follow_rows)
        self.doubleClicked.connect(table.edit)

    @property
    def covered(self) -> int:
        """The width that it takes from the scrolled table. A column that would take most of it is cut short."""
        return min(self._table.columnWidth(0), self._table.viewport().width() // 2)

    def follow(self) -> None:
        """Takes its place again, after the table has scrolled or changed its size."""
        table = self._table
        self.setVisible(table.horizontalScrollBar().value() > 0)
        if not self.isHidden():
            header, rows = table.horizontalHeader().geometry(), table.viewport().geometry()
            self.horizontalHeader().setFixedHeight(header.height())
            self.setColumnWidth(0, self.covered)
            self.setGeometry(QRect(rows.left(), header.top(), self.covered, header.height() + rows.height()))
            self._follow_rows()

    def _sort_both(self, column: int, order: Qt.SortOrder) -> None:
        for view in (self._table, self):
            view.horizontalHeader().setSortIndicator(column, order)

    def _follow_rows(self) -> None:
        self.verticalScrollBar().setValue(self._table.verticalScrollBar().value())

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self._table.viewport(), event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._may_press(event):
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._may_press(event):
            super().mouseDoubleClickEvent(event)
