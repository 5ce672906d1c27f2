from pathlib import Path

from PySide6.QtCore import QThread, QTimer
from PySide6.QtPrintSupport import QPrintPreviewWidget
from PySide6.QtWidgets import QApplication, QFileDialog

from hangar_planner.gui.commands import exporting
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.printing import pages
from hangar_planner.gui.printing.pages import handover_lines
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.problem import HOUR, Shift
from tests.gui.planner import fill, named, press
from tests.helpers import DAY_SHIFT, HEADER, plan, problem, task, workbook


def test_a_foreign_file_is_mapped_with_a_preview_and_the_mapping_remembered(planner):
    rows = [["Reg", "Our WO", "Skill", "Duration booked"], ["A", "7", "G", 1.5], ["A", "7", "G", 2], ["A", "8", "H", 1]]
    planner.picks(workbook(planner.folder / "theirs.xlsx", List=rows))

    def first_time(dialog):
        planner.qtbot.waitUntil(lambda: "unit of the duration" in dialog.verdict.text())
        assert not dialog.import_button.isEnabled()
        fill(dialog, "Duration unit", "man-hours")
        fill(dialog, "Crews", "4")
        next_time(dialog)

    def next_time(dialog):
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        assert [row[0] for row in dialog.preview.content.rows] == ["7", "8"]
        press(dialog, "Import")

    for answer in (first_time, next_time):
        with planner.answering(answer):
            planner.key("Ctrl+O")
        assert ([t.man_hours for t in planner.document.problem.tasks], planner.document.problem.groups[0].crews) == (
            [3.5, 1],
            4,
        )


def test_an_update_shows_its_differences_and_a_package_is_added(user):
    user.key("P", user.pane())
    user.picks(workbook(user.folder / "new.xlsx", Tasks=[HEADER, ["a", "A", "G", 300], ["b", "A", "H", 240]]))
    with user.answering(
        lambda dialog: (
            ("Tasks", "a", "Duration (min)", "360  →  300") in dialog.table.content.rows and press(dialog, "Update")
        )
    ):
        user.choose("update")
    assert (user.document.problem.tasks[0].duration, user.document.problem.tasks[0].pinned_start) == (300, 8 * HOUR)
    user.picks(workbook(user.folder / "more.xlsx", Tasks=[HEADER, ["a", "N", "G", 30]]))
    with user.answering("Add"):
        user.choose("package")
    assert "N a" in user.starts() and user.document.view.is_valid


def test_the_source_workbook_is_not_replaced_unasked(user):
    before = (user.folder / "source.xlsx").read_bytes()
    with user.answering("Cancel"):
        user.key("Ctrl+E")
    assert (user.folder / "source.xlsx").read_bytes() == before


def test_pdf_and_print_preview(user):
    path = user.picks(user.folder / "floor.pdf")
    with user.answering("Export"):
        user.choose(".pdf")
    assert path.read_bytes().count(b"/Type /Page\n") == 6
    titles, heading = [], pages.paint_heading
    user.monkeypatch.setattr(pages, "paint_heading", lambda *given: titles.append(given[2]) or heading(*given))

    def choose(form):
        press(form, "Overview of the whole plan")
        fill(form, "Group", "H")
        press(form, "Preview")

    def look(preview):
        sheets = preview.findChild(QPrintPreviewWidget)
        user.qtbot.waitUntil(lambda: sheets.pageCount() == 2)
        preview.reject()

    with user.answering(choose, look):
        user.choose("print")
    assert titles[0].startswith("A: tasks 1 to 1 of 1") and titles[1:2] == ["Shift handover: H"]


def test_handover_sheets_split_work_by_shift_and_midnight_ends_the_day():
    case = problem(task("a", 12 * HOUR), shifts=[DAY_SHIFT, Shift(start=16 * HOUR, end=0)])
    schedule = plan(case, a=12 * HOUR)
    sheets = handover_lines(PlanView(case, schedule), "G", [(case.tasks[0], schedule.slots["a"])])
    assert [(title, lines[0][6:]) for title, lines in sheets] == [
        ("Mon 1 Mar, 08:00 to 16:00", ["12:00", "16:00", "hand over with 8 h left"]),
        ("Mon 1 Mar, 16:00 to 24:00", ["16:00", "24:00", "taken over"]),
    ]


def test_a_long_print_starts_from_one_aircraft_and_can_be_cancelled(user, monkeypatch):
    monkeypatch.setattr(exporting, "_MANY_TASKS", 2)
    user.document.select(["c"])
    drawing = pages.paint_heading
    path = user.picks(user.folder / "floor.pdf")

    def slowly(*arguments):
        next(worker for worker in Worker.running if worker is QThread.currentThread()).watch.cancel.wait(20)
        drawing(*arguments)

    def choose(form):
        assert named(form, "Aircraft").currentText() == "B"
        press(form, "Export")

    def cancel():
        if type(dialog := QApplication.activeModalWidget()).__name__ == "_Waiting":
            press(dialog, "Cancel")

    monkeypatch.setattr(pages, "paint_heading", slowly)
    timer = QTimer(interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    with user.answering(choose):
        user.choose(".pdf")
    timer.stop()
    assert not path.exists() and "cancelled" in user.window.status.currentMessage()


def test_a_file_opened_without_the_dialog_is_exported_beside_itself(planner, monkeypatch):
    (folder := planner.folder / "week 9").mkdir()
    planner.window.files.open_path(workbook(folder / "tasks.xlsx", Tasks=[HEADER, ["T1", "A", "G", 60]]))
    planner.key("F5")
    planner.wait_for_solver()
    offered = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, path, ___: (offered.append(Path(path)), ""))
    planner.key("Ctrl+E")
    assert offered == [folder / "tasks plan.xlsx"]


def test_the_last_search_is_not_reported_under_another_file(user):
    user.key("F5")
    user.wait_for_solver()
    assert "proven best" in user.window.status.activity.text()
    user.open(problem(task("other")))
    assert user.window.status.activity.text() == ""
