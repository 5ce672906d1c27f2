"""Shifts, overtime and absences unrolled for the solver. The checker has its own reading of them, on purpose."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.problem import DAY, HOUR, WEEK, Need, Problem, Task

Line = tuple[NDArray[Any], NDArray[Any]]
"""The moments at which a level changes, from 0, and the level from each."""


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
    """From `first` on, with nobody from `last` on."""
    week = week_of(problem, group, crews)
    changes = np.flatnonzero(week != np.roll(week, 1))
    extra = [row for row in problem.overtime if row.group in (None, group)]
    away = [row for row in problem.absences if row.group in (None, group)]
    weeks = np.arange(first // WEEK, last // WEEK + 1) * WEEK
    edges = [first, last, *(edge for rows in (extra, away) for row in rows for edge in (row.start, row.end))]
    times = np.unique(np.concatenate([np.add.outer(weeks, changes).ravel(), edges]).clip(first, last))
    level = week[times % WEEK]
    for row in extra:
        level[(row.start <= times) & (times < row.end)] += crews if row.crews is None else row.crews
    for absence in away:
        level[(absence.start <= times) & (times < absence.end)] -= 2**40 if absence.crews is None else absence.crews
    level = level.clip(0)
    level[-1] = 0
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
        self.lines = {group.name: on_duty(problem, group.name, group.crews, first, last) for group in problem.groups}
        self._windows: dict[tuple[Need, ...], NDArray[Any]] = {}

    def changes(self) -> NDArray[Any]:
        """Every moment at which some group's crews on duty change."""
        return np.unique(np.concatenate([[0], *(times for times, _ in self.lines.values())]))

    def windows(self, needs: dict[str, int]) -> NDArray[Any]:
        """Rows of (start, end) in which all these crews are on duty."""
        if (key := tuple(needs.items())) not in self._windows:
            self._windows[key] = windows((self.lines[group], amount) for group, amount in key)
        return self._windows[key]

    def work_off(self, needs: dict[str, int], start: int, minutes: int) -> int | None:
        """When so many working minutes from `start` are over; None if the crews are not there for that long."""
        if not minutes:
            return start
        open_times = self.windows(needs).clip(start)
        worked = np.cumsum(open_times[:, 1] - open_times[:, 0])
        k = int(np.searchsorted(worked, minutes))
        return int(open_times[k, 1] - worked[k] + minutes) if k < len(worked) else None
