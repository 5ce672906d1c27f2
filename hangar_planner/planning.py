"""Solving, with the checker standing between the solver and whoever asked."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cache
from threading import Event
from typing import TYPE_CHECKING

from hangar_planner.model.checker import Violation, check, judge
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.impossible import NoPlanError, cell
from hangar_planner.solver.options import ALGORITHMS, DEFAULT_SECONDS, PUBLISHED_ITERATIONS, Tuning

if TYPE_CHECKING:
    from hangar_planner.solver.engine import Engine
    from hangar_planner.solver.job import Job
    from hangar_planner.solver.network import Draft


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
    """Finds a valid plan, never worse than a valid `initial`. If `stable`, it moves as few tasks from that as it can.

    With neither limit, `auto` searches for ten seconds and the others for their published number of iterations.
    Setting `cancel` returns the best plan so far. Raises NoPlanError, with the reasons, if there is none.
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f"The algorithm is one of {', '.join(ALGORITHMS)}, not {algorithm!r}.")
    if not 0 <= (time_limit or 0) < math.inf or (iterations or 0) < 0 or (workers is not None and workers < 1):
        raise ValueError("The limits are finite and not negative, and there is at least one worker.")
    if iterations is None and algorithm != "auto":
        iterations = PUBLISHED_ITERATIONS[algorithm]
    elif iterations is None and time_limit is None:
        time_limit = DEFAULT_SECONDS

    # Numba takes half a second to load, which reading and checking should not pay for.
    from hangar_planner.solver import warmup
    from hangar_planner.solver.engine import Engine
    from hangar_planner.solver.race import Race

    cancelled = (cancel or Event()).is_set
    if not warmup.prepare(cancelled):
        raise Cancelled
    is_valid = initial is not None and not check(problem, initial)
    race = Race(time_limit, iterations, cancelled, problem.settings.change_cost if initial and stable else 0)
    engine = Engine(problem, initial, race, old_is_valid=is_valid, stable=stable)
    plans = _Plans(engine.job)

    def report() -> None:
        if on_progress is not None:
            on_progress(_progress(engine, plans))

    engine.run(algorithm, seed, workers or cores(), tuning or Tuning(), report)
    seconds = race.seconds
    assert race.best is not None and race.stop_reason is not None
    if not race.has_plan:
        raise NoPlanError(_obstacles(engine, race.best))
    report()
    schedule = plans.of(race.best)()
    measures = measure(problem, schedule)
    return Result(
        schedule=schedule,
        lateness=measures.lateness,
        makespan=measures.makespan,
        ground_time=measures.ground_time,
        lower_bound=race.bounds.makespan,
        lateness_bound=race.bounds.lateness,
        optimal=race.meets(race.bounds),
        moved=len(schedule.moved_from(initial)) if initial else 0,
        seconds=seconds,
        iterations=min(int(race.iterations), math.inf if iterations is None else iterations),  # type: ignore[arg-type]
        stop_reason="optimal" if algorithm == "auto" and race.meets(race.bounds) else race.stop_reason,
    )


class Mender:
    """Keeps the last problem ready, as a planner usually drags several bars in a row."""

    def __init__(self) -> None:
        self._job: Job | None = None

    def mend(self, problem: Problem, schedule: Schedule, placed: Collection[str] = ()) -> Evidence | None:
        """Makes a plan valid at once, by pushing work later and fitting in what is missing.

        The tasks `placed` by hand stay where they are if they can. None if pins stand in the way. Raises NoPlanError
        for a problem that has no plan.
        """
        from hangar_planner.solver import warmup
        from hangar_planner.solver.job import Job
        from hangar_planner.solver.shifting import pushed_along

        warmup.prepare()
        if self._job is None or not self._job.serves(problem, schedule):
            self._job = Job(problem, schedule)
        job, plan = self._job, self._job.translation.draft(schedule)
        job.net.old_start[: job.net.tasks] = plan.start[: job.net.tasks]
        nodes = [node for node, task in enumerate(job.translation.graph.tasks) if task.id in placed]
        draft = pushed_along(job, plan, nodes)
        return None if draft is None else _checked(job, draft)


def _checked(job: Job, draft: Draft) -> Evidence:
    plan = Evidence(job.problem, job.translation.schedule(draft))
    if violations := judge(plan):
        raise RuntimeError(f"The solver made a plan that breaks a rule, so it was not used. {violations[0]}")
    return plan


class _Plans:
    """Checks the best draft once, however often it is reported, so that a search ends sooner."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._last: tuple[Draft, Callable[[], Schedule]] | None = None

    def of(self, draft: Draft) -> Callable[[], Schedule]:
        if self._last is None or self._last[0] is not draft:
            self._last = draft, cache(lambda: _checked(self._job, draft).schedule)
        return self._last[1]


def _progress(engine: Engine, plans: _Plans) -> Progress:
    from hangar_planner.solver.network import LATENESS, SECOND, THIRD

    race, best, mean = engine.race, engine.race.best, engine.race.mean
    assert best is not None
    makespan, ground_time = (THIRD, SECOND) if engine.job.net.ground_first else (SECOND, THIRD)
    return Progress(
        seconds=race.seconds,
        iterations=int(race.iterations),
        fraction=race.fraction,
        lateness=float(best.cost[LATENESS]),
        makespan=int(best.cost[makespan]),
        ground_time=int(best.cost[ground_time]),
        lower_bound=max(min(0, int(best.cost[makespan])), race.bounds.makespan),
        lateness_bound=race.bounds.lateness,
        mean_makespan=None if mean is None else float(mean[makespan]),
        mean_lateness=None if mean is None else float(mean[LATENESS]),
        schedule=plans.of(best),
    )


def _obstacles(engine: Engine, nearest: Draft) -> list[str]:
    """What the plan that came nearest still breaks, with the cells that ask for it."""
    problem, graph = engine.job.problem, engine.job.translation.graph
    violations = check(problem, engine.schedule(nearest))
    clashing = engine.job.earliest.clashing
    certain = clashing >= 0 or engine.race.stop_reason == "nothing left to try"
    if clashing >= 0:
        violations = tuple(v for v in violations if graph.tasks[clashing].id in v.tasks) or violations
    opening = (
        "No plan can keep every rule." if certain else "No plan that keeps every rule was found in the time given."
    )
    return [opening, *dict.fromkeys(_obstacle(problem, violation) for violation in violations)]


def _obstacle(problem: Problem, violation: Violation) -> str:
    tasks = [problem.task_by_id[name] for name in violation.tasks]
    if violation.rule == "bay":
        owners = {task.aircraft for task in tasks}
        on_them = [task for task in problem.tasks if task.aircraft in owners and not task.is_recorded]
        tasks = [task for task in on_them if task.pinned_start is not None]
        linked = [t for t in on_them if any(problem.task_by_id[other].aircraft != t.aircraft for other in t.after)]
        if linked and not tasks:
            return (
                f"{violation} They need a bay each at once, "
                f"because of {', '.join(cell(t, 'After') for t in linked[:4])}."
            )
    if pins := [cell(task, "Pinned start") for task in tasks if task.pinned_start is not None and not task.is_recorded]:
        return f"{violation} Move or remove the pin on {' or '.join(pins[:4])}."
    if violation.rule in ("duration", "shift"):
        return f"{cell(tasks[0], 'Crews')} finds no time in which its crews are on duty and free."
    return str(violation)
