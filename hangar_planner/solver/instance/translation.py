"""From a Problem to an Instance, and between Schedules and Solutions."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hangar_planner.model.implied_order import full_aircraft
from hangar_planner.model.parking import bays_for, park
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver.errors import NoPlanError
from hangar_planner.solver.instance import bookings
from hangar_planner.solver.instance.contradictions import contradictions
from hangar_planner.solver.instance.duties import Duties, has_shifts
from hangar_planner.solver.instance.features import NO_FEATURES, Feature
from hangar_planner.solver.instance.history import History
from hangar_planner.solver.instance.independence import independence_arrays
from hangar_planner.solver.instance.instance import (
    GROUP,
    NODE,
    SPARE_PIECES,
    Instance,
    Occupancy,
    own_mode_counts,
    quickest_minutes,
)
from hangar_planner.solver.instance.links import (
    CALENDAR,
    FINISH_START,
    FROM_START,
    LAG,
    LATER,
    LINK_COLUMNS,
    WORKING_LAG,
    Links,
    calendars_of,
    links_both_ways,
    overtaking_links,
)
from hangar_planner.solver.instance.modes import Modes
from hangar_planner.solver.instance.people import Qualifications
from hangar_planner.solver.instance.precedence import make_graph
from hangar_planner.solver.instance.slots import Slots
from hangar_planner.solver.instance.solution import PIECE_TEAM, Solution, close_gates, copy_of, new_solution
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, Ints, filled, ints, offsets, owners, table
from hangar_planner.solver.parameters import PIECES


class Translation:
    """Shifts are unrolled up to `horizon`. `known` gives the crews, people and bays of recorded work.

    Raises NoPlanError for faults that need no search to see.
    """

    def __init__(self, problem: Problem, known: Schedule | None, horizon: int, *, implied_links: bool = True) -> None:
        if reasons := list(contradictions(problem)):
            raise NoPlanError(reasons)
        self.problem = problem
        self.qualifications = Qualifications(problem)
        self.history = History(problem, known, horizon, self.qualifications)
        self.recorded = self.history.slots
        self.duties = Duties(problem, 0, horizon)
        ends = {name: slot.end for name, slot in self.recorded.items()}
        rests = {name: rest.task for name, rest in self.history.rests.items()}
        self.graph = make_graph(problem, ends, rests, horizon, implied_links=implied_links)
        busy = {task.aircraft for task in problem.tasks}
        self.aircraft = [aircraft for aircraft in problem.aircraft if aircraft.name in busy]
        self._known = known or Schedule({})
        self._horizon = horizon
        self._aircraft_number = {aircraft.name: k for k, aircraft in enumerate(self.aircraft)}
        self._group_number = {group.name: k for k, group in enumerate(problem.groups)}
        self._modes = Modes(
            problem,
            self.graph.tasks,
            [(task, slot.crews) for task, slot in bookings.under_way(problem, self.recorded)],
            full=full_aircraft(problem) if rests else (),
            duties=self.duties,
            qualifications=self.qualifications,
        )
        self.people = self._modes.people
        self.instance = self._instance()
        has_details = self.instance.in_pieces[: self.instance.task_count] > 0
        has_details |= (own_mode_counts(self.instance) < np.diff(self.instance.mode_at))[: len(has_details)]
        self._with_details: list[int] = np.flatnonzero(has_details).tolist()
        self._read: tuple[Schedule, Solution] | None = None

    @cached_property
    def _slots(self) -> Slots:
        return Slots(self.problem, self.graph.tasks, self.instance, self.history, self.people, self.duties)

    def keep_close_to(self, old: Schedule) -> None:
        """Makes this the plan that the instance should disturb least. Its recorded work must be as known."""
        self._known = old
        instance, solution = self.instance, self.solution(old)
        instance.old_start[: instance.task_count] = solution.start[: instance.task_count]
        instance.old_piece_count[:] = solution.piece_count
        instance.old_pieces[:] = solution.pieces
        instance.old_team[:] = solution.team

    def schedule(self, solution: Solution) -> Schedule:
        """The solution, with the recorded work added."""
        crews = self.instance.crews[solution.mode]
        rows = zip(solution.start.tolist(), solution.end.tolist(), crews.tolist(), strict=True)
        slots = dict(zip((task.id for task in self.graph.tasks), map(Slot._make, rows), strict=False))
        unchanged = self._as_they_were(solution)
        for node in self._with_details:
            name = self.graph.tasks[node].id
            slots[name] = self._known.slots[name] if unchanged[node] else self._slots.slot(solution, node)
        if self.recorded:
            slots = {task.id: slots.get(task.id) or self.recorded[task.id] for task in self.problem.tasks}
        parked = zip(self.aircraft, solution.bay, strict=True)
        return Schedule(slots, {aircraft.name: self.problem.bays[bay].name for aircraft, bay in parked if bay >= 0})

    def _as_they_were(self, solution: Solution) -> Array:
        """For each node in pieces, whether it has those of the known plan. Who works for which group then stays too."""
        instance = self.instance
        if not self._known.slots or not instance.in_pieces.any():
            return np.zeros(len(solution.start), bool)
        known = self.solution(self._known)
        owner = owners(instance.piece_at)
        is_used = np.arange(len(owner)) - instance.piece_at[owner] < known.piece_count[owner]
        differs = np.bincount(owner, is_used & (known.pieces != solution.pieces).any(axis=1), len(known.start)) > 0
        is_alike: Array = (known.start == solution.start) & (known.end == solution.end) & ~differs
        is_alike &= (known.piece_count == solution.piece_count) & (instance.in_pieces > 0)
        for node in np.flatnonzero(is_alike & (instance.held_from != UNSET)):
            task = self.graph.tasks[node]
            slot = self._known.slots[task.id]
            works_on_hold = between(slot.pieces, int(instance.held_from[node]), int(instance.earliest_start[node]))
            is_alike[node] = slot.start == task.actual_start and not works_on_hold
        return is_alike

    def solution(self, schedule: Schedule) -> Solution:
        """The schedule as it stands, valid or not, and without a cost. A task that it lacks has an UNSET start."""
        if self._read is None or self._read[0] is not schedule:
            self._read = schedule, self._solution(schedule)
        return copy_of(self._read[1])

    def _solution(self, schedule: Schedule) -> Solution:
        instance = self.instance
        solution = new_solution(instance)
        tasks = instance.task_count
        missing = Slot(UNSET, UNSET, 1)
        starts, ends, crews = table((schedule.slots.get(task.id, missing) for task in self.graph.tasks), 3).T
        first_mode = instance.mode_at[:tasks]
        last_mode = first_mode + own_mode_counts(instance)[:tasks] - 1
        solution.mode[:tasks] = (first_mode + crews - instance.crews[first_mode]).clip(first_mode, last_mode)
        solution.start[:tasks] = starts
        solution.end[:tasks] = ends
        for node in self._with_details:
            if (slot := schedule.slots.get(self.graph.tasks[node].id)) is not None:
                self._slots.store(slot, solution, node)
        close_gates(instance, solution)
        numbers = {bay.name: k for k, bay in enumerate(self.problem.bays)}
        for k, aircraft in enumerate(self.aircraft):
            bay = numbers.get(schedule.bays.get(aircraft.name, ""))
            if bay is not None and instance.fits[k, bay]:
                solution.bay[k] = bay
        return solution

    @cached_property
    def features(self) -> Feature:
        """All that the instance asks of a plan."""
        instance, problem = self.instance, self.problem
        working = np.unique(instance.group[instance.minutes > 0])
        first_mode = instance.mode_at[owners(instance.mode_at)]
        present = {
            Feature.CALENDARS: has_shifts(problem) or problem.absences or problem.overtime,
            Feature.SEVERAL_CREWS: any(problem.groups[group].crews != 1 for group in working),
            Feature.CREW_CHOICE: (instance.crews != instance.crews[first_mode]).any(),
            Feature.GROUP_CHOICE: (instance.group != instance.group[first_mode]).any(),
            Feature.PEOPLE: (instance.staffing != NOBODY).any(),
            Feature.SPLITTING: instance.can_split.any(),
            Feature.ALSO_NEEDS: any(task.also_needs for task in self.graph.tasks),
            Feature.PARALLEL_WORK: self._has_parallel_work(),
            Feature.MOVES: instance.stop_at[-1] > 0,
            Feature.DETOURS: instance.stop_at[-1] > 0 and _has_detours(instance),
            Feature.BAYS: problem.bays,
            Feature.PINS: (instance.pin != UNSET).any(),
            Feature.PROGRESS: self.recorded or self.history.rests,
            Feature.DUE_DATES: ((instance.due < NEVER) & (instance.priority > 0)).any(),
            Feature.GROUND_TIME: instance.ground_time_first,
            Feature.TYPED_LINKS: not instance.successors.are_plain or instance.earliest_end.any(),
            Feature.WORKING_LAGS: instance.successors.working_lag.any(),
            Feature.OVERTAKING: _has_overtaking(instance),
        }
        features = NO_FEATURES
        for feature in (feature for feature, is_present in present.items() if is_present):
            features |= feature
        for feature in {resource.feature for resource in self._modes.resources.known}:
            features |= feature
        return features

    def _has_parallel_work(self) -> bool:
        """An aircraft whose tasks form one chain has one at a time, whatever its limit."""
        chains: dict[str, list[int]] = {a.name: [] for a in self.aircraft if self.problem.tasks_at_once(a) != 1}
        if not chains:
            return False
        for node in self.graph.order:
            chains.get(self.graph.aircraft[node], []).append(node)
        links = {
            (link.earlier, link.later)
            for link in self.graph.links
            if link.kind == FINISH_START and min(link.lag, link.working_lag) >= 0
        }
        return not all(pair in links for chain in chains.values() for pair in pairwise(chain))

    def _instance(self) -> Instance:
        problem, graph, tasks = self.problem, self.graph, self.graph.tasks
        nodes = len(graph.aircraft)
        gates = nodes - len(tasks)
        aircraft = ints(self._aircraft_number[name] for name in graph.aircraft)
        successors, predecessors = self._links()
        earliest_end = filled(nodes)
        earliest_end[list(graph.earliest_end)] = list(graph.earliest_end.values())
        modes = self._modes.arrays(gates)
        node = owners(modes["mode_at"])
        can_split = ints([problem.may_split(task) for task in tasks] + [0] * gates)
        is_staffed = np.bincount(node, modes["staffing"] != NOBODY, nodes) > 0
        in_pieces = ints(can_split | is_staffed)
        longest = filled(nodes)
        np.maximum.at(longest, node, modes["minutes"])
        piece_at = offsets(self.most_pieces(longest, in_pieces, can_split))
        independence = independence_arrays(
            problem, tasks, self.history, self.people, modes["mode_at"], modes["staffing"]
        )
        moves = self._moves()
        profiles = bookings.profiles(problem, self.recorded, self._modes, self.duties)
        room = bookings.room_needed(self._modes, modes, np.diff(piece_at) * in_pieces, self.duties)
        segment_at, segments, segment_count = bookings.end_to_end(profiles, room)
        stop_at, stops, stop_count = self._routes(aircraft, moves)
        recorded_end = filled(len(self.aircraft), UNSET)
        for name, slot in self.recorded.items():
            number = self._aircraft_number[problem.task_by_id[name].aircraft]
            recorded_end[number] = max(recorded_end[number], slot.end)
        now = max(0, problem.settings.now or 0)
        held_from = ints(
            [UNSET if t.actual_start is None else max(now, t.actual_start) for t in tasks] + [UNSET] * gates
        )
        typical = float(longest.sum() / len(tasks)) if len(tasks) > PIECES.free_up_to_tasks else 0.0
        return Instance(
            task_count=len(tasks),
            horizon=self._horizon,
            ground_time_first=problem.settings.objective == "ground time",
            shortest_piece=max(1, problem.settings.shortest_piece),
            piece_price=round(PIECES.price * typical),
            staff=self.people.staff,
            first_word=self._modes.first_word,
            aircraft=aircraft,
            earliest_start=ints(graph.earliest_start),
            earliest_end=earliest_end,
            pin=ints([UNSET if t.pinned_start is None else t.pinned_start for t in tasks] + [UNSET] * gates),
            can_pause=ints([task.can_pause for task in tasks] + [0] * gates),
            can_split=can_split,
            can_hand_over=ints([task.can_hand_over for task in tasks] + [0] * gates),
            in_pieces=in_pieces,
            needs_people=ints(is_staffed),
            is_worth_splitting=ints(can_split & ((longest >= PIECES.least_to_split * typical) | (held_from != UNSET))),
            held_from=held_from,
            old_start=filled(nodes, UNSET),
            old_piece_count=filled(nodes),
            old_pieces=filled((int(piece_at[-1]), PIECE_TEAM + self.people.words)),
            old_team=filled((nodes, self.people.words)),
            successors=successors,
            predecessors=predecessors,
            rank=ints(np.argsort(graph.order)),
            piece_at=piece_at,
            kind=ints(resource.kind for resource in self._modes.resources.known),
            segment_at=segment_at,
            arrival=ints(a.arrival or 0 for a in self.aircraft),
            due=ints(NEVER if a.due is None else min(a.due, NEVER) for a in self.aircraft),
            priority=np.array([a.priority for a in self.aircraft], dtype=np.float64),
            recorded_end=recorded_end,
            stop_at=stop_at,
            moves=moves,
            recorded=Occupancy(segments, segment_count, stops, stop_count, np.zeros_like(independence["barred"])),
            **modes,
            **independence,
            **self._bays(),
        )

    def _links(self) -> tuple[Links, Links]:
        """For a group that is always on duty, a working lag is clock time."""
        graph = self.graph
        rows = table(((a.earlier, a.later, a.lag, a.kind, a.working_lag, 0) for a in graph.links), LINK_COLUMNS)
        of_group: dict[str, list[int]] = defaultdict(list)
        for row in np.flatnonzero(rows[:, WORKING_LAG]).tolist():
            of_group[graph.tasks[rows[row, LATER]].group].append(row)
        calendars = [self.duties.windows({group: 1}) for group in of_group]
        for number, own in enumerate(of_group.values()):
            rows[own, CALENDAR] = number
            if calendars[number].tolist() == [[0, self._horizon]]:
                rows[own, LAG] += rows[own, WORKING_LAG]
                rows[own, WORKING_LAG] = 0
        return links_both_ways(rows, len(graph.aircraft), calendars_of(calendars, self._horizon))

    def most_pieces(self, minutes: Ints, in_pieces: Ints, can_split: Ints) -> Ints:
        """For nodes of these lengths, if each worked through the shortest stretches between changes of duty."""
        stretches = np.sort(np.diff(self.duties.changes()))
        whole_stretches = np.searchsorted(np.cumsum(stretches), minutes)
        # And one at each end, and one past the horizon.
        most = np.minimum(whole_stretches + 3, len(stretches) + 1)
        if len(minutes) <= PIECES.roomy_up_to_nodes:
            most += SPARE_PIECES * (in_pieces + can_split)
        else:
            most += in_pieces * (most < 3) + can_split
        for node in np.flatnonzero(in_pieces) if self._known.slots else ():
            if known := self._known.slots.get(self.graph.tasks[node].id):
                most[node] = max(most[node], len(known.pieces))
        return ints(most)

    def _moves(self) -> Ints:
        number = self._group_number
        moves = filled((len(number), len(number)))
        for (source, target), minutes in self.problem.moves.items():
            if source in number and target in number:
                moves[number[source], number[target]] = minutes
        return moves

    def _routes(self, aircraft_of: Ints, moves: Ints) -> tuple[Ints, Ints, Ints]:
        """Where each aircraft's route begins, all their stops with room for every task, and how many each has."""
        has_moves = bool(moves.any())
        routed = [has_moves and self.problem.tasks_at_once(aircraft) == 1 for aircraft in self.aircraft]
        visited: list[list[tuple[int, int, int]]] = [[] for _ in routed]
        past = bookings.occupying(self.problem, self.recorded)
        for task, slot in sorted(past, key=lambda pair: (pair[1].end, pair[1].start)):
            if routed[number := self._aircraft_number[task.aircraft]]:
                visited[number].append((slot.start, slot.end, self._group_number[task.group]))
        counts = ints(map(len, visited))
        stop_at = offsets(ints(routed) * (np.bincount(aircraft_of, minlength=len(routed)) + counts))
        stops = filled((int(stop_at[-1]), 4), -1)
        for at, route in zip(stop_at, visited, strict=False):
            stops[at : at + len(route), :NODE] = table(route, 3)
        return stop_at, stops, counts

    def _bays(self) -> dict[str, Any]:
        problem = self.problem
        number = {bay.name: k for k, bay in enumerate(problem.bays)}
        fits = filled((len(self.aircraft), len(number)))
        for k, aircraft in enumerate(self.aircraft):
            fits[k, [number[bay] for bay in bays_for(problem, aircraft)]] = 1
        fits *= fits.sum(axis=0, dtype=np.int32)
        stays: dict[str, tuple[int, int]] = {}
        begun = {name: Slot(rest.task.actual_start or 0, NEVER) for name, rest in self.history.rests.items()}
        for name, slot in (self.recorded | begun).items():
            owner = problem.task_by_id[name].aircraft
            start, end = stays.get(owner, (slot.start, slot.end))
            stays[owner] = min(start, slot.start), max(end, slot.end)
        for name in stays.keys() & set(self.graph.aircraft):
            stays[name] = stays[name][0], NEVER
        parked = park(problem, stays, self._known.bays)
        return {"fits": fits, "parked": ints(number.get(parked.get(a.name, ""), -1) for a in self.aircraft)}


def _has_overtaking(instance: Instance) -> bool:
    """A lead that is shorter than the earlier task lets nothing overtake."""
    links = instance.successors
    if links.are_plain:
        return False
    least_gap = links.lag + np.where(links.kind & FROM_START, 0, quickest_minutes(instance)[owners(links.at)])
    return bool(overtaking_links(replace(links, lag=least_gap)).any())


def _has_detours(instance: Instance) -> bool:
    """Whether a short task with a third group can be quicker than some direct move."""
    moves = instance.moves
    minutes = instance.minutes
    shortest = np.full(len(moves), NEVER)
    np.minimum.at(shortest, instance.group[minutes > 0], minutes[minutes > 0])
    recorded = instance.recorded.stops[:, GROUP]
    shortest[recorded[recorded >= 0]] = 0
    vias = np.flatnonzero(shortest < NEVER)
    return any((moves[:, [via]] + shortest[via] + moves[[via]] < moves).any() for via in vias)
