"""The solver's front door for planning: one solve or replan, from the first solution to the last report."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.bounds import Bounds, lower_bounds
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.earliest import earliest_times
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import whole_scope
from hangar_planner.solver.decoding.shifting import pushed_along
from hangar_planner.solver.incumbent import Incumbent, with_change_cost
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.links import keeps_links
from hangar_planner.solver.instance.solution import (
    LATENESS,
    SECOND,
    Solution,
    ground_time_column,
    is_valid,
    makespan_column,
)
from hangar_planner.solver.jit.arrays import UNSET, Floats
from hangar_planner.solver.options import Tuning
from hangar_planner.solver.parameters import PORTFOLIO, REPLANNING
from hangar_planner.solver.portfolio import Portfolio
from hangar_planner.solver.replanning.disturbance import ByPrice, Prices, replanning_prices
from hangar_planner.solver.replanning.frozen import with_frozen_pinned
from hangar_planner.solver.replanning.making_way import with_least_upheaval
from hangar_planner.solver.search.exact.pins import arrange_pins
from hangar_planner.solver.search.published import searches as published
from hangar_planner.solver.search.tidying import close_up_the_releases, close_up_the_result, tidy_the_result
from hangar_planner.solver.search.worker import Shared

_POLL = 0.005
"""Seconds between two looks for a first plan, a cancel or the time limit."""


@dataclass(frozen=True)
class Figures:
    lateness: float
    makespan: float
    ground_time: float


@dataclass(frozen=True, kw_only=True)
class Request:
    problem: Problem
    old: Schedule | None = None
    history: Schedule | None = None
    """Without an old plan: who has done the recorded work, and in which bays."""
    old_is_valid: bool = False
    """Then no result has worse dates."""
    stable: bool = True
    """Whether to stay close to `old`, and not only to start from it."""
    mends: bool = False
    """Whether this is a replan."""
    issued: Schedule | None = None
    """The plan that the floor was last given, for a replan."""
    algorithm: str = "auto"
    seed: int = 0
    workers: int = 1
    cores: int = 1
    tuning: Tuning | None = None


class Engine:
    """Raises NoPlanError at once for faults that need no search to see."""

    def __init__(self, request: Request, budget: Budget) -> None:
        self._request = request
        self._budget = budget
        problem, old = request.problem, request.old
        self._as_given = prepared = Prepared(problem, old, stable=request.stable, history=request.history)
        self._keeps_old = request.old_is_valid and (request.mends or _keeps_links(prepared))
        known_valid = old if self._keeps_old else None
        if old is not None and problem.settings.frozen_until is not None and not (request.mends and self._keeps_old):
            pinned, mended = with_frozen_pinned(prepared, request.seed)
            prepared = Prepared(pinned, old, stable=request.stable)
            if known_valid is None and not is_valid(prepared.first):  # pins alone do not say who works on them
                known_valid = mended
        self._first = prepared.first if known_valid is None else prepared.evaluated(known_valid)
        self._prices: Prices | None = None
        self.shared = Shared(prepared, budget, *self._incumbents(prepared))
        self.mean: Figures | None = None
        """Of the population, for IBA, GA and PSO."""

    def _incumbents(self, prepared: Prepared) -> tuple[Incumbent, Incumbent]:
        """The one for the result, and the one for the best dates."""
        request, best_dates = self._request, Incumbent()
        if request.mends:
            self._prices = replanning_prices(prepared, request.issued)
            return Incumbent(ByPrice(self._prices)), best_dates
        if prepared.is_stable and (change_cost := request.problem.settings.change_cost):
            first = self._first.cost
            ceiling = (first[LATENESS], first[SECOND]) if self._keeps_old else (math.inf, math.inf)
            return Incumbent(with_change_cost(change_cost), ceiling), best_dates
        return best_dates, best_dates

    def schedule(self, solution: Solution) -> Schedule:
        return self.shared.prepared.translation.schedule(solution)

    def figures(self, cost: Floats) -> Figures:
        instance = self.shared.prepared.instance
        return Figures(*cost[[LATENESS, makespan_column(instance), ground_time_column(instance)]].tolist())

    @property
    def is_optimal(self) -> bool:
        """Whether the result's first two objectives are proven."""
        return self.shared.result.meets(self.shared.bounds)

    def impossible_pin(self) -> tuple[str, Schedule] | None:
        """A task that cannot start at its pin, and a schedule that shows why: it has everything as early as can be."""
        prepared = self._as_given
        if (node := prepared.earliest.impossible_pin) < 0:
            return None
        # Without that pin, which would itself push back the work that it waits for.
        pin = prepared.instance.pin.copy()
        pin[node] = UNSET
        earliest = earliest_times(whole_scope(replace(prepared.instance, pin=pin)), prepared.order).solution
        at_its_pin = prepared.earliest.solution
        earliest.start[node] = at_its_pin.start[node]
        earliest.end[node] = at_its_pin.end[node]
        earliest.mode[node] = at_its_pin.mode[node]
        earliest.piece_count[:] = 0
        return prepared.translation.graph.tasks[node].id, prepared.translation.schedule(earliest)

    def run(self, report: Callable[[], object]) -> None:
        """Reports from this thread, once there is a plan, so that a slow listener never holds the search up."""
        budget, shared = self._budget, self.shared
        failures = []

        def search() -> None:
            try:
                self._search()
                self._finish()
            except BaseException as error:
                failures.append(error)
            finally:
                budget.stop("optimal" if self.is_optimal else "nothing left to try")

        if self._request.algorithm == "auto" or self._request.old is not None:
            shared.offer(self._first)
        thread = threading.Thread(target=search, name="search")
        thread.start()
        next_report = 0.0
        try:
            while thread.is_alive():
                if shared.result.has_plan and budget.seconds >= next_report:
                    report()
                    next_report = budget.seconds + PORTFOLIO.report_every
                thread.join(_POLL)
                budget.is_over()
        finally:
            budget.stop("cancelled")
            thread.join()
        if failures:
            raise failures[0]

    def _search(self) -> None:
        shared, request = self.shared, self._request
        prepared = shared.prepared
        if self._as_given.earliest.impossible_pin >= 0 and not shared.result.has_plan:
            shared.offer(self._first)
            shared.is_infeasible = True
            return
        self._find_bounds()
        if request.mends and self._keeps_old:
            return
        if request.old is not None and not self._keeps_old and not request.mends:
            self._offer_pushed()
        if prepared.has(Feature.PINS) and not is_valid(self._first) and not shared.result.has_plan:
            self._arrange_pins()
        if request.algorithm != "auto" and not prepared.is_all_pinned and not shared.is_infeasible:
            self._run_published()
            return
        shared.offer(self._first)
        if shared.is_infeasible:
            return
        portfolio = Portfolio(shared, request.seed, request.workers, request.cores)
        if self._prices is None:
            portfolio.solve()
        else:
            portfolio.replan(self._prices)

    def _finish(self) -> None:
        """A replan moves nothing that it need not, and only `auto` closes up a plan that may move freely."""
        shared, request = self.shared, self._request
        if not (request.mends and self._keeps_old):
            tidy_the_result(shared)
        if shared.prepared.is_stable and not request.mends:
            close_up_the_releases(shared)
        elif request.algorithm == "auto" and not shared.prepared.is_stable:
            close_up_the_result(shared)

    def _find_bounds(self) -> None:
        """The problem's own are reported. A frozen period, implied links and guessed teams are stricter than that."""
        shared, loosest = self.shared, self._as_given
        guessed = loosest.translation.history.guessed_teams
        if guessed or loosest.translation.graph.has_implied_links:
            tasks = tuple(
                replace(task, can_hand_over=True, can_pause=True, can_split=True) if task.id in guessed else task
                for task in loosest.problem.tasks
            )
            loosest = Prepared(
                replace(loosest.problem, tasks=tasks), loosest.old, implied_links=False, history=loosest.history
            )
        shared.bounds = lower_bounds(loosest)
        if loosest is not shared.prepared:
            shared.goal = lower_bounds(shared.prepared).joined(Bounds(shared.bounds.lateness))

    def _offer_pushed(self) -> None:
        prepared = self.shared.prepared
        assert prepared.old is not None
        if (pushed := pushed_along(prepared, prepared.translation.solution(prepared.old))) is not None:
            self.shared.offer(pushed)

    def _arrange_pins(self) -> None:
        shared, prepared = self.shared, self.shared.prepared
        arrangement = arrange_pins(prepared)
        shared.is_infeasible = arrangement.is_impossible and shared.goal is None
        if (arranged := arrangement.solution) is None:
            return
        if prepared.is_all_pinned:
            shared.offer(arranged)
            return
        is_pinned = prepared.instance.pin != UNSET
        for choices in prepared.first_choices():
            mode = np.where(is_pinned, arranged.mode, choices.mode)
            shared.offer(prepared.decode(replace(choices, mode=mode, bay=arranged.bay)))

    def _run_published(self) -> None:
        shared, request = self.shared, self._request

        def report_mean(cost: Floats) -> None:
            self.mean = self.figures(cost)

        if self._prices is not None:
            # They know nothing of the old plan. So it is mended first, and they run only if lateness remains.
            mending = Budget(None, REPLANNING.mending[0], self._budget.is_over)
            Portfolio(replace(shared, budget=mending), request.seed, workers=1, cores=1).replan(self._prices)
            best = shared.result.best
            if best is not None and is_valid(best) and best.cost[LATENESS] <= self._prices.free_lateness:
                return
        published.run(shared, request.algorithm, request.seed, request.tuning or Tuning(), report_mean)
        if not shared.result.has_plan:
            for choices in shared.prepared.first_choices():
                shared.offer(shared.prepared.decode(choices))


