"""Changes to a finished solution, one task at a time while the rest stands, by which no aircraft ends later."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.placing import (
    find_as_it_was,
    find_room,
    find_room_ending_from,
    new_timetable,
    occupy,
    wish_for,
)
from hangar_planner.solver.decoding.priority_rules import in_link_order
from hangar_planner.solver.decoding.profiles import TIDY_ONLY, Timetable, book, missing_move_time, unbook
from hangar_planner.solver.decoding.scope import Scope, clear
from hangar_planner.solver.decoding.serial import evaluate, untidiness
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.links import floors, leaves_from_start, needed_by
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, Solution, copy_node, copy_of
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Ints, filled, ints
from hangar_planner.solver.jit.compiling import inlined, kernel

_PASSES = 2
"""A task that was joined leaves room in which another may be."""


@inlined
def _earliest(instance: Instance, solution: Solution, node: int) -> tuple[int, int]:
    """Its earliest start and end. It stays within its aircraft's stay, so that bays are not affected."""
    start = max(instance.earliest_start[node], solution.first_start[instance.aircraft[node]])
    return floors(instance.predecessors, node, solution.start, solution.end, start, instance.earliest_end[node])


@inlined
def _latest(instance: Instance, solution: Solution, node: int) -> tuple[int, int]:
    """Its latest start and end."""
    start = end = solution.completion[instance.aircraft[node]]
    links = instance.successors
    for link in range(links.at[node], links.at[node + 1]):
        moment = needed_by(links, link, solution.start[links.other[link]], solution.end[links.other[link]])
        if leaves_from_start(links, link):
            start = min(start, moment)
        else:
            end = min(end, moment)
    return int(min(start, end)), int(end)


@kernel
def book_all(scope: Scope, timetable: Timetable, solution: Solution, order: Ints) -> None:
    """Leaves the timetable with these nodes booked as the solution has them."""
    clear(scope, scope.forward, timetable)
    for node in order:
        book(scope.forward.instance, timetable.booked, solution, node)


@inlined
def _tidy_node(instance: Instance, timetable: Timetable, solution: Solution, before: Solution, node: int) -> None:
    earliest, least_end = _earliest(instance, solution, node)
    latest, latest_end = _latest(instance, solution, node)
    if instance.pin[node] != UNSET or instance.old_start[node] == solution.start[node]:
        earliest = latest = solution.start[node]
    was = untidiness(instance, solution, node)
    copy_node(instance, solution, before, node)
    wish_for(timetable, before.team, before.breaks, node)
    for mode in range(instance.mode_at[node], instance.mode_at[node + 1]):
        unbook(instance, timetable.booked, solution, node)
        start, end, found = find_room_ending_from(instance, timetable, node, mode, earliest, latest, least_end)
        if start != NEVER and end <= latest_end:
            occupy(instance, timetable, solution, node, found, start, end)
            lacks_time = missing_move_time(instance, timetable.booked, instance.aircraft[node])[0] > 0
            if untidiness(instance, solution, node) < was and not lacks_time:
                return
            unbook(instance, timetable.booked, solution, node)
            copy_node(instance, before, solution, node)
        book(instance, timetable.booked, solution, node)


@kernel
def _tidy(scope: Scope, timetable: Timetable, solution: Solution, before: Solution, order: Ints) -> None:
    instance = scope.forward.instance
    book_all(scope, timetable, solution, order)
    for _ in range(_PASSES):
        for node in order:
            if untidiness(instance, solution, node) > 0:
                _tidy_node(instance, timetable, solution, before, node)


def tidied(scope: Scope, solution: Solution) -> Solution:
    """A copy without needless breaks, and with tasks back at their own groups. It must be valid, with its pieces."""
    timetable = new_timetable(scope.forward.instance)
    timetable.piece_price[0] = TIDY_ONLY
    result = copy_of(solution)
    _tidy(scope, timetable, result, copy_of(solution), ints(scope.tasks[np.argsort(solution.start[scope.tasks])]))
    evaluate(scope, result, 0.0)
    return result


