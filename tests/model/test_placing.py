import random
from dataclasses import replace

import pytest

from hangar_planner import Group, Schedule, check
from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.giving import Giving, seats_of
from hangar_planner.model.naming import Naming
from hangar_planner.model.placing import Placing
from hangar_planner.model.problem import HOUR
from hangar_planner.model.roster import Roster
from hangar_planner.model.sections import is_split, piece_starts
from tests.crew_room import hours, named_plan, staffed
from tests.helpers import DAY_SHIFT, plan, problem, task


class Desk:
    """Makes one change after another to a plan."""

    def __init__(self, case, schedule):
        self.problem, self.slots = case, dict(schedule.slots)

    @property
    def placing(self):
        return Placing(self.problem, Roster(self.problem), Naming(self.problem, self.slots))

    @property
    def giving(self):
        return Giving(self.problem, self.slots, Roster(self.problem), self.placing)

    @property
    def conflicts(self):
        return [conflict.message for conflict in check(self.problem, Schedule(self.slots))]

    def of(self, name):
        return self.problem.task_by_id[name], self.slots[name]

    def take(self, changes):
        self.problem = edits.with_tasks(self.problem, (one for one, _ in changes.values()))
        self.slots |= {name: slot for name, (_, slot) in changes.items()}

    def do(self, change, name, *arguments):
        self.take({name: getattr(self.placing, change)(*self.of(name), *arguments)})
        return hours(self.slots[name])

    def offer(self, name, taker, seat=0):
        return self.giving.offer(*self.of(name), seats_of(self.problem, *self.of(name))[seat], taker)


def desk_of(*tasks, now=None, **places):
    case = staffed(*tasks, now=now)
    return Desk(case, named_plan(case, **places))


@pytest.fixture
def shared():
    case = problem(task("a", man_hours=6, max_crews=3), groups=[Group(name="G", crews=3)], shifts=[DAY_SHIFT])
    return Desk(case, plan(case, a=8 * HOUR))


def test_a_split_moves_nothing_and_the_second_piece_then_goes_its_own_way(shared):
    assert shared.do("split", "a", 10 * HOUR) == [(8, 10, 1), (10, 14, 1)]
    assert shared.of("a")[0].can_split and not shared.conflicts
    assert shared.do("piece_moved", "a", 10 * HOUR, 3 * HOUR) == [(8, 10, 1), (13, 16, 1), (32, 33, 1)]
    assert shared.do("with_crews", "a", 13 * HOUR, 2) == [(8, 10, 1), (13, 15, 2)]
    assert shared.do("moved", "a", HOUR) == [(9, 11, 1), (14, 16, 2)]
    assert shared.do("piece_moved", "a", 14 * HOUR, -9 * HOUR) == [(9, 11, 1), (11, 13, 2)]
    assert not shared.conflicts
    shared.do("joined", "a")
    assert shared.of("a") == (replace(shared.of("a")[0], can_split=None), (9 * HOUR, 12 * HOUR, 2))


def test_stretching_split_work_changes_only_its_outer_pieces(shared):
    shared.do("split", "a", 10 * HOUR)
    shared.do("with_crews", "a", 10 * HOUR, 2)
    shared.do("piece_moved", "a", 10 * HOUR, HOUR)
    assert shared.do("resized", "a", 8 * HOUR, 14 * HOUR) == [(8, 10, 1), (11, 14, 2)]
    assert shared.do("resized", "a", 9 * HOUR, 14 * HOUR) == [(9, 10, 1), (11, 14, 2)]
    assert shared.of("a")[0].man_hours == 7 and not shared.conflicts


@pytest.mark.parametrize(
    ("minute", "more", "why"),
    [(490, {}, "shortest piece is 30 min"), (2000, {}, "Choose a time"), (600, {"can_pause": False}, "in one piece")],
)
def test_a_split_that_would_break_a_rule_is_refused(shared, minute, more, why):
    with pytest.raises(EditError, match=why):
        shared.placing.split(replace(shared.of("a")[0], **more), shared.slots["a"], minute)


def test_the_rest_of_started_work_can_be_split_off_and_given_away():
    desk = desk_of(task("a", 6 * HOUR, actual_start=6 * HOUR), now=8 * HOUR, a=(6, "E1"))
    desk.do("split", "a", 10 * HOUR)
    assert desk.do("piece_moved", "a", 10 * HOUR, HOUR)[-1] == (11, 13, "E1")
    desk.take(desk.offer("a", "E2").changes)
    assert hours(desk.slots["a"])[1:] == [(8, 10, "E2"), (11, 13, "E1")] and not desk.conflicts


def test_a_moved_task_keeps_its_people_where_they_can_stay():
    desk = desk_of(task("a", 2 * HOUR), task("b"), a=(6, "E2"), b=(10, "E2"))
    assert desk.do("moved", "a", HOUR) == [(7, 9, "E2")]
    assert desk.do("moved", "a", 2 * HOUR) == [(9, 11, "E3")]
    assert desk.do("moved", "a", 4 * HOUR) == [(13, 14, "E3"), (14, 15, "L2")]


