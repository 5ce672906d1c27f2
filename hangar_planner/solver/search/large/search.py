"""Searches a large instance: whole, or by a rolling horizon where it has too many aircraft for that."""

from __future__ import annotations

from collections.abc import Generator

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.parameters import LARGE, ROLLING
from hangar_planner.solver.search.annealing.energy import working_clock
from hangar_planner.solver.search.annealing.whole import iterations_a_round
from hangar_planner.solver.search.large.alone import PlansAlone
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.large.racing import Race
from hangar_planner.solver.search.large.rolling import RollingHorizon, windows_of
from hangar_planner.solver.search.worker import Effort, Search, Stage, Worker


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
    best = whole.taken_up(worker.best, LARGE.justifications)
    yield whole.effort("openings")
    alone = PlansAlone(prepared, best)
    windows = windows_of(prepared, best)
    if len(windows) == 1:
        best = yield from Race(worker, whole, best, alone, is_candidate=prepared.old is not None).run(stage)
    else:
        rolling = RollingHorizon(worker, whole, clock, windows, alone)
        best = yield from _in_sweeps(worker, stage, whole, rolling, alone, best)
    yield from whole.improve(best, lambda: 1.0, lambda: False)


def _in_sweeps(
    worker: Worker, stage: Stage, whole: Improver, rolling: RollingHorizon, alone: PlansAlone, first: Solution
) -> Generator[Effort, None, Solution]:
    """A short race of the whole, and then sweeps for as long as there is lateness to save."""
    a_round = iterations_a_round(whole.scope)
    opening = stage.part(ROLLING.opening_share, ROLLING.most_opening_rounds * a_round)
    can_race_whole = opening.allowance >= ROLLING.least_opening_rounds * a_round
    if can_race_whole:
        yield from Race(worker, whole, first, alone, is_candidate=worker.prepared.old is not None).run(opening)
    for turn in rolling.turns(stage.part(ROLLING.until)):
        best = whole.taken_up(worker.best, justifications=1)
        if can_race_whole and not whole.is_about_lateness(best):
            return (yield from Race(worker, whole, best, alone, is_candidate=True).run(stage.part()))
        yield from rolling.sweep(turn, best)
    return whole.taken_up(worker.best, justifications=1)
