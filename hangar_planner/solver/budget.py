"""The limits of one solve, and why it stopped."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Literal

from hangar_planner.solver.jit.arrays import filled

StopReason = Literal["optimal", "time limit", "iteration limit", "cancelled", "nothing left to try"]


class Budget:
    """Its clock starts when it is made. Any thread may ask it."""

    def __init__(self, time_limit: float | None, iterations: int | None, cancelled: Callable[[], bool]) -> None:
        self.time_limit = time_limit
        self.iteration_limit = iterations
        self.iterations = 0.0
        self.stop_reason: StopReason | None = None
        self.halt = filled(1)
        """One flag for kernels, since on a large instance even one round is too long to wait for."""
        self._cancelled = cancelled
        self._began = time.perf_counter()
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def is_repeatable(self) -> bool:
        """With an iteration limit, no decision may depend on the clock or on another thread."""
        return self.iteration_limit is not None

    @property
    def time_fraction(self) -> float:
        """How much of the time limit is spent; 0 without one."""
        if self.time_limit is None:
            return 0.0
        return min(1.0, self.seconds / self.time_limit) if self.time_limit else 1.0

    @property
    def fraction(self) -> float:
        """How much of the nearer limit is spent."""
        if self.iteration_limit is None:
            return self.time_fraction
        return max(self.time_fraction, min(1.0, self.iterations / max(1, self.iteration_limit)))

    def spend(self, iterations: float) -> None:
        with self._lock:
            self.iterations += iterations

    def is_over(self) -> bool:
        """Whether it was stopped or cancelled, or the time is up. Each search minds its own share of the iterations."""
        if self._cancelled():
            self.stop("cancelled")
        elif self.time_limit is not None and self.seconds >= self.time_limit:
            self.stop("time limit")
        return self.stop_reason is not None

    def stop(self, reason: StopReason) -> None:
        """The first reason stands."""
        with self._lock:
            self.stop_reason = self.stop_reason or reason
        self.halt[0] = 1
