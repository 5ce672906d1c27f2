"""Draws the rows of a view, for the screen and for paper: shifts, visits, Now, and each row's name and content."""

from __future__ import annotations

from itertools import groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF

from hangar_planner.gui.gantt.arrows import arrows_in_view, paint_heads_and_tags, paint_lines
from hangar_planner.gui.gantt.axis import axis_ticks, spans_in_view
from hangar_planner.gui.gantt.bars import paint_bars
from hangar_planner.gui.gantt.folded_rows import RowLabel, paint_summary, write_labels
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PART, PERSON, TASK, Row
from hangar_planner.gui.gantt.names import paint_names
from hangar_planner.gui.gantt.stage import Emphasis, Stage
from hangar_planner.gui.gantt.text import text_width, write
from hangar_planner.gui.state.plan_view import Array
from hangar_planner.model import headlines, palette
from hangar_planner.model.progress import frozen_until

_AWAY = "Away"


def _tinted(colour: str, alpha: int) -> QColor:
    (result := QColor(colour)).setAlpha(alpha)
    return result


def paint_rows(painter: QPainter, stage: Stage, names_from: float, emphasis: Emphasis) -> None:
    """The rows in view, with their names, which begin at x = `names_from`."""
    paint_content(painter, stage, emphasis)
    paint_names(painter, stage, names_from)


def paint_content(painter: QPainter, stage: Stage, emphasis: Emphasis) -> None:
    """The rows in view, without their names."""
    layout, scale = stage.layout, stage.scale
    bottom = min(stage.bottom, stage.y(layout.height))
    rows = stage.rows
    painter.save()
    painter.setClipRect(QRectF(scale.left, stage.top, scale.right - scale.left, stage.bottom - stage.top))
    _paint_ground(painter, stage, rows, bottom)
    has_moves = emphasis.ghosts is not None and len(emphasis.ghosts) > 0
    labels: dict[Row, list[RowLabel]] = {}
    for row in rows:
        if row.is_summary:
            # Moved tasks stand on a group's load, in the same colours.
            is_dimmed = emphasis.dimmed is not None or (row.kind == GROUP and has_moves)
            labels[row] = paint_summary(painter, stage, row, is_dimmed=is_dimmed)
        elif row.kind == PERSON:
            _paint_absences(painter, stage, row)
        elif row.kind == BAY:
            labels[row] = _paint_stays(painter, stage, row)
    lines = _paint_now_and_freeze(painter, stage, bottom)
    painter.setPen(QColor(stage.colours.line))
    painter.drawLines(stage.lines_between_rows(scale.left, scale.right))
    # Only the links of selected tasks pass in front of the bars. The others would strike out the labels.
    arrows = arrows_in_view(stage, emphasis)
    paint_lines(painter, stage, (one for one in arrows if not one.is_stressed))
    if layout.mode != BAY:
        paint_bars(painter, stage, emphasis)
    for row in rows:
        dates = _paint_dates(painter, stage, row) if row.kind == AIRCRAFT else []
        write_labels(painter, stage, labels.get(row, []), [*lines, *dates])
    paint_lines(painter, stage, (one for one in arrows if one.is_stressed))
    paint_heads_and_tags(painter, stage, arrows)
    painter.restore()


def _paint_ground(painter: QPainter, stage: Stage, rows: list[Row], bottom: float) -> None:
    scale, colours, settings = stage.scale, stage.colours, stage.layout.view.problem.settings
    _paint_off_duty(painter, stage, rows)
    if scale.folds is not None:
        painter.setBrush(QColor(colours.line))
        folds = spans_in_view(scale, scale.folds.stretches)
        painter.drawRects([QRectF(left, stage.top, right - left, bottom - stage.top) for left, right in folds])
    for row in rows:
        _paint_visit(painter, stage, row)
    painter.setPen(_tinted(colours.line, 130))
    lower = axis_ticks(settings, scale, stage.font)[1]
    painter.drawLines([QLineF(x, stage.top, x, bottom) for tick in lower if (x := scale.x(tick.minute)) >= scale.left])


def _paint_off_duty(painter: QPainter, stage: Stage, rows: list[Row]) -> None:
    view, scale = stage.layout.view, stage.scale

    def off_duty(row: Row) -> Array:
        if row.kind == PERSON:
            return view.people.off_duty(row.owner)
        return view.off_duty(row.owner if row.kind in (GROUP, TASK) else None)

    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(stage.colours.band))
    # Neighbours mostly share their shifts, and so can share their bands.
    for _, neighbours in groupby(rows, lambda row: off_duty(row).tobytes()):
        alike = list(neighbours)
        off, top, height = off_duty(alike[0]), stage.y(alike[0].top), sum(row.height for row in alike)
        bands = spans_in_view(scale, off[(off[:, 1] - off[:, 0]) * scale.pixels_a_minute >= 3])
        painter.drawRects([QRectF(left, top, right - left, height) for left, right in bands])


