"""The plan's state in a few words, above the Gantt."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QWidget

from hangar_planner.gui.common.widgets import button, column, row, tip
from hangar_planner.gui.panels.cards import FinishCard, PunctualityCard, QualityCard, wrapping_label
from hangar_planner.gui.state.conflict_words import comparison, what_is_wrong
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.review_words import review_words
from hangar_planner.gui.state.second_choice import SecondChoice


class _OfferRow(QWidget):
    """The second choice, below Keep and Discard so that these stay in place when it appears."""

    focus_released = Signal()

    def __init__(self, second_choice: SecondChoice) -> None:
        super().__init__()
        self._second_choice = second_choice
        self.text = wrapping_label(bold=False)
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
        self.punctuality, self.finish, self.quality = PunctualityCard(), FinishCard(), QualityCard()
        self.banner, self.banner_text = QFrame(objectName="banner"), wrapping_label(bold=False)
        self.repair_button = button("Repair", self.repair_asked.emit, primary=True)
        self._unworkable_buttons = (
            button("Show conflicts", self.conflicts_asked.emit),
            button("Repair", self.repair_asked.emit),
            button("Solve", self.solve_asked.emit, primary=True),
        )
        self._compare_button = button("Side by side", self.comparison_asked.emit)
        self.review_buttons = (
            button("Show changes", self.changes_asked.emit),
            button("Discard", document.discard),
            button("Keep", document.keep, primary=True),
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

    def _refresh(self) -> None:
        for card in (self.punctuality, self.finish, self.quality):
            card.follow(self._document)
        self._refresh_banner()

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
