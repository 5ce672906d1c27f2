"""Lets started tasks take turns where there are too few crews, or too little room, for all of them to go on at once.

No rule refuses recorded work, so the solver cannot do this. The less urgent tasks get a hold instead.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import inf

from hangar_planner.model import edits
from hangar_planner.model.problem import WEEK, Problem, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import Steps, Stretch
from hangar_planner.model.wording import listing, moment


def taking_turns(problem: Problem, schedule: Schedule | None) -> tuple[Problem, str]:
    """The problem with the holds that it needs from its Now on, and a sentence that names them, if there are any."""
    if problem.settings.now is None:
        return problem, ""
    held = held_for_their_turn(problem, schedule, problem.tasks, problem.settings.now)
    if not held:
        return problem, ""
    return edits.with_tasks(problem, held), who_waits(problem, held)


def who_waits(problem: Problem, held: Sequence[Task]) -> str:
    """Empty if none does."""
    if not held:
        return ""
    names = (f"{task.id} until {moment(problem.settings, task.hold_until or 0)}" for task in held)
    return f"Not all started work can go on at once. On hold: {listing(names)}."


def held_for_their_turn(problem: Problem, schedule: Schedule | None, tasks: Iterable[Task], now: int) -> list[Task]:
    """Those of these tasks that must wait, each on hold until its whole rest fits beside the more urgent ones."""
    slots = schedule.slots if schedule else {}

    def urgency(task: Task) -> tuple[float, ...]:
        aircraft = problem.aircraft_by_name[task.aircraft]
        due = inf if aircraft.due is None else aircraft.due
        rank = problem.phase_rank(task)
        end = slots[task.id].end if task.id in slots else inf
        return _goes_on_at(task, now), due, -aircraft.priority, inf if rank is None else rank, end

    hangar = _Hangar(problem, now)
    started = (task for task in tasks if task.is_recorded and task.actual_end is None and not task.is_milestone)
    held = []
    for task in sorted(started, key=urgency):
        crews = task.crews
        if task.id in slots and slots[task.id].crews in task.crew_choices:
            crews = slots[task.id].crews
        left = hangar.minutes_left(task, crews)
        until = hangar.book(task, crews, left)
        if until is None:
            continue
        if task.minutes_left(crews) is None:  # on hold, it would otherwise have all of its work left
            task = replace(task, remaining=left)
        held.append(replace(task, hold_until=until))
    return held


def _goes_on_at(task: Task, now: int) -> int:
    return max(minute for minute in (now, task.actual_start, task.hold_until) if minute is not None)


class _Free:
    """What is still free of a group's crews or of a zone: `_levels[k]` from `_times[k]` to the next time."""

    def __init__(self, whole: Callable[[int, int], Steps], now: int) -> None:
        self._whole = whole
        self._times = [now]
        self._levels = [0]

    def short_until(self, stretches: list[Stretch], amount: int) -> int | None:
        """The end of the last time within these stretches at which less than the amount is free."""
        self._reach(stretches[-1][1])
        for start, end in reversed(stretches):
            for k in reversed(range(bisect_right(self._times, start) - 1, bisect_left(self._times, end))):
                if self._levels[k] < amount:
                    return self._times[k + 1]
        return None

    def take(self, stretches: list[Stretch], amount: int) -> None:
        for start, end in stretches:
            for k in range(self._cut(start), self._cut(end)):
                self._levels[k] -= amount

    def _cut(self, minute: int) -> int:
        k = bisect_left(self._times, minute)
        if self._times[k] != minute:
            self._times.insert(k, minute)
            self._levels.insert(k, self._levels[k - 1])
        return k

    def _reach(self, minute: int) -> None:
        if self._times[-1] < minute:
            more = self._whole(self._times[-1], minute + WEEK)
            self._times[-1:] = more.times.tolist()
            self._levels[-1:] = more.levels.tolist()


class _Hangar:
    """The crews and zones from Now on, less what has been booked."""

    def __init__(self, problem: Problem, now: int) -> None:
        self._now = now
        self._roster = Roster(problem)
        self._crews = {group.name: _Free(partial(self._roster.on_duty, group.name), now) for group in problem.groups}
        self._room = {zone.name: zone.crews for zone in problem.zones}
        self._zones: dict[tuple[str, str | None], _Free] = {}
        self._first_free: dict[object, int] = {}

    def minutes_left(self, task: Task, crews: int) -> int:
        if (left := task.minutes_left(crews)) is not None:
            return left
        if task.hold(self._now):
            return task.minutes(crews)
        worked = self._roster.stretches(task, Slot(task.actual_start or 0, self._now, crews))
        return max(0, task.minutes(crews) - sum(end - start for start, end in worked))

    def book(self, task: Task, crews: int, minutes: int) -> int | None:
        """Books the rest of the task where it first fits. Gives that time if the task has to wait for it."""
        soonest = _goes_on_at(task, self._now)
        needs = needs_of(task, crews)
        unheld = replace(task, hold_until=None)

        def work_from(start: int) -> list[Stretch]:
            end = self._roster.finish(task, crews, start, minutes)
            return [] if end is None else self._roster.stretches(unheld, Slot(start, end, crews))

        def first_fit(start: int, wanted: list[tuple[_Free, int]]) -> int:
            while work := work_from(start):
                short = [until for free, amount in wanted if (until := free.short_until(work, amount)) is not None]
                if not short:
                    return work[0][0]
                start = max(short)
            return start

        wanted = [(self._crews[group], amount) for group, amount in needs]
        alike = (needs, soonest, minutes)  # no need to search again where the like of it did not fit
        self._first_free[alike] = first_fit(self._first_free.get(alike, soonest), wanted)
        if task.zone is not None and (room := self._room.get(task.zone)):
            zone = _Free(lambda first, last: Steps.of([(first, last, room)]), self._now)
            wanted.append((self._zones.setdefault((task.aircraft, task.zone), zone), min(crews, room)))
        work = work_from(first_fit(self._first_free[alike], wanted))
        for free, amount in wanted:
            free.take(work, amount)
        return work[0][0] if work and work != work_from(soonest) else None
