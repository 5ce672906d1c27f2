import random
from dataclasses import replace
from decimal import Decimal

import pytest

from hangar_planner import Aircraft, Bay, Group, NoPlanError, check, replan
from hangar_planner.model import edits, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.changes import changes_between
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.planning import Mender
from hangar_planner.solver import portfolio
from tests import synthetic
from tests.helpers import plan, problem, quick, starts, task
from tests.tiny import RULES, UNIT, Oracle, random_problem


def mended(before, after, schedule, iterations=300, **more):
    return replan(after, carried_over(before, after, schedule), iterations=iterations, workers=1, **more)


def delayed(case, schedule, rng):
    """Some task's part comes after the task was to start."""
    name = rng.choice([one.id for one in case.tasks if not one.is_recorded])
    return what_if.late_part(case, [name], schedule.slots[name].start + rng.randint(1, 2) * UNIT)


@pytest.mark.parametrize("moved_since", ["a", "b"])
def test_of_two_tasks_that_could_give_way_it_is_the_one_that_has_moved_since_the_issue(moved_since):
    case = problem(task("a"), task("b"), task("c", pinned_start=0), groups=[Group(name="G", crews=2)], parallel=True)
    current = plan(case, a=0, b=0, c=0)
    issued = plan(case, **{"a": 0, "b": 0, moved_since: 3 * HOUR})
    result = replan(case, current, issued=issued, iterations=100, workers=1)
    assert result.schedule.moved_from(current) == (moved_since,)


class FewestMoves(Oracle):
    def __init__(self, case, old):
        super().__init__(case)
        self.old = old

    def cost(self, plan):
        return super().cost(plan)[0], sum(slot[0] * UNIT != self.old.slots[name].start for name, slot in plan.items())


@pytest.mark.parametrize("tries_everything", [True, False])
def test_a_change_that_can_be_absorbed_moves_as_few_tasks_as_brute_force(tries_everything, monkeypatch):
    if not tries_everything:
        monkeypatch.setattr(portfolio, "try_everything", lambda *_: False)
    excesses = []
    for seed in range(40):
        case = random_problem(seed, rules={"dates", *RULES[seed % 4 :: 3]} - {"pins", "progress", "crews", "bays"})
        first = quick(case)
        changed = delayed(case, first.schedule, random.Random(seed))
        allowed = first.lateness
        is_later, fewest = FewestMoves(changed, first.schedule).best(
            lambda late, moved, most=allowed: (late > most, moved), 20
        )
        if not is_later:
            result = mended(case, changed, first.schedule, iterations=60)
            assert result.lateness <= first.lateness, seed
            excesses.append(result.moved - fewest)
    assert len(excesses) > 15
    assert max(excesses) <= (0 if tries_everything else 1)


def test_any_change_to_any_mix_of_rules_is_mended():
    results = []
    for seed in range(50):
        case, rng = random_problem(seed, tasks=30, aircraft=4), random.Random(seed)
        try:
            old = quick(case, iterations=5).schedule
            changed = what_if.crew_change(delayed(case, old, rng), "G", -1, 2 * UNIT, 5 * UNIT)
            changed = edits.with_tasks(changed, [task("new", UNIT, "A0", after=(rng.choice(case.tasks).id,))])
            quick(changed, iterations=5)
        except NoPlanError:
            continue
        results.append(mended(case, changed, old, iterations=40))  # which checks its plan
    assert len(results) > 25
    assert sum(result.moved for result in results) < 30 * len(results) / 3


def test_a_plan_that_keeps_every_rule_stays_however_poor_it_is():
    case = problem(task("a"), task("b"), aircraft=[Aircraft(name="A", due=120)])
    poor = plan(case, a=500, b=900)
    result = replan(case, poor)
    assert (result.schedule, result.moved, result.optimal, result.lower_bound) == (poor, 0, False, 120)


def test_a_day_that_went_to_plan_moves_nothing():
    case = synthetic.hangar(3, 80, 1)
    old = quick(case).schedule
    assert mended(case, what_if.advanced(case, old, DAY + 12 * HOUR), old).schedule == old


