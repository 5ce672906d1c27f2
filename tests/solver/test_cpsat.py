import threading

import pytest

from hangar_planner import NoPlanError, check, child, solve
from hangar_planner.model.measures import ranking
from hangar_planner.solver.bounds import lower_bounds
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import LATENESS, SECOND
from hangar_planner.solver.search.exact import cpsat
from tests.helpers import problem, quick, task
from tests.solver.inside import new_worker
from tests.tiny import Oracle, random_problem, with_typed_links


def three_by_three():
    """An open shop whose optimum, 11, is above every simple bound."""
    minutes = ((3, 2, 5), (5, 2, 3), (2, 6, 2))
    return [task(f"{a}{g}", n, f"A{a}", f"G{g}") for a, row in enumerate(minutes) for g, n in enumerate(row)]


def test_it_finds_and_proves_what_trying_everything_does():
    pytest.importorskip("ortools")
    proofs = 0
    for seed in range(400):
        case = random_problem(seed, tasks=5)
        try:
            exact, shared = quick(case), new_worker(case).shared
        except NoPlanError:
            continue
        prepared, incumbent = shared.prepared, shared.result
        shared.bounds = lower_bounds(prepared)
        is_open = exact.optimal and incumbent.has_plan and not shared.has_best_dates()
        if is_open and not prepared.translation.graph.has_implied_links and cpsat.suits(prepared, incumbent.best):
            cpsat.run(shared, 0, 1, lambda: True)
            assert not check(case, prepared.translation.schedule(incumbent.best))
            assert shared.bounds.makespan <= exact.lower_bound and shared.bounds.lateness <= exact.lateness
            if shared.has_best_dates():
                proofs += 1
                assert tuple(incumbent.best.cost[[LATENESS, SECOND]]) == ranking(case, exact)[:2]
        if proofs == 10:
            return
    pytest.fail("CP-SAT proved too few")


def test_it_finds_and_proves_what_brute_force_does_where_tasks_overtake():
    pytest.importorskip("ortools")
    proofs = 0
    for seed in range(200):
        case = with_typed_links(random_problem(seed, tasks=5, rules=("crews", "links")), seed)
        shared = new_worker(case).shared
        shared.bounds = lower_bounds(shared.prepared)
        if shared.prepared.has(Feature.OVERTAKING) and not shared.has_best_dates():
            assert cpsat.suits(shared.prepared, shared.result.best)
            cpsat.run(shared, 0, 1, lambda: True)
            assert not check(case, shared.prepared.translation.schedule(shared.result.best))
            assert shared.has_best_dates()
            assert shared.result.best.cost[SECOND] == Oracle(case).best(lambda _, makespan, __: makespan)
            proofs += 1
        if proofs == 4:
            return
    pytest.fail("CP-SAT proved too few")


def test_auto_gets_its_proof_from_it():
    pytest.importorskip("ortools")
    result = solve(problem(*three_by_three()), time_limit=120)
    assert result.optimal and result.lower_bound == 11


@pytest.mark.parametrize("fate", ["cannot start", "dies at once", "is killed"])
def test_the_search_goes_on_without_it(fate, monkeypatch):
    pytest.importorskip("ortools")
    start, attempts = child.start, []

    def doomed(module):
        attempts.append(module)
        if fate == "cannot start":
            raise OSError
        process = start("no.such.module" if fate == "dies at once" else module)
        (timer := threading.Timer(0.05, process.kill)).start()
        timer.join()
        return process

    monkeypatch.setattr(child, "start", doomed)
    case = problem(*three_by_three())
    result = solve(case, time_limit=0.6)
    assert attempts and not check(case, result.schedule)
    assert (result.optimal, result.stop_reason) == (False, "time limit")


def test_without_or_tools_no_process_is_started(monkeypatch):
    monkeypatch.setattr(cpsat, "find_spec", lambda _: None)
    monkeypatch.setattr(child, "start", lambda _: pytest.fail("It was started"))
    assert solve(problem(*three_by_three()), time_limit=0.4).makespan == 11
