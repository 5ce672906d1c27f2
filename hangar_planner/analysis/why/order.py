"""Which earlier task lets a task start, and when."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from hangar_planner.model.implied_order import ImpliedPair, Ladder, full_aircraft, implied_pairs, ranks_of
from hangar_planner.model.links import cleared
from hangar_planner.model.problem import Link, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot

Rule = Literal["after", "step", "phase", "turn", "out of order", "too many started"]
"""'turn' is on an aircraft that has one task at a time. The last two are kept by the solver, and asked by no rule."""


class Predecessor(NamedTuple):
    task: str
    rule: Rule
    allows: int
    """The earliest start that it leaves the later task."""
    link: Link | None = None
    by_way_of: str | None = None
    """The task between the two that was done out of order."""


class Order:
    """What each task of a valid plan has to follow."""

    def __init__(self, problem: Problem, schedule: Schedule, roster: Roster) -> None:
        self._problem = problem
        self._tasks = problem.task_by_id
        self._slots = schedule.slots
        self._roster = roster
        self.on_aircraft: dict[str, list[Task]] = defaultdict(list)
        self._ladders: dict[Ladder, list[tuple[float, str]]] = defaultdict(list)
        self._under_way: dict[str, list[str]] = defaultdict(list)
        for task in problem.tasks:
            self.on_aircraft[task.aircraft].append(task)
            for ladder, rank in ranks_of(self._problem, task):
                self._ladders[ladder].append((rank, task.id))
            if task.is_recorded and task.actual_end is None:
                self._under_way[task.aircraft].append(task.id)
        self._last_so_far: dict[Ladder, list[str]] = {}
        for ladder, members in self._ladders.items():
            members.sort()
            names = (name for _, name in members)
            self._last_so_far[ladder] = list(accumulate(names, self._over_last))
        self._full = full_aircraft(problem)
        self._implied: dict[str, list[ImpliedPair]] = defaultdict(list)
        if any(task.is_recorded for task in problem.tasks):
            for pair in implied_pairs(problem):
                self._implied[pair.later].append(pair)
        self._turn_before = dict(self._turns())

    def last_before(self, task: Task, floor: int) -> Predecessor | None:
        """Of all that an unstarted task follows, the one that holds it longest, if that is until `floor` at least."""
        by_rule = max(self._by_rule(task, floor), key=lambda one: one.allows, default=None)
        start = self._slots[task.id].start
        kept = [one for one in self._kept_by_solver(task) if one.allows <= start]
        last = max(filter(None, [by_rule, *kept]), key=lambda one: one.allows, default=None)
        return last if last is not None and last.allows >= floor else None

    def _over(self, name: str) -> int:
        return self._slots[name].end + self._tasks[name].wait_after

    def _over_last(self, one: str, other: str) -> str:
        return max(one, other, key=self._over)

    def _turns(self) -> Iterator[tuple[str, str]]:
        """(task, the one before it), on each aircraft that has one task at a time."""
        for name, tasks in self.on_aircraft.items():
            if self._problem.tasks_at_once(self._problem.aircraft_by_name[name]) == 1:
                route = sorted((self._slots[t.id].end, t.id) for t in tasks if not t.is_milestone)
                yield from ((later, earlier) for (_, earlier), (_, later) in pairwise(route))

    def _by_rule(self, task: Task, floor: int) -> Iterator[Predecessor]:
        slot = self._slots[task.id]
        for link in task.all_links:
            allows = cleared(self._roster, link, self._tasks[link.earlier], self._slots[link.earlier], task)
            if link.to_end and not task.is_milestone:
                allows = self._start_to_end_at(task, allows, floor)
            yield Predecessor(link.earlier, "after", allows, link)
        for ladder, rank in ranks_of(self._problem, task):
            if below := bisect_left(self._ladders[ladder], (rank, "")):
                name = self._last_so_far[ladder][below - 1]
                yield Predecessor(name, "step" if ladder[0] == "Step" else "phase", self._over(name))
        if (previous := self._turn_before.get(task.id)) is not None:
            left = self._slots[previous]
            move = self._problem.moves.get((left.group or self._tasks[previous].group, slot.group or task.group), 0)
            yield Predecessor(previous, "turn", min(slot.start, left.end + move))

    def _start_to_end_at(self, task: Task, end: int, floor: int) -> int:
        """The earliest start with which it ends no sooner than that. Less than `floor` where that is early enough."""
        slot, chosen = self._slots[task.id], task.done_by(self._slots[task.id].group)
        crews = task.crews if self._problem.may_split(task) else slot.crews
        if not task.can_pause:
            return end - (slot.end - slot.start)
        if end <= floor:
            return floor - 1
        spare = self._roster.minutes_after(task, slot, end - 1) - 1
        spare += sum(b - a for a, b in self._roster.staffable(chosen, Slot(end - 1, slot.start, crews)))
        if spare <= 0:
            return slot.start
        for first, last in reversed(self._roster.staffable(chosen, Slot(floor, slot.start, crews))):
            if spare <= last - first:
                return last - spare
            spare -= last - first
        return floor - 1

    def _kept_by_solver(self, task: Task) -> Iterator[Predecessor]:
        if self._full.get(task.aircraft, 1) > 1 and not task.is_milestone:
            for name in self._under_way[task.aircraft]:
                yield Predecessor(name, "too many started", self._slots[name].end)
        for pair in self._implied[task.id]:
            yield Predecessor(pair.unfinished, "out of order", self._over(pair.unfinished), by_way_of=pair.recorded)
