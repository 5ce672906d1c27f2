"""Shifts, overtime and absences unrolled for the solver. The checker has its own reading of them, on purpose."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.problem import DAY, HOUR, LONGEST_PLAN, WEEK, Need, Problem, Task
from hangar_planner.solver.instance.attendance import Attendance

Line = tuple[NDArray[Any], NDArray[Any]]
"""The moments at which a level changes, from 0, and the level from each."""

_LONGEST_ROSTER = 4 * 365 * DAY
"""People's shifts are unrolled no further from Now, since that takes time for each of them."""


def has_shifts(problem: Problem) -> bool:
    """Whether those on duty change day by day, and not only with absences."""
    return bool(problem.shifts or problem.roster or any(person.pattern for person in problem.people))


def last_horizon(problem: Problem) -> int:
    """Shifts are never unrolled beyond this minute."""
    if problem.people and has_shifts(problem):
        return min(LONGEST_PLAN, max(0, problem.settings.now or 0) + _LONGEST_ROSTER)
    return LONGEST_PLAN


def crews_needed(task: Task, crews: int) -> dict[str, int]:
    """For each group, the crews that the task takes when it has so many of its own."""
    needs = {task.group: crews}
    for group, amount in task.also_needs:
        needs[group] = needs.get(group, 0) + amount
    return needs


def week_of(problem: Problem, group: str, crews: int) -> NDArray[Any]:
    """Crews on duty in each minute of a usual week that begins at the plan's start."""
    shifts = [s for s in problem.shifts if s.group == group] or [s for s in problem.shifts if s.group is None]
    week = np.full(WEEK, 0 if shifts else crews)
    for shift in shifts:
        minutes = np.arange((shift.end - shift.start) % DAY or DAY) + shift.start
        for day in shift.days:
            week[(minutes + day * DAY) % WEEK] += crews if shift.crews is None else shift.crews
    start = problem.settings.start
    return week if start is None else np.roll(week, -(start.weekday() * DAY + start.hour * HOUR + start.minute))


def on_duty(problem: Problem, group: str, crews: int, first: int, last: int) -> Line:
    """Alike crews from `first` on, with nobody from `last` on, and before absences."""
    week = week_of(problem, group, crews)
    changes = np.flatnonzero(week != np.roll(week, 1))
    extra = [row for row in problem.overtime if row.group in (None, group) and row.person is None]
    weeks = np.arange(first // WEEK, last // WEEK + 1) * WEEK
    edges = [first, last, *(edge for row in extra for edge in (row.start, row.end))]
    times = np.unique(np.concatenate([np.add.outer(weeks, changes).ravel(), edges]).clip(first, last))
    level = week[times % WEEK]
    for row in extra:
        level[(row.start <= times) & (times < row.end)] += crews if row.crews is None else row.crews
    level[-1] = 0
    return times, level


def less_absences(problem: Problem, group: str, line: Line) -> Line:
    """Without the crews that are away from the group as a whole."""
    away = [row for row in problem.absences if row.group in (None, group) and row.person is None]
    edges = np.array([edge for row in away for edge in (row.start, row.end)], np.int64)
    times = np.union1d(line[0], edges.clip(line[0][0], line[0][-1]))
    level = line[1][np.searchsorted(line[0], times, "right") - 1].astype(np.int64)
    for absence in away:
        level[(absence.start <= times) & (times < absence.end)] -= 2**40 if absence.crews is None else absence.crews
    return without_repeats(times, level.clip(0))


def without_repeats(times: NDArray[Any], level: NDArray[Any]) -> Line:
    keep = np.concatenate([[True], np.diff(level) != 0])
    return times[keep], level[keep]


def windows(lines: Iterable[tuple[Line, int]]) -> NDArray[Any]:
    """Rows of (start, end) in which each line is at least its amount."""
    needs = list(lines)
    times = np.unique(np.concatenate([line[0] for line, _ in needs]))
    enough = np.all([level[np.searchsorted(at, times, "right") - 1] >= amount for (at, level), amount in needs], axis=0)
    return times[np.flatnonzero(np.diff(enough, prepend=False))].reshape(-1, 2)


class Duties:
    """Every group's line over one stretch of time."""

    def __init__(self, problem: Problem, first: int, last: int) -> None:
        self._problem = problem
        self.attendance = Attendance(problem, first, last)
        self.lines: dict[str, Line] = {}
        for group in problem.groups:
            if group.name in problem.members:
                line = self.count_of(problem.members[group.name])
            else:
                line = on_duty(problem, group.name, group.crews, first, last)
            self.lines[group.name] = less_absences(problem, group.name, line)
        self.pools: dict[tuple[str, ...], Line] = {}
        """The lines of the further resources that stand for people, by their names."""
        self._windows: dict[tuple[Need, ...], NDArray[Any]] = {}

    def count_of(self, names: Collection[str]) -> Line:
        """How many of these people are on duty, up to the last moment."""
        columns = [number for number, person in enumerate(self._problem.people) if person.name in names]
        return self.attendance.times, self.attendance.present[:, columns].sum(axis=1)

    def changes(self) -> NDArray[Any]:
        """Every moment at which those on duty change."""
        people = self.attendance.times if self._problem.people else self.attendance.times[:0]
        return np.unique(np.concatenate([[0], people, *(times for times, _ in self.lines.values())]))

    def windows(self, needs: dict[str, int]) -> NDArray[Any]:
        """Rows of (start, end) in which all these crews are on duty."""
        if (key := tuple(needs.items())) not in self._windows:
            self._windows[key] = windows((self.lines[group], amount) for group, amount in key)
        return self._windows[key]


def work_off(open_times: NDArray[Any], start: int, minutes: int) -> int | None:
    """When so many minutes in these windows from `start` are over; None if they are not open for that long."""
    if not minutes:
        return start
    open_times = open_times.clip(start)
    worked = np.cumsum(open_times[:, 1] - open_times[:, 0])
    k = int(np.searchsorted(worked, minutes))
    return int(open_times[k, 1] - worked[k] + minutes) if k < len(worked) else None


def after_duty(open_times: NDArray[Any], moment: int, minutes: int, never: int) -> int:
    """The first moment that is so many minutes in these windows after this one. 0 if they go back past the first."""
    goal = int(np.diff(open_times.clip(max=moment)).sum()) + minutes
    if goal <= 0:
        return 0
    over = work_off(open_times, int(open_times[0, 0]), goal) if len(open_times) else None
    return never if over is None else over
