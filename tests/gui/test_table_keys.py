"""The tables under the keys that a planner knows from Excel."""

import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner import Absence
from hangar_planner.files.project_file import load_project
from hangar_planner.gui.tables import clipboard, entry
from hangar_planner.model import edits
from hangar_planner.model.problem import DAY, HOUR
from tests.gui.planner import CONTROL, ENTER, ESCAPE, LEFT, SHIFT, TAB, Key, fill, press
from tests.gui.small_plan import CASE, PLAN
from tests.helpers import problem, task


def cursor(user):
    """The row and the title of the cell that has the keys."""
    view = user.space.tables.current
    assert QApplication.focusWidget() is view
    return view.currentIndex().row(), view.sheet.titles[view.currentIndex().column()]


def state(user):
    return user.document.problem, user.document.schedule


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.keys((Key.Key_V, CONTROL))


@pytest.mark.parametrize("typed", ["H", "h", "Other"])
def test_tab_and_enter_go_on_from_a_drop_down_cell(user, typed):
    user.cell("Tasks", 0, "Group")
    user.keys(typed, TAB)
    assert cursor(user) == (0, "Description")
    user.keys("Look", ENTER)
    assert cursor(user) == (1, "Group")
    user.keys("G", ENTER)
    assert cursor(user) == (2, "Group")
    assert [t.group for t in user.document.problem.tasks] == [typed.capitalize(), "G", "G"]


def test_a_group_that_is_made_by_typing_is_pointed_out(user):
    user.type("Tasks", 0, "Group", "Hh")
    assert "New, with one crew: Hh" in user.window.status.currentMessage()


def test_tab_skips_the_plan_wraps_and_never_leaves_the_table_but_with_control(user):
    view = user.cell("Tasks", 0, "Description")
    user.keys(TAB)
    assert cursor(user) == (0, "Duration (min)")
    user.cell("Tasks", 0, view.sheet.titles[-1])
    user.keys(TAB)
    assert cursor(user) == (1, "Task")
    user.keys((Key.Key_Backtab, SHIFT), (ENTER, SHIFT))
    assert cursor(user) == (0, view.sheet.titles[-1])
    for key in [TAB] * 40 + [ENTER] * 5:
        user.keys(key)
        cursor(user)
    assert state(user) == (CASE, PLAN) and view.sheet.rowCount() == 3
    user.keys((Key.Key_PageDown, CONTROL))
    assert cursor(user)[1] in user.space.tables.views["Aircraft"].sheet.titles
    user.keys((TAB, CONTROL))
    assert not user.space.tables.current.hasFocus()


def test_arrows_end_an_entry_that_was_begun_by_typing(user):
    user.cell("Tasks", 0, "Description")
    user.keys("one", Key.Key_Down, Key.Key_F2, "to", Key.Key_Left, "w", Key.Key_Down, "three", Key.Key_Left)
    assert cursor(user) == (2, "Group")
    user.keys(Key.Key_Up)
    assert [t.description for t in user.document.problem.tasks] == ["one", "two", "three"]
    assert user.document.review is None


@pytest.mark.parametrize("leave", ["enter", "click", "tab"])
def test_a_new_row_acts_only_when_it_is_left_and_can_then_be_discarded(user, leave):
    user.table("Absences")
    press(user.window, "Add row")
    user.keys("G", TAB, "2027-03-01 09:00", TAB, "2027-03-01 11:00", TAB)
    assert state(user) == (CASE, PLAN) and not user.document.is_modified
    if leave == "enter":
        user.keys(ENTER)
    elif leave == "click":
        QTest.mouseClick(user.pane().viewport(), LEFT, pos=user.pane().viewport().rect().bottomLeft())
        user.settle()
    else:
        user.table("Groups")
    assert user.document.problem.absences == (Absence(group="G", start=9 * HOUR, end=11 * HOUR),)
    assert ". 2 tasks moved" in user.space.headline.banner_text.text()
    press(user.window, "Discard")
    assert state(user) == (CASE, PLAN)