def _keeps_links(prepared: Prepared) -> bool:
    """Whether the old plan, which keeps every rule, also keeps the links that work done out of order implies."""
    if prepared.old is None or not prepared.translation.graph.has_implied_links:
        return True
    old, instance = prepared.translation.solution(prepared.old), prepared.instance
    return keeps_links(instance.predecessors, old.start, old.end) and bool((old.start >= instance.earliest_start).all())


class Pusher:
    """Pushes work along. It keeps the last problem ready, as a planner usually drags several bars in a row."""

    def __init__(self) -> None:
        self._prepared: Prepared | None = None

    def push(self, problem: Problem, schedule: Schedule, placed: Collection[str]) -> Schedule | None:
        """A valid plan with nothing earlier, in which the tasks `placed` stay if they can. None if pins forbid it."""
        if self._prepared is None or not self._prepared.serves(problem, schedule):
            self._prepared = Prepared(problem, schedule)
        prepared = self._prepared
        tasks = prepared.translation.graph.tasks
        prepared.keep_close_to(schedule)
        solution = prepared.translation.solution(schedule)
        by_hand = [node for node, task in enumerate(tasks) if task.id in placed]
        pushed = pushed_along(prepared, solution, by_hand)
        if prepared.instance.in_pieces.any():
            pushed = with_least_upheaval(prepared, by_hand, pushed)
        return None if pushed is None else prepared.translation.schedule(pushed)
