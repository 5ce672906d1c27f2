"""Runs tabu search on a flexible job shop for a worker, from fresh solutions and then from blends of the best."""

from __future__ import annotations

import math

import numpy as np

from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.instance.solution import LATENESS, SECOND, new_solution
from hangar_planner.solver.jit.arrays import Floats, Ints, ints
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
            self._load(start)
            is_going = True
            while is_going:
                before = int(state.status[tabu.STEP])
                target = worker.shared.target.makespan
                is_going = tabu.search(state, rounds, FLEXIBLE.patience, target, start.work_price)
                if gained := state.status[tabu.BEST] < self._shortest:
                    self._offer()
                steps = int(state.status[tabu.STEP]) - before
                yield Effort("tabu search", iterations * max(0.05, steps / rounds), steps, int(gained))
            found = Candidate(self._middles(state.best_end, state.best_mode), state.best_mode.copy(), start.work_price)
            rank = int(state.status[tabu.BEST]), int(state.status[tabu.BEST_CRITICAL])
            self._pool.add(Member(rank, found), stage.fraction())
            start = self._next_start()

    def _load(self, start: Candidate) -> int:
        """Returns its makespan."""
        tabu.load(self._state, ints(np.lexsort((self._worker.prepared.rank, start.moment))), start.mode)
        return int(self._state.status[tabu.MAKESPAN])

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
        price = math.sqrt(math.prod(FLEXIBLE.work_price))
        return min(self._best_known(price), Candidate(*balanced_start(self._worker), price), key=self._load)

    def _next_start(self) -> Candidate:
        worker = self._worker
        price = float(np.exp(worker.random.uniform(*np.log(FLEXIBLE.work_price))))
        if worker.best.cost[SECOND] < self._shortest and worker.best.cost[LATENESS] == 0:
            return self._best_known(price)
        if self._pool.is_full:
            return self._pool.blend()
        return Candidate(*balanced_start(worker), price)

    def _best_known(self, price: float) -> Candidate:
        best = self._worker.best
        return Candidate(self._middles(best.end, best.mode), best.mode, price)

    def _middles(self, end: Ints, mode: Ints) -> Floats:
        return end - self._instance.minutes[mode] / 2