@inlined
def _advance_node(instance: Instance, timetable: Timetable, solution: Solution, before: Solution, node: int) -> bool:
    """The room that ends first may have more breaks. So it also looks ever closer to where the node is."""
    earliest, least_end = _earliest(instance, solution, node)
    was = untidiness(instance, solution, node)
    copy_node(instance, solution, before, node)
    wish_for(timetable, before.team, before.breaks, node)
    latest = before.start[node] - 1
    while earliest <= latest:
        unbook(instance, timetable.booked, solution, node)
        start, end, mode = find_room_ending_from(
            instance, timetable, node, before.mode[node], earliest, latest, least_end
        )
        if start <= latest and end <= before.end[node]:
            occupy(instance, timetable, solution, node, mode, start, end)
            lacks_time = missing_move_time(instance, timetable.booked, instance.aircraft[node])[0] > 0
            if untidiness(instance, solution, node) <= was and not lacks_time:
                return True
            unbook(instance, timetable.booked, solution, node)
            copy_node(instance, before, solution, node)
        book(instance, timetable.booked, solution, node)
        if start == NEVER:
            break
        earliest = max(start + 1, (earliest + latest + 1) // 2)
    return False


@inlined
def _lengthen_first_piece(instance: Instance, pieces: Ints, node: int, count: int, minutes: int) -> int:
    """Takes the work that this gains off the node's end, and returns how many pieces are left."""
    first = instance.piece_at[node]
    pieces[first, PIECE_START] -= minutes
    left = instance.work[pieces[first, PIECE_MODE]]
    for piece in range(first, first + count):
        pace = instance.pace[pieces[piece, PIECE_MODE]]
        pieces[piece, PIECE_END] = min(pieces[piece, PIECE_END], pieces[piece, PIECE_START] + (left + pace - 1) // pace)
        left -= pace * (pieces[piece, PIECE_END] - pieces[piece, PIECE_START])
        if left <= 0:
            return int(piece + 1 - first)
    return count


@inlined
def _begin_sooner(instance: Instance, timetable: Timetable, solution: Solution, trial: Solution, node: int) -> bool:
    """For a node in several pieces, which the decoder would cut up differently: the rest of them stay."""
    earliest, least_end = _earliest(instance, solution, node)
    was = solution.start[node]
    step = was - earliest
    while step > 0:
        copy_node(instance, solution, trial, node)
        count = _lengthen_first_piece(instance, trial.pieces, node, solution.piece_count[node], step)
        unbook(instance, timetable.booked, solution, node)
        start, end, mode = find_as_it_was(instance, timetable, node, trial.pieces, count)
        if start != NEVER and end >= least_end:
            occupy(instance, timetable, solution, node, mode, start, end)
            step = min(step, start - earliest)
        else:
            book(instance, timetable.booked, solution, node)
            step //= 2
    return bool(solution.start[node] < was)


@kernel
def _advance(scope: Scope, timetable: Timetable, solution: Solution, before: Solution, order: Ints) -> bool:
    instance = scope.forward.instance
    book_all(scope, timetable, solution, order)
    has_moved = False
    for node in order:
        if instance.pin[node] == UNSET:
            has_moved |= _advance_node(instance, timetable, solution, before, node)
            if instance.in_pieces[node] and solution.piece_count[node] > 1:
                has_moved |= _begin_sooner(instance, timetable, solution, before, node)
    return has_moved


def advanced(scope: Scope, solution: Solution, most_passes: int) -> Solution:
    """A copy in which no task can simply start sooner, if so many passes do. It must be valid, with its pieces."""
    instance = scope.forward.instance
    timetable, result, before = new_timetable(instance), copy_of(solution), copy_of(solution)
    for _ in range(most_passes):
        result.first_start[:] = _bay_free_from(instance, result)
        has_moved = _advance(scope, timetable, result, before, in_link_order(instance, result.start))
        evaluate(scope, result, 0.0)
        if not has_moved:
            break
    return result


def _bay_free_from(instance: Instance, solution: Solution) -> Ints:
    """For each aircraft, when the last one before it leaves its bay. One that has begun is there already."""
    free_from = filled(len(solution.bay))
    left: dict[int, int] = {}
    for aircraft in np.lexsort((solution.completion, solution.first_start, instance.parked < 0)).tolist():
        if (bay := int(solution.bay[aircraft])) >= 0:
            if instance.parked[aircraft] < 0:
                free_from[aircraft] = min(left.get(bay, 0), solution.first_start[aircraft])
            left[bay] = max(left.get(bay, 0), int(solution.completion[aircraft]))
    return free_from


@inlined
def _postpone_node(instance: Instance, timetable: Timetable, solution: Solution, before: Solution, node: int) -> None:
    """By bisection, since a fit that starts later hardly ever ends sooner."""
    least_end = _earliest(instance, solution, node)[1]
    latest, latest_end = _latest(instance, solution, node)
    low, high = solution.start[node], min(latest, latest_end - instance.minutes[solution.mode[node]])
    copy_node(instance, solution, before, node)
    wish_for(timetable, before.team, before.breaks, node)
    unbook(instance, timetable.booked, solution, node)
    moment = high  # mostly there is room at the very end
    while low < high:
        start, end, mode = find_room(instance, timetable, node, before.mode[node], moment, high)
        is_in_time = start != NEVER and least_end <= end <= latest_end and mode == before.mode[node]
        if is_in_time:
            occupy(instance, timetable, solution, node, mode, start, end)
            is_in_time = missing_move_time(instance, timetable.booked, instance.aircraft[node])[0] == 0
            unbook(instance, timetable.booked, solution, node)
        if is_in_time:
            low = start
            copy_node(instance, solution, before, node)
        else:
            high = moment - 1
        moment = (low + high + 1) // 2
    copy_node(instance, before, solution, node)
    book(instance, timetable.booked, solution, node)


@kernel
def _postpone(scope: Scope, timetable: Timetable, solution: Solution, before: Solution, order: Ints) -> None:
    instance = scope.forward.instance
    book_all(scope, timetable, solution, order)
    for node in order:
        if instance.pin[node] == UNSET and instance.held_from[node] == UNSET:
            _postpone_node(instance, timetable, solution, before, node)


def postponed(scope: Scope, solution: Solution) -> Solution:
    """A copy with each unstarted task as late as those after it allow. It must be valid, with its pieces.

    Unlike a backward pass it is valid with people, split work and links of every type.
    """
    result = copy_of(solution)
    order = in_link_order(scope.forward.instance, solution.end)[::-1].copy()
    _postpone(scope, new_timetable(scope.forward.instance), result, copy_of(solution), order)
    return result
