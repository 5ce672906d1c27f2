"""Draws the tasks. Only what is in view is touched, and a crowd of slivers is drawn as one image."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen, QPolygonF

from hangar_planner.gui.common.colours import Colours
from hangar_planner.gui.gantt.layout import AIRCRAFT, PERSON, TASK, Layout
from hangar_planner.gui.gantt.stage import Emphasis, Stage
from hangar_planner.gui.gantt.text import metrics_of
from hangar_planner.gui.state.facets import STATUS
from hangar_planner.gui.state.plan_view import GAP, MILESTONE, MOVE, PAUSE, WORK, Array
from hangar_planner.model import palette
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import is_known_by_description, one_line

STRONG, FADED, PALE = range(3)
_WIDE, _CROWD, _MOST_MARKS = 26, 250, 500
_ROW_NUMBER = 4
"""A longer number is a card's, which the floor knows. Up to so many digits, a few words tell more."""
_SHAPED = 6
"""From this width on, a gap or a piece with fewer crews keeps its lower shape even in a crowd."""
_MOST_GHOSTS_IN_SUMMARIES = 12
"""They share a lane there, in which more could not be matched with their tasks."""
_MOST_SMALL_MARKS = 150
"""Beyond so many, outlines in a summary and the corners of findings would only blacken the bars."""


@cache
def shades(colours: Colours) -> tuple[list[QColor], list[QColor], Array]:
    """Each bar colour strong, faded and pale; the ink on each; and the same as pixels. The last is grey."""
    ground = np.array(QColor(colours.surface).getRgb()[:3])  # type: ignore[index]
    fills = [
        QColor(*np.rint(share * np.array(QColor(name).getRgb()[:3]) + (1 - share) * ground).astype(int).tolist())  # type: ignore[index]
        for name in (*palette.COLOURS, colours.faint)
        for share in (1.0, 0.38, 0.2)
    ]
    return (
        fills,
        [QColor(palette.ink_on(fill.name())) for fill in fills],
        np.array([fill.rgba() for fill in fills], np.uint32),
    )


@cache
def hatching(colours: Colours) -> QBrush:
    """The mark of reserve."""
    return QBrush(QColor(colours.surface), Qt.BrushStyle.BDiagPattern)


class _InView(NamedTuple):
    """The segments that are drawn, with an entry for each in every array."""

    task: Array
    kind: Array
    crews: Array
    lane: Array
    left: Array
    right: Array
    top: Array
    height: Array
    is_dimmed: Array
    shade: Array
    """A place in the lists of `shades`."""


def paint_bars(painter: QPainter, stage: Stage, emphasis: Emphasis) -> None:
    """The bars in view, with their labels, outlines, pins and ghosts."""
    has_only_summaries = stage.layout.is_foot[1:].all()
    if has_only_summaries and (emphasis.singled_out is None or not emphasis.singled_out.any()):
        return
    seen = _segments_in_view(stage, emphasis)
    _paint_fills(painter, stage, seen)
    _paint_milestones(painter, stage, seen)
    _write_labels(painter, stage, seen)
    _paint_ghosts(painter, stage, emphasis)
    _paint_marks(painter, stage, emphasis)


def _segments_in_view(stage: Stage, emphasis: Emphasis) -> _InView:
    layout, view, scale = stage.layout, stage.layout.view, stage.scale
    segments, lanes = layout.segments
    is_wanted = (segments.kind != MOVE) | (layout.mode == AIRCRAFT)
    shown = np.flatnonzero(stage.in_view(lanes, segments.start, segments.end) & is_wanted)
    shown = shown[emphasis.shows(layout, segments.task[shown], lanes[shown])]
    task, kind, lane = segments.task[shown], segments.kind[shown], lanes[shown]
    is_dimmed = np.zeros(len(task), bool) if emphasis.dimmed is None else emphasis.dimmed[task]
    is_faded = (kind == MOVE) | (kind == GAP) | view.is_reserve[task]
    if layout.display.colour_by != STATUS:
        is_faded |= view.done[task]
    strength = np.where((kind == PAUSE) | is_dimmed, PALE, np.where(is_faded, FADED, STRONG))
    colour = np.where(kind == MOVE, len(palette.COLOURS), layout.display.colour[task])
    return _InView(
        task=task,
        kind=kind,
        crews=segments.crews[shown],
        lane=lane,
        left=scale.x(segments.start[shown]).clip(scale.left - 2, scale.right + 2),
        right=scale.x(segments.end[shown]).clip(scale.left - 2, scale.right + 2),
        top=layout.lane_top[lane] - stage.scroll + stage.top,
        height=layout.lane_height[lane],
        is_dimmed=is_dimmed,
        shade=3 * colour + strength,
    )


