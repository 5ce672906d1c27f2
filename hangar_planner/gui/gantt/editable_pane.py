"""Selecting, dragging and linking on a Gantt view, by mouse and by keyboard."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication

from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.dragging import END, MOVE, START, Drag
from hangar_planner.gui.gantt.ghosts import paint_drag
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PERSON, Row
from hangar_planner.gui.gantt.linking import Linking, paint_dot
from hangar_planner.gui.gantt.pane import Pane
from hangar_planner.gui.gantt.stage import Stage
from hangar_planner.gui.gantt.timeline import Timeline
from hangar_planner.gui.state.document import Document, Spot
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.work_words import in_one_line
from hangar_planner.model.sections import piece_starts
from hangar_planner.model.steps import Stretch, clipped
from hangar_planner.model.wording import moment

Key, Keys = Qt.Key, Qt.KeyboardModifier
_FROM_START, _FROM_END, _BAND, _EMPTY = "link from start", "link from end", "band", "empty"
"""What the mouse may hold besides a bar: a link's dot, a box that selects, or the ground."""
_LINKS = (_FROM_START, _FROM_END)
_EDGE, _SNAP = 5, 6
"""Pixels: how near the pointer must be to grip an edge or a dot, and a bar to snap."""
_CURSORS: dict[str | None, Qt.CursorShape] = {
    START: Qt.CursorShape.SizeHorCursor,
    END: Qt.CursorShape.SizeHorCursor,
    _FROM_START: Qt.CursorShape.CrossCursor,
    _FROM_END: Qt.CursorShape.CrossCursor,
}
_ARROWS = {Key.Key_Left: (-1, 0), Key.Key_Right: (1, 0), Key.Key_Up: (0, -1), Key.Key_Down: (0, 1)}


