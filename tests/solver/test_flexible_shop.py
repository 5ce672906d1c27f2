"""The search for a job shop with a choice of group."""

import itertools
import random
from dataclasses import replace

import pytest

from hangar_planner import ANY, Aircraft, Group, Problem, Settings, Task, check, solve
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.solution import SECOND
from hangar_planner.solver.search.shop.flexible.layout import as_flexible_shop
from hangar_planner.solver.search.shop.flexible.search import flexible_search
from hangar_planner.solver.search.worker import Stage
from tests.helpers import quick
from tests.solver.inside import new_worker

MIXES = [(), ("waits", "dates"), ("moves",), ("moves", "waits", "dates"), ("milestones", "waits")]


def flexible_shop(seed, aircraft, length, groups, rules=()):
    """Synthetic. Each aircraft is a chain, and each task has one to three groups."""
    rng = random.Random(seed)
    names = [f"G{k}" for k in range(groups)]
    tasks = []
    for owner, k in itertools.product(range(aircraft), range(length)):
        own, *others = rng.sample(names, rng.randint(1 if tasks else 2, 3))
        is_milestone = "milestones" in rules and tasks and rng.random() < 0.25
        tasks.append(
            Task(
                id=f"A{owner}-{k}",
                aircraft=f"A{owner}",
                group=own,
                duration=0 if is_milestone else rng.randint(1, 20),
                or_groups=tuple((other, rng.randint(1, 20)) for other in others),
                after=(f"A{owner}-{k - 1}",) if k else (),
                wait_after=rng.choice((0, 0, 7)) if "waits" in rules else 0,
                not_before=rng.choice((None, None, 15)) if "dates" in rules else None,
            )
        )
    moves = {pair: rng.choice((0, 2, 25)) for pair in itertools.product(names, repeat=2) if "moves" in rules}
    return Problem(tasks=tasks, moves=moves)


def shortest_by_brute_force(case):
    """Appends the next task of any aircraft to any of its groups, in every possible way."""
    chains = [list(tasks) for _, tasks in itertools.groupby(case.tasks, lambda task: task.aircraft)]

    def shortest(last, free):
        """`last` has, for each aircraft, how many tasks are planned, and the end and group of the latest."""
        results = []
        for number, (count, end, place) in enumerate(last):
            for task in chains[number][count : count + 1]:
                wait = chains[number][count - 1].wait_after if count else 0
                for group in task.group_choices:
                    start = max(task.not_before or 0, end + max(wait, case.moves.get((place, group), 0)))
                    minutes = task.done_by(group).duration
                    over = max(start, free.get(group, 0)) + minutes if minutes else start
                    planned = [*last[:number], (count + 1, over, group), *last[number + 1 :]]
                    results.append(shortest(planned, free | {group: over} if minutes else free))
        return min(results, default=max(end for _, end, _ in last))

    return shortest([(0, 0, None)] * len(chains), {})


def searched(case, iterations):
    """A worker that has run nothing but this search. Every plan that it offered was valid."""
    worker = new_worker(case, iterations=iterations)
    offer = worker.offer

    def checked(solution):
        assert not check(case, worker.prepared.translation.schedule(solution))
        offer(solution)

    worker.offer = checked
    worker.run(flexible_search(worker, as_flexible_shop(worker.prepared), Stage(worker)))
    return worker


@pytest.mark.parametrize("rules", MIXES)
def test_it_equals_brute_force_on_tiny_shops(rules):
    for seed in range(8):
        case = flexible_shop(seed, *((3, 2), (2, 3))[seed % 2], groups=3, rules=rules)
        assert searched(case, 60).best.cost[SECOND] == shortest_by_brute_force(case), seed


@pytest.mark.parametrize("rules", MIXES)
def test_it_shortens_a_small_plan_by_itself(rules):
    worker = searched(flexible_shop(1, 10, 8, 5, rules), 200)
    assert worker.best.cost[SECOND] < 0.95 * worker.prepared.first.cost[SECOND]


def test_a_large_shop_starts_with_its_work_shared_out():
    worker = searched(flexible_shop(1, 80, 10, 10), 1)
    assert worker.best.cost[SECOND] < 0.95 * worker.prepared.first.cost[SECOND]


def test_a_solve_from_an_old_plan_is_valid_and_no_worse():
    case = flexible_shop(5, 8, 6, 4, ("waits",))
    old = quick(case, 100)
    longer = replace(case, tasks=[replace(case.tasks[0], not_before=30), *case.tasks[1:]])
    assert quick(case, 100, initial=old.schedule, seed=1).makespan <= old.makespan
    assert not check(longer, quick(longer, 100, initial=old.schedule).schedule)


def test_a_chain_gets_this_search_however_it_is_written():
    by_links = flexible_shop(2, 8, 6, 4)
    phased = [replace(task, phase=k % 6) for k, task in enumerate(by_links.tasks)]
    by_phases = replace(by_links, tasks=[replace(task, after=()) for task in phased])
    cases = [by_links, by_phases, replace(by_links, tasks=phased)]
    for case in cases + [replace(case, settings=Settings(tasks_at_once=ANY)) for case in cases]:
        assert as_flexible_shop(Prepared(case)).following.tolist()[:7] == [1, 2, 3, 4, 5, 48, 7]


def test_it_stays_out_of_what_it_cannot_keep():
    case = flexible_shop(2, 3, 3, 3)
    *others, last = case.tasks
    unsuited = {
        "free order": replace(case, tasks=[*others, replace(last, after=())]),
        "waits for another aircraft": replace(case, tasks=[*others, replace(last, after=(*last.after, "A0-0"))]),
        "a move past a milestone": replace(case, tasks=[*others, replace(last, duration=0)], moves={("G0", "G1"): 5}),
        "several crews": replace(case, groups=[Group(name="G0", crews=2)]),
        "no choice": replace(case, tasks=[replace(task, or_groups=()) for task in case.tasks]),
    }
    for name, other in unsuited.items():
        assert as_flexible_shop(Prepared(other)) is None, name


def test_auto_gives_it_the_work_and_repeats():
    case = flexible_shop(3, 10, 8, 5)
    result = quick(case, 200)
    assert not check(case, result.schedule)
    assert result.makespan <= 1.02 * searched(case, 200).best.cost[SECOND]
    assert result.schedule == quick(case, 200).schedule


def test_a_due_date_still_comes_before_the_makespan():
    case = flexible_shop(3, 10, 4, 4)
    alone = shortest_by_brute_force(replace(case, tasks=case.tasks[-4:]))
    assert quick(replace(case, aircraft=[Aircraft(name="A9", due=alone)]), 200).lateness == 0


@pytest.mark.parametrize("algorithm", ["iba", "ga", "pso"])
def test_the_published_searches_give_valid_plans(algorithm):
    case = flexible_shop(4, 4, 4, 3, ("moves",))
    assert not check(case, solve(case, algorithm=algorithm, iterations=3).schedule)
