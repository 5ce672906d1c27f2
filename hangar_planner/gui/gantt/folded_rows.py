"""Draws the summaries: an aircraft's phase bands or its work by day, and a group's load against its crews on duty."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from pyqtgraph.functions import arrayToQPolygonF
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from hangar_planner.gui.gantt.axis import spans_in_view
from hangar_planner.gui.gantt.bars import FADED, PALE, STRONG, hatching, shades
from hangar_planner.gui.gantt.display import LEFT_OUT
from hangar_planner.gui.gantt.layout import FOOT, GROUP, Row
from hangar_planner.gui.gantt.stage import Stage
from hangar_planner.gui.gantt.summaries import Band, crew_minutes
from hangar_planner.gui.gantt.text import bold, first_that_fits, metrics_of, text_width, write
from hangar_planner.gui.gantt.timeline import Scale, minutes_past_monday
from hangar_planner.gui.state.facets import NO_PHASE, STATUS
from hangar_planner.gui.state.plan_view import Array
from hangar_planner.model.problem import DAY, HOUR, WEEK, Settings
from hangar_planner.model.steps import Steps, stretches_where

_SHARES_HEIGHT = 5


class RowLabel(NamedTuple):
    """Text for an area, from the fullest wording to the shortest. It is written last, so that no line crosses it."""

    area: QRectF
    wordings: list[str]
    ink: str
    ground: QColor
    is_bold: bool = False


def load_step(scale: Scale) -> int:
    """The minutes that a column of a load stands for. Beyond two hours it is a day, as shifts would only flicker."""
    if (step := scale.step(2)) <= 2 * HOUR:
        return step
    return DAY if scale.pixels_a_day >= 2 else WEEK


def work_step(scale: Scale) -> int:
    """The minutes that a column of an aircraft's work stands for."""
    return DAY if scale.pixels_a_day >= 4 else WEEK


def column_at(settings: Settings, step: int, minute: int) -> tuple[int, int]:
    """The start and end of the day, week or other step that holds the minute."""
    start = minute - (minute + minutes_past_monday(settings)) % step
    return start, start + step


def paint_summary(painter: QPainter, stage: Stage, row: Row, *, is_dimmed: bool) -> list[RowLabel]:
    """Returns the labels that are still to be written. `is_dimmed` leaves the eye to the tasks that are lit."""
    strength = PALE if is_dimmed else STRONG
    if row.kind == GROUP:
        _paint_load(painter, stage, row, strength)
        return []
    if bands := stage.layout.display.bands(row.owner):
        in_view = [band for band in bands if band.end >= stage.scale.first and band.start <= stage.scale.last]
        return [label for band in reversed(in_view) for label in _paint_band(painter, stage, row, band, strength)]
    return _paint_work_by_day(painter, stage, row, strength)


def write_labels(painter: QPainter, stage: Stage, labels: list[RowLabel], lines: list[float]) -> None:
    """The upright lines at these x break off where they would cross a label."""
    if not labels:
        return
    heavy = bold(stage.font)
    for area, wordings, ink, ground, is_bold in labels:
        font = heavy if is_bold else stage.font
        if text := first_that_fits(wordings, font, area.width()):
            right, height = area.left() + text_width(font, text), metrics_of(font.toString()).height() - 2
            if any(area.left() - 1 < x < right + 1 for x in lines):
                painter.fillRect(
                    QRectF(area.left(), area.center().y() - height / 2, right - area.left(), height), ground
                )
            write(painter, area, text, ink, font)


