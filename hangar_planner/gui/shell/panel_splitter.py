"""Shares the height between the Gantt and the panels below it."""

from __future__ import annotations

from enum import Enum, auto

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

_ROOM_FOR_BOTH = 680
"""Pixels. In less, half is too little for a roster, and what a roster leaves is too little for a Gantt."""


class Share(Enum):
    USUAL = auto()
    """As the planner has dragged it."""
    NO_PLAN = auto()
    """The tables are all that there is to work on, and the Gantt's place holds only a hint."""
    ROSTER = auto()
    """Half each, or on a small screen the roster alone."""


class PanelSplitter(QSplitter):
    """Comes back to the planner's own division after any other."""

    def __init__(self, chart: QWidget, panels: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._chart = chart
        self.addWidget(chart)
        self.addWidget(panels)
        self.setStretchFactor(0, 1)
        self.setSizes([400, 185])
        self._share = Share.USUAL
        self._usual = self.saveState()

    @property
    def hides_chart(self) -> bool:
        return self._share is Share.ROSTER and self.height() < _ROOM_FOR_BOTH

    def usual_state(self) -> QByteArray:
        return self.saveState() if self._share is Share.USUAL else self._usual

    def share(self, share: Share) -> None:
        if share is not self._share:
            self._usual = self.usual_state()
            self._share = share
            self._divide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._chart.isHidden() != self.hides_chart:
            self._divide()

    def _divide(self) -> None:
        self._chart.setHidden(self.hides_chart)
        if self._share is Share.USUAL:
            self.restoreState(self._usual)
        elif self._share is Share.ROSTER:
            self.setSizes([self.height() // 2] * 2)
        else:
            self.setSizes([1, max(self.height(), 100)])
