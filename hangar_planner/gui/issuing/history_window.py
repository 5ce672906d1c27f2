"""Every issue of the plan, and the Gantt of the one that is chosen."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSplitter, QWidget

from hangar_planner.analysis.issue_changes.change import date_and_time
from hangar_planner.gui.common.widgets import ListTable, button, column, row
from hangar_planner.gui.gantt.board import Board
from hangar_planner.gui.gantt.layout import AIRCRAFT
from hangar_planner.gui.gantt.pane import Pane
from hangar_planner.gui.issuing.following import FollowingWindow
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.issues import History, Issue
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import listing, moment, rough_span

_Shown = tuple[Issue, PlanView]


def _rows(history: History, today: Problem) -> list[tuple[object, ...]]:
    """Newest first."""
    rows: list[tuple[object, ...]] = []
    before: dict[str, int] = {}
    for summary, releases in zip(history.summaries, history.releases(today), strict=True):
        moves = {name: end - before[name] for name, end in releases.items() if end != before.get(name, end)}
        largest_first = sorted(moves.items(), key=lambda move: -abs(move[1]))
        moved = listing(
            (f"{name} {rough_span(abs(by))} {'later' if by > 0 else 'sooner'}" for name, by in largest_first), 3
        )
        finish = moment(today.settings, max(releases.values())) if releases else ""
        rows.append(
            (summary.revision, date_and_time(summary.time), finish, moved or ("None" if rows else ""), summary.note)
        )
        before = releases
    return rows[::-1]


class HistoryWindow(FollowingWindow):
    changes_asked = Signal(int)
    """With the issue's place in the history."""
    scenario_asked = Signal(object)
    """With the Issue."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Issued plans")
        self.issue: Issue | None = None
        """The one that is shown."""
        self._listed = History()
        self._shown: tuple[History, int] | None = None
        self.table = ListTable("Issues")
        self.table.selectionModel().currentRowChanged.connect(self.refresh)
        self.board = Board()
        self.pane = Pane(AIRCRAFT, self.board.timeline, PlanView(Problem(), None))
        self.board.add([self.pane])
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.table)
        splitter.addWidget(self.board)
        splitter.setSizes([190, 420])
        self.changes_button = button("What it &changed…", lambda: self.changes_asked.emit(self._place()))
        self.scenario_button = button("Open as a &scenario", lambda: self.scenario_asked.emit(self.issue))
        self.scenario_button.setToolTip("A copy of this issue, to look into or to go back to. The plan stays as it is.")
        self.main_button = button("Close", self.accept)
        self.first_field = self.table
        foot = row(
            button("Fit", self.board.timeline.fit), None, self.changes_button, self.scenario_button, self.main_button
        )
        self.setLayout(column(splitter, foot, margin=10, grow=splitter))
        self.resize(1160, 660)

    def _place(self) -> int:
        return len(self._listed) - 1 - max(0, self.table.currentIndex().row())

    def work(self) -> Callable[[], _Shown | None]:
        history = self.document.project.issues
        if history is not self._listed:
            self._listed = history
            headers = ("Revision", "Issued", "All finished", "Releases that moved", "Note")
            self.table.fill(headers, _rows(history, self.document.problem))
            self.table.selectRow(0)
        place = self._place()
        self.changes_button.setEnabled(place > 0)
        if not history:  # the only issue has been undone
            self.hide()
        if not history or (self._shown and self._shown[0] is history and self._shown[1] == place):
            return lambda: None
        self._shown = history, place
        self.scenario_button.setEnabled(False)

        def rebuild() -> _Shown:
            issue = history[place]
            return issue, PlanView(issue.problem, issue.schedule).prepared()

        return rebuild

    def hideEvent(self, event: QHideEvent) -> None:
        self._shown = None

    def display(self, result: _Shown | None) -> None:
        if result is not None:
            self.issue, view = result
            self.setWindowTitle(f"Issued plans: revision {self.issue.revision}")
            self.pane.show_plan(view)
            self.board.frame()
            self.scenario_button.setEnabled(True)
