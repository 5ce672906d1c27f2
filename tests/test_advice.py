from dataclasses import replace

import pytest

from hangar_planner import Aircraft, Bay, Group, Shift, Zone, check, measure
from hangar_planner.analysis import advice as advising
from hangar_planner.analysis.advice import advise
from hangar_planner.analysis.advice_changes import changes
from hangar_planner.analysis.advice_words import other_releases, total_of, verdict, without_a_gain
from hangar_planner.model.extra_shifts import OvertimeLimits
from hangar_planner.model.problem import DAY, HOUR, Person
from hangar_planner.solver.trials import Replay
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.small_team import PEOPLE, named_plan, staffed

pytestmark = pytest.mark.usefixtures("solver")


def advice_on(case, schedule=None):
    """The time is ample: on problems this small every search ends by itself."""
    advice = advise(case, schedule or quick(case).schedule, seconds=120)
    assert not any(check(one.scenario.problem, one.scenario.schedule) for one in advice.suggestions)
    return advice


def by_name(advice):
    return {one.scenario.name: one for one in advice.suggestions}


def tried(case, schedule=None):
    schedule = schedule or quick(case).schedule
    return [change.name for change in changes(case, [schedule], OvertimeLimits(), Replay(case, schedule, DAY))]


def test_the_group_that_binds_is_tried_and_not_the_busiest():
    signed = [task(f"s{k}", 2 * HOUR, also_needs=(("Inspector", 1),)) for k in range(2)]
    long_job = task("long", 40 * HOUR, aircraft="B", group="Busy")
    aircraft = [Aircraft(name="A", due=10 * HOUR)]
    case = problem(
        *signed,
        long_job,
        parallel=True,
        groups=[Group(name="G", crews=4)],
        shifts=[DAY_SHIFT],
        aircraft=aircraft,
        now=8 * HOUR,
    )
    advice = advice_on(case)
    best = advice.suggestions[0]
    assert best.scenario.name == "One more crew in Inspector on 1 shift"
    assert (best.lateness_saved, best.man_hours, best.moved) == (2 * HOUR, 8, 1)
    assert "It cures all the lateness, for 8 man-hours more and 1 task moved." in verdict(advice)
    assert not any("Busy" in name for name in tried(case))


def test_only_the_shifts_that_are_used_are_asked_for():
    tasks = [task("first", 16 * HOUR), *(task(name, 8 * HOUR, after=("first",)) for name in "ab")]
    case = problem(*tasks, parallel=True, shifts=[DAY_SHIFT], aircraft=[Aircraft(name="A", due=3 * DAY)])
    (shift,) = by_name(advice_on(case))["One more crew in G on 1 shift"].shifts
    assert (shift.start, shift.end) == (2 * DAY + 8 * HOUR, 2 * DAY + 16 * HOUR)


def test_a_change_that_gains_nothing_is_marked_as_noise():
    late_part = task("x", aircraft="B", group="H", not_before=HOUR)
    best, *others = advice_on(problem(task("a"), task("b"), late_part, parallel=True)).suggestions
    assert others and not any(one.is_clear for one in (best, *others))


@pytest.mark.parametrize(("is_proven", "is_clear"), [(True, True), (False, False)])
def test_a_small_gain_counts_only_where_no_search_could_have_it_by_luck(monkeypatch, is_proven, is_clear):
    """A second crew saves 2 h of 302."""
    tasks = task("a", 300 * HOUR), task("b", 2 * HOUR)
    case = problem(*tasks, parallel=True, aircraft=[Aircraft(name="A", due=0)])
    if not is_proven:
        result = replace(quick(case), optimal=False, lateness_bound=0, lower_bound=0)
        monkeypatch.setattr(advising, "solve", lambda *_, **__: result)
    advice = advice_on(case)
    assert [(one.lateness_saved, one.is_clear) for one in advice.suggestions] == [(2 * HOUR, is_clear)]
    assert without_a_gain(advice) == ("" if is_clear else "Tried without a clear gain: One more crew in G.")


def test_a_part_is_asked_for_no_sooner_than_it_is_needed():
    pump = task("b", description="Change pump", after=("a",), not_before=9 * HOUR)
    best = advice_on(problem(task("a", 3 * HOUR), pump)).suggestions[0]
    assert (best.scenario.name, best.minutes_saved) == ("The part for Change pump on A by Mon 1 Mar 03:00", 6 * HOUR)
    assert best.scenario.problem.task_by_id["b"].not_before == 3 * HOUR


