"""Who is on duty when, and so when a task works and when it pauses."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.problem import DAY, HOUR, LONGEST_PLAN, WEEK, Need, Problem, Shift, Task
from hangar_planner.model.schedule import Slot

Minutes = NDArray[np.int64]
Stretch = tuple[int, int]


def columns_of(rows: Sequence[tuple[int, ...]], width: int) -> Minutes:
    """Several times quicker than numpy's own reading of a list of tuples."""
    return np.fromiter(chain.from_iterable(rows), np.int64, width * len(rows)).reshape(-1, width).T.copy()


class Steps(NamedTuple):
    """A level that changes over time: `levels[k]` holds from `times[k]` to the next time."""

    times: Minutes
    levels: Minutes

    @classmethod
    def adding(cls, starts: Minutes, ends: Minutes, amounts: Minutes) -> Steps:
        times, place = np.unique(np.concatenate([starts, ends]), return_inverse=True)
        changes = np.bincount(place, np.concatenate([amounts, -amounts]), len(times))
        return cls(times, np.cumsum(changes).astype(np.int64))

    @classmethod
    def of(cls, blocks: list[tuple[int, int, int]]) -> Steps:
        """The sum of (start, end, amount) blocks."""
        return cls.adding(*columns_of(blocks, 3))

    def at(self, moments: Minutes) -> Minutes:
        levels: Minutes = np.concatenate([[0], self.levels])[np.searchsorted(self.times, moments, side="right")]
        return levels

    def area(self) -> int:
        return int(np.diff(self.times) @ self.levels[:-1])


def clipped(stretches: list[Stretch], first: int, last: int) -> list[Stretch]:
    """Their parts between these two minutes."""
    return [(max(start, first), min(end, last)) for start, end in stretches if start < last and first < end]


def stretches_where(times: Minutes, holds: NDArray[np.bool_]) -> list[Stretch]:
    """Joins up the intervals `times[k]` to `times[k + 1]` in which `holds[k]`."""
    edges = times[np.flatnonzero(np.diff(np.concatenate([[False], holds[:-1], [False]])))] if len(times) else times
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def needs_of(task: Task, crews: int) -> tuple[Need, ...]:
    """Crews that the task takes from each group."""
    if not task.also_needs:
        return ((task.group, crews),)
    total = {task.group: crews}
    for group, amount in task.also_needs:
        total[group] = total.get(group, 0) + amount
    return tuple(total.items())


def shifts_of(shifts: Sequence[Shift], group: str) -> list[Shift]:
    """The group's own shifts, or else those without a group."""
    return [shift for shift in shifts if shift.group == group] or [shift for shift in shifts if shift.group is None]


def most_on_shift(problem: Problem, group: str) -> int:
    """The most crews that the group has on duty at once in an ordinary week."""
    usual = Problem(groups=problem.groups, shifts=problem.shifts)
    return int(Roster(usual).on_duty(group, 0, WEEK).levels.max())


class _Windows(NamedTuple):
    first: int
    last: int
    starts: list[int]
    ends: list[int]
    worked: list[int]  # working minutes up to each end


