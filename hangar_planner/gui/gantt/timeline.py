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
_ROOM_FOR_A_NUMBER, _ROOM_FOR_A_MONTH, _ROOM_FOR_A_WEEKDAY = 0.45, 0.6, 0.87
"""As shares of the widest label: '28', 'Mar' and 'Wed 28'."""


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
    if shows_hours(scale, label_width):
        minutes = _outside_folds(scale, scale.every(scale.step(label_width), midnight))
        hours = [Tick(minute, wording.STYLE.clock((minute + midnight) % DAY)) for minute in minutes]
        return [Tick(minute, wording.day(settings, minute)) for minute in scale.every(DAY, midnight)], hours
    labels_a_day = scale.pixels_a_day / label_width
    step = DAY if labels_a_day >= _ROOM_FOR_A_NUMBER else WEEK
    has_words = labels_a_day >= _ROOM_FOR_A_WEEKDAY
    if settings.start is None:
        step *= max(1, math.ceil(1 / (7 * labels_a_day)))
        weeks = [Tick(minute, f"Week {minute // WEEK + 1}") for minute in scale.every(max(WEEK, step), 0)]
        word = "Day " if has_words or step > DAY else ""
        return weeks, [Tick(minute, f"{word}{minute // DAY + 1}") for minute in scale.every(step, 0)]
    if 7 * labels_a_day < _ROOM_FOR_A_NUMBER:
        each = 1 if 30 * labels_a_day > _ROOM_FOR_A_MONTH else 3
        return _months(settings.start, scale, 12, "yyyy"), _months(settings.start, scale, each, "MMM")
    has_words = has_words or (step == WEEK and 7 * labels_a_day >= 1)
    days = []
    for minute in scale.every(step, minutes_past_monday(settings)):
        day = settings.start + timedelta(minutes=minute)
        weekday = QLocale().dayName(day.isoweekday(), QLocale.FormatType.ShortFormat)
        days.append(Tick(minute, f"{weekday} {day.day}" if has_words else str(day.day)))
    return _months(settings.start, scale, 1, "MMMM yyyy"), days


def _months(start: datetime, scale: Scale, each: int, pattern: str) -> list[Tick]:
    """A tick for every `each` months, in Qt's date `pattern`."""
    ends = (start + timedelta(minutes=minute) for minute in (scale.first, scale.last))
    first, last = (end.year * 12 + end.month - 1 for end in ends)
    firsts = (datetime(month // 12, month % 12 + 1, 1) for month in range(first - first % each, last + 1, each))
    return [
        Tick((one - start) // timedelta(minutes=1), QLocale().toString(QDate(one.year, one.month, 1), pattern))
        for one in firsts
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
