"""What is typed or pasted means what the planner meant, or is held with the reason."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QCalendarWidget

from hangar_planner import FileError, Shift
from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.differences import differences
from hangar_planner.gui.dialogs.lists import differences_table
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.workbook_layout import Layout
from tests.gui.planner import CONTROL, ENTER, ESCAPE, Key, fill, named, press
from tests.gui.small_plan import CASE
from tests.helpers import problem, task

IN_HOURS = Layout(columns=(("Tasks", ("Task", "Aircraft", "Group", "Duration (h)")),))


def paste(user, *rows):
    QApplication.clipboard().setText("\n".join("\t".join(row) for row in rows))
    user.keys((Key.Key_V, CONTROL))


def test_a_typed_date_is_read_as_in_a_workbook_and_a_task_is_found_by_its_only_match(user):
    def answer(form):
        user.keys("C", Key.Key_Tab, "next week", ENTER)
        assert '"next week" is not a date' in form.complaint.text() and named(form, "Arrives").hasFocus()
        user.keys("13/03/2027", ENTER)

    with user.answering(answer):
        user.choose("late_part")
    assert user.document.problem.task_by_id["c"].not_before == 12 * DAY


def test_the_calendar_changes_the_day_and_keeps_the_time(user):
    def answer(form):
        fill(form, "Arrives", "4 March 2027 06:30")
        named(form, "Arrives").actions()[0].trigger()
        calendar = QApplication.activePopupWidget().findChild(QCalendarWidget)
        calendar.clicked.emit(calendar.selectedDate().addDays(1))
        press(form, "Try it")

    with user.answering(answer):
        user.choose("late_part")
    assert user.document.problem.task_by_id["a"].not_before == 4 * DAY + 390


@pytest.mark.parametrize(("text", "words"), [("1 day", "Give the hours"), ("abc", "like 45 min")])
def test_an_overrun_needs_hours_or_minutes(user, text, words):
    def answer(form):
        fill(form, "Takes longer by", text)
        press(form, "Try it")
        assert words in form.complaint.text()
        user.keys(ESCAPE)

    with user.answering(answer):
        user.choose("overrun")
    assert user.document.problem == CASE


def test_pasted_headers_that_are_not_known_are_asked_about(user):
    def answer(form):
        fill(form, "Preds (c)", "After")
        press(form, "Paste")

    user.cell("Tasks", 0, "Task")
    with user.answering(answer):
        paste(user, ["Card No", "Hours", "Preds", "Cost"], ["d", "2", "c", "9"])
    added = user.document.problem.task_by_id["d"]
    assert (added.after, added.extra) == (("c",), (("Cost", "9"),))


def test_rows_pasted_with_their_ids_never_replace_other_tasks(user):
    user.cell("Tasks", 0, "Task")
    paste(user, ["Task", "Hours"], ["d", "2"], ["c", "1"])
    lengths = {one.id: one.duration / HOUR for one in user.document.problem.tasks}
    assert lengths == {"a": 6, "b": 4, "c": 1, "d": 2}


def test_a_change_is_kept_or_discarded_by_keys(user):
    for key, minutes in (("Shift+F8", 6 * HOUR), ("F8", 420)):
        user.window.editing.edit("Longer", replace(CASE, tasks=(task("a", 420), *CASE.tasks[1:])))
        user.key("Ctrl+F8")
        assert user.space.panels.currentWidget() is user.space.changes
        user.key(key)
        assert user.document.review is None and user.document.problem.tasks[0].duration == minutes


def refusal(case, table, texts, row=0):
    with pytest.raises(FileError) as caught:
        table_edits.with_cells(case, table, {row: texts}, kinds.Notation())
    return caught.value.findings[0]


def test_entries_that_would_not_steer_the_plan_are_held():
    case = problem(task("a", extra=(("Card status", "Open"),)), shifts=[Shift(start=480, end=960, crews=3)])
    assert "only on import" in refusal(case, columns.TASKS, {"Card status": "Closed"}).message
    assert table_edits.with_cells(case, columns.TASKS, {0: {"Card status": "In work"}}, kinds.Notation()) != case
    crews = columns.GROUPS["Crews"]
    assert "Shifts table" in refusal(case, columns.GROUPS, {crews: "6"}).message
    assert table_edits.with_cells(case, columns.GROUPS, {0: {crews: "3"}}, kinds.Notation()).groups[0].crews == 3


def test_a_workbook_in_hours_is_spoken_of_in_hours():
    case = problem(task("a", 6 * HOUR), task("b"), layout=IN_HOURS)
    assert refusal(case, columns.TASKS, {columns.TASKS["Task"]: "c"}, row=2).column == "Duration (h)"
    _, rows = differences_table(differences(case, problem(task("a", 8 * HOUR))))
    assert rows == [("Tasks", "a", "Duration (h)", "6  →  8"), ("Tasks", "b", "", "Removed: b, A, G, 1")]
