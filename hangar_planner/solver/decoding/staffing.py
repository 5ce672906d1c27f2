"""Finding free people for one piece of a task."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.profiles import Timetable, segment_at
from hangar_planner.solver.instance.instance import DUTY, FREE, TIME, Instance, Occupancy
from hangar_planner.solver.instance.solution import PIECE_TEAM
from hangar_planner.solver.instance.teams import NOBODY, WORD, add_candidate, can_staff, choose_team
from hangar_planner.solver.jit.arrays import NEVER, Ints, lowest_bit
from hangar_planner.solver.jit.compiling import inlined, kernel

# What goes into a person's score, of which the lowest is best. Each outweighs all that follow it, and between the third
# and the fourth comes their scarcity, so that a rare licence is saved for the work that needs it.
_ALREADY_ON_IT = -8.0
_WISHED_FOR = -4.0
_LEAVES_EARLY = 1.0
_SAME_AIRCRAFT = -2e-6
_NO_AIRCRAFT_YET = -1e-6


@inlined
def barred_from(instance: Instance, booked: Occupancy, node: int, word: int) -> int:
    """Those in this word who work on a task that the node is independent of, or must be left for one."""
    row = instance.team_row[node]
    if row < 0:
        return 0
    people = instance.barred[row, word]
    for partner in instance.partners[instance.partner_at[row] : instance.partner_at[row + 1]]:
        people |= booked.teams[instance.team_row[partner], word]
    return int(people)


@kernel
def _could_be_staffed(instance: Instance, timetable: Timetable, node: int, without_team: bool) -> bool:
    """At some time, and if so asked without the timetable's `team`. The picker then holds people who could."""
    for word in range(instance.staff.words):
        taken = barred_from(instance, timetable.booked, node, word)
        if without_team:
            taken |= timetable.team[word]
        timetable.others[word] = ~taken
    for staffing in instance.staffing[instance.mode_at[node] : instance.mode_at[node + 1]]:
        if staffing == NOBODY or can_staff(instance.staff, timetable.picker, staffing, timetable.others):
            return True
    return False


@inlined
def starved_partner(instance: Instance, timetable: Timetable, node: int) -> int:
    """A task that the node is independent of, and that the timetable's `team` leaves too few people for. Or -1."""
    row = instance.team_row[node]
    for partner in instance.partners[instance.partner_at[row] : instance.partner_at[row + 1]]:
        if not _could_be_staffed(instance, timetable, partner, without_team=True):
            return int(partner)
    return -1


@inlined
def reserve_for(instance: Instance, timetable: Timetable, partner: int) -> bool:
    """Keeps a team for the partner out of the search for room that is under way. False if that is nothing new."""
    is_new = False
    if _could_be_staffed(instance, timetable, partner, without_team=False):
        for word in range(instance.staff.words):
            is_new |= timetable.picker.team[word] & ~timetable.reserved[word] != 0
            timetable.reserved[word] |= timetable.picker.team[word]
    return is_new


@inlined
def first_to_lack(
    instance: Instance, booked: Occupancy, rows: Ints, row: int, column: int, start: int, end: int
) -> int:
    """The first moment from `start` at which someone of a piece's team is not FREE, or not on DUTY. At most `end`."""
    segments = booked.segments
    for word in range(instance.staff.words):
        team = rows[row, PIECE_TEAM + word]
        if team:
            k = segment_at(instance, booked, instance.first_word + word, start)
            while segments[k, TIME] < end and not team & ~segments[k, column]:
                k += 1
            end = min(end, max(start, segments[k, TIME]))
    return end


@inlined
def next_change_of_people(instance: Instance, booked: Occupancy, staffing: int, moment: int) -> int:
    """The next moment at which anybody who could be on it may come or go."""
    soonest = NEVER
    for word in range(instance.staff.words):
        if staffing != NOBODY and instance.staff.eligible[staffing, word]:
            k = segment_at(instance, booked, instance.first_word + word, moment)
            soonest = min(soonest, booked.segments[k + 1, TIME])
    return soonest


@inlined
def _score(instance: Instance, timetable: Timetable, node: int, person: int, so_far: int) -> float:
    word, bit = divmod(person, WORD)
    score = instance.staff.scarcity[person]
    score += _ALREADY_ON_IT * (so_far >> bit & 1) + _WISHED_FOR * (timetable.wished[word] >> bit & 1)
    last = timetable.last_aircraft[person]
    return float(score + _SAME_AIRCRAFT * (last == instance.aircraft[node]) + _NO_AIRCRAFT_YET * (last < 0))


@kernel
def staff_piece(
    instance: Instance, timetable: Timetable, node: int, staffing: int, piece: int, start: int, end: int, least: int
) -> int:
    """Names people for a piece of the trial, and returns when the first of them leaves: `start` if there are none.

    Those who are free until `end` can be named, and those who are free until they go off duty. So can anybody who is
    free for `least` minutes. With NEVER for that, a task that cannot be handed over takes only the first kind.
    """
    staff, picker, booked, rows = instance.staff, timetable.picker, timetable.booked, timetable.trial
    segments = booked.segments
    is_bound = piece > 0 and not instance.can_hand_over[node]
    may_leave = instance.can_hand_over[node] or (instance.can_pause[node] and (is_bound or least < NEVER))
    if not instance.can_hand_over[node] and not instance.can_split[node]:
        least = NEVER
    timetable.placements[0] += 1
    picker.count[0] = 0
    for word in range(staff.words):
        so_far = rows[piece - 1, PIECE_TEAM + word] if piece > 0 else 0
        picker.required[word] = staff.required[staffing, word] | (so_far if is_bound else 0)
        people = np.int64(so_far if is_bound else staff.eligible[staffing, word])
        if not people:
            continue
        k = segment_at(instance, booked, instance.first_word + word, start)
        people &= segments[k, FREE] & ~(barred_from(instance, booked, node, word) | timetable.reserved[word])
        while people:
            k += 1
            until = min(end, segments[k, TIME])
            leaving = usable = people
            penalty = 0.0
            if until < end:
                leaving = usable = people & ~segments[k, FREE]
                if until - start < least:
                    usable &= ~segments[k, DUTY] if may_leave else 0
                penalty = _LEAVES_EARLY * (1 + (end - until) / (end - start))
            people &= ~leaving
            while usable:
                person = word * WORD + lowest_bit(usable)
                usable &= usable - 1
                add_candidate(picker, person, penalty + _score(instance, timetable, node, person, so_far))
    if not choose_team(staff, picker, staffing):
        return start
    for word in range(staff.words):
        rows[piece, PIECE_TEAM + word] = picker.team[word]
    return first_to_lack(instance, booked, rows, piece, FREE, start, end)
