"""Progress, findings and absences, from the window."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner import Group, Shift
from hangar_planner.gui.progress.due_work import NOTE, STATE
from hangar_planner.model.problem import DAY, HOUR
from tests.gui.planner import CONTROL, ENTER, ESCAPE, LEFT, SHIFT, TAB, Key, fill, named, press
from tests.gui.small_plan import CASE, PLAN
from tests.helpers import plan, problem, task, workbook

TUESDAY = "2027-03-02 08:00"
FIND = (Key.Key_F, CONTROL)


def record(user, *keys, check=lambda window: None):
    def answer(window):
        fill(window, "Now", TUESDAY)
        user.keys(*keys)
        check(window)
        user.keys(ENTER)

    with user.answering(answer):
        user.key("Ctrl+R", user.pane())
    user.wait_for_solver()
    return user.document.problem.task_by_id


def places(window):
    QApplication.processEvents()
    return [one.mapTo(window, one.rect().topLeft()) for one in (window.left, window.hold, window.main_button)]


def question_on_recording(window, answer):
    asked = []

    def reply():
        box = QApplication.activeModalWidget()
        asked.append(QTextDocumentFragment.fromHtml(box.informativeText()).toPlainText())
        press(box, answer)

    QTimer.singleShot(0, reply)
    window.main_button.click()
    return asked[0]


def shown(window, column):
    return {one.id: window.work.index(row, column).data() for row, one in enumerate(window.work.tasks)}


def test_a_day_that_went_to_plan_is_one_key_and_moves_nothing(user):
    tasks = record(user)
    assert (tasks["a"].actual_end, tasks["b"].remaining) == (14 * HOUR, 2 * HOUR)
    assert user.document.schedule == PLAN and user.document.review is None
    assert user.document.problem.settings.now == DAY + 8 * HOUR


def test_keys_enter_progress_on_the_tasks_that_were_searched_for(user):
    def check(window):
        fill(window, "Search", "")
        assert shown(window, NOTE) == {"a": "1.5 h behind", "b": "Waits for a", "c": "On hold"}
        assert shown(window, STATE)["a"] == "75% done, 1.5 h left"
        assert "3 tasks off plan, 3.5 h behind" in window.summary.text()

    tasks = record(user, "a", ENTER, "75%", ENTER, FIND, "c", ENTER, "h", "2027-03-03 08:00", ENTER, check=check)
    assert (tasks["a"].done_percent, tasks["b"].is_recorded, tasks["c"].hold_until) == (75, False, 2 * DAY + 8 * HOUR)
    assert user.document.view.is_valid and user.starts()["b"] == DAY + 9 * HOUR + 30


def test_many_rows_take_one_key_and_a_wrong_entry_is_explained(user):
    def check(window):
        user.keys("9x", ENTER)
        assert "man-hours left" in window.complaint.text() and window.isVisible()
        window.left.clear()
        window.grid.setFocus()
        user.keys("d")

    tasks = record(user, "b, c", ENTER, check=check)
    assert [tasks[name].actual_end for name in "bc"] == [16 * HOUR, 16 * HOUR]


def test_leaving_the_grid_asks_before_entries_are_lost(user):
    def answer(window):
        fill(window, "Now", TUESDAY)
        user.keys("c", ENTER, "n")
        questions = []

        def leave():
            questions.append(QApplication.activeModalWidget().text())
            press(QApplication.activeModalWidget(), "Leave")

        QTimer.singleShot(0, leave)
        QTest.keyClick(window, ESCAPE)
        assert "1 task" in questions[0]

    with user.answering(answer):
        user.choose("progress")
    assert user.document.problem == CASE


def test_discard_keeps_progress_and_every_scenario_has_it_until_undo(user):
    document = user.document
    document.do("Branch", replace(document.state, project=document.project.branched(document.project.scenario)))
    before = document.project
    record(user, "a", ENTER, "n")
    recorded = document.problem
    press(user.window, "Discard")
    assert document.problem == recorded and document.view.is_valid and document.review is None
    user.choose("drop")
    assert document.problem == recorded and document.view.is_valid
    document.stack.undo()
    document.stack.undo()
    assert document.project == before


def test_discard_keeps_progress_from_an_edit_and_drops_the_rest_of_it(user):
    a, b, c = CASE.tasks
    late = replace(a, actual_start=8 * HOUR, actual_end=15 * HOUR)
    user.window.editing.edit("Paste", replace(CASE, tasks=(late, b, replace(c, duration=HOUR))))
    press(user.window, "Discard")
    assert user.document.problem.tasks == (late, b, c) and user.document.view.is_valid


def test_mark_done_is_one_key_once_there_is_a_now(user):
    def answer(window):
        assert window.work.recorder.now == 14 * HOUR
        user.keys(ENTER)

    with user.answering(answer):
        user.key("D", user.pane())
    user.document.select(["c"])
    user.key("D", user.pane())
    user.wait_for_solver()
    assert [one.actual_end for one in user.document.problem.tasks] == [14 * HOUR, None, 14 * HOUR]


def test_mark_done_asks_about_a_task_that_waits_for_a_part(planner):
    case = problem(task("a", HOUR, not_before=3 * DAY), now=DAY)
    planner.open(case, plan(case, a=3 * DAY))
    planner.document.select(["a"])

    def answer(box):
        assert "until Thu 4 Mar" in box.informativeText()
        press(box, "Cancel")

    with planner.answering(answer):
        planner.key("D", planner.pane())
    assert planner.document.problem == case


def test_a_number_that_may_be_a_percentage_needs_its_unit_and_a_hold_is_typed_as_dates_are_shown(user):
    def check(window):
        assert "Type 60% if" in window.complaint.text() and not window.work.entries
        user.keys(" h", ENTER, "h", "Wed 3 Mar 09:00", ENTER)

    begun = record(user, "c", ENTER, "60", ENTER, check=check)["c"]
    assert (begun.remaining_man_hours, begun.hold_until) == (60, 2 * DAY + 9 * HOUR)


def test_the_grid_and_the_status_line_say_which_started_task_waits_for_a_crew(user):
    def check(window):
        assert "c until Tue 2 Mar 10:00" in window.who_waits.text()

    assert record(user, "a", ENTER, "2", ENTER, check=check)["c"].hold_until == DAY + 10 * HOUR
    assert "c until Tue 2 Mar 10:00" in user.window.status.currentMessage()


def test_one_key_says_that_the_later_phases_waited(planner):
    case = problem(*(task(name, HOUR, phase=number) for number, name in enumerate(("x1", "x2", "x3"))))
    planner.open(case, plan(case, x1=0, x2=HOUR, x3=2 * HOUR))

    def check(window):
        assert window.gone_ahead.isVisible() and "1 task of a later phase than the open x1" in window.gone_ahead.text()
        before = places(window)
        planner.keys("w")
        assert not window.gone_ahead.isVisible() and places(window) == before
        planner.keys("9x", ENTER)
        assert window.complaint.text() and places(window) == before
        window.left.clear()
        window.grid.setFocus()
        planner.keys("n")

    assert not any(one.is_recorded for one in record(planner, "x1", ENTER, "n", check=check).values())


def test_a_file_keeps_the_now_just_recorded_and_its_doubts_reach_the_grid(user):
    case = replace(CASE, settings=replace(CASE.settings, start=None))
    user.open(case, PLAN)
    with user.answering("Record and re-plan"):
        user.choose("progress")
    user.picks(workbook(user.folder / "list.xlsx", List=[["Card", "Status"], ["b", "On hold"], ["c", "Closed"]]))

    def grid(window):
        assert "without a date" in shown(window, NOTE)["b"] and "1 to check" in window.summary.text()
        assert question_on_recording(window, "Record anyway") == "Still to check: b."

    with user.answering("Enter in the grid", grid):
        user.choose("read_progress")
    user.wait_for_solver()
    assert user.document.problem.settings.now == DAY + 8 * HOUR

    def preview(window):
        assert "Now stays" in window.remarks.text() and window.now.text() == "Day 2 07:00"
        press(window, "Cancel")

    recorded = user.document.problem
    user.window.editing.edit("Now", replace(recorded, settings=replace(recorded.settings, now=DAY + 7 * HOUR)))
    with user.answering(preview):
        user.choose("read_progress")


def test_a_file_is_previewed_with_its_unmatched_rows_and_then_shown_in_the_grid(user):
    user.picks(workbook(user.folder / "list.xlsx", List=[["Card", "Status"], ["c", "Closed"], ["x", "Closed"]]))

    def preview(window):
        fill(window, "Now", TUESDAY)
        assert window.summary.text() == "1 row matched, and 1 left out."
        assert [row[0::2] for row in window.left_out.content.rows] == [(3, "x", 'There is no task "x".')]
        press(window, "Enter in the grid")

    def grid(window):
        assert shown(window, NOTE)["c"] == "2 h ahead"
        user.keys(ENTER)

    with user.answering(preview, grid):
        user.choose("read_progress")
    user.wait_for_solver()
    assert user.document.problem.task_by_id["c"].actual_end == 16 * HOUR


def test_the_preview_asks_what_it_cannot_tell_and_takes_a_column_by_hand(user):
    rows = [["Card", "Actual start", "Still"], ["c", "01/03/2027 09:00", 3]]
    user.picks(workbook(user.folder / "list.xlsx", List=rows))

    def preview(window):
        fill(window, "Now", TUESDAY)
        press(window, "Enter in the grid")
        assert window.isVisible() and "Choose the date order" in window.summary.text()
        fill(window, "Date order", "Day first")
        fill(window, "Hours left", "Still")
        press(window, "Enter in the grid")

    with user.answering(preview, "Record and re-plan"):
        user.choose("read_progress")
    user.wait_for_solver()
    begun = user.document.problem.task_by_id["c"]
    assert (begun.actual_start, begun.remaining_man_hours) == (9 * HOUR, 3)


def test_a_plan_without_dates_takes_progress_and_a_task_can_have_gone_ahead_out_of_order(planner):
    case = replace(CASE, settings=replace(CASE.settings, start=None))
    planner.open(case, PLAN)

    def answer(window):
        assert named(window, "Now").text() == "Day 2 08:00"
        planner.keys("a", ENTER, "n", FIND, "b", ENTER, "a", ENTER)

    with planner.answering(answer):
        planner.choose("progress")
    planner.wait_for_solver()
    assert [one.is_recorded for one in planner.document.problem.tasks] == [False, True, True]
    assert planner.document.view.is_valid


def test_findings_are_pasted_and_typed_show_where_they_land_and_survive_discard(user):
    QApplication.clipboard().setText(
        "NRC\tSource card\tTrade\tHours\tPart ETA\tStates\tBy\nN1\ta\th\t3\t2027-03-03 08:00\tPower: off\tx\n"
    )

    def answer(window):
        user.keys(
            (Key.Key_V, CONTROL), Key.Key_Down, Key.Key_Home, "c", TAB, TAB, "Dent", TAB, "Nobody", TAB, "1", ENTER
        )
        user.keys(ENTER)
        assert window.complaint.text() == 'Row 2, Group: There is no group "Nobody".' and window.isVisible()
        user.keys(Key.Key_Delete)
        lands = window.grid.item(0, window.grid.columnCount() - 1)
        user.qtbot.waitUntil(lambda: "Forecast" in window.summary.text(), timeout=30_000)
        assert "3 Mar" in lands.text() and "Not pasted: By" in window.summary.text()
        forecasts.append(window.replanned)
        user.keys(ENTER)

    forecasts = []
    with user.answering(answer):
        user.key("Ctrl+Shift+F", user.pane())
    user.wait_for_solver()
    assert user.document.schedule is forecasts[0]
    press(user.window, "Discard")
    first, second = user.document.problem.tasks[3:]
    assert (first.id, first.found_in, first.group, first.requires) == ("N1", "a", "H", (("Power", "off"),))
    assert (second.id, second.aircraft, second.description) == ("c-F1", "B", "Dent") and user.document.view.is_valid


def test_found_in_starts_with_the_planners_selection_and_not_with_the_last_finding(user):
    def add(window):
        user.keys(TAB, TAB, TAB, "2", TAB)
        assert "-F1" in window.waiting.text()
        press(window, "Add and re-plan")

    def start_of_grid():
        seen = []

        def look(window):
            seen.extend([window.grid.item(0, 0).text(), window.grid.currentColumn()])
            press(window, "Cancel")

        with user.answering(look):
            user.choose("findings")
        return seen

    with user.answering(add):
        user.choose("findings")
    user.wait_for_solver()
    assert start_of_grid() == ["", 0]
    user.document.select(["c"])
    assert start_of_grid() == ["c", 1]


def test_a_finding_that_is_only_tried_goes_with_discard(user):
    with user.answering(lambda window: user.keys(TAB, TAB, TAB, "2") or press(window, "Only try it")):
        user.choose("findings")
    user.wait_for_solver()
    assert user.document.problem.tasks[-1].man_hours == 2
    press(user.window, "Discard")
    assert user.document.problem == CASE


def test_crews_are_lost_only_on_the_selected_shifts_and_the_hours_are_shown_first(planner):
    shifts = [Shift(start=6 * HOUR, end=14 * HOUR), Shift(start=14 * HOUR, end=22 * HOUR)]
    case = problem(task("a", 4 * HOUR, crews=2), groups=[Group(name="G", crews=3)], shifts=shifts)
    planner.open(case, plan(case, a=6 * HOUR))

    def answer(form):
        effect, picker = named(form, "Effect"), named(form, "Shifts")
        assert effect.text().startswith("1 shift: 8 h of work lost")
        named(form, "Crews").setValue(2)
        QTest.mouseClick(picker.viewport(), LEFT, SHIFT, picker.visualItemRect(picker.item(1, 0)).center())
        assert effect.text().startswith("2 shifts: 32 h of work lost") and "1 crew left" in effect.text()
        fill(form, "Hours", "noon")
        planner.keys(ENTER)
        assert "10:00-14:00" in form.complaint.text() and not effect.text()
        fill(form, "Hours", "8-15")
        assert "24 h" in effect.text()
        planner.keys(ENTER)

    with planner.answering(answer):
        planner.key("Ctrl+Shift+A", planner.pane())
    planner.wait_for_solver()
    press(planner.window, "Discard")
    away = [(row.start, row.end, row.crews) for row in planner.document.problem.absences]
    assert away == [(8 * HOUR, 14 * HOUR, 2), (DAY + 8 * HOUR, DAY + 14 * HOUR, 2)]


def test_recording_asks_about_an_entry_that_was_refused(user):
    def answer(window):
        fill(window, "Now", TUESDAY)
        user.keys("c", ENTER, "9x", ENTER)
        window.grid.selectRow(0)
        window.left.clear()
        assert question_on_recording(window, "Cancel").startswith("The entry for c was refused")
        assert window.isVisible() and window.complaint.text()
        question_on_recording(window, "Record anyway")

    with user.answering(answer):
        user.choose("progress")
    user.wait_for_solver()
    assert user.document.problem.settings.now == DAY + 8 * HOUR


def test_a_lifted_hold_stays_lifted_when_now_is_put_back(planner):
    case = problem(task("held", HOUR, not_before=3 * DAY))
    planner.open(case, plan(case, held=3 * DAY))
    tasks = record(planner, "held", ENTER, "h", "-", ENTER, check=lambda window: fill(window, "Now", "2 Mar 06:00"))
    assert tasks["held"].not_before is None and planner.document.problem.settings.now == DAY + 6 * HOUR


def test_a_part_date_needs_no_year_and_a_wrong_one_is_explained_in_full(user):
    def answer(window):
        user.keys(TAB, TAB, TAB, "2", TAB, "soon", ENTER)
        assert window.complaint.text().endswith("Write it like 2027-03-01 06:00 or 1 Mar 06:00.")
        window.grid.setCurrentCell(0, 7)
        user.keys("9 Mar 10:00", ENTER)
        assert not window.complaint.text()
        press(window, "Add and re-plan")

    with user.answering(answer):
        user.choose("findings")
    user.wait_for_solver()
    assert user.document.problem.tasks[-1].not_before == 8 * DAY + 10 * HOUR


def test_the_overrun_form_grows_with_its_summary_and_says_that_the_start_may_move(user):
    def answer(form):
        effect = named(form, "Effect")
        for text in ("no such task", "b"):
            named(form, "Task").setCurrentText(text)
            QApplication.processEvents()
            assert effect.height() >= effect.heightForWidth(effect.width())
        assert "may start it earlier" in effect.text()
        press(form, "Cancel")

    with user.answering(answer):
        user.choose("overrun")
