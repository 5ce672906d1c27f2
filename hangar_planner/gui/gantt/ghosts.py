"""Draws a drag: a ghost of each bar where it would land, green or red, and the caption that says why."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hangar_planner.gui.gantt.dragging import Drag
from hangar_planner.gui.gantt.layout import GROUP
from hangar_planner.gui.gantt.people_layout import PeopleLayout, places_only_in
from hangar_planner.gui.gantt.stage import Stage
from hangar_planner.model.placing import Placement
from hangar_planner.model.steps import Stretch

_MOST_GHOSTS = 150


def paint_drag(painter: QPainter, stage: Stage, drag: Drag) -> None:
    colour = QColor(stage.colours.bad if drag.breaches or drag.refusal else stage.colours.good)
    if isinstance(stage.layout, PeopleLayout):
        ghosts = _ghosts_by_person(stage, stage.layout, drag)
    else:
        ghosts = _ghosts(stage, drag)
    if drag.refusal:  # hollow, as nothing would land there
        painter.setPen(QPen(colour, 2, Qt.PenStyle.DotLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
    else:
        painter.setPen(QPen(colour, 2))
        painter.setBrush(QColor(colour.red(), colour.green(), colour.blue(), 110))
    painter.drawRects(ghosts)
    beside = ghosts[0] if ghosts else QRectF(stage.scale.left, stage.top, 0, 0)
    paint_caption_at(painter, stage, str(drag.caption()), beside, colour)


def _stretches(drag: Drag, landing: Placement) -> list[Stretch]:
    """One for each piece of a task that may split, with the held one first."""
    task, slot = landing
    if not slot.pieces or not drag.view.problem.may_split(task):
        return [slot[:2]]
    stretches = drag.view.roster.stretches(task, slot)
    if task.id == drag.held and drag.moves_a_piece:
        return [(max(start, drag.since), end) for start, end in stretches if end > drag.since] or stretches
    return stretches


def _ghosts(stage: Stage, drag: Drag) -> list[QRectF]:
    """The held task's comes first. That task also lands in the rows of the groups that it also needs."""
    index, bars = drag.view.index, stage.layout.bars
    target = next((row for row in stage.layout.rows if row.kind == GROUP and row.owner == drag.group), None)
    ghosts = [
        stage.bar(index[name], *stretch)
        for name, landing in drag.landings(_MOST_GHOSTS).items()
        for stretch in _stretches(drag, landing)
    ]
    if target is not None:
        for ghost in ghosts:
            ghost.moveTop(stage.y(target.top) + 3)
            ghost.setHeight(min(ghost.height(), target.height - 6))
    held = index[drag.held]
    for lane in bars.lane[bars.task == held][1:]:
        ghosts += [stage.bar(held, *stretch, lane) for stretch in _stretches(drag, drag.landing(drag.held))]
    return ghosts


def _ghosts_by_person(stage: Stage, layout: PeopleLayout, drag: Drag) -> list[QRectF]:
    """Only for the places that change. The one under the hand comes first."""
    places: list[tuple[str, int, int]] = []
    for name, (_, slot) in drag.landings(_MOST_GHOSTS).items():
        places += places_only_in(slot, drag.view.slots[drag.view.index[name]])
    if drag.seat is not None:
        person, piece = drag.person or drag.seat.person, drag.seat.piece
        places.sort(key=lambda place: place[0] != person)
        if not places:
            places = [(person, piece.start + drag.minutes, piece.end + drag.minutes)]
    rows = layout.row_of
    return [
        stage.across(start, end, stage.y(rows[name].top) + 2, layout.unit - 3)
        for name, start, end in places
        if name in rows
    ]


def paint_caption_at(painter: QPainter, stage: Stage, text: str, bar: QRectF, colour: QColor) -> None:
    """Below the bar, or above it where there is no room. By person it is beside it, to leave the next rows in sight."""
    painter.setFont(stage.font)
    wrapped = Qt.TextFlag.TextWordWrap
    box = painter.boundingRect(QRectF(0, 0, min(460, stage.scale.right - 30), 500), wrapped, text)
    box.adjust(-7, -4, 7, 4)
    y = bar.bottom() + 8
    if y + box.height() > stage.bottom and bar.top() - 8 >= box.height():
        y = bar.top() - 8 - box.height()
    x = min(bar.left(), stage.scale.right - box.width() - 2)
    if isinstance(stage.layout, PeopleLayout):
        sides = (bar.right() + 10, bar.left() - 10 - box.width())
        if fitting := [left for left in sides if stage.scale.left <= left <= stage.scale.right - box.width()]:
            x, y = fitting[0], bar.center().y() - box.height() / 2
    box.moveTo(max(2.0, x), max(0.0, min(y, stage.bottom - box.height())))
    painter.setPen(QPen(colour, 1.5))
    painter.setBrush(QColor(stage.colours.surface))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(stage.colours.ink))
    painter.drawText(box.adjusted(7, 4, -6, -3), wrapped, text)
