"""Takes out hand-overs in mid-shift by letting two people exchange their next work. No time changes."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from hangar_planner.solver.decoding.in_place import book_all
from hangar_planner.solver.decoding.placing import find_as_it_was, new_timetable, occupy
from hangar_planner.solver.decoding.profiles import Timetable, book, unbook
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.solution import (
    PIECE_END,
    PIECE_MODE,
    PIECE_START,
    PIECE_TEAM,
    Solution,
    copy_node,
    copy_of,
)
from hangar_planner.solver.instance.teams import WORD, people_in
from hangar_planner.solver.jit.arrays import NEVER, Ints, ints, owners
from hangar_planner.solver.jit.compiling import kernel


def with_fewer_hand_overs(scope: Scope, solution: Solution, most_tries: int) -> Solution:
    """A copy in which whoever was to leave a task stays, and whoever was to take over does the other's next work.

    The solution must be valid, with its pieces.
    """
    instance = scope.forward.instance
    timetable, result, before = new_timetable(instance), copy_of(solution), copy_of(solution)
    book_all(scope, timetable, result, scope.tasks)
    owner = owners(instance.piece_at)
    for piece, leaving, coming in islice(_hand_overs(instance, result), most_tries):
        exchanged = _pieces_to_exchange(instance, result, owner, piece, (leaving, coming))
        pieces, counts = result.pieces.copy(), result.piece_count.copy()
        for person in (leaving, coming):
            pieces[exchanged, PIECE_TEAM + person // WORD] ^= 1 << person % WORD
        nodes = ints(np.unique(owner[exchanged]))
        for node in nodes:
            counts[node] = _join_alike(pieces[instance.piece_at[node] :], counts[node])
        refit(instance, timetable, result, before, nodes, pieces, counts)
    evaluate(scope, result, 0.0)
    return result


def _hand_overs(instance: Instance, solution: Solution) -> Iterator[tuple[int, int, int]]:
    """The piece that is taken over, one who leaves and one who comes, for as long as the solution has that."""
    nodes = np.flatnonzero((solution.breaks > 0) & (instance.needs_people > 0))
    for node in nodes[np.argsort(solution.start[nodes], kind="stable")].tolist():
        first = int(instance.piece_at[node])
        # From the last, so that joining two pieces renumbers none that is still to look at.
        for piece in range(first + solution.piece_count[node] - 1, first, -1):
            earlier, later = solution.pieces[piece - 1 : piece + 1].copy()
            if earlier[PIECE_END] != later[PIECE_START]:
                continue
            was, now = earlier[PIECE_TEAM:], later[PIECE_TEAM:]
            for leaving, coming in product(people_in((was & ~now).tolist()), people_in((now & ~was).tolist())):
                is_in_use = piece < first + solution.piece_count[node]
                if is_in_use and solution.breaks[node] and (solution.pieces[piece] == later).all():
                    yield piece, leaving, coming


def _pieces_to_exchange(
    instance: Instance, solution: Solution, owner: Ints, first: int, people: tuple[int, int]
) -> list[int]:
    """Those of either person, from the first until a moment at which neither is in the middle of a task."""
    rows = solution.pieces
    has_one, has_other = (rows[:, PIECE_TEAM + person // WORD] >> person % WORD & 1 for person in people)
    is_in_use = np.arange(len(rows)) - instance.piece_at[owner] < solution.piece_count[owner]
    theirs = np.flatnonzero(is_in_use & (has_one != has_other) & (rows[:, PIECE_START] >= rows[first, PIECE_START]))
    exchanged: list[int] = []
    until = rows[first, PIECE_END]
    for piece in theirs[np.argsort(rows[theirs, PIECE_START], kind="stable")].tolist():
        start = rows[piece, PIECE_START]
        goes_on = start == until and piece - 1 in exchanged and owner[piece - 1] == owner[piece]
        if start < until or goes_on:
            exchanged.append(piece)
            until = max(until, rows[piece, PIECE_END])
    return exchanged


def _join_alike(rows: Ints, count: int) -> int:
    """Joins each of the first so many pieces to the one before, if it only carries that on. Returns their number."""
    last = 0
    for row in rows[1:count].copy():
        if row[PIECE_START] == rows[last, PIECE_END] and (row[PIECE_MODE:] == rows[last, PIECE_MODE:]).all():
            rows[last, PIECE_END] = row[PIECE_END]
        else:
            last += 1
            rows[last] = row
    return last + 1


@kernel
def refit(
    instance: Instance,
    timetable: Timetable,
    solution: Solution,
    before: Solution,
    nodes: Ints,
    pieces: Ints,
    counts: Ints,
) -> None:
    """Gives the nodes these pieces if that keeps every rule with fewer breaks. `before` is working space."""
    saved = placed = 0
    for node in nodes:
        saved += solution.breaks[node]
        copy_node(instance, solution, before, node)
        unbook(instance, timetable.booked, solution, node)
    for node in nodes:
        start, end, mode = find_as_it_was(instance, timetable, node, pieces, counts[node])
        if start == NEVER:
            break
        occupy(instance, timetable, solution, node, mode, start, end)
        saved -= solution.breaks[node]
        placed += 1
    if placed == len(nodes) and saved > 0:
        return
    for node in nodes[:placed]:
        unbook(instance, timetable.booked, solution, node)
    for node in nodes:
        copy_node(instance, before, solution, node)
        book(instance, timetable.booked, solution, node)
