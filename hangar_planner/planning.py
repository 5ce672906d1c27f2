"""Solving, with the checker standing between the solver and whoever asked."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cache
from threading import Event
from typing import TYPE_CHECKING

from hangar_planner.model.checker import check, judge
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.obstacles import obstacles
from hangar_planner.solver.errors import NoPlanError
from hangar_planner.solver.options import ALGORITHMS, DEFAULT_SECONDS, PUBLISHED_ITERATIONS, Tuning

if TYPE_CHECKING:
    from hangar_planner.solver.engine import Engine, Pusher, Request
    from hangar_planner.solver.instance.solution import Solution
    from hangar_planner.solver.statistics import Statistics


class Cancelled(Exception):
    """The work was stopped before it had any result."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best plan so far. `mean_*` are the population's means, for IBA, GA and PSO."""

    seconds: float
    iterations: int
    fraction: float
    lateness: float
    makespan: int
    ground_time: int
    lower_bound: int
    lateness_bound: float
    mean_makespan: float | None
    mean_lateness: float | None
    schedule: Callable[[], Schedule] = field(repr=False, compare=False)
    """Makes and checks the plan, which takes a moment on a large problem."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked plan, its measures in minutes, and how the search went."""

    schedule: Schedule = field(repr=False)
    lateness: float
    makespan: int
    ground_time: int
    lower_bound: int
    """No feasible plan has a shorter makespan."""
    lateness_bound: float
    optimal: bool
    """The first two objectives are proven."""
    moved: int
    seconds: float
    iterations: int
    stop_reason: str


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve(
    problem: Problem,
    *,
    initial: Schedule | None = None,
    stable: bool = True,
    algorithm: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    tuning: Tuning | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: Event | None = None,
) -> Result:
    """Looks for the best dates, never worse than a valid `initial`. If `stable`, of such plans the nearest to that.

    With neither limit, `auto` searches for ten seconds and the others for their published number of iterations.
    Setting `cancel` returns the best plan so far. Raises NoPlanError, with the reasons, if there is none.
    """
    search = Search(algorithm, time_limit, iterations, seed, workers, tuning, on_progress, cancel)
    return search.run(problem, initial, stable=stable)[0]


def replan(
    problem: Problem,
    initial: Schedule,
    *,
    issued: Schedule | None = None,
    algorithm: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    tuning: Tuning | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: Event | None = None,
) -> Result:
    """Mends a plan after its problem has changed. The other arguments, and what it raises, are those of `solve`.

    A plan that still keeps every rule stays as it is. If the change can be absorbed with no more lateness, it moves as
    few tasks as it can. Otherwise it weighs lateness against disturbance. It stops once more work would not pay.
    Given the plan that was last `issued` to the floor, it would rather move tasks that have already moved since.
    """
    if initial is None:
        raise ValueError("There is no plan to mend. Use solve.")
    search = Search(algorithm, time_limit, iterations, seed, workers, tuning, on_progress, cancel)
    return search.run(problem, initial, mends=True, issued=issued)[0]


@dataclass(frozen=True)
class Search:
    """What `solve` and `replan` have in common. The benchmarks use it for its statistics."""

    algorithm: str = "auto"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None
    tuning: Tuning | None = None
    on_progress: Callable[[Progress], object] | None = None
    cancel: Event | None = None

    def __post_init__(self) -> None:
        if self.algorithm not in ALGORITHMS:
            raise ValueError(f"The algorithm is one of {', '.join(ALGORITHMS)}, not {self.algorithm!r}.")
        has_workers = self.workers is None or self.workers >= 1
        if not 0 <= (self.time_limit or 0) < math.inf or (self.iterations or 0) < 0 or not has_workers:
            raise ValueError("The limits are finite and not negative, and there is at least one worker.")

    def _limits(self) -> tuple[float | None, int | None]:
        if self.iterations is None and self.algorithm != "auto":
            return self.time_limit, PUBLISHED_ITERATIONS[self.algorithm]
        if self.iterations is None and self.time_limit is None:
            return DEFAULT_SECONDS, None
        return self.time_limit, self.iterations

    def run(
        self,
        problem: Problem,
        initial: Schedule | None,
        *,
        stable: bool = True,
        mends: bool = False,
        issued: Schedule | None = None,
    ) -> tuple[Result, Statistics]:
        """As `solve`, or as `replan` if it `mends`."""
        # Numba takes half a second to load, which reading and checking should not pay for.
        from hangar_planner.solver import warmup
        from hangar_planner.solver.budget import Budget
        from hangar_planner.solver.engine import Engine, Request

        cancelled = (self.cancel or Event()).is_set
        if not warmup.prepare(cancelled):
            raise Cancelled
        history = None
        if initial is not None and not mends and _holds_only_history(problem, initial):
            history, initial = initial, None
        request = Request(
            problem=problem,
            old=initial,
            history=history,
            old_is_valid=initial is not None and not check(problem, initial),
            stable=stable,
            mends=mends,
            issued=issued,
            algorithm=self.algorithm,
            seed=self.seed,
            workers=self.workers or cores(),
            cores=cores(),
            tuning=self.tuning,
        )
        budget = Budget(*self._limits(), cancelled)
        engine = Engine(request, budget)
        plans = _Plans(problem, engine)

        def report() -> None:
            if self.on_progress is not None:
                self.on_progress(_progress(engine, plans))

        engine.run(report)
        seconds = budget.seconds
        best = engine.shared.result.best
        if best is None or not engine.shared.result.has_plan:
            raise NoPlanError(obstacles(problem, engine))
        report()
        return _result(request, engine, plans.of(best)(), seconds), engine.shared.statistics


