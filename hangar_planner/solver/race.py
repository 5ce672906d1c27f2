"""What the workers of one solve share: the limits, the best plan so far and the bounds."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import astuple
from typing import Literal

from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.compiled import UNSET, Floats, filled
from hangar_planner.solver.general.builder import is_better
from hangar_planner.solver.network import BREACH, LATENESS, SECOND, Draft, copy_of

StopReason = Literal["optimal", "time limit", "iteration limit", "cancelled", "nothing left to try"]
ITERATION = 0.0005
"""Seconds of work, by a fixed estimate and not by the clock, that count as one iteration of `auto`."""


class Race:
    def __init__(
        self, time_limit: float | None, iterations: int | None, cancelled: Callable[[], bool], change_cost: float = 0
    ) -> None:
        self.time_limit, self.iteration_limit = time_limit, iterations
        self.change_cost = float(change_cost)
        self._cancelled = cancelled
        self._began = time.perf_counter()
        self._lock = threading.Lock()
        self.best: Draft | None = None
        self.ceiling: tuple[float, float] = (math.inf, math.inf)
        """Lateness and second objective that no plan may exceed: those of a valid plan that we started from."""
        self.bounds = Bounds(0, UNSET, UNSET)
        self.mean: Floats | None = None
        self.iterations = 0.0
        self.gained_at = 0.0
        self.stop_reason: StopReason | None = None
        self.halt = filled(1)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def is_repeatable(self) -> bool:
        """With an iteration limit, no decision may depend on the clock."""
        return self.iteration_limit is not None

    @property
    def fraction(self) -> float:
        """How much of the search's allowance is spent."""
        if self.iteration_limit is not None:
            return min(1.0, self.iterations / max(1, self.iteration_limit))
        return min(1.0, self.seconds / self.time_limit) if self.time_limit else 1.0

    def allowance(self, workers: int) -> float:
        """About how many iterations the whole search will have."""
        return self.iteration_limit or (self.time_limit or 0) * workers / ITERATION

    @property
    def has_plan(self) -> bool:
        return self.best is not None and self.best.cost[BREACH] == 0

    def meets(self, bounds: Bounds) -> bool:
        if self.best is None or not self.has_plan:
            return False
        return bool(self.best.cost[LATENESS] <= bounds.lateness and self.best.cost[SECOND] <= bounds.second)

    def is_over(self) -> bool:
        if self._cancelled():
            self.stop("cancelled")
        elif self.iteration_limit is not None and self.iterations >= self.iteration_limit:
            self.stop("iteration limit")
        elif self.time_limit is not None and self.seconds >= self.time_limit:
            self.stop("time limit")
        return self.stop_reason is not None

    def stop(self, reason: StopReason) -> None:
        with self._lock:
            self.stop_reason = self.stop_reason or reason
        self.halt[0] = 1

    def spend(self, iterations: float) -> None:
        with self._lock:
            self.iterations += iterations

    def offer(self, draft: Draft, *, ties: bool = False) -> bool:
        """Keeps a copy of the draft if it is the best so far or, with `ties`, as good."""
        with self._lock:
            if (draft.cost[LATENESS], draft.cost[SECOND]) > self.ceiling:
                return False
            tied = ties and self.best is not None and (draft.cost == self.best.cost).all()
            if self.best is not None and not tied and not is_better(draft.cost, self.best.cost, self.change_cost):
                return False
            if self.best is None or (draft.cost[:-1] != self.best.cost[:-1]).any():
                self.gained_at = self.iterations
            self.best = copy_of(draft)
        return True

    def prove(self, bounds: Bounds) -> None:
        with self._lock:
            self.bounds = Bounds(*map(max, astuple(self.bounds), astuple(bounds)))
