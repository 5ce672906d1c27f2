"""The man-hour plan, against a count minute by minute, and as a sheet of the export."""

from collections import Counter
from datetime import datetime

import numpy as np
import pytest

from hangar_planner import Absence, Aircraft, Group, NoPlanError, Person, Shift, read_workbook, write_workbook
from hangar_planner.analysis.man_hours_words import about_shortfalls
from hangar_planner.model.man_hours import man_hour_plan
from hangar_planner.model.problem import DAY, HOUR, WEEK
from hangar_planner.model.roster import Roster
from tests.helpers import HEADER, plan, problem, quick, rows_of, task, workbook
from tests.tiny import UNIT, Oracle, random_problem
from tests.tiny_people import with_new_rules

WEEKDAYS = Shift(days=(0, 1, 2, 3, 4), start=8 * HOUR, end=16 * HOUR)


def weeks_of(case, schedule):
    roster = Roster(case)
    pieces = {name: roster.pieces(case.task_by_id[name], slot) for name, slot in schedule.slots.items()}
    return man_hour_plan(case, pieces, roster)


def answer(case, schedule):
    return about_shortfalls(case, schedule, weeks_of(case, schedule))


def test_the_hours_are_those_of_a_count_minute_by_minute():
    counted = 0
    for seed in range(30):
        case = random_problem(seed, tasks=25, aircraft=3)
        case = with_new_rules(case, seed) if seed % 3 == 0 else case
        try:
            result = quick(case, iterations=2)
        except NoPlanError:
            continue
        counted += 1
        roster, oracle = Roster(case), Oracle(case)
        pieces = [piece for one in case.tasks for piece in roster.pieces(one, result.schedule.slots[one.id])]
        totals = Counter()
        for week in weeks_of(case, result.schedule):
            minutes = np.arange(week.start, week.end)
            own = [piece for piece in pieces if piece.group == week.group]
            assert week.planned * HOUR == pytest.approx(
                sum(((piece.start <= minutes) & (minutes < piece.end)).sum() * piece.crews for piece in own)
            )
            if not case.people:
                units = range(week.start // UNIT, week.end // UNIT)
                assert week.available * HOUR == UNIT * sum(oracle.duty(week.group, unit) for unit in units)
            assert result.lateness or not week.lacking
            totals[week.group] += week.planned
        assert totals.total() * HOUR == pytest.approx(sum((piece.end - piece.start) * piece.crews for piece in pieces))
    assert counted > 15


def test_weeks_run_from_monday_but_the_first_from_the_plans_start():
    case = problem(task("a", 30 * HOUR), shifts=[WEEKDAYS], start=datetime(2027, 3, 3, 12))
    first, second = weeks_of(case, plan(case, a=0))
    assert (first.start, first.end, second.end) == (0, 4 * DAY + 12 * HOUR, 11 * DAY + 12 * HOUR)
    assert [(week.available, week.planned) for week in (first, second)] == [(20, 20), (40, 10)]


def test_a_shortfall_is_the_work_that_cannot_be_done_by_its_due_date():
    """G has 32 h in the first week, for 50 that are due in it. H is late only because it waits for G."""
    case = problem(
        task("a", 30 * HOUR),
        task("b", 20 * HOUR, aircraft="B"),
        task("c", 4 * HOUR, aircraft="B", group="H", after=("b",)),
        aircraft=[Aircraft(name="A", due=5 * DAY), Aircraft(name="B", due=WEEK)],
        shifts=[WEEKDAYS],
        absences=[Absence(group="G", start=DAY, end=2 * DAY)],
    )
    weeks = weeks_of(case, quick(case).schedule)
    assert [(week.group, week.start, week.shortfall) for week in weeks if week.shortfall] == [("G", 0, 18)]
    assert answer(case, quick(case).schedule) == (
        "G is short by 18 h before Mon 8 Mar 00:00. B is late, and may need more than these hours to be on time."
    )


def test_hours_before_an_arrival_are_of_no_use_to_it():
    case = problem(task("a", 20 * HOUR), aircraft=[Aircraft(name="A", arrival=4 * DAY, due=WEEK)], shifts=[WEEKDAYS])
    assert [week.shortfall for week in weeks_of(case, quick(case).schedule)] == [12, 0]


def test_overbooking_is_a_shortfall():
    case = problem(task("a", 180), task("b", 120, aircraft="B"))
    assert answer(case, plan(case, a=0, b=0)) == "G is short by 2 h through overbooking in the week from Mon 1 Mar."


def test_a_group_is_named_once_with_each_due_date_that_it_lacks_hours_for():
    aircraft = [Aircraft(name="A", due=DAY), Aircraft(name="B", due=8 * DAY)]
    case = problem(task("a", 10 * HOUR), task("b", 45 * HOUR, aircraft="B"), aircraft=aircraft, shifts=[WEEKDAYS])
    assert answer(case, quick(case).schedule).startswith(
        "G is short by 7 h: 2 h before Tue 2 Mar 00:00 and 5 h before Tue 9 Mar 00:00."
    )


def test_work_left_on_an_overdue_aircraft_is_short_in_the_week_of_now():
    case = problem(task("a", HOUR), aircraft=[Aircraft(name="A", due=DAY)], now=WEEK)
    schedule = plan(case, a=WEEK)
    assert [week.shortfall for week in weeks_of(case, schedule)] == [0, 1]
    assert answer(case, schedule).endswith("All work left on A counts as short, as it is overdue.")


def test_having_hours_enough_hides_neither_lateness_nor_tasks_outside_the_plan():
    case = problem(task("a", HOUR), task("b", 99 * HOUR), aircraft=[Aircraft(name="A", due=DAY)])
    said = answer(case, plan(case, a=DAY))
    assert said.startswith("This leaves out 1 task not yet in the plan")
    assert "A is late, although no group is short of hours in all" in said


def test_recorded_work_of_more_hours_than_were_on_duty_is_said_to_be_that():
    done = [task(name, 8 * HOUR, actual_start=8 * HOUR, actual_end=4 * DAY) for name in "ab"]
    case = problem(*done, shifts=[WEEKDAYS], now=4 * DAY)
    assert "gives G more hours than are on duty" in answer(case, plan(case, a=8 * HOUR, b=8 * HOUR))


def test_a_person_in_two_groups_is_not_promised_twice():
    tasks = task("a", 30 * HOUR), task("b", 10 * HOUR, group="H", aircraft="B")
    case = problem(*tasks, shifts=[WEEKDAYS], people=[Person(name="P", groups=("G", "H"))])
    weeks = weeks_of(case, quick(case).schedule)
    assert [(week.available, week.planned, week.lent, week.load) for week in weeks] == [
        (40, 30, 10, 1),
        (40, 10, 30, 1),
    ]
    assert answer(case, quick(case).schedule).endswith("People in several groups count as available to each.")


def test_the_export_has_the_sheet_once_however_often_it_is_opened(tmp_path):
    case = problem(
        task("a", 10 * HOUR, crews=2, also_needs=(("H", 1),)),
        groups=[Group(name="G", crews=2, findings=10)],
        shifts=[WEEKDAYS],
        plan_for_findings=True,
    )
    write_workbook(path := tmp_path / "plan.xlsx", case, quick(case).schedule)
    opened = read_workbook(path)
    assert opened.problem.layout.other_sheets == ()
    write_workbook(path, opened.problem, opened.schedule)
    own, needed = rows_of(path, "Man-hour plan")
    assert (own["Group"], own["From"], own["To"]) == ("G", datetime(2027, 3, 1), datetime(2027, 3, 8))
    assert (own["Available (h)"], own["Planned (h)"], own["Of planned: reserve (h)"]) == (80, 22, 2)
    assert (needed["Group"], needed["Available (h)"], needed["Planned (h)"]) == ("H", 40, 10)


def test_a_sheet_of_that_name_that_is_the_planners_own_stays_theirs(tmp_path):
    theirs = [["Group", "From", "To", "Available (h)", "Planned (h)"], ["G", "May", "June", 1, 2]]
    path = workbook(tmp_path / "in.xlsx", Tasks=[HEADER, ["a", "A", "G", 60]], **{"Man-hour plan": theirs})
    for _ in range(2):
        case = read_workbook(path).problem
        ((_, cells),) = case.layout.other_sheets
        assert [value for _, _, value in cells] == [*theirs[0], *theirs[1]]
        write_workbook(path := tmp_path / "out.xlsx", case, quick(case).schedule)
    assert rows_of(path, "Man-hour plan")[0]["Planned (h)"] == 1