def test_another_group_is_chosen_if_it_is_a_choice_and_else_becomes_the_tasks_own():
    desk = desk_of(task("a", or_groups=(("H", 90),)), task("b"), a=(6,), b=(9,))
    before = desk.problem
    assert desk.do("moved", "a", 0, "H") == [(6, 7.5, "H1")] and desk.problem == before
    desk.do("resized", "a", 6 * HOUR, 8 * HOUR)
    assert (desk.of("a")[0].duration, desk.of("a")[0].or_groups) == (60, (("H", 120),))
    desk.do("moved", "b", 0, "H")
    assert (desk.of("b")[0].group, desk.slots["b"].group) == ("H", None) and not desk.conflicts


def test_a_pinned_person_makes_the_task_keep_their_hours():
    desk = desk_of(task("a", 2 * HOUR), a=(13, "E1"))
    assert desk.do("with_person_pinned", "a", "E1") == [(13, 14, "E1"), (30, 31, "E1")]
    with pytest.raises(EditError, match="never be done"):
        desk.do("with_person_pinned", "a", "L1")
    desk.take(desk.offer("a", "E2").changes)
    assert desk.of("a")[0].pinned_people == ("E2",) and not desk.conflicts


def test_each_obstacle_to_taking_a_piece_is_named():
    desk = desk_of(
        task("first", pinned_people=("E2",)),
        task("second", licences=("B1",), independent_of=("first",)),
        first=(6, "E2"),
        second=(8, "E1"),
    )
    assert {taker: desk.offer("second", taker).obstacle for taker in ("E2", "E3", "L1", "H1")} == {
        "E2": "works on first, and second must be independent of that",
        "E3": "lacks licence B1",
        "L1": "is off duty at Mon 1 Mar 08:00",
        "H1": "is not in G",
    }


def test_a_task_and_its_second_inspection_are_swapped_or_else_the_rule_is_told_the_right_way_round():
    second = task("second", independent_of=("first",))
    desk = desk_of(task("first"), second, first=(6, "E3"), second=(8, "E1"))
    desk.take(desk.offer("first", "E1").changes)
    assert [hours(slot) for slot in desk.slots.values()] == [[(6, 7, "E1")], [(8, 9, "E3")]]
    desk = desk_of(task("first"), replace(second, licences=("B1",)), first=(6, "E3"), second=(8, "E1"))
    assert desk.offer("first", "E1").obstacle == "works on second, which must be independent of first"


def test_who_takes_the_second_inspection_in_a_swap_is_relieved_for_it():
    tasks = task("first"), task("second", independent_of=("first",)), task("long", 3 * HOUR)
    desk = desk_of(*tasks, first=(6, "E3"), second=(8, "E1"), long=(7, "E3"))
    desk.take(desk.offer("first", "E1").changes)
    assert hours(desk.slots["long"]) == [(7, 8, "E3"), (8, 9, "E1"), (9, 10, "E3")] and not desk.conflicts


def test_of_a_longer_shared_piece_just_those_hours_are_swapped():
    desk = desk_of(task("a", 2 * HOUR), task("b", 6 * HOUR, crews=2), a=(8, "E3"), b=(6, "E1", "E2"))
    desk.take(desk.offer("a", "E2").changes)
    teams = [(start, end, *sorted(people)) for start, end, *people in hours(desk.slots["b"])]
    assert teams == [(6, 8, "E1", "E2"), (8, 10, "E1", "E3"), (10, 12, "E1", "E2")]
    assert not desk.conflicts


def test_work_under_way_is_swapped_from_now_unless_it_cannot_be_handed_over():
    started = task("b", 6 * HOUR, actual_start=6 * HOUR)
    desk = desk_of(task("a", 2 * HOUR), started, now=8 * HOUR, a=(8, "E3"), b=(6, "E2"))
    desk.take(desk.offer("a", "E2").changes)
    assert hours(desk.slots["b"])[-2:] == [(8, 10, "E3"), (10, 12, "E2")] and not desk.conflicts
    desk = desk_of(task("a", 2 * HOUR), replace(started, can_hand_over=False), now=8 * HOUR, a=(8, "E3"), b=(6, "E2"))
    assert desk.offer("a", "E2").obstacle == "is on b, which has started and cannot be handed over"


