"""The solver's front door for trying other hours on duty, and for bringing the plan found back towards the old one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hangar_planner.model.problem import HOUR, WEEK, Overtime, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import whole_scope
from hangar_planner.solver.decoding.serial import Choices, decode, new_choices, new_decoder
from hangar_planner.solver.incumbent import Incumbent
from hangar_planner.solver.instance import bookings
from hangar_planner.solver.instance.duties import Duties, crews_needed, without_repeats
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.pools import Pools
from hangar_planner.solver.instance.solution import Solution, is_valid, new_solution
from hangar_planner.solver.instance.translation import Translation
from hangar_planner.solver.jit.arrays import UNSET, Ints, ints
from hangar_planner.solver.replanning.disturbance import ByPrice, settling_prices
from hangar_planner.solver.replanning.searches import Repairs
from hangar_planner.solver.search.worker import Shared, Worker

_REMEMBERED = 8
"""Translations that a replay keeps."""
_CUTS = 10
"""The moments at which a new plan is tried joined to the old one."""


class _Retimed(Translation):
    """A translation whose overtime can be exchanged in a fraction of the time that a new one takes."""

    def most_pieces(self, minutes: Ints, in_pieces: Ints, can_split: Ints) -> Ints:
        """Other overtime can break a task in other places."""
        return ints(super().most_pieces(minutes, in_pieces, can_split) + minutes.clip(max=WEEK) // HOUR + 2)

    def with_overtime(self, overtime: tuple[Overtime, ...]) -> _Retimed:
        """Tasks, modes and the ends of started work stay as they are."""
        other, instance = copy(self), self.instance
        vars(other).pop("_slots", None)
        other.duties = Duties(replace(self.problem, tasks=(), overtime=overtime), 0, self._horizon)
        if self.problem.people:
            self._add_pools(other.duties)
        profiles = bookings.profiles(self.problem, self.recorded, self._modes, other.duties)
        pieces = np.diff(instance.piece_at) * instance.in_pieces
        room = bookings.room_needed(self._modes, vars(instance), pieces, other.duties)
        segment_at, segments, counts = bookings.end_to_end(profiles, room)
        recorded = replace(instance.recorded, segments=segments, segment_count=counts)
        other.instance = replace(instance, segment_at=segment_at, recorded=recorded)
        if any(link.working_lag for link in self.graph.links):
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


class Played:
    """One outcome of a `Replay`."""

    def __init__(self, translation: Translation, solution: Solution, *, is_in_place: bool) -> None:
        self.is_in_place = is_in_place
        self._translation = translation
        self._solution = solution
        names = (aircraft.name for aircraft in translation.aircraft)
        self.releases: Mapping[str, int] = dict(zip(names, solution.completion.tolist(), strict=True))

    def schedule(self) -> Schedule:
        """The caller must check it, as a replay takes short cuts with licences and working lags."""
        return self._translation.schedule(self._solution)


class _Order(NamedTuple):
    translation: _Retimed
    closed_up: Choices
    in_place: Choices


class Replay:
    """Plays a plan's order of work, with its crew sizes and bays, under other overtime. No search is involved."""

    def __init__(self, problem: Problem, schedule: Schedule, until: int) -> None:
        """No plan that goes on much beyond `until` is of interest."""
        self._problem = problem
        self._schedule = schedule
        self._horizon = max(until, *(slot.end for slot in schedule.slots.values())) + 2 * WEEK
        self._order_with = lru_cache(_REMEMBERED)(self._order)
        self._started_until: dict[str | None, int] = defaultdict(int)
        """For each group or person, and under None for all, the last end of the started work that they could do."""
        for task, slot in bookings.under_way(problem, self._order_with(()).translation.recorded):
            groups = crews_needed(task, slot.crews)
            for name in (None, *groups, *(name for group in groups for name in problem.members.get(group, ()))):
                self._started_until[name] = max(self._started_until[name], slot.end)

    def _order(self, extra: tuple[Overtime, ...]) -> _Order:
        problem = replace(self._problem, overtime=self._problem.overtime + extra)
        translation = _Retimed(problem, self._schedule, self._horizon)
        translation.keep_close_to(self._schedule)
        instance, plan = translation.instance, translation.solution(self._schedule)
        key = np.maximum(plan.start, instance.earliest_start) + instance.rank / (len(instance.rank) + 1)
        closed_up = replace(new_choices(instance), key=key, mode=plan.mode, bay=plan.bay)
        closed_up.overtakes[0] = (Feature.OVERTAKING | Feature.DETOURS) in translation.features
        anchor = ints(np.where(instance.pin != UNSET, instance.pin, plan.start))
        return _Order(translation, closed_up, replace(closed_up, anchor=anchor))

    def play(self, extra: Sequence[Overtime], *, in_place: bool = False) -> Played | None:
        """With this overtime on top of the problem's. None if that breaks a pin.

        All work starts as soon as it can, unless it is `in_place`: then each task stays where it is if it can.
        """
        # Overtime in which started work goes on changes its end, and so takes a new translation.
        order = self._order_with(tuple(r for r in extra if r.start < self._started_until.get(r.person or r.group, 0)))
        translation = order.translation.with_overtime((*self._problem.overtime, *extra))
        instance = translation.instance
        solution = new_solution(instance)
        decode(whole_scope(instance), new_decoder(instance), order.in_place if in_place else order.closed_up, solution)
        return Played(translation, solution, is_in_place=in_place) if is_valid(solution) else None


def nearest_plan(problem: Problem, found: Schedule, old: Schedule, budget: Budget) -> Schedule:
    """The valid plan `found`, with as many tasks back where `old` has them as can be without more lateness.

    The caller must check the result.
    """
    prepared = Prepared(problem, old)
    prices = replace(settling_prices(prepared), second=0.0)
    shared = Shared(prepared, budget, Incumbent(ByPrice(prices)), Incumbent())
    source = prepared.evaluated(found)
    shared.offer(source)
    if prepared.instance.task_count:
        _keep_both_ends(shared, source, prices.old)
        assert shared.result.best is not None
        worker = Worker(shared, seed=0)
        worker.run(Repairs(worker, prices).settle(shared.result.best, worker.is_over))
    assert shared.result.best is not None
    return prepared.translation.schedule(shared.result.best)


def _keep_both_ends(shared: Shared, found: Solution, old: Solution) -> None:
    """Offers plans that are the old one up to some moment and from some other, and follow the new order between.

    That puts back hundreds of tasks at once, which local repair would take seconds over.
    """
    prepared, instance = shared.prepared, shared.prepared.instance
    is_late = np.bincount(instance.aircraft, old.end > instance.due[instance.aircraft], len(instance.due)) > 0
    is_hurried = is_late[instance.aircraft]
    moments = np.quantile(old.start[: instance.task_count], np.linspace(0, 1, _CUTS + 1))

    def is_better(first: float, last: float) -> bool:
        stays = (old.start < first) | ((old.start >= last) & ~is_hurried)
        choices = replace(
            new_choices(instance),
            key=np.where(stays, old.start, found.start) + instance.rank / (len(instance.rank) + 1),
            mode=np.where(stays, old.mode, found.mode),
            team=np.where(stays[:, None], old.team, found.team),
            anchor=np.where(stays & (instance.pin == UNSET), old.start, instance.pin),
            bay=found.bay,
        )
        return shared.result.offer(prepared.decode(choices))

    best_last = np.inf
    for last in moments[::-1]:
        if is_better(-np.inf, last):
            best_last = last
    for first in moments[1:]:
        is_better(first, best_last)
