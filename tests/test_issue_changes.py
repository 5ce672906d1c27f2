"""The list of changes since an issue, and the hours against the first."""

from dataclasses import fields, replace
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from hangar_planner import Absence, Aircraft, Bay, Group, Schedule, Shift, Zone
from hangar_planner.analysis.hours import hours_of
from hangar_planner.analysis.issue_changes.by_shift import Choice, Section
from hangar_planner.analysis.issue_changes.change import Kind
from hangar_planner.analysis.revision import Comparison, revision_of
from hangar_planner.files import columns
from hangar_planner.model import edits, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.issues import issued_schedule
from hangar_planner.model.problem import DAY, HOUR, Overtime
from hangar_planner.model.project import Project
from tests.helpers import plan, problem, task

TIME = datetime(2027, 3, 1, 5, 50)
CASE = problem(
    task("a", 4 * HOUR, description="Open"),
    task("b", man_hours=4, max_crews=2, group="H", also_needs=(("Inspector", 1),)),
    task("c", 2 * HOUR, aircraft="B", zone="Tail"),
    task("z", HOUR, description="Release"),
    aircraft=[Aircraft(name="A", arrival=0, due=5 * DAY), Aircraft(name="B")],
    groups=[Group(name="G", crews=2), Group(name="H", crews=2)],
    shifts=[Shift(start=6 * HOUR, end=14 * HOUR), Shift(start=14 * HOUR, end=22 * HOUR)],
    zones=[Zone(name="Tail", crews=2)],
    bays=[Bay(name="North"), Bay(name="South")],
    parallel=True,
)
STARTS = {"a": 6 * HOUR, "b": 10 * HOUR, "c": 2 * DAY + 6 * HOUR, "z": 3 * DAY + 6 * HOUR}
BAYS = {"A": "North", "B": "South"}
PLAN = plan(CASE, BAYS, **STARTS)
ISSUED = Project.of(CASE, PLAN).issued(TIME)


def edited(name, **changes):
    return edits.with_tasks(CASE, [replace(CASE.task_by_id[name], **changes)])


def after(case, schedule=None):
    return ISSUED.with_plan(case, schedule or carried_over(CASE, case, PLAN))


def moved(**starts):
    return after(CASE, plan(CASE, BAYS, **STARTS | starts))


def told(project):
    return [(change.task or change.aircraft, change.text) for change in Comparison.of(project).changes.changes]


