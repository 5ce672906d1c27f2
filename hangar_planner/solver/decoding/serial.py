"""The serial schedule generation scheme (Kelley 1963; Kolisch 1996), which makes a solution of any choices.

It takes the ready node with the lowest key, and places it as early as the rules allow. Pins can leave a rule no way to
be kept. It then places the node anyway and adds to the solution's BREACH, which searches drive to zero first.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.overtaking import hold_back, hurry_predecessors, wait_for_fewer
from hangar_planner.solver.decoding.placing import find_room, find_room_ending_from, new_timetable, occupy, wish_for
from hangar_planner.solver.decoding.profiles import (
    ANY_MODE,
    Timetable,
    book,
    is_routed,
    lay_out,
    missing_move_time,
)
from hangar_planner.solver.decoding.scope import Direction, Scope, clear
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.links import cleared, holds_end, may_overtake
from hangar_planner.solver.instance.solution import BREACH, LATENESS, MOVED, SECOND, THIRD, UNTIDY, Solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Floats, Ints, fill, filled
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.heap import Heap, new_heap, pop, push
from hangar_planner.solver.jit.structs import Struct

ANY_BAY = -1
"""In place of a bay: whichever is free first."""
NO_ROOM = 1e9
"""The breach for a node that fits nowhere before the horizon. It outweighs all others together."""
_CLASH = 1e4
"""The breach for a pin that finds no room, or two aircraft in one bay. The rest count the minutes that are missing."""
_MOST_PASSES = 8
"""In which nodes may overtake. An order that has not settled by then is decoded with predecessors first."""
_WAITS = -1.0
_AT_ONCE = -1e18
"""The key of a gate, which takes up nothing."""


@dataclass(frozen=True, eq=False)
class Choices(Struct):
    """What a search decides."""

    key: Floats
    second_key: Floats
    """A node that misses its anchor waits for this turn, if it is later, before it looks for other room."""
    mode: Ints
    team: Ints
    """The people to prefer."""
    splits: Ints
    """Whether to look for a sooner end by splitting, if it may."""
    floor: Ints
    """No node starts before this."""
    anchor: Ints
    """A start that the node takes if it can, or UNSET. A pinned node takes it regardless."""
    bay: Ints
    appends: Ints
    """One flag: tasks may not slip into a gap of a route. Needed where a detour is quicker than the direct move."""
    overtakes: Ints
    """One flag: a node with a lower key is placed before a predecessor that it may overtake. See `overtaking`."""
    dispatches: Ints
    """One flag: the node that can start first goes first, and keys from 0 to 1 only break ties.

    That is the parallel scheme, in which no crew stands idle while a task is ready for it.
    """


@dataclass(frozen=True, eq=False)
class Decoder(Struct):
    """One thread's working space."""

    timetable: Timetable
    ready_nodes: Heap
    # For each node
    key: Floats
    ready_at: Ints
    least_end: Ints
    waiting_for: Ints
    cause: Ints
    """The predecessor that held it back last, or -1."""
    raised_start: Ints
    raised_end: Ints
    """Floors that earlier passes have shown a node to need, while `is_overtaking`."""
    has_waited: Ints
    looks_from: Ints
    """While it dispatches, the first moment at which the node was last seen to have room."""
    without_bay: Ints
    """Ready nodes whose aircraft waits for a bay."""
    # For each aircraft
    nodes_left: Ints
    entry: Ints
    last_end: Ints
    route_end: Ints
    # For each bay
    occupants: Ints
    free_from: Ints
    culprit: Ints
    """One node: the last that broke a rule, or -1."""
    is_overtaking: Ints
    """One flag, for the pass in hand."""


def new_choices(instance: Instance) -> Choices:
    """No preferences at all."""
    nodes = len(instance.aircraft)
    return Choices(
        key=np.zeros(nodes),
        second_key=np.full(nodes, -np.inf),
        mode=filled(nodes, ANY_MODE),
        team=instance.old_team.copy(),
        splits=instance.is_worth_splitting.copy(),
        floor=instance.earliest_start.copy(),
        anchor=instance.pin.copy(),
        bay=filled(len(instance.due), ANY_BAY),
        appends=filled(1),
        overtakes=filled(1),
        dispatches=filled(1),
    )


