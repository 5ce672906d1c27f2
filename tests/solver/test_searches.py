"""Each search by itself improves a small plan, and the portfolio gives each its turn."""

import sys
from dataclasses import replace

import numba
import pytest

from hangar_planner import Aircraft, Bay, Group, check, replan, solve
from hangar_planner.model import edits, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.problem import HOUR
from hangar_planner.planning import Search
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.solution import LATENESS, MOVED, SECOND, copy_of
from hangar_planner.solver.parameters import LARGE, ROLLING
from hangar_planner.solver.replanning.disturbance import replanning_prices
from hangar_planner.solver.replanning.postponing import Postponing
from hangar_planner.solver.replanning.searches import Repairs
from hangar_planner.solver.search.annealing.energy import working_clock
from hangar_planner.solver.search.annealing.whole import annealing
from hangar_planner.solver.search.large import improver, rolling, search
from hangar_planner.solver.search.large.bottlenecks import bottleneck_shares
from hangar_planner.solver.search.shop.layout import as_shop
from hangar_planner.solver.search.shop.searches import ShopSearches
from hangar_planner.solver.search.worker import Stage, Worker
from tests import synthetic
from tests.helpers import plan, problem, quick, task
from tests.solver.inside import new_worker

HANGAR = synthetic.hangar(3, 70, 2)


def assert_valid(worker, solution):
    assert not check(worker.prepared.problem, worker.prepared.translation.schedule(solution))


@pytest.mark.parametrize("name", ["dispatching", "tabu search", "annealing"])
def test_each_search_shortens_a_shop(name):
    worker = new_worker(synthetic.mmso(6, 6, 60, 1))
    first, shop = worker.best, ShopSearches(worker, as_shop(worker.prepared), Stage(worker))
    searches = {
        "dispatching": shop.dispatching(None),
        "tabu search": shop.tabu_search(),
        "annealing": annealing(worker, Stage(worker), first),
    }
    worker.run(searches[name])
    assert worker.best.cost[SECOND] < 0.92 * first.cost[SECOND]
    assert_valid(worker, worker.best)


@pytest.mark.parametrize(
    ("name", "shares"),
    [
        ("moves between aircraft", {"whole_share": 1}),
        ("a block among the rest", {"whole_share": -1, "ahead_share": 0}),
        ("a block ahead of the rest", {"whole_share": -1, "ahead_share": 1}),
    ],
)
def test_each_scale_of_the_large_search_saves_lateness_that_justifying_cannot(name, shares, monkeypatch):
    monkeypatch.setattr(improver, "LARGE", replace(LARGE, **shares))
    worker = new_worker(HANGAR, iterations=400)
    first = worker.best
    whole = improver.Improver(worker, worker.prepared.scope, working_clock(worker.prepared), worker.offer)
    justified = whole.decoded(first, first.start, first, first.bay, justifications=10)
    whole._whole_work = 1
    worker.run(whole.improve(copy_of(justified), lambda: 0.5, lambda: False))
    assert list(worker.shared.statistics.searches) == [name]
    assert worker.best.cost[LATENESS] < 0.95 * justified.cost[LATENESS]
    assert_valid(worker, worker.best)


