"""The forward pass of the critical path method, through the calendars and around recorded and pinned work."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hangar_planner.solver.decoding.placing import (
    find_counted_room,
    find_room,
    find_room_ending_from,
    new_timetable,
    occupy,
)
from hangar_planner.solver.decoding.profiles import ANY_MODE, Timetable, lay_out
from hangar_planner.solver.decoding.scope import Scope, clear
from hangar_planner.solver.decoding.trial import duty_at, room_until
from hangar_planner.solver.instance.instance import Instance, Occupancy
from hangar_planner.solver.instance.links import cleared, holds_end
from hangar_planner.solver.instance.solution import Solution, new_solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Ints
from hangar_planner.solver.jit.compiling import inlined, kernel


@dataclass(frozen=True)
class Earliest:
    """No valid solution has any of the scope's nodes ready, or over, sooner."""

    ready: Ints
    end: Ints
    solution: Solution
    """Each node at those times, as if the others were not there. One that has no room is where it would be without."""
    without_room: list[int]
    """Nodes that fit nowhere before the horizon."""
    impossible_pin: int
    """A pinned node that no solution can start at its pin, or -1."""


@inlined
def _is_fixed(instance: Instance, node: int) -> bool:
    has_one_mode = instance.mode_at[node + 1] - instance.mode_at[node] == 1
    return bool(instance.pin[node] != UNSET and has_one_mode and not instance.in_pieces[node])


@kernel
def _fluid_end(instance: Instance, booked: Occupancy, node: int, mode: int, moment: int) -> tuple[int, int]:
    """(start, end) if the node could use every minute, with as many crews as are free. No fit ends sooner."""
    left = instance.work[mode]
    start = NEVER
    while moment < NEVER:
        until = NEVER
        pace = 0
        for size in range(instance.leanest[mode], mode + 1):
            until = min(until, duty_at(instance, booked, size, moment)[1])
            if room_until(instance, booked, node, size, False, moment, moment + 1) > moment:
                pace = instance.pace[size]
        if pace:
            start = min(start, moment)
            if (until - moment) * pace >= left:
                return start, moment + (left + pace - 1) // pace
            left -= (until - moment) * pace
        moment = until
    return NEVER, NEVER


@inlined
def _soonest(instance: Instance, timetable: Timetable, node: int, ready: int, latest: int) -> tuple[int, int, int]:
    """(start, end, mode). The decoder's choice of people and of pieces is not always the best, so it is left out."""
    if not (instance.in_pieces[node] and instance.can_pause[node]):
        return find_counted_room(instance, timetable, node, ANY_MODE, ready, latest)
    best_start = best_end = NEVER
    best_mode = instance.mode_at[node]
    for mode in range(instance.mode_at[node], instance.mode_at[node + 1]):
        start, end = _fluid_end(instance, timetable.booked, node, mode, ready)
        if start <= latest and end < best_end:
            best_start, best_end, best_mode = start, end, mode
    return best_start, best_end, best_mode


@kernel
def _soonest_in_any_mode(
    instance: Instance, timetable: Timetable, node: int, ready: int, latest: int, least_end: int
) -> tuple[int, int, int, int]:
    """As `_soonest` for a node that is not in pieces, and last the first start, which may be another mode's."""
    best_start = best_end = first_start = NEVER
    best_mode = instance.mode_at[node]
    for wish in range(instance.mode_at[node], instance.mode_at[node + 1]):
        start, end, mode = find_room_ending_from(instance, timetable, node, wish, ready, latest, least_end)
        first_start = min(first_start, start)
        if end < best_end:
            best_start, best_end, best_mode = start, end, mode
    return best_start, best_end, best_mode, first_start


@kernel
def _go_forward(
    scope: Scope,
    instance: Instance,
    timetable: Timetable,
    solution: Solution,
    order: Ints,
    ready: Ints,
    end: Ints,
    least_end: Ints,
) -> int:
    clear(scope, scope.forward, timetable)
    impossible_pin = -1
    for node in scope.tasks:
        if _is_fixed(instance, node):
            pin = max(0, instance.pin[node])
            start, end[node], mode = find_counted_room(instance, timetable, node, ANY_MODE, pin, pin)
            if start == NEVER:
                impossible_pin = node
            else:
                occupy(instance, timetable, solution, node, mode, start, end[node])
    links = instance.successors
    for node in order:
        if not scope.is_member[node]:
            continue
        latest = NEVER
        if instance.pin[node] != UNSET:
            if ready[node] > instance.pin[node] and impossible_pin < 0:
                impossible_pin = node
            ready[node] = latest = max(0, instance.pin[node])
        if _is_fixed(instance, node):
            if end[node] < least_end[node] and impossible_pin < 0:
                impossible_pin = node
        else:
            start, end[node], mode = _soonest(instance, timetable, node, ready[node], latest)
            if instance.in_pieces[node]:  # breaks could stretch it, so only its end is sure to be later
                end[node] = max(end[node], least_end[node])
            elif start != NEVER and (end[node] < least_end[node] or not links.are_plain):
                found = _soonest_in_any_mode(instance, timetable, node, ready[node], latest, least_end[node])
                start, end[node], mode, first_start = found
                if first_start != NEVER:
                    ready[node] = first_start
            solution.start[node] = start
            solution.end[node] = end[node]
            solution.mode[node] = mode
        if end[node] < NEVER:
            for link in range(links.at[node], links.at[node + 1]):
                floor = least_end if holds_end(links, link) else ready
                floor[links.other[link]] = max(floor[links.other[link]], cleared(links, link, ready[node], end[node]))
        else:
            lay_out(instance, timetable, solution, node, instance.mode_at[node], ready[node])
            if instance.pin[node] != UNSET:
                impossible_pin = node
    return impossible_pin


@kernel
def _mark_without_team(scope: Scope, timetable: Timetable, ready: Ints, lacks_team: Ints) -> None:
    instance = scope.forward.instance
    clear(scope, scope.forward, timetable)
    for node in scope.tasks:
        if instance.in_pieces[node] and (not instance.can_hand_over[node] or instance.team_row[node] >= 0):
            lacks_team[node] = find_room(instance, timetable, node, ANY_MODE, ready[node], instance.horizon)[0] == NEVER


def without_team(scope: Scope, ready: Ints) -> list[int]:
    """The nodes for which, even by themselves, no people are found who can stay to the end and are independent."""
    lacks_team = np.zeros_like(ready)
    _mark_without_team(scope, new_timetable(scope.forward.instance), ready, lacks_team)
    return np.flatnonzero(lacks_team).tolist()


def earliest_times(scope: Scope, order: Ints, not_before: Ints | None = None) -> Earliest:
    """`not_before` stands in for the scope's own earliest starts."""
    instance = scope.forward.instance
    if instance.stop_at[-1]:  # a detour through a task that is not placed here could be quicker than the direct move
        instance = replace(instance, stop_at=np.zeros_like(instance.stop_at))
    solution = new_solution(instance)
    end = np.zeros_like(solution.end)
    ready = (scope.earliest_start if not_before is None else not_before).copy()
    least_end = scope.forward.earliest_end.copy()
    impossible_pin = _go_forward(scope, instance, new_timetable(instance), solution, order, ready, end, least_end)
    without_room = np.flatnonzero((end > instance.horizon) & (instance.pin == UNSET)).tolist()
    return Earliest(ready, end, solution, without_room, int(impossible_pin))
