"""The random changes that annealing tries on the decoder's choices.

A lower key means sooner in the pass that comes next, so before a backward pass each move has its mirror effect.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.profiles import ANY_MODE
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.decoding.serial import ANY_BAY
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.teams import WORD
from hangar_planner.solver.jit.arrays import Floats, fill
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import coin, log_uniform, pick, uniform
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.annealing.state import Annealer

# The first five change a few tasks, and the rest a whole block or aircraft.
SHIFT_TASKS, CHANGE_CREWS, SHAKE_WINDOW, SWAP_TASKS, HURRY_CHAIN = range(5)
FAVOUR_RESOURCE, LONGEST_FIRST, SHIFT_BLOCK, SHIFT_AIRCRAFT, SPLIT_AIRCRAFT, SWAP_BAYS = range(5, 11)
_KINDS = 11

_SOONER_SHARE = 0.7
"""Critical tasks are mostly helped by going sooner, and now and then by making way."""
_CRITICAL_SHARE = 0.65
"""The rest of the tasks that are shifted are any at all, which keeps the plateaus moving."""
_RARE = 0.2
"""For the side effects that a move has now and then."""
_SAMPLE = 24
"""Tasks that are looked at for one with some property."""
_SLACK_SCALE = 60.0
"""Minutes of slack that halve a task's chance of having its crews changed."""
_FAR = 20.0
"""Now and then a chain is hurried this much further, past whole aircraft."""
_LEAST_SHIFT, _MOST_SHIFT = 0.01, 1.5
"""Of an aircraft's stay: from a nudge among concurrent tasks to changing places with the next."""


@dataclass(frozen=True, eq=False)
class Neighbourhood(Struct):
    cumulative_odds: Floats
    decode_first: float
    """The share of rounds that decode the changed choices before they justify. That keeps more of a small change."""


def neighbourhood(odds: dict[int, float], decode_first: float = 0.0) -> Neighbourhood:
    cumulative = np.cumsum([odds.get(kind, 0.0) for kind in range(_KINDS)])
    return Neighbourhood(cumulative / cumulative[-1], decode_first)


SMALL_INSTANCE = neighbourhood(
    {SHIFT_TASKS: 60, CHANGE_CREWS: 10, SHAKE_WINDOW: 16, HURRY_CHAIN: 5, SHIFT_AIRCRAFT: 6, SWAP_BAYS: 1},
    decode_first=0.5,
)
WITHIN_A_BLOCK = neighbourhood(
    {SHIFT_TASKS: 35, CHANGE_CREWS: 25, SHAKE_WINDOW: 20, SWAP_TASKS: 10, FAVOUR_RESOURCE: 10}
)
BETWEEN_AIRCRAFT = neighbourhood(
    {
        CHANGE_CREWS: 10,
        FAVOUR_RESOURCE: 28,
        LONGEST_FIRST: 10,
        SHIFT_BLOCK: 16,
        SHIFT_AIRCRAFT: 16,
        SPLIT_AIRCRAFT: 16,
        SWAP_BAYS: 3,
    }
)


@inlined
def _any_task(annealer: Annealer, scope: Scope) -> int:
    return int(scope.tasks[pick(annealer.rng, len(scope.tasks))])


@kernel
def _critical_task(annealer: Annealer, scope: Scope) -> int:
    """Of up to 32 tasks, the one with the least slack."""
    best = _any_task(annealer, scope)
    for _ in range(1 << pick(annealer.rng, 6)):
        task = _any_task(annealer, scope)
        if annealer.slack[task] < annealer.slack[best]:
            best = task
    return best


@kernel
def _task_of_any_block(annealer: Annealer, scope: Scope) -> int:
    """More often one of a small block than its size would have it, since a small phase holds up as much as a large."""
    best = _any_task(annealer, scope)
    for _ in range(pick(annealer.rng, 8)):
        task = _any_task(annealer, scope)
        if annealer.block_size[annealer.block[task]] < annealer.block_size[annealer.block[best]]:
            best = task
    return best


@inlined
def _stay(annealer: Annealer, scope: Scope, task: int) -> float:
    aircraft = scope.forward.instance.aircraft[task]
    return float(annealer.current.completion[aircraft] - annealer.current.first_start[aircraft] + 2)


