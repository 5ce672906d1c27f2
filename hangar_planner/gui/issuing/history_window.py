"""Every issue of the plan, and the Gantt of the one that is chosen."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QSplitter, QWidget

from hangar_planner.analysis.issue_changes.change import date_and_time
from hangar_planner.gui.common.widgets import ListTable, button, column, row
from hangar_planner.gui.gantt.board import Board
from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.layout import AIRCRAFT
from hangar_planner.gui.gantt.pane import Pane
from hangar_planner.gui.issuing.following import FollowingWindow
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.changes import moved_releases
from hangar_planner.model.issues import History, Issue
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import listing, moment

_RELEASES_COLUMN = 3


class _Shown(NamedTuple):
    place: int
    issue: Issue
    view: PlanView


def _rows(history: History, today: Problem) -> list[tuple[object, ...]]:
    """Newest first."""
    rows: list[tuple[object, ...]] = []
    before: dict[str, int] = {}
    for summary, releases in zip(history.summaries, history.releases(today), strict=True):
        moved = listing((f"{name} {move}" for name, move in moved_releases(before, releases, today).items()), 4)
        if rows and not moved:
            moved = "None"
        finish = moment(today.settings, max(releases.values())) if releases else ""
        rows.append((summary.revision, date_and_time(summary.time), finish, moved, summary.note))
        before = releases
    return rows[::-1]


class HistoryWindow(FollowingWindow):
    changes_asked = Signal(int)
    """With the issue's place in the history."""
    scenario_asked = Signal(object)
    """With the Issue."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Issued plans")
        self._listed = History()
        self._shown: _Shown | None = None
        self.table = ListTable("Issues", wrap=True)
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        self.board = Board()
        self.pane = Pane(AIRCRAFT, self.board.timeline, PlanView(Problem(), None))
        self.board.add([self.pane])
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.table)
        splitter.addWidget(self.board)
        splitter.setSizes([190, 420])
        self.changes_button = button("What it &changed…", lambda: self.changes_asked.emit(self._place()))
        self.scenario_button = button("Open as a &scenario", self._ask_for_scenario)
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

    def _choose(self) -> None:
        self.changes_button.setEnabled(self._place() > 0)
        self.scenario_button.setEnabled(False)  # until it is there to open
        self.refresh()

    def work(self) -> Callable[[], _Shown | None]:
        history = self.document.project.issues
        if not history:  # the only issue has been undone
            return lambda: None
        if history is not self._listed:
            self._listed = history
            self._shown = None
            headers = ("Revision", "Issued", "All finished", "Releases that moved", "Note")
            self.table.fill(headers, _rows(history, self.document.problem))
            self.table.horizontalHeader().setSectionResizeMode(_RELEASES_COLUMN, QHeaderView.ResizeMode.Stretch)
            self.table.selectRow(0)
        place, shown = self._place(), self._shown

        def rebuild() -> _Shown:
            if shown is not None and shown.place == place:
                return shown
            issue = history[place]
            return _Shown(place, issue, PlanView(issue.problem, issue.schedule).prepared())

        return rebuild

    def display(self, result: _Shown | None) -> None:
        if result is None:
            self.hide()
            return
        if result is not self._shown:
            self._shown = result
            self.setWindowTitle(f"Issued plans: revision {result.issue.revision}")
            self.pane.show_plan(Display(result.view))
            self.board.frame()
        self.scenario_button.setEnabled(True)

    def _ask_for_scenario(self) -> None:
        assert self._shown is not None
        self.scenario_asked.emit(self._shown.issue)
