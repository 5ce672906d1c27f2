"""Lays a plain shop instance out for dispatching and tabu search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.instance import Instance, slowest_minutes
from hangar_planner.solver.jit.arrays import Ints, ints
from hangar_planner.solver.jit.compiling import inlined
from hangar_planner.solver.jit.structs import Struct

SUPPORTS = Feature.TASKS_AT_ONCE | Feature.MOVES | Feature.DETOURS | Feature.DUE_DATES
"""Each task needs just its group and its aircraft, each to itself, round the clock. Due dates ask nothing of a plan."""


@dataclass(frozen=True, eq=False)
class Shop(Struct):
    instance: Instance
    # For each node
    group: Ints
    minutes: Ints
    place: Ints
    """Its row and column in `moves`."""
    moves: Ints
    """Has a last row and column of zeros, for an aircraft that is nowhere yet or to which moves do not apply."""
    aircraft_work: Ints
    group_work: Ints


@inlined
def move_time(shop: Shop, earlier: int, later: int) -> int:
    return int(shop.moves[shop.place[earlier], shop.place[later]])


def fits_horizon(instance: Instance) -> bool:
    """Whether even one task at a time would end in time. The searches for shops do not mind the horizon."""
    moving = int(instance.moves.max()) * instance.task_count
    work = slowest_minutes(instance).sum() + instance.successors.lag.sum()
    return bool(instance.earliest_start.max() + work + moving <= instance.horizon)


def as_shop(prepared: Prepared) -> Shop | None:
    """None for any other instance."""
    instance = prepared.instance
    if not (instance.task_count and prepared.suits(SUPPORTS) and fits_horizon(instance)):
        return None
    minutes = slowest_minutes(instance)
    groups = len(instance.moves)
    group = instance.group[instance.mode_at[:-1]]
    is_routed = np.diff(instance.stop_at) > 0
    return Shop(
        instance=instance,
        group=group,
        minutes=minutes,
        place=ints(np.where(is_routed[instance.aircraft], group, groups)),
        moves=ints(np.pad(instance.moves, (0, 1))),
        aircraft_work=ints(np.bincount(instance.aircraft, minutes, len(instance.due))),
        group_work=ints(np.bincount(group, minutes, groups)),
    )
