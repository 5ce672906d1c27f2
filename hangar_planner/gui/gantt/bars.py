"""Draws the tasks. Only what is in view is touched, and a crowd of slivers is drawn as one image."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QImage, QPainter, QPen, QPolygonF

from hangar_planner.gui.common.colours import Colours
from hangar_planner.gui.gantt.layout import AIRCRAFT, PERSON, TASK, Layout, Row
from hangar_planner.gui.gantt.text import metrics_of
from hangar_planner.gui.gantt.timeline import Scale
from hangar_planner.gui.state.facets import STATUS
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.plan_view import GAP, MILESTONE, MOVE, PAUSE, WORK, Array
from hangar_planner.model import palette
from hangar_planner.model.steps import Stretch

STRONG, FADED, PALE = range(3)
_WIDE, _CROWD, _MOST_MARKS = 26, 250, 500
_SHAPED = 6
"""From this width on, a gap or a piece with fewer crews keeps its lower shape even in a crowd."""
_MOST_GHOSTS_IN_SUMMARIES = 12
"""They share a lane there, in which more could not be matched with their tasks."""
_MOST_SMALL_MARKS = 150
"""Beyond so many, outlines in a summary and the corners of findings would only blacken the bars."""


@dataclass(frozen=True)
class Stage:
    """Where and how a layout is drawn. Layout y = `scroll` falls on the painter's y = `top`."""

    layout: Layout
    scale: Scale
    top: float
    bottom: float
    scroll: float
    colours: Colours
    font: QFont
    on_screen: bool = True

    def y(self, y: float) -> float:
        return y - self.scroll + self.top

    @property
    def rows(self) -> list[Row]:
        """Those in view."""
        return self.layout.rows_between(self.scroll, self.scroll + self.bottom - self.top)

    def lines_between_rows(self, left: float, right: float) -> list[QLineF]:
        return [QLineF(left, y, right, y) for row in self.rows for y in [self.y(row.top + row.height) - 1]]

    def across(self, start: float, end: float, top: float, height: float) -> QRectF:
        """The area of a period, cut off a little outside the view."""
        scale = self.scale
        left, right = (min(max(scale.x(minute), scale.left - 5), scale.right + 5) for minute in (start, end))
        return QRectF(left, top, right - left, height)

    def bar(self, k: int, start: float | None = None, end: float | None = None, lane: int | None = None) -> QRectF:
        """Where task `k` is drawn: at its planned times and in its own lane, unless others are given."""
        view, layout = self.layout.view, self.layout
        lane = layout.lane[k] if lane is None else lane
        left, right = (
            self.scale.x(view.start[k] if start is None else start),
            self.scale.x(view.end[k] if end is None else end),
        )
        left, right = max(left, self.scale.left - 50), min(right, self.scale.right + 50)
        return QRectF(left, self.y(layout.lane_top[lane]), max(2.0, right - left), layout.lane_height[lane])

    def area_of(self, bar: int) -> QRectF:
        """Of one of the layout's bars."""
        task, lane, start, end = (values[bar] for values in self.layout.bars)
        return self.bar(task, start, end, lane)

    def in_view(self, lane: Array, start: Array, end: Array) -> Array:
        """Which of these bars can be seen."""
        top = self.layout.lane_top - self.scroll
        lanes = (top + self.layout.lane_height > 0) & (top < self.bottom - self.top)
        first, last = math.floor(self.scale.first), math.ceil(self.scale.last)
        return lanes[lane] & (end >= first) & (start <= last)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Emphasis:
    """Masks over the view's tasks."""

    selected: Array | None = None
    dimmed: Array | None = None
    ghosts: Array | None = None
    """Rows of (task, old start, old end)."""
    links: tuple[Arrow, ...] = ()
    """Those of the selected tasks and of a chain, which are stressed."""
    singled_out: Array | None = None
    """The tasks that show even in a summary: selected, found, moved, in a chain or in conflict."""
    former_places: Mapping[str, list[Stretch]] = field(default_factory=dict)
    """The ghosts of the view by person: where each had work that has moved or gone to somebody else."""
    has_all_links: bool = False
    """Whether the other links are drawn too."""

    def shows(self, layout: Layout, task: Array, lane: Array) -> Array:
        """Which of these bars are drawn at all."""
        if not layout.is_foot.any():
            return np.ones(len(lane), bool)
        if self.singled_out is None:
            return ~layout.is_foot[lane]
        return ~layout.is_foot[lane] | self.singled_out[task]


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


