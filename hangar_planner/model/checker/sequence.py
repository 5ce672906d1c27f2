"""Finds recorded work that was done out of order.

That is history, and breaks no rule. Nor does it break one that a later task, which follows only the recorded one, is
planned before the unfinished one ends: each rule of order is between two tasks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from hangar_planner.model.links import is_out_of_order
from hangar_planner.model.problem import Problem, Task


def done_out_of_order(problem: Problem) -> Iterator[tuple[Task, Task]]:
    """Each started or done task that follows an unfinished one by After, Step or Phase, with one such task."""
    recorded = [task for task in problem.tasks if task.is_recorded]
    if not recorded:
        return

    def ranks(task: Task) -> list[tuple[tuple[str, ...], float]]:
        by_order = {(task.aircraft, task.group): task.step, (task.aircraft,): problem.phase_rank(task)}
        return [(order, rank) for order, rank in by_order.items() if rank is not None]

    unfinished: dict[tuple[str, ...], list[tuple[float, Task]]] = defaultdict(list)
    for task in problem.tasks:
        for order, rank in ranks(task) if task.actual_end is None else ():
            unfinished[order].append((rank, task))
    lowest = {order: min(ranked, key=lambda pair: pair[0]) for order, ranked in unfinished.items()}
    for task in recorded:
        linked = ((link, problem.task_by_id.get(link.earlier)) for link in task.all_links)
        waiting = [other for link, other in linked if other and is_out_of_order(link, other, task)]
        waiting += [lowest[order][1] for order, rank in ranks(task) if order in lowest and lowest[order][0] < rank]
        if waiting:
            yield task, waiting[0]
