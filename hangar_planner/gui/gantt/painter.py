"""Draws everything around the tasks: the time axis, the rows with their names, shifts, visits and loads."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import groupby

import numpy as np
from pyqtgraph.functions import arrayToQPolygonF
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from hangar_planner.gui.common.colours import Colours
from hangar_planner.gui.gantt.bars import Emphasis, Stage, metrics_of, paint_bars
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, LOAD, PART, TASK, Layout, Row
from hangar_planner.gui.gantt.timeline import Scale, ticks
from hangar_planner.gui.state.plan_view import Array, PlanView
from hangar_planner.model import headlines, palette, wording
from hangar_planner.model.roster import Steps

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


def bold(font: QFont) -> QFont:
    (heavy := QFont(font)).setWeight(QFont.Weight.DemiBold)
    return heavy


def write(painter: QPainter, area: QRectF, text: str, colour: str, font: QFont, align: float = LEFT) -> float:
    """One line, cut short with dots if need be. Returns its width."""
    x, y, room, height = area.x(), area.y(), area.width(), area.height()
    text, width, drop = _fitted(font.toString(), text, min(int(room), 2_000))
    painter.setFont(font)
    painter.setPen(colour)
    painter.drawText(QPointF(x + align * (room - width), y + height / 2 + drop), text)
    return width


@lru_cache(maxsize=4_096)
def _fitted(font: str, text: str, room: int) -> tuple[str, float, float]:
    """The text as it fits, its width, and how far its baseline is below its middle."""
    metrics = metrics_of(font)
    text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room + 1)
    return text, metrics.horizontalAdvance(text), (metrics.ascent() - metrics.descent()) / 2


def _width(font: QFont, text: str) -> float:
    return _fitted(font.toString(), text, 2_000)[1]


def _tinted(colour: str, alpha: int) -> QColor:
    (result := QColor(colour)).setAlpha(alpha)
    return result


def _label_width(font: QFont) -> float:
    return _width(font, max(wording.STYLE.clock(600), "Wed 28", key=len)) + 12


def paint_axis(painter: QPainter, view: PlanView, scale: Scale, area: QRectF, colours: Colours, font: QFont) -> None:
    painter.save()
    painter.setClipRect(QRectF(scale.left, area.top(), scale.right - scale.left, area.height()))
    half = area.height() / 2
    for level, marks in enumerate(ticks(view.problem.settings, scale, _label_width(font))):
        y, face = area.top() + level * half, font if level else bold(font)
        edges = [scale.x(tick.minute) for tick in marks] + [scale.right + 200]
        for tick, x, until in zip(marks, edges, edges[1:], strict=False):
            painter.setPen(QColor(colours.line))
            painter.drawLine(QLineF(x, y + 3, x, area.bottom())) if x >= scale.left else None
            x = x if level else max(x, scale.left)  # the day stays readable while its start is off screen
            if x >= scale.left and _width(face, tick.label) + 5 < min(until, scale.right) - x:
                write(
                    painter,
                    QRectF(x + 4, y, 2_000, half),
                    tick.label,
                    colours.faint if level else colours.ink,
                    face,
                )
    if (now := view.problem.settings.now) is not None and scale.first <= now <= scale.last:
        width = _width(bold(font), "Now") + 10
        tag = QRectF(scale.x(now) - width / 2, area.top() + half + 1, width, half - 1)
        painter.fillRect(tag, QColor(colours.accent))
        write(painter, tag, "Now", colours.on_accent, bold(font), CENTRE)
    painter.restore()


def paint_caption(
    painter: QPainter, layout: Layout, area: QRectF, scale: Scale, colours: Colours, font: QFont, title: str = ""
) -> None:
    """The view's name, and what its colours and marks mean."""
    view, mode = layout.view, layout.mode
    title = title or {
        GROUP: f"By {view.terms.group}",
        AIRCRAFT: f"By {view.terms.aircraft}",
        BAY: "By bay",
        LOAD: "Load",
    }.get(mode, "Task")
    painter.fillRect(area, QColor(colours.window))
    left = max(
        scale.left,
        area.left() + 20 + write(painter, area.adjusted(8, 0, -area.width() / 2, 0), title, colours.ink, bold(font)),
    )
    names = view.group_index
    if mode in (GROUP, BAY):
        names = {name: view.aircraft_index[name] for name in view.present(scale.first, scale.last)}
    entries = [(name, palette.colour(k), "■") for name, k in names.items()]
    if mode == LOAD:
        entries = [("Crews at work", colours.accent, "■"), ("Crews on duty", colours.ink, "—")]
    elif mode == AIRCRAFT:
        marks = (
            ("Arrival", colours.good, "▶", any(a.arrival is not None for a in view.problem.aircraft)),
            ("Due", colours.bad, "◀", any(a.due is not None for a in view.problem.aircraft)),
            ("Move", colours.disabled, "▬", bool(view.problem.moves)),
        )
        entries = [mark[:3] for mark in marks if mark[3]] + entries
    x = left + 4
    for shown, (name, colour, sign) in enumerate(entries):
        if x + _width(font, f"■ {name} and 99 more") > area.right() and shown < len(entries) - 1:
            write(
                painter,
                QRectF(x, area.top(), area.right() - x, area.height()),
                f"and {len(entries) - shown} more",
                colours.faint,
                font,
            )
            break
        x += write(painter, QRectF(x, area.top(), 30, area.height()), sign, colour, font) + 4
        x += (
            write(painter, QRectF(x, area.top(), max(0, area.right() - x), area.height()), name, colours.faint, font)
            + 12
        )


