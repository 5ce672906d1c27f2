"""When other work leaves a task too little of something: crews, people, room in its zone or on its aircraft."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hangar_planner.analysis.why.duty import Duty
from hangar_planner.analysis.why.people import People
from hangar_planner.analysis.why.periods import Cause, Kind, Period
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.problem import ANY, Problem, Task
from hangar_planner.model.roster import Roster, needs_in, needs_of
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Minutes, Steps, Stretch, clipped, columns_of


class _Uses(NamedTuple):
    """Which tasks hold how much of one thing, and when."""

    starts: Minutes
    ends: Minutes
    amounts: Minutes
    tasks: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[tuple[int, int, int, str]]) -> _Uses:
        starts, ends, amounts = columns_of([row[:3] for row in rows], 3)
        return cls(starts, ends, amounts, np.array([row[3] for row in rows], object))

    def during(self, first: int, last: int, but: str | None = None) -> _Uses:
        rows = np.flatnonzero((self.starts < last) & (self.ends > first))
        rows = rows[self.tasks[rows] != but]
        return _Uses(self.starts[rows], self.ends[rows], self.amounts[rows], self.tasks[rows])


class Shortages:
    """In a valid plan. Each task that it is asked about is as the group in question does it."""

    def __init__(
        self, problem: Problem, schedule: Schedule, roster: Roster, on_aircraft: Mapping[str, Sequence[Task]]
    ) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._roster = roster
        self._on_aircraft = on_aircraft
        self.duty = Duty(problem, roster)
        self.people = People(problem, schedule, roster, self.duty)
        self._room = {zone.name: zone.crews for zone in problem.zones}
        self._users: dict[str, list[Task]] = defaultdict(list)
        for task in problem.tasks:
            for group, _ in needs_in(task, schedule.slots[task.id]):
                self._users[group].append(task)
        self._uses: dict[tuple[Kind, str, str], _Uses] = {}

    def of(self, task: Task, crews: int, window: Stretch, working: list[Stretch]) -> Iterator[Period]:
        """Each time in the window at which the task would lack something. It needs crews only while `working`."""
        if not working:
            return
        yield from self.people.shortages(task, crews, working)
        for group, amount in needs_of(task, crews):
            yield from self._of_crews(task, Cause(Kind.CREWS, group, amount), window, working)
        if task.zone is not None and (room := self._room.get(task.zone)) is not None:
            held = working if self._problem.may_split(task) else [window]
            yield from self._of_room(task, Cause(Kind.ZONE, task.zone, crews), room, held)
        limit = self._problem.tasks_at_once(self._problem.aircraft_by_name[task.aircraft])
        if limit != ANY:
            yield from self._of_room(task, Cause(Kind.TASKS_AT_ONCE, task.aircraft), limit, [window])
        for system, value in task.requires:
            yield from self._of_room(task, Cause(Kind.STATE, f"{system} {value}", 0), 0, [window])

    def _of_crews(self, task: Task, need: Cause, window: Stretch, working: list[Stretch]) -> Iterator[Period]:
        uses = self._uses_of(task, need).during(*window, but=task.id)
        used = Steps.adding(uses.starts, uses.ends, uses.amounts)
        on_duty = self._roster.on_duty(need.name, *window)
        usual = self.duty.usual.on_duty(need.name, *window)
        times = np.unique(np.concatenate([used.times.clip(*window), on_duty.times, usual.times, window]))
        wanted = used.at(times) + need.short
        short, usually = wanted - on_duty.at(times), wanted - usual.at(times)
        for k in np.flatnonzero(short[:-1] > 0):
            for start, end in clipped(working, int(times[k]), int(times[k + 1])):
                absence = self.duty.absence(start, [need.name]) if usually[k] <= 0 else ""
                cause = need._replace(short=int(short[k]), absence=absence)
                yield Period(start, end, task.id, cause, taken_by=tuple(uses.during(start, end).tasks))

    def _of_room(self, task: Task, need: Cause, room: int, held: list[Stretch]) -> Iterator[Period]:
        uses = self._uses_of(task, need).during(held[0][0], held[-1][1], but=task.id)
        used = Steps.adding(uses.starts, uses.ends, uses.amounts)
        short = used.levels + need.short - room
        for k in np.flatnonzero(short[:-1] > 0):
            for start, end in clipped(held, int(used.times[k]), int(used.times[k + 1])):
                cause = need._replace(short=1 if need.kind is Kind.STATE else int(short[k]))
                yield Period(start, end, task.id, cause, taken_by=tuple(uses.during(start, end).tasks))

    def _uses_of(self, task: Task, need: Cause) -> _Uses:
        key = need.kind, need.name, "" if need.kind is Kind.CREWS else task.aircraft
        if key not in self._uses:
            self._uses[key] = _Uses.of(list(self._list_uses(task, need)))
        return self._uses[key]

    def _list_uses(self, task: Task, need: Cause) -> Iterator[tuple[int, int, int, str]]:
        if need.kind is Kind.CREWS:
            for other in self._users[need.name]:
                pieces = self._roster.pieces(other, self._slots[other.id])
                yield from ((p.start, p.end, p.crews, other.id) for p in pieces if p.group == need.name)
            return
        wanted = {system: value for system, value in task.requires if f"{system} {value}" == need.name}
        for other in self._on_aircraft[task.aircraft]:
            slot = self._slots[other.id]
            if other.is_milestone or (need.kind is Kind.ZONE and other.zone != need.name):
                continue
            if need.kind is Kind.ZONE and self._problem.may_split(other):
                parts = parts_of(self._roster.pieces(other, slot))
                yield from ((p.start, p.end, own_crews(other.done_by(slot.group), p), other.id) for p in parts)
            elif need.kind is Kind.ZONE:
                yield slot.start, slot.end, slot.crews, other.id
            elif need.kind is Kind.TASKS_AT_ONCE or any(wanted.get(s, v) != v for s, v in other.requires):
                yield slot.start, slot.end, 1, other.id
