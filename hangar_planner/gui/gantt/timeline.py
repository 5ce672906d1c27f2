"""Which stretch of time is on screen, shared by all the views, and where its ticks fall."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from PySide6.QtCore import QDate, QLocale, QObject, Signal

from hangar_planner.gui.gantt.nights import Folds
from hangar_planner.model import wording
from hangar_planner.model.problem import DAY, HOUR, WEEK, Settings

_STEPS = (1, 5, 15, 30, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, WEEK)
_MOST_PIXELS_A_MINUTE = 60.0


@dataclass(frozen=True)
class Scale:
    """`first` is the minute at x = `left`. `pixels_a_minute` holds outside the `folds`."""

    first: float
    pixels_a_minute: float
    left: float
    right: float
    folds: Folds | None = None

    @classmethod
    def fitting(cls, first: float, last: float, left: float, right: float, folds: Folds | None = None) -> Scale:
        """Shows this period, with a narrow margin."""
        length = max(1.0, cls(first, 1, 0, 1, folds).x(last))
        margin = length * 0.015
        zoom = max(1.0, right - left) / (length + 2 * margin)
        return cls(first, zoom, left, right, folds).placing(first, left + margin * zoom)

    def placing(self, minute: float, x: float) -> Scale:
        """The same zoom, panned so that the minute falls on x."""
        return replace(self, first=replace(self, first=minute).minute(2 * self.left - x))

    @cached_property
    def last(self) -> float:
        return self.minute(self.right)  # type: ignore[no-any-return]

    @cached_property
    def _origin(self) -> float:
        return self.folds.squeezed(self.first) if self.folds else self.first

    @property
    def pixels_a_day(self) -> float:
        """On average, where nights are folded."""
        return float(DAY * self.pixels_a_minute * (self.folds.share_left if self.folds else 1))

    def x(self, minute: Any) -> Any:
        squeezed = self.folds.squeezed(minute) if self.folds else minute
        return self.left + (squeezed - self._origin) * self.pixels_a_minute

    def minute(self, x: Any) -> Any:
        squeezed = self._origin + (x - self.left) / self.pixels_a_minute
        return self.folds.minute(squeezed) if self.folds else squeezed

    def every(self, step: int, offset: int) -> range:
        """The minutes that `offset` makes multiples of `step`, from the last one before the view to its end."""
        return range(math.floor((self.first + offset) / step) * step - offset, math.ceil(self.last), step)

    def step(self, pixels: float) -> int:
        """The smallest round step that is at least so wide."""
        return next((step for step in _STEPS if step * self.pixels_a_minute >= pixels), WEEK)


class Tick(NamedTuple):
    minute: int
    label: str


def minutes_past_monday(settings: Settings) -> int:
    """Of the plan's start, from Monday 00:00."""
    return wording.minutes_past_midnight(settings) + (settings.start.weekday() * DAY if settings.start else 0)


def _outside_folds(scale: Scale, minutes: range) -> list[int]:
    """In place of the minutes that a fold hides comes its end, so that each morning says when it begins."""
    if scale.folds is None:
        return list(minutes)
    ends = scale.folds.stretches[:, 1]
    mornings = ends[(ends >= scale.first) & (ends <= scale.last)].tolist()
    return sorted({*mornings, *(minute for minute in minutes if not scale.folds.hide(minute))})


def shows_hours(scale: Scale, label_width: float) -> bool:
    """In the lower row of the time axis."""
    return scale.pixels_a_day >= 2 * label_width


