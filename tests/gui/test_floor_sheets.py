"""What Today and the shift sheets make of plans from other systems: long ids, breaks, overtime, nobody assigned."""

from dataclasses import replace
from datetime import datetime

import pytest

from hangar_planner import Absence, Aircraft, Group, Overtime, Shift
from hangar_planner.gui.analyses.man_hours import ManHoursWindow, _cell
from hangar_planner.gui.printing.changes import change_table
from hangar_planner.gui.printing.choice import Kind
from hangar_planner.gui.printing.tables import table_pages
from hangar_planner.model.briefing import Briefing, Scope
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import shift_at, shifts_between
from tests.gui.test_paper import MONDAY, printed, texts
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.small_team import named_plan, staffed

pytestmark = pytest.mark.usefixtures("themed", "solver")

WITH_LUNCH = [replace(DAY_SHIFT, end=12 * HOUR), replace(DAY_SHIFT, start=12 * HOUR + 30)]


def sheets(case, schedule, kind=Kind.SHIFT_SHEETS, **choice):
    """Each page's lines of text."""
    return [page.splitlines() for page in texts(printed(Project.of(case, schedule), kind, days=MONDAY, **choice))]


def headings(case, schedule):
    work = ShiftWork(case, schedule)
    return [work.summary(one) for one in work.during(work.current_shift())]


def curing():
    shifts = [DAY_SHIFT, Shift(group="Elapsed time", start=0, end=0)]
    cures = [task(name, DAY, group="Elapsed time") for name in ("cure", "dry")]
    case = problem(task("a"), *cures, groups=[Group(name="Elapsed time", crews=2)], shifts=shifts, parallel=True)
    return case, plan(case, a=8 * HOUR, cure=9 * HOUR, dry=9 * HOUR)


def test_a_sheet_has_the_card_number_a_long_name_on_one_line_and_the_rest_in_hours():
    name = "G-KLMA A320 C-check"
    case = problem(task(f"0520 {name}", 50 * HOUR, name), task("0520 B", aircraft="B", group="H"), shifts=[DAY_SHIFT])
    (sheet,) = sheets(case, plan(case, **dict.fromkeys(case.task_by_id, 8 * HOUR)), group="G")
    assert {"0520", name, "Hand on 42 h"} <= set(sheet)
    assert "Zone" not in sheet


def test_a_shift_that_begins_early_next_morning_is_printed_the_day_before():
    early = Overtime(group="G", start=DAY + 5 * HOUR, end=DAY + 8 * HOUR)
    case = problem(task("a"), task("b", aircraft="B", group="H"), shifts=[DAY_SHIFT], overtime=[early])
    (sheet,) = sheets(case, plan(case, a=DAY + 5 * HOUR, b=DAY + 8 * HOUR))
    assert "05:00-06:00" in sheet
    case = staffed(task("a"), overtime=[Overtime(person="E1", start=DAY + 3 * HOUR, end=DAY + 6 * HOUR)])
    (own,) = sheets(case, named_plan(case, a=(27, "E1")), Kind.PERSON_LISTS, person="E1")
    assert "03:00-04:00" in own


def test_crews_who_stay_on_into_the_next_shift_are_told_on_their_own_sheet():
    late = replace(DAY_SHIFT, start=16 * HOUR, end=23 * HOUR)
    staying = Overtime(group="G", crews=2, start=16 * HOUR, end=18 * HOUR)
    case = problem(task("a"), shifts=[DAY_SHIFT, late], overtime=[staying])
    (sheet,) = sheets(case, plan(case, a=8 * HOUR))
    assert {"Overtime", "G: 2 crews, 16:00-18:00"} <= set(sheet)


def test_one_who_works_past_the_shifts_end_is_told_to_stay_on_the_card():
    case = staffed(task("a", 4 * HOUR), overtime=[Overtime(person="E1", start=14 * HOUR, end=16 * HOUR)])
    early, _ = sheets(case, named_plan(case, a=(12, "E1")))
    assert {"Stay on it until 16:00", "G: E1, 14:00-16:00, listed with the shift after this"} <= set(early)


