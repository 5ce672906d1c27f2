"""The People, Shift codes and Roster tables."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from hangar_planner import Absence, Overtime, Person, Shift, ShiftCode
from hangar_planner.model.attendance import Attendance
from hangar_planner.model.problem import DAY, HOUR
from tests.files import version_4
from tests.gui.planner import CONTROL, ENTER, ESCAPE, SHIFT, TAB, Key, fill, press
from tests.helpers import problem, task
from tests.small_team import named_plan, staffed

CASE = problem(
    task("a"),
    people=[
        Person(name="M01", groups=("G",), pattern=("D", "D", "-")),
        Person(name="M02", groups=("G", "H"), pattern=("N", "-", "D")),
        Person(name="M03", groups=("H",)),
    ],
    shift_codes=[
        ShiftCode(name="D", start=6 * HOUR, end=18 * HOUR),
        ShiftCode(name="N", start=18 * HOUR, end=6 * HOUR),
    ],
    shifts=[Shift(group="H", days=(0, 1, 2, 3, 4), start=8 * HOUR, end=16 * HOUR + 30)],
    absences=[Absence(person="M01", start=3 * DAY, end=4 * DAY)],
)
RIGHT, DOWN = Key.Key_Right, Key.Key_Down


@pytest.fixture
def user(planner):
    planner.open(CASE)
    planner.choose("people")
    planner.activate()
    return planner


def shown(user, row, days=4):
    model = user.space.tables.current.sheet
    return [model.index(row, column).data() for column in range(days + 1)]


def entered(user):
    return {row.person: {day // DAY: code for day, code in row.days} for row in user.document.problem.roster}


def tabs_of(user):
    tabs = user.space.tables.tabs
    return [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]


def test_a_plan_without_people_shows_nothing_of_them_until_asked(planner):
    planner.open(problem(task("a"), absences=[Absence(start=0, end=5)]))
    assert not {"People", "Roster", "Shift codes"} & set(tabs_of(planner))
    assert (
        "Licence" not in planner.table("Tasks").sheet.titles and "Person" not in planner.table("Absences").sheet.titles
    )
    planner.table("Groups")
    press(planner.window, "Name the people")
    press(planner.window, "Add row")

    def say_what_e_is(dialog):
        fill(dialog, "Times of E", "6-14")
        press(dialog, "OK")

    with planner.answering(say_what_e_is):
        planner.keys("M01", TAB, "g", TAB, TAB, "E E -", ENTER)
    planner.keys(ESCAPE)
    case = planner.document.problem
    assert case.people == (Person(name="M01", groups=("G",), pattern=("E", "E", "-")),)
    assert case.hours_of("E") == (6 * HOUR, 14 * HOUR) and "Person" in planner.table("Absences").sheet.titles
    planner.open(problem(task("a")))
    assert "Roster" not in tabs_of(planner)


def test_the_grid_shows_patterns_shifts_absences_and_totals(user):
    assert [shown(user, row) for row in range(5)] == [
        ["M01", "D", "D", "-", "D"],
        ["M02", "N", "-", "D", "N"],
        ["M03", *["8–16:30"] * 4],
        ["G on duty", "2", "1", "1", "1"],
        ["H on duty", "2", "1", "2", "2"],
    ]
    model = user.space.tables.current.sheet
    assert model.index(0, 4).data(Qt.ItemDataRole.FontRole).strikeOut()
    assert user.space.tables.about_cell.text().endswith("from the pattern.   On duty: G 2 (1 on D, 1 on N)")
    user.space.tables.filter.setText("h")
    assert [shown(user, row, 0)[0] for row in range(model.rowCount())] == ["M02", "M03", "H on duty"]


def test_codes_and_times_are_typed_deleted_and_undone(user):
    user.keys("n", RIGHT, "7-15", ENTER)
    assert entered(user) == {"M01": {0: "N", 1: "07:00-15:00"}} and shown(user, 0, 2) == ["M01", "N", "7–15"]
    assert user.space.tables.current.sheet.index(0, 1).data(Qt.ItemDataRole.FontRole).bold()
    user.keys(Key.Key_Up, Key.Key_Delete)
    assert entered(user) == {"M01": {0: "N"}}
    user.key("Ctrl+Z")
    user.key("Ctrl+Z")
    assert user.document.problem == CASE


def test_a_change_that_takes_somebody_off_their_work_is_re_planned(planner):
    case = staffed(task("a"))
    planner.open(case, named_plan(case, a=(6, "E1")))
    runs = []
    planner.window.solving.began.connect(runs.append)
    planner.choose("people")
    planner.activate()
    planner.keys("L", ENTER)
    planner.wait_for_solver()
    assert [run.is_replan for run in runs] == [True]
    assert planner.document.view.is_valid and planner.starts() == {"a": 6 * HOUR}


def test_a_range_is_filled_from_the_keyboard_or_the_menu(user):
    user.keys((RIGHT, SHIFT), (DOWN, SHIFT), "-", (ENTER, CONTROL))
    assert entered(user) == {"M01": {0: "-", 1: "-"}, "M02": {0: "-"}}
    assert user.document.stack.undoText() == "Fill in Roster (M01 and M02, Mon 1 Mar to Tue 2 Mar)"
    view = user.space.tables.current
    point = view.visualRect(view.currentIndex()).center()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.viewport().mapToGlobal(point))
    QApplication.sendEvent(view.viewport(), event)
    user.pick(QApplication.activePopupWidget(), "N")
    assert entered(user) == {"M01": {0: "N", 1: "N"}, "M02": {1: "N"}}


def test_an_unknown_code_is_asked_about(user):
    with user.answering("Cancel"):
        user.keys("AL", ENTER)
    assert user.document.problem == CASE and "does not list AL" in user.space.tables.complaint.text()

    def answer(dialog):
        fill(dialog, "Meaning of AL", "A day off")
        fill(dialog, "Meaning of DD", "The same as D")
        press(dialog, "OK")

    with user.answering(answer):
        user.keys(RIGHT, RIGHT, "DD", ENTER)
    assert entered(user) == {"M01": {0: "AL", 2: "D"}}
    assert user.document.problem.shift_codes[2:] == (ShiftCode(name="AL"),)


def test_one_entry_does_not_silently_take_somebody_off_their_group_s_shifts(user):
    with user.answering("Keep their usual hours"):
        user.keys(DOWN, DOWN, "-", ENTER)
    case = user.document.problem
    before = Attendance(CASE).on_duty(CASE.people[2], 0, 20 * DAY)
    assert Attendance(case).on_duty(case.people[2], 0, 20 * DAY) == before[1:]


def test_a_day_off_over_overtime_asks_whether_that_goes_too(planner):
    after_the_night = Overtime(person="M02", start=DAY + 6 * HOUR, end=DAY + 8 * HOUR)
    evening, rest_day = (Overtime(person="M01", start=d * DAY + 18 * HOUR, end=d * DAY + 20 * HOUR) for d in (0, 2))
    case = replace(CASE, overtime=(evening, rest_day, after_the_night))
    planner.open(case)
    planner.choose("people")
    planner.activate()
    with planner.answering("Cancel"):
        planner.keys("-", ENTER)
    assert planner.document.problem == case and planner.space.tables.current.sheet.pending is None
    with planner.answering("Remove the overtime"):
        planner.keys("-", ENTER)
    assert planner.document.problem.overtime == (rest_day, after_the_night)
    planner.space.tables.current.go_to(1, 1)
    QApplication.clipboard().setText("-")
    with planner.answering("Keep it"):
        planner.key("Ctrl+V", planner.space.tables.current)
    assert entered(planner) == {"M01": {0: "-"}, "M02": {0: "-"}}
    assert planner.document.problem.overtime == (rest_day, after_the_night)


def test_cells_go_to_excel_and_come_back_by_name_and_date(user):
    view, clipboard = user.space.tables.current, QApplication.clipboard()
    user.keys((RIGHT, SHIFT), (RIGHT, SHIFT), (DOWN, SHIFT))
    user.key("Ctrl+C", view)
    assert clipboard.text() == "D\tD\t-\nN\t-\tD\n"
    user.key("Ctrl+V", view)
    assert user.document.problem == CASE
    clipboard.setText(
        "Name\tFri 5 Mar\t2027-03-07\tHours\r\nm02\tN\t-\t12\r\n\t\t\t\r\nM01\tN\t\t12\r\nTotal\t2\t0\t24\r\n"
    )
    user.key("Ctrl+V", view)
    assert entered(user) == {"M02": {4: "N", 6: "-"}, "M01": {4: "N"}}
    clipboard.setText("M01\tD\nM77\tD\n")
    user.key("Ctrl+V", view)
    assert 'nobody called "M77"' in user.space.tables.complaint.text() and entered(user)["M01"] == {4: "N"}


def test_the_grid_opens_at_now(planner):
    planner.open(replace(CASE, settings=replace(CASE.settings, now=40 * DAY + 5)))
    view = planner.table("Roster")
    assert view.sheet.titles[view.currentIndex().column()].startswith("Now\n")
    assert view.columnViewportPosition(view.currentIndex().column()) == view.columnWidth(0)


def test_tasks_show_the_plan_s_people_and_follow_a_new_name(planner):
    planner.open(version_4.PROBLEM, version_4.PLAN)
    planner.choose("push")  # or mending the plan would hide it if the names were lost
    planner.type("People", 0, "Person", "M11")
    model = planner.table("Tasks").sheet
    assert list(model.column_texts(model.keys[model.titles.index("People")])) == ["M11; =M02", "007", "", ""]
    assert list(model.column_texts(model.keys[model.titles.index("Given to")])) == ["", "", "Contractor", ""]
    assert planner.document.view.is_valid
