"""Tries every order, crew size and bay of a tiny instance, which proves its best solution or that it has none."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.decoding.serial import NO_ROOM, Choices, Decoder, decode, new_choices, new_decoder
from hangar_planner.solver.instance.features import RULES_OF_A_HANGAR, Feature
from hangar_planner.solver.instance.links import EARLIER, LATER, link_rows, overtaking_links
from hangar_planner.solver.instance.solution import (
    BREACH,
    COST_SIZE,
    LATENESS,
    SECOND,
    Solution,
    makespan_column,
    new_solution,
)
from hangar_planner.solver.jit.arrays import UNSET, Array, Floats, Ints, copy, filled, ints
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.parameters import EXACT
from hangar_planner.solver.search.worker import Shared

SUPPORTS = RULES_OF_A_HANGAR | Feature.GROUP_CHOICE | Feature.TYPED_LINKS | Feature.WORKING_LAGS
"""For proofs. Under these rules some best solution is one that the decoder makes, but for `_is_complete`."""
_BATCH = 4_000
"""Solutions between two looks at the limits: a few milliseconds."""


@dataclass(frozen=True, eq=False)
class Enumeration(Struct):
    """A solution's number spells its choices in mixed radix: modes, whether to stay, bays, and last the order."""

    scope: Scope
    decoder: Decoder
    choices: Choices
    solution: Solution
    keys: Ints
    """For each order, each task's place in it."""
    may_stay: Ints
    bay_options: Ints


@inlined
def _choose(enumeration: Enumeration, number: int) -> None:
    instance, choices = enumeration.scope.forward.instance, enumeration.choices
    for task in range(instance.task_count):
        number, mode = divmod(number, instance.mode_at[task + 1] - instance.mode_at[task])
        choices.mode[task] = instance.mode_at[task] + mode
        if enumeration.may_stay[task]:
            number, stays = divmod(number, 2)
            choices.anchor[task] = instance.old_start[task] if stays else UNSET
    for aircraft in range(len(instance.due)):
        number, to_skip = divmod(number, enumeration.bay_options[aircraft])
        for bay in range(instance.fits.shape[1]):
            if instance.fits[aircraft, bay]:
                if to_skip == 0:
                    choices.bay[aircraft] = bay
                to_skip -= 1
    for task in range(instance.task_count):
        choices.key[task] = enumeration.keys[number, task]


@kernel
def _decode_all(enumeration: Enumeration, first: int, costs: Floats, starts: Ints, modes: Ints, bays: Ints) -> None:
    """Fills a row of each table for the solutions from number `first` on."""
    solution = enumeration.solution
    for row in range(len(costs)):
        _choose(enumeration, first + row)
        decode(enumeration.scope, enumeration.decoder, enumeration.choices, solution)
        copy(solution.cost, costs[row])
        copy(solution.start, starts[row])
        copy(solution.mode, modes[row])
        copy(solution.bay, bays[row])


Best = Callable[[Floats, Ints, Ints, Ints], int]
"""From rows of costs, starts, modes and bays, the row of the best solution."""


def best_dates(costs: Floats, *_: Array) -> int:
    return int(np.lexsort(costs.T[::-1])[0])


