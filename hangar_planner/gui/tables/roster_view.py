"""The roster's grid, with a line at Now."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen

from hangar_planner.gui.common import theme
from hangar_planner.gui.tables.roster_model import PERSON, RosterModel
from hangar_planner.gui.tables.sheet_view import SheetView

_MEASURED_DAYS = 366
_MARGIN = 14


class RosterView(SheetView):
    """A click on a date selects the day, as in Excel, and sorts nothing."""

    def __init__(self, model: RosterModel) -> None:
        super().__init__(model)
        self.roster = model
        self.setSortingEnabled(False)
        self.verticalHeader().hide()
        assert self.frozen is not None
        for view in (self, self.frozen):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.frozen.customContextMenuRequested.connect(self.customContextMenuRequested)
        self.frozen.horizontalHeader().setSortIndicatorShown(False)
        self.frozen.horizontalHeader().setSectionsClickable(False)

    def fit_columns(self, widest: int = 340) -> None:
        """All days get one width, as measuring each would take long."""
        width_of = self.fontMetrics().horizontalAdvance
        dates = {line for title in self.roster.titles[1:_MEASURED_DAYS] for line in title.splitlines()}
        self.horizontalHeader().setDefaultSectionSize(max(map(width_of, {"6:30–15", *dates})) + _MARGIN)
        names = map(str, [PERSON, *self.roster.identities()])
        self.setColumnWidth(0, min(widest, max(map(width_of, names)) + _MARGIN))

    def go_to_today(self) -> None:
        """Puts the day of Now, or the plan's first, at the left."""
        self.updateGeometries()
        across = self.roster.keys.index(self.roster.today or 0)
        self.horizontalScrollBar().setValue(self.horizontalHeader().sectionPosition(across) - self.columnWidth(0))
        if self.roster.order:
            self.go_to(0, across)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        model = self.roster
        if model.today is None or model.today not in model.keys or not model.order:
            return
        across = model.keys.index(model.today)
        left, width = self.columnViewportPosition(across), self.columnWidth(across)
        last = len(model.order) - 1
        bottom = min(self.viewport().height(), self.rowViewportPosition(last) + self.rowHeight(last))
        with QPainter(self.viewport()) as painter:
            painter.setPen(QPen(QColor(theme.current.colours.accent), 1))
            for edge in (left, left + width - 1):
                painter.drawLine(edge, 0, edge, bottom)
