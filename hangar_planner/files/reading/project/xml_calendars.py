"""Project's calendars: a week, other weeks for some periods, and exceptions that may recur."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import IntEnum
from functools import cached_property

from hangar_planner.files.reading.project.xml_values import Values
from hangar_planner.files.working_days import Days, Hours, Week, minutes_in
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.steps import Stretch, clipped, united

STANDARD_DAY: Hours = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))
STANDARD_WEEK: Week = (*[STANDARD_DAY] * 5, (), ())
_ONE_DAY = timedelta(days=1)
_LONGEST_INDEXED = 62
"""Days. Longer exceptions are few, and are looked through one by one."""
_WEEKDAYS_OF_ITEM = (range(7), range(5), (5, 6), (6,), (0,), (1,), (2,), (3,), (4,), (5,))
"""By MonthItem: any day, a weekday, a day of the weekend, and Sunday to Saturday."""
_LAST = 4


class Recurs(IntEnum):
    """The values are Project's own numbers."""

    DAILY = 1
    YEARLY_BY_DATE = 2
    YEARLY_BY_POSITION = 3
    MONTHLY_BY_DATE = 4
    MONTHLY_BY_POSITION = 5
    WEEKLY = 6
    EVERY_FEW_DAYS = 7
    ON_WEEKDAYS = 8
    NEVER = 9


@dataclass(frozen=True)
class SpecialDays:
    """Days with hours of their own, from `first` to `last`. Of a pattern, only the fields of its kind count."""

    first: date
    last: date
    hours: Hours = ()
    recurs: Recurs = Recurs.DAILY
    every: int = 1
    weekdays: tuple[int, ...] = ()
    month: int = 1
    month_day: int = 1
    position: int = 0
    """Among the month's days with those weekdays: 0 is the first, and 4 the last."""
    week_start: int = 6
    name: str = field(default="", compare=False)

    @property
    def is_unbroken(self) -> bool:
        return self.recurs in (Recurs.DAILY, Recurs.EVERY_FEW_DAYS, Recurs.NEVER) and self.every == 1

    def holds(self, day: date) -> bool:
        if not self.first <= day <= self.last:
            return False
        days = (day - self.first).days
        if self.recurs in (Recurs.DAILY, Recurs.EVERY_FEW_DAYS, Recurs.NEVER):
            return days % self.every == 0
        if self.recurs is Recurs.ON_WEEKDAYS:
            return day.weekday() < 5
        if self.recurs is Recurs.WEEKLY:
            weeks = (days + (self.first.weekday() - self.week_start) % 7) // 7
            return day.weekday() in self.weekdays and weeks % self.every == 0
        if self.recurs in (Recurs.YEARLY_BY_DATE, Recurs.YEARLY_BY_POSITION):
            return day.month == self.month and day == self._day_in_month_of(day)
        first = self._day_in_month_of(self.first)
        months = 12 * (day.year - first.year) + day.month - first.month - (first < self.first)
        return months % self.every == 0 and day == self._day_in_month_of(day)

    def _day_in_month_of(self, day: date) -> date:
        first_weekday, length = monthrange(day.year, day.month)
        if self.recurs in (Recurs.YEARLY_BY_DATE, Recurs.MONTHLY_BY_DATE):
            return day.replace(day=min(self.month_day, length))
        fitting = [number + 1 for number in range(length) if (first_weekday + number) % 7 in self.weekdays]
        return day.replace(day=fitting[-1 if self.position == _LAST else self.position])


@dataclass(frozen=True)
class Calendar:
    """With all that it inherits. Two that give the same days in the same way are equal, whatever their names."""

    name: str = field(default="", compare=False)
    week: Week = STANDARD_WEEK
    exceptions: tuple[SpecialDays, ...] = ()
    """The first that holds a day decides it."""
    work_weeks: tuple[SpecialDays, ...] = ()
    """As `exceptions`, which go before them."""

    def hours_on(self, day: date) -> Hours:
        """With what an exception of the day before has past midnight."""
        known = self._known_days
        if day not in known:
            spilled = [(0, end - DAY) for _, end in self._stated_on(day - _ONE_DAY) if end > DAY]
            known[day] = tuple(united(clipped([*spilled, *self._stated_on(day)], 0, DAY)))
        return known[day]

    def occasion_on(self, day: date) -> str:
        """The name of that day's exception, if it has one."""
        return next((one.name for one in self.exceptions if one.holds(day)), "")

    def stretches(self, days: Days) -> list[Stretch]:
        """Its working time on these days, in the plan's minutes."""
        midnights = zip(range(days.first, days.last, DAY), days.dates, strict=True)
        return united((at + start, at + end) for at, day in midnights for start, end in self.hours_on(day))

    def working_between(self, start: datetime, end: datetime) -> list[Stretch]:
        """In minutes from `start`."""
        length = (end - start) // timedelta(minutes=1)
        return clipped(self.stretches(Days(start, 0, length)), 0, length) if length > 0 else []

    def minutes_between(self, start: datetime, end: datetime) -> int:
        return minutes_in(self.working_between(start, end))

    def _stated_on(self, day: date) -> Hours:
        by_day, others = self._index
        rules = self._rules
        place = by_day.get(day, len(rules))
        place = next((other for other in others if other < place and rules[other].holds(day)), place)
        return rules[place].hours if place < len(rules) else self.week[day.weekday()]

    @cached_property
    def _rules(self) -> tuple[SpecialDays, ...]:
        return (*self.exceptions, *self.work_weeks)

    @cached_property
    def _index(self) -> tuple[dict[date, int], list[int]]:
        """Places among the rules: of the short ones by day, and of the others."""
        by_day: dict[date, int] = {}
        others = []
        for place, rule in enumerate(self._rules):
            length = (rule.last - rule.first).days + 1
            if rule.is_unbroken and length <= _LONGEST_INDEXED:
                for number in range(length):
                    by_day.setdefault(rule.first + number * _ONE_DAY, place)
            else:
                others.append(place)
        return by_day, others

    @cached_property
    def _known_days(self) -> dict[date, Hours]:
        return {}


