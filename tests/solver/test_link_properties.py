"""Links with a type and a lag in seeded random problems, against brute force and the checker."""

import random
from dataclasses import replace

import pytest

from hangar_planner import NoPlanError, Tuning, check, measure, replan
from hangar_planner.analysis.slack import slacks
from hangar_planner.model import edits
from hangar_planner.model.measures import ranking
from hangar_planner.planning import Mender
from hangar_planner.solver import portfolio
from hangar_planner.solver.jit.arrays import ints
from hangar_planner.solver.simulation import Simulation
from tests.helpers import quick
from tests.solver.test_properties import solved, tiny_problems
from tests.tiny import RULES, UNIT, Oracle, random_problem, with_typed_links
from tests.tiny_people import with_new_rules

# Work done out of order makes the solver stricter than the rules, on purpose.
NOTHING_RECORDED = [rule for rule in RULES if rule != "progress"]


def tiny_linked_problems(seeds):
    for seed in seeds:
        rules = random.Random(seed).sample(NOTHING_RECORDED, 1 + seed % 6)
        for case in tiny_problems([seed], rules=rules):
            yield with_typed_links(case, seed)


def larger_problem(seed):
    case = random_problem(seed, tasks=(8, 20, 50)[seed % 3], aircraft=3)
    if seed % 4 == 0:
        case = with_new_rules(case, seed)
    return with_typed_links(case, seed, unit=UNIT if seed % 2 else 37)


@pytest.mark.parametrize("enumerates", [True, False])
def test_auto_is_as_good_as_brute_force_and_its_bounds_hold(enumerates, monkeypatch):
    """It can be better: an end that is held until a shift begins comes a minute into it, between two units."""
    if not enumerates:
        monkeypatch.setattr(portfolio, "try_everything", lambda *_, **__: False)
    planned = 0
    for case in tiny_linked_problems(range(60)):
        oracle, result = Oracle(case), solved(case)
        ground_first = case.settings.objective == "ground time"
        best = oracle.best(lambda late, makespan, ground, first=ground_first: (late, ground if first else makespan))
        if best is not None:
            planned += 1
            assert ranking(case, result)[:2] <= best
            assert result.lateness_bound <= result.lateness
            assert result.lower_bound <= min(result.makespan, oracle.best(lambda _, makespan, __: makespan))
    assert planned > 40


def test_links_from_recorded_work_hold_as_brute_force_has_them():
    planned = 0
    for seed, plain in enumerate(tiny_problems(range(40), rules=("progress", "shifts", "crews"))):
        case = with_typed_links(edits.with_tasks(plain, [replace(task, step=None) for task in plain.tasks]), seed)
        if not any(link.type == "FS" for task in case.tasks if task.is_recorded for link in task.links):
            planned += 1
            assert quick(case).makespan <= Oracle(case).best(lambda _, makespan, __: makespan)
    assert planned > 20


@pytest.mark.parametrize("search", ["auto", "large", "iba"])
def test_every_search_keeps_them_under_any_mix_of_rules(search, monkeypatch):
    if search == "large":
        monkeypatch.setattr(portfolio, "is_large", lambda _: True)
    more = {"algorithm": "iba", "iterations": 2, "tuning": Tuning(population=6)} if search == "iba" else {}
    results = [(case, solved(case, **more)) for case in map(larger_problem, range(20))]
    assert sum(result is not None for _, result in results) >= 10
    assert all(not check(case, one.schedule) and one.lower_bound <= one.makespan for case, one in results if one)


def test_a_plan_stays_as_it_is_and_is_mended_after_a_late_part():
    mended = 0
    for seed in range(30, 60):
        case = larger_problem(seed)
        if (first := solved(case, iterations=5)) is None:
            continue
        assert replan(case, first.schedule, iterations=5, workers=1).schedule == first.schedule
        assert Mender().mend(case, first.schedule).schedule == first.schedule
        one = random.Random(seed).choice([task for task in case.tasks if not task.is_recorded])
        late = replace(one, not_before=first.schedule.slots[one.id].start + UNIT, pinned_start=None)
        changed = edits.with_tasks(case, [late])
        try:
            assert not check(changed, replan(changed, first.schedule, iterations=30, workers=1).schedule)
        except NoPlanError:
            assert any(task.pinned_start is not None for task in changed.tasks)
            continue
        mended += 1
        if pushed := Mender().mend(changed, first.schedule):
            assert not check(changed, pushed.schedule)
    assert mended > 12


def test_risk_plays_the_plan_itself_and_slack_is_found():
    played = 0
    for seed in range(60, 90):
        case = larger_problem(seed)
        if (first := solved(case, iterations=5)) is None:
            continue
        played += 1
        simulation = Simulation(case, first.schedule)
        completions = simulation.play(ints([simulation.planned])).completions
        releases = {visit.aircraft: visit.end for visit in measure(case, first.schedule).visits}
        assert completions[0].tolist() == [releases[aircraft.name] for aircraft in simulation.aircraft]
        assert min(slacks(case, first.schedule).values()) >= 0
    assert played > 12
