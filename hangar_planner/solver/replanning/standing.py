"""A solution that stands booked, from which a few tasks can be lifted and put back.

Nothing else moves, unless a task that is put back ends too late for it: such a successor, or the next aircraft in the
bay, is lifted in turn. So a change reaches only as far as it must, and costs time only for what it touches.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.placing import (
    find_as_it_was,
    find_room,
    find_room_ending_from,
    new_timetable,
    occupy,
    wish_for,
)
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.profiles import (
    ANY_MODE,
    Timetable,
    book,
    missing_move_time,
    unbook,
)
from hangar_planner.solver.decoding.scope import Scope, clear
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.links import cleared, holds_end
from hangar_planner.solver.instance.solution import Solution, copy_node, new_solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Floats, Ints, copy, fill, filled, ints, offsets
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.heap import Heap, new_heap, pop, push
from hangar_planner.solver.jit.random_numbers import Rng, pick, uniform
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.replanning.disturbance import Prices, bay_changes, change_of, change_of_pieces, total_of

# A node's status. A lifted task first claims its wished start, and waits for its turn to look elsewhere if that fails.
PLACED, CLAIMING, LOOKING = range(3)
# The running totals. Lifted tasks do not count.
CHANGES, EXTENT = range(2)
CLAIMS_FIRST = -4.0 * NEVER
"""Added to a key, so that every claim comes before any task looks for room that another could have kept."""
_STAYING_SHARE = 0.7
"""Of the tasks that cannot have their wish, those that next claim the place that they had, before they look around."""
_JUST_AFTER = 1e-3
_MOST_LIFTS_A_NODE = 20
"""On average, in loading. Beyond that, aircraft must be waiting for each other's bays in a circle."""


@dataclass(frozen=True, eq=False)
class Standing(Struct):
    scope: Scope
    instance: Instance
    prices: Prices
    timetable: Timetable
    solution: Solution
    before: Solution
    """The touched nodes as they were before this change."""
    lifted: Heap
    # For each node
    status: Ints
    key: Floats
    wish: Ints
    """The start that it claims."""
    not_before: Ints
    """Where it looks from, if that is later than it is ready."""
    is_touched: Ints
    touched: Ints
    touched_count: Ints
    # For each aircraft
    task_at: Ints
    tasks: Ints
    turn: Ints
    """Aircraft in one bay go by rising turn. Begun ones have 0, and may share."""
    is_aircraft_touched: Ints
    totals: Floats
    rng: Rng


def new_standing(prepared: Prepared, prices: Prices, rng: Rng) -> Standing:
    instance = prepared.instance
    nodes, aircraft = len(instance.aircraft), len(instance.due)
    owner = instance.aircraft[: instance.task_count]
    return Standing(
        scope=prepared.scope,
        instance=instance,
        prices=prices,
        timetable=new_timetable(instance),
        solution=new_solution(instance),
        before=new_solution(instance),
        lifted=new_heap(nodes),
        status=filled(nodes),
        key=np.zeros(nodes),
        wish=filled(nodes),
        not_before=filled(nodes),
        is_touched=filled(nodes),
        touched=filled(nodes),
        touched_count=filled(1),
        task_at=offsets(np.bincount(owner, minlength=aircraft)),
        tasks=ints(np.argsort(owner, kind="stable")),
        turn=filled(aircraft),
        is_aircraft_touched=filled(aircraft),
        totals=np.zeros(2),
        rng=rng,
    )


@inlined
def _count(plan: Standing, node: int, sign: float) -> None:
    changes, extent = change_of(plan.prices, node, plan.solution.start[node], plan.solution.mode[node])
    plan.totals[CHANGES] += sign * (changes + change_of_pieces(plan.prices, plan.solution, node))
    plan.totals[EXTENT] += sign * extent


@inlined
def _queue(plan: Standing, node: int, status: int, key: float) -> None:
    plan.status[node] = status
    plan.key[node] = key
    push(plan.lifted, node, key)


