"""Dispatching with annealed keys, a parallel schedule generation scheme (Kolisch 1996) for the plain shop.

A solution is made by starting, again and again, the ready task with the lowest score: its earliest start, plus its
move, less its key and a bonus for the work that its aircraft and its group have left. The search changes the keys.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.jit.arrays import Floats, Ints, copy, fill, filled, ints, offsets
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import Rng, pick, tolerance, uniform
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.shop.layout import Shop

# The weights of a move, of an aircraft's remaining work and of a group's; then a bonus for each aircraft and group.
_MOVE, _AIRCRAFT, _GROUP, _BONUSES = range(4)
# Energies, and what the annealing aims for.
CURRENT, BEST, TARGET = range(3)

_FIRST_WEIGHTS = (1.0, 0.05, 0.05)
_MOVE_WEIGHTS, _WORK_WEIGHTS = (0.2, 4.0), (0.01, 0.5)
"""The ranges in which they are tuned. Outside them one term decides everything, and the keys nothing."""
_WEIGHT_SHARE = 0.6
"""Of the changes in tuning, those to these three weights. The rest go to the bonuses."""
_KEYS_CHANGED, _TURNS_APART = 3, 12
"""At most. Keys of tasks at about the same turn are changed together, since they compete."""
_OVERSHOOT_SCALE = 100.0
"""Minutes of overshoot at which it adds half a minute to the energy."""
_AT_ONCE, _NOTHING_READY = -1e20, 1e30
"""The scores of a milestone, and of an aircraft without a ready task."""


@dataclass(frozen=True, eq=False)
class Dispatcher(Struct):
    shop: Shop
    rng: Rng
    settled: int
    """So many turns at the start of the order are never changed."""
    key: Floats
    """For each node."""
    weights: Floats
    old_weights: Floats
    energy: Floats
    order: Ints
    trial_order: Ints
    ready_turn: Ints
    """The turn at which each node became ready. A change to its key affects nothing before that."""
    trial_ready_turn: Ints
    start: Ints
    best_start: Ints
    ready: Ints
    waiting: Ints
    queue: Ints
    """Each aircraft's ready nodes."""
    queue_at: Ints
    queue_size: Ints
    choice: Ints
    """Each aircraft's best place in `queue`."""
    choice_score: Floats
    aircraft_free: Ints
    aircraft_place: Ints
    aircraft_left: Ints
    group_free: Ints
    group_left: Ints
    group_bonus: Floats
    changed: Ints
    old_key: Floats


def new_dispatcher(shop: Shop, rng: Rng, settled: Sequence[int] = ()) -> Dispatcher:
    """`settled` are nodes that go first, in this order."""
    nodes, aircraft, groups = len(shop.minutes), len(shop.aircraft_work), len(shop.group_work)
    weights = np.zeros(_BONUSES + aircraft + groups)
    weights[:_BONUSES] = _FIRST_WEIGHTS
    return Dispatcher(
        shop=shop,
        rng=rng,
        settled=len(settled),
        key=np.zeros(nodes),
        weights=weights,
        old_weights=weights.copy(),
        energy=np.array([np.inf, np.inf, 0.0]),
        order=ints([*settled, *filled(nodes - len(settled))]),
        trial_order=filled(nodes),
        ready_turn=filled(nodes),
        trial_ready_turn=filled(nodes),
        start=filled(nodes),
        best_start=filled(nodes),
        ready=filled(nodes),
        waiting=filled(nodes),
        queue=filled(nodes),
        queue_at=offsets(np.bincount(shop.instance.aircraft, minlength=aircraft)),
        queue_size=filled(aircraft),
        choice=filled(aircraft),
        choice_score=np.zeros(aircraft),
        aircraft_free=filled(aircraft),
        aircraft_place=filled(aircraft),
        aircraft_left=filled(aircraft),
        group_free=filled(groups),
        group_left=filled(groups),
        group_bonus=np.zeros(groups),
        changed=filled(_KEYS_CHANGED),
        old_key=np.zeros(_KEYS_CHANGED),
    )


