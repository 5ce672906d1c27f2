"""The search for problems with any rules: change a few choices, then squeeze the plan backwards and forwards.

Planning every task as late as it can go, in order of its end, and then as early as it can go, in order of that late
start, never makes a plan worse and usually closes gaps. Simulated annealing decides which changes to keep.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import (
    NEVER,
    UNSET,
    Dice,
    Floats,
    Ints,
    chance,
    copy,
    fill,
    filled,
    inlined,
    kernel,
    pick,
)
from hangar_planner.solver.general.builder import build, copy_draft, is_better, score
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
    K: Floats
    dice: Dice
    halt: Ints
    """One flag that another thread sets; on a large problem even one round is too long to wait for."""
    detours: bool
    change_cost: float


K = np.array([0.5, 1, 1, 0.5, 0.2, 0.2, 0.06, 0.5, 0.2, 4, 0.6, 6])


def new_walk(net: Network, back: Network, dice: Dice, halt: Ints, *, detours: bool, change_cost: float) -> Walk:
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
        K=K,
        dice=dice,
        halt=halt,
        detours=detours,
        change_cost=float(change_cost),
    )


@kernel
def energy(walk: Walk, draft: Draft, holding: bool) -> float:
    """The cost as one number, in minutes, for annealing."""
    cost = draft.cost
    if holding:
        weight = 1.0 / walk.change_cost if walk.change_cost > 0 else 30.0
        return float(1e3 * cost[BREACH] + weight * (cost[LATENESS] + cost[SECOND]) + cost[MOVED])
    third = cost[THIRD] * (0.02 if walk.net.ground_first else 0.02 / len(walk.net.due))
    return float(1e3 * cost[BREACH] + 3 * cost[LATENESS] + cost[SECOND] + third)


@inlined
def _uses(net: Network, node: int, resource: int) -> bool:
    for need in range(net.need_at[node], net.need_at[node + 1]):
        if net.resource[need] == resource:
            return True
    return False


@inlined
def _critical(walk: Walk) -> int:
    """A task that is likely to matter: of a few, the one with the least slack."""
    best = pick(walk.dice, walk.net.tasks)
    for _ in range(1 << pick(walk.dice, int(walk.K[11]))):
        node = pick(walk.dice, walk.net.tasks)
        if walk.slack[node] < walk.slack[best]:
            best = node
    return best


@inlined
def _distance(walk: Walk, node: int) -> float:
    """From a fraction of the task's length to its aircraft's whole stay, short distances more often."""
    aircraft = walk.net.aircraft[node]
    near = max(1.0, 0.5 * (walk.current.end[node] - walk.current.start[node]))
    far = max(near, walk.deadline[aircraft] - walk.first_start[aircraft]) + 2.0
    return float(near * (far / near) ** chance(walk.dice))


@inlined
def _change_tasks(walk: Walk, holding: bool) -> None:
    net, choices, dice = walk.net, walk.choices, walk.dice
    for _ in range(1 << pick(dice, int(walk.K[9]))):
        node = _critical(walk) if chance(dice) < walk.K[10] else pick(dice, net.tasks)
        if net.pin[node] == UNSET:
            choices.home[node] = UNSET
        modes = net.mode_at[node + 1] - net.mode_at[node]
        if modes > 1 and chance(dice) < 0.5:
            choices.mode[node] = net.mode_at[node] + pick(dice, modes)
        elif not holding or chance(dice) < 0.5:
            choices.key[node] += _distance(walk, node) * (1 if chance(dice) < 0.3 else -1)


@inlined
def _change_crews(walk: Walk) -> None:
    """Long tasks decide the plan, so look for one that has a choice."""
    net, best, best_size = walk.net, -1, 0.0
    for _ in range(24):
        node = pick(walk.dice, net.tasks)
        size = net.minutes[net.mode_at[node]] * chance(walk.dice) / (60.0 + walk.slack[node])
        if net.mode_at[node + 1] - net.mode_at[node] > 1 and size > best_size:
            best, best_size = node, size
    if best >= 0:
        modes = net.mode_at[best + 1] - net.mode_at[best]
        place = walk.current.mode[best] - net.mode_at[best] + 1 + pick(walk.dice, modes - 1)
        walk.choices.mode[best] = net.mode_at[best] + place % modes


@inlined
def _some_resource(walk: Walk, node: int) -> int:
    """One that the node needs or, now and then, -1."""
    needs = walk.net.need_at[node + 1] - walk.net.need_at[node]
    choice = pick(walk.dice, needs + 1)
    return int(walk.net.resource[walk.net.need_at[node] + choice]) if choice < needs else -1


@inlined
def _shake_window(walk: Walk) -> None:
    """Reorders the tasks around one that matters, or lets those that share a resource with it go first."""
    net, choices, dice = walk.net, walk.choices, walk.dice
    node = _critical(walk)
    centre, reach, resource = choices.key[node], _distance(walk, node), _some_resource(walk, node)
    noise, longest_first = reach * chance(dice), 2 * chance(dice) ** 2
    ahead = reach * chance(dice) * (chance(dice) < walk.K[7])
    new_crews, own_aircraft = chance(dice) < walk.K[8], chance(dice) < 0.5
    for other in range(net.tasks):
        near = abs(choices.key[other] - centre) <= reach
        near &= not own_aircraft or net.aircraft[other] == net.aircraft[node]
        if near and (resource < 0 or _uses(net, other, resource)):
            choices.key[other] += (
                noise * (chance(dice) - 0.5) - longest_first * net.minutes[walk.current.mode[other]] - ahead
            )
            if new_crews:
                choices.mode[other] = -1
            if net.pin[other] == UNSET:
                choices.home[other] = UNSET


@inlined
def _change_turns(walk: Walk) -> None:
    """Lets one aircraft go earlier or later than the others, or into another bay."""
    net, choices, dice = walk.net, walk.choices, walk.dice
    aircraft = net.aircraft[pick(dice, net.tasks)]
    stay = walk.deadline[aircraft] - walk.first_start[aircraft] + 1.0
    shift = stay * (0.02 * 150 ** chance(dice)) * (1 if chance(dice) < 0.5 else -1)
    if chance(dice) < 0.3:
        shift = walk.first_start[pick(dice, len(net.due))] - walk.first_start[aircraft] - 1.0
    for node in range(net.tasks):
        if net.aircraft[node] == aircraft:
            choices.key[node] += shift
    if len(walk.board.occupants) > 1:
        if chance(dice) < 0.7:
            fill(choices.bay, -1)
        bay = pick(dice, len(walk.board.occupants))
        if net.fits[aircraft, bay] and chance(dice) < 0.5:
            choices.bay[aircraft] = bay


@inlined
def _hurry(walk: Walk, node: int) -> None:
    """Brings forward, and frees from their old places, a node and the chain of nodes that it waited for."""
    distance = _distance(walk, node) * (1 if chance(walk.dice) < 0.7 else 20)
    while node >= 0:
        walk.choices.key[node] -= distance
        if walk.net.pin[node] == UNSET:
            walk.choices.home[node] = UNSET
        if chance(walk.dice) < 0.3:
            walk.choices.mode[node] = -1
        node = walk.board.cause[node]


@inlined
def _send_home(walk: Walk) -> None:
    """Gives some moved tasks first claim on their old places."""
    net, choices, dice = walk.net, walk.choices, walk.dice
    node = pick(dice, net.tasks)
    for _ in range(net.tasks):
        if net.old_start[node] != UNSET and net.old_start[node] != walk.current.start[node]:
            break
        node = (node + 1) % net.tasks
    reach, among = _distance(walk, node) * (chance(dice) < 0.6), pick(dice, 3)
    for other in range(net.tasks):
        alike = among == 0 or (
            net.aircraft[other] == net.aircraft[node] if among == 1 else net.group[other] == net.group[node]
        )
        if (
            net.old_start[other] != UNSET
            and net.pin[other] == UNSET
            and alike
            and abs(net.old_start[other] - net.old_start[node]) <= reach
        ):
            choices.home[other] = net.old_start[other]
            choices.key[other] = min(
                choices.key[other], net.old_start[other] - net.minutes[choices.mode[other]] * chance(dice)
            )


@kernel
def _change(walk: Walk, holding: bool, forwards: bool) -> None:
    net, roll = walk.net, chance(walk.dice)
    if forwards and walk.board.blamed[0] >= 0 and chance(walk.dice) < 0.5:
        _hurry(walk, walk.board.blamed[0])
    elif forwards and holding and chance(walk.dice) < 0.6:
        _send_home(walk)
    elif roll < 2 * walk.K[6] and len(net.due) > 1 and forwards:
        _change_turns(walk)
    elif roll < 2 * walk.K[6] + 0.08 and forwards:
        _hurry(walk, _critical(walk))
    elif chance(walk.dice) < walk.K[4] and len(net.crews) > len(net.aircraft):
        _change_crews(walk)
    elif chance(walk.dice) < walk.K[5]:
        _shake_window(walk)
    else:
        _change_tasks(walk, holding)
    if walk.detours and chance(walk.dice) < 0.2:
        walk.choices.append[0] = 1 - walk.choices.append[0]


@kernel
def _prepare(walk: Walk, source: Draft, backwards: bool, mirror: bool, holding: bool) -> None:
    """Choices that give the source's order again. With `mirror` the source ran in the other direction of time.

    While holding, a task aims for its old start wherever that is no further on than the source has it. That cannot
    delay any other task.
    """
    net, choices, horizon = walk.net, walk.choices, walk.net.horizon
    copy(source.mode, choices.mode)
    copy(source.bay, choices.bay)
    for node in range(len(net.aircraft)):
        start = horizon - source.end[node] if mirror else source.start[node]
        choices.key[node] = start + 0.5 * chance(walk.dice)
        choices.floor[node] = max(0, horizon - walk.deadline[net.aircraft[node]]) if backwards else net.release[node]
        home = net.old_start[node] if holding else UNSET
        if backwards and home != UNSET:
            home = horizon - home - (source.end[node] - source.start[node])
        if net.pin[node] != UNSET:
            home = start if backwards else net.pin[node]
        elif home > start:
            home = UNSET
        choices.home[node] = home


@kernel
def _measure_stays(walk: Walk, draft: Draft, relaxed: bool) -> None:
    """Each aircraft's first start, and how late it may end: as now or, `relaxed`, as late as costs nothing."""
    net = walk.net
    score(net, walk.board, draft, draft.cost[BREACH])
    fill(walk.first_start, NEVER)
    for node in range(net.tasks):
        walk.first_start[net.aircraft[node]] = min(walk.first_start[net.aircraft[node]], draft.start[node])
    for aircraft in range(len(net.due)):
        end = walk.board.last_end[aircraft]
        walk.first_start[aircraft] = min(walk.first_start[aircraft], end)
        free_until = min(net.due[aircraft], int(draft.cost[SECOND])) if relaxed and not net.ground_first else end
        walk.deadline[aircraft] = max(end, free_until)


