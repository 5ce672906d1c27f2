"""What the solver does with people, split work and a choice of group, and how it explains that it cannot."""

from dataclasses import replace

import pytest

from hangar_planner import (
    Absence,
    Aircraft,
    Bay,
    Group,
    NoPlanError,
    Person,
    Piece,
    RosterRow,
    Schedule,
    Shift,
    ShiftCode,
    Slot,
    Zone,
    check,
    replan,
)
from hangar_planner.model import edits
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.pieces import people_of, worked
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.planning import Mender
from hangar_planner.solver.decoding.hand_overs import with_fewer_hand_overs
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.solution import LATENESS
from hangar_planner.solver.search.splitting import Splitting
from tests import synthetic
from tests.helpers import problem, quick, starts, task
from tests.solver.inside import new_worker

CODES = [ShiftCode(name="D", start=0, end=12 * HOUR), ShiftCode(name="N", start=12 * HOUR, end=0)]


def person(name, groups="G", licences="", pattern=""):
    return Person(
        name=name, groups=tuple(groups), licences=tuple(filter(None, licences.split(";"))), pattern=tuple(pattern)
    )


def staffed(*tasks, people, **more):
    return problem(*tasks, people=people, shift_codes=CODES, parallel=True, **more)


def who(schedule):
    return {name: people_of(slot.pieces) for name, slot in schedule.slots.items()}


def test_a_slot_with_pieces_still_unpacks_to_three_values():
    slot = quick(staffed(task("a"), people=[person("P")])).schedule.slots["a"]
    start, end, crews = slot
    assert (start, end, crews) == slot == (0, 60, 1) and slot != Slot(0, 60, 1)
    assert slot.pieces == (Piece("G", 0, 60, 1, ("P",)),) and slot.group is None


def test_even_the_first_plan_saves_the_licence_for_the_work_that_needs_it():
    case = staffed(task("a", 120), task("b", licences=("B1",)), people=[person("L", licences="B1"), person("P")])
    assert who(quick(case, 0).schedule) == {"a": ("P",), "b": ("L",)}


def test_one_person_may_cover_two_licences_and_a_type_rating_covers_only_its_type():
    people = [person("W", licences="B1 A330;B2"), person("N", licences="B1 A320;B2"), person("B", licences="B1")]
    case = staffed(task("a", licences=("B1", "B2")), people=people, aircraft=[Aircraft(name="A", type="A320")])
    assert who(quick(case).schedule) == {"a": ("N",)}


def test_work_is_handed_over_when_a_shift_ends_unless_it_cannot_be():
    people = [person("D", pattern="D"), person("N", pattern="N")]
    handed = quick(staffed(task("a", 16 * HOUR), people=people)).schedule.slots["a"]
    assert [piece[1:] for piece in handed.pieces] == [(0, 720, 1, ("D",)), (720, 960, 1, ("N",))]
    kept = quick(staffed(task("a", 16 * HOUR, can_hand_over=False), people=people)).schedule.slots["a"]
    assert [piece[1:] for piece in kept.pieces] == [(0, 720, 1, ("D",)), (DAY, DAY + 240, 1, ("D",))]


def test_people_change_in_mid_shift_only_where_that_makes_the_plan_better():
    tasks = task("long", 120), task("x", licences=("X",), pinned_start=0), task("y", licences=("Y",), pinned_start=60)
    people = [person("X", licences="X"), person("Y", licences="Y")]
    tight = quick(staffed(*tasks, people=people))
    assert tight.makespan == 120 and who(tight.schedule)["long"] == ("Y", "X")
    assert who(quick(staffed(*tasks, people=[*people, person("Z")])).schedule)["long"] == ("Z",)


def test_people_stay_on_their_aircraft():
    tasks = [task(f"{name}{k}", aircraft=name, step=k) for k in range(20) for name in ("AB" if k % 2 else "BA")]
    names = who(quick(staffed(*tasks, people=[person("P"), person("Q")])).schedule)
    assert all(len({names[f"{aircraft}{k}"] for k in range(20)}) == 1 for aircraft in "AB")


def test_the_only_inspector_is_left_for_the_second_inspection():
    tasks = task("fit", 120), task("look", after=("fit",), licences=("B1",), independent_of=("fit",))
    people = [person("L", licences="B1"), person("P", "GHK", pattern="N")]
    assert who(quick(staffed(*tasks, people=people)).schedule) == {"fit": ("P",), "look": ("L",)}