def paint_rows(painter: QPainter, stage: Stage, names_from: float, emphasis: Emphasis) -> None:
    layout, scale, colours = stage.layout, stage.scale, stage.colours
    view, bottom = layout.view, min(stage.bottom, stage.y(layout.height))
    rows = layout.rows_between(stage.scroll, stage.scroll + stage.bottom - stage.top)
    painter.save()
    painter.setClipRect(QRectF(scale.left, stage.top, scale.right - scale.left, stage.bottom - stage.top))
    _paint_off_duty(painter, stage, rows)
    for row in rows:
        _paint_visit(painter, stage, row)
    painter.setPen(_tinted(colours.line, 130))
    lower = ticks(view.problem.settings, scale, _label_width(stage.font))[1]
    painter.drawLines([QLineF(x, stage.top, x, bottom) for tick in lower if (x := scale.x(tick.minute)) >= scale.left])
    if layout.mode in (GROUP, AIRCRAFT, TASK):
        paint_bars(painter, stage, emphasis)
    for row in rows:
        if painting := {AIRCRAFT: _paint_dates, BAY: _paint_stays, LOAD: _paint_load}.get(row.kind):
            painting(painter, stage, row)
    if (now := view.problem.settings.now) is not None and scale.first <= now <= scale.last:
        painter.fillRect(QRectF(scale.x(now) - 1, stage.top, 2, bottom - stage.top), QColor(colours.accent))
    painter.setClipRect(QRectF(names_from, stage.top, scale.right - names_from, stage.bottom - stage.top))
    for row in rows:
        _paint_name(painter, stage, row, QRectF(names_from, stage.y(row.top), scale.left - names_from, row.height))
    painter.setPen(QColor(colours.line))
    painter.drawLines(
        [QLineF(names_from, y, scale.right, y) for row in rows for y in [stage.y(row.top + row.height) - 1]]
    )
    painter.drawLine(QLineF(scale.left - 1, stage.top, scale.left - 1, bottom))
    painter.restore()


def _across(stage: Stage, start: float, end: float, top: float, height: float) -> QRectF:
    left, right = (
        min(max(stage.scale.x(minute), stage.scale.left - 5), stage.scale.right + 5) for minute in (start, end)
    )
    return QRectF(left, top, right - left, height)


def _paint_off_duty(painter: QPainter, stage: Stage, rows: list[Row]) -> None:
    view, scale = stage.layout.view, stage.scale

    def off_duty(row: Row) -> Array:
        return view.off_duty(row.owner if row.kind in (GROUP, LOAD, TASK) else None)

    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(stage.colours.band))
    # Neighbours mostly share their shifts, and so can share their bands.
    for _, neighbours in groupby(rows, lambda row: off_duty(row).tobytes()):
        alike = list(neighbours)
        off, top, height = off_duty(alike[0]), stage.y(alike[0].top), sum(row.height for row in alike)
        wide = (off[:, 1] - off[:, 0]) * scale.pixels_a_minute >= 3
        bands = scale.x(off[wide & (off[:, 1] > scale.first) & (off[:, 0] < scale.last)]).clip(scale.left, scale.right)
        painter.drawRects([QRectF(left, top, right - left, height) for left, right in bands.tolist()])


def _paint_visit(painter: QPainter, stage: Stage, row: Row) -> None:
    view, top = stage.layout.view, stage.y(row.top)
    if row.kind in (AIRCRAFT, PART) and (visit := stage.layout.visits.get(row.owner)):
        # Whatever shows of this band between the bars is time that the aircraft stands idle.
        arrival = view.problem.aircraft_by_name[row.owner].arrival
        first = visit.start if arrival is None else min(arrival, visit.start)
        painter.fillRect(
            _across(stage, first, visit.end - visit.late, top, row.height), _tinted(stage.colours.accent, 20)
        )
        painter.fillRect(
            _across(stage, visit.end - visit.late, visit.end, top, row.height), _tinted(stage.colours.bad, 50)
        )


def _paint_dates(painter: QPainter, stage: Stage, row: Row) -> None:
    aircraft, top = stage.layout.view.problem.aircraft_by_name[row.owner], stage.y(row.top)
    painter.setPen(Qt.PenStyle.NoPen)
    for minute, colour, way in ((aircraft.arrival, stage.colours.good, 7), (aircraft.due, stage.colours.bad, -7)):
        if minute is not None and stage.scale.first <= minute <= stage.scale.last:
            x = stage.scale.x(minute)
            painter.setBrush(QColor(colour))
            painter.drawRect(QRectF(x - 1, top, 2, row.height - 1))
            painter.drawPolygon(QPolygonF([QPointF(x, top), QPointF(x + way, top + 5), QPointF(x, top + 10)]))


