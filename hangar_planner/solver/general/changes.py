"""The random changes that the annealing search tries on a plan's choices."""

from __future__ import annotations

from hangar_planner.solver.compiled import UNSET, chance, fill, inlined, kernel, pick
from hangar_planner.solver.general.walk import Walk
from hangar_planner.solver.network import Network


@inlined
def _uses(net: Network, node: int, resource: int) -> bool:
    for need in range(net.need_at[node], net.need_at[node + 1]):  # noqa: SIM110 (numba has no generators here)
        if net.resource[need] == resource:
            return True
    return False


@inlined
def _critical(walk: Walk) -> int:
    """A task that is likely to matter: of a few, the one with the least slack."""
    best = pick(walk.dice, walk.net.tasks)
    for _ in range(1 << pick(walk.dice, 6)):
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
    for _ in range(1 << pick(dice, 4)):
        node = _critical(walk) if chance(dice) < 0.6 else pick(dice, net.tasks)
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
    ahead = reach * chance(dice) * (chance(dice) < 0.5)
    new_crews, own_aircraft = chance(dice) < 0.2, chance(dice) < 0.5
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
def change(walk: Walk, holding: bool, forwards: bool) -> None:
    net, roll = walk.net, chance(walk.dice)
    if forwards and walk.board.blamed[0] >= 0 and chance(walk.dice) < 0.5:
        _hurry(walk, walk.board.blamed[0])
    elif forwards and holding and chance(walk.dice) < 0.6:
        _send_home(walk)
    elif roll < 0.12 and len(net.due) > 1 and forwards:
        _change_turns(walk)
    elif roll < 0.2 and forwards:
        _hurry(walk, _critical(walk))
    elif chance(walk.dice) < 0.2 and len(net.crews) > len(net.aircraft):
        _change_crews(walk)
    elif chance(walk.dice) < 0.2:
        _shake_window(walk)
    else:
        _change_tasks(walk, holding)
    if walk.detours and chance(walk.dice) < 0.2:
        walk.choices.append[0] = 1 - walk.choices.append[0]
