"""Finding room for any one task, in whichever mode, and putting it there."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.keeping import fits_as_it_was, fits_with_other_people
from hangar_planner.solver.decoding.pieces import fit_flexibly, fit_tidily
from hangar_planner.solver.decoding.profiles import ANY_MODE, TIDY_ONLY, Timetable, book, fit, lay_out
from hangar_planner.solver.decoding.trial import BREAKS, COUNT, team_of
from hangar_planner.solver.instance.instance import Instance, new_occupancy
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM, Solution
from hangar_planner.solver.instance.teams import WORD, new_picker
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Ints, copy, filled, lowest_bit, move_rows
from hangar_planner.solver.jit.by_address import address_of, call_at
from hangar_planner.solver.jit.compiling import inlined, kernel

# The places in a timetable's `piece_kernels`.
_FIND, _FIND_AS_IT_WAS = range(2)


def new_timetable(instance: Instance) -> Timetable:
    most_needs = int(np.diff(instance.need_at).max(initial=0))
    words = instance.staff.words
    pieces = int(np.diff(instance.piece_at).max(initial=0)), PIECE_TEAM + words
    timetable = Timetable(
        booked=new_occupancy(instance),
        cursor=filled(most_needs),
        placements=np.zeros(1, np.int64),
        piece_price=filled(1, instance.piece_price),
        seeks_splits=filled(1),
        reopens_splits=filled(1),
        trial=filled(pieces),
        trial_size=filled(2),
        found=filled(pieces),
        found_size=filled(2),
        picker=new_picker(instance.staff),
        wished=filled(words),
        reserved=filled(words),
        team=filled(words),
        others=filled(words),
        last_aircraft=filled(len(instance.staff.scarcity), -1),
        piece_kernels=np.zeros(2, np.int64),
    )
    if instance.in_pieces.any():
        timetable.piece_kernels[_FIND] = address_of(_find_pieces, instance, timetable, 0, 0, 0, 0)
        timetable.piece_kernels[_FIND_AS_IT_WAS] = address_of(
            _find_as_it_was, instance, timetable, 0, timetable.trial, 0
        )
    return timetable


@inlined
def wish_for(timetable: Timetable, teams: Ints, splits: Ints, node: int) -> None:
    """Has the next search for room prefer the node's people in the one table, and seek splits if the other says so."""
    timetable.seeks_splits[0] = splits[node]
    for word in range(len(timetable.wished)):
        timetable.wished[word] = teams[node, word]


@inlined
def _take_trial(timetable: Timetable) -> int:
    """Makes the trial what was found, and returns the mode of its largest piece."""
    move_rows(timetable.trial, 0, timetable.found, 0, timetable.trial_size[COUNT])
    copy(timetable.trial_size, timetable.found_size)
    mode = 0
    for piece in range(timetable.found_size[COUNT]):
        mode = max(mode, timetable.found[piece, PIECE_MODE])
    return mode


@kernel
def _find_as_it_was(
    instance: Instance, timetable: Timetable, node: int, pieces: Ints, count: int
) -> tuple[int, int, int]:
    if not fits_as_it_was(instance, timetable, node, pieces, count):
        return NEVER, NEVER, int(instance.mode_at[node])
    mode = _take_trial(timetable)
    return int(timetable.found[0, PIECE_START]), int(timetable.found[count - 1, PIECE_END]), mode


@inlined
def find_as_it_was(
    instance: Instance, timetable: Timetable, node: int, pieces: Ints, count: int
) -> tuple[int, int, int]:
    """As `find_room`, for exactly the pieces that this table has for the node."""
    found: tuple[int, int, int] = call_at(
        timetable.piece_kernels[_FIND_AS_IT_WAS], (instance, timetable, node, pieces, count)
    )
    return found


@inlined
def _old_times(instance: Instance, timetable: Timetable, node: int, wish: int) -> tuple[int, int]:
    """Its (start, end) in the old plan, if that has the mode and people wished for. Otherwise NEVER twice."""
    first, count = instance.piece_at[node], instance.old_piece_count[node]
    mode = 0
    for piece in range(first, first + count):
        mode = max(mode, instance.old_pieces[piece, PIECE_MODE])
    is_wished = count > 0 and wish in (ANY_MODE, mode)
    for word in range(len(timetable.wished)):
        is_wished &= timetable.wished[word] == instance.old_team[node, word]
    if not is_wished:
        return NEVER, NEVER
    return int(instance.old_pieces[first, PIECE_START]), int(instance.old_pieces[first + count - 1, PIECE_END])


