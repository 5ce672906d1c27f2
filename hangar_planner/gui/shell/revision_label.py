"""Says in the status bar whether the plan is the one that the floor has."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QTimer

from hangar_planner.analysis.revision import revision_of
from hangar_planner.gui.common.widgets import Label
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state.document import Document

_PAUSE_MS = 200


class RevisionLabel(Label):
    """Hidden until the first issue. A large plan takes a while to compare, so that is done in the background."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._worker: Worker | None = None
        self._later = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._later.timeout.connect(self._compare)
        self.setContentsMargins(8, 0, 0, 0)
        self.hide()
        document.opened.connect(self.hide)
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        self._worker = None
        project = self._document.state.project
        if project is not None and project.issues:
            self._later.start()
        else:
            self._later.stop()
            self.hide()

    def _compare(self) -> None:
        if not self.window().isVisible():  # a closed window must start no thread
            return
        project = self._document.project
        worker = Worker(lambda _: revision_of(project))
        worker.ended.connect(partial(self._take_answer, worker))
        self._worker = worker.begin(is_light=True)

    def _take_answer(self, worker: Worker) -> None:
        if worker.error is not None:
            raise worker.error
        if worker is self._worker:
            self._worker = None
            self.say(str(worker.result), "bad" if worker.result.is_changed else "faint")
            self.show()
