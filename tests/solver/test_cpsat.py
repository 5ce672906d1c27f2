import threading

import pytest

from hangar_planner import NoPlanError, check, child, solve
from hangar_planner.model.measures import ranking
from hangar_planner.solver import bounds
from hangar_planner.solver.cpsat import supervisor
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import LATENESS, MOVED, SECOND
from hangar_planner.solver.race import Race
from tests.helpers import plan, problem, quick, task
from tests.tiny import random_problem


def started(case, old=None):
    job, race = Job(case, old), Race(60, None, lambda: False)
    race.bounds = bounds.lower_bounds(job.net, job.order, job.earliest)
    race.offer(job.first)
    return job, race


def three_by_three():
    """An open shop whose optimum, 11, is above every simple bound."""
    minutes = ((3, 2, 5), (5, 2, 3), (2, 6, 2))
    return [task(f"{a}{g}", n, f"A{a}", f"G{g}") for a, row in enumerate(minutes) for g, n in enumerate(row)]


def test_it_finds_and_proves_what_trying_everything_does():
    proofs = 0
    for seed in range(400):
        case = random_problem(seed, tasks=5)
        try:
            exact, (job, race) = quick(case), started(case)
        except NoPlanError:
            continue
        if exact.optimal and race.has_plan and not race.meets(race.bounds) and supervisor.suits(job, race):
            proofs += supervisor.run(job, race, "objective", 0, 1, lambda: True, proofs=True)
            assert not check(case, job.translation.schedule(race.best))
            assert race.bounds.makespan <= exact.lower_bound and race.bounds.lateness <= exact.lateness
            assert (
                not race.meets(race.bounds)
                or (race.best.cost[LATENESS], race.best.cost[SECOND]) == ranking(case, exact)[:2]
            )
        if proofs == 10:
            return
    pytest.fail("CP-SAT proved too few")


def test_it_moves_the_fewest_tasks():
    case = problem(*(task(f"t{k}", aircraft=f"A{k}") for k in range(5)), task("long", 900, aircraft="L", group="H"))
    job, race = started(case, plan(case, long=0, t0=0, t1=30, t2=90, t3=150, t4=210))
    assert supervisor.run(job, race, "moved", 0, 1, lambda: True, proofs=True)
    assert race.best.cost[MOVED] == 1


def test_auto_gets_its_proof_from_it():
    result = solve(problem(*three_by_three()), time_limit=120)
    assert result.optimal and result.lower_bound == 11


@pytest.mark.parametrize("fate", ["cannot start", "dies at once", "is killed"])
def test_the_search_goes_on_without_it(fate, monkeypatch):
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
