"""The best solution so far."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable

from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.instance.solution import (
    BREACH,
    LATENESS,
    MOVED,
    SECOND,
    THIRD,
    UNTIDY,
    Solution,
    copy_of,
    is_valid,
)

Rank = Callable[[Solution], tuple[float, ...]]
"""Lower is better."""


def by_dates(solution: Solution) -> tuple[float, ...]:
    """The objectives in their order. Fewer moved tasks count for more than the third."""
    return tuple(solution.cost.tolist())


def with_change_cost(minutes: float) -> Rank:
    """A minute of lateness or of the second objective that is saved must outweigh the tasks moved for it."""

    def rank(solution: Solution) -> tuple[float, ...]:
        cost = solution.cost
        total = cost[LATENESS] + cost[SECOND] + minutes * cost[MOVED]
        return cost[BREACH], total, cost[MOVED], cost[LATENESS], cost[THIRD], cost[UNTIDY]

    return rank


class Incumbent:
    """Any thread may offer a solution. `best` is replaced and never changed, so it can be read without a lock."""

    def __init__(self, rank: Rank = by_dates, ceiling: tuple[float, float] = (math.inf, math.inf)) -> None:
        """No solution is kept whose lateness and second objective, in that order, are above `ceiling`."""
        self.best: Solution | None = None
        self._rank = rank
        self._best_rank: tuple[float, ...] = (math.inf,)
        self._ceiling = ceiling
        self._lock = threading.Lock()

    def offer(self, solution: Solution, *, wins_ties: bool = False) -> bool:
        """Keeps a copy, and returns True, if it is better than the best."""
        if (solution.cost[LATENESS], solution.cost[SECOND]) > self._ceiling:
            return False
        rank = self._rank(solution)
        with self._lock:
            if not (rank < self._best_rank or (wins_ties and rank == self._best_rank)):
                return False
            self.best = copy_of(solution)
            self._best_rank = rank
        return True

    def settle_on(self, solution: Solution) -> None:
        """Makes it the best whatever its rank, once the searches are over."""
        self.best = solution
        self._best_rank = self._rank(solution)

    @property
    def has_plan(self) -> bool:
        return self.best is not None and is_valid(self.best)

    def meets(self, bounds: Bounds) -> bool:
        """Whether the best solution is proven best in the first two objectives."""
        best = self.best
        if best is None or not is_valid(best):
            return False
        return bool(best.cost[LATENESS] <= bounds.lateness and best.cost[SECOND] <= bounds.second)
