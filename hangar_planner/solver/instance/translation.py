"""From a Problem to an Instance, and between Schedules and Solutions."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hangar_planner.model.parking import bays_for, park
from hangar_planner.model.problem import LONGEST_PLAN, Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver.errors import NoPlanError
from hangar_planner.solver.instance import history
from hangar_planner.solver.instance.contradictions import contradictions
from hangar_planner.solver.instance.duties import Duties
from hangar_planner.solver.instance.features import NO_FEATURES, Feature
from hangar_planner.solver.instance.instance import (
    CREWS,
    FINISH_START,
    GROUP,
    NODE,
    TIME,
    Instance,
    Occupancy,
    links_both_ways,
    quickest_minutes,
)
from hangar_planner.solver.instance.precedence import make_graph
from hangar_planner.solver.instance.resources import Resources
from hangar_planner.solver.instance.solution import Solution, close_gates, new_solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Ints, filled, ints, offsets, owners, table

_SPARE_SEGMENTS = 4
"""Room in each profile for the rows that close it, and that a scope or its mirror image adds."""


class Translation:
    """Shifts are unrolled up to `horizon`. `old` gives the old starts, and the crews and bays of recorded work.

    Raises NoPlanError for faults that need no search to see.
    """

    def __init__(self, problem: Problem, old: Schedule | None, horizon: int, *, implied_links: bool = True) -> None:
        if reasons := list(contradictions(problem)):
            raise NoPlanError(reasons)
        self.problem = problem
        self.recorded = history.recorded_slots(problem, old, horizon)
        self.duties = Duties(problem, 0, horizon)
        ends = {name: slot.end for name, slot in self.recorded.items()}
        self.graph = make_graph(problem, ends, implied_links=implied_links)
        busy = {task.aircraft for task in problem.tasks}
        self.aircraft = [aircraft for aircraft in problem.aircraft if aircraft.name in busy]
        self._old = old or Schedule({})
        self._horizon = horizon
        self._aircraft_number = {aircraft.name: k for k, aircraft in enumerate(self.aircraft)}
        self._group_number = {group.name: k for k, group in enumerate(problem.groups)}
        self._resources = Resources(problem)
        self.instance = self._instance()

    def schedule(self, solution: Solution) -> Schedule:
        """The solution, with the recorded work added."""
        crews = self.instance.crews[solution.mode]
        rows = zip(solution.start.tolist(), solution.end.tolist(), crews.tolist(), strict=True)
        slots = dict(zip((task.id for task in self.graph.tasks), map(Slot._make, rows), strict=False))
        if self.recorded:
            slots = {task.id: slots.get(task.id) or self.recorded[task.id] for task in self.problem.tasks}
        parked = zip(self.aircraft, solution.bay, strict=True)
        return Schedule(slots, {aircraft.name: self.problem.bays[bay].name for aircraft, bay in parked if bay >= 0})

    def solution(self, schedule: Schedule) -> Solution:
        """The schedule as it stands, valid or not, and without a cost. A task that it lacks has an UNSET start."""
        instance = self.instance
        solution = new_solution(instance)
        tasks = instance.task_count
        missing = Slot(UNSET, UNSET, 1)
        starts, ends, crews = table((schedule.slots.get(task.id, missing) for task in self.graph.tasks), 3).T
        first_mode = instance.mode_at[:tasks]
        last_mode = instance.mode_at[1 : tasks + 1] - 1
        solution.mode[:tasks] = (first_mode + crews - instance.crews[first_mode]).clip(first_mode, last_mode)
        solution.start[:tasks] = starts
        solution.end[:tasks] = ends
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
        present = {
            Feature.CALENDARS: problem.shifts or problem.absences or problem.overtime,
            Feature.SEVERAL_CREWS: any(problem.groups[group].crews != 1 for group in working),
            Feature.CREW_CHOICE: len(instance.crews) > len(instance.aircraft),
            Feature.ALSO_NEEDS: any(task.also_needs for task in self.graph.tasks),
            Feature.PARALLEL_WORK: self._has_parallel_work(),
            Feature.MOVES: instance.stop_at[-1] > 0,
            Feature.DETOURS: instance.stop_at[-1] > 0 and _has_detours(instance),
            Feature.BAYS: problem.bays,
            Feature.PINS: (instance.pin != UNSET).any(),
            Feature.PROGRESS: self.recorded,
            Feature.DUE_DATES: ((instance.due < NEVER) & (instance.priority > 0)).any(),
            Feature.GROUND_TIME: instance.ground_time_first,
            Feature.TYPED_LINKS: (instance.successors.kind != FINISH_START).any(),
        }
        features = NO_FEATURES
        for feature in (feature for feature, is_present in present.items() if is_present):
            features |= feature
        for feature in {resource.feature for resource in self._resources.known}:
            features |= feature
        return features

    def _has_parallel_work(self) -> bool:
        """An aircraft whose tasks form one chain has one at a time, whatever its limit."""
        chains: dict[str, list[int]] = {a.name: [] for a in self.aircraft if self.problem.tasks_at_once(a) != 1}
        if not chains:
            return False
        for node in self.graph.order:
            chains.get(self.graph.aircraft[node], []).append(node)
        links = {(link.earlier, link.later) for link in self.graph.links}
        return not all(pair in links for chain in chains.values() for pair in pairwise(chain))

    def _instance(self) -> Instance:
        graph, tasks = self.graph, self.graph.tasks
        gates = len(graph.aircraft) - len(tasks)
        aircraft = ints(self._aircraft_number[name] for name in graph.aircraft)
        links = table(((link.earlier, link.later, link.lag, FINISH_START) for link in graph.links), 4)
        successors, predecessors = links_both_ways(links, len(aircraft))
        modes = self._modes(gates)
        moves = self._moves()
        segment_at, segments, segment_count = self._profiles(modes["resource"])
        stop_at, stops, stop_count = self._routes(aircraft, moves)
        recorded_end = filled(len(self.aircraft), UNSET)
        for name, slot in self.recorded.items():
            number = self._aircraft_number[self.problem.task_by_id[name].aircraft]
            recorded_end[number] = max(recorded_end[number], slot.end)
        old = self._old.slots
        return Instance(
            task_count=len(tasks),
            horizon=self._horizon,
            ground_time_first=self.problem.settings.objective == "ground time",
            aircraft=aircraft,
            earliest_start=ints(graph.earliest_start),
            pin=ints([UNSET if t.pinned_start is None else t.pinned_start for t in tasks] + [UNSET] * gates),
            can_pause=ints([task.can_pause for task in tasks] + [0] * gates),
            old_start=ints([old[t.id].start if t.id in old else UNSET for t in tasks] + [UNSET] * gates),
            successors=successors,
            predecessors=predecessors,
            piece_at=offsets(self.most_pieces(modes["minutes"][modes["mode_at"][:-1]])),
            kind=ints(resource.kind for resource in self._resources.known),
            segment_at=segment_at,
            arrival=ints(a.arrival or 0 for a in self.aircraft),
            due=ints(NEVER if a.due is None else min(a.due, NEVER) for a in self.aircraft),
            priority=np.array([a.priority for a in self.aircraft], dtype=np.float64),
            recorded_end=recorded_end,
            stop_at=stop_at,
            moves=moves,
            recorded=Occupancy(segments, segment_count, stops, stop_count),
            **modes,
            **self._bays(),
        )

    def _modes(self, gates: int) -> dict[str, Any]:
        """A mode for each crew size that a task can have, with its own needs. A gate has one that needs nothing."""
        tasks = self.graph.tasks
        sizes = self._crew_sizes()
        mode_at = offsets([len(choices) for choices in sizes] + [1] * gates)
        node = owners(mode_at)
        crews = ints([size for choices in sizes for size in choices] + [0] * gates)
        minutes = [task.minutes(size) for task, choices in zip(tasks, sizes, strict=True) for size in choices]
        needs = [self._resources.needs(task) for task in tasks]
        task_need_at = offsets([len(own) for own in needs] + [0] * gates)
        need_at = offsets(np.diff(task_need_at)[node])
        mode = owners(need_at)
        rows = table((need for own in needs for need in own), 3)
        resource, amount, per_crew = rows[task_need_at[node[mode]] + np.arange(len(mode)) - need_at[mode]].T
        return {
            "mode_at": mode_at,
            "group": ints([self._group_number[task.group] for task in tasks] + [0] * gates)[node],
            "crews": crews,
            "minutes": ints([min(length, LONGEST_PLAN + 1) for length in minutes] + [0] * gates),
            "need_at": need_at,
            "resource": ints(resource),
            "amount": ints(amount + per_crew * crews[mode]),
        }

    def _crew_sizes(self) -> list[range]:
        """For each task, without the sizes that its group or zone could never take."""
        most = {group: int(levels.max()) for group, (_, levels) in self.duties.lines.items()}
        if self._horizon < LONGEST_PLAN:  # there may be overtime beyond it
            beyond = sum(row.crews or NEVER for row in self.problem.overtime)
            most = {group: crews + beyond for group, crews in most.items()}
        room = {zone.name: zone.crews for zone in self.problem.zones if zone.crews is not None}

        def sizes(task: Task) -> range:
            if task.max_crews is None or task.is_milestone:
                return range(task.crews, task.crews + 1)
            top = min(task.crew_choices[-1], most[task.group], room.get(task.zone or "", NEVER))
            return range(task.crews, max(task.crews, top) + 1)

        return [sizes(task) for task in self.graph.tasks]

    def most_pieces(self, minutes: Ints) -> Ints:
        """For tasks of these lengths, if each worked through the shortest stretches between changes of duty."""
        stretches = np.sort(np.diff(self.duties.changes()))
        whole_stretches = np.searchsorted(np.cumsum(stretches), minutes)
        return ints(
            np.minimum(whole_stretches + 3, len(stretches) + 1)
        )  # and one at each end, and one past the horizon

    def _moves(self) -> Ints:
        number = self._group_number
        moves = filled((len(number), len(number)))
        for (source, target), minutes in self.problem.moves.items():
            if source in number and target in number:
                moves[number[source], number[target]] = minutes
        return moves

    def _profiles(self, needed: Ints) -> tuple[Ints, Ints, Ints]:
        """Where each profile begins, all their segments with room for every booking, and how many each has."""
        profiles = history.profiles(self.problem, self.recorded, self._resources, self.duties)
        counts = ints(map(len, profiles))
        room = counts + 2 * np.bincount(needed, minlength=len(profiles)) + _SPARE_SEGMENTS
        if any(task.also_needs for task in self.graph.tasks):  # such a task also pauses when another group goes home
            is_group = np.array([resource.kind == CREWS for resource in self._resources.known])
            room += is_group * len(self.duties.changes())
        segment_at = offsets(room)
        segments = filled((int(segment_at[-1]), 3))
        segments[:, TIME] = NEVER
        for at, profile in zip(segment_at, profiles, strict=False):
            segments[at : at + len(profile)] = profile
        return segment_at, segments, counts

    def _routes(self, aircraft_of: Ints, moves: Ints) -> tuple[Ints, Ints, Ints]:
        """Where each aircraft's route begins, all their stops with room for every task, and how many each has."""
        has_moves = bool(moves.any())
        routed = [has_moves and self.problem.tasks_at_once(aircraft) == 1 for aircraft in self.aircraft]
        visited: list[list[tuple[int, int, int]]] = [[] for _ in routed]
        past = history.occupying(self.problem, self.recorded)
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
        for name, slot in self.recorded.items():
            owner = problem.task_by_id[name].aircraft
            start, end = stays.get(owner, (slot.start, slot.end))
            stays[owner] = min(start, slot.start), max(end, slot.end)
        for name in stays.keys() & set(self.graph.aircraft):
            stays[name] = stays[name][0], NEVER
        parked = park(problem, stays, self._old.bays)
        return {"fits": fits, "parked": ints(number.get(parked.get(a.name, ""), -1) for a in self.aircraft)}


def _has_detours(instance: Instance) -> bool:
    moves = instance.moves
    minutes = quickest_minutes(instance)
    shortest = np.full(len(moves), NEVER)
    np.minimum.at(shortest, instance.group[instance.mode_at[:-1]][minutes > 0], minutes[minutes > 0])
    recorded = instance.recorded.stops[:, GROUP]
    shortest[recorded[recorded >= 0]] = 0
    vias = np.flatnonzero(shortest < NEVER)
    return any((moves[:, [via]] + shortest[via] + moves[[via]] < moves).any() for via in vias)
