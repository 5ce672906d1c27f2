import random
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest

from hangar_planner import Aircraft, Group, Zone, check, replan
from hangar_planner.model import edits, facts, turns, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.edits import EditError
from hangar_planner.model.findings import FindingCard, with_finding
from hangar_planner.model.load import loads
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.progress import Status, why_not_done
from hangar_planner.model.recording import Entry, Recorder, likely_now
from hangar_planner.model.roster import Roster
from tests import synthetic
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.synthetic import MONDAY

DONE, NOT_STARTED = Entry(status=Status.DONE), Entry(status=Status.NOT_STARTED)
CASE = problem(
    task("a", 2 * HOUR),
    task("b", 2 * HOUR, after=("a",)),
    task("c", man_hours=8),
    task("d", HOUR),
    task("far", aircraft="B"),
    aircraft=[Aircraft(name="B", arrival=3 * DAY)],
    shifts=[DAY_SHIFT],
    parallel=True,
)
PLAN = plan(CASE, a=8 * HOUR, b=10 * HOUR, c=12 * HOUR, d=DAY + 12 * HOUR, far=3 * DAY + 8 * HOUR)
MORNING = Recorder(CASE, PLAN, DAY + 8 * HOUR)


def mended(before, after, schedule):
    result = replan(after, carried_over(before, after, schedule), iterations=30, workers=1).schedule
    assert not check(after, result)
    return result


def overbooked(case, schedule):
    """The groups that have more crews at work than on duty, at some time from Now on."""
    groups = []
    for group, load in loads(case, schedule, Roster(case)).items():
        times = np.union1d(load.used.times, load.on_duty.times).clip(case.settings.now)
        if (load.used.at(times) > load.on_duty.at(times)).any():
            groups.append(group)
    return groups


def test_what_follows_an_unfinished_task_has_not_started_unless_the_planner_says_so():
    behind = Entry.with_left(Decimal(1))
    outcome = MORNING.outcome({"a": behind})
    assert outcome.waits_for == {"b": "a"} and not outcome.tasks["b"].is_recorded
    assert MORNING.outcome({"a": behind, "b": DONE}).tasks["b"].actual_end == 12 * HOUR


def test_work_ahead_of_plan_ends_in_the_last_hours_on_duty():
    tasks = MORNING.recorded({"c": DONE, "d": DONE}).task_by_id
    assert [(tasks[name].actual_start, tasks[name].actual_end) for name in "cd"] == [(720, 960), (900, 960)]
    with pytest.raises(EditError, match="B is not here"):
        MORNING.recorded({"far": DONE})


def test_a_hold_frees_the_crew_until_the_task_goes_on(solver):
    held = MORNING.recorded({"c": Entry(hold_until=2 * DAY + 8 * HOUR), "b": NOT_STARTED})
    slots = mended(CASE, held, PLAN).slots
    assert slots["c"].end == 2 * DAY + 12 * HOUR and slots["b"].end <= DAY + 16 * HOUR
    next_day = Recorder(held, plan(held, c=12 * HOUR), 2 * DAY + 9 * HOUR).recorded({}).task_by_id["c"]
    assert (next_day.hold_until, next_day.remaining_man_hours) == (None, 3)


def test_a_started_task_on_which_nothing_was_done_keeps_what_it_had_left():
    second = Recorder(MORNING.recorded({}), PLAN, 2 * DAY)
    idle = second.recorded({"c": second.idle(second.problem.task_by_id["c"])}).task_by_id["c"]
    assert (idle.actual_start, idle.actual_end, idle.minutes_left(1)) == (12 * HOUR, None, 4 * HOUR)


def test_now_is_the_clock_within_the_plan_and_else_the_next_morning():
    assert likely_now(CASE, PLAN, MONDAY + timedelta(days=2, hours=7, minutes=20)) == 2 * DAY + 7 * HOUR + 15
    assert likely_now(CASE, PLAN, MONDAY - timedelta(days=30)) == DAY + 8 * HOUR
    assert likely_now(MORNING.recorded({}), PLAN, MONDAY - timedelta(days=30), is_same_day=True) == MORNING.now


@pytest.mark.parametrize("seed", range(3))
def test_days_that_go_to_plan_move_nothing_and_any_entries_leave_a_valid_plan(solver, seed):
    rng, case = random.Random(seed), synthetic.hangar(2, 25, seed)
    schedule = quick(case).schedule
    now = min(slot.start for slot in schedule.slots.values())
    for _ in range(5):
        now += rng.randrange(HOUR, 14 * HOUR)
        recorder = Recorder(case, schedule, now)
        as_planned = recorder.recorded({})
        assert carried_over(case, as_planned, schedule) == schedule and not check(as_planned, schedule)
        ways = [DONE, NOT_STARTED, Entry.with_left(Decimal("1.3")), Entry.with_done(Decimal(40))]
        ways += [replace(way, hold_until=now + 500) for way in (Entry(), ways[2])]
        here = [one.id for one in case.tasks if recorder.arrival(one) < now and one.actual_end is None]
        after = recorder.recorded({name: rng.choice(ways) for name in rng.sample(here, min(5, len(here)))})
        source = rng.choice([one for one in after.tasks if one.id in schedule.slots])
        after = with_finding(after, schedule, FindingCard(found_in=source.id, man_hours=Decimal(2)))
        case, schedule = after, mended(case, after, schedule)
        assert not overbooked(case, schedule)
        busy = rng.choice(
            [one.group for one in case.tasks if one.is_recorded and one.actual_end is None] or [source.group]
        )
        after, _ = turns.taking_turns(what_if.crew_change(case, busy, -1, now + HOUR, now + DAY), schedule)
        assert all(
            (new.hold_until or 0) >= (old.hold_until or 0) for old, new in zip(case.tasks, after.tasks, strict=True)
        )
        case, schedule = after, mended(case, after, schedule)
        assert not overbooked(case, schedule)


