import numpy as np

from hangar_planner import Tuning, solve
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.solution import COST_SIZE
from hangar_planner.solver.jit.arrays import filled, ints
from hangar_planner.solver.jit.random_numbers import new_rng
from hangar_planner.solver.search.published import operators
from hangar_planner.solver.search.published.encoding import evaluate, new_encoding, order_tasks
from tests import synthetic
from tests.helpers import problem, quick, task


def test_the_papers_worked_example():
    chains = {1: (3, 3, 2), 2: (2, 2, 1)}
    tasks = [
        task(f"p{a}{g}({k})", aircraft=f"A{a}", group=f"G{g}", step=k)
        for a, lengths in chains.items()
        for g, length in enumerate(lengths, 1)
        for k in range(1, length + 1)
    ]
    encoding = new_encoding(Prepared(problem(*tasks)))
    order_tasks(encoding, ints([6, 5, 13, 1, 10, 7, 4, 11, 3, 8, 2, 9, 12]) - 1)
    expected = "p13(1) p22(1) p21(1) p13(2) p12(1) p12(2) p12(3) p21(2) p23(1) p11(1) p11(2) p22(2) p11(3)"
    assert " ".join(tasks[node].id for node in encoding.order) == expected


def test_step_three_starts_each_task_after_those_before_it_in_the_order():
    case = synthetic.mmso(3, 4, 30, 1)
    encoding, costs = new_encoding(Prepared(case)), np.zeros((1, COST_SIZE))
    evaluate(encoding, ints([np.random.default_rng(0).permutation(30)]), costs, 0, 1)
    free, here = {}, {}
    for node in encoding.order:
        one = case.tasks[node]
        start = max(
            free.get(one.group, 0), free.get(one.aircraft, 0) + case.moves.get((here.get(one.aircraft), one.group), 0)
        )
        assert encoding.solution.start[node] == start
        free[one.group] = free[one.aircraft] = start + one.duration
        here[one.aircraft] = one.group


def test_the_published_settings_are_the_defaults():
    tuning, case = Tuning(), synthetic.mmso(2, 2, 6, 1)
    assert (tuning.population, tuning.crossover, tuning.mutation, tuning.c1, tuning.c2) == (150, 0.6878, 0.1, 1.2, 1.2)
    assert [solve(case, algorithm=name).iterations for name in ("iba", "ga", "pso")] == [800, 800, 4_000]


def test_the_memory_drops_a_good_member_that_is_too_like_a_better_one():
    best = np.arange(40)
    twin = best.copy()
    twin[:2] = 1, 0
    kept = filled(3)
    assert kept[: operators.remember(ints([best, twin, best[::-1]]), kept, 0.9)].tolist() == [0, 2]


def test_the_operators_make_permutations():
    parents, children = ints(np.argsort(np.random.default_rng(0).random((20, 25)))), filled((200, 25))
    operators.breed(parents, children[:100], 1.0, 0.5, filled(25), new_rng(1))
    operators.clone(parents, children[100:], new_rng(1))
    assert (np.sort(children) == np.arange(25)).all()
    assert len({tuple(child) for child in children}) > 150


def test_each_search_improves_on_its_first_population_and_reports_the_mean():
    case = synthetic.mmso(5, 5, 60, 2)
    for name in ("iba", "ga", "pso"):
        reports = []
        assert (
            quick(case, 80, algorithm=name, on_progress=reports.append).makespan
            < quick(case, 0, algorithm=name).makespan
        )
        assert reports[-1].mean_makespan >= reports[-1].makespan
