import random
from dataclasses import replace

import pytest

from hangar_planner import Absence, Aircraft, Bay, Group, Link, Overtime, Schedule, Shift, Slot, Zone, check, measure
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import Roster
from tests.helpers import DAY_SHIFT, plan, problem, task
from tests.tiny import UNIT, Oracle, random_problem, with_typed_links

CREWS = [Group(name="G", crews=3)]
A, B = task("a"), task("b", group="H")
OTHER = task("b", aircraft="B", group="H")


def linked(*link, wait=0, **more):
    return problem(task("a", wait_after=wait), replace(OTHER, links=(Link("a", *link),)), **more)


# The rule, a problem, a plan that keeps the rule by a minute, and one that breaks it.
BREACHES = [
    ("crews", problem(A, task("b", aircraft="B")), {"a": 0, "b": 60}, {"a": 0, "b": 59}),
    ("crews", problem(A, replace(OTHER, also_needs=(("G", 1),))), {"a": 0, "b": 60}, {"a": 0, "b": 59}),
    ("tasks at once", problem(A, B), {"a": 0, "b": 60}, {"a": 0, "b": 59}),
    ("move", problem(A, B, moves={("G", "H"): 10}), {"a": 0, "b": 70}, {"a": 0, "b": 69}),
    ("move", problem(A, task("b"), moves={("G", "G"): 5}), {"a": 0, "b": 65}, {"a": 0, "b": 64}),
    ("step", problem(task("a", step=1), task("b", step=2)), {"a": 0, "b": 60}, {"a": 60, "b": 0}),
    (
        "phase",
        problem(task("a", phase="Open", wait_after=5), replace(B, phase="Shut"), phases=("Open", "Shut")),
        {"a": 0, "b": 65},
        {"a": 0, "b": 64},
    ),
    ("after", problem(task("a", wait_after=30), replace(OTHER, after=("a",))), {"a": 0, "b": 90}, {"a": 0, "b": 89}),
    ("after", linked("SS", 10), {"a": 0, "b": 10}, {"a": 0, "b": 9}),
    ("after", linked("FS", -20), {"a": 0, "b": 40}, {"a": 0, "b": 39}),
    ("after", linked("FF", 30), {"a": 0, "b": 30}, {"a": 0, "b": 29}),
    ("after", linked("SF", 0), {"a": 100, "b": 40}, {"a": 100, "b": 39}),
    ("after", linked("FS", 5, wait=30), {"a": 0, "b": 95}, {"a": 0, "b": 94}),
    ("after", linked("SS", 5, wait=30), {"a": 0, "b": 5}, {"a": 0, "b": 4}),
    ("after", linked("FS", 480, True, shifts=[DAY_SHIFT]), {"a": 480, "b": DAY + 540}, {"a": 480, "b": DAY + 539}),
    ("after", linked("SS", -60, True, shifts=[DAY_SHIFT]), {"a": DAY + 480, "b": 900}, {"a": DAY + 480, "b": 899}),
    ("not before", problem(task("a", not_before=10)), {"a": 10}, {"a": 9}),
    ("arrival", problem(A, aircraft=[Aircraft(name="A", arrival=10)]), {"a": 10}, {"a": 9}),
    ("now", problem(A, now=10), {"a": 10}, {"a": 9}),
    ("start", problem(A), {"a": 0}, {"a": -1}),
    ("pin", problem(task("a", pinned_start=10)), {"a": 10}, {"a": 11}),
    ("progress", problem(task("a", actual_start=10, actual_end=20)), {"a": 10}, {"a": 11}),
    ("shift", problem(A, shifts=[DAY_SHIFT]), {"a": 480}, {"a": 479}),
    ("shift", problem(A, absences=[Absence(start=0, end=100)]), {"a": 100}, {"a": 99}),
    ("shift", problem(A, shifts=[DAY_SHIFT], overtime=[Overtime(start=100, end=200)]), {"a": 100}, {"a": 99}),
    ("pause", problem(task("a", can_pause=False), shifts=[DAY_SHIFT]), {"a": 900}, {"a": 901}),
    ("crew size", problem(task("a", man_hours=2, max_crews=2), groups=CREWS), {"a": (0, 2)}, {"a": (0, 3)}),
    (
        "zone",
        problem(
            task("a", zone="Z", crews=2),
            replace(B, zone="Z"),
            parallel=True,
            groups=CREWS,
            zones=[Zone(name="Z", crews=2)],
        ),
        {"a": 0, "b": 60},
        {"a": 0, "b": 59},
    ),
    (
        "state",
        problem(task("a", requires=(("Power", "on"),)), replace(B, requires=(("Power", "off"),)), parallel=True),
        {"a": 0, "b": 60},
        {"a": 0, "b": 59},
    ),
    ("bay", problem(A, OTHER, bays=[Bay(name="N")]), {"a": 0, "b": 60}, {"a": 0, "b": 59}),
    ("missing", problem(A, B), {"a": 0, "b": 60}, {"a": 0}),
]


