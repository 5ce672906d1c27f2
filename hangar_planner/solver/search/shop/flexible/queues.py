"""A solution of a flexible job shop as a queue of tasks for each group, with the longest paths that follow."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.jit.arrays import Ints, fill, filled, ints, offsets
from hangar_planner.solver.jit.compiling import inlined
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.shop.flexible.layout import FlexibleShop


@dataclass(frozen=True, eq=False)
class Way(Struct):
    """The solution seen from its start, or from its end. Each array has an entry for each node, and for no node."""

    step: int
    """Along the order of all nodes: 1 or -1."""
    in_chain: Ints
    in_queue: Ints
    """The neighbours that come before, seen this way."""
    gap: Ints
    """The wait or move after the neighbour in the chain."""
    floor: Ints
    reach: Ints
    """The longest path up to and including the node. Seen from the start, that is its end."""


@dataclass(frozen=True, eq=False)
class Queues(Struct):
    shop: FlexibleShop
    forward: Way
    backward: Way
    # For each node
    mode: Ints
    minutes: Ints
    position: Ints
    marked: Ints
    order: Ints
    """Every node after all that it follows."""
    held: Ints
    # For each queue
    at: Ints
    size: Ints
    work: Ints
    members: Ints
    """From `at` on: no node, the queue's nodes in their order, and no node again."""


def new_queues(shop: FlexibleShop) -> Queues:
    """They mean nothing until `arrange` has filled them."""
    nodes = len(shop.instance.aircraft)
    room = np.bincount(shop.queue) + 2

    def way(step: int, in_chain: Ints, floor: Ints) -> Way:
        return Way(step, in_chain, filled(nodes + 1), filled(nodes + 1), floor, filled(nodes + 1))

    return Queues(
        shop=shop,
        forward=way(1, shop.previous, ints(np.append(shop.instance.earliest_start, 0))),
        backward=way(-1, shop.following, filled(nodes + 1)),
        mode=filled(nodes + 1),
        minutes=filled(nodes + 1),
        position=filled(nodes + 1),
        marked=filled(nodes + 1),
        order=filled(nodes),
        held=filled(nodes),
        at=offsets(room),
        size=filled(len(room)),
        work=filled(len(room)),
        members=filled(int(room.sum())),
    )


@inlined
def ready(way: Way, node: int) -> int:
    """When the node could start if its group were free."""
    return int(max(way.floor[node], way.reach[way.in_chain[node]] + way.gap[node]))


@inlined
def gap_after(shop: FlexibleShop, node: int, mode: int, next_mode: int) -> int:
    """Between the node and the next in its chain, if they had these modes."""
    group = shop.instance.group
    return int(max(shop.wait[node], shop.is_routed[node] * shop.instance.moves[group[mode], group[next_mode]]))


@inlined
def _set_gap_after(queues: Queues, node: int) -> None:
    following = queues.shop.following[node]
    gap = gap_after(queues.shop, node, queues.mode[node], queues.mode[following])
    queues.backward.gap[node] = gap
    queues.forward.gap[following] = gap


@inlined
def _link(queues: Queues, earlier: int, later: int) -> None:
    queues.forward.in_queue[later] = earlier
    queues.backward.in_queue[earlier] = later


@inlined
def _join(queues: Queues, node: int, mode: int, behind: int) -> None:
    """Puts the node into the mode's queue, just behind another, or at the front if that is no node."""
    queue, members = queues.shop.queue[mode], queues.members
    queues.mode[node] = mode
    queues.minutes[node] = queues.shop.instance.minutes[mode]
    queues.work[queue] += queues.minutes[node]
    queues.size[queue] += 1
    place = queues.at[queue] + queues.size[queue]
    while members[place - 1] != behind:
        members[place] = members[place - 1]
        place -= 1
    members[place] = node
    _link(queues, behind, node)
    _link(queues, node, members[place + 1])


@inlined
def _leave(queues: Queues, node: int) -> None:
    queue = queues.shop.queue[queues.mode[node]]
    place = queues.at[queue] + queues.size[queue]
    carried = len(queues.order)
    while carried != node:
        carried, queues.members[place] = queues.members[place], carried
        place -= 1
    queues.size[queue] -= 1
    queues.work[queue] -= queues.minutes[node]
    _link(queues, queues.forward.in_queue[node], queues.backward.in_queue[node])


@inlined
def _measure(queues: Queues, way: Way, first: int, stop: int, step: int) -> None:
    for k in range(first, stop, step):
        node = queues.order[k]
        way.reach[node] = max(ready(way, node), way.reach[way.in_queue[node]]) + queues.minutes[node]


@inlined
def arrange(queues: Queues, order: Ints, mode: Ints) -> None:
    """Takes the nodes in this order, which must respect every link, and with these modes."""
    nodes = len(order)
    fill(queues.members, nodes)
    fill(queues.size, 0)
    fill(queues.work, 0)
    for k in range(nodes):
        node = queues.order[k] = order[k]
        queues.position[node] = k
        queue = queues.shop.queue[mode[node]]
        _join(queues, node, mode[node], queues.members[queues.at[queue] + queues.size[queue]])
    for node in range(nodes):
        _set_gap_after(queues, node)
    _measure(queues, queues.forward, 0, nodes, 1)
    _measure(queues, queues.backward, nodes - 1, -1, -1)


@inlined
def _slide(queues: Queues, way: Way, node: int, past: int) -> None:
    """In the order of all nodes, takes the node and whatever depends on it behind `past`."""
    at = queues.position[node]
    count = 0
    for k in range(at, queues.position[past] + way.step, way.step):
        task = queues.order[k]
        if (task == node) | queues.marked[way.in_chain[task]] | queues.marked[way.in_queue[task]]:
            queues.marked[task] = 1
            queues.held[count] = task
            count += 1
        else:
            queues.order[at] = task
            queues.position[task] = at
            at += way.step
    for k in range(count):
        task = queues.order[at] = queues.held[k]
        queues.marked[task] = 0
        queues.position[task] = at
        at += way.step


@inlined
def relocate(queues: Queues, node: int, mode: int, behind: int) -> None:
    """Gives the node this mode, and the place in its queue just behind another. That must close no circle."""
    nodes, position = len(queues.order), queues.position
    _leave(queues, node)
    _join(queues, node, mode, behind)
    _set_gap_after(queues, queues.shop.previous[node])
    _set_gap_after(queues, node)
    ahead_of = queues.backward.in_queue[node]
    low = high = position[node]
    if behind != nodes and position[behind] > high:
        high = position[behind]
        _slide(queues, queues.forward, node, behind)
    elif ahead_of != nodes and position[ahead_of] < low:
        low = position[ahead_of]
        _slide(queues, queues.backward, node, ahead_of)
    _measure(queues, queues.forward, low, nodes, 1)
    _measure(queues, queues.backward, high, -1, -1)
