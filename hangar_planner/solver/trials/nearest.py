"""Of the plans with the same dates as a new one, one that is near to the old."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.serial import new_choices
from hangar_planner.solver.incumbent import Incumbent
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.jit.arrays import UNSET
from hangar_planner.solver.replanning.disturbance import ByPrice, settling_prices
from hangar_planner.solver.replanning.searches import Repairs
from hangar_planner.solver.search.tidying import close_up_the_releases
from hangar_planner.solver.search.worker import Shared, Worker

_CUTS = 10
"""The moments at which a new plan is tried joined to the old one."""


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
        close_up_the_releases(shared)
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
