"""Draws links as arrows from one end of a bar to one end of another, and finds the arrow under the pointer."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from hangar_planner.gui.gantt.bars import bar_areas
from hangar_planner.gui.gantt.layout import BAY, PERSON
from hangar_planner.gui.gantt.stage import Emphasis, Stage
from hangar_planner.gui.gantt.text import CENTRE, metrics_of, text_width, write
from hangar_planner.gui.state.link_words import type_and_lag
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.plan_view import Array

_STUB, _HEAD, _REACH = 9, 8, 3
"""Pixels: how far an arrow stands off a bar's end, the length of its head, and how near the pointer must be."""
_MOST_ARROWS = 200
"""More than these in view could not be followed by eye."""
_FEW_ARROWS = 20
"""Beyond these, links to bars that are out of sight are left out."""
_MOST_TAGS = 40
_LOWEST_BAR = 7
_NARROWEST_BAR = 2 * _HEAD
"""Where the usual linked bar is narrower, many arrows would hide the bars."""
_Point = tuple[float, float]


class Drawn(NamedTuple):
    """An arrow where it is on the stage. Its `tag` holds the link's type and lag, if there is room for that."""

    arrow: Arrow
    corners: list[_Point]
    is_stressed: bool
    is_broken: bool
    tag: QRectF | None = None


def route(source: QRectF, target: QRectF, *, from_start: bool, to_end: bool) -> list[_Point]:
    """The corners of an arrow between two bars. It leaves and enters from outside, so that its ends tell its type.

    Any long way in time runs along the edge of the target's lane, where it strikes out no label.
    """
    x1, y1 = source.left() if from_start else source.right(), source.center().y()
    x2, y2 = target.right() if to_end else target.left(), target.center().y()
    out = x1 - _STUB + 3 if from_start else x1 + _STUB - 3
    back = x2 + _STUB if to_end else x2 - _STUB
    is_level = abs(y1 - y2) < 1
    edge = target.top() - 1 if y1 < y2 - 1 else target.bottom() + 1
    if from_start != to_end:  # both ends face the same way, so one upright joins them
        if not is_level and abs(out - back) <= 2 * _STUB:
            upright = min(out, back) if from_start else max(out, back)
            return [(x1, y1), (upright, y1), (upright, y2), (x2, y2)]
    elif not from_start and -1 <= x2 - x1 <= 2 * _STUB:
        if is_level:
            return [(min(x1, back), y1), (x2, y2)]
        upright = x2 + min(4, target.width() / 2)
        return [(x1, y1), (upright, y1), (upright, edge)]
    return [(x1, y1), (out, y1), (out, edge), (back, edge), (back, y2), (x2, y2)]


def arrows_in_view(stage: Stage, emphasis: Emphasis) -> list[Drawn]:
    """The stressed ones come last, to be on top."""
    layout, view = stage.layout, stage.layout.view
    if layout.mode in (PERSON, BAY) or not (emphasis.links or emphasis.has_all_links):
        return []
    is_seen = stage.in_view(layout.lane, view.start, view.end)
    stressed = [
        arrow
        for arrow in emphasis.links
        if layout.lane[arrow.earlier] and layout.lane[arrow.later] and (is_seen[arrow.earlier] or is_seen[arrow.later])
    ]
    is_stressed = dict.fromkeys(_all_links(stage, is_seen) if emphasis.has_all_links else (), False)
    is_stressed |= dict.fromkeys(stressed[:_MOST_ARROWS], True)
    if not is_stressed:
        return []
    arrows = sorted(is_stressed, key=is_stressed.__getitem__)
    ends = np.array([arrow[:2] for arrow in arrows]).T
    sources, targets = (bar_areas(stage, layout.lane[k], view.start[k], view.end[k]) for k in ends)
    has_typed = any(arrow.link and not arrow.link.is_plain for arrow in arrows)
    bars = _bars_in_view(stage) if has_typed else np.zeros((4, 0))
    drawn = []
    for arrow, source, target in zip(arrows, sources, targets, strict=True):
        from_start = arrow.link is not None and arrow.link.from_start
        to_end = arrow.link is not None and arrow.link.to_end
        is_broken = bool(view.in_conflict[arrow.later]) and view.links.is_broken(arrow)
        corners = route(source, target, from_start=from_start, to_end=to_end)
        if to_end and _covers(QRectF(target.right() + 1, target.top(), _HEAD, target.height()), bars):
            corners = _to_the_corner(corners, target)
        drawn.append(Drawn(arrow, corners, is_stressed[arrow], is_broken))
    return _with_tags(stage, drawn, bars)


