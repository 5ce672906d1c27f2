"""What becomes of a plan as Microsoft Project holds it. The plans are synthetic."""

import random
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction

import pytest

from hangar_planner import FileError, Link, check
from hangar_planner.files.reading import translated
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.project.records import (
    Assignment,
    Constraint,
    ProjectLink,
    ProjectPlan,
    ProjectResource,
    ProjectTask,
)
from hangar_planner.files.reading.project.translation import Translation
from hangar_planner.files.reading.project.xml_calendars import STANDARD_WEEK, Calendar
from hangar_planner.files.reading.report import Report
from hangar_planner.model.problem import ANY, DAY, HOUR
from tests.helpers import quick

MONDAY = datetime(2027, 3, 1)


def at(day, hour):
    return MONDAY + timedelta(days=day, hours=hour)


def row(number, name="", level=1, after=(), by=(), **more):
    links = tuple(link if isinstance(link, ProjectLink) else ProjectLink(str(link)) for link in after)
    assigned = tuple(Assignment(resource=who, units=Fraction(units)) for who, units in dict(by).items())
    more = {"duration": 480} | more
    return ProjectTask(
        uid=str(number), id=str(number), name=name, level=level, links=links, assignments=assigned, **more
    )


def resource(name, units=1, **more):
    return ProjectResource(uid=name, name=name, max_units=Fraction(units), **more)


def read(*tasks, resources=(), status_date=None, **settings):
    calendar = Calendar(name="Standard", week=STANDARD_WEEK)
    plan = ProjectPlan(
        name="Check", tasks=tasks, resources=resources, calendar=calendar, start=at(0, 8), status_date=status_date
    )
    report, options = Report([]), Options.parse({}, {name.replace("_", " "): text for name, text in settings.items()})
    return translated(Translation(plan, options, report), report)


def said(imported):
    return "\n".join(map(str, imported.warnings))


FLEET = (
    row(1, "Hangar 2"),
    row(2, "OK-ABC", 2),
    row(3, "Open", 3),
    row(4, level=4),
    row(5, "Close", 3),
    row(6, level=4),
    row(7, "D-AIXA", 2),
    row(8, "Paint", 3),
    row(9, level=4),
    row(10, "Close", 3),
    row(11, level=4),
)


def test_summaries_named_like_aircraft_are_aircraft_and_no_order_is_imposed():
    problem = read(*FLEET).problem
    assert [(t.id, t.aircraft, t.phase) for t in problem.tasks] == [
        ("4", "OK-ABC", None),
        ("6", "OK-ABC", None),
        ("9", "D-AIXA", None),
        ("11", "D-AIXA", None),
    ]
    assert problem.settings.tasks_at_once == ANY and quick(problem).makespan == 17 * HOUR


def test_the_planner_chooses_the_levels():
    problem = read(*FLEET, Phases_from="level 3").problem
    assert problem.settings.phases == ("Open", "Paint", "Close") and quick(problem).makespan == DAY + 17 * HOUR
    assert [one.name for one in read(*FLEET, Aircraft_from="1").problem.aircraft] == ["Hangar 2"]
    with pytest.raises(FileError, match="level 7"):
        read(*FLEET, Phases_from="7")


def test_linked_summaries_are_no_aircraft_so_a_name_is_asked_for():
    tasks = row(1, "Open"), row(2, level=2), row(3, "Close"), row(4, level=2, after=[2])
    assert [note.asks for note in read(*tasks).warnings if note.asks] == ["Aircraft name"]
    assert [one.name for one in read(*tasks, Aircraft_name="OK-ABC").problem.aircraft] == ["OK-ABC"]


def test_phases_that_a_link_contradicts_are_refused():
    tasks = row(1, "Open"), row(2, level=2, after=[4]), row(3, "Close"), row(4, level=2)
    with pytest.raises(FileError, match="task 2 in Open waits for task 4 in Close"):
        read(*tasks, Phases_from="1")


def test_a_link_between_summaries_binds_all_under_them():
    first = row(1), row(2, level=2, start=at(1, 8)), row(3, level=2, start=at(0, 8))
    second = row(4, after=[1]), row(5, level=2), row(6, level=2), row(7, level=3)
    tasks = read(*first, *second, row(8, after=[ProjectLink("1", "SS", 60)])).problem.task_by_id
    assert tasks["5"].after == tasks["7"].after == ("2", "3")
    assert tasks["8"].links == (Link("3", "SS", 60, working=True),)