@kernel
def lift(plan: Standing, node: int, wish: int, key: float) -> None:
    """Takes a placed node out. It will claim the wished start by its key, or look for room if the wish is UNSET."""
    if not plan.is_touched[node]:
        plan.is_touched[node] = 1
        plan.touched[plan.touched_count[0]] = node
        plan.touched_count[0] += 1
        plan.is_aircraft_touched[plan.instance.aircraft[node]] = 1
        copy_node(plan.instance, plan.solution, plan.before, node)
    unbook(plan.instance, plan.timetable.booked, plan.solution, node)
    _count(plan, node, -1.0)
    plan.wish[node] = wish
    plan.not_before[node] = 0
    _queue(plan, node, LOOKING if wish == UNSET else CLAIMING, key)


@inlined
def _goes_before(plan: Standing, one: int, other: int) -> bool:
    """Whether the other aircraft must wait for the first to leave their bay."""
    bay = plan.solution.bay
    return bool(bay[one] >= 0 and bay[one] == bay[other] and plan.turn[one] < plan.turn[other])


@kernel
def ready_at(plan: Standing, node: int) -> tuple[int, int, int]:
    """When its placed predecessors and its bay let the node start, and end, and its last lifted predecessor or -1."""
    instance, solution, links = plan.instance, plan.solution, plan.instance.predecessors
    ready, least_end = instance.earliest_start[node], instance.earliest_end[node]
    awaited = -1
    for link in range(links.at[node], links.at[node + 1]):
        earlier = links.other[link]
        if plan.status[earlier] == PLACED:
            moment = cleared(links, link, solution.start[earlier], solution.end[earlier])
            if holds_end(links, link):
                least_end = max(least_end, moment)
            else:
                ready = max(ready, moment)
        elif awaited < 0 or plan.key[earlier] > plan.key[awaited]:
            awaited = earlier
    if instance.fits.shape[1] > 0 and node < instance.task_count:
        for other in range(len(plan.turn)):
            if _goes_before(plan, other, instance.aircraft[node]):
                ready = max(ready, solution.completion[other])
    return int(ready), int(least_end), int(awaited)


@inlined
def _evict(plan: Standing, node: int, until: int) -> bool:
    """Lifts the node if it starts before this moment. False if it is pinned there."""
    if plan.status[node] != PLACED or plan.solution.start[node] >= until:
        return True
    if plan.instance.pin[node] != UNSET:
        return False
    # Those that were first stay first.
    lift(plan, node, plan.instance.old_start[node], until + plan.solution.start[node] / NEVER)
    return True


@inlined
def _start_for(plan: Standing, node: int, least_end: int) -> int:
    """Where the node would start if it were moved, as long as it is, to end at this moment."""
    return int(least_end - (plan.solution.end[node] - plan.solution.start[node]))


@kernel
def _make_way(plan: Standing, node: int) -> bool:
    """Lifts whatever the placed node is now too late for. False if a pin is in the way."""
    instance, solution, links = plan.instance, plan.solution, plan.instance.successors
    end = solution.end[node]
    for link in range(links.at[node], links.at[node + 1]):
        later, moment = links.other[link], cleared(links, link, solution.start[node], end)
        if not _evict(plan, later, _start_for(plan, later, moment) if holds_end(links, link) else moment):
            return False
    aircraft = instance.aircraft[node]
    if node < instance.task_count and end > solution.completion[aircraft]:
        solution.completion[aircraft] = end
        for other in range(len(plan.turn)):
            if _goes_before(plan, aircraft, other):
                for task in plan.tasks[plan.task_at[other] : plan.task_at[other + 1]]:
                    if not _evict(plan, task, end):
                        return False
    return True


@inlined
def _mode_to_try(plan: Standing, node: int, other_modes: float) -> int:
    first = plan.instance.mode_at[node]
    modes = plan.instance.mode_at[node + 1] - first
    if modes == 1 or uniform(plan.rng) >= other_modes:
        return int(plan.solution.mode[node])
    choice = pick(plan.rng, modes + 2)
    if choice == modes:
        return ANY_MODE
    return int(first + choice if choice < modes else plan.prices.old.mode[node])


