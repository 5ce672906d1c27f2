"""The frozen period, in which only what a change forces may move."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.incumbent import Incumbent
from hangar_planner.solver.instance.solution import is_valid
from hangar_planner.solver.replanning.disturbance import ByPrice, thawing_prices
from hangar_planner.solver.replanning.searches import Repairs
from hangar_planner.solver.search.annealing.whole import annealing
from hangar_planner.solver.search.exact.enumeration import try_everything
from hangar_planner.solver.search.worker import Shared, Stage, Worker

_ITERATIONS = 600
"""At most: about 0.3 s. It stops as soon as nothing in the period has moved that could have stayed."""


def with_frozen_pinned(prepared: Prepared, seed: int) -> tuple[Problem, Schedule | None]:
    """The problem with what starts in the period pinned, but for the fewest tasks that a valid plan must move.

    It comes with such a plan. Where no valid plan is found at all, nothing is pinned, so that the search is free.
    """
    problem, old = prepared.problem, prepared.old
    until = problem.settings.frozen_until
    assert old is not None and until is not None
    if not prepared.is_stable:
        prepared = Prepared(problem, old)
    rank = ByPrice(thawing_prices(prepared, until))
    shared = Shared(prepared, Budget(None, _ITERATIONS, lambda: False), Incumbent(rank), Incumbent())
    shared.offer(prepared.first)
    could_stay = (rank.prices.stake > 1) & (prepared.instance.old_start >= prepared.earliest.ready)

    def is_held() -> bool:
        best = shared.result.best
        assert best is not None
        is_kept = (best.start == prepared.instance.old_start) & (best.mode == rank.prices.old.mode)
        return is_valid(best) and bool(is_kept[could_stay].all())

    if not is_held() and not try_everything(shared, rank.cheapest):
        worker = Worker(shared, seed)
        repairs = Repairs(worker, rank.prices)
        worker.run(repairs.mend(is_held), is_held)
        if repairs.best is None:
            worker.run(annealing(worker, Stage(worker), worker.best), lambda: is_valid(worker.best))
            if is_valid(worker.best):
                worker.run(repairs.settle(worker.best, is_held))
    if shared.result.best is None or not is_valid(shared.result.best):
        return problem, None
    mended = prepared.translation.schedule(shared.result.best)
    tasks = []
    for task in problem.tasks:
        was, now = old.slots.get(task.id), mended.slots[task.id]
        is_frozen = was is not None and was.start == now.start < until and not task.is_recorded
        tasks.append(_pinned(problem, task, now) if is_frozen else task)
    return replace(problem, tasks=tuple(tasks)), mended


def _pinned(problem: Problem, task: Task, slot: Slot) -> Task:
    """With its crew size and its own group fixed too, if it has one size and that group."""
    task = replace(task, pinned_start=slot.start)
    if slot.group is not None:
        return task
    if problem.may_split(task):
        return replace(task, or_groups=())
    return replace(task, or_groups=(), crews=slot.crews, max_crews=None)
