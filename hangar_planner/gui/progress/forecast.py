"""Re-plans a problem on the side, to show what a change would come to before it is made."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer, Signal

from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state.replanning import replanned
from hangar_planner.model.issues import Issue
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Cancelled, Result
from hangar_planner.solver.errors import NoPlanError

_PAUSE_MS = 150
_SECONDS = 2.0


class Forecast(QObject):
    """Only the latest question is answered."""

    ready = Signal(object)
    """With the Schedule."""
    failed = Signal(str)

    def __init__(self, parent: QObject, schedule: Schedule, issue: Issue | None) -> None:
        super().__init__(parent)
        self._issue = issue
        self._schedule = schedule
        self._problem = Problem()
        self._worker: Worker | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._begin)

    def ask(self, problem: Problem) -> None:
        self.stop()
        self._problem = problem
        self._pause.start()

    def stop(self) -> None:
        self._pause.stop()
        if self._worker is not None:
            self._worker.watch.cancel.set()
            self._worker = None

    def _begin(self) -> None:
        problem, schedule, issue = self._problem, self._schedule, self._issue

        def work(worker: Worker) -> Result:
            return replanned(problem, schedule, issue, time_limit=_SECONDS, cancel=worker.watch.cancel)

        self._worker = Worker(work)
        self._worker.ended.connect(self._end)
        self._worker.begin()

    def _end(self) -> None:
        worker = self._worker
        if worker is None or worker in Worker.running:
            return
        self._worker = None
        if worker.error is None:
            self.ready.emit(worker.result.schedule)
        elif isinstance(worker.error, NoPlanError):
            self.failed.emit(worker.error.reasons[0])
        elif not isinstance(worker.error, Cancelled):
            raise worker.error
