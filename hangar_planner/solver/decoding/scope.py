"""The part of an instance that a decoder plans, while the rest stands or is left out.

The whole instance is a scope, and so is one phase of one aircraft, or a few aircraft of many. Nodes keep their
numbers, so a solution for a scope is the same arrays with only its own nodes filled in.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.profiles import Timetable, book, segment_at
from hangar_planner.solver.instance.instance import (
    BEGINS,
    CREWS,
    DUTY,
    ENDS,
    FREE,
    GROUP,
    NODE,
    PEOPLE,
    STATE,
    TIME,
    Instance,
    Occupancy,
    mirrored,
    new_occupancy,
)
from hangar_planner.solver.instance.links import FINISH_START, Links, cleared, holds_end
from hangar_planner.solver.instance.solution import Solution, copy_node, new_solution
from hangar_planner.solver.jit.arrays import NEVER, Ints, copy, fill, filled, ints, move_rows
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct


@dataclass(frozen=True, eq=False)
class Direction(Struct):
    """A scope with time running forwards, or backwards from the horizon."""

    instance: Instance
    standing: Occupancy
    """What is booked before any of the scope's nodes."""
    predecessor_count: Ints
    """For each node, those inside the scope."""
    earliest_end: Ints
    """For each node, counting the predecessors outside the scope. Only 0 where time runs backwards."""
    last_to_first: Ints
    """The scope's nodes, each before all that it follows. Empty where the links are plain."""
    bay_free_from: Ints
    """Empty where the scope leaves the bays as they are."""


@dataclass(frozen=True, eq=False)
class Scope(Struct):
    tasks: Ints
    gates: Ints
    nodes: Ints
    resources: Ints
    aircraft: Ints
    # For each node of the instance
    is_member: Ints
    earliest_start: Ints
    """Counting the predecessors outside the scope."""
    exit_lag: Ints
    """The longest lag to a successor outside the scope, which counts towards the aircraft's completion."""
    node_count: Ints
    """For each aircraft of the instance, its nodes in the scope."""
    forward: Direction
    backward: Direction


def whole_scope(instance: Instance) -> Scope:
    """Everything that is still to plan."""
    return _scope(
        instance,
        mirrored(instance),
        instance.recorded,
        new_solution(instance),
        tasks=ints(range(instance.task_count)),
        aircraft=ints(range(len(instance.due))),
        standing=filled(0),
        period=(0, NEVER),
        not_before=0,
        bay_free_from=filled(instance.fits.shape[1]),
    )


def narrowed(
    parent: Scope,
    solution: Solution,
    *,
    tasks: Ints,
    standing: Ints,
    period: tuple[int, int],
    not_before: int = 0,
    bay_free_from: Ints | None = None,
) -> Scope:
    """Some of the parent's tasks, to be planned within a period, around those that are `standing` as in the solution.

    The parent's other tasks take up nothing, but still hold back their successors. What lies beyond the scope holds
    nothing back, so its solutions are proposals that must be decoded again in the parent.
    """
    instance = parent.forward.instance
    return _scope(
        instance,
        parent.backward.instance,
        parent.forward.standing,
        solution,
        tasks=tasks,
        aircraft=np.unique(instance.aircraft[tasks]),
        standing=standing,
        period=period,
        not_before=not_before,
        bay_free_from=filled(0) if bay_free_from is None else bay_free_from,
    )


