"""Tabu search on the critical path.

A plan is two sequences through each task: its group's and its aircraft's. Each step moves one task within a block of
the critical path, choosing by an estimate from heads and tails, and forbids undoing that for a while.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import NEVER, Dice, Ints, chance, copy, fill, filled, inlined, kernel, pick
from hangar_planner.solver.network import Network
from hangar_planner.solver.shop.layout import Shop, move

_GROUP, _AIRCRAFT, _LINK = range(3)
MAKESPAN, BEST, STEP, LAST_GAIN = range(4)
_FURTHEST = 20
_MEMORY = 1 << 15


@dataclass(frozen=True, eq=False)
class Direction(Bundle):
    """The plan seen from its start, or from its end. All the code below serves both."""

    into: Network
    """Its followers are the nodes that come before, seen this way."""
    backwards: bool
    before: Ints
    """For each side (group, aircraft) and node: the neighbour that comes before, or -1."""
    floor: Ints
    head: Ints
    """The longest path to the node, without the node."""


@dataclass(frozen=True, eq=False)
class Tabu(Bundle):
    shop: Shop
    dice: Dice
    forward: Direction
    backward: Direction
    order: Ints
    position: Ints
    state: Ints
    best_start: Ints
    forbidden: Ints
    path: Ints
    path_side: Ints
    marked: Ints
    held: Ints
    heads: Ints
    last: Ints
    tenure: int


def new_tabu(shop: Shop, dice: Dice) -> Tabu:
    nodes, aircraft, groups = len(shop.minutes), len(shop.aircraft_work), len(shop.group_work)
    return Tabu(
        shop=shop,
        dice=dice,
        forward=Direction(shop.back, False, filled((2, nodes)), shop.net.release, filled(nodes)),
        backward=Direction(shop.net, True, filled((2, nodes)), filled(nodes), filled(nodes)),
        order=filled(nodes),
        position=filled(nodes),
        state=filled(4),
        best_start=filled(nodes),
        forbidden=filled(_MEMORY),
        path=filled(nodes),
        path_side=filled(nodes),
        marked=filled(nodes),
        held=filled(nodes),
        heads=filled(_FURTHEST + 2),
        last=filled((2, max(aircraft, groups))),
        tenure=4 + min(12, aircraft // groups),
    )


@inlined
def _gap(t: Tabu, way: Direction, side: int, earlier: int, later: int) -> int:
    if side != _AIRCRAFT:
        return 0
    return move(t.shop, later, earlier) if way.backwards else move(t.shop, earlier, later)


@inlined
def _after(t: Tabu, way: Direction, side: int, earlier: int, node: int) -> int:
    """The earliest that the node can start behind this neighbour."""
    return 0 if earlier < 0 else int(way.head[earlier] + t.shop.minutes[earlier] + _gap(t, way, side, earlier, node))


@inlined
def _head_without(t: Tabu, way: Direction, side: int, node: int) -> int:
    """The node's head if it had nothing before it on this side."""
    head, into = max(way.floor[node], _after(t, way, 1 - side, way.before[1 - side, node], node)), way.into
    for k in range(into.follower_at[node], into.follower_at[node + 1]):
        head = max(head, way.head[into.follower[k]] + t.shop.minutes[into.follower[k]] + into.wait[k])
    return int(head)


@kernel
def _measure(t: Tabu, low: int, high: int) -> None:
    """Heads from position `low` on, and tails from `high` back."""
    forward, backward = t.forward, t.backward
    for k in range(low, len(t.order)):
        node = t.order[k]
        behind = _after(t, forward, _GROUP, forward.before[_GROUP, node], node)
        forward.head[node] = max(behind, _head_without(t, forward, _GROUP, node))
    for k in range(high, -1, -1):
        node = t.order[k]
        behind = _after(t, backward, _GROUP, backward.before[_GROUP, node], node)
        backward.head[node] = max(behind, _head_without(t, backward, _GROUP, node))
    makespan = np.int32(0)
    for node in range(len(t.order)):
        makespan = max(makespan, np.int32(forward.head[node] + t.shop.minutes[node]))
    t.state[MAKESPAN] = makespan
    if makespan < t.state[BEST]:
        t.state[BEST], t.state[LAST_GAIN] = makespan, t.state[STEP]
        copy(forward.head, t.best_start)


