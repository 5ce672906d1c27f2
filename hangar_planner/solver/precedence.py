"""Steps, phases and links as one graph."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from hangar_planner.model.problem import Problem, Task
from hangar_planner.solver.impossible import NoPlanError, cell


@dataclass
class Graph:
    """The first nodes are the tasks still to plan. The rest are gates, which stand between two large steps or phases
    in place of a link for every pair. Recorded tasks are no nodes: they only hold their followers back."""

    tasks: list[Task]
    aircraft: list[str]
    release: list[int]
    links: list[tuple[int, int, int, str]] = field(default_factory=list)
    """(earlier, later, wait, the column that asks for it)"""
    order: list[int] = field(default_factory=list)
    """Every node after all that it follows."""


def make_graph(problem: Problem, recorded_ends: dict[str, int]) -> Graph:
    tasks = [task for task in problem.tasks if task.actual_start is None]
    index = {task.id: node for node, task in enumerate(tasks)}
    floor = {a.name: max(0, problem.settings.now or 0, a.arrival or 0) for a in problem.aircraft}
    graph = Graph(tasks, [t.aircraft for t in tasks], [max(floor[t.aircraft], t.not_before or 0) for t in tasks])
    cleared = {name: end + problem.task_by_id[name].wait_after for name, end in recorded_ends.items()}
    for node, task in enumerate(tasks):
        for other in task.after:
            if other in index:
                graph.links.append((index[other], node, tasks[index[other]].wait_after, "After"))
            else:
                graph.release[node] = max(graph.release[node], cleared[other])
    ladders: dict[tuple[str, ...], dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for task in problem.tasks:
        if task.step is not None:
            ladders["Step", task.aircraft, task.group][task.step].append(task.id)
        if (phase := problem.phase_rank(task)) is not None:
            ladders["Phase", task.aircraft][phase].append(task.id)
    for (column, *_), rungs in ladders.items():
        below: list[int] = []
        history = 0
        for rung in sorted(rungs):
            nodes = [index[name] for name in rungs[rung] if name in index]
            _join(graph, below, nodes, column)
            for node in nodes if history else ():
                graph.release[node] = max(graph.release[node], history)
            if len(nodes) < len(rungs[rung]):
                history = max(history, *(cleared[name] for name in rungs[rung] if name in cleared))
            below = nodes or below
    _sort(graph)
    return graph


def _join(graph: Graph, earlier: list[int], later: list[int], column: str) -> None:
    if len(earlier) * len(later) <= len(earlier) + len(later):
        graph.links += [(a, b, graph.tasks[a].wait_after, column) for a in earlier for b in later]
        return
    gate = len(graph.aircraft)
    graph.aircraft.append(graph.aircraft[later[0]])
    graph.release.append(0)
    graph.links += [(a, gate, graph.tasks[a].wait_after, column) for a in earlier]
    graph.links += [(gate, b, 0, column) for b in later]


def _sort(graph: Graph) -> None:
    followers: list[list[int]] = [[] for _ in graph.aircraft]
    waiting = [0] * len(followers)
    for earlier, later, _, _ in graph.links:
        followers[earlier].append(later)
        waiting[later] += 1
    graph.order = [node for node, count in enumerate(waiting) if not count]
    for node in graph.order:
        for later in followers[node]:
            waiting[later] -= 1
            if not waiting[later]:
                graph.order.append(later)
    if len(graph.order) < len(followers):
        raise NoPlanError([_circle(graph, waiting)])


def _circle(graph: Graph, waiting: list[int]) -> str:
    cause = {later: (earlier, column) for earlier, later, _, column in graph.links if waiting[earlier]}
    seen: dict[int, None] = {}
    node = min(cause)
    while node not in seen:
        seen[node] = None
        node = cause[node][0]
    walk = list(seen)
    circle = [member for member in walk[walk.index(node) :] if member < len(graph.tasks)]
    steps = [
        f"{cell(graph.tasks[member], cause[member][1])} must follow {graph.tasks[earlier].id}"
        for member, earlier in zip(circle, circle[1:] + circle[:1], strict=True)
    ]
    return f"These tasks wait for each other in a circle, so none can start: {'; '.join(steps)}."
