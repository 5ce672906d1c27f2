"""People, split work and a choice of group, on seeded random problems. CI runs these with array bounds checked, too."""

import itertools
import random
from dataclasses import replace

import pytest

from hangar_planner import Absence, NoPlanError, Schedule, Tuning, check, measure, replan
from hangar_planner.analysis.why.explainer import Explainer
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.measures import ranking
from hangar_planner.model.naming import Naming
from hangar_planner.model.roster import Roster
from hangar_planner.planning import Mender
from hangar_planner.solver import portfolio
from hangar_planner.solver.instance import translation
from hangar_planner.solver.jit.arrays import ints
from hangar_planner.solver.simulation import Simulation, latest_plan
from tests.helpers import quick
from tests.solver.test_properties import solved
from tests.tiny import RULES, UNIT, Oracle, random_problem, with_typed_links
from tests.tiny_people import NEW_RULES, PeopleOracle, tiny_problem, with_new_rules


def oracle_accepts(case, schedule):
    roster = Roster(case)
    pieces = {task.id: roster.pieces(task, schedule.slots[task.id]) for task in case.tasks}
    return PeopleOracle(case).is_valid(schedule.slots, pieces)


def mixes(seeds, **more):
    """(problem, plan, random numbers) under any mix of old and new rules, where there is a plan."""
    for seed in seeds:
        rng = random.Random(seed)
        plain = random_problem(seed, tasks=rng.choice((8, 20, 45)), aircraft=3)
        case = with_new_rules(plain, seed, people=rng.choice((8, 14, 40)))
        if (result := solved(case, **{"iterations": 8} | more)) is not None:
            assert result.lower_bound <= result.makespan and result.lateness_bound <= result.lateness
            yield case, result.schedule, rng


@pytest.mark.parametrize("rule", [*NEW_RULES, None])
def test_plans_and_bounds_agree_with_brute_force(rule):
    planned = 0
    for seed in range(10) if rule else range(150, 190):
        case = tiny_problem(seed, rule and [rule])
        costs, result = PeopleOracle(case).costs(), solved(case, iterations=100)
        if result is not None:
            planned += 1
            assert oracle_accepts(case, result.schedule), seed
        if costs:
            second = 2 if case.settings.objective == "ground time" else 1
            assert result is not None, seed
            assert ranking(case, result)[:2] <= min((cost[0], cost[second]) for cost in costs), seed
            assert result.lower_bound <= min(cost[1] for cost in costs), seed
            assert result.lateness_bound <= min(costs)[0], seed
    assert planned >= 3


def test_the_checker_and_the_oracle_agree_on_plans_made_at_random():
    verdicts = []
    for seed in range(400):
        case, rng = tiny_problem(seed), random.Random(seed)
        if any(task.is_recorded for task in case.tasks) or case.independence:
            continue
        naming, slots = Naming(case, {}), {}
        for task in case.tasks:
            group = rng.choice(task.group_choices)
            start = task.pinned_start if task.pinned_start is not None else rng.randrange(8) * UNIT
            wish = [person.name for person in rng.sample(case.people, len(case.people))]
            slots[task.id] = naming.slot(
                task, start, rng.choice(task.done_by(group).crew_choices), group=group, wish=wish
            )
        if max(slot.end for slot in slots.values()) < 100 * UNIT:
            verdicts.append(not check(case, Schedule(slots)))
            assert verdicts[-1] == oracle_accepts(case, Schedule(slots)), seed
    assert 20 < sum(verdicts) < len(verdicts) - 20


def test_a_choice_of_group_equals_the_best_of_all_choices_with_moves_and_bays():
    for seed in range(12):
        plain = random_problem(seed, tasks=3, rules=["moves", "dates", "links", "bays"][: 1 + seed % 4])
        plain = replace(plain, tasks=[replace(task, step=None, duration=task.duration or UNIT) for task in plain.tasks])
        case = with_new_rules(plain, seed, ["or group"])
        second = 2 if case.settings.objective == "ground time" else 1
        choices = itertools.product(*([task.done_by(group) for group in task.group_choices] for task in case.tasks))
        found = [
            Oracle(replace(case, tasks=tasks)).best(lambda *cost, k=second: (cost[0], cost[k])) for tasks in choices
        ]
        result = solved(case)
        assert (result and ranking(case, result)[:2]) == min(filter(None, found), default=None), seed
        assert result is None or result.optimal


@pytest.mark.parametrize("algorithm", ["iba", "ga", "pso"])
def test_the_published_searches_keep_the_new_rules(algorithm):
    plans = list(mixes(range(20, 40), algorithm=algorithm, iterations=2, tuning=Tuning(population=6)))
    assert len(plans) > 8 and not any(check(case, plan) for case, plan, _ in plans)


