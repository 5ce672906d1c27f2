import random
from dataclasses import replace
from decimal import Decimal
from itertools import permutations

import pytest

from hangar_planner.analysis.risk import simulate
from hangar_planner.analysis.slack import slacks
from hangar_planner.analysis.why.explainer import Explainer
from hangar_planner.analysis.why.periods import Kind
from hangar_planner.model.checker import check
from hangar_planner.model.naming import Naming
from hangar_planner.model.problem import DAY, HOUR, Aircraft
from hangar_planner.model.schedule import Schedule
from tests.helpers import task
from tests.small_team import PEOPLE, in_pieces, named_plan, staffed


def explainer(case, **places):
    schedule = named_plan(case, **places)
    assert not check(case, schedule)
    return Explainer(case, schedule)


@pytest.mark.parametrize(
    ("asks", "sentence"),
    [
        ({"licences": ("B1",)}, "It waits 1 h for somebody with licence B1, taken by a."),
        ({"pinned_people": ("E1",)}, "It waits 1 h for E1, taken by a."),
        ({"crews": 3}, "It waits 1 h for G staff, taken by a."),
    ],
)
def test_it_names_whom_a_task_waits_for(asks, sentence):
    answer = explainer(staffed(task("a"), task("b", **asks)), a=(6, "E1"), b=(7, "E1")).task("b")
    assert answer.notes == (f"{sentence} It waits 6 h for nights.",)


def test_it_names_the_second_inspection():
    case = staffed(task("fit", crews=2), task("a", 2 * HOUR), task("inspect", independent_of=("fit",)))
    note = explainer(case, fit=(6, "E2", "E3"), a=(6, "E1"), inspect=(8, "E1")).task("inspect").notes[0]
    assert "2 h for G staff" in note and "Those who are free work on fit, of which it must be independent." in note


def test_it_names_the_handover_and_the_licence_that_no_earlier_shift_has():
    case = staffed(task("a", 3 * HOUR, can_hand_over=False, not_before=12 * HOUR))
    assert "2 h for L2. It cannot be handed over" in explainer(case, a=(14, "L2")).task("a").notes[0]
    case = staffed(task("a", licences=("B1",), not_before=7 * HOUR), people=PEOPLE[1:])
    assert "7 h for a shift with licence B1" in explainer(case, a=(14,)).task("a").notes[0]


def test_it_says_why_a_task_went_to_another_group():
    case = staffed(task("a", crews=3), task("b", or_groups=(("Contractor", 30),)))
    assert explainer(case, a=(6,), b=(6, "Contractor")).task("b").notes[1] == (
        "It went to Contractor. With G it would wait for G staff, taken by a."
    )
    assert "would not end before Mon 1 Mar 08:00" in explainer(case, a=(6,), b=(7, "Contractor")).task("b").notes[1]
    assert "G does not have the crews for it on duty" in explainer(case, a=(6,), b=(2, "Contractor")).task("b").notes[1]


def test_it_says_why_a_task_is_split():
    case = staffed(task("long", man_hours=Decimal(11), max_crews=3, can_split=True), task("urgent", 6 * HOUR, crews=3))
    pieces = in_pieces((6, 7, "E1", "E2", "E3"), (13, 14, "E1", "E2", "E3"), (14, 16, "L1", "L2"), (16, 17, "L1"))
    assert list(explainer(case, long=pieces, urgent=(7,)).task("long").notes[1:]) == [
        "It is put aside Mon 1 Mar 07:00 – 13:00. At first it waits for G staff, taken by urgent.",
        "From Mon 1 Mar 14:00 it has 2 crews in place of 3, as no more are on duty.",
        "From Mon 1 Mar 16:00 it has 1 crew in place of 2.",
    ]


def random_plan(seed):
    """Each task stands at the first half hour at which some people can do it, or a little later."""
    dice = random.Random(seed)
    tasks = [
        task(
            f"t{number}",
            dice.choice([60, 150, 300]),
            crews=dice.choice([1, 1, 2]),
            licences=dice.choice([(), ("B1",)]),
            can_hand_over=dice.random() < 0.7,
            can_pause=dice.random() < 0.8,
            independent_of=("t0",) if number == 4 else (),
            pinned_people=("E2",) if number == 5 else (),
        )
        for number in range(7)
    ]
    tasks[0] = replace(tasks[0], crews=1, duration=60)
    tasks[4], tasks[5] = replace(tasks[4], crews=1), replace(tasks[5], licences=())
    case, slots = staffed(*tasks), {}
    for one in tasks:
        starts = range(6 * HOUR + dice.choice([0, 0, 90]), 5 * DAY, 30)
        slots[one.id] = next(slot for start in starts for slot in valid_slots(case, slots, one, start, [()]))
    return case, Schedule(slots)


def valid_slots(case, slots, one, start, wishes):
    naming = Naming(case, slots)
    for wish in wishes:
        slot = naming.slot(one, start, one.crews, wish=wish)
        if all(breach.rule == "missing" for breach in check(case, Schedule({**slots, one.id: slot}))):
            yield slot


@pytest.mark.parametrize("seed", range(12))
def test_a_task_can_start_earlier_with_some_team_only_where_nothing_is_said_to_hold_it(seed):
    case, schedule = random_plan(seed)
    why = Explainer(case, schedule)
    wishes = list(permutations(case.person_by_name, 2))
    for one in case.tasks:
        others = {name: slot for name, slot in schedule.slots.items() if name != one.id}
        for period in why.task(one.id).chain.periods:
            can_start = any(valid_slots(case, others, one, period.end - 1, wishes))
            assert can_start == (period.cause.kind is Kind.NOTHING), period


@pytest.mark.usefixtures("solver")
@pytest.mark.parametrize("can_split", [False, True])
def test_started_work_can_slip_until_its_licence_holder_is_needed(can_split):
    started = task("a", 2 * HOUR, licences=("B1",), actual_start=6 * HOUR, remaining=HOUR, can_split=can_split)
    signing = task("sign", 11 * HOUR, licences=("B1",), pinned_start=11 * HOUR)
    case = staffed(started, signing, now=7 * HOUR)
    slack = slacks(case, named_plan(case, a=(6,), sign=(11,)))
    assert slack == {"a": 3 * HOUR, "sign": 0}


@pytest.mark.usefixtures("solver")
def test_risk_keeps_to_the_one_licence_holder_and_is_not_late_of_itself():
    case = staffed(task("a", 2 * HOUR, licences=("B1",)), task("b", 2 * HOUR, licences=("B1",)))
    risk = simulate(case, named_plan(case, a=(6,), b=(8,)), runs=40, spread=20)
    assert risk.pessimism == 0
    assert 9 * HOUR < risk.finish.ends.min() < risk.finish.planned < risk.finish.ends.max() < 11 * HOUR


def test_it_says_whose_licence_is_for_another_type_and_counts_lateness_in_days():
    people = [replace(one, licences=("B1 A320",)) if one.name == "E2" else one for one in PEOPLE]
    aircraft = [Aircraft(name="A", type="B737", due=0), Aircraft(name="B", type="A320")]
    tasks = task("a", not_before=DAY), task("b", licences=("B1",), not_before=DAY)
    answer = explainer(staffed(*tasks, people=people, aircraft=aircraft), a=(30, "E1"), b=(31, "E1")).release("A")
    assert answer.headline.startswith("Released 1 d 8 h late")
    assert answer.notes[1].endswith("The B1 of E2 does not cover the B737.")
    assert answer.as_text().count("does not cover") == 1
