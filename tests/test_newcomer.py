"""Can we take this aircraft? The earliest release that makes no other aircraft later."""

from dataclasses import replace
from datetime import datetime
from functools import partial

import pytest

from hangar_planner import Aircraft, Bay, NoPlanError, Shift, check, measure
from hangar_planner.analysis import newcomer_words
from hangar_planner.analysis.newcomer import arrivals_between, offers_for
from hangar_planner.model import edits, merging, what_if
from hangar_planner.model.deadlines import FINISH_BY
from hangar_planner.model.problem import DAY, HOUR, Absence, Person, RosterRow
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.small_team import staffed
from tests.tiny import RULES, UNIT, Oracle, random_problem, with_typed_links
from tests.tiny_people import with_new_rules


def releases(case, schedule):
    return {visit.aircraft: visit.end for visit in measure(case, schedule).visits}


def offers(case, schedule, arrivals, seconds=0.2, **more):
    arriving = partial(what_if.copied_aircraft, case, case.tasks[0].aircraft, "N", due=None)
    return offers_for(case, schedule, "N", arriving, arrivals, seconds=seconds, **more).offers


def test_the_release_is_the_earliest_that_brute_force_finds():
    compared = 0
    for seed in range(25):
        rules = [rule for rule in RULES if rule not in ("pins", "progress", "dates")][seed % 4 :: 3]
        case = random_problem(seed, tasks=3, rules=rules)
        if any(one.is_milestone for one in case.tasks) or len({one.aircraft for one in case.tasks}) < 2:
            continue
        before = releases(case, (schedule := quick(case).schedule))
        (offer,) = offers(case, schedule, [UNIT], seconds=60)  # so small a search ends by itself
        due = before | {"N": 0}
        aircraft = [replace(a, due=due[a.name], priority=1 if a.name == "N" else 10**6) for a in offer.problem.aircraft]
        assert offer.release == Oracle(replace(offer.problem, aircraft=aircraft)).best(lambda late, *_: late), seed
        compared += 1
    assert compared > 10


def test_every_offer_is_valid_makes_nobody_later_and_an_earlier_arrival_is_never_worse():
    answered = 0
    for seed in range(16):
        case = random_problem(seed, tasks=15, aircraft=3)
        case = (with_new_rules, with_typed_links)[seed % 2](case, seed)
        try:
            schedule = quick(case, iterations=5).schedule
        except NoPlanError:
            continue
        answered += 1
        now = case.settings.now or 0
        found = offers(case, schedule, [now, now + DAY])
        for offer in found:
            after = releases(offer.problem, offer.schedule)
            assert not check(offer.problem, offer.schedule) and after["N"] == offer.release
            assert all(after[name] <= end for name, end in releases(case, schedule).items())
        assert found[0].release <= found[1].release
    assert answered > 7


def test_the_others_give_way_only_within_their_releases_or_due_dates():
    case = problem(task("a", 120), aircraft=[Aircraft(name="A", due=10 * HOUR)])
    (strict,), (lenient,) = (offers(case, plan(case, a=0), [0], 60, up_to_due_dates=up) for up in (False, True))
    assert [(offer.release, offer.moved) for offer in (strict, lenient)] == [(240, 0), (120, 1)]


def test_it_takes_a_bay_that_is_free_between_two_visits():
    aircraft = [Aircraft(name="A"), Aircraft(name="B", arrival=5 * DAY)]
    case = problem(
        task("a", 480), task("b", aircraft="B"), aircraft=aircraft, bays=[Bay(name="N1")], shifts=[DAY_SHIFT]
    )
    found = offers(case, quick(case).schedule, range(8 * HOUR, 3 * DAY, DAY), 60)
    assert [(offer.release - 16 * HOUR, offer.moved) for offer in found] == [(DAY, 0), (DAY, 0), (2 * DAY, 0)]
    say = partial(newcomer_words.verdict, "N", found, up_to_due_dates=False)
    assert say(None).startswith("N can arrive Tue 2 Mar 08:00 and be released Tue 2 Mar 16:00, after 8 h, while no")
    assert say(2 * DAY).startswith("Yes.") and say(DAY).startswith("Not by Mon 1 Mar: at best it is 16 h late.")


def test_it_is_said_where_the_aircraft_would_only_stand_and_wait():
    case = problem(task("a", 2 * DAY))
    text = newcomer_words.verdict("N", offers(case, plan(case, a=0), [0], 60), None, up_to_due_dates=False)
    assert text.endswith("Its work begins only Wed 3 Mar 00:00, so it could come later.")


