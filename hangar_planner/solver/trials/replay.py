"""Playing an order of work under other overtime, in a few milliseconds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hangar_planner.model.problem import WEEK, Overtime, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Stretch, united, without
from hangar_planner.solver.decoding.scope import whole_scope
from hangar_planner.solver.decoding.serial import Choices, decode, generate, new_choices, new_decoder
from hangar_planner.solver.instance import bookings
from hangar_planner.solver.instance.duties import crews_needed
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import is_valid, new_solution
from hangar_planner.solver.jit.arrays import UNSET, ints
from hangar_planner.solver.trials.played import Played
from hangar_planner.solver.trials.retiming import Retimable

_REMEMBERED = 16
"""Translations that a replay keeps."""
_FROM_THE_DUE_DATE = 0.8
"""The chance that an aircraft's work is planned back from its due date, and not from its release."""


class _Order(NamedTuple):
    translation: Retimable
    closed_up: Choices
    in_place: Choices


def _pauses_of_started_work(translation: Retimable) -> dict[str | None, list[Stretch]]:
    """For each group or person, and under None for all, when more of their hours could change started work."""
    problem, now = translation.problem, translation.problem.settings.now or 0
    pauses: dict[str | None, list[Stretch]] = defaultdict(list)
    for task, slot in bookings.under_way(problem, translation.recorded):
        groups = crews_needed(task, slot.crews)
        people = [name for group in groups for name in problem.members.get(group, ())]
        own = [(min(now, slot.start), slot.end)]
        if not people:
            own = without(own, map(tuple, translation.duties.windows(groups).tolist()))
        for name in (None, *groups, *people):
            pauses[name] += own
    return {name: united(own) for name, own in pauses.items()}


class Replay:
    """Plays a plan's work, with its crew sizes and bays, under other overtime. No search is involved."""

    def __init__(self, problem: Problem, schedule: Schedule, until: int) -> None:
        """No plan that goes on much beyond `until` is of interest."""
        self._problem = problem
        self._schedule = schedule
        self._horizon = max(until, *(slot.end for slot in schedule.slots.values())) + 2 * WEEK
        self._order_with = lru_cache(_REMEMBERED)(self._order)
        self._pauses = _pauses_of_started_work(self._order_with(()).translation)

    def _order(self, extra: tuple[Overtime, ...]) -> _Order:
        problem = replace(self._problem, overtime=self._problem.overtime + extra)
        translation = Retimable(problem, self._schedule, self._horizon)
        instance, plan = translation.instance, translation.solution(self._schedule)
        key = np.maximum(plan.start, instance.earliest_start) + instance.rank / (len(instance.rank) + 1)
        closed_up = replace(new_choices(instance), key=key, mode=plan.mode, bay=plan.bay)
        closed_up.overtakes[0] = (Feature.OVERTAKING | Feature.DETOURS) in translation.features
        anchor = ints(np.where(instance.pin != UNSET, instance.pin, plan.start))
        return _Order(translation, closed_up, replace(closed_up, anchor=anchor))

    def _is_in_a_pause(self, row: Overtime) -> bool:
        return any(start < row.end and row.start < end for start, end in self._pauses.get(row.person or row.group, ()))

    def _retimed(self, extra: Sequence[Overtime]) -> _Order:
        # Overtime in which started work goes on changes its end, and so takes a new translation.
        order = self._order_with(tuple(row for row in extra if self._is_in_a_pause(row)))
        return order._replace(translation=order.translation.with_overtime((*self._problem.overtime, *extra)))

    def play(self, extra: Sequence[Overtime], *, in_place: bool = False) -> Played | None:
        """The plan's own order, with this overtime on top of the problem's. None if that breaks a pin.

        All work starts as soon as it can, unless it is `in_place`: then each task stays where it is if it can.
        """
        order = self._retimed(extra)
        instance = order.translation.instance
        decoder, solution = new_decoder(instance), new_solution(instance)
        decode(whole_scope(instance), decoder, order.in_place if in_place else order.closed_up, solution)
        return Played(order.translation, solution, decoder.timetable.booked) if is_valid(solution) else None

    def rearrange(self, before: Played, extra: Sequence[Overtime], random: np.random.Generator) -> Played | None:
        """An earlier outcome fitted to this overtime, by one round of forward-backward improvement.

        Work is planned back from the due dates, and then forwards in that order. So a late aircraft goes first, and
        the others give way as far as they can. None if that breaks a pin.
        """
        translation, closed_up, _ = self._retimed(extra)
        instance, source = translation.instance, before.solution
        if not np.array_equal(instance.mode_at, before.translation.instance.mode_at):
            source = translation.solution(before.schedule())
        horizon, scope, decoder = instance.horizon, whole_scope(instance), new_decoder(instance)
        nodes = len(instance.aircraft)
        ends = before.solution.completion
        is_from_due = (random.random(len(ends)) < _FROM_THE_DUE_DATE) & (instance.due < horizon)
        deadline = np.where(is_from_due, instance.due, ends)[instance.aircraft]
        forwards = replace(closed_up, key=np.empty(nodes), mode=source.mode, splits=source.breaks, bay=source.bay)
        backwards = replace(
            forwards,
            key=-source.end + random.random(nodes) / 2,  # ties are broken at random
            floor=ints((horizon - deadline).clip(0)),
            anchor=ints(np.where(instance.pin != UNSET, horizon - source.end, UNSET)),
        )
        mirrored, solution = new_solution(instance), new_solution(instance)
        generate(scope, scope.backward, decoder, backwards, mirrored)
        latest_starts = horizon - mirrored.end
        forwards.key[:] = latest_starts + random.random(nodes) / 2
        decode(scope, decoder, forwards, solution)
        if not is_valid(solution):
            return None
        latest_starts += solution.completion[instance.aircraft] - deadline
        return Played(translation, solution, decoder.timetable.booked, latest_starts)
