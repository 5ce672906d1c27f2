"""What the morning tells the planner is true, and leaves out what is no news."""

from dataclasses import replace
from decimal import Decimal

from hangar_planner import Absence, Group, Shift
from hangar_planner.model.effects import of_other_duty
from hangar_planner.model.findings import FindingCard, with_finding
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.standing import waiting_tasks
from hangar_planner.model.turns import taking_turns
from tests.helpers import problem, task


def test_a_short_wait_for_a_crew_is_counted_but_not_listed():
    tasks = [task(name, 200, actual_start=0, remaining=left) for name, left in (("a", 5), ("b", 90), ("c", 95))]
    held, words = taking_turns(problem(*tasks, parallel=True, now=10), None)
    assert [one.hold_until for one in held.tasks] == [None, 15, 105]
    assert "On hold: c until" in words and words.endswith("1 task will wait for less than an hour.")
    assert [one.id for _, one in waiting_tasks(held, held.tasks)] == ["c"]


def test_a_break_is_not_the_thinnest_moment_of_an_absence():
    halves = [Shift(start=7 * HOUR, end=12 * HOUR), Shift(start=13 * HOUR, end=16 * HOUR)]
    before = problem(task("a"), groups=[Group(name="G", crews=6)], shifts=halves)
    after = replace(before, absences=(Absence(group="G", crews=1, start=0, end=DAY),))
    assert of_other_duty(before, after).endswith("G has 5 crews left.")


def test_a_finding_may_have_as_many_crews_as_the_card_of_its_group_that_found_it():
    case = problem(task("look", man_hours=6, max_crews=3), task("other", group="H"))
    card = FindingCard(found_in="look", man_hours=Decimal(14))
    assert with_finding(case, None, card).tasks[-1].crew_choices == range(1, 4)
    assert with_finding(case, None, replace(card, group="H")).tasks[-1].crew_choices == range(1, 2)
