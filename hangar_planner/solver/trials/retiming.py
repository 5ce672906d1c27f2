"""A translation whose overtime can be exchanged in a fraction of the time that a new one takes."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from hangar_planner.model.problem import HOUR, WEEK, Overtime, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.instance import bookings
from hangar_planner.solver.instance.duties import Duties, without_repeats
from hangar_planner.solver.instance.instance import CREWS, PEOPLE, ZONE, crews_on_duty, quickest_minutes
from hangar_planner.solver.instance.pools import Pools
from hangar_planner.solver.instance.translation import Translation
from hangar_planner.solver.jit.arrays import Array, Floats, Ints, ints

_IDLE_RATE = 0.1
"""A minute in which nobody is on duty counts as so much of a working minute."""


class Retimable(Translation):
    """It stays close to `plan`."""

    def __init__(self, problem: Problem, plan: Schedule, horizon: int) -> None:
        super().__init__(problem, plan, horizon)
        self.keep_close_to(plan)
        instance = self.instance
        self._without_tasks = replace(problem, tasks=())
        self._room = np.diff(instance.segment_at) - instance.recorded.segment_count
        self._is_cut_by_overtime = np.isin(instance.kind, (CREWS, ZONE, PEOPLE))
        self.has_working_lags = any(link.working_lag for link in self.graph.links)
        self.typical_minutes = max(1.0, float(quickest_minutes(instance).sum()) / max(1, instance.task_count))
        times, on_duty = crews_on_duty(instance, np.arange(len(problem.groups)))
        self.most_crews = max(1, int(on_duty.max()))
        """On duty at once, in all groups."""
        rate = _IDLE_RATE + (1 - _IDLE_RATE) * on_duty / self.most_crews
        self._moments = np.append(times, 3 * horizon).astype(np.float64)
        self._readings = np.append(0, np.cumsum(np.diff(self._moments) * rate))

    def most_pieces(self, minutes: Ints, in_pieces: Ints, can_split: Ints) -> Ints:
        """Other overtime can break a task in other places."""
        return ints(super().most_pieces(minutes, in_pieces, can_split) + minutes.clip(max=WEEK) // HOUR + 2)

    def working_minutes(self, moments: Array) -> Floats:
        """Up to each moment, in the usual hours. A minute counts by the share of the most crews that is on duty."""
        return np.asarray(np.interp(moments, self._moments, self._readings))

    def with_overtime(self, overtime: tuple[Overtime, ...]) -> Retimable:
        """In place of the problem's. Tasks, modes and the ends of started work stay as they are."""
        other, instance = copy(self), self.instance
        vars(other).pop("_slots", None)
        other.duties = Duties(replace(self._without_tasks, overtime=overtime), 0, self._horizon)
        if self.problem.people:
            self._add_pools(other.duties)
        profiles = bookings.profiles(self.problem, self.recorded, self._modes, other.duties)
        room = self._room + 2 * len(overtime) * self._is_cut_by_overtime
        segment_at, segments, counts = bookings.end_to_end(profiles, room)
        recorded = replace(instance.recorded, segments=segments, segment_count=counts)
        other.instance = replace(instance, segment_at=segment_at, recorded=recorded)
        if self.has_working_lags:
            successors, predecessors = other._links()
            other.instance = replace(other.instance, successors=successors, predecessors=predecessors)
        return other

    def _add_pools(self, duties: Duties) -> None:
        people = self.people
        Pools(people, self.qualifications, duties).words()
        on_duty = people.on_duty(duties)
        for number, staffing in enumerate(people.staffings):
            if (name := ("people", f"calendar {number}")) in self.duties.pools:
                times, level = people.could_staff(staffing, duties.attendance.times, on_duty)
                duties.pools[name] = without_repeats(times, level * len(people.names))
