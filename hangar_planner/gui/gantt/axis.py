"""Draws what stands above the rows: the time axis with its flags, and each view's caption with the legend."""

from __future__ import annotations

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QFont, QPainter

from hangar_planner.gui.common.colours import Colours
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PERSON, Layout
from hangar_planner.gui.gantt.text import CENTRE, bold, text_width, write
from hangar_planner.gui.gantt.timeline import Scale, Tick, shows_hours, ticks
from hangar_planner.gui.state.plan_view import Array, PlanView
from hangar_planner.model import wording
from hangar_planner.model.problem import DAY, Settings
from hangar_planner.model.progress import frozen_until

_Key = tuple[str, str, str]
"""A sign, its colour and what it means."""


def _label_width(font: QFont) -> float:
    return text_width(font, max(wording.STYLE.clock(600), "Wed 28", key=len)) + 12


def axis_ticks(settings: Settings, scale: Scale, font: QFont) -> tuple[list[Tick], list[Tick]]:
    return ticks(settings, scale, _label_width(font))


def paint_axis(painter: QPainter, view: PlanView, scale: Scale, area: QRectF, colours: Colours, font: QFont) -> None:
    """Two rows of labels. The flags keep out of the one that names the days, and the other's labels make way."""
    painter.save()
    painter.setClipRect(QRectF(scale.left, area.top(), scale.right - scale.left, area.height()))
    settings, heavy = view.problem.settings, bold(font)
    upper, lower = axis_ticks(settings, scale, font)
    above = area.adjusted(0, 0, 0, -area.height() / 2)
    below = above.translated(0, above.height())
    if scale.folds is not None:
        for left, right in spans_in_view(scale, scale.folds.stretches):
            painter.fillRect(QRectF(left, below.top() + 3, right - left, below.height() - 3), QColor(colours.line))
    painter.setPen(QColor(colours.line))
    for marks, row in ((upper, above), (lower, below)):
        painter.drawLines([QLineF(x, row.top() + 3, x, row.bottom()) for tick in marks for x in [scale.x(tick.minute)]])
    has_hours = shows_hours(scale, _label_width(font))
    taken = _paint_flags(painter, settings, scale, below if has_hours else above, colours, font)
    for tick, left, until in _with_room(upper, scale):
        # The day stays readable while its start is off screen.
        x, width = max(left, scale.left) + 4, text_width(heavy, tick.label)
        if not has_hours:
            x = _clear_of(taken, x, width)
        if x + width < until:
            write(painter, QRectF(x, above.top(), 2_000, above.height()), tick.label, colours.ink, heavy)
    for tick, left, until in _with_room(lower, scale):
        x, width = left + 4, text_width(font, tick.label)
        if left >= scale.left and x + width < until and not (has_hours and _clear_of(taken, x, width) > x):
            write(painter, QRectF(x, below.top(), 2_000, below.height()), tick.label, colours.faint, font)
    painter.restore()


def _paint_flags(
    painter: QPainter, settings: Settings, scale: Scale, row: QRectF, colours: Colours, font: QFont
) -> list[QRectF]:
    """Returns those in view, from left to right. They fly apart from their moments, so as not to meet."""
    heavy, flags = bold(font), []

    def paint(words: str, left: float, colour: str) -> None:
        flags.append(QRectF(left, row.top() + 1, text_width(heavy, words) + 10, row.height() - 1))
        painter.fillRect(flags[-1], QColor(colour))
        write(painter, flags[-1], words, colours.on_accent, heavy, CENTRE)

    if settings.now is not None and scale.first <= settings.now <= scale.last:
        paint("Now", max(scale.left, scale.x(settings.now) - text_width(heavy, "Now") - 9), colours.accent)
    if (until := frozen_until(settings)) is not None and scale.first <= until <= scale.last:
        words = f"Frozen until {wording.STYLE.clock((until + wording.minutes_past_midnight(settings)) % DAY)}"
        left = min(scale.x(until) - 1, scale.right - text_width(heavy, words) - 10)
        paint(words, max([left, *(flag.right() for flag in flags)]), colours.faint)
    return flags


def _clear_of(flags: list[QRectF], x: float, width: float) -> float:
    """Where a label can begin, at x or beyond, without touching a flag."""
    for flag in flags:
        if x < flag.right() + 3 and x + width > flag.left() - 3:
            x = flag.right() + 4
    return x


