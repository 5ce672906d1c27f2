"""Thousands of random edits, solves, stops and undos in one window, watching threads, processes and memory.

python -m tests.benchmarks.soak [STEPS]
"""

import gc
import os
import random
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import psutil
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from hangar_planner import solve, write_workbook
from hangar_planner.gui import application
from hangar_planner.gui.window import MainWindow
from hangar_planner.gui.workers import Worker
from hangar_planner.solver.impossible import NoPlanError
from tests import synthetic
from tests.benchmarks.window import run_until
from tests.gui.planner import pause
from tests.gui.random_edits import random_edit


def soak(steps, folder):
    faults, rng, process, problem = [], random.Random(1), psutil.Process(), synthetic.hangar(2, 30, 1)
    write_workbook(folder / "plan.xlsx", problem, solve(problem, time_limit=0.2).schedule)
    app = QApplication([])
    application.set_up(app)
    window = MainWindow()
    application.collect_garbage_here(app)
    sys.excepthook = lambda *fault: (faults.append(fault[1]), sys.__excepthook__(*fault))
    window.solving.failed.disconnect()
    window.solving.failed.connect(lambda error: isinstance(error, NoPlanError) or faults.append(error))
    window.solving.choose(replace(window.solving.choice, seconds=0.3))
    window.show()
    window.menus.actions["why"].trigger()
    stack = window.document.stack
    for step in range(steps + 1):
        if step % 100 == 0:  # random pins and links end in a problem without a plan
            window.solving.abandon()
            stack.setClean()
            window.files.open_path(folder / "plan.xlsx")
        roll = rng.random()
        if roll < 0.15 and stack.index() > 1:
            stack.undo()
        elif roll < 0.22:
            stack.redo()
        elif roll < 0.3:
            window.solving.stop()
        else:
            random_edit(window, rng)
        window.workspace.panels.setCurrentIndex(rng.randrange(window.workspace.panels.count()))
        pause(rng.choice((1, 1, 1, 5, 30)))
        app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if step % (steps // 6) == 0:
            run_until(lambda: not Worker.running)
            gc.collect()
            print(
                f"{step:6} steps: {process.memory_info().rss / 1e6:.0f} MB, {process.num_threads()} threads, "
                f"{len(process.children())} child processes, {len(faults)} faults",
                flush=True,
            )
    window.solving.abandon()
    stack.setClean()
    window.close()
    return faults


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["HANGAR_PLANNER_HOME"] = home
        sys.exit(repr(found[0]) if (found := soak(int(sys.argv[1]) if sys.argv[1:] else 3_000, Path(home))) else 0)