class EditablePane(Pane):
    """It changes the selection itself, and only reports the drops, links and menus that are asked for."""

    gripped = Signal(object)
    """A gesture began on this pane. The plan must not change under it until the pane is `released`."""
    released = Signal(object)
    dropped = Signal(object)
    linked = Signal(object, str)
    """A link was drawn, to the task with this id."""
    link_opened = Signal(object, str)
    link_menu_asked = Signal(QPoint, object, str)
    edit_asked = Signal()
    menu_asked = Signal(QPoint, object, int)
    """Where on the screen, the row there, and the minute there."""
    hinted = Signal(str)

    def __init__(self, mode: str, timeline: Timeline, document: Document) -> None:
        super().__init__(mode, timeline, document.view)
        self._document = document
        self.pushes: Callable[[], bool] = lambda: False
        """Whether the switch Push work along is on."""
        self.drag: Drag | None = None
        self.linking: Linking | None = None
        self._clicked_link: tuple[QPointF, Arrow | None] = QPointF(), None
        """The last press and the link there. It may have selected a bar, and so have hidden that link."""
        self._grip: str | None = None
        self._held: str | None = None
        self._from = self._to = QPointF()
        self._from_minute = 0.0
        self._from_owner: str | None = None
        self.viewport().setMouseTracking(True)
        document.pointed.connect(self.viewport().update)
        self.setAccessibleDescription(
            "Arrows select a task. Ctrl+arrows move it, Shift+arrows change its length, Enter drops it."
        )

    def show_plan(self, display: Display) -> None:
        if display.view is not self.view:
            self._finish()
            self._clicked_link = QPointF(), None
        super().show_plan(display)

    @property
    def is_held(self) -> bool:
        return self.drag is not None or self._grip not in (None, _EMPTY)

    @property
    def _current(self) -> int | None:
        k = self.view.index.get(self._document.selection[-1]) if self._document.selection else None
        return k if k is not None and self.rows.bar_top[k] >= 0 else None

    def _piece_starts(self, k: int) -> list[int]:
        view = self.view
        return piece_starts(view.problem, view.roster, view.tasks[k], view.slots[k])

    def _current_piece(self, k: int) -> Stretch:
        """The stretch of the current task that moves by itself, with any gap behind it."""
        spot, starts = self._document.spot, self._piece_starts(k)
        place = max(0, bisect_right(starts, spot.minute if spot else 0) - 1)
        return starts[place], [*starts, int(self.view.end[k])][place + 1]

    def current_area(self) -> QRectF | None:
        """Of the piece that keys and menus act on."""
        if (k := self._current) is None:
            return None
        start, until = self._current_piece(k)
        worked = clipped(self.view.roster.stretches(self.view.tasks[k], self.view.slots[k]), start, until)
        return self.stage.bar(k, start, worked[-1][1] if worked else until)

    def _spot_on(self, bar: int, minute: int) -> Spot:
        task, _, start, end = (int(values[bar]) for values in self.rows.bars)
        return Spot(self.view.tasks[task].id, max(start, min(minute, end - 1)))

    def _spot_for_keys(self) -> Spot | None:
        spot = self._document.spot
        return spot and spot._replace(person=None)

    def link_handle(self, *, at_start: bool = False) -> QPointF | None:
        """A dot from which a link is drawn. It hangs on the selected bar's corner, between two lanes' labels."""
        if len(self._document.selection) != 1 or (k := self._current) is None:
            return None
        bar = self.stage.bar(k)
        return bar.bottomLeft() + QPointF(-6, 1) if at_start else bar.bottomRight() + QPointF(4, 1)

    def _grip_at(self, point: QPointF) -> tuple[str | None, int | None]:
        for grip in _LINKS:
            handle = self.link_handle(at_start=grip == _FROM_START)
            if handle is not None and QLineF(handle, point).length() <= _EDGE:
                return grip, self._current
        if (bar := self.bar_at(point)) is None:
            return None, None
        view, area = self.view, self.stage.area_of(bar)
        k, _, start, end = (int(values[bar]) for values in self.rows.bars)
        if area.width() >= 3 * _EDGE and not view.tasks[k].is_recorded and not view.is_reserve[k]:
            if area.right() - point.x() <= _EDGE and end == view.end[k]:
                return END, k
            if point.x() - area.left() <= _EDGE and start == view.start[k]:
                return START, k
        return MOVE, k

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._finish()
        point, keys, selection = event.position(), event.modifiers(), self._document.selection
        grip, k = self._grip_at(point)
        self._clicked_link = point, self.link_at(point)
        name = None if k is None else self.view.tasks[k].id
        if name is not None and grip not in _LINKS and (bar := self.bar_at(point)) is not None:
            spot = self._spot_on(bar, math.floor(self.timeline.scale.minute(point.x())))
            if keys & Keys.ControlModifier and name in selection:
                self._document.select(other for other in selection if other != name)
                return
            adding = name in selection or keys & (Keys.ControlModifier | Keys.ShiftModifier)
            self._document.select([*(other for other in selection if other != name), name] if adding else [name])
            self._point_at(spot)
        if event.button() == Qt.MouseButton.LeftButton and point.x() >= self.timeline.scale.left:
            self._grip = grip or (_BAND if keys & (Keys.ShiftModifier | Keys.ControlModifier) else _EMPTY)
            self._held = name
            self._from = self._to = point
            self._from_minute = self.timeline.scale.minute(point.x())
            row = self.row_at(point)
            self._from_owner = row.owner if row else None
            if grip in _LINKS and k is not None:
                self.linking = Linking(self.view, k, point, from_start=grip == _FROM_START)
            if self._grip != _EMPTY:
                self.gripped.emit(self)
        if self._grip in (None, _EMPTY):
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._grip in (None, _EMPTY):
            self.viewport().setCursor(_CURSORS.get(self._grip_at(point)[0], Qt.CursorShape.ArrowCursor))
            super().mouseMoveEvent(event)
            return
        self._to = point
        self._scroll_towards(point)
        if self.linking is not None:
            self._aim(self.linking, point)
        has_moved = (point - self._from).manhattanLength() >= QApplication.startDragDistance() / 2
        if self.drag is None and has_moved and self._held and self._grip in (MOVE, START, END):
            self._begin(self._held, self._grip, self._document.spot)
        if self.drag is not None:
            self._follow_pointer(self.drag, point, snaps=not event.modifiers() & Keys.AltModifier)
        self.viewport().update()

    def _scroll_towards(self, point: QPointF) -> None:
        """While the pointer is beyond an edge of the chart."""
        scale, bar = self.timeline.scale, self.verticalScrollBar()
        if beside := point.x() - min(max(point.x(), scale.left), scale.right):
            self.timeline.pan(max(-40.0, min(40.0, beside)))
        beyond = point.y() - min(max(point.y(), self.unit), self.viewport().height())
        if beyond and (self.drag or self.linking):
            bar.setValue(bar.value() + round(max(-20, min(20, beyond))))

    def _follow_pointer(self, drag: Drag, point: QPointF, *, snaps: bool) -> None:
        scale = self.timeline.scale
        # By pixels, so that the bar stays under the hand across folded nights.
        minutes = scale.minute(scale.x(drag.anchor) + point.x() - scale.x(self._from_minute)) - drag.anchor
        if snaps:
            minutes = drag.snapped(minutes, scale.step(4), _SNAP / scale.pixels_a_minute)
        self._steer(drag, round(minutes), self.row_at(point))

    def _aim(self, linking: Linking, point: QPointF) -> None:
        bar = self.bar_at(point)
        linking.aim(point, self.task_at(point), QRectF() if bar is None else self.stage.area_of(bar))

    def _steer(self, drag: Drag, minutes: int, row: Row | None) -> None:
        drag.steer(minutes, self._other_group(row))

    def _other_group(self, row: Row | None) -> str | None:
        """The group that a drop in this row gives the task to. Sliding along the row of an Also needs gives it none."""
        if row is None or row.kind != GROUP or self._grip != MOVE or self._held is None:
            return None
        own = self.view.group_names[self.view.index[self._held]]
        return None if row.owner in (own, self._from_owner) else row.owner

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        grip, held, point, document = self._grip, self._held, event.position(), self._document
        if self.drag is not None:
            return self._drop()
        if grip == _BAND:
            document.select(
                [
                    *document.selection,
                    *(self.view.tasks[k].id for k in self.tasks_in(QRectF(self._from, point).normalized())),
                ]
            )
        elif grip == _EMPTY and (point - self._from).manhattanLength() < 3 and self._link_clicked(point) is None:
            document.select(self._visit_at(point))
        elif self.linking is not None:
            self._aim(self.linking, point)
            if (arrow := self.linking.arrow) is not None:
                self.linked.emit(arrow.link, self.view.tasks[arrow.later].id)
        elif (
            grip in (MOVE, START, END) and held and not event.modifiers() & (Keys.ControlModifier | Keys.ShiftModifier)
        ):
            spot = document.spot
            document.select([held])
            if spot is not None:
                document.point_at(spot)
        return self._finish()

    def _visit_at(self, point: QPointF) -> list[str]:
        row, minute = self.row_at(point), self.timeline.scale.minute(point.x())
        inside = {
            v.aircraft
            for v in self.view.measures.visits
            if row and row.kind == BAY and v.bay == row.owner and v.start <= minute < v.end
        }
        lanes = self.display.lanes(AIRCRAFT)
        return [self.view.tasks[k].id for name in inside if name in lanes for k in np.sort(lanes[name].tasks)]

    def _link_clicked(self, point: QPointF) -> Arrow | None:
        place, arrow = self._clicked_link
        return arrow if (point - place).manhattanLength() <= _EDGE else self.link_at(point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (arrow := self._link_clicked(event.position())) is not None:
            return self.link_opened.emit(arrow.link, self.view.tasks[arrow.later].id)
        if self.task_at(event.position()) is None:
            return super().mouseDoubleClickEvent(event)
        return self.edit_asked.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        point = QPointF(event.pos())
        if event.reason() == QContextMenuEvent.Reason.Mouse and (arrow := self._link_clicked(point)) is not None:
            self.link_menu_asked.emit(event.globalPos(), arrow.link, self.view.tasks[arrow.later].id)
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard and (area := self.current_area()) is not None:
            point = area.center()
        minute = self.timeline.scale.minute(max(point.x(), self.timeline.scale.left))
        self.menu_asked.emit(self.viewport().mapToGlobal(point.toPoint()), self.row_at(point), int(minute))

    def _begin(self, held: str, grip: str, spot: Spot | None) -> bool:
        task = self.view.problem.task_by_id[held]
        drag = Drag(self.view, held, self._document.selection, grip, spot)
        drag.pushes = self.pushes() and not self._document.state.came_with_conflicts
        if not drag.can_move_in_time and drag.seat is None:
            self.hinted.emit(
                f"{self.view.named(held)} has started or is done, so it stays. Change its progress in the Tasks table."
            )
        elif grip == MOVE or not task.is_milestone:
            self.drag = drag
            self.gripped.emit(self)
        return self.drag is not None

    def _drop(self) -> None:
        drag, self.drag = self.drag, None
        if drag is not None and drag.refusal:
            self.hinted.emit(f"{self.view.named(drag.held)} stays as it was. {drag.refusal}")
        elif drag is not None and drag.changes_anything:
            self.dropped.emit(drag)
            if (k := self.view.index.get(drag.held)) is not None and self.mode != PERSON:
                self.scroll_to(k)  # it may have got another lane
        self._finish()

    def _finish(self) -> None:
        self.drag = self.linking = self._grip = self._held = None
        self.released.emit(self)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._finish()
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys, k = Key(event.key()), event.modifiers(), self._current
        if key == Key.Key_Escape:
            if self.drag is None and self._grip is None:
                self._document.select(())
            self._finish()
        elif key in (Key.Key_Return, Key.Key_Enter) and self.drag:
            self._drop()
        elif key in (Key.Key_Return, Key.Key_Enter):
            self.edit_asked.emit()
        elif key == Key.Key_Space and k is not None and (row := self.rows.row_at(self.rows.bar_top[k])):
            self.toggle(row.owner)
        elif key in _ARROWS and k is not None and (self.drag or keys & (Keys.ControlModifier | Keys.ShiftModifier)):
            self._nudge(self.view.tasks[k].id, *_ARROWS[key], END if keys & Keys.ShiftModifier else MOVE)
        elif key in _ARROWS and self.mode != BAY and self.rows.lane.any():
            self._step(k, *_ARROWS[key])
        else:
            super().keyPressEvent(event)

    def _nudge(self, held: str, across: int, down: int, grip: str) -> None:
        if self.drag is None and not self._begin(held, grip, self._spot_for_keys()):
            return
        drag = self.drag
        assert drag is not None
        scale, step = self.timeline.scale, self.timeline.scale.step(8)
        # A step is as wide on screen everywhere, so that a folded night takes few.
        target = scale.minute(scale.x(drag.anchor + drag.minutes) + across * step * scale.pixels_a_minute)
        steps = max(1, round(abs(target - drag.anchor - drag.minutes) / step))
        self._steer_by_keys(drag, drag.minutes + across * steps * step, down)
        self.hinted.emit("Enter drops it, Esc cancels.")
        self.viewport().update()

    def _steer_by_keys(self, drag: Drag, minutes: int, down: int) -> None:
        groups, own = list(self.view.group_index), self.view.group_names[self.view.index[drag.held]]
        group = groups[(groups.index(drag.group or own) + down * (drag.grip == MOVE)) % len(groups)]
        drag.steer(minutes, None if group == own else group)

    def _step(self, k: int | None, across: int, down: int) -> None:
        """Selects the next piece or bar along the row, or the nearest bar in the lane above or below."""
        view, lane = self.view, self.rows.lane
        if k is not None and across:
            starts = self._piece_starts(k)
            if 0 <= (place := starts.index(self._current_piece(k)[0]) + across) < len(starts):
                return self._go_to(Spot(view.tasks[k].id, starts[place]), (starts[place], int(view.end[k])))
        if k is None:
            out_of_sight = (view.end < self.timeline.scale.first) | (view.start > self.timeline.scale.last)
            k = int(np.lexsort((view.start, lane, out_of_sight, lane == 0))[0])
        elif across:
            owner = view.group if self.mode == GROUP else view.aircraft
            row = np.flatnonzero((owner == owner[k]) & (lane > 0))
            order = row[np.lexsort((lane[row], view.start[row]))].tolist()
            k = order[min(max(order.index(k) + across, 0), len(order) - 1)]
        elif len(beyond := np.flatnonzero(((lane - lane[k]) * down > 0) & (lane > 0))):
            k = int(beyond[np.lexsort((np.abs(view.start[beyond] - view.start[k]), np.abs(lane[beyond] - lane[k])))[0]])
        self._document.select([view.tasks[k].id], reveal=True)
        return self._point_at(Spot(view.tasks[k].id, int(view.start[k])))

    def _go_to(self, spot: Spot, piece: Stretch) -> None:
        self._document.select([spot.task])
        self._point_at(spot)
        self.timeline.bring(*piece)
        self.bring(self.view.index[spot.task])

    def _point_at(self, spot: Spot) -> None:
        """Also says who is on the task and when, if the plan tells that."""
        self._document.point_at(spot)
        where = ", ".join(filter(None, (spot.task, spot.person, moment(self.view.problem.settings, spot.minute))))
        self.setAccessibleName(f"Gantt by {self.mode}: {where}")
        if details := in_one_line(self.view, self.view.index[spot.task]):
            self.hinted.emit(f"{spot.task} · {details}")

    def paint_over(self, painter: QPainter, stage: Stage) -> None:
        colours = stage.colours
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_current_piece(painter, stage)
        if self.drag is not None:
            paint_drag(painter, stage, self.drag)
        elif self._grip == _BAND:
            painter.setPen(QPen(QColor(colours.accent), 1, Qt.PenStyle.DashLine))
            painter.drawRect(QRectF(self._from, self._to).normalized())
        else:
            self._paint_link_handles(painter, stage)

    def _paint_link_handles(self, painter: QPainter, stage: Stage) -> None:
        for at_start in (True, False):
            handle = self.link_handle(at_start=at_start)
            if handle is not None and handle.x() > stage.scale.left and handle.y() > stage.top:
                paint_dot(painter, stage, handle)
        if self.linking is not None and (origin := self.link_handle(at_start=self.linking.from_start)) is not None:
            self.linking.paint(painter, stage, origin)

    def _has_several_pieces(self, k: int) -> bool:
        return len(self._piece_starts(k)) > 1

    def _paint_current_piece(self, painter: QPainter, stage: Stage) -> None:
        k = self._current
        if k is None or not self._has_several_pieces(k) or (area := self.current_area()) is None:
            return
        painter.save()
        painter.setClipRect(QRectF(stage.scale.left, stage.top, stage.scale.right, stage.bottom))
        painter.setPen(QPen(QColor(stage.colours.accent), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area.adjusted(-2, -2, 2, 2))
        painter.restore()
