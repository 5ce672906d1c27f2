"""The order of a plan's tasks as links, which are the only kind of order that Microsoft Project has."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hangar_planner.files.carried import shown_link
from hangar_planner.files.kinds import as_text
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.model.links import cleared, tied_moment
from hangar_planner.model.problem import Link, LinkType, Task

_MOST_DIRECT_LINKS = 400
"""Between two steps or phases. Linking each task to each would take millions of links in a large plan."""


class Gate(NamedTuple):
    """A milestone that follows every task of one step or phase, and that every task of the next one follows."""

    aircraft: str
    name: str
    minute: int


class Tie(NamedTuple):
    """A link as Project holds it, from a task, by its id, or from a gate."""

    earlier: str | Gate
    type: LinkType = "FS"
    lag: int = 0
    working: bool = False


class Links:
    """`before` has the ties that lead to each task or gate, and `implied` how many of a task's only its level gives."""

    def __init__(self, plan: PlanRows) -> None:
        self.gates: list[Gate] = []
        self.before: dict[str | Gate, list[Tie]] = {}
        self.implied: Counter[str] = Counter()
        slots = plan.schedule.slots
        by_level: dict[str, dict[str | Gate, int]] = defaultdict(dict)
        for name, earlier, later in _neighbouring_levels(plan):
            waits: dict[str | Gate, int] = {task.id: task.wait_after for task in earlier}
            if len(earlier) * len(later) > _MOST_DIRECT_LINKS and min(len(earlier), len(later)) > 1:
                over = max(slots[task.id].end + task.wait_after for task in earlier)
                gate = Gate(earlier[0].aircraft, f"End of {name}", over)
                self.gates.append(gate)
                self.before[gate] = [Tie(one, lag=wait) for one, wait in waits.items()]
                waits = {gate: 0}
            for task in later:
                by_level[task.id] |= waits
        for task in plan.problem.tasks:
            waits = by_level[task.id]
            linked = set(task.follows)
            links = [*task.all_links, *(Link(name) for name in task.follows if name in waits)]
            implied = [Tie(one, lag=wait) for one, wait in waits.items() if one not in linked]
            self.before[task.id] = [*_binding(plan, task, links), *implied]
            self.implied[task.id] = len(implied)


def _binding(plan: PlanRows, task: Task, links: list[Link]) -> list[Tie]:
    """For each earlier task and type, the link that leaves the least room in this plan.

    Project keeps one link for a pair of tasks, so the tightest of several types comes first.
    """
    slots = plan.schedule.slots
    tasks = plan.problem.task_by_id

    def room(link: Link) -> int:
        if task.id not in slots or link.earlier not in slots:
            return -link.lag
        allowed = cleared(plan.roster, link, tasks[link.earlier], slots[link.earlier], task)
        return tied_moment(link, slots[task.id]) - allowed

    links = [link for link in links if link.earlier in tasks]
    ties: dict[tuple[str, LinkType], Tie] = {}
    for link in sorted(links, key=room) if task.links else links:
        shown = shown_link(link, tasks[link.earlier])
        ties.setdefault((link.earlier, link.type), Tie(link.earlier, link.type, shown.lag, shown.working))
    return list(ties.values())


def _neighbouring_levels(plan: PlanRows) -> Iterator[tuple[str, list[Task], list[Task]]]:
    """The name and the tasks of each step or phase that has a next one, and the tasks of that."""
    steps: dict[tuple[str, str], dict[float, list[Task]]] = defaultdict(lambda: defaultdict(list))
    phases: dict[str, dict[float, list[Task]]] = defaultdict(lambda: defaultdict(list))
    for task, _ in plan.rows:
        if task.step is not None:
            own_group = plan.problem.task_by_id[task.id].group  # steps do not go by the group chosen
            steps[task.aircraft, own_group][task.step].append(task)
        if (rank := plan.problem.order_rank(task)) is not None:
            phases[task.aircraft][rank].append(task)
    for (_, group), levels in steps.items():
        for lower, higher in pairwise(sorted(levels)):
            yield f"step {as_text(lower)} of {group}", levels[lower], levels[higher]
    for levels in phases.values():
        for lower, higher in pairwise(sorted(levels)):
            phase = levels[lower][0].phase
            yield "reserve" if phase is None else f"phase {as_text(phase)}", levels[lower], levels[higher]
