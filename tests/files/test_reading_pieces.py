"""When the Pieces sheet counts, and what happens where it does not."""

from dataclasses import replace

import pytest

from hangar_planner import check, read_workbook, write_workbook
from hangar_planner.model.schedule import Piece, Slot
from tests.files.people_books import faults, place, read, said
from tests.helpers import DAY_SHIFT, HEADER, changed, plan, problem, task

PIECES = ["Task", "Group", "Start (min)", "End (min)", "Crews", "People"]
SCHEDULE = ["Task", "Group", "Crews", "Start (min)", "End (min)"]
NO_PEOPLE = {"People": None, "Shift codes": None}
SPLIT = {
    "Schedule": [SCHEDULE, ["a", "G", 1, 0, 90]],
    "Pieces": [PIECES, ["a", "G", 0, 30, 1], ["a", "G", 60, 90, 1]],
}


def rules_broken(imported):
    return [violation.rule for violation in check(imported.problem, imported.schedule)]


def planned(a, b, *pieces):
    return read(Schedule=[SCHEDULE, ["a", "Mechanics", 1, *a], ["b", "Avionics", 1, *b]], Pieces=[PIECES, *pieces])


def test_pieces_that_agree_are_read_as_they_stand_and_judged():
    imported = planned((0, 60), (60, 120), ["a", "Mechanics", 0, 60, 1, "v-1"], ["b", "Avionics", 60, 120, 1, "V-1"])
    assert imported.schedule.slots["a"].pieces == (Piece("Mechanics", 0, 60, 1, ("V-1",)),)
    assert sorted(rules_broken(imported)) == ["independence", "licence"] and not imported.warnings


def test_somebody_who_has_left_is_a_conflict_to_mend_and_no_fault():
    assert "people" in rules_broken(planned((0, 60), (60, 120), ["a", "Mechanics", 0, 60, 1, "M-0"]))


def test_a_task_that_was_moved_keeps_its_people_if_they_are_free():
    tasks = [HEADER, ["a", "A", "Mechanics", 60], ["b", "B", "Mechanics", 60]]
    for start, person in ((200, "M-1"), (30, "V-1")):
        schedule = [SCHEDULE, ["b", "Mechanics", 1, start, 160], ["a", "Mechanics", 1, 0, 60]]
        pieces = [PIECES, ["a", "Mechanics", 0, 60, 1, "M-1"], ["b", "Mechanics", 100, 160, 1, "M-1"]]
        imported = read(Tasks=tasks, Schedule=schedule, Pieces=pieces)
        assert imported.schedule.slots["b"].pieces == (Piece("Mechanics", start, start + 60, 1, (person,)),)
        note = "A task whose pieces no longer agree" if person == "M-1" else "b was laid out again"
        assert not rules_broken(imported) and f"row 3: {note}" in said(imported)


def test_a_schedule_without_pieces_has_people_named():
    imported = read(Schedule=[["Task", "Start (min)"], ["a", 0], ["b", 60]])
    assert [slot.pieces[0].people for slot in imported.schedule.slots.values()] == [("M-1",), ("V-1",)]
    assert not rules_broken(imported)


def test_the_group_chosen_has_its_own_time_and_stores_no_needless_pieces():
    tasks = [[*HEADER, "Or group"], ["a", "A", "G", 60, "H: 90 min"], ["b", "B", "K", 60]]
    sheets = NO_PEOPLE | {"Tasks": tasks, "Pieces": [PIECES, ["a", "H", 0, 90, 1]]}
    slots = read(sheets, Schedule=[SCHEDULE, ["a", "h", 1, 0, 90]]).schedule.slots
    assert slots["a"] == Slot(0, 90).with_details(group="H")
    assert read(sheets, Schedule=[SCHEDULE, ["a", "G", 1, 0, 90]]).schedule.slots["a"] == Slot(0, 60)
    assert "group" in rules_broken(read(sheets, Schedule=[SCHEDULE, ["a", "K", 1, 0, 60]]))


@pytest.mark.parametrize(("can_split", "broken"), [("yes", []), ("no", ["split"])])
def test_a_split_is_kept_whether_or_not_it_is_allowed(can_split, broken):
    imported = read(NO_PEOPLE | SPLIT, Tasks=[[*HEADER, "Can split"], ["a", "A", "G", 60, can_split]])
    assert len(imported.schedule.slots["a"].pieces) == 2 and rules_broken(imported) == broken


def test_a_piece_that_cannot_be_read_names_its_cell():
    (fault,) = faults(Schedule=SPLIT["Schedule"], Pieces=[PIECES, ["a", "Mechanics", 50, 30, 1]])
    assert place(fault) == ("Pieces", 2, "D (End (min))")


def _cell(sheet, title, row=2):
    return sheet.cell(row, [cell.value for cell in sheet[1]].index(title) + 1)


@pytest.mark.parametrize(("sheet", "title", "value"), [("Tasks", "Duration (min)", 700), ("Shifts", "To", "17:00")])
def test_without_the_new_features_the_end_still_follows_from_the_start(sheet, title, value, tmp_path):
    case = problem(task("a", 600), shifts=[DAY_SHIFT])
    write_workbook(path := tmp_path / "out.xlsx", case, plan(case, a=480))
    assert read_workbook(path).schedule == plan(case, a=480)
    imported = read_workbook(changed(path, lambda book: setattr(_cell(book[sheet], title), "value", value)))
    assert imported.problem != case and imported.schedule == plan(imported.problem, a=480)


def test_a_split_in_an_export_is_refused_once_it_is_no_longer_allowed(tmp_path):
    case = problem(task("a", can_split=True), shifts=[DAY_SHIFT])
    slot = Slot(480, 570).with_details(pieces=[Piece("G", 480, 510), Piece("G", 540, 570)])
    write_workbook(path := tmp_path / "out.xlsx", case, replace(plan(case), slots={"a": slot}))
    assert read_workbook(path).schedule.slots["a"] == slot
    changed(path, lambda book: setattr(_cell(book["Tasks"], "Can split"), "value", "no"))
    assert rules_broken(read_workbook(path)) == ["split"]


def test_a_group_that_does_not_exist_is_not_passed_over_in_silence():
    sheets = {"Tasks": [[*HEADER, "Or group"], ["a", "A", "G", 60, "H"]], "People": None, "Shift codes": None}
    imported = read(sheets, Schedule=[SCHEDULE, ["a", "Nowhere", 1, 0, 60]])
    assert imported.schedule.slots["a"] == Slot(0, 60)
    assert [(warning.sheet, warning.row) for warning in imported.warnings] == [("Schedule", 2)]
    imported = read(sheets, Schedule=[SCHEDULE, ["a", "G", 1, 0, 60]], Pieces=[PIECES, ["a", "Nowhere", 0, 60, 1]])
    assert [(warning.sheet, warning.row) for warning in imported.warnings] == [("Pieces", 2)]
