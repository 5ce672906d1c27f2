"""One thread of a solve, as its searches see it.

A search is a generator. It does a few milliseconds of work, offers what it found, and yields an `Effort`. How much work
that is follows from the instance and never from the clock, so a run with an iteration limit repeats exactly.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.incumbent import Incumbent
from hangar_planner.solver.instance.solution import THIRD, Solution, copy_of
from hangar_planner.solver.jit.random_numbers import Rng, new_rng
from hangar_planner.solver.parameters import ITERATION_SECONDS
from hangar_planner.solver.statistics import Statistics

_LEAST_ITERATIONS = 0.05
"""Any step costs this much in Python alone."""
_GRACE = 0.2
"""With both limits, the share of the time that may pass before the clock has a say. So a generous one has none."""


class Effort(NamedTuple):
    search: str
    iterations: float
    tries: int = 1
    gains: int = 0


Search = Iterator[Effort]


@dataclass
class Shared:
    """What all the workers of one solve have in common."""

    prepared: Prepared
    budget: Budget
    result: Incumbent
    """What the caller gets. It may weigh disturbance against dates."""
    best_dates: Incumbent
    """What the searches build on. Mostly the same as `result`."""
    bounds: Bounds = field(default_factory=Bounds)
    """True of the problem itself."""
    goal: Bounds | None = None
    """Where the instance is stricter than the problem, its own bounds. Nothing proven of it then holds in general."""
    is_infeasible: bool = False
    """Proven."""
    statistics: Statistics = field(default_factory=Statistics)
    parts: dict[Hashable, tuple[tuple[float, ...], Solution]] = field(default_factory=dict)
    """The best solution of each part of the instance that the workers are planning, with its rank."""

    def offer(self, solution: Solution) -> bool:
        """True if it is the best so far in either sense."""
        is_record = self.best_dates.offer(solution)
        return (self.result is not self.best_dates and self.result.offer(solution)) or is_record

    def prove(self, bounds: Bounds) -> None:
        """Takes bounds that hold for the instance."""
        if self.goal is None:
            self.bounds = self.bounds.joined(bounds)
        else:
            self.goal = self.goal.joined(bounds)

    @property
    def target(self) -> Bounds:
        """The strongest bounds on the instance."""
        return self.goal or self.bounds

    def has_best_dates(self) -> bool:
        return self.best_dates.meets(self.target)


class Worker:
    """In a repeatable run it sees only its own solutions, so adding workers changes nothing for the first ones."""

    def __init__(self, shared: Shared, seed: int, number: int = 0, count: int = 1, cores: int = 1) -> None:
        self.shared = shared
        self.prepared = shared.prepared
        self.number = number
        self.random = np.random.default_rng([seed % 2**64, number])
        self.iterations = 0.0
        self.is_resting: Callable[[], bool] = lambda: False
        """Whether something else needs its core."""
        self._budget = budget = shared.budget
        self._records = 0
        self._known = shared.best_dates
        if budget.iteration_limit is not None:
            self.allowance = budget.iteration_limit / count
            """About how many iterations it will have."""
            self._known = Incumbent()
            assert shared.best_dates.best is not None
            self._known.offer(shared.best_dates.best)
        else:
            self.allowance = (budget.time_limit or 0) / ITERATION_SECONDS * min(1.0, cores / count)

    def new_rng(self) -> Rng:
        return new_rng(int(self.random.integers(2**63)))

    @property
    def best(self) -> Solution:
        """The solution with the best dates that it knows of."""
        assert self._known.best is not None
        return self._known.best

    @property
    def fraction(self) -> float:
        """How much of its search is over."""
        by_the_clock = self._budget.time_fraction
        if not self._budget.is_repeatable:
            return by_the_clock
        by_the_work = min(1.0, self.iterations / self.allowance) if self.allowance else 1.0
        return max(by_the_work, (by_the_clock - _GRACE) / (1 - _GRACE))

    def is_over(self) -> bool:
        return self._budget.is_over() or (self._budget.is_repeatable and self.iterations >= self.allowance)

    def offer(self, solution: Solution) -> None:
        """For a solution of the whole instance, with its cost."""
        is_record = self.shared.offer(solution)
        if self._known is not self.shared.best_dates:
            is_record = self._known.offer(solution)
        self._records += is_record

    def exchange(self, part: Hashable, rank: tuple[float, ...], solution: Solution) -> Solution:
        """Shows the other workers a solution of some part, and returns the best of it so far. Do not change that."""
        if self._budget.is_repeatable:
            return solution
        best = self.shared.parts.get(part)
        if best is None or rank < best[0]:
            best = self.shared.parts[part] = rank, copy_of(solution)
        return best[1]

    def run(self, search: Search, until: Callable[[], bool] = lambda: False) -> None:
        """Runs the search until it ends, the budget is spent, or `until` says so."""
        while not self.is_over() and not until():
            if self.is_resting():
                time.sleep(0.005)
                continue
            began, records = time.perf_counter(), self._records
            if (effort := next(search, None)) is None:
                return
            iterations = max(effort.iterations, _LEAST_ITERATIONS)
            self.iterations += iterations
            self._budget.spend(iterations)
            self.shared.statistics.add(
                effort.search,
                seconds=time.perf_counter() - began,
                tries=effort.tries,
                gains=effort.gains,
                records=self._records - records,
            )

    def taking_turns(self, shares: list[tuple[Search, float]]) -> Search:
        """Gives each endless search its share of the work, and twice that to the last one that set a record."""
        spent = [0.0] * len(shares)
        leader = None
        while True:
            turn = spent.index(min(spent))
            search, share = shares[turn]
            before = self.best
            records = self._records
            effort = next(search)
            has_better_dates = (self.best.cost[:THIRD] != before.cost[:THIRD]).any()  # not just in the third objective
            if self._records > records and has_better_dates:
                leader = turn
            spent[turn] += max(effort.iterations, _LEAST_ITERATIONS) / share / (2 if turn == leader else 1)
            yield effort


class Stage:
    """A part of a worker's search: from now until so much of the whole is over, or so many iterations are done."""

    def __init__(self, worker: Worker, until: float = 1.0, iterations: float = math.inf) -> None:
        self._worker = worker
        self._since = worker.fraction
        self._length = until - self._since
        self._first_iteration = worker.iterations
        self._iterations = iterations

    def fraction(self) -> float:
        """How much of the stage is over."""
        if self._length <= 0 or self._iterations <= 0:
            return 1.0
        by_the_share = (self._worker.fraction - self._since) / self._length
        by_the_work = (self._worker.iterations - self._first_iteration) / self._iterations
        return min(1.0, max(by_the_share, by_the_work))

    def is_over(self) -> bool:
        return self.fraction() >= 1

    @property
    def allowance(self) -> float:
        """About how many iterations it will have."""
        return min(self._iterations, self._worker.allowance * max(0.0, self._length))

    def part(self, until: float = 1.0, iterations: float = math.inf) -> Stage:
        """The part of this stage from now until so much of it is over, or so many iterations are done."""
        left = until * self._iterations - (self._worker.iterations - self._first_iteration)
        return Stage(self._worker, self._since + until * self._length, min(iterations, left))
