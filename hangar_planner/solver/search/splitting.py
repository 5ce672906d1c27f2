"""Splits the work of a finished solution, by forward-backward improvement in place.

Decoding a split solution again does not give it back: a task that gave way runs on, and pushes the rest along. So here
everything stays booked, and one task at a time is lifted and put back as late, and then as early, as it can be. It can
always have its old pieces, so nothing gets worse, and it flows into gaps that no whole task fits.
"""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.placing import (
    find_as_it_was,
    find_room_ending_from,
    new_timetable,
    occupy,
    wish_for,
)
from hangar_planner.solver.decoding.priority_rules import in_link_order
from hangar_planner.solver.decoding.profiles import Timetable, book, missing_move_time, unbook
from hangar_planner.solver.decoding.scope import Direction, Scope, clear
from hangar_planner.solver.decoding.serial import Choices, evaluate, new_choices
from hangar_planner.solver.instance.instance import Instance, own_mode_counts
from hangar_planner.solver.instance.links import floors
from hangar_planner.solver.instance.solution import (
    LATENESS,
    PIECE_END,
    PIECE_START,
    SECOND,
    Solution,
    copy_node,
    copy_of,
    makespan_column,
)
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, Ints, filled, ints, table
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.parameters import PIECES, PLACEMENTS_AN_ITERATION
from hangar_planner.solver.search.worker import Effort, Search, Worker

_MORE_CREWS = 0.3
"""At most this share of the tasks try their most crews in one pass."""
_GIVING_WAY = 0.5
"""The chance that an aircraft with time to spare goes later in a round, which leaves room for the others."""


@inlined
def _mirror(instance: Instance, source: Solution, target: Solution, node: int) -> None:
    copy_node(instance, source, target, node)
    target.start[node] = instance.horizon - source.end[node]
    target.end[node] = instance.horizon - source.start[node]
    first, count = instance.piece_at[node], source.piece_count[node]
    for piece in range(first, first + count):
        other = 2 * first + count - 1 - piece
        for column in range(source.pieces.shape[1]):
            target.pieces[piece, column] = source.pieces[other, column]
        target.pieces[piece, PIECE_START] = instance.horizon - source.pieces[other, PIECE_END]
        target.pieces[piece, PIECE_END] = instance.horizon - source.pieces[other, PIECE_START]


@inlined
def _advance(
    instance: Instance,
    timetable: Timetable,
    choices: Choices,
    solution: Solution,
    node: int,
    ready: int,
    least_end: int,
) -> bool:
    """Puts a lifted node back where it ends soonest. False if it has no room."""
    wish_for(timetable, solution.team, choices.splits, node)
    wish, latest = choices.mode[node], 2 * instance.horizon
    start, end, mode = find_room_ending_from(instance, timetable, node, wish, ready, latest, least_end)
    if end > solution.end[node] >= least_end and ready <= solution.start[node]:
        can_stay = instance.in_pieces[node] == 0
        if not can_stay:
            can_stay = (
                find_as_it_was(instance, timetable, node, solution.pieces, solution.piece_count[node])[0] != NEVER
            )
        if can_stay:
            book(instance, timetable.booked, solution, node)
            return True
    if start != NEVER:
        occupy(instance, timetable, solution, node, mode, start, end)
    return start != NEVER


@kernel
def _turn_round(
    scope: Scope,
    direction: Direction,
    timetable: Timetable,
    choices: Choices,
    order: Ints,
    source: Solution,
    target: Solution,
) -> bool:
    """Makes `target` of a source that ran the other way in time, advancing nodes in this order. False if it fails."""
    instance = direction.instance
    clear(scope, direction, timetable)
    for node in order:
        _mirror(instance, source, target, node)
        book(instance, timetable.booked, target, node)
    links = instance.predecessors
    for node in order:
        ready, least_end = floors(
            links, node, target.start, target.end, choices.floor[node], direction.earliest_end[node]
        )
        if choices.anchor[node] == UNSET:
            unbook(instance, timetable.booked, target, node)
            if not _advance(instance, timetable, choices, target, node, ready, least_end):
                return False
        elif ready > target.start[node] or least_end > target.end[node]:
            return False
    missing = 0
    for aircraft in scope.aircraft:
        missing += missing_move_time(instance, timetable.booked, aircraft)[0]
    return missing == 0