def paint_bars(painter: QPainter, stage: Stage, emphasis: Emphasis) -> None:
    """The bars in view, with their labels, outlines, pins and ghosts."""
    layout, view, scale = stage.layout, stage.layout.view, stage.scale
    has_only_summaries = layout.is_foot[1:].all()
    if has_only_summaries and (emphasis.singled_out is None or not emphasis.singled_out.any()):
        return
    pieces, lanes = layout.pieces
    shown = stage.in_view(lanes, pieces.start, pieces.end) & ((pieces.kind != MOVE) | (layout.mode == AIRCRAFT))
    shown = np.flatnonzero(shown)
    shown = shown[emphasis.shows(layout, pieces.task[shown], lanes[shown])]
    task, kind, lane = pieces.task[shown], pieces.kind[shown], lanes[shown]
    left, right = (scale.x(times[shown]).clip(scale.left - 2, scale.right + 2) for times in (pieces.start, pieces.end))
    dimmed = emphasis.dimmed[task] if emphasis.dimmed is not None else np.zeros(len(task), bool)
    faded = (
        (kind == MOVE)
        | (kind == GAP)
        | view.is_reserve[task]
        | (view.done[task] & (layout.display.colour_by != STATUS))
    )
    strength = np.where((kind == PAUSE) | dimmed, PALE, np.where(faded, FADED, STRONG))
    shade = 3 * np.where(kind == MOVE, len(palette.COLOURS), layout.display.colour[task]) + strength
    top, height = layout.lane_top[lane] - stage.scroll + stage.top, layout.lane_height[lane]

    fills, inks, pixels = shades(stage.colours)
    crews = pieces.crews[shown]
    # The share of its lane's height that a piece leaves empty above it, and as much below.
    margin = np.where(crews > 0, 0.25 * (1 - crews / view.crews[task].clip(1)), 0)
    metrics = metrics_of(stage.font.toString())
    has_label = height >= metrics.ascent()
    margin[has_label] = np.minimum(margin, (1 - metrics.ascent() / height.clip(1)) / 2)[has_label]
    margin[kind == MOVE] = 0.3
    margin[kind == GAP] = 0.42
    single = kind != MILESTONE
    one_by_one = single
    if stage.on_screen and single.sum() > _CROWD:
        one_by_one = (margin > 0) & (kind != MOVE) & (right - left >= _SHAPED) & (height >= _SHAPED)
        # The faint ones go first, so that what matters is on top where several share a pixel.
        crowd = np.flatnonzero(single & ~one_by_one)
        crowd = crowd[np.argsort(strength[crowd] == STRONG, kind="stable")]
        if len(crowd):
            _paint_crowd(painter, stage, lane[crowd], left[crowd], right[crowd], pixels[shade[crowd]])
    width, thin = np.maximum(right - left - np.where(right - left > 3, 1, 0), 0.8), height * margin
    for x, y, w, h, n in zip(
        *(a[one_by_one].tolist() for a in (left, top + thin, width, height - 2 * thin, shade)), strict=True
    ):
        painter.fillRect(QRectF(x, y, w, h), fills[n])
    hatched = view.is_reserve[task] & (kind == WORK) & ~dimmed & (width >= _SHAPED)
    for x, y, w, h in zip(*(a[hatched].tolist() for a in (left, top, width, height)), strict=True):
        painter.fillRect(QRectF(x, y, w, h), hatching(stage.colours))
    painter.setPen(QColor(stage.colours.ink))
    for k in np.flatnonzero(kind == MILESTONE)[: _MOST_MARKS if stage.on_screen else None].tolist():
        x, y, r = left[k], top[k] + height[k] / 2, max(2.5, min(6.0, height[k] / 2))
        painter.setBrush(fills[shade[k]])
        painter.drawPolygon(QPolygonF([QPointF(x - r, y), QPointF(x, y - r), QPointF(x + r, y), QPointF(x, y + r)]))

    labelled = np.flatnonzero((kind == WORK) & (right - left >= _WIDE) & has_label & ~layout.is_foot[lane])
    labelled = labelled[np.argsort(shade[labelled], kind="stable")]
    painter.setFont(stage.font)
    ink, rise, key = -1, metrics.capHeight() / 2, stage.font.toString()
    for k, x, y, w, n, size in zip(
        *(a[labelled].tolist() for a in (task, left, top + height / 2, right - left, shade, crews)), strict=True
    ):
        one, group = view.tasks[k], view.group_names[k]
        other = {TASK: "", AIRCRAFT: group}.get(layout.mode, one.aircraft)
        name = group if layout.mode == TASK else f"{'✓ ' * (one.actual_end is not None)}{one.id}"
        if size:
            name += f" ×{size}"
        description = "" if layout.mode == TASK else one.description
        if one.is_reserve:
            name, description = "Reserve", ""
        room = int(w - (6 if one.found_in is None else 10)) // 4 * 4
        if text := _label(key, name, description, other, room) or (size and f"×{size}"):
            if n != ink:
                painter.setPen(inks[ink := n])
            painter.drawText(QPointF(x + 3, y + rise), text)
    _paint_marks(painter, stage, emphasis)