def read_calendars(rows: Sequence[Values], project: Values) -> dict[str, Calendar]:
    """By their unique ids."""
    by_uid = {row.text("UID"): row for row in rows}
    week_start = _weekday(project.whole("WeekStartDay", most=6) + 1)
    calendars: dict[str, Calendar] = {}
    for uid in by_uid:
        chain: dict[str, Values] = {}
        while uid in by_uid and uid not in calendars and uid not in chain:
            chain[uid] = by_uid[uid]
            uid = "" if by_uid[uid].flag("IsBaseCalendar") else by_uid[uid].text("BaseCalendarUID")
        base = calendars.get(uid, Calendar())
        for own_uid, row in reversed(chain.items()):
            base = calendars[own_uid] = _derived(base, row, week_start)
    return calendars


def _derived(base: Calendar, row: Values, week_start: int) -> Calendar:
    days = row.each("WeekDays", "WeekDay")
    own_week = _hours_by_weekday(days)
    week = [own_week.get(weekday, base.week[weekday]) for weekday in range(7)]
    spilled = [[(0, end - DAY) for _, end in hours if end > DAY] for hours in week]
    whole_days = (clipped([*spilled[weekday - 1], *week[weekday]], 0, DAY) for weekday in range(7))

    # Since Project 2007 a file has each exception in both styles, and the old one lists a pattern day by day.
    stated = row.each("Exceptions", "Exception") or [day for day in days if not day.whole("DayType", most=7)]
    exceptions = [found for one in stated if (found := _exception(one, week_start))]
    exceptions.sort(key=lambda one: (not one.is_unbroken, one.recurs is Recurs.WEEKLY))
    return Calendar(
        name=row.text("Name"),
        week=tuple(tuple(united(hours)) for hours in whole_days),
        exceptions=(*exceptions, *base.exceptions),
        work_weeks=(*_work_weeks(row), *base.work_weeks),
    )


def _weekday(number: int) -> int:
    """Project counts from Sunday = 1."""
    return (number - 2) % 7


def _hours_by_weekday(days: Sequence[Values]) -> dict[int, Hours]:
    numbered = ((day.whole("DayType", most=7), day) for day in days if "DayWorking" in day.entry)
    return {_weekday(number): _hours(day) for number, day in numbered if number}


def _hours(day: Values) -> Hours:
    """A time that ends at or before its start runs into the next day."""
    if not day.flag("DayWorking"):
        return ()
    times = [
        (one.time_of_day("FromTime"), one.time_of_day("ToTime")) for one in day.each("WorkingTimes", "WorkingTime")
    ]
    stated = [(start, end) for start, end in times if start is not None and end is not None]
    return tuple(united((start, end if end > start else end + DAY) for start, end in stated)) or STANDARD_DAY


def _period(entry: Values) -> tuple[date, date] | None:
    for period in entry.each("TimePeriod"):
        first, last = period.moment("FromDate"), period.moment("ToDate")
        if first and last:
            return first.date(), last.date()
    entry.fault("TimePeriod", "An exception or a work week has no dates.")
    return None


def _exception(entry: Values, week_start: int) -> SpecialDays | None:
    if (period := _period(entry)) is None:
        return None
    recurs = Recurs(entry.whole("Type", most=max(Recurs)) or Recurs.DAILY)
    weekdays = tuple(_WEEKDAYS_OF_ITEM[entry.whole("MonthItem", most=len(_WEEKDAYS_OF_ITEM) - 1)])
    if recurs is Recurs.WEEKLY:
        weekdays = tuple(_weekday(bit + 1) for bit in range(7) if entry.whole("DaysOfWeek") >> bit & 1)
    return SpecialDays(
        *period,
        hours=_hours(entry),
        recurs=recurs,
        every=entry.whole("Period") or 1,
        weekdays=weekdays,
        month=entry.whole("Month", most=11) + 1,
        month_day=entry.whole("MonthDay", most=31) or 1,
        position=entry.whole("MonthPosition", most=_LAST),
        week_start=week_start,
        name=entry.text("Name"),
    )


def _work_weeks(row: Values) -> Iterator[SpecialDays]:
    for week in row.each("WorkWeeks", "WorkWeek"):
        if period := _period(week):
            days = [*week.each("WeekDays", "WeekDay"), *week.each("WeekDay")]
            for weekday, hours in _hours_by_weekday(days).items():
                yield SpecialDays(*period, hours=hours, recurs=Recurs.WEEKLY, weekdays=(weekday,))