def _to_the_corner(corners: list[_Point], target: QRectF) -> list[_Point]:
    """An arrow to a bar's end, led to that end's corner, as its head would hide the id of the bar that comes next."""
    upright, comes_from = corners[-3]
    edge = target.top() - 1 if comes_from < target.center().y() else target.bottom() + 1
    return [*corners[:-2], (upright, edge), (target.right(), edge)]


def _all_links(stage: Stage, is_seen: Array) -> list[Arrow]:
    """Those between bars that can be read, unless they are too many."""
    layout, links = stage.layout, stage.layout.view.links
    is_clear = ~layout.is_foot[layout.lane] & (layout.bar_height >= _LOWEST_BAR)
    if not (is_clear & is_seen).any():
        return []
    earlier, later = links.pairs.T
    pairs = links.pairs[is_clear[earlier] & is_clear[later] & (is_seen[earlier] | is_seen[later])]
    if len(pairs) > _FEW_ARROWS and stage.on_screen:
        pairs = pairs[is_seen[pairs].all(axis=1)]
        widths = stage.scale.x(layout.view.end[pairs]) - stage.scale.x(layout.view.start[pairs])
        if len(pairs) > _FEW_ARROWS and np.median(widths) < _NARROWEST_BAR:
            return []
    if len(pairs) > _MOST_ARROWS:
        return []
    return [arrow for pair in pairs.tolist() for arrow in links.between(*pair)]


def _with_tags(stage: Stage, drawn: list[Drawn], bars: Array) -> list[Drawn]:
    """No tag covers another. Only a stressed arrow has one where they would be many, or it would cover a bar."""
    typed = [(place, one) for place, one in enumerate(drawn) if one.arrow.link and not one.arrow.link.is_plain]
    if len(typed) > _MOST_TAGS:
        typed = [(place, one) for place, one in typed if one.is_stressed][-_MOST_TAGS:]
    scale, height = stage.scale, metrics_of(stage.font.toString()).ascent() + 1
    room = QRectF(scale.left, stage.top, scale.right - scale.left, stage.bottom - stage.top)
    taken: list[QRectF] = []
    for place, one in reversed(typed):
        assert one.arrow.link is not None
        tag = QRectF(0, 0, text_width(stage.font, type_and_lag(one.arrow.link)) + 6, height)
        free = [area for area in _places_for(tag, one.corners, room) if not any(map(area.intersects, taken))]
        clear = next((area for area in free if not _covers(area, bars)), None)
        if clear is not None or (free and one.is_stressed):
            taken.append(free[0] if clear is None else clear)
            drawn[place] = one._replace(tag=taken[-1])
    return drawn


def _places_for(tag: QRectF, corners: list[_Point], room: QRectF) -> list[QRectF]:
    """On either side of the arrow's longest stretches. Arrows may share a level one, so there it is near the head."""
    places = []
    stretches = sorted(pairwise(corners), key=lambda ends: -math.dist(*ends))
    for (x1, y1), (x2, y2) in stretches[:3]:
        if x1 == x2:
            top = (max(min(y1, y2), room.top()) + min(max(y1, y2), room.bottom()) - tag.height()) / 2
            places += [tag.translated(x1 + 2, top), tag.translated(x1 - 2 - tag.width(), top)]
        elif abs(x2 - x1) >= tag.width() / 2:
            first, last = max(min(x1, x2), room.left()), min(max(x1, x2), room.right())
            for left in (last - tag.width() - 2 if x1 < x2 else first + 2, (first + last - tag.width()) / 2):
                places += [tag.translated(left, y1 - 1 - tag.height()), tag.translated(left, y1 + 1)]
    return [place for place in places if room.contains(place)]


