"""Lets several orders of aircraft compete.

Who is served first decides more than any packing, but a packed solution hides that: a fresh one with a better order
still looks worse. So each order gets a trial before it is judged. First come entries made from scratch. The best leads,
and is challenged by copies of itself with one aircraft put first, as in iterated local search (Lourenço, Martin and
Stützle 2003).
"""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import replace
from itertools import count

import numpy as np

from hangar_planner.solver.decoding.priority_rules import aircraft_ranks, in_turn
from hangar_planner.solver.decoding.serial import ANY_BAY
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution, turns
from hangar_planner.solver.jit.arrays import Floats, filled
from hangar_planner.solver.parameters import LARGE
from hangar_planner.solver.search.annealing.whole import iterations_a_round
from hangar_planner.solver.search.large.alone import PlansAlone
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.worker import Effort, Stage, Worker

_PRESSURE_WEIGHT = 0.3
"""How far a task goes up the list for each minute of its block's work that its busiest resource has."""
_PRIORITY_NOISE = 0.5
"""In the logarithm of an aircraft's priority, so that equals and near equals take turns at going first."""
_HEAD_STARTS = (0.01, 3.0)
"""Of a stay: from breaking ties to going strictly first."""
_OPENINGS_SHARE = 0.25
"""Of an entry's trial, at most."""
_KINDS = 3
"""Two entries in three start from the plans alone, which is better unless one group holds everything up."""