@kernel
def load(t: Tabu, order: Ints) -> None:
    """Starts again from the plan that takes the nodes in this order, which must respect every link."""
    net = t.shop.net
    copy(order, t.order)
    fill(t.forbidden, 0)
    for side in range(2):
        fill(t.last[side], -1)
        for k in range(len(order)):
            node = order[k]
            t.position[node], t.forward.before[side, node], t.backward.before[side, node] = k, -1, -1
            if t.shop.minutes[node] > 0:
                lane = net.group[node] if side == _GROUP else net.aircraft[node]
                _link(t.forward, t.backward, side, t.last[side, lane], node)
                t.last[side, lane] = node
    t.state[BEST], t.state[STEP] = NEVER, 0
    _measure(t, 0, len(order) - 1)


@inlined
def _link(way: Direction, other: Direction, side: int, earlier: int, later: int) -> None:
    if later >= 0:
        way.before[side, later] = earlier
    if earlier >= 0:
        other.before[side, earlier] = later


@inlined
def _critical_path(t: Tabu) -> int:
    """One longest path, from its end back. `path_side[k]` is what ties `path[k]` to `path[k + 1]`."""
    way, minutes, node, seen = t.forward, t.shop.minutes, 0, 0
    for other in range(len(minutes)):
        if way.head[other] + minutes[other] == t.state[MAKESPAN]:
            seen += 1
            node = other if pick(t.dice, seen) == 0 else node
    length = 0
    while node >= 0:
        earlier, tie, seen = -1, _LINK, 0
        for side in range(2):
            neighbour = way.before[side, node]
            if neighbour >= 0 and _after(t, way, side, neighbour, node) == way.head[node]:
                seen += 1
                earlier, tie = (neighbour, side) if pick(t.dice, seen) == 0 else (earlier, tie)
        for k in range(way.into.follower_at[node], way.into.follower_at[node + 1] if earlier < 0 else 0):
            leader = way.into.follower[k]
            earlier = leader if way.head[leader] + minutes[leader] + way.into.wait[k] == way.head[node] else earlier
        t.path[length], t.path_side[length] = node, tie
        node, length = earlier, length + 1
    return length


@inlined
def _may_reach(t: Tabu, way: Direction, other: Direction, source: int, target: int) -> bool:
    minutes = t.shop.minutes
    return source == target or bool(
        (t.position[source] < t.position[target]) != way.backwards
        and way.head[source] + minutes[source] <= way.head[target]
        and other.head[target] + minutes[target] <= other.head[source]
    )


@inlined
def _slot(way: Direction, earlier: int, later: int) -> int:
    first, second = (later, earlier) if way.backwards else (earlier, later)
    return (first * 40503 + second * 7) & (_MEMORY - 1)


@kernel
def _estimate(t: Tabu, way: Direction, other: Direction, side: int, node: int, past: int) -> int:
    """The longest path through the changed tasks if the node went just behind `past`; negative if that is tabu, and
    NEVER if it might close a circle."""
    beside, out = other.before[1 - side, node], other.into
    if beside >= 0 and _may_reach(t, way, other, beside, past):
        return NEVER
    for k in range(out.follower_at[node], out.follower_at[node + 1]):
        if _may_reach(t, way, other, out.follower[k], past):
            return NEVER
    minutes, earlier, task, count, tabu = t.shop.minutes, way.before[side, node], node, 0, False
    end = 0 if earlier < 0 else way.head[earlier] + minutes[earlier]
    while earlier != node:
        task = node if earlier == past else other.before[side, task]
        tabu |= t.forbidden[_slot(way, task, node)] > t.state[STEP]
        head = max(_head_without(t, way, side, task), 0 if earlier < 0 else end + _gap(t, way, side, earlier, task))
        t.held[count], t.heads[count] = task, head
        earlier, end, count = task, head + minutes[task], count + 1
    later, longest = other.before[side, past], 0
    rest = 0 if later < 0 else other.head[later] + minutes[later]
    for k in range(count - 1, -1, -1):
        task = t.held[k]
        tail = max(_head_without(t, other, side, task), 0 if later < 0 else rest + _gap(t, way, side, task, later))
        later, rest = task, tail + minutes[task]
        longest = max(longest, t.heads[k] + rest)
    return -longest if tabu else longest


