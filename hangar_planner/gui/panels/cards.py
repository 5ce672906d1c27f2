"""The headline's three cards: who is on time, when all is finished, and how good the plan is."""

from __future__ import annotations

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from hangar_planner.gui.common.widgets import Label, column, tip
from hangar_planner.gui.state.document import Document, Proof
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import headlines
from hangar_planner.model.crew_shortage import REMEDY
from hangar_planner.model.measures import Measures, Visit, ranking
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.wording import count, end_moment, listing, rough_span, span

_ABOUT_THE_BOUND = (
    "This is a limit, not a plan. No plan can gain more than this without making another {aircraft} later, and it may "
    "be that no plan gains as much. Solve looks for one. No plan can finish in under {shortest}."
)


def wrapping_label(*, bold: bool) -> Label:
    """It takes the width that it is given, however long its text."""
    label = Label(bold=bold, wrap=True)
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__(objectName="card")
        self.main = Label(size=1.2, bold=True, elide=True)
        self.detail = Label(role="faint", elide=True)
        self.sentence = wrapping_label(bold=True)
        self.sentence.hide()
        self._details: tuple[str, ...] = ("",)
        self.setLayout(box := column(self.main, self.detail, self.sentence, spacing=0))
        box.setContentsMargins(12, 5, 10, 5)

    def say(self, main: str, *details: str, tone: str = "", explanation: str = "") -> None:
        """`details` go from the fullest wording to the shortest, and the first that fits is shown."""
        self.main.say(main, tone)
        self._details = details
        self._fit_detail()
        self.detail.setToolTip(tip(explanation or details[0]))
        self._show_only(self.main, self.detail)

    def say_at_length(self, sentence: str, explanation: str) -> None:
        """Gives both lines to one sentence, which a narrow window would otherwise cut short."""
        self.sentence.say(sentence)
        self.sentence.setToolTip(tip(explanation))
        self._show_only(self.sentence)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_detail()

    def _fit_detail(self) -> None:
        width_of = self.detail.fontMetrics().horizontalAdvance
        fitting = (text for text in self._details if width_of(text) <= self.detail.width())
        self.detail.setText(next(fitting, self._details[-1]))

    def _show_only(self, *shown: Label) -> None:
        for label in (self.main, self.detail, self.sentence):
            label.setVisible(label in shown)


class PunctualityCard(_Card):
    """Hidden where nothing has a due date."""

    def follow(self, document: Document) -> None:
        problem, measures = document.problem, document.view.measures
        on_time = headlines.punctuality(problem, measures)
        self.setVisible(on_time is not None)
        if on_time is None:
            return
        dues = {visit: visit.due for visit in measures.visits if visit.due is not None}
        by_margin = sorted(dues, key=lambda visit: dues[visit] - visit.end)
        closest, late = by_margin[0], [visit for visit in by_margin if visit.late]
        tone = "bad" if late else "good"
        if document.state.came_with_conflicts and not late:
            self.say(on_time, "But only by dates that cannot be worked")
        elif len(dues) == 1:  # the line above has its margin
            self.say(on_time, f"Due {end_moment(problem.settings, dues[closest])}", tone=tone)
        elif late:
            self.say(on_time, *_who_is_late(problem, late), tone=tone)
        else:
            self.say(on_time, f"Closest: {closest.aircraft}, {headlines.margin(closest)}", tone=tone)


def _who_is_late(problem: Problem, late: list[Visit]) -> list[str]:
    """From the fullest wording to the shortest. The latest is named first."""
    sentences = []
    for visit in late:
        verb = "left" if headlines.has_left(problem, visit) else "is"
        sentences.append(f"{visit.aircraft} {verb} {headlines.margin(visit, rough_span)}")
    if len(late) == 1:
        return sentences
    brief = [f"{visit.aircraft} by {rough_span(visit.late)}" for visit in late]
    return [listing(sentences, 3), f"Late: {listing(brief, 3)}", f"Late: {brief[0]}, and {len(late) - 1} more"]


