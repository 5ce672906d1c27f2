"""`auto` and `replan`: which searches suit an instance, and how the workers run them."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hangar_planner.solver.decoding.serial import new_choices
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import BREACH, LATENESS, MOVED, SECOND, THIRD, Solution, is_valid
from hangar_planner.solver.parameters import (
    EXACT,
    JOB_SHOP,
    OPEN_SHOP,
    PIECES,
    PORTFOLIO,
    REPLANNING,
    SHOP_WITH_DUE_DATES,
)
from hangar_planner.solver.replanning.disturbance import ByPrice, Prices, settling_prices
from hangar_planner.solver.replanning.searches import Repairs
from hangar_planner.solver.search.annealing.whole import annealing, iterations_a_round
from hangar_planner.solver.search.exact import cpsat
from hangar_planner.solver.search.exact.enumeration import try_everything
from hangar_planner.solver.search.large.search import is_large, large_search
from hangar_planner.solver.search.shop.flexible.layout import as_flexible_shop
from hangar_planner.solver.search.shop.flexible.search import flexible_search
from hangar_planner.solver.search.shop.layout import as_shop
from hangar_planner.solver.search.shop.searches import ShopSearches
from hangar_planner.solver.search.splitting import Splitting
from hangar_planner.solver.search.worker import Search, Shared, Stage, Worker

_POLL = 0.005
"""Seconds."""


class Portfolio:
    """The incumbent must already hold a solution, valid or not."""

    def __init__(self, shared: Shared, seed: int, workers: int, cores: int) -> None:
        self._shared = shared
        self._prepared = shared.prepared
        self._seed = seed
        self._worker_count = workers
        self._cores = cores
        self._shop = as_shop(shared.prepared)
        self._flexible_shop = as_flexible_shop(shared.prepared)
        self._rule_solutions = [shared.prepared.first]
        self._exact_cores = 0

    def solve(self) -> None:
        """Looks for the best dates, and then for the fewest moves from an old plan that give them."""
        shared, prepared = self._shared, self._prepared
        if self._shop is None or prepared.has(Feature.DUE_DATES):  # dispatching beats every rule at once
            self._try_rules(until=lambda: shared.has_best_dates() and prepared.is_stable)
        if self._is_settled():
            return
        prices = settling_prices(prepared) if prepared.is_stable else None
        if not try_everything(shared, *([ByPrice(prices).cheapest] if prices else [])):
            self._run_workers(lambda worker: self._solve(worker, prices), with_cpsat=True)

    def replan(self, prices: Prices) -> None:
        """Looks for the cheapest mending of the old plan."""
        self._try_rules(until=lambda: self._shared.result.has_plan)
        if not self._prepared.instance.task_count:
            return
        if not try_everything(self._shared, ByPrice(prices).cheapest):
            self._run_workers(lambda worker: self._replan(worker, prices), with_cpsat=False)
        elif self._shared.result.has_plan:  # enumeration starts a moved task at the first free room, however far
            self._run_workers(lambda worker: self._tidy(worker, prices), with_cpsat=False)

    def _tidy(self, worker: Worker, prices: Prices) -> None:
        assert self._shared.result.best is not None
        if worker.number == 0:
            worker.run(Repairs(worker, prices).settle(self._shared.result.best, until=lambda: True))

    def _try_rules(self, until: Callable[[], bool]) -> None:
        choices = self._prepared.first_choices()
        next(choices)  # the first solution was made from these
        for one in choices:
            if self._shared.budget.is_over() or until():
                return
            self._rule_solutions.append(self._prepared.decode(one))
            self._shared.offer(self._rule_solutions[-1])

    def _is_settled(self) -> bool:
        """Whether the old plan is proven best as it stands."""
        best = self._shared.result.best
        is_proven = self._shared.result.meets(self._shared.target)
        return is_proven and self._prepared.is_stable and best is not None and best.cost[MOVED] == 0

    def _solve(self, worker: Worker, prices: Prices | None) -> None:
        shared = self._shared
        if prices is None:
            self._search_and_split(worker, 1.0, None)
            if shared.has_best_dates() and worker.number == 0 and not self._prepared.is_all_pinned:
                self._polish(worker)
            return
        repairs = Repairs(worker, prices)
        mending = Stage(worker, PORTFOLIO.repair_until)
        worker.run(repairs.mend(mending.is_over), self._is_settled)
        mended = repairs.best
        self._search_and_split(worker, PORTFOLIO.settle_from, mended)
        # The best dates may also be had by going on from the mended plan, which is far closer to the old one.
        for source, until in ((worker.best, PORTFOLIO.best_settles_until), (mended, 1.0)):
            if source is not None and is_valid(source):
                worker.run(repairs.settle(source, Stage(worker).part(until).is_over), self._is_settled)

    def _replan(self, worker: Worker, prices: Prices) -> None:
        """Most changes can be absorbed, but one that cannot needs all the time for widening. So workers differ."""
        shared, repairs = self._shared, Repairs(worker, prices)
        least = REPLANNING.mending[worker.number % len(REPLANNING.mending)]
        mending = Stage(worker, REPLANNING.widen_from)

        def is_absorbed() -> bool:
            best = repairs.best if shared.budget.is_repeatable else shared.result.best
            return best is not None and is_valid(best) and best.cost[LATENESS] <= prices.free_lateness

        def should_widen() -> bool:
            return mending.is_over() and worker.iterations >= least and repairs.best is not None and not is_absorbed()

        worker.run(repairs.mend(should_widen))
        if repairs.best is None:  # pins stand in the way of every plain mending
            search = annealing(worker, Stage(worker), worker.best)
            worker.run(search, lambda: is_valid(worker.best) or self._is_hopeless(worker))
            if is_valid(worker.best):
                worker.run(repairs.settle(worker.best, should_widen))
        if repairs.is_cheapest():
            shared.budget.stop("nothing left to try")
        elif not is_absorbed():
            worker.run(repairs.widen(Stage(worker), is_absorbed))

    def _is_hopeless(self, worker: Worker) -> bool:
        return self._prepared.is_all_pinned and worker.iterations > PORTFOLIO.pinned_patience

    def _search_and_split(self, worker: Worker, until: float, mended: Solution | None) -> None:
        """The searches split little in a large instance, so the last of their share of the time goes into that."""
        prepared = self._prepared
        if not prepared.has(Feature.SPLITTING) or prepared.instance.task_count <= PIECES.free_up_to_tasks:
            self._search(worker, Stage(worker, until), mended, goes_on=not prepared.is_stable)
            return
        self._search(worker, Stage(worker, until * PIECES.split_from), mended, goes_on=False)
        if is_valid(worker.best) and is_valid(start := prepared.with_pieces(worker.best)):
            stage = Stage(worker, until)
            worker.run(Splitting(worker).improve(start), lambda: stage.is_over() or self._shared.has_best_dates())

    def _search(self, worker: Worker, stage: Stage, mended: Solution | None, *, goes_on: bool) -> None:
        """Until the dates are proven best. Past its stage only if it `goes_on`, or while there is no valid solution."""

        def is_done() -> bool:
            is_over = stage.is_over() and not goes_on and is_valid(worker.best)
            return is_over or self._shared.has_best_dates() or self._is_hopeless(worker)

        # The search for a flexible shop knows only the makespan.
        is_shop = self._shop is not None or (self._flexible_shop is not None and worker.best.cost[LATENESS] == 0)
        if not is_shop and is_large(self._prepared) and not self._prepared.is_all_pinned:
            worker.run(annealing(worker, stage, worker.best), lambda: is_valid(worker.best) or is_done())
            worker.run(large_search(worker, stage), is_done)
        else:
            worker.run(worker.taking_turns(self._small_searches(worker, stage, mended)), is_done)

    def _small_searches(self, worker: Worker, stage: Stage, mended: Solution | None) -> list[tuple[Search, float]]:
        """Each with its share of the work."""
        searches: list[tuple[Search, float]] = []
        share = 1.0
        if self._shop is not None:
            chains = (np.diff(self._prepared.instance.predecessors.at) == 0).sum()
            mix = JOB_SHOP if chains <= len(self._prepared.instance.due) else OPEN_SHOP
            if self._prepared.has(Feature.DUE_DATES):
                mix = SHOP_WITH_DUE_DATES
            shop = ShopSearches(worker, self._shop, stage)
            searches += [(shop.dispatching(mended), mix.dispatching), (shop.tabu_search(), mix.tabu)]
            share = mix.annealing
        elif self._flexible_shop is not None:
            mix = SHOP_WITH_DUE_DATES if self._prepared.has(Feature.DUE_DATES) else JOB_SHOP
            searches.append((flexible_search(worker, self._flexible_shop, stage), mix.tabu + mix.dispatching))
            share = mix.annealing
        searches.append((annealing(worker, stage, worker.best), share))
        if (in_turn := self._in_turn(worker)) is not None:
            searches.append((annealing(worker, stage, in_turn, follows_others=False), share))
        return searches

    def _in_turn(self, worker: Worker) -> Solution | None:
        """A first solution that is clearly better than the best in the third objective, and close in the others.

        That is usually one that takes the aircraft in turn. No small change leads there from one that mixes them.
        """
        best = worker.best.cost
        close = [
            one
            for one in self._rule_solutions
            if one.cost[BREACH] == 0
            and one.cost[LATENESS] <= best[LATENESS]
            and one.cost[SECOND] <= PORTFOLIO.close_in_second * best[SECOND]
            and one.cost[THIRD] < PORTFOLIO.better_in_third * best[THIRD]
        ]
        return None if self._prepared.is_stable else min(close, key=lambda one: one.cost[THIRD], default=None)

    def _polish(self, worker: Worker) -> None:
        """The first two objectives are proven; a moment more usually shortens the third."""
        prepared = self._prepared
        if (in_turn := self._in_turn(worker)) is not None:
            # With the crew sizes that are known to meet the bound.
            key = in_turn.start.astype(np.float64)
            choices = replace(new_choices(prepared.instance), key=key, mode=worker.best.mode, bay=in_turn.bay)
            stage = Stage(worker, iterations=PORTFOLIO.catching_up)
            search = annealing(worker, stage, prepared.decode(choices), follows_others=False)
            worker.run(search, lambda: stage.is_over() or self._in_turn(worker) is None)
        if iterations_a_round(prepared.scope) < PORTFOLIO.polish / 4:  # or it would not get far
            stage = Stage(worker, iterations=PORTFOLIO.polish)
            worker.run(annealing(worker, stage, worker.best), stage.is_over)

    def _run_workers(self, program: Callable[[Worker], None], *, with_cpsat: bool) -> None:
        """Runs the program on every worker, with CP-SAT beside them where it suits and the run need not repeat."""
        shared = self._shared
        failures: list[BaseException] = []
        finished = threading.Event()

        def guarded(work: Callable[[], None]) -> None:
            try:
                work()
            except BaseException as error:
                failures.append(error)
                shared.budget.stop("cancelled")

        def thread(work: Callable[[], None]) -> threading.Thread:
            started = threading.Thread(target=guarded, args=(work,), name="search")
            started.start()
            return started

        workers = [self._new_worker(number) for number in range(self._worker_count)]
        others = [thread(partial(program, worker)) for worker in workers[1:]]
        exact = None
        if with_cpsat and not shared.budget.is_repeatable and not self._prepared.is_all_pinned:
            exact = thread(lambda: self._run_cpsat(finished))
        guarded(lambda: program(workers[0]))
        for other in others:
            other.join()
        finished.set()
        if exact is not None:
            exact.join()
        if failures:
            raise failures[0]
        if shared.budget.is_repeatable and any(worker.is_over() for worker in workers):
            shared.budget.stop("iteration limit")

    def _new_worker(self, number: int) -> Worker:
        worker = Worker(self._shared, self._seed, number, self._worker_count, self._cores)
        worker.is_resting = lambda: number > 0 and number >= self._worker_count - self._exact_cores
        return worker

    def _run_cpsat(self, finished: threading.Event) -> None:
        """It gets half of the cores, and those workers rest."""
        shared, prepared = self._shared, self._prepared

        until = PORTFOLIO.settle_from if prepared.is_stable else math.inf
        if self._flexible_shop is not None and not prepared.has(Feature.DUE_DATES):
            until = EXACT.cpsat_until_in_flexible_shop

        def is_wanted() -> bool:
            has_had_its_turn = shared.budget.fraction >= until
            return not (finished.is_set() or shared.budget.is_over() or shared.has_best_dates() or has_had_its_turn)

        has_many_moves = prepared.instance.stop_at[-1] > EXACT.many_moves
        due = shared.budget.seconds + (EXACT.cpsat_after_with_moves if has_many_moves else EXACT.cpsat_after)
        while shared.budget.seconds < due or not shared.best_dates.has_plan:
            if not is_wanted():
                return
            time.sleep(_POLL)
        assert shared.best_dates.best is not None
        if cpsat.suits(prepared, shared.best_dates.best):
            self._exact_cores = max(1, self._worker_count // 2)
            try:
                cpsat.run(shared, self._seed, self._exact_cores, is_wanted)
            finally:
                self._exact_cores = 0
