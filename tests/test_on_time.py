import random
from dataclasses import replace
from itertools import pairwise, permutations, product
from threading import Event

import numpy as np
import pytest

from hangar_planner import Aircraft, Group, Shift, check, measure
from hangar_planner.analysis.advice_words import on_time_verdict
from hangar_planner.analysis.fewest_hours.exchanging import Exchange
from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.on_time import get_out_on_time, widest_choices
from hangar_planner.analysis.timed_search import Timer
from hangar_planner.model.extra_shift_offers import overtime_offers
from hangar_planner.model.extra_shifts import Kind, OvertimeLimits, with_shifts
from hangar_planner.model.problem import DAY, HOUR, WEEK, Absence, Link, Overtime, Person
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import clipped
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.small_team import PEOPLE, named_plan, staffed

pytestmark = pytest.mark.usefixtures("solver")
WEEKDAYS = Shift(start=8 * HOUR, end=16 * HOUR, days=(0, 1, 2, 3, 4))
HALF_HOUR = 30


def answer_for(case, schedule=None, **limits):
    """The time is ample: on problems this small the search ends by itself."""
    schedule = schedule or quick(case).schedule
    answer = get_out_on_time(case, schedule, "A", OvertimeLimits(**limits), seconds=120)
    assert not check(answer.outcome.problem, answer.outcome.schedule)
    assert answer.outcome.problem == with_shifts(case, answer.outcome.shifts)
    return answer


def hours_of(answer):
    return [(s.start / HOUR, s.end / HOUR, s.people or s.group, s.crews) for s in answer.outcome.shifts]


