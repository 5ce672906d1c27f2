"""Chooses crew sizes and bays with which all pinned tasks fit together, as an integer program solved by HiGHS.

Pins that came from a tight plan leave few such choices, which a search by single changes seldom finds. Every valid
solution makes one of them, so where there is none, that is a proof. Where every task is pinned, each is a solution.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from hangar_planner.solver.decoding.placing import find_counted_room, new_timetable
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.priority_rules import latest_starts
from hangar_planner.solver.decoding.profiles import lay_out
from hangar_planner.solver.decoding.scope import clear
from hangar_planner.solver.decoding.serial import ANY_BAY, evaluate
from hangar_planner.solver.instance.features import RULES_OF_A_HANGAR
from hangar_planner.solver.instance.instance import CREWS, FREE, STATE, TIME, profile, quickest_minutes
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_START, Solution, close_gates, new_solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, ints
from hangar_planner.solver.parameters import EXACT

SUPPORTS = RULES_OF_A_HANGAR
_INFEASIBLE = 2
"""SciPy's status."""


class _Option(NamedTuple):
    """A pinned task in one of its modes. Its place in the list of options is its variable."""

    task: int
    mode: int
    start: int
    end: int
    pieces: list[list[int]]


@dataclass(frozen=True)
class Arrangement:
    solution: Solution | None
    """Holds the pinned tasks and their aircraft's bays. It is whole, and has its cost, if every task is pinned."""
    is_impossible: bool = False


def arrange_pins(prepared: Prepared) -> Arrangement:
    """It assumes that no single pin is impossible by itself, as `Prepared.earliest` tells."""
    if not prepared.suits(SUPPORTS):
        return Arrangement(None)
    program = _Program(prepared)
    if {option.task for option in program.options} != set(program.pinned):
        return Arrangement(None, is_impossible=True)
    return program.solve()


