"""How the program's own steps grow from 2,000 to 20,000 tasks, and how quickly the window answers.

python -m tests.benchmarks.window
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner import check, read_workbook, solve, write_workbook
from hangar_planner.analysis import advice, risk
from hangar_planner.gui import application
from hangar_planner.gui.window import MainWindow
from hangar_planner.solver import warmup
from tests import synthetic
from tests.benchmarks.report import table
from tests.gui.planner import pause

_START = """
import os
from PySide6.QtCore import QTimer
from hangar_planner.gui import application, start, window
shown = window.MainWindow.show
window.MainWindow.show = lambda self: (shown(self), QTimer.singleShot(0, lambda: (self.repaint(), os._exit(0))))
start.open_window(None)
"""


def timed(work):
    began = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - began)


def run_until(done):
    """Returns the event loop's longest stall, in ms."""
    loop, timer, beats = QEventLoop(), QTimer(interval=2), [time.perf_counter()]
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), done() and loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    return 1000 * max(b - a for a, b in zip(beats, beats[1:]))  # noqa: B905, RUF007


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

    def frame():
        board.timeline.pan(3)
        return timed(board.repaint)

    frames = []
    for _ in range(8):
        frames.append(statistics.median(frame() for _ in range(9)))
        board.timeline.zoom(3)
    found["Gantt frame, both views, at the slowest zoom"] = max(frames)
    window.workspace.panels.show()

    pane, moves, drops = board.by["group"], [], []
    for name in list(schedule.slots)[7 :: len(schedule.slots) // 7][:7]:
        document.select([name], reveal=True)
        pause(50)
        place = pane.stage.bar(document.view.index[name]).center()
        QTest.mousePress(pane.viewport(), Qt.MouseButton.LeftButton, pos=place.toPoint())
        for step in range(1, 13):
            point = (place + QPointF(6 * step, 0)).toPoint()
            moves.append(
                timed(lambda point=point: (QTest.mouseMove(pane.viewport(), point), pane.viewport().repaint()))
            )
        assert pane.drag is not None
        drops.append(
            timed(
                lambda point=point: (
                    QTest.mouseRelease(pane.viewport(), Qt.MouseButton.LeftButton, pos=point),
                    board.repaint(),
                )
            )
        )
        assert document.view.is_valid
    found["Drag feedback, 9 moves in 10"] = statistics.quantiles(moves, n=10)[-1]
    found["From a drop to a valid plan on screen, median"] = statistics.median(drops)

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


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HANGAR_PLANNER_HOME"] = folder
        warmup.prepare()
        up = statistics.median(
            timed(lambda: subprocess.run([sys.executable, "-c", _START], check=True)) for _ in range(3)
        )
        app = QApplication([])
        application.set_up(app)
        window = MainWindow()
        application.collect_garbage_here(app)
        window.showNormal()
        window.resize(1366, 768)
        run_until(lambda: window.solving.is_ready)
        problems = (
            synthetic.hangar(5, 400, 1),
            synthetic.hangar(50, 400, 1),
            synthetic.mmso(20, 20, 2_000, 1),
            synthetic.mmso(25, 25, 20_000, 1),
        )
        columns = [figures(window, problem, Path(folder)) for problem in problems]
        window.close()
    rows = []
    for name in columns[0]:
        pairs = [
            (small[name], large[name]) if name in large else (small[name], None)
            for small, large in (columns[:2], columns[2:])
        ]
        rows.append(
            [
                name,
                *(
                    cell
                    for p in pairs
                    for cell in (f"{p[0]:,.0f}", *((f"{p[1]:,.0f}", f"{p[1] / p[0]:.1f}") if p[1] else "––"))
                ),
            ]
        )
    print(table(["Milliseconds", "Hangar 2,000", "20,000", "Ratio", "MMSO 2,000", "20,000", "Ratio"], rows))
    print(f"The window is up in {up / 1000:.1f} s.")


if __name__ == "__main__":
    main()
