"""Tabu search on the critical path, with the N7 moves of Zhang, Li, Guan and Rao (2007).

A solution is two sequences through each task: its group's and its aircraft's. Each step moves one task within a block
of the critical path, choosing by an estimate from heads and tails (Balas and Vazacopoulos 1998), and forbids undoing
that for a while.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.instance.links import Links
from hangar_planner.solver.jit.arrays import NEVER, Ints, copy, fill, filled
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import Rng, pick
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.shop.layout import Shop, move_time

_GROUP, _AIRCRAFT, _LINK = range(3)
MAKESPAN, BEST, STEP, LAST_GAIN = range(4)
_FURTHEST = 20
"""Places that a task may move. An estimate takes time in proportion."""
_MEMORY = 1 << 15
"""Slots in the hash table of forbidden orders. A clash only forbids a little more."""
_LEAST_TENURE, _MOST_EXTRA_TENURE = 4, 12
"""Steps for which undoing is forbidden: more where there are many aircraft for each group, whose blocks are long."""
_PATHS_TRIED = 10
"""On average, before it gives up for want of a move. Another critical path may still offer one."""
# The moves in a block, whose first task is the earliest.
_FIRST_INWARDS, _INNER_TO_FRONT, _INNER_TO_BACK, _LAST_INWARDS, _ANY_LATER, _ANY_EARLIER = range(6)


@dataclass(frozen=True, eq=False)
class Direction(Struct):
    """The solution seen from its start, or from its end. All the code below serves both."""

    into: Links
    """To the nodes that come before, seen this way."""
    backwards: bool
    before: Ints
    """For each side (group, aircraft) and node: the neighbour that comes before, or -1."""
    floor: Ints
    head: Ints
    """The longest path to the node, without the node."""


@dataclass(frozen=True, eq=False)
class Tabu(Struct):
    shop: Shop
    rng: Rng
    forward: Direction
    backward: Direction
    order: Ints
    """Every node after all that it follows."""
    position: Ints
    status: Ints
    best_start: Ints
    forbidden: Ints
    """For a hashed pair of nodes, the step until which they may not come in that order."""
    path: Ints
    path_side: Ints
    marked: Ints
    held: Ints
    heads: Ints
    last: Ints
    tenure: int


def new_tabu(shop: Shop, rng: Rng) -> Tabu:
    nodes, aircraft, groups = len(shop.minutes), len(shop.aircraft_work), len(shop.group_work)
    return Tabu(
        shop=shop,
        rng=rng,
        forward=Direction(
            into=shop.instance.predecessors,
            backwards=False,
            before=filled((2, nodes)),
            floor=shop.instance.earliest_start,
            head=filled(nodes),
        ),
        backward=Direction(
            into=shop.instance.successors,
            backwards=True,
            before=filled((2, nodes)),
            floor=filled(nodes),
            head=filled(nodes),
        ),
        order=filled(nodes),
        position=filled(nodes),
        status=filled(4),
        best_start=filled(nodes),
        forbidden=filled(_MEMORY),
        path=filled(nodes),
        path_side=filled(nodes),
        marked=filled(nodes),
        held=filled(nodes),
        heads=filled(_FURTHEST + 2),
        last=filled((2, max(aircraft, groups))),
        tenure=_LEAST_TENURE + min(_MOST_EXTRA_TENURE, aircraft // groups),
    )


@inlined
def _gap(tabu: Tabu, way: Direction, side: int, earlier: int, later: int) -> int:
    if side != _AIRCRAFT:
        return 0
    if way.backwards:
        return move_time(tabu.shop, later, earlier)
    return move_time(tabu.shop, earlier, later)


@inlined
def _after(tabu: Tabu, way: Direction, side: int, earlier: int, node: int) -> int:
    """The earliest that the node can start behind this neighbour."""
    if earlier < 0:
        return 0
    return int(way.head[earlier] + tabu.shop.minutes[earlier] + _gap(tabu, way, side, earlier, node))


@inlined
def _head_without(tabu: Tabu, way: Direction, side: int, node: int) -> int:
    """The node's head if it had nothing before it on this side."""
    into = way.into
    head = max(way.floor[node], _after(tabu, way, 1 - side, way.before[1 - side, node], node))
    for k in range(into.at[node], into.at[node + 1]):
        head = max(head, way.head[into.other[k]] + tabu.shop.minutes[into.other[k]] + into.lag[k])
    return int(head)


@kernel
def _measure(tabu: Tabu, low: int, high: int) -> None:
    """Heads from position `low` on, and tails from `high` back."""
    forward, backward = tabu.forward, tabu.backward
    for k in range(low, len(tabu.order)):
        node = tabu.order[k]
        behind = _after(tabu, forward, _GROUP, forward.before[_GROUP, node], node)
        forward.head[node] = max(behind, _head_without(tabu, forward, _GROUP, node))
    for k in range(high, -1, -1):
        node = tabu.order[k]
        behind = _after(tabu, backward, _GROUP, backward.before[_GROUP, node], node)
        backward.head[node] = max(behind, _head_without(tabu, backward, _GROUP, node))
    makespan = np.int32(0)
    for node in range(len(tabu.order)):
        makespan = max(makespan, np.int32(forward.head[node] + tabu.shop.minutes[node]))
    tabu.status[MAKESPAN] = makespan
    if makespan < tabu.status[BEST]:
        tabu.status[BEST] = makespan
        tabu.status[LAST_GAIN] = tabu.status[STEP]
        copy(forward.head, tabu.best_start)