def _paint_stays(painter: QPainter, stage: Stage, row: Row) -> None:
    view = stage.layout.view
    for visit in view.measures.visits:
        if visit.bay == row.owner and visit.end >= stage.scale.first and visit.start <= stage.scale.last:
            colour = palette.colour(view.aircraft_index[visit.aircraft])
            bar = _across(stage, visit.start, visit.end, stage.y(row.top) + 4, row.height - 9).adjusted(0, 0, -1, 0)
            painter.fillRect(bar, QColor(colour))
            painter.fillRect(
                _across(stage, max(visit.start, visit.end - visit.late), visit.end, bar.bottom(), 3),
                QColor(stage.colours.bad),
            )
            bar.setLeft(max(bar.left(), stage.scale.left) + 4)
            text = " · ".join(filter(None, (visit.aircraft, headlines.margin(visit))))
            write(painter, bar, text, palette.ink_on(colour), stage.font) if bar.width() > 30 else None


def _paint_load(painter: QPainter, stage: Stage, row: Row) -> None:
    load, scale = stage.layout.view.loads[row.owner], stage.scale
    most = max(1, load.on_duty.levels.max(initial=0), load.used.levels.max(initial=0))
    floor, reach = stage.y(row.top + row.height) - 1, (row.height - 6) / most
    xs = np.arange(scale.left, scale.right + 2, 2.0)

    def outline(steps: Steps) -> QPolygonF:
        """The mean level over each two pixels, so that a crowded plan looks as full as it is."""
        if len(steps.times) < 2:
            return QPolygonF()
        done = np.interp(
            scale.minute(xs), steps.times, np.concatenate([[0], np.cumsum(np.diff(steps.times) * steps.levels[:-1])])
        )
        ys = np.rint(floor - np.round(np.diff(done) / np.diff(scale.minute(xs)), 3) * reach)
        turns = np.flatnonzero(np.diff(ys, prepend=floor, append=floor))
        heights = np.concatenate([[floor], ys, [floor]])
        corners = np.column_stack([heights[turns], heights[turns + 1]]).ravel()
        return arrayToQPolygonF(xs[turns].repeat(2), corners) if len(turns) else QPolygonF()

    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(stage.colours.accent))
    painter.drawPolygon(outline(load.used))
    painter.setPen(QPen(QColor(stage.colours.ink), 1))
    painter.drawPolyline(outline(load.on_duty))


def fitting_note(note: str, font: QFont, room: float) -> str:
    """'22 h 30 min early', or else '22+ h early', or else nothing: dots would cut off the word that matters."""
    shorter = re.sub(r"^(\d+) (d|h) \d+ (?:h|min)", r"\1+ \2", note)
    return next((text for text in (note, shorter) if _width(font, text) <= room), "")


def _paint_name(painter: QPainter, stage: Stage, row: Row, area: QRectF) -> None:
    colours, font, view = stage.colours, stage.font, stage.layout.view
    line = metrics_of(font.toString()).height()
    two_lines = bool(row.note) and row.height >= 2 * line + 2 and row.kind != TASK
    area.setHeight(min(row.height, 2 * line + 8 if two_lines else 1.6 * stage.layout.unit))
    # A tall row's name stays in view while the row scrolls.
    area.moveTop(max(area.top(), min(stage.top, area.top() + row.height - area.height())))
    if row.kind in (GROUP, AIRCRAFT, LOAD):
        index = (view.aircraft_index if row.kind == AIRCRAFT else view.group_index)[row.owner]
        painter.fillRect(QRectF(area.left(), stage.y(row.top) + 1, 4, row.height - 3), QColor(palette.colour(index)))
    if row.is_open is not None and stage.on_screen:
        write(
            painter,
            QRectF(area.left() + 8, area.top(), 14, area.height()),
            "▾" if row.is_open else "▸",
            colours.faint,
            font,
        )
    area.adjust(4 if row.kind == TASK else 32 if row.kind == PART else 21, 0, -7, 0)
    face, note_colour = font if row.kind == PART else bold(font), colours.bad if row.is_late else colours.faint
    if two_lines:
        middle = area.center().y()
        write(painter, QRectF(area.left(), middle - line, area.width(), line), row.label, colours.ink, face)
        write(painter, QRectF(area.left(), middle, area.width(), line), row.note, note_colour, font)
    else:
        area.setLeft(area.left() + write(painter, area, row.label, colours.ink, face) + 8)
        if row.kind == TASK:
            write(painter, area, row.note, note_colour, font)
        else:
            write(painter, area, fitting_note(row.note, font, area.width()), note_colour, font, RIGHT)