def test_a_fresh_solve_remembers_who_did_the_first_inspection():
    case = staffed(
        task("fit"), task("look", after=("fit",), independent_of=("fit",)), people=[person("P"), person("Q")]
    )
    plan = quick(case).schedule
    done = edits.with_tasks(case, [replace(case.tasks[0], actual_start=0, actual_end=60)])
    assert who(quick(done, initial=edits.recorded_part(done, plan)).schedule) == who(plan)


def test_the_own_group_is_preferred_until_another_is_better():
    one, two = task("a"), task("b", aircraft="B", or_groups=(("Contractor", 90),))
    assert quick(problem(one, two)).schedule.slots["b"] == Slot(0, 90).with_details(group="Contractor")
    assert quick(problem(replace(two, or_groups=(("Contractor", None),)))).schedule.slots["b"] == Slot(0, 60)


THIN_SHIFT = [Shift(start=0, end=8 * HOUR, crews=3), Shift(start=8 * HOUR, end=16 * HOUR, crews=1)]


def test_a_thin_shift_carries_on_with_fewer_crews():
    case = problem(task("a", man_hours=28, max_crews=3, can_split=True), shifts=THIN_SHIFT)
    result = quick(case)
    assert [piece[1:4] for piece in result.schedule.slots["a"].pieces] == [(0, 480, 3), (480, 720, 1)]
    assert result.optimal and result.schedule.slots["a"].crews == 3


def test_one_task_of_three_wraps_around_the_others_on_two_crews():
    case = problem(*map(task, "abc"), groups=[Group(name="G", crews=2)], parallel=True, can_split=True)
    result = quick(case, 400)
    assert result.makespan == 90 and sum(bool(slot.pieces) for slot in result.schedule.slots.values()) == 1
    assert quick(edits.with_settings(case, shortest_piece=45), 400).makespan == 105


def test_nothing_is_split_for_no_gain():
    case = problem(task("a", 300), task("b", not_before=100), task("c", 900, group="H"), parallel=True, can_split=True)
    assert not any(slot.pieces for slot in quick(case).schedule.slots.values())


def test_a_split_task_frees_its_zone_but_keeps_its_states():
    long = task("a", 120, zone="Z", requires=(("Power", "off"),), can_split=True)
    urgent = task("b", group="H", zone="Z", pinned_start=60)
    case = problem(long, urgent, zones=[Zone(name="Z", crews=1)], parallel=True)
    assert worked(quick(case).schedule.slots["a"].pieces) == [(0, 60), (120, 180)]
    assert quick(edits.with_tasks(case, [replace(urgent, requires=(("Power", "on"),))])).makespan == 240


@pytest.mark.parametrize("people", [[], [person("P")]])
@pytest.mark.parametrize("at_once", [0, 1, 2])
def test_an_urgent_finding_takes_the_crew_off_a_job_that_has_started(people, at_once):
    long = task("long", 600, can_split=True)
    aircraft = [Aircraft(name="A"), Aircraft(name="B", due=200)]
    before = problem(long, people=people, aircraft=aircraft, tasks_at_once=at_once)
    after = edits.with_tasks(
        edits.with_settings(before, now=120), [replace(long, actual_start=0), task("f", aircraft="B")]
    )
    result = replan(after, carried_over(before, after, quick(before).schedule), iterations=100, workers=1)
    assert result.lateness == 0 and result.moved == 0
    assert worked(result.schedule.slots["long"].pieces) == [(0, 120), (180, 660)]


def test_a_replan_would_rather_break_a_job_again_than_spend_the_time_in_hand():
    long = task("long", man_hours=30, max_crews=3, can_split=True, actual_start=0, remaining_man_hours=30)
    aircraft = [Aircraft(name="A", due=3 * DAY), Aircraft(name="B", due=120)]
    before = problem(long, aircraft=aircraft, groups=[Group(name="G", crews=3)], now=0, parallel=True)
    after = edits.with_tasks(before, [task("f", 120, aircraft="B", crews=2)])
    result = replan(after, quick(before).schedule, iterations=200, workers=1)
    assert (result.lateness, result.makespan) == (0, 680)


