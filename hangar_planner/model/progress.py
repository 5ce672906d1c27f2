"""How far the work has come."""

from __future__ import annotations

from enum import Enum

from hangar_planner.model.problem import HOUR, Task


class Status(Enum):
    """The values are the planner's words."""

    NOT_STARTED = "Not started"
    WAITING = "Waiting for a part"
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


def planned_hours(task: Task) -> float:
    """The man-hours of the task's own group."""
    if task.duration is None:
        return float(task.man_hours or 0)
    return task.duration * task.crews / HOUR


def earned_hours(task: Task, crews: int) -> float:
    """The part of the planned hours that is done, when so many crews are at work on it."""
    if task.actual_end is not None:
        return planned_hours(task)
    left = task.minutes_left(crews)
    if not task.is_recorded or left is None or task.is_milestone:
        return 0.0
    return planned_hours(task) * max(0.0, 1 - left / task.minutes(crews))