def test_a_half_typed_row_changes_nothing_and_is_kept_until_it_is_finished_or_dropped(user):
    view = user.table("Absences")
    press(user.window, "Add row")
    user.keys("G", TAB, "2027-03-01 09:00", ENTER)
    assert cursor(user) == (0, "To") and "To: It must be filled in" in user.space.tables.complaint.text()
    user.type("Groups", 1, "Crews", "2")
    assert user.space.tables.tabs.tabText(list(user.space.tables.views).index("Absences")) == "Absences *"
    user.cell("Absences", 0, "To")
    assert view.sheet.index(0, 1).data() == "2027-03-01 09:00" and user.document.schedule == PLAN
    user.keys(ESCAPE)
    assert view.sheet.rowCount() == 0 and not user.document.problem.absences


def test_a_quick_click_on_add_row_leads_into_a_new_row_and_so_does_enter_after_it(user):
    user.cell("Groups", 0, "Group")
    press(user.window, "Add row")
    user.settle()
    user.keys("Paint", TAB, "2", ENTER, "Seats", ENTER, ENTER)
    assert [(g.name, g.crews) for g in user.document.problem.groups] == [("G", 1), ("H", 1), ("Paint", 2), ("Seats", 1)]
    assert cursor(user) == (3, "Group") and user.space.tables.current.sheet.rowCount() == 4


def test_both_ends_of_an_absence_can_be_moved_without_touching_the_days_between(planner):
    case = problem(task("a"), absences=[Absence(start=9 * DAY, end=10 * DAY)])
    planner.open(case)
    planner.cell("Absences", 0, "From")
    planner.keys("2027-03-20", TAB, "2027-03-20", ENTER)
    assert planner.document.problem.absences == (Absence(start=19 * DAY, end=20 * DAY),)
    planner.key("Ctrl+Z")
    assert planner.document.problem == case


def test_a_pending_row_stays_with_its_task_when_other_rows_go(user):
    user.cell("Tasks", 2, "Duration (min)")
    user.keys("x", ENTER)
    user.window.editing.edit("Delete", edits.without_tasks(CASE, ["a"]))
    user.cell("Tasks", 1, "Duration (min)")
    user.keys("30", ENTER)
    assert [(t.id, t.duration) for t in user.document.problem.tasks] == [("b", 4 * HOUR), ("c", 30)]


def test_saving_takes_what_is_still_being_typed(user):
    path = user.picks(user.folder / "work.hangar")
    user.cell("Tasks", 0, "Description")
    user.keys("Look", (Key.Key_S, CONTROL))
    assert load_project(path).scenario.problem.tasks[0].description == "Look"


def test_the_first_plan_does_not_wipe_what_is_being_typed(planner):
    planner.open(CASE)
    planner.cell("Tasks", 0, "Description")
    planner.keys("Lo")
    planner.window.solving.start(quick=True)
    planner.wait_for_solver()
    planner.keys("ok", ENTER)
    assert planner.document.problem.tasks[0].description == "Look" and planner.document.view.is_valid


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ('a\t1\r\n"\t2\r\nc\t3\r\nd\t4\r\n', [["a", "1"], ['"', "2"], ["c", "3"], ["d", "4"]]),
        ('a\n"\nc\n"\n', [["a"], ['"'], ["c"], ['"']]),
        ('"big\t1\nhole 5"\t2\n', [['"big', "1"], ['hole 5"', "2"]]),
        ('"A" check\t"B"\n', [['"A" check', '"B"']]),
        ('a\t"two\nlines, 5"" wide"\t1\r\n', [["a", 'two\nlines, 5" wide', "1"]]),
        ("1\n\n3\n", [["1"], [""], ["3"]]),
    ],
)
def test_the_clipboard_is_read_as_excel_writes_it_and_comes_back_the_same(text, rows):
    assert clipboard.rows_of(text) == rows == clipboard.rows_of(clipboard.text_of(rows))


def test_control_d_fills_down_to_the_edge_and_duplicates_no_task(user):
    user.type("Tasks", 0, "Description", "Look")
    user.keys((Key.Key_Up, CONTROL), (Key.Key_Down, CONTROL | SHIFT), (Key.Key_D, CONTROL))
    assert [t.description for t in user.document.problem.tasks] == ["Look"] * 3


