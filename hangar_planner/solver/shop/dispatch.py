"""Dispatching with annealed keys.

A plan is made by starting, again and again, the ready task with the lowest score: its earliest start, plus its move,
less its key and a bonus for the work that its aircraft and its group have left. The search changes the keys.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import (
    Dice,
    Floats,
    Ints,
    chance,
    copy,
    fill,
    filled,
    inlined,
    ints,
    kernel,
    offsets,
    pick,
)
from hangar_planner.solver.shop.layout import Shop

# The weights of a move, of an aircraft's remaining work and of a group's; then a bonus for each aircraft and group.
_MOVE, _AIRCRAFT, _GROUP, _BONUSES = range(4)
# Energies, and what the annealing aims for.
CURRENT, BEST, TARGET = range(3)


@dataclass(frozen=True, eq=False)
class Dispatcher(Bundle):
    shop: Shop
    dice: Dice
    settled: int
    """So many turns at the start of the order are never changed."""
    key: Floats
    weights: Floats
    old_weights: Floats
    energy: Floats
    order: Ints
    trial_order: Ints
    ready_turn: Ints
    trial_ready_turn: Ints
    start: Ints
    best_start: Ints
    ready: Ints
    waiting: Ints
    queue: Ints
    queue_at: Ints
    queue_size: Ints
    choice: Ints
    choice_score: Floats
    aircraft_free: Ints
    aircraft_place: Ints
    aircraft_left: Ints
    group_free: Ints
    group_left: Ints
    group_bonus: Floats
    changed: Ints
    old_key: Floats


def new_dispatcher(shop: Shop, dice: Dice, settled: Sequence[int] = ()) -> Dispatcher:
    """`settled` are nodes that go first, in this order."""
    nodes, aircraft, groups = len(shop.minutes), len(shop.aircraft_work), len(shop.group_work)
    weights = np.zeros(_BONUSES + aircraft + groups)
    weights[:_BONUSES] = 1.0, 0.05, 0.05
    return Dispatcher(
        shop=shop,
        dice=dice,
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
        queue_at=offsets(shop.net.nodes),
        queue_size=filled(aircraft),
        choice=filled(aircraft),
        choice_score=np.zeros(aircraft),
        aircraft_free=filled(aircraft),
        aircraft_place=filled(aircraft),
        aircraft_left=filled(aircraft),
        group_free=filled(groups),
        group_left=filled(groups),
        group_bonus=np.zeros(groups),
        changed=filled(3),
        old_key=np.zeros(3),
    )


@inlined
def _choose(d: Dispatcher, aircraft: int) -> None:
    """Finds the aircraft's best ready task. A milestone goes at once."""
    shop, best, lowest = d.shop, 0, 1e30
    here, free, weight = d.aircraft_place[aircraft], d.aircraft_free[aircraft], d.weights[_MOVE]
    for k in range(d.queue_at[aircraft], d.queue_at[aircraft] + d.queue_size[aircraft]):
        node = d.queue[k]
        group, way = shop.net.group[node], shop.moves[here, shop.place[node]]
        score = max(d.ready[node], d.group_free[group], free + way) + weight * way - d.key[node] - d.group_bonus[group]
        score = score if shop.minutes[node] else -1e20
        best, lowest = (k, score) if score < lowest else (best, lowest)
    d.choice[aircraft] = best
    d.choice_score[aircraft] = (
        lowest - d.weights[_AIRCRAFT] * d.aircraft_left[aircraft] - d.weights[_BONUSES + aircraft]
    )


@inlined
def _enqueue(d: Dispatcher, node: int) -> None:
    aircraft = d.shop.net.aircraft[node]
    d.queue[d.queue_at[aircraft] + d.queue_size[aircraft]] = node
    d.queue_size[aircraft] += 1


@inlined
def _begin(d: Dispatcher, node: int) -> int:
    """Starts the node, and returns the earliest that its aircraft or group can then finish."""
    shop, net = d.shop, d.shop.net
    aircraft, group, minutes = net.aircraft[node], net.group[node], shop.minutes[node]
    d.waiting[node] = -1
    if minutes == 0:
        d.start[node] = d.ready[node]
        return int(d.start[node])
    way = shop.moves[d.aircraft_place[aircraft], shop.place[node]]
    start = d.start[node] = max(d.ready[node], d.group_free[group], d.aircraft_free[aircraft] + way)
    d.aircraft_free[aircraft] = d.group_free[group] = start + minutes
    d.aircraft_place[aircraft] = shop.place[node]
    d.aircraft_left[aircraft] -= minutes
    d.group_left[group] -= minutes
    d.group_bonus[group] -= d.weights[_GROUP] * minutes
    return int(start + minutes + max(d.aircraft_left[aircraft], d.group_left[group]))