def try_everything(shared: Shared, *preferences: Best) -> bool:
    """Offers the best solution by dates, and by each preference. True if nothing is left to search."""
    if (prepared := shared.prepared).instance.task_count > EXACT.enumeration_tasks:
        return False
    if prepared.instance.in_pieces.any():  # it would try neither teams nor breaks, and so could prove nothing
        return False
    if (counted := _enumeration(prepared)) is None:
        return False
    enumeration, total = counted
    instance, began = prepared.instance, time.perf_counter()
    is_complete = _is_complete(prepared)
    least, least_makespan = (math.inf, math.inf), math.inf

    def decoded(first: int, count: int) -> tuple[Floats, Ints, Ints, Ints]:
        nodes = (count, len(instance.aircraft))
        tables = np.empty((count, COST_SIZE)), filled(nodes), filled(nodes), filled((count, len(instance.due)))
        _decode_all(enumeration, first, *tables)
        return tables

    for first in range(0, total, _BATCH):
        if shared.budget.is_over():
            return False
        tables = decoded(first, min(_BATCH, total - first))
        costs = tables[0]
        is_complete &= bool(costs[:, BREACH].max() < NO_ROOM)  # or a later horizon might hold a better one
        if len(valid := costs[costs[:, BREACH] == 0]):
            least = min(least, tuple(valid[best_dates(valid), [LATENESS, SECOND]].tolist()))
            least_makespan = min(least_makespan, valid[:, makespan_column(instance)].min())
        for best in (best_dates, *preferences):
            decoded(first + best(*tables), 1)
            shared.offer(enumeration.solution)
    shared.statistics.add("enumeration", seconds=time.perf_counter() - began, tries=total, gains=0, records=0)
    if is_complete and least_makespan < math.inf:
        shared.prove(Bounds(least[0], int(least_makespan), int(least[1])))
    elif is_complete and shared.goal is None:
        shared.is_infeasible = True
    return is_complete


def _enumeration(prepared: Prepared) -> tuple[Enumeration, int] | None:
    """With the number of its solutions. None if they are too many."""
    instance = prepared.instance
    may_stay = ints((instance.old_start != UNSET) & (instance.pin == UNSET))
    bay_options = ints(np.where(instance.parked < 0, (instance.fits > 0).sum(axis=1), 1).clip(1))
    variants = math.prod([*np.diff(instance.mode_at).tolist(), *(1 + may_stay).tolist(), *bay_options.tolist()])
    most = min(EXACT.enumeration_orders, EXACT.enumeration_solutions // variants)
    orders = list(islice(_orders(prepared), most + 1))
    if len(orders) > most:
        return None
    keys = ints(np.argsort(ints(orders).reshape(len(orders), instance.task_count), axis=1))
    choices = new_choices(instance)
    choices.appends[0] = prepared.has(Feature.DETOURS)
    choices.overtakes[0] = prepared.has(Feature.OVERTAKING)
    solution = new_solution(instance)
    enumeration = Enumeration(prepared.scope, new_decoder(instance), choices, solution, keys, may_stay, bay_options)
    return enumeration, variants * len(orders)


def _orders(prepared: Prepared) -> Iterator[list[int]]:
    """Every order of the tasks that respects the links, but for those that a task may overtake."""
    tasks = prepared.instance.task_count
    before: dict[int, set[int]] = {node: set() for node in prepared.order.tolist()}
    successors = prepared.instance.successors
    is_passable = overtaking_links(successors) & prepared.has(Feature.OVERTAKING)
    # By rising earlier node, so the links into gates come before those out of them.
    for earlier, later in link_rows(successors)[~is_passable][:, [EARLIER, LATER]].tolist():
        before[later] |= before[earlier] if earlier >= tasks else {earlier}

    def extend(order: list[int], done: frozenset[int]) -> Iterator[list[int]]:
        if len(order) == tasks:
            yield order
        for node in range(tasks):
            if node not in done and before[node] <= done:
                yield from extend([*order, node], done | {node})

    return extend([], frozenset())


def _is_complete(prepared: Prepared) -> bool:
    """Whether the decoder can make a best solution. It cannot always where fixed work lies ahead of it."""
    instance = prepared.instance
    now = max(0, prepared.problem.settings.now or 0)
    has_work_ahead = any(slot.start > now for slot in prepared.translation.recorded.values())
    if not prepared.suits(SUPPORTS) or (
        prepared.has(Feature.DETOURS) and (has_work_ahead or prepared.has(Feature.PINS))
    ):
        return False
    if not prepared.has(Feature.BAYS):
        return True
    could_stand_elsewhere = ((instance.parked >= 0) & ((instance.fits > 0).sum(axis=1) > 1)).any()
    return not (has_work_ahead or prepared.has_timeless_aircraft or could_stand_elsewhere)
