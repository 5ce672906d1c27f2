"""How the program's own steps grow from 2,000 to 20,000 tasks, and how quickly the window answers.

python -m tests.benchmarks.window [people]

With "people" it measures only the view by person.
"""

import statistics
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner import check, read_workbook, solve, write_workbook
from hangar_planner.analysis import advice, risk
from hangar_planner.files.project_file import save_project
from hangar_planner.model import what_if
from hangar_planner.model.project import Project, Scenario
from tests import synthetic
from tests.benchmarks.report import table
from tests.gui.planner import LEFT, pause
from tests.gui.real_window import real_window, run_until

_START = """
import os
from PySide6.QtCore import QTimer
from hangar_planner.gui import start
from hangar_planner.gui.shell import window
shown = window.MainWindow.show
window.MainWindow.show = lambda self: (shown(self), QTimer.singleShot(0, lambda: (self.repaint(), os._exit(0))))
start.open_window(None)
"""


def timed(work):
    began = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - began)


def slowest_frame(board, arrange=lambda: None):
    """Pans in the middle of the plan at each zoom, from the whole plan to an hour or so. In this thread's CPU time."""

    def frame():
        began = time.thread_time()
        board.timeline.pan(3)
        board.repaint()
        return 1000 * (time.thread_time() - began)

    board.timeline.fit()
    medians = []
    for _ in range(8):
        arrange()
        medians.append(statistics.median(frame() for _ in range(9)))
        board.timeline.zoom(3)
    board.timeline.fit()
    return max(medians)


def frames(window):
    """Both views, at the zoom that is slowest for each case."""
    board, tasks = window.workspace.board, window.document.problem.tasks
    found = {"Gantt frame, rows folded": slowest_frame(board, board.fold)}
    found["Gantt frame, rows unfolded"] = slowest_frame(board, board.unfold)
    board.fold()
    board.switch_nights()
    found["Gantt frame, nights folded"] = slowest_frame(board)
    board.switch_nights()
    found["Setting the Gantt's filter"] = timed(lambda: (board.switch_filter("group", tasks[0].group), board.repaint()))
    found["Gantt frame, filtered"] = slowest_frame(board)
    board.clear_filter()
    window.document.set_matches(tuple(task.id for task in tasks[::2]))
    found["Gantt frame, half of the tasks found"] = slowest_frame(board, board.fold)
    window.document.set_matches(None)
    board.fold()
    return found