@kernel
def load(tabu: Tabu, order: Ints) -> None:
    """Starts again from the solution that takes the nodes in this order, which must respect every link."""
    copy(order, tabu.order)
    fill(tabu.forbidden, 0)
    for side in range(2):
        fill(tabu.last[side], -1)
        for k in range(len(order)):
            node = order[k]
            tabu.position[node] = k
            tabu.forward.before[side, node] = tabu.backward.before[side, node] = -1
            if tabu.shop.minutes[node] > 0:
                lane = tabu.shop.group[node] if side == _GROUP else tabu.shop.instance.aircraft[node]
                _link(tabu.forward, tabu.backward, side, tabu.last[side, lane], node)
                tabu.last[side, lane] = node
    tabu.status[BEST] = NEVER
    tabu.status[STEP] = 0
    _measure(tabu, 0, len(order) - 1)


@inlined
def _link(way: Direction, other: Direction, side: int, earlier: int, later: int) -> None:
    if later >= 0:
        way.before[side, later] = earlier
    if earlier >= 0:
        other.before[side, earlier] = later


@inlined
def _critical_path(tabu: Tabu) -> int:
    """One longest path at random, from its end back. `path_side[k]` is what ties `path[k]` to `path[k + 1]`."""
    way, minutes = tabu.forward, tabu.shop.minutes
    node = seen = 0
    for other in range(len(minutes)):
        if way.head[other] + minutes[other] == tabu.status[MAKESPAN]:
            seen += 1
            if pick(tabu.rng, seen) == 0:
                node = other
    length = 0
    while node >= 0:
        earlier = -1
        tabu.path[length] = node
        tabu.path_side[length] = _LINK
        for side in range(2):
            neighbour = way.before[side, node]
            is_tight = neighbour >= 0 and _after(tabu, way, side, neighbour, node) == way.head[node]
            if is_tight and (earlier < 0 or pick(tabu.rng, 2) == 0):
                earlier = neighbour
                tabu.path_side[length] = side
        if earlier < 0:
            for k in range(way.into.at[node], way.into.at[node + 1]):
                predecessor = way.into.other[k]
                if way.head[predecessor] + minutes[predecessor] + way.into.lag[k] == way.head[node]:
                    earlier = predecessor
        node = earlier
        length += 1
    return length


@inlined
def _may_reach(tabu: Tabu, way: Direction, other: Direction, source: int, target: int) -> bool:
    """False only where there is surely no path from the source to the target."""
    minutes = tabu.shop.minutes
    return source == target or bool(
        (tabu.position[source] < tabu.position[target]) != way.backwards
        and way.head[source] + minutes[source] <= way.head[target]
        and other.head[target] + minutes[target] <= other.head[source]
    )


@inlined
def _slot(way: Direction, earlier: int, later: int) -> int:
    first, second = (later, earlier) if way.backwards else (earlier, later)
    return (first * 40503 + second * 7) & (_MEMORY - 1)


@kernel
def _estimate(tabu: Tabu, way: Direction, other: Direction, side: int, node: int, past: int) -> tuple[int, bool]:
    """The longest path through the changed tasks if the node went just behind `past`, and whether that is tabu.

    The path is NEVER if the move might close a circle.
    """
    beside = other.before[1 - side, node]
    if beside >= 0 and _may_reach(tabu, way, other, beside, past):
        return NEVER, False
    for k in range(other.into.at[node], other.into.at[node + 1]):
        if _may_reach(tabu, way, other, other.into.other[k], past):
            return NEVER, False
    minutes = tabu.shop.minutes

    # New heads, in the new order.
    is_tabu = False
    count = end = 0
    task = node
    earlier = way.before[side, node]
    if earlier >= 0:
        end = way.head[earlier] + minutes[earlier]
    while earlier != node:
        task = node if earlier == past else other.before[side, task]
        is_tabu |= tabu.forbidden[_slot(way, task, node)] > tabu.status[STEP]
        head = _head_without(tabu, way, side, task)
        if earlier >= 0:
            head = max(head, end + _gap(tabu, way, side, earlier, task))
        tabu.held[count] = task
        tabu.heads[count] = head
        count += 1
        earlier = task
        end = head + minutes[task]

    # New tails, back again.
    longest = rest = 0
    later = other.before[side, past]
    if later >= 0:
        rest = other.head[later] + minutes[later]
    for k in range(count - 1, -1, -1):
        task = tabu.held[k]
        tail = _head_without(tabu, other, side, task)
        if later >= 0:
            tail = max(tail, rest + _gap(tabu, way, side, task, later))
        later = task
        rest = tail + minutes[task]
        longest = max(longest, tabu.heads[k] + rest)
    return longest, is_tabu


