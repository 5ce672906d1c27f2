"""Finding, booking and giving back room in an occupancy, counting crews and not naming them."""

from __future__ import annotations

from dataclasses import dataclass

from hangar_planner.solver.instance.instance import (
    BEGINS,
    CREWS,
    DUTY,
    ENDS,
    FREE,
    GROUP,
    HOLDERS,
    NODE,
    STATE,
    TIME,
    VALUE,
    ZONE,
    Instance,
    Occupancy,
)
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM, Solution
from hangar_planner.solver.instance.teams import Picker
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, Ints, last_at_or_before, move_rows
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct

ANY_MODE = -1
"""In place of a mode: whichever ends first."""
TIDY_ONLY = -1
"""In place of the price of a break: there are none."""


@dataclass(frozen=True, eq=False)
class Timetable(Struct):
    """An occupancy that one thread books into."""

    booked: Occupancy
    cursor: Ints
    """For each need of the mode in hand, a segment of its resource's profile."""
    placements: Array
    """One number: how often room was looked for. It measures work done without reading the clock."""
    # For nodes in pieces
    piece_price: Ints
    """One number: the minutes by which a break must let a task end sooner."""
    seeks_splits: Ints
    """One flag. Without it, a task is split only where it has no other room."""
    reopens_splits: Ints
    """One flag. With it, a task that the old plan has split keeps those pieces only where no new ones end sooner."""
    trial: Ints
    trial_size: Ints
    found: Ints
    found_size: Ints
    """The pieces being tried and the best so far, each with their count and their breaks."""
    picker: Picker
    wished: Ints
    reserved: Ints
    team: Ints
    others: Ints
    """Sets of people: those to prefer, those to leave for a second inspection, and two for working in."""
    last_aircraft: Ints
    """For each person, that of the task that they were last given, or -1."""
    piece_kernels: Array
    """The addresses of the kernels that fit pieces."""


@inlined
def is_routed(instance: Instance, aircraft: int) -> bool:
    """Whether moves apply to the aircraft."""
    return bool(instance.stop_at[aircraft + 1] > instance.stop_at[aircraft])


@inlined
def minds_moves(instance: Instance, node: int) -> bool:
    """Other tasks may yet come between a pin and its neighbours, so its moves are judged when the route is whole.

    The move to a task that has started is history.
    """
    is_free = instance.pin[node] == UNSET and instance.held_from[node] == UNSET
    return is_routed(instance, instance.aircraft[node]) and bool(is_free)


@inlined
def is_held(instance: Instance, node: int, kind: int) -> bool:
    """Whether the node keeps a resource of this kind between its pieces."""
    return kind != CREWS and not (kind == ZONE and instance.can_split[node])


@inlined
def segment_at(instance: Instance, booked: Occupancy, resource: int, moment: int) -> int:
    """The segment that holds the moment."""
    first = instance.segment_at[resource]
    return last_at_or_before(booked.segments, TIME, first, booked.segment_count[resource], moment)


@inlined
def lacks(kind: int, free: int, wanted: int) -> bool:
    """Whether a segment with this in its FREE column cannot give what is wanted."""
    if kind == STATE:
        return free != 0 and free != wanted
    return free < wanted


@kernel
def has_room(instance: Instance, booked: Occupancy, need: int, start: int, end: int) -> bool:
    """Whether one need could be met between two moments, but for crews that are off duty."""
    resource, amount = instance.resource[need], instance.amount[need]
    kind = instance.kind[resource]
    k = segment_at(instance, booked, resource, start)
    while booked.segments[k, TIME] < end:
        is_off_duty = kind == CREWS and booked.segments[k, DUTY] < amount
        if lacks(kind, booked.segments[k, FREE], amount) and not is_off_duty:
            return False
        k += 1
    return True


@inlined
def set_cursors(instance: Instance, timetable: Timetable, mode: int, moment: int) -> None:
    """Puts the timetable's cursor for each of the mode's needs at the moment."""
    first = instance.need_at[mode]
    for n in range(instance.need_at[mode + 1] - first):
        timetable.cursor[n] = segment_at(instance, timetable.booked, instance.resource[first + n], moment)


