"""The order of a plan's tasks as links, which are the only kind of order that Microsoft Project has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hangar_planner.files.kinds import as_text
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.model.problem import Task

_MOST_DIRECT_LINKS = 400
"""Between two steps or phases. Linking each task to each would take millions of links in a large plan."""


class Gate(NamedTuple):
    """A milestone that follows every task of one step or phase, and that every task of the next one follows."""

    aircraft: str
    name: str
    minute: int


class Links:
    """`before` gives what a task, by its id, or a gate follows, each with the minutes to wait after it."""

    def __init__(self, plan: PlanRows) -> None:
        self.gates: list[Gate] = []
        self.before: dict[str | Gate, dict[str | Gate, int]] = defaultdict(dict)
        slots, tasks = plan.schedule.slots, plan.problem.task_by_id
        for task, _ in plan.rows:
            self.before[task.id] = {
                name: tasks[name].wait_after for name in task.follows if name in slots and name in tasks
            }
        for name, earlier, later in _neighbouring_levels(plan):
            waits: dict[str | Gate, int] = {task.id: task.wait_after for task in earlier}
            if len(earlier) * len(later) > _MOST_DIRECT_LINKS and min(len(earlier), len(later)) > 1:
                over = max(slots[task.id].end + task.wait_after for task in earlier)
                gate = Gate(earlier[0].aircraft, f"End of {name}", over)
                self.gates.append(gate)
                self.before[gate] = waits
                waits = {gate: 0}
            for task in later:
                self.before[task.id] |= waits


def _neighbouring_levels(plan: PlanRows) -> Iterator[tuple[str, list[Task], list[Task]]]:
    """The name and the tasks of each step or phase that has a next one, and the tasks of that."""
    steps: dict[tuple[str, str], dict[float, list[Task]]] = defaultdict(lambda: defaultdict(list))
    phases: dict[str, dict[float, list[Task]]] = defaultdict(lambda: defaultdict(list))
    for task, _ in plan.rows:
        if task.step is not None:
            own_group = plan.problem.task_by_id[task.id].group  # steps do not go by the group chosen
            steps[task.aircraft, own_group][task.step].append(task)
        if (rank := plan.problem.phase_rank(task)) is not None:
            phases[task.aircraft][rank].append(task)
    for (_, group), levels in steps.items():
        for lower, higher in pairwise(sorted(levels)):
            yield f"step {as_text(lower)} of {group}", levels[lower], levels[higher]
    for levels in phases.values():
        for lower, higher in pairwise(sorted(levels)):
            yield f"phase {as_text(levels[lower][0].phase)}", levels[lower], levels[higher]
