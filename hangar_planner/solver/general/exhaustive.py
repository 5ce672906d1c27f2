"""Tries every order, crew size and bay of a tiny problem, which proves its best plan or that it has none."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.compiled import UNSET, Ints, filled, ints, kernel
from hangar_planner.solver.general.builder import NO_ROOM, build, copy_draft, is_better
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import (
    BREACH,
    LATENESS,
    SECOND,
    THIRD,
    Board,
    Choices,
    Draft,
    Network,
    new_board,
    new_choices,
    new_draft,
)
from hangar_planner.solver.race import Race

_MOST_TASKS, _MOST_ORDERS, _MOST_PLANS, _BATCH = 12, 6_000, 300_000, 4_000


@kernel
def _try_all(
    net: Network,
    board: Board,
    choices: Choices,
    trial: Draft,
    best: Draft,
    places: Ints,
    radix: Ints,
    first: int,
    last: int,
    change_cost: float,
    shortest: Ints,
) -> bool:
    """Plans `first` to `last`. A plan's number spells its choices in mixed radix. False if one ran past the horizon."""
    complete, tasks = True, net.tasks
    for number in range(first, last):
        for node in range(tasks):
            choices.mode[node], number = net.mode_at[node] + number % radix[node], number // radix[node]
            if radix[tasks + node] > 1:
                choices.home[node], number = net.old_start[node] if number % 2 else UNSET, number // 2
        for aircraft in range(len(net.due)):
            skip, number = number % radix[2 * tasks + aircraft], number // radix[2 * tasks + aircraft]
            for bay in range(len(board.occupants)):
                if net.fits[aircraft, bay]:
                    choices.bay[aircraft], skip = bay if skip == 0 else choices.bay[aircraft], skip - 1
        for node in range(tasks):
            choices.key[node] = places[number, node]
        build(net, board, choices, trial)
        complete &= trial.cost[BREACH] < NO_ROOM
        if trial.cost[BREACH] == 0:
            shortest[0] = min(shortest[0], trial.cost[THIRD if net.ground_first else SECOND])
        if is_better(trial.cost, best.cost, change_cost):
            copy_draft(trial, best)
    return complete


def _orders(job: Job) -> Iterator[list[int]]:
    """Every order of the tasks that respects the links."""
    tasks = job.net.tasks
    leaders: dict[int, set[int]] = {node: set() for node in job.order.tolist()}
    for earlier, later, _, _ in sorted(job.translation.graph.links, key=lambda link: link[0] >= tasks):
        leaders[later] |= leaders[earlier] if earlier >= tasks else {earlier}

    def extend(order: list[int], done: frozenset[int]) -> Iterator[list[int]]:
        if len(order) == tasks:
            yield order
        for node in range(tasks):
            if node not in done and leaders[node] <= done:
                yield from extend([*order, node], done | {node})

    return extend([], frozenset())


def _is_complete(job: Job) -> bool:
    """Whether the builder can make a best plan. It cannot always where fixed work lies ahead of it."""
    net, now = job.net, max(0, job.problem.settings.now or 0)
    ahead = any(slot.start > now for slot in job.translation.recorded.values())
    if job.has_detours and (ahead or (net.pin != UNSET).any()):
        return False
    if not net.fits.size:
        return True
    return not (ahead or job.has_timeless_aircraft or ((net.parked >= 0) & ((net.fits > 0).sum(axis=1) > 1)).any())


def try_everything(job: Job, race: Race, *, proofs: bool) -> bool:
    """True if nothing is left to search."""
    net = job.net
    if net.tasks > _MOST_TASKS:
        return False
    may_stay = (net.old_start != UNSET) & (net.pin == UNSET)
    bays = np.where(net.parked < 0, (net.fits > 0).sum(axis=1), 1).clip(1)
    radix = ints(np.concatenate([np.diff(net.mode_at)[: net.tasks], 1 + may_stay[: net.tasks], bays]))
    variants = math.prod(radix.tolist())
    most = min(_MOST_ORDERS, _MOST_PLANS // variants)
    orders = list(islice(_orders(job), most + 1))
    if len(orders) > most:
        return False
    places = ints(np.argsort(ints(orders).reshape(len(orders), net.tasks), axis=1))
    board, choices, trial, best = new_board(net), new_choices(net), new_draft(net), new_draft(net)
    choices.append[0] = job.has_detours
    complete, shortest, total = _is_complete(job), filled(1, 2**31 - 1), variants * len(orders)
    for first in range(0, total, _BATCH):
        if race.is_over():
            return False
        last = min(first + _BATCH, total)
        complete &= _try_all(net, board, choices, trial, best, places, radix, first, last, race.change_cost, shortest)
        race.offer(best)
    if proofs and complete and best.cost[BREACH] == 0 and not race.change_cost:
        race.prove(Bounds(best.cost[LATENESS].item(), int(shortest[0]), int(best.cost[SECOND])))
    return complete