@inlined
def _keeps_its_times(instance: Instance, timetable: Timetable, node: int) -> bool:
    """Makes the trial its old pieces: with their people, or else with others, or else with hand-overs too."""
    fits = fits_as_it_was(instance, timetable, node, instance.old_pieces, instance.old_piece_count[node])
    if fits or not instance.needs_people[node] or timetable.piece_price[0] == TIDY_ONLY:
        return fits
    for least in (NEVER, instance.shortest_piece):
        fits = fits or fits_with_other_people(instance, timetable, node, least)
        copy(instance.old_team[node], timetable.wished)
    return fits


@kernel
def _find_pieces(
    instance: Instance, timetable: Timetable, node: int, wish: int, earliest: int, latest: int
) -> tuple[int, int, int]:
    """Its old pieces come first if they start at once, and also where no new ones end sooner."""
    old_start, old_end = _old_times(instance, timetable, node, wish)
    was_split = instance.can_split[node] and instance.old_piece_count[node] > 1
    is_reopened = was_split and timetable.reopens_splits[0] and earliest < latest
    if old_start == earliest and not is_reopened and _keeps_its_times(instance, timetable, node):
        return old_start, old_end, _take_trial(timetable)
    start, end, mode = _find_new_pieces(instance, timetable, node, wish, earliest, latest)
    could_stay = earliest <= old_start <= min(latest, NEVER - 1) and old_end <= end
    if could_stay and fits_as_it_was(instance, timetable, node, instance.old_pieces, instance.old_piece_count[node]):
        return old_start, old_end, _take_trial(timetable)
    return start, end, mode


@inlined
def _find_new_pieces(
    instance: Instance, timetable: Timetable, node: int, wish: int, earliest: int, latest: int
) -> tuple[int, int, int]:
    """Each break counts as ending later by the timetable's price."""
    price = timetable.piece_price[0]
    may_wait = instance.can_pause[node] and not instance.can_hand_over[node]
    first = instance.mode_at[node]
    best_start = best_end = lowest = NEVER
    best_mode = max(wish, first)
    for turn in range(first - (wish != ANY_MODE), instance.mode_at[node + 1]):
        if turn == wish:
            continue
        mode = wish if turn < first else turn
        start, end, soonest = fit_tidily(instance, timetable, node, mode, earliest, min(latest, lowest - 1))
        if end < lowest or (end == lowest < NEVER and timetable.found_size[BREAKS] > 0):
            best_start, best_end, best_mode, lowest = start, end, mode, end
            _take_trial(timetable)
        if instance.can_split[node] and timetable.seeks_splits[0]:
            soonest = earliest + instance.minutes[mode]
        could_gain = soonest + price < lowest or (lowest == NEVER and (instance.can_split[node] or may_wait))
        if price != TIDY_ONLY and could_gain and (instance.can_hand_over[node] or may_wait):
            end_by = lowest - 1 - price
            by = min(latest, end_by - instance.minutes[mode])
            start, end = fit_flexibly(instance, timetable, node, mode, earliest, by, end_by)
            if start != NEVER and end + price * timetable.trial_size[BREAKS] < lowest:
                best_start, best_end, lowest = start, end, end + price * timetable.trial_size[BREAKS]
                best_mode = _take_trial(timetable)
        if mode == wish and lowest < NEVER:
            break
    return best_start, best_end, best_mode


@kernel
def find_counted_room(
    instance: Instance, timetable: Timetable, node: int, wish: int, earliest: int, latest: int
) -> tuple[int, int, int]:
    """As `find_room`, but unsplit, and counting people without naming them."""
    first = instance.mode_at[node]
    best_start = best_end = NEVER
    best_mode = max(wish, first)
    # One loop serves both, with a turn for the wish in front: a second call of fit would double the time to compile.
    for turn in range(first - (wish != ANY_MODE), instance.mode_at[node + 1]):
        if turn == wish:
            continue
        mode = wish if turn < first else turn
        start, end = fit(instance, timetable, node, mode, earliest, min(latest, best_end, NEVER - 1))
        if end < best_end:
            best_start, best_end, best_mode = start, end, mode
            if mode == wish:
                break
    return best_start, best_end, best_mode


