import itertools
import random
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from hangar_planner import Aircraft, Bay, Group, NoPlanError, Shift, Zone, check, solve
from hangar_planner.model import edits, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.measures import measure, ranking
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.planning import Mender
from tests import synthetic
from tests.helpers import DAY_SHIFT, plan, problem, quick, starts, task

THREE = [Group(name="G", crews=3)]


def test_crews_share_man_hours():
    assert quick(problem(task("a", man_hours=12, max_crews=3), groups=THREE)).schedule.slots["a"] == (0, 4 * HOUR, 3)


def test_a_task_pauses_between_shifts_or_waits_for_one_that_holds_it():
    case = problem(task("a", 20 * HOUR, step=1), task("b", 5 * HOUR, step=2, can_pause=False), shifts=[DAY_SHIFT])
    slots = quick(case).schedule.slots
    assert slots["a"][:2] == (8 * HOUR, 2 * DAY + 12 * HOUR)
    assert slots["b"].start == 3 * DAY + 8 * HOUR


def test_the_objectives_count_in_order():
    tasks = task("long", 100), task("short", 10, aircraft="B"), task("more", 100, group="H", after=("long",))
    assert starts(quick(problem(*tasks)).schedule)["long"] == 0
    assert starts(quick(problem(*tasks, objective="ground time")).schedule)["short"] == 0
    late = quick(problem(*tasks, aircraft=[Aircraft(name="B", due=4, priority=2)]))
    assert (late.lateness, late.makespan, late.optimal, late.lower_bound) == (12, 210, True, 200)


def test_done_work_stays_and_started_work_goes_on_from_now():
    tasks = task("done", actual_start=5, actual_end=50), task("begun", actual_start=60, remaining=30), task("next")
    slots = quick(problem(*tasks, now=200)).schedule.slots
    assert [slots[name][:2] for name in ("done", "begun", "next")] == [(5, 50), (60, 230), (230, 290)]


def test_a_later_step_still_waits_when_the_one_between_is_already_done():
    tasks = task("a", step=1, not_before=100), task("b", step=2, actual_start=0, actual_end=10), task("c", step=3)
    assert starts(quick(problem(*tasks)).schedule)["c"] == 160


def shortest_by_every_order(case):
    def makespan(order):
        free, here = {}, {}
        for one in order:
            start = max(
                free.get(one.group, 0),
                free.get(one.aircraft, 0) + case.moves.get((here.get(one.aircraft), one.group), 0),
            )
            free[one.group] = free[one.aircraft] = start + one.duration
            here[one.aircraft] = one.group
        return max(free.values())

    def in_steps(order):
        return all(
            a.step < b.step
            for a, b in itertools.combinations(order, 2)
            if (a.aircraft, a.group) == (b.aircraft, b.group)
        )

    return min(map(makespan, filter(in_steps, itertools.permutations(case.tasks))))


@pytest.mark.parametrize("seed", range(8))
def test_asymmetric_and_non_metric_moves_against_every_order(seed):
    rng, case = random.Random(seed), synthetic.mmso(2, 3, 7, seed)
    case = replace(
        case, moves={pair: rng.choice((0, 3, 20, 300)) for pair in itertools.product(("G1", "G2", "G3"), repeat=2)}
    )
    result = quick(case)
    assert result.lower_bound == result.makespan == shortest_by_every_order(case)


def test_it_stops_by_itself_at_the_bound():
    result = solve(synthetic.mmso(6, 8, 150, 1), time_limit=600)
    assert (result.optimal, result.stop_reason, result.makespan) == (True, "optimal", result.lower_bound)


@pytest.mark.parametrize("algorithm", ["auto", "iba", "ga", "pso"])
@pytest.mark.parametrize("case", [synthetic.mmso(8, 8, 70, 3), synthetic.hangar(3, 80, 1)], ids=["mmso", "hangar"])
def test_a_seed_and_an_iteration_limit_repeat_a_run(case, algorithm):
    iterations = 400 if algorithm == "auto" else 3
    assert (
        len({tuple(quick(case, iterations, algorithm=algorithm, seed=5).schedule.slots.items()) for _ in range(2)}) == 1
    )