def _scope(
    instance: Instance,
    backwards: Instance,
    base: Occupancy,
    solution: Solution,
    *,
    tasks: Ints,
    aircraft: Ints,
    standing: Ints,
    period: tuple[int, int],
    not_before: int,
    bay_free_from: Ints,
) -> Scope:
    node_total = len(instance.aircraft)
    is_member = filled(node_total)
    is_needed = filled(len(instance.kind))
    _mark(instance, tasks, is_member, is_needed)
    gates = ints(instance.task_count + np.flatnonzero(is_member[instance.task_count :]))
    nodes = np.concatenate([tasks, gates])
    in_order = filled(0) if instance.successors.are_plain else nodes[np.argsort(instance.rank[nodes])]
    scope = Scope(
        tasks=tasks,
        gates=gates,
        nodes=nodes,
        resources=ints(np.flatnonzero(is_needed)),
        aircraft=aircraft,
        is_member=is_member,
        earliest_start=np.maximum(instance.earliest_start, np.int32(not_before)),
        exit_lag=filled(node_total),
        node_count=ints(np.bincount(instance.aircraft[nodes], minlength=len(instance.due))),
        forward=Direction(
            instance=instance,
            standing=new_occupancy(instance),
            predecessor_count=filled(node_total),
            earliest_end=instance.earliest_end.copy(),
            last_to_first=in_order[::-1].copy(),
            bay_free_from=bay_free_from,
        ),
        backward=Direction(
            instance=backwards,
            standing=new_occupancy(instance),
            predecessor_count=filled(node_total),
            earliest_end=filled(node_total),
            last_to_first=in_order,
            bay_free_from=np.zeros_like(bay_free_from),
        ),
    )
    _follow_links(scope, solution)
    _book_standing(scope, base, solution, standing, int(period[0]), int(period[1]))
    return scope


@inlined
def _has_member(links: Links, node: int, is_member: Ints) -> bool:
    found = False
    for link in range(links.at[node], links.at[node + 1]):
        found |= is_member[links.other[link]] != 0
    return found


@kernel
def _mark(instance: Instance, tasks: Ints, is_member: Ints, is_needed: Ints) -> None:
    """Marks the tasks, the gates between them, and the resources that they can need."""
    for task in tasks:
        is_member[task] = 1
        for need in range(instance.need_at[instance.mode_at[task]], instance.need_at[instance.mode_at[task + 1]]):
            is_needed[instance.resource[need]] = 1
        if instance.needs_people[task]:
            for word in range(instance.staff.words):
                is_needed[instance.first_word + word] = 1
    for gate in range(instance.task_count, len(is_member)):
        is_member[gate] = _has_member(instance.predecessors, gate, is_member) and _has_member(
            instance.successors, gate, is_member
        )


@kernel
def _follow_links(scope: Scope, solution: Solution) -> None:
    before = scope.forward.instance.predecessors
    after = scope.forward.instance.successors
    for node in scope.nodes:
        for link in range(before.at[node], before.at[node + 1]):
            earlier = before.other[link]
            if scope.is_member[earlier]:
                scope.forward.predecessor_count[node] += 1
            else:
                floor = scope.forward.earliest_end if holds_end(before, link) else scope.earliest_start
                floor[node] = max(floor[node], cleared(before, link, solution.start[earlier], solution.end[earlier]))
        for link in range(after.at[node], after.at[node + 1]):
            if scope.is_member[after.other[link]]:
                scope.backward.predecessor_count[node] += 1
            elif after.kind[link] == FINISH_START:
                scope.exit_lag[node] = max(scope.exit_lag[node], after.lag[link] + after.working_lag[link])


@inlined
def _append(instance: Instance, booked: Occupancy, resource: int, time: int, free: int, duty: int) -> None:
    row = instance.segment_at[resource] + booked.segment_count[resource]
    booked.segments[row, TIME] = time
    booked.segments[row, FREE] = free
    booked.segments[row, DUTY] = duty
    booked.segments[row + 1, TIME] = NEVER
    booked.segment_count[resource] += 1


@inlined
def _copy_period(
    instance: Instance, source: Occupancy, target: Occupancy, resource: int, first: int, last: int
) -> None:
    """Short profiles are quicker to book in. After the period, nobody is on duty."""
    target.segment_count[resource] = 0
    segments = source.segments
    k = segment_at(instance, source, resource, first)
    _append(instance, target, resource, 0, segments[k, FREE], segments[k, DUTY])
    while segments[k + 1, TIME] < last:
        k += 1
        _append(instance, target, resource, segments[k, TIME], segments[k, FREE], segments[k, DUTY])
    if last < instance.horizon and instance.kind[resource] == CREWS:
        _append(instance, target, resource, last, 0, 0)


