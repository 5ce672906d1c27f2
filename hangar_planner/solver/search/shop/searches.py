"""Runs dispatching and tabu search for a worker."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import count

import numpy as np

from hangar_planner.solver.decoding.priority_rules import latest_starts
from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.instance.solution import LATENESS, SECOND, Solution, new_solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, Ints, ints
from hangar_planner.solver.parameters import ITERATION_SECONDS, SHOP, SLICE
from hangar_planner.solver.search.shop import dispatch, tabu
from hangar_planner.solver.search.shop.layout import Shop
from hangar_planner.solver.search.worker import Effort, Search, Stage, Worker

# Measured seconds, for counting work: of any round, of each node in a tabu step, and of each node and each
# candidate for its turn in a dispatch.
_ROUND, _TABU_NODE, _DISPATCH_CANDIDATE = 2e-6, 2.2e-8, 4e-9
_LEAST_CANDIDATES = 10
_KEEPING_RUNS = 3
"""In a solve from an old plan, so many runs leave its start as it is for each that does not."""

_Member = tuple[int, Ints]
"""Of the pool: a makespan, and the starts."""


def slice_of(seconds_a_round: float) -> tuple[int, float]:
    """The rounds in a slice, and the iterations that they count as."""
    rounds = max(1, int(SLICE * ITERATION_SECONDS / seconds_a_round))
    return rounds, rounds * seconds_a_round / ITERATION_SECONDS


class ShopSearches:
    """Both searches give a solution by its starts alone."""

    def __init__(self, worker: Worker, shop: Shop, stage: Stage) -> None:
        self._worker = worker
        self._prepared = worker.prepared
        self._shop = shop
        self._stage = stage
        self._solution = new_solution(shop.instance)

    def _offer(self, start: Ints) -> None:
        self._solution.start[:] = start
        self._solution.end[:] = start + self._shop.minutes
        evaluate(self._prepared.scope, self._solution, 0.0)
        self._worker.offer(self._solution)

    def _in_order(self, start: Array) -> Ints:
        return ints(np.lexsort((self._prepared.rank, start)))

    def dispatching(self, mended: Solution | None) -> Search:
        """Runs of the lengths of Luby, Sinclair and Zuckerman (1993). Each tunes fresh weights, then anneals the keys.

        `mended` is the old plan made valid, if tasks should keep their places.
        """
        shop, typical = self._shop, self._prepared.typical_minutes
        nodes, aircraft = len(shop.minutes), len(shop.aircraft_work)
        chains = int((np.diff(shop.instance.predecessors.at) == 0).sum())
        rounds, iterations = slice_of(
            _ROUND / 2 + nodes * _DISPATCH_CANDIDATE * (_LEAST_CANDIDATES + aircraft + chains / aircraft)
        )
        hottest = typical * SHOP.temperature * min(1, SHOP.temperature_up_to_nodes / nodes)
        for run in count(1):
            state = self._dispatcher(mended, run % (_KEEPING_RUNS + 1))
            length = (run & -run) * max(SHOP.shortest_run, int(nodes * SHOP.slices_a_node))
            tuning = max(2, int(length * SHOP.tuning_share))
            for turn in range(tuning + length):
                before = state.energy[dispatch.BEST]
                state.energy[dispatch.TARGET] = self._worker.shared.target.makespan
                if turn == 0 and run == 1:
                    dispatch.tune(state, 1, typical)  # for a first good solution at once
                elif turn < tuning:
                    dispatch.tune(state, rounds, typical)
                else:
                    dispatch.anneal(state, rounds, typical, hottest * (1 - (turn - tuning) / length))
                if gained := state.energy[dispatch.BEST] < before:
                    self._offer(state.best_start)
                yield Effort("dispatching", iterations, rounds, int(gained))

    def _dispatcher(self, mended: Solution | None, reach: int) -> dispatch.Dispatcher:
        """With a `reach`, what lies before the first change keeps its place, but for a margin that grows with it."""
        shop, instance = self._shop, self._shop.instance
        if mended is None or reach == 0:
            return dispatch.new_dispatcher(shop, self._worker.new_rng())
        tasks = instance.task_count
        moved = np.flatnonzero(mended.start[:tasks] != instance.old_start[:tasks])
        was = np.where(instance.old_start[moved] == UNSET, NEVER, instance.old_start[moved])
        first_change = np.minimum(was, mended.start[moved]).min() if len(moved) else UNSET
        kept = mended.start < first_change - 2 * reach**2 * self._prepared.typical_minutes
        held = replace(instance, earliest_start=np.where(kept, mended.start, instance.earliest_start))
        settled = self._in_order(mended.start)[: kept.sum()].tolist()
        return dispatch.new_dispatcher(replace(shop, instance=held), self._worker.new_rng(), settled)

    def tabu_search(self) -> Search:
        """Keeps a pool of good and different solutions, and searches on from blends of two, as in path relinking."""
        worker = self._worker
        state = tabu.new_tabu(self._shop, worker.new_rng())
        rounds, iterations = slice_of(_ROUND + len(self._shop.minutes) * _TABU_NODE)
        pool: list[_Member] = []
        offered = math.inf
        while True:
            tabu.load(state, self._in_order(self._next_start(pool)))
            is_going = True
            while is_going:
                before = int(state.status[tabu.STEP])
                is_going = tabu.search(state, rounds, SHOP.patience, worker.shared.target.makespan)
                if gained := state.status[tabu.BEST] < offered:
                    offered = state.status[tabu.BEST]
                    self._offer(state.best_start)
                steps = int(state.status[tabu.STEP]) - before
                yield Effort("tabu search", iterations * max(0.05, steps / rounds), steps, int(gained))
            near = self._prepared.typical_minutes * SHOP.pool_distance * (1.05 - self._stage.fraction())
            _join(pool, (int(state.status[tabu.BEST]), state.best_start.copy()), near)
            best = worker.best
            if best.cost[SECOND] < pool[0][0] and best.cost[LATENESS] == 0:
                _join(pool, (int(best.cost[SECOND]), best.start), 0)

    def _next_start(self, pool: list[_Member]) -> Array:
        """Starts whose order respects every link."""
        best, random = self._worker.best, self._worker.random
        if len(pool) == SHOP.pool_size:
            one, other = random.choice(len(pool), 2, replace=False)
            share = random.uniform(*SHOP.blend)
            return np.average([pool[one][1], pool[other][1]], axis=0, weights=[share, 1 - share])
        if not pool or best.cost[SECOND] < pool[0][0]:
            return best.start
        instance = self._shop.instance
        shift = random.uniform(0, best.start.max() / 2 + 1, len(instance.due))
        shifted = best.start + shift[instance.aircraft]
        return latest_starts(instance, self._prepared.order, np.ones_like(best.start), shifted)


def _join(pool: list[_Member], member: _Member, near: float) -> None:
    """A solution takes the place of worse ones that are near it, and is dropped if a better one is."""
    alike = [np.abs(start - member[1]).mean() <= near for _, start in pool]
    if not any(is_near and other[0] < member[0] for is_near, other in zip(alike, pool, strict=True)):
        kept = [other for is_near, other in zip(alike, pool, strict=True) if not is_near]
        pool[:] = sorted([member, *kept], key=lambda one: one[0])[: SHOP.pool_size]
