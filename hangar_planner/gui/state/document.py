"""The open project. Every change swaps one immutable state for another, so that undo is the swap back."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.measures import Measures, measure, ranking
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Project
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Result

_UNDO_STEPS = 200
_OLD_DATES = "Original dates"


@dataclass(frozen=True, eq=False)
class Proof:
    """What a solve established. It holds for as long as the problem is that very one."""

    problem: Problem
    lower_bound: int
    lateness_bound: float
    optimum: tuple[float, int] | None = None

    @classmethod
    def of(cls, problem: Problem, result: Result) -> Proof:
        optimum = ranking(problem, measure(problem, result.schedule))[:2] if result.optimal else None
        return cls(problem, result.lower_bound, result.lateness_bound, optimum)


@dataclass(frozen=True, eq=False)
class State:
    """All that undo swaps."""

    project: Project | None = None
    """None on the start page."""
    title: str = ""
    origin: object = None
    """The same for all states of one opened file."""
    came_with_conflicts: bool = False
    """Whether the plan had some when it was opened or switched to, and ever since. Only a command mends those."""
    has_foreign_dates: bool = False
    """Whether the plan was made in another program, and has not been replaced by one of ours."""


@dataclass(frozen=True, eq=False)
class Review:
    """The plan before a change, shown as ghosts until the planner keeps or discards the new one."""

    schedule: Schedule
    measures: Measures
    discard: Callable[[], None]
    cause: str = ""
    """What the planner did, in the words of its step of undo. A search has none."""
    if_discarded: Schedule | None = None
    """The plan that Discard leaves, where facts stay and so that is not the plan before."""
    conflicts: int = 0
    """How many the plan before had, where it came with them."""
    finish_if_pushed: int | None = None
    """When that plan would end if its work were only pushed later until it kept every rule."""


class Spot(NamedTuple):
    """Where on a task the planner last pointed, which tells the piece that they mean."""

    task: str
    minute: int
    person: str | None = None
    """Known in the view by person."""


class Step(QUndoCommand):
    """One step of undo, between two states."""

    def __init__(self, document: Document, text: str, after: State) -> None:
        super().__init__(text.replace("&", "&&"))
        self._document, self.before, self.after = document, document.state, after

    def redo(self) -> None:
        self._document.show(self.after)

    def undo(self) -> None:
        self._document.show(self.before)
        self._document.undone.emit()


class Document(QObject):
    """The state that is shown, with its checked `view`, and what the planner has selected and lit in it."""

    leaving = Signal()
    """The state is about to be replaced by something other than a solve's own improvement."""
    changed = Signal()
    undone = Signal()
    opened = Signal()
    """Another file is shown, or none."""
    selected = Signal()
    pointed = Signal()
    """The `spot` changed."""
    emphasised = Signal()
    """The search matches, the highlighted chain or the review changed."""
    reveal = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stack = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self.state = State()
        self.view = PlanView(Problem(), None)
        self.selection: tuple[str, ...] = ()
        self._spot: Spot | None = None
        self.matches: tuple[str, ...] | None = None
        self.chain: tuple[str, ...] = ()
        self.review: Review | None = None
        self.paths: dict[object, Path] = {}
        """Where each origin is saved. Undoing an edit must not forget a Save as."""
        self._ready: PlanView | None = None
        self._amending = False
        self._proofs: deque[Proof] = deque(maxlen=20)

    @property
    def project(self) -> Project:
        assert self.state.project is not None
        return self.state.project

    @property
    def problem(self) -> Problem:
        return self.view.problem

    @property
    def schedule(self) -> Schedule | None:
        return self.view.schedule

    @property
    def is_modified(self) -> bool:
        return self.state.project is not None and not self.stack.isClean()

    @property
    def proof(self) -> Proof | None:
        """What solves of exactly this problem have established."""
        return next((proof for proof in reversed(self._proofs) if proof.problem is self.problem), None)

    def learn(self, proof: Proof) -> None:
        """Adds to what earlier solves of the same problem proved."""
        if (known := self.proof) is not None:
            self._proofs.remove(known)
            bounds = max(known.lower_bound, proof.lower_bound), max(known.lateness_bound, proof.lateness_bound)
            proof = Proof(proof.problem, *bounds, proof.optimum or known.optimum)
        self._proofs.append(proof)

    def with_plan(self, view: PlanView) -> State:
        """The state with this problem and plan in the current scenario. Nothing changes until it is given to `do`."""
        project = self.project.with_plan(view.problem, view.schedule)
        is_first_plan = self.schedule is None  # as when rows are pasted with their dates
        has_them = (self.state.came_with_conflicts or is_first_plan) and bool(view.conflicts)
        return replace(self.state, project=project, came_with_conflicts=has_them)

    def with_new_dates(self, view: PlanView) -> State:
        """As `with_plan`. A foreign plan, or one that came with conflicts, stays as the baseline if there is none."""
        state = replace(self.with_plan(view), has_foreign_dates=False)
        is_wanted = self.state.came_with_conflicts or self.state.has_foreign_dates
        if not is_wanted or state.project is None or len(state.project.scenarios) > 1:
            return state
        project = state.project.branched(replace(self.project.scenario, name=_OLD_DATES))
        return replace(state, project=replace(project, current=0, baseline=1))

    def review_of_new_dates(self) -> Review | None:
        """For a Solve or a Repair that is about to replace the plan."""
        if self.schedule is None:
            return None
        conflicts = len(self.view.conflicts) if self.state.came_with_conflicts else 0
        return Review(self.schedule, self.view.measures, self.stack.undo, conflicts=conflicts)

    def do(self, text: str, state: State, view: PlanView | None = None) -> Step:
        """One step of undo. `view` is the state's plan, where it is already prepared."""
        self._ready = view
        step = Step(self, text, state)
        self.stack.push(step)
        return step

    def amend(self, step: Step, state: State, view: PlanView | None = None) -> None:
        """Changes what the latest step leads to, so that a whole solve is one step."""
        assert step.after is self.state
        self._ready = view
        self._amending = True
        step.after = state
        try:
            if self.stack.isClean():
                self.stack.resetClean()
            self.show(state)
        finally:
            self._amending = False

    def show(self, state: State) -> None:
        """Makes the state current without a step of undo, which ends any review."""
        if not self._amending:
            self.leaving.emit()
            self.review = None
        is_new = state.origin is not self.state.origin
        self.state = state
        ready, self._ready = self._ready, None
        problem, schedule = Problem(), None
        if state.project is not None:
            problem, schedule = state.project.scenario.problem, state.project.scenario.schedule
        fitting = (
            view for view in (ready, self.view) if view and view.problem is problem and view.schedule is schedule
        )
        view = next(fitting, None) or PlanView(problem, schedule)
        if view is not self.view:
            self.chain = ()
        self.view = view
        self.selection = tuple(name for name in self.selection if name in problem.task_by_id and not is_new)
        if is_new:
            self.opened.emit()
        self.changed.emit()

    def select(self, names: Iterable[str], *, reveal: bool = False) -> None:
        """Unknown ids are left out. `reveal` scrolls the Gantt to the last."""
        chosen = tuple(name for name in dict.fromkeys(names) if name in self.problem.task_by_id)
        if chosen != self.selection:
            self.selection = chosen
            self._spot = None
            self.selected.emit()
        if reveal and chosen:
            self.reveal.emit(chosen[-1])

    @property
    def spot(self) -> Spot | None:
        """On the task that was selected last. It is that task's start, unless the planner has pointed at a piece."""
        if not self.selection or (k := self.view.index.get(self.selection[-1])) is None:
            return None
        if self._spot is not None and self._spot.task == self.selection[-1]:
            return self._spot
        return Spot(self.selection[-1], self.view.slots[k].start)

    def point_at(self, spot: Spot) -> None:
        if spot != self._spot:
            self._spot = spot
            self.pointed.emit()

    def set_review(self, review: Review | None) -> None:
        self.review = review
        self.emphasised.emit()

    def keep(self) -> None:
        """Accepts the change that is under review."""
        self.set_review(None)

    def discard(self) -> None:
        """Takes back the change that is under review, if there is one."""
        if self.review is not None:
            self.review.discard()

    def set_chain(self, names: Iterable[str]) -> None:
        """Lights a chain of waits, latest task first."""
        self.chain = tuple(names)
        self.emphasised.emit()

    def set_matches(self, names: tuple[str, ...] | None) -> None:
        """Lights the tasks that a search found. None is no search."""
        self.matches = names
        self.emphasised.emit()
