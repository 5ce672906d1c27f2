"""Lays a flexible job shop out for its tabu search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.links import EARLIER, LAG, LATER, link_rows
from hangar_planner.solver.jit.arrays import Ints, filled, ints
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.shop import layout

SUPPORTS = layout.SUPPORTS | Feature.GROUP_CHOICE


@dataclass(frozen=True, eq=False)
class FlexibleShop(Struct):
    """The number after the last node stands for no node, and the arrays for nodes have an entry for it."""

    instance: Instance
    has_moves: bool
    # For each node
    previous: Ints
    following: Ints
    """Its neighbours in its aircraft's chain."""
    wait: Ints
    """Between it and the following node."""
    is_routed: Ints
    """Whether a move to the following node counts."""
    # For each mode
    queue: Ints
    """The queue that it joins: its group's. A milestone takes up no crew, so each has a queue to itself."""


def as_flexible_shop(prepared: Prepared) -> FlexibleShop | None:
    """None without a choice of group, and unless each aircraft's tasks form one chain that waits for no other."""
    instance = prepared.instance
    if not (prepared.has(Feature.GROUP_CHOICE) and prepared.suits(SUPPORTS) and layout.fits_horizon(instance)):
        return None
    is_milestone = instance.minutes == 0
    if prepared.has(Feature.MOVES) and is_milestone.any():
        return None  # a move would tie together tasks that are not neighbours
    nodes, aircraft = len(instance.aircraft), instance.aircraft
    in_turn = np.lexsort((prepared.rank, aircraft))
    is_pair = aircraft[in_turn[:-1]] == aircraft[in_turn[1:]]
    firsts, seconds = in_turn[:-1][is_pair], in_turn[1:][is_pair]
    previous, following = filled(nodes + 1, nodes), filled(nodes + 1, nodes)
    previous[seconds] = firsts
    following[firsts] = seconds

    earlier, later, lag = link_rows(instance.successors)[:, [EARLIER, LATER, LAG]].T
    is_direct = following[earlier] == later
    wait = filled(nodes + 1)
    np.maximum.at(wait, earlier[is_direct], lag[is_direct])
    is_implied = (aircraft[earlier] == aircraft[later]) & (lag <= wait[earlier])
    if not (np.isin(firsts, earlier[is_direct]).all() and is_implied.all()):
        return None
    is_routed = filled(nodes + 1)
    is_routed[firsts] = np.diff(instance.stop_at)[aircraft[firsts]] > 0
    return FlexibleShop(
        instance=instance,
        has_moves=prepared.has(Feature.MOVES),
        previous=previous,
        following=following,
        wait=wait,
        is_routed=is_routed,
        queue=ints(np.where(is_milestone, len(instance.moves) + is_milestone.cumsum() - 1, instance.group)),
    )