def test_large_summaries_need_few_links():
    first = row(1), *(row(n, level=2, start=at(0, 8)) for n in range(2, 102))
    second = row(102, after=[ProjectLink("1", lag=480)]), *(row(n, level=2, start=at(2, 8)) for n in range(103, 203))
    imported = read(*first, *second)
    assert sum(len(task.follows) for task in imported.problem.tasks) == 200
    assert check(imported.problem, imported.schedule) == () and quick(imported.problem).makespan == 2 * DAY + 17 * HOUR


def test_a_percentage_lag_becomes_a_time():
    imported = read(row(1), row(2, after=[ProjectLink("1", "SS", percent=Fraction(25))]))
    assert imported.problem.tasks[1].links == (Link("1", "SS", 120, working=True),) and "Percentage" in said(imported)


def test_units_become_crews_and_every_task_can_be_done():
    resources = resource("Airframe", 2), resource("Inspector"), resource("Sealant", kind="material")
    imported = read(row(1, by={"Sealant": 5, "Airframe": 3, "Inspector": "1/2"}), resources=resources)
    task = imported.problem.tasks[0]
    assert (task.group, task.crews, task.also_needs) == ("Airframe", 3, (("Inspector", 1),))
    assert [(group.name, group.crews) for group in imported.problem.groups] == [("Airframe", 3), ("Inspector", 1)]
    assert all(words in said(imported) for words in ("Sealant", "more than there is: Airframe", "such as 50%: ID 1"))


def test_work_is_divided_among_the_units_and_may_be_shared():
    resources = (resource("G", 4),)
    task = row(1, duration=None, work=960, by={"G": 2})
    assert read(task, resources=resources).problem.tasks[0].duration == 480
    shared = read(task, resources=resources, Max_crews="9").problem.tasks[0]
    assert (shared.duration, shared.man_hours, shared.crews, shared.max_crews) == (None, 16, 2, 4)


@pytest.mark.parametrize(("choice", "days"), [("groups", 1), ("people", 0), ("pinned people", 1)])
def test_an_overbooked_person_is_a_conflict_that_solving_settles(choice, days):
    resources = resource("Mechanic 1", group="Airframe"), resource("Mechanic 2", group="Airframe")
    tasks = [row(number, by={"Mechanic 1": 1}, start=at(0, 8)) for number in (1, 2)]
    imported = read(*tasks, resources=resources, Resources_as=choice)
    assert "Mechanic 1" in str(check(imported.problem, imported.schedule)[0])
    assert quick(imported.problem).makespan == days * DAY + 17 * HOUR


@pytest.mark.parametrize(
    ("constraint", "date", "not_before", "pinned", "due"),
    [
        (Constraint.AS_SOON_AS_POSSIBLE, None, None, None, None),
        (Constraint.AS_LATE_AS_POSSIBLE, None, None, None, None),
        (Constraint.MUST_START_ON, at(1, 8), None, at(1, 8), None),
        (Constraint.MUST_FINISH_ON, at(7, 12), None, at(4, 13), None),
        (Constraint.START_NO_EARLIER_THAN, at(1, 8), at(1, 8), None, None),
        (Constraint.START_NO_LATER_THAN, at(1, 8), None, None, at(1, 17)),
        (Constraint.FINISH_NO_EARLIER_THAN, at(2, 17), at(2, 8), None, None),
        (Constraint.FINISH_NO_LATER_THAN, at(2, 17), None, None, at(2, 17)),
    ],
)
def test_each_constraint(constraint, date, not_before, pinned, due):
    problem = read(row(1, constraint=constraint, constraint_date=date)).problem
    minutes = problem.tasks[0].not_before, problem.tasks[0].pinned_start, problem.aircraft[0].due
    assert [minute and MONDAY + timedelta(minutes=minute) for minute in minutes] == [not_before, pinned, due]


def test_an_aircrafts_summary_gives_its_arrival_and_due():
    summary = row(
        1, "OK-ABC", constraint=Constraint.START_NO_EARLIER_THAN, constraint_date=at(2, 8), deadline=at(4, 17)
    )
    problem = read(summary, row(2, level=2), row(3, "OK-DEF"), row(4, level=2)).problem
    assert [(one.arrival, one.due) for one in problem.aircraft] == [(56 * HOUR, 113 * HOUR), (8 * HOUR, None)]
    assert problem.tasks[0].not_before is None


