"""What the rules look at, and what they report."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from hangar_planner.model import wording
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, Stretch
from hangar_planner.model.schedule import Schedule, Slot

Placed = tuple[Task, Slot]


@dataclass(frozen=True)
class Violation:
    """One breach: the rule's short name, a sentence for the planner, the tasks' ids, and when it begins."""

    rule: str
    message: str
    tasks: tuple[str, ...] = ()
    minute: int | None = None

    def __str__(self) -> str:
        return self.message


class Evidence:
    def __init__(self, problem: Problem, schedule: Schedule, roster: Roster | None = None) -> None:
        self.problem = problem
        self.schedule = schedule
        self.roster = roster or Roster(problem)
        slots = schedule.slots
        self.placed: list[Placed] = [(task, slots[task.id]) for task in problem.tasks if task.id in slots]
        self.planned: list[Placed] = [(task, slot) for task, slot in self.placed if task.actual_start is None]

    @cached_property
    def by_aircraft(self) -> dict[str, list[Placed]]:
        result = defaultdict(list)
        for placed in self.placed:
            result[placed[0].aircraft].append(placed)
        return dict(result)

    @cached_property
    def stretches(self) -> dict[str, list[Stretch]]:
        return {task.id: self.roster.stretches(task, slot) for task, slot in self.placed}

    def occupying(self, aircraft: str) -> list[Placed]:
        """The aircraft's tasks that take up room on it: all but milestones."""
        return [(t, slot) for t, slot in self.by_aircraft[aircraft] if slot.end > slot.start and not t.is_milestone]

    def when(self, minute: int) -> str:
        return wording.moment(self.problem.settings, minute)
