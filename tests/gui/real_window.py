"""The window as the program sets it up, for the benchmarks and tools, which run outside pytest."""

import os
import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from hangar_planner.gui import application
from hangar_planner.gui.shell.window import MainWindow


def run_until(done):
    """Returns the event loop's longest stall, in ms."""
    loop, timer, beats = QEventLoop(), QTimer(interval=2), [time.perf_counter()]
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), done() and loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    return 1000 * max(later - earlier for earlier, later in pairwise(beats))


@contextmanager
def real_window():
    """Gives the window, with its solver ready, and the empty folder that is its home."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["HANGAR_PLANNER_HOME"] = home
        app = QApplication([])
        application.set_up(app)
        window = MainWindow()
        application.collect_garbage_here(app)
        window.showNormal()
        window.resize(1366, 768)
        run_until(lambda: window.solving.is_ready)
        yield window, Path(home)
        window.solving.abandon()
        window.document.stack.setClean()
        window.close()