def _paint_band(painter: QPainter, stage: Stage, row: Row, band: Band, strength: int) -> list[RowLabel]:
    """In its tasks' colour. Where they have several, it is grey, with a strip that shows each one's share.

    As much of it is hatched as is reserve.
    """
    fills, inks, _ = shades(stage.colours)
    height = min(row.height - FOOT - 5, 1.5 * stage.layout.unit)
    area = stage.across(band.start, band.end, stage.y(row.top + row.height) - FOOT - 3 - height, height)
    area.setWidth(max(2, area.width() - 1))
    if band.name == NO_PHASE:
        painter.fillRect(QRectF(area.left(), area.bottom() + 2, area.width(), 3), fills[3 * LEFT_OUT + FADED])
        return []
    if len(band.shares) == 1:
        is_faded = band.share_done == 1 and stage.layout.display.colour_by != STATUS
        shade = 3 * band.shares[0][0] + max(strength, FADED * is_faded)
        painter.fillRect(area, fills[shade])
    else:
        shade = 3 * LEFT_OUT + PALE
        painter.setPen(QColor(stage.colours.disabled))
        painter.setBrush(fills[shade])
        painter.drawRect(area.adjusted(0, 0, -1, -1))
        area.setHeight(height - _SHARES_HEIGHT)
        left = area.left()
        for colour, share in band.shares:
            strip = QRectF(left, area.bottom(), share * area.width(), _SHARES_HEIGHT)
            painter.fillRect(strip, fills[3 * colour + strength])
            left = strip.right()
    if band.share_of_reserve:
        first = band.end - band.share_of_reserve * (band.end - band.start)
        painter.fillRect(stage.across(first, band.end, area.top(), area.height()), hatching(stage.colours))
    area.setLeft(max(area.left(), stage.scale.left) + 3)
    area.setRight(min(area.right(), stage.scale.right) - 1)
    return [RowLabel(area, _wordings(band), inks[shade].name(), fills[shade], is_bold=True)] if area.width() > 6 else []


def _wordings(band: Band) -> list[str]:
    name = band.name
    wordings = [name, name.removeprefix("Phase ")]
    if band.share_done == 1:
        wordings.insert(0, f"✓ {name}")
    elif band.share_done > 0:
        wordings.insert(0, f"{name} · {band.share_done:.0%}")
    word = name.partition(" ")[0]
    return [*wordings, word, *(f"{word[:letters]}." for letters in range(len(word) - 2, 1, -1))]


def _edges(stage: Stage, step: int) -> Array:
    """Of the columns in view. They keep to the clock, so that panning does not make them shimmer."""
    starts = stage.scale.every(step, minutes_past_monday(stage.layout.view.problem.settings))
    return np.arange(starts.start, starts.stop + step, step)


def _paint_work_by_day(painter: QPainter, stage: Stage, row: Row, strength: int) -> list[RowLabel]:
    """A column for each day, as high as its man-hours, which stand above it."""
    scale, visit, step = stage.scale, stage.layout.visits[row.owner], work_step(stage.scale)
    if visit.end < scale.first or visit.start > scale.last:
        return []
    workload = stage.layout.display.workload(row.kind, row.owner)
    edges = np.arange(column_at(stage.layout.view.problem.settings, step, visit.start)[0], visit.end + step, step)
    hours = workload.between(edges) / HOUR
    totals, line = hours.sum(axis=1), metrics_of(stage.font.toString()).height()
    if not totals.any():
        return []
    area = QRectF(scale.left, stage.y(row.top) + line, scale.right - scale.left, row.height - line - 2)
    # The first and last columns are only as wide as the aircraft is there.
    xs, reach = scale.x(edges.clip(visit.start, visit.end)), area.height() / totals.max()
    _paint_columns(painter, stage, area, xs, hours * reach, 3 * workload.colours + strength, gap=1)
    labels = []
    for k in np.flatnonzero((totals > 0) & (xs[1:] > scale.left + 12) & (xs[:-1] < scale.right) & (np.diff(xs) > 12)):
        left, number = max(xs[k], scale.left) + 2, f"{max(1, totals[k]):,.0f}"
        place = QRectF(left, area.bottom() - totals[k] * reach - line, xs[k + 1] - left - 1, line)
        labels.append(RowLabel(place, [f"{number} h", number], stage.colours.ink, QColor(stage.colours.surface)))
    return labels