# fmt: off
EDITS = [
    (moved(a=7 * HOUR), "a", "Starts 1 h later: Mon 1 Mar 07:00 instead of 06:00."),
    (moved(b=(10 * HOUR, 2)), "b", "Ends 2 h sooner: Mon 1 Mar 12:00 instead of 14:00. 2 crews instead of 1."),
    (moved(z=5 * DAY + 6 * HOUR), "A",
     "Released 2 d later: Sat 6 Mar 07:00 instead of Thu 4 Mar 07:00. It is then 7 h late."),
    (after(edits.with_tasks(CASE, [task("f", found_in="a", pinned_start=12 * HOUR)])), "f",
     "Finding from a: Mon 1 Mar 12:00 to 13:00, 1 crew."),
    (after(edits.without_tasks(CASE, ["a"])), "a", "Removed from Mon 1 Mar 06:00."),
    (after(edited("a", crews=2)), "a", "2 crews instead of 1."),
    (after(edited("a", group="H")), "a", "Goes to H from G."),
    (after(edited("a", duration=5 * HOUR)), "a",
     "Ends 1 h later: Mon 1 Mar 11:00 instead of 10:00. Takes 5 h instead of 4 h."),
    (after(edited("a", description="Open up")), "a", 'The description was "Open".'),
    (after(edited("c", zone=None, after=("a",))), "c", "Now follows a. Zone: no longer Tail."),
    (after(edited("c", not_before=DAY)), "c", "Not before: now Tue 2 Mar 00:00."),
    (after(edited("c", extra=(("Kit", "K7"),))), "c", "Kit: now K7."),
    (after(CASE, Schedule(PLAN.slots, {"A": "South", "B": "South"})), "A", "Stands in South instead of North."),
    (after(edits.with_aircraft(CASE, "A", arrival=HOUR)), "A", "Arrives 1 h later: Mon 1 Mar 01:00 instead of 00:00."),
    (after(edits.with_aircraft(CASE, "B", due=4 * DAY)), "B", "Due Thu 4 Mar, where it had no date."),
    (after(replace(CASE, absences=[Absence(group="H", start=DAY, end=DAY + HOUR, crews=1)])), "",
     "1 crew away from Tue 2 Mar 00:00 to 01:00."),
    (after(replace(CASE, overtime=[Overtime(start=22 * HOUR, end=23 * HOUR)])), "",
     "Overtime for all crews from Mon 1 Mar 22:00 to 23:00."),
    (after(replace(CASE, shifts=CASE.shifts[:1])), "",
     "Withdrawn: shift on Mon-Sun from 14:00 to 22:00 with all crews."),
    (after(replace(CASE, groups=[Group(name="G", crews=3), *CASE.groups[1:]])), "", "G, Crews: 3 instead of 2."),
    (after(replace(CASE, bays=[*CASE.bays, Bay(name="West")])), "", "West is new in Bays."),
    (after(replace(CASE, moves={("G", "H"): 5})), "", "The move from G to H takes 5 min instead of 0 min."),
    (after(edits.with_settings(CASE, objective="ground time")), "", "Objective: ground time instead of finish."),
    (after(edits.renamed(CASE, "tasks", {"a": "a1"})), "a1", "a is now called a1."),
    (after(edits.renamed(CASE, "groups", {"G": "Engines"})), "", "G is now called Engines."),
    (after(edits.renamed(CASE, "groups", {"Inspector": "QA"})), "", "Inspector is now called QA."),
    (after(edits.renamed(CASE, "zones", {"Tail": "Fin"})), "", "Tail is now called Fin."),
    (after(edits.renamed(CASE, "aircraft", {"A": "X"}), Schedule(PLAN.slots, {"X": "North", "B": "South"})), "X",
     "A is now called X."),
]
# fmt: on


@pytest.mark.parametrize(("project", "name", "text"), EDITS, ids=[text for _, _, text in EDITS])
def test_each_kind_of_edit_is_told_in_words(project, name, text):
    others = [(who, words) for who, words in told(project) if (who, words) != (name, text)]
    assert (name, text) in told(project) and len(others) <= (name == "A" and text.startswith("Released"))
    assert str(revision_of(project)) == "Changed since revision 1 of Mon 1 Mar 05:50"


def test_every_field_of_a_row_has_a_column_by_which_its_change_is_told():
    for table in (*columns.ROW_TABLES, columns.SETTINGS):
        meant = {field.name for field in fields(table.row_type)} - {"row", "extra"}
        if table is columns.TASKS:
            meant = meant - {"after", "links", "is_reserve"} | {"written_links"}
        assert meant == {column.field for column in table.columns}


def test_progress_that_went_to_plan_bookings_and_another_start_are_no_change():
    assert str(revision_of(Project.of(CASE, PLAN))) == "Not issued"
    case = what_if.advanced(CASE, PLAN, 11 * HOUR)
    case = edits.with_tasks(case, [replace(case.task_by_id["a"], booked_hours=Decimal(5))])
    case = edits.counted_from(case, CASE.settings.start - timedelta(hours=30))
    project = after(case)
    assert project.scenario.schedule.slots["a"].start == 36 * HOUR and told(project) == []
    assert str(revision_of(project)) == "Revision 1, issued Mon 1 Mar 05:50"
    assert issued_schedule(project.issues.last, case) == project.scenario.schedule


