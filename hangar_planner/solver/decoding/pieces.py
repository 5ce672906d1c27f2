"""Fitting a task in piece by piece, for one that needs people or may split.

A tidy fit stops or changes its crews only where those on it go off duty. A flexible one may also break: hand over, give
way to other work, or go on with more or fewer crews. Both leave their pieces in the timetable's `trial`.
"""

from __future__ import annotations

from hangar_planner.solver.decoding.profiles import (
    Timetable,
    after_moves,
    fit,
    is_held,
    lacks,
    minds_moves,
    next_room,
    segment_at,
    set_cursors,
)
from hangar_planner.solver.decoding.staffing import (
    barred_from,
    first_to_lack,
    next_change_of_people,
    reserve_for,
    staff_piece,
    starved_partner,
)
from hangar_planner.solver.instance.instance import CREWS, DUTY, FREE, SPARE_PIECES, TIME, Instance, Occupancy
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM
from hangar_planner.solver.instance.teams import NOBODY, can_staff
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Ints, fill, move_rows
from hangar_planner.solver.jit.compiling import inlined, kernel

# The columns of a timetable's `trial_size` and `found_size`.
COUNT, BREAKS = range(2)


@kernel
def _room_until(instance: Instance, booked: Occupancy, node: int, mode: int, held: bool, start: int, end: int) -> int:
    """The first moment from `start` that lacks something which the mode holds, or else works with. At most `end`."""
    segments = booked.segments
    for need in range(instance.need_at[mode], instance.need_at[mode + 1]):
        resource = instance.resource[need]
        kind = instance.kind[resource]
        if is_held(instance, node, kind) == held:
            k = segment_at(instance, booked, resource, start)
            while segments[k, TIME] < end and not lacks(kind, segments[k, FREE], instance.amount[need]):
                k += 1
            end = min(end, max(start, segments[k, TIME]))
    return end


@kernel
def _duty_at(instance: Instance, booked: Occupancy, mode: int, moment: int) -> tuple[bool, int]:
    """Whether those on duty could staff the mode, and the next moment at which anything changes for it."""
    is_staffable = True
    soonest = next_change_of_people(instance, booked, instance.staffing[mode], moment)
    for need in range(instance.need_at[mode], instance.need_at[mode + 1]):
        k = segment_at(instance, booked, instance.resource[need], moment)
        soonest = min(soonest, booked.segments[k + 1, TIME])
        if instance.kind[instance.resource[need]] == CREWS:
            is_staffable &= booked.segments[k, DUTY] >= instance.amount[need]
    return is_staffable, soonest


@kernel
def _pause_ends(instance: Instance, timetable: Timetable, node: int, mode: int, piece: int, moment: int) -> int:
    """The first moment from this one at which those on duty could go on with the work after this piece of the trial."""
    while moment < NEVER:
        is_staffable, soonest = _duty_at(instance, timetable.booked, mode, moment)
        if is_staffable and (instance.can_hand_over[node] or not _goes_off_duty(instance, timetable, piece, moment)):
            break
        moment = soonest
    return moment


@inlined
def _goes_off_duty(instance: Instance, timetable: Timetable, piece: int, moment: int) -> bool:
    """Whether somebody of this piece of the trial is off duty at that moment."""
    return bool(first_to_lack(instance, timetable.booked, timetable.trial, piece, DUTY, moment, moment + 1) == moment)


@kernel
def _duty_ends(instance: Instance, timetable: Timetable, piece: int) -> bool:
    """Whether this piece of the trial ends because its crews go off duty."""
    mode, end = timetable.trial[piece, PIECE_MODE], timetable.trial[piece, PIECE_END]
    return not _duty_at(instance, timetable.booked, mode, end)[0] or _goes_off_duty(instance, timetable, piece, end)


@kernel
def _count_breaks(instance: Instance, timetable: Timetable, node: int) -> int:
    """Counts the trial's breaks, and returns how many of them are stops."""
    rows = timetable.trial
    stops = changes = 0
    for piece in range(timetable.trial_size[COUNT] - 1):
        end, resumes = rows[piece, PIECE_END], rows[piece + 1, PIECE_START]
        mode, next_mode = rows[piece, PIECE_MODE], rows[piece + 1, PIECE_MODE]
        if end < resumes:
            is_stop = _pause_ends(instance, timetable, node, min(mode, next_mode), piece, end) < resumes
            stops += is_stop
            changes += mode != next_mode and not is_stop
        else:
            changes += mode != next_mode or not _goes_off_duty(instance, timetable, piece, end)
    timetable.trial_size[BREAKS] = stops + changes
    return stops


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
        length = _room_until(instance, timetable.booked, node, mode + 1, False, moment, moment + needs) - moment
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
        end = _room_until(instance, timetable.booked, node, mode, False, start, done)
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
        if end == done or end - start >= least or _duty_ends(instance, timetable, piece):
            if mode < most and (instance.can_hand_over[node] or instance.staffing[mode] == NOBODY):
                rows[piece, PIECE_END] = _more_crews_from(instance, timetable, node, piece, left, least)
            return True, start
    return False, gap_ends