def test_the_less_urgent_started_task_waits_for_the_crew_and_keeps_what_it_has_left():
    tasks = [task("later", 6 * HOUR, actual_start=8 * HOUR), task("due", 6 * HOUR, aircraft="B", actual_start=8 * HOUR)]
    case = problem(*tasks, aircraft=[Aircraft(name="B", due=DAY)], shifts=[DAY_SHIFT], now=10 * HOUR)
    held, sentence = turns.taking_turns(case, None)
    assert [(one.hold_until, one.remaining) for one in held.tasks] == [(14 * HOUR, 4 * HOUR), (None, None)]
    assert "later until Mon 1 Mar 14:00" in sentence and turns.taking_turns(held, None) == (held, "")


def test_started_tasks_take_turns_in_a_zone_that_is_too_small():
    tasks = [task(name, actual_start=0, remaining=HOUR, zone="Z", group=name) for name in "ab"]
    case = problem(*tasks, zones=[Zone(name="Z", crews=1)], parallel=True, now=HOUR)
    assert [one.hold_until for one in turns.taking_turns(case, None)[0].tasks] == [None, 2 * HOUR]


def test_the_last_phase_waits_for_an_open_task_and_the_phases_between_are_said_to_have_gone_ahead():
    case = problem(*(task(name, HOUR, phase=number) for number, name in enumerate("abc")))
    outcome = Recorder(case, plan(case, a=0, b=HOUR, c=2 * HOUR), DAY).outcome({"a": NOT_STARTED})
    assert (outcome.gone_ahead, outcome.waits_for) == ({"b": "a"}, {"c": "a"})
    assert why_not_done(case, case.tasks[1:]) == "b waits for unfinished work: a."
    assert not why_not_done(case, case.tasks)


def test_a_finding_goes_into_the_first_later_phase_that_is_open_when_its_part_comes(solver):
    phases = ("Inspect", "Repair", "Close", "Test")
    tasks = [task(name, DAY, phase=name) for name in phases]
    case = problem(*tasks, phases=phases, parallel=True, groups=[Group(name="G", crews=2)])
    schedule = plan(case, **{name: number * DAY for number, name in enumerate(phases)})
    for part_date, phase in ((None, "Repair"), (2 * DAY + HOUR, "Close")):
        found = with_finding(case, schedule, FindingCard(found_in="Inspect", man_hours=Decimal(3), part_date=part_date))
        assert found.tasks[-1].phase == phase and not mended(case, found, schedule).moved_from(schedule)


def test_what_follows_the_source_waits_for_a_finding_unless_its_phase_is_earlier():
    case = problem(task("a", phase=1), task("b", phase=1, after=("a",)), task("c", phase=2, after=("a",)))
    tasks = with_finding(case, None, FindingCard(found_in="a", man_hours=Decimal(1), id="f")).task_by_id
    assert (tasks["f"].phase, tasks["b"].after, tasks["c"].after) == (2, ("a",), ("a", "f"))
    with pytest.raises(EditError, match="earlier phase"):
        with_finding(case, None, FindingCard(found_in="c", man_hours=Decimal(1), phase=1))


def test_facts_reach_another_scenario_and_leave_its_own_changes():
    other = edits.counted_from(what_if.late_part(CASE, ["d"], 2 * DAY), MONDAY - timedelta(hours=1))
    after = with_finding(MORNING.recorded({}), PLAN, FindingCard(found_in="a", man_hours=Decimal(1)))
    after = what_if.crew_change(after, "G", -1, DAY, 2 * DAY)
    carried = edits.counted_from(facts.carried(CASE, after, other), MONDAY)
    assert carried == what_if.late_part(after, ["d"], 2 * DAY)


def test_an_overrun_counts_from_now_where_the_task_is_over_its_time_already():
    case = problem(task("a", HOUR, actual_start=0), now=5 * HOUR)
    assert plan(what_if.overrun(case, None, "a", HOUR), a=0).slots["a"].end == 6 * HOUR


@pytest.mark.parametrize(("cards", "waiting"), [("xyz", "xyz"), ("wxyz", "z")])
def test_the_final_card_follows_each_finding_in_the_last_phase(solver, cards, waiting):
    case = problem(task("a", HOUR, phase=10), *(task(name, HOUR, phase=20) for name in cards))
    schedule = plan(case, **{name: number * HOUR for number, name in enumerate("a" + cards)})
    found = case
    for name in "fg":
        card = FindingCard(found_in="a", id=name, man_hours=Decimal(1), part_date=3 * DAY)
        found = with_finding(found, schedule, card)
    assert {one.id: one.after for one in found.tasks if one.after} == dict.fromkeys(waiting, ("f", "g"))
    slots = mended(case, found, schedule).slots
    assert {name for name in cards if slots[name].start > 3 * DAY} == set(waiting)
    own = with_finding(found, schedule, FindingCard(found_in="z", id="h", man_hours=Decimal(1)))
    assert "h" not in edits.leaders_of(own, "h")


def test_a_finding_with_a_late_part_is_done_beside_the_closing_up_and_not_after_it(solver):
    cards = task("look", HOUR, phase=1), task("close", 4 * HOUR, phase=2), task("release", HOUR, phase=3)
    case = problem(*cards, groups=[Group(name="G", crews=2)], parallel=True)
    schedule = plan(case, look=0, close=HOUR, release=5 * HOUR)
    card = FindingCard(found_in="look", id="f", man_hours=Decimal(4), part_date=2 * HOUR)
    found = with_finding(case, schedule, card)
    assert found.task_by_id["f"].phase == 2
    assert quick(found).schedule.slots["release"].start == 6 * HOUR
