"""Lets several orders of aircraft compete, by successive halving (Jamieson and Talwalkar 2016).

Who is served first decides more than any packing, but a packed solution hides that: a fresh one with a better order
still looks worse. So each candidate gets the same short trial, the better half get a longer one, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from itertools import count

import numpy as np

from hangar_planner.solver.decoding.priority_rules import aircraft_ranks, in_turn
from hangar_planner.solver.decoding.serial import ANY_BAY
from hangar_planner.solver.instance.solution import Solution, copy_of
from hangar_planner.solver.jit.arrays import Floats, Ints, filled
from hangar_planner.solver.parameters import LARGE, PLACEMENTS_AN_ITERATION
from hangar_planner.solver.search.annealing.whole import iterations_a_round
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.worker import Effort, Stage, Worker

_PRESSURE_WEIGHT = 0.3
"""How far a task goes up the list for each minute of its block's work that its busiest resource has."""
_PRIORITY_NOISE = 0.5
"""In the logarithm of an aircraft's priority, so that equals and near equals take turns at going first."""
_LEAST_REGARD, _MOST_REGARD = 0.01, 3.0
"""Of a stay: how far a priority of e moves an aircraft up the list, from breaking ties to going strictly first."""
_OPENINGS_SHARE = 0.25
"""Of a candidate's first trial, at most."""


class Race:
    """`base` is any solution of the whole instance. With `is_candidate` it takes part itself."""

    def __init__(self, worker: Worker, improver: Improver, base: Solution, *, is_candidate: bool) -> None:
        self._worker = worker
        self._prepared = worker.prepared
        self._improver = improver
        self._base = base
        self._base_is_candidate = is_candidate
        self._alone: tuple[Solution, Floats] | None = None

    def run(self, stage: Stage) -> Generator[Effort, None, Solution]:
        """Returns the winner."""
        improver = self._improver
        entries = stage.allowance * LARGE.entries_until
        trial = LARGE.first_heat_rounds * iterations_a_round(improver.scope)
        trial = min(max(trial, entries / LARGE.most_candidates), entries)
        field: list[Solution] = []
        for number in count():
            candidate = yield from self._candidate(number, stage, trial)
            yield from improver.improve(candidate, lambda: 0.0, stage.part(LARGE.final_from, trial).is_over)
            field.append(candidate)
            if stage.fraction() * (number + 1.5) / (number + 1) >= LARGE.entries_until:
                break
        while len(field) > 1:
            field = sorted(field, key=improver.standing_of)[: (len(field) + 1) // 2]
            if len(field) == 1:
                break
            share = (LARGE.final_from - stage.fraction()) / math.ceil(math.log2(len(field))) / len(field)
            for candidate in field:
                heat = stage.part(stage.fraction() + share)
                yield from improver.improve(candidate, stage.fraction, heat.is_over)
        yield from improver.improve(field[0], stage.fraction, stage.is_over)
        return field[0]

    def _candidate(self, number: int, stage: Stage, trial: float) -> Generator[Effort, None, Solution]:
        """The best of a few rough solutions of one kind. The kinds take turns, as each suits other hangars."""
        improver, base = self._improver, self._base
        if self._base_is_candidate and number == 0:
            return improver.decoded(base, base.start, base.mode, base.bay, justifications=0)
        from_alone = len(improver.scope.aircraft) > 1 and (number + self._worker.number) % 3 != 1
        if from_alone:
            self._alone = yield from self._each_alone(stage)
        openings = trial * _OPENINGS_SHARE / iterations_a_round(improver.scope) / (LARGE.justifications + 0.5)
        found = []
        for opening in range(max(2, min(LARGE.openings, round(openings)))):
            key, mode = self._as_alone() if from_alone else self._in_turn(is_plain=number + opening < 2)
            bay = base.bay if opening % 2 == 0 else filled(len(base.bay), ANY_BAY)
            found.append(improver.decoded(base, key, mode, bay, LARGE.justifications))
            yield improver.effort("openings")
        return min(found, key=improver.standing_of)

    def _each_alone(self, stage: Stage) -> Generator[Effort, None, tuple[Solution, Floats]]:
        """Later candidates anneal the plans alone a little further, which also makes them differ."""
        improver = self._improver
        if self._alone is not None:
            return (yield from improver.each_alone(self._alone[0], LARGE.alone_effort / 4))
        usual_work = sum(2 * LARGE.block_rounds * math.sqrt(len(tasks)) for tasks in improver.blocks)
        affordable = LARGE.alone_share * stage.allowance * PLACEMENTS_AN_ITERATION / usual_work
        lean = copy_of(self._base)
        lean.mode[improver.scope.nodes] = self._prepared.lean_modes[improver.scope.nodes]
        return (yield from improver.each_alone(lean, min(LARGE.alone_effort, affordable)))

    def _as_alone(self) -> tuple[Floats, Ints]:
        """Each task at its time in its aircraft's plan alone, with more or less regard for priority."""
        assert self._alone is not None
        plan, slack = self._alone
        instance, random = self._prepared.instance, self._worker.random
        regard = self._stay() * math.exp(random.uniform(math.log(_LEAST_REGARD), math.log(_MOST_REGARD)))
        importance = np.log(instance.priority + 0.01) + random.normal(0, _PRIORITY_NOISE, len(instance.due))
        return plan.start + random.random() ** 2 * slack - regard * importance[instance.aircraft], plan.mode

    def _in_turn(self, *, is_plain: bool) -> tuple[Floats, Ints]:
        """One aircraft after another by some rule, in which neighbours change places unless it `is_plain`."""
        prepared, random = self._prepared, self._worker.random
        ranks = aircraft_ranks(prepared.instance)
        rank = ranks[0]
        if not is_plain:
            drawn = ranks[random.integers(len(ranks))] + random.normal(0, random.random(), len(rank))
            rank = np.argsort(np.argsort(drawn)).astype(np.float64)
        key = in_turn(prepared.instance, prepared.order, rank * (1 + prepared.blocks.pressure.max()))
        return key - _PRESSURE_WEIGHT * prepared.blocks.pressure, prepared.lean_modes

    def _stay(self) -> float:
        aircraft = self._improver.scope.aircraft
        return float((self._base.completion - self._base.first_start)[aircraft].mean())
