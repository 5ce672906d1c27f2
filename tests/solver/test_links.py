"""Links with a type and a lag, in cases small enough to work out by hand."""

import pytest

from hangar_planner import Aircraft, Group, Link, NoPlanError, Shift, replan
from hangar_planner.analysis.slack import slacks
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.solver import portfolio
from tests.helpers import DAY_SHIFT, plan, problem, quick, starts, task


def pair(*link, first=None, second=None, **more):
    """Two hours of G, and then one of H."""
    tasks = task("a", 120, **first or {}), task("b", group="H", links=(Link("a", *link),), **second or {})
    return problem(*tasks, parallel=True, **more)


@pytest.mark.parametrize(
    ("link", "start"),
    [(("FS", 30), 150), (("FS", -45), 75), (("SS", 0), 0), (("SS", 90), 90), (("FF", 0), 60), (("SF", 200), 140)],
)
def test_each_type_ties_the_right_ends_and_the_plan_is_proven(link, start):
    result = quick(pair(*link))
    assert starts(result.schedule) == {"a": 0, "b": start}
    assert result.optimal and result.lower_bound == max(120, start + 60)


def test_a_working_lag_counts_the_later_tasks_group():
    shifts = [DAY_SHIFT, Shift(group="H", days=(0, 2), start=9 * HOUR, end=13 * HOUR)]
    result = quick(pair("FS", 5 * HOUR, True, shifts=shifts))
    assert starts(result.schedule)["b"] == 2 * DAY + 11 * HOUR  # three hours on Monday, two on Wednesday
    assert result.optimal


def test_an_end_that_is_held_over_a_night_comes_as_soon_as_it_can():
    assert quick(pair("FF", 10 * HOUR, shifts=[DAY_SHIFT])).schedule.slots["b"] == (15 * HOUR + 1, DAY + 481, 1)


def test_a_working_lag_counts_from_recorded_work_before_the_plan_starts():
    done = {"actual_start": -DAY + 8 * HOUR, "actual_end": -DAY + 10 * HOUR}
    assert starts(quick(pair("FS", 7 * HOUR, True, first=done, shifts=[DAY_SHIFT])).schedule)["b"] == 9 * HOUR


@pytest.mark.parametrize("enumerates", [True, False])
def test_a_task_overtakes_its_predecessor_on_one_crew_where_that_pays(enumerates, monkeypatch):
    if not enumerates:
        monkeypatch.setattr(portfolio, "try_everything", lambda *_, **__: False)
    urgent = task("b", aircraft="B", links=(Link("a", "FS", -4 * HOUR),))
    case = problem(task("a", 120), urgent, aircraft=[Aircraft(name="B", due=HOUR)])
    assert starts(quick(case).schedule) == {"a": 60, "b": 0}


def test_a_pinned_task_takes_fewer_crews_to_end_late_enough():
    shared = {"man_hours": 2, "max_crews": 2, "pinned_start": 0}
    assert quick(pair("FF", 0, second=shared, groups=[Group(name="H", crews=2)])).schedule.slots["b"] == (0, 120, 1)


def test_a_pin_that_a_link_forbids_is_named():
    with pytest.raises(
        NoPlanError, match=r"No plan can.*as early as it can be(.|\n)*b ends at .*once a ends, not sooner.*pin on b"
    ):
        quick(pair("FF", 0, second={"pinned_start": 0}))


def test_a_circle_of_any_types_is_named():
    with pytest.raises(NoPlanError, match="circle"):
        quick(pair("SS", 0, first={"links": (Link("b", "FF"),)}))


def test_a_working_lag_of_a_group_that_never_works_is_named():
    milestone = task("b", 0, group="H", links=(Link("a", "FS", HOUR, working=True),))
    with pytest.raises(NoPlanError, match=r"column After\) has a lag of 1 h of working time, but H is never on duty"):
        quick(problem(task("a"), milestone, groups=[Group(name="H", crews=0)]))


def test_a_replan_moves_only_what_the_link_forces():
    case = pair("FF", 0, first={"not_before": 30})
    tasks = (*case.tasks, task("c", group="K", links=(Link("a", "SS"),)))
    case = problem(*tasks, parallel=True)
    result = replan(case, plan(case, a=0, b=60, c=45), iterations=60, workers=1)
    assert starts(result.schedule) == {"a": 30, "b": 90, "c": 45}


def test_slack_goes_by_the_tied_ends():
    case = problem(*pair("SS", 30).tasks, task("long", 300, group="K"), parallel=True)
    assert slacks(case, quick(case).schedule) == {"a": 180, "b": 210, "long": 0}