def test_splitting_a_finished_plan_improves_it_by_itself():
    unsplit = synthetic.hangar(2, 60, 4)
    worker = new_worker(edits.with_settings(unsplit, can_split=True), quick(unsplit, 100).schedule)
    first = worker.best
    worker.run(Splitting(worker).improve(first))
    assert worker.best.cost[LATENESS] < first.cost[LATENESS]
    assert not check(worker.prepared.problem, worker.prepared.translation.schedule(worker.best))


def test_a_sick_person_is_first_only_swapped_even_through_a_chain():
    people = [person("L1", licences="B1"), person("L2", "GH", "B1"), person("H", "H")]
    case = staffed(task("sign", licences=("B1",)), task("other", group="H"), people=people)
    plan = Schedule(
        {
            name: Slot(0, 60).with_details(pieces=[Piece(group, 0, 60, 1, (one,))])
            for name, group, one in (("sign", "G", "L1"), ("other", "H", "L2"))
        }
    )
    sick = replace(case, absences=[Absence(person="L1", start=0, end=DAY)])
    for mended in (replan(sick, plan, iterations=50, workers=1).schedule, Mender().mend(sick, plan).schedule):
        assert starts(mended) == starts(plan) and who(mended) == {"sign": ("L2",), "other": ("H",)}


def test_a_task_given_to_somebody_by_hand_stays_theirs_and_their_work_is_handed_over():
    case = staffed(task("long", 240), task("short", not_before=120), people=[person("P"), person("Q")])
    slots = {
        "long": Slot(0, 240).with_details(pieces=[Piece("G", 0, 240, 1, ("P",))]),
        "short": Slot(120, 180).with_details(pieces=[Piece("G", 120, 180, 1, ("P",))]),
    }
    mended = Mender().mend(case, Schedule(slots), ["short"]).schedule
    assert mended.slots["short"] == slots["short"] and mended.slots["long"] == (0, 240, 1)


def test_a_needless_hand_over_is_taken_out():
    case = staffed(task("a", 240), task("b", 240), people=[person("P"), person("Q")])
    crossed = {
        name: Slot(0, 240).with_details(pieces=[Piece("G", 0, 120, 1, (one,)), Piece("G", 120, 240, 1, (other,))])
        for name, one, other in ("aPQ", "bQP")
    }
    result = quick(edits.with_tasks(case, [task("c", group="H")]), initial=Schedule(crossed))
    assert sorted(who(result.schedule).values()) == [(), ("P",), ("Q",)]


@pytest.mark.parametrize(("licence", "keeps_it"), [("", True), ("B1", False)])
def test_somebody_stays_on_a_task_if_the_one_to_take_over_can_do_their_next_work(licence, keeps_it):
    licences = (licence,) if licence else ()
    tasks = task("before"), task("handed", 90), task("next", 120, licences=licences), task("last", 120)
    case = staffed(*tasks, people=[person("P", licences="B1"), person("Q")])
    rows = {
        "before": [(0, 60, "Q")],
        "handed": [(0, 60, "P"), (60, 90, "Q")],
        "next": [(60, 180, "P")],
        "last": [(120, 240, "Q")],
    }
    slots = {
        name: Slot(own[0][0], own[-1][1]).with_details(pieces=[Piece("G", a, b, 1, (one,)) for a, b, one in own])
        for name, own in rows.items()
    }
    prepared = Prepared(case, Schedule(slots))
    result = prepared.translation.schedule(with_fewer_hand_overs(prepared.scope, prepared.first, most_tries=10))
    assert not check(case, result) and starts(result) == starts(Schedule(slots))
    exchanged = {"before": ("Q",), "handed": ("P",), "next": ("Q",), "last": ("P",)}
    assert who(result) == (exchanged if keeps_it else who(Schedule(slots)))


STARTED = task("w", 300, actual_start=0)
TWO = [person("1", licences="B1"), person("2", licences="B2")]


@pytest.mark.parametrize(
    ("tasks", "people", "expected"),
    [
        ([task("x", licences=("B1",), independent_of=("w",), after=("w",))], TWO, {"w": ("2",), "x": ("1",)}),
        ([task("x", licences=("B1",))], TWO, {"w": ("2",), "x": ("1",)}),
        (
            [task("x", 9000, group="H"), task("y", group="K", actual_start=0)],
            [person("1", "GK"), TWO[1]],
            {"y": ("1",)},
        ),
    ],
)
def test_started_work_without_names_leaves_those_whom_other_work_needs(tasks, people, expected):
    assert who(quick(staffed(STARTED, *tasks, people=people, now=10)).schedule).items() >= expected.items()