class Mender:
    """Makes a plan valid at once, without a search. It is quickest when given the same problem again."""

    def __init__(self) -> None:
        self._pusher: Pusher | None = None

    def mend(self, problem: Problem, schedule: Schedule, placed: Collection[str] = ()) -> Evidence | None:
        """Pushes work later, and fits in what is missing.

        The tasks `placed` by hand stay where they are if they can. None if pins stand in the way. Raises NoPlanError
        for a problem that has no plan.
        """
        from hangar_planner.solver import warmup
        from hangar_planner.solver.engine import Pusher

        warmup.prepare()
        self._pusher = self._pusher or Pusher()
        pushed = self._pusher.push(problem, schedule, placed)
        return None if pushed is None else _checked(problem, pushed)


def _result(request: Request, engine: Engine, schedule: Schedule, seconds: float) -> Result:
    budget, bounds = engine.shared.budget, engine.shared.bounds
    assert budget.stop_reason is not None
    measures = measure(request.problem, schedule)
    is_solved = request.algorithm == "auto" and not request.mends and engine.is_optimal
    most_iterations = math.inf if budget.iteration_limit is None else budget.iteration_limit
    return Result(
        schedule=schedule,
        lateness=measures.lateness,
        makespan=measures.makespan,
        ground_time=measures.ground_time,
        lower_bound=bounds.makespan,
        lateness_bound=bounds.lateness,
        optimal=engine.is_optimal,
        moved=len(schedule.moved_from(request.old)) if request.old else 0,
        seconds=seconds,
        iterations=int(min(budget.iterations, most_iterations)),
        stop_reason="optimal" if is_solved else budget.stop_reason,
    )


def _holds_only_history(problem: Problem, plan: Schedule) -> bool:
    """Whether it has recorded work, and none of the work that is still to plan."""
    unstarted = [task.id for task in problem.tasks if not task.is_recorded]
    return bool(plan.slots and unstarted) and plan.slots.keys().isdisjoint(unstarted)


def _checked(problem: Problem, schedule: Schedule) -> Evidence:
    plan = Evidence(problem, schedule)
    if violations := judge(plan):
        raise RuntimeError(f"The solver made a plan that breaks a rule, so it was not used. {violations[0]}")
    return plan


class _Plans:
    """Checks the best solution once, however often it is reported, so that a search ends sooner."""

    def __init__(self, problem: Problem, engine: Engine) -> None:
        self._problem = problem
        self._engine = engine
        self._last: tuple[Solution, Callable[[], Schedule]] | None = None

    def of(self, solution: Solution) -> Callable[[], Schedule]:
        if self._last is None or self._last[0] is not solution:
            self._last = solution, cache(lambda: _checked(self._problem, self._engine.schedule(solution)).schedule)
        return self._last[1]


def _progress(engine: Engine, plans: _Plans) -> Progress:
    shared, mean = engine.shared, engine.mean
    best = shared.result.best
    assert best is not None
    figures = engine.figures(best.cost)
    return Progress(
        seconds=shared.budget.seconds,
        iterations=int(shared.budget.iterations),
        fraction=shared.budget.fraction,
        lateness=figures.lateness,
        makespan=int(figures.makespan),
        ground_time=int(figures.ground_time),
        lower_bound=max(min(0, int(figures.makespan)), shared.bounds.makespan),  # there may be no bound yet
        lateness_bound=shared.bounds.lateness,
        mean_makespan=None if mean is None else mean.makespan,
        mean_lateness=None if mean is None else mean.lateness,
        schedule=plans.of(best),
    )
