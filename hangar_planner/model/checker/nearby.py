"""What would break if a few tasks moved, answered within a frame by checking only the tasks that could be involved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from hangar_planner.model.checker import Violation, judge
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import columns_of


def _taken_by(task: Task, slot: Slot) -> list[str | tuple[str]]:
    """Its groups, and its people. Each of those is in a tuple, since a person may be called like a group."""
    groups = [slot.group or task.group, *(name for name, _ in task.also_needs)]
    return [*groups, *((person,) for person in people_of(slot.pieces))] if slot.pieces else [*groups]


class Nearby:
    def __init__(self, problem: Problem, schedule: Schedule, roster: Roster | None = None) -> None:
        self._problem, self._schedule, self._roster = problem, schedule, roster or Roster(problem)
        self._tasks = [task for task in problem.tasks if task.id in schedule.slots]
        self._index = {task.id: k for k, task in enumerate(self._tasks)}
        self._start, self._end, _ = columns_of([schedule.slots[t.id] for t in self._tasks], 3)
        self._cleared = self._end + np.array([task.wait_after for task in self._tasks], np.int64)
        self._step = np.array([task.step for task in self._tasks], float)
        self._phase = np.array([problem.order_rank(task) for task in self._tasks], float)
        self._groups = {group.name: k for k, group in enumerate(problem.groups)}
        self._group = np.array([self._groups[task.group] for task in self._tasks], np.int64)
        self._takes_time = np.array([not task.is_milestone for task in self._tasks], bool) & (self._end > self._start)
        on, users, self._followers = defaultdict(list), defaultdict(list), defaultdict(list)
        for k, task in enumerate(self._tasks):
            on[task.aircraft].append(k)
            for taken in _taken_by(task, schedule.slots[task.id]):
                users[taken].append(k)
            for other in task.follows:
                self._followers[other].append(k)
        self._on = {name: np.array(rows) for name, rows in on.items()}
        self._users = {name: np.array(rows) for name, rows in users.items()}
        self._visit_marks = {name: self._marks(rows) for name, rows in self._on.items()} if problem.bays else {}

    def breaches(self, changes: Mapping[str, tuple[Task, Slot]]) -> tuple[Violation, ...]:
        """The breaches that name one of these tasks, each as it would then be and at its new place."""
        changed = [self._index[name] for name in changes if name in self._index]
        near: set[int] = set()
        for task, slot in changes.values():
            near.update(self._around(task, slot, changed))
        tasks = {self._tasks[k].id: self._tasks[k] for k in sorted(near)} | {name: c[0] for name, c in changes.items()}
        slots = {name: changes[name][1] if name in changes else self._schedule.slots[name] for name in tasks}
        evidence = Evidence(self._problem, Schedule(slots, self._schedule.bays), self._roster, tasks)
        return tuple(v for v in judge(evidence, whole=False) if not changes.keys().isdisjoint(v.tasks))

    def _marks(self, rows: np.ndarray) -> list[int]:
        """The tasks that make a visit what it is: its first, its last, and one that is recorded."""
        recorded = next(([k] for k in rows.tolist() if self._tasks[k].is_recorded), [])
        return [rows[self._start[rows].argmin()], rows[self._end[rows].argmax()], *recorded]

    def _around(self, task: Task, slot: Slot, changed: list[int]) -> list[int]:
        nobody = np.zeros(0, np.int64)
        own = np.setdiff1d(self._on.get(task.aircraft, nobody), changed, assume_unique=True)
        rivals = np.concatenate([own, *(self._users.get(taken, nobody) for taken in _taken_by(task, slot))])
        near: list[int] = rivals[(self._start[rivals] < slot.end) & (self._end[rivals] > slot.start)].tolist()
        related = (*task.follows, *self._problem.independence.get(task.id, ()))
        near += [self._index[other] for other in related if other in self._index]
        near += self._followers.get(task.id, [])
        chain = own[self._group[own] == self._groups[task.group]]
        for rows, rungs, rung in ((chain, self._step, task.step), (own, self._phase, self._problem.order_rank(task))):
            if rung is not None:
                lower = rows[(rungs[rows] < rung) & (self._cleared[rows] > slot.start)]
                higher = rows[(rungs[rows] > rung) & (self._start[rows] < slot.end + task.wait_after)]
                near += lower[np.argsort(self._cleared[lower])[-1:]].tolist()
                near += higher[np.argsort(self._start[higher])[:20]].tolist()
        if self._problem.moves:
            route = own[self._takes_time[own]]
            route = route[np.lexsort((self._start[route], self._end[route]))]
            place = int(np.searchsorted(self._end[route], slot.end))
            near += route[max(0, place - 1) : place + 1].tolist()
        bays = self._schedule.bays
        for name, marks in self._visit_marks.items():
            if name == task.aircraft:
                near += self._marks(own) if len(own) else []
            elif bays.get(name) == bays.get(task.aircraft):
                near += marks
        return near