def test_a_team_that_is_guessed_for_started_work_is_the_soonest_and_proves_nothing_false():
    people = [
        Person(name=name, groups=("G",), pattern=(hours,)) for name, hours in (("1", "0:00-2:00"), ("2", "0:00-9:00"))
    ]
    result = quick(staffed(replace(STARTED, can_hand_over=False), people=people, now=10))
    assert result.lower_bound <= result.makespan == 300


def test_started_work_that_may_split_waits_for_no_move_that_is_history():
    done, started = task("d", group="H", actual_start=0, actual_end=60), task("w", actual_start=60, can_split=True)
    assert quick(problem(done, started, moves={("H", "G"): 60}, now=70)).makespan == 120


def test_a_frozen_period_keeps_the_people_that_made_it_possible():
    rows = {"w": Piece("G", 0, 300, 1, ("P",)), "x": Piece("G", 100, 140, 1, ("Q",))}
    old = Schedule({name: Slot(row.start, row.end).with_details(pieces=[row]) for name, row in rows.items()})
    away = [Absence(person="P", start=50, end=120)]
    more = {"absences": away, "can_split": True, "frozen_until": 200}
    case = staffed(task("w", 300), task("x", 40), people=[person("P"), person("Q")], **more)
    assert replan(case, old, iterations=100, workers=1).moved == 0


def test_a_replan_with_nothing_left_to_plan_only_brings_the_end_up_to_date():
    late = task("w", actual_start=0, remaining=500)
    case = problem(late, aircraft=[Aircraft(name="A", due=100)], bays=[Bay(name="1"), Bay(name="2")], now=50)
    assert replan(case, Schedule({"w": Slot(0, 60)}, {"A": "1"}), iterations=100, workers=1).makespan == 550


A320 = [Aircraft(name="A", type="A320")]
IMPOSSIBLE = {
    "a (Tasks, column Licence) needs B2 for the A320, but nobody holds that": staffed(
        task("a", licences=("B2",)), people=[person("P", licences="B2 A330")], aircraft=A320
    ),
    "nobody in G holds that; only Q": staffed(
        task("a", licences=("B2",)), people=[person("P"), person("Q", "H", "B2")]
    ),
    "only named people can hold a licence": staffed(task("a", licences=("B2",)), people=[person("Q", "H", "B2")]),
    "L, the only holder of B1, is needed for each. Nobody can inspect their own work": staffed(
        task("a", licences=("B1",)),
        task("b", licences=("B1",), independent_of=("a",)),
        people=[person("L", licences="B1"), person("P")],
    ),
    "a holder of B1 (D) and a holder of B2 (N), but they are never on duty together": staffed(
        task("a", crews=2, licences=("B1", "B2")),
        people=[person("D", "G", "B1", "D"), person("N", "G", "B2", "N"), person("P")],
    ),
    "needs B1 and B2, but takes only 1 of G": staffed(
        task("a", licences=("B1", "B2")), people=[person("P", licences="B1"), person("Q", licences="B2")]
    ),
    "takes 16 h in one piece with the same people": staffed(
        task("a", 16 * HOUR, can_pause=False, can_hand_over=False),
        people=[person("D", pattern="D"), person("N", pattern="N")],
    ),
    "is pinned to Q, who is not in G": staffed(task("a", pinned_people=("Q",)), people=[person("P"), person("Q", "H")]),
    "G has 16 h of work left, but its people are on duty for only 12 h more": staffed(
        task("a", 480), task("b", 480), people=[person("P")], roster=[RosterRow(person="P", days=((0, "D"),))]
    ),
    'P (People, column Pattern) has the shift code "Z"': staffed(task("a"), people=[person("P", pattern="Z")]),
}


@pytest.mark.parametrize("words", IMPOSSIBLE)
def test_an_impossible_problem_is_explained(words):
    with pytest.raises(NoPlanError) as error:
        quick(IMPOSSIBLE[words])
    assert words in str(error.value) and len(error.value.reasons) == 1


def test_solve_closes_a_needless_gap_in_a_task_that_is_first():
    case = problem(task("a", 120, can_split=True))
    gappy = Slot(0, 600).with_details(pieces=[Piece("G", 0, 60), Piece("G", 540, 600)])
    result = quick(case, initial=Schedule({"a": gappy}))
    assert (result.makespan, result.optimal) == (120, True)