def dragging(window):
    document, board = window.document, window.workspace.board
    pane, names, moves, drops, edits = board.by["group"], list(document.schedule.slots), [], [], []

    def shown(act, *arguments, **named):
        return timed(lambda: (act(*arguments, **named), board.repaint()))

    for name in names[7 :: len(names) // 7][:7]:
        document.select([name], reveal=True)
        pause(50)
        place = pane.stage.bar(document.view.index[name]).center()
        QTest.mousePress(pane.viewport(), LEFT, pos=place.toPoint())
        for step in range(1, 13):
            point = (place + QPointF(6 * step, 0)).toPoint()
            moves.append(
                timed(lambda point=point: (QTest.mouseMove(pane.viewport(), point), pane.viewport().repaint()))
            )
        assert pane.drag is not None
        drops.append(shown(QTest.mouseRelease, pane.viewport(), LEFT, pos=point))
        assert document.view.is_valid
    for name in names[11 :: len(names) // 5][:5]:
        pause(50)
        edits.append(
            shown(window.editing.edit, "Longer", what_if.overrun(document.problem, document.schedule, name, 60))
        )
        assert document.view.is_valid
    return {
        "Drag feedback, 9 moves in 10": statistics.quantiles(moves, n=10)[-1],
        "From a drop to a valid plan on screen, median": statistics.median(drops),
        "The same after changing a duration": statistics.median(edits),
    }


def filtering(window):
    """Types two words that match, and deletes them again, in a table that is sorted."""
    tables, task = window.workspace.tables, window.document.problem.tasks[0]
    window.workspace.show_panel(tables)
    tables.turn_to("Tasks")
    tables.current.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    window.activateWindow()
    run_until(window.isActiveWindow)
    entering = timed(tables.filter.setFocus)

    def key(letter):
        return timed(lambda: (QTest.keyClick(tables.filter, letter), QApplication.processEvents(), tables.repaint()))

    words = f"{task.group} {task.aircraft}"
    keys = [key(letter) for letter in words]
    assert 0 < tables.current.sheet.rowCount() < len(window.document.problem.tasks)
    keys += [key(Qt.Key.Key_Backspace) for _ in words]
    tables.current.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
    window.workspace.board.by["group"].setFocus()
    return {"Clicking into the table's filter": entering, "Filtering the tasks, the slowest key": max(keys)}


def figures(window, problem, folder):
    path, first = folder / "plan.xlsx", []
    schedule = solve(problem, time_limit=1, on_progress=lambda progress: first.append(progress.seconds)).schedule
    found = {
        "First valid plan": 1000 * first[0],
        "Check": timed(lambda: check(problem, schedule)),
        "Export": timed(lambda: write_workbook(path, problem, schedule)),
        "Load an export": timed(lambda: read_workbook(path)),
    }
    document, board = window.document, window.workspace.board
    document.stack.setClean()
    window.files.open_path(path)
    window.workspace.panels.hide()
    pause(300)

    found |= frames(window)
    window.workspace.panels.show()

    found |= filtering(window)
    found |= dragging(window)
    board.timeline.fit()
    # Auto would prove a plain problem optimal before it could be stopped.
    window.solving.choose(replace(window.solving.choice, seconds=60.0, algorithm="auto" if problem.shifts else "iba"))
    window.solving.start(fresh=True)
    until = time.perf_counter() + 5
    found["Longest stall while solving"] = run_until(lambda: time.perf_counter() > until)
    found["From Stop to the final plan on screen"] = timed(
        lambda: (window.solving.stop(), run_until(lambda: window.solving.run is None))
    )
    document.stack.setClean()
    if len(problem.tasks) <= 2_000:
        found["1,000 risk runs"] = timed(lambda: risk.simulate(problem, schedule, findings=30))
        found["What would help most"] = timed(lambda: advice.advise(problem, schedule))
    return found


def giving(window):
    """Drags pieces down over the next rows, and drops each on somebody who can take it."""
    document, board = window.document, window.workspace.board
    pane, names, moves, menus, drops = board.people, list(document.schedule.slots), [], [], []
    for name in names[7 :: len(names) // 7][:7]:
        document.select([name], reveal=True)
        pause(50)
        place = pane.current_area().center()
        QTest.mousePress(pane.viewport(), LEFT, pos=place.toPoint())
        for step in range(1, 7):
            point = (place + QPointF(0, pane.unit * step)).toPoint()
            moves.append(timed(lambda point=point: (QTest.mouseMove(pane.viewport(), point), pane.repaint())))
        drag, offers = pane.drag, []
        listed = partial(document.view.giving.offers, document.problem.task_by_id[drag.held])
        menus.append(timed(lambda: offers.extend(listed(document.schedule.slots[drag.held], drag.seat))))  # noqa: B023
        drag.steer(0, None, offers[0].taker)
        drops.append(timed(lambda: (QTest.mouseRelease(pane.viewport(), LEFT), board.repaint())))
        assert document.view.is_valid
    return {
        "Drag feedback from person to person, median": statistics.median(moves),
        "The same at its slowest, as a drag begins": max(moves),
        "Listing who can take a piece, median": statistics.median(menus),
        "From giving a piece away to a valid plan on screen, median": statistics.median(drops),
    }


def people_figures(window, problem, folder):
    """With the view by person alone in the window."""
    path, space = folder / "people.hangar", window.workspace
    save_project(path, Project((Scenario("Plan", problem, solve(problem, time_limit=1).schedule),)))
    window.document.stack.setClean()
    window.files.open_path(path)
    space.panels.hide()
    usual, space.views = space.views, set()
    found = {"Switching to the view by person": timed(lambda: (space.switch_view("person"), space.board.repaint()))}
    pause(300)
    found["Frame by person"] = slowest_frame(space.board)
    space.board.switch_nights()
    found["The same, nights folded"] = slowest_frame(space.board)
    space.board.switch_nights()
    found |= giving(window)
    space.views = usual
    window.document.stack.setClean()
    return found


def print_people_figures(window, folder):
    cases = (
        synthetic.with_people(synthetic.hangar(aircraft, 400, 1), people) for aircraft, people in ((5, 72), (50, 300))
    )
    small, large = (people_figures(window, case, folder) for case in cases)
    rows = [[name, f"{small[name]:,.0f}", f"{large[name]:,.0f}", f"{large[name] / small[name]:.1f}"] for name in small]
    print(table(["Milliseconds", "72 people, 2,000 tasks", "300 people, 20,000 tasks", "Ratio"], rows))


def main():
    with real_window() as (window, folder):
        print_people_figures(window, folder)
        if sys.argv[1:] == ["people"]:
            return
        up = statistics.median(
            timed(lambda: subprocess.run([sys.executable, "-c", _START], check=True)) for _ in range(3)
        )
        hangars = [figures(window, synthetic.hangar(aircraft, 400, 1), folder) for aircraft in (5, 50)]
        plain = [figures(window, synthetic.mmso(*shape, 1), folder) for shape in ((20, 20, 2_000), (25, 25, 20_000))]

    def cells(name, small, large):
        grown = [f"{large[name]:,.0f}", f"{large[name] / small[name]:.1f}"] if name in large else ["–", "–"]
        return [f"{small[name]:,.0f}", *grown]

    rows = [[name, *cells(name, *hangars), *cells(name, *plain)] for name in hangars[0]]
    print(table(["Milliseconds", "Hangar 2,000", "20,000", "Ratio", "MMSO 2,000", "20,000", "Ratio"], rows))
    print(f"The window is up in {up / 1000:.1f} s.")


if __name__ == "__main__":
    main()