@pytest.mark.parametrize(("constraint", "arrival"), [(Constraint.START_NO_EARLIER_THAN, 56), (None, 8)])
def test_an_aircraft_arrives_with_a_first_task_that_is_held_back(constraint, arrival):
    held = {"constraint": constraint, "constraint_date": at(2, 8)} if constraint else {}
    rows = row(1, "OK-ABC"), row(2, level=2, start=at(0, 8)), row(3, "OK-DEF"), row(4, level=2, start=at(2, 8), **held)
    assert [one.arrival for one in read(*rows).problem.aircraft] == [8 * HOUR, arrival * HOUR]


def test_a_fixed_date_that_has_passed_does_not_make_the_plan_impossible():
    imported = read(row(1, constraint=Constraint.MUST_START_ON, constraint_date=at(0, 8)), status_date=at(1, 8))
    assert quick(imported.problem).makespan == DAY + 17 * HOUR and "should have started" in said(imported)


def test_a_deadline_in_the_middle_is_kept_but_is_no_due_date():
    imported = read(row(1, deadline=at(0, 17)), row(2, after=[1]))
    assert imported.problem.aircraft[0].due is None and imported.problem.tasks[0].extra == (("Finish by", at(0, 17)),)
    assert "do not steer" in said(imported)


def test_progress_counts_from_the_status_date():
    done = row(1, start=at(0, 8), actual_start=at(0, 8), actual_finish=at(0, 15), percent_complete=100)
    begun = row(2, start=at(1, 8), actual_start=at(1, 8), percent_complete=50, remaining=240)
    slots = read(done, begun, status_date=at(2, 8)).schedule.slots
    assert (slots["1"].end, slots["2"].end) == (15 * HOUR, 2 * DAY + 12 * HOUR)
    assert read(done, begun).schedule.slots["2"].end == DAY + 17 * HOUR


def test_a_split_task_keeps_its_gap():
    imported = read(row(1, start=at(0, 8), splits=((at(0, 8), at(0, 12)), (at(2, 8), at(2, 12)))))
    assert imported.schedule.slots["1"].end == 2 * DAY + 12 * HOUR and not check(imported.problem, imported.schedule)


def test_an_inactive_summary_takes_its_tasks_and_their_links_along():
    imported = read(row(1, is_active=False), row(2, level=2), row(3, after=[2]))
    assert [(task.id, task.follows) for task in imported.problem.tasks] == [("3", ())]
    assert "Inactive tasks: IDs 1 and 2" in said(imported)


def test_custom_fields_named_like_rules_are_rules():
    task = read(row(1, fields=(("Tail", "OK-ABC"), ("Zone", "Wing"), ("Can pause", "perhaps")))).problem.tasks[0]
    assert (task.aircraft, task.zone, task.extra) == ("OK-ABC", "Wing", (("Can pause", "perhaps"),))


@pytest.mark.parametrize("seed", range(25))
def test_any_outline_with_forward_links_can_be_solved(seed):
    dice = random.Random(seed)
    resources = resource("A", 2), resource("B", group="Shop"), resource("C", "1/2", group="Shop")
    tasks, level = [], 0
    for number in range(1, 14):
        level = dice.randint(1, level + 1)
        links = [
            ProjectLink(
                str(earlier), dice.choice(["FS", "SS", "FF", "SF"]), dice.choice([0, 90, -60]), dice.random() < 0.3
            )
            for earlier in dice.sample(range(1, number), min(number - 1, dice.randint(0, 2)))
        ]
        by = {name: dice.choice([1, 1, "1/2"]) for name in dice.sample("ABC", dice.randint(0, 2))}
        task = row(number, level=level, after=links, by=by, start=at(dice.randint(0, 9), dice.randint(0, 23)))
        tasks.append(replace(task, duration=dice.choice([0, 45, 480, 900]), is_elapsed=dice.random() < 0.2))
    imported = read(*tasks, resources=resources, Resources_as=dice.choice(["groups", "people", "pinned people"]))
    assert {violation.rule for violation in check(imported.problem, imported.schedule)}.isdisjoint(
        {"missing", "shift", "duration"}
    )
    assert check(imported.problem, quick(imported.problem, initial=imported.schedule).schedule) == ()