@kernel
def _near_or_far(annealer: Annealer, scope: Scope, task: int) -> float:
    """A distance from half the task's length to its aircraft's stay."""
    near = max(1.0, 0.5 * (annealer.current.end[task] - annealer.current.start[task]))
    return log_uniform(annealer.rng, near, max(near, _stay(annealer, scope, task)))


@kernel
def _share_of_stay(annealer: Annealer, scope: Scope, task: int) -> float:
    return _stay(annealer, scope, task) * log_uniform(annealer.rng, _LEAST_SHIFT, _MOST_SHIFT)


@inlined
def _uses(instance: Instance, task: int, resource: int) -> bool:
    mode = instance.mode_at[task]
    found = False
    for need in range(instance.need_at[mode], instance.need_at[mode + 1]):
        found |= instance.resource[need] == resource
    return found


@kernel
def _some_resource(annealer: Annealer, instance: Instance, task: int) -> int:
    """One that the task needs, or -1 for a milestone."""
    mode = instance.mode_at[task]
    needs = instance.need_at[mode + 1] - instance.need_at[mode]
    if needs == 0:
        return -1
    return int(instance.resource[instance.need_at[mode] + pick(annealer.rng, needs)])


@inlined
def _shift_tasks(annealer: Annealer, scope: Scope) -> None:
    """Moves 1, 2, 4 or 8 tasks up or down the list."""
    rng = annealer.rng
    for _ in range(1 << pick(rng, 4)):
        task = _critical_task(annealer, scope) if uniform(rng) < _CRITICAL_SHARE else _any_task(annealer, scope)
        distance = _near_or_far(annealer, scope, task)
        annealer.choices.key[task] += -distance if uniform(rng) < _SOONER_SHARE else distance


@inlined
def _change_crews(annealer: Annealer, scope: Scope) -> bool:
    """Gives a long task with little slack another crew size or group. False if it found none that has a choice."""
    instance, rng = scope.forward.instance, annealer.rng
    best = -1
    best_weight = 0.0
    for _ in range(_SAMPLE):
        task = _any_task(annealer, scope)
        weight = instance.minutes[instance.mode_at[task]] * uniform(rng) / (_SLACK_SCALE + annealer.slack[task])
        if instance.mode_at[task + 1] - instance.mode_at[task] > 1 and weight > best_weight:
            best, best_weight = task, weight
    if best < 0:
        return False
    first = instance.mode_at[best]
    modes = instance.mode_at[best + 1] - first
    annealer.choices.mode[best] = first + (annealer.current.mode[best] - first + 1 + pick(rng, modes - 1)) % modes
    if uniform(rng) < _RARE:
        annealer.choices.key[best] -= _near_or_far(annealer, scope, best)
    return True


@inlined
def _shake_window(annealer: Annealer, scope: Scope) -> None:
    """Reorders the tasks around a critical one, or those of them that share a resource with it."""
    instance, choices, rng = scope.forward.instance, annealer.choices, annealer.rng
    task = _critical_task(annealer, scope)
    centre = choices.key[task]
    reach = _near_or_far(annealer, scope, task)
    resource = -1 if uniform(rng) < _RARE else _some_resource(annealer, instance, task)
    noise = reach * uniform(rng)
    longest_first = 2 * uniform(rng) ** 2
    ahead = reach * uniform(rng) * coin(rng)
    frees_crews = uniform(rng) < _RARE / 2
    any_aircraft = coin(rng)
    for other in scope.tasks:
        is_near = abs(choices.key[other] - centre) <= reach
        is_near &= any_aircraft or instance.aircraft[other] == instance.aircraft[task]
        if is_near and (resource < 0 or _uses(instance, other, resource)):
            length = instance.minutes[annealer.current.mode[other]]
            choices.key[other] += noise * (uniform(rng) - 0.5) - longest_first * length - ahead
            if frees_crews:
                choices.mode[other] = ANY_MODE


