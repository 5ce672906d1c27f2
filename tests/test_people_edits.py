"""Edits that mention people, shift codes and other groups, and how the floor is told of them."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from hangar_planner import Absence, Piece, Schedule, check
from hangar_planner.analysis.hours import hours_of
from hangar_planner.analysis.revision import Comparison
from hangar_planner.files import columns, kinds, roster_edits, table_edits
from hangar_planner.files.errors import FileError
from hangar_planner.model import edits
from hangar_planner.model.attendance import Attendance
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.issues import History
from hangar_planner.model.project import Project
from tests.files.version_4 import PLAN, PROBLEM, slot

ISSUED = Project.of(PROBLEM, PLAN).issued(datetime(2027, 3, 1, 5, 50))


def typed(table, row, texts, case=PROBLEM):
    changes = {row: {table[name]: text for name, text in texts.items()}}
    return table_edits.with_cells(case, table, changes, kinds.Notation())


def rostered(person, days, case=PROBLEM):
    return roster_edits.with_roster(case, {person: days}, kinds.Notation())


def told(case, **slots):
    schedule = Schedule(carried_over(PROBLEM, case, PLAN).slots | slots)
    return [change.text for change in Comparison.of(ISSUED.with_plan(case, schedule)).changes.changes]


@pytest.mark.parametrize(
    ("table", "row", "old"),
    [
        (columns.PEOPLE, 0, "M01"),
        (columns.PEOPLE, 1, "=M02"),
        (columns.GROUPS, 0, "G"),
        (columns.GROUPS, 1, "Q"),
        (columns.GROUPS, 2, "Contractor"),
        (columns.SHIFT_CODES, 1, "L"),
        (columns.TASKS, 0, "fit"),
    ],
)
def test_a_new_name_reaches_every_mention_and_the_plan(table, row, old):
    case = typed(table, row, {table.columns[0].name: "new"})
    schedule = carried_over(PROBLEM, case, PLAN)
    assert repr((case, schedule)) == repr((PROBLEM, PLAN)).replace(repr(old), "'new'")
    assert not check(case, schedule) and told(case) == [f"{old} is now called new."]


def test_what_is_removed_leaves_no_mention():
    for table, row, name in ((columns.PEOPLE, 0, "M01"), (columns.PEOPLE, 1, "=M02"), (columns.TASKS, 0, "fit")):
        assert repr(name) not in repr(table_edits.without_rows(PROBLEM, table, [row]))
    spare = typed(columns.PEOPLE, 2, {"Groups": "Q; G"}, edits.without_tasks(PROBLEM, ["look"]))
    assert "'Q'" not in repr(edits.without_groups(spare, ["Q"]))


def test_a_code_in_use_and_somebody_s_only_group_stay():
    with pytest.raises(edits.EditError, match="roster of M01"):
        table_edits.without_rows(PROBLEM, columns.SHIFT_CODES, [2])
    with pytest.raises(edits.EditError, match="only group of 007"):
        edits.without_groups(edits.without_tasks(PROBLEM, ["look"]), ["Q"])


def test_copies_are_independent_of_each_other_and_have_nobody_pinned():
    fit, look = edits.duplicates(PROBLEM, ["fit", "look"])
    assert look.independent_of == ("fit-2",) and fit.pinned_people == () and fit.licences == ("B1",)


@pytest.mark.parametrize("hours", [-49, -7, 1, 24, 72])
def test_another_start_leaves_every_shift_on_its_date(hours):
    def shifts(case):
        attendance, shift = Attendance(case), (PROBLEM.settings.start - case.settings.start) // timedelta(minutes=1)
        duties = (attendance.on_duty(person, shift, shift + 20_000) for person in case.people)
        return [[(start - shift, end - shift) for start, end in duty] for duty in duties]

    case = edits.counted_from(PROBLEM, PROBLEM.settings.start + timedelta(hours=hours))
    assert shifts(case) == shifts(PROBLEM) and told(case) == []
    assert told(edits.counted_from(case, PROBLEM.settings.start)) == []


def test_a_plan_that_loses_its_dates_keeps_its_roster_s_days():
    def codes(case):
        return [Attendance(case).code(person, day) for person in case.people for day in range(-2, 6)]

    relative = edits.counted_from(PROBLEM, None)
    assert codes(relative) == codes(PROBLEM) and edits.counted_from(relative, PROBLEM.settings.start) == PROBLEM


@pytest.mark.parametrize(
    ("table", "row", "texts", "words"),
    [
        (columns.TASKS, 1, {"Independent of": "nothing"}, "no task"),
        (columns.TASKS, 1, {"Independent of": "look"}, "itself"),
        (columns.TASKS, 1, {"Pinned people": "M09"}, "nobody called"),
        (columns.TASKS, 0, {"Pinned people": "007"}, "not in G"),
        (columns.TASKS, 3, {"Can split": "yes", "Can pause": "no"}, "one piece"),
        (columns.TASKS, 2, {"Or group": "g"}, "its own group"),
        (columns.PEOPLE, 1, {"Person": "M01"}, "already in use"),
        (columns.PEOPLE, 1, {"Person": "a; b"}, "separates"),
        (columns.SHIFT_CODES, 2, {"From": "6:00"}, "both times"),
        (columns.SHIFT_CODES, 0, {"Code": "Early shift"}, "two codes"),
        (columns.GROUPS, 0, {"Crews": "5"}, "consists of people"),
        (columns.ABSENCES, 0, {"Person": "M09"}, "nobody called"),
        (columns.OVERTIME, 0, {"Person": "", "Group": "G"}, "who stays on"),
    ],
)
def test_a_cell_that_cannot_work_is_refused(table, row, texts, words):
    with pytest.raises(FileError, match=words):
        typed(table, row, texts)


def test_the_roster_holds_only_what_differs_from_the_pattern():
    case = rostered("=M02", {0: "e", 1: "6-14", 2: "al"})
    assert [code for _, code in case.roster[-1].days] == ["06:00-14:00", "AL"]
    assert rostered("=M02", {1: "", 2: "-"}, case) == PROBLEM
    assert rostered("007", {0: "", 1: ""}).roster[1].days == ()  # or they would be on duty round the clock
    assert roster_edits.unknown_codes(PROBLEM, rostered("007", {5: "X", 6: "l"})) == ["X"]


def test_changes_of_the_roster_and_the_people_are_told_in_words():
    assert told(rostered("=M02", {3: "AL", 4: "AL", 5: "7-12"})) == [
        "=M02 is off (AL) from Thu 4 Mar to Fri 5 Mar, instead of E L.",
        "=M02 works 07:00 to 12:00 on Sat 6 Mar, instead of a day off.",
    ]
    assert told(rostered("M01", {1: ""})) == ["M01 works E (06:00 to 14:00) on Tue 2 Mar, instead of AL."]
    assert told(typed(columns.PEOPLE, 2, {"Licences": "B2"})) == ["007, Licences: now B2."]
    away = replace(PROBLEM, absences=[*PROBLEM.absences, Absence(person="007", start=300, end=360)])
    assert told(away) == ["007 away from Mon 1 Mar 11:00 to 12:00."]


def test_another_person_group_or_split_is_told_in_words():
    assert told(PROBLEM, look=slot(Piece("Q", 210, 240, 1, ("M01",)))) == ["M01 instead of 007."]
    assert told(PROBLEM, wash=slot(Piece("Q", 0, 90, 1, ("007",)), group="Q")) == [
        "Goes to Q from Contractor. Now with 007."
    ]
    both, alone = ("M01", "=M02"), ("M01",)
    pieces = Piece("G", 0, 60, 1, alone), Piece("G", 90, 210, 2, both)
    assert told(PROBLEM, fit=slot(*pieces)) == ["Now in 2 pieces."]
    assert "In one piece instead of 2." in told(PROBLEM, fit=slot(Piece("G", 0, 150, 2, both)))[0]


def test_each_shift_is_told_its_own_part_of_divided_work():
    pieces = Piece("G", 0, 60, 1, ("M01",)), Piece("G", 480, 600, 2, ("M01", "=M02"))
    plan = Schedule(PLAN.slots | {"fit": slot(*pieces)})
    lines = Comparison.of(ISSUED.with_plan(PROBLEM, plan)).changes.lines()
    told_of_fit = [line.work for line in lines if line.change.task == "fit" and line.group == "G"]
    assert told_of_fit == ["This shift: 06:00-07:00 M01.", "This shift: 14:00-16:00 =M02 and M01."]


def test_hours_add_up_by_the_crews_of_each_piece():
    case = replace(PROBLEM, tasks=PROBLEM.tasks[:1])
    planned = hours_of("A", case, Schedule({"fit": PLAN.slots["fit"]}), History()).planned
    assert [planned.at(minute) for minute in (120, 150, 210)] == pytest.approx([4, 4, 5])
