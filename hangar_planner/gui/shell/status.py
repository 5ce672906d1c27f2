"""The status bar: passing remarks on the left, and on the right what the solver is doing and the revision."""

from __future__ import annotations

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QProgressBar, QStatusBar, QStyle, QStyleOption

from hangar_planner.gui.common.widgets import Label
from hangar_planner.gui.dialogs.search_form import SEARCH_NAMES
from hangar_planner.gui.shell.revision_label import RevisionLabel
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.solving import Solving
from hangar_planner.planning import Progress, Result

_GAP = 16
_ENDINGS = {
    "optimal": "Found a proven best plan in",
    "time limit": "Searched for",
    "iteration limit": "Searched for",
    "cancelled": "Stopped, with the best plan after",
    "nothing left to try": "Found nothing more to try after",
}


class Status(QStatusBar):
    """Follows the solver by itself. `say` shows a remark for a few seconds."""

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__(sizeGripEnabled=False)
        self._document = document
        self._solving = solving
        self._is_replan = False
        self._ending = ""
        self._solved = document.problem
        self.activity = Label(role="faint")
        self._bar = QProgressBar(textVisible=False, maximumWidth=140, accessibleName="Search progress")
        self.remark = Label(role="faint", elide=True)
        self.messageChanged.connect(self.remark.say)
        self.addPermanentWidget(self.remark, stretch=1)
        self.activity.setIndent(_GAP)
        self.addPermanentWidget(self.activity)
        self.addPermanentWidget(self._bar)
        self.revision = RevisionLabel(document)
        self.addPermanentWidget(self.revision)
        self.setContentsMargins(4, 0, 8, 0)
        self._bar.hide()
        document.opened.connect(self._describe)
        document.changed.connect(self._follow_edit)
        document.undone.connect(self._follow_undo)
        solving.readiness.connect(self._describe)
        solving.began.connect(self._describe)
        solving.progressed.connect(self._advance)
        solving.stopping.connect(lambda: self.activity.say("Stopped. Checking the best plan…"))
        solving.ended.connect(self._describe)
        solving.ended.connect(self._conclude)
        solving.second_choice.changed.connect(self._follow_second_choice)

    def say(self, text: str) -> None:
        self.showMessage(text, 12_000)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Only the background. Qt would cut a long message off mid-letter, so `remark` shows it."""
        option = QStyleOption()
        option.initFrom(self)
        with QPainter(self) as painter:
            self.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelStatusBar, option, painter, self)

    def _follow_edit(self) -> None:
        """How the last search ended says nothing of another problem."""
        if self._ending and self._document.problem is not self._solved:
            self._describe()

    def _follow_undo(self) -> None:
        """What was said was about the step that has been taken back."""
        self.clearMessage()
        self._describe()

    def _describe(self) -> None:
        run, compiling = self._solving.run, self._solving.is_compiling
        self._bar.setVisible(compiling or run is not None)
        self._bar.setRange(0, 0)
        self._ending = ""
        if run is not None:
            self._is_replan = run.is_replan
        if compiling:
            self.activity.say("Preparing the solver. This takes a minute or so, and only the first time.")
        elif run is None:
            self.activity.say("")
        elif run.is_replan:
            self.activity.say("Re-planning, to move as little as it can…")
        else:
            self.activity.say(f"Searching for the best dates with {SEARCH_NAMES[run.choice.algorithm]}…")

    def _advance(self, progress: Progress) -> None:
        if self._is_replan:  # it stops by itself, so its time limit says nothing of how far it is
            return
        run = self._solving.run
        self._bar.setRange(0, 100)
        self._bar.setValue(
            round(100 * min(1, max(progress.fraction, progress.seconds / run.choice.seconds if run else 0)))
        )

    def _conclude(self, result: Result | None) -> None:
        if result is None:
            return
        self._solved = self._document.problem
        if not self._is_replan:
            self._ending = f"{_ENDINGS[result.stop_reason]} {result.seconds:.1f} s"
        elif result.stop_reason == "cancelled":
            self._ending = f"Re-plan stopped after {result.seconds:.1f} s"
        else:
            self._ending = f"Re-planned in {max(0.1, result.seconds):.1f} s"
        self.activity.say(self._ending)

    def _follow_second_choice(self) -> None:
        if self._solving.second_choice.is_searching:
            self.activity.say("Looking for a second choice…")
        else:
            self.activity.say(self._ending)