def _with_room(marks: list[Tick], scale: Scale) -> list[tuple[Tick, float, float]]:
    """Each tick with its x and the next one's."""
    edges = [scale.x(tick.minute) for tick in marks] + [scale.right]
    return list(zip(marks, edges, edges[1:], strict=False))


def spans_in_view(scale: Scale, stretches: Array) -> list[list[float]]:
    """The left and right of those rows of (start, end) that can be seen."""
    seen = stretches[(stretches[:, 1] > scale.first) & (stretches[:, 0] < scale.last)]
    return scale.x(seen).clip(scale.left, scale.right).tolist()


def paint_caption(
    painter: QPainter,
    layout: Layout,
    area: QRectF,
    scale: Scale,
    colours: Colours,
    font: QFont,
    title: str = "",
    *,
    with_legend: bool = True,
) -> None:
    """The view's name, the legend of the colours, and at the right what its marks mean, if there is room."""
    terms, display = layout.view.terms, layout.display
    titles = {GROUP: f"By {terms.group}", AIRCRAFT: f"By {terms.aircraft}", BAY: "By bay", PERSON: "By person"}
    painter.fillRect(area, QColor(colours.window))
    half = area.adjusted(8, 0, -area.width() / 2, 0)
    used = write(painter, half, title or titles.get(layout.mode, "Task"), colours.ink, bold(font))
    area = QRectF(area)
    area.setLeft(max(scale.left + 4, area.left() + 24 + used))
    if with_legend and (legend := display.legend(scale.first, scale.last)):
        meaning = {GROUP: terms.group, AIRCRAFT: terms.aircraft}.get(display.colour_by, display.colour_by)
        area.setLeft(area.left() + write(painter, area, f"{wording.capital(meaning)}:", colours.ink, font) + 8)
        area.setLeft(_paint_keys(painter, area, [("■", colour, name) for name, colour in legend], colours, font))
    marks = _marks(layout, colours)
    while marks and _keys_width(marks, font) > area.width():
        marks.pop()
    area.setLeft(area.right() - _keys_width(marks, font))
    _paint_keys(painter, area, marks, colours, font)


def _marks(layout: Layout, colours: Colours) -> list[_Key]:
    """Those that the view can show, the least obvious first."""
    problem, marks = layout.view.problem, []
    if layout.view.is_reserve.any() and layout.mode != BAY:
        marks.append(("▨", colours.faint, "Reserve"))
    if layout.display.has_findings and any(row.kind != BAY and not row.is_summary for row in layout.rows):
        marks.append(("◥", colours.ink, "Finding"))
    if layout.mode != BAY and layout.view.has_pinned_people.any():
        marks.append(("◉", colours.ink, "Person pinned"))
    if layout.mode == PERSON:
        marks.append(("■", colours.line, "Off duty"))
    if layout.mode == GROUP and any(row.is_summary for row in layout.rows):
        marks += [("▟", colours.faint, "Crews at work"), ("—", colours.faint, "Crews on duty")]
    if layout.mode == AIRCRAFT:
        if not layout.view.has_phases and any(row.is_summary for row in layout.rows):
            marks.append(("▟", colours.faint, "Man-hours"))
        if any(aircraft.due is not None for aircraft in problem.aircraft):
            marks.append(("◀", colours.ink, "Due"))
        if any(aircraft.arrival is not None for aircraft in problem.aircraft):
            marks.append(("▶", colours.faint, "Arrival"))
        if problem.moves:
            marks.append(("▬", colours.disabled, "Move"))
    return marks


def _keys_width(keys: list[_Key], font: QFont) -> float:
    return sum(text_width(font, sign) + 4 + text_width(font, name) + 12 for sign, _, name in keys)


def _paint_keys(painter: QPainter, area: QRectF, keys: list[_Key], colours: Colours, font: QFont) -> float:
    """As many as fit. Returns the x at which they end."""
    area = QRectF(area)
    all_fit = _keys_width(keys, font) <= area.width() + 1
    for shown, (sign, colour, name) in enumerate(keys):
        if not all_fit and text_width(font, f"{sign} {name} and 99 more") + 16 > area.width():
            write(painter, area, f"and {len(keys) - shown} more", colours.faint, font)
            return area.right()
        area.setLeft(area.left() + write(painter, area, sign, colour, font) + 4)
        area.setLeft(area.left() + write(painter, area, name, colours.faint, font) + 12)
    return area.left()
