"""Opening and pasting a plan from Microsoft Project."""

from PySide6.QtWidgets import QApplication, QLabel

from hangar_planner.gui.panels.headline import Headline
from tests.files.test_project_deadlines import WITH_DEADLINE
from tests.files.test_project_sheets import ENTRY
from tests.gui.planner import fill, named, press

LINKED = """\
ID,Task Name,Duration,Predecessors,Resource Names,Outline Level
1,Open,1 day,,,1
2,Panels,1 day,,Airframe,2
3,Close,1 day,1,,1
4,Panels,1 day,9,Airframe,2
"""
COPIED = """\
Auto Scheduled\tWash\t1 day\tMon 3/1/27\tMon 3/1/27\t\tG
Auto Scheduled\tDry\t2 hrs\tTue 3/2/27\tTue 3/2/27\t1\tG
"""


def when_read(planner, dialog):
    planner.qtbot.waitUntil(dialog.import_button.isEnabled)


def shown_labels(dialog):
    return [label.text() for label in dialog.findChildren(QLabel) if label.isVisible()]


def pick(planner, text):
    planner.picks(planner.folder / "theirs.csv").write_text(text, encoding="utf-8")


def paste(planner, text, answer):
    table = planner.table("Tasks")
    QApplication.clipboard().setText(text)
    with planner.answering(answer):
        planner.key("Ctrl+V", table)


def test_the_choices_shape_the_plan(planner):
    pick(planner, LINKED)

    def answer(dialog):
        planner.qtbot.waitUntil(lambda: "answer below" in dialog.verdict.text())
        fill(dialog, "Missing links", "Leave such links out")
        when_read(planner, dialog)
        fill(dialog, "Aircraft name", "OK-ABC")
        fill(dialog, "Phases from", "The summaries at level 1")
        fill(dialog, "Hours per day", "10")
        when_read(planner, dialog)
        assert dialog.width() <= 1366 and dialog.height() <= 700
        press(dialog, "Import")

    with planner.answering(answer):
        planner.key("Ctrl+O")
    assert [(task.aircraft, task.phase, task.duration) for task in planner.document.problem.tasks] == [
        ("OK-ABC", "Open", 600),
        ("OK-ABC", "Close", 600),
    ]


def test_the_files_dates_open_with_their_conflicts(planner):
    pick(planner, ENTRY + "Auto Scheduled,   Also,1 day,Mon 3/1/27,Mon 3/1/27,,Airframe\n")

    def answer(dialog):
        when_read(planner, dialog)
        assert "1 conflict" in dialog.verdict.text()
        assert not dialog.verdict.property("role")
        assert "Time" in shown_labels(dialog)
        press(dialog, "Import")

    with planner.answering(answer):
        planner.key("Ctrl+O")
    assert len(planner.document.view.conflicts) == 1
    assert any("elapsed" in row[-1] for row in planner.space.notes.table.content.rows)


def test_a_sheet_can_be_read_as_an_ordinary_table_after_all(planner):
    pick(planner, LINKED)

    def ordinary(dialog):
        assert named(dialog, "Column for Aircraft")
        press(dialog, "Cancel")

    with planner.answering("Read as an ordinary table…", ordinary):
        planner.key("Ctrl+O")


def test_pasted_rows_fill_a_new_plan_with_their_dates(planner):
    planner.key("Ctrl+N")

    def answer(dialog):
        when_read(planner, dialog)
        press(dialog, "Import")

    paste(planner, COPIED, answer)
    assert planner.starts() == {"1": 480, "2": 1920} and planner.document.problem.tasks[1].after == ("1",)
    workspace = planner.window.workspace
    assert workspace.panels.tabText(workspace.panels.indexOf(workspace.notes)).startswith("Notes (")
    planner.key("Ctrl+Z")
    assert not planner.document.problem.tasks


def test_pasted_rows_add_to_an_aircraft_that_has_work(user):
    before = user.document.problem
    name = before.tasks[0].aircraft

    def answer(dialog):
        when_read(user, dialog)
        fill(dialog, "Aircraft name", name)
        when_read(user, dialog)
        press(dialog, "Import")

    paste(user, COPIED, answer)
    problem = user.document.problem
    assert [(task.description, task.aircraft) for task in problem.tasks[len(before.tasks) :]] == [
        ("Wash", name),
        ("Dry", name),
    ]
    assert [one.name for one in problem.aircraft] == [one.name for one in before.aircraft]
    assert user.document.view.is_valid


def test_a_file_that_leaves_nothing_to_ask_about_time_has_no_heading_for_it(planner):
    planner.picks(planner.folder / "theirs.xml").write_text(
        '<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2027-03-01T08:00:00</StartDate>'
        "<CalendarUID>1</CalendarUID><Calendars><Calendar><UID>1</UID><Name>Standard</Name></Calendar></Calendars>"
        "<Tasks><Task><UID>1</UID><ID>1</ID><Name>Wash</Name><Duration>PT1H0M0S</Duration></Task></Tasks></Project>"
    )

    def answer(dialog):
        when_read(planner, dialog)
        assert "Who does the work" in shown_labels(dialog)
        assert "Time" not in shown_labels(dialog)
        assert dialog.verdict.property("role") == "good"
        press(dialog, "Cancel")

    with planner.answering(answer):
        planner.key("Ctrl+O")


def test_solve_tells_of_a_missed_deadline(planner):
    pick(planner, WITH_DEADLINE)

    def answer(dialog):
        when_read(planner, dialog)
        press(dialog, "Import")

    with planner.answering(answer):
        planner.key("Ctrl+O")
    planner.key("F5")
    planner.wait_for_solver()
    assert "Inspect (2) by 17 h." in planner.window.findChild(Headline).banner_text.text()


def test_pasted_rows_are_offered_the_plans_aircraft_and_show_no_dates(user):
    before = user.document.problem

    def answer(dialog):
        when_read(user, dialog)
        box = named(dialog, "Aircraft name")
        assert [box.itemText(place) for place in range(box.count())] == list(before.aircraft_by_name)
        assert box.currentText() == before.tasks[-1].aircraft
        assert "dates" not in dialog.verdict.text() and "Start" not in dialog.preview.content.headers
        assert [cells[1] for cells in dialog.preview.content.rows] == ["Wash", "Dry"]
        press(dialog, "Import")

    paste(user, COPIED, answer)
    assert user.document.problem.tasks[-1].aircraft == before.tasks[-1].aircraft


def test_the_verdict_names_guessed_crews_and_the_start_is_in_sight(planner):
    pick(planner, ENTRY.replace("Open", "Open " + "the access panels and " * 5))

    def answer(dialog):
        when_read(planner, dialog)
        assert "for 2 groups, 24 crew hours" in dialog.verdict.text()
        assert "guessed: Airframe (2) and Inspector (1)" in dialog.verdict.text()
        table = dialog.preview
        start = table.content.headers.index("Start")
        assert table.columnViewportPosition(start) + table.columnWidth(start) <= table.viewport().width()
        fill(dialog, "Crews", "3")
        when_read(planner, dialog)
        assert "guessed" not in dialog.verdict.text()
        press(dialog, "Cancel")

    with planner.answering(answer):
        planner.key("Ctrl+O")