def _chosen(which: Array, *arrays: Array) -> Iterator[tuple[Any, ...]]:
    """Row by row, as plain numbers, which Qt takes much faster."""
    return zip(*(array[which].tolist() for array in arrays), strict=True)


def _margins(stage: Stage, seen: _InView) -> Array:
    """The share of its lane's height that each segment leaves empty above it, and as much below."""
    ascent = metrics_of(stage.font.toString()).ascent()
    margin = np.where(seen.crews > 0, 0.25 * (1 - seen.crews / stage.layout.view.crews[seen.task].clip(1)), 0)
    has_label = seen.height >= ascent
    margin[has_label] = np.minimum(margin, (1 - ascent / seen.height.clip(1)) / 2)[has_label]
    margin[seen.kind == MOVE] = 0.3
    margin[seen.kind == GAP] = 0.42
    return margin


def _paint_fills(painter: QPainter, stage: Stage, seen: _InView) -> None:
    fills, _, pixels = shades(stage.colours)
    margin, length = _margins(stage, seen), seen.right - seen.left
    one_by_one = is_bar = seen.kind != MILESTONE
    if stage.on_screen and is_bar.sum() > _CROWD:
        one_by_one = (margin > 0) & (seen.kind != MOVE) & (length >= _SHAPED) & (seen.height >= _SHAPED)
        # The faint ones go first, so that what matters is on top where several share a pixel.
        crowd = np.flatnonzero(is_bar & ~one_by_one)
        crowd = crowd[np.argsort(seen.shade[crowd] % 3 == STRONG, kind="stable")]
        if len(crowd):
            _paint_crowd(
                painter, stage, seen.lane[crowd], seen.left[crowd], seen.right[crowd], pixels[seen.shade[crowd]]
            )
    width = np.maximum(length - np.where(length > 3, 1, 0), 0.8)
    inset = seen.height * margin
    for x, y, w, h, shade in _chosen(
        one_by_one, seen.left, seen.top + inset, width, seen.height - 2 * inset, seen.shade
    ):
        painter.fillRect(QRectF(x, y, w, h), fills[shade])
    hatched = stage.layout.view.is_reserve[seen.task] & (seen.kind == WORK) & ~seen.is_dimmed & (width >= _SHAPED)
    for sides in _chosen(hatched, seen.left, seen.top, width, seen.height):
        painter.fillRect(QRectF(*sides), hatching(stage.colours))


def _paint_milestones(painter: QPainter, stage: Stage, seen: _InView) -> None:
    fills = shades(stage.colours)[0]
    milestones = np.flatnonzero(seen.kind == MILESTONE)[: _MOST_MARKS if stage.on_screen else None]
    painter.setPen(QColor(stage.colours.ink))
    for x, top, height, shade in _chosen(milestones, seen.left, seen.top, seen.height, seen.shade):
        y = top + height / 2
        r = max(2.5, min(6.0, height / 2))
        painter.setBrush(fills[shade])
        painter.drawPolygon(QPolygonF([QPointF(x - r, y), QPointF(x, y - r), QPointF(x + r, y), QPointF(x, y + r)]))


def _write_labels(painter: QPainter, stage: Stage, seen: _InView) -> None:
    """Shade by shade, as changing the pen is slow."""
    font, layout = stage.font.toString(), stage.layout
    metrics, inks = metrics_of(font), shades(stage.colours)[1]
    length = seen.right - seen.left
    has_room = (length >= _WIDE) & (seen.height >= metrics.ascent()) & ~layout.is_foot[seen.lane]
    labelled = np.flatnonzero((seen.kind == WORK) & has_room)
    labelled = labelled[np.argsort(seen.shade[labelled], kind="stable")]
    baseline = seen.top + seen.height / 2 + metrics.capHeight() / 2
    painter.setFont(stage.font)
    inked = None
    for k, x, y, width, shade, crews in _chosen(
        labelled, seen.task, seen.left, baseline, length, seen.shade, seen.crews
    ):
        corner = 0 if layout.view.tasks[k].found_in is None else 4
        room = int(width - 6 - corner) // 4 * 4  # in steps, so that zooming finds most labels remembered
        if text := _text_on(layout, k, crews, font, room):
            if shade != inked:
                inked = shade
                painter.setPen(inks[shade])
            painter.drawText(QPointF(x + 3, y), text)


