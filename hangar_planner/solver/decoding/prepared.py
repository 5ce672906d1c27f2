"""One problem made ready for the searches, with what they all want to know about it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from hangar_planner.model.problem import LONGEST_PLAN, WEEK, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.decoding.blocks import Blocks
from hangar_planner.solver.decoding.earliest import earliest_times, without_team
from hangar_planner.solver.decoding.no_room import short_rosters, why_no_room, why_no_team
from hangar_planner.solver.decoding.priority_rules import in_the_old_order, rules_of_thumb
from hangar_planner.solver.decoding.scope import whole_scope
from hangar_planner.solver.decoding.serial import NO_ROOM, Choices, decode, evaluate, new_choices, new_decoder
from hangar_planner.solver.errors import NoPlanError
from hangar_planner.solver.instance.duties import has_shifts, last_horizon
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.instance import quickest_minutes, slowest_minutes
from hangar_planner.solver.instance.solution import BREACH, Solution, is_valid, new_solution
from hangar_planner.solver.instance.translation import Translation
from hangar_planner.solver.jit.arrays import UNSET, Ints, ints

_FIRST_WEEKS = 6
"""Shifts are unrolled this far beyond the last date in the problem at first, which is enough for most checks."""
_GROWTH = 3
"""The horizon grows by this factor while the first solution does not fit."""
_HEADROOM = 1.25
"""A search also tries solutions that are longer than the first."""
_MOST_SEGMENTS = 10_000_000
"""The horizon grows no further than this, which is 120 MB for each timetable."""


def _first_horizon(problem: Problem, old: Schedule | None) -> int:
    if not has_shifts(problem):
        return LONGEST_PLAN
    moments = [max(t.not_before or 0, t.pinned_start or 0, t.actual_end or t.actual_start or 0) for t in problem.tasks]
    latest = max(problem.settings.now or 0, *moments, *(aircraft.arrival or 0 for aircraft in problem.aircraft), 0)
    return max(latest * 3 // 2 + _FIRST_WEEKS * WEEK, _last_end(old) * 3 // 2)


def _last_end(plan: Schedule | None) -> int:
    return max((slot.end for slot in plan.slots.values()), default=0) if plan else 0


class Prepared:
    """Raises NoPlanError, with the reasons, where a task fits nowhere even by itself.

    Only with `stable` do tasks have old starts to keep. `implied_links` is explained in `model.implied_order`. Without
    an old plan, `history` can say who has done the recorded work, and in which bays.
    """

    def __init__(
        self,
        problem: Problem,
        old: Schedule | None = None,
        *,
        stable: bool = True,
        implied_links: bool = True,
        horizon: int = 0,
        history: Schedule | None = None,
    ) -> None:
        self.problem = problem
        self.old = old
        self.history = old or history
        self.is_stable = old is not None and stable
        horizon = min(last_horizon(problem), max(horizon, _first_horizon(problem, old)))
        while not self._fits(horizon, implied_links):
            horizon = min(last_horizon(problem), horizon * _GROWTH)

    def _fits(self, horizon: int, implied_links: bool) -> bool:
        """Sets everything up for this horizon. False if a later one is needed, and can be had."""
        self.translation = Translation(self.problem, self.history, horizon, implied_links=implied_links)
        self.instance = self.translation.instance
        if self.old is not None and self.is_stable:
            self.translation.keep_close_to(self.old)
        self.scope = whole_scope(self.instance)
        self.order: Ints = ints(self.translation.graph.order)
        """Every node after all that it follows."""
        self.earliest = earliest_times(self.scope, self.order)
        if self.earliest.impossible_pin >= 0 and self.translation.graph.has_implied_links:
            return self._fits(horizon, implied_links=False)  # a pin is the planner's word, and no rule is against it
        is_last = horizon == last_horizon(self.problem) or len(self.instance.recorded.segments) > _MOST_SEGMENTS
        if nodes := self.earliest.without_room:
            if is_last:
                raise NoPlanError(why_no_room(self.translation, node, int(self.earliest.ready[node])) for node in nodes)
            return False
        if self.has(Feature.PEOPLE) and (nodes := without_team(self.scope, self.earliest.ready)):
            if is_last:
                raise NoPlanError(dict.fromkeys(why_no_team(self.translation, node) for node in nodes))
            return False
        self.first = self.decode(next(self.first_choices()))
        if is_last and self.first.cost[BREACH] >= NO_ROOM and (reasons := list(short_rosters(self.translation))):
            raise NoPlanError(reasons)
        is_roomy = self.first.end.max(initial=0) * _HEADROOM + WEEK <= horizon
        return is_last or bool(is_roomy and self.first.cost[BREACH] < NO_ROOM)

    def serves(self, problem: Problem, plan: Schedule) -> bool:
        """Whether preparing this problem and plan would differ only in the old starts."""
        recorded = self.translation.recorded.keys() | self.translation.history.rests.keys()
        in_pieces = np.flatnonzero(self.instance.in_pieces)
        slots = (plan.slots.get(self.translation.graph.tasks[node].id) for node in in_pieces)
        pieces = [len(slot.pieces) if slot else 0 for slot in slots]
        return (
            problem is self.problem
            and self.old is not None
            and bool((np.diff(self.instance.piece_at)[in_pieces] >= pieces).all())
            and min(last_horizon(problem), _last_end(plan) * _HEADROOM) <= self.instance.horizon
            and (not recorded or plan.bays == self.old.bays)
            and all(plan.slots.get(name) == self.old.slots.get(name) for name in recorded)
        )

    def keep_close_to(self, plan: Schedule) -> None:
        """Makes a plan that it `serves` the old one."""
        self.old = self.history = plan
        self.translation.keep_close_to(plan)

    def first_choices(self) -> Iterator[Choices]:
        """The old plan's order if there is one, then priority rules. `first` is made from the first of them."""
        if self.old is not None:
            yield from in_the_old_order(self.instance, self.order, self.translation.solution(self.old))
        rules = rules_of_thumb(self.instance, self.order)
        yield (likeliest := next(rules))
        if self.has(Feature.CREW_CHOICE):
            yield replace(likeliest, mode=self.lean_modes.copy())
        yield from rules

    def decode(self, choices: Choices) -> Solution:
        """A new solution for the whole instance."""
        solution = new_solution(self.instance)
        decode(self.scope, new_decoder(self.instance), choices, solution)
        return solution

    def with_pieces(self, solution: Solution) -> Solution:
        """The solution itself if it is valid and has its pieces. Otherwise it is decoded at its own starts."""
        if is_valid(solution) and solution.piece_count[self.instance.minutes[solution.mode] > 0].all():
            return solution
        choices = replace(new_choices(self.instance), mode=solution.mode, team=solution.team, bay=solution.bay)
        choices.overtakes[0] = self.must_go_by_time
        return self.decode(replace(choices, key=solution.start.astype(np.float64), anchor=solution.start))

    def evaluated(self, plan: Schedule) -> Solution:
        """A plan that is known to be valid, as a solution with its cost."""
        solution = self.translation.solution(plan)
        evaluate(self.scope, solution, 0.0)
        return solution

    def has(self, feature: Feature) -> bool:
        return feature in self.translation.features

    def suits(self, supported: Feature) -> bool:
        """Whether the instance has no feature but these."""
        return self.translation.features in supported

    @property
    def rank(self) -> Ints:
        """Each node's place in `order`."""
        return self.instance.rank

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self.translation, self.order)

    @cached_property
    def lean_modes(self) -> Ints:
        return self.blocks.lean_modes()

    @cached_property
    def typical_minutes(self) -> float:
        """The mean length of a task, and at least 1."""
        return max(1.0, float(quickest_minutes(self.instance).sum()) / max(1, self.instance.task_count))

    @property
    def must_go_by_time(self) -> bool:
        """Whether a solution comes out again only if tasks overtake: a route with a stop missing may not be valid."""
        return self.has(Feature.OVERTAKING) and self.has(Feature.DETOURS)

    @cached_property
    def is_all_pinned(self) -> bool:
        return bool((self.instance.pin[: self.instance.task_count] != UNSET).all())

    @cached_property
    def has_timeless_aircraft(self) -> bool:
        """Whether some aircraft has nothing but milestones left. The decoder gives it a free bay all the same."""
        work = np.bincount(self.instance.aircraft, slowest_minutes(self.instance), len(self.instance.due))
        return not work[self.scope.node_count > 0].all()
