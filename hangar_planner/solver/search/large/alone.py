"""Each aircraft planned as if it had the hangar to itself, which shows the tasks that decide its release."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.solution import Solution, copy_of
from hangar_planner.solver.jit.arrays import Floats
from hangar_planner.solver.parameters import LARGE, PLACEMENTS_AN_ITERATION
from hangar_planner.solver.search.annealing.whole import placements_a_task
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.worker import Effort


class PlansAlone:
    """`plan` is no valid solution. It is kept from race to race, so that no work on it is lost."""

    def __init__(self, prepared: Prepared, base: Solution) -> None:
        self.plan = copy_of(base)
        self.plan.mode[:] = prepared.lean_modes
        self.plan.breaks[:] = 0
        self.slack = np.zeros(len(base.start))
        self._is_begun = np.zeros(len(base.bay), bool)

    def improve(self, improver: Improver, allowance: float) -> Generator[Effort, None, None]:
        """Anneals the scope's aircraft a little further, most of all those that are late even so.

        `allowance` is that of the whole race, in iterations.
        """
        aircraft = improver.scope.aircraft
        usual_work = sum(2 * LARGE.block_rounds * math.sqrt(len(tasks)) for tasks in improver.blocks)
        usual_work *= placements_a_task(improver.scope)
        effort = min(LARGE.alone_effort, LARGE.alone_share * allowance * PLACEMENTS_AN_ITERATION / usual_work)
        yield from self._anneal(improver, effort * LARGE.first_alone * ~self._is_begun)
        self._is_begun[aircraft] = True
        urgency = improver.urgency(self.plan)
        yield from self._anneal(improver, effort * urgency / urgency[aircraft].mean())

    def _anneal(self, improver: Improver, efforts: Floats) -> Generator[Effort, None, None]:
        for tasks, effort in zip(improver.blocks, efforts[improver.owners], strict=True):
            if effort > 0:
                self.slack[tasks] = yield from improver.block_search.shorten(
                    improver.scope,
                    self.plan,
                    tasks,
                    standing=tasks[:0],
                    not_before=0,
                    effort=effort,
                    name="each aircraft alone",
                )