def test_the_search_for_large_plans_keeps_them(monkeypatch):
    monkeypatch.setattr(portfolio, "is_large", lambda _: True)
    plans = list(mixes(range(20, 40), iterations=60))
    assert len(plans) > 8 and not any(check(case, plan) for case, plan, _ in plans)


def test_a_valid_plan_comes_back_whole_from_all_that_should_leave_it_alone():
    plans = list(mixes(range(40, 80)))
    for case, plan, _ in plans:
        assert replan(case, plan, iterations=5, workers=1).schedule == plan
        assert Mender().mend(case, plan).schedule == plan
        assert carried_over(case, replace(case, tasks=[replace(task) for task in case.tasks]), plan) == plan
        simulation = Simulation(case, plan)
        completions = simulation.play(ints([simulation.planned])).completions
        assert completions[0].tolist() == [visit.end for visit in measure(case, plan).visits]
        if any(slot.pieces for slot in plan.slots.values()):
            assert not check(case, latest_plan(case, plan))
    assert len(plans) > 15


def gone_to_plan(case, plan, now):
    """The problem at that minute, with all that was planned before it recorded."""
    tasks = []
    for task in case.tasks:
        start, end, _ = plan.slots[task.id]
        if start < now:
            task = replace(task, actual_start=start, actual_end=end if end <= now else None)
        tasks.append(task)
    return replace(case, tasks=tasks, settings=replace(case.settings, now=now))


def test_time_that_passes_as_planned_changes_nothing_and_any_other_progress_is_mended():
    mended = 0
    for case, plan, rng in mixes(range(80, 130)):
        if any(task.is_recorded for task in case.tasks):
            continue
        now = max(case.settings.now or 0, rng.randrange(1, 2000))
        later = gone_to_plan(case, plan, now)
        assert carried_over(case, later, plan) == plan == replan(later, plan, iterations=5, workers=1).schedule
        news = [{"remaining": 700}, {"done_percent": 30}, {"hold_until": now + 500}]
        tasks = [replace(t, **rng.choice(news)) if t.is_recorded and t.actual_end is None else t for t in later.tasks]
        away = [Absence(person=person.name, start=now, end=now + 1500) for person in case.people[:1]]
        changed = replace(later, tasks=tasks, absences=(*later.absences, *away))
        for old in (plan, carried_over(later, changed, plan)):
            try:
                results = replan(changed, old, iterations=10, workers=1), quick(changed, 10, initial=old)
            except NoPlanError:
                continue
            mended += 1
            assert all(not check(changed, one.schedule) and one.lower_bound <= one.makespan for one in results)
    assert mended > 20


def test_a_drop_is_judged_quickly_as_in_full_and_mended_by_moving_work_later_only():
    verdicts = []
    for case, plan, rng in mixes(range(130, 170)):
        nearby, naming = Nearby(case, plan), Naming(case, plan.slots)
        for one in rng.sample([task for task in case.tasks if not task.is_recorded], 2):
            was = plan.slots[one.id]
            wish = [person.name for person in rng.sample(case.people, len(case.people))]
            slot = naming.slot(one, was.start + rng.choice((0, 1, 2, 8)) * UNIT, was.crews, group=was.group, wish=wish)
            dropped = Schedule(dict(plan.slots) | {one.id: slot}, plan.bays)
            verdicts.append(any(one.id in violation.tasks for violation in check(case, dropped)))
            assert verdicts[-1] == bool(nearby.breaches({one.id: (one, slot)}))
            if one.pinned_start is None and (after := Mender().mend(case, dropped, [one.id])):
                assert all(after.schedule.slots[name].start >= slot.start for name, slot in dropped.slots.items())
    assert 5 < sum(verdicts) < len(verdicts) - 3


def test_little_room_for_pieces_as_in_the_largest_instances_breaks_no_rule(monkeypatch):
    monkeypatch.setattr(translation, "PIECES", replace(translation.PIECES, roomy_up_to_nodes=0))
    plans = list(mixes(range(20, 40), iterations=20))
    assert len(plans) > 8 and not any(check(case, plan) for case, plan, _ in plans)


def test_in_a_fresh_plan_no_task_could_simply_start_sooner():
    """Work done out of order makes others wait although no rule asks for it, so nothing is recorded here."""
    rules = [rule for rule in RULES if rule != "progress"]
    planned = 0
    for seed in range(40):
        case = random_problem(seed, tasks=20, aircraft=3, rules=random.Random(seed).sample(rules, 5))
        case = with_new_rules(with_typed_links(case, seed) if seed % 3 == 0 else case, seed)
        try:
            explainer = Explainer(case, quick(case, iterations=20).schedule)
        except NoPlanError:
            continue
        planned += 1
        assert [task.id for task in case.tasks if "Nothing holds" in explainer.task(task.id).as_text()] == [], seed
    assert planned > 15
