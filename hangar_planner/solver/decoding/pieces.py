"""Fitting a task in piece by piece, for one that needs people or may split.

A tidy fit stops or changes its crews only where those on it go off duty. A flexible one may also break: hand over, give
way to other work, or go on with more or fewer crews. Both leave their pieces in the timetable's `trial`.
"""

from __future__ import annotations

from hangar_planner.solver.decoding.profiles import (
    Timetable,
    fit,
    next_room,
    set_cursors,
)
from hangar_planner.solver.decoding.staffing import (
    next_change_of_people,
    staff_piece,
)
from hangar_planner.solver.decoding.trial import (
    BREAKS,
    COUNT,
    count_breaks,
    duty_at,
    duty_ends,
    goes_on,
    obstacle,
    pause_ends,
    room_until,
)
from hangar_planner.solver.instance.instance import SPARE_PIECES, Instance
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import NEVER, UNSET, fill
from hangar_planner.solver.jit.compiling import inlined, kernel


@inlined
def _more_crews_from(instance: Instance, timetable: Timetable, node: int, piece: int, left: int, least: int) -> int:
    """Where this piece of the trial should end, to go on with another crew. Its own end if that saves too little."""
    mode, start, end = (
        timetable.trial[piece, PIECE_MODE],
        timetable.trial[piece, PIECE_START],
        timetable.trial[piece, PIECE_END],
    )
    pace = instance.pace[mode]
    moment = start + least
    set_cursors(instance, timetable, mode + 1, moment)
    while moment < end:
        moment = next_room(instance, timetable, mode + 1, moment, end - 1)
        if moment == NEVER:
            break
        needs = (left - (moment - start) * pace + pace) // (pace + 1)
        length = room_until(instance, timetable.booked, node, mode + 1, False, moment, moment + needs) - moment
        if length > timetable.piece_price[0] * pace and length >= min(least, needs):
            return moment
        moment += max(1, length)
    return int(end)