class TestARowOfTasks:
    """Twenty tasks of an hour follow each other in one group, and the first one's part is an hour late."""

    @staticmethod
    def mend(last_due, **settings):
        aircraft = [Aircraft(name=f"A{k}", due=30 * HOUR if k else last_due) for k in range(20)]
        case = problem(
            *(task(f"t{k}", aircraft=f"A{k}", not_before=k * HOUR) for k in range(20)), aircraft=aircraft, **settings
        )
        old = plan(case, **{f"t{k}": k * HOUR for k in range(20)})
        return mended(case, what_if.late_part(case, ["t0"], HOUR), old)

    def test_with_time_to_spare_it_goes_to_the_end(self):
        result = self.mend(last_due=30 * HOUR)
        assert (result.moved, starts(result.schedule)["t0"]) == (1, 20 * HOUR)

    def test_without_it_takes_the_place_of_one_other(self):
        result = self.mend(last_due=2 * HOUR)
        assert (result.moved, result.lateness, starts(result.schedule)["t0"]) == (2, 0, HOUR)

    def test_lateness_that_cannot_be_avoided_is_weighed_against_moves(self):
        assert (self.mend(last_due=HOUR).moved, self.mend(last_due=HOUR).lateness) == (2, HOUR)
        assert (self.mend(last_due=HOUR, change_cost=5_000).moved, self.mend(HOUR, change_cost=5_000).lateness) == (
            1,
            20 * HOUR,
        )


def test_a_task_that_must_move_goes_no_further_than_it_must():
    fixed = [task(f"f{k}", 10, f"F{k}", "F") for k in range(12)]
    case = problem(
        *fixed,
        task("x", 10, "X", "H"),
        task("soon", aircraft="S"),
        task("later", aircraft="L"),
        aircraft=[Aircraft(name="X", due=5)],
    )
    old = plan(case, x=0, soon=0, later=9 * DAY, **{f"f{k}": 10 * k for k in range(12)})
    changed = what_if.late_part(what_if.crew_change(case, "G", -1, 9 * DAY, 9 * DAY + 30), ["x"], 100)
    new = mended(case, changed, old).schedule
    assert set(new.moved_from(old)) == {"x", "later"}
    assert new.slots["x"].start == 100 and abs(new.slots["later"].start - 9 * DAY) <= 30


def test_crew_sizes_and_bays_stay_unless_changing_them_spares_moves():
    fixed = [task(f"b{k}", 10, "B", "H") for k in range(14)]
    case = problem(
        task("a", man_hours=2, max_crews=2),
        *fixed,
        groups=[Group(name="G", crews=2)],
        bays=[Bay(name="N"), Bay(name="S")],
    )
    old = plan(case, {"A": "N", "B": "N"}, a=(0, 2), **{f"b{k}": HOUR + 10 * k for k in range(14)})
    longer = edits.with_tasks(case, [replace(case.tasks[0], man_hours=Decimal(3))])
    assert str(changes_between(old, mended(case, longer, old).schedule)) == "0 tasks moved and 1 bay changed"
    shorter = edits.with_tasks(case, [replace(case.tasks[0], man_hours=Decimal(1)), task("new", 10, "B", "K")])
    assert not changes_between(old, mended(case, shorter, old).schedule)


@pytest.mark.parametrize("seed", range(4))
def test_a_finding_in_a_packed_plan_without_due_dates_moves_far_less_than_pushing_along(seed):
    case = synthetic.hangar(3, 100, seed)
    case = replace(case, aircraft=[replace(one, due=None) for one in case.aircraft])
    old = quick(case).schedule
    source = min((one for one in case.tasks if one.phase == 2), key=lambda one: old.slots[one.id].end)
    changed = what_if.finding(case, source.id, source.group, Decimal(1), "A synthetic finding")
    pushed = Mender().mend(changed, carried_over(case, changed, old)).schedule
    assert mended(case, changed, old).moved <= max(2, len(pushed.moved_from(old)) / 3)


def test_a_late_aircraft_is_mended_with_less_lateness_than_pushing_and_fewer_moves_than_solving():
    case = synthetic.hangar(4, 100, 5)
    old = quick(case, iterations=1_500).schedule
    changed = what_if.late_arrival(case, "AC2", 8 * HOUR)
    initial = carried_over(case, changed, old)
    result, free = mended(case, changed, old, iterations=2_000), quick(changed, 2_000, initial=initial, stable=False)
    assert result.lateness < quick(changed, 0, initial=initial).lateness
    assert result.moved < 0.75 * len(free.schedule.moved_from(old))