@lru_cache(maxsize=8_192)
def _label(font: str, name: str, description: str, other: str, width: int) -> str:
    """As much as fits, and the description alone or nothing rather than half an id."""
    metrics = metrics_of(font)
    if (used := metrics.horizontalAdvance(name)) > width:
        text = metrics.elidedText(" ".join(description.split())[:200], Qt.TextElideMode.ElideRight, width)
        return text if len(text) > 7 else ""
    rest = " ".join(description.split())[:200] or other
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
    has_whole_tasks = stage.layout.mode != PERSON
    if emphasis.ghosts is not None and has_whole_tasks:
        task, start, end = emphasis.ghosts.T
        clear = (
            stage.in_view(stage.layout.lane[task], start, end)
            & (stage.scale.x(end) - stage.scale.x(start) >= 5)
            & (stage.layout.bar_height[task] > 5)
        )
        is_in_summary = stage.layout.is_foot[stage.layout.lane[task]]
        if (clear & is_in_summary).sum() > _MOST_GHOSTS_IN_SUMMARIES:
            clear &= ~is_in_summary
        painter.setPen(QPen(QColor(colours.ink), 1, Qt.PenStyle.DotLine))
        task, start, end = emphasis.ghosts[clear][:_MOST_MARKS].T
        painter.drawRects(bar_areas(stage, stage.layout.lane[task], start, end))
    if emphasis.former_places and not has_whole_tasks:
        _paint_former_places(painter, stage, emphasis.former_places)
    in_summaries = seen[stage.layout.is_foot[bars.lane[seen]]]
    if len(in_summaries) <= _MOST_SMALL_MARKS:
        painter.setPen(QColor(colours.ink))
        painter.drawRects(bars_of(emphasis.singled_out, in_summaries))
    for mask, colour, weight in ((view.in_conflict, colours.bad, 2), (emphasis.selected, colours.ink, 2)):
        painter.setPen(QPen(QColor(colour), weight, j=Qt.PenJoinStyle.MiterJoin))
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


def _paint_former_places(painter: QPainter, stage: Stage, places: Mapping[str, list[Stretch]]) -> None:
    scale = stage.scale
    areas = [
        stage.across(start, end, stage.y(row.top) + 2, stage.layout.unit - 3)
        for row in stage.rows
        if row.kind == PERSON
        for start, end in places.get(row.owner, ())
        if end > scale.first and start < scale.last and (end - start) * scale.pixels_a_minute >= 5
    ]
    painter.setPen(QPen(QColor(stage.colours.ink), 1, Qt.PenStyle.DotLine))
    painter.drawRects(areas[:_MOST_MARKS])


def _paint_ring(painter: QPainter, centre: QPointF, colours: Colours) -> None:
    """The mark of a pinned person."""
    painter.setPen(QPen(QColor(colours.ink), 1.2))
    for radius, fill in ((4.0, colours.surface), (1.3, colours.ink)):
        painter.setBrush(QColor(fill))
        painter.drawEllipse(centre, radius, radius)