def test_every_day_is_tried_but_those_on_which_nobody_works():
    nights = Shift(start=22 * HOUR, end=6 * HOUR, days=(0, 1, 2, 3, 4, 5))
    case = problem(task("a"), shifts=[nights], absences=[Absence(start=DAY, end=2 * DAY)])
    arrivals = arrivals_between(case, "A", HOUR, HOUR + 13 * DAY)
    assert [arrival // DAY for arrival in arrivals] == [0, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12]
    assert arrivals_between(case, "A", 6 * DAY, 6 * DAY) == [6 * DAY]
    assert [offer.arrival for offer in offers(case, quick(case).schedule, arrivals, 600)] == arrivals


def test_days_too_near_the_end_of_the_roster_do_not_hide_the_others():
    row = RosterRow(person="P", days=((0, "E"), (DAY, "E")))
    case = staffed(task("a", 8 * HOUR), people=[Person(name="P", groups=("G",))], roster=[row])
    arriving = partial(what_if.copied_aircraft, case, "A", "N", due=None)
    answer = offers_for(case, quick(case).schedule, "N", arriving, [DAY, 2 * DAY], seconds=60)
    assert [offer.arrival for offer in answer.offers] == [DAY]
    assert newcomer_words.what_is_missing(answer).startswith("There is no plan for Wed 3 Mar: ")


def test_a_refusal_does_not_blame_aircraft_that_have_left_and_names_the_end_of_the_roster():
    row = RosterRow(person="P", days=((0, "E"), (DAY, "E"), (2 * DAY, "E")))
    case = staffed(task("a", 6 * HOUR), task("b", 6 * HOUR), people=[Person(name="P", groups=("G",))], roster=[row])
    schedule = quick(case).schedule
    with pytest.raises(NoPlanError, match="roster ends on Wed 3 Mar") as refusal:
        offers(case, schedule, [2 * DAY])
    assert "no other" not in str(refusal.value)


@pytest.mark.parametrize(("minutes", "moved"), [(1, 0), (HOUR, 6)])
def test_the_others_move_only_for_a_gain_that_is_worth_it(minutes, moved):
    """Going first lets the newcomer leave sooner by the length of one task, and moves all six."""
    chain = [task(f"a{k}", minutes, group="GHHHHH"[k], after=(f"a{k - 1}",)[:k]) for k in range(6)]
    case = problem(*chain, aircraft=[Aircraft(name="A", due=DAY)])
    larger = replace(case, tasks=(*chain, task("n", aircraft="N")))
    schedule = plan(case, **{f"a{k}": minutes * k for k in range(6)})
    (offer,) = offers_for(case, schedule, "N", lambda _: larger, [0], up_to_due_dates=True, seconds=60).offers
    assert offer.moved == moved


def test_a_copy_has_neither_the_holds_of_a_visit_under_way_nor_its_deadlines():
    held = task("b", not_before=3 * DAY, extra=((FINISH_BY, datetime(2027, 3, 4)), ("Note", "x")))
    case = problem(task("a", actual_start=0, actual_end=HOUR), held, now=HOUR)
    copy = what_if.copied_aircraft(case, "A", "N", DAY, None).task_by_id["N b"]
    assert (copy.not_before, copy.extra) == (None, (("Note", "x"),))


def test_one_aircraft_of_a_package_comes_under_its_new_name_on_the_plans_clock():
    tasks = task("a", aircraft="P", not_before=2 * DAY, pinned_start=3 * DAY), task("z", aircraft="Q")
    package = edits.with_settings(problem(*tasks), start=datetime(2027, 2, 28))
    case = problem(task("a"))
    merged = merging.with_aircraft_of(case, package, "P", "N", HOUR)
    assert merged.settings.start == case.settings.start
    assert [(one.name, one.arrival) for one in merged.aircraft] == [("A", None), ("N", HOUR)]
    assert [(one.id, one.not_before, one.pinned_start) for one in merged.tasks[1:]] == [("N a", DAY, None)]


def test_a_package_brings_no_bay_and_no_move_time_between_the_plans_own_groups():
    case = problem(task("a"), task("b", group="H"), bays=[Bay(name="Ours")])
    package = problem(
        *(task(group, aircraft="P", group=group) for group in "GHK"),
        aircraft=[Aircraft(name="P", bay="Theirs")],
        bays=[Bay(name="Theirs")],
        moves={("G", "H"): 30, ("H", "K"): 10},
    )
    merged = merging.with_aircraft_of(case, package, "P", "N", 0)
    assert (merged.bays, merged.aircraft_by_name["N"].bay, merged.moves) == (case.bays, None, {("H", "K"): 10})


def test_in_place_no_task_of_the_others_moves():
    answered = 0
    for seed in range(20):
        case = with_new_rules(random_problem(seed, tasks=12, aircraft=3), seed)
        try:
            schedule = quick(case, iterations=5).schedule
        except NoPlanError:
            continue
        (offer,) = offers(case, schedule, [case.settings.now or 0], in_place=True)
        assert not offer.schedule.moved_from(schedule) and not check(offer.problem, offer.schedule), seed
        answered += 1
    assert answered > 5