@kernel
def put_back(plan: Standing, other_modes: float, most_steps: int, most_changes: float) -> bool:
    """Places every lifted node. A share `other_modes` of those with a choice try another crew size.

    False if that fails or goes past a limit, after which the change must be undone.
    """
    instance, solution = plan.instance, plan.solution
    steps = 0
    while plan.lifted.size[0] > 0:
        node = pop(plan.lifted)
        ready, least_end, awaited = ready_at(plan, node)
        if awaited >= 0:
            _queue(plan, node, plan.status[node], plan.key[awaited] + _JUST_AFTER)
            continue
        mode = _mode_to_try(plan, node, other_modes)
        earliest, latest = max(ready, plan.not_before[node]), instance.horizon
        if plan.status[node] == CLAIMING:
            earliest = latest = plan.wish[node]
            if earliest == instance.old_start[node] and mode == solution.mode[node]:
                mode = plan.prices.old.mode[node]
        start = NEVER
        if earliest >= ready:
            wish_for(plan.timetable, instance.old_team, instance.is_worth_splitting, node)
            start, end, mode = find_room_ending_from(instance, plan.timetable, node, mode, earliest, latest, least_end)
        if start == NEVER:
            if plan.status[node] == LOOKING or instance.pin[node] != UNSET:
                return False
            if plan.wish[node] != solution.start[node] and uniform(plan.rng) < _STAYING_SHARE:
                plan.wish[node] = solution.start[node]
                _queue(plan, node, CLAIMING, plan.key[node] + 2)  # after the first claims of the others
            else:
                _queue(plan, node, LOOKING, max(ready, solution.start[node]) + uniform(plan.rng))
            continue
        occupy(instance, plan.timetable, solution, node, mode, start, end)
        plan.status[node] = PLACED
        _count(plan, node, 1.0)
        steps += 1
        if steps > most_steps or plan.totals[CHANGES] > most_changes or not _make_way(plan, node):
            return False
    for aircraft in range(len(plan.turn)):
        if plan.is_aircraft_touched[aircraft] and missing_move_time(instance, plan.timetable.booked, aircraft)[0] > 0:
            return False
    return True


@kernel
def total_price(plan: Standing) -> float:
    """Once nothing is lifted. It brings the touched aircraft's completions up to date."""
    instance, solution = plan.instance, plan.solution
    lateness = ground_time = 0.0
    makespan = -np.inf
    for aircraft in range(len(plan.turn)):
        if plan.is_aircraft_touched[aircraft]:
            completion = instance.recorded_end[aircraft]
            for task in plan.tasks[plan.task_at[aircraft] : plan.task_at[aircraft + 1]]:
                completion = max(completion, solution.end[task])
            solution.completion[aircraft] = completion
        lateness += instance.priority[aircraft] * max(0, solution.completion[aircraft] - instance.due[aircraft])
        makespan = max(makespan, solution.completion[aircraft])
        ground_time += solution.completion[aircraft] - instance.arrival[aircraft]
    second = ground_time if instance.ground_time_first else makespan
    return total_of(plan.prices, plan.totals[CHANGES], plan.totals[EXTENT], lateness, second)


@kernel
def keep(plan: Standing) -> None:
    """Ends a change, which can then no longer be undone."""
    for node in plan.touched[: plan.touched_count[0]]:
        plan.is_touched[node] = 0
    plan.touched_count[0] = 0
    fill(plan.is_aircraft_touched, 0)
    copy(plan.solution.completion, plan.before.completion)


@kernel
def undo(plan: Standing) -> None:
    """Puts everything as it was when the last change was kept."""
    instance, booked = plan.instance, plan.timetable.booked
    plan.lifted.size[0] = 0
    for node in plan.touched[: plan.touched_count[0]]:
        if plan.status[node] == PLACED:
            unbook(instance, booked, plan.solution, node)
            _count(plan, node, -1.0)
    for node in plan.touched[: plan.touched_count[0]]:
        copy_node(instance, plan.before, plan.solution, node)
        book(instance, booked, plan.solution, node)
        plan.status[node] = PLACED
        _count(plan, node, 1.0)
    copy(plan.before.completion, plan.solution.completion)
    keep(plan)


