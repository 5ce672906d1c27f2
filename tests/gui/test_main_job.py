import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QWidget,
)

from hangar_planner import check, read_workbook
from hangar_planner.files.samples import SAMPLES
from hangar_planner.gui.common import preferences, theme
from hangar_planner.gui.dialogs.manual import PAGES
from hangar_planner.gui.gantt.timeline import ticks
from hangar_planner.gui.shell.window import MainWindow
from hangar_planner.gui.state import solving
from hangar_planner.places import shipped, user_folder
from tests import synthetic
from tests.gui.planner import LEFT, NO_KEYS, press
from tests.helpers import HEADER, plan, problem, task, workbook

HARD = synthetic.hangar(3, 80, 1)


def endless(planner, **choice):
    planner.window.solving.choose(replace(planner.window.solving.choice, seconds=600.0, **choice))


def test_open_solve_export_reopen(planner, monkeypatch):
    on_main_thread, solve = [], solving.solve

    def noting_the_thread(*arguments, **options):
        on_main_thread.append(threading.current_thread() is threading.main_thread())
        return solve(*arguments, **options)

    monkeypatch.setattr(solving, "solve", noting_the_thread)
    press(planner.window, SAMPLES[1].title)
    press(planner.window, "Solve")
    planner.wait_for_solver()
    solved = planner.document.problem, planner.document.schedule
    assert on_main_thread == [False] and not check(*solved)
    assert planner.space.headline.quality.main.text() == "Proven optimal"
    assert planner.space.solver.traces[0].points[-1]["makespan"] == planner.document.view.measures.makespan

    path = planner.picks(planner.folder / "plan.xlsx")
    press(planner.window, "Export")
    assert read_workbook(path).schedule == solved[1] and not planner.document.is_modified
    planner.key("Ctrl+W")
    assert planner.window.start_page.isVisible()
    planner.key("Ctrl+O")
    assert (planner.document.problem, planner.document.schedule) == solved and preferences.recall("recent", []) == [
        str(path)
    ]


@pytest.mark.parametrize("algorithm", ["auto", "iba"])
def test_stop_straight_after_solve_keeps_a_plan(planner, algorithm):
    planner.open(HARD)
    endless(planner, algorithm=algorithm)
    press(planner.window, "Solve")
    press(planner.window, "Stop")
    planner.wait_for_solver()
    assert planner.document.view.is_valid


def test_the_gantt_follows_the_search_which_is_one_undo_step_and_closing_is_clean(planner):
    planner.open(HARD)
    endless(planner, algorithm="ga")
    shown = []
    planner.document.changed.connect(lambda: shown.append(planner.pane().view.measures.lateness))
    planner.key("F5")
    planner.qtbot.waitUntil(lambda: len(set(shown)) > 1, timeout=30_000)
    assert shown == sorted(shown, reverse=True) and planner.space.solver.traces[0].series("mean_lateness")[0]
    planner.key("Ctrl+Z")
    assert planner.document.schedule is None and planner.window.solving.run is None
    planner.key("F5")
    plot = planner.space.solver
    assert len(plot.traces) == 2 and planner.window.solving.run
    press(plot, "Clear")
    (running,) = plot.traces
    seen = len(running.points)
    planner.qtbot.waitUntil(lambda: len(running.points) > seen, timeout=30_000)


def test_a_bad_file_lists_its_faults_and_leaves_the_plan_alone(planner):
    planner.open(HARD)
    planner.picks(workbook(planner.folder / "bad.xlsx", Tasks=[HEADER, ["a", "A", "G", "x"], ["b", None, "G", 1]]))

    def read(dialog):
        assert [row[:3] for row in dialog.table.content.rows] == [
            ("Tasks", 2, "D (Duration (min))"),
            ("Tasks", 3, "B (Aircraft)"),
        ]
        press(dialog, "Close")

    with planner.answering(read):
        planner.key("Ctrl+O")
    assert planner.document.problem == HARD


def test_an_impossible_problem_is_explained(planner):
    planner.open(problem(task("a", crews=5)))
    with planner.answering(lambda dialog: "row 2" in dialog.table.content.rows[0][0] and press(dialog, "Close")):
        planner.key("F5")
    assert planner.document.schedule is None


def test_a_dropped_file_opens_with_its_own_words(planner):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(SAMPLES[2].path))])
    QApplication.sendEvent(planner.window, QDragEnterEvent(QPoint(9, 9), Qt.DropAction.CopyAction, data, LEFT, NO_KEYS))
    QApplication.sendEvent(planner.window, QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, NO_KEYS))
    planner.qtbot.waitUntil(lambda: bool(planner.document.problem.tasks))
    assert [planner.window.menus.actions[mode].text() for mode in ("aircraft", "group")] == ["By person", "By room"]
    assert planner.table("Tasks").sheet.titles[1:3] == ["Person", "Room"]


def test_selection_and_search_are_shared_by_both_views_and_the_table(planner):
    case = problem(task("a"), task("b", group="H", description="<b>Borescope</b>"), task("c", aircraft="B"))
    planner.open(case, plan(case, a=0, b=60, c=60))
    planner.click("b", mode="aircraft")
    assert planner.pane().emphasis.selected.tolist() == [False, True, False] and planner.table(
        "Tasks"
    ).chosen_rows() == [1]
    assert "&lt;b&gt;Borescope" in planner.pane().tooltip_at(planner.bar("b").center())
    planner.cell("Tasks", 2, "Task")
    assert planner.document.selection == ("c",)
    planner.key("Ctrl+F")
    QTest.keyClicks(QApplication.focusWidget(), "bore\r")
    assert planner.document.selection == ("b",) and planner.pane().emphasis.dimmed.tolist() == [True, False, True]