@inlined
def next_room(instance: Instance, timetable: Timetable, mode: int, moment: int, latest: int) -> int:
    """The first moment from this one at which every resource has room, or NEVER if that is after `latest`."""
    segments = timetable.booked.segments
    first = instance.need_at[mode]
    needs = instance.need_at[mode + 1] - first
    n = 0
    agreed = 0
    while agreed < needs:
        k = timetable.cursor[n]
        kind = instance.kind[instance.resource[first + n]]
        while segments[k + 1, TIME] <= moment:
            k += 1
        while lacks(kind, segments[k, FREE], instance.amount[first + n]):
            k += 1
            moment = segments[k, TIME]
            agreed = 0
            if moment > latest:
                return NEVER
        timetable.cursor[n] = k
        agreed += 1
        n += 1
        if n == needs:
            n = 0
    return moment


@inlined
def _work_from(instance: Instance, timetable: Timetable, node: int, mode: int, moment: int) -> tuple[bool, int]:
    """Follows the work from the cursors' moment: (True, its end), or (False, the moment at which it is blocked)."""
    segments = timetable.booked.segments
    first = instance.need_at[mode]
    left = instance.minutes[mode]
    while moment < NEVER:
        until = NEVER
        off_duty = no_crews = no_room = False
        for n in range(instance.need_at[mode + 1] - first):
            k = timetable.cursor[n]
            k += segments[k + 1, TIME] <= moment
            timetable.cursor[n] = k
            until = min(until, segments[k + 1, TIME])
            kind = instance.kind[instance.resource[first + n]]
            if lacks(kind, segments[k, FREE], instance.amount[first + n]):
                no_room |= kind != CREWS
                no_crews |= kind == CREWS
                off_duty |= kind == CREWS and segments[k, DUTY] < instance.amount[first + n]
        pauses = off_duty and instance.can_pause[node] != 0
        if no_room or (no_crews and not pauses):
            break
        if not pauses:
            if until - moment >= left:
                return True, moment + left
            left -= until - moment
        moment = until
    return False, moment


@inlined
def _next_stop(instance: Instance, booked: Occupancy, aircraft: int, moment: int) -> int:
    """The aircraft's first stop that ends after the moment."""
    count = booked.stop_count[aircraft]
    k = last_at_or_before(booked.stops, ENDS, instance.stop_at[aircraft], count, moment)
    if count > 0 and booked.stops[k, ENDS] <= moment:
        return k + 1
    return k


@inlined
def after_moves(instance: Instance, booked: Occupancy, aircraft: int, group: int, start: int, end: int) -> int:
    """`start` if the aircraft has time to get there and away again, else the next start that is worth trying."""
    stops = booked.stops
    k = _next_stop(instance, booked, aircraft, start)
    has_next = k < instance.stop_at[aircraft] + booked.stop_count[aircraft]
    if k > instance.stop_at[aircraft]:
        arrives = stops[k - 1, ENDS] + instance.moves[stops[k - 1, GROUP], group]
        if arrives > start and has_next:
            return int(min(arrives, stops[k, ENDS]))  # after the next stop, another move applies
        if arrives > start:
            return int(arrives)
    if has_next and end + instance.moves[group, stops[k, GROUP]] > stops[k, BEGINS]:
        return int(stops[k, ENDS])
    return start


@inlined
def fit(instance: Instance, timetable: Timetable, node: int, mode: int, moment: int, latest: int) -> tuple[int, int]:
    """The first (start, end) from `moment` that breaks no rule, or NEVER twice if none starts by `latest`."""
    if instance.minutes[mode] == 0:
        return moment, moment
    timetable.placements[0] += 1
    aircraft = instance.aircraft[node]
    set_cursors(instance, timetable, mode, moment)
    while moment <= latest:
        start = next_room(instance, timetable, mode, moment, latest)
        if start == NEVER:
            break
        # Any later start before a block would run into that same block.
        is_done, moment = _work_from(instance, timetable, node, mode, start)
        if is_done:
            end = moment
            if not minds_moves(instance, node):
                return start, end
            moment = after_moves(instance, timetable.booked, aircraft, instance.group[mode], start, end)
            if moment == start:
                return start, end
            set_cursors(instance, timetable, mode, moment)
    return NEVER, NEVER


