import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner import Group
from hangar_planner.model.problem import DAY
from tests.gui.planner import ENTER, ESCAPE, LEFT, TAB, fill, press
from tests.helpers import plan, problem, task

CASE = problem(
    task("T2", 30),
    task("T10", 90, after=("T2",), description="=1+1"),
    task("T1", 60, aircraft="B", group="H"),
    moves={("G", "H"): 5},
)


@pytest.fixture
def user(planner):
    planner.open(CASE, plan(CASE, T2=0, T10=30, T1=0))
    return planner


def test_a_plan_is_built_from_nothing(planner):
    press(planner.window, "Start an empty plan")
    press(planner.window, "Add row")
    planner.keys(TAB, "XX-A", TAB, TAB, TAB, "1:30", ENTER, ESCAPE)
    QApplication.clipboard().setText("Tail\tTrade\tMH\tMy note\r\nXX-A\tCabin\t2\tfirst\r\nXX-B\tcabin\t1\t\r\n")
    view = planner.table("Tasks")
    view.clearSelection()
    with planner.answering("Paste"):
        planner.key("Ctrl+V", view)
    built = planner.document.problem
    assert [(t.aircraft, t.group, t.minutes(1), t.extra) for t in built.tasks] == [
        ("XX-A", "Group 1", 90, ()),
        ("XX-A", "Cabin", 120, (("My note", "first"),)),
        ("XX-B", "Cabin", 60, ()),
    ]
    assert list(built.aircraft_by_name) == ["XX-A", "XX-B"]
    planner.key("F5")
    planner.wait_for_solver()
    assert planner.document.view.measures.makespan == 210


def test_a_bad_cell_is_refused_with_the_reason(user):
    for title, text, words in (
        ("Duration (min)", "-5", "negative"),
        ("Task", "T1", "already in use"),
        ("After", "T9", "no task"),
    ):
        user.type("Tasks", 0, title, text)
        assert words in user.space.tables.complaint.text() and user.document.problem == CASE
        user.keys(ESCAPE)


def test_a_new_holiday_shows_on_the_gantt_at_once(user):
    user.table("Absences")
    press(user.window, "Add row")
    user.keys(TAB, "2027-03-01", TAB, "2027-03-01", ENTER)
    assert user.starts() == {"T2": DAY, "T10": DAY + 30, "T1": DAY} and user.pane().view.off_duty("G").tolist() == [
        [0, DAY]
    ]


def test_renaming_follows_through(user):
    user.type("Tasks", 0, "Task", "First")
    user.type("Groups", 0, "Group", "Gear")
    edited = user.document.problem
    assert (edited.tasks[1].after, edited.tasks[0].group, dict(edited.moves)) == (
        ("First",),
        "Gear",
        {("Gear", "H"): 5},
    )
    assert user.starts() == {"First": 0, "T10": 30, "T1": 0}


def test_moves_and_settings(user):
    user.type("Moves", 0, "G", "10")
    assert user.starts()["T10"] == 40
    user.type("Settings", 1, "Value", "2027-03-01 01:00")
    assert min(user.starts().values()) == user.document.problem.settings.now == 60


def test_sorting_filtering_and_editing_the_row_that_is_shown(user):
    view = user.table("Tasks")
    QTest.mouseClick(view.horizontalHeader().viewport(), LEFT, pos=QPoint(15, 8))
    assert [view.sheet.index(row, 0).data() for row in range(3)] == ["T1", "T2", "T10"]
    fill(user.window, "Filter rows", "1+1")
    assert view.sheet.rowCount() == 1
    user.type("Tasks", 0, "Duration (min)", "15")
    assert user.document.problem.task_by_id["T10"].duration == 15


def test_copying_defuses_formulas_and_pasting_is_all_or_nothing(user):
    view = user.cell("Tasks", 1, "Description")
    user.key("Ctrl+C", view)
    assert QApplication.clipboard().text().strip() == "'=1+1"
    user.key("Ctrl+V", user.cell("Tasks", 0, "Description"))
    assert user.document.problem.tasks[0].description == "=1+1"
    QApplication.clipboard().setText("10\nx\ny\n")
    with user.answering("Close"):
        user.key("Ctrl+V", user.cell("Tasks", 0, "Duration (min)"))
    assert user.document.problem.tasks[0].duration == 30


def test_a_group_with_work_stays_and_an_aircraft_takes_its_tasks(user):
    user.cell("Groups", 1, "Group")
    press(user.window, "Remove rows")
    assert "T1" in user.space.tables.complaint.text()
    user.cell("Aircraft", 1, "Aircraft")
    press(user.window, "Remove rows")
    user.cell("Groups", 1, "Group")
    press(user.window, "Remove rows")
    assert user.document.problem.groups == (Group(name="G"),) and not user.document.problem.moves
