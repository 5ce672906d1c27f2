"""The one way in which the planner's edits reach the document: one undo step, a valid plan, and perhaps a re-plan."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.state.document import Document, Review, State, Step
from hangar_planner.gui.state.mending import Mended, mended, with_facts
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.solving import Solving
from hangar_planner.model import edits, facts
from hangar_planner.model.changes import changes_ahead, changes_between
from hangar_planner.model.placing import Placement
from hangar_planner.model.problem import Group, Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.reserve_words import about_reserve
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import capital, listing
from hangar_planner.planning import Mender

_LARGE = 4_000
"""With more tasks, a plan is brought up to date in the background."""
_NOT_PUSHED = "The plan came with conflicts, so no work is pushed along until you Solve or Repair."


class Gift(NamedTuple):
    """What an edit is for: that this person works on this task."""

    task: str
    person: str
    busy_with: tuple[str, ...] = ()

    def is_kept(self, wished: Slot, slot: Slot) -> bool:
        """A task that had to go to another time may be shared out differently there."""

        def minutes(one: Slot) -> int:
            return sum(piece.end - piece.start for piece in one.pieces if self.person in piece.people)

        return minutes(slot) >= (minutes(wished) if slot.start == wished.start else 1)

    def refusal(self, view: PlanView) -> str:
        if self.busy_with:
            why = f"{self.person} is busy with {view.named(*self.busy_with)}, and no way was found to free them"
        else:
            why = f"No way was found to keep every rule with {self.person} on it there"
        return f"{view.named(self.task)} stays as it was. {why}."


def _has_details(slot: Slot | None) -> bool:
    return slot is not None and bool(slot.pieces or slot.group)


def _with_pins(problem: Problem, starts: Mapping[str, int | None]) -> Problem:
    pinned = (replace(problem.task_by_id[name], pinned_start=start) for name, start in starts.items())
    return edits.with_tasks(problem, pinned)


def _review_of(cause: str, before: PlanView, problem: Problem, discard: Callable[[], None]) -> Review | None:
    same_clock = before.problem.settings.start == problem.settings.start
    return Review(before.schedule, before.measures, discard, cause) if before.schedule and same_clock else None


def _disturbs(before: PlanView, after: PlanView, meant: Collection[str] = ()) -> bool:
    """Whether work has moved, anything else has changed that the floor must be told, or an aircraft leaves later.

    Of the tasks that were `meant` to change, only another start counts.
    """
    if before.schedule is None or after.schedule is None:
        return False
    released = {visit.aircraft: visit.end for visit in before.measures.visits}
    is_later = any(visit.end > released.get(visit.aircraft, visit.end) for visit in after.measures.visits)
    changes = changes_between(before.schedule, after.schedule)
    others = {*changes.crews, *changes.groups, *changes.people, *changes.pieces}.difference(meant)
    return is_later or bool(changes.moved or changes.bays or others)


def _new_groups(before: Problem, after: Problem) -> list[str]:
    """Groups that came into being because a task named them, as a slip of the keys would do."""
    if len(after.groups) <= len(before.groups) or after.tasks is before.tasks:
        return []
    known = {group.name for group in before.groups}
    return [group.name for group in after.groups if group == Group(name=group.name) and group.name not in known]


class Editing(QObject):
    """`pushes` and `re_solves` are the planner's two switches for what follows an edit."""

    said = Signal(str)
    noted = Signal(object)
    """What had to be assumed in reading pasted rows."""

    def __init__(self, window: QWidget, document: Document, solving: Solving) -> None:
        super().__init__(window)
        self._window, self._document, self._solving = window, document, solving
        self._mender = Mender()
        self.pushes: bool = preferences.recall("push along", True)
        self.re_solves: bool = preferences.recall("re-solve as I edit", False)
        self._has_counted_pushes = False
        solving.began.connect(self._withdraw_count)

    def switch_pushing(self) -> None:
        self.pushes = not self.pushes
        preferences.remember("push along", self.pushes)

    def switch_re_solving(self) -> None:
        self.re_solves = not self.re_solves
        preferences.remember("re-solve as I edit", self.re_solves)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """A running solve leaves the plan alone meanwhile, as a form's answers are about the plan that is shown."""
        holder = object()
        self._solving.hold(holder)
        try:
            yield
        finally:
            self._solving.let_go(holder)

    def place(
        self, text: str, placements: Mapping[str, Placement], *, is_move: bool = False, gift: Gift | None = None
    ) -> bool:
        """An edit that puts these tasks, as they now are, into these slots. False if the `gift` cannot be made.

        Who drags work in time (`is_move`) expects later work to give way. Anybody else is shown what it costs.
        """
        problem = self._document.problem
        changed = [task for name, (task, _) in placements.items() if task is not problem.task_by_id[name]]
        try:
            edits.refuse_reserve(task for task in changed if task != problem.task_by_id[task.id])
        except edits.EditError as error:
            self.said.emit(str(error))
            return False
        slots = {name: slot for name, (_, slot) in placements.items()}
        self.said.emit("")  # what was said of them is out of date
        problem = edits.with_tasks(problem, changed) if changed else problem
        return self._edit(text, problem, slots, shows_cost=not is_move, gift=gift)

    def edit(self, text: str, problem: Problem, placed: Mapping[str, Slot] | None = None) -> None:
        """Makes the change one step of undo. If it moves other work, the planner is asked to keep or discard it.

        `placed` are tasks put somewhere by hand. A solve that is running starts again from the edited plan.
        Any progress in the change is a fact, as in `record`.
        """
        if placed or problem != self._document.problem:
            self._edit(text, problem, placed or {}, shows_cost=not placed)

    def _edit(
        self, text: str, problem: Problem, placed: Mapping[str, Slot], *, shows_cost: bool, gift: Gift | None = None
    ) -> bool:
        interrupted, before = self._solving.run, self._document.view
        # Pushing or re-planning would mend every conflict that the plan came with, which nobody has asked for.
        may_mend = not self._document.state.came_with_conflicts
        pushes = self.pushes and may_mend
        solves = interrupted is not None or (self.re_solves and may_mend and self._document.schedule is not None)
        old = before.schedule.slots if before.schedule else {}
        detailed = {name for name, slot in placed.items() if _has_details(slot) or _has_details(old.get(name))}
        unmoved = {name for name in detailed if name in old and old[name].start == placed[name].start}
        to_pin = [name for name in placed if solves and name not in unmoved]  # or the solver would put them back
        if to_pin:
            problem = _with_pins(problem, {name: placed[name].start for name in to_pin})
        view = self._planned(problem, placed, push=pushes)
        if not may_mend and (self.pushes or self.re_solves) and view.conflicts and not solves:
            self.said.emit(_NOT_PUSHED)
        if to_pin and view.conflicts and pushes:  # no pin can hold there: pin where it can land
            landed = self._planned(_with_pins(problem, dict.fromkeys(to_pin)), placed, push=True).schedule
            assert landed is not None
            view = PlanView(_with_pins(problem, {name: landed.slots[name].start for name in to_pin}), landed)
        if gift and view.schedule and not gift.is_kept(placed[gift.task], view.schedule.slots[gift.task]):
            self._has_counted_pushes = False
            self.said.emit(gift.refusal(before))
            return False
        progress = facts.progress_alone(before.problem, problem)
        step = self._document.do(text, self._state_with(view, progress), view)
        discard: Callable[[], None] = self._document.stack.undo
        if placed and solves:
            discard = partial(self._discard_solve, step, step.after, view)
        elif progress is not None and not placed:
            discard = partial(self._discard_all_but, progress, step, before)
        if solves and problem.tasks:
            is_full = interrupted is not None and not interrupted.is_quick
            may_give_to_others = gift is not None and (is_full or not view.is_valid)
            review = _review_of("" if may_give_to_others else text, before, problem, discard)
            known = view if detailed else before  # no pin holds the people, pieces or group chosen by hand
            self._solving.follow(step, known, review, full=is_full)
        elif (shows_cost and view.is_valid and _disturbs(before, view, placed)) or (
            unmoved and view.schedule and before.schedule and view.schedule.moved_from(before.schedule)
        ):
            self._document.set_review(_review_of(text, before, problem, discard))
            if self._document.review is not None and problem.people:  # the banner also counts the edited task's people
                self._withdraw_count()
            if not placed and view.measures.lateness > before.measures.lateness:  # pushing along never reorders
                self._solving.look_for_second_choice(step, self._document.review, view.schedule)
        self._tell_side_effects(before, problem)
        return True

    def _tell_side_effects(self, before: PlanView, problem: Problem) -> None:
        if problem.settings.plan_for_findings and not before.problem.settings.plan_for_findings:
            self.said.emit(" ".join(about_reserve(problem)))
        if new := _new_groups(before.problem, problem):
            self.said.emit(f"New, with one crew: {listing(new)}. See the {capital(before.terms.group_plural)} table.")

    def what_if(self, text: str, problem: Problem, *, branch: bool = False) -> None:
        """Always re-plans, and shows the result against the plan before the change."""
        document, before = self._document, self._document.view
        view = self._planned(problem, {}, push=True)
        self.said.emit("")  # whatever pushing along had to say, the re-plan has the last word
        state = document.with_new_dates(view)
        review = _review_of(text, before, problem, document.stack.undo)
        if review is not None and document.state.came_with_conflicts:  # or the change would be blamed for all of it
            review = replace(review, conflicts=len(before.conflicts))
        if branch:
            state = replace(state, project=document.project.branched(Scenario(text, problem, view.schedule)))
        step = document.do(text, state, view)
        document.set_review(review)
        self._solving.follow(step, before, review)

    def record(
        self,
        text: str,
        problem: Problem,
        restated: Mapping[str, Slot] | None = None,
        *,
        replanned: Schedule | None = None,
    ) -> None:
        """For what has really happened. It holds in every scenario, and Discard drops only the re-plan that follows.

        `restated` are the slots of started tasks, with the people who are really on them. `replanned` is a re-plan of
        `problem` that the planner has been shown, which is taken as it is.
        """
        shown = before = self._document.view
        if restated and shown.schedule:
            before = PlanView(shown.problem, Schedule({**shown.schedule.slots, **restated}, shown.schedule.bays))
        elif problem == shown.problem:
            return self.said.emit("There was nothing new to record.")
        view = self._planned(problem, {}, push=not self._document.state.came_with_conflicts, old=before)
        step = self._document.do(text, self._state_with(view, problem), view)
        if self._document.state.came_with_conflicts:
            return self.said.emit(f"Recorded: {text}. {_NOT_PUSHED}")
        if view.schedule is None:
            return self.said.emit("Recorded.")
        stands = view.is_valid and view.schedule == before.schedule
        if stands and not view.measures.lateness:
            return self.said.emit(f"Recorded: {text}. Nothing has to move.")
        review = _review_of(text, shown, problem, partial(self._discard_all_but, problem, step, before))
        review = review and replace(review, if_discarded=view.schedule)
        self._document.set_review(review)
        if stands:  # the news may have made room for a late aircraft, as a lifted hold does
            self.said.emit(f"Recorded: {text}. Nothing has to move, but Solve may find sooner dates.")
            return self._solving.look_for_second_choice(step, review, view.schedule)
        self.said.emit("")
        if replanned is None:
            return self._solving.follow(step, before, review)
        foretold = PlanView(problem, replanned)
        self._document.amend(step, self._document.with_plan(foretold), foretold)
        return self._solving.look_for_second_choice(step, review, view.schedule)

    def repair(self) -> None:
        """Pushes work along. Where pins stand in the way of that, it re-plans."""
        document, before = self._document, self._document.view
        view = self._planned(before.problem, {}, push=True)
        if view.conflicts:
            return self._solving.start(quick=True)
        review = document.review_of_new_dates()
        document.do("Repair", document.with_new_dates(view), view)
        return document.set_review(review)

    def _discard_solve(self, step: Step, edited: State, view: PlanView) -> None:
        """The edit that it followed stays."""
        self._document.set_review(None)
        self._document.amend(step, edited, view)
        self.said.emit("The re-plan is discarded, but your own move stays. Ctrl+Z undoes that too.")

    def _discard_all_but(self, recorded: Problem, step: Step, before: PlanView) -> None:
        view = self._planned(recorded, {}, push=True, old=before)
        self._document.set_review(None)
        self._document.amend(step, self._document.with_plan(view), view)
        self._has_counted_pushes = False
        stays = "What you recorded stays"
        if before.schedule and view.schedule and changes_between(before.schedule, view.schedule):
            stays += f", and work makes room for it: {changes_ahead(recorded, before.schedule, view.schedule)}"
        self.said.emit(f"{stays}. Ctrl+Z undoes that too.")

    def _state_with(self, view: PlanView, recorded: Problem | None) -> State:
        """The state with this plan. What is `recorded` beyond the open problem goes into the other scenarios too."""
        state = self._document.with_plan(view)
        if recorded is None or state.project is None or len(state.project.scenarios) == 1:
            return state
        work = partial(with_facts, state.project, self._document.problem, recorded)
        return replace(state, project=wait_for(self._window, "Updating the other scenarios…", work))

    def _withdraw_count(self) -> None:
        """The count of tasks pushed along is untrue of the next plan, whether an edit or a search makes it."""
        if self._has_counted_pushes:
            self._has_counted_pushes = False
            self.said.emit("")

    def _planned(
        self, problem: Problem, placed: Mapping[str, Slot], *, push: bool, old: PlanView | None = None
    ) -> PlanView:
        self._solving.abandon()
        self._withdraw_count()
        old = old or self._document.view
        if push and self._solving.is_compiling:
            push = False
            self.said.emit("The solver is still being prepared, so nothing was pushed along. Use Repair in a moment.")
        mender = self._mender if push else None
        if len(problem.tasks) > _LARGE or (push and old.schedule and not self._solving.is_ready):

            def work() -> Mended:
                result = mended(old, problem, placed, mender)
                result.view.prepared()
                return result

            result = wait_for(self._window, "Updating the plan…", work)
        else:
            result = mended(old, problem, placed, mender)
        self._has_counted_pushes = result.counts_pushes
        if result.remark:
            self.said.emit(result.remark)
        return result.view
