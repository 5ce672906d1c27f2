"""One view of the Gantt on screen: its rows, its scroll bar, and what is under the pointer."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import scaled
from hangar_planner.gui.gantt import tooltips
from hangar_planner.gui.gantt.bars import Emphasis, Stage
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, Layout, Row
from hangar_planner.gui.gantt.painter import paint_caption, paint_rows
from hangar_planner.gui.gantt.timeline import Timeline
from hangar_planner.gui.state.plan_view import PlanView

_ROOMY = 60
"""Pixels that a bar needs for a label."""


def chart_font(font: QFont) -> QFont:
    return scaled(font, 0.92)


class Pane(QAbstractScrollArea):
    """Shows a plan, and can be zoomed, panned and folded. EditablePane adds selecting and dragging."""

    def __init__(self, mode: str, timeline: Timeline, view: PlanView, title: str = "") -> None:
        super().__init__()
        self.mode, self.timeline, self.view, self._title = mode, timeline, view, title
        self.opened: set[str] = set()
        self.split: str | None = None
        self.emphasis = Emphasis()
        self._rows: Layout | None = None
        self._panning: QPointF | None = None
        self._is_close = False
        self.setAccessibleName(title or f"Gantt by {mode}")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.unit = self.fontMetrics().height() + 3
        self.setMinimumHeight(2 * self.unit)
        self.verticalScrollBar().setSingleStep(self.unit)
        timeline.changed.connect(self._follow_zoom)

    def _follow_zoom(self) -> None:
        """Once the planner has zoomed in far enough for labels to fit, the groups unfold to show them."""
        close = not self.timeline.is_fitted and self.view.usual_length * self.timeline.scale.pixels_a_minute >= _ROOMY
        if self.mode == GROUP and close != self._is_close:
            bar, self._is_close = self.verticalScrollBar(), close
            top = self.rows.row_at(bar.value())
            self.opened = set(self.view.group_index) if close else set()
            self.lay_out()
            bar.setValue(int(next((row.top for row in self.rows.rows if top and row.owner == top.owner), 0)))
        if self.mode == AIRCRAFT and not self.timeline.is_fitted and self._panning is None and self.isVisible():
            self._keep_work_in_view()
        self.viewport().update()

    def _keep_work_in_view(self) -> None:
        """In a long plan, going to another time would leave only rows of aircraft that are not there then."""
        bar, present = self.verticalScrollBar(), self.view.present(self.timeline.scale.first, self.timeline.scale.last)
        tops = [row.top for row in self.rows.rows if row.owner in present]
        shown = self.rows.rows_between(bar.value() + self.unit / 2, bar.value() + bar.pageStep() - self.unit)
        if tops and not any(row.owner in present for row in shown):
            bar.setValue(int(tops[0]))

    @property
    def rows(self) -> Layout:
        """Laid out only when needed, so that a hidden view costs nothing."""
        if self._rows is None:
            room = self.viewport().height() - self.unit
            self._rows = Layout.of(
                self.view,
                self.mode,
                self.unit,
                opened=self.opened,
                split=self.split,
                room=room - len(self.view.problem.groups) / 2,
            )
            self.verticalScrollBar().setRange(0, max(0, int(self._rows.height - room)))
            self.verticalScrollBar().setPageStep(max(1, room))
        return self._rows

    @property
    def stage(self) -> Stage:
        rows, height = self.rows, self.viewport().height()
        return Stage(
            rows,
            self.timeline.scale,
            self.unit,
            height,
            self.verticalScrollBar().value(),
            theme.current.colours,
            chart_font(self.font()),
        )

    def show_plan(self, view: PlanView) -> None:
        self.view = view
        self.lay_out()

    def lay_out(self) -> None:
        self._rows = None
        self.viewport().update()

    def toggle(self, owner: str) -> None:
        self.opened ^= {owner}
        self.lay_out()

    def row_at(self, point: QPointF) -> Row | None:
        return (
            self.rows.row_at(point.y() - self.unit + self.verticalScrollBar().value())
            if point.y() >= self.unit
            else None
        )

    def tasks_in(self, area: QRectF) -> list[int]:
        """The tasks with a bar that touches this part of the viewport."""
        view, rows, scale = self.view, self.rows, self.timeline.scale
        top = rows.lane_top - self.verticalScrollBar().value() + self.unit
        lanes = (top <= area.bottom()) & (top + rows.lane_height >= area.top())
        across = (view.end >= scale.minute(area.left())) & (view.start <= scale.minute(area.right()))
        return np.unique(rows.bars.task[lanes[rows.bars.lane] & across[rows.bars.task]]).tolist()  # type: ignore[no-any-return]

    def task_at(self, point: QPointF) -> int | None:
        """The bar under the point or, failing that, one within a few pixels. Of two there, the shorter."""
        if point.x() < self.timeline.scale.left or point.y() < self.unit:
            return None
        found = self.tasks_in(QRectF(point, point)) or self.tasks_in(QRectF(point.x() - 4, point.y() - 1, 8, 2))
        return min(found, key=lambda k: self.view.end[k] - self.view.start[k], default=None)

    def bring(self, k: int) -> None:
        """Scrolls to this task's row, and unfolds it if the bar is too thin to see."""
        if self.rows.bar_top[k] < 0:
            return
        if self.rows.bar_height[k] < 6 and (row := self.rows.row_at(self.rows.bar_top[k])) and row.is_open is False:
            self.toggle(row.owner)
        bar, top = self.verticalScrollBar(), self.rows.bar_top[k]
        if not bar.value() <= top <= bar.value() + bar.pageStep() - self.rows.bar_height[k]:
            bar.setValue(int(top - bar.pageStep() / 2))

    def paintEvent(self, event: QPaintEvent) -> None:
        stage = self.stage
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(stage.colours.surface))
            paint_rows(painter, stage, 0, self.emphasis)
            caption = QRectF(0, 0, self.viewport().width(), self.unit)
            paint_caption(painter, stage.layout, caption, stage.scale, stage.colours, stage.font, self._title)
            if self.hasFocus():
                painter.fillRect(QRectF(0, 0, 4, self.unit), QColor(stage.colours.accent))
            self.paint_over(painter, stage)

    def paint_over(self, painter: QPainter, stage: Stage) -> None:
        """For what a subclass shows on top."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().height() != event.oldSize().height():
            self.lay_out()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tooltip_at(QPointF(event.pos())), self.viewport())
            return True
        return super().viewportEvent(event)

    def tooltip_at(self, point: QPointF) -> str:
        if (k := self.task_at(point)) is not None:
            return tooltips.about_task(self.view, k)
        row, scale = self.row_at(point), self.timeline.scale
        return (
            tooltips.about_row(self.rows, row, int(scale.minute(point.x())) if point.x() >= scale.left else None)
            if row
            else ""
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, keys = event.angleDelta(), event.modifiers()
        if keys & Qt.KeyboardModifier.ControlModifier:
            self.timeline.zoom(1.25 ** (turn.y() / 120), max(event.position().x(), self.timeline.scale.left))
        elif keys & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.timeline.pan(-(turn.x() or turn.y()))
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if point.x() >= self.timeline.scale.left:
            self._panning = point if event.button() != Qt.MouseButton.RightButton else None
        elif event.button() == Qt.MouseButton.LeftButton and (row := self.row_at(point)) and row.is_open is not None:
            self.toggle(row.owner)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panning is not None:
            step, self._panning = event.position() - self._panning, event.position()
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.timeline.pan(-step.x())
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() - round(step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panning = None
        self.viewport().unsetCursor()