@inlined
def _keep_if_best(walk: Walk) -> None:
    if is_better(walk.trial.cost, walk.best.cost, walk.change_cost):
        copy_draft(walk.trial, walk.best)


@kernel
def anneal(walk: Walk, rounds: int, temperature: float, holding: bool, plain: bool) -> None:
    """With `holding`, tasks keep their old starts where that costs nothing. `plain` rounds only squeeze."""
    net, dice, trial, current = walk.net, walk.dice, walk.trial, walk.current
    for _ in range(rounds if net.tasks > 0 else 0):
        allowed = energy(walk, current, holding) - temperature * math.log(1 - chance(dice))
        forwards = not plain and (chance(dice) < walk.K[3] or current.cost[BREACH] > 0 or holding)
        if forwards:
            _measure_stays(walk, current, False)
            _prepare(walk, current, False, False, holding)
            _change(walk, holding, True)
            build(net, walk.board, walk.choices, trial)
            _keep_if_best(walk)
            if trial.cost[BREACH] > 0 or (walk.detours and chance(dice) < 0.5):
                if energy(walk, trial, holding) <= allowed + (
                    1e3 if current.cost[BREACH] > 0 and chance(dice) < 0.1 else 0
                ):
                    copy_draft(trial, current)
                continue
        if walk.halt[0]:
            return
        source = trial if forwards else current
        _measure_stays(walk, source, holding or chance(dice) < 0.5)
        _prepare(walk, source, True, True, holding)
        if not forwards and not plain:
            _change(walk, holding, False)
        build(walk.back, walk.board, walk.choices, walk.late)
        if walk.halt[0]:
            return
        _prepare(walk, walk.late, False, True, holding)
        build(net, walk.board, walk.choices, trial)
        _keep_if_best(walk)
        if energy(walk, trial, holding) <= allowed:
            copy_draft(trial, current)
            for node in range(net.tasks):
                walk.slack[node] = max(0, net.horizon - walk.late.end[node] - trial.start[node])


def restart(walk: Walk, draft: Draft) -> None:
    copy_draft(draft, walk.current)
    copy_draft(draft, walk.best)
