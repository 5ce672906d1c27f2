"""Columns and sheets that say who may do a task, under the planner's own headers, and a roster's legend."""

import json
from dataclasses import replace
from datetime import datetime

import pytest
from openpyxl import load_workbook

from hangar_planner.cli import main
from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.differences import differences
from hangar_planner.files.errors import FileError
from hangar_planner.model.problem import ShiftCode
from tests.files.people_books import MARCH, SHEETS, added, faults, read, said
from tests.helpers import workbook

NOBODY = {"People": None, "Shift codes": None}


def tasks_with(header, value):
    return [
        ["Task", "Aircraft", "Group", "Duration (min)", "After", header],
        ["a", "A", "Mechanics", 60],
        ["b", "A", "Mechanics", 60, "a", value],
    ]


READ = [
    ("Licence req", "B1", "licences", ("B1",)),
    ("Authorisation", "B1", "licences", ("B1",)),
    ("License", "B1", "licences", ("B1",)),
    ("Dup insp of", "a", "independent_of", ("a",)),
    ("2nd inspection for", "a", "independent_of", ("a",)),
    ("No handover", "yes", "can_hand_over", False),
    ("No hand-over", "x", "can_hand_over", False),
    ("Handover allowed", "no", "can_hand_over", False),
    ("Splittable", "yes", "can_split", True),
    ("Do not split", "x", "can_split", False),
    ("Alt trade", "Contractor", "or_groups", (("Contractor", None),)),
]


@pytest.mark.parametrize(("header", "value", "field", "meant"), READ)
def test_plain_headers_are_read(header, value, field, meant):
    first, second = read(Tasks=tasks_with(header, value)).problem.tasks
    assert (getattr(first, field), getattr(second, field)) == (columns.TASKS.defaults[field], meant)


@pytest.mark.parametrize(("header", "value", "field", "meant"), READ)
def test_without_people_they_are_only_asked_about(header, value, field, meant):
    imported = read(NOBODY, Tasks=tasks_with(header, value))
    assert imported.problem.tasks[1].extra == ((header, value),)
    assert [note.header for note in imported.warnings if note.asks] == [header]


@pytest.mark.parametrize(
    ("header", "value", "choices"),
    [
        ("Signer", "B1", ("Licence",)),
        ("Licence required", "yes", ()),
        ("Duplicate of", "a", ("Independent of",)),
        ("RII", "x", ()),
        ("Handover", "yes", ("Can hand over", "No hand-over")),
        ("Same person", "x", ("No hand-over",)),
        ("Split", "x", ("Can split", "No split")),
        ("Contractor", "Outside firm", ("Or group",)),
    ],
)
def test_doubtful_ones_stop_until_they_are_answered(header, value, choices):
    tasks = tasks_with(header, value)
    (question,) = faults(Tasks=tasks)
    assert (question.header, question.choices) == (header, choices)
    for answer in (*choices, "Own column"):
        assert len(read(mapping={answer: header}, Tasks=tasks).problem.tasks) == 2


@pytest.mark.parametrize(("header", "value"), [("Cost", 5), ("Remarks", "see manual"), ("Approved by", "QA office")])
def test_other_columns_are_left_in_peace(header, value):
    assert not read(Tasks=tasks_with(header, value)).warnings


def test_a_yes_that_may_be_meant_the_other_way_round_gets_a_note():
    mapped = read(mapping={"Can hand over": "No handover"}, Tasks=tasks_with("No handover", "yes"))
    assert "read it as No hand-over" in said(mapped)
    assert "an empty cell means yes too" in said(read(Tasks=tasks_with("Can hand over", "yes")))


def test_a_skills_matrix_stops_and_its_roster_is_asked_about():
    matrix = [["Staff no", "Trade", "B1 A320"], ["M-1", "Mechanics", "x"]]
    sheets = NOBODY | {"Skills matrix": matrix, "Roster Mar 27": [["Staff no", *MARCH], ["M-1", "6-14"]]}
    (question,) = faults(sheets, Tasks=tasks_with("Licence req", "B1"))
    assert (question.sheet, question.choices) == ("Skills matrix", ("People",))
    asked = {note.sheet: note.choices for note in read(sheets, Tasks=tasks_with("Cost", 5)).warnings}
    assert asked == {"Skills matrix": ("People",), "Roster Mar 27": ("Roster",)}


