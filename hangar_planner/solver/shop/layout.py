"""Recognises a plain shop problem in a network, and lays it out for the shop searches."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import UNSET, Ints, inlined, ints
from hangar_planner.solver.network import CREWS, DUTY, Network
from hangar_planner.solver.translation import Translation


@dataclass(frozen=True, eq=False)
class Shop(Bundle):
    net: Network
    back: Network
    """Its followers are each node's leaders."""
    minutes: Ints
    moves: Ints
    """Has a last row and column of zeros, for an aircraft that is nowhere yet or to which moves do not apply."""
    place: Ints
    """Each node's row and column in `moves`."""
    aircraft_work: Ints
    group_work: Ints


@inlined
def move(shop: Shop, earlier: int, later: int) -> int:
    return int(shop.moves[shop.place[earlier], shop.place[later]])


def as_shop(translation: Translation, back: Network) -> Shop | None:
    """None unless each task needs just its group and its aircraft, each to itself, round the clock."""
    net, problem = translation.net, translation.problem
    groups = len(net.moves)
    minutes = net.minutes[net.mode_at[:-1]]
    used = np.unique(net.group[minutes > 0])
    if (
        translation.recorded
        or problem.bays
        or (net.pin != UNSET).any()
        or len(net.crews) > len(net.aircraft)
        or (net.kind[net.resource] == CREWS).sum() != (minutes > 0).sum()
        or (net.segment_count[used] != 2).any()
        or (net.segments[net.segment_at[used], DUTY] != 1).any()
        or problem.shifts
        or problem.absences
        or minutes.sum() + net.wait.sum() + int(net.moves.max(initial=0)) * net.tasks + net.release.max() > net.horizon
    ):
        return None
    single = np.array([problem.tasks_at_once(aircraft) == 1 for aircraft in translation.aircraft])
    if not single.all():
        # An aircraft whose tasks form one chain has one at a time anyway.
        links = {link[:2] for link in translation.graph.links}
        last: dict[int, int] = {}
        for node in translation.graph.order:
            aircraft = int(net.aircraft[node])
            if not single[aircraft] and aircraft in last and (last[aircraft], node) not in links:
                return None
            last[aircraft] = node
    return Shop(
        net=net,
        back=back,
        minutes=minutes,
        moves=ints(np.pad(net.moves, (0, 1))),
        place=ints(np.where(single[net.aircraft], net.group, groups)),
        aircraft_work=ints(np.bincount(net.aircraft, minutes, len(net.due))),
        group_work=ints(np.bincount(net.group, minutes, groups)),
    )