@kernel
def _apply(tabu: Tabu, way: Direction, other: Direction, side: int, node: int, past: int) -> None:
    """Moves the node just behind `past`, and forbids it to pass those tasks again."""
    until = tabu.status[STEP] + tabu.tenure + pick(tabu.rng, tabu.tenure)
    task = node
    while task != past:
        task = other.before[side, task]
        tabu.forbidden[_slot(way, node, task)] = until
    _link(way, other, side, way.before[side, node], other.before[side, node])
    _link(way, other, side, node, other.before[side, past])
    _link(way, other, side, past, node)
    # In the order of all nodes, the node and whatever depends on it slide behind `past`.
    first, last = tabu.position[node], tabu.position[past]
    step = -1 if way.backwards else 1
    at = first
    count = 0
    for k in range(first, last + step, step):
        task = tabu.order[k]
        follows = task == node
        for lane in range(2):
            follows |= way.before[lane, task] >= 0 and tabu.marked[way.before[lane, task]] != 0
        for link in range(way.into.at[task], way.into.at[task + 1]):
            follows |= tabu.marked[way.into.other[link]] != 0
        if follows:
            tabu.marked[task] = 1
            tabu.held[count] = task
            count += 1
        else:
            tabu.order[at] = task
            tabu.position[task] = at
            at += step
    for task in tabu.held[:count]:
        tabu.marked[task] = 0
        tabu.order[at] = task
        tabu.position[task] = at
        at += step
    _measure(tabu, min(first, last), max(first, last))


@inlined
def _places(tabu: Tabu, kind: int, distance: int, first: int, last: int) -> tuple[int, int]:
    """Where on the path a move takes its task from and to, or -1 twice if a move of another kind does the same."""
    is_whole_block = distance == first - last
    if kind == _FIRST_INWARDS:
        return first, first - distance
    if kind == _INNER_TO_FRONT and distance > 1:
        return first - distance, first
    if kind == _INNER_TO_BACK and not is_whole_block:
        return last + distance, last
    if kind == _LAST_INWARDS and distance > 1 and not is_whole_block:
        return last, last + distance
    if kind < _ANY_LATER:
        return -1, -1
    place = last + pick(tabu.rng, first - last - distance + 1)
    if kind == _ANY_LATER:
        return place + distance, place
    return place, place + distance


@inlined
def _directions(tabu: Tabu, source: int, goal: int) -> tuple[Direction, Direction]:
    """The way in which the task goes later, and the other. The path runs from the end back."""
    if source > goal:
        return tabu.forward, tabu.backward
    return tabu.backward, tabu.forward


@inlined
def _best_move(tabu: Tabu) -> tuple[int, int, int]:
    """(source, goal, side), with ties broken at random. If all are tabu, any of them. The source is -1 if none."""
    length = _critical_path(tabu)
    chosen_source = chosen_goal = chosen_side = -1
    lowest = NEVER
    ties = tabu_moves = last = 0
    while last < length - 1:
        # A block runs from path[first], its earliest task, to path[last].
        side = tabu.path_side[last]
        first = last + 1
        if side == _LINK:
            last = first
            continue
        while tabu.path_side[first] == side:
            first += 1
        # Only a block's ends matter, unless there are moves between its tasks.
        has_moves = side == _AIRCRAFT and len(tabu.shop.instance.recorded.stops) > 0 and first - last > 1
        for kind in range(_ANY_EARLIER + 1 if has_moves else _ANY_LATER):
            for distance in range(1, min(first - last, _FURTHEST) + 1):
                source, goal = _places(tabu, kind, distance, first, last)
                if source < 0:
                    continue
                way, other = _directions(tabu, source, goal)
                estimate, is_tabu = _estimate(tabu, way, other, side, tabu.path[source], tabu.path[goal])
                if is_tabu and estimate >= tabu.status[BEST]:
                    tabu_moves += 1
                    if ties == 0 and pick(tabu.rng, tabu_moves) == 0:
                        chosen_source, chosen_goal, chosen_side = source, goal, side
                elif estimate <= lowest and estimate != NEVER:
                    ties = ties + 1 if estimate == lowest else 1
                    lowest = estimate
                    if pick(tabu.rng, ties) == 0:
                        chosen_source, chosen_goal, chosen_side = source, goal, side
        last = first
    return chosen_source, chosen_goal, chosen_side


@kernel
def search(tabu: Tabu, rounds: int, patience: int, target: int) -> bool:
    """False once `patience` steps have brought nothing, the target is met, or no move is left."""
    for _ in range(rounds):
        if tabu.status[STEP] - tabu.status[LAST_GAIN] > patience or tabu.status[BEST] <= target:
            return False
        tabu.status[STEP] += 1
        source, goal, side = _best_move(tabu)
        if source >= 0:
            way, other = _directions(tabu, source, goal)
            _apply(tabu, way, other, side, tabu.path[source], tabu.path[goal])
        elif pick(tabu.rng, _PATHS_TRIED) == 0:
            return False
    return True