def _text_on(layout: Layout, k: int, crews: int, font: str, room: int) -> str:
    """A bar's name and description. What its row does not say stands in for a missing description."""
    task, group = layout.view.tasks[k], layout.view.group_names[k]
    other = {TASK: "", AIRCRAFT: group}.get(layout.mode, task.aircraft)
    size = f" ×{crews}" if crews else ""
    tick = "" if task.actual_end is None else "✓ "
    if task.is_reserve:
        text = _label(font, "Reserve", "", other, room)
    elif layout.mode == TASK:
        text = _label(font, group + size, "", other, room)
    else:
        text = _label(font, tick + task.id + size, task.description, other, room)
        if text == tick + task.id and len(task.id) <= _ROW_NUMBER and is_known_by_description(task):
            text = _beginning(font, tick + task.description, room) or text
    return text or size.lstrip()


@lru_cache(maxsize=4_096)
def _beginning(font: str, description: str, width: int) -> str:
    """Nothing where too few letters fit to tell anything."""
    text = metrics_of(font).elidedText(one_line(description)[:200], Qt.TextElideMode.ElideRight, width)
    return text if len(text) > 4 or not text.endswith("…") else ""


@lru_cache(maxsize=8_192)
def _label(font: str, name: str, description: str, other: str, width: int) -> str:
    """As much as fits, and the description alone or nothing rather than half an id."""
    metrics = metrics_of(font)
    if (used := metrics.horizontalAdvance(name)) > width:
        text = metrics.elidedText(one_line(description)[:200], Qt.TextElideMode.ElideRight, width)
        return text if len(text) > 7 else ""
    rest = one_line(description)[:200] or other
    rest = metrics.elidedText(f"  {rest}", Qt.TextElideMode.ElideRight, width - used)
    return name + rest if len(rest) > 6 or not rest.endswith("…") else name


def _paint_crowd(painter: QPainter, stage: Stage, lane: Array, left: Array, right: Array, pixel: Array) -> None:
    ratio, scale, layout = painter.device().devicePixelRatioF(), stage.scale, stage.layout
    width, height = int((scale.right - scale.left) * ratio) + 1, int(stage.bottom - stage.top)
    first, last = (np.rint((x - scale.left) * ratio).astype(np.int64).clip(0, width - 1) for x in (left, right))
    lengths = np.maximum(1, last - first - (last - first > 3 * ratio))
    lowest = int(lane.min())
    strips = np.zeros((int(lane.max()) - lowest + 2, width), np.uint32)
    places = np.repeat((lane - lowest + 1) * width + first - (np.cumsum(lengths) - lengths), lengths) + np.arange(
        lengths.sum()
    )
    strips.ravel()[places] = np.repeat(pixel, lengths)
    tops, heights = (values[lowest : lowest + len(strips) - 1] for values in (layout.lane_top, layout.lane_height))
    ys = np.arange(height) + stage.scroll
    under = np.searchsorted(tops, ys, "right")
    rows = strips[np.where(ys < np.concatenate([[0], tops + heights])[under], under, 0)]
    image = QImage(rows.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRectF(scale.left, stage.top, width / ratio, height), image)


def bar_areas(stage: Stage, lane: Array, start: Array, end: Array) -> list[QRectF]:
    """As `Stage.bar`, for many bars at once."""
    scale, layout = stage.scale, stage.layout
    left, right = (scale.x(times).clip(scale.left - 50, scale.right + 50) for times in (start, end))
    top = layout.lane_top[lane] - stage.scroll + stage.top
    sides = np.column_stack([left, top, np.maximum(2, right - left), layout.lane_height[lane]])
    return [QRectF(*four) for four in sides.tolist()]


