"""One aircraft's man-hours as they add up over time: as first issued, as earned, as still planned and as spent."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.issues import History, Issue
from hangar_planner.model.matching import matched
from hangar_planner.model.pieces import between, own_crews, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import earned_hours, planned_hours, spending
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.model.stand_ins import stand_in_groups

_Work = tuple[int, int, float]
"""So many hours, done evenly from a start to an end."""


class Curve(NamedTuple):
    """The hours reached at each minute, joined by straight lines. A minute that comes twice is a step."""

    minutes: NDArray[np.int64]
    hours: NDArray[np.float64]

    @classmethod
    def of(cls, work: list[_Work], through: Iterable[int] = (), base: float = 0) -> Curve:
        """It has a point at each minute of `through` too, and starts from `base` hours."""
        minutes = np.unique([*through, *(minute for start, end, _ in work for minute in (start, end))]).astype(np.int64)
        slopes, steps = np.zeros(len(minutes)), np.zeros(len(minutes))
        for start, end, hours in work:
            first, last = minutes.searchsorted((start, end))
            if end > start:
                slopes[first] += hours / (end - start)
                slopes[last] -= hours / (end - start)
            else:
                steps[first] += hours
        gains = np.zeros(len(minutes))
        gains[1:] = slopes.cumsum()[:-1] * np.diff(minutes)
        after = base + (gains + steps).cumsum()
        return cls(minutes.repeat(2), np.column_stack([after - steps, after]).ravel())

    @property
    def total(self) -> float:
        return float(self.hours[-1]) if len(self.hours) else 0.0

    def at(self, minute: int) -> float:
        return float(np.interp(minute, self.minutes, self.hours, left=0)) if len(self.hours) else 0.0


@dataclass(frozen=True, kw_only=True)
class Hours:
    aircraft: str
    earned: Curve
    """Up to Now."""
    planned: Curve
    """From Now on, where `earned` ends."""
    spent: Curve | None
    """None where nothing is booked."""
    issued: Curve | None = None
    """By the first issue that held the aircraft, which is `revision`."""
    revision: int | None = None
    lead: float = 0
    """The hours by which that issue's own tasks are further on at Now than it planned. Findings do not count."""
    slip: int = 0
    """The minutes by which the release is later than that issue forecast."""


def hours_of(aircraft: str, problem: Problem, schedule: Schedule, history: History) -> Hours:
    now = problem.settings.now or 0
    roster = Roster(problem)
    earned: list[_Work] = []
    planned: list[_Work] = []
    for task, slot in _tasks_of(aircraft, problem, schedule):
        pieces = _crews_at_work(roster, task, slot)
        done = earned_hours(task, slot.crews, slot.group)
        if task.actual_end is not None:
            earned += _spread(done, pieces, slot.start, slot.end)
            continue
        if done:
            earned += _spread(done, pieces, min(slot.start, now), now)
        planned += _spread(planned_hours(task) - done, pieces, max(slot.start, now), max(slot.end, now))
    earned_curve = Curve.of(earned, [now] if earned else [])
    booked = [(minute, minute, hours) for minute, hours in spending(problem, aircraft)]
    hours = Hours(
        aircraft=aircraft,
        earned=earned_curve,
        planned=Curve.of(planned, [now] if earned and planned else [], earned_curve.total),
        spent=Curve.of(booked, [now]) if booked else None,
    )
    for place, releases in enumerate(history.releases(problem)):
        if aircraft in releases:
            return _against(history[place], hours, problem, schedule)
    return hours


def _against(issue: Issue, hours: Hours, problem: Problem, schedule: Schedule) -> Hours:
    """A task counts with the hours that it had in the issue. One that has since been removed is not behind."""
    then, issued, _ = matched(issue.problem, issue.schedule, problem)
    roster = Roster(then)
    today = {task.id: (task, slot) for task, slot in _tasks_of(hours.aircraft, problem, schedule)}
    tasks = _tasks_of(hours.aircraft, then, issued)
    work: list[_Work] = []
    kept: list[_Work] = []
    done = 0.0
    for task, slot in tasks:
        own = _spread(planned_hours(task), _crews_at_work(roster, task, slot), slot.start, slot.end)
        work += own
        if task.id in today:
            kept += own
            done += planned_hours(task) * _share_done(*today[task.id])
    return replace(
        hours,
        issued=Curve.of(work),
        revision=issue.revision,
        lead=done - Curve.of(kept).at(problem.settings.now or 0),
        slip=_release(hours.aircraft, problem, schedule) - _release(hours.aircraft, then, issued) if tasks else 0,
    )


def _release(aircraft: str, problem: Problem, schedule: Schedule) -> int:
    """Reserve counts here, though not among the hours."""
    names = (task.id for task in problem.tasks if task.aircraft == aircraft)
    return max((schedule.slots[name].end for name in names if name in schedule.slots), default=0)


def _share_done(task: Task, slot: Slot) -> float:
    if whole := planned_hours(task):
        return earned_hours(task, slot.crews, slot.group) / whole
    return float(task.actual_end is not None)


def _tasks_of(aircraft: str, problem: Problem, schedule: Schedule) -> list[tuple[Task, Slot]]:
    """Tasks that need nobody, such as curing, have no man-hours. They count only where there is no other."""
    own = [task for task in problem.own_tasks if task.aircraft == aircraft and task.id in schedule.slots]
    stand_ins = stand_in_groups(problem)
    worked_on = [task for task in own if task.group not in stand_ins]
    return [(task, schedule.slots[task.id]) for task in worked_on or own]


def _crews_at_work(roster: Roster, task: Task, slot: Slot) -> list[Piece]:
    """The task's own crews over time, without those that it also needs."""
    doing = task.done_by(slot.group)
    if not slot.pieces:
        return [Piece(doing.group, *stretch, slot.crews) for stretch in roster.stretches(task, slot)]
    return [Piece(doing.group, part.start, part.end, max(1, own_crews(doing, part))) for part in parts_of(slot.pieces)]


def _spread(hours: float, pieces: list[Piece], first: int, last: int) -> list[_Work]:
    """Over the crews' working time between these minutes, or evenly over all of it for work done outside the shifts."""
    inside = between(pieces, first, last)
    whole = sum((piece.end - piece.start) * piece.crews for piece in inside)
    if not whole:
        return [(first, last, hours)]
    return [(piece.start, piece.end, hours * (piece.end - piece.start) * piece.crews / whole) for piece in inside]