@kernel
def _add_piece(
    instance: Instance, timetable: Timetable, node: int, most: int, piece: int, start: int, left: int, least: int
) -> tuple[bool, int]:
    """Writes this piece of the trial from `start`, in the largest mode up to `most` that has room.

    Returns whether one has, and if not, the end of a gap that is too short for any, or else `start`.
    `least` is the shortest that it may be, unless duty or the work ends. NEVER allows nothing else to end it.
    """
    rows = timetable.trial
    fewest = instance.leanest[most] if least < NEVER else most
    if piece > 0 and not instance.can_hand_over[node] and instance.staffing[most] != NOBODY:
        fewest = most = rows[piece - 1, PIECE_MODE]
    gap_ends = start
    for mode in range(most, fewest - 1, -1):
        done = min(NEVER, start + (left + instance.pace[mode] - 1) // instance.pace[mode])
        end = room_until(instance, timetable.booked, node, mode, False, start, done)
        if start < end < min(done, start + least) and instance.staffing[mode] == NOBODY:
            gap_ends = end
        for word in range(instance.staff.words):
            rows[piece, PIECE_TEAM + word] = 0
        if end > start and instance.staffing[mode] != NOBODY:
            end = staff_piece(instance, timetable, node, instance.staffing[mode], piece, start, end, least)
        if end == start:
            continue
        rows[piece, PIECE_START] = start
        rows[piece, PIECE_END] = end
        rows[piece, PIECE_MODE] = mode
        if end == done or end - start >= least or duty_ends(instance, timetable, piece):
            if mode < most and (instance.can_hand_over[node] or instance.staffing[mode] == NOBODY):
                rows[piece, PIECE_END] = _more_crews_from(instance, timetable, node, piece, left, least)
            return True, start
    return False, gap_ends


@inlined
def _walk(
    instance: Instance, timetable: Timetable, node: int, mode: int, start: int, least: int, end_by: int
) -> tuple[bool, int]:
    """Follows the work from `start`: (True, its end), or (False, the next start that is worth trying)."""
    rows = timetable.trial
    may_stop = instance.can_split[node] and least < NEVER
    left = instance.work[mode]
    moment = start
    count = 0
    while left > 0:
        timetable.placements[0] += 1
        if moment + (left - 1) // instance.pace[mode] >= end_by:
            return False, NEVER if instance.can_hand_over[node] or count == 0 else rows[0, PIECE_END]
        if count >= instance.piece_at[node + 1] - instance.piece_at[node]:
            return False, int(rows[0, PIECE_END])
        is_added, too_short_until = _add_piece(instance, timetable, node, mode, count, moment, left, least)
        if is_added:
            left -= (rows[count, PIECE_END] - moment) * instance.pace[rows[count, PIECE_MODE]]
            moment = rows[count, PIECE_END]
            if goes_on(rows, count):
                rows[count - 1, PIECE_END] = moment
            else:
                count += 1
            continue
        leanest = instance.leanest[mode] if may_stop else mode
        resumes = too_short_until
        if resumes == moment:
            resumes = duty_at(instance, timetable.booked, leanest, moment)[1]
        if count == 0:
            return False, resumes
        if may_stop and resumes < NEVER:
            set_cursors(instance, timetable, leanest, resumes)
            resumes = next_room(instance, timetable, leanest, resumes, 2 * instance.horizon)
        elif not may_stop:
            resumes = pause_ends(instance, timetable, node, mode, count - 1, moment)
            if resumes == moment or not instance.can_pause[node]:
                return False, _after_a_block(instance, timetable, node, mode, start, moment)
        moment = resumes
    timetable.trial_size[COUNT] = count
    return True, moment


@inlined
def _after_a_block(instance: Instance, timetable: Timetable, node: int, mode: int, start: int, block: int) -> int:
    """Any start before the block would run into it too, unless it is in the way only of the people chosen."""
    if instance.can_hand_over[node]:
        return block
    return min(block, duty_at(instance, timetable.booked, mode, start)[1])


@kernel
def _try_from(
    instance: Instance, timetable: Timetable, node: int, mode: int, start: int, least: int, end_by: int
) -> tuple[bool, int]:
    """As `_walk`, with every other rule checked too."""
    is_done, moment = _walk(instance, timetable, node, mode, start, least, end_by)
    if not is_done:
        return False, moment
    count_breaks(instance, timetable, node)
    if timetable.trial_size[BREAKS] > SPARE_PIECES * (1 + instance.can_split[node]):
        return False, int(timetable.trial[0, PIECE_END])
    next_start = obstacle(instance, timetable, node, mode)
    if next_start != UNSET:
        return False, next_start
    return True, moment


@inlined
def _in_one_piece(instance: Instance, timetable: Timetable, node: int, mode: int, start: int, end: int) -> int:
    """The usual case, made quick. For counted room without a pause, it returns until when the same people can stay."""
    if end - start != instance.minutes[mode] or instance.team_row[node] >= 0 or instance.held_from[node] != UNSET:
        return UNSET
    rows = timetable.trial
    for word in range(instance.staff.words):
        rows[0, PIECE_TEAM + word] = 0
    staffing = instance.staffing[mode]
    if staffing != NOBODY:
        end = staff_piece(instance, timetable, node, staffing, 0, start, end, NEVER)
    rows[0, PIECE_START] = start
    rows[0, PIECE_END] = end
    rows[0, PIECE_MODE] = mode
    timetable.trial_size[COUNT] = 1
    timetable.trial_size[BREAKS] = 0
    return end


@inlined
def fit_tidily(
    instance: Instance, timetable: Timetable, node: int, mode: int, moment: int, latest: int
) -> tuple[int, int, int]:
    """The first (start, end) from `moment` that breaks no rule, or NEVER twice if none starts by `latest`.

    The third number is where it would end if any of those on duty could do it.
    """
    fill(timetable.reserved, 0)
    counted_end = NEVER
    while moment <= latest:
        start, end = fit(instance, timetable, node, mode, moment, latest)
        counted_end = min(counted_end, end)
        if start == NEVER:
            break
        staffed_until = _in_one_piece(instance, timetable, node, mode, start, end)
        if staffed_until == end:
            return start, end, counted_end
        if staffed_until == start:
            moment = next_change_of_people(instance, timetable.booked, instance.staffing[mode], start)
            continue
        is_done, moment = _try_from(instance, timetable, node, mode, start, NEVER, NEVER)
        if is_done:
            return start, moment, counted_end
    return NEVER, NEVER, counted_end


@inlined
def fit_flexibly(
    instance: Instance, timetable: Timetable, node: int, mode: int, moment: int, latest: int, end_by: int
) -> tuple[int, int]:
    """As `fit_tidily`, with breaks. It gives up on a fit that would end after `end_by`."""
    fill(timetable.reserved, 0)
    least = max(instance.shortest_piece, timetable.piece_price[0])
    while moment <= latest:
        if instance.can_split[node] or not instance.can_hand_over[node]:
            set_cursors(instance, timetable, instance.leanest[mode], moment)
            start = next_room(instance, timetable, instance.leanest[mode], moment, latest)
        else:
            start = fit(instance, timetable, node, mode, moment, latest)[0]
        if start == NEVER:
            break
        is_done, moment = _try_from(instance, timetable, node, mode, start, least, end_by)
        if is_done:
            return start, moment
    return NEVER, NEVER
