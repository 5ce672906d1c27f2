"""Seeded random problems against brute force and the checker. CI runs these with array bounds checked, too."""

import random

import pytest

from hangar_planner import NoPlanError, Schedule, Tuning, check, measure, solve
from hangar_planner.model import edits
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.measures import ranking
from hangar_planner.model.roster import Roster
from hangar_planner.planning import Mender
from hangar_planner.solver import portfolio
from tests import synthetic
from tests.helpers import quick
from tests.tiny import RULES, UNIT, Oracle, random_problem

UNPINNED = [rule for rule in RULES if rule not in ("pins", "bays")]


def solved(case, **more):
    try:
        return quick(case, **more)
    except NoPlanError as error:
        assert len(str(error)) > 40 and "infeasible" not in str(error)
        return None


def assert_matches_brute_force(case, result):
    oracle, ground_first = Oracle(case), case.settings.objective == "ground time"
    best = oracle.best(lambda lateness, makespan, ground: (lateness, ground if ground_first else makespan))
    if best is not None:
        assert result is not None and ranking(case, result)[:2] <= best
    if result is not None:
        in_units = {name: (s.start // UNIT, s.end // UNIT, s.crews) for name, s in result.schedule.slots.items()}
        assert oracle.is_valid(in_units, result.schedule.bays)
        assert result.lateness_bound <= result.lateness
        assert result.lower_bound <= min(
            result.makespan, oracle.best(lambda _, makespan, __: makespan) or result.makespan
        )


def tiny_problems(seeds, **more):
    """Without aircraft in bays that have nothing but milestones, which the solver gives a free bay all the same."""
    for seed in seeds:
        case = random_problem(seed, **more)
        if not case.bays or {t.aircraft for t in case.tasks} == {t.aircraft for t in case.tasks if not t.is_milestone}:
            yield case


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_auto_equals_brute_force_under_any_mix_of_rules(first):
    for case in tiny_problems(range(first, first + 20)):
        assert_matches_brute_force(case, solved(case))


@pytest.mark.parametrize("rules", [("moves",), ("moves", "dates", "links"), ("crews", "shifts", "bays"), None])
def test_the_searches_and_bounds_do_so_without_trying_everything(rules, monkeypatch):
    monkeypatch.setattr(portfolio, "try_everything", lambda *_, **__: False)
    for case in tiny_problems(range(500, 520), rules=rules):
        assert_matches_brute_force(case, solved(case))


@pytest.mark.parametrize("algorithm", ["auto", "iba", "ga", "pso"])
def test_every_search_keeps_every_rule_on_larger_mixes(algorithm):
    results = [
        (
            case,
            solved(case, algorithm=algorithm, iterations=20 if algorithm == "auto" else 2, tuning=Tuning(population=8)),
        )
        for case in (random_problem(seed, tasks=30, aircraft=4) for seed in range(40))
    ]
    assert sum(result is not None for _, result in results) > 25
    assert all(
        not check(case, result.schedule) and result.lower_bound <= result.makespan for case, result in results if result
    )


def test_the_search_for_large_plans_does_as_well_as_plain_annealing_under_any_mix_of_rules(monkeypatch):
    """Every plan has passed the checker inside `solve`."""
    cases = [random_problem(seed, tasks=30, aircraft=4) for seed in range(100, 125)]
    first, plain = ([solved(case, iterations=iterations) for case in cases] for iterations in (0, 150))
    monkeypatch.setattr(portfolio, "is_large", lambda _: True)
    large = [solved(case, iterations=150) for case in cases]
    assert [result is None for result in large] == [result is None for result in plain]

    def gains(results):
        pairs = zip(cases, results, first, strict=True)
        return sum(ranking(case, after)[:2] < ranking(case, before)[:2] for case, after, before in pairs if before)

    assert gains(large) >= gains(plain) - 1 >= 5


def test_an_unchanged_problem_moves_nothing_unless_it_gets_strictly_better():
    for seed in range(30):
        case = random_problem(seed, tasks=20, aircraft=3, rules=UNPINNED[seed % 4 :])
        if first := solved(case, iterations=5):
            again = quick(case, initial=first.schedule, seed=1)
            assert (
                again.schedule == first.schedule
                or ranking(case, again)[:2] < ranking(case, first)[:2]
                or again.moved == 0
            )
            assert ranking(case, again)[:2] <= ranking(case, first)[:2]


def test_a_drop_anywhere_is_mended_by_moving_work_later_only():
    mended = 0
    for seed in range(60):
        case, rng = (
            random_problem(seed, tasks=20, aircraft=3, rules=[*UNPINNED[seed % 3 :], "bays"][: 11 + seed % 2]),
            random.Random(seed),
        )
        if (first := solved(case, iterations=3)) is None:
            continue
        mend = Mender().mend  # one for both plans, which then share what it has made ready
        assert mend(case, first.schedule).schedule == first.schedule
        one = rng.choice([task for task in case.tasks if not task.is_recorded])
        dropped = Schedule(
            dict(first.schedule.slots) | {one.id: Roster(case).slot(one, rng.randrange(30) * UNIT, one.crews)},
            first.schedule.bays,
        )
        if after := mend(case, dropped, [one.id]):
            mended += 1
            assert not check(case, after.schedule)
            assert all(after.schedule.slots[name].start >= slot.start for name, slot in dropped.slots.items())
    assert mended > 25


def test_the_quick_check_of_a_drag_agrees_with_the_full_one():
    verdicts = []
    for seed in range(60):
        case, rng = random_problem(seed, tasks=14, aircraft=3), random.Random(seed)
        if (first := solved(case, iterations=3)) is None:
            continue
        nearby, roster = Nearby(case, first.schedule), Roster(case)
        for one in (task for task in case.tasks if not task.is_recorded):
            slot = roster.slot(
                one, first.schedule.slots[one.id].start + rng.choice((-3, -1, 1, 2, 8)) * UNIT, one.crews
            )
            whole = check(case, Schedule(dict(first.schedule.slots) | {one.id: slot}, first.schedule.bays))
            verdicts.append(any(one.id in violation.tasks for violation in whole))
            assert verdicts[-1] == bool(nearby.breaches({one.id: (one, slot)})), (seed, one.id)
    assert 30 < sum(verdicts) < len(verdicts) - 30


def test_a_price_on_changes_never_makes_an_unchanged_problem_worse():
    case = edits.with_settings(synthetic.hangar(2, 40, 3), change_cost=5)
    first = quick(case, iterations=2)
    assert (
        ranking(case, measure(case, solve(case, initial=first.schedule, iterations=200).schedule))[:2]
        <= ranking(case, first)[:2]
    )