@pytest.mark.parametrize("search", [replan, lambda case, old, **more: quick(case, initial=old, **more)])
def test_the_frozen_period_lets_go_only_of_what_the_change_forces(search):
    case = problem(*(task(f"t{k}", aircraft=f"A{k}") for k in range(16)), frozen_until=10 * HOUR)
    old = plan(case, **{f"t{k}": k * HOUR for k in range(16)})
    changed = what_if.overrun(case, old, "t2", 30)
    result = search(changed, carried_over(case, changed, old), iterations=100)
    assert len([name for name in result.schedule.moved_from(old) if old.slots[name].start < 10 * HOUR]) == 1


@pytest.mark.parametrize("algorithm", ["iba", "pso"])
def test_with_a_published_search_the_plan_is_still_mended_and_not_replaced(algorithm):
    case = synthetic.hangar(2, 40, 1)
    case = replace(case, aircraft=[replace(one, due=None) for one in case.aircraft])
    old = quick(case).schedule
    changed = delayed(case, old, random.Random(1))
    result = mended(case, changed, old, iterations=2, algorithm=algorithm)
    assert result.moved == mended(case, changed, old, iterations=500).moved and not check(changed, result.schedule)


def test_an_overrun_at_the_very_end_of_a_large_plan_leaves_the_rest_alone():
    case = synthetic.hangar(4, 80, 2)
    old = quick(case, iterations=500).schedule
    last = max(old.slots, key=lambda name: old.slots[name].end)
    result = mended(case, what_if.overrun(case, old, last, 30), old)
    assert result.moved <= 2 and result.makespan > old.slots[last].end


def test_a_task_that_a_change_has_thawed_may_take_more_crews_to_be_on_time():
    others = [task(f"f{k}", 10, f"F{k}", "F") for k in range(14)]
    rules = {"groups": [Group(name="G", crews=2)], "aircraft": [Aircraft(name="A", due=4 * HOUR)], "frozen_until": DAY}
    case = problem(task("a", man_hours=4, max_crews=2), *others, **rules)
    old = plan(case, a=(0, 1), **{f"f{k}": 10 * k for k in range(14)})
    result = mended(case, what_if.late_part(case, ["a"], 2 * HOUR), old)
    assert (result.schedule.slots["a"], result.moved) == ((2 * HOUR, 4 * HOUR, 2), 1)


def test_solve_brings_a_release_milestone_back_to_the_last_work_and_replan_leaves_it():
    case = problem(
        task("work", minutes=HOUR),
        task("signed", minutes=0, after=("work",), wait_after=10),
        task("released", minutes=0, after=("signed",)),
        task("other", aircraft="B", group="H", minutes=10 * HOUR),
    )
    stale = plan(case, work=0, signed=4 * HOUR, released=5 * HOUR, other=0)
    solved = quick(case, initial=stale).schedule
    assert starts(solved) == {"work": 0, "signed": HOUR, "released": HOUR + 10, "other": 0}
    assert replan(case, stale, iterations=100).moved == 0


def test_a_long_finding_of_a_tight_aircraft_takes_the_place_of_work_that_has_time():
    urgent = [task(f"u{k}", aircraft="A", minutes=20 + k % 7) for k in range(150)]
    easy = [task(f"e{k}", aircraft="B", minutes=20 + k % 5) for k in range(300)]
    crews = [Group(name="G", crews=6)]
    case = problem(*urgent, *easy, groups=crews, parallel=True, aircraft=[Aircraft(name="A", due=0)])
    first = quick(case)
    found = what_if.finding(case, "u0", "G", Decimal(3), "Crack")
    found = edits.with_tasks(found, [replace(found.tasks[-1], found_in=None, after=())])
    for seed in range(3):
        result = mended(case, found, first.schedule, iterations=60, seed=seed)
        assert result.lateness <= first.lateness + 2 * HOUR
        assert result.moved < 60