def test_a_sheet_of_second_inspections_stops():
    sheets = {"Duplicate inspections": [["Work", "Checked in"], ["a", "b"]]}
    assert [fault.sheet for fault in faults(sheets)] == ["Duplicate inspections"]
    assert read(sheets, {"Own sheet": "Duplicate inspections"}).problem.people


def test_a_contractor_without_shifts_is_named_among_the_assumptions():
    imported = read(Tasks=tasks_with("Or group", "Contractor"), Roster=[["Person", *MARCH], ["M-1", "E"]])
    assert "round the clock for Contractor" in imported.account.assumptions


def test_a_roster_before_the_licences_says_what_is_missing_and_what_to_do():
    tasks = [[*row, "Dup insp"] if not place else [*row[:5], None, "x"] for place, row in enumerate(SHEETS["Tasks"])]
    plan = read(NOBODY, Tasks=tasks).problem
    imported = added(plan, Roster=[["Person", "Group", *MARCH], ["M-1", "Mechanics", "6-14"]])
    assert str(imported.warnings[0]).startswith("Nobody holds a licence yet, so 1 task cannot be planned.")
    assert "column Dup insp: This column of your own does not steer" in said(imported)
    assert "press Solve" in imported.account.lines[0].message


@pytest.mark.parametrize(
    "legend",
    [
        [["Key: F = 06:00-14:00, AL = annual leave, X = see office"]],
        [["F", "Early", "06:00", "14:00"], ["AL", "Annual leave"], ["X", "See office"]],
    ],
)
def test_a_legend_proposes_what_codes_mean(legend):
    roster = [["Person", *MARCH[:4]], ["M-1", "F", "AL", "X", "Y"], [], *legend]
    proposed = {fault.header: fault.choices for fault in faults(Roster=roster) if fault.header}
    assert proposed == {"F": ("06:00-14:00",), "AL": ("off",), "X": (), "Y": ()}


def test_a_new_code_without_times_is_listed_as_a_day_off():
    plan = read().problem
    (change,) = differences(plan, replace(plan, shift_codes=(*plan.shift_codes, ShiftCode(name="AL"))))
    assert change.new == "added: AL, a day off"


def test_a_fault_in_a_table_has_the_row_of_the_file():
    plan = read(Tasks=[["Work pack"], [], *SHEETS["Tasks"]]).problem
    assert [table_edits.row_number(plan.tasks, index) for index in range(3)] == [4, 5, 6]
    with pytest.raises(FileError) as raised:
        table_edits.with_cells(plan, columns.TASKS, {1: {columns.TASKS["Crews"]: "many"}}, kinds.Notation())
    assert raised.value.findings[0].row == 5


def test_a_changed_start_that_changes_the_person_is_reported(tmp_path, capsys):
    people = [["Person", "Groups", "Pattern"], ["M-1", "Mechanics", "E"], ["M-2", "Mechanics", "L"]]
    source = workbook(tmp_path / "in.xlsx", **SHEETS | {"Tasks": tasks_with("Cost", 5)[:2], "People": people})
    plan, again = str(tmp_path / "plan.xlsx"), str(tmp_path / "again.xlsx")
    assert main(["solve", str(source), "-o", plan, "--iterations", "10"]) == 0
    book = load_workbook(plan)
    assert book["Groups"]["B2"].value is None
    book["Schedule"]["F2"] = datetime(2027, 3, 1, 15)
    book.save(plan)
    capsys.readouterr()
    assert main(["replan", plan, "-o", again, "--iterations", "10"]) == 0
    printed = capsys.readouterr()
    assert "a was laid out again to agree with Schedule, and went from M-1 to M-2." in printed.err
    assert "0 tasks moved and 1 task went to other people." in printed.out
    main(["replan", plan, "-o", again, "--iterations", "10", "--json"])
    assert json.loads(capsys.readouterr().out)["to_other_people"] == 1
