"""Annealing one block while the rest of a solution stands, as in large neighbourhood search (Shaw 1998).

A move in a block is tried many times faster than one in the whole, and its effect is not drowned by others.
"""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from hangar_planner.model.problem import WEEK
from hangar_planner.solver.decoding.earliest import earliest_times
from hangar_planner.solver.decoding.scope import Scope, copy_solution, narrowed
from hangar_planner.solver.decoding.serial import decode
from hangar_planner.solver.decoding.shifting import as_late_as_possible
from hangar_planner.solver.instance.solution import Solution, close_gates, is_valid, turns
from hangar_planner.solver.jit.arrays import Array, Floats, Ints
from hangar_planner.solver.parameters import ANNEALING, LARGE, PIECES
from hangar_planner.solver.search.annealing.annealer import anneal, justify, start_from
from hangar_planner.solver.search.annealing.energy import WorkingClock, energy_of, new_energy
from hangar_planner.solver.search.annealing.moves import WITHIN_A_BLOCK
from hangar_planner.solver.search.annealing.state import Annealer, effort_of, new_annealer
from hangar_planner.solver.search.annealing.whole import rounds_a_slice
from hangar_planner.solver.search.worker import Effort, Worker

_COOLING_STEPS = 5
"""At least, so that even a short run ends cold."""
_SETTING_UP = 1.5
"""Iterations that cutting a block out costs."""


def decode_like(
    annealer: Annealer, scope: Scope, like: Solution, *, key: Array, bay: Ints, floor: Array, into: Solution
) -> None:
    """Decodes the scope in the order of the keys, with the modes and splits of `like`. Only pins keep their starts."""
    choices = annealer.choices
    choices.key[:] = key
    choices.mode[:] = like.mode
    choices.splits[:] = like.breaks
    choices.bay[:] = bay
    choices.floor[:] = floor
    choices.anchor[:] = scope.forward.instance.pin
    decode(scope, annealer.decoder, choices, into)


class BlockSearch:
    """One worker's annealer for single blocks. `energy` is what it lowers."""

    def __init__(self, worker: Worker, clock: WorkingClock, bottleneck_shares: Floats) -> None:
        self._prepared = prepared = worker.prepared
        self._annealer = new_annealer(worker)
        self.energy = new_energy(
            clock,
            len(prepared.instance.due),
            LARGE.block_bottleneck_weight * bottleneck_shares,
            makespan=1.0,
            breaks=PIECES.break_cost * prepared.typical_minutes,
            softness=LARGE.block_softness * prepared.typical_minutes,
            crew=LARGE.crew_cost * prepared.typical_minutes,
        )

    def shorten(
        self, parent: Scope, plan: Solution, tasks: Ints, *, standing: Ints, not_before: int, effort: float, name: str
    ) -> Generator[Effort, None, Floats]:
        """Makes the tasks, all of one aircraft, end as soon as it can around the `standing` ones, and changes `plan`.

        That leaves `plan` no valid solution, but an order to decode. `effort` scales the usual number of rounds.
        Returns how much later each task could start without the block ending later.
        """
        annealer, instance = self._annealer, self._prepared.instance
        first = max(not_before, int(parent.earliest_start[tasks].min()))
        end = int(plan.end[tasks].max())
        reach = end + (end - int(plan.start[tasks].min()))
        scope = narrowed(
            parent,
            plan,
            tasks=tasks,
            standing=standing[plan.start[standing] < reach],
            period=(first, max(first, reach) + WEEK),
            not_before=max(not_before, first),
        )
        key = turns(instance, plan) + self._prepared.rank / len(plan.start)
        decode_like(annealer, scope, plan, key=key, bay=plan.bay, floor=scope.earliest_start, into=annealer.trial)
        start_from(annealer, scope, annealer.trial)
        justify(annealer, scope, self.energy, WITHIN_A_BLOCK, ANNEALING.plain_rounds)
        yield Effort(name, _SETTING_UP + effort_of(annealer, name).iterations, tries=0)
        if not is_valid(annealer.current):
            return np.zeros(len(tasks))
        copy_solution(scope, annealer.current, plan)
        yield from self._anneal(scope, plan, round(effort * LARGE.block_rounds / math.sqrt(len(tasks))), name)
        close_gates(instance, plan)
        late = as_late_as_possible(self._prepared, scope, annealer.decoder, plan, plan.completion)
        slack: Array = (late.start[tasks] - plan.start[tasks]).clip(0)
        return slack.astype(np.float64)

    def _anneal(self, scope: Scope, plan: Solution, rounds: int, name: str) -> Generator[Effort, None, None]:
        """Keeps the lowest in energy in `plan`. Stops once the block is as short as its longest chain."""
        annealer, aircraft = self._annealer, scope.aircraft[0]
        chains = earliest_times(scope, self._prepared.order).end
        shortest = (chains + scope.exit_lag)[scope.tasks].max()
        lowest = energy_of(scope, self.energy, plan)
        steps = max(_COOLING_STEPS, math.ceil(rounds / rounds_a_slice(scope)))
        for step in range(min(steps, rounds)):
            if plan.completion[aircraft] <= shortest:
                break
            temperature = LARGE.block_temperature * self._prepared.typical_minutes * (1 - (step + 1) / steps)
            anneal(annealer, scope, self.energy, WITHIN_A_BLOCK, max(1, round(rounds / steps)), temperature)
            for found in (annealer.best, annealer.current):
                if (energy := energy_of(scope, self.energy, found)) <= lowest:
                    lowest = energy
                    copy_solution(scope, found, plan)
            yield Effort(name, effort_of(annealer, name).iterations, tries=0)
