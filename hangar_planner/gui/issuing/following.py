"""A window that stays open beside the plan and keeps up with it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state.document import Document

_PAUSE_MS = 150
"""After a change to the plan, so that the main window is drawn first."""


class FollowingWindow(Dialog):
    """While it can be seen, it works out its content in the background whenever the project changes."""

    def __init__(self, parent: QWidget, document: Document, title: str) -> None:
        super().__init__(parent, title)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.document = document
        self._worker: Worker | None = None
        self._due = QTimer(self, singleShot=True)
        self._due.timeout.connect(self._begin)
        document.changed.connect(self._follow)
        document.opened.connect(self.hide)

    def work(self) -> Callable[[], Any]:
        """What to run in the background, for the project and the choices as they stand. It must not touch Qt."""
        raise NotImplementedError

    def display(self, result: Any) -> None:
        raise NotImplementedError

    @property
    def is_up_to_date(self) -> bool:
        return self._worker is None and not self._due.isActive()

    def refresh(self) -> None:
        """For a choice that needs other content. What is being worked out for the old choice is dropped."""
        if self._worker is not None:
            self._worker.watch.cancel.set()
        self._due.start(0)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def _follow(self) -> None:
        if self.isVisible() and not self._due.isActive():
            self._due.start(_PAUSE_MS)

    def _begin(self) -> None:
        if self._worker is not None:
            self._due.start(_PAUSE_MS)
        elif self.isVisible():
            work = self.work()
            self._worker = Worker(lambda _: work())
            self._worker.ended.connect(self._end)
            self._worker.begin(is_light=True)

    def _end(self) -> None:
        worker = self._worker
        assert worker is not None
        self._worker = None
        if worker.error is not None:
            raise worker.error
        if self.isVisible() and not worker.watch.cancel.is_set():
            self.display(worker.result)