@inlined
def _can_do_without_pieces(instance: Instance, timetable: Timetable, node: int) -> bool:
    """Whether the quicker search by counts may be tried first."""
    has_a_past = instance.old_piece_count[node] > 1 or instance.held_from[node] != UNSET
    return not (instance.needs_people[node] or timetable.seeks_splits[0] or has_a_past)


@inlined
def find_room(
    instance: Instance, timetable: Timetable, node: int, wish: int, earliest: int, latest: int
) -> tuple[int, int, int]:
    """The first (start, end, mode) that starts between two moments and breaks no rule. The start is NEVER if none does.

    It is in the mode wished for if that fits at all, else in the one that ends first. A node in pieces that may start
    where the old plan has it, with the same mode and people wished for, keeps its old pieces if it can, if need be
    with other people.
    """
    found = NEVER, NEVER, wish
    timetable.found_size[COUNT] = 0
    if not instance.in_pieces[node] or _can_do_without_pieces(instance, timetable, node):
        found = find_counted_room(instance, timetable, node, wish, earliest, latest)
    if instance.in_pieces[node] and found[0] == NEVER:
        found = call_at(timetable.piece_kernels[_FIND], (instance, timetable, node, wish, earliest, latest))
    return found


@kernel
def _find_later_room(
    instance: Instance, timetable: Timetable, node: int, wish: int, too_soon: int, latest: int, least_end: int
) -> tuple[int, int, int]:
    """By bisection, from a start that ends too soon. Where nothing pauses or is in the way, the first two tries do."""
    quickest = NEVER
    for mode in range(instance.mode_at[node], instance.mode_at[node + 1]):
        quickest = min(quickest, instance.minutes[mode])
    late_enough = max(too_soon + 1, least_end - quickest)
    moment = least_end - (quickest if wish == ANY_MODE else instance.minutes[wish]) - 1
    is_first_try = True
    while too_soon + 1 < late_enough:
        moment = min(max(moment, too_soon + 1), late_enough - 1)
        start, end, _ = find_room(instance, timetable, node, wish, moment, max(moment, latest))
        if end < least_end:
            too_soon = start
        else:
            late_enough = moment
        moment = too_soon + 1 if is_first_try else (too_soon + late_enough) // 2
        is_first_try = False
    if late_enough > latest:
        return NEVER, NEVER, max(wish, instance.mode_at[node])
    return find_room(instance, timetable, node, wish, late_enough, latest)


@inlined
def find_room_ending_from(
    instance: Instance, timetable: Timetable, node: int, wish: int, earliest: int, latest: int, least_end: int
) -> tuple[int, int, int]:
    """As `find_room`, for a node that may not end before a moment. It starts later for that, and is not stretched."""
    found = find_room(instance, timetable, node, wish, earliest, latest)
    if found[1] < least_end:
        found = _find_later_room(instance, timetable, node, wish, found[0], latest, least_end)
    return found


@kernel
def _take_found(instance: Instance, timetable: Timetable, solution: Solution, node: int) -> None:
    count = solution.piece_count[node] = timetable.found_size[COUNT]
    solution.breaks[node] = timetable.found_size[BREAKS]
    move_rows(timetable.found, 0, solution.pieces, instance.piece_at[node], count)
    team_of(timetable.found, count, timetable.team)
    for word in range(instance.staff.words):
        people = solution.team[node, word] = timetable.team[word]
        while people:
            timetable.last_aircraft[word * WORD + lowest_bit(people)] = instance.aircraft[node]
            people &= people - 1


@kernel
def occupy(
    instance: Instance, timetable: Timetable, solution: Solution, node: int, mode: int, start: int, end: int
) -> None:
    """Puts the node in the room that was last found, in the solution and in the timetable."""
    solution.start[node] = start
    solution.end[node] = end
    solution.mode[node] = mode
    solution.breaks[node] = 0
    if instance.in_pieces[node] and end > start and timetable.found_size[COUNT] > 0:
        _take_found(instance, timetable, solution, node)
    elif end - start > instance.minutes[mode]:
        lay_out(instance, timetable, solution, node, mode, start)
    else:
        solution.piece_count[node] = end > start
        piece = instance.piece_at[node]
        solution.pieces[piece, PIECE_START] = start
        solution.pieces[piece, PIECE_END] = end
        solution.pieces[piece, PIECE_MODE] = mode
    book(instance, timetable.booked, solution, node)