@pytest.mark.parametrize("seed", range(40))
def test_whatever_is_offered_as_free_or_as_a_swap_keeps_every_rule(seed):
    rng, tasks, places = random.Random(seed), [], {}
    for person in ("E1", "E2", "E3"):
        minute = 6 * HOUR
        while minute < 11 * HOUR:
            name, minutes = f"t{len(tasks)}", rng.choice((40, 50, 90, 180))
            licences = ("B1",) if person != "E3" and rng.random() < 0.3 else ()
            others = [other for other, place in places.items() if place[1] != person and rng.random() < 0.1]
            rules = {"can_split": rng.random() < 0.5, "can_hand_over": rng.random() < 0.8}
            tasks.append(task(name, minutes, licences=licences, independent_of=tuple(others), **rules))
            places[name] = (minute / HOUR, person)
            minute += minutes + rng.choice((0, 0, 20))
    desk = desk_of(*tasks, **places)
    for name in rng.choices(list(places), k=10):
        offers = desk.giving.offers(*desk.of(name), rng.choice(seats_of(desk.problem, *desk.of(name))))
        if easy := [offer for offer in offers if not offer.obstacle and not offer.busy_with]:
            desk.take(rng.choice(easy).changes)
        assert not desk.conflicts


def test_each_obstacle_to_a_pin_is_named():
    signed = task("a", licences=("B1",), independent_of=("b",))
    desk = desk_of(signed, task("b", pinned_people=("E2",)), a=(8, "E1"), b=(6,))
    assert {name: desk.giving.pin_obstacle(*desk.of("a"), name) for name in ("L1", "E2", "E3")} == {
        "L1": "",
        "E2": "works on b, and a must be independent of that",
        "E3": "lacks licence B1",
    }
    assert desk.giving.pin_obstacle(*desk.of("b"), "L1") == "cannot be on it together with E2"


def test_work_that_cannot_be_handed_over_goes_whole_or_not_at_all():
    desk = desk_of(task("a", 2 * HOUR, can_hand_over=False), a=(13, "E1"))
    assert hours(desk.offer("a", "E2", seat=1).changes["a"][1]) == [(13, 14, "E2"), (30, 31, "E2")]
    people = [replace(one, pattern=("E", "-")) if one.name == "E2" else one for one in desk.problem.people]
    desk.problem = replace(desk.problem, people=people)
    assert desk.offer("a", "E2").obstacle == "is off duty at Tue 2 Mar 06:00, and it cannot be handed over"


def test_the_free_come_first_and_the_busy_swap_if_both_can():
    desk = desk_of(task("a"), task("b"), task("c", licences=("B1",)), a=(8, "E3"), b=(8.5, "E2"), c=(8, "E1"))
    offers = desk.giving.offers(*desk.of("a"), seats_of(desk.problem, *desk.of("a"))[0])
    assert [(one.taker, one.swapped, one.busy_with) for one in offers[:2]] == [("E2", ("b",), ()), ("E1", (), ("c",))]
    desk.take(offers[0].changes)
    assert hours(desk.slots["b"]) == [(8.5, 9.5, "E3")] and not desk.conflicts


def test_somebody_of_another_choice_of_group_takes_the_whole_task():
    desk = desk_of(task("a", or_groups=(("H", 90),)), a=(6, "E1"))
    slot = desk.offer("a", "H1").changes["a"][1]
    assert (slot.group, hours(slot)) == ("H", [(6, 7.5, "H1")])


@pytest.mark.parametrize("seed", range(60))
def test_any_run_of_changes_leaves_a_task_right_in_itself(seed):
    rng = random.Random(seed)
    one = task(
        "a",
        **rng.choice(({"minutes": rng.randint(90, 900)}, {"man_hours": rng.randint(20, 200) / 10, "max_crews": 2})),
        licences=rng.choice(((), ("B1",))),
        can_hand_over=rng.random() < 0.7,
        also_needs=rng.choice(((), (), (("K", 1),))),
        or_groups=(("J", rng.choice((None, 200))),),
    )
    groups = [Group(name="G", crews=2), Group(name="J", crews=2)]
    case = rng.choice((staffed(one, groups=groups), problem(one, groups=groups, shifts=[DAY_SHIFT])))
    desk = Desk(case, named_plan(case, a=(80,)))
    for _ in range(12):
        (one, slot), roster = desk.of("a"), Roster(desk.problem)
        since = rng.choice(piece_starts(desk.problem, roster, one, slot))
        changes = [
            ("moved", rng.randint(-200, 900), None if case.people and one.licences else rng.choice((None, "G", "J"))),
            ("split", rng.randint(slot.start, slot.end)),
            ("split", rng.randint(slot.start, slot.end)),
            ("resized", slot.start, slot.end + rng.randint(-60, 200)),
            ("resized", slot.start + rng.randint(-100, 100), slot.end),
        ]
        if desk.problem.may_split(one):
            changes += [("with_crews", since, rng.randint(1, 2))] * 2
        if since > slot.start:
            changes += [("piece_moved", since, rng.randint(-300, 900))] * 3
        if is_split(desk.problem, roster, one, slot):
            changes.append(("joined",))
        change, *arguments = rng.choice(changes)
        try:
            desk.do(change, "a", *arguments)
        except EditError:
            continue
        assert not desk.conflicts, (change, arguments, one, slot, desk.slots)
        if seats := seats_of(desk.problem, *desk.of("a")):
            desk.take(rng.choice(desk.giving.offers(*desk.of("a"), rng.choice(seats))).changes)
            assert not desk.conflicts