def test_zoom_goes_from_minutes_to_months_and_pan_and_fit_work(planner):
    case = problem(task("a", 3000))
    planner.open(case, plan(case, a=0))
    timeline, viewport = planner.space.board.timeline, planner.pane().viewport()
    fitted, steps = timeline.scale, []
    for turn in (120, -120):
        for _ in range(60):
            at = QPointF(700, 30)
            QApplication.sendEvent(
                viewport,
                QWheelEvent(
                    at,
                    at,
                    QPoint(),
                    QPoint(0, turn),
                    Qt.MouseButton.NoButton,
                    Qt.KeyboardModifier.ControlModifier,
                    Qt.ScrollPhase.NoScrollPhase,
                    False,
                ),
            )
            planner.space.board.repaint()
        first, second = ticks(case.settings, timeline.scale, 50)[1][:2]
        steps.append(second.minute - first.minute)
    assert steps[0] == 1 and steps[1] >= 7 * 1440 and timeline.scale.last - timeline.scale.first > 150 * 1440
    planner.key("Ctrl+0")
    assert timeline.scale == fitted
    planner.pull(QPointF(700, viewport.height() - 4), QPointF(600, viewport.height() - 4))()
    assert timeline.scale.x(fitted.minute(700)) == pytest.approx(600)


def test_aircraft_fold_by_zone_and_every_view_paints_in_both_themes(planner):
    planner.open(HARD)
    planner.window.solving.start(quick=True)
    press(planner.window, "Stop")
    planner.wait_for_solver()
    press(planner.window, "By bay")
    planner.space.board.split_by("zone")
    pane = planner.pane("aircraft")
    assert [row.label for row in pane.rows.rows[:3]] == ["AC1", "Cabin", "Cockpit"]
    QTest.mouseClick(pane.viewport(), LEFT, pos=QPoint(12, pane.unit + 8))
    assert [row.label for row in pane.rows.rows[:2]] == ["AC1", "AC2"]
    brightness = []
    for name in ("Dark", "Light"):
        preferences.remember("theme", name)
        theme.apply()
        brightness.append(pane.viewport().grab().toImage().pixelColor(6, pane.unit + 2).lightness())
    assert brightness[0] < 90 < 200 < brightness[1]


def test_the_layout_is_remembered(planner):
    case = problem(task("a"))
    planner.open(case, plan(case, a=0))
    planner.key("Ctrl+2")
    planner.key("F6")
    planner.window.close()
    again = MainWindow()
    assert again.workspace.panels.isHidden() and again.workspace.board.by["group"].isHidden()
    again.close()
    again.deleteLater()


def test_an_unexpected_error_is_logged_and_the_work_kept(planner, monkeypatch):
    planner.open(HARD)
    monkeypatch.setattr(solving, "solve", lambda *_, **__: 1 / 0)
    with planner.answering("OK"):
        planner.key("F5")
    assert (
        "ZeroDivisionError" in (user_folder() / "errors.log").read_text(encoding="utf-8")
        and planner.document.problem == HARD
    )


def test_every_control_has_a_name_and_every_action_a_place_in_a_menu(planner):
    case = problem(task("a"))
    planner.open(case, plan(case, a=0))
    for name in ("risk", "searches", "manual"):
        planner.choose(name)
    kinds = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit)
    controls = [
        w
        for w in planner.window.findChildren(QWidget)
        if isinstance(w, kinds) and w.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    own = [w for w in controls if not isinstance(w.parent(), kinds) and w.window().windowType() != Qt.WindowType.Popup]
    assert (
        len(own) > 60
        and [w for w in own if not (w.accessibleName() or (isinstance(w, QAbstractButton) and w.text()))] == []
    )

    def within(menu):
        return [found for action in menu.actions() for found in (within(action.menu()) if action.menu() else [action])]

    assert set(planner.window.menus.actions.values()) <= set(within(planner.window.menuBar()))
    assert {f"{page}.md" for page in PAGES} == {path.name for path in shipped("docs").glob("*.md")}


def test_the_tables_have_the_room_until_there_is_a_plan(planner):
    planner.open(problem(task("a")))
    planner.settle()
    chart, panels = planner.space.below.sizes()
    assert panels > 2 * chart
    planner.key("F5")
    planner.wait_for_solver()
    chart, panels = planner.space.below.sizes()
    assert chart > panels


def test_a_long_plan_shows_the_aircraft_of_the_time_in_view(planner):
    case = problem(*(task(f"t{k}", 600, aircraft=f"A{k}", not_before=k * 1_440) for k in range(60)))
    planner.open(case, plan(case, **{f"t{k}": k * 1_440 for k in range(60)}))
    pane, timeline = planner.pane("aircraft"), planner.space.board.timeline

    def is_shown(name):
        return pane.viewport().rect().intersects(planner.bar(name, "aircraft").toRect())

    timeline.look(40 * 1_440, 0.5)
    assert is_shown("t40")
    planner.key("F4")
    planner.qtbot.waitUntil(lambda: bool(planner.document.chain))
    assert is_shown("t59")