class FinishCard(_Card):
    """Also says how large the plan is."""

    def follow(self, document: Document) -> None:
        view = document.view
        if view.tasks:
            length = f"{span(view.measures.makespan)} from the start"
            self.say(headlines.finish(view.problem, view.measures), f"{length} · {_size(view)}", _size(view))
        else:
            self.say("Not planned yet" if view.problem.tasks else "An empty plan", _size(view))


def _size(view: PlanView) -> str:
    problem, terms = view.problem, view.terms
    tasks = count(len(problem.own_tasks), "task")
    if reserve := sum(one.minutes for one in problem.reserves.values()):
        return f"{tasks} and {reserve / HOUR:,.0f} h of reserve"
    aircraft = f"{len(problem.aircraft)} {terms.aircraft if len(problem.aircraft) == 1 else terms.aircraft_plural}"
    if problem.people:
        return f"{tasks}, {aircraft}, {count(len(problem.people), 'person')}"
    groups = len(view.staffed_groups)
    return f"{tasks}, {aircraft}, {groups} {terms.group if groups == 1 else terms.group_plural}"


class QualityCard(_Card):
    """What is wrong with the plan or, if nothing is, how far from the best it can be."""

    def follow(self, document: Document) -> None:
        view, proof = document.view, document.proof
        self.setVisible(bool(view.tasks))
        if not view.tasks:
            return
        conflicts = count(len(view.conflicts), "conflict")
        if document.state.came_with_conflicts:
            involved = count(int(view.in_conflict.sum()), "task")
            self.say(conflicts, f"The plan came with them, on {involved}", tone="bad")
        elif view.conflicts:
            self.say(conflicts, "This plan breaks a rule", tone="bad")
        elif view.shortages:
            self._say_shortage(view)
        elif view.record_warnings:
            self._say_doubtful_record(view)
        elif proof is None:
            self.say("Keeps every rule", "Solve to see whether it can be better")
        elif proof.lower_bound <= 0 < view.measures.makespan:
            self.say("Keeps every rule", "Not proven best")
        else:
            self._say_proof(view, proof)

    def _say_proof(self, view: PlanView, proof: Proof) -> None:
        problem, measures, shortest = view.problem, view.measures, span(proof.lower_bound)
        optimal = proof.optimum == ranking(problem, measures)[:2]
        text = headlines.quality(problem, measures, proof.lower_bound, proof.lateness_bound, optimal)
        if optimal:
            self.say(text, _what_is_proven(problem, measures), tone="" if measures.lateness else "good")
        elif not measures.lateness:
            self.say(text, f"No plan can finish in under {shortest}")
        elif measures.lateness <= proof.lateness_bound:
            self.say("No plan is less late", "Ask What would help most", explanation=f"{text}.")
        elif proof.lateness_bound > 0:
            self.say_at_length(text, _ABOUT_THE_BOUND.format(aircraft=view.terms.aircraft, shortest=shortest))
        else:  # that all of the delay might be made up is no news
            self.say("Not proven best", "Solve for longer, or ask What would help most", "Solve for longer")

    def _say_shortage(self, view: PlanView) -> None:
        first = view.shortages[0]
        if first.person is None:
            main = f"Too few crews in {listing(dict.fromkeys(shortage.group for shortage in view.shortages), 2)}"
            detail = f"Started cards need {first.needed}, with {first.on_duty} on duty. Use On hold until"
        else:
            main = f"{first.person} is on two started cards"
            detail = "Give one away, or use On hold until"
        self.say(
            main, detail, tone="bad", explanation=f"{first.group}: {first.words(view.problem.settings)}. {REMEDY}."
        )

    def _say_doubtful_record(self, view: PlanView) -> None:
        first, *more = view.record_warnings
        others = f" Today lists this and {len(more):,} more." if more else ""
        explanation = f"{first.text}.{others} Correct the names, the licence or the roster."
        self.say("Check the record", first.text, tone="bad", explanation=explanation)


def _what_is_proven(problem: Problem, measures: Measures) -> str:
    """Only the first two objectives are, and the second only among plans that are no later."""
    gain = "has less ground time" if problem.settings.objective == "ground time" else "finishes sooner"
    if measures.lateness:
        return f"No plan is less late, and none as late {gain}"
    if any(visit.due is not None for visit in measures.visits):
        return f"No plan that is on time {gain}"
    return f"No plan {gain}"
