"""The import dialog's questions, the account, and recovery of a project's file."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from hangar_planner.files.project_file import load_project
from hangar_planner.gui.state import autosave
from tests.gui.planner import fill, named, press
from tests.helpers import HEADER, workbook

TASKS = [HEADER, ["a", "A", "G", 60]]
MONDAY = date(2027, 3, 1)


def texts(parent):
    return [label.text() for label in parent.findChildren(QLabel) if label.isVisible()]


def notes(planner):
    return [row[-1] for row in planner.space.notes.table.content.rows]


def test_a_question_shows_its_values_and_is_answered_by_keyboard(planner):
    shifts = [["Hari", "From", "To"], ["Sat", "08:00", "16:00"]]
    planner.picks(workbook(planner.folder / "theirs.xlsx", Tasks=TASKS, Shifts=shifts, Rates=[["Grade", 1]]))

    def answer(dialog):
        planner.qtbot.waitUntil(lambda: "answer below" in dialog.verdict.text())
        assert "Sat" in texts(dialog.questions) and dialog.width() <= 1366 and dialog.height() <= 700
        field = dialog.focusWidget()
        assert field is named(dialog, "What is Hari")
        QTest.keyClick(field, Qt.Key.Key_Return)
        assert dialog.isVisible()
        QTest.keyClick(field, Qt.Key.Key_Down)
        QTest.keyClick(field, Qt.Key.Key_Return)
        planner.qtbot.waitUntil(dialog.isHidden)

    with planner.answering(answer):
        planner.key("Ctrl+O")
    assert planner.document.problem.shifts[0].days == (5,)
    assert notes(planner)[-3:-1] == ["Used: Hari as Days, From, To.", "Sheets not used: Rates."]


def test_any_sheet_and_column_is_mapped_and_an_export_is_not_asked_about(planner):
    sheets = {"Blatt": [["p", "q", "Remark"], ["G", 4, "days"]], "Leave": [["Name", "From"], ["Mechanic 7", MONDAY]]}
    planner.picks(workbook(planner.folder / "theirs.xlsx", Tasks=TASKS, **sheets))

    def answer(dialog):
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        fill(dialog, "What is Leave", "My own: leave it")
        dialog.form.setCurrentWidget(dialog.form.sheets)
        fill(dialog, "Sheet to look at", "Blatt")
        fill(dialog, "Read the sheet as", "Groups")
        planner.qtbot.waitUntil(lambda: "days" in texts(dialog.form))
        fill(dialog, "Read q as", "Crews")
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        press(dialog, "Import")

    with planner.answering(answer):
        planner.key("Ctrl+O")
    problem = planner.document.problem
    assert problem.groups[0].crews == 4 and not problem.absences
    with planner.answering():
        planner.open(problem)


def test_escape_leaves_the_open_plan(user):
    before = user.document.problem
    user.picks(workbook(user.folder / "theirs.xlsx", List=[["Reg", "Trade", "MH"], ["A", "G", 1]]))
    with user.answering(lambda dialog: QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Escape)):
        user.key("Ctrl+O")
    assert user.document.problem is before


def test_a_file_in_our_words_opens_at_once_with_its_account(planner):
    planner.window.files.open_path(workbook(planner.folder / "plain.xlsx", Tasks=TASKS))
    assert "every column of Tasks" in planner.window.status.currentMessage() and not notes(planner)
    planner.window.files.open_path(workbook(planner.folder / "more.xlsx", Tasks=[[*HEADER, "Cost"], [*TASKS[1], 9.5]]))
    assert QApplication.activeModalWidget() is None and notes(planner)[0].endswith("Not used: Cost.")


def test_recovered_work_is_saved_to_the_projects_file(user):
    path = user.picks(user.folder / "week 9.hangar")
    user.key("Ctrl+S")
    user.document.select(["c"])
    user.window.tasks.delete()
    kept = user.window.autosave
    kept.save()
    user.qtbot.waitUntil(lambda: len(list(kept.path.parent.glob(f"{kept.path.stem}.*"))) == 4)
    for part in list(kept.path.parent.glob(f"{kept.path.stem}.[hnf]*")):  # as a killed program leaves them
        part.with_stem("killed").write_bytes(part.read_bytes())
    with user.answering("Don't save"):
        user.key("Ctrl+W")
    user.picks(user.folder / "elsewhere.hangar")
    user.window.files.recover(*autosave.orphans())
    user.key("Ctrl+S")
    assert list(load_project(path).scenario.problem.task_by_id) == ["a", "b"] and not user.document.is_modified


def test_named_phases_get_the_order_of_the_rows_to_check(planner):
    phases = [("A", "Open"), ("A", "Close"), ("B", "open"), ("B", "Inspect"), ("B", "Close")]
    rows = [[f"t{number}", aircraft, "G", 60, phase] for number, (aircraft, phase) in enumerate(phases)]
    planner.picks(workbook(planner.folder / "theirs.xlsx", Tasks=[[*HEADER, "Phase"], *rows]))

    def answer(dialog):
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        assert named(dialog, "Phases").text() == "Open; Inspect; Close"
        fill(dialog, "Phases", "Inspect; Open; Close")
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        press(dialog, "Import")

    with planner.answering(answer):
        planner.key("Ctrl+O")
    assert planner.document.problem.settings.phases == ("Inspect", "Open", "Close")
