"""Thousands of random edits, views, solves, stops and undos in one window, watching threads, processes and memory.

python -m tests.benchmarks.soak [STEPS]
"""

import gc
import random
import sys
from dataclasses import replace

import psutil
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from hangar_planner import solve, write_workbook
from hangar_planner.gui.common.workers import Worker
from hangar_planner.solver.errors import NoPlanError
from tests import synthetic
from tests.gui.planner import pause
from tests.gui.random_edits import random_edit
from tests.gui.real_window import real_window, run_until


def random_view(board, rng):
    """Colours, filters, folds, zooms or pans."""
    view, by = board.display.view, rng.choice(("aircraft", "group", "zone", "phase", "status"))
    changes = (
        lambda: board.colour_by(by),
        lambda: board.switch_filter(by, rng.choice(view.facet(by).names or [""])),
        lambda: board.split_by(rng.choice((None, "zone", "phase"))),
        lambda: board.timeline.zoom(rng.choice((0.2, 5))),
        lambda: board.timeline.pan(rng.uniform(-900, 900)),
        board.clear_filter,
        board.switch_nights,
        board.fold,
        board.unfold,
        board.timeline.fit,
    )
    rng.choice(changes)()


def soak(window, steps, folder):
    faults, rng, process, problem = [], random.Random(1), psutil.Process(), synthetic.hangar(2, 30, 1)
    write_workbook(folder / "plan.xlsx", problem, solve(problem, time_limit=0.2).schedule)
    sys.excepthook = lambda *fault: (faults.append(fault[1]), sys.__excepthook__(*fault))
    window.solving.failed.disconnect()
    window.solving.failed.connect(lambda error: isinstance(error, NoPlanError) or faults.append(error))
    window.solving.choose(replace(window.solving.choice, seconds=0.3))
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
        elif roll < 0.35:
            run_until(lambda: window.solving.run is None and not window.solving.second_choice.is_searching)
            window.solving.second_choice.switch()
        else:
            random_edit(window, rng)
        random_view(window.workspace.board, rng)
        window.workspace.panels.setCurrentIndex(rng.randrange(window.workspace.panels.count()))
        pause(rng.choice((1, 1, 1, 5, 30)))
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if step % (steps // 6) == 0:
            run_until(lambda: not Worker.running)
            gc.collect()
            print(
                f"{step:6} steps: {process.memory_info().rss / 1e6:.0f} MB, {process.num_threads()} threads, "
                f"{len(process.children())} child processes, {len(faults)} faults",
                flush=True,
            )
    return faults


if __name__ == "__main__":
    with real_window() as (shown, home):
        found = soak(shown, int(sys.argv[1]) if sys.argv[1:] else 3_000, home)
    sys.exit(repr(found[0]) if found else 0)