@pytest.mark.parametrize("algorithm", ["auto", "iba", "pso"])
def test_cancel_gives_the_best_plan_so_far_and_leaves_no_thread(algorithm):
    case, cancel, seen = synthetic.hangar(3, 80, 1), threading.Event(), []
    before = set(threading.enumerate())

    def on_progress(progress):
        seen.append((progress.lateness, progress.makespan))
        assert not check(case, progress.schedule())
        cancel.set() if len(seen) > 2 else None

    result = solve(case, algorithm=algorithm, time_limit=600, on_progress=on_progress, cancel=cancel)
    assert result.stop_reason == "cancelled" and (result.lateness, result.makespan) == seen[-1] == min(seen)
    assert set(threading.enumerate()) <= before
    assert not check(case, solve(case, algorithm=algorithm, cancel=cancel).schedule)


def test_the_last_report_and_the_result_share_one_checked_plan():
    reports = []
    result = quick(synthetic.hangar(2, 20, 2), on_progress=reports.append)
    assert reports[-1].schedule() is result.schedule


def test_everything_pinned_needs_no_search():
    case = synthetic.hangar(2, 60, 2)
    slots = quick(case).schedule.slots
    pinned = replace(
        case,
        tasks=[replace(t, pinned_start=slots[t.id].start, crews=slots[t.id].crews, max_crews=None) for t in case.tasks],
    )
    result = solve(pinned, time_limit=600)
    assert result.schedule.slots == slots and result.optimal and result.iterations == 0


def test_work_is_fitted_in_before_a_pin_that_waits_for_it():
    fillers = [task(f"f{k}", 100, aircraft=f"F{k}") for k in range(14)]
    case = problem(
        *fillers, task("a", 10), task("b", 10, after=("a",)), task("pinned", group="H", after=("b",), pinned_start=20)
    )
    assert starts(quick(case).schedule)["a"] == 0


class TestStability:
    CASE = problem(*(task(f"t{k}", aircraft=f"A{k}") for k in range(14)), task("long", 2000, aircraft="L", group="H"))
    PLAN = plan(CASE, long=0, **{f"t{k}": 100 * (13 - k) for k in range(14)})

    def test_only_what_must_move_does(self):
        result = quick(what_if.late_part(self.CASE, ["t13"], 130), initial=self.PLAN)
        assert result.schedule.moved_from(self.PLAN) == ("t13",)

    def test_new_work_goes_into_a_gap(self):
        assert quick(edits.with_tasks(self.CASE, [task("new", 200)]), initial=self.PLAN).moved == 0

    def test_a_change_cost_trades_quality_for_fewer_moves(self):
        case = edits.without_tasks(self.CASE, ["long"])
        old = carried_over(self.CASE, case, self.PLAN)
        assert quick(case, 400, initial=old).makespan == 14 * 60
        assert quick(edits.with_settings(case, change_cost=1000), 400, initial=old).moved == 0

    def test_a_frozen_period_holds_and_does_not_raise_the_bound(self):
        case = edits.with_settings(edits.without_tasks(self.CASE, ["long"]), frozen_until=450)
        result = quick(case, 400, initial=carried_over(self.CASE, case, self.PLAN))
        assert all(self.PLAN.slots[name].start > 450 for name in result.schedule.moved_from(self.PLAN))
        assert (result.makespan, result.lower_bound, result.optimal) == (460 + 9 * 60, 14 * 60, False)


