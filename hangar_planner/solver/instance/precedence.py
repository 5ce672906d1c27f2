"""Steps, phases and links as one graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hangar_planner.model.implied_order import Ladder, full_aircraft, implied_pairs, ranks_of
from hangar_planner.model.problem import Link, Problem, Task
from hangar_planner.solver.errors import NoPlanError, cell
from hangar_planner.solver.instance.duties import Duties, after_duty
from hangar_planner.solver.instance.links import FINISH_START, FROM_START, TO_END


class Arc(NamedTuple):
    earlier: int
    later: int
    lag: int
    column: str
    """The column of Tasks that asks for it."""
    kind: int = FINISH_START
    working_lag: int = 0


@dataclass
class Graph:
    """The first nodes are the tasks still to plan, and the rest are gates. Recorded tasks only hold others back.

    The rest of a started task that may split is a node too. It follows nothing, as history breaks no rule.
    """

    tasks: list[Task]
    aircraft: list[str]
    earliest_start: list[int]
    links: list[Arc] = field(default_factory=list)
    earliest_end: dict[int, int] = field(default_factory=dict)
    """For the nodes whose end a link from recorded work holds back."""
    order: list[int] = field(default_factory=list)
    """Every node after all that it follows."""
    has_implied_links: bool = False
    """Whether it asks for more than the rules do. See `model.implied_order`."""


def make_graph(
    problem: Problem, recorded_ends: Mapping[str, int], rests: Mapping[str, Task], horizon: int, *, implied_links: bool
) -> Graph:
    """`rests` stand in for the started tasks that may split. Raises NoPlanError if tasks wait in a circle."""
    tasks = [rests.get(task.id, task) for task in problem.tasks if task.id not in recorded_ends]
    node_of = {task.id: node for node, task in enumerate(tasks)}
    ready = {a.name: max(0, problem.settings.now or 0, a.arrival or 0) for a in problem.aircraft}
    graph = Graph(tasks, [t.aircraft for t in tasks], [max(ready[t.aircraft], t.not_before or 0) for t in tasks])
    for name, rest in rests.items():
        graph.earliest_start[node_of[name]] = max(0, rest.not_before or 0)
    cleared = {name: end + problem.task_by_id[name].wait_after for name, end in recorded_ends.items()}

    def link(earlier: str, later: int) -> bool:
        """False if that asks for nothing new."""
        if earlier in node_of:
            graph.links.append(Arc(node_of[earlier], later, problem.task_by_id[earlier].wait_after, "After"))
        elif cleared[earlier] > graph.earliest_start[later]:
            graph.earliest_start[later] = cleared[earlier]
        else:
            return False
        return True

    for node, task in enumerate(tasks):
        for other in task.must_end_first if not task.is_recorded else ():
            link(other, node)
    _add_typed_links(problem, graph, node_of, cleared, horizon)
    _link_what_is_held(problem, graph, implied_links=implied_links)
    ladders: dict[Ladder, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for task in problem.tasks:
        for ladder, rank in ranks_of(problem, task):
            ladders[ladder][rank].append(task.id)
    for ladder, by_rank in ladders.items():
        _link_ranks(graph, [by_rank[rank] for rank in sorted(by_rank)], node_of, cleared, column=ladder[0])
    if implied_links and (recorded_ends or rests):
        for earlier, _, later in implied_pairs(problem):
            graph.has_implied_links |= link(earlier, node_of[later])
    waiting = _sort(graph)
    if len(graph.order) == len(graph.aircraft):
        return graph
    if graph.has_implied_links:
        return make_graph(problem, recorded_ends, rests, horizon, implied_links=False)
    raise NoPlanError([_circle(graph, waiting)])


def _add_typed_links(
    problem: Problem, graph: Graph, node_of: Mapping[str, int], cleared: Mapping[str, int], horizon: int
) -> None:
    """One that leaves from a moment on record only gives the later node an earliest start or end."""
    on_record: list[tuple[int, Link, int]] = []
    for node, task in enumerate(graph.tasks):
        for link in task.links if not task.is_recorded else ():
            earlier = problem.task_by_id[link.earlier]
            moment = earlier.actual_start if link.from_start else cleared.get(earlier.id)
            if moment is not None:
                on_record.append((node, link, moment))
                continue
            kind = FROM_START * link.from_start + TO_END * link.to_end
            wait = 0 if link.from_start else earlier.wait_after
            working_lag = link.lag * link.working
            graph.links.append(
                Arc(node_of[earlier.id], node, wait + link.lag - working_lag, "After", kind, working_lag)
            )
    counted_from = [moment for _, link, moment in on_record if link.working]
    duties = Duties(problem, min(0, *counted_from), horizon) if counted_from else None
    for node, link, moment in on_record:
        allowed = moment + link.lag
        if duties is not None and link.working:
            allowed = after_duty(duties.windows({graph.tasks[node].group: 1}), moment, link.lag, never=2 * horizon + 1)
        if link.to_end:
            graph.earliest_end[node] = max(allowed, graph.earliest_end.get(node, 0))
        else:
            graph.earliest_start[node] = max(allowed, graph.earliest_start[node])


def _link_ranks(
    graph: Graph, ranks: list[list[str]], node_of: Mapping[str, int], cleared: Mapping[str, int], column: str
) -> None:
    """Has the tasks of each rank follow all those of the ranks below."""
    below: list[int] = []
    recorded_until = 0
    for names in ranks:
        still_open = [node_of[name] for name in names if name in node_of]
        nodes = [node for node in still_open if not graph.tasks[node].is_recorded]
        _join(graph, below, nodes, column)
        if recorded_until:
            for node in nodes:
                graph.earliest_start[node] = max(graph.earliest_start[node], recorded_until)
        if len(still_open) < len(names):
            recorded_until = max(recorded_until, *(cleared[name] for name in names if name in cleared))
        below = still_open if nodes else below + still_open


def _link_what_is_held(problem: Problem, graph: Graph, *, implied_links: bool) -> None:
    """A started task holds its states and its place without a break, so whatever they rule out comes after it."""
    rests = [node for node, task in enumerate(graph.tasks) if task.is_recorded]
    if not rests:
        return
    full = {name: limit for name, limit in full_aircraft(problem).items() if limit == 1 or implied_links}
    unstarted: dict[str, list[int]] = defaultdict(list)
    for node, task in enumerate(graph.tasks):
        if not task.is_recorded and not task.is_milestone:
            unstarted[task.aircraft].append(node)
    for rest in rests:
        aircraft, held = graph.aircraft[rest], dict(problem.task_by_id[graph.tasks[rest].id].requires)
        graph.has_implied_links |= full.get(aircraft, 1) > 1
        for node in unstarted[aircraft] if held or aircraft in full else ():
            if aircraft in full or any(
                held.get(system, value) != value for system, value in graph.tasks[node].requires
            ):
                graph.links.append(Arc(rest, node, 0, "Aircraft" if aircraft in full else "Requires"))


def _join(graph: Graph, earlier: list[int], later: list[int], column: str) -> None:
    """Links every pair, through a gate where that takes fewer links."""
    if len(earlier) * len(later) <= len(earlier) + len(later):
        graph.links += [Arc(a, b, graph.tasks[a].wait_after, column) for a in earlier for b in later]
        return
    gate = len(graph.aircraft)
    graph.aircraft.append(graph.aircraft[later[0]])
    graph.earliest_start.append(0)
    graph.links += [Arc(a, gate, graph.tasks[a].wait_after, column) for a in earlier]
    graph.links += [Arc(gate, b, 0, column) for b in later]


def _sort(graph: Graph) -> list[int]:
    """Fills in the order, by Kahn's method. Returns how many predecessors each node is still waiting for."""
    successors: list[list[int]] = [[] for _ in graph.aircraft]
    waiting = [0] * len(successors)
    for link in graph.links:
        successors[link.earlier].append(link.later)
        waiting[link.later] += 1
    graph.order = [node for node, count in enumerate(waiting) if not count]
    for node in graph.order:
        for later in successors[node]:
            waiting[later] -= 1
            if not waiting[later]:
                graph.order.append(later)
    return waiting


def _circle(graph: Graph, waiting: list[int]) -> str:
    cause = {link.later: link for link in graph.links if waiting[link.earlier]}
    seen: dict[int, None] = {}
    node = min(cause)
    while node not in seen:
        seen[node] = None
        node = cause[node].earlier
    path = list(seen)
    circle = [member for member in path[path.index(node) :] if member < len(graph.tasks)]
    steps = [
        f"{cell(graph.tasks[member], cause[member].column)} must follow {graph.tasks[earlier].id}"
        for member, earlier in zip(circle, circle[1:] + circle[:1], strict=True)
    ]
    return f"These tasks wait for each other in a circle, so none can start: {'; '.join(steps)}."