@inlined
def _choose(state: Dispatcher, aircraft: int) -> None:
    """Finds the aircraft's best ready task. A milestone goes at once."""
    shop = state.shop
    here = state.aircraft_place[aircraft]
    free = state.aircraft_free[aircraft]
    weight = state.weights[_MOVE]
    best = 0
    lowest = _NOTHING_READY
    for k in range(state.queue_at[aircraft], state.queue_at[aircraft] + state.queue_size[aircraft]):
        node = state.queue[k]
        group = shop.group[node]
        way = shop.moves[here, shop.place[node]]
        score = (
            max(state.ready[node], state.group_free[group], free + way)
            + weight * way
            - state.key[node]
            - state.group_bonus[group]
        )
        if shop.minutes[node] == 0:
            score = _AT_ONCE
        if score < lowest:
            best, lowest = k, score
    state.choice[aircraft] = best
    state.choice_score[aircraft] = (
        lowest - state.weights[_AIRCRAFT] * state.aircraft_left[aircraft] - state.weights[_BONUSES + aircraft]
    )


@inlined
def _enqueue(state: Dispatcher, node: int) -> None:
    aircraft = state.shop.instance.aircraft[node]
    state.queue[state.queue_at[aircraft] + state.queue_size[aircraft]] = node
    state.queue_size[aircraft] += 1


@inlined
def _begin(state: Dispatcher, node: int) -> int:
    """Starts the node, and returns the earliest that its aircraft or group can then finish."""
    shop = state.shop
    aircraft = shop.instance.aircraft[node]
    group = shop.group[node]
    minutes = shop.minutes[node]
    state.waiting[node] = -1
    if minutes == 0:
        state.start[node] = state.ready[node]
        return int(state.start[node])
    way = shop.moves[state.aircraft_place[aircraft], shop.place[node]]
    start = state.start[node] = max(state.ready[node], state.group_free[group], state.aircraft_free[aircraft] + way)
    state.aircraft_free[aircraft] = state.group_free[group] = start + minutes
    state.aircraft_place[aircraft] = shop.place[node]
    state.aircraft_left[aircraft] -= minutes
    state.group_left[group] -= minutes
    state.group_bonus[group] -= state.weights[_GROUP] * minutes
    return int(start + minutes + max(state.aircraft_left[aircraft], state.group_left[group]))


@inlined
def _reset(state: Dispatcher) -> None:
    shop = state.shop
    links = shop.instance.predecessors
    copy(shop.instance.earliest_start, state.ready)
    for node in range(len(state.waiting)):
        state.waiting[node] = links.at[node + 1] - links.at[node]
    copy(shop.aircraft_work, state.aircraft_left)
    copy(shop.group_work, state.group_left)
    fill(state.aircraft_free, 0)
    fill(state.aircraft_place, len(shop.moves) - 1)
    fill(state.group_free, 0)
    fill(state.queue_size, 0)
    fill(state.trial_ready_turn, 0)
    for group in range(len(state.group_free)):
        bonus = state.weights[_BONUSES + len(state.choice) + group]
        state.group_bonus[group] = state.weights[_GROUP] * state.group_left[group] + bonus


@inlined
def _take_best(state: Dispatcher) -> int:
    """Takes the ready node with the lowest score out of its queue."""
    chosen = 0
    for aircraft in range(1, len(state.choice)):
        if state.choice_score[aircraft] < state.choice_score[chosen]:
            chosen = aircraft
    node = state.queue[state.choice[chosen]]
    state.queue_size[chosen] -= 1
    state.queue[state.choice[chosen]] = state.queue[state.queue_at[chosen] + state.queue_size[chosen]]
    return int(node)


