"""Runs tabu search on a flexible job shop for a worker, from fresh solutions and then from blends of the best."""

from __future__ import annotations

import math

import numpy as np

from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.instance.solution import LATENESS, SECOND, new_solution
from hangar_planner.solver.jit.arrays import Ints, ints
from hangar_planner.solver.parameters import FLEXIBLE
from hangar_planner.solver.search.shop.flexible import tabu
from hangar_planner.solver.search.shop.flexible.layout import FlexibleShop
from hangar_planner.solver.search.shop.flexible.pool import Candidate, Member, Pool
from hangar_planner.solver.search.shop.flexible.starts import balanced_start
from hangar_planner.solver.search.shop.searches import slice_of
from hangar_planner.solver.search.worker import Effort, Search, Stage, Worker

# Measured seconds, for counting work: of any step, and of each node and each mode in it.
_STEP, _NODE, _MODE = 1.2e-6, 7e-9, 1.5e-9


def flexible_search(worker: Worker, shop: FlexibleShop, stage: Stage) -> Search:
    """It never ends."""
    return _FlexibleSearch(worker, shop).run(stage)


class _FlexibleSearch:
    def __init__(self, worker: Worker, shop: FlexibleShop) -> None:
        self._worker = worker
        self._instance = shop.instance
        self._state = tabu.new_tabu(shop, worker.new_rng())
        self._pool = Pool(worker.random)
        self._solution = new_solution(shop.instance)
        self._shortest = math.inf
        """The least makespan that it has offered."""

    def run(self, stage: Stage) -> Search:
        worker, state, instance = self._worker, self._state, self._instance
        rounds, iterations = slice_of(_STEP + len(instance.aircraft) * _NODE + len(instance.minutes) * _MODE)
        start = self._first_start()
        while True:
            tabu.load(state, ints(np.lexsort((worker.prepared.rank, start.moment))), start.mode)
            is_going = True
            while is_going:
                before = int(state.status[tabu.STEP])
                target = worker.shared.target.makespan
                is_going = tabu.search(state, rounds, FLEXIBLE.patience, target, start.work_price)
                if gained := state.status[tabu.BEST] < self._shortest:
                    self._offer()
                steps = int(state.status[tabu.STEP]) - before
                yield Effort("tabu search", iterations * max(0.05, steps / rounds), steps, int(gained))
            found = self._candidate(state.best_end, state.best_mode, start.work_price)
            rank = int(state.status[tabu.BEST]), int(state.status[tabu.BEST_CRITICAL])
            self._pool.add(Member(rank, found), stage.fraction())
            start = self._next_start()

    def _offer(self) -> None:
        state, solution = self._state, self._solution
        self._shortest = int(state.status[tabu.BEST])
        solution.mode[:] = state.best_mode
        solution.end[:] = state.best_end
        solution.start[:] = state.best_end - self._instance.minutes[state.best_mode]
        evaluate(self._worker.prepared.scope, solution, 0.0)
        self._worker.offer(solution)

    def _first_start(self) -> Candidate:
        """A large shop may have time for no other, so it is the better of two, with a middling price."""
        best = min(self._worker.best, balanced_start(self._worker, spread=0), key=lambda one: one.cost[SECOND])
        return self._candidate(best.end, best.mode, math.sqrt(math.prod(FLEXIBLE.work_price)))

    def _next_start(self) -> Candidate:
        """What another search has found if that is better, or else a fresh solution until the pool is full."""
        worker = self._worker
        start = worker.best
        if start.cost[SECOND] >= self._shortest or start.cost[LATENESS] > 0:
            if self._pool.is_full:
                return self._pool.blend()
            start = balanced_start(worker, FLEXIBLE.spread)
        price = math.exp(worker.random.uniform(*np.log(FLEXIBLE.work_price)))
        return self._candidate(start.end, start.mode, price)

    def _candidate(self, end: Ints, mode: Ints, price: float) -> Candidate:
        """Each node at its middle, which says most about its place if a blend gives it another length."""
        return Candidate(end - self._instance.minutes[mode] / 2, mode.copy(), price)
