"""That no plan exists, and that one is the best, are said only with a proof."""

from dataclasses import replace
from pathlib import Path

import pytest

from hangar_planner import Aircraft, Bay, Group, NoPlanError, Zone, measure, read_workbook, replan, solve
from hangar_planner.model import headlines
from hangar_planner.model.problem import HOUR
from hangar_planner.solver import portfolio
from tests import synthetic
from tests.helpers import plan, problem, quick, starts, task
from tests.tiny import RULES, Oracle, random_problem

PROVEN = "No plan can keep every rule."


def pinned(case, schedule, every=1):
    """Crew sizes and bays are left open."""
    tasks = [
        replace(one, pinned_start=schedule.slots[one.id].start) if k % every == 0 and not one.is_recorded else one
        for k, one in enumerate(case.tasks)
    ]
    return replace(case, tasks=tasks)


def reasons(case, **more):
    with pytest.raises(NoPlanError) as caught:
        quick(case, **more)
    return caught.value.reasons


@pytest.mark.parametrize("first", [0, 40])
def test_pinning_every_task_of_a_valid_plan_gives_a_plan(first):
    tried = 0
    for seed in range(first, first + 40):
        rules = {"crews", "bays", *RULES[seed % 5 :: 2]} - {"pins"}
        case = random_problem(seed, tasks=24, aircraft=4, rules=rules)
        try:
            valid = quick(case, iterations=5).schedule
        except NoPlanError:
            continue
        assert starts(quick(pinned(case, valid), iterations=0).schedule) == starts(valid), seed
        tried += 1
    assert tried > 24


@pytest.mark.parametrize("algorithm", ["auto", "iba"])
@pytest.mark.parametrize("seed", range(3))
def test_so_does_pinning_a_tightly_packed_hangar(seed, algorithm):
    case = synthetic.hangar(4, 80, seed)
    valid = quick(case, iterations=300).schedule
    assert starts(quick(pinned(case, valid), iterations=1, algorithm=algorithm).schedule) == starts(valid)


def test_so_does_a_workbook_of_pins_with_open_crew_sizes():
    case = read_workbook(Path(__file__).with_name("fixtures") / "all-pinned.xlsx").problem
    assert starts(solve(case, time_limit=0.1).schedule) == {one.id: one.pinned_start for one in case.tasks}


def test_pins_get_the_bays_that_leave_room_for_later_ones():
    fillers = [task(f"f{k}", 10, "A", "F", pinned_start=10 * k) for k in range(12)]
    case = problem(
        *fillers,
        task("b", 100, "B", "H", pinned_start=50),
        aircraft=[Aircraft(name="A", type="Narrow"), Aircraft(name="B", type="Wide")],
        bays=[Bay(name="Big"), Bay(name="Small", fits=("Narrow",))],
    )
    assert quick(case).schedule.bays == {"A": "Small", "B": "Big"}


@pytest.mark.parametrize("tries_everything", [True, False])
def test_no_plan_is_said_to_exist_only_where_brute_force_finds_none(tries_everything, monkeypatch):
    if not tries_everything:
        monkeypatch.setattr(portfolio, "try_everything", lambda *_: False)
    proofs = 0
    for seed in range(120):
        case = random_problem(seed, rules={"pins", "crews", *RULES[seed % 7 :: 3]})
        try:
            quick(case, iterations=0)
        except NoPlanError as error:
            if error.reasons[0].startswith(PROVEN):
                assert Oracle(case).best(lambda *_: 0) is None, seed
                proofs += 1
    assert proofs > 10


def test_pins_for_which_no_crew_sizes_fit_are_proven_impossible():
    others = [task(f"f{k}", group="F", pinned_start=k * HOUR) for k in range(14)]
    shared = [task(name, man_hours=4, max_crews=2, zone="Z", pinned_start=0) for name in "ab"]
    last = task("c", group="H", after=("a", "b"), pinned_start=2 * HOUR)
    rooms = {"groups": [Group(name="G", crews=4)], "zones": [Zone(name="Z", crews=3)], "parallel": True}
    assert reasons(problem(*others, *shared, last, **rooms))[0].startswith(PROVEN)


