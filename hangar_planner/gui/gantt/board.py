"""Several views stacked on one time axis."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QSplitter, QWidget

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import column
from hangar_planner.gui.gantt.axis import paint_axis
from hangar_planner.gui.gantt.names import names_width
from hangar_planner.gui.gantt.nights import Folds
from hangar_planner.gui.gantt.pane import Pane, chart_font
from hangar_planner.gui.gantt.timeline import Timeline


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
        self.folds: Folds | None = None
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._scroll = QScrollBar(Qt.Orientation.Horizontal, accessibleName="Time")
        self._column = column(_Axis(self), self.splitter, self._scroll, spacing=0, grow=self.splitter)
        self.setLayout(self._column)
        self.timeline.changed.connect(self._follow)
        self._scroll.valueChanged.connect(
            lambda minute: self.timeline.look(minute, self.timeline.scale.pixels_a_minute)
        )

    def add(self, panes: Sequence[Pane]) -> None:
        for pane in panes:
            self.panes.append(pane)
            self.splitter.addWidget(pane)
            self.splitter.setStretchFactor(len(self.panes) - 1, 1)
        self._give_legend(self.panes[0])

    def _give_legend(self, first: Pane) -> None:
        """Colours mean the same in every view, so only the first says what."""
        for pane in self.panes:
            pane.has_legend = pane is first
            pane.viewport().update()

    def frame(self) -> None:
        """After the plan or the size has changed."""
        views = {pane.view for pane in self.panes}
        left = max(names_width(view, chart_font(self.font())) for view in views)
        extent = min(view.extent[0] for view in views), max(view.extent[1] for view in views)
        right = self.width() - self.panes[0].verticalScrollBar().sizeHint().width()
        self.timeline.frame(min(left, round(right / 3)), right, extent, self.folds)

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
