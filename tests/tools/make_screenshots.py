"""Takes the manual's pictures, by working the real window: python -m tests.tools.make_screenshots"""

import random

from PySide6.QtCore import QLocale, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner.gui.analyses.scenarios import ScenariosWindow
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.issuing.hours_window import HoursWindow
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.wording import minutes_past_midnight
from hangar_planner.places import shipped
from tests.gui.planner import LEFT, fill, pause, press
from tests.gui.real_window import real_window
from tests.helpers import workbook


def rest():
    pause(400)
    while Worker.running:
        pause(200)
    pause(200)


def shoot(widget, name):
    rest()
    widget.grab().save(str(shipped("docs") / "pictures" / f"{name}.png"))


def in_next_dialog(act):
    def look():
        dialog = QApplication.activeModalWidget()
        QTimer.singleShot(50, look) if dialog is None or type(dialog).__name__ == "_Waiting" else act(dialog)

    look()


def bookings(path, tasks):
    """The sample's work as a company might book it: under its own headers, with several rows for a card."""
    rng = random.Random(1)
    rows = [
        [task.aircraft, task.id, task.description, task.group, round(rng.uniform(0.5, 4), 2)]
        for task in tasks
        for _ in range(rng.randint(1, 3))
    ]
    return workbook(
        path, Bookings=[["Synthetic bookings"], [], ["Reg", "Card", "Title", "Trade", "Booked hours"], *rows]
    )


def drag(window):
    document, board = window.document, window.workspace.board
    view, pane = document.view, board.by["group"]
    in_the_afternoon = (view.start + minutes_past_midnight(view.problem.settings)) % DAY >= 13 * HOUR
    k = next(k for k, task in enumerate(view.tasks) if task.group == "NDT" and in_the_afternoon[k])
    window.workspace.panels.hide()
    board.timeline.look(view.start[k] - 420, 1.2)
    rest()
    pane.bring(k)
    rest()
    start = pane.stage.bar(k).center().toPoint()
    QTest.mousePress(pane.viewport(), LEFT, pos=start)
    QTest.mouseMove(pane.viewport(), start - QPoint(250, 0))
    shoot(window, "drag")
    QTest.keyClick(pane, Qt.Key.Key_Escape)
    QTest.mouseRelease(pane.viewport(), LEFT, pos=start)
    document.select(())
    board.timeline.fit()
    window.workspace.panels.show()


def late_arrival(form):
    fill(form, "Arrives later by", "8 h")
    press(form, "Try it in a new scenario")
    press(form, "Try it")


def importing(dialog):
    fill(dialog, "Duration unit", "man-hours")
    fill(dialog, "Crews", "4")
    shoot(dialog, "import")
    dialog.reject()


def shot_and_closed(name):
    def act(dialog):
        shoot(dialog, name)
        dialog.reject()

    return act


def morning(window):
    actions = window.menus.actions
    press(window, "Three days into the checks")
    rest()
    actions["panels"].trigger()
    window.workspace.board.timeline.fit()
    shoot(window, "under-way")
    actions["panels"].trigger()
    actions["today"].trigger()
    shoot(window, "today")
    for action, name in (("progress", "progress"), ("print", "print")):
        in_next_dialog(shot_and_closed(name))
        actions[action].trigger()
    actions["hours_curves"].trigger()
    shoot(hours := window.findChild(HoursWindow), "hours")
    hours.close()
    actions["today"].trigger()
    actions["close"].trigger()
    rest()


def people(window):
    actions, board = window.menus.actions, window.workspace.board
    press(window, "People on a rotating roster")
    press(window, "Solve")
    rest()
    actions["person"].trigger()
    actions["panels"].trigger()
    first = int(window.document.view.start.min()) + DAY
    board.timeline.show_period(first - HOUR, first + 42 * HOUR)
    shoot(window, "by-person")
    actions["people"].trigger()
    shoot(window, "roster")
    window.workspace.tables.turn_to("Tasks")
    actions["person"].trigger()
    window.document.stack.setClean()
    actions["close"].trigger()
    rest()


def tour(window, folder):
    actions = window.menus.actions
    shoot(window, "start")
    morning(window)
    people(window)
    press(window, "A fortnight in the hangar")
    press(window, "Solve")
    shoot(window, "plan")
    drag(window)
    for name in ("risk", "man_hours"):
        actions[name].trigger()
        shoot(window.analyses.windows[name], name.replace("_", "-"))
        window.analyses.windows[name].close()
    actions["newcomer"].trigger()
    fill(asked := window.analyses.windows["newcomer"], "Name", "XX-FHF")
    press(asked, "Find out")
    shoot(asked, "newcomer")
    asked.close()
    in_next_dialog(late_arrival)
    actions["late_arrival"].trigger()
    rest()
    press(window, "Show changes")
    shoot(window, "what-if")
    press(window, "Keep")
    actions["advice"].trigger()
    shoot(window.analyses.windows["advice"], "advice")
    window.analyses.windows["advice"].close()
    actions["compare"].trigger()
    shoot(compared := window.findChild(ScenariosWindow), "scenarios")
    compared.close()
    actions["panels"].trigger()
    actions["why"].trigger()
    rest()
    shoot(window, "why")
    in_next_dialog(importing)
    window.files.open_path(bookings(folder / "bookings.xlsx", window.document.problem.tasks))


if __name__ == "__main__":
    QLocale.setDefault(QLocale("en_GB"))
    with real_window() as (shown, home):
        tour(shown, home)