def _paint_marks(painter: QPainter, stage: Stage, emphasis: Emphasis) -> None:
    """Outlines, the corners of findings, pins and rings."""
    view, colours = stage.layout.view, stage.colours
    bars = stage.layout.bars
    visible = stage.in_view(bars.lane, bars.start, bars.end)
    visible &= emphasis.shows(stage.layout, bars.task, bars.lane)
    seen = np.flatnonzero(visible)

    def bars_of(mask: Array | None, among: Array = seen) -> list[QRectF]:
        found = among[mask[bars.task[among]]] if mask is not None else among[:0]
        if not len(found):
            return []
        if stage.on_screen:
            found = found[:: 1 + len(found) // _MOST_MARKS]
        return bar_areas(stage, bars.lane[found], bars.start[found], bars.end[found])

    painter.setBrush(Qt.BrushStyle.NoBrush)
    in_summaries = seen[stage.layout.is_foot[bars.lane[seen]]]
    if len(in_summaries) <= _MOST_SMALL_MARKS:
        painter.setPen(QColor(colours.ink))
        painter.drawRects(bars_of(emphasis.singled_out, in_summaries))
    for mask, colour in ((view.in_conflict, colours.bad), (emphasis.selected, colours.ink)):
        painter.setPen(QPen(QColor(colour), 2, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRects(bars_of(mask))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(colours.surface), 1))
    painter.setBrush(QColor(colours.ink))
    findings = seen[view.is_finding[bars.task[seen]]]
    if stage.on_screen and len(findings) > _MOST_SMALL_MARKS:
        lengths = bars.end[findings] - bars.start[findings]
        findings = findings[lengths * stage.scale.pixels_a_minute >= _WIDE]
    for bar in bars_of(view.is_finding, findings):
        corner, side = bar.topRight() + QPointF(-0.5, -0.5), min(9.0, bar.height() + 2)
        painter.drawPolygon(QPolygonF([corner, corner - QPointF(side, 0), corner + QPointF(0, side)]))
    for bar in bars_of(view.pinned, seen[bars.start[seen] == view.start[bars.task[seen]]]):
        painter.fillRect(QRectF(bar.left() - 1, bar.top(), 2, bar.height()), QColor(colours.ink))
        painter.drawEllipse(bar.topLeft() + QPointF(0, 1), 3.5, 3.5)
    for bar in bars_of(view.has_pinned_people, seen[stage.layout.has_pinned_person[seen]]):
        _paint_ring(painter, bar.bottomLeft() + QPointF(-1, -1), colours)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def _paint_ghosts(painter: QPainter, stage: Stage, emphasis: Emphasis) -> None:
    """Dotted outlines where tasks were before a change."""
    layout = stage.layout
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(QColor(stage.colours.ink), 1, Qt.PenStyle.DotLine))
    if layout.mode == PERSON:
        _paint_former_places(painter, stage, emphasis.former_places)
    elif emphasis.ghosts is not None:
        task, start, end = emphasis.ghosts.T
        is_large = (stage.scale.x(end) - stage.scale.x(start) >= 5) & (layout.bar_height[task] > 5)
        clear = stage.in_view(layout.lane[task], start, end) & is_large
        is_in_summary = layout.is_foot[layout.lane[task]]
        if (clear & is_in_summary).sum() > _MOST_GHOSTS_IN_SUMMARIES:
            clear &= ~is_in_summary
        task, start, end = emphasis.ghosts[clear][:_MOST_MARKS].T
        painter.drawRects(bar_areas(stage, layout.lane[task], start, end))


def _paint_former_places(painter: QPainter, stage: Stage, places: Mapping[str, list[Stretch]]) -> None:
    scale = stage.scale
    areas = [
        stage.across(start, end, stage.y(row.top) + 2, stage.layout.unit - 3)
        for row in stage.rows
        if row.kind == PERSON
        for start, end in places.get(row.owner, ())
        if end > scale.first and start < scale.last and (end - start) * scale.pixels_a_minute >= 5
    ]
    painter.drawRects(areas[:_MOST_MARKS])


def _paint_ring(painter: QPainter, centre: QPointF, colours: Colours) -> None:
    """The mark of a pinned person."""
    painter.setPen(QPen(QColor(colours.ink), 1.2))
    for radius, fill in ((4.0, colours.surface), (1.3, colours.ink)):
        painter.setBrush(QColor(fill))
        painter.drawEllipse(centre, radius, radius)
