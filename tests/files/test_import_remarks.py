"""What an import of people's work says about leave, legends and columns in the planner's own words."""

import json
from datetime import datetime

import pytest
from openpyxl import Workbook

from hangar_planner import FileError
from hangar_planner.cli import main
from tests.files.people_books import MARCH, added, read
from tests.helpers import HEADER, workbook

OVERTIME = [["Person", "From", "To"], ["M-1", datetime(2027, 3, 1, 14), datetime(2027, 3, 1, 16)]]


def roster(code):
    return [["Person", *MARCH[:2]], ["M-1", code, "E"]]


@pytest.mark.parametrize(("code", "places"), [("U", [("Overtime", 2)]), ("E", []), ("-", [])])
def test_overtime_on_leave_gets_a_note(code, places):
    notes = read(Roster=roster(code), Overtime=OVERTIME).warnings
    assert [(note.sheet, note.row) for note in notes if "overtime" in note.message] == places


def test_so_does_leave_in_a_roster_that_is_added():
    notes = added(read(Overtime=OVERTIME).problem, Roster=roster("U")).warnings
    assert any(note.message.startswith("M-1 has U on Mon 1 Mar") for note in notes)


def test_a_legend_is_not_said_to_be_skipped():
    notes = read(Roster=[*roster("E"), [], ["Key: E = 06:00-14:00"]]).warnings
    assert notes[0].message == 'Taken as a legend of the shift codes: "Key: E = 06:00-14:00".'


def test_job_and_max_men_are_asked_about_and_an_opposite_is_accounted_for():
    header = ["Task", "Aircraft", "Group", "Man-hours", "Job", "Max men", "No handover"]
    tasks = [header, ["a", "A", "Mechanics", 4, "Open panels", 2, "Y"], ["b", "A", "Avionics", 2, "Test radio", 1]]
    imported = read(Tasks=tasks, mapping={"No hand-over": "No handover"})
    asked = {note.header: note.choices for note in imported.warnings if note.asks}
    assert asked == {"Job": ("Description",), "Max men": ("Max crews",)}
    assert "No handover as the opposite of Can hand over" in str(imported.account)


@pytest.mark.parametrize(("group", "rules"), [("H", []), ("Nowhere", ["group"])])
def test_check_refuses_a_group_that_does_not_exist(group, rules, tmp_path, capsys):
    book = Workbook()
    book.active.title = "Tasks"
    book.create_sheet("Schedule")
    for row in ([*HEADER, "Or group"], ["a", "A", "G", 60, "H"]):
        book["Tasks"].append(row)
    for row in (["Task", "Group", "Start (min)"], ["a", group, 0]):
        book["Schedule"].append(row)
    book.save(path := tmp_path / "plan.xlsx")
    assert (main(["check", str(path), "--json"]) != 0) == bool(rules)
    assert [found["rule"] for found in json.loads(capsys.readouterr().out)["violations"]] == rules


@pytest.mark.parametrize(("code", "proposed"), [("OFF", ("off",)), ("Leave", ("off",)), ("Q", ())])
def test_a_code_that_explains_itself_is_proposed_as_a_day_off(code, proposed):
    with pytest.raises(FileError) as refusal:
        read(Roster=roster(code))
    assert [(fault.header, fault.choices) for fault in refusal.value.findings] == [(code, proposed)]


def test_named_phases_without_an_order_are_one_question_with_its_answer(tmp_path, capsys):
    tasks = [[*HEADER, "Phase"], ["a", "A", "G", 60, "Open"], ["b", "A", "G", 60, "Close"]]
    assert main(["check", str(workbook(tmp_path / "in.xlsx", Tasks=tasks))]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "row 2, column E (Phase)" in line and '--set "Phases=Open; Close"' in line
