"""What is added to a plan that came from Microsoft Project. The plans are synthetic."""

from dataclasses import replace
from datetime import date

import pytest

from hangar_planner import FileError, Group, Link, read_workbook, write_workbook
from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.reading import translated
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.project.reader import translation_of
from hangar_planner.files.reading.project.records import ProjectPlan
from hangar_planner.files.reading.project.translation import Translation
from hangar_planner.files.reading.project.xml_calendars import STANDARD_DAY, Calendar, SpecialDays
from hangar_planner.files.reading.report import Report
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import Roster
from hangar_planner.model.stand_ins import stand_in_groups
from tests.files.test_project_translation import at, resource, row, said
from tests.helpers import problem, task

HOLIDAY = (SpecialDays(date(2027, 3, 2), date(2027, 3, 2), name="Spring"),)
CURE = row(2, is_elapsed=True)


def with_holiday(*tasks, weekend=False):
    saturdays = Calendar(week=((),) * 5 + (STANDARD_DAY, ()), exceptions=HOLIDAY)
    resources = (resource("G", calendar=saturdays if weekend else None),)
    plan = ProjectPlan(
        name="A",
        tasks=(row(1, by={"G": 1}), *tasks),
        resources=resources,
        calendar=Calendar(exceptions=HOLIDAY),
        start=at(0, 8),
    )
    return translated(Translation(plan, Options(), Report([])), Report([])).problem


def typed(case, table, place, **texts):
    changes = {place: {table[title]: text for title, text in texts.items()}}
    return table_edits.with_cells(case, table, changes, kinds.Notation())


def works_on_the_holiday(case, group):
    return bool(Roster(case).on_duty(group, 0, 3 * DAY).at([DAY + 9 * HOUR])[0])


def test_a_holiday_is_one_row_also_where_a_group_would_not_have_worked_that_day():
    (absence,) = with_holiday(weekend=True).absences
    assert (absence.group, absence.start, absence.end) == (None, DAY, 2 * DAY)
    assert absence.extra == (("Project holiday", "Spring"),)


def test_groups_and_people_added_later_have_a_holiday_that_curing_goes_on_through(tmp_path):
    write_workbook(tmp_path / "plan.xlsx", with_holiday(CURE))
    reopened = read_workbook(tmp_path / "plan.xlsx")
    assert not reopened.warnings
    case = typed(reopened.problem, columns.GROUPS, 2, Group="Cabin")
    case = typed(case, columns.PEOPLE, 0, Person="P1", Groups="Paint")
    case = typed(case, columns.PEOPLE, 1, Person="P2", Groups="G")
    assert [group.name for group in case.groups if works_on_the_holiday(case, group.name)] == ["Elapsed time"]
    assert len(case.absences) == 3
    assert works_on_the_holiday(typed(case, columns.GROUPS, 1, Group="Curing"), "Curing")


def test_a_mistyped_group_takes_its_holiday_with_it():
    case = with_holiday(CURE, row(3, by={"G": 1}))
    mistyped = typed(case, columns.TASKS, 0, Group="GG")
    assert not works_on_the_holiday(mistyped, "GG")
    assert typed(mistyped, columns.TASKS, 0, Group="G") == case


def test_only_a_group_that_limits_nothing_stands_in():
    assert stand_in_groups(with_holiday(CURE, row(3))) == {"Elapsed time", "Unassigned"}
    tasks = [task(name, group="Unassigned") for name in "ab"]
    assert not stand_in_groups(problem(*tasks, groups=[Group(name="Unassigned", crews=1)]))


def pasted_into(case, text, **settings):
    sheet = Sheet("Pasted")
    for number, line in enumerate(text.splitlines(), 1):
        sheet.add(number, enumerate(line.split(","), 1))
    report = Report([])
    return translated(translation_of(Book([sheet], title="a"), Options.parse({}, settings), report, case), report)


ROWS = """\
Task Name,Duration,Start,Finish,Predecessors,Resource Names
Repair,1 day,Mon 2/1/27 3:00 AM,Mon 2/1/27 9:00 AM,1SS+50%,g
Order,1 day,Mon 2/1/27 3:00 AM,Mon 2/1/27 9:00 AM,3,
"""


def test_pasted_rows_follow_the_plans_tasks_and_take_its_names_and_hours():
    case = with_holiday(CURE, row(3))
    imported = pasted_into(case, ROWS, **{"First ID": "40"})
    repair, order = imported.problem.tasks[3:]
    assert (repair.aircraft, repair.group, repair.links) == ("A", "G", (Link("1", "SS", 240, working=True),))
    assert order.after == ("3",) and "Unassigned" in stand_in_groups(imported.problem)
    assert replace(imported.problem, tasks=case.tasks, groups=case.groups) == case
    assert imported.schedule is None and not imported.account.guessed_crews
    assert "calendar" not in said(imported) and "current plan" not in f"{said(imported)} {imported.account}"


def test_a_link_to_neither_the_rows_nor_the_plan_is_asked_about():
    with pytest.raises(FileError) as refusal:
        pasted_into(with_holiday(), ROWS, **{"First ID": "40"})
    assert [(fault.row, fault.asks) for fault in refusal.value.findings] == [(3, "Missing links")]


def test_the_account_tells_the_hours_and_the_holidays():
    plan = ProjectPlan(tasks=(row(1), CURE), calendar=Calendar(exceptions=HOLIDAY), start=at(0, 8))
    account = str(translated(Translation(plan, Options(), Report([])), Report([])).account)
    assert "Working hours: Mon-Fri 08:00-12:00; Mon-Fri 13:00-17:00. Holidays, under Absences: Tue 2 Mar" in account
    assert "with their crews" not in account