def new_decoder(instance: Instance) -> Decoder:
    nodes = len(instance.aircraft)
    aircraft, bays = instance.fits.shape
    return Decoder(
        timetable=new_timetable(instance),
        ready_nodes=new_heap(nodes),
        key=np.zeros(nodes),
        ready_at=filled(nodes),
        least_end=filled(nodes),
        waiting_for=filled(nodes),
        cause=filled(nodes, -1),
        raised_start=filled(nodes),
        raised_end=filled(nodes),
        has_waited=filled(nodes),
        looks_from=filled(nodes),
        without_bay=filled(nodes),
        nodes_left=filled(aircraft),
        entry=filled(aircraft),
        last_end=filled(aircraft),
        route_end=filled(aircraft),
        occupants=filled(bays),
        free_from=filled(bays),
        culprit=filled(1, -1),
        is_overtaking=filled(1),
    )


@inlined
def _open_bays(scope: Scope, direction: Direction, decoder: Decoder, choices: Choices, solution: Solution) -> None:
    instance = direction.instance
    for bay in range(len(direction.bay_free_from)):
        decoder.occupants[bay] = 0
        decoder.free_from[bay] = direction.bay_free_from[bay]
    for aircraft in scope.aircraft:
        decoder.nodes_left[aircraft] = scope.node_count[aircraft]
        decoder.entry[aircraft] = decoder.route_end[aircraft] = 0
        decoder.last_end[aircraft] = UNSET
        if len(direction.bay_free_from) == 0:
            solution.bay[aircraft] = choices.bay[aircraft]
            continue
        bay = solution.bay[aircraft] = instance.parked[aircraft]
        if bay >= 0:
            decoder.occupants[bay] += scope.node_count[aircraft] > 0
            decoder.free_from[bay] = max(decoder.free_from[bay], instance.recorded_end[aircraft])


@inlined
def _best_bay(instance: Instance, decoder: Decoder, aircraft: int, wish: int, moment: int, may_share: bool) -> int:
    """The bay that lets the aircraft start soonest; among equals, the one least wanted. -1 if all are taken."""
    best = -1
    best_rank = (np.int64(0), np.int64(0), np.int64(0))
    for bay in range(len(decoder.occupants)):
        is_wanted = instance.fits[aircraft, bay] > 0 and wish in (ANY_BAY, bay)
        if is_wanted and (may_share or decoder.occupants[bay] == 0):
            free_from = np.int64(decoder.free_from[bay])
            rank = (max(np.int64(moment), free_from), np.int64(instance.fits[aircraft, bay]), -free_from)
            if best < 0 or rank < best_rank:
                best, best_rank = bay, rank
    return best


@inlined
def _place_pins(scope: Scope, instance: Instance, decoder: Decoder, choices: Choices, solution: Solution) -> float:
    """Pins claim their room before anything else. Returns the breach."""
    breach = 0.0
    for node in scope.tasks:
        if instance.pin[node] != UNSET:
            # People are given out in the order of time, and what may split fits itself around the rest.
            in_pieces_turn = choices.anchor[node] + 2.0 * NEVER * instance.can_split[node]
            push(decoder.ready_nodes, node, in_pieces_turn if instance.in_pieces[node] else float(node - 2 * NEVER))
    while decoder.ready_nodes.size[0] > 0:
        node = pop(decoder.ready_nodes)
        pin = max(choices.anchor[node], 0)
        wish_for(decoder.timetable, choices.team, choices.splits, node)
        start, end, mode = find_room(instance, decoder.timetable, node, choices.mode[node], pin, pin)
        if start != NEVER:
            occupy(instance, decoder.timetable, solution, node, mode, start, end)
            continue
        breach += _CLASH
        decoder.culprit[0] = node
        lay_out(instance, decoder.timetable, solution, node, mode, pin)
        book(instance, decoder.timetable.booked, solution, node)
    return breach