def test_one_who_is_called_in_early_is_told_on_their_last_shift_before():
    case = staffed(task("a"), task("b"), overtime=[Overtime(person="L1", start=DAY + 12 * HOUR, end=DAY + 14 * HOUR)])
    schedule = named_plan(case, a=(6, "E1"), b=(14, "L1"))
    early, late = sheets(case, schedule)
    assert "Overtime" not in early
    assert any("L1, Tue 2 Mar 12:00" in line and "before their next shift" in line for line in late)
    (own,) = sheets(case, schedule, Kind.PERSON_LISTS, person="L1")
    assert any("overtime 12:00-14:00" in line for line in own)


def test_overtime_within_ones_own_shift_is_told_as_none():
    case = staffed(task("a"), overtime=[Overtime(person="E1", start=7 * HOUR, end=8 * HOUR)])
    for kind in (Kind.SHIFT_SHEETS, Kind.PERSON_LISTS):
        assert "overtime" not in str(sheets(case, named_plan(case, a=(6, "E1")), kind)).lower()


def test_a_group_that_stays_on_is_not_listed_under_the_next_shift_again():
    case = staffed(task("a"), overtime=[Overtime(person="E1", start=14 * HOUR, end=17 * HOUR)])
    people = [replace(one, groups=("G" if one.name == "E1" else "H",)) for one in case.people]
    case = replace(case, people=people, groups=[Group(name="G"), Group(name="H")])
    work = ShiftWork(case, named_plan(case, a=(6, "E1")))
    assert [len(work.during(shift_at(case, hour * HOUR), "G")) for hour in (7, 15)] == [1, 0]


def test_the_man_hour_table_gives_a_shortfall_as_its_sentence_does(planner):
    case = problem(task("a", 3 * HOUR + 30), aircraft=[Aircraft(name="A", due=HOUR)])
    planner.open(case, plan(case, a=0))
    window = ManHoursWindow(planner.window, planner.document)
    window.start()
    planner.qtbot.waitUntil(lambda: bool(window.by_group))
    assert "short by 2.5 h" in window.status.text().replace("\xa0", " ")
    assert _cell(window.by_group["G"][0]).endswith("2.5 h short")


def test_a_heading_has_the_hours_that_overtime_adds():
    case = staffed(task("a"), overtime=[Overtime(person="E1", start=5 * HOUR, end=6 * HOUR)])
    (sheet,) = sheets(case, named_plan(case, a=(5, "E1")))
    assert "G · Mon 1 Mar, early, 06:00-14:00 (05:00-14:00 with overtime)" in sheet


def test_remarks_take_the_width_that_other_columns_do_not_need():
    requires = (("Electrical power", "off"), ("Hydraulic power", "off"))
    case = problem(task("a", requires=requires), shifts=[DAY_SHIFT])
    (sheet,) = sheets(case, plan(case, a=8 * HOUR))
    assert "Decides a release; Electrical power: off; Hydraulic power: off" in sheet


def test_the_changes_have_a_long_aircraft_name_on_one_line():
    name = "G-KLMA A320 C-check"
    table = change_table("Changes", "", problem(task("a")).settings, [])
    table = replace(table, rows=[("G", "a", name, "Open the tail", "Starts 1 h later.")])
    printout = replace(printed(Project.of(*curing()), Kind.SHIFT_SHEETS), pages=list(table_pages(table)))
    assert name in texts(printout)[0].splitlines()


def test_milestones_that_need_nobody_get_no_sheet_of_their_own():
    case = problem(task("a"), task("arrives", 0, group="Unassigned"), shifts=[DAY_SHIFT])
    assert len(sheets(case, plan(case, a=8 * HOUR, arrives=8 * HOUR))) == 1


def test_nobody_can_be_away_from_a_group_that_is_nobody(planner):
    planner.open(*curing())
    with planner.answering("Record"):
        planner.choose("away")
    assert [row.group for row in planner.document.problem.absences] == ["G"]


