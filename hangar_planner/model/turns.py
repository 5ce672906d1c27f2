"""Lets started tasks take turns where there are too few crews, or too little room, for all of them to go on at once.

No rule refuses recorded work, so the solver cannot do this. The less urgent tasks get a hold instead. A task that may
split needs none, as the solver can stop it and go on later.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from hangar_planner.model import edits
from hangar_planner.model.problem import WEEK, Problem, Task
from hangar_planner.model.progress import is_short_hold
from hangar_planner.model.roster import Roster, fixed_team, needs_of
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import Steps, Stretch
from hangar_planner.model.teams import Staffing, each_of
from hangar_planner.model.wording import count, listing, moment


def taking_turns(problem: Problem, schedule: Schedule | None) -> tuple[Problem, str]:
    """The problem with the holds that it needs from its Now on, and a sentence that names them, if there are any."""
    if problem.settings.now is None:
        return problem, ""
    held = held_for_their_turn(problem, schedule, problem.tasks, problem.settings.now)
    if not held:
        return problem, ""
    return edits.with_tasks(problem, held), who_waits(problem, held, problem.settings.now)


def who_waits(problem: Problem, held: Sequence[Task], now: int) -> str:
    """Empty if none does."""
    if not held:
        return ""
    sentences = ["Not all started work can go on at once."]
    long = [task for task in held if not is_short_hold(task, now)]
    if long:
        names = (f"{task.id} until {moment(problem.settings, task.hold_until or 0)}" for task in long)
        sentences.append(f"On hold: {listing(names, 3)}.")
    if any(len(task.crew_choices) > 1 and task.can_pause for task in long):
        sentences.append("With Can split, work could go on with fewer crews instead.")
    if short := len(held) - len(long):
        sentences.append(f"{count(short, 'task')} will wait for less than an hour.")
    return " ".join(sentences)


def held_for_their_turn(problem: Problem, schedule: Schedule | None, tasks: Iterable[Task], now: int) -> list[Task]:
    """Those of these tasks that must wait, each on hold until its whole rest fits beside the more urgent ones."""
    slots = schedule.slots if schedule else {}

    def urgency(task: Task) -> tuple[float, ...]:
        aircraft = problem.aircraft_by_name[task.aircraft]
        due = inf if aircraft.due is None else aircraft.due
        rank = problem.phase_rank(task)
        end = slots[task.id].end if task.id in slots else inf
        return _goes_on_at(task, now), due, -aircraft.priority, inf if rank is None else rank, end

    under_way = (task for task in tasks if task.is_recorded and task.actual_end is None and not task.is_milestone)
    started = sorted((task for task in under_way if not problem.may_split(task)), key=urgency)
    works = [_Work.of(task, slots.get(task.id)) for task in started]
    hangar = _Hangar(problem, now, works)
    held = []
    for task, work in zip(started, works, strict=True):
        left = hangar.minutes_left(work)
        until = hangar.book(work, left)
        if until is None:
            continue
        if task.minutes_left(work.crews) is None:  # on hold, it would otherwise have all of its work left
            task = replace(task, remaining=left)
        held.append(replace(task, hold_until=until))
    return held


class _Work(NamedTuple):
    """A started task as the plan has it: with the group chosen, its crews, and the people whom it cannot do without."""

    task: Task
    crews: int
    team: tuple[str, ...]

    @classmethod
    def of(cls, task: Task, slot: Slot | None) -> _Work:
        if slot is None:
            return cls(task, task.crews, ())
        chosen = task.done_by(slot.group)
        return cls(chosen, slot.crews if slot.crews in chosen.crew_choices else task.crews, fixed_team(task, slot))


def _scarce_sets(staffings: list[Staffing]) -> set[int]:
    """The sets of people who may be too few for these tasks: groups that share people, licences and single persons."""
    groups = {members for staffing in staffings for _, members in staffing.seats}
    found = {one | other for one in groups for other in groups if one & other}
    for staffing in staffings:
        found.update(holders & staffing.eligible for holders in staffing.licences)
        found.update(each_of(staffing.required))
    return found - {0}


def _taken_from(people: int, staffing: Staffing) -> int:
    """How many of these people any team for the task must have."""
    seats = sum(not members & ~people for _, members in staffing.seats)
    needs_a_holder = any(not holders & staffing.eligible & ~people for holders in staffing.licences)
    return max(seats, int(needs_a_holder), (staffing.required & people).bit_count())


def _goes_on_at(task: Task, now: int) -> int:
    return max(minute for minute in (now, task.actual_start, task.hold_until) if minute is not None)


class _Free:
    """What is still free of a group, of some people or of a zone: `_levels[k]` from `_times[k]` to the next time."""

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
    """The crews, people and zones from Now on, less what has been booked."""

    def __init__(self, problem: Problem, now: int, works: list[_Work]) -> None:
        self._now = now
        self._roster = Roster(problem)
        self._crews = {group.name: _Free(partial(self._roster.on_duty, group.name), now) for group in problem.groups}
        staffings = [staffing for work in works if (staffing := self._roster.staffing(*work))]
        self._people = {people: _Free(partial(self._on_duty, people), now) for people in _scarce_sets(staffings)}
        self._room = {zone.name: zone.crews for zone in problem.zones}
        self._zones: dict[tuple[str, str | None], _Free] = {}
        self._first_free: dict[object, int] = {}

    def _on_duty(self, people: int, first: int, last: int) -> Steps:
        changes = self._roster.attendance.changes(first, last)
        return Steps.of([(start, end, (there & people).bit_count()) for start, end, there in changes])

    def minutes_left(self, work: _Work) -> int:
        task, crews, team = work
        if (left := task.minutes_left(crews)) is not None:
            return left
        if task.hold(self._now):
            return task.minutes(crews)
        worked = self._roster.staffable(task, Slot(task.actual_start or 0, self._now, crews), team)
        return max(0, task.minutes(crews) - sum(end - start for start, end in worked))

    def book(self, started: _Work, minutes: int) -> int | None:
        """Books the rest of the task where it first fits. Gives that time if the task has to wait for it."""
        task, crews, team = started
        soonest = _goes_on_at(task, self._now)
        needs = needs_of(task, crews)
        unheld = replace(task, hold_until=None)

        def work_from(start: int) -> list[Stretch]:
            end = self._roster.finish(task, crews, start, minutes, team)
            return [] if end is None else self._roster.staffable(unheld, Slot(start, end, crews), team)

        def first_fit(start: int, wanted: list[tuple[_Free, int]]) -> int:
            while work := work_from(start):
                short = [until for free, amount in wanted if (until := free.short_until(work, amount)) is not None]
                if not short:
                    return work[0][0]
                start = max(short)
            return start

        wanted = [(self._crews[group], amount) for group, amount in needs]
        if staffing := self._roster.staffing(*started):
            wanted += [(free, n) for people, free in self._people.items() if (n := _taken_from(people, staffing))]
        alike = (needs, staffing, soonest, minutes)  # no need to search again where the like of it did not fit
        self._first_free[alike] = first_fit(self._first_free.get(alike, soonest), wanted)
        if task.zone is not None and (room := self._room.get(task.zone)):
            zone = _Free(lambda first, last: Steps.of([(first, last, room)]), self._now)
            wanted.append((self._zones.setdefault((task.aircraft, task.zone), zone), min(crews, room)))
        work = work_from(first_fit(self._first_free[alike], wanted))
        for free, amount in wanted:
            free.take(work, amount)
        return work[0][0] if work and work != work_from(soonest) else None
