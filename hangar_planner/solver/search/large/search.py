"""Searches a large instance: whole, or by a rolling horizon where it has too many aircraft for that."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from hangar_planner.model.problem import WEEK
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope, narrowed
from hangar_planner.solver.decoding.serial import ANY_BAY
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.jit.arrays import NEVER, Array, filled, ints
from hangar_planner.solver.parameters import LARGE
from hangar_planner.solver.search.annealing.energy import WorkingClock, working_clock
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.large.racing import Race
from hangar_planner.solver.search.worker import Effort, Search, Stage, Worker

_SHOWN_STEPS = 6
"""How often in a sweep the whole solution is put together, so that a planner who stops early gains by it."""


def is_large(prepared: Prepared) -> bool:
    """Whether the instance is large, and falls into parts whose own ends matter. If not, plain annealing is better."""
    tasks, aircraft = prepared.instance.task_count, len(prepared.instance.due)
    if prepared.has(Feature.DUE_DATES) and aircraft > 1:
        return tasks >= LARGE.from_tasks_with_due_dates
    has_phases = len(prepared.blocks.size) > aircraft
    return tasks >= LARGE.from_tasks and (has_phases or prepared.has(Feature.GROUND_TIME) or prepared.has(Feature.BAYS))


def large_search(worker: Worker, stage: Stage) -> Search:
    """It goes on until it is stopped."""
    prepared = worker.prepared
    clock = working_clock(prepared)
    whole = Improver(worker, prepared.scope, clock, worker.offer)
    first = worker.best
    best = whole.decoded(first, first.start, first.mode, first.bay, LARGE.justifications)
    yield whole.effort("openings")
    windows = _windows(prepared, best)
    if len(windows) > 1:
        yield from _sweep(worker, stage.part(LARGE.sweep_until), whole, clock, best, windows)
        first = worker.best
        best = whole.decoded(first, first.start, first.mode, first.bay, justifications=1)
    else:
        best = yield from Race(worker, whole, best, is_candidate=prepared.old is not None).run(stage)
    yield from whole.improve(best, lambda: 1.0, lambda: False)


def _windows(prepared: Prepared, solution: Solution) -> list[Array]:
    """The aircraft in the order of their entry, in overlapping runs. One run unless very many keep up."""
    instance = prepared.instance
    order = np.lexsort((solution.first_start, instance.parked < 0))
    order = order[prepared.scope.node_count[order] > 0]
    size = max(LARGE.window_aircraft, round(LARGE.window_tasks * len(order) / instance.task_count))
    comes_in_turn = any(map(prepared.has, (Feature.DUE_DATES, Feature.BAYS, Feature.GROUND_TIME)))
    if len(order) < LARGE.rolling_from_windows * size or not comes_in_turn or _is_overloaded(prepared, solution):
        return [order]
    step = size // 2
    return [order[first : first + size] for first in range(0, len(order) - size + step, step)]


def _is_overloaded(prepared: Prepared, solution: Solution) -> bool:
    """With a long backlog, each aircraft delays all that follow, and a window would not see what its choices cost."""
    late = (solution.completion - prepared.instance.due).clip(0)
    return bool(late.mean() > LARGE.most_backlog * (solution.completion - solution.first_start).mean())


def _sweep(
    worker: Worker, stage: Stage, whole: Improver, clock: WorkingClock, solution: Solution, windows: list[Array]
) -> Generator[Effort, None, None]:
    """Plans each window with the aircraft before it standing, and those after it left out."""
    instance = worker.prepared.instance
    is_reached = np.zeros(len(instance.due), bool)
    for number, window in enumerate(windows):
        is_new = ~is_reached
        is_reached[window] = True
        improver = Improver(worker, _window_scope(worker.prepared, solution, window, is_reached), clock)
        start = _behind_the_rest(improver, solution, is_new, justifications=LARGE.justifications)
        race = Race(worker, improver, start, is_candidate=True)
        solution = yield from race.run(stage.part((number + 1) / len(windows)))
        if (number + 1) % max(1, len(windows) // _SHOWN_STEPS) == 0 or number + 1 == len(windows):
            _behind_the_rest(whole, solution, ~is_reached, justifications=0)
            yield whole.effort("openings")


def _window_scope(prepared: Prepared, solution: Solution, window: Array, is_reached: Array) -> Scope:
    instance, tasks = prepared.instance, prepared.scope.tasks
    is_inside = np.zeros(len(instance.due), bool)
    is_inside[window] = True
    is_standing = (is_reached | (prepared.scope.node_count == 0)) & ~is_inside
    bay_free_from = filled(instance.fits.shape[1])
    gone = np.flatnonzero(is_standing & (solution.bay >= 0))
    np.maximum.at(bay_free_from, solution.bay[gone], solution.completion[gone])
    inside = tasks[is_inside[instance.aircraft[tasks]]]
    first = int(instance.earliest_start[inside].min())
    last = int(solution.completion[is_reached].max())
    return narrowed(
        prepared.scope,
        solution,
        tasks=inside,
        standing=tasks[is_standing[instance.aircraft[tasks]]],
        period=(first, min(NEVER, 2 * last - first + WEEK)),
        bay_free_from=bay_free_from,
    )


def _behind_the_rest(improver: Improver, solution: Solution, is_new: Array, justifications: int) -> Solution:
    """Decodes the improver's scope with the aircraft that are new to the sweep last, in whichever bay is free."""
    instance = improver.scope.forward.instance
    key = solution.start + float(instance.horizon) * is_new[instance.aircraft]
    bay = ints(np.where(is_new, ANY_BAY, solution.bay))
    return improver.decoded(solution, key, solution.mode, bay, justifications)