@kernel
def dispatch(d: Dispatcher, keep: int, give_up: float) -> float:
    """The energy of the plan that keeps the current one's first `keep` turns; infinite if above `give_up`."""
    shop, net, count = d.shop, d.shop.net, len(d.choice)
    copy(net.release, d.ready)
    copy(net.leaders, d.waiting)
    copy(shop.aircraft_work, d.aircraft_left)
    copy(shop.group_work, d.group_left)
    fill(d.aircraft_free, 0)
    fill(d.aircraft_place, len(shop.moves) - 1)
    fill(d.group_free, 0)
    fill(d.queue_size, 0)
    fill(d.trial_ready_turn, 0)
    for group in range(len(d.group_free)):
        d.group_bonus[group] = d.weights[_GROUP] * d.group_left[group] + d.weights[_BONUSES + count + group]
    makespan = 0
    for turn in range(len(d.order)):
        if turn == keep:
            for node in range(len(d.order)):
                if d.waiting[node] == 0:
                    _enqueue(d, node)
            for aircraft in range(count):
                _choose(d, aircraft)
        chosen = 0
        if turn < keep:
            node = d.order[turn]
        else:
            for aircraft in range(1, count):
                chosen = aircraft if d.choice_score[aircraft] < d.choice_score[chosen] else chosen
            node = d.queue[d.choice[chosen]]
            d.queue_size[chosen] -= 1
            d.queue[d.choice[chosen]] = d.queue[d.queue_at[chosen] + d.queue_size[chosen]]
        d.trial_order[turn] = node
        makespan = max(makespan, _begin(d, node))
        if makespan > give_up:
            return math.inf
        for k in range(net.follower_at[node], net.follower_at[node + 1]):
            later = net.follower[k]
            d.ready[later] = max(d.ready[later], d.start[node] + shop.minutes[node] + net.wait[k])
            d.waiting[later] -= 1
            if d.waiting[later] == 0:
                d.trial_ready_turn[later] = turn + 1
                if turn >= keep:
                    _enqueue(d, later)
                    if net.aircraft[later] != chosen:
                        _choose(d, net.aircraft[later])
        # Scores only rise, and only for this aircraft and this group, so the other choices stand.
        for aircraft in range(count if turn >= keep else 0):
            if aircraft == chosen or net.group[d.queue[d.choice[aircraft]]] == net.group[node]:
                _choose(d, aircraft)
    return _energy(d, makespan)


@inlined
def _energy(d: Dispatcher, makespan: int) -> float:
    """The makespan, and under a minute more the more aircraft and groups overshoot, so that a plateau has a slope."""
    over = 0.0
    for free in d.aircraft_free:
        over += max(0.0, free - d.energy[TARGET])
    for free in d.group_free:
        over += max(0.0, free - d.energy[TARGET])
    return makespan + over / (over + 100.0)


@inlined
def _accept(d: Dispatcher, energy: float) -> None:
    d.energy[CURRENT] = energy
    copy(d.trial_order, d.order)
    copy(d.trial_ready_turn, d.ready_turn)
    if energy < d.energy[BEST]:
        d.energy[BEST] = energy
        copy(d.start, d.best_start)


@kernel
def tune(d: Dispatcher, rounds: int, scale: float) -> None:
    """Searches the few weights that shape the whole plan. `scale` is a usual task's length."""
    dice = d.dice
    for _ in range(rounds):
        copy(d.weights, d.old_weights)
        for _ in range(1 + pick(dice, 3) if d.energy[CURRENT] < math.inf else 0):
            if chance(dice) < 0.6:
                k = pick(dice, _BONUSES)
                weight = d.weights[k] * math.exp(3 * (chance(dice) - 0.5) * chance(dice))
                d.weights[k] = min(max(weight, 0.2), 4.0) if k == _MOVE else min(max(weight, 0.01), 0.5)
            else:
                d.weights[_BONUSES + pick(dice, len(d.weights) - _BONUSES)] += (
                    scale * (chance(dice) - 0.5) * chance(dice)
                )
        energy = dispatch(d, d.settled, d.energy[CURRENT])
        if energy <= d.energy[CURRENT]:
            _accept(d, energy)
        else:
            copy(d.old_weights, d.weights)


@kernel
def anneal(d: Dispatcher, rounds: int, scale: float, temperature: float) -> None:
    """Changes the keys of a few tasks at about the same turn."""
    dice, nodes = d.dice, len(d.order)
    for _ in range(rounds):
        turn, keep, changes = d.settled + pick(dice, nodes - d.settled), nodes, 1 + pick(dice, len(d.changed))
        reach = scale * (0.5 + 3 * chance(dice) ** 2)
        for k in range(changes):
            node = d.changed[k] = d.order[min(nodes - 1, turn + (pick(dice, 12) if k else 0))]
            d.old_key[k] = d.key[node]
            d.key[node] = d.key[node] * 0.5 + reach * (2 * chance(dice) - 1)
            keep = min(keep, d.ready_turn[node])
        allowed = d.energy[CURRENT] - temperature * math.log(1 - chance(dice))
        energy = dispatch(d, max(keep, d.settled), allowed)
        if energy <= allowed:
            _accept(d, energy)
        else:
            for k in range(changes - 1, -1, -1):
                d.key[d.changed[k]] = d.old_key[k]
