"""Finds a circle in the order that links, steps and phases set."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from hangar_planner.model.problem import Problem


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