def _paint_absences(painter: QPainter, stage: Stage, row: Row) -> None:
    """A person's own, hatched so that they differ from ordinary time off."""
    scale, colours = stage.scale, stage.colours
    for start, end in stage.layout.view.people.absences.get(row.owner, ()):
        if end > scale.first and start < scale.last:
            area = stage.across(start, end, stage.y(row.top), row.height - 1)
            painter.fillRect(area, QColor(colours.band))
            painter.fillRect(area, QBrush(QColor(colours.disabled), Qt.BrushStyle.BDiagPattern))
            area.setLeft(max(area.left(), scale.left) + 4)
            if (width := text_width(stage.font, _AWAY) + 4) <= area.width():
                painter.fillRect(
                    QRectF(area.left() - 2, area.top() + 3, width, area.height() - 6), QColor(colours.band)
                )
                write(painter, area, _AWAY, colours.faint, stage.font)


def _paint_now_and_freeze(painter: QPainter, stage: Stage, bottom: float) -> list[float]:
    """Returns the x of each line that is in view."""
    scale, settings, lines = stage.scale, stage.layout.view.problem.settings, []
    for minute, pen in (
        (settings.now, QPen(QColor(stage.colours.accent), 2)),
        (frozen_until(settings), QPen(QColor(stage.colours.faint), 2, Qt.PenStyle.DashLine)),
    ):
        if minute is not None and scale.first <= minute <= scale.last:
            lines.append(scale.x(minute))
            painter.setPen(pen)
            painter.drawLine(QLineF(lines[-1], stage.top, lines[-1], bottom - 1))
    return lines


def _paint_visit(painter: QPainter, stage: Stage, row: Row) -> None:
    view, top, colours = stage.layout.view, stage.y(row.top), stage.colours
    if row.kind in (AIRCRAFT, PART) and (visit := stage.layout.visits.get(row.owner)):
        # Whatever shows of this band between the bars is time that the aircraft stands idle.
        arrival = view.problem.aircraft_by_name[row.owner].arrival
        first = visit.start if arrival is None else min(arrival, visit.start)
        painter.fillRect(stage.across(first, visit.end - visit.late, top, row.height), _tinted(colours.accent, 16))
        painter.fillRect(stage.across(visit.end - visit.late, visit.end, top, row.height), _tinted(colours.bad, 50))


def _paint_dates(painter: QPainter, stage: Stage, row: Row) -> list[float]:
    """The arrival and the due date, whose flags fly below a summary's bands. Returns the x of those in view."""
    aircraft, top = stage.layout.view.problem.aircraft_by_name[row.owner], stage.y(row.top)
    tip = top + row.height - 6 if row.is_summary else top + 5
    lines = []
    painter.setPen(Qt.PenStyle.NoPen)
    for minute, colour, way in ((aircraft.arrival, stage.colours.faint, 8), (aircraft.due, stage.colours.ink, -8)):
        if minute is not None and stage.scale.first <= minute <= stage.scale.last:
            x = stage.scale.x(minute)
            painter.setBrush(QColor(colour))
            painter.drawRect(QRectF(x - 0.5, top, 1, row.height - 1))
            painter.drawPolygon(QPolygonF([QPointF(x, tip - 5), QPointF(x + way, tip), QPointF(x, tip + 5)]))
            lines.append(x)
    return lines


def _paint_stays(painter: QPainter, stage: Stage, row: Row) -> list[RowLabel]:
    """The aircraft in a bay. They are grey unless colours mean aircraft."""
    display, scale, labels = stage.layout.display, stage.scale, []
    for visit in display.view.measures.visits:
        is_shown = visit.bay == row.owner and visit.aircraft in display.lanes(AIRCRAFT)
        if is_shown and visit.end >= scale.first and visit.start <= scale.last:
            colour = stage.colours.disabled
            if display.colour_by == AIRCRAFT:
                colour = palette.colour(display.colour_of[visit.aircraft])
            bar = stage.across(visit.start, visit.end, stage.y(row.top) + 4, row.height - 9).adjusted(0, 0, -1, 0)
            painter.fillRect(bar, QColor(colour))
            late = stage.across(max(visit.start, visit.end - visit.late), visit.end, bar.bottom(), 3)
            painter.fillRect(late, QColor(stage.colours.bad))
            bar.setLeft(max(bar.left(), scale.left) + 4)
            with_margin = " · ".join(filter(None, (visit.aircraft, headlines.margin(visit))))
            labels.append(RowLabel(bar, [with_margin, visit.aircraft], palette.ink_on(colour), QColor(colour)))
    return labels