class Splitting:
    """A node with an anchor in its choices is not lifted."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._prepared = prepared = worker.prepared
        self._instance = instance = prepared.instance
        self._timetable = new_timetable(instance)
        self._timetable.piece_price[0] = min(instance.piece_price, round(PIECES.last_price * prepared.typical_minutes))
        self._choices = new_choices(instance)
        self._choices.splits[:] = instance.can_split
        self._most_crews = ints(instance.mode_at[:-1] + own_mode_counts(instance) - 1)

    def improve(self, start: Solution) -> Search:
        """Goes on from a valid solution that has its pieces, until it is stopped."""
        current, late, trial = copy_of(start), copy_of(start), copy_of(start)
        placements = self._timetable.placements
        while True:
            before = tuple(current.cost[[LATENESS, SECOND]])
            is_valid = self._backward(current, late) and self._forward(current, late, trial)
            after = tuple(trial.cost[[LATENESS, SECOND]])
            if is_valid and after <= before:
                current, trial = trial, current
                self._worker.offer(current)
            yield Effort(
                "splitting", int(placements[0]) / PLACEMENTS_AN_ITERATION, gains=int(is_valid and after < before)
            )
            placements[0] = 0

    def _in_one_bay(self, solution: Solution) -> tuple[Ints, Ints]:
        """Aircraft, and for each the next that waits for it to leave their bay."""
        pairs = []
        next_in: dict[int, int] = {}
        for aircraft in np.lexsort((-solution.first_start, -solution.completion)).tolist():
            bay = int(solution.bay[aircraft])
            if bay in next_in:
                pairs.append((aircraft, next_in[bay]))
            if bay >= 0 and self._instance.parked[aircraft] < 0:
                next_in[bay] = aircraft
        earlier, later = table(pairs, 2).T
        return earlier, later

    def _deadlines(self, current: Solution) -> Array:
        """Each aircraft's completion or, for some, a moment up to which being later costs nothing."""
        instance, random = self._instance, self._worker.random
        if instance.ground_time_first:
            return current.completion
        at_no_cost = np.minimum(instance.due, current.cost[makespan_column(instance)])
        earlier, later = self._in_one_bay(current)
        at_no_cost[earlier] = np.minimum(at_no_cost[earlier], current.first_start[later])
        share = random.random(len(at_no_cost)) * (random.random(len(at_no_cost)) < _GIVING_WAY)
        deadlines: Array = current.completion + share * (at_no_cost - current.completion).clip(0)
        return deadlines

    def _backward(self, current: Solution, late: Solution) -> bool:
        instance = self._instance
        self._choices.floor[:] = (instance.horizon - self._deadlines(current)[instance.aircraft]).clip(0)
        self._choices.anchor[:] = np.maximum(instance.pin, instance.held_from)
        return self._pass(self._prepared.scope.backward, current, late)

    def _forward(self, current: Solution, late: Solution, trial: Solution) -> bool:
        instance, scope = self._instance, self._prepared.scope
        earlier, later = self._in_one_bay(current)
        bay_free_from = filled(len(current.bay))
        np.maximum.at(bay_free_from, later, current.completion[earlier])
        self._choices.floor[:] = np.maximum(instance.earliest_start, bay_free_from[instance.aircraft])
        self._choices.anchor[:] = instance.pin
        if not self._pass(scope.forward, late, trial):
            return False
        evaluate(scope, trial, 0.0)
        return bool((trial.completion[earlier] <= trial.first_start[later]).all())

    def _pass(self, direction: Direction, source: Solution, target: Solution) -> bool:
        """One pass in about the order of time, in which some tasks try more crews."""
        instance, choices, random = self._instance, self._choices, self._worker.random
        nodes, typical = len(source.end), self._prepared.typical_minutes
        key = -source.end + typical * random.random() * random.random(nodes)
        has_own_group = source.mode <= self._most_crews
        wants_more = has_own_group & (instance.can_split > 0) & (random.random(nodes) < _MORE_CREWS * random.random())
        choices.mode[:] = np.where(wants_more, self._most_crews, source.mode)
        in_turn = in_link_order(direction.instance, key)
        return _turn_round(self._prepared.scope, direction, self._timetable, choices, in_turn, source, target)