class Race:
    """`base` is any solution of the whole instance. With `is_candidate` it takes part itself."""

    def __init__(
        self, worker: Worker, improver: Improver, base: Solution, alone: PlansAlone, *, is_candidate: bool
    ) -> None:
        self._worker = worker
        self._prepared = worker.prepared
        self._improver = improver
        self._base = base
        self._base_is_candidate = is_candidate
        self._last_seen = base
        self._openings = LARGE.openings
        self._alone = alone
        self._has_planned_alone = False

    def run(self, stage: Stage) -> Generator[Effort, None, Solution]:
        """Returns the winner."""
        improver = self._improver
        entries = stage.allowance * LARGE.entries_until
        trial = LARGE.trial_rounds * iterations_a_round(improver.scope)
        trial = min(max(trial, entries / LARGE.most_entries), entries)
        affordable = trial * _OPENINGS_SHARE / iterations_a_round(improver.scope) / (LARGE.justifications + 0.5)
        self._openings = max(2, min(LARGE.openings, round(affordable)))
        field = []
        for number in count():
            field.append((yield from self._entry(number, stage)))
            yield from improver.improve(field[-1], lambda: 0.0, stage.part(LARGE.final_from, trial).is_over)
            if stage.fraction() * (number + 1.5) / (number + 1) >= LARGE.entries_until:  # half of another would not fit
                break
        leader = min(field, key=improver.rank_of)
        while stage.fraction() < LARGE.final_from:
            leader = yield from self._polish(leader, stage, stage.part(iterations=trial * LARGE.leader_share))
            challenger = yield from self._challenger(leader, stage)
            if challenger is not None:
                yield from improver.improve(challenger, stage.fraction, stage.part(iterations=trial).is_over)
                leader = min(leader, challenger, key=improver.rank_of)
        return (yield from self._polish(leader, stage, stage.part()))

    def _polish(self, leader: Solution, stage: Stage, turn: Stage) -> Generator[Effort, None, Solution]:
        """Improves the leader for a turn. Whenever the worker learns of a better solution, it goes on from that."""
        improver, worker = self._improver, self._worker
        while True:
            best = worker.best
            if improver.scope is self._prepared.scope and best is not self._last_seen:
                self._last_seen = best
                if improver.rank_of(best) < improver.rank_of(leader):
                    leader = improver.taken_up(best, justifications=0)
            if turn.is_over():
                return leader
            yield from improver.improve(leader, stage.fraction, turn.part(iterations=LARGE.look_every).is_over)

    def _challenger(self, leader: Solution, stage: Stage) -> Generator[Effort, None, Solution | None]:
        """The leader with one aircraft put first, as it would be planned alone: one that loses much by the others."""
        improver, instance, random = self._improver, self._prepared.instance, self._worker.random
        if len(improver.scope.aircraft) < 2 or not self._prepared.has(Feature.DUE_DATES):
            return None
        if not self._has_planned_alone:
            yield from self._plan_alone(stage)
        plan, slack = self._alone.plan, self._alone.slack
        regret = np.zeros(len(instance.due))
        regret[improver.scope.aircraft] = 1
        regret *= instance.priority * (leader.completion - np.maximum(plan.completion, instance.due)).clip(0)
        if not regret.any():
            return None
        aircraft = random.choice(len(regret), p=regret**2 / (regret**2).sum())
        own = instance.aircraft == aircraft
        found = []
        for _ in range(self._openings):
            key, like = turns(instance, leader), leader
            if random.random() < 0.5:  # otherwise it keeps its order in the leader
                key[own] = (turns(instance, plan) + random.random() * slack)[own]
                mode, breaks = np.where(own, plan.mode, leader.mode), np.where(own, plan.breaks, leader.breaks)
                like = replace(leader, mode=mode, breaks=breaks)
            key[own] -= self._head_start()
            found.append(improver.decoded(leader, key, like, leader.bay, LARGE.justifications))
            yield improver.effort("openings")
        # Of those that win back half of its loss, the best for all.
        goal = leader.completion[aircraft] - regret[aircraft] / instance.priority[aircraft] / 2
        return min(found, key=lambda one: (max(goal, one.completion[aircraft]), improver.rank_of(one)))

    def _entry(self, number: int, stage: Stage) -> Generator[Effort, None, Solution]:
        """The best of a few rough solutions of one kind. The kinds take turns, as each suits other hangars."""
        improver, base = self._improver, self._base
        if self._base_is_candidate and number == 0:
            return improver.taken_up(base, justifications=0)
        from_alone = len(improver.scope.aircraft) > 1 and (number + self._worker.number) % _KINDS != 1
        if from_alone:
            yield from self._plan_alone(stage)
        found = []
        for opening in range(self._openings):
            key, like = self._as_alone() if from_alone else self._in_turn(is_plain=number + opening < 2)
            bay = base.bay if opening % 2 == 0 else filled(len(base.bay), ANY_BAY)
            found.append(improver.decoded(base, key, like, bay, LARGE.justifications))
            yield improver.effort("openings")
        return min(found, key=improver.rank_of)

    def _plan_alone(self, stage: Stage) -> Generator[Effort, None, None]:
        self._has_planned_alone = True
        yield from self._alone.improve(self._improver, stage.allowance)

    def _as_alone(self) -> tuple[Floats, Solution]:
        """Each task at its time in its aircraft's plan alone, with more or less regard for priority."""
        plan, slack = self._alone.plan, self._alone.slack
        instance, random = self._prepared.instance, self._worker.random
        importance = np.log(instance.priority + 0.01) + random.normal(0, _PRIORITY_NOISE, len(instance.due))
        key = turns(instance, plan) + random.random() ** 2 * slack
        return key - self._head_start() * importance[instance.aircraft], plan

    def _in_turn(self, *, is_plain: bool) -> tuple[Floats, Solution]:
        """One aircraft after another by some rule, in which neighbours change places unless it `is_plain`."""
        prepared, random = self._prepared, self._worker.random
        ranks = aircraft_ranks(prepared.instance)
        rank = ranks[0]
        if not is_plain:
            drawn = ranks[random.integers(len(ranks))] + random.normal(0, random.random(), len(rank))
            rank = np.argsort(np.argsort(drawn)).astype(np.float64)
        key = in_turn(prepared.instance, prepared.order, rank * (1 + prepared.blocks.pressure.max()))
        unsplit = replace(self._base, mode=prepared.lean_modes, breaks=filled(len(key)))
        return key - _PRESSURE_WEIGHT * prepared.blocks.pressure, unsplit

    def _head_start(self) -> float:
        """How far to move an aircraft up the list, at random."""
        stay = (self._base.completion - self._base.first_start)[self._improver.scope.aircraft].mean()
        return float(stay * math.exp(self._worker.random.uniform(*np.log(_HEAD_STARTS))))
