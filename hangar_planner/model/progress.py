"""How far the work has come."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum
from typing import Any

from hangar_planner.model.links import is_reached
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.problem import HOUR, Problem, Settings, Task
from hangar_planner.model.schedule import Piece
from hangar_planner.model.wording import listing, moment

NO_TIME_LEFT: dict[str, Any] = dict.fromkeys(("remaining", "remaining_man_hours", "done_percent"))
"""The fields that say what a started task has left, each empty."""
NO_WORK_DONE = NO_TIME_LEFT | dict.fromkeys(("actual_start", "actual_end", "hold_until"))
NO_PROGRESS = NO_WORK_DONE | {"booked_hours": None, "bookings": ()}
"""Every field of a task that records what has happened, with its value while nothing has."""


class Status(Enum):
    """The values are the planner's words."""

    NOT_STARTED = "Not started"
    WAITING = "Waiting"
    STARTED = "Started"
    DONE = "Done"


def status(task: Task, now: int | None) -> Status:
    if task.actual_end is not None:
        return Status.DONE
    if task.is_recorded:
        return Status.STARTED
    if task.not_before is not None and task.not_before > (now or 0):
        return Status.WAITING
    return Status.NOT_STARTED


def why_not_done(problem: Problem, tasks: Sequence[Task]) -> str:
    """A sentence on the first of these tasks that still waits for a date or for other work. Empty if none does."""
    names = {task.id for task in tasks}
    still_open = defaultdict(list)
    for other in problem.own_tasks:
        if other.actual_end is None and other.id not in names:
            still_open[other.aircraft].append(other)
    for task in tasks:
        until = waits_until(task)
        if until is not None and until > (problem.settings.now or 0):
            return f"{task.id} waits for a part, or is on hold, until {moment(problem.settings, until)}."
        leaders = [name for name in _awaited_by_links(problem, task) if name not in names]
        if not task.is_recorded:
            leaders += [other.id for other in still_open[task.aircraft] if _comes_before(problem, other, task)]
        if leaders:
            return f"{task.id} waits for unfinished work: {listing(dict.fromkeys(leaders), 3)}."
    return ""


def _awaited_by_links(problem: Problem, task: Task) -> list[str]:
    """The tasks that must get further before this one can be done. A lead lets it go ahead of them."""
    if task.actual_end is not None:
        return []
    links = (link for link in task.all_links if link.lag >= 0 and (link.to_end or not task.is_recorded))
    return [link.earlier for link in links if not is_reached(link, problem.task_by_id[link.earlier])]


def _comes_before(problem: Problem, one: Task, other: Task) -> bool:
    """By phase or by step, of two tasks on one aircraft."""
    orders = [(problem.order_rank(one), problem.order_rank(other))]
    if one.group == other.group:
        orders.append((one.step, other.step))
    return any(first is not None and second is not None and first < second for first, second in orders)


def frozen_until(settings: Settings) -> int | None:
    """None also once Now has passed it."""
    if settings.frozen_until is None or settings.frozen_until <= (settings.now or 0):
        return None
    return settings.frozen_until


def waits_until(task: Task) -> int | None:
    """The time before which no more work is done on it: a started task's hold, or another's Not before."""
    return task.hold_until if task.is_recorded else task.not_before


def is_short_hold(task: Task, now: int | None) -> bool:
    """Whether it goes on within an hour of Now. Its card says when, and nobody needs to be told more."""
    hold = task.hold(now)
    return hold is not None and hold[1] - hold[0] < HOUR


def planned_hours(task: Task) -> float:
    """The man-hours of the task's own group."""
    if task.duration is None:
        return float(task.man_hours or 0)
    return task.duration * task.crews / HOUR


def man_hours_of(minutes: int, crews: int) -> Decimal:
    """Cut to two decimals, which still gives these very minutes when it is rounded up again."""
    return Decimal(minutes * crews * 100 // HOUR) / 100


def crew_minutes(task: Task, pieces: Sequence[Piece]) -> int:
    """The work in these pieces, counting each crew that does the task itself. The task is as its group does it."""
    return sum((part.end - part.start) * own_crews(task, part) for part in parts_of(pieces))


def work_in(task: Task, pieces: Sequence[Piece]) -> int:
    """The minutes that these pieces count towards the task: of each crew for man-hours, and else of working time."""
    if task.duration is None:
        return crew_minutes(task, pieces)
    return sum(part.end - part.start for part in parts_of(pieces))


def earned_hours(task: Task, crews: int, group: str | None = None) -> float:
    """The part of the planned hours that is done, when so many crews are at work on it, of this group or its own."""
    if task.actual_end is not None:
        return planned_hours(task)
    chosen = task.done_by(group)
    left = chosen.minutes_left(crews)
    if not task.is_recorded or left is None or task.is_milestone:
        return 0.0
    return planned_hours(task) * max(0.0, 1 - left / chosen.minutes(crews))


def hours_left(task: Task, crews: int) -> float | None:
    """The man-hours that a started task has left, if it says so."""
    if task.actual_end is not None or not task.is_recorded:
        return None
    if task.remaining is None and task.remaining_man_hours is not None:
        return float(task.remaining_man_hours)
    left = task.minutes_left(crews)
    return None if left is None else left * crews / HOUR


def spent_hours(task: Task) -> float:
    """The man-hours booked on it. The stated total may be ahead of the dated bookings, and then includes them."""
    return float(max(task.booked_hours or 0, sum(hours for _, hours in task.bookings)))


def spending(problem: Problem, aircraft: str) -> list[tuple[int, float]]:
    """(minute, man-hours) for all that is booked on the aircraft, in order of time and not before its arrival.

    Hours without a date count at the task's end, or else at Now.
    """
    arrival = problem.aircraft_by_name[aircraft].arrival or 0
    spent: list[tuple[int, float]] = []
    for task in problem.own_tasks:
        if task.aircraft != aircraft:
            continue
        spent += [(minute, float(hours)) for minute, hours in task.bookings]
        undated = (task.booked_hours or 0) - sum(hours for _, hours in task.bookings)
        if undated > 0:
            minute = problem.settings.now if task.actual_end is None else task.actual_end
            spent.append((minute or 0, float(undated)))
    return sorted((max(arrival, minute), hours) for minute, hours in spent)
