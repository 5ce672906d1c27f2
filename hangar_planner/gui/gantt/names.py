"""Draws the column of names at the left, with each aircraft's progress, bay and dates."""

from __future__ import annotations

import re

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QFont, QPainter

from hangar_planner.gui.gantt.layout import AIRCRAFT, PART, PERSON, TASK, Row
from hangar_planner.gui.gantt.stage import Stage
from hangar_planner.gui.gantt.text import RIGHT, bold, first_that_fits, metrics_of, text_width, write
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import palette
from hangar_planner.model.measures import Visit
from hangar_planner.model.problem import Settings
from hangar_planner.model.wording import end_moment, last_day, moment

_INDENT, _MARGIN = 21, 7


def names_width(view: PlanView, font: QFont) -> float:
    """The width that the column needs for this plan."""
    line = metrics_of(font.toString()).height()
    names = [
        *view.aircraft_index,
        *view.group_index,
        *(bay.name for bay in view.problem.bays),
        *view.problem.person_by_name,
    ]
    widest = max((text_width(bold(font), name) for name in sorted(names, key=len)[-5:]), default=0)
    width = min(17 * line, max(10.5 * line, widest + 7.5 * line))
    if holders := [f"{one.name} {', '.join(one.licences)}" for one in view.problem.people if one.licences]:
        width = max(width, min(22 * line, text_width(font, max(holders, key=len)) + 8.5 * line))
    if not view.keeps_bars:
        dates = (" · ".join(_dates(view.problem.settings, visit)) for visit in view.measures.visits)
        longest = max((text_width(font, text) for text in dates), default=0)
        # In steps, so that the chart does not shift with every new date.
        width = max(width, min(25 * line, (longest + _INDENT + _MARGIN) // line * line + line))
    return round(width)


def fitting_note(note: str, font: QFont, room: float) -> str:
    """'22 h 30 min early', or else '22+ h early', or else nothing: dots would cut off the word that matters."""
    return first_that_fits([note, _shorter(note)], font, room)


def _shorter(note: str) -> str:
    return re.sub(r"^(\d+) (d|h) \d+ (?:h|min)", r"\1+ \2", note)


def _dates(settings: Settings, visit: Visit) -> list[str]:
    release = f"Release {moment(settings, visit.end)}"
    return [release] if visit.due is None else [release, f"due {end_moment(settings, visit.due)}"]


def _dates_in_one_line(settings: Settings, visit: Visit) -> list[str]:
    """From the fullest wording to the shortest."""
    due = "" if visit.due is None else f" · due {last_day(settings, visit.due)}"
    release, release_day = moment(settings, visit.end), last_day(settings, visit.end)
    return [" · ".join(_dates(settings, visit)), f"Release {release}{due}", f"Release {release_day}{due}", release]


def paint_names(painter: QPainter, stage: Stage, left: float) -> None:
    """Of the rows in view, from x = `left` to the chart."""
    right = stage.scale.left
    painter.save()
    painter.setClipRect(QRectF(left, stage.top, right - left, stage.bottom - stage.top))
    for row in stage.rows:
        _paint_name(painter, stage, row, QRectF(left, stage.y(row.top), right - left, row.height))
    painter.setPen(QColor(stage.colours.line))
    painter.drawLines(stage.lines_between_rows(left, right))
    painter.drawLine(QLineF(right - 1, stage.top, right - 1, min(stage.bottom, stage.y(stage.layout.height))))
    painter.restore()


def _paint_name(painter: QPainter, stage: Stage, row: Row, area: QRectF) -> None:
    """`area` is the row's whole part of the column."""
    colours, font, layout = stage.colours, stage.font, stage.layout
    line = metrics_of(font.toString()).height()
    if row.kind == layout.display.colour_by:
        colour = palette.colour(layout.display.colour_of[row.owner])
        painter.fillRect(QRectF(area.left(), area.top() + 1, 4, row.height - 3), QColor(colour))
    visit = layout.visits.get(row.owner) if row.kind == AIRCRAFT and not layout.view.keeps_bars else None
    lines = 2 if row.note and row.kind != TASK else 1
    if visit is not None:
        lines = 4
    lines = max(1, min(lines, int((row.height - 2) // line)))
    area.setHeight(min(row.height, max(lines * line + 8, 1.6 * layout.unit)))
    # A tall row's name stays in view while the row scrolls.
    area.moveTop(max(area.top(), min(stage.top, area.top() + row.height - area.height())))
    first = QRectF(area.left(), area.center().y() - lines * line / 2, area.width(), line)
    if row.is_open is not None and stage.on_screen:
        write(painter, first.adjusted(8, 0, 0, 0), "▾" if row.is_open else "▸", colours.faint, font)
    first.adjust({TASK: 4, PART: 32, PERSON: 28}.get(row.kind, _INDENT), 0, -_MARGIN, 0)
    used = write(painter, first, row.label, colours.ink, font if row.kind in (PART, PERSON) else bold(font))
    beside, below = first.adjusted(used + 8, 0, 0, 0), first.translated(0, line)
    note_colour = colours.bad if row.is_late else colours.faint
    if row.kind == TASK:
        write(painter, beside, row.note, note_colour, font)
    elif lines > 1 and visit is not None:
        _paint_visit_facts(painter, stage, row, beside, [below.translated(0, k * line) for k in range(lines - 1)])
    elif lines > 1:
        write(painter, below, row.note, note_colour, font)
    else:
        used = write(painter, beside, fitting_note(row.note, font, beside.width()), note_colour, font, RIGHT)
        beside.adjust(0, 0, -used - 8, 0)
    if row.licences:
        write(painter, beside, first_that_fits(_licence_words(row), font, beside.width()), colours.faint, font)


def _licence_words(row: Row) -> list[str]:
    """From the fullest wording to the shortest, which is the only one to leave out an aircraft type."""
    shorter = [f"{', '.join(row.licences[:number])}…" for number in range(len(row.licences) - 1, 0, -1)]
    return [", ".join(row.licences), *shorter, f"{row.licences[0].split()[0]}…"]


def _paint_visit_facts(painter: QPainter, stage: Stage, row: Row, beside: QRectF, below: list[QRectF]) -> None:
    """Percent done, bay, margin, release and due date, in the room beside the name and the lines below it."""
    colours, font, view = stage.colours, stage.font, stage.layout.view
    visit, settings, width = stage.layout.visits[row.owner], view.problem.settings, below[0].width()
    progress = " · ".join(filter(None, (f"{view.share_done[row.owner]:.0%} done", visit.bay)))
    texts = _dates(settings, visit)
    if len(below) < 3 or text_width(font, " · ".join(texts)) <= width:
        texts = [first_that_fits(_dates_in_one_line(settings, visit), font, width)]
    room = beside.width()
    if len(below) > 1:
        texts.insert(0, progress)
    else:
        room -= text_width(font, progress) + 8
    note = fitting_note(row.note, font, room) or _shorter(row.note) * row.is_late
    used = write(painter, beside, note, colours.bad if row.is_late else colours.faint, font, RIGHT)
    if len(below) == 1:
        write(painter, beside.adjusted(0, 0, -used - 6 * bool(note), 0), progress, colours.ink, font)
    for text, area in zip(texts, below, strict=False):
        write(painter, area, text, colours.ink if text == progress else colours.faint, font)