def test_a_search_that_only_ran_out_of_time_says_so():
    """Fourteen hours of work do not fit before the pin, but nothing here proves it."""
    work = [task(f"t{k}", aircraft=f"A{k}") for k in range(14)]
    last = task("last", group="H", after=tuple(one.id for one in work), pinned_start=13 * HOUR)
    assert reasons(problem(*work, last))[0].startswith("No plan that keeps every rule was found in the time given.")


def test_a_pin_that_is_too_early_is_told_the_earliest_that_its_predecessor_can_end():
    case = problem(task("A", 8 * HOUR), task("B", HOUR, group="H", after=("A",), pinned_start=4 * HOUR))
    opening, reason = reasons(case)
    assert opening == f"{PROVEN} A pin is too soon, even with all the work before it as early as it can be."
    assert "must follow A, which is over at Mon 1 Mar 08:00" in reason


class TestWorkDoneOutOfOrder:
    CASE = problem(
        task("Inspect", 8 * HOUR, group="G1"),
        task("Close", 2 * HOUR, group="G2", after=("Inspect",), actual_start=7 * HOUR, actual_end=9 * HOUR),
        task("Release", 0, group="G3", after=("Close",)),
        now=10 * HOUR,
        parallel=True,
    )
    SAVED_EARLIER = plan(CASE, Inspect=10 * HOUR, Close=7 * HOUR, Release=10 * HOUR)

    def changed(self, **tasks):
        return replace(self.CASE, tasks=[replace(one, **tasks.get(one.id, {})) for one in self.CASE.tasks])

    def test_what_follows_it_still_waits_for_what_it_follows(self):
        assert starts(quick(self.CASE).schedule)["Release"] == 18 * HOUR
        assert starts(quick(self.CASE, initial=self.SAVED_EARLIER).schedule)["Release"] == 18 * HOUR

    def test_so_it_does_by_way_of_a_phase_or_behind_started_work(self):
        by_phase = self.changed(Inspect={"phase": 1}, Close={"phase": 2, "after": ()})
        begun = self.changed(Inspect={"actual_start": 6 * HOUR, "remaining": 3 * HOUR})
        assert [starts(quick(case).schedule)["Release"] for case in (by_phase, begun)] == [18 * HOUR, 13 * HOUR]

    def test_no_rule_asks_for_that_so_a_pin_a_circle_and_a_saved_plan_stand(self):
        assert starts(quick(self.changed(Release={"pinned_start": 11 * HOUR})).schedule)["Release"] == 11 * HOUR
        assert starts(quick(self.changed(Inspect={"after": ("Release",)})).schedule)["Release"] == 10 * HOUR
        assert replan(self.CASE, self.SAVED_EARLIER).schedule == self.SAVED_EARLIER

    def test_and_the_bound_holds_for_a_plan_that_does_not_wait(self):
        result = quick(self.changed(Release={"duration": HOUR}))
        assert (result.makespan, result.lower_bound, result.optimal) == (19 * HOUR, 18 * HOUR, False)


@pytest.mark.parametrize(
    ("late", "bound", "said"),
    [
        ({"A": 510}, 0, "A could at best make up 8 h 30 min of its delay"),
        ({"A": 510}, 990, "A could at best make up 3 h of its delay"),
        ({"A": 120, "B": 60}, 0, "the 2 late aircraft could at best make up 3 h of their delay"),
        ({"A": 120, "B": 60}, 180, "the 2 late aircraft could at best make up 2 h of their delay"),
    ],
)
def test_the_headline_says_how_much_sooner_the_late_aircraft_could_leave(late, bound, said):
    aircraft = [Aircraft(name=name, due=600 - late.get(name, 0), priority=n) for name, n in (("A", 3), ("B", 1))]
    case = problem(task("a", 600), task("b", 600, "B", "H"), aircraft=aircraft)
    assert headlines.quality(case, measure(case, plan(case, a=0, b=0)), 600, bound, False) == f"Not proven best: {said}"
