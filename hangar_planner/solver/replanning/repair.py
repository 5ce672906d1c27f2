"""Local repair: ruin and recreate (Schrimpf and others 2000) in a standing solution, under simulated annealing.

Each try picks a task that has moved or that makes an aircraft late, and a start for it. It lifts the tasks in the way,
gives that task first choice, and lets the others claim their old places or find new ones.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.profiles import has_room, lay_out
from hangar_planner.solver.decoding.scope import copy_solution
from hangar_planner.solver.instance.links import binding_predecessor
from hangar_planner.solver.instance.solution import Solution, new_solution
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import UNSET, Floats, Ints, filled, ints, offsets, owners
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import Rng, coin, pick, tolerance, uniform
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.replanning.disturbance import Prices, change_of_pieces
from hangar_planner.solver.replanning.standing import (
    CHANGES,
    CLAIMS_FIRST,
    PLACED,
    Standing,
    keep,
    lift,
    new_standing,
    put_back,
    ready_at,
    total_price,
    undo,
)

_CRITICAL_SHARE = 0.25
"""Of the tries, those for a task that makes an aircraft late, while one is. The rest are for any that has moved."""
_HOME_SHARE = 0.7
"""Of the tries for a moved task, those that aim at its old start. The rest aim anywhere sooner than it is."""
_ONWARD_SHARE = 0.2
"""Of the tries, those that also lift the aircraft's later moved work, so that time saved can reach its release."""
_FEW_CHANGES = 20
"""With more, such tries are made less often, as each takes longer."""
_WIDE_SHARE = 0.3
"""Of the tries, those that lift tasks on all of its resources, and not only on those that are short."""
_OTHER_MODES = 0.3
"""Half of the tries give this share of the tasks another crew size."""
_STEP_BACK = 0.7
"""The chance of going one more task back along the chain that ends an aircraft."""
_SPARE_STEPS = 60
"""Placements that a try may make beyond three for each task that it lifted. More means a runaway."""
_FIRST_DISTANCE = 15
"""Minutes before its old start from which a moved task looks for a closer place. Then twice that, and so on."""
_GATES_MOVED = 2
_GAIN = 1e-3
"""A smaller fall in price only breaks a tie, and is no reason to go on."""


@dataclass(frozen=True, eq=False)
class Repairer(Struct):
    plan: Standing
    best: Solution
    """Its cost is not kept up to date."""
    lowest: Floats
    """One number: the price of `best`."""
    tries_since_gain: Ints
    user_at: Ints
    users: Ints
    """For each resource, the tasks that can need it."""
    scratch: Solution
    longest_move: int


