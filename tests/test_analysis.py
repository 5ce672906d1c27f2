import threading
from dataclasses import replace

import pytest

from hangar_planner import Aircraft, Bay, Cancelled, Group, NoPlanError, Tuning, Zone, measure
from hangar_planner.analysis import advice, comparison, risk
from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.slack import slacks
from hangar_planner.analysis.why.explainer import Explainer
from hangar_planner.model import what_if
from hangar_planner.planning import Mender
from tests import synthetic
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.tiny import random_problem

pytestmark = pytest.mark.usefixtures("solver")
A, OTHER = task("a"), {"aircraft": "B", "group": "H"}


@pytest.fixture(scope="module")
def plans(solver):
    found = []
    for case in [
        synthetic.hangar(2, 40, 1),
        synthetic.mmso(3, 4, 30, 1),
        *(random_problem(seed, 14, aircraft=3) for seed in range(30)),
    ]:
        try:
            found.append((case, quick(case, 10).schedule))
        except NoPlanError:
            continue
    return found


@pytest.mark.parametrize(
    ("case", "start", "words"),
    [
        (problem(A, task("b", after=("a",), **OTHER)), 60, "It follows a on A."),
        (problem(A, task("b", aircraft="B")), 60, "1 h for the one G, taken by a on A"),
        (problem(A, task("b", group="H"), moves={("G", "H"): 9}), 69, "9 min for moves"),
        (
            problem(
                task("a", zone="Z"), task("b", group="H", zone="Z"), parallel=True, zones=[Zone(name="Z", crews=1)]
            ),
            60,
            "zone Z",
        ),
        (
            problem(
                task("a", requires=(("Power", "on"),)),
                task("b", group="H", requires=(("Power", "off"),)),
                parallel=True,
            ),
            60,
            "the state Power off, prevented by a",
        ),
        (problem(A, task("b", **OTHER), bays=[Bay(name="N")]), 60, "bay N, taken by A"),
        (problem(A, task("b", not_before=99, **OTHER)), 99, "1 h 39 for a part"),
        (problem(A, task("b", **OTHER), shifts=[replace(DAY_SHIFT, group="H")]), 480, "8 h for nights"),
        (problem(A, task("b", **OTHER)), 500, "could start on Mon 1 Mar 00:00. Drag it earlier"),
    ],
)
def test_each_kind_of_wait_is_named(case, start, words):
    schedule = plan(case, dict.fromkeys("AB", "N") if case.bays else None, a=0, b=start)
    assert words in Explainer(case, schedule).task("b").notes[0]


def test_delay_within_the_slack_changes_no_release(plans):
    tried = 0
    for case, schedule in plans:
        releases = [visit.end for visit in measure(case, schedule).visits]
        for name, slack in [item for item in slacks(case, schedule).items() if item[1]][:4]:
            for delay in () if case.task_by_id[name].is_recorded else (slack, slack // 2):
                delayed = what_if.late_part(case, [name], schedule.slots[name].start + delay)
                assert [
                    visit.end for visit in measure(case, Mender().mend(delayed, schedule).schedule).visits
                ] == releases
                tried += 1
    assert tried > 80


def test_slack_counts_crews():
    case = problem(A, task("b", aircraft="B"), task("c", 200, group="H"), parallel=True)
    assert slacks(case, plan(case, a=0, b=60, c=0)) == {"a": 140, "b": 0, "c": 0}
    tight = replace(case, tasks=(*case.tasks[:2], task("c", 130, group="H")))
    assert slacks(tight, plan(tight, a=0, b=60, c=0))["a"] == 0


@pytest.mark.parametrize(
    ("follower", "slack"),
    [
        (task("b", group="K"), 140),  # only its aircraft's release limits it
        (task("b", group="K", after=("a",)), 80),
        (task("b"), 80),  # b needs its crew
        (task("b", 140), 0),
    ],
)
def test_a_task_under_way_can_overrun_until_it_holds_other_work_up(follower, slack):
    begun = task("a", 90, actual_start=0, remaining=30)
    case = problem(begun, follower, task("c", 170, group="H"), now=30, parallel=True)
    assert slacks(case, plan(case, a=0, b=60, c=30))["a"] == slack


def test_without_spread_or_findings_every_run_is_the_plan(plans):
    held_back = problem(A, task("b"))
    for case, schedule in [*plans, (held_back, plan(held_back, a=30, b=500))]:
        found = risk.simulate(case, schedule, runs=3, spread=0)
        assert {name: set(o.ends.tolist()) for name, o in found.aircraft.items()} == {
            v.aircraft: {v.end} for v in measure(case, schedule).visits
        }


def test_the_spread_is_a_triangle_and_findings_add_their_allowance():
    case = problem(task("a", 1000), aircraft=[Aircraft(name="A", due=1000)])
    outlook = risk.simulate(case, plan(case, a=0), runs=4_000, spread=20).aircraft["A"]
    assert [outlook.percentile(p) for p in (50, 80, 95)] == pytest.approx([1000, 1074, 1137], abs=8)
    assert outlook.on_time == pytest.approx(0.5, abs=0.03) and outlook.deciders == (("a", 1.0),)
    stated = problem(task("a", 1000, optimistic=1000, pessimistic=1300), groups=[Group(name="G", findings=30)])
    assert risk.simulate(stated, plan(stated, a=0), runs=8_000, spread=0).finish.ends.mean() == pytest.approx(
        1400, rel=0.02
    )


def test_runs_keep_the_shifts_and_the_order():
    case = problem(task("a", 470), task("b", 5, aircraft="B"), shifts=[DAY_SHIFT])
    found = risk.simulate(case, plan(case, a=480, b=950), runs=200)
    assert all(480 < end % 1440 <= 960 for end in found.finish.ends) and found.finish.ends.max() > 1440
    assert (found.aircraft["B"].ends > found.aircraft["A"].ends).all()


def test_a_comparison_repeats_and_tells_searches_apart():
    case = synthetic.mmso(5, 5, 60, 1)
    found, again = (comparison.compare(case, ("ga", "auto"), trials=6, iterations=3) for _ in range(2))
    assert found.searches["ga"].values == again.searches["ga"].values and len(set(found.searches["ga"].values)) > 1
    assert found.tests[0][:2] == ("ga", "auto") and found.tests[0][2] < 0.01
    assert measure(case, found.best).makespan == found.searches["auto"].best


def test_the_taguchi_array_is_orthogonal_and_suggests_its_best_levels():
    assert all(len({(row[a], row[b]) for row in comparison._L9}) == 9 for a in range(4) for b in range(a))
    found = comparison.suggest_settings(synthetic.mmso(3, 3, 20, 1), "ga", trials=2, iterations=3, tuning=Tuning())
    for name, levels in comparison.FACTORS["ga"].items():
        assert found.effects[name][levels.index(getattr(found.tuning, name))] == max(found.effects[name])


def test_every_analysis_can_be_cancelled(plans):
    (case, schedule), cancel = plans[0], threading.Event()
    watch = Watch(lambda _: cancel.set(), cancel)
    for analysis in (
        lambda: risk.simulate(case, schedule, runs=10**5, watch=watch),
        lambda: advice.advise(case, schedule, 600, watch),
        lambda: comparison.compare(case, trials=500, watch=watch),
    ):
        with pytest.raises(Cancelled):
            analysis()
