"""Runs one solve: first plan, bounds, the chosen search, and reports along the way."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.auto import Auto
from hangar_planner.solver.bounds import lower_bounds
from hangar_planner.solver.compiled import UNSET
from hangar_planner.solver.general.builder import score
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import BREACH, LATENESS, MOVED, SECOND, Draft
from hangar_planner.solver.options import Tuning
from hangar_planner.solver.published import searches
from hangar_planner.solver.race import Race
from hangar_planner.solver.shifting import pushed_along

_REPORT_EVERY = 0.05


class Engine:
    """`old` is the plan to stay close to; if it is valid, no result is worse."""

    def __init__(self, problem: Problem, old: Schedule | None, race: Race, *, old_is_valid: bool, stable: bool) -> None:
        self.race = race
        self.job = self._whole = Job(problem, old, stable=stable)
        self._first = self._scored(old) if old is not None and old_is_valid else self.job.first
        if old_is_valid:
            race.ceiling = self._first.cost[LATENESS], self._first.cost[SECOND]
        if old is not None and problem.settings.frozen_until is not None and self._first.cost[BREACH] == 0:
            first = self.schedule(self._first)
            self.job = Job(_with_frozen_pinned(problem, old, first), old, stable=stable)
            self._first = self._scored(first)
        self._pushed = None
        if old is not None and not old_is_valid:
            self._pushed = pushed_along(self.job, self.job.translation.draft(old), ())

    def schedule(self, draft: Draft) -> Schedule:
        return self.job.translation.schedule(draft)

    def run(self, algorithm: str, seed: int, workers: int, tuning: Tuning, report: Callable[[], object]) -> None:
        """Reports from this thread, so that a slow listener never holds the search up."""
        race, failures = self.race, []

        def search() -> None:
            try:
                self._search(algorithm, seed, workers, tuning)
            except BaseException as error:
                failures.append(error)
            finally:
                race.stop("optimal" if race.meets(race.bounds) else "nothing left to try")

        if algorithm == "auto" or self.job.old is not None:
            race.offer(self._first)
        if self._pushed is not None:
            race.offer(self._pushed)
        thread = threading.Thread(target=search, name="search")
        thread.start()
        try:
            while thread.is_alive():
                if race.has_plan:
                    report()
                due = race.seconds + (_REPORT_EVERY if race.has_plan else 0.005)
                while race.seconds < due and thread.is_alive():
                    thread.join(0.01)
                    race.is_over()
        finally:
            race.stop("cancelled")
            thread.join()
        if failures:
            raise failures[0]

    def _search(self, algorithm: str, seed: int, workers: int, tuning: Tuning) -> None:
        race, job, whole = self.race, self.job, self._whole
        if job.earliest.clashing >= 0 and not race.has_plan:
            race.offer(self._first)
            return
        race.bounds = lower_bounds(whole.net, whole.order, whole.earliest)
        everything_pinned = (job.net.pin[: job.net.tasks] != UNSET).all()
        if algorithm != "auto" and not everything_pinned:
            searches.run(job, race, algorithm, seed, tuning)
            for draft in () if race.has_plan else (self._first, *job.more_first_plans()):
                race.offer(draft)
        else:
            race.offer(self._first)
            goal = None if job is whole else lower_bounds(job.net, job.order, job.earliest)
            nearest = min(
                self._first, self._pushed or self._first, key=lambda draft: tuple(draft.cost[[BREACH, MOVED]])
            )
            Auto(job, race, seed, workers, goal).run(nearest)

    def _scored(self, schedule: Schedule) -> Draft:
        draft = self.job.translation.draft(schedule)
        score(self.job.net, self.job.board, draft, 0.0)
        return draft


def _with_frozen_pinned(problem: Problem, old: Schedule, repaired: Schedule) -> Problem:
    """Pins what starts in the frozen period, except work that a change has already forced out of its place."""
    assert problem.settings.frozen_until is not None
    tasks = []
    for task in problem.tasks:
        was, now = old.slots.get(task.id), repaired.slots[task.id]
        frozen = was is not None and was.start == now.start < problem.settings.frozen_until and not task.is_recorded
        tasks.append(replace(task, pinned_start=now.start, crews=now.crews, max_crews=None) if frozen else task)
    return replace(problem, tasks=tuple(tasks))