@inlined
def _place(instance: Instance, decoder: Decoder, choices: Choices, solution: Solution, node: int, ready: int) -> float:
    """Places a node that is ready from this moment on. Returns the breach, or _WAITS."""
    anchor, least_end = choices.anchor[node], decoder.least_end[node]
    if instance.pin[node] != UNSET:
        return float(max(0, ready - anchor, least_end - solution.end[node]))
    aircraft = instance.aircraft[node]
    ready = max(ready, decoder.looks_from[node])
    if choices.appends[0] and is_routed(instance, aircraft) and instance.minutes[instance.mode_at[node]] > 0:
        ready = max(ready, decoder.route_end[aircraft])
    wish_for(decoder.timetable, choices.team, choices.splits, node)
    start, end, wish = NEVER, NEVER, choices.mode[node]
    if ready <= anchor < instance.horizon:
        start, end, mode = find_room(instance, decoder.timetable, node, wish, anchor, anchor)
    if start == NEVER or end < least_end:
        if choices.second_key[node] > choices.key[node] and not decoder.has_waited[node]:
            decoder.has_waited[node] = 1
            push(decoder.ready_nodes, node, choices.second_key[node])
            return _WAITS
        start, end, mode = find_room_ending_from(
            instance, decoder.timetable, node, wish, ready, 2 * instance.horizon, least_end
        )
    if choices.dispatches[0] and decoder.looks_from[node] < start <= 2 * instance.horizon:
        decoder.looks_from[node] = start
        push(decoder.ready_nodes, node, start + decoder.key[node])
        return _WAITS
    breach = 0.0
    if start == NEVER or start > 2 * instance.horizon:
        breach = NO_ROOM
        start = end = instance.horizon
    occupy(instance, decoder.timetable, solution, node, mode, start, end)
    return breach


@inlined
def _free_successors(scope: Scope, instance: Instance, decoder: Decoder, node: int, start: int, end: int) -> None:
    links = instance.successors
    for link in range(links.at[node], links.at[node + 1]):
        later = links.other[link]
        if not scope.is_member[later]:
            continue
        moment = end + links.lag[link] if links.are_plain else cleared(links, link, start, end)
        floor = decoder.ready_at if links.are_plain or not holds_end(links, link) else decoder.least_end
        if moment > floor[later]:
            floor[later] = moment
            decoder.cause[later] = node
        if decoder.is_overtaking[0] and may_overtake(links, link):
            continue
        decoder.waiting_for[later] -= 1
        if decoder.waiting_for[later] == 0:
            push(decoder.ready_nodes, later, decoder.key[later] if later < instance.task_count else _AT_ONCE)


@inlined
def _begin(scope: Scope, direction: Direction, decoder: Decoder, choices: Choices) -> None:
    """Gives every node its floors and its key, and makes those ready that wait for nothing."""
    for node in scope.nodes:
        decoder.key[node] = choices.key[node]
        decoder.ready_at[node] = choices.floor[node]
        decoder.least_end[node] = direction.earliest_end[node]
        decoder.waiting_for[node] = direction.predecessor_count[node]
        decoder.cause[node] = -1
        decoder.has_waited[node] = decoder.looks_from[node] = 0
    if decoder.is_overtaking[0]:
        wait_for_fewer(scope, decoder.waiting_for)
        for node in scope.nodes:
            decoder.ready_at[node] = max(decoder.ready_at[node], decoder.raised_start[node])
            decoder.least_end[node] = max(decoder.least_end[node], decoder.raised_end[node])
    elif len(direction.last_to_first):
        hurry_predecessors(scope, direction, choices.key, decoder.key)
    for node in scope.nodes:
        if decoder.waiting_for[node] == 0:
            push(decoder.ready_nodes, node, decoder.key[node])


