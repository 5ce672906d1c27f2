"""What the rules look at, and what they report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from hangar_planner.model import wording
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import Stretch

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
    def __init__(
        self,
        problem: Problem,
        schedule: Schedule,
        roster: Roster | None = None,
        tasks: Mapping[str, Task] | None = None,
    ) -> None:
        """`tasks` stand in for the problem's own, to try out a change without making a new problem."""
        self.problem = problem
        self.schedule = schedule
        self.roster = roster or Roster(problem)
        self.tasks = tasks = problem.task_by_id if tasks is None else tasks
        self.placed: list[Placed] = [(tasks[name], slot) for name, slot in schedule.slots.items() if name in tasks]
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

    def names(self, ids: Iterable[str]) -> str:
        """These tasks, listed for a sentence."""
        return wording.listing(wording.task_name(self.tasks[name]) for name in ids)

    def when(self, minute: int) -> str:
        return wording.moment(self.problem.settings, minute)
