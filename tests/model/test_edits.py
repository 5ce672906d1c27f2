from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from hangar_planner import Absence, Aircraft, Group, check
from hangar_planner.model import edits, merging, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project
from hangar_planner.model.roster import Roster
from tests.helpers import DAY_SHIFT, plan, problem, starts, task
from tests.synthetic import MONDAY


def duty(case, group, *minutes):
    return Roster(case).on_duty(group, 0, 14 * DAY).at(list(minutes)).tolist()


def test_a_link_that_would_close_a_circle_through_steps_and_phases_is_refused():
    case = problem(task("a", step=1), task("b", step=2, phase=1), task("c", group="H", phase=2))
    with pytest.raises(EditError, match="circle"):
        edits.linked(case, "c", "a")
    assert edits.linked(case, "a", "c").task_by_id["c"].after == ("a",)


def test_deleting_and_duplicating_keep_the_links_whole():
    case = problem(task("a", pinned_start=0), task("b", after=("a",)))
    assert edits.without_tasks(case, ["a"]).tasks == (task("b"),)
    assert edits.duplicates(case, ["a", "b"]) == [task("a-2"), task("b-2", after=("a-2",))]


def test_another_start_keeps_every_date():
    case = problem(task("a", not_before=100), aircraft=[Aircraft(name="A", due=900)], now=50)
    earlier = edits.counted_from(case, MONDAY - timedelta(hours=1))
    assert (earlier.tasks[0].not_before, earlier.aircraft[0].due, earlier.settings.now) == (160, 960, 110)
    assert starts(carried_over(case, earlier, plan(case, a=100))) == {"a": 160}


def test_advancing_records_what_is_done_and_what_remains():
    case = problem(task("a"), task("b", 10 * HOUR), task("c", aircraft="B", group="H"), shifts=[DAY_SHIFT])
    schedule = plan(case, a=8 * HOUR, b=9 * HOUR, c=8 * HOUR)
    later = what_if.advanced(case, schedule, 20 * HOUR, not_started=["c"])
    progress = [(t.actual_start, t.actual_end, t.remaining) for t in later.tasks]
    assert progress == [(480, 540, None), (540, None, 180), (None, None, None)]
    carried = carried_over(case, later, schedule)
    assert carried == schedule
    assert [(v.rule, v.tasks) for v in check(later, carried)] == [("now", ("c",))]


def test_more_crews_come_only_in_working_hours_and_overtime_only_outside_them():
    case = problem(task("a"), groups=[Group(name="G", crews=2)], shifts=[DAY_SHIFT])
    moments = (7 * HOUR, 9 * HOUR, 17 * HOUR, 19 * HOUR)
    assert duty(what_if.crew_change(case, "G", 1, 0, DAY), "G", *moments) == [0, 3, 0, 0]
    assert duty(what_if.crew_change(case, "G", -1, 0, DAY), "G", *moments) == [0, 1, 0, 0]
    assert duty(what_if.overtime(case, None, None, 8 * HOUR, 18 * HOUR), "G", *moments) == [0, 2, 2, 0]
    with pytest.raises(EditError, match="absence"):
        what_if.overtime(replace(case, absences=[Absence(start=0, end=DAY)]), "G", 1, 0, HOUR)


def test_a_finding_follows_its_task_and_holds_up_what_followed():
    case = what_if.finding(
        problem(task("a", zone="Z", phase=1), task("b", after=("a",))), "a", "H", Decimal(2), "Crack"
    )
    found = case.task_by_id["a-F1"]
    assert (found.follows, found.zone, found.phase, found.minutes(1)) == (("a",), "Z", 1, 120)
    assert case.task_by_id["b"].after == ("a", "a-F1")


def test_an_overrun_of_shared_work_adds_just_that_time_with_the_planned_crews():
    case = problem(task("a", man_hours=1, max_crews=3), groups=[Group(name="G", crews=3)])
    assert what_if.overrun(case, plan(case, a=(0, 3)), "a", 7).tasks[0].minutes(3) == 27


def test_a_copied_aircraft_has_fresh_work_with_its_own_links():
    case = problem(task("a", actual_start=0, actual_end=9), task("b", after=("a",), not_before=30))
    copies = what_if.copied_aircraft(case, "A", "N", 100, None).tasks[2:]
    assert copies == (task("N a", aircraft="N"), task("N b", aircraft="N", after=("N a",)))
    not_begun = problem(task("b", not_before=30))
    assert what_if.copied_aircraft(not_begun, "A", "N", 100, None).tasks[-1].not_before == 130


def test_an_update_keeps_pins_progress_and_other_aircraft():
    current = problem(
        task("a", actual_start=0, actual_end=60), task("b", pinned_start=90), task("c"), task("x", aircraft="B")
    )
    merged = merging.updated(current, problem(task("a"), task("b", 75), task("d"), start=None))
    assert set(merged.task_by_id) == {"a", "b", "d", "x"}
    assert (merged.tasks[0].actual_end, merged.tasks[1].pinned_start, merged.tasks[1].duration) == (60, 90, 75)
    assert merged.settings.start == MONDAY


def test_a_package_keeps_its_dates_and_gets_ids_of_its_own():
    package = problem(
        task("a", aircraft="B", not_before=5), task("b", aircraft="B", after=("a",)), start=MONDAY + timedelta(days=1)
    )
    merged = merging.with_package(problem(task("a")), package)
    assert [(t.id, t.after, t.not_before) for t in merged.tasks[1:]] == [("B a", (), DAY + 5), ("B b", ("B a",), None)]
    with pytest.raises(EditError, match="already has work for B"):
        merging.with_package(merged, package)


def test_deleting_a_scenario_keeps_the_baseline_and_names_stay_distinct():
    project = Project.of(problem(task("a")))
    project = replace(project.branched(project.scenario).branched(project.scenario), baseline=2, current=0)
    assert [s.name for s in project.scenarios] == ["Main plan", "Main plan (2)", "Main plan (3)"]
    left = project.without(0)
    assert left.scenario.name == left.scenarios[left.baseline].name == "Main plan (3)"