@kernel
def generate(scope: Scope, direction: Direction, decoder: Decoder, choices: Choices, solution: Solution) -> float:
    """Fills in the scope's nodes and bays, in the direction's own time, and returns the breach."""
    instance = direction.instance
    clear(scope, direction, decoder.timetable)
    _open_bays(scope, direction, decoder, choices, solution)
    decoder.culprit[0] = -1
    breach = _place_pins(scope, instance, decoder, choices, solution)
    _begin(scope, direction, decoder, choices)
    gives_bays = len(direction.bay_free_from) > 0
    outside = 0
    while decoder.ready_nodes.size[0] > 0 or outside > 0:
        # The aircraft in the bays may wait for work on aircraft that wait for a bay.
        is_deadlocked = decoder.ready_nodes.size[0] == 0
        if is_deadlocked:
            outside -= 1
            node = decoder.without_bay[outside]
        else:
            node = pop(decoder.ready_nodes)
        aircraft = instance.aircraft[node]
        ready = decoder.ready_at[node]
        if gives_bays and solution.bay[aircraft] < 0:
            bay = _best_bay(instance, decoder, aircraft, choices.bay[aircraft], ready, may_share=is_deadlocked)
            if bay < 0:
                decoder.without_bay[outside] = node
                outside += 1
                continue
            if is_deadlocked:
                breach += _CLASH
                decoder.culprit[0] = node
            solution.bay[aircraft] = bay
            decoder.entry[aircraft] = decoder.free_from[bay]
            decoder.occupants[bay] += 1

        own_breach = _place(instance, decoder, choices, solution, node, max(ready, decoder.entry[aircraft]))
        if own_breach == _WAITS:
            continue
        if own_breach > 0:
            breach += own_breach
            decoder.culprit[0] = node
        end = solution.end[node]
        if instance.minutes[solution.mode[node]] > 0:
            decoder.route_end[aircraft] = end
        _free_successors(scope, instance, decoder, node, solution.start[node], end)

        decoder.last_end[aircraft] = max(decoder.last_end[aircraft], end)
        decoder.nodes_left[aircraft] -= 1
        if gives_bays and decoder.nodes_left[aircraft] == 0:
            bay = solution.bay[aircraft]
            decoder.occupants[bay] -= 1
            decoder.free_from[bay] = max(decoder.free_from[bay], decoder.last_end[aircraft])
            for waiting in decoder.without_bay[:outside]:
                push(decoder.ready_nodes, waiting, decoder.key[waiting])
            outside = 0
    for aircraft in scope.aircraft:
        missing, culprit = missing_move_time(instance, decoder.timetable.booked, aircraft)
        if missing > 0:
            breach += missing
            decoder.culprit[0] = culprit
    return breach


@inlined
def untidiness(instance: Instance, solution: Solution, node: int) -> int:
    """Its breaks, and one more if it is not with its own group."""
    return int(solution.breaks[node] + (instance.group[solution.mode[node]] != instance.group[instance.mode_at[node]]))


@kernel
def evaluate(scope: Scope, solution: Solution, breach: float) -> None:
    """Fills in the solution's cost, and each aircraft's first start and completion, counting only the scope."""
    instance = scope.forward.instance
    for aircraft in scope.aircraft:
        solution.first_start[aircraft] = NEVER
        solution.completion[aircraft] = instance.recorded_end[aircraft]
    moved = untidy = 0
    for node in scope.tasks:
        aircraft = instance.aircraft[node]
        solution.first_start[aircraft] = min(solution.first_start[aircraft], solution.start[node])
        solution.completion[aircraft] = max(solution.completion[aircraft], solution.end[node] + scope.exit_lag[node])
        moved += instance.old_start[node] != UNSET and instance.old_start[node] != solution.start[node]
        untidy += untidiness(instance, solution, node)
    lateness = ground_time = 0.0
    makespan = float(UNSET if len(scope.aircraft) else 0)
    for aircraft in scope.aircraft:
        completion = solution.completion[aircraft]
        solution.first_start[aircraft] = min(solution.first_start[aircraft], completion)
        lateness += instance.priority[aircraft] * max(0, completion - instance.due[aircraft])
        makespan = max(makespan, completion)
        ground_time += completion - instance.arrival[aircraft]
    solution.cost[BREACH] = breach
    solution.cost[LATENESS] = round(lateness * 1e6) / 1e6  # as the model rounds it
    solution.cost[MOVED] = moved
    solution.cost[UNTIDY] = untidy
    if instance.ground_time_first:
        solution.cost[SECOND], solution.cost[THIRD] = ground_time, makespan
    else:
        solution.cost[SECOND], solution.cost[THIRD] = makespan, ground_time


@kernel
def decode(scope: Scope, decoder: Decoder, choices: Choices, solution: Solution) -> None:
    """Makes the solution that the choices stand for, with its cost. It is valid if its BREACH is 0."""
    passes = _MOST_PASSES * choices.overtakes[0]
    if passes:
        fill(decoder.raised_start, 0)
        fill(decoder.raised_end, 0)
    while True:
        decoder.is_overtaking[0] = passes > 0
        breach = generate(scope, scope.forward, decoder, choices, solution)
        if passes == 0 or not hold_back(scope, solution, decoder.raised_start, decoder.raised_end):
            break
        passes -= 1
    decoder.is_overtaking[0] = 0
    evaluate(scope, solution, breach)
