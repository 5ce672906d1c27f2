"""The state of one annealing search, and how it weighs a plan."""

from __future__ import annotations

from dataclasses import dataclass

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import Dice, Ints, filled, kernel
from hangar_planner.solver.general.builder import copy_draft
from hangar_planner.solver.network import (
    BREACH,
    LATENESS,
    MOVED,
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

LATENESS_WEIGHT = 3


@dataclass(frozen=True, eq=False)
class Walk(Bundle):
    """One worker's state. `net` and `back` are the network with time running forwards and backwards."""

    net: Network
    back: Network
    board: Board
    choices: Choices
    current: Draft
    trial: Draft
    late: Draft
    best: Draft
    slack: Ints
    deadline: Ints
    first_start: Ints
    dice: Dice
    halt: Ints
    """One flag that another thread sets; on a large problem even one round is too long to wait for."""
    detours: bool
    change_cost: float
    crew_cost: float
    """Minutes that each crew beyond a task's fewest counts as, so that it is taken only where it helps."""


def new_walk(
    net: Network, back: Network, dice: Dice, halt: Ints, *, detours: bool, change_cost: float, crew_cost: float = 0
) -> Walk:
    return Walk(
        net=net,
        back=back,
        board=new_board(net),
        choices=new_choices(net),
        current=new_draft(net),
        trial=new_draft(net),
        late=new_draft(net),
        best=new_draft(net),
        slack=filled(len(net.aircraft)),
        deadline=filled(len(net.due)),
        first_start=filled(len(net.due)),
        dice=dice,
        halt=halt,
        detours=detours,
        change_cost=float(change_cost),
        crew_cost=float(crew_cost),
    )


@kernel
def energy(walk: Walk, draft: Draft, holding: bool) -> float:
    """The cost as one number, in minutes, for annealing."""
    cost = draft.cost
    if holding:
        weight = 1.0 / walk.change_cost if walk.change_cost > 0 else 30.0
        return float(1e3 * cost[BREACH] + weight * (cost[LATENESS] + cost[SECOND]) + cost[MOVED])
    third = cost[THIRD] * (0.02 if walk.net.ground_first else 0.02 / len(walk.net.due))
    crews = 0
    for node in range(walk.net.tasks if walk.crew_cost > 0 else 0):
        crews += draft.mode[node] - walk.net.mode_at[node]
    return float(1e3 * cost[BREACH] + LATENESS_WEIGHT * cost[LATENESS] + cost[SECOND] + third + walk.crew_cost * crews)


def restart(walk: Walk, draft: Draft) -> None:
    copy_draft(draft, walk.current)
    copy_draft(draft, walk.best)
