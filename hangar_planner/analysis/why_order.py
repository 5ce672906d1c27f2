"""Which earlier task lets a task start, and when."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from hangar_planner.model.links import cleared
from hangar_planner.model.problem import ANY, Link, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot

Rule = Literal["after", "step", "phase", "turn", "out of order", "too many started"]
"""'turn' is on an aircraft that has one task at a time. The last two are kept by the solver, and asked by no rule."""

_Ladder = tuple[str, ...]
"""Tasks in the order of a rank: ('step', aircraft, group) or ('phase', aircraft)."""


class Predecessor(NamedTuple):
    task: str
    rule: Rule
    allows: int
    """The earliest start that it leaves the later task."""
    link: Link | None = None
    by_way_of: str | None = None
    """The task between the two that was done out of order."""


class Order:
    """Of a valid plan."""

    def __init__(self, problem: Problem, schedule: Schedule, roster: Roster) -> None:
        self._problem = problem
        self._tasks = problem.task_by_id
        self._slots = schedule.slots
        self._roster = roster
        self.on_aircraft: dict[str, list[Task]] = defaultdict(list)
        self._ladders: dict[_Ladder, list[tuple[float, str]]] = defaultdict(list)
        self._under_way: dict[str, list[str]] = defaultdict(list)
        for task in problem.tasks:
            self.on_aircraft[task.aircraft].append(task)
            for ladder, rank in self._ranks(task):
                self._ladders[ladder].append((rank, task.id))
            if task.is_recorded and task.actual_end is None:
                self._under_way[task.aircraft].append(task.id)
        self._last_so_far: dict[_Ladder, list[str]] = {}
        for ladder, members in self._ladders.items():
            members.sort()
            names = (name for _, name in members)
            self._last_so_far[ladder] = list(accumulate(names, self._over_last))
        self._has_history = any(task.is_recorded for task in problem.tasks)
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

    def _ranks(self, task: Task) -> Iterator[tuple[_Ladder, float]]:
        if task.step is not None:
            yield ("step", task.aircraft, task.group), task.step
        if (phase := self._problem.order_rank(task)) is not None:
            yield ("phase", task.aircraft), phase

    def _count_below(self, ladder: _Ladder, rank: float) -> int:
        return bisect_left(self._ladders[ladder], (rank, ""))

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
        for ladder, rank in self._ranks(task):
            if below := self._count_below(ladder, rank):
                name = self._last_so_far[ladder][below - 1]
                yield Predecessor(name, "step" if ladder[0] == "step" else "phase", self._over(name))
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
        if not self._has_history:
            return
        started = self._under_way[task.aircraft]
        limit = self._problem.tasks_at_once(self._problem.aircraft_by_name[task.aircraft])
        if ANY != limit < len(started) and not task.is_milestone:
            yield from (Predecessor(name, "too many started", self._slots[name].end) for name in started)
        # Back through recorded work, to whatever that should have waited for.
        climbed: dict[_Ladder, int] = defaultdict(int)
        queue = [name for name in self._ended_before(task, defaultdict(int)) if self._tasks[name].is_recorded]
        seen = set(queue)
        for passed in queue:
            for name in self._ended_before(self._tasks[passed], climbed):
                earlier = self._tasks[name]
                if earlier.actual_end is None and name != task.id:
                    yield Predecessor(name, "out of order", self._over(name), by_way_of=passed)
                if earlier.is_recorded and name not in seen:
                    seen.add(name)
                    queue.append(name)

    def _ended_before(self, task: Task, climbed: dict[_Ladder, int]) -> Iterator[str]:
        """Those that should be over before it starts. `climbed` counts those of each ladder that were given before."""
        yield from task.must_end_first
        yield from (link.earlier for link in task.links if link.type == "FS" and link.lag > 0)
        for ladder, rank in self._ranks(task):
            below = self._count_below(ladder, rank)
            yield from (name for _, name in self._ladders[ladder][climbed[ladder] : below])
            climbed[ladder] = max(climbed[ladder], below)
