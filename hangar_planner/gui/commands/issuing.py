"""Issuing the plan, and looking back on its issues."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from functools import cached_property
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.analysis.revision import Comparison, latest_places
from hangar_planner.analysis.running import Watch
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.common.workers import Worker, wait_for, watch_over
from hangar_planner.gui.issuing.changes_window import ChangesWindow
from hangar_planner.gui.issuing.history_window import HistoryWindow
from hangar_planner.gui.issuing.hours_window import HoursWindow
from hangar_planner.gui.issuing.issue_dialog import IssueDialog, Wishes
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.solving import Solving
from hangar_planner.model.issues import Issue
from hangar_planner.model.project import Scenario
from hangar_planner.model.wording import count
from hangar_planner.planning import Cancelled

_LOOK_SECONDS = 0.05


def _bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()


class Issuing(QObject):
    """An issue is one step of undo."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, solving: Solving) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._solving = solving
        self._given_out: dict[object, int] = {}
        """For each opened file, its highest revision. One that is undone may be on paper, so its number stays used."""
        self._standing: Issue | None = None
        self._origin: object = None
        document.changed.connect(self._notice_withdrawal)

    @cached_property
    def changes(self) -> ChangesWindow:
        window = ChangesWindow(self._window, self._document)
        window.said.connect(self.said)
        return window

    @cached_property
    def history(self) -> HistoryWindow:
        window = HistoryWindow(self._window, self._document)
        window.changes_asked.connect(lambda place: self._show_changes(place - 1, place))
        window.scenario_asked.connect(self._open_as_scenario)
        return window

    @cached_property
    def hours(self) -> HoursWindow:
        return HoursWindow(self._window, self._document)

    def issue(self) -> Wishes | None:
        """Returns what else the planner asked for, or None if nothing was issued."""
        document = self._document
        if not self._has_search_ended() or not self._despite_conflicts():
            return None
        project, origin = document.project, document.state.origin
        revision = max(project.issues.next_revision, self._given_out.get(origin, 0) + 1)
        changes = None
        if project.issues:
            changes = wait_for(self._window, "Listing the changes…", lambda: Comparison.of(project).changes)
        wishes = IssueDialog(self._window, document, revision, changes).wishes()
        if wishes is None:
            return None
        time = datetime.now().replace(second=0, microsecond=0)
        issued = wait_for(self._window, "Issuing…", lambda: project.issued(time, wishes.note, revision))
        document.do(f"Issue revision {revision}", replace(document.state, project=issued))
        self._given_out[origin] = revision
        self.said.emit(f"Issued revision {revision}.")
        return wishes

    def show_changes(self) -> None:
        self._show_changes(*latest_places(self._document.project))

    def show_history(self) -> None:
        _bring_up(self.history)

    def show_hours(self) -> None:
        """For the selected task's aircraft, if there is one."""
        if selection := self._document.selection:
            self.hours.turn_to(self._document.problem.task_by_id[selection[-1]].aircraft)
        _bring_up(self.hours)

    def _show_changes(self, since: int, until: int | None) -> None:
        self.changes.compare(since, until)
        _bring_up(self.changes)

    def _has_search_ended(self) -> bool:
        """A re-plan takes seconds, and is waited for. A longer search is stopped, if the planner agrees."""
        run = self._solving.run
        if run is not None and not run.is_quick:
            question = "Solve is still looking for a better plan."
            if not ask(self._window, question, "You can issue the best one so far.", "Stop and go on"):
                return False
            self._solving.stop()
        if run is not None and run.worker in Worker.running:
            ended = Event()
            run.worker.ended.connect(lambda: ended.set())

            def wait(watch: Watch) -> None:
                while not ended.wait(_LOOK_SECONDS):
                    if watch.cancel.is_set():
                        raise Cancelled

            try:
                watch_over(self._window, "Finishing the plan…", wait)
            except Cancelled:
                return False
        return self._solving.run is None

    def _despite_conflicts(self) -> bool:
        conflicts = self._document.view.conflicts
        if not conflicts:
            return True
        text = f"This plan has {count(len(conflicts), 'conflict')}, so the floor cannot work to it as it is."
        detail = f"{conflicts[0]}\n\nRepair (F7) looks for a plan without any."
        return ask(self._window, text, detail, "Issue with the conflicts", warning=True) is not None

    def _open_as_scenario(self, issue: Issue) -> None:
        document = self._document
        self.history.hide()
        document.leaving.emit()
        problem = replace(issue.problem, layout=document.problem.layout)
        view = wait_for(self._window, "Checking the plan…", lambda: PlanView(problem, issue.schedule).prepared())
        project = document.project.branched(Scenario(f"Revision {issue.revision}", problem, issue.schedule))
        document.do(f"Open revision {issue.revision}", replace(document.state, project=project), view)
        self.said.emit(f'The scenario "{project.scenario.name}" is a copy of that issue. Your plan is still there.')

    def _notice_withdrawal(self) -> None:
        state, before = self._document.state, self._standing
        self._standing = None if state.project is None else state.project.issues.last
        is_same_file = state.origin is self._origin
        self._origin = state.origin
        if is_same_file and before and before.revision >= self._document.project.issues.next_revision:
            text = f"Revision {before.revision} is withdrawn. Collect its sheets, or bring it back with Redo."
            QTimer.singleShot(0, self, lambda: self.said.emit(text))  # after the undo has cleared the status bar