LONE = task("b", row=3)
IMPOSSIBLE = {
    "cycle": (
        problem(task("a", after=("b",), row=2), task("b", after=("a",), row=3)),
        "circle",
        "a (Tasks, row 2, column After) must follow b",
    ),
    "cycle of steps": (
        problem(task("a", step=1, after=("b",)), replace(LONE, step=2)),
        "b (Tasks, row 3, column Step) must follow a",
    ),
    "cycle of phases": (
        problem(
            task("a", phase=1, after=("b",)),
            *(task(n, phase=p) for n, p in zip("xyzw", (1, 1, 2, 2), strict=True)),
            replace(LONE, phase=2),
        ),
        "row 3, column Phase",
    ),
    "link to nothing": (problem(replace(LONE, after=("x",))), "row 3, column After", '"x"'),
    "crews": (problem(replace(LONE, crews=4), groups=THREE), "row 3, column Crews", "4 crews of G", "at most 3"),
    "helper": (problem(replace(LONE, also_needs=(("Dock", 2),))), "column Also needs", "Dock"),
    "no common shift": (
        problem(replace(LONE, also_needs=(("H", 1),)), shifts=[DAY_SHIFT, Shift(group="H", start=0, end=60)]),
        "never overlap",
    ),
    "zone": (
        problem(replace(LONE, crews=2, zone="Z"), groups=THREE, zones=[Zone(name="Z", crews=1)]),
        "zone Z has room for 1",
    ),
    "one piece": (problem(task("b", 9 * HOUR, can_pause=False), shifts=[DAY_SHIFT]), "Can pause", "9 h", "8 h"),
    "pins": (
        problem(task("a", pinned_start=0), replace(LONE, pinned_start=30)),
        "a and b",
        "row 3, column Pinned start",
    ),
    "pin too early": (
        problem(task("a"), replace(LONE, after=("a",), pinned_start=30)),
        "must follow a",
        "Pinned start",
    ),
    "pin off shift": (problem(replace(LONE, pinned_start=0), shifts=[DAY_SHIFT]), "not on duty", "Pinned start"),
    "pins in one bay": (
        problem(task("a", pinned_start=0), task("b", aircraft="B", group="H", pinned_start=30), bays=[Bay(name="N")]),
        "bay N",
        "Pinned start",
    ),
    "no bay": (
        problem(LONE, aircraft=[Aircraft(name="A", type="A380", row=2)], bays=[Bay(name="N", fits=("A320",))]),
        "Aircraft, row 2",
        "A380",
    ),
}


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_an_impossible_problem_is_explained_without_a_search(name):
    case, *words = IMPOSSIBLE[name]
    with pytest.raises(NoPlanError) as caught:
        solve(case, time_limit=600)
    assert [word for word in words if word not in str(caught.value)] == []


def test_the_api_loads_no_qt():
    code = (
        "import sys, hangar_planner as h; [getattr(h, name) for name in h.__all__];"
        "h.solve(h.Problem(tasks=[h.Task(id='a', aircraft='A', group='G', duration=1)]));"
        "sys.exit(any(name.startswith(('PySide', 'ortools')) for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_proven_plan_still_releases_the_aircraft_in_turn():
    rng = random.Random(3)
    tasks = [task(f"{name}{k}", aircraft=name, man_hours=rng.randint(1, 9)) for name in "ABC" for k in range(150)]
    result = quick(problem(*tasks, parallel=True, groups=[Group(name="G", crews=4)]), iterations=5_000)
    assert result.optimal and result.ground_time < 2.2 * result.makespan  # all three to the end would be 3 times


@pytest.mark.parametrize("seed", range(4))
def test_a_re_solve_is_never_worse_than_pushing_the_work_along(seed):
    case = synthetic.hangar(2, 60, seed)
    old = quick(case).schedule
    changed = what_if.overrun(case, old, random.Random(seed).choice(case.tasks).id, 200)
    initial = carried_over(case, changed, old)
    pushed, solved = Mender().mend(changed, initial).schedule, quick(changed, iterations=0, initial=initial).schedule

    def cost(one):
        return ranking(changed, measure(changed, one))[:2], len(one.moved_from(old))

    assert cost(solved) <= cost(pushed)


def test_a_late_part_leaves_the_start_of_a_plain_plan_alone():
    case = synthetic.mmso(10, 10, 400, 3)
    old = quick(case, iterations=1_500).schedule
    by_start = sorted(old.slots, key=lambda name: old.slots[name].start)
    changed = what_if.late_part(case, by_start[260:266], old.slots[by_start[266]].start + 200)
    result = quick(changed, iterations=500, initial=carried_over(case, changed, old))
    assert result.makespan <= old.slots[max(by_start, key=lambda name: old.slots[name].end)].end + 60
    assert set(by_start[:150]).isdisjoint(result.schedule.moved_from(old))
