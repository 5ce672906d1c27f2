"""One view of the Gantt on screen: its rows, its scroll bar, and what is under the pointer."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import scaled
from hangar_planner.gui.gantt import tooltips
from hangar_planner.gui.gantt.arrows import arrow_at, arrows_in_view
from hangar_planner.gui.gantt.axis import paint_caption
from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, Layout, Row
from hangar_planner.gui.gantt.names import paint_names
from hangar_planner.gui.gantt.painter import paint_content
from hangar_planner.gui.gantt.stage import Emphasis, Stage
from hangar_planner.gui.gantt.timeline import Timeline
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.plan_view import Array, PlanView

_ROOMY = 30
"""Pixels that a usual bar needs before rows unfold by themselves."""
_CLOSE_UP_DAYS = 2.5
"""More time than this is easier to read as summaries, however long its bars are."""
_LINES_TO_UNFOLD = 6


def chart_font(font: QFont) -> QFont:
    return scaled(font, 0.92)


class Pane(QAbstractScrollArea):
    """Shows a plan, and can be zoomed, panned and folded. EditablePane adds selecting and dragging."""

    def __init__(self, mode: str, timeline: Timeline, view: PlanView, title: str = "") -> None:
        super().__init__()
        self.mode, self.timeline, self._title = mode, timeline, title
        self.display = Display(view)
        self.has_legend = True
        self.opened: set[str] = set()
        self.split: str | None = None
        self.emphasis = Emphasis()
        self._rows: Layout | None = None
        self._panning: QPointF | None = None
        self._opened_from_afar: set[str] | None = None
        """While zooming in has unfolded every row, those that were open before."""
        self._opened_for_task: str | None = None
        self._period: tuple[float, float] | None = None
        """The time for which unfolded rows have lanes. None is the whole plan."""
        self._zoomed_at = 0.0
        """During a turn of the wheel, how far below the first row in view the pointer is."""
        self._names = QPixmap()
        self._names_depend_on: tuple[object, ...] = ()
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

    @property
    def view(self) -> PlanView:
        return self.display.view

    @property
    def is_held(self) -> bool:
        """Whether a gesture needs the rows to stay as they are."""
        return False

    def _follow_zoom(self) -> None:
        """Once the planner has zoomed in far enough for the bars to be read, the rows unfold to show them."""
        if self._is_close_up() != (self._opened_from_afar is not None):
            if self._opened_from_afar is None:
                self._opened_from_afar = self.opened
                self.opened = {*self.view.aircraft_index, *self.view.group_index}
            else:
                self.opened = self._opened_from_afar
                self._opened_from_afar = None
            self._lay_out_in_place()
        elif self.opened and not self.is_held and not self._period_suits():
            self._lay_out_in_place()
        if self._panning is None and self.isVisible():
            self._keep_work_in_view()
        self.viewport().update()

    def _is_close_up(self) -> bool:
        scale = self.timeline.scale
        if self.timeline.is_fitted or self.view.usual_length * scale.pixels_a_minute < _ROOMY:
            return False
        if self.view.keeps_bars:
            return self.mode == GROUP
        return (scale.right - scale.left) / scale.pixels_a_day <= _CLOSE_UP_DAYS

    def _period_in_view(self) -> tuple[float, float] | None:
        """With a margin, so that a little panning leaves the rows' heights alone."""
        scale = self.timeline.scale
        if self.view.keeps_bars or self.timeline.is_fitted:
            return None
        margin = (scale.right - scale.left) / 5
        return scale.minute(scale.left - margin), scale.minute(scale.right + margin)

    def _period_suits(self) -> bool:
        wanted, scale = self._period_in_view(), self.timeline.scale
        if wanted is None or self._period is None:
            return wanted == self._period
        first, last = self._period
        return first <= scale.first and scale.last <= last and last - first < 1.5 * (wanted[1] - wanted[0])

    def _lay_out_in_place(self) -> None:
        """Keeps the row that is being zoomed in on, or else the top one, in sight."""
        bar, old = self.verticalScrollBar(), self._rows
        self.lay_out()
        if old is None or not self.isVisible() or (row := old.row_at(bar.value() + self._zoomed_at)) is None:
            return
        below_top = bar.value() - row.top
        alike = [new for new in self.rows.rows if new.owner == row.owner]
        if new := next((new for new in alike if new.label == row.label), alike[0] if alike else None):
            if new.is_open != row.is_open:
                below_top = 0
            bar.setValue(int(new.top + min(below_top, new.height - self.unit)))

    def _keep_work_in_view(self) -> None:
        """In a long plan, going to another time would leave only rows of aircraft that are not there then."""
        if self.mode != AIRCRAFT or self.timeline.is_fitted:
            return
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
            if not self._period_suits():
                self._period = self._period_in_view()
            self._rows = self._new_rows(room)
            self.verticalScrollBar().setRange(0, max(0, int(self._rows.height - room)))
            self.verticalScrollBar().setPageStep(max(1, room))
        return self._rows

    def _new_rows(self, room: int) -> Layout:
        return Layout.of(
            self.view,
            self.mode,
            self.unit,
            display=self.display,
            opened=self.opened,
            split=self.split,
            room=room,
            period=self._period,
        )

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

    def show_plan(self, display: Display) -> None:
        self.display = display
        self._lay_out_in_place()

    def lay_out(self) -> None:
        self._rows = None
        self.viewport().update()

    def toggle(self, owner: str) -> None:
        self.open_rows(self.opened ^ {owner})

    def open_rows(self, owners: set[str]) -> None:
        """And folds the others."""
        self.opened = set(owners)
        self._opened_for_task = None
        self.lay_out()

    def unfold_all(self) -> None:
        self.open_rows({*self.view.aircraft_index, *self.view.group_index})

    def fold_all(self) -> None:
        self.open_rows(set())

    def start_over(self) -> None:
        self._opened_from_afar = None
        self.split = None
        self.open_rows(set())
        self.verticalScrollBar().setValue(0)

    def row_at(self, point: QPointF) -> Row | None:
        return (
            self.rows.row_at(point.y() - self.unit + self.verticalScrollBar().value())
            if point.y() >= self.unit
            else None
        )

    def _bars_in(self, area: QRectF) -> Array:
        rows, scale = self.rows, self.timeline.scale
        task, lane, start, end = rows.bars
        top = rows.lane_top - self.verticalScrollBar().value() + self.unit
        lanes = (top <= area.bottom()) & (top + rows.lane_height >= area.top())
        across = (end >= scale.minute(area.left())) & (start <= scale.minute(area.right()))
        return np.flatnonzero(lanes[lane] & across & self.emphasis.shows(rows, task, lane))

    def tasks_in(self, area: QRectF) -> list[int]:
        """The tasks with a bar that touches this part of the viewport."""
        return np.unique(self.rows.bars.task[self._bars_in(area)]).tolist()  # type: ignore[no-any-return]

    def bar_at(self, point: QPointF) -> int | None:
        """The bar under the point or, failing that, one within a few pixels. Of two there, the shorter."""
        if point.x() < self.timeline.scale.left or point.y() < self.unit:
            return None
        bars, found = self.rows.bars, self._bars_in(QRectF(point, point))
        if not len(found):
            found = self._bars_in(QRectF(point.x() - 4, point.y() - 1, 8, 2))
        return min(found.tolist(), key=lambda bar: bars.end[bar] - bars.start[bar], default=None)

    def task_at(self, point: QPointF) -> int | None:
        bar = self.bar_at(point)
        return None if bar is None else int(self.rows.bars.task[bar])

    def link_at(self, point: QPointF) -> Arrow | None:
        """Where a link crosses a bar, only its tag counts."""
        if point.x() < self.timeline.scale.left or point.y() < self.unit:
            return None
        return arrow_at(arrows_in_view(self.stage, self.emphasis), point, tags_only=self.bar_at(point) is not None)

    def bring(self, k: int) -> None:
        """Scrolls to this task, and unfolds its row if the bar cannot be read there.

        The row that was unfolded for the task before folds again, or going down a list would unfold them all. In
        a low view that does not have the keys it stays folded, as it would push every other row out of sight.
        """
        if (row := self.rows.row_at(self.rows.bar_top[k])) is None:
            return
        has_room = self.hasFocus() or self.viewport().height() >= _LINES_TO_UNFOLD * self.unit
        if has_room and row.is_open is False and (row.is_summary or self.rows.bar_height[k] < 6):
            self.open_rows((self.opened - {self._opened_for_task}) | {row.owner})
            self._opened_for_task = row.owner
        self.scroll_to(k)

    def scroll_to(self, k: int) -> None:
        self._scroll_to_show(self.rows.bar_top[k], self.rows.bar_height[k])

    def _scroll_to_show(self, top: float, height: float) -> None:
        bar = self.verticalScrollBar()
        if top >= 0 and not bar.value() <= top <= bar.value() + bar.pageStep() - height:
            bar.setValue(int(top - bar.pageStep() / 2))

    def paintEvent(self, event: QPaintEvent) -> None:
        stage = self.stage
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(stage.colours.surface))
            painter.drawPixmap(0, 0, self._names_of(stage))
            paint_content(painter, stage, self.emphasis)
            caption = QRectF(0, 0, self.viewport().width(), self.unit)
            paint_caption(
                painter,
                stage.layout,
                caption,
                stage.scale,
                stage.colours,
                stage.font,
                self._title,
                with_legend=self.has_legend,
            )
            if self.hasFocus():
                painter.fillRect(QRectF(0, 0, 4, self.unit), QColor(stage.colours.accent))
            self.paint_over(painter, stage)

    def _names_of(self, stage: Stage) -> QPixmap:
        """Text is slow to draw, and panning or dragging leaves the names as they are."""
        ratio = self.devicePixelRatioF()
        depends_on = stage.layout, stage.scroll, stage.scale.left, stage.bottom, stage.colours, stage.font, ratio
        if depends_on != self._names_depend_on:
            self._names_depend_on = depends_on
            self._names = QPixmap(math.ceil(stage.scale.left * ratio), math.ceil(stage.bottom * ratio))
            self._names.setDevicePixelRatio(ratio)
            self._names.fill(QColor(stage.colours.surface))
            if not self._names.isNull():
                with QPainter(self._names) as painter:
                    paint_names(painter, stage, 0)
        return self._names

    def paint_over(self, painter: QPainter, stage: Stage) -> None:
        """For what a subclass shows on top."""

    def showEvent(self, event: QShowEvent) -> None:
        self._keep_work_in_view()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().height() != event.oldSize().height():
            self._lay_out_in_place()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tooltip_at(QPointF(event.pos())), self.viewport())
            return True
        return super().viewportEvent(event)

    def tooltip_at(self, point: QPointF) -> str:
        if (arrow := self.link_at(point)) is not None:
            return tooltips.about_link(self.view, arrow)
        if (k := self.task_at(point)) is not None:
            return tooltips.about_task(self.view, k)
        row, scale = self.row_at(point), self.timeline.scale
        if row is None:
            return ""
        if point.x() < scale.left:
            return tooltips.about_name(self.rows, row)
        return tooltips.about_moment(self.rows, row, scale, int(scale.minute(point.x())))

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, keys = event.angleDelta(), event.modifiers()
        if keys & Qt.KeyboardModifier.ControlModifier:
            self._zoomed_at = max(0.0, event.position().y() - self.unit)
            self.timeline.zoom(1.25 ** (turn.y() / 120), max(event.position().x(), self.timeline.scale.left))
            self._zoomed_at = 0.0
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

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        row = self.row_at(event.position())
        if row is not None and row.is_summary and event.position().x() >= self.timeline.scale.left:
            self.toggle(row.owner)
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panning is not None:
            step, self._panning = event.position() - self._panning, event.position()
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.timeline.pan(-step.x())
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() - round(step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panning = None
        self.viewport().unsetCursor()