def test_a_shift_is_a_holiday_only_if_nobody_is_on_duty():
    days_off = [Absence(start=DAY, end=2 * DAY), Absence(start=2 * DAY, end=2 * DAY + 12 * HOUR)]
    case = problem(task("a"), shifts=[DAY_SHIFT], absences=days_off)
    work = ShiftWork(case, plan(case, a=8 * HOUR))
    assert [work.is_holiday(shift) for shift in shifts_between(case, 0, 3 * DAY)] == [False, True, False]


def test_a_missed_deadline_is_behind_and_cards_with_little_slack_are_counted():
    due = (("Finish by", datetime(2027, 3, 1, 8, 30)),)
    case = problem(task("a", extra=due), task("b"), shifts=[DAY_SHIFT])
    work = ShiftWork(case, plan(case, a=8 * HOUR, b=9 * HOUR))
    briefing, scope = Briefing(work, None, {"a": 1, "b": 5}), Scope(work.current_shift())
    assert [note.text for note in briefing.behind(scope).notes] == ["Ends 30 min after its deadline. A"]
    assert briefing.deciding(scope).if_empty.endswith("under 30 min of slack: 2 of G.")


def test_a_group_whose_time_is_held_for_findings_is_told_so(planner):
    case = problem(
        task("a", 8 * HOUR), groups=[Group(name="G", findings=50)], shifts=[DAY_SHIFT], plan_for_findings=True
    )
    schedule = quick(case).schedule
    pages = texts(printed(Project.of(case, schedule), Kind.SHIFT_SHEETS, days=(DAY, 2 * DAY)))
    assert len(pages) == 1 and "4 man-hours are held for findings" in pages[0]
    planner.open(case, schedule)
    planner.key("Ctrl+T")
    planner.key("Right", planner.space.today.week)
    assert "held for findings" in planner.space.today.cards.content.lines[1].cells[0]


def test_lunch_neither_empties_a_thinned_shift_nor_cuts_overtime_in_two():
    away = Absence(group="G", crews=1, start=0, end=DAY)
    case = problem(task("a"), groups=[Group(name="G", crews=2)], shifts=WITH_LUNCH, absences=[away])
    assert headings(case, plan(case, a=8 * HOUR)) == ["1 card · 1 crew on duty"]
    saturday = [Overtime(start=5 * DAY + half.start, end=5 * DAY + half.end) for half in WITH_LUNCH]
    case = replace(case, shifts=[replace(half, days=(0, 1, 2, 3, 4)) for half in WITH_LUNCH], overtime=saturday)
    assert [shift.hours(case.settings) for shift in shifts_between(case, 5 * DAY, 6 * DAY)] == ["08:00-16:00"]


def test_a_hold_of_minutes_is_not_listed_as_a_wait():
    holds = {"turn": 9 * HOUR + 5, "part": 13 * HOUR}
    tasks = [task(name, 4 * HOUR, name, actual_start=8 * HOUR, hold_until=until) for name, until in holds.items()]
    case = problem(*tasks, shifts=[DAY_SHIFT], now=9 * HOUR)
    work = ShiftWork(case, plan(case, turn=8 * HOUR, part=8 * HOUR))
    assert [note.task for note in Briefing(work, None).waits(Scope(work.current_shift())).notes] == ["part"]


def test_curing_from_project_has_no_crews_and_does_not_shape_the_shifts():
    case, schedule = curing()
    assert shift_at(case, 0).hours(case.settings) == "08:00-16:00"
    assert headings(case, schedule) == ["2 cards, 2 handed on", "1 card · 1 crew on duty"]


def test_curing_from_project_is_no_man_hours(planner):
    planner.open(*curing())
    window = ManHoursWindow(planner.window, planner.document)
    window.start()
    planner.qtbot.waitUntil(lambda: bool(window.by_group))
    assert list(window.by_group) == ["G"]
    assert "Left out, as nobody is assigned to their tasks: Elapsed time." in window.status.text()
