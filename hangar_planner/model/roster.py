"""Who is on duty when, and so when a task works and when it pauses."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from typing import ClassVar, NamedTuple

import numpy as np

from hangar_planner.model.attendance import Attendance, shifts_of
from hangar_planner.model.pieces import last_team, worked
from hangar_planner.model.problem import DAY, HOUR, LONGEST_PLAN, WEEK, Need, Problem, Task
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import Steps, Stretch, clipped, columns_of, stretches_where
from hangar_planner.model.teams import Staffing, can_staff

_LONGEST_WAIT_FOR_PEOPLE = 2 * 365 * DAY
"""Unrolling every person's roster for as long as a plan can last would take seconds."""


def needs_of(task: Task, crews: int) -> tuple[Need, ...]:
    """Crews that the task takes from each group."""
    if not task.also_needs:
        return ((task.group, crews),)
    total = {task.group: crews}
    for group, amount in task.also_needs:
        total[group] = total.get(group, 0) + amount
    return tuple(total.items())


def needs_in(task: Task, slot: Slot) -> tuple[Need, ...]:
    """The most crews that it takes from each group in this slot, which may have chosen another group for it."""
    return needs_of(task.done_by(slot.group), slot.crews)


def possible_groups(task: Task) -> tuple[str, ...]:
    """Those that could do it, and those that it also needs."""
    return (*task.group_choices, *(group for group, _ in task.also_needs))


def fixed_team(task: Task, slot: Slot) -> tuple[str, ...]:
    """The people of a task that cannot be handed over, without whom it pauses. Nobody for any other task."""
    return () if task.can_hand_over else last_team(slot.pieces)


def most_on_shift(problem: Problem, group: str) -> int:
    """The most crews that the group has on duty at once in an ordinary week."""
    usual = Problem(groups=problem.groups, shifts=problem.shifts, people=problem.people, roster=problem.roster,
                    shift_codes=problem.shift_codes, settings=problem.settings)  # fmt: skip
    first = problem.settings.now or 0
    return int(Roster(usual).on_duty(group, first, first + WEEK).levels.max())


def _power_of_two(at_least: int) -> int:
    return 1 << int(at_least).bit_length()


class _Windows(NamedTuple):
    first: int
    last: int
    starts: list[int]
    ends: list[int]
    worked: list[int]  # working minutes up to each end

    def worked_by(self, moment: int) -> int:
        k = bisect_right(self.starts, moment) - 1
        return self.worked[k] - max(0, self.ends[k] - moment) if k >= 0 else 0


_Demand = tuple[tuple[Need, ...], Staffing | None]


@dataclass
class _Unrolled:
    """What has been worked out for one calendar."""

    calendar: object
    attendance: Attendance
    windows: dict[_Demand, _Windows] = field(default_factory=dict)
    staffings: dict[object, Staffing] = field(default_factory=dict)
    duties: dict[tuple[str, int, int], Steps] = field(default_factory=dict)