class _Program:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        instance = self._instance = prepared.instance
        self.pinned: list[int] = np.flatnonzero(instance.pin != UNSET).tolist()
        self.options = list(self._options())
        self._variables = len(self.options)
        self._rows: list[tuple[list[int], list[int], float, float]] = []
        """(variables, their factors, least, most)"""
        self._bay_variables: dict[int, dict[int, int]] = {}
        self._of_task: dict[int, list[int]] = defaultdict(list)
        for number, option in enumerate(self.options):
            self._of_task[option.task].append(number)
        for numbers in self._of_task.values():
            self._add(numbers, least=1, most=1)
        self._limit_resources()
        self._limit_bays()

    def _add(
        self, variables: Iterable[int], *, least: float = 0, most: float, factors: list[int] | None = None
    ) -> None:
        listed = list(variables)
        self._rows.append((listed, factors or [1] * len(listed), least, most))

    def _options(self) -> Iterable[_Option]:
        """The modes that fit around recorded work, and end in time for the pins that follow."""
        instance, scope = self._instance, self._prepared.scope
        latest_end = self._latest_ends()
        timetable, scratch = new_timetable(instance), new_solution(instance)
        clear(scope, scope.forward, timetable)
        for task in self.pinned:
            pin = int(instance.pin[task])
            for mode in range(instance.mode_at[task], instance.mode_at[task + 1]):
                start, end, found = find_counted_room(instance, timetable, task, mode, pin, pin)
                if start == pin and found == mode and end <= latest_end[task]:
                    lay_out(instance, timetable, scratch, task, mode, pin)
                    pieces = scratch.pieces[instance.piece_at[task] :][: scratch.piece_count[task]]
                    yield _Option(task, mode, pin, end, pieces[:, [PIECE_START, PIECE_END]].tolist())

    def _latest_ends(self) -> list[float]:
        instance = self._instance
        is_pinned = instance.pin != UNSET
        # A pinned task holds its predecessors to its pin, whatever its length.
        minutes = ints(np.where(is_pinned, 0, quickest_minutes(instance)))
        latest_start = latest_starts(instance, self._prepared.order, minutes, np.where(is_pinned, instance.pin, np.inf))
        links = instance.successors
        latest_end = [
            min(latest_start[links.other[first:last]] - links.lag[first:last], default=np.inf)
            for first, last in pairwise(links.at.tolist())
        ]
        # With a free task to come between, a move could be shorter. So moves count only where there is none.
        for aircraft in np.flatnonzero(np.diff(instance.stop_at)) if self._prepared.is_all_pinned else ():
            own = np.flatnonzero((instance.aircraft == aircraft) & (quickest_minutes(instance) > 0))
            route = [(instance.pin[t], instance.pin[t] + 1, instance.group[instance.mode_at[t]], t) for t in own]
            past = instance.recorded.stops[instance.stop_at[aircraft] :][: instance.recorded.stop_count[aircraft]]
            route = sorted(route + [tuple(stop) for stop in past.tolist()], key=lambda stop: (stop[1], stop[0]))
            for (_, end, group, task), (start, _, next_group, next_task) in pairwise(route):
                leave_by = start - instance.moves[group, next_group]
                if task >= 0:
                    latest_end[task] = min(latest_end[task], leave_by)
                elif next_task >= 0 and end > leave_by:
                    latest_end[next_task] = -np.inf
        return latest_end

    def _limit_resources(self) -> None:
        instance = self._instance
        uses: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)
        for number, option in enumerate(self.options):
            for need in range(instance.need_at[option.mode], instance.need_at[option.mode + 1]):
                resource = int(instance.resource[need])
                spans = option.pieces if instance.kind[resource] == CREWS else [[option.start, option.end]]
                uses[resource] += [(number, start, end, int(instance.amount[need])) for start, end in spans]
        for resource, rows in uses.items():
            numbers, starts, ends, amounts = np.array(rows).T
            segments = profile(instance, resource)
            # The load rises only where something starts, and the room falls only where the profile changes.
            changes = segments[(segments[:, TIME] > starts.min()) & (segments[:, TIME] < ends.max()), TIME]
            for moment in np.union1d(starts, changes):
                under_way = np.flatnonzero((starts <= moment) & (moment < ends))
                if instance.kind[resource] == STATE:
                    for one, other in combinations(under_way, 2):
                        if amounts[one] != amounts[other]:
                            self._add([numbers[one], numbers[other]], most=1)
                    continue
                free = max(0, segments[np.searchsorted(segments[:, TIME], moment, "right") - 1, FREE])
                if amounts[under_way].sum() > free:
                    self._add(numbers[under_way], most=free, factors=amounts[under_way].tolist())

    def _limit_bays(self) -> None:
        """An aircraft stands in its bay at least from its first to its last pinned or recorded work."""
        instance, translation = self._instance, self._prepared.translation
        if not instance.fits.size:
            return
        entry: dict[int, int] = {}
        number_of = {aircraft.name: k for k, aircraft in enumerate(translation.aircraft)}
        for name, slot in translation.recorded.items():
            aircraft = number_of[translation.problem.task_by_id[name].aircraft]
            entry[aircraft] = min(entry.get(aircraft, NEVER), slot.start)
        begun = set(entry)
        sure_end = instance.recorded_end.tolist()
        of_aircraft: dict[int, list[int]] = defaultdict(list)
        for task, numbers in self._of_task.items():
            aircraft = int(instance.aircraft[task])
            entry[aircraft] = min(entry.get(aircraft, NEVER), int(instance.pin[task]))
            sure_end[aircraft] = max(sure_end[aircraft], min(self.options[number].end for number in numbers))
            of_aircraft[aircraft] += numbers
        for aircraft in entry:
            bays = [b for b, fits in enumerate(instance.fits[aircraft]) if fits or b == instance.parked[aircraft]]
            self._bay_variables[aircraft] = {bay: self._variables + k for k, bay in enumerate(bays)}
            self._variables += len(bays)
            self._add(self._bay_variables[aircraft].values(), least=1, most=1)
        staying = sorted((a for a in entry if sure_end[a] > entry[a]), key=entry.__getitem__)
        for first, second in combinations(staying, 2):
            if first in begun and second in begun:
                continue
            overlapping = [number for number in of_aircraft[first] if self.options[number].end > entry[second]]
            for bay in self._bay_variables[first].keys() & self._bay_variables[second].keys():
                both = [self._bay_variables[first][bay], self._bay_variables[second][bay]]
                if sure_end[first] > entry[second]:
                    self._add(both, most=1)
                else:
                    for number in overlapping:
                        self._add([*both, number], most=2)

    def solve(self) -> Arrangement:
        # SciPy takes half a second to load, which most solves need not pay.
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        variables, factors, least, most = zip(*self._rows, strict=True)
        row_at = np.concatenate([[0], np.cumsum([len(row) for row in variables])])
        shape = (len(variables), self._variables)
        matrix = csr_array((np.concatenate(factors), ints(np.concatenate(variables)), ints(row_at)), shape)
        costs = np.zeros(self._variables)
        for aircraft, bays in self._bay_variables.items():
            if (parked := self._instance.parked[aircraft]) >= 0:  # the decoder knows no other bay for it
                costs[bays[parked]] = -1
        found = milp(
            costs,
            constraints=LinearConstraint(matrix, least, most),
            integrality=np.ones(self._variables),
            bounds=Bounds(0, 1),
            options={"time_limit": EXACT.pin_seconds},
        )
        if found.x is None:
            return Arrangement(None, is_impossible=found.status == _INFEASIBLE)
        return Arrangement(self._solution(set(np.flatnonzero(found.x > 0.5).tolist())))

    def _solution(self, chosen: set[int]) -> Solution:
        solution = new_solution(self._instance)
        solution.bay[:] = ANY_BAY
        for number, option in enumerate(self.options):
            if number in chosen:
                solution.start[option.task] = option.start
                solution.end[option.task] = option.end
                solution.mode[option.task] = option.mode
        for aircraft, bays in self._bay_variables.items():
            solution.bay[aircraft] = next(bay for bay, variable in bays.items() if variable in chosen)
        if self._prepared.is_all_pinned:
            close_gates(self._instance, solution)
            evaluate(self._prepared.scope, solution, 0.0)
        return solution
