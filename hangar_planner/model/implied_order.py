"""The order that the solver keeps after work was recorded against the rules, although no rule asks for it.

The solver plans by it and Why explains it. The checker knows nothing of it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hangar_planner.model.problem import ANY, Problem, Task

Ladder = tuple[str, ...]
"""Tasks that are ordered by rank: ('Step', aircraft, group) or ('Phase', aircraft). It begins with the column."""


class ImpliedPair(NamedTuple):
    """`later` follows `unfinished` only by way of `recorded`, which was begun out of order."""

    unfinished: str
    recorded: str
    later: str


def ranks_of(problem: Problem, task: Task) -> Iterator[tuple[Ladder, float]]:
    """The ladders that the task is on, each with its rank there."""
    if task.step is not None:
        yield ("Step", task.aircraft, task.group), task.step
    if (phase := problem.order_rank(task)) is not None:
        yield ("Phase", task.aircraft), phase


def full_aircraft(problem: Problem) -> dict[str, int]:
    """Those on which nothing else starts until their started tasks have ended, with their Tasks at once.

    That is the rule for one task at a time. Where more have started than a higher limit allows, it is stricter.
    """
    started = Counter(task.aircraft for task in problem.tasks if task.is_recorded and task.actual_end is None)
    limits = {name: problem.tasks_at_once(problem.aircraft_by_name[name]) for name in started}
    return {name: limit for name, limit in limits.items() if limit == 1 or ANY != limit < started[name]}


def _ended_before(task: Task) -> tuple[str, ...]:
    """The tasks that its links want over before it starts."""
    return (*task.must_end_first, *(link.earlier for link in task.links if link.type == "FS" and link.lag > 0))


def implied_pairs(problem: Problem) -> Iterator[ImpliedPair]:
    """Each unstarted task that follows an unfinished one only by way of work done out of order.

    No rule ties the two together. But nobody would release an aircraft before its inspection is over just because the
    panel between them was closed early.
    """
    ranks = {task.id: dict(ranks_of(problem, task)) for task in problem.tasks}
    linked: dict[tuple[str, bool], list[str]] = defaultdict(list)
    ranked: dict[tuple[Ladder, bool], list[tuple[float, str]]] = defaultdict(list)
    for task in problem.tasks:
        for other in _ended_before(task):
            linked[other, task.is_recorded].append(task.id)
        for ladder, rank in ranks[task.id].items():
            ranked[ladder, task.is_recorded].append((rank, task.id))
    for members in ranked.values():
        members.sort(reverse=True)

    def followers(name: str, *, recorded: bool) -> Iterator[str]:
        yield from linked[name, recorded]
        for ladder, own in ranks[name].items():
            for rank, other in ranked[ladder, recorded]:
                if rank <= own:
                    break
                yield other

    def ranks_below(name: str, other: str) -> bool:
        return any(rank < ranks[other].get(ladder, rank) for ladder, rank in ranks[name].items())

    for unfinished in (task.id for task in problem.tasks if task.actual_end is None):
        passed = dict.fromkeys(followers(unfinished, recorded=True))
        queue = list(passed)
        reached_from: dict[str, str] = {}
        for name in queue:
            further = [other for other in followers(name, recorded=True) if other not in passed]
            passed.update(dict.fromkeys(further))
            queue += further
            if ranks_below(unfinished, name) and len(ranks[name]) == 1:  # so it ranks below all that rank higher
                reached_from.update(dict.fromkeys(linked[name, False], name))
            else:
                reached_from.update(dict.fromkeys(followers(name, recorded=False), name))
        for later, recorded in reached_from.items():
            if not ranks_below(unfinished, later) and unfinished not in _ended_before(problem.task_by_id[later]):
                yield ImpliedPair(unfinished, recorded, later)
