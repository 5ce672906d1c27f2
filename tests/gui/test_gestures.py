from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from hangar_planner.model.problem import DAY, HOUR
from tests import synthetic
from tests.gui.planner import LEFT, fill, press
from tests.helpers import DAY_SHIFT, plan, problem, quick, task

CASE = problem(
    task("a"), task("b", after=("a",)), task("c", aircraft="B", group="H"), task("z", aircraft="Z", group="K")
)
STARTS = {"a": 0, "b": 120, "c": 0, "z": 540}
CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def user(planner):
    planner.open(CASE, plan(CASE, **STARTS))
    return planner


@pytest.mark.parametrize("mode", ["group", "aircraft"])
def test_a_drag_snaps_and_is_one_undo_step(user, mode):
    let_go = user.grab("c", 121, mode)
    assert str(user.pane(mode).drag.caption()) == "✓ c to Mon 1 Mar 02:00"
    let_go()
    assert user.starts() == STARTS | {"c": 120}
    user.key("Ctrl+Z")
    assert user.starts() == STARTS
    user.key("Ctrl+Y")
    assert user.starts()["c"] == 120


def test_a_red_ghost_names_the_rule_and_the_drop_pushes_work_along(user):
    let_go = user.grab("a", 90)
    assert "must follow a" in str(user.pane().drag.caption()) and user.pane().drag.breaches
    let_go()
    assert user.starts() == STARTS | {"a": 90, "b": 150} and user.document.view.is_valid


def test_a_drop_before_a_predecessor_lands_behind_it_and_says_so(user):
    user.grab("b", -90)()
    assert user.starts()["b"] == 60 and "cannot start there" in user.window.status.currentMessage()


def test_without_pushing_conflicts_are_listed_found_and_repaired(user):
    press(user.window, "Push work along")
    user.grab("a", 90)()
    assert user.starts() == STARTS | {"a": 90}
    user.space.show_panel(user.space.conflicts)
    table = user.space.conflicts.table
    user.document.select(())
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 1)).center())
    assert set(user.document.selection) == {"a", "b"}
    path = user.picks(user.folder / "out.xlsx")
    with user.answering(lambda box: "conflicts" in box.text() and press(box, "Cancel")):
        press(user.window, "Export")
    assert not path.exists()
    press(user.window, "Repair")
    assert user.document.view.is_valid and user.starts()["b"] == 150


def test_escape_cancels_a_drag(user):
    let_go = user.grab("c", 200)
    user.key("Esc", user.pane())
    let_go()
    assert user.starts() == STARTS and not user.document.is_modified


def test_many_bars_move_together(user):
    user.click("a")
    user.click("b", CTRL)
    user.grab("a", 180)()
    assert user.starts() == STARTS | {"a": 180, "b": 300}
    user.document.select(())
    user.pull(
        user.bar("b").topRight() + QPointF(40, 2), user.bar("c").center(), keys=Qt.KeyboardModifier.ShiftModifier
    )()
    assert set(user.document.selection) == {"a", "b", "c"}


def test_either_edge_changes_the_duration(user):
    edge = QPointF(user.bar("c").right() - 2, user.bar("c").center().y())
    user.pull(edge, edge + QPointF(user.pixels(30), 0))()
    edge = QPointF(user.bar("c").left() + 2, edge.y())
    user.pull(edge, edge + QPointF(user.pixels(15), 0))()
    assert (user.document.problem.task_by_id["c"].duration, user.document.schedule.slots["c"][:2]) == (75, (15, 90))


def test_a_bar_goes_to_another_group(user):
    user.pull(user.bar("c").center(), QPointF(user.bar("c").center().x(), user.bar("z").center().y()))()
    assert user.document.problem.task_by_id["c"].group == "K" and user.starts() == STARTS
    user.pick(user.context_menu(user.bar("c", "aircraft").center(), "aircraft"), "Give to", "H")
    assert user.document.problem == CASE