@pytest.mark.parametrize(("rule", "case", "kept", "broken"), BREACHES, ids=[row[0] for row in BREACHES])
def test_each_rule_catches_its_breach_and_no_other(rule, case, kept, broken):
    bays = dict.fromkeys("AB", "N") if case.bays else None
    assert check(case, plan(case, bays, **kept)) == ()
    assert [violation.rule for violation in check(case, plan(case, bays, **broken))] == [rule]


def test_a_wrong_end_or_a_stranger_is_caught():
    assert [v.rule for v in check(problem(A), Schedule({"a": Slot(0, 59), "x": Slot(0, 1)}))] == ["unknown", "duration"]


@pytest.mark.parametrize("bay", [None, "Nowhere", "Small", "Other"])
def test_an_aircraft_must_stand_in_its_own_bay(bay):
    bays = [Bay(name="Big"), Bay(name="Small", fits=("A320",)), Bay(name="Other")]
    case = problem(A, aircraft=[Aircraft(name="A", type="A330", bay=None if bay == "Small" else "Big")], bays=bays)
    assert check(case, plan(case, {"A": "Big"}, a=0)) == ()
    assert [v.rule for v in check(case, plan(case, bay and {"A": bay}, a=0))] == ["bay"]


def test_only_the_very_next_task_pays_a_move_and_a_milestone_causes_none():
    case = problem(A, B, task("c", group="K"), task("m", 0, group="M"), moves={("G", "K"): 500, ("G", "M"): 500})
    assert check(case, plan(case, a=0, m=60, b=60, c=120)) == ()


def test_man_hours_are_exact_decimals_rounded_up():
    assert [task("a", man_hours=hours).minutes(crews) for hours, crews in ((12, 3), (4.15, 1), (1.1, 1), (1, 7))] == [
        240,
        249,
        66,
        9,
    ]


def test_a_long_task_spans_three_shifts_and_a_night_shift_runs_into_the_next_day():
    case = problem(task("a", 20 * HOUR), shifts=[DAY_SHIFT])
    assert plan(case, a=8 * HOUR).slots["a"].end == 2 * DAY + 12 * HOUR
    sunday_night = problem(task("a", 6 * HOUR), shifts=[Shift(days=(6,), start=22 * HOUR, end=6 * HOUR)])
    assert check(sunday_night, Schedule({"a": Slot(0, 6 * HOUR)})) == ()


def test_a_paused_task_frees_its_crews_but_keeps_its_zone():
    tasks = task("a", 120, zone="Z", also_needs=(("Inspector", 1),)), task("b")
    more = {
        "parallel": True,
        "absences": [Absence(group="Inspector", start=60, end=120)],
        "zones": [Zone(name="Z", crews=1)],
    }
    case = problem(*tasks, **more)
    assert check(case, plan(case, a=0, b=60)) == ()
    crowded = problem(tasks[0], replace(tasks[1], zone="Z"), **more)
    assert [v.rule for v in check(crowded, plan(crowded, a=0, b=60))] == ["zone"]


def test_history_is_never_refused_but_still_takes_its_crews():
    done = [task("a", actual_start=-30, actual_end=50, after=("b",)), task("b", actual_start=0, remaining=40)]
    case = problem(*done, task("c", aircraft="B"), now=60)
    assert check(case, plan(case, a=-30, b=0, c=100)) == ()
    assert [v.rule for v in check(case, plan(case, a=-30, b=0, c=99))] == ["crews"]


def test_the_measures():
    aircraft = [Aircraft(name="A", arrival=10, due=50, priority=3), Aircraft(name="B", due=500)]
    case = problem(A, OTHER, aircraft=aircraft)
    measures = measure(case, plan(case, a=10, b=100))
    assert (measures.lateness, measures.makespan, measures.ground_time) == (60, 160, 220)


def random_plan(case, rng):
    roster = Roster(case)
    slots = {}
    for one in case.tasks:
        start = next(at for at in (one.actual_start, one.pinned_start, rng.randrange(16) * UNIT) if at is not None)
        slots[one.id] = roster.slot(one, start, one.crews if one.is_recorded else rng.choice(one.crew_choices))
    return slots


@pytest.mark.parametrize("has_typed_links", [False, True])
def test_the_checker_agrees_with_brute_force_on_random_plans(has_typed_links):
    verdicts = []
    for seed in range(250):
        case, rng = random_problem(seed), random.Random(seed)
        if has_typed_links:
            case = with_typed_links(case, seed)
        oracle = Oracle(case)
        for bays in (oracle.parkings() or [{}]) * 4:
            slots = random_plan(case, rng)
            in_units = {name: (slot.start // UNIT, slot.end // UNIT, slot.crews) for name, slot in slots.items()}
            if all(end is not None for _, end, _ in oracle.recorded.values()):
                verdicts.append(oracle.is_valid(in_units, bays))
                assert verdicts[-1] == (not check(case, Schedule(slots, bays))), (seed, slots)
    assert 50 < sum(verdicts) < len(verdicts) - 100


def test_conflicts_name_numbered_tasks_by_their_descriptions():
    case = problem(task("1", description="Jack"), task("2", description="Swing the gear", after=("1",)))
    messages = [conflict.message for conflict in check(case, plan(case, **{"1": 0, "2": 0}))]
    assert len(messages) > 1 and all("Jack (1)" in text and "Swing the gear (2)" in text for text in messages)
