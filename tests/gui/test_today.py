from datetime import datetime

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner.files.project_file import save_project
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.workers import Worker
from hangar_planner.model.problem import HOUR
from hangar_planner.model.project import Project
from tests.gui.planner import CONTROL, ENTER, ESCAPE, LEFT, TAB, Key, named, press
from tests.gui.two_customers import CASE, PLAN
from tests.helpers import plan, problem, task


@pytest.fixture
def today(planner):
    planner.open(CASE, PLAN)
    press(planner.window, "Today")
    planner.qtbot.waitUntil(lambda: not Worker.running, timeout=30_000)
    return planner.space.today


def tasks_in(lines):
    return [line.task for line in lines.content.lines if line.task]


def test_two_clicks_show_what_a_group_does_on_a_later_shift(today):
    assert today.title.text() == "All groups · Mon 1 Mar, early, 06:00-14:00"
    assert tasks_in(today.cards) == ["wiring", "panel", "skin"]
    cell = today.week.model().index(1, 3)
    QTest.mouseClick(today.week.viewport(), LEFT, pos=today.week.visualRect(cell).center())
    assert (cell.data(), today.title.text()) == ("1", "Avionics · Tue 2 Mar, late, 14:00-22:00")
    assert today.cards.content.lines[1].cells[:4] == ("15:00-18:00", "radio", "XX-TWO", "Test the radio")


def test_the_keys_reach_every_shift_and_a_card_on_the_gantt(planner, today):
    planner.keys(Key.Key_Left)
    assert today.title.text() == "All groups · Sun 28 Feb, late, 14:00-22:00"
    planner.keys(Key.Key_Right, Key.Key_PageDown, "a")
    assert today.title.text() == "Avionics · Mon 8 Mar, early, 06:00-14:00"
    planner.keys(Key.Key_Home, Key.Key_Right, TAB, Key.Key_Down, ENTER)
    assert not today.isVisible() and planner.document.selection == ("wiring",)
    planner.key("Ctrl+T")
    assert today.title.text() == "Avionics · Mon 1 Mar, late, 14:00-22:00"
    planner.keys(ESCAPE)
    assert planner.space.board.isVisible() and not planner.window.menus.actions["today"].isChecked()


def test_the_cards_that_decide_a_release_are_marked(today):
    marked = [line.task for line in today.cards.content.lines if "Decides a release" in line.cells[-1]]
    assert marked == tasks_in(today.notes) == ["wiring"]


def test_keys_work_only_on_cards_that_are_in_sight(planner, today):
    planner.keys(TAB, (Key.Key_A, CONTROL))
    assert set(planner.document.selection) == {"wiring", "panel", "skin"}
    today.week.setFocus()
    planner.keys("p", Key.Key_Right, Key.Key_Delete)
    assert planner.document.problem == CASE


def test_it_follows_an_edit_and_keeps_its_place(planner, today):
    planner.keys(Key.Key_Down, Key.Key_Down, TAB, Key.Key_Down, Key.Key_Delete)
    planner.wait_for_solver()
    assert today.title.text().startswith("Airframe · Mon 1 Mar, early") and tasks_in(today.cards) == ["skin"]
    planner.key("Ctrl+Z")
    assert tasks_in(today.cards) == ["panel", "skin"]


def test_a_long_topic_opens_on_request_and_another_file_opens_on_its_gantt(planner, today):
    waiting = problem(*(task(f"t{n}", not_before=(30 + n) * HOUR) for n in range(6)), now=0)
    planner.open(waiting, plan(waiting, **{f"t{n}": (30 + n) * HOUR for n in range(6)}))
    assert planner.space.board.isVisible()
    planner.key("Ctrl+T")
    assert today.title.text() == "All groups · Mon 1 Mar, all day" and len(tasks_in(today.notes)) == 3
    more = next(row for row, line in enumerate(today.notes.content.lines) if line.cells == ["Show 3 more"])
    QTest.mouseClick(
        today.notes.viewport(), LEFT, pos=today.notes.visualRect(today.notes.model().index(more, 0)).center()
    )
    assert len(tasks_in(today.notes)) == 6


def test_the_steps_open_the_mornings_dialogs_in_order_and_today_stays(planner, today):
    titles = []
    for step in ("1. Progress", "2. Findings", "3. Who is away", "4. Issue", "5. Print"):
        with planner.answering(lambda dialog: titles.append(dialog.windowTitle()) or dialog.reject()):
            press(today, step)
    assert len(set(titles)) == 5 and titles[-1] == "Print" and today.isVisible()


def test_who_left_on_today_finds_an_issued_project_on_it_and_any_other_on_the_gantt(planner):
    preferences.remember("layout/today", True)
    save_project(planner.picks(planner.folder / "issued.hangar"), Project.of(CASE, PLAN).issued(datetime(2027, 3, 1)))
    planner.key("Ctrl+O")
    assert tasks_in(planner.space.today.cards) and planner.window.menus.actions["today"].isChecked()
    assert planner.window.focusWidget() is planner.space.today.week
    planner.open(CASE, PLAN)
    assert planner.space.board.isVisible()


def test_find_leaves_today(planner, today):
    planner.key("Ctrl+F")
    assert QApplication.focusWidget() is planner.space.search and not today.isVisible()


def test_print_this_shift_opens_on_the_choice(planner, today):
    def look(dialog):
        planner.qtbot.waitUntil(lambda: dialog.printout is not None, timeout=30_000)
        assert named(dialog, "Shift").currentText() == "Late"
        assert [page.title for page in dialog.printout.pages] == ["Avionics · Mon 1 Mar, late, 14:00-22:00"]
        press(dialog, "Close")

    planner.keys(Key.Key_Down, Key.Key_Right)
    with planner.answering(look):
        press(today, "Print this shift…")


@pytest.mark.parametrize("zone", [None, "Cockpit"])
def test_zones_have_a_column_only_in_a_plan_with_zones(planner, zone):
    case = problem(task("a", zone=zone))
    planner.open(case, plan(case, a=0))
    press(planner.window, "Today")
    planner.qtbot.waitUntil(lambda: not Worker.running, timeout=30_000)
    cards = planner.space.today.cards
    assert cards.isColumnHidden(cards.content.headers.index("Zone")) == (zone is None)
