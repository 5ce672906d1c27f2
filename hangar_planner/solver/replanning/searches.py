"""Runs local repair for a worker, and widens it where that pays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from hangar_planner.model.problem import WEEK
from hangar_planner.solver.decoding.scope import Scope, narrowed
from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.decoding.shifting import pushed_along
from hangar_planner.solver.instance.solution import LATENESS, MOVED, Solution, copy_of, is_valid
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array
from hangar_planner.solver.parameters import PLACEMENTS_AN_ITERATION, REPLANNING, SLICE
from hangar_planner.solver.replanning.disturbance import ByPrice, Prices
from hangar_planner.solver.replanning.repair import new_repairer, repair
from hangar_planner.solver.replanning.standing import load
from hangar_planner.solver.search.annealing.energy import working_clock
from hangar_planner.solver.search.annealing.whole import iterations_a_round
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.worker import Effort, Search, Stage, Worker

_NAME = "local repair"
_FREE_SHARE = 0.6
"""Of the time for a wider scope, what its free search may take. The rest is for putting tasks back."""
_COOLED = 0.8
"""That search begins at a good solution, and has no time to wander."""
_BAY_SWAPS = 6
"""Other ways to give out the bays that are tried, at most."""


class Repairs:
    """`best` is the cheapest valid solution that it has found, by its prices."""

    def __init__(self, worker: Worker, prices: Prices) -> None:
        self._worker = worker
        self._prepared = worker.prepared
        self._prices = prices
        self._rank = ByPrice(prices)
        self._repairer = new_repairer(worker.prepared, prices, worker.new_rng())
        self.best: Solution | None = None
        instance, ready = worker.prepared.instance, worker.prepared.earliest.ready
        cannot_stay = np.where(instance.pin != UNSET, instance.pin != instance.old_start, instance.old_start < ready)
        self.must_move = int((cannot_stay & (instance.old_start != UNSET)).sum())
        """So many tasks are off their old starts in every valid solution."""

    def mend(self, until: Callable[[], bool]) -> Search:
        """Gives each way of mending the old plan a short trial, and repairs the best until that brings no more."""
        for source in self._ways_to_mend():
            yield from self.settle(source, until, most_tries=REPLANNING.trial_tries)
            if self.is_cheapest():
                return
        if self.best is not None:
            yield from self.settle(self.best, until)

    def is_cheapest(self) -> bool:
        """Whether nothing could be changed less, and no lateness is paid for."""
        best, prices = self.best, self._prices
        if best is None or best.cost[LATENESS] > prices.free_lateness or best.cost[MOVED] > self.must_move:
            return False
        is_known = prices.stake > 0
        keeps_bays = ((best.bay == prices.old.bay) | (prices.old.bay < 0)).all()
        return bool(self.must_move == 0 and keeps_bays and (best.mode == prices.old.mode)[is_known].all())

    def _ways_to_mend(self) -> Iterator[Solution]:
        """Solutions to load: the old plan itself, that pushed along, that in other bays, and the best known."""
        prepared, instance, old = self._prepared, self._prepared.instance, self._prices.old
        bays = np.where(instance.parked >= 0, instance.parked, np.where(old.bay >= 0, old.bay, prepared.first.bay))
        yield replace(old, bay=bays)
        if (pushed := pushed_along(prepared, old)) is not None:
            yield pushed
        yield self._worker.best
        if self.best is not None and instance.fits.shape[1] > 1:
            yield from (replace(old, bay=other) for other in self._other_bays(self.best))

    def _other_bays(self, solution: Solution) -> list[Array]:
        """For each aircraft that enters its bay later than it did: two bays swap their visits from there on."""
        instance, old = self._prepared.instance, copy_of(self._prices.old)
        old.start[old.start == UNSET] = NEVER
        evaluate(self._prepared.scope, old, 0.0)
        found: list[Array] = []
        for aircraft in np.flatnonzero((solution.first_start != old.first_start) & (instance.parked < 0)):
            own = solution.bay[aircraft]
            for other in np.flatnonzero(instance.fits[aircraft]):
                alone = solution.bay.copy()
                alone[aircraft] = other
                later = (solution.first_start >= solution.first_start[aircraft]) & (instance.parked < 0)
                swapped = np.where(
                    later & np.isin(solution.bay, (own, other)), own + other - solution.bay, solution.bay
                )
                for bays in (alone, swapped.astype(np.int32)):
                    is_new = other != own and not any((bays == known).all() for known in found)
                    if is_new and (instance.fits[np.arange(len(bays)), bays] | (instance.parked >= 0)).all():
                        found.append(bays)
        return found[:_BAY_SWAPS]

    def settle(self, source: Solution, until: Callable[[], bool], most_tries: float = np.inf) -> Search:
        """Makes the source valid and repairs it, until that has brought nothing for a while."""
        repairer = self._repairer
        placements = repairer.plan.timetable.placements
        placements[0] = tried = 0
        if not load(repairer.plan, source, self._prepared.rank):
            if is_valid(source):
                self._offer(source)
            yield Effort(_NAME, int(placements[0]) / PLACEMENTS_AN_ITERATION)
            return
        repairer.lowest[0] = offered = np.inf
        work = 0  # what it is given is offered before anything is tried
        while True:
            tries, gains = repair(repairer, work, REPLANNING.temperature)
            if repairer.lowest[0] < offered:
                offered = repairer.lowest[0]
                evaluate(self._prepared.scope, repairer.best, 0.0)
                self._offer(repairer.best)
            yield Effort(_NAME, int(placements[0]) / PLACEMENTS_AN_ITERATION, tries, gains)
            placements[0] = 0
            tried += tries
            patience = REPLANNING.patience + REPLANNING.patience_a_change * repairer.best.cost[MOVED]
            is_stuck = (work > 0 and tries == 0) or repairer.tries_since_gain[0] > patience
            if is_stuck or tried >= most_tries or until() or self.is_cheapest():
                return
            work = SLICE * PLACEMENTS_AN_ITERATION

    def _offer(self, solution: Solution) -> None:
        self._worker.offer(solution)
        if self.best is None or self._rank(solution) < self._rank(self.best):
            self.best = copy_of(solution)

    def widen(self, stage: Stage) -> Search:
        """Searches freely over the aircraft that have come off worse, and then over ever more, while that could pay."""
        worker, prices = self._worker, self._prices
        clock = working_clock(self._prepared)
        searched = 0
        for width in range(3):
            if self.best is None or self.best.cost[LATENESS] <= prices.free_lateness:
                return
            scope = self._scope_around(self.best, width)
            at_stake = prices.not_absorbed + prices.lateness * (self.best.cost[LATENESS] - prices.free_lateness)
            if len(scope.tasks) <= searched or at_stake < REPLANNING.least_gain_to_widen * len(scope.tasks):
                continue
            searched = len(scope.tasks)
            turn = stage.part(stage.fraction() + (1 - stage.fraction()) / (3 - width) * (1.5 if width < 2 else 1))
            improver = Improver(worker, scope, clock)
            solution = improver.decoded(self.best, self.best.start, self.best.mode, self.best.bay, justifications=1)
            free = turn.part(_FREE_SHARE, REPLANNING.widening_rounds * iterations_a_round(scope))
            yield from improver.improve(solution, lambda: _COOLED, free.is_over)
            solution.cost[:] = np.inf
            yield from self.settle(solution, turn.is_over)

    def _scope_around(self, solution: Solution, width: int) -> Scope:
        """From the first change on: the aircraft that are later than before; those with moved work too; or all."""
        prepared, instance = self._prepared, self._prepared.instance
        tasks, old = prepared.scope.tasks, copy_of(self._prices.old)
        evaluate(prepared.scope, old, 0.0)
        is_chosen = solution.completion > np.maximum(old.completion, instance.due)
        changed = tasks[solution.start[tasks] != old.start[tasks]]
        if width > 0 or not is_chosen.any():
            is_chosen[instance.aircraft[changed]] = True
        since = int(solution.start[changed].min(initial=solution.completion.max()))
        since = min(since, int(old.start[changed][old.start[changed] != UNSET].min(initial=since)))
        if width > 1:
            is_chosen |= solution.first_start < solution.completion[is_chosen].max(initial=since)
        is_free = is_chosen[instance.aircraft[tasks]] & (solution.end[tasks] > since)
        last = int(solution.completion[is_chosen].max(initial=since))
        return narrowed(
            prepared.scope,
            solution,
            tasks=tasks[is_free],
            standing=tasks[~is_free],
            period=(0, min(NEVER, 2 * last - since + WEEK)),
        )
