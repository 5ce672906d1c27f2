"""Keeps a copy of unsaved work, so that it can be brought back after a crash or a power cut."""

from __future__ import annotations

import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from hangar_planner.files.project_file import ENDING, save_project
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state.document import Document
from hangar_planner.places import user_folder

_DELAY_MS = 1_500


class Orphan(NamedTuple):
    path: Path
    title: str
    saved: datetime


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old it is
    return lock


def orphans() -> list[Orphan]:
    """Autosaves whose program is no longer running, newest first."""
    found = []
    for path in (user_folder() / "autosave").glob(f"*{ENDING}"):
        if (lock := _lock(path)).tryLock(0):
            lock.unlock()
            with suppress(OSError):
                title = (
                    path.with_suffix(".name").read_text(encoding="utf-8")
                    if path.with_suffix(".name").exists()
                    else "Plan"
                )
                found.append(Orphan(path, title, datetime.fromtimestamp(path.stat().st_mtime)))
    return sorted(found, key=lambda orphan: orphan.saved, reverse=True)


def forget(path: Path) -> None:
    for part in (path, path.with_suffix(".name")):
        with suppress(OSError):
            part.unlink(missing_ok=True)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.path = user_folder() / "autosave" / f"{uuid.uuid4().hex}{ENDING}"
        self._lock = _lock(self.path)
        self._worker: Worker | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save)
        document.changed.connect(self._soon)
        document.stack.cleanChanged.connect(self._soon)

    def _soon(self) -> None:
        # Not restarted by further changes, so that a stream of them cannot put it off for ever.
        if not self._timer.isActive():
            self._timer.start(_DELAY_MS + len(self._document.problem.tasks) // 2)

    def save(self) -> None:
        if self._worker in Worker.running:
            return self._soon()
        if not self._document.is_modified:
            return forget(self.path)
        project, title = self._document.project, self._document.state.title
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def write(_: Worker) -> None:
            self.path.with_suffix(".name").write_text(title, encoding="utf-8", errors="replace")
            save_project(self.path, project)

        worker = self._worker = Worker(write)
        worker.ended.connect(lambda: self.failed.emit(f"Autosave failed: {worker.error}") if worker.error else None)
        worker.begin()
        return None

    def take_over(self, path: Path) -> None:
        """A recovered autosave becomes this one's own, so that the work is on disk at every moment."""
        with suppress(OSError):
            self._lock.tryLock(0)
            path.replace(self.path)
            path.with_suffix(".name").replace(self.path.with_suffix(".name"))

    def close(self) -> None:
        """After the workers have stopped."""
        self._timer.stop()
        self._document.changed.disconnect(self._soon)
        self._document.stack.cleanChanged.disconnect(self._soon)
        forget(self.path)
        self._lock.unlock()
