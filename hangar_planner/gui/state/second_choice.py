"""After a re-plan, looks for a plan that moves more work for clearly sooner dates, and offers it."""

from __future__ import annotations

from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state import sooner_dates
from hangar_planner.gui.state.document import Document, Proof, Review, Step
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.replanning import pushed_instead
from hangar_planner.model.changes import changes_between
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.edits import with_settings
from hangar_planner.model.measures import measure
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Cancelled, Progress, solve

_PAUSE_MS = 200
"""Before the search begins, so that the re-plan is drawn first, and a quick run of edits starts none."""


@dataclass(frozen=True, kw_only=True)
class Replanned:
    """A re-plan that awaits Keep or Discard, and how to search on from it."""

    view: PlanView
    unmended: Schedule
    """The plan that the re-plan began from."""
    step: Step
    review: Review
    seconds: float
    seed: int
    workers: int | None


@dataclass(frozen=True)
class Offer:
    view: PlanView
    proof: Proof
    words: str
    """Its gain and its price, against the re-plan."""


def _search(first: Replanned, worker: Worker) -> Offer | None:
    """The best dates that a short solve finds. Failing that, plain pushing along, which delays releases the least."""
    problem, schedule = first.view.problem, first.view.schedule
    assert schedule is not None

    def leave_if_cancelled(_: Progress | None = None) -> None:
        """Spares the check of a plan that nobody will see."""
        if worker.watch.cancel.is_set():
            raise Cancelled

    result = solve(
        # The change cost has shaped the re-plan. Here it would hide the very trade that the planner is to judge.
        with_settings(problem, change_cost=0),
        initial=schedule,
        time_limit=first.seconds,
        seed=first.seed,
        workers=first.workers,
        on_progress=leave_if_cancelled,
        cancel=worker.watch.cancel,
    )
    leave_if_cancelled()
    found, proof = result.schedule, Proof.of(problem, result)
    measures = measure(problem, found)
    if not sooner_dates.is_clear_gain(first.view.measures, measures, problem.settings.now or 0):
        if (pushed := pushed_instead(problem, first.unmended, schedule)) is None:
            return None
        found = pushed
        measures = measure(problem, found)
        if not sooner_dates.keeps_clearly_more_in_hand(first.view.measures, measures):
            return None
    known = first.review.schedule
    price = sooner_dates.price(changes_between(known, schedule), changes_between(known, found))
    words = sooner_dates.gains(first.view.measures, measures, first.view.terms)
    if delays := sooner_dates.delays(first.view.measures, measures):
        words += f" It makes {delays}."
    words += f" For that, {price}."
    return Offer(PlanView(problem, found, Evidence(problem, found)).prepared(), proof, words)


class SecondChoice(QObject):
    """The search and its `offer` last as long as the review of the re-plan. Only `switch` touches the plan.

    The search gives way to any other work, and begins again once that is over.
    """

    changed = Signal()
    """`offer`, `is_taken` or `is_searching` changed."""
    failed = Signal(object)

    def __init__(self, document: Document, holders: set[object]) -> None:
        """While there are `holders`, as under a dragged bar, no offer appears: it would shift the Gantt."""
        super().__init__(document)
        self._document = document
        self._holders = holders
        self._first: Replanned | None = None
        self._worker: Worker | None = None
        self.offer: Offer | None = None
        self._turn = QTimer(self, interval=_PAUSE_MS)
        self._turn.timeout.connect(self._go_on)
        document.leaving.connect(self.withdraw)
        document.emphasised.connect(self._follow_review)

    @property
    def is_searching(self) -> bool:
        return self._turn.isActive()

    @property
    def is_taken(self) -> bool:
        return self.offer is not None and self._document.schedule is self.offer.view.schedule

    def look_beyond(self, first: Replanned) -> None:
        self.withdraw()
        self._first = first
        self._turn.start()
        self.changed.emit()

    def switch(self) -> None:
        """Shows the other of the two plans, under the same review and in the same step of undo."""
        if self._first is None or self.offer is None:
            return
        view = self._first.view if self.is_taken else self.offer.view
        self._document.learn(self.offer.proof)
        self._document.amend(self._first.step, self._document.with_plan(view), view)
        self.changed.emit()

    def stop(self) -> None:
        """Ends the search without waiting for it. An offer that has been made stays."""
        if self._worker is not None:
            self._worker.watch.cancel.set()
            self._worker = None
        if self.is_searching:
            self._turn.stop()
            self.changed.emit()

    def withdraw(self) -> None:
        """Whichever plan is shown stays."""
        self.stop()
        if self._first is not None:
            self._first = self.offer = None
            self.changed.emit()

    def _follow_review(self) -> None:
        if self._first is not None and self._document.review is not self._first.review:
            self.withdraw()

    def _go_on(self) -> None:
        """Begins the search when nothing else is running, and takes its answer when nothing holds the plan."""
        first, worker = self._first, self._worker
        if first is None or self._holders or worker in Worker.running:
            return
        if worker is None or isinstance(worker.error, Cancelled):
            if not Worker.running:
                self._worker = Worker(lambda worker: _search(first, worker), gives_way=True).begin()
            return
        self.offer = worker.result
        self.stop()
        if worker.error is not None:
            self.failed.emit(worker.error)