def _paint_load(painter: QPainter, stage: Stage, row: Row, strength: int) -> None:
    """Each column is the mean over its time, so that a crowded plan looks as full as it is."""
    scale, load, step = stage.scale, stage.layout.view.loads[row.owner], load_step(stage.scale)
    workload, edges = stage.layout.display.workload(GROUP, row.owner), _edges(stage, step)
    used, on_duty = workload.between(edges) / step, crew_minutes(load.on_duty, edges) / step
    now = stage.layout.view.problem.settings.now or 0
    if row.owner in stage.layout.view.stand_ins:
        on_duty[:] = 0
        most = max(1, load.used.levels.max(initial=0))
    elif step < DAY:
        # Cards that were left open can pile up in the past, and must not flatten the load that is to come.
        ahead = load.used.levels[max(0, np.searchsorted(load.used.times, now, "right") - 1) :]
        most = max(1, load.on_duty.levels.max(initial=0), ahead.max(initial=0))
        used *= most / np.maximum(most, used.sum(axis=1, keepdims=True))
    else:
        most = max(0.1, on_duty.max(), used.sum(axis=1).max())
    area = QRectF(scale.left, stage.y(row.top) + 3, scale.right - scale.left, row.height - 4)
    xs, reach = scale.x(edges).clip(scale.left - 2, scale.right + 2), area.height() / most
    shade = 3 * workload.colours + np.where(workload.colours == LEFT_OUT, PALE, strength)
    _paint_columns(painter, stage, area, xs, used * reach, shade)
    if (excess := stage.layout.view.overbooked.get(row.owner)) is not None:
        _paint_overbooking(painter, stage, area, excess)
    ys = np.concatenate([[area.bottom()], area.bottom() - np.rint(on_duty * reach), [area.bottom()]])
    turns = np.flatnonzero(np.diff(ys))
    if len(turns):
        painter.setPen(QPen(QColor(stage.colours.faint), 1 if stage.on_screen else 0.6))
        corners = np.column_stack([ys[turns], ys[turns + 1]]).ravel()
        painter.drawPolyline(arrayToQPolygonF(np.rint(xs[turns]).repeat(2), corners))


def _paint_overbooking(painter: QPainter, stage: Stage, area: QRectF, excess: Steps) -> None:
    """A red strip over a load. The load is a mean, in which a short excess would not show."""
    stretches = np.array(stretches_where(excess.times, excess.levels > 0), np.int64).reshape(-1, 2)
    for left, right in spans_in_view(stage.scale, stretches):
        painter.fillRect(QRectF(left, area.top() - 2, max(2.0, right - left), 3), QColor(stage.colours.bad))


def _paint_columns(
    painter: QPainter, stage: Stage, area: QRectF, xs: Array, heights: Array, shade: Array, gap: int = 0
) -> None:
    """Stacked columns between the `xs`, standing on the area's foot. `heights` has a column for each `shade`."""
    fills, _, pixels = shades(stage.colours)
    if not len(shade):
        return
    tops = np.maximum(heights, 0).cumsum(axis=1)
    if not stage.on_screen:
        _paint_columns_as_shapes(painter, area, xs, tops, [fills[k] for k in shade], gap)
        return
    # One image is many times quicker than thousands of rectangles.
    ratio, height = painter.device().devicePixelRatioF(), int(area.height())
    edges = np.zeros((len(tops) + 2, len(shade) + 2), np.int64)  # with an empty column at each end
    edges[1:-1, 1:-1] = np.minimum(tops + 0.8, height)
    edges[:, -1] = height
    runs = edges[:, 1:] - edges[:, :-1]
    colours = np.tile(np.append(pixels[shade], np.uint32(0)), len(runs))
    columns = np.repeat(colours, runs.ravel()).reshape(len(runs), height)
    across = area.left() + (np.arange(int(area.width() * ratio)) + 0.5) / ratio
    column = np.searchsorted(xs, across)
    if gap:
        column[column != np.searchsorted(xs, across + gap)] = 0
    rows = np.ascontiguousarray(columns.T[::-1]).take(column, axis=1)
    image = QImage(rows.data, len(across), height, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRectF(area.left(), round(area.bottom()) - height, len(across) / ratio, height), image)


def _paint_columns_as_shapes(
    painter: QPainter, area: QRectF, xs: Array, tops: Array, fills: list[QColor], gap: int
) -> None:
    """For paper and drawings: one outline for each colour, the tallest first."""
    sides = np.column_stack([xs[:-1], xs[:-1], xs[1:] - gap, xs[1:] - gap]).ravel()
    painter.setPen(Qt.PenStyle.NoPen)
    for fill, top in reversed(list(zip(fills, tops.T, strict=True))):
        ys = area.bottom() - np.outer(top, [0, 1, 1, 0]).ravel()
        painter.setBrush(fill)
        painter.drawPolygon(arrayToQPolygonF(sides, ys))
