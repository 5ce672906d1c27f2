from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from hangar_planner.model.problem import HOUR
from tests.gui.planner import fill, press
from tests.helpers import HEADER, problem, task, workbook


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
