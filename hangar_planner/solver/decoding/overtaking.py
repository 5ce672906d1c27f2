"""A task that may start before one that it is linked to: by a lead, or because only its end is held.

The decoder places a node only after its predecessors. So a predecessor takes the turn of an urgent successor. That
cannot leave the successor the room which the predecessor would take. For such plans the decoder can go by the keys
alone, and start again with the successor held back wherever a link is broken, as in the unscheduling step of Franck,
Neumann and Schwindt (2001).
"""

from __future__ import annotations

from hangar_planner.solver.decoding.scope import Direction, Scope
from hangar_planner.solver.instance.links import cleared, holds_end, may_overtake
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.jit.arrays import Floats, Ints
from hangar_planner.solver.jit.compiling import kernel


@kernel
def hurry_predecessors(scope: Scope, direction: Direction, wished: Floats, key: Floats) -> None:
    """Lowers each key to that of a successor which may overtake the node, or which has been hurried itself."""
    links = direction.instance.successors
    for node in direction.last_to_first:
        for link in range(links.at[node], links.at[node + 1]):
            later = links.other[link]
            if scope.is_member[later] and (may_overtake(links, link) or key[later] < wished[later]):
                key[node] = min(key[node], key[later])


@kernel
def wait_for_fewer(scope: Scope, waiting_for: Ints) -> None:
    """Takes the predecessors that a node may overtake off its count."""
    links = scope.forward.instance.predecessors
    for node in scope.nodes:
        for link in range(links.at[node], links.at[node + 1]):
            if scope.is_member[links.other[link]] and may_overtake(links, link):
                waiting_for[node] -= 1


@kernel
def hold_back(scope: Scope, solution: Solution, least_start: Ints, least_end: Ints) -> bool:
    """Raises the floors of the nodes that have overtaken further than their links allow. False if none rises."""
    links = scope.forward.instance.predecessors
    has_risen = False
    for node in scope.nodes:
        for link in range(links.at[node], links.at[node + 1]):
            earlier = links.other[link]
            if not (scope.is_member[earlier] and may_overtake(links, link)):
                continue
            moment = cleared(links, link, solution.start[earlier], solution.end[earlier])
            floor = least_end if holds_end(links, link) else least_start
            tied = solution.end if holds_end(links, link) else solution.start
            if moment > max(tied[node], floor[node]):
                floor[node] = moment
                has_risen = True
    return has_risen
