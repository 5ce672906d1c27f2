"""Where Now is likely to be, and what moving it does to a problem."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from hangar_planner.model import edits
from hangar_planner.model.problem import DAY, WEEK, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.shifts import midnight_before, shifts_between

_ROUNDED_TO = 15
"""Minutes, of the computer's time."""


def likely_now(problem: Problem, schedule: Schedule, clock: datetime, *, is_same_day: bool = False) -> int:
    """The computer's time if that falls within the plan.

    Otherwise the start of the next day's first shift, or the problem's own Now if it `is_same_day`.
    """
    settings = problem.settings
    first = max(settings.now or 0, min((slot.start for slot in schedule.slots.values()), default=0))
    last = max((slot.end for slot in schedule.slots.values()), default=0)
    if settings.start is not None:
        rounded = clock.replace(minute=clock.minute - clock.minute % _ROUNDED_TO, second=0, microsecond=0)
        minute = (rounded - settings.start) // timedelta(minutes=1)
        if 0 <= minute <= last + DAY:
            return max(minute, settings.now or 0)
    if is_same_day and settings.now is not None:
        return settings.now
    tomorrow = midnight_before(settings, first) + DAY
    usual = _starts(replace(problem, overtime=()), tomorrow)
    first_start = next(_starts(problem, tomorrow), tomorrow)
    # Those who come in early do not move the morning. A day that has only overtime begins with that.
    day_end = midnight_before(settings, first_start) + DAY
    return next((start for start in usual if start < day_end), first_start)


def _starts(problem: Problem, since: int) -> Iterator[int]:
    """Of the shifts in the week from then."""
    return (shift.start for shift in shifts_between(problem, since, since + WEEK) if shift.start >= since)


def at_now(problem: Problem, now: int) -> Problem:
    """With this Now, and without the pins that it has passed on tasks that have not started."""
    missed = [
        replace(task, pinned_start=None)
        for task in problem.own_tasks
        if task.pinned_start is not None and task.pinned_start < now and not task.is_recorded
    ]
    return edits.with_settings(edits.with_tasks(problem, missed) if missed else problem, now=now)