@kernel
def _load(plan: Standing, source: Solution, order: Ints) -> bool:
    instance, solution = plan.instance, plan.solution
    clear(plan.scope, plan.scope.forward, plan.timetable)
    plan.lifted.size[0] = 0
    copy(source.bay, solution.bay)
    copy(instance.recorded_end, solution.completion)
    plan.totals[CHANGES] = bay_changes(plan.prices, source.bay)
    plan.totals[EXTENT] = 0.0
    # Each task first keeps its place if there is room for it, whatever it waits for.
    # One that needs other people for that waits for a second pass, so that it takes nobody from a task that could stay.
    fill(plan.status, LOOKING)
    for turn in range(2 * len(order)):
        node = order[turn % len(order)]
        is_last_pass = turn >= len(order) or not instance.in_pieces[node]
        if plan.status[node] == PLACED or (turn >= len(order) and not instance.in_pieces[node]):
            continue
        wish = source.start[node] if instance.pin[node] == UNSET else instance.pin[node]
        start = NEVER
        if node < instance.task_count and wish >= instance.earliest_start[node]:
            if instance.in_pieces[node] and wish == source.start[node]:
                start, end, mode = find_as_it_was(
                    instance, plan.timetable, node, source.pieces, source.piece_count[node]
                )
            if start == NEVER and (is_last_pass or instance.pin[node] != UNSET):
                wish_for(plan.timetable, source.team, instance.is_worth_splitting, node)
                start, end, mode = find_room(instance, plan.timetable, node, source.mode[node], wish, wish)
        if start != NEVER:
            occupy(instance, plan.timetable, solution, node, mode, start, end)
            plan.status[node] = PLACED
            _count(plan, node, 1.0)
        elif instance.pin[node] != UNSET:
            return False
        elif is_last_pass:
            solution.start[node] = max(wish, instance.earliest_start[node])
            solution.mode[node] = source.mode[node]
            plan.not_before[node] = 0
            _queue(plan, node, LOOKING, solution.start[node])
    for aircraft in range(len(plan.turn)):
        plan.is_aircraft_touched[aircraft] = 1
    for node in order:
        ready, least_end, _ = ready_at(plan, node)
        if not _evict(plan, node, max(ready, _start_for(plan, node, least_end))):
            return False
        if plan.status[node] == PLACED and not _make_way(plan, node):
            return False
    return put_back(plan, 0.0, _MOST_LIFTS_A_NODE * len(order), np.inf)


def load(plan: Standing, source: Solution, rank: Ints, first: Collection[int] = ()) -> bool:
    """Makes the source stand, valid or not: what can stay where it is does, and the rest goes to the first free room.

    Every aircraft must have a bay in it. `rank` is an order of the nodes that respects the links. False if it fails.
    The nodes named `first` have the first choice of people.
    """
    instance = plan.instance
    tasks = instance.task_count
    wanted = np.maximum(source.start, instance.earliest_start)
    entry = filled(len(instance.due), NEVER)
    np.minimum.at(entry, instance.aircraft[:tasks], np.where(source.start == UNSET, NEVER, wanted)[:tasks])
    first_possible = filled(len(instance.due), NEVER)
    np.minimum.at(first_possible, instance.aircraft[:tasks], instance.earliest_start[:tasks])
    entry = np.where(entry == NEVER, first_possible, entry)
    plan.turn[:] = np.where(instance.parked >= 0, 0, 1 + np.argsort(np.argsort(entry, kind="stable")))
    comes_later = ~np.isin(np.arange(len(rank)), list(first))
    is_loaded = _load(plan, source, ints(np.lexsort((rank, source.start, comes_later, instance.pin == UNSET))))
    if is_loaded:
        total_price(plan)
    keep(plan)
    return is_loaded