@inlined
def _swap_tasks(annealer: Annealer, scope: Scope) -> None:
    """A critical task changes places with another on one of its resources."""
    key = annealer.choices.key
    task = _critical_task(annealer, scope)
    resource = _some_resource(annealer, scope.forward.instance, task)
    for _ in range(2 * _SAMPLE):
        other = _any_task(annealer, scope)
        if other != task and _uses(scope.forward.instance, other, resource):
            key[task], key[other] = key[other], key[task]
            return


@kernel
def hurry_chain(annealer: Annealer, scope: Scope, node: int) -> None:
    """Brings forward a node, and the chain of nodes that it waited for in the last pass."""
    distance = _near_or_far(annealer, scope, node)
    if uniform(annealer.rng) > _SOONER_SHARE:
        distance *= _FAR
    while node >= 0:
        annealer.choices.key[node] -= distance
        if uniform(annealer.rng) < _RARE:
            annealer.choices.mode[node] = ANY_MODE
        node = annealer.decoder.cause[node]


@inlined
def _favour_resource(annealer: Annealer, scope: Scope) -> None:
    """Lets the tasks of one resource go first, in one block or everywhere. That fills the gaps of a bottleneck."""
    instance = scope.forward.instance
    task = _critical_task(annealer, scope) if coin(annealer.rng) else _task_of_any_block(annealer, scope)
    resource = _some_resource(annealer, instance, task)
    distance = _share_of_stay(annealer, scope, task)
    everywhere = uniform(annealer.rng) > _SOONER_SHARE
    for other in scope.tasks:
        if (everywhere or annealer.block[other] == annealer.block[task]) and _uses(instance, other, resource):
            annealer.choices.key[other] -= distance


@inlined
def _shift_block(annealer: Annealer, scope: Scope, longest_first: bool) -> None:
    """Moves a block up the list: all its tasks alike, or each by up to three times its length."""
    task = _task_of_any_block(annealer, scope)
    distance = _share_of_stay(annealer, scope, task)
    times_length = 3 * uniform(annealer.rng)
    for other in scope.tasks:
        if annealer.block[other] == annealer.block[task]:
            if longest_first:
                distance = times_length * scope.forward.instance.minutes[annealer.current.mode[other]]
            annealer.choices.key[other] -= distance


@inlined
def _shift_aircraft(annealer: Annealer, scope: Scope) -> None:
    """Lets one aircraft go earlier or later than the others, and perhaps has the bays given out afresh."""
    instance, choices, rng = scope.forward.instance, annealer.choices, annealer.rng
    task = _any_task(annealer, scope)
    distance = _share_of_stay(annealer, scope, task)
    if uniform(rng) < _RARE:  # to where some other aircraft is
        distance = abs(choices.key[_any_task(annealer, scope)] - choices.key[task])
    if coin(rng):
        distance = -distance
    for other in scope.tasks:
        if instance.aircraft[other] == instance.aircraft[task]:
            choices.key[other] += distance
    if len(scope.forward.bay_free_from) > 1 and coin(rng):
        fill(choices.bay, ANY_BAY)


@inlined
def _split_aircraft(annealer: Annealer, scope: Scope) -> None:
    """Hurries an aircraft's work up to some point, or holds back its work from there on."""
    instance, key = scope.forward.instance, annealer.choices.key
    task = _task_of_any_block(annealer, scope)
    point = key[task]
    distance = _share_of_stay(annealer, scope, task)
    hurries = coin(annealer.rng)
    for other in scope.tasks:
        if instance.aircraft[other] == instance.aircraft[task] and (key[other] < point) == hurries:
            key[other] += -distance if hurries else distance


@inlined
def _swap_bays(annealer: Annealer, scope: Scope) -> bool:
    """Two bays swap their visits from one aircraft's entry on. False if there is no choice of bays."""
    if len(scope.forward.bay_free_from) < 2:
        return False
    bay, first_start = annealer.choices.bay, annealer.current.first_start
    aircraft = scope.aircraft[pick(annealer.rng, len(scope.aircraft))]
    one = bay[aircraft]
    other = pick(annealer.rng, len(scope.forward.bay_free_from))
    for later in scope.aircraft:
        if (
            one != ANY_BAY
            and first_start[later] >= first_start[aircraft]
            and (bay[later] == one or bay[later] == other)
        ):
            wish = one + other - bay[later]
            bay[later] = wish if scope.forward.instance.fits[later, wish] else ANY_BAY
    return True


