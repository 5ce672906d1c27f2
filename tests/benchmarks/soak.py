"""Thousands of random edits, views, solves, stops and undos in one window, watching threads, processes and memory.

python -m tests.benchmarks.soak [STEPS]
"""

import gc
import random
import sys
from dataclasses import replace
from functools import partial

import psutil
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMenu

from hangar_planner import solve, write_workbook
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.gantt.dragging import MOVE, Drag
from hangar_planner.gui.state.document import Spot
from hangar_planner.model.pieces import people_of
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


def random_edit_by_hand(window, rng):
    """Splits, joins, drags a piece, or picks from the menus for people and crews."""
    document, pieces = window.document, window.pieces
    k = rng.randrange(len(document.view.tasks))
    name, slot = document.view.tasks[k].id, document.view.slots[k]
    document.select([name])
    person = rng.choice([None, *people_of(slot.pieces)])
    document.point_at(Spot(name, rng.randint(slot.start, slot.end), person))

    def pick(fill):
        fill(menu := QMenu())
        if offered := [action for action in menu.actions() if action.isEnabled() and not action.menu()]:
            rng.choice(offered).trigger()

    def drag():
        moving = Drag(document.view, name, [name], MOVE, document.spot)
        moving.steer(rng.choice((0, rng.randint(-300, 600))), None, rng.choice(document.problem.people).name)
        if str(moving.caption()) and not moving.refusal:
            window.tasks.drop(moving)

    menus = (partial(pick, fill) for fill in (pieces.fill_takers, pieces.fill_pins, pieces.fill_crews))
    rng.choice((drag, drag, partial(pieces.split_at, document.spot.minute), pieces.join, *menus))()


def soak(window, steps, folder):
    faults, rng, process, problem = [], random.Random(1), psutil.Process(), synthetic.hangar(2, 30, 1)
    write_workbook(folder / "plan.xlsx", problem, solve(problem, time_limit=0.2).schedule)
    staffed = synthetic.with_people(problem, 120)
    write_workbook(folder / "people.xlsx", staffed, solve(staffed, time_limit=0.2).schedule)
    window.workspace.views.add("person")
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
            window.files.open_path(folder / ("people.xlsx" if step % 200 else "plan.xlsx"))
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
        elif roll < 0.7 and window.document.problem.people and window.document.view.tasks:
            random_edit_by_hand(window, rng)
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
