"""Questions about the trial, which is the pieces that a timetable is trying for one task."""

from __future__ import annotations

from hangar_planner.solver.decoding.profiles import (
    Timetable,
    after_moves,
    is_held,
    lacks,
    minds_moves,
    segment_at,
)
from hangar_planner.solver.decoding.staffing import (
    first_to_lack,
    next_change_of_people,
    reserve_for,
    starved_partner,
)
from hangar_planner.solver.instance.instance import CREWS, DUTY, FREE, TIME, Instance, Occupancy
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Ints, fill
from hangar_planner.solver.jit.compiling import inlined, kernel

# The columns of a timetable's `trial_size` and `found_size`.
COUNT, BREAKS = range(2)


@kernel
def room_until(instance: Instance, booked: Occupancy, node: int, mode: int, held: bool, start: int, end: int) -> int:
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
def duty_at(instance: Instance, booked: Occupancy, mode: int, moment: int) -> tuple[bool, int]:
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
def pause_ends(instance: Instance, timetable: Timetable, node: int, mode: int, piece: int, moment: int) -> int:
    """The first moment from this one at which those on duty could go on with the work after this piece of the trial."""
    while moment < NEVER:
        is_staffable, soonest = duty_at(instance, timetable.booked, mode, moment)
        if is_staffable and (instance.can_hand_over[node] or not _goes_off_duty(instance, timetable, piece, moment)):
            break
        moment = soonest
    return moment


@inlined
def _goes_off_duty(instance: Instance, timetable: Timetable, piece: int, moment: int) -> bool:
    """Whether somebody of this piece of the trial is off duty at that moment."""
    return bool(first_to_lack(instance, timetable.booked, timetable.trial, piece, DUTY, moment, moment + 1) == moment)


@kernel
def duty_ends(instance: Instance, timetable: Timetable, piece: int) -> bool:
    """Whether this piece of the trial ends because its crews go off duty."""
    mode, end = timetable.trial[piece, PIECE_MODE], timetable.trial[piece, PIECE_END]
    return not duty_at(instance, timetable.booked, mode, end)[0] or _goes_off_duty(instance, timetable, piece, end)


@inlined
def goes_on(rows: Ints, piece: int) -> bool:
    """Whether this piece follows the one before at once, with the same crews."""
    if piece == 0 or rows[piece, PIECE_START] != rows[piece - 1, PIECE_END]:
        return False
    is_same = True
    for column in range(PIECE_MODE, rows.shape[1]):
        is_same &= rows[piece, column] == rows[piece - 1, column]
    return bool(is_same)


@kernel
def count_breaks(instance: Instance, timetable: Timetable, node: int) -> int:
    """Counts the trial's breaks, and returns how many of them are stops."""
    rows = timetable.trial
    stops = changes = 0
    for piece in range(timetable.trial_size[COUNT] - 1):
        end, resumes = rows[piece, PIECE_END], rows[piece + 1, PIECE_START]
        mode, next_mode = rows[piece, PIECE_MODE], rows[piece + 1, PIECE_MODE]
        if end < resumes:
            is_stop = pause_ends(instance, timetable, node, min(mode, next_mode), piece, end) < resumes
            stops += is_stop
            changes += mode != next_mode and not is_stop
        else:
            changes += mode != next_mode or not _goes_off_duty(instance, timetable, piece, end)
    timetable.trial_size[BREAKS] = stops + changes
    return stops


@inlined
def team_of(rows: Ints, count: int, team: Ints) -> None:
    """Sets `team` to everybody in the first so many pieces."""
    fill(team, 0)
    for piece in range(count):
        for word in range(len(team)):
            team[word] |= rows[piece, PIECE_TEAM + word]


@kernel
def obstacle(instance: Instance, timetable: Timetable, node: int, mode: int) -> int:
    """UNSET if what the trial holds has room, and it suits its moves and its partners. Else the next start to try."""
    rows, booked, last = timetable.trial, timetable.booked, timetable.trial_size[COUNT] - 1
    start, end = rows[0, PIECE_START], rows[last, PIECE_END]
    since = start if instance.held_from[node] == UNSET else instance.held_from[node]
    block = room_until(instance, booked, node, mode, True, since, end)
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
            return start if reserve_for(instance, timetable, partner) else duty_at(instance, booked, mode, start)[1]
    return UNSET