@kernel
def lay_out(instance: Instance, timetable: Timetable, solution: Solution, node: int, mode: int, start: int) -> None:
    """Stores the node's pieces and end if it starts here whatever is in its way, pausing only for crews off duty.

    It names nobody.
    """
    segments = timetable.booked.segments
    first = instance.need_at[mode]
    set_cursors(instance, timetable, mode, start)
    piece = instance.piece_at[node] - 1
    left = instance.minutes[mode]
    moment = end = start
    while left > 0 and moment < NEVER:
        until = NEVER
        off_duty = False
        for n in range(instance.need_at[mode + 1] - first):
            k = timetable.cursor[n] + (segments[timetable.cursor[n] + 1, TIME] <= moment)
            timetable.cursor[n] = k
            if instance.kind[instance.resource[first + n]] == CREWS:
                until = min(until, segments[k + 1, TIME])
                off_duty |= segments[k, DUTY] < instance.amount[first + n]
        if not off_duty:
            until = min(until, moment + left)
            left -= until - moment
            is_new_piece = moment > end or piece < instance.piece_at[node]
            if is_new_piece and piece + 1 < instance.piece_at[node + 1]:
                piece += 1
                solution.pieces[piece, PIECE_START] = moment
                solution.pieces[piece, PIECE_MODE] = mode
            solution.pieces[piece, PIECE_END] = end = until
        moment = until
    solution.start[node] = start
    solution.end[node] = end + left
    solution.mode[node] = mode
    solution.piece_count[node] = piece + 1 - instance.piece_at[node]
    solution.breaks[node] = 0
    for word in range(instance.staff.words):
        solution.team[node, word] = 0
        for row in range(instance.piece_at[node], piece + 1):
            solution.pieces[row, PIECE_TEAM + word] = 0


@inlined
def _cut(instance: Instance, booked: Occupancy, resource: int, k: int, moment: int) -> int:
    """Makes a segment start at the moment, looking from segment k on, and returns it."""
    segments = booked.segments
    while segments[k + 1, TIME] <= moment:
        k += 1
    if segments[k, TIME] >= moment:
        return k
    move_rows(segments, k, segments, k + 1, instance.segment_at[resource] + booked.segment_count[resource] + 1 - k)
    segments[k + 1, TIME] = moment
    booked.segment_count[resource] += 1
    return k + 1


@inlined
def _merge(instance: Instance, booked: Occupancy, resource: int, k: int) -> None:
    """Joins segment k to the one before if they are alike, so that a full stretch is passed in one step."""
    segments = booked.segments
    first = instance.segment_at[resource]
    if k > first and segments[k, FREE] == segments[k - 1, FREE] and segments[k, DUTY] == segments[k - 1, DUTY]:
        move_rows(segments, k + 1, segments, k, first + booked.segment_count[resource] - k)
        booked.segment_count[resource] -= 1


@kernel
def _change_people(instance: Instance, booked: Occupancy, solution: Solution, node: int, sign: int) -> None:
    segments = booked.segments
    for word in range(instance.staff.words):
        resource = instance.first_word + word
        everybody = 0
        for piece in range(instance.piece_at[node], instance.piece_at[node] + solution.piece_count[node]):
            team, start = solution.pieces[piece, PIECE_TEAM + word], solution.pieces[piece, PIECE_START]
            if team:
                everybody |= team
                low = _cut(instance, booked, resource, segment_at(instance, booked, resource, start), start)
                high = _cut(instance, booked, resource, low, solution.pieces[piece, PIECE_END])
                for k in range(low, high):
                    segments[k, FREE] = segments[k, FREE] & ~team if sign > 0 else segments[k, FREE] | team
                _merge(instance, booked, resource, high)
                _merge(instance, booked, resource, low)
        if instance.team_row[node] >= 0:
            booked.teams[instance.team_row[node], word] = everybody if sign > 0 else 0