@kernel
def _apply(t: Tabu, way: Direction, other: Direction, side: int, node: int, past: int) -> None:
    until, task = t.state[STEP] + t.tenure + pick(t.dice, t.tenure), node
    while task != past:
        task = other.before[side, task]
        t.forbidden[_slot(way, node, task)] = until
    _link(way, other, side, way.before[side, node], other.before[side, node])
    _link(way, other, side, node, other.before[side, past])
    _link(way, other, side, past, node)
    # In the order of all nodes, the node and whatever depends on it slide behind `past`.
    first, last, step, count = t.position[node], t.position[past], -1 if way.backwards else 1, 0
    at = first
    for k in range(first, last + step, step):
        task = t.order[k]
        follows = task == node
        for lane in range(2):
            follows |= way.before[lane, task] >= 0 and t.marked[way.before[lane, task]] != 0
        for link in range(way.into.follower_at[task], way.into.follower_at[task + 1]):
            follows |= t.marked[way.into.follower[link]] != 0
        if follows:
            t.marked[task], t.held[count], count = 1, task, count + 1
        else:
            t.order[at], t.position[task], at = task, at, at + step
    for k in range(count):
        task = t.held[k]
        t.order[at], t.position[task], t.marked[task], at = task, at, 0, at + step
    _measure(t, min(first, last), max(first, last))


@kernel
def search(t: Tabu, rounds: int, patience: int, target: int) -> bool:
    """False once `patience` steps have brought nothing, the target is met, or no move is left."""
    for _ in range(rounds):
        if t.state[STEP] - t.state[LAST_GAIN] > patience or t.state[BEST] <= target:
            return False
        t.state[STEP] += 1
        length, last = _critical_path(t), 0
        chosen, lowest, ties, others = (-1, -1, np.int64(-1)), NEVER, 0, 0
        while last < length - 1:
            # A block runs from path[first], its earliest task, to path[last].
            side, first = t.path_side[last], last + 1
            while t.path_side[first] == side and side != _LINK:
                first += 1
            size = first - last if side != _LINK else 0
            reach = min(size, _FURTHEST)
            routed = side == _AIRCRAFT and t.shop.net.stop_at[-1] > 0 and size > 1
            for k in range(4 * reach + (2 * reach if routed else 0)):
                # The block's ends go inwards and its inner tasks to the ends. With moves, the middle matters too.
                distance, kind = k % reach + 1, k // reach
                edge = (
                    (first - distance if kind < 2 else last) if kind < 4 else last + pick(t.dice, size - distance + 1)
                )
                if ((kind == 1 or kind == 3) and distance == 1) or ((kind == 2 or kind == 3) and distance == size):
                    continue
                source, goal = (edge + distance, edge) if kind % 2 == 0 else (edge, edge + distance)
                way, other = (t.forward, t.backward) if source > goal else (t.backward, t.forward)
                estimate = _estimate(t, way, other, side, t.path[source], t.path[goal])
                if estimate < 0 and -estimate >= t.state[BEST]:
                    others += 1
                    chosen = (source, goal, np.int64(side)) if ties == 0 and pick(t.dice, others) == 0 else chosen
                elif abs(estimate) <= lowest and estimate != NEVER:
                    lowest, ties = abs(estimate), ties + 1 if abs(estimate) == lowest else 1
                    chosen = (source, goal, np.int64(side)) if chance(t.dice) * ties < 1 else chosen
            last = first
        source, goal, side = chosen[0], chosen[1], int(chosen[2])
        if source < 0:
            if pick(t.dice, 10) == 0:  # another critical path may still offer a move
                return False
            continue
        way, other = (t.forward, t.backward) if source > goal else (t.backward, t.forward)
        _apply(t, way, other, side, t.path[source], t.path[goal])
    return True