@inlined
def _mirror_profile(instance: Instance, source: Occupancy, target: Occupancy, resource: int) -> None:
    segments = source.segments
    first = instance.segment_at[resource]
    most = 0
    for k in range(first + source.segment_count[resource] - 1, first - 1, -1):
        if segments[k, TIME] < instance.horizon:
            time = max(0, instance.horizon - segments[k + 1, TIME])
            _append(instance, target, resource, time, segments[k, FREE], segments[k, DUTY])
            most = most | segments[k, DUTY] if instance.kind[resource] == PEOPLE else max(most, segments[k, DUTY])
    # Before minute 0 everything is free, so that a backward pass never fails and still gives an order.
    if instance.kind[resource] == STATE:
        most = 0
    _append(instance, target, resource, instance.horizon, most, most)


@inlined
def _mirror_route(instance: Instance, source: Occupancy, target: Occupancy, aircraft: int) -> None:
    first = instance.stop_at[aircraft]
    count = target.stop_count[aircraft] = source.stop_count[aircraft]
    for k in range(first, first + count):
        stop = 2 * first + count - 1 - k
        target.stops[k, BEGINS] = instance.horizon - source.stops[stop, ENDS]
        target.stops[k, ENDS] = instance.horizon - source.stops[stop, BEGINS]
        target.stops[k, GROUP] = source.stops[stop, GROUP]
        target.stops[k, NODE] = source.stops[stop, NODE]


@kernel
def _book_standing(scope: Scope, base: Occupancy, solution: Solution, standing: Ints, first: int, last: int) -> None:
    instance = scope.forward.instance
    booked = scope.forward.standing
    for resource in range(len(instance.kind)):
        _copy_period(instance, base, booked, resource, first, last)
    copy(base.stop_count, booked.stop_count)
    move_rows(base.stops, 0, booked.stops, 0, len(base.stops))
    move_rows(base.teams, 0, booked.teams, 0, len(base.teams))
    for task in standing:
        if solution.end[task] > first and solution.start[task] < last:
            book(instance, booked, solution, task)
    for resource in scope.resources:
        _mirror_profile(instance, booked, scope.backward.standing, resource)
    for aircraft in scope.aircraft:
        _mirror_route(instance, booked, scope.backward.standing, aircraft)
    move_rows(booked.teams, 0, scope.backward.standing.teams, 0, len(booked.teams))


@kernel
def clear(scope: Scope, direction: Direction, timetable: Timetable) -> None:
    """Leaves only what stands booked, on the resources and routes of the scope."""
    instance, standing, booked = direction.instance, direction.standing, timetable.booked
    move_rows(standing.teams, 0, booked.teams, 0, len(standing.teams))
    fill(timetable.last_aircraft, -1)
    for resource in scope.resources:
        at = instance.segment_at[resource]
        booked.segment_count[resource] = standing.segment_count[resource]
        move_rows(standing.segments, at, booked.segments, at, standing.segment_count[resource] + 1)
    for aircraft in scope.aircraft:
        at = instance.stop_at[aircraft]
        booked.stop_count[aircraft] = standing.stop_count[aircraft]
        move_rows(standing.stops, at, booked.stops, at, standing.stop_count[aircraft])


@kernel
def copy_solution(scope: Scope, source: Solution, target: Solution) -> None:
    """The scope's part of it, and the cost."""
    for node in scope.nodes:
        copy_node(scope.forward.instance, source, target, node)
    for aircraft in scope.aircraft:
        target.bay[aircraft] = source.bay[aircraft]
        target.first_start[aircraft] = source.first_start[aircraft]
        target.completion[aircraft] = source.completion[aircraft]
    copy(source.cost, target.cost)
