"""Runs the solver in a QThread and brings its plans into the document."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state.document import Document, Proof, Review, Step
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.replanning import replanned
from hangar_planner.gui.state.second_choice import Replanned, SecondChoice
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.edits import recorded_part
from hangar_planner.model.issues import Issue
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Cancelled, Mender, Progress, Result, solve
from hangar_planner.solver.errors import NoPlanError
from hangar_planner.solver.options import ALGORITHMS, DEFAULT_SECONDS, Tuning

QUICK_SECONDS, _TASKS_A_SECOND = 2.0, 2_500
"""The most for a re-plan, and for its second choice. A large plan needs that long to get ready, so it gets more."""
_MANY_IN_CONFLICT, _SHARE_IN_CONFLICT = 100, 0.2
"""With both so many tasks and such a share of them in conflict, nearly all must move whatever the search does."""


@dataclass(frozen=True)
class SearchChoice:
    """How the planner wants Solve to search."""

    seconds: float = DEFAULT_SECONDS
    algorithm: str = "auto"
    iterations: int = 0
    """0, here and for the workers, leaves it to the solver."""
    seed: int = 0
    workers: int = 0
    stable: bool = True
    tuning: Tuning = field(default_factory=Tuning)

    @classmethod
    def recalled(cls) -> SearchChoice:
        try:
            values = preferences.recall("search", {})
            choice = cls(**values | {"tuning": Tuning(**values["tuning"])})
        except (TypeError, ValueError, KeyError):
            return cls()
        return choice if choice.algorithm in ALGORITHMS else cls()


class _Report(NamedTuple):
    progress: Progress
    view: PlanView | None


@dataclass
class Run:
    """One search, from its start until its last plan is in the document."""

    choice: SearchChoice
    problem: Problem
    initial: Schedule | None
    step: Step | None
    """The undo step that its plans go into. None until a plain Solve or a Repair has its first."""
    review: Review | None
    is_quick: bool
    """It follows an edit, a what-if or Repair, and has only a few seconds."""
    is_fresh: bool = False
    """The search takes nothing from `initial` but the crews of work that has started."""
    issue: Issue | None = None
    """The plan that the floor has, which a re-plan stays close to."""
    worker: Worker | None = None
    waiting: tuple[PlanView, Proof] | None = None
    """The best plan that is not shown yet."""

    @property
    def is_replan(self) -> bool:
        """Whether it mends a plan. Otherwise it looks for the best dates, as even a quick run must without a plan."""
        return self.is_quick and self.initial is not None


def _is_a_poor_start(document: Document) -> bool:
    """Whether the plan came so overbooked that staying close to it would cost dates and save hardly a move.

    A plan that the planner has frozen, priced or issued is always started from.
    """
    view, settings = document.view, document.problem.settings
    is_guarded = settings.frozen_until is not None or bool(settings.change_cost) or bool(document.project.issues)
    if not document.state.came_with_conflicts or is_guarded:
        return False
    return int(view.in_conflict.sum()) >= max(_MANY_IN_CONFLICT, _SHARE_IN_CONFLICT * len(view.tasks))


def _prepare(worker: Worker) -> None:
    from hangar_planner.solver import warmup

    worker.reported.emit(warmup.needs_compiling())
    if not warmup.prepare(worker.watch.cancel.is_set):
        raise Cancelled


def _replan(run: Run, worker: Worker) -> tuple[Result, PlanView]:
    """Shows no plans on the way, as those would move work that the last one leaves alone."""
    assert run.initial is not None
    result = replanned(
        run.problem,
        run.initial,
        run.issue,
        time_limit=run.choice.seconds,
        seed=run.choice.seed,
        workers=run.choice.workers or None,
        on_progress=lambda progress: worker.reported.emit(_Report(progress, None)),
        cancel=worker.watch.cancel,
    )
    return result, PlanView(run.problem, result.schedule, Evidence(run.problem, result.schedule)).prepared()


def _finish_if_pushed(problem: Problem, schedule: Schedule) -> int | None:
    try:
        pushed = Mender().mend(problem, schedule)
    except NoPlanError:  # the search gives the reasons
        return None
    return None if pushed is None else measure(problem, pushed.schedule).makespan


def _solve(run: Run, worker: Worker) -> tuple[Result, PlanView]:
    shown: object = None
    latest: PlanView | None = None
    next_plan = 0.0

    def view_of(checked: Schedule) -> PlanView:
        nonlocal latest
        if latest is None or latest.schedule is not checked:
            latest = PlanView(run.problem, checked, Evidence(run.problem, checked)).prepared()
        return latest

    def on_progress(progress: Progress) -> None:
        nonlocal shown, next_plan
        view, began = None, time.perf_counter()
        figures = (progress.lateness, progress.makespan, progress.ground_time)
        if figures != shown and began >= next_plan and not worker.watch.cancel.is_set():
            schedule, shown = progress.schedule(), figures
            view = None if worker.watch.cancel.is_set() else view_of(schedule)  # the final plan is about to follow
            # Showing plans may take a sixth of the time at most.
            next_plan = time.perf_counter() + max(0.2, 5 * (time.perf_counter() - began))
        worker.reported.emit(_Report(progress, view))

    if run.review is not None and run.review.conflicts:
        run.review = replace(run.review, finish_if_pushed=_finish_if_pushed(run.problem, run.review.schedule))
    choice = run.choice
    result = solve(
        run.problem,
        initial=recorded_part(run.problem, run.initial) if run.is_fresh else run.initial,
        stable=choice.stable,
        algorithm=choice.algorithm,
        time_limit=choice.seconds,
        iterations=choice.iterations or None,
        seed=choice.seed,
        workers=choice.workers or None,
        tuning=choice.tuning,
        on_progress=on_progress,
        cancel=worker.watch.cancel,
    )
    return result, view_of(result.schedule)


class Solving(QObject):
    """Runs one search at a time. Its plans reach the document as one undo step, unless the plan is being held."""

    began = Signal(object)
    progressed = Signal(object)
    stopping = Signal()
    ended = Signal(object)
    """With the Result, or None if there was none."""
    failed = Signal(object)
    readiness = Signal()
    """`is_ready` or `is_compiling` changed."""
    chosen = Signal()
    """`choice` changed."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.choice = SearchChoice.recalled()
        self.run: Run | None = None
        self.is_ready = self.is_compiling = False
        self._holders: set[object] = set()
        self._applying = False
        self._finish: Callable[[], None] | None = None
        self.second_choice = SecondChoice(document, self._holders)
        self.second_choice.failed.connect(self.failed)
        document.leaving.connect(self.abandon)

    def choose(self, choice: SearchChoice) -> None:
        """For the next search, and for the next time that the program is started."""
        self.choice = choice
        preferences.remember("search", asdict(choice))
        self.chosen.emit()

    def warm_up(self) -> None:
        """Loads the solver in the background, compiling it if need be."""
        worker = Worker(_prepare)
        worker.reported.connect(self._compiling)
        worker.ended.connect(lambda: self._compiling(False, ready=worker.error is None))
        worker.begin()

    def _compiling(self, compiling: bool, *, ready: bool = False) -> None:
        self.is_compiling, self.is_ready = compiling, ready
        self.readiness.emit()

    def start(self, *, fresh: bool = False, quick: bool = False) -> None:
        """Searches as chosen, from the current plan unless `fresh`. If `quick`, it re-plans instead."""
        document = self._document
        review = document.review_of_new_dates()
        fresh = fresh or (not quick and _is_a_poor_start(document))
        choice = self._chosen(quick=quick)
        self._start(Run(choice, document.problem, document.schedule, None, review, is_quick=quick, is_fresh=fresh))

    def follow(self, step: Step, before: PlanView, review: Review | None, *, full: bool = False) -> None:
        """Re-plans after an edit or, if `full`, solves, as part of the edit's own undo step.

        It stays close to the plan `before` the edit, which the floor knows, and not to the one that was pushed along.
        """
        problem = self._document.problem
        known = carried_over(before.problem, problem, before.schedule)
        self._start(Run(self._chosen(quick=not full), problem, known, step, review, is_quick=not full))

    def _chosen(self, *, quick: bool) -> SearchChoice:
        seconds = min(self.choice.seconds, max(QUICK_SECONDS, len(self._document.problem.tasks) / _TASKS_A_SECOND))
        return replace(self.choice, algorithm="auto", iterations=0, seconds=seconds) if quick else self.choice

    def _start(self, run: Run) -> None:
        self.abandon()
        self.second_choice.withdraw()
        run.issue = self._document.project.issues.last
        search = _replan if run.is_replan else _solve
        worker = run.worker = Worker(lambda worker: search(run, worker))
        self.run = run
        worker.reported.connect(self._report)
        worker.ended.connect(lambda: self._end(run, worker))
        worker.begin()
        self.began.emit(run)

    def stop(self) -> None:
        """Keeps the best plan so far."""
        if self.run is not None and self.run.worker is not None:
            self.run.worker.watch.cancel.set()
            self.stopping.emit()

    def abandon(self) -> None:
        """Whatever the run still sends is for a problem that is no longer the planner's, and is dropped."""
        self.second_choice.stop()
        if self.run is not None and not self._applying:
            self.stop()
            self.run = self._finish = None
            self.ended.emit(None)

    def hold(self, holder: object) -> None:
        """The plan stands still, as under a dragged bar, until every holder has let go. The search goes on."""
        self._holders.add(holder)

    def let_go(self, holder: object) -> None:
        if holder not in self._holders:  # the Gantt lets go with each new plan, also with the one applied below
            return
        self._holders.remove(holder)
        if not self._holders and self.run is not None:
            self._apply(self.run)
            if self._finish is not None:
                self._finish()

    def _report(self, report: _Report) -> None:
        run, progress = self.run, report.progress
        if run is None or self.sender() is not run.worker:
            return
        if report.view is not None:
            run.waiting = report.view, Proof(run.problem, progress.lower_bound, progress.lateness_bound)
            self._apply(run)
        self.progressed.emit(progress)

    def _apply(self, run: Run) -> None:
        if self._holders or run.waiting is None:
            return
        document = self._document
        view, proof = run.waiting
        run.waiting = None
        self._applying = True
        try:
            document.learn(proof)
            if view.schedule == document.schedule:
                document.changed.emit()  # nothing moved, so there is nothing to undo or to save
            elif run.step is None:
                run.step = document.do("Repair" if run.is_replan else "Solve", document.with_new_dates(view), view)
            else:
                document.amend(run.step, document.with_plan(view), view)
        finally:
            self._applying = False

    def _end(self, run: Run, worker: Worker) -> None:
        if self.run is not run:
            return
        if self._holders:
            self._finish = lambda: self._end(run, worker)
            return
        result = None
        if worker.error is None:
            result, view = worker.result
            run.waiting = view, Proof.of(run.problem, result)
            self._apply(run)
            if run.review is not None and run.step is not None:
                self._document.set_review(run.review)
        self.run = self._finish = None
        self.ended.emit(result)
        if run.is_replan and result is not None and not worker.watch.cancel.is_set():
            self.look_for_second_choice(run.step, run.review, run.initial)
        if worker.error is not None and not isinstance(worker.error, Cancelled):
            self.failed.emit(worker.error)

    def look_for_second_choice(self, step: Step | None, review: Review | None, unmended: Schedule | None) -> None:
        """Searches on from the plan that is shown, which `step` made of `unmended`. Only a review can hold an offer."""
        if step is None or review is None or unmended is None:
            return
        choice = self._chosen(quick=True)
        first = Replanned(
            view=self._document.view,
            unmended=unmended,
            step=step,
            review=review,
            seconds=choice.seconds,
            seed=choice.seed,
            workers=choice.workers or None,
        )
        self.second_choice.look_beyond(first)