class Roster:
    """The shifts, rosters and absences of a problem, unrolled on demand."""

    _latest: ClassVar[_Unrolled | None] = None
    """Most edits leave the calendar as it was, and need not unroll it again."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._crews = {group.name: group.crews for group in problem.groups}
        start = problem.settings.start
        self._monday = 0 if start is None else -(start.weekday() * DAY + start.hour * HOUR + start.minute)
        calendar = (self._crews, self._monday, problem.shifts, problem.absences, problem.overtime, problem.people,
                    problem.shift_codes, problem.roster)  # fmt: skip
        unrolled = Roster._latest
        if unrolled is None or unrolled.calendar != calendar:
            unrolled = Roster._latest = _Unrolled(calendar, Attendance(problem))
        self._windows = unrolled.windows
        self._staffings = unrolled.staffings
        self._duties = unrolled.duties
        self.attendance = unrolled.attendance

    def on_duty(self, group: str, first: int, last: int) -> Steps:
        """Crews of the group on duty from `first` to `last`. A person counts for each of their groups."""
        problem = self._problem
        if group in problem.members:
            members = self.attendance.as_set(problem.members[group])
            blocks = [(start, end, (there & members).bit_count()) for start, end, there in self._changes(first, last)]
        else:
            blocks = self._alike_crews(group, first, last)
        everyone = sum(size for _, _, size in blocks)
        blocks += [
            (absence.start, absence.end, -(everyone if absence.crews is None else absence.crews))
            for absence in problem.absences
            if absence.group in (None, group) and absence.person is None
        ]
        starts, ends, amounts = columns_of(blocks, 3)
        steps = Steps.adding(starts.clip(first, last), ends.clip(first, last), amounts)
        return Steps(steps.times, steps.levels.clip(0))

    def _changes(self, first: int, last: int) -> list[tuple[int, int, int]]:
        return list(self.attendance.changes(first, last)) or [(first, last, 0)]

    def _alike_crews(self, group: str, first: int, last: int) -> list[tuple[int, int, int]]:
        problem, crews = self._problem, self._crews[group]
        shifts = shifts_of(problem.shifts, group)
        blocks = [(first, last, 0 if shifts else crews)]
        for monday in range(first - (first - self._monday) % WEEK - WEEK, last, WEEK) if shifts else ():
            for shift in shifts:
                end = shift.end if shift.end > shift.start else shift.end + DAY
                size = crews if shift.crews is None else shift.crews
                blocks += [(monday + day * DAY + shift.start, monday + day * DAY + end, size) for day in shift.days]
        return blocks + [
            (extra.start, extra.end, crews if extra.crews is None else extra.crews)
            for extra in problem.overtime
            if extra.group in (None, group) and extra.person is None
        ]

    def staffing(self, task: Task, crews: int, team: Collection[str] = ()) -> Staffing | None:
        """What the task asks of its people, if it asks anything. `team` must be on it, beside those pinned to it."""
        problem = self._problem
        if not problem.people or task.is_milestone:
            return None
        needs, kind = needs_of(task, crews), problem.aircraft_by_name[task.aircraft].type
        key = needs, task.licences, kind, task.pinned_people, tuple(team)
        if (staffing := self._staffings.get(key)) is None:
            as_set = self.attendance.as_set
            named = [(group, amount) for group, amount in needs if group in problem.members]
            seats = [seat for group, amount in named for seat in [(group, as_set(problem.members[group]))] * amount]
            holders = (as_set(p.name for p in problem.people if p.holds(one, kind)) for one in task.licences)
            staffing = Staffing(tuple(seats), tuple(holders), as_set((*task.pinned_people, *team)))
            self._staffings[key] = staffing
        return staffing if any(staffing) else None

    def pieces(self, task: Task, slot: Slot) -> tuple[Piece, ...]:
        """The work of each of its groups: the slot's own pieces, or else those that follow from the shifts."""
        if slot.pieces:
            return slot.pieces
        needs = needs_in(task, slot)
        return tuple(Piece(group, *stretch, crews) for stretch in self.stretches(task, slot) for group, crews in needs)

    def stretches(self, task: Task, slot: Slot) -> list[Stretch]:
        """The parts of the slot in which the task works."""
        if slot.pieces:
            return worked(slot.pieces)
        return self.staffable(task.done_by(slot.group), slot)

    def staffable(self, task: Task, slot: Slot, team: Collection[str] = ()) -> list[Stretch]:
        """The parts of the slot in which those on duty could staff the task, and it is not on hold."""
        start, end, crews = slot
        if end <= start or task.is_milestone:
            return []
        _, _, starts, ends, _ = self._covering(self._demand(task, crews, team), start, end)
        first = bisect_right(ends, start)
        if first < len(ends) and starts[first] <= start and end <= ends[first]:
            found = [(start, end)]
        else:
            found = [(max(starts[k], start), min(ends[k], end)) for k in range(first, bisect_left(starts, end))]
        if task.hold_until is not None and (hold := task.hold(self._problem.settings.now)):
            halves = clipped(found, start, hold[0]) + clipped(found, hold[1], end)
            return [(since, until) for since, until in halves if since < until]
        return found

    def minutes_after(self, task: Task, slot: Slot, minute: int) -> int:
        """The time that the task works in this slot from that minute on."""
        return sum(end - start for start, end in clipped(self.stretches(task, slot), minute, slot.end))

    def finish(self, task: Task, crews: int, start: int, minutes: int, team: Collection[str] = ()) -> int | None:
        """When so many working minutes from `start` are over; None if the crews are never there for that long."""
        if minutes == 0:
            return start
        demand = self._demand(task, crews, team)
        last = start + minutes
        while True:
            windows = self._covering(demand, start, last)
            k = bisect_right(windows.ends, start)
            if k < len(windows.ends):
                goal = windows.worked[k] - (windows.ends[k] - max(start, windows.starts[k])) + minutes
                k = bisect_left(windows.worked, goal)
                if k < len(windows.ends):
                    return windows.ends[k] - (windows.worked[k] - goal)
            if windows.last > start + (LONGEST_PLAN if demand[1] is None else _LONGEST_WAIT_FOR_PEOPLE):
                return None
            last = windows.last + 1

    def after_duty(self, group: str, moment: int, minutes: int) -> int:
        """The first moment that is so many of the group's minutes on duty after this one, or before it if negative.

        Where the group is not on duty for that long, it is further off than any plan reaches.
        """
        demand: _Demand = ((group, 1),), None
        reach = abs(minutes)
        while True:
            first, last = (moment, moment + reach) if minutes > 0 else (moment - reach, moment)
            windows = self._covering(demand, first, last)
            goal = windows.worked_by(moment) + minutes
            k = bisect_left(windows.worked, goal)
            if goal > 0 and k < len(windows.ends):
                return windows.ends[k] - (windows.worked[k] - goal)
            if reach > LONGEST_PLAN:
                return last if minutes > 0 else first
            reach = 4 * reach + WEEK

    def slot(self, task: Task, start: int, crews: int, group: str | None = None, team: Collection[str] = ()) -> Slot:
        """Where the task ends if it starts here, unsplit and with nobody named. `naming` also names people.

        Progress counts only at the recorded start.
        """
        if group is not None and group != task.group:
            return self.slot(task.done_by(group), start, crews, team=team).with_details(group=group)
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
        end = self.finish(task, crews, resume, minutes, team)
        return Slot(start, max(at_least, resume + minutes if end is None else end), crews)

    def _demand(self, task: Task, crews: int, team: Collection[str]) -> _Demand:
        return needs_of(task, crews), self.staffing(task, crews, team)

    def _covering(self, demand: _Demand, first: int, last: int) -> _Windows:
        known = self._windows.get(demand)
        if known is not None and known.first <= first and last <= known.last:
            return known
        first = min(first - WEEK, known.first + 1 if known else -WEEK)
        last = max(last, known.last if known else 0)
        # Doubling keeps the unrolling linear overall, and round numbers let many demands share a group's duty.
        first, last = -_power_of_two(-first), _power_of_two(last + WEEK)
        needs, staffing = demand
        for group, _ in needs:
            if (group, first, last) not in self._duties:
                self._duties[group, first, last] = self.on_duty(group, first, last)
        duties = [(self._duties[group, first, last], amount) for group, amount in needs]
        if staffing is not None:
            duties.append((self._could_staff(staffing, first, last), 1))
        times = np.unique(np.concatenate([duty.times for duty, _ in duties]))
        spans = stretches_where(times, np.logical_and.reduce([duty.at(times) >= amount for duty, amount in duties]))
        lengths = list(accumulate(end - start for start, end in spans))
        known = self._windows[demand] = _Windows(first, last, [s for s, _ in spans], [e for _, e in spans], lengths)
        return known

    def _could_staff(self, staffing: Staffing, first: int, last: int) -> Steps:
        """1 where those on duty could, and 0 elsewhere."""
        suffices = cache(lambda people: can_staff(staffing, people))
        eligible = staffing.eligible
        return Steps.of([(start, end, suffices(there & eligible)) for start, end, there in self._changes(first, last)])
