"""The default solver: picks searches to suit the problem, and runs them on all cores."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver import methods
from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.compiled import UNSET, new_dice
from hangar_planner.solver.cpsat import supervisor
from hangar_planner.solver.focusing import focusing
from hangar_planner.solver.general.exhaustive import try_everything
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import BREACH, LATENESS, MOVED, SECOND, THIRD, Draft, new_choices, stays
from hangar_planner.solver.race import ITERATION, Race
from hangar_planner.solver.ranking import ranking
from hangar_planner.solver.solos import Solos
from hangar_planner.solver.splicing import splicing

_SETTLING_FROM = 0.75
"""The share of a re-solve after which all effort goes into putting tasks back where they were."""
_SOLOS, _RANKING_UNTIL = 0.08, 0.25
"""How far a fresh solve of a large problem goes with each aircraft alone, and then with who is served first."""
_POLISH, _CATCHING_UP, _SETTLING_PATIENCE, _PINNED_PATIENCE = 60, 3_000, 1_200, 400
_EXACT_AFTER, _EXACT_AFTER_WITH_MOVES = 0.1, 1.0
"""Seconds before CP-SAT gets a core. With many moves to order, dispatching has usually met the bound by then."""


@dataclass
class _Entry:
    method: methods.Method
    share: float
    spent: float = 0.0


def _take_turns(entries: list[_Entry], race: Race, until: Callable[[], bool]) -> None:
    """Each search gets its share of the work, and the last one to have improved the plan gets more."""
    leader = None
    while not race.is_over() and not until():
        entry = min(entries, key=lambda candidate: candidate.spent)
        gained_at, best = race.gained_at, race.best
        cost = next(entry.method)
        if race.best is not best and race.gained_at != gained_at:
            leader = entry
        entry.spent += cost / entry.share / (2 if entry is leader else 1)
        race.spend(cost)


class Auto:
    """`goal` is what to stop at: the race's bounds, or tighter ones where a frozen period narrows the choice."""

    def __init__(self, job: Job, race: Race, seed: int, workers: int, goal: Bounds | None = None) -> None:
        self._job, self._race, self._seed, self._workers, self._goal = job, race, seed, workers, goal
        self._first_plans = [job.first]
        self._exact_cores, self._working = 0, threading.Event()
        net = job.net
        self._all_pinned = bool((net.pin[: net.tasks] != UNSET).all())
        known = net.old_start != UNSET
        self._must_move = (
            known & np.where(net.pin != UNSET, net.pin != net.old_start, net.old_start < job.earliest.ready)
        ).sum()

    def run(self, nearest: Draft) -> None:
        """`nearest` is the first plan. In a re-solve it is the old one, mended with the fewest moves."""
        race, job = self._race, self._job
        for draft in job.more_first_plans():
            race.offer(draft)
            self._first_plans.append(draft)
            if race.is_over() or self._is_settled() or (job.shop and not job.has_due_dates and not job.holds):
                break
        if self._is_settled() or try_everything(job, race, proofs=self._goal is None):
            return
        if not self._is_best():
            ranks = job.is_large and not job.holds
            solos = Solos(job, race, _SOLOS * race.allowance(self._workers)) if ranks else None
            self._together(lambda worker: self._search(worker, nearest, solos), self._prove)
        if job.holds:
            self._together(lambda worker: self._settle(worker, nearest), self._settle_exactly)
        elif not self._all_pinned:
            self._polish()

    def _in_turn(self) -> Draft | None:
        """A first plan that is clearly better than the best in the third objective, and close to it in the others.

        That is usually one that takes the aircraft in turn. No small change leads there from a plan that mixes them.
        """
        assert self._race.best is not None
        best = self._race.best.cost
        close = [
            draft
            for draft in self._first_plans
            if draft.cost[BREACH] == 0
            and draft.cost[LATENESS] <= best[LATENESS]
            and draft.cost[SECOND] <= 1.03 * best[SECOND]
            and draft.cost[THIRD] < 0.9 * best[THIRD]
        ]
        return None if self._job.holds else min(close, key=lambda draft: draft.cost[THIRD], default=None)

    def _is_best(self) -> bool:
        return self._race.meets(self._race.bounds) or (self._goal is not None and self._race.meets(self._goal))

    def _is_settled(self) -> bool:
        best = self._race.best
        return self._is_best() and self._job.holds and best is not None and best.cost[MOVED] <= self._must_move

    def _search_is_done(self) -> bool:
        race = self._race
        settling = self._job.holds and race.fraction >= _SETTLING_FROM and race.has_plan
        if settling and race.best is not None and race.best.cost[MOVED] > self._must_move:
            return True
        return self._is_best() or (self._all_pinned and race.iterations > _PINNED_PATIENCE)

    def _together(self, work: Callable[[int], None], exact: Callable[[], None]) -> None:
        failures: list[BaseException] = []

        def guarded(function: Callable[..., None], *arguments: int) -> None:
            try:
                function(*arguments)
            except BaseException as error:
                failures.append(error)
                self._race.stop("cancelled")

        self._working.set()
        threads = [threading.Thread(target=guarded, args=(work, k), name="search") for k in range(1, self._workers)]
        if not self._race.is_repeatable and not self._all_pinned:
            threads.append(threading.Thread(target=guarded, args=(exact,), name="exact search"))
        for thread in threads:
            thread.start()
        guarded(work, 0)
        self._working.clear()
        for thread in threads:
            thread.join()
        if failures:
            raise failures[0]

    def _search(self, worker: int, nearest: Draft, solos: Solos | None) -> None:
        job, race = self._job, self._race
        if solos is not None:
            assert race.best is not None
            dice = new_dice(self._seed, worker, 5)
            # The plans alone take a while, in which the planner should still see the plan improve.
            first_squeezes = 3 * methods.squeezing_seconds(job.net) / ITERATION
            first = [
                _Entry(methods.squeezing(job, race, dice, race.best, holding=False), 0.1, -first_squeezes / 0.1),
                _Entry(ranking(job, race, dice, solos), 1.0),
            ]
            self._work(worker, first, lambda: race.fraction > _RANKING_UNTIL or self._search_is_done())
        self._work(worker, self._mix(worker, nearest, solos), self._search_is_done)

    def _mix(self, worker: int, nearest: Draft, solos: Solos | None) -> list[_Entry]:
        """The searches that suit the problem, each with its share of the work."""
        job, race = self._job, self._race
        assert race.best is not None
        dice = [new_dice(self._seed, worker, k) for k in (0, 1, 2, 3, 4, 6)]
        entries, general = [], 1.0
        if job.holds:
            entries.append(_Entry(methods.squeezing(job, race, dice[3], nearest, holding=True, alone=True), 0.3))
        if job.shop is not None and not job.net.ground_first:
            # Where each aircraft's order is given, as in a job shop, dispatching has little to decide.
            ordered = (job.net.leaders == 0).sum() <= len(job.net.due)
            dispatching, tabu, general = (0.02, 1.0, 0.01) if ordered else (1.0, 0.1, 0.1)
            if job.has_due_dates:  # those two know only the makespan
                dispatching, tabu, general = dispatching / 10, tabu / 10, 1.0
            entries.append(_Entry(methods.dispatching(job, race, dice[0], nearest), dispatching))
            entries.append(_Entry(methods.tabu_searching(job, race, dice[1]), tabu))
        entries.append(_Entry(methods.squeezing(job, race, dice[2], race.best, holding=False), general))
        if (in_turn := self._in_turn()) is not None:
            entries.append(_Entry(methods.squeezing(job, race, dice[5], in_turn, holding=False, alone=True), general))
        if job.is_large and len(job.parts) > 1:
            alone = stays(job.net, nearest if solos is None else solos.plan)[1]
            entries.append(_Entry(focusing(job, race, dice[4], alone), min(6.0, job.net.tasks / 400)))
        return entries

    def _work(self, worker: int, entries: list[_Entry], is_done: Callable[[], bool]) -> None:
        """The last workers rest while the exact solver has their cores."""

        def resting() -> bool:
            return 0 < worker >= self._workers - self._exact_cores

        def finished() -> bool:
            return is_done() or not self._working.is_set()

        while not self._race.is_over() and not finished():
            _take_turns(entries, self._race, lambda: finished() or resting())
            if resting():
                time.sleep(0.005)

    def _exactly(self, goal: supervisor.Goal) -> bool:
        race = self._race
        many_moves = goal == "objective" and self._job.net.stop_at[-1] > 60
        due = race.seconds + (_EXACT_AFTER_WITH_MOVES if many_moves else _EXACT_AFTER)
        while race.seconds < due or not race.has_plan:
            if not self._working.is_set():
                return False
            time.sleep(0.005)
        if not supervisor.suits(self._job, race):
            return False
        self._exact_cores = max(1, self._workers // 2)
        try:
            return supervisor.run(
                self._job,
                race,
                goal,
                self._seed,
                self._exact_cores,
                self._working.is_set,
                proofs=self._goal is None,
            )
        finally:
            self._exact_cores = 0

    def _prove(self) -> None:
        if self._exactly("objective"):
            self._working.clear()

    def _settle_exactly(self) -> None:
        if not self._race.change_cost and self._exactly("moved"):
            self._working.clear()

    def _settle(self, worker: int, nearest: Draft) -> None:
        race, began = self._race, self._race.iterations
        assert race.best is not None
        patience = max(_SETTLING_PATIENCE, 100 * methods.squeezing_seconds(self._job.net) / ITERATION) * self._workers

        def is_done() -> bool:
            stale = race.iterations - max(began, race.gained_at) > patience
            return self._is_settled() or self._all_pinned or (stale and self._is_best())

        dice = new_dice(self._seed, worker, 4)
        entries = [
            _Entry(splicing(self._job, race, dice, nearest), 1.0),
            _Entry(methods.squeezing(self._job, race, dice, race.best, holding=True), 1.0),
        ]
        if race.best.cost[MOVED] > 2 * nearest.cost[MOVED]:  # as good a plan may lie much closer to the old one
            entries.append(_Entry(methods.squeezing(self._job, race, dice, nearest, holding=True, alone=True), 2.0))
        self._work(worker, entries, is_done)

    def _polish(self) -> None:
        """The first two objectives are proven; a moment more usually shortens the third."""
        job, race, dice = self._job, self._race, new_dice(self._seed, 5)
        if job.shop is None and (in_turn := self._in_turn()) is not None:
            assert race.best is not None
            choices = new_choices(job.net)  # with the crew sizes that are known to meet the bound
            choices.key[:], choices.bay[:], choices.mode[:] = in_turn.start, in_turn.bay, race.best.mode
            in_turn, until = job.build(choices), race.iterations + _CATCHING_UP
            entry = _Entry(methods.squeezing(job, race, dice, in_turn, holding=False, alone=True), 1.0)
            _take_turns([entry], race, lambda: race.iterations >= until or self._in_turn() is None)
        if methods.squeezing_seconds(job.net) < _POLISH * ITERATION / 4:
            assert race.best is not None
            until = race.iterations + _POLISH
            entry = _Entry(methods.squeezing(job, race, dice, race.best, holding=False), 1.0)
            _take_turns([entry], race, lambda: race.iterations >= until)
