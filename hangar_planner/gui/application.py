"""What is set up once for the whole process."""

from __future__ import annotations

import gc
import signal
import sys
import threading
from collections.abc import Callable
from datetime import date
from functools import cache
from pathlib import Path

from PySide6.QtCore import QDate, QLocale, QTime, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from hangar_planner import __version__, log
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.notation import is_day_first
from hangar_planner.gui.shell.window import MainWindow
from hangar_planner.model import wording
from hangar_planner.model.problem import HOUR
from hangar_planner.places import shipped


def follow_locale(locale: QLocale) -> None:
    """Dates are shown with the user's names, order and clock."""
    pattern = "ddd d MMM" if is_day_first(locale) else "ddd MMM d"
    hours = "h:mm AP" if "a" in locale.timeFormat(QLocale.FormatType.ShortFormat).lower() else "HH:mm"

    def day(when: date) -> str:
        return locale.toString(QDate(when.year, when.month, when.day), pattern)

    if locale.language() != QLocale.Language.C:
        wording.STYLE.day = cache(day)
        wording.STYLE.clock = cache(lambda minutes: locale.toString(QTime(minutes // HOUR % 24, minutes % HOUR), hours))


def collect_garbage_here(app: QApplication) -> None:
    """Python would collect in whichever thread happens to allocate, and a Qt object freed in a worker crashes."""
    gc.freeze()
    gc.disable()

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 700:
            gc.collect(2 if old > 20 else 1 if middle > 10 else 0)

    timer = QTimer(app, interval=200)
    timer.timeout.connect(collect)
    timer.start()


def switch_interval() -> float:
    """Seconds that the window may queue behind a worker's Python.

    Windows waits in whole milliseconds, so that anything shorter is no wait at all, and spins.
    """
    return 0.001 if sys.platform == "win32" else 0.00005


def set_up(app: QApplication) -> None:
    app.setApplicationName("Hangar Planner")
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(str(shipped("resources") / "icon.svg")))
    sys.setswitchinterval(switch_interval())
    follow_locale(QLocale())
    theme.apply()


def _report_from_qt(kind: QtMsgType, _: object, message: str) -> None:
    if kind == QtMsgType.QtFatalMsg:
        log.record(f"Qt gave up: {message}")
    print(message, file=sys.stderr)


def prepare(file: Path | None) -> Callable[[], int]:
    """Shows the window, and gives the function that runs it until it is closed."""
    qInstallMessageHandler(_report_from_qt)
    try:
        app = QApplication(sys.argv[:1])
        set_up(app)
        window = MainWindow()
        window.show()
    finally:
        qInstallMessageHandler(None)  # a handler in Python would make Qt's own threads wait for the interpreter
    sys.excepthook = lambda _kind, error, _trace: window.faulted.emit(error)
    threading.excepthook = lambda details: window.faulted.emit(details.exc_value)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    collect_garbage_here(app)
    if file is not None:
        QTimer.singleShot(0, lambda: window.files.open_path(file))
    return app.exec