@kernel
def dispatch(state: Dispatcher, keep: int, give_up: float) -> float:
    """The energy of the solution that keeps the current one's first `keep` turns; infinite if above `give_up`."""
    shop = state.shop
    owner = shop.instance.aircraft
    links = shop.instance.successors
    _reset(state)
    makespan = 0
    for turn in range(len(state.order)):
        if turn == keep:
            for node in range(len(state.order)):
                if state.waiting[node] == 0:
                    _enqueue(state, node)
            for aircraft in range(len(state.choice)):
                _choose(state, aircraft)
        is_chosen = turn >= keep
        node = _take_best(state) if is_chosen else state.order[turn]
        state.trial_order[turn] = node
        makespan = max(makespan, _begin(state, node))
        if makespan > give_up:
            return math.inf
        for link in range(links.at[node], links.at[node + 1]):
            later = links.other[link]
            state.ready[later] = max(state.ready[later], state.start[node] + shop.minutes[node] + links.lag[link])
            state.waiting[later] -= 1
            if state.waiting[later] == 0:
                state.trial_ready_turn[later] = turn + 1
                if is_chosen:
                    _enqueue(state, later)
                    if owner[later] != owner[node]:
                        _choose(state, owner[later])
        if is_chosen:
            # Scores only rise, and only for this aircraft and this group, so the other choices stand.
            for aircraft in range(len(state.choice)):
                if aircraft == owner[node] or shop.group[state.queue[state.choice[aircraft]]] == shop.group[node]:
                    _choose(state, aircraft)
    return _energy(state, makespan)


@inlined
def _energy(state: Dispatcher, makespan: int) -> float:
    """The makespan, and under a minute more the more aircraft and groups overshoot, so that a plateau has a slope."""
    over = 0.0
    for free in state.aircraft_free:
        over += max(0.0, free - state.energy[TARGET])
    for free in state.group_free:
        over += max(0.0, free - state.energy[TARGET])
    return makespan + over / (over + _OVERSHOOT_SCALE)


@inlined
def _accept(state: Dispatcher, energy: float) -> None:
    state.energy[CURRENT] = energy
    copy(state.trial_order, state.order)
    copy(state.trial_ready_turn, state.ready_turn)
    if energy < state.energy[BEST]:
        state.energy[BEST] = energy
        copy(state.start, state.best_start)


@inlined
def _change_weight(state: Dispatcher, scale: float) -> None:
    step = (uniform(state.rng) - 0.5) * uniform(state.rng)  # mostly small
    if uniform(state.rng) < _WEIGHT_SHARE:
        k = pick(state.rng, _BONUSES)
        least, most = _MOVE_WEIGHTS if k == _MOVE else _WORK_WEIGHTS
        state.weights[k] = min(max(state.weights[k] * math.exp(3 * step), least), most)
    else:
        state.weights[_BONUSES + pick(state.rng, len(state.weights) - _BONUSES)] += scale * step


@kernel
def tune(state: Dispatcher, rounds: int, scale: float) -> None:
    """Climbs on the few weights that shape the whole solution. `scale` is a typical task's length."""
    for _ in range(rounds):
        copy(state.weights, state.old_weights)
        if state.energy[CURRENT] < math.inf:  # the first weights are tried as they are
            for _ in range(1 + pick(state.rng, _KEYS_CHANGED)):
                _change_weight(state, scale)
        energy = dispatch(state, state.settled, state.energy[CURRENT])
        if energy <= state.energy[CURRENT]:
            _accept(state, energy)
        else:
            copy(state.old_weights, state.weights)


@kernel
def anneal(state: Dispatcher, rounds: int, scale: float, temperature: float) -> None:
    """Changes the keys of a few tasks at about the same turn."""
    rng = state.rng
    nodes = len(state.order)
    for _ in range(rounds):
        first_turn = turn = state.settled + pick(rng, nodes - state.settled)
        changes = 1 + pick(rng, _KEYS_CHANGED)
        reach = scale * (0.5 + 3 * uniform(rng) ** 2)  # mostly about one task's length
        keep = nodes
        for k in range(changes):
            node = state.changed[k] = state.order[turn]
            state.old_key[k] = state.key[node]
            state.key[node] = state.key[node] / 2 + reach * (2 * uniform(rng) - 1)  # old changes fade
            keep = min(keep, state.ready_turn[node])
            turn = min(nodes - 1, first_turn + pick(rng, _TURNS_APART))
        allowed = state.energy[CURRENT] + tolerance(rng, temperature)
        energy = dispatch(state, max(keep, state.settled), allowed)
        if energy <= allowed:
            _accept(state, energy)
        else:
            for k in range(changes - 1, -1, -1):
                state.key[state.changed[k]] = state.old_key[k]
