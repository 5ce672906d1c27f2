"""What the morning tells the planner is true, and leaves out what is no news."""

from dataclasses import replace
from decimal import Decimal

from hangar_planner import Absence, Aircraft, Group, Person, Shift
from hangar_planner.files import finding_cells as cells
from hangar_planner.files.kinds import Notation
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


def test_a_finding_cannot_ask_for_the_licence_of_another_type():
    people = [Person(name="P", groups=("G",), licences=("B1 A320", "B1 B737"))]
    case = problem(
        task("a"), aircraft=[Aircraft(name="A", type="B737"), Aircraft(name="B", type="A320")], people=people
    )
    rows = {
        number: {cells.FOUND_IN: "a", cells.HOURS: "1", cells.LICENCE: licence}
        for number, licence in enumerate(("B1", "B1 A320"))
    }
    _, added, (fault,) = cells.FindingRows(case, None, Notation()).added(rows)
    assert list(added) == [0] and "for another type" in fault.message


def waiting_for_the_finding(*tasks):
    found = with_finding(problem(*tasks), None, FindingCard(found_in="look", man_hours=Decimal(1)))
    return {one.id for one in found.tasks if "look-F1" in one.after}


def test_without_phases_a_finding_holds_up_what_is_next_even_if_its_card_has_been_left_behind():
    done = {"actual_start": 0, "actual_end": 60}
    past = task("look", **done), task("service", after=("look",), **done)
    end = task("sign", after=("close",)), task("release", 0, after=("sign",))
    assert waiting_for_the_finding(*past, task("close", after=("service",)), *end) == {"close"}
    fork = task("left", after=("service",)), task("right", after=("service",)), task("close", after=("left", "right"))
    assert waiting_for_the_finding(*past, *fork, *end) == {"sign", "release"}