@kernel
def _change(instance: Instance, booked: Occupancy, solution: Solution, node: int, sign: int) -> None:
    """Books the node's resources with a sign of 1, and gives them back with -1."""
    segments = booked.segments
    first_piece = instance.piece_at[node]
    for piece in range(first_piece, first_piece + solution.piece_count[node]):
        mode = solution.pieces[piece, PIECE_MODE]
        for need in range(instance.need_at[mode], instance.need_at[mode + 1]):
            resource = instance.resource[need]
            kind = instance.kind[resource]
            if not is_held(instance, node, kind):
                start, end = solution.pieces[piece, PIECE_START], solution.pieces[piece, PIECE_END]
            elif piece == first_piece:  # room and states are held through the pauses too
                start, end = solution.start[node], solution.end[node]
                if instance.held_from[node] != UNSET:
                    start = instance.held_from[node]
            else:
                continue
            low = _cut(instance, booked, resource, segment_at(instance, booked, resource, start), start)
            high = _cut(instance, booked, resource, low, end)
            for k in range(low, high):
                if kind == STATE:
                    segments[k, HOLDERS] += sign
                    segments[k, VALUE] = instance.amount[need] * (segments[k, HOLDERS] > 0)
                else:
                    segments[k, FREE] -= sign * instance.amount[need]
            _merge(instance, booked, resource, high)
            _merge(instance, booked, resource, low)
    if instance.in_pieces[node]:
        _change_people(instance, booked, solution, node, sign)


@kernel
def book(instance: Instance, booked: Occupancy, solution: Solution, node: int) -> None:
    """Books the node's stored pieces."""
    _change(instance, booked, solution, node, 1)
    aircraft = instance.aircraft[node]
    if solution.piece_count[node] > 0 and is_routed(instance, aircraft):
        stops = booked.stops
        k = _next_stop(instance, booked, aircraft, solution.end[node])
        move_rows(stops, k, stops, k + 1, instance.stop_at[aircraft] + booked.stop_count[aircraft] - k)
        stops[k, BEGINS] = solution.start[node]
        stops[k, ENDS] = solution.end[node]
        stops[k, GROUP] = instance.group[solution.mode[node]]
        stops[k, NODE] = node
        booked.stop_count[aircraft] += 1


@kernel
def unbook(instance: Instance, booked: Occupancy, solution: Solution, node: int) -> None:
    """Undoes `book`."""
    _change(instance, booked, solution, node, -1)
    aircraft = instance.aircraft[node]
    if solution.piece_count[node] > 0 and is_routed(instance, aircraft):
        k = _next_stop(instance, booked, aircraft, solution.end[node] - 1)
        while booked.stops[k, NODE] != node:
            k += 1
        booked.stop_count[aircraft] -= 1
        move_rows(booked.stops, k + 1, booked.stops, k, instance.stop_at[aircraft] + booked.stop_count[aircraft] - k)


@kernel
def missing_move_time(instance: Instance, booked: Occupancy, aircraft: int) -> tuple[int, int]:
    """The minutes that neighbours on the route lack for their moves, and a node among them or -1."""
    stops = booked.stops
    missing = 0
    culprit = -1
    for k in range(instance.stop_at[aircraft] + 1, instance.stop_at[aircraft] + booked.stop_count[aircraft]):
        short = stops[k - 1, ENDS] + instance.moves[stops[k - 1, GROUP], stops[k, GROUP]] - stops[k, BEGINS]
        node = max(stops[k - 1, NODE], stops[k, NODE])
        has_started = stops[k, NODE] >= 0 and instance.held_from[stops[k, NODE]] != UNSET
        if short > 0 and node >= 0 and not has_started:
            missing += short
            culprit = node
    return missing, culprit
