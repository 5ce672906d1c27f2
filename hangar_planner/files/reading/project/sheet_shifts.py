"""A sheet holds no calendar. This finds the working week with which its dates fit its durations."""

from __future__ import annotations

from collections import Counter
from datetime import datetime, timedelta

from hangar_planner.files import kinds
from hangar_planner.files.reading.project.records import ProjectPlan
from hangar_planner.files.reading.project.xml_calendars import Calendar
from hangar_planner.model.problem import DAY, HOUR, Shift
from hangar_planner.model.wording import times_as_code

_Hours = tuple[tuple[int, int], ...]
_MORNING, _NOON = 8 * HOUR, 12 * HOUR
_TASKS_TRIED = 200
_LONGEST_TRIED = timedelta(days=60)


def likely_shifts(plan: ProjectPlan) -> list[Shift]:
    """Project's standard week, unless another fits more of the tasks."""
    timed = [
        (task.start, task.finish, task.duration)
        for task in plan.tasks
        if task.start and task.finish and task.duration and not task.is_elapsed
        if timedelta(0) <= task.finish - task.start < _LONGEST_TRIED
    ]
    timed = timed[:: len(timed) // _TASKS_TRIED + 1]
    days_tried = [_standard_day(plan.minutes_per_day)]
    if plan.has_times and timed:
        days_tried += _days_between([start for start, _, _ in timed], [finish for _, finish, _ in timed])

    def fit(week: tuple[int, _Hours]) -> int:
        days, hours = week
        calendar = Calendar(name="", week=(hours,) * days + ((),) * (7 - days))
        if plan.has_times:
            return sum(calendar.minutes_between(start, finish) == minutes for start, finish, minutes in timed)
        spare = (
            calendar.minutes_between(start, finish + timedelta(days=1)) - minutes for start, finish, minutes in timed
        )
        return sum(0 <= minutes < 2 * plan.minutes_per_day for minutes in spare)

    days, hours = max(((days, hours) for hours in days_tried for days in (5, 6, 7)), key=fit)
    return [Shift(days=tuple(range(days)), start=since, end=until % DAY) for since, until in hours]


def shifts_text(shifts: list[Shift]) -> str:
    """As the setting Shifts takes them."""
    notation = kinds.Notation()
    return "; ".join(f"{kinds.DAYS.write(one.days, notation)} {times_as_code(one.start, one.end)}" for one in shifts)


def _standard_day(minutes: int) -> _Hours:
    """From 08:00, with an hour's break at noon if that fits."""
    if minutes <= _NOON - _MORNING:
        return ((_MORNING, _MORNING + minutes),)
    if _MORNING + minutes + HOUR <= DAY:
        return (_MORNING, _NOON), (_NOON + HOUR, _MORNING + minutes + HOUR)
    return ((DAY - minutes, DAY),)


def _days_between(starts: list[datetime], finishes: list[datetime]) -> list[_Hours]:
    """From an early or usual start to a late or usual finish, with and without a break, and round the clock."""
    mornings = Counter(moment.hour * HOUR + moment.minute for moment in starts)
    evenings = Counter(moment.hour * HOUR + moment.minute or DAY for moment in finishes)
    days: list[_Hours] = []
    for since in dict.fromkeys((min(mornings), mornings.most_common(1)[0][0])):
        for until in dict.fromkeys((max(evenings), evenings.most_common(1)[0][0])):
            if since < until:
                days.append(((since, until),))
            if since < _NOON < until - HOUR:
                for pause in (HOUR // 2, HOUR):
                    days.append(((since, _NOON), (_NOON + pause, until)))
    return [*days, ((0, DAY),)]
