"""Tabu search that moves a task of the critical path within its group's queue, or to another group.

With another group it tries the places that Mastrolilli and Gambardella (2000) show to hold the best one. Within a
queue it has the N7 moves, as for the plain shop. A move's score is an estimate, from heads and tails, of the longest
path through what it changes, plus a price for each minute of work that it adds. Without that price, busy groups fill up
with work that others would do sooner, and no single move mends that.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.jit.arrays import NEVER, Floats, Ints, fill, filled, ints
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import Rng, coin, pick, uniform
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.shop.flexible.layout import FlexibleShop
from hangar_planner.solver.search.shop.flexible.queues import (
    Queues,
    Way,
    arrange,
    gap_after,
    new_queues,
    ready,
    relocate,
)

MAKESPAN, BEST, BEST_CRITICAL, STEP, LAST_GAIN = range(5)
_NODE, _MODE, _BEHIND = range(3)
_MEMORY = 1 << 14
"""Slots in the hash table of forbidden orders. A clash only forbids a little more."""
_NODE_TENURE, _MODE_TENURE, _ORDER_TENURE = 3, 3, 2
"""Steps, or up to twice as many, in which a task may not move again, go back to its group, or be passed back."""
_NOISE = 0.9
"""Minutes at most that are added to a score, to break ties at random."""
_LAST_RESORT = 1e12
"""The least score of a forbidden move."""
_PATHS_TRIED = 10
"""On average, before it gives up for want of a move. Another critical path may still offer one."""


@dataclass(frozen=True, eq=False)
class Tabu(Struct):
    queues: Queues
    rng: Rng
    last_nodes: Ints
    """Of the chains."""
    status: Ints
    best_end: Ints
    best_mode: Ints
    forbidden_node: Ints
    forbidden_mode: Ints
    forbidden_order: Ints
    """These three hold the step until which it is forbidden. An order is a hashed pair of nodes."""
    path: Ints
    move: Ints
    score: Floats
    """The best move of this step so far, and its score."""


def new_tabu(shop: FlexibleShop, rng: Rng) -> Tabu:
    nodes = len(shop.instance.aircraft)
    return Tabu(
        queues=new_queues(shop),
        rng=rng,
        last_nodes=ints(np.flatnonzero(shop.following[:nodes] == nodes)),
        status=filled(5),
        best_end=filled(nodes),
        best_mode=filled(nodes),
        forbidden_node=filled(nodes),
        forbidden_mode=filled(len(shop.queue)),
        forbidden_order=filled(_MEMORY),
        path=filled(nodes),
        move=filled(3),
        score=np.zeros(1),
    )


@inlined
def _keep_if_best(tabu: Tabu) -> None:
    """Of two solutions with one makespan, that with fewer critical tasks is nearer to a shorter one."""
    queues, status = tabu.queues, tabu.status
    makespan = critical = 0
    for node in tabu.last_nodes:
        makespan = max(makespan, queues.forward.reach[node])
    status[MAKESPAN] = makespan
    if makespan > status[BEST]:
        return
    for node in range(len(queues.order)):
        critical += queues.forward.reach[node] + queues.backward.reach[node] - queues.minutes[node] == makespan
    if makespan < status[BEST] or critical < status[BEST_CRITICAL]:
        status[BEST] = makespan
        status[BEST_CRITICAL] = critical
        status[LAST_GAIN] = status[STEP]
        for node in range(len(queues.order)):
            tabu.best_end[node] = queues.forward.reach[node]
            tabu.best_mode[node] = queues.mode[node]


@kernel
def load(tabu: Tabu, order: Ints, mode: Ints) -> None:
    """Starts again from the solution that takes the nodes in this order, which must respect every link."""
    arrange(tabu.queues, order, mode)
    fill(tabu.forbidden_order, 0)
    fill(tabu.forbidden_mode, 0)
    fill(tabu.forbidden_node, 0)
    tabu.status[BEST] = NEVER
    tabu.status[STEP] = 0
    _keep_if_best(tabu)


@inlined
def _critical_path(tabu: Tabu) -> int:
    """Fills `path` with one longest path at random, from its end back, and returns its length."""
    queues, way = tabu.queues, tabu.queues.forward
    nothing = len(queues.order)
    node = seen = length = 0
    for last in tabu.last_nodes:
        if way.reach[last] == tabu.status[MAKESPAN]:
            seen += 1
            if pick(tabu.rng, seen) == 0:
                node = last
    while node != nothing:
        tabu.path[length] = node
        length += 1
        start = way.reach[node] - queues.minutes[node]
        in_chain, in_queue = way.in_chain[node], way.in_queue[node]
        by_chain = way.reach[in_chain] + way.gap[node] == start
        if way.reach[in_queue] == start and not (by_chain and coin(tabu.rng)):
            node = in_queue
        else:
            node = in_chain if by_chain else nothing
    return length


@inlined
def _slot(earlier: int, later: int) -> int:
    return (earlier * 40503 + later * 7) & (_MEMORY - 1)


@inlined
def _consider(tabu: Tabu, score: float, is_forbidden: bool, node: int, mode: int, behind: int) -> None:
    """Keeps the move if it is the best so far. If all are forbidden, any of them is kept."""
    if is_forbidden and tabu.score[0] < _LAST_RESORT:
        return
    if is_forbidden:
        score = _LAST_RESORT * (1 + uniform(tabu.rng))
    elif score < tabu.score[0]:
        score += _NOISE * uniform(tabu.rng)
    if score < tabu.score[0]:
        tabu.score[0] = score
        tabu.move[_NODE] = node
        tabu.move[_MODE] = mode
        tabu.move[_BEHIND] = behind


@inlined
def _first_place(queues: Queues, queue: int, head: int) -> int:
    """Where in `members` the queue has the last node that has ended by then, or else its opening entry."""
    place = queues.at[queue]
    count = queues.size[queue] + 1
    while count > 1:
        half = count >> 1
        place += half * (queues.forward.reach[queues.members[place + half]] <= head)
        count -= half
    return int(place)


@inlined
def _try_other_groups(tabu: Tabu, node: int, work_price: float) -> None:
    """Tries the node at its best place in each. No place that it looks at can close a circle.

    All that the node waits for has ended by its head, and all that waits for it lies within its tail.
    """
    queues, shop = tabu.queues, tabu.queues.shop
    forward, backward, members = queues.forward, queues.backward, queues.members
    head, tail = ready(forward, node), ready(backward, node)
    rest_of_path = tabu.status[MAKESPAN] - queues.minutes[node]
    for mode in range(shop.instance.mode_at[node], shop.instance.mode_at[node + 1]):
        minutes = shop.instance.minutes[mode]
        price = work_price * (minutes - queues.minutes[node])
        new_head, new_tail = head, tail
        if shop.has_moves:
            previous, following = shop.previous[node], shop.following[node]
            arrives = forward.reach[previous] + gap_after(shop, previous, queues.mode[previous], mode)
            new_head = max(forward.floor[node], arrives)
            new_tail = backward.reach[following] + gap_after(shop, node, mode, queues.mode[following])
        if mode == queues.mode[node] or max(new_head + minutes + new_tail, rest_of_path) + price >= tabu.score[0]:
            continue
        place = _first_place(queues, shop.queue[mode], head)
        shortest = NEVER
        behind = members[place]
        while True:
            rest = backward.reach[members[place + 1]]
            through = max(new_head, forward.reach[members[place]]) + minutes + max(new_tail, rest)
            if through < shortest:
                shortest = through
                behind = members[place]
            if rest <= tail:
                break
            place += 1
        estimate = max(shortest, rest_of_path)
        is_tabu = max(tabu.forbidden_mode[mode], tabu.forbidden_node[node]) > tabu.status[STEP]
        _consider(tabu, estimate + price, is_tabu and estimate >= tabu.status[BEST], node, mode, behind)


@inlined
def _may_reach(queues: Queues, way: Way, other: Way, source: int, target: int) -> bool:
    """False only where there is surely no path from the source, which may be no node, to the target."""
    return source == target or bool(
        other.reach[target] <= other.reach[source] - queues.minutes[source]
        and way.reach[source] <= way.reach[target] - queues.minutes[target]
        and (queues.position[target] - queues.position[source]) * way.step > 0
        and source != len(queues.order)
    )


@inlined
def _try_passing(tabu: Tabu, way: Way, other: Way, node: int, nearest: int, furthest: int) -> None:
    """Tries the node behind each of the tasks that are so many places after it in its queue, seen this way."""
    queues = tabu.queues
    head, tail = ready(way, node), ready(other, node)
    end = way.reach[way.in_queue[node]]
    longest = 0  # through the tasks that it has passed
    is_tabu = tabu.forbidden_node[node] > tabu.status[STEP]
    past = node
    for distance in range(1, furthest + 1):
        past = other.in_queue[past]
        end = max(end, ready(way, past)) + queues.minutes[past]
        longest = max(longest, end + ready(other, past))
        if longest >= tabu.score[0] or _may_reach(queues, way, other, other.in_chain[node], past):
            return
        slot = _slot(past, node) if way.step > 0 else _slot(node, past)
        is_tabu |= tabu.forbidden_order[slot] > tabu.status[STEP]
        if distance >= nearest:
            through = max(head, end) + queues.minutes[node] + max(tail, other.reach[other.in_queue[past]])
            estimate = max(longest, through)
            behind = past if way.step > 0 else other.in_queue[past]
            is_forbidden = is_tabu and estimate >= tabu.status[BEST]
            _consider(tabu, float(estimate), is_forbidden, node, queues.mode[node], behind)


@inlined
def _try_block(tabu: Tabu, way: Way, other: Way, first: int, last: int) -> None:
    """The moves that take a task later, seen this way, in the block between these places of the path.

    Only a new task at one of its ends can shorten the path, and not at an end where the plan begins or finishes.
    """
    minutes = tabu.queues.minutes
    size = abs(last - first)
    front_matters = way.reach[tabu.path[first]] > minutes[tabu.path[first]]
    back_matters = other.reach[tabu.path[last]] > minutes[tabu.path[last]]
    for k in range(size if back_matters else int(front_matters)):
        nearest = 1 if k == 0 and front_matters else size - k
        _try_passing(tabu, way, other, tabu.path[first - k * way.step], nearest, size - k)


@inlined
def _choose_move(tabu: Tabu, work_price: float) -> bool:
    """False if there is none."""
    queues, mode_at = tabu.queues, tabu.queues.shop.instance.mode_at
    length = _critical_path(tabu)
    tabu.score[0] = np.inf
    last = 0
    for k in range(length):
        node = tabu.path[k]
        if mode_at[node + 1] - mode_at[node] > 1:
            _try_other_groups(tabu, node, work_price)
        if k + 1 == length or tabu.path[k + 1] != queues.forward.in_queue[node]:
            if k > last:
                _try_block(tabu, queues.forward, queues.backward, k, last)
                _try_block(tabu, queues.backward, queues.forward, last, k)
            last = k + 1
    return bool(tabu.score[0] < np.inf)


@inlined
def _until(tabu: Tabu, tenure: int) -> int:
    return int(tabu.status[STEP] + 1 + tenure + pick(tabu.rng, tenure))


@inlined
def _forbid_undoing(tabu: Tabu, node: int, mode: int, behind: int) -> None:
    queues = tabu.queues
    tabu.forbidden_node[node] = _until(tabu, _NODE_TENURE)
    if mode != queues.mode[node]:
        tabu.forbidden_mode[queues.mode[node]] = _until(tabu, _MODE_TENURE)
        return
    until = _until(tabu, _ORDER_TENURE)
    passed = node
    if behind != len(queues.order) and queues.position[behind] > queues.position[node]:
        while passed != behind:
            passed = queues.backward.in_queue[passed]
            tabu.forbidden_order[_slot(node, passed)] = until
    else:
        while queues.forward.in_queue[passed] != behind:
            passed = queues.forward.in_queue[passed]
            tabu.forbidden_order[_slot(passed, node)] = until


@kernel
def search(tabu: Tabu, rounds: int, patience: int, target: int, work_price: float) -> bool:
    """False once `patience` steps have brought nothing, the target is met, or no move is left."""
    for _ in range(rounds):
        if tabu.status[STEP] - tabu.status[LAST_GAIN] > patience or tabu.status[BEST] <= target:
            return False
        tabu.status[STEP] += 1
        if _choose_move(tabu, work_price):
            node, mode, behind = tabu.move[_NODE], tabu.move[_MODE], tabu.move[_BEHIND]
            _forbid_undoing(tabu, node, mode, behind)
            relocate(tabu.queues, node, mode, behind)
            _keep_if_best(tabu)
        elif pick(tabu.rng, _PATHS_TRIED) == 0:
            return False
    return True
