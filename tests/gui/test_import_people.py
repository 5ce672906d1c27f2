"""Unknown shift codes, a roster from another file, and the offer to split work."""

from PySide6.QtWidgets import QCheckBox

from tests.files.people_books import MARCH, SHEETS, days_of, read
from tests.gui.planner import fill, press
from tests.helpers import HEADER, workbook


def test_a_roster_is_added_with_its_month_and_its_unknown_codes_explained(planner):
    planner.open(read().problem)
    grid = [["Name", 1, 2, 3, 4, 5], ["M-1", "F1", "F1", "(/)", "ZA", "E"], ["V-1", "(/)", "F1", "K"]]
    planner.picks(workbook(planner.folder / "march.xlsx", Sheet1=grid))

    def answer(dialog):
        planner.qtbot.waitUntil(lambda: "answer below" in dialog.verdict.text())
        assert set(dialog.questions.codes.boxes) == {"F1", "(/)", "ZA", "K"}
        fill(dialog, "Month of Sheet1", "March 2027")
        fill(dialog, "Times of F1", "7-15:30")
        press(dialog, "The rest are days off")
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        assert dialog.preview.content.rows[0][-5:] == grid[1][1:]
        press(dialog, "Import")

    with planner.answering(answer, "Add"):
        planner.choose("add_people")
    problem = planner.document.problem
    assert days_of(problem)["V-1"] == {1: "(/)", 2: "F1", 3: "K"}
    assert (problem.hours_of("F1"), problem.hours_of("K")) == ((420, 930), None)
    planner.document.stack.undo()
    assert not planner.document.problem.roster


def test_a_roster_in_our_layout_is_added_without_a_question(planner):
    planner.open(read().problem)
    planner.picks(workbook(planner.folder / "march.xlsx", Roster=[["Person", *MARCH[:2]], ["M-1", "E", "L"]]))
    with planner.answering("Add"):
        planner.choose("add_people")
    assert days_of(planner.document.problem) == {"M-1": {1: "E", 2: "L"}}


def test_solve_is_offered_for_a_plan_that_was_made_without_the_new_people(user):
    user.choose("solve")
    user.wait_for_solver()
    assert user.window.status.activity.text()

    def solve(box):
        assert not user.window.status.activity.text()
        press(box, "Solve")

    user.picks(workbook(user.folder / "people.xlsx", People=[["Person", "Groups"], ["M-1", "G"], ["M-2", "G"]]))
    with user.answering("Add", solve):
        user.choose("add_people")
    user.wait_for_solver()
    assert user.document.problem.people and user.document.proof is not None


def test_splitting_is_offered_for_man_hours_only(planner):
    def offers(dialog):
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        return [box for box in dialog.findChildren(QCheckBox) if box.isVisible() and "may stop" in box.text()]

    def without(dialog):
        assert not offers(dialog)
        press(dialog, "Cancel")

    def ticking(dialog):
        (box,) = offers(dialog)
        assert not box.isChecked()
        press(dialog, "Can split")
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        press(dialog, "Import")

    for tasks, answer in ((SHEETS["Tasks"], without), ([[*HEADER[:3], "MH"], ["a", "A", "G", 8]], ticking)):
        planner.picks(workbook(planner.folder / "theirs.xlsx", Tasks=tasks))
        with planner.answering(answer):
            planner.choose("import")
    assert planner.document.problem.settings.can_split


def test_a_legend_fills_in_the_answers(planner):
    planner.open(read().problem)
    grid = [["Person", *MARCH[:3]], ["M-1", "F", "AL", "O"], [], ["F = 07:00-15:00, AL = annual leave"]]
    planner.picks(workbook(planner.folder / "march.xlsx", Roster=grid))

    def answer(dialog):
        planner.qtbot.waitUntil(lambda: "shift codes" in dialog.verdict.text())
        boxes = dialog.questions.codes.boxes
        assert {code: box.text() for code, box in boxes.items()} == {"F": "07:00-15:00", "AL": "off", "O": ""}
        press(dialog, "The rest are days off")
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        press(dialog, "Import")

    with planner.answering(answer, "Add"):
        planner.choose("add_people")
    assert planner.document.problem.hours_of("F") == (420, 900)