class Roster:
    """The shifts and absences of a problem, unrolled on demand."""

    _latest: ClassVar[tuple[object, dict[tuple[Need, ...], _Windows]]] = (None, {})
    """Most edits leave the calendar as it was, and need not unroll it again."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._crews = {group.name: group.crews for group in problem.groups}
        start = problem.settings.start
        self._monday = 0 if start is None else -(start.weekday() * DAY + start.hour * HOUR + start.minute)
        calendar, windows = Roster._latest
        own = (self._crews, self._monday, problem.shifts, problem.absences, problem.overtime)
        self._windows = windows if calendar == own else {}
        Roster._latest = own, self._windows

    def on_duty(self, group: str, first: int, last: int) -> Steps:
        """Crews of the group on duty from `first` to `last`."""
        problem, crews = self._problem, self._crews[group]
        shifts = shifts_of(problem.shifts, group)
        blocks = [(first, last, 0 if shifts else crews)]
        for monday in range(first - (first - self._monday) % WEEK - WEEK, last, WEEK) if shifts else ():
            for shift in shifts:
                end = shift.end if shift.end > shift.start else shift.end + DAY
                size = crews if shift.crews is None else shift.crews
                blocks += [(monday + day * DAY + shift.start, monday + day * DAY + end, size) for day in shift.days]
        blocks += [
            (extra.start, extra.end, crews if extra.crews is None else extra.crews)
            for extra in problem.overtime
            if extra.group in (None, group)
        ]
        everyone = sum(size for _, _, size in blocks)
        blocks += [
            (absence.start, absence.end, -(everyone if absence.crews is None else absence.crews))
            for absence in problem.absences
            if absence.group in (None, group)
        ]
        starts, ends, amounts = columns_of(blocks, 3)
        steps = Steps.adding(starts.clip(first, last), ends.clip(first, last), amounts)
        return Steps(steps.times, steps.levels.clip(0))

    def stretches(self, task: Task, slot: Slot) -> list[Stretch]:
        """The parts of the slot in which the task works."""
        if task.hold_until is not None and (hold := task.hold(self._problem.settings.now)):
            before = slot._replace(end=min(slot.end, hold[0]))
            after = slot._replace(start=max(slot.start, hold[1]))
            return self._staffed(task, before) + self._staffed(task, after)
        return self._staffed(task, slot)

    def minutes_after(self, task: Task, slot: Slot, minute: int) -> int:
        """The time that the task works in this slot from that minute on."""
        return sum(end - start for start, end in clipped(self.stretches(task, slot), minute, slot.end))

    def _staffed(self, task: Task, slot: Slot) -> list[Stretch]:
        start, end, crews = slot
        if end <= start or task.is_milestone:
            return []
        _, _, starts, ends, _ = self._covering(needs_of(task, crews), start, end)
        first = bisect_right(ends, start)
        if first < len(ends) and starts[first] <= start and end <= ends[first]:
            return [(start, end)]
        return [(max(starts[k], start), min(ends[k], end)) for k in range(first, bisect_left(starts, end))]

    def finish(self, needs: tuple[Need, ...], start: int, minutes: int) -> int | None:
        """When so many working minutes from `start` are over; None if the crews are never there for that long."""
        if minutes == 0:
            return start
        last = start + minutes
        while True:
            windows = self._covering(needs, start, last)
            k = bisect_right(windows.ends, start)
            if k < len(windows.ends):
                goal = windows.worked[k] - (windows.ends[k] - max(start, windows.starts[k])) + minutes
                k = bisect_left(windows.worked, goal)
                if k < len(windows.ends):
                    return windows.ends[k] - (windows.worked[k] - goal)
            if windows.last > start + LONGEST_PLAN:
                return None
            last = windows.last + 1

    def slot(self, task: Task, start: int, crews: int) -> Slot:
        """Where the task ends if it starts here. Progress counts only at the recorded start."""
        resume, minutes, at_least = start, task.minutes(crews), start
        if start == task.actual_start:
            if task.actual_end is not None:
                return Slot(start, task.actual_end, crews)
            now = self._problem.settings.now
            at_least = start if now is None else max(start, now)
            if hold := task.hold(now):
                at_least = resume = hold[1]
            if (left := task.minutes_left(crews)) is not None:
                resume, minutes = at_least, left
        end = self.finish(needs_of(task, crews), resume, minutes)
        return Slot(start, max(at_least, resume + minutes if end is None else end), crews)

    def _covering(self, needs: tuple[Need, ...], first: int, last: int) -> _Windows:
        known = self._windows.get(needs)
        if known is not None and known.first <= first and last <= known.last:
            return known
        first = min(first, known.first if known else 0) - WEEK
        last = max(last, known.last if known else 0)
        last += last - first  # doubling keeps the unrolling linear overall
        duties = [(self.on_duty(group, first, last), amount) for group, amount in needs]
        times = np.unique(np.concatenate([duty.times for duty, _ in duties]))
        spans = stretches_where(times, np.logical_and.reduce([duty.at(times) >= amount for duty, amount in duties]))
        worked = list(accumulate(end - start for start, end in spans))
        known = self._windows[needs] = _Windows(first, last, [s for s, _ in spans], [e for _, e in spans], worked)
        return known
