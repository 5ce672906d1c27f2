"""Finds a circle in the order that links, steps and phases set."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from hangar_planner.model.problem import Problem

_MOST_NAMED = 7


def circle_words(problem: Problem, earlier: str, later: str) -> str:
    """Why these two cannot be linked, where the earlier one is the later one, or follows it."""
    if earlier == later:
        return f"{later} cannot follow itself. Choose two different tasks."
    chain = _shortest_chain(problem, later, earlier)
    if len(chain) > _MOST_NAMED:
        chain[3:-3] = ["…"]
    way = ""
    if not chain:
        way = " by way of a step or a phase"
    elif len(chain) > 2:
        way = f" ({' → '.join(chain)})"
    return f"{earlier} already has to follow {later}{way}, so this link would close a circle."


def _shortest_chain(problem: Problem, first: str, last: str) -> list[str]:
    """The tasks that links alone lead through, with these two. Empty if there is no such way."""
    next_of = {last: last}
    waiting = deque([last])
    while waiting and first not in next_of:
        name = waiting.popleft()
        for other in problem.task_by_id[name].follows:
            if other not in next_of and other in problem.task_by_id:
                next_of[other] = name
                waiting.append(other)
    if first not in next_of:
        return []
    chain = [first]
    while chain[-1] != last:
        chain.append(next_of[chain[-1]])
    return chain


def circle_closed(problem: Problem, links: Collection[tuple[str, str]]) -> tuple[str, str] | None:
    """One of these links, each as (earlier, later), that lies on a circle. One pass, however many there are.

    Only the first circle met is looked at, so one that the problem had without these links may hide another.
    """
    if not links:
        return None
    order: TopologicalSorter[object] = TopologicalSorter()
    ladders: dict[object, set[float]] = defaultdict(set)
    for task in problem.tasks:
        order.add(task.id, *task.follows)
        for ladder, rung in (((task.aircraft, task.group), task.step), (task.aircraft, problem.order_rank(task))):
            if rung is not None:
                ladders[ladder].add(rung)
                order.add(task.id, (ladder, rung, "begins"))
                order.add((ladder, rung, "ends"), task.id)
    for scope, rungs in ladders.items():
        for lower, higher in pairwise(sorted(rungs)):
            order.add((scope, higher, "begins"), (scope, lower, "ends"))
    try:
        order.prepare()
    except CycleError as error:
        return next((pair for pair in pairwise(error.args[1]) if pair in links), None)
    return None
