"""The task's id stays in sight while the table scrolls, and the table works as before."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.planner import CONTROL, ENTER, LEFT, SHIFT, Key, press
from tests.helpers import plan, problem, task

CASE = problem(*(task(f"T{k}", 10) for k in range(60)))


@pytest.fixture
def table(planner):
    planner.open(CASE, plan(CASE, **{f"T{k}": 10 * k for k in range(60)}))
    planner.table("Tasks")
    press(planner.window, "All columns")
    view = planner.cell("Tasks", 0, "Task")
    planner.activate()
    assert view.frozen.isHidden()
    planner.keys((Key.Key_Right, CONTROL))
    return view


def middle_of_id(table, row):
    return QPoint(10, table.rowViewportPosition(row) + 5)


def test_the_ids_stand_beside_their_rows_wherever_the_table_is(planner, table):
    for key in (Key.Key_Down, Key.Key_PageDown, (Key.Key_Down, CONTROL)):
        planner.keys(key)
        row = table.currentIndex().row()
        assert table.frozen.isVisible() and table.columnViewportPosition(0) < -500
        assert table.frozen.indexAt(middle_of_id(table, row)).data() == f"T{row}"
        assert table.frozen.viewport().mapTo(table, QPoint()) == table.viewport().pos()


def test_the_cursor_never_goes_under_the_ids(planner, table):
    while table.currentIndex().column() > 1:
        planner.keys(Key.Key_Left)
        assert table.visualRect(table.currentIndex()).left() >= table.columnWidth(0)
    assert table.frozen.isHidden()


def test_frozen_ids_select_sort_and_can_be_edited(planner, table):
    scrolled, ids = table.horizontalScrollBar().value(), table.frozen.viewport()
    QTest.mouseClick(ids, LEFT, pos=middle_of_id(table, 1))
    QTest.mouseClick(ids, LEFT, SHIFT, middle_of_id(table, 2))
    assert planner.document.selection == ("T1", "T2") and table.horizontalScrollBar().value() == scrolled
    for _ in range(2):
        QTest.mouseClick(table.frozen.horizontalHeader().viewport(), LEFT, pos=QPoint(15, 8))
    assert table.frozen.indexAt(middle_of_id(table, 0)).data() == "T59"
    QTest.mouseClick(ids, LEFT, pos=middle_of_id(table, 0))
    planner.keys("L")
    assert table.is_editing and table.frozen.isHidden()
    planner.keys("ast", ENTER)
    assert planner.document.problem.tasks[-1].id == "Last"


def test_a_wrong_entry_keeps_the_cursor_from_a_frozen_id_too(planner, table):
    planner.cell("Tasks", 0, "Pinned start")
    planner.keys("soon")
    QTest.mouseClick(table.frozen.viewport(), LEFT, pos=middle_of_id(table, 1))
    assert table.currentIndex().row() == 0 and "soon" in planner.space.tables.complaint.text()
