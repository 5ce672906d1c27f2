"""Deadlines of single tasks. They are in a column of the planner's own and steer nothing, but a miss is told."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta

from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, listing, name_of, rough_span

FINISH_BY = "Finish by"
_MOST_NAMED = 3


def missed_deadlines(problem: Problem, schedule: Schedule) -> dict[str, int]:
    """The minutes by which each task that is not done ends after its deadline, worst first."""
    start = problem.settings.start
    if start is None:
        return {}
    late = {}
    for task in problem.tasks:
        if not task.extra or task.actual_end is not None or task.id not in schedule.slots:
            continue
        deadline = _deadline(task, start)
        if deadline is not None and schedule.slots[task.id].end > deadline:
            late[task.id] = schedule.slots[task.id].end - deadline
    return dict(sorted(late.items(), key=lambda pair: -pair[1]))


def deadline_words(problem: Problem, schedule: Schedule) -> str:
    """A sentence without its full stop, or nothing if no deadline is missed."""
    late = missed_deadlines(problem, schedule)
    if not late:
        return ""
    misses = (f"{name_of(problem, name)} by {rough_span(minutes)}" for name, minutes in late.items())
    tasks = listing(misses, _MOST_NAMED)
    return f'It misses {count(len(late), "deadline")} under "{FINISH_BY}", which Solve does not aim for: {tasks}'


def last_moment(deadline: datetime) -> datetime:
    """A day without a time lasts to its end."""
    if deadline.time() == time.min and deadline.date() < date.max:
        return deadline + timedelta(days=1)
    return deadline


def _deadline(task: Task, start: datetime) -> int | None:
    """In minutes from `start`."""
    written = dict(task.extra).get(FINISH_BY)
    if not isinstance(written, datetime):
        return None
    return (last_moment(written).replace(tzinfo=start.tzinfo) - start) // timedelta(minutes=1)