@inlined
def _goes_on(rows: Ints, piece: int) -> bool:
    """Whether this piece follows the one before at once, with the same crews."""
    is_same = piece > 0 and rows[piece, PIECE_START] == rows[piece - 1, PIECE_END]
    for column in range(PIECE_MODE, rows.shape[1] * is_same):
        is_same &= rows[piece, column] == rows[piece - 1, column]
    return bool(is_same)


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
            if _goes_on(rows, count):
                rows[count - 1, PIECE_END] = moment
            else:
                count += 1
            continue
        leanest = instance.leanest[mode] if may_stop else mode
        resumes = too_short_until
        if resumes == moment:
            resumes = _duty_at(instance, timetable.booked, leanest, moment)[1]
        if count == 0:
            return False, resumes
        if may_stop and resumes < NEVER:
            set_cursors(instance, timetable, leanest, resumes)
            resumes = next_room(instance, timetable, leanest, resumes, 2 * instance.horizon)
        elif not may_stop:
            resumes = _pause_ends(instance, timetable, node, mode, count - 1, moment)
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
    return min(block, _duty_at(instance, timetable.booked, mode, start)[1])


@kernel
def _obstacle(instance: Instance, timetable: Timetable, node: int, mode: int) -> int:
    """UNSET if what the trial holds has room, and it suits its moves and its partners. Else the next start to try."""
    rows, booked, last = timetable.trial, timetable.booked, timetable.trial_size[COUNT] - 1
    start, end = rows[0, PIECE_START], rows[last, PIECE_END]
    since = start if instance.held_from[node] == UNSET else instance.held_from[node]
    block = _room_until(instance, booked, node, mode, True, since, end)
    if block < end:
        return NEVER if since < start or block == since else block
    if minds_moves(instance, node):
        moment = after_moves(instance, booked, instance.aircraft[node], instance.group[mode], start, end)
        if moment != start:
            return moment
    if instance.team_row[node] >= 0:
        team_of(rows, last + 1, timetable.team)
        partner = starved_partner(instance, timetable, node)
        if partner >= 0:
            return start if reserve_for(instance, timetable, partner) else _duty_at(instance, booked, mode, start)[1]
    return UNSET


@inlined
def team_of(rows: Ints, count: int, team: Ints) -> None:
    """Sets `team` to everybody in the first so many pieces."""
    fill(team, 0)
    for piece in range(count):
        for word in range(len(team)):
            team[word] |= rows[piece, PIECE_TEAM + word]


@kernel
def _try_from(
    instance: Instance, timetable: Timetable, node: int, mode: int, start: int, least: int, end_by: int
) -> tuple[bool, int]:
    """As `_walk`, with every other rule checked too."""
    is_done, moment = _walk(instance, timetable, node, mode, start, least, end_by)
    if not is_done:
        return False, moment
    _count_breaks(instance, timetable, node)
    if timetable.trial_size[BREAKS] > SPARE_PIECES * (1 + instance.can_split[node]):
        return False, int(timetable.trial[0, PIECE_END])
    obstacle = _obstacle(instance, timetable, node, mode)
    return obstacle == UNSET, moment if obstacle == UNSET else obstacle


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


@inlined
def _is_staffed(instance: Instance, timetable: Timetable, node: int, piece: int) -> bool:
    """Whether this piece of the trial has room, and a team that is free and can do it."""
    rows, staff, booked = timetable.trial, instance.staff, timetable.booked
    start, end, mode = rows[piece, PIECE_START], rows[piece, PIECE_END], rows[piece, PIECE_MODE]
    is_staffed = _room_until(instance, booked, node, mode, False, start, end) == end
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
    for word in range(instance.staff.words * (staffing != NOBODY)):
        if instance.staff.eligible[staffing, word]:
            k = segment_at(instance, booked, instance.first_word + word, moment - 1)
            differing = (segments[k, DUTY] ^ segments[k + 1, DUTY]) & instance.staff.eligible[staffing, word]
            changes |= segments[k + 1, TIME] == moment and differing != 0
    return changes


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
            if _goes_on(rows, count):
                rows[count - 1, PIECE_END] = moment
            else:
                count += 1
    timetable.trial_size[COUNT] = count
    return _is_valid(instance, timetable, node)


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
    has_stops = _count_breaks(instance, timetable, node) > 0
    return (instance.can_split[node] != 0 or not has_stops) and _obstacle(instance, timetable, node, mode) == UNSET


@kernel
def fluid_end(instance: Instance, booked: Occupancy, node: int, mode: int, moment: int) -> tuple[int, int]:
    """(start, end) if the node could use every minute, with as many crews as are free. No fit ends sooner."""
    left = instance.work[mode]
    start = NEVER
    while moment < NEVER:
        until = NEVER
        pace = 0
        for size in range(instance.leanest[mode], mode + 1):
            until = min(until, _duty_at(instance, booked, size, moment)[1])
            if _room_until(instance, booked, node, size, False, moment, moment + 1) > moment:
                pace = instance.pace[size]
        if pace:
            start = min(start, moment)
            if (until - moment) * pace >= left:
                return start, moment + (left + pace - 1) // pace
            left -= (until - moment) * pace
        moment = until
    return NEVER, NEVER