def test_links_are_drawn_refused_and_removed(user):
    user.click("b")
    user.pull(user.pane().link_handle(), user.bar("c").center())()
    assert user.document.problem.task_by_id["c"].after == ("b",) and user.starts()["c"] == 180
    user.click("c")
    user.click("a", CTRL)
    user.key("L")
    assert "circle" in user.window.status.currentMessage()
    user.click("c")
    user.pick(user.context_menu(user.bar("c").center()), "Remove a link", "b → c")
    assert user.document.problem == CASE


def test_the_keyboard_does_it_all(user):
    user.pane().setFocus()
    for keys in ("Right", "Right"):
        user.key(keys)
    assert user.document.selection == ("b",)
    step = user.space.board.timeline.scale.step(8)
    for keys in ("Ctrl+Right", "Ctrl+Right", "Ctrl+Down", "Return", "Shift+Right", "Return", "P"):
        user.key(keys)
    moved = user.document.problem.task_by_id["b"]
    assert (moved.group, moved.pinned_start, moved.duration) == ("H", 120 + 2 * step, 60 + step)
    user.key("P")
    assert user.document.problem.task_by_id["b"].pinned_start is None
    user.key("Ctrl+D")
    assert user.document.selection == ("b-2",) and user.document.view.is_valid
    user.key("Del")
    assert "b-2" not in user.document.problem.task_by_id


def test_a_task_is_added_where_the_menu_was_opened(user):
    def describe(form):
        fill(form, "Duration (min)", "soon")
        press(form, "Add")
        assert "soon" in form.complaint.text()
        fill(form, "Duration (min)", "1h 30m")
        press(form, "Add")

    with user.answering(describe):
        user.pick(user.context_menu(user.bar("c").center() + QPointF(user.pixels(270), 0)), "Add a task here")
    added = user.document.problem.tasks[-1]
    assert (added.group, added.duration) == ("H", 90) and user.starts()[added.id] == pytest.approx(300, abs=2)


def test_a_drop_in_the_night_goes_on_to_the_morning_and_history_stays(planner):
    case = problem(
        task("a"),
        task("done", 120, aircraft="B", actual_start=12 * HOUR, actual_end=14 * HOUR),
        task("z", aircraft="Z", group="H"),
        shifts=[DAY_SHIFT],
    )
    planner.open(case, plan(case, a=8 * HOUR, done=12 * HOUR, z=DAY + 10 * HOUR))
    planner.grab("a", 12 * HOUR)()
    planner.grab("done", 2 * HOUR)()
    assert (planner.starts()["a"], planner.starts()["done"]) == (DAY + 8 * HOUR, 12 * HOUR)


def test_re_solving_as_i_edit_keeps_the_dragged_task_and_can_be_discarded(user):
    press(user.window, "Re-solve as I edit")
    user.grab("a", 90)()
    user.wait_for_solver()
    assert user.starts()["a"] == user.document.problem.task_by_id["a"].pinned_start == 90
    ghosts = {user.document.view.tasks[k].id: start for k, start, _ in user.pane().emphasis.ghosts.tolist()}
    assert ghosts == {"a": 0, "b": 120}
    press(user.window, "Discard")
    assert user.starts() == STARTS | {"a": 90, "b": 150}
    user.key("Ctrl+Z")
    assert user.document.problem == CASE


def test_an_edit_during_a_solve_is_neither_lost_nor_overwritten(planner):
    case = synthetic.hangar(3, 80, 1)
    planner.open(case, quick(case, 1).schedule)
    planner.window.solving.choose(replace(planner.window.solving.choice, seconds=600.0))
    planner.key("F5")
    planner.qtbot.waitUntil(lambda: planner.document.is_modified)
    first = planner.window.solving.run
    planner.type("Groups", 0, "Crews", "7")
    assert planner.window.solving.run not in (None, first)
    press(planner.window, "Stop")
    planner.wait_for_solver()
    assert planner.document.problem.groups[0].crews == 7 and planner.document.view.is_valid
