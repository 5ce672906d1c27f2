"""The plan's state in a few words, above the Gantt."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from hangar_planner.gui.common.widgets import Label, button, column, row, tip
from hangar_planner.gui.state.conflict_words import comparison, what_is_wrong
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.review_words import review_words
from hangar_planner.gui.state.second_choice import SecondChoice
from hangar_planner.model import headlines
from hangar_planner.model.crew_shortage import REMEDY
from hangar_planner.model.measures import Measures, ranking
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.wording import count, end_moment, listing, rough_span, span

_ABOUT_THE_BOUND = (
    "This is a limit, not a plan. No plan can gain more than this without making another {aircraft} later, and it may "
    "be that no plan gains as much. Solve looks for one. No plan can finish in under {shortest}."
)


def _wrapping_label(*, bold: bool) -> Label:
    """It takes the width that it is given, however long its text."""
    label = Label(bold=bold, wrap=True)
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__(objectName="card")
        self.main, self.detail = Label(size=1.2, bold=True, elide=True), Label(role="faint", elide=True)
        self.sentence = _wrapping_label(bold=True)
        self.sentence.hide()
        self.setLayout(box := column(self.main, self.detail, self.sentence, spacing=0))
        box.setContentsMargins(12, 5, 10, 5)

    def say(self, main: str, detail: str, tone: str = "") -> None:
        self.main.say(main, tone)
        self.detail.say(detail)
        self._show_only(self.main, self.detail)

    def say_at_length(self, sentence: str, explanation: str) -> None:
        """Gives both lines to one sentence, which a narrow window would otherwise cut short."""
        self.sentence.say(sentence)
        self.sentence.setToolTip(tip(explanation))
        self._show_only(self.sentence)

    def _show_only(self, *shown: Label) -> None:
        for label in (self.main, self.detail, self.sentence):
            label.setVisible(label in shown)


class _OfferRow(QWidget):
    """The second choice, below Keep and Discard so that these stay in place when it appears."""

    focus_released = Signal()

    def __init__(self, second_choice: SecondChoice) -> None:
        super().__init__()
        self._second_choice = second_choice
        self.text = _wrapping_label(bold=False)
        self.button = button("Show second &choice", second_choice.switch)
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setToolTip(tip("Alt+C. Either plan still waits for Keep or Discard."))
        self.setLayout(row(self.text, self.button, grow=self.text))
        self.hide()
        second_choice.changed.connect(self._refresh)

    def _refresh(self) -> None:
        offer = self._second_choice.offer
        if offer is None and self.button.hasFocus():
            self.focus_released.emit()
        self.setVisible(offer is not None)
        if offer is None:
            return
        if self._second_choice.is_taken:
            self.text.say(f"This is the second choice. Against the first: {offer.words}")
            self.button.setText("Back to first &choice")
        else:
            self.text.say(f"Second choice: {offer.words}")
            self.button.setText("Show second &choice")
        self.button.setAccessibleDescription(self.text.text())


def _what_is_proven(problem: Problem, measures: Measures) -> str:
    """Only the first two objectives are, and the second only among plans that are no later."""
    gain = "has less ground time" if problem.settings.objective == "ground time" else "finishes sooner"
    if measures.lateness:
        return f"No plan is less late, and none as late {gain}"
    if any(visit.due is not None for visit in measures.visits):
        return f"No plan that is on time {gain}"
    return f"No plan {gain}"


class Headline(QWidget):
    """Three cards on the plan, and a banner for its conflicts or for a change that is to be kept or discarded."""

    repair_asked = Signal()
    solve_asked = Signal()
    conflicts_asked = Signal()
    changes_asked = Signal()
    comparison_asked = Signal()
    focus_released = Signal()
    """The button with the focus is about to vanish. Left alone, the focus would go where Ctrl+Z undoes only typing."""

    def __init__(self, document: Document, second_choice: SecondChoice) -> None:
        super().__init__()
        self._document = document
        self.punctuality, self.finish, self.quality = _Card(), _Card(), _Card()
        self.banner, self.banner_text = QFrame(objectName="banner"), _wrapping_label(bold=False)
        self.repair_button = button("Repair", self.repair_asked.emit, primary=True)
        self._unworkable_buttons = (
            button("Show conflicts", self.conflicts_asked.emit),
            button("Repair", self.repair_asked.emit),
            button("Solve", self.solve_asked.emit, primary=True),
        )
        self._compare_button = button("Side by side", self.comparison_asked.emit)
        self.review_buttons = (
            button("Show changes", self.changes_asked.emit),
            button("Discard", self._discard),
            button("Keep", lambda: document.set_review(None), primary=True),
        )
        buttons = (self._compare_button, *self.review_buttons, self.repair_button, *self._unworkable_buttons)
        for one in buttons:
            # They vanish when clicked, which would send the focus somewhere else.
            one.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.offer = _OfferRow(second_choice)
        self.offer.focus_released.connect(self.focus_released)
        question = row(self.banner_text, *buttons, grow=self.banner_text)
        self.banner.setLayout(inner := column(question, self.offer, spacing=3))
        inner.setContentsMargins(12, 3, 4, 3)
        cards = row(self.punctuality, self.finish, self.quality)
        self.setLayout(outer := column(cards, self.banner, spacing=6))
        outer.setContentsMargins(8, 8, 8, 2)
        document.changed.connect(self._refresh)
        document.emphasised.connect(self._refresh_banner)

    def _discard(self) -> None:
        if self._document.review is not None:
            self._document.review.discard()

    def _refresh(self) -> None:
        view, proof = self._document.view, self._document.proof
        problem, measures, terms = view.problem, view.measures, view.terms
        aircraft = terms.aircraft if len(problem.aircraft) == 1 else terms.aircraft_plural
        groups = terms.group if len(problem.groups) == 1 else terms.group_plural
        workforce = count(len(problem.people), "person") if problem.people else f"{len(problem.groups)} {groups}"
        sizes = f"{count(len(problem.own_tasks), 'task')}, {len(problem.aircraft)} {aircraft}, {workforce}"
        if reserve := sum(one.minutes for one in problem.reserves.values()):
            sizes = f"{count(len(problem.own_tasks), 'task')} and {reserve / HOUR:,.0f} h of reserve"
        on_time = headlines.punctuality(problem, measures)
        self.punctuality.setVisible(on_time is not None)
        self.quality.setVisible(bool(view.tasks))
        self._refresh_banner()
        if not view.tasks:
            return self.finish.say("Not planned yet" if problem.tasks else "An empty plan", sizes)
        self.finish.say(headlines.finish(problem, measures), f"{span(measures.makespan)} from the start · {sizes}")
        late = sorted((visit for visit in measures.visits if visit.late), key=lambda visit: -visit.late)
        tight = min((v for v in measures.visits if v.due is not None), key=lambda v: (v.due or 0) - v.end, default=None)
        if on_time is not None and tight is not None:
            detail = (
                listing((f"{v.aircraft} is {headlines.margin(v, rough_span)}" for v in late), 3)
                or f"Closest: {tight.aircraft}, {headlines.margin(tight)}"
            )
            if sum(visit.due is not None for visit in measures.visits) == 1:  # the line above has its margin
                detail = f"Due {end_moment(problem.settings, tight.due or 0)}"
            self.punctuality.say(on_time, detail, "bad" if late else "good")
            if self._document.state.came_with_conflicts and not late:
                self.punctuality.say(on_time, "But only by dates that cannot be worked")
        if self._document.state.came_with_conflicts:
            involved = count(int(view.in_conflict.sum()), "task")
            self.quality.say(count(len(view.conflicts), "conflict"), f"The plan came with them, on {involved}", "bad")
        elif view.conflicts:
            self.quality.say(count(len(view.conflicts), "conflict"), "This plan breaks a rule", "bad")
        elif view.shortages:
            self._say_shortage()
        elif view.record_warnings:
            self._say_doubtful_record()
        elif proof is None or proof.lower_bound <= 0 < measures.makespan:
            self.quality.say(
                "Keeps every rule", "Not proven best" if proof else "Solve to see whether it can be better"
            )
        else:
            optimal = proof.optimum == ranking(problem, measures)[:2]
            text = headlines.quality(problem, measures, proof.lower_bound, proof.lateness_bound, optimal)
            detail = f"No plan can finish in under {span(proof.lower_bound)}"
            if optimal:
                detail = _what_is_proven(problem, measures)
            if measures.lateness > proof.lateness_bound and not optimal:
                about = _ABOUT_THE_BOUND.format(aircraft=terms.aircraft, shortest=span(proof.lower_bound))
                self.quality.say_at_length(text, about)
            else:
                self.quality.say(text, detail, "good" if optimal else "")
        return None

    def _say_shortage(self) -> None:
        view = self._document.view
        first = view.shortages[0]
        groups = listing(dict.fromkeys(shortage.group for shortage in view.shortages), 2)
        detail = f"Started cards need {first.needed}, with {first.on_duty} on duty. Use On hold until"
        if first.person is None:
            self.quality.say(f"Too few crews in {groups}", detail, "bad")
        else:
            self.quality.say(f"{first.person} is on two started cards", "Give one away, or use On hold until", "bad")
        self.quality.detail.setToolTip(tip(f"{first.group}: {first.words(view.problem.settings)}. {REMEDY}."))

    def _say_doubtful_record(self) -> None:
        first, *more = self._document.view.record_warnings
        self.quality.say("Check the record", first.text, "bad")
        others = f" Today lists this and {len(more):,} more." if more else ""
        self.quality.detail.setToolTip(tip(f"{first.text}.{others} Correct the names, the licence or the roster."))

    def _refresh_banner(self) -> None:
        view, review = self._document.view, self._document.review
        is_unworkable = self._document.state.came_with_conflicts
        compares = review is not None and review.conflicts > 0
        shown = {self.repair_button: review is None and not is_unworkable}
        shown |= dict.fromkeys(self._unworkable_buttons, review is None and is_unworkable)
        shown |= dict.fromkeys(self.review_buttons, review is not None)
        shown[self._compare_button] = compares and len(self._document.project.scenarios) > 1
        if any(one.hasFocus() and not is_shown for one, is_shown in shown.items()):
            self.focus_released.emit()
        self.banner.setVisible(bool(view.conflicts) or review is not None)
        for one, is_shown in shown.items():
            one.setVisible(is_shown)
        if review is not None and compares and not view.conflicts:
            proof = self._document.proof
            self.banner_text.say(comparison(review, view, proof.lower_bound if proof else 0))
        elif review is not None and view.schedule is not None:
            self.banner_text.say(review_words(review, view))
        elif is_unworkable:
            self.banner_text.say(what_is_wrong(view))
        elif view.conflicts:
            self.banner_text.say(view.conflicts[0].message)
