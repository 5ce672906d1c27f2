"""Runs local repair for a worker, and widens it where that pays."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.decoding.shifting import pushed_along
from hangar_planner.solver.instance.solution import LATENESS, MOVED, Solution, copy_of, is_valid
from hangar_planner.solver.parameters import PLACEMENTS_AN_ITERATION, REPLANNING, SLICE
from hangar_planner.solver.replanning.disturbance import ByPrice, Prices, changes_of_pieces
from hangar_planner.solver.replanning.postponing import Postponing
from hangar_planner.solver.replanning.repair import come_closer, new_repairer, repair
from hangar_planner.solver.replanning.standing import load
from hangar_planner.solver.replanning.widening import scope_after_the_change, search_freely
from hangar_planner.solver.search.annealing.whole import iterations_a_round
from hangar_planner.solver.search.worker import Effort, Search, Stage, Worker

_NAME = "local repair"


class Repairs:
    """`best` is the cheapest valid solution that it has found, by its prices."""

    def __init__(self, worker: Worker, prices: Prices) -> None:
        self._worker = worker
        self._prepared = worker.prepared
        self._prices = prices
        self._rank = ByPrice(prices)
        self._repairer = new_repairer(worker.prepared, prices, worker.new_rng())
        self._tidier = new_repairer(worker.prepared, prices, worker.new_rng())
        self.best: Solution | None = None

    def mend(self, until: Callable[[], bool]) -> Search:
        """Repairs the old plan where it stands. If that is not enough, it also tries letting tasks wait."""
        yield from self.settle(self._old_in_bays(), until, most_tries=REPLANNING.trial_tries)
        if self.is_cheapest():
            return
        postponing = Postponing(self._worker, self._prices)
        tries = REPLANNING.first_postponing
        while not until():
            before = np.inf if self.best is None else self._rank(self.best)[1]
            for _ in range(tries):
                yield postponing.try_once()
                if until():
                    break
            yield from self.settle(postponing.best, until, most_tries=tries * REPLANNING.repairs_a_decode)
            if self.best is None:
                return
            yield from self.settle(self.best, until, most_tries=tries * REPLANNING.repairs_a_decode)
            has_gained = self._rank(self.best)[1] < before - 0.5  # by one change or so
            if self.is_cheapest() or (tries >= REPLANNING.least_postponing and not has_gained):
                return
            tries *= 2

    def is_cheapest(self) -> bool:
        """Whether nothing at all has changed, and no lateness is paid for."""
        best, prices = self.best, self._prices
        if best is None or best.cost[LATENESS] > prices.free_lateness or best.cost[MOVED] > 0:
            return False
        is_known = prices.stake > 0
        keeps_bays = ((best.bay == prices.old.bay) | (prices.old.bay < 0)).all()
        keeps_modes = (best.mode == prices.old.mode)[is_known].all()
        return bool(keeps_bays and keeps_modes) and not changes_of_pieces(prices, best)

    def _old_in_bays(self) -> Solution:
        """The old plan, with a bay for every aircraft."""
        parked, old = self._prepared.instance.parked, self._prices.old
        return replace(
            old, bay=np.where(parked >= 0, parked, np.where(old.bay >= 0, old.bay, self._prepared.first.bay))
        )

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
        repairer.tries_since_gain[0] = 0
        work = 0  # what it is given is offered before anything is tried
        temperature = 0.0
        while True:
            tries, gains = repair(repairer, work, temperature)
            if repairer.lowest[0] < offered:
                self._take_best()
                offered = repairer.lowest[0]
            yield Effort(_NAME, int(placements[0]) / PLACEMENTS_AN_ITERATION, tries, gains)
            placements[0] = 0
            tried += tries
            patience = REPLANNING.patience + REPLANNING.patience_a_change * repairer.best.cost[MOVED]
            is_stuck = (work > 0 and tries == 0) or repairer.tries_since_gain[0] > patience
            if is_stuck or tried >= most_tries or until() or self.is_cheapest():
                return
            work = SLICE * PLACEMENTS_AN_ITERATION
            temperature = max(
                REPLANNING.least_temperature, REPLANNING.temperature / (1 + repairer.best.cost[MOVED]) ** 0.25
            )

    def _take_best(self) -> None:
        """Offers the repairer's best. If that is the best of all, and has few moves, it is first tidied."""
        repairer, prepared = self._repairer, self._prepared
        evaluate(prepared.scope, repairer.best, 0.0)
        is_cheapest = self.best is None or self._rank(repairer.best)[1] < self._rank(self.best)[1] + 0.5
        is_worth_it = is_cheapest and repairer.best.cost[MOVED] <= REPLANNING.most_tidied
        if is_worth_it and load(self._tidier.plan, repairer.best, prepared.rank):
            come_closer(self._tidier)
            evaluate(prepared.scope, self._tidier.best, 0.0)
            self._offer(self._tidier.best)
        self._offer(repairer.best)

    def _offer(self, solution: Solution) -> None:
        self._worker.offer(solution)
        if self.best is None or self._rank(solution) < self._rank(self.best):
            self.best = copy_of(solution)

    def widen(self, stage: Stage, is_needless: Callable[[], bool]) -> Search:
        """If the lateness that is left could pay for it: a free search, after which tasks go back where they can."""
        prices, prepared = self._prices, self._prepared
        if self.best is None:
            return
        pushed = pushed_along(prepared, prices.old) or prepared.with_pieces(self.best)
        scope = scope_after_the_change(prepared, prices.old, pushed) or prepared.scope
        at_stake = prices.not_absorbed + prices.lateness * (self.best.cost[LATENESS] - prices.free_lateness)
        if is_valid(pushed) and at_stake >= REPLANNING.least_gain_to_widen * len(scope.tasks):
            free = stage.part(REPLANNING.free_until, REPLANNING.widening_rounds * iterations_a_round(scope))
            found = yield from search_freely(self._worker, scope, pushed, free, is_needless)
            if not is_needless():
                yield from self.settle(found, stage.is_over)
        yield from self.settle(self.best, stage.is_over)
