"""Time on duty as Microsoft Project's calendars hold it: day by day, and never across midnight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta

from hangar_planner.model.problem import DAY
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import Stretch, stretches_where

Hours = tuple[Stretch, ...]
"""A day's working times, in minutes after its midnight. There are none on a day off."""
Week = tuple[Hours, ...]
"""From Monday."""

ALL_DAY: Hours = ((0, DAY),)
_MOST_TIMES_A_DAY = 5
_MINUTE = timedelta(minutes=1)


class Days:
    """A run of whole days, in a plan whose minute 0 is `start`. `first` and `last` are the midnights around them."""

    def __init__(self, start: datetime, first: int, last: int) -> None:
        """The days that hold these two minutes, and those between."""
        self.start = start
        first_date = (start + first * _MINUTE).date()
        self.first = self.midnight(first_date)
        self.dates = [first_date + timedelta(days=number) for number in range((last - self.first) // DAY + 1)]
        self.last = self.first + DAY * len(self.dates)

    def midnight(self, day: date) -> int:
        """The minute at which it begins."""
        return (datetime.combine(day, time()) - self.start) // _MINUTE

    def hours(self, stretches: Iterable[Stretch]) -> dict[date, Hours]:
        """Of stretches in order. Where a day has more than Project takes, its shortest breaks are closed."""
        found: list[list[Stretch]] = [[] for _ in self.dates]
        for start, end in stretches:
            since = max(start, self.first) - self.first
            until = min(end, self.last) - self.first
            if since < until:
                for day in range(since // DAY, -(-until // DAY)):
                    found[day].append((max(since - day * DAY, 0), min(until - day * DAY, DAY)))
        return {day: _few_enough(times) for day, times in zip(self.dates, found, strict=True)}

    def duty(self, roster: Roster, group: str) -> list[Stretch]:
        """When the group has anyone on duty."""
        steps = roster.on_duty(group, self.first, self.last)
        return stretches_where(steps.times, steps.levels > 0)


def _few_enough(times: list[Stretch]) -> Hours:
    while len(times) > _MOST_TIMES_A_DAY:
        place = min(range(1, len(times)), key=lambda k: times[k][0] - times[k - 1][1])
        times[place - 1 : place + 1] = [(times[place - 1][0], times[place][1])]
    return tuple(times)


def usual_week(hours: Mapping[date, Hours]) -> Week:
    """For each weekday, the hours that it has most often."""
    counts: list[Counter[Hours]] = [Counter() for _ in range(7)]
    for day, times in hours.items():
        counts[day.weekday()][times] += 1
    return tuple(counted.most_common(1)[0][0] if counted else () for counted in counts)


def minutes_in(stretches: Iterable[Stretch]) -> int:
    return sum(end - start for start, end in stretches)
