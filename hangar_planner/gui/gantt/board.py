"""Several views stacked on one time axis."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QSplitter, QWidget

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import column
from hangar_planner.gui.gantt.painter import bold, paint_axis
from hangar_planner.gui.gantt.pane import Pane, chart_font
from hangar_planner.gui.gantt.timeline import Timeline
from hangar_planner.gui.state.plan_view import PlanView


def names_width(view: PlanView, metrics: QFontMetricsF) -> float:
    names = [*view.aircraft_index, *view.group_index, *(bay.name for bay in view.problem.bays)]
    widest = max(map(metrics.horizontalAdvance, sorted(names, key=len)[-5:]), default=0)
    return round(min(17 * metrics.height(), max(10.5 * metrics.height(), widest + 7.5 * metrics.height())))


class _Axis(QWidget):
    def __init__(self, board: Board) -> None:
        super().__init__(accessibleName="Time axis")
        self._board = board
        self.setFixedHeight(2 * self.fontMetrics().height() + 6)
        board.timeline.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            colours = theme.current.colours
            painter.fillRect(self.rect(), QColor(colours.surface))
            paint_axis(
                painter,
                self._board.panes[0].view,
                self._board.timeline.scale,
                QRectF(self.rect()),
                colours,
                chart_font(self.font()),
            )

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._board.timeline.zoom(1.25 ** (event.angleDelta().y() / 120), event.position().x())


class Board(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.timeline = Timeline(self)
        self.panes: list[Pane] = []
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._scroll = QScrollBar(Qt.Orientation.Horizontal, accessibleName="Time")
        self.setLayout(column(_Axis(self), self.splitter, self._scroll, spacing=0, grow=self.splitter))
        self.timeline.changed.connect(self._follow)
        self._scroll.valueChanged.connect(
            lambda minute: self.timeline.look(minute, self.timeline.scale.pixels_a_minute)
        )

    def add(self, panes: Sequence[Pane]) -> None:
        for pane in panes:
            self.panes.append(pane)
            self.splitter.addWidget(pane)
            self.splitter.setStretchFactor(len(self.panes) - 1, 1)

    def frame(self) -> None:
        """After the plan or the size has changed."""
        views = {pane.view for pane in self.panes}
        left = max(names_width(view, QFontMetricsF(bold(chart_font(self.font())))) for view in views)
        extent = min(view.extent[0] for view in views), max(view.extent[1] for view in views)
        self.timeline.frame(left, self.width() - self.panes[0].verticalScrollBar().sizeHint().width(), extent)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.frame()

    def _follow(self) -> None:
        scale, (first, last) = self.timeline.scale, self.timeline.extent
        shown = scale.last - scale.first
        self._scroll.blockSignals(True)
        self._scroll.setRange(int(min(scale.first, first - shown / 70)), int(max(scale.first, last - shown * 0.986)))
        self._scroll.setPageStep(max(1, int(shown)))
        self._scroll.setSingleStep(max(1, int(shown / 20)))
        self._scroll.setValue(int(scale.first))
        self._scroll.blockSignals(False)