def can_meet(case, deadlines, extra):
    """By trying every order, in half hours. `extra` is each group's overtime on Monday evening and Tuesday morning."""
    on_duty = {
        group: [*range(16, 32 + evening), *range(64 - morning, 80), *range(112, 128), *range(160, 200)]
        for group, (evening, morning) in extra.items()
    }
    for order in permutations(case.tasks):
        ends, free = {}, dict.fromkeys(extra, 0)
        for one in order:
            if not ends.keys() >= set(one.after):
                break
            ready = max([free[one.group], *(ends[name] for name in one.after)])
            last = [step for step in on_duty[one.group] if step >= ready][one.duration // HALF_HOUR - 1]
            ends[one.id] = free[one.group] = last + 1
            if ends[one.id] * HALF_HOUR > deadlines[one.aircraft]:
                break
        else:
            return True
    return False


def tiny_late_case(seed):
    rng = random.Random(seed)
    tasks = []
    for k, aircraft in enumerate("AAAB"):
        after = tuple(other.id for other in tasks if other.aircraft == aircraft and rng.random() < 0.7)
        tasks.append(task(f"t{k}", rng.randint(5, 9) * HALF_HOUR, aircraft, rng.choice("GH"), after=after))
    case = problem(*tasks, parallel=True, shifts=[DAY_SHIFT], now=8 * HOUR, groups=[Group(name="G"), Group(name="H")])
    schedule = quick(case).schedule
    ends = {visit.aircraft: visit.end for visit in measure(case, schedule).visits}
    due = min(ends["A"] - rng.randint(1, 8) * HALF_HOUR, DAY + 16 * HOUR)
    return replace(case, aircraft=[Aircraft(name="A", due=due), Aircraft(name="B")]), schedule, ends | {"A": due}


@pytest.mark.parametrize("seed", range(12))
def test_the_overtime_is_the_least_that_brute_force_finds_and_all_of_it_is_used(seed):
    case, schedule, deadlines = tiny_late_case(seed)
    answer = answer_for(case, schedule, beside_a_shift=2 * HOUR)
    choices = sorted(product((0, 2, 3, 4), repeat=4), key=sum)
    least = next((sum(c) / 2 for c in choices if can_meet(case, deadlines, {"G": c[:2], "H": c[2:]})), None)
    outcome = answer.outcome
    assert outcome.schedule.slots["t3"].end <= deadlines["B"]
    assert (answer.late == 0) == (least is not None)
    if least is not None:
        assert answer.man_hours == least
    for shift in outcome.shifts:
        assert check(with_shifts(case, [other for other in outcome.shifts if other is not shift]), outcome.schedule)


def test_only_the_crews_that_are_needed_stay_on():
    late = [Aircraft(name="A", due=20 * HOUR)]
    case = problem(
        task("a", 10 * HOUR, crews=2),
        groups=[Group(name="G", crews=5)],
        shifts=[DAY_SHIFT],
        aircraft=late,
        now=8 * HOUR,
    )
    answer = answer_for(case)
    assert hours_of(answer) == [(16, 18, "G", 2)]
    assert on_time_verdict(answer) == "A gets out on time with 4 man-hours of overtime and 0 tasks moved."


def test_a_day_off_is_worked_only_where_the_limits_allow():
    friday = 4 * DAY + 8 * HOUR
    case = problem(task("a", 14 * HOUR), shifts=[WEEKDAYS], aircraft=[Aircraft(name="A", arrival=friday, due=WEEK)])
    assert answer_for(case).man_hours == 6
    refused = answer_for(case, on_days_off=False)
    assert refused.late and {shift.kind for shift in refused.outcome.shifts} <= {Kind.STAYING_ON, Kind.COMING_EARLY}


def test_a_part_in_the_way_is_named_and_the_nearest_release_is_offered():
    pump = task("a", 4 * HOUR, description="Change pump", not_before=14 * HOUR)
    answer = answer_for(problem(pump, shifts=[DAY_SHIFT], aircraft=[Aircraft(name="A", due=17 * HOUR)]))
    assert (answer.late, hours_of(answer)) == (HOUR, [(16, 18, "G", 1)])
    assert "it is 1 h late in place of 17 h" in on_time_verdict(answer)
    assert "Change pump waits for its part until Mon 1 Mar 14:00" in answer.obstacle


def test_without_shifts_there_is_no_overtime_and_a_late_arrival_is_named():
    answer = answer_for(problem(task("a", 4 * HOUR), aircraft=[Aircraft(name="A", arrival=HOUR, due=3 * HOUR)]))
    assert not answer.outcome.shifts and "It stays 2 h late" in on_time_verdict(answer)
    assert "no room for any. It arrives Mon 1 Mar 01:00, 2 h before it is due" in answer.obstacle


@pytest.mark.parametrize(("other_due", "late"), [(None, HOUR), (2 * HOUR, 0)])
def test_another_aircraft_gives_way_only_up_to_its_due_date(other_due, late):
    aircraft = [Aircraft(name="A", due=HOUR), Aircraft(name="B", due=other_due)]
    case = problem(task("a"), task("b", aircraft="B"), aircraft=aircraft)
    assert answer_for(case, plan(case, b=0, a=HOUR)).late == late


def test_started_work_goes_on_in_the_overtime():
    started = task("a", 10 * HOUR, actual_start=8 * HOUR)
    case = problem(started, shifts=[DAY_SHIFT], now=9 * HOUR, aircraft=[Aircraft(name="A", due=20 * HOUR)])
    assert hours_of(answer_for(case)) == [(16, 18, "G", 1)]


def test_a_working_lag_passes_in_the_overtime():
    second = task("b", links=(Link("a", lag=2 * HOUR, working=True),))
    case = problem(
        task("a", 7 * HOUR), second, shifts=[DAY_SHIFT], now=8 * HOUR, aircraft=[Aircraft(name="A", due=DAY)]
    )
    assert hours_of(answer_for(case)) == [(16, 18, "G", 1)]


def test_the_frozen_period_stays_as_it_is():
    aircraft = [Aircraft(name="A", due=HOUR), Aircraft(name="B", due=DAY)]
    case = problem(task("a"), task("b", aircraft="B"), aircraft=aircraft, frozen_until=30)
    assert answer_for(case, plan(case, b=0, a=HOUR)).late == HOUR


@pytest.mark.parametrize("can_split", [False, True])
def test_the_licence_holder_stays_on(can_split):
    signing = task("a", 4 * HOUR, licences=("B1",), not_before=20 * HOUR, can_split=can_split)
    case = staffed(signing, aircraft=[Aircraft(name="A", due=DAY + HOUR)])
    assert hours_of(answer_for(case, named_plan(case, a=(20,)))) == [(22, 24, ("L1",), 1)]


@pytest.mark.parametrize("seed", range(6))
def test_no_choice_of_offers_breaks_a_persons_limits(seed):
    rng = random.Random(seed)
    limits = OvertimeLimits(beside_a_shift=rng.choice((2, 5)) * HOUR, a_week=rng.choice((6, 20)) * HOUR)
    person = Person(name="P", groups=("G",), pattern=tuple("EELL--"))
    entered = Overtime(person="P", start=14 * HOUR, end=15 * HOUR)
    away = Absence(person="P", start=8 * DAY, end=11 * DAY)
    case = staffed(task("a"), people=[person], overtime=[entered], absences=[away])
    offers = overtime_offers(case, (0, 3 * WEEK), limits)
    more = with_shifts(case, offers.shifts(offers.widened({}, rng.sample(range(len(offers)), len(offers)))))
    duty = Roster(more).attendance.on_duty(person, 0, 4 * WEEK)
    extra = [(row.start, row.end) for row in more.overtime]
    assert len(extra) > 3 and not clipped(extra, away.start, away.end)
    assert all(end - start <= min(limits.longest_day, 8 * HOUR + limits.beside_a_shift) for start, end in duty)
    assert all(later[0] - earlier[1] >= limits.least_rest for earlier, later in pairwise(duty))
    assert all(sum(b - a for a, b in clipped(extra, start, start + WEEK)) <= limits.a_week for start, _ in extra)


def test_equipment_is_never_doubled_and_crews_do_not_stay_on_twice():
    shifts = [Shift(start=6 * HOUR, end=14 * HOUR), Shift(start=14 * HOUR, end=22 * HOUR, days=(0, 1, 2, 3, 4))]
    case = problem(task("a", also_needs=(("Dock", 1),)), shifts=shifts)
    for _ in range(2):
        offers = overtime_offers(case, (0, WEEK), OvertimeLimits())
        case = with_shifts(case, offers.shifts(next(widest_choices(offers, WEEK))))
        assert Roster(case).on_duty("Dock", 0, WEEK).levels.max() == 1
        assert Roster(case).on_duty("G", 0, WEEK).levels.max() == 2


def test_people_who_are_listed_work_in_their_overtime():
    tasks = [task(f"t{k}", 7 * HOUR) for k in range(4)]
    case = staffed(*tasks, people=PEOPLE[:3], now=6 * HOUR, aircraft=[Aircraft(name="A", due=DAY + 9 * HOUR)])
    outcome = answer_for(case).outcome
    pieces = [piece for slot in outcome.schedule.slots.values() for piece in slot.pieces]
    assert outcome.shifts
    for shift in outcome.shifts:
        for name in shift.people:
            assert clipped([(p.start, p.end) for p in pieces if name in p.people], shift.start, shift.end)


def test_the_order_of_work_changes_together_with_the_hours():
    """In the plan's own order all 40 h of B come first. Only 2 h are needed once A goes ahead."""
    tasks = [task(f"b{k}", 2 * HOUR, "B") for k in range(20)] + [task(f"a{k}", 2 * HOUR) for k in range(5)]
    aircraft = [Aircraft(name="A", due=DAY), Aircraft(name="B", due=2 * WEEK)]
    case = problem(*tasks, parallel=True, shifts=[DAY_SHIFT], aircraft=aircraft, now=8 * HOUR)
    schedule = plan(case, **{one.id: k // 4 * DAY + (8 + k % 4 * 2) * HOUR for k, one in enumerate(tasks)})
    offers = overtime_offers(case, (8 * HOUR, WEEK), OvertimeLimits())
    goal = Goal(case, schedule, offers, {"A": DAY, "B": 2 * WEEK})
    exchange = Exchange(goal, np.random.default_rng(0), among=range(len(offers)))
    exchange.run(Found({}, schedule), 60, Timer.of(120, Event()))
    found = exchange.finds[-1]
    assert found.minutes == 2 * HOUR and not check(goal.with_hours(found.taken), found.schedule)
