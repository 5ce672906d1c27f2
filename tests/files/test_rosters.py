"""Rosters as they are kept. All of them are synthetic."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from hangar_planner import FileError, read_workbook, write_workbook
from hangar_planner.cli.arguments import parse
from hangar_planner.cli.reading import read_project, with_flags
from hangar_planner.files import limits
from hangar_planner.files.differences import differences
from hangar_planner.model import merging
from tests.files.people_books import MARCH, SHEETS, added, days_of, faults, place, read, said
from tests.helpers import changed, workbook

WEEK = MARCH[:7]
ROWS = [["M-1", *"EELL--U"], ["V-1", *"LLEE", None, "-", "E"]]
DAYS = {"M-1": dict(enumerate("EELL--U", 1)), "V-1": {1: "L", 2: "L", 3: "E", 4: "E", 6: "-", 7: "E"}}
GERMAN = ["MO", "DI", "MI", "DO", "FR", "SA", "SO"]
NUMBERS = list(range(1, 8))


@pytest.mark.parametrize(
    "top",
    [
        [["Person", *WEEK]],
        [["Name", *(f"{day:%d/%m/%Y}" for day in WEEK)]],
        [["Name", *(f"{day:%m/%d/%Y}" for day in WEEK)]],
        [["Name", *range(46447, 46454)]],
        [[None, *(f"{day:%a %d %b}" for day in WEEK)]],
        [[None, *(f"{day:%b} {day.day}" for day in WEEK)]],
        [["Name", *(f"{day:%d.%m.}" for day in WEEK)]],
        [["Name", *(f"{day.month}/{day.day}" for day in WEEK)]],
        [["Person", *(f"Day {number}" for number in NUMBERS)]],
        [["From", WEEK[0], "to", WEEK[-1]], [], ["Person", *WEEK]],
        [["Duty list, March 2027"], ["Printed 20 February 2027"], [], ["Name", *NUMBERS]],
        [["Monat", "März", None, "Jahr", 2027], ["Stand 12.11.2026", *(f"{GERMAN[n - 1]} 0{n}" for n in NUMBERS)]],
        [[WEEK[0], *NUMBERS], ["Name", *(f"{day:%a}" for day in WEEK)]],
        [["03/2027", *"MTWTFSS"], ["Staff", *(f"{number}." for number in NUMBERS)]],
        [["mars 2027"], ["Nom", "lun 1", "mar 2", "mer 3", "jeu 4", "ven 5", "sam 6", "dim 7"]],
        [[None, *WEEK], ["Name", *WEEK]],
    ],
)
def test_the_days_are_read_however_they_are_headed(top):
    imported = read(Roster=[*top, *ROWS])
    assert days_of(imported.problem) == DAYS
    assert not imported.warnings


def test_titles_spacers_totals_and_a_legend_are_passed_over_and_other_columns_are_kept():
    days = [f"{GERMAN[n - 1]} 0{n}" for n in NUMBERS]
    grid = [
        [datetime(2027, 3, 1), "Balance", "Hangar 2"],
        ["Draft", None, *days, "Hours"],
        ["Name"],
        ["Line team"],
        ["M-1", -11.5, *ROWS[0][1:], 32],
        [None, None, 8, 8, 8, 8],
        [],
        ["v-1", "+3.00", *ROWS[1][1:], 40],
        ["On duty", None, 2, 2, 2, 2, 0, 0, 1],
        [None, None, *days],
        ["E", None, "06:00-14:00"],
    ]
    imported = read(Sheet1=grid)
    assert days_of(imported.problem) == DAYS
    assert dict(imported.problem.roster[0].extra) == {"Column B": -11.5, "Hours": 32}
    assert all("skipped" in warning.message for warning in imported.warnings)
    assert "Sheet1. Used as Roster: Name as Person, the days from 2027-03-01 to 2027-03-07" in str(imported.account)


def test_months_follow_each_other_across_below_and_on_other_sheets():
    across = [["March 2027"], ["Name", 27, 28, 1, 2, 3, 4], ["M-1", *"UUEEEE"]]
    below = [["Name", 5, 6, 7, 8, 9], ["M-1", *"LLLLL"], [], ["April 2027"], ["Name", 1, 2, 3, 4, 5], ["M-1", "U"]]
    may = [["Name", 1, 2, 3, 4, 5], ["M-1", None, "L"], ["V-1", "E"]]
    found = days_of(read({"Roster": across + below, "May": may}).problem)
    march = {-1: "U", 0: "U"} | dict.fromkeys(range(1, 5), "E") | dict.fromkeys(range(5, 10), "L")
    assert found == {"M-1": march | {32: "U", 63: "L"}, "V-1": {62: "E"}}


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_a_month_of_dates_as_text_settles_their_order(form):
    grid = [["Name", *(day.strftime(form) for day in MARCH)], ["M-1", *"E" * 31]]
    assert days_of(read(Roster=grid).problem) == {"M-1": dict.fromkeys(range(1, 32), "E")}


def test_a_short_month_leaves_its_last_columns_empty():
    top = [["February 2027"], ["Name", *range(1, 32)]]
    assert max(days_of(read(Roster=[*top, ["M-1", *"E" * 28]]).problem)["M-1"]) == 0
    (fault,) = faults(Roster=[*top, ["M-1", *"E" * 29]])
    assert place(fault) == ("Roster", 2, "AD (29)")


def test_a_month_that_is_not_stated_or_has_other_weekdays_is_asked_for():
    for top in ([["Name", *NUMBERS]], [["April 2027"], ["Name", *(f"{day:%a %d}" for day in WEEK)]]):
        (question,) = faults(Roster=[*top, *ROWS])
        assert '--set "Roster month=2027-03"' in with_flags(question)
        assert days_of(read(Roster=[*top, *ROWS], settings={"Roster month": "2027-03"}).problem) == DAYS


@pytest.mark.parametrize("typed", ["06:00-14:00", "6-14", "0600-1400", "6.00 – 14.00", "6am to 2pm", "6h-14h", "6a-2p"])
def test_times_are_typed_in_the_usual_ways(typed):
    assert days_of(read(Roster=[["Person", MARCH[0]], ["M-1", typed]]).problem) == {"M-1": {1: "06:00-14:00"}}


def test_nine_to_five_is_asked_about():
    grid = [["Person", MARCH[0]], ["M-1", "9-5"]]
    assert faults(Roster=grid)[0].asks == "Shift clock"
    assert days_of(read(Roster=grid, settings={"Shift clock": "12"}).problem)["M-1"] == {1: "09:00-17:00"}


def test_each_unknown_code_is_asked_about_once_and_the_answers_are_kept_as_codes():
    grid = [["Person", *MARCH[:3]], ["M-1", "N1", "(/)", "(/)"], ["V-1", "ZA", "e", "(/)"]]
    questions = faults(Roster=grid)
    assert [(one.header, one.row, one.column[0]) for one in questions] == [
        ("(/)", 2, "C"),
        ("N1", 2, "B"),
        ("ZA", 3, "B"),
    ]
    assert '--set "Shift codes=N1: HH:MM-HH:MM" or --set "Shift codes=N1: off"' in with_flags(questions[1])
    problem = read(Roster=grid, settings={"Shift codes": "N1: 22-6; *: off"}).problem
    assert [problem.hours_of(code) for code in ("N1", "ZA")] == [(22 * 60, 30 * 60), None]
    assert days_of(problem)["V-1"] == {1: "ZA", 2: "E", 3: "(/)"} and problem.knows_code("(/)")


@pytest.mark.parametrize(
    ("grid", "where", "words"),
    [
        ([["Person", *WEEK], ["M-2", *"EELL"]], (2, "A (Person)"), 'nobody called "M-2"'),
        ([["Person", *WEEK], ROWS[0], ROWS[0]], (3, "A (Person)"), "already listed in row 2"),
        ([["Person", *WEEK], ROWS[0], [None, *"EELL"]], (3, "A (Person)"), "names nobody"),
        ([["Person", "1 Mar 2027", "2027-03-01"], ["M-1", "E"]], (1, "C (2027-03-01)"), "already has the column B"),
        ([["Person", MARCH[0], "2 Marhc", MARCH[2]], ["M-1", *"EEE"]], (1, "C (2 Marhc)"), "header is not a day"),
        ([["Person", "2027-03-01"], ["M-1", date(2027, 6, 14)]], (2, "B (2027-03-01)"), "holds a date"),
        ([["Person", "2027-03-01"], ["M-1", "#REF!"]], (2, "B (2027-03-01)"), "shows the error"),
        ([["Person", "Mon", "Tue"], ["M-1", "E", "L"]], (None, None), "No row of days"),
    ],
)
def test_a_fault_in_the_roster_names_its_cell(grid, where, words):
    (fault,) = faults(Roster=grid)
    assert place(fault) == ("Roster", *where) and words in fault.message


def test_the_command_line_takes_one_answer_after_another(tmp_path):
    path = workbook(tmp_path / "in.xlsx", **SHEETS, Roster=[["Person", *MARCH[:2]], ["M-1", "F", "K"]])
    options = parse(["check", str(path), "--set", "Shift codes=F: 7-15", "--set", "Shift codes = K: off"])
    problem = read_project(options).scenario.problem
    assert problem.hours_of("F") == (420, 900) and problem.knows_code("K")


def test_two_sheets_must_agree_on_a_day():
    fault = faults({"Roster": [["Person", *WEEK], *ROWS], "Roster 2": [["Person", WEEK[0]], ["M-1", "L"]]})[-1]
    assert "both E and L" in fault.message


def test_a_draft_is_only_asked_about():
    imported = read({"Roster old": [["Person", *WEEK], *ROWS]})
    assert not imported.problem.roster and "It looks like Roster" in said(imported)


def test_leave_merged_over_days_counts_for_each_and_all_comes_back_from_an_export(tmp_path):
    path = workbook(
        tmp_path / "in.xlsx", **SHEETS, Roster=[["Person", *WEEK, "Sum"], ["M-1", "E", "U", *[None] * 5, 8]]
    )
    problem = read_workbook(changed(path, lambda book: book["Roster"].merge_cells("C2:E2"))).problem
    assert days_of(problem) == {"M-1": {1: "E", 2: "U", 3: "U", 4: "U"}}
    write_workbook(tmp_path / "out.xlsx", problem)
    assert read_workbook(tmp_path / "out.xlsx").problem == problem


def test_days_are_midnights_in_a_plan_that_starts_in_the_morning():
    settings = [["Setting", "Value"], ["Start", datetime(2027, 3, 1, 6)]]
    assert read(Settings=settings, Roster=[["Person", MARCH[0]], ["M-1", "E"]]).problem.roster[0].days == ((-360, "E"),)


def test_a_roster_that_ends_before_the_work_can_is_noted():
    tasks = [SHEETS["Tasks"][0], ["a", "A", "Mechanics", 70 * 60]]
    assert "Mechanics has 64 h on duty by then, for 70 h of work" in said(
        read(Tasks=tasks, Roster=[["Person", *WEEK], ROWS[0], ["V-1", *"EEEE"]])
    )


def test_the_limits_are_named():
    days = [MARCH[0] + timedelta(days=number) for number in range(limits.ROSTER_DAYS + 1)]
    assert read(Roster=[["Person", *days[:-1]], ["M-1", "E"]]).problem.roster
    assert "the limit is 1,100" in faults(Roster=[["Person", *days], ["M-1", "E"]])[0].message
    people = [["Person", "Groups"], *([f"P{number}", "Mechanics"] for number in range(limits.PEOPLE + 1))]
    assert len(read(People=people[:-1]).problem.people) == 500
    (fault,) = faults(People=people)
    assert fault.row == 502 and "more than 500 people" in fault.message


def test_a_new_roster_replaces_the_days_and_people_that_it_has():
    plan = read(Roster=[["Person", *WEEK], *ROWS]).problem
    grid = [["Name", "Trade", *MARCH[3:12]], ["M-1", "Mechanics", None, *"EEEEEEEE"], ["V-2", "avionics", *"LLL"]]
    problem = added(plan, Sheet1=grid).problem
    assert days_of(problem) == {
        "M-1": {1: "E", 2: "E", 3: "L"} | dict.fromkeys(range(5, 13), "E"),
        "V-1": DAYS["V-1"],
        "V-2": dict.fromkeys((4, 5, 6), "L"),
    }
    assert problem.people[:2] == plan.people and problem.people[2].groups == ("Avionics",)
    lines = [(one.row, one.new) for one in differences(plan, problem) if one.sheet == "Roster"]
    assert lines[0] == ("M-1", "9 days changed, from Thu 4 Mar to Fri 12 Mar") and len(lines) == 4


def test_a_plan_without_dates_cannot_take_a_dated_roster():
    with pytest.raises(FileError, match="Give the plan a Start"):
        added(read(Settings=None).problem, Sheet1=[["Person", *WEEK], *ROWS])


def test_a_roster_opened_by_itself_says_where_it_belongs():
    found = faults(dict.fromkeys(SHEETS) | {"Sheet1": [["Name", *WEEK], *ROWS]})
    assert "Add people or a roster" in found[0].message


def test_an_update_keeps_earlier_days_and_pins_and_drops_those_who_have_left():
    plan = read(Roster=[["Person", *WEEK], *ROWS]).problem
    plan = replace(
        plan, tasks=(replace(plan.tasks[0], pinned_people=("M-1",)), replace(plan.tasks[1], pinned_people=("V-1",)))
    )
    newer = read(People=SHEETS["People"][:2], Roster=[["Person", *MARCH[6:8]], ["M-1", "E", "E"]]).problem
    merged = merging.updated(plan, newer)
    assert days_of(merged) == {"M-1": DAYS["M-1"] | {7: "E", 8: "E"}}
    assert [task.pinned_people for task in merged.tasks] == [("M-1",), ()]
    assert merging.updated(plan, read({"People": None, "Shift codes": None}).problem) == plan


def test_a_package_brings_the_people_of_its_new_groups():
    plan = read().problem
    tasks = [SHEETS["Tasks"][0], ["a", "B", "Paint", 60], ["c", "B", "Mechanics", 60, None, "a"]]
    people = [["Person", "Groups"], ["P-1", "Paint"], ["M-9", "Mechanics"]]
    package = read(Tasks=tasks, People=people, Roster=[["Person", MARCH[0]], ["P-1", "E"], ["M-9", "E"]]).problem
    merged = merging.with_package(plan, package)
    assert list(merged.person_by_name) == ["M-1", "V-1", "P-1"] and days_of(merged) == {"P-1": {1: "E"}}
    assert merged.task_by_id["B c"].independent_of == ("B a",)


@pytest.mark.parametrize(("name", "header"), [("Tasks", "Task"), ("Week 9", "Card"), ("Week 9", "Ref")])
def test_a_list_of_tasks_beside_the_roster_is_not_read_as_people(name, header):
    tasks = [[header, "Group", "Licence"], ["a", "Mechanics", "B1"], ["b", "Avionics"]]
    imported = added(read().problem, **{name: tasks}, Roster=[["Person", *WEEK], *ROWS])
    assert [person.name for person in imported.problem.people] == ["M-1", "V-1"]
    assert days_of(imported.problem) == DAYS


def test_tasks_with_dates_are_not_read_as_a_roster():
    tasks = [["Task", "Group", *WEEK], ["a", "Mechanics", "E"], ["b", "Avionics", None, "L"]]
    imported = added(read().problem, Tasks=tasks, Roster=[["Person", *WEEK], *ROWS])
    assert days_of(imported.problem) == DAYS