def test_an_important_aircraft_is_served_first_although_it_is_due_later():
    def package(name):
        return [task(f"{name}{k}", aircraft=name, phase=k // 15) for k in range(30)]

    aircraft = [Aircraft(name="A", due=15 * HOUR), Aircraft(name="B", due=16 * HOUR, priority=5)]
    case = problem(*package("A"), *package("B"), aircraft=aircraft, groups=[Group(name="G", crews=2)], parallel=True)
    assert quick(case, 300).lateness == 16 * HOUR  # B is on time, and A gets its two idle hours


def test_a_rolling_horizon_improves_a_long_row_of_aircraft(monkeypatch):
    monkeypatch.setattr(rolling, "ROLLING", replace(ROLLING, least_tasks=100, most_backlog=99))
    case = synthetic.hangar(12, 30, 1)
    worker = new_worker(case, iterations=600)
    first = worker.best
    assert len(rolling.windows_of(worker.prepared, first)) == 10
    worker.run(search.large_search(worker, Stage(worker)))
    assert worker.best.cost[LATENESS] < 0.96 * first.cost[LATENESS]
    assert_valid(worker, worker.best)


def test_aircraft_that_are_at_work_together_share_a_window():
    def windows(hours_between):
        aircraft = [Aircraft(name=f"A{k}", arrival=k * hours_between * HOUR, due=99 * HOUR) for k in range(6)]
        tasks = [task(f"{one.name} {k}", 8 * HOUR, aircraft=one.name) for one in aircraft for k in range(60)]
        worker = new_worker(problem(*tasks, aircraft=aircraft, groups=[Group(name="G", crews=360)], parallel=True))
        return [window.tolist() for window in rolling.windows_of(worker.prepared, worker.best)]

    assert windows(hours_between=0) == [[0, 1, 2, 3, 4, 5]]
    assert windows(hours_between=6) == [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 5]]


def test_workers_hand_each_other_their_best_window_unless_the_run_must_repeat():
    one = new_worker(synthetic.hangar(2, 10, 1))
    better, worse = one.best, copy_of(one.best)
    worse.start[0] += 1
    one.exchange("window", (1,), better)
    assert one.exchange("window", (2,), worse) is worse

    timed = replace(one.shared, budget=Budget(10, None, lambda: False))
    Worker(timed, 0, 0, 2).exchange("window", (1,), better)
    other = Worker(timed, 0, 1, 2)
    assert other.exchange("window", (2,), worse).start[0] == better.start[0]
    assert other.exchange("another window", (2,), worse).start[0] == worse.start[0]


def test_a_task_takes_only_the_crews_that_its_phase_needs():
    case = problem(
        task("short", man_hours=4, max_crews=4, phase=1),
        task("long", man_hours=24, max_crews=4, phase=1),
        task("other", 30 * HOUR, group="H", phase=1),
        task("alone", man_hours=4, max_crews=4, phase=2),
        groups=[Group(name="G", crews=4)],
        parallel=True,
    )
    prepared = Prepared(case)
    assert prepared.instance.crews[prepared.lean_modes][:4].tolist() == [1, 2, 1, 4]


def test_only_a_busy_group_has_a_price():
    busy, idle = bottleneck_shares(Prepared(problem(task("a", 600), task("b", 200, group="H"), parallel=True)))
    assert busy == pytest.approx(1, rel=0.01) and idle < 0.01


def test_an_aircraft_does_not_wait_for_its_bay_beside_an_empty_one():
    tasks = [task(f"{name}{k}", aircraft=name, group=name) for name in "AB" for k in range(20)]
    case = problem(*tasks, bays=[Bay(name="North"), Bay(name="South")], aircraft=[Aircraft(name="B", due=0)])
    in_one_bay = plan(case, {"A": "North", "B": "North"}, **{one.id: k * HOUR for k, one in enumerate(tasks)})
    assert quick(case, initial=in_one_bay).makespan == 20 * HOUR


class TestMending:
    """The first of thirty tasks in a row is late. Plain decoding then pushes all the others along."""

    CASE = problem(
        *(task(f"t{k}", not_before=k * HOUR) for k in range(30)), aircraft=[Aircraft(name="A", due=31 * HOUR)]
    )
    PLAN = plan(CASE, **{f"t{k}": k * HOUR for k in range(30)})

    def worker(self):
        return new_worker(what_if.late_part(self.CASE, ["t0"], HOUR), self.PLAN)

    def test_local_repair_moves_one_task_to_the_end(self):
        worker = self.worker()
        repairs = Repairs(worker, replanning_prices(worker.prepared))
        pushed = worker.prepared.evaluated(
            plan(worker.prepared.problem, **{f"t{k}": (k + 1) * HOUR for k in range(30)})
        )
        worker.run(repairs.settle(pushed, lambda: False))
        assert repairs.best.cost[[LATENESS, MOVED]].tolist() == [0, 1]

    def test_postponing_lets_one_task_wait_rather_than_push_all(self):
        changed = what_if.overrun(self.CASE, self.PLAN, "t0", 30)
        worker = new_worker(changed, carried_over(self.CASE, changed, self.PLAN))
        postponing = Postponing(worker, replanning_prices(worker.prepared))
        for _ in range(40):
            postponing.try_once()
        assert worker.best.cost[MOVED] == 29 and postponing.best.cost[MOVED] <= 2
        assert_valid(worker, postponing.best)


def test_with_equal_work_each_more_workers_skip_no_stage_and_are_never_worse():
    found = [Search(iterations=200 * workers, workers=workers).run(HANGAR, None) for workers in (1, 2, 8, 16)]
    costs = [(result.lateness, result.makespan) for result, _ in found]
    assert costs == sorted(costs, reverse=True) and costs[-1] < costs[0]
    stages = {"each aircraft alone", "openings", "moves between aircraft", "a block among the rest"}
    assert all(stages <= statistics.searches.keys() for _, statistics in found)


def test_a_time_limit_beside_an_iteration_limit_still_lets_the_search_cool():
    worker = new_worker(HANGAR, iterations=10**9)
    worker.shared.budget.time_limit = worker.shared.budget.seconds
    assert worker.fraction == 1


def test_nothing_is_left_to_compile_once_the_solver_is_ready():
    def signatures():
        modules = [module for name, module in sys.modules.items() if name.startswith("hangar_planner.solver")]
        members = [member for module in modules for member in vars(module).values()]
        return {one: len(one.signatures) for one in members if isinstance(one, numba.core.dispatcher.Dispatcher)}

    before = signatures()
    old = solve(HANGAR, iterations=200, workers=1).schedule
    changed = edits.with_settings(what_if.late_arrival(HANGAR, "AC1", 4 * HOUR), frozen_until=600)
    replan(changed, old, iterations=900, workers=1)
    solve(synthetic.mmso(4, 4, 40, 1), iterations=50, workers=1)
    solve(replace(HANGAR, tasks=[replace(t, pinned_start=old.slots[t.id].start) for t in HANGAR.tasks]), iterations=9)
    assert [one.__name__ for one, count in signatures().items() if count > before[one]] == []