def new_repairer(prepared: Prepared, prices: Prices, rng: Rng) -> Repairer:
    instance = prepared.instance
    nodes = len(instance.aircraft)
    pairs = np.unique(instance.resource * np.int64(nodes) + owners(instance.mode_at)[owners(instance.need_at)])
    return Repairer(
        plan=new_standing(prepared, prices, rng),
        best=new_solution(instance),
        lowest=np.full(1, np.inf),
        tries_since_gain=filled(1),
        user_at=offsets(np.bincount(pairs // nodes, minlength=len(instance.kind))),
        users=ints(pairs % nodes),
        scratch=new_solution(instance),
        longest_move=int(instance.moves.max(initial=0)),
    )


@inlined
def _is_off_its_place(plan: Standing, node: int) -> bool:
    """A new task has none, and so always is."""
    old = plan.prices.old
    has_moved = plan.solution.start[node] != old.start[node] or plan.solution.mode[node] != old.mode[node]
    return bool(has_moved or change_of_pieces(plan.prices, plan.solution, node) > 0)


@inlined
def _changed_task(plan: Standing) -> int:
    """One at random, or -1."""
    tasks = plan.instance.task_count
    for _ in range(tasks // 8):  # a fair draw, while that is quick
        task = pick(plan.rng, tasks)
        if _is_off_its_place(plan, task):
            return task
    first = pick(plan.rng, tasks)
    for k in range(tasks):
        if _is_off_its_place(plan, (first + k) % tasks):
            return (first + k) % tasks
    return -1


@kernel
def _last_predecessor(plan: Standing, node: int) -> int:
    """The task that it waits for longest, looking through a gate, or -1."""
    links, solution = plan.instance.predecessors, plan.solution
    while True:
        _, last = binding_predecessor(links, node, solution.start, solution.end)
        if last < plan.instance.task_count:
            return last
        node = last


@kernel
def _critical_task(plan: Standing) -> int:
    """One on the chain that ends a late aircraft or the last one, if that has a price. Otherwise -1."""
    instance, solution, prices = plan.instance, plan.solution, plan.prices
    chosen = last = -1
    lateness = 0.0
    for aircraft in range(len(instance.due)):
        if plan.task_at[aircraft + 1] > plan.task_at[aircraft]:
            late = instance.priority[aircraft] * max(0, solution.completion[aircraft] - instance.due[aircraft])
            lateness += late
            if late > 0 and uniform(plan.rng) * lateness < late:
                chosen = aircraft
            if last < 0 or solution.completion[aircraft] > solution.completion[last]:
                last = aircraft
    if lateness <= prices.free_lateness or prices.lateness == 0:
        is_delayed = last >= 0 and solution.completion[last] > prices.old_second
        chosen = last if prices.second > _GAIN or is_delayed else -1
    if chosen < 0:
        return -1
    task = plan.tasks[plan.task_at[chosen]]
    for other in plan.tasks[plan.task_at[chosen] : plan.task_at[chosen + 1]]:
        if solution.end[other] > solution.end[task]:
            task = other
    earlier = _last_predecessor(plan, task)
    while earlier >= 0 and uniform(plan.rng) < _STEP_BACK:
        task = earlier
        earlier = _last_predecessor(plan, task)
    return int(task)


@kernel
def _lift_task(plan: Standing, task: int, wish: int, key: float) -> None:
    """With any gate that stands where it does because of this task. A pinned task can only change its crews."""
    if plan.status[task] != PLACED:
        return
    links = plan.instance.successors
    for link in range(links.at[task], links.at[task + 1]):
        gate = links.other[link]
        is_held = plan.solution.start[gate] == plan.solution.end[task] + links.lag[link]
        if gate >= plan.instance.task_count and plan.status[gate] == PLACED and is_held:
            lift(plan, gate, UNSET, key)
    if plan.instance.pin[task] != UNSET:
        wish = plan.instance.pin[task]
    lift(plan, task, wish, key)


@kernel
def _lift_to_claim(plan: Standing, task: int) -> None:
    """It claims its old start, at a random turn. A new task looks for room instead."""
    if plan.instance.old_start[task] == UNSET:
        _lift_task(plan, task, UNSET, plan.solution.start[task])
    else:
        _lift_task(plan, task, plan.instance.old_start[task], CLAIMS_FIRST + 1 + uniform(plan.rng))


@kernel
def _lift_rivals(repairer: Repairer, task: int, start: int) -> None:
    """Lifts tasks that use the task's resources while it would, if it started here: all, or some of them."""
    plan, instance, rng = repairer.plan, repairer.plan.instance, repairer.plan.rng
    mode = plan.solution.mode[task]
    lay_out(instance, plan.timetable, repairer.scratch, task, mode, start)
    first = start - repairer.longest_move
    last = repairer.scratch.end[task] + repairer.longest_move
    if coin(rng):  # and those that could close up behind them
        last += int(uniform(rng) * instance.minutes[mode])
    share = 1.0 if coin(rng) else uniform(rng)
    # There may be enough people by count, and yet not those whom it needs.
    lifts_all = uniform(rng) < _WIDE_SHARE * (1 + (instance.staffing[mode] != NOBODY))
    for need in range(instance.need_at[mode], instance.need_at[mode + 1]):
        resource = instance.resource[need]
        if not lifts_all and has_room(instance, plan.timetable.booked, need, start, last):
            continue
        for other in repairer.users[repairer.user_at[resource] : repairer.user_at[resource + 1]]:
            if plan.solution.start[other] < last and plan.solution.end[other] > first and uniform(rng) < share:
                _lift_to_claim(plan, other)


@kernel
def _ruin(repairer: Repairer, task: int) -> None:
    plan, instance, solution, rng = repairer.plan, repairer.plan.instance, repairer.plan.solution, repairer.plan.rng
    was = solution.start[task]
    ready = ready_at(plan, task)[0]
    aim = instance.old_start[task]
    is_going_home = (
        _is_off_its_place(plan, task) and aim >= instance.earliest_start[task] and uniform(rng) < _HOME_SHARE
    )
    if not is_going_home:
        aim = ready + int(max(0, was - ready) * uniform(rng) * coin(rng))
    _lift_task(plan, task, aim if is_going_home else UNSET, CLAIMS_FIRST)
    plan.not_before[task] = 0 if is_going_home or aim == ready else aim
    # What holds it back from there must go sooner too.
    earlier = _last_predecessor(plan, task)
    while earlier >= 0 and solution.end[earlier] > aim and plan.status[earlier] == PLACED:
        if _is_off_its_place(plan, earlier):
            _lift_to_claim(plan, earlier)
        earlier = _last_predecessor(plan, earlier) if coin(rng) else -1
    _lift_rivals(repairer, task, aim)
    if uniform(rng) < _ONWARD_SHARE * min(1.0, _FEW_CHANGES / (1 + plan.totals[CHANGES])):
        aircraft = instance.aircraft[task]
        for other in plan.tasks[plan.task_at[aircraft] : plan.task_at[aircraft + 1]]:
            if solution.start[other] >= aim and _is_off_its_place(plan, other):
                _lift_to_claim(plan, other)


@kernel
def repair(repairer: Repairer, placements: int, temperature: float) -> tuple[int, int]:
    """Goes on for about so much work. Returns the tries, of which there are none if nothing can gain, and the gains."""
    plan = repairer.plan
    price = total_price(plan)
    until = plan.timetable.placements[0] + placements
    tries = gains = 0
    while True:
        if price < repairer.lowest[0]:
            if price < repairer.lowest[0] - _GAIN:
                repairer.tries_since_gain[0] = 0
            repairer.lowest[0] = price
            copy_solution(plan.scope, plan.solution, repairer.best)
        if plan.timetable.placements[0] >= until or plan.instance.task_count == 0:
            return tries, gains
        task = _critical_task(plan) if uniform(plan.rng) < _CRITICAL_SHARE else -1
        if task < 0:
            task = _changed_task(plan)
        if task < 0:
            task = _critical_task(plan)
        if task < 0:
            return tries, gains
        tries += 1
        repairer.tries_since_gain[0] += 1
        allowed = price + tolerance(plan.rng, temperature)
        _ruin(repairer, task)
        most_steps = 3 * plan.touched_count[0] + _SPARE_STEPS
        trial = np.inf
        if put_back(plan, _OTHER_MODES * coin(plan.rng), most_steps, allowed):
            trial = total_price(plan)
        plan.timetable.placements[0] += 2 * plan.touched_count[0] + 1  # lifting and undoing take as long
        if trial <= allowed:
            gains += trial < price - _GAIN
            price = trial
            keep(plan)
        else:
            undo(plan)


@kernel
def come_closer(repairer: Repairer) -> None:
    """Puts each moved task as near to its old start as it can be at no other cost, and makes that the best.

    Repair cares little where a task goes once it has moved, so it may have left one days from its place.
    """
    plan = repairer.plan
    price = total_price(plan)
    for task in range(plan.instance.task_count):
        old = plan.instance.old_start[task]
        distance = 0
        while old != UNSET and distance < abs(plan.solution.start[task] - old):
            _lift_task(plan, task, UNSET, 0.0)
            plan.not_before[task] = old - distance
            trial = np.inf
            if put_back(plan, 0.0, plan.touched_count[0] + _GATES_MOVED, price):
                trial = total_price(plan)
            if trial < price:
                price = trial
                keep(plan)
            else:
                undo(plan)
            distance = max(_FIRST_DISTANCE, 2 * distance)
    repairer.lowest[0] = price
    copy_solution(plan.scope, plan.solution, repairer.best)