def _bars_in_view(stage: Stage) -> Array:
    """Their lefts, rights, tops and bottoms."""
    layout = stage.layout
    _, lane, start, end = layout.bars
    seen = np.flatnonzero(stage.in_view(lane, start, end) & ~layout.is_foot[lane])
    top = layout.lane_top[lane[seen]] - stage.scroll + stage.top
    return np.array([stage.scale.x(start[seen]), stage.scale.x(end[seen]), top, top + layout.lane_height[lane[seen]]])


def _covers(area: QRectF, bars: Array) -> bool:
    left, right, top, bottom = bars
    return bool(
        ((right > area.left()) & (left < area.right()) & (top < area.bottom() - 2) & (bottom > area.top() + 2)).any()
    )


def arrow_at(drawn: list[Drawn], point: QPointF, *, tags_only: bool = False) -> Arrow | None:
    """The topmost link whose tag or line is at the point."""
    links = [one for one in reversed(drawn) if one.arrow.link is not None]
    for one in links:
        if one.tag is not None and one.tag.contains(point):
            return one.arrow
    if tags_only or not links:
        return None
    nearest = min(links, key=lambda one: _distance(one.corners, point))
    return nearest.arrow if _distance(nearest.corners, point) <= _REACH else None


def _distance(corners: list[_Point], point: QPointF) -> float:
    x, y = point.x(), point.y()
    return min(
        max(min(x1, x2) - x, x - max(x1, x2), min(y1, y2) - y, y - max(y1, y2))
        for (x1, y1), (x2, y2) in pairwise(corners)
    )


def paint_lines(painter: QPainter, stage: Stage, drawn: Iterable[Drawn]) -> None:
    """A broken link is red, and dashed so that it also shows in black and white."""
    alike: dict[tuple[bool, bool, str], list[QLineF]] = defaultdict(list)
    for one in drawn:
        lines = (QLineF(*start, *end) for start, end in pairwise(one.corners))
        alike[one.is_stressed, one.is_broken, _colour(stage, one)] += lines
    for (is_stressed, is_broken, colour), some in alike.items():
        if is_stressed:  # a rim sets it off from the bars that it crosses
            painter.setPen(QPen(QColor(stage.colours.surface), 3))
            painter.drawLines(some)
        painter.setPen(QPen(QColor(colour), 1, Qt.PenStyle.DashLine if is_broken else Qt.PenStyle.SolidLine))
        painter.drawLines(some)


def paint_heads_and_tags(painter: QPainter, stage: Stage, drawn: list[Drawn]) -> None:
    """After all the lines, whose rims would cut through them."""
    painter.setPen(QPen(QColor(stage.colours.surface), 0.7))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for one in drawn:
        painter.setBrush(QColor(_colour(stage, one)))
        paint_head(painter, QLineF(*one.corners[-2], *one.corners[-1]))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for one in drawn:
        if one.tag is not None and one.arrow.link is not None:
            painter.fillRect(one.tag, QColor(stage.colours.surface))
            write(painter, one.tag, type_and_lag(one.arrow.link), _colour(stage, one), stage.font, CENTRE)


def _colour(stage: Stage, one: Drawn) -> str:
    if one.is_broken:
        return stage.colours.bad
    is_strong = one.arrow.link is not None and (one.is_stressed or not stage.on_screen)
    return stage.colours.ink if is_strong else stage.colours.faint


def paint_head(painter: QPainter, line: QLineF) -> None:
    """At the line's end, in the painter's brush."""
    angle = line.angle() if line.length() > 0.5 else 0
    wings = (line.p2() + QLineF.fromPolar(_HEAD, angle + turn).p2() for turn in (150, -150))
    painter.drawPolygon(QPolygonF([line.p2(), *wings]))