@kernel
def hold_tasks(annealer: Annealer, scope: Scope) -> None:
    """A few tasks go first in the list, but later than they could start. Work that may split then fills in around them.

    That reaches plans in which a task stops for one that could have waited, as in McNaughton's rule (1959).
    """
    instance, current, rng = scope.forward.instance, annealer.current, annealer.rng
    last = 0
    for aircraft in scope.aircraft:
        last = max(last, current.completion[aircraft])
    goal = last - log_uniform(rng, 1.0, last - current.start[_critical_task(annealer, scope)] + 2.0)
    if coin(rng):
        goal -= goal % instance.shortest_piece
    for _ in range(1 + pick(rng, 4)):
        task = _any_task(annealer, scope)
        start = int(goal) - instance.minutes[current.mode[task]] if coin(rng) else current.start[task]
        annealer.choices.floor[task] = max(annealer.choices.floor[task], start)
        annealer.choices.key[task] -= last


@kernel
def _restaff(annealer: Annealer, scope: Scope) -> None:
    """A task wishes for people at random, or it and those beside it have theirs chosen afresh."""
    choices, rng = annealer.choices, annealer.rng
    task = _critical_task(annealer, scope) if coin(rng) else _any_task(annealer, scope)
    if coin(rng):
        for word in range(choices.team.shape[1]):
            flipped = pick(rng, 1 << WORD) & pick(rng, 1 << WORD)
            choices.team[task, word] ^= flipped
        return
    reach = _near_or_far(annealer, scope, task)
    for other in scope.tasks:
        if abs(choices.key[other] - choices.key[task]) <= reach:
            fill(choices.team[other], 0)


@kernel
def _reopen_groups(annealer: Annealer, scope: Scope) -> None:
    """Tasks near a critical one that have a choice of group take whichever ends first, or go back to their own."""
    instance, choices, rng = scope.forward.instance, annealer.choices, annealer.rng
    task = _critical_task(annealer, scope)
    reach = _near_or_far(annealer, scope, task)
    share = uniform(rng)
    goes_back = uniform(rng) < _RARE
    for other in scope.tasks:
        first, last = instance.mode_at[other], instance.mode_at[other + 1] - 1
        is_near = abs(choices.key[other] - choices.key[task]) <= reach
        if is_near and instance.group[first] != instance.group[last] and uniform(rng) < share:
            choices.mode[other] = first if goes_back else ANY_MODE


@kernel
def perturb(annealer: Annealer, scope: Scope, moves: Neighbourhood) -> None:
    """Makes one random move on the annealer's choices."""
    if annealer.has_people and uniform(annealer.rng) < annealer.restaffing_share:
        _restaff(annealer, scope)
        if coin(annealer.rng):
            return
    if annealer.has_group_choice and uniform(annealer.rng) < _RARE:
        _reopen_groups(annealer, scope)
    draw = uniform(annealer.rng)
    kind = 0
    while moves.cumulative_odds[kind] <= draw:
        kind += 1
    if kind == CHANGE_CREWS and _change_crews(annealer, scope):
        return
    if kind == SWAP_BAYS and _swap_bays(annealer, scope):
        return
    if kind == SHAKE_WINDOW:
        _shake_window(annealer, scope)
    elif kind == SWAP_TASKS:
        _swap_tasks(annealer, scope)
    elif kind == HURRY_CHAIN:
        hurry_chain(annealer, scope, _critical_task(annealer, scope))
    elif kind == FAVOUR_RESOURCE:
        _favour_resource(annealer, scope)
    elif kind in (LONGEST_FIRST, SHIFT_BLOCK):
        _shift_block(annealer, scope, longest_first=kind == LONGEST_FIRST)
    elif kind == SHIFT_AIRCRAFT and len(scope.aircraft) > 1:
        _shift_aircraft(annealer, scope)
    elif kind == SPLIT_AIRCRAFT:
        _split_aircraft(annealer, scope)
    else:
        _shift_tasks(annealer, scope)
    if annealer.has_detours and uniform(annealer.rng) < _RARE:
        annealer.choices.appends[0] = 1 - annealer.choices.appends[0]
