"""A re-plan is told by what it changes for the next shifts."""

from hangar_planner.model import edits
from hangar_planner.model.changes import changes_ahead
from hangar_planner.model.problem import DAY, Aircraft
from tests.helpers import plan, problem, task

CASE = problem(*(task(f"t{number}") for number in range(20)), now=0)
STARTS = {f"t{number}": number * DAY // 2 for number in range(20)}


def told(of, moved):
    return changes_ahead(of, plan(of, **STARTS), plan(of, **STARTS | {name: STARTS[name] + 5 for name in moved}))


def test_many_changes_are_told_by_their_time():
    assert told(CASE, STARTS) == "2 tasks change in the next 24 hours, and 18 later"
    assert told(CASE, list(STARTS)[2:]) == "18 tasks change, none of them in the next 24 hours"


def test_few_changes_and_plans_without_a_now_are_counted():
    assert told(CASE, ["t0", "t9"]) == "2 tasks moved"
    assert told(edits.with_settings(CASE, now=None), STARTS) == "20 tasks moved"


def test_reserve_is_not_counted():
    of = problem(task("a"), aircraft=[Aircraft(name="A", findings=50)], plan_for_findings=True)
    before, after = (plan(of, a=0, **{"Reserve A G 1": start}) for start in (60, 90))
    assert changes_ahead(of, before, after) == "0 tasks moved"
