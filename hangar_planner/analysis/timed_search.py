"""For the answers that plan many times within one time limit."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from threading import Event
from typing import TypeVar

from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import cores, solve
from hangar_planner.solver.errors import NoPlanError

_ITERATIONS_A_SECOND = 4_000
"""More than a core manages. With such a limit a search keeps to one core, and a small problem ends early."""
_ITERATIONS_A_TASK = 30
"""More would be wasted on a small problem."""

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Timer:
    """The time for a piece of work, which a cancel ends too."""

    ends: float
    cancel: Event

    @classmethod
    def of(cls, seconds: float, cancel: Event) -> Timer:
        return cls(time.monotonic() + seconds, cancel)

    @property
    def left(self) -> float:
        return 0 if self.cancel.is_set() else max(0, self.ends - time.monotonic())

    def part(self, share: float) -> Timer:
        """So much of the time that is left."""
        return Timer.of(self.left * share, self.cancel)


def sharing_the_time(
    work: Callable[[_Item, Timer], _Answer], items: Sequence[_Item], timer: Timer, watch: Watch
) -> list[_Answer]:
    """On all cores. Each item gets its share of the time that is left when its turn comes."""
    begun = count()

    def run(item: _Item) -> _Answer:
        rounds_left = math.ceil(len(items) / cores()) - next(begun) // cores()
        return work(item, timer.part(1 / rounds_left))

    return on_all_cores(run, items, watch)


def releases_of(problem: Problem, schedule: Schedule) -> dict[str, int]:
    return {visit.aircraft: visit.end for visit in measure(problem, schedule).visits}


def _most_iterations(problem: Problem) -> int:
    return _ITERATIONS_A_TASK * (len(problem.tasks) + 5)


def searched(problem: Problem, start: Schedule | None, timer: Timer, seed: int = 0) -> Schedule | None:
    """The best dates that one core finds from this plan, which need not be valid. None if pins allow no plan."""
    seconds = timer.left
    iterations = min(int(seconds * _ITERATIONS_A_SECOND), _most_iterations(problem))
    try:
        return solve(
            problem,
            initial=start,
            stable=False,
            time_limit=seconds,
            iterations=iterations,
            seed=seed,
            workers=1,
            cancel=timer.cancel,
        ).schedule
    except NoPlanError:  # longer hours can make pinned tasks collide
        return None


def nearer_to(old: Schedule, problem: Problem, found: Schedule, timer: Timer) -> Schedule:
    """The valid plan `found`, with tasks back at their old times where that adds no lateness. The caller checks it."""
    from hangar_planner.solver.budget import Budget
    from hangar_planner.solver.trials import nearest_plan

    return nearest_plan(problem, found, old, Budget(timer.left, _most_iterations(problem), timer.cancel.is_set))
