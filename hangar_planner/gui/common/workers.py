"""Work off the window's thread."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QThread, QTimer, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from hangar_planner.analysis.running import Watch
from hangar_planner.gui.common.widgets import Label, button, column, row

_Answer = TypeVar("_Answer")
_UNNOTICED_MS = 250


class Worker(QThread):
    """Runs `work` once. Its signals reach the window's thread, and it stays alive until it has finished."""

    progressed = Signal(float)
    reported = Signal(object)
    ended = Signal()
    running: ClassVar[set[Worker]] = set()

    def __init__(self, work: Callable[[Worker], Any], *, gives_way: bool = False) -> None:
        """One that `gives_way` was not asked for, and is cancelled when other work begins."""
        super().__init__()
        self._work = work
        self._gives_way = gives_way
        # A busy thread runs no queued slot, so it is stopped by the watch's event.
        self.watch = Watch(self.progressed.emit)
        self.result: Any = None
        self.error: Exception | None = None
        self.finished.connect(self._end, Qt.ConnectionType.QueuedConnection)

    def begin(self, *, is_light: bool = False) -> Worker:
        """Starts it. When `ended` comes, either `result` or `error` is set. Nothing gives way to light work."""
        for other in Worker.running:
            if other._gives_way and not is_light:
                other.watch.cancel.set()
        Worker.running.add(self)
        self.start()
        return self

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:
            self.error = error

    def _end(self) -> None:
        self.wait()
        self.deleteLater()
        if self in Worker.running:
            Worker.running.discard(self)
            self.ended.emit()

    @classmethod
    def stop_all(cls) -> None:
        """Destroying a running QThread would crash, so the window waits for them as it closes."""
        for worker in cls.running:
            worker.watch.cancel.set()
        while cls.running:
            cls.running.pop().wait()


class _Waiting(QDialog):
    def __init__(self, parent: QWidget, text: str, cancellable: Worker | None) -> None:
        super().__init__(
            parent, Qt.WindowType.Dialog | Qt.WindowType.CustomizeWindowHint | Qt.WindowType.WindowTitleHint
        )
        self.setWindowTitle("Hangar Planner")
        self.setModal(True)
        self.setMinimumWidth(340)
        self._worker, self._bar = cancellable, QProgressBar(maximum=0, accessibleName=text, textVisible=False)
        foot = [row(None, button("Cancel", self.reject))] if cancellable else []
        self.setLayout(column(Label(text), self._bar, *foot, margin=20, spacing=12))
        if cancellable is not None:
            cancellable.progressed.connect(self._advance)

    def _advance(self, share: float) -> None:
        self._bar.setMaximum(100)
        self._bar.setValue(round(100 * share))

    def reject(self) -> None:
        """It stays until the work has ended, since a half-written file helps nobody."""
        if self._worker is not None:
            self._worker.watch.cancel.set()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.reject()
        event.ignore()


def wait_for(parent: QWidget, text: str, work: Callable[[], _Answer]) -> _Answer:
    """Returns or raises what `work` does. Meanwhile the window paints, takes no input, and soon says why."""
    return _wait(parent, text, Worker(lambda _: work()), cancellable=False)


def watch_over(parent: QWidget, text: str, work: Callable[[Watch], _Answer]) -> _Answer:
    """As `wait_for`, with progress and a Cancel button, which makes it raise Cancelled."""
    return _wait(parent, text, Worker(lambda worker: work(worker.watch)), cancellable=True)


def _wait(parent: QWidget, text: str, worker: Worker, *, cancellable: bool) -> Any:
    loop = QEventLoop()
    worker.ended.connect(loop.quit)
    worker.begin()
    patience = QTimer(singleShot=True, interval=_UNNOTICED_MS)
    patience.timeout.connect(loop.quit)
    patience.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    patience.stop()
    if worker in Worker.running:
        dialog = _Waiting(parent, text, worker if cancellable else None)
        dialog.show()
        loop.exec()
        dialog.accept()
        dialog.deleteLater()
    if worker.error is not None:
        raise worker.error
    return worker.result
