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
_TITLE, _PROJECT_FILE = ".name", ".file"
"""The endings of the small text files that stand beside an autosave."""


class Orphan(NamedTuple):
    path: Path
    title: str
    saved: datetime
    project_file: Path | None
    """Where Save writes it, if it had been saved or opened as a project."""


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old it is
    return lock


def _text_beside(path: Path, ending: str) -> str:
    try:
        return path.with_suffix(ending).read_text(encoding="utf-8", errors="surrogateescape")
    except OSError:
        return ""


def orphans() -> list[Orphan]:
    """Autosaves whose program is no longer running, newest first."""
    found = []
    for path in (user_folder() / "autosave").glob(f"*{ENDING}"):
        if (lock := _lock(path)).tryLock(0):
            lock.unlock()
            with suppress(OSError):
                title, project_file = _text_beside(path, _TITLE) or "Plan", _text_beside(path, _PROJECT_FILE)
                saved = datetime.fromtimestamp(path.stat().st_mtime)
                found.append(Orphan(path, title, saved, Path(project_file) if project_file else None))
    return sorted(found, key=lambda orphan: orphan.saved, reverse=True)


def forget(path: Path) -> None:
    for part in (path, path.with_suffix(_TITLE), path.with_suffix(_PROJECT_FILE)):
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
        project_file = self._document.paths.get(self._document.state.origin)
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def write(_: Worker) -> None:
            self.path.with_suffix(_TITLE).write_text(title, encoding="utf-8", errors="replace")
            beside, name = self.path.with_suffix(_PROJECT_FILE), str(project_file.resolve()) if project_file else ""
            if name != _text_beside(self.path, _PROJECT_FILE):
                # A kill between the two writes must not leave one project with the file of another.
                beside.unlink(missing_ok=True)
            save_project(self.path, project)
            if name and not beside.exists():
                beside.write_text(name, encoding="utf-8", errors="surrogateescape")

        worker = self._worker = Worker(write)
        worker.ended.connect(lambda: self.failed.emit(f"Autosave failed: {worker.error}") if worker.error else None)
        worker.begin(is_light=True)
        return None

    def take_over(self, path: Path) -> None:
        """A recovered autosave becomes this one's own, so that the work is on disk at every moment."""
        with suppress(OSError):
            self._lock.tryLock(0)
            path.replace(self.path)
            self.path.with_suffix(_PROJECT_FILE).unlink(missing_ok=True)
            for ending in (_TITLE, _PROJECT_FILE):
                path.with_suffix(ending).replace(self.path.with_suffix(ending))

    def close(self) -> None:
        """After the workers have stopped."""
        self._timer.stop()
        self._document.changed.disconnect(self._soon)
        self._document.stack.cleanChanged.disconnect(self._soon)
        forget(self.path)
        self._lock.unlock()