def test_progress_off_plan_is_told_to_the_shifts_that_it_affects():
    now = DAY + 6 * HOUR
    done_late = replace(CASE.task_by_id["a"], actual_start=6 * HOUR, actual_end=12 * HOUR)
    under_way = replace(CASE.task_by_id["b"], actual_start=10 * HOUR, remaining=HOUR)
    done_early = replace(CASE.task_by_id["c"], actual_start=8 * HOUR, actual_end=10 * HOUR)
    case = edits.with_settings(edits.with_tasks(CASE, [done_late, under_way, done_early]), now=now)
    lines = Comparison.of(after(case)).changes.lines()
    assert [(line.section, line.group, line.change.task or line.change.aircraft) for line in lines] == [
        (Section.NEXT, "H", "b"),
        (Section.NEXT, "Inspector", "b"),
        (Section.GENERAL, "", "B"),
        (Section.LATER, "G", "c"),
        (Section.PAST, "G", "a"),
    ]
    assert lines[0].change.text == "Under way, and ends 17 h later: Tue 2 Mar 07:00 instead of Mon 1 Mar 14:00."


def test_each_of_the_next_shifts_hears_of_work_that_leaves_or_joins_it():
    case = replace(edited("c", group="H"), absences=[Absence(start=4 * DAY + 6 * HOUR, end=4 * DAY + 7 * HOUR)])
    changes = Comparison.of(after(case, plan(case, BAYS, **STARTS | {"a": 15 * HOUR}))).changes

    def listed(**choice):
        return [(line.shift.start // HOUR, line.group, line.change.task) for line in changes.lines(Choice(**choice))]

    assert listed() == [(6, "G", "a"), (14, "G", "a"), (54, "G", "c"), (54, "H", "c"), (102, "", "")]
    assert changes.summary() == "1 change in the next 24 hours and 2 later"
    assert listed(group="H") == [(54, "H", "c"), (102, "", "")]
    assert listed(when=changes.shifts[1]) == [(14, "G", "a")]
    assert listed(when=Section.LATER, aircraft="B", group="G") == [(54, "G", "c")]
    assert listed(kind=Kind.DUTY) == listed(words="AWAY all") == [(102, "", "")]


def test_hours_are_set_against_the_first_issue_that_held_the_aircraft():
    without_a = replace(edits.without_tasks(CASE, "abz"), aircraft=CASE.aircraft[1:])
    project = Project.of(without_a, plan(without_a, c=STARTS["c"])).issued(TIME)
    project = project.with_plan(CASE, PLAN).issued(TIME)
    project = project.with_plan(CASE, plan(CASE, BAYS, **STARTS | {"z": 4 * DAY + 6 * HOUR})).issued(TIME)
    done = replace(
        CASE.task_by_id["a"], actual_start=6 * HOUR, actual_end=10 * HOUR, bookings=((9 * HOUR, Decimal(6)),)
    )
    begun = replace(CASE.task_by_id["b"], actual_start=10 * HOUR, done_percent=Decimal(25))
    case = edits.with_settings(edits.with_tasks(CASE, [done, begun]), now=13 * HOUR)
    case = edits.renamed(case, "aircraft", {"A": "X"})
    hours = hours_of("X", case, carried_over(CASE, case, PLAN), project.issues)
    assert (hours.revision, hours.lead) == (2, pytest.approx(-2))
    assert [hours.issued.at(at * HOUR) for at in (0, 8, 13, 24, 100)] == pytest.approx([0, 2, 7, 8, 9])
    assert [hours.earned.at(at * HOUR) for at in (8, 10, 13)] == pytest.approx([2, 4, 5])
    assert [hours.planned.at(at * HOUR) for at in (13, 16, 100)] == pytest.approx([5, 8, 9])
    assert [hours.spent.at(at * HOUR) for at in (8, 13)] == [0, 6]
    assert [releases.get("X") for releases in project.issues.releases(case)] == [None, 79 * HOUR, 103 * HOUR]
    assert hours_of("B", case, PLAN, project.issues).spent is None