def test_a_date_is_pasted_as_german_excel_copies_it(user):
    user.cell("Aircraft", 0, "Arrival")
    paste(user, "Mo 01 Mrz 2027 06:00\r\n")
    assert user.document.problem.aircraft[0].arrival == 6 * HOUR


@pytest.mark.parametrize("seed", range(2))
def test_no_run_of_keys_breaks_a_table_or_its_undo(user, seed):
    rng, tables = random.Random(seed), user.space.tables
    keys = [TAB, TAB, ENTER, ENTER, ESCAPE, Key.Key_F2, Key.Key_Up, Key.Key_Down, Key.Key_Left, Key.Key_Delete]
    keys += ["2", "2", "H", "2027-03-02", (Key.Key_Backtab, SHIFT), (Key.Key_Down, SHIFT)]
    keys += [(key, CONTROL) for key in (Key.Key_C, Key.Key_V, Key.Key_D, Key.Key_Y, Key.Key_Down, Key.Key_PageDown)]
    user.monkeypatch.setattr(entry, "show_faults", lambda *_: None)
    opened = user.document.stack.index()
    user.cell("Tasks", 0, "Group")
    for _ in range(150):
        if rng.random() < 0.08 and not QApplication.activePopupWidget():
            rng.choice((tables.add_button, tables.add_button, tables.remove_button)).click()
        if not tables.current.isAncestorOf(QApplication.focusWidget()):
            tables.current.setFocus()
        user.keys(rng.choice(keys))
        model = tables.current.sheet
        assert model.view is user.document.view and len(model.order) == model.size() + model.has_new_row
    user.keys(ESCAPE, ESCAPE, ESCAPE)
    assert user.document.stack.index() > opened
    user.document.stack.setIndex(opened)
    assert state(user) == (CASE, PLAN)


def test_a_lone_quotation_mark_swallows_no_rows(user):
    user.cell("Tasks", 0, "Description")
    paste(user, 'Open\r\n"\r\nClose\r\n')
    assert [t.description for t in user.document.problem.tasks] == ["Open", '"', "Close"]


@pytest.mark.parametrize(
    ("table", "title", "text", "words"),
    [
        ("Aircraft", "Due", "the day after", "is not a date"),
        ("Tasks", "Start", "2027-03-02 06:00", "Pinned start"),
        ("Tasks", "Description", "", "no text on the clipboard"),
        ("Settings", "Meaning", "x", "Only the Value"),
        ("Moves", "H", "1\n2\n3\n", "more rows"),
        ("Groups", "Crews", "1\t2\t3\n", "more columns"),
    ],
)
def test_a_paste_that_cannot_be_used_says_so(user, table, title, text, words):
    user.cell(table, 0, title)
    paste(user, text)
    complaint = user.space.tables.complaint
    assert words in complaint.text() and complaint.isVisible() and state(user) == (CASE, PLAN)


def test_a_paste_into_a_pending_row_joins_it_and_is_judged_at_once(user):
    user.table("Absences")
    press(user.window, "Add row")
    user.keys(TAB)
    paste(user, "some day")
    assert "From:" in user.space.tables.complaint.text()
    paste(user, "2027-04-01\t2027-04-01\r\n")
    assert user.space.tables.complaint.isHidden() and state(user) == (CASE, PLAN)
    user.keys(ENTER)
    assert user.document.problem.absences == (Absence(start=31 * DAY, end=32 * DAY),)


def test_the_filter_wants_every_word_in_any_column_and_says_when_nothing_matches(planner):
    tasks = [task(f"{group}{tail}", group=group, aircraft=tail) for group in ("Avionics", "Gear") for tail in "XY"]
    planner.open(problem(*tasks))
    view = planner.table("Tasks")
    fill(planner.window, "Filter rows", "y  AVION")
    assert [view.sheet.index(row, 0).data(Qt.ItemDataRole.DisplayRole) for row in range(2)] == ["AvionicsY", None]
    fill(planner.window, "Filter rows", "avionics gear")
    assert view.sheet.rowCount() == 0 and view.hint == "No row of the 4 holds all the words in the filter."
