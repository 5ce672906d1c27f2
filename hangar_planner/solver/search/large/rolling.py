"""A rolling horizon: a few aircraft are planned at a time, in the order of their entry.

A packed plan is fragile, so in a search of the whole, a gain for an early aircraft is mostly refused for what it does
to the later ones. Here those before the window stand, and those after it are left out.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hangar_planner.model.problem import WEEK
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope, copy_solution, narrowed
from hangar_planner.solver.decoding.serial import ANY_BAY
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import LATENESS, Solution, copy_of, is_valid, turns
from hangar_planner.solver.jit.arrays import NEVER, Array, filled, ints
from hangar_planner.solver.parameters import LARGE, ROLLING
from hangar_planner.solver.search.annealing.energy import WorkingClock
from hangar_planner.solver.search.annealing.whole import iterations_a_round
from hangar_planner.solver.search.large.alone import PlansAlone
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.large.racing import Race
from hangar_planner.solver.search.worker import Search, Stage, Worker

_SHOWN_STEPS = 6
"""How often in a sweep the whole solution is put together, so that a planner who stops early gains by it."""


def windows_of(prepared: Prepared, solution: Solution) -> list[Array]:
    """The aircraft in the order of their entry, in overlapping runs. One run where they do not come in turn."""
    instance = prepared.instance
    order = np.lexsort((solution.first_start, instance.parked < 0))
    order = order[prepared.scope.node_count[order] > 0]
    entries, completions = solution.first_start[order], solution.completion[order]
    # The aircraft that are at work together belong in one window.
    company = np.median([((entries <= entry) & (completions > entry)).sum() for entry in entries])
    least_tasks = ROLLING.least_tasks if prepared.has(Feature.DUE_DATES) else ROLLING.least_tasks_without_due_dates
    size = max(
        min(ROLLING.least_aircraft + len(order) // ROLLING.widens_every, ROLLING.widened_aircraft),
        round(company),
        round(least_tasks * len(order) / instance.task_count),
    )
    comes_in_turn = any(map(prepared.has, (Feature.DUE_DATES, Feature.BAYS, Feature.GROUND_TIME)))
    if len(order) < ROLLING.from_windows * size or not comes_in_turn:
        return [order]
    if len(order) > ROLLING.backlog_from_windows * size and _is_overloaded(prepared, solution):
        return [order]
    step = size // 2
    return [order[first : first + size] for first in range(0, len(order) - size + step, step)]


def _is_overloaded(prepared: Prepared, solution: Solution) -> bool:
    """With a long backlog, each aircraft delays all that follow, and a window would not see what its choices cost."""
    late = (solution.completion - prepared.instance.due).clip(0)
    return bool(late.mean() > ROLLING.most_backlog * (solution.completion - solution.first_start).mean())


class RollingHorizon:
    """`whole` is the improver of the whole instance, through which the solutions are offered."""

    def __init__(
        self, worker: Worker, whole: Improver, clock: WorkingClock, windows: list[Array], alone: PlansAlone
    ) -> None:
        self._worker = worker
        self._prepared = worker.prepared
        self._whole = whole
        self._clock = clock
        self._windows = windows
        self._alone = alone
        self._sweeps = 0

    def turns(self, stage: Stage) -> Iterator[Stage]:
        """A stage for each sweep. Short ones give good plans early, and each next one has twice the time."""
        rounds = len(self._windows) * ROLLING.first_rounds
        share = len(self._windows[0]) / len(self._prepared.instance.due)
        iterations = rounds * share * iterations_a_round(self._prepared.scope)
        while stage.allowance * (1 - stage.fraction()) >= iterations + 2 * iterations:  # this one and the next
            yield stage.part(stage.fraction() + iterations / stage.allowance)
            iterations *= 2
        yield stage.part()

    def sweep(self, stage: Stage, solution: Solution) -> Search:
        """Plans each window in turn. Unless there is an old plan to keep, it begins afresh."""
        windows = self._windows
        self._sweeps += 1
        is_reached = np.zeros(len(self._prepared.instance.due), bool)
        for number, window in enumerate(windows):
            is_last = number + 1 == len(windows)
            is_new = ~is_reached
            is_reached[window] = True
            scope = self._scope(solution, window, is_reached)
            settled = self._lateness(solution, is_reached & (scope.node_count == 0))
            offer = partial(self._offer_whole, scope, solution, settled) if is_last else lambda _: None
            improver = Improver(self._worker, scope, self._clock, offer)
            start = _behind_the_rest(improver, solution, is_new, justifications=LARGE.justifications)
            is_candidate = number > 0 or self._prepared.old is not None
            turn = stage.part((number + 1) / len(windows))
            race = Race(self._worker, improver, start, self._alone, is_candidate=is_candidate)
            solution = yield from race.run(turn.part(ROLLING.tells_others_at))
            self._exchange(number, improver, solution, settled)
            yield from improver.improve(solution, lambda: 1.0, turn.is_over)
            solution = copy_of(self._exchange(number, improver, solution, settled))
            if is_last or (number + 1) % max(1, len(windows) // _SHOWN_STEPS) == 0:
                _behind_the_rest(self._whole, solution, ~is_reached, justifications=0)
                yield self._whole.effort("openings")
            del improver, race, offer, scope, start  # or the next window's would take up memory beside them

    def _lateness(self, solution: Solution, is_counted: Array) -> float:
        instance = self._prepared.instance
        return float((instance.priority * (solution.completion - instance.due).clip(0))[is_counted].sum())

    def _offer_whole(self, scope: Scope, base: Solution, settled_lateness: float, found: Solution) -> None:
        """A solution of the last window completes one of the whole instance."""
        if is_valid(found) and settled_lateness + found.cost[LATENESS] < self._worker.best.cost[LATENESS]:
            whole = copy_of(base)
            copy_solution(scope, found, whole)
            self._whole.taken_up(whole, justifications=0)

    def _exchange(self, window: int, improver: Improver, solution: Solution, settled_lateness: float) -> Solution:
        """The best that the workers have made of this window so far. They may differ in what stands before it."""
        kind, energy, *rest = improver.rank_of(solution)
        energy += (LARGE.lateness_weight + LARGE.working_lateness_weight) * settled_lateness
        return self._worker.exchange((self._sweeps, window), (kind, energy, *rest), solution)

    def _scope(self, solution: Solution, window: Array, is_reached: Array) -> Scope:
        prepared = self._prepared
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
    key = turns(instance, solution) + float(instance.horizon) * is_new[instance.aircraft]
    bay = ints(np.where(is_new, ANY_BAY, solution.bay))
    return improver.decoded(solution, key, solution, bay, justifications)