def test_a_zone_and_a_bay_are_tried_only_where_they_are_waited_for():
    crews = [Group(name="G", crews=4)]
    zones, bays = [Zone(name="Hold", crews=1)], [Bay(name="North")]
    crowded = problem(
        task("a", zone="Hold"), task("b", zone="Hold"), parallel=True, groups=crews, zones=zones, bays=bays
    )
    assert tried(crowded) == ["Room for 1 more crew in zone Hold"]
    assert advice_on(crowded).suggestions[0].minutes_saved == HOUR
    queue = problem(task("a", zone="Hold"), task("b", aircraft="B"), groups=crews, zones=zones, bays=bays)
    assert advice_on(queue).suggestions[0].scenario.name == "Another bay"


def test_another_order_of_aircraft_is_tried():
    case = problem(task("a"), task("b", aircraft="B"), aircraft=[Aircraft(name="A", due=HOUR)])
    assert "Take A before B" in tried(case, plan(case, b=0, a=HOUR))


def test_a_second_licence_holder_comes_for_the_shift_that_needs_one():
    tasks = [task(name, 4 * HOUR, licences=("B1",)) for name in "ab"]
    case = staffed(*tasks, now=6 * HOUR, aircraft=[Aircraft(name="A", due=10 * HOUR)])
    best = advice_on(case, named_plan(case, a=(6,), b=(10,))).suggestions[0]
    assert best.scenario.name == "One more person with licence B1, like E1, on 1 shift"
    assert best.scenario.problem.people[-1].licences == ("B1",)
    assert not measure(best.scenario.problem, best.scenario.schedule).lateness


def test_the_person_who_is_copied_works_for_that_group():
    people = (Person(name="Other", groups=("G",)), Person(name="Own", groups=("H",)))
    case = staffed(task("a", HOUR), task("b", group="H"), task("c", group="H"), people=people)
    assert tried(case, named_plan(case, a=(0,), b=(0,), c=(1,))) == ["One more person like Own in H"]


def test_it_says_when_solving_again_is_the_cure():
    case = staffed(task("a"), aircraft=[Aircraft(name="A", due=8 * HOUR)], people=PEOPLE[:1])
    advice = advice_on(case, named_plan(case, a=(10,)))
    assert advice.by_solving.lateness_saved == 3 * HOUR
    assert verdict(advice).startswith("Solve alone cures all the lateness")


def test_a_plan_that_is_all_done_gets_no_advice():
    case = problem(task("a", actual_start=0, actual_end=HOUR), now=DAY)
    assert not advice_on(case).suggestions


def test_a_person_is_copied_once_where_both_their_licence_and_their_group_are_waited_for():
    tasks = [task(name, 4 * HOUR, licences=("B1",)) for name in "ab"]
    case = staffed(*tasks, people=PEOPLE[:1], now=6 * HOUR, aircraft=[Aircraft(name="A", due=10 * HOUR)])
    names = tried(case, named_plan(case, a=(6,), b=(10,)))
    assert [name for name in names if "E1" in name] == ["One more person with licence B1, like E1"]


def test_a_partial_gain_has_its_figure_and_a_release_says_that_it_is_on_time():
    aircraft = [Aircraft(name="A", due=0), Aircraft(name="B", due=HOUR)]
    case = problem(task("a", HOUR), task("b", HOUR, aircraft="B"), aircraft=aircraft)
    schedule = plan(case, a=0, b=HOUR)
    advice = advice_on(case, schedule)
    assert "It saves 1 h of lateness, for" in verdict(advice)
    assert 'That leaves A late. "Get it out on time"' in verdict(advice)
    assert other_releases(case, schedule, advice.suggestions[0].scenario) == (
        "Releases: B Mon 1 Mar 01:00 (1 h sooner, on time with nothing in hand)."
    )


def test_the_halves_of_a_shift_with_a_break_are_one_shift():
    halves = [Shift(start=7 * HOUR, end=12 * HOUR), Shift(start=13 * HOUR, end=16 * HOUR)]
    tasks = [task(name, 8 * HOUR) for name in "ab"]
    case = problem(*tasks, parallel=True, shifts=halves, aircraft=[Aircraft(name="A", due=16 * HOUR)])
    advice = advice_on(case)
    shifts = by_name(advice)["One more crew in G on 1 shift"].shifts
    assert len(shifts) == 2 and total_of(shifts) == "1 extra shift, 8 man-hours in all"
    assert verdict(advice).startswith("Gains most") and "That leaves" not in verdict(advice)
