"""Which stretch of time is on screen, shared by all the views, and where its ticks fall."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from PySide6.QtCore import QDate, QLocale, QObject, Signal

from hangar_planner.model import wording
from hangar_planner.model.problem import DAY, HOUR, WEEK, Settings

_STEPS = (1, 5, 15, 30, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, WEEK)
_MOST_PIXELS_A_MINUTE = 60.0


@dataclass(frozen=True)
class Scale:
    """`first` is the minute at x = `left`."""

    first: float
    pixels_a_minute: float
    left: float
    right: float

    @classmethod
    def fitting(cls, first: float, last: float, left: float, right: float) -> Scale:
        margin = max(1.0, last - first) * 0.015
        return cls(first - margin, max(1.0, right - left) / (max(1.0, last - first) + 2 * margin), left, right)

    @property
    def last(self) -> float:
        return self.minute(self.right)  # type: ignore[no-any-return]

    def x(self, minute: Any) -> Any:
        return self.left + (minute - self.first) * self.pixels_a_minute

    def minute(self, x: Any) -> Any:
        return self.first + (x - self.left) / self.pixels_a_minute

    def step(self, pixels: float) -> int:
        """The smallest round step that is at least so wide."""
        return next((step for step in _STEPS if step * self.pixels_a_minute >= pixels), WEEK)


class Tick(NamedTuple):
    minute: int
    label: str


def ticks(settings: Settings, scale: Scale, label_width: float) -> tuple[list[Tick], list[Tick]]:
    """The upper and the lower row of the time axis: days and hours, months and days, or years and months."""
    midnight = wording.minutes_past_midnight(settings)
    monday = midnight + (settings.start.weekday() * DAY if settings.start else 0)

    def every(step: int, offset: int) -> range:
        return range(math.floor((scale.first + offset) / step) * step - offset, math.ceil(scale.last), step)

    step = scale.step(label_width)
    if step < DAY:
        hours = [Tick(minute, wording.STYLE.clock((minute + midnight) % DAY)) for minute in every(step, midnight)]
        return [Tick(minute, wording.day(settings, minute)) for minute in every(DAY, midnight)], hours
    start, locale = settings.start, QLocale()
    roomy = DAY * scale.pixels_a_minute >= label_width
    step = DAY if DAY * scale.pixels_a_minute >= label_width * 0.45 else WEEK
    if start is None:
        step *= max(1, math.ceil(label_width / (WEEK * scale.pixels_a_minute)))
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

    if step * scale.pixels_a_minute < label_width * 0.45:
        return months(12, "yyyy"), months(1 if 30 * DAY * scale.pixels_a_minute > label_width * 0.6 else 3, "MMM")
    named = roomy or (step == WEEK and WEEK * scale.pixels_a_minute >= label_width)
    days = [(minute, date(minute)) for minute in every(step, monday)]
    return months(1, "MMMM yyyy"), [
        Tick(
            minute,
            f"{locale.dayName(day.isoweekday(), QLocale.FormatType.ShortFormat)} {day.day}" if named else str(day.day),
        )
        for minute, day in days
    ]


class Timeline(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.scale = Scale(0, 1, 0, 1000)
        self.extent = (0, DAY)
        self.is_fitted = True
        """Keeps the whole plan in view as it changes, until the planner zooms or pans."""

    def frame(self, left: float, right: float, extent: tuple[int, int]) -> None:
        self.extent, self.scale = (
            extent,
            Scale(self.scale.first, self.scale.pixels_a_minute, left, max(right, left + 50)),
        )
        if self.is_fitted:
            self.scale = Scale.fitting(*extent, self.scale.left, self.scale.right)
        self.changed.emit()

    def fit(self) -> None:
        self.is_fitted = True
        self.frame(self.scale.left, self.scale.right, self.extent)

    def look(self, first: float, pixels_a_minute: float) -> None:
        old = self.scale
        shown = (old.right - old.left) / pixels_a_minute
        first = min(max(first, self.extent[0] - shown), self.extent[1] + shown / 2)
        self.scale, self.is_fitted = Scale(first, pixels_a_minute, old.left, old.right), False
        self.changed.emit()

    def pan(self, pixels: float) -> None:
        self.look(self.scale.first + pixels / self.scale.pixels_a_minute, self.scale.pixels_a_minute)

    def zoom(self, factor: float, around: float | None = None) -> None:
        old = self.scale
        x = (old.left + old.right) / 2 if around is None else around
        widest = max(26 * WEEK, 2 * (self.extent[1] - self.extent[0]))
        new = min(_MOST_PIXELS_A_MINUTE, max((old.right - old.left) / widest, old.pixels_a_minute * factor))
        self.look(old.minute(x) - (x - old.left) / new, new)

    def bring(self, start: int, end: int) -> None:
        """Puts a bar in view, zooming in if it would be a sliver."""
        old = self.scale
        zoom = old.pixels_a_minute if end == start or (end - start) * old.pixels_a_minute >= 4 else 40 / (end - start)
        if zoom != old.pixels_a_minute or start < old.first or min(end, start + 40 / zoom) > old.last:
            self.look(start - (old.right - old.left) / zoom / 3, zoom)