def ticks(settings: Settings, scale: Scale, label_width: float) -> tuple[list[Tick], list[Tick]]:
    """The upper and the lower row of the time axis: days and hours, months and days, or years and months."""
    midnight = wording.minutes_past_midnight(settings)
    monday, every = minutes_past_monday(settings), scale.every
    step = scale.step(label_width)
    if shows_hours(scale, label_width):
        hours = [
            Tick(minute, wording.STYLE.clock((minute + midnight) % DAY))
            for minute in _outside_folds(scale, every(step, midnight))
        ]
        return [Tick(minute, wording.day(settings, minute)) for minute in every(DAY, midnight)], hours
    start, locale, day_width = settings.start, QLocale(), scale.pixels_a_day
    roomy = day_width >= label_width * 0.87
    step = DAY if day_width >= label_width * 0.45 else WEEK
    if start is None:
        step *= max(1, math.ceil(label_width / (7 * day_width)))
        weeks = [Tick(minute, f"Week {minute // WEEK + 1}") for minute in every(max(WEEK, step), 0)]
        return weeks, [
            Tick(minute, f"{'Day ' * (roomy or step > DAY)}{minute // DAY + 1}") for minute in every(step, 0)
        ]

    def date(minute: float) -> datetime:
        return start + timedelta(minutes=minute)

    def months(each: int, pattern: str) -> list[Tick]:
        first, last = (date(minute).year * 12 + date(minute).month - 1 for minute in (scale.first, scale.last))
        firsts = (datetime(month // 12, month % 12 + 1, 1) for month in range(first - first % each, last + 1, each))
        return [
            Tick((one - start) // timedelta(minutes=1), locale.toString(QDate(one.year, one.month, 1), pattern))
            for one in firsts
        ]

    if step / DAY * day_width < label_width * 0.45:
        return months(12, "yyyy"), months(1 if 30 * day_width > label_width * 0.6 else 3, "MMM")
    named = roomy or (step == WEEK and 7 * day_width >= label_width)
    days = [(minute, date(minute)) for minute in every(step, monday)]
    return months(1, "MMMM yyyy"), [
        Tick(
            minute,
            f"{locale.dayName(day.isoweekday(), QLocale.FormatType.ShortFormat)} {day.day}" if named else str(day.day),
        )
        for minute, day in days
    ]


class Timeline(QObject):
    """The scale on screen. Until the planner zooms or pans, it keeps the whole plan or a chosen period in view."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.scale = Scale(0, 1, 0, 1000)
        self.extent = (0, DAY)
        self.is_fitted = True
        """Shows the whole plan, as that changes."""
        self._period: tuple[int, int] | None = None

    def frame(self, left: float, right: float, extent: tuple[int, int], folds: Folds | None = None) -> None:
        self.extent = extent
        self.scale = replace(self.scale, left=left, right=max(right, left + 50), folds=folds)
        if period := extent if self.is_fitted else self._period:
            self.scale = Scale.fitting(*period, self.scale.left, self.scale.right, folds)
        self.changed.emit()

    def fit(self) -> None:
        self.is_fitted = True
        self.frame(self.scale.left, self.scale.right, self.extent, self.scale.folds)

    def show_period(self, start: int, end: int) -> None:
        self.is_fitted = False
        self._period = start, end
        self.frame(self.scale.left, self.scale.right, self.extent, self.scale.folds)

    def look(self, first: float, pixels_a_minute: float) -> None:
        """Goes to this minute and zoom, but not so far that the plan is lost."""
        zoomed = replace(self.scale, pixels_a_minute=pixels_a_minute)
        earliest = zoomed.placing(self.extent[0], zoomed.right).first
        latest = zoomed.placing(self.extent[1], (3 * zoomed.left - zoomed.right) / 2).first
        self.scale = replace(zoomed, first=min(max(first, earliest), latest))
        self.is_fitted = False
        self._period = None
        self.changed.emit()

    def place(self, minute: float, x: float, pixels_a_minute: float) -> None:
        """Looks so that the minute falls on x."""
        self.look(replace(self.scale, pixels_a_minute=pixels_a_minute).placing(minute, x).first, pixels_a_minute)

    def pan(self, pixels: float) -> None:
        self.look(self.scale.minute(self.scale.left + pixels), self.scale.pixels_a_minute)

    def zoom(self, factor: float, around: float | None = None) -> None:
        old = self.scale
        x = (old.left + old.right) / 2 if around is None else around
        widest = max(26 * WEEK, 2 * (self.extent[1] - self.extent[0]))
        new = min(_MOST_PIXELS_A_MINUTE, max((old.right - old.left) / widest, old.pixels_a_minute * factor))
        self.place(old.minute(x), x, new)

    def bring(self, start: int, end: int) -> None:
        """Puts a bar in view, zooming in if it would be a sliver."""
        old, zoom = self.scale, self.scale.pixels_a_minute
        width = old.x(end) - old.x(start)
        if 0 < width < 4:
            zoom = min(_MOST_PIXELS_A_MINUTE, zoom * 40 / width)
        if zoom != old.pixels_a_minute or start < old.first or old.x(start) + min(width, 40) > old.right:
            self.place(start, old.left + (old.right - old.left) / 3, zoom)
