"""Giving a task the pieces that it had, with the same people or with others."""

from __future__ import annotations

from hangar_planner.solver.decoding.profiles import (
    Timetable,
    segment_at,
)
from hangar_planner.solver.decoding.staffing import (
    barred_from,
    first_to_lack,
    staff_piece,
)
from hangar_planner.solver.decoding.trial import (
    COUNT,
    count_breaks,
    goes_on,
    obstacle,
    room_until,
)
from hangar_planner.solver.instance.instance import DUTY, FREE, TIME, Instance, Occupancy
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM
from hangar_planner.solver.instance.teams import NOBODY, can_staff
from hangar_planner.solver.jit.arrays import UNSET, Ints, fill, move_rows
from hangar_planner.solver.jit.compiling import inlined, kernel


@inlined
def _is_staffed(instance: Instance, timetable: Timetable, node: int, piece: int) -> bool:
    """Whether this piece of the trial has room, and a team that is free and can do it."""
    rows, staff, booked = timetable.trial, instance.staff, timetable.booked
    start, end, mode = rows[piece, PIECE_START], rows[piece, PIECE_END], rows[piece, PIECE_MODE]
    is_staffed = room_until(instance, booked, node, mode, False, start, end) == end
    if instance.staffing[mode] == NOBODY or not is_staffed:
        return bool(is_staffed)
    for word in range(staff.words):
        timetable.team[word] = rows[piece, PIECE_TEAM + word] & ~barred_from(instance, booked, node, word)
    is_staffed = can_staff(staff, timetable.picker, instance.staffing[mode], timetable.team)
    for word in range(staff.words):
        is_staffed &= timetable.picker.team[word] == rows[piece, PIECE_TEAM + word]
        is_staffed &= instance.can_hand_over[node] != 0 or rows[piece, PIECE_TEAM + word] == rows[0, PIECE_TEAM + word]
    return bool(is_staffed and first_to_lack(instance, booked, rows, piece, FREE, start, end) == end)


@kernel
def _duty_changes(instance: Instance, booked: Occupancy, mode: int, moment: int) -> bool:
    """Whether those on duty for the mode's groups are others than a minute before."""
    segments, staffing = booked.segments, instance.staffing[mode]
    changes = False
    for need in range(instance.need_at[mode], instance.need_at[mode + 1]):
        if instance.resource[need] < len(instance.moves):
            k = segment_at(instance, booked, instance.resource[need], moment - 1)
            changes |= segments[k + 1, TIME] == moment and segments[k, DUTY] != segments[k + 1, DUTY]
    for word in range(instance.staff.words):
        if staffing != NOBODY and instance.staff.eligible[staffing, word]:
            k = segment_at(instance, booked, instance.first_word + word, moment - 1)
            differing = (segments[k, DUTY] ^ segments[k + 1, DUTY]) & instance.staff.eligible[staffing, word]
            changes |= segments[k + 1, TIME] == moment and differing != 0
    return changes


@kernel
def _is_valid(instance: Instance, timetable: Timetable, node: int) -> bool:
    """Whether the trial keeps every rule, wherever it came from."""
    rows, count = timetable.trial, timetable.trial_size[COUNT]
    timetable.placements[0] += count
    mode = rows[0, PIECE_MODE]
    left = instance.work[mode]
    for piece in range(count):
        own, length = rows[piece, PIECE_MODE], rows[piece, PIECE_END] - rows[piece, PIECE_START]
        if instance.leanest[own] != instance.leanest[mode] or not _is_staffed(instance, timetable, node, piece):
            return False
        is_short = instance.can_split[node] and length < instance.shortest_piece and piece + 1 < count
        if is_short and not _duty_changes(instance, timetable.booked, own, rows[piece, PIECE_END]):
            return False
        if not instance.can_pause[node] and piece > 0 and rows[piece, PIECE_START] > rows[piece - 1, PIECE_END]:
            return False
        left -= length * instance.pace[own]
    if not -instance.pace[rows[count - 1, PIECE_MODE]] < left <= 0:
        return False
    has_stops = count_breaks(instance, timetable, node) > 0
    return (instance.can_split[node] != 0 or not has_stops) and obstacle(instance, timetable, node, mode) == UNSET


@kernel
def fits_as_it_was(instance: Instance, timetable: Timetable, node: int, pieces: Ints, count: int) -> bool:
    """Whether the node can have exactly the pieces that this table has for it. They become the trial."""
    if count == 0:
        return False
    move_rows(pieces, instance.piece_at[node], timetable.trial, 0, count)
    timetable.trial_size[COUNT] = count
    return _is_valid(instance, timetable, node)


@kernel
def fits_with_other_people(instance: Instance, timetable: Timetable, node: int, least: int) -> bool:
    """Whether the node can have the times and crew sizes of the old plan, with its old people where they are free.

    The result is the trial. People take over for no less than `least` minutes, unless duty or a piece ends.
    """
    old, rows = instance.old_pieces, timetable.trial
    fill(timetable.reserved, 0)
    count = 0
    for piece in range(instance.piece_at[node], instance.piece_at[node] + instance.old_piece_count[node]):
        moment, end, mode = old[piece, PIECE_START], old[piece, PIECE_END], old[piece, PIECE_MODE]
        for word in range(instance.staff.words):
            timetable.wished[word] = old[piece, PIECE_TEAM + word]
        while moment < end:
            if instance.staffing[mode] == NOBODY or count >= instance.piece_at[node + 1] - instance.piece_at[node]:
                return False
            rows[count, PIECE_START] = moment
            rows[count, PIECE_MODE] = mode
            moment = staff_piece(instance, timetable, node, instance.staffing[mode], count, moment, end, least)
            if moment == rows[count, PIECE_START]:
                return False
            rows[count, PIECE_END] = moment
            if goes_on(rows, count):
                rows[count - 1, PIECE_END] = moment
            else:
                count += 1
    timetable.trial_size[COUNT] = count
    return _is_valid(instance, timetable, node)
