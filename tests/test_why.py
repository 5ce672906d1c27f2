import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

import hangar_planner as hp
from hangar_planner import Absence, Aircraft, Bay, Group, NoPlanError, Overtime, Person, RosterRow, Schedule, Zone
from hangar_planner.analysis.why.chain import Chains
from hangar_planner.analysis.why.explainer import Explainer
from hangar_planner.analysis.why.periods import Kind
from hangar_planner.model.checker import check
from hangar_planner.model.pieces import joined, own_crews, parts_of, people_of
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Piece
from hangar_planner.model.steps import clipped
from hangar_planner.model.teams import each_of, find_team
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.small_team import CODES, PEOPLE, named_plan, staffed
from tests.tiny import RULES, random_problem, with_typed_links
from tests.tiny_people import with_new_rules

SEEDS = range(60)
CAN_BE_ADDED = {Kind.CREWS, Kind.LICENCE, Kind.ZONE, Kind.TASKS_AT_ONCE, Kind.STATE, Kind.PART, Kind.BAY}


@pytest.fixture(scope="module")
def plans(solver):
    found = []
    for seed in SEEDS:
        case = random_problem(seed, tasks=14, aircraft=3, rules=random.Random(seed).sample(RULES, 6))
        if seed % 3 == 0:
            case = with_typed_links(case, seed)
        if seed % 2:
            case = with_new_rules(case, seed, ("licences", "rosters") if seed % 4 == 1 else None)
        try:
            found.append((case, quick(case, iterations=10).schedule))
        except NoPlanError:
            continue
    assert len(found) > len(SEEDS) // 3
    return found


def test_every_minute_up_to_a_release_is_counted_once(plans):
    for case, schedule in plans:
        why, now = Explainer(case, schedule), case.settings.now or 0
        measures = hp.measure(case, schedule)
        asked = [(why.finish(), now, measures.makespan)]
        for visit in measures.visits:
            asked.append((why.release(visit.aircraft), case.aircraft_by_name[visit.aircraft].arrival, visit.end))
        for one in (one for one in case.tasks if not one.is_recorded):
            asked.append((why.task(one.id), case.aircraft_by_name[one.aircraft].arrival, schedule.slots[one.id].start))
        for answer, arrival, end in asked:
            start, periods = min(end, max(now, arrival or 0)), answer.chain.periods
            assert [start, *(one.end for one in periods)] == [*(one.start for one in periods), end]
            assert all(one.start < one.end for one in periods)
            assert sum(minutes for _, minutes in answer.parts) == end - start
            assert [name for entry in answer.entries for name in entry.tasks] == [s.task for s in answer.chain.stages]


def with_more(case, bays, one, cause, licences, stretches):
    """The problem and its bays with as much more as the cause says is lacking, while the task works.

    A new person holds `licences`.
    """
    kind, name = cause.kind, cause.name
    if kind is Kind.CREWS and name not in case.members:
        extra = [Overtime(group=name, start=start, end=end, crews=cause.short) for start, end in stretches]
        return replace(case, overtime=(*case.overtime, *extra)), bays
    if kind in (Kind.CREWS, Kind.LICENCE):
        group = name if kind is Kind.CREWS else one.group
        new = [
            Person(name=f"{name} {k}", groups=(group,), licences=licences, pattern=("-",)) for k in range(cause.short)
        ]
        extra = [Overtime(person=person.name, start=start, end=end) for person in new for start, end in stretches]
        return replace(case, people=(*case.people, *new), overtime=(*case.overtime, *extra)), bays
    if kind is Kind.ZONE:
        return replace(case, zones=[replace(zone, crews=zone.crews + cause.short) for zone in case.zones]), bays
    if kind is Kind.TASKS_AT_ONCE:
        return replace(
            case, aircraft=[replace(a, tasks_at_once=a.tasks_at_once + cause.short) for a in case.aircraft]
        ), bays
    if kind is Kind.BAY:
        return replace(case, bays=(*case.bays, Bay(name="New"))), {**bays, one.aircraft: "New"}
    lifted = {"requires": ()} if kind is Kind.STATE else {"not_before": None}
    return replace(case, tasks=[replace(t, **lifted) if t.id == one.id else t for t in case.tasks]), bays


def can_start(case, schedule, name, start, causes):
    """Whether the checker lets the task start then, with more of these things and all other work left as it is."""
    roster, one, slot = Roster(case), case.task_by_id[name], schedule.slots[name]
    chosen, bays, crews = one.done_by(slot.group), schedule.bays, slot.crews
    if case.may_split(one):
        crews = own_crews(chosen, parts_of(roster.pieces(one, slot))[0])
    trial = roster.slot(one, start, crews, slot.group)
    stretches = roster.stretches(one, trial)
    others = {
        other.id: place.with_details(group=place.group, pieces=roster.pieces(other, place))
        for other in case.tasks
        if other.id != name and (place := schedule.slots[other.id])
    }
    licences = tuple(cause.name for cause in causes if cause.kind is Kind.LICENCE)
    for cause in causes:
        case, bays = with_more(case, bays, chosen, cause, licences, stretches)
    if case.people:
        pieces = list(with_free_people(case, others, chosen, crews, stretches))
        trial = trial.with_details(group=slot.group, pieces=joined(pieces))
    breaches = check(case, Schedule({**others, name: trial}, bays))
    if case.may_split(one):  # the trial is in one piece, but from its old start it could go on as planned
        breaches = [breach for breach in breaches if breach.minute is None or breach.minute < slot.start]
    # Two stays in one bay are told by their first and last tasks, of which this need be neither.
    return not any(name in breach.tasks or breach.rule == "bay" for breach in breaches)


def with_free_people(case, others, one, crews, stretches):
    """The task's pieces, with a new team whenever the old one is not free. Where there is none, nobody is named."""
    roster = Roster(case)
    attendance, staffing = roster.attendance, roster.staffing(one, crews)
    work = [piece for slot in others.values() for piece in slot.pieces]
    barred = [name for other in case.independence.get(one.id, ()) for name in people_of(others[other].pieces)]
    team = None
    for stretch in stretches:
        edges = {*stretch, *(edge for piece in work for edge in (piece.start, piece.end))}
        edges.update(start for start, _, _ in attendance.changes(*stretch))
        for start, end in clipped(list(pairwise(sorted(edges))), *stretch):
            busy = people_of(piece for piece in work if piece.start <= start < piece.end)
            free = attendance.at(start) & ~attendance.as_set((*busy, *barred))
            if staffing and not (team and sum(team) & free == sum(team)):
                # Those who stay free longest come first, since a needless handover may leave too short a piece.
                later = sorted((piece for piece in work if piece.start > start), key=lambda piece: piece.start)
                wanted = [attendance.bit[person] for person in people_of(later)]
                candidates = dict.fromkeys([*(p for p in each_of(free) if p not in wanted), *reversed(wanted)])
                team = find_team(staffing, [person for person in candidates if person & free])
            for group, amount in needs_of(one, crews):
                people = sum(p for p, seat in zip(team, staffing.seats, strict=True) if seat[0] == group) if team else 0
                yield Piece(group, start, end, amount, tuple(attendance.names(people)))


def test_with_more_of_all_that_is_named_a_task_can_start_earlier_and_not_with_less(plans):
    tested = Counter()
    for case, schedule in plans:
        chains, roster = Chains(case, schedule), Roster(case)
        for one in case.tasks:
            slot = schedule.slots[one.id]
            for wait in chains.of_task(one.id).stages[-1].periods:
                causes, start = (wait.cause, *wait.also), wait.end - 1
                is_on_duty = roster.staffable(one.done_by(slot.group), slot._replace(start=start, end=wait.end))
                if one.pinned_start is not None or not is_on_duty or any(c.kind not in CAN_BE_ADDED for c in causes):
                    continue
                if case.people and not one.can_hand_over:  # the teams tried here change as they please
                    continue
                assert can_start(case, schedule, one.id, start, causes), (case, wait)
                for cause in causes if not case.may_split(one) else ():
                    rest = [other for other in causes if other != cause]
                    # The new licence holder is also one more of the group.
                    if not (cause.kind is Kind.CREWS and any(other.kind is Kind.LICENCE for other in rest)):
                        assert not can_start(case, schedule, one.id, start, rest), (case, wait)
                tested.update(cause.kind for cause in causes)
                tested["two at once"] += len(causes) > 1
    assert (+tested).keys() == {*CAN_BE_ADDED, "two at once"}


@pytest.mark.usefixtures("solver")
@pytest.mark.parametrize("name", ["hangar-fortnight", "rotating-roster", "hangar-6x8", "clinic-health-checks"])
def test_in_a_fresh_plan_of_a_sample_something_holds_every_task_on_a_chain(name):
    case = hp.read_workbook(Path(__file__).parent.parent / "sample_data" / f"{name}.xlsx").problem
    chains = Chains(case, quick(case, iterations=5).schedule)
    waits = [wait for aircraft in chains.visits for wait in chains.of_release(aircraft).waits]
    assert waits and [wait for wait in waits if wait.cause.kind is Kind.NOTHING] == []


def test_the_answer_comes_first_and_names_the_group_that_is_short_and_whose_work_has_it():
    case = problem(
        task("other", 6 * HOUR, "B", also_needs=(("Inspector", 1),)),
        task("check", 4 * HOUR, description="Inspect wing", also_needs=(("Inspector", 1),)),
        task("close", HOUR, after=("check",), not_before=DAY + 13 * HOUR),
        groups=[Group(name="G", crews=5)],
        aircraft=[Aircraft(name="A", arrival=8 * HOUR, due=DAY + 5 * HOUR + 30)],
        shifts=[DAY_SHIFT],
    )
    answer = Explainer(case, plan(case, other=8 * HOUR, check=14 * HOUR, close=DAY + 13 * HOUR)).release("A")
    assert answer.headline == (
        "Released 8 h 30 late, on Tue 2 Mar 14:00. "
        "Of its 30 h, 6 h wait for the one Inspector, 3 h for a part and 16 h for nights; 5 h are work on the chain."
    )
    assert answer.notes == ("The wait for the one Inspector is due to work on B.",)
    assert answer.entries[0][1:3] == ("Mon 1 Mar 14:00 – Tue 2 Mar 10:00", "Inspect wing (check)")


def cards_without_links():
    seats = [task(f"{name}{k}", 2 * HOUR, name, "Seats") for name in "BA" for k in range(6)]
    return problem(*seats, task("wash", HOUR), shifts=[DAY_SHIFT], parallel=True)


def test_where_one_groups_amount_of_work_decides_that_is_the_answer():
    case = cards_without_links()
    starts = {one.id: k // 4 * DAY + (8 + k % 4 * 2) * HOUR for k, one in enumerate(case.tasks[:-1])}
    why = Explainer(case, plan(case, wash=8 * HOUR, **starts))
    answer = why.release("A")
    assert answer.headline == (
        "Released on Wed 3 Mar 16:00: Seats needs until then for 24 h of work, 12 h of it on A. "
        "It is busy for 100% of its time on duty."
    )
    assert answer.notes[0].startswith("The rest is on B (12 h).")
    assert answer.notes[1] == "Its tasks without Seats are over by Mon 1 Mar 09:00."
    assert "12 h of work, all of it on B" in why.release("B").headline
    assert "Seats needs until then for 24 h" in why.finish().headline


def test_a_group_with_idle_crews_is_not_said_to_have_too_much_work():
    case = problem(task("a", 9 * HOUR, "B"), task("b", crews=4), groups=[Group(name="G", crews=4)])
    assert "9 h wait for G crews" in Explainer(case, plan(case, a=0, b=9 * HOUR)).release("A").headline


def test_a_busy_group_does_not_hide_the_longer_wait_for_a_part():
    case = problem(task("a", 3 * HOUR, "B", not_before=DAY), task("b", not_before=DAY))
    assert "24 h wait for a part" in Explainer(case, plan(case, a=DAY, b=DAY + 3 * HOUR)).release("A").headline


def test_one_task_at_a_time_is_named_where_nothing_else_orders_the_work():
    case = problem(task("a"), task("b", group="H"), task("c", group="K"))
    headline = Explainer(case, plan(case, a=0, b=HOUR, c=2 * HOUR)).release("A").headline
    assert headline.startswith("Released on Mon 1 Mar 03:00: it takes one task at a time (Tasks at once).")


def test_the_wait_of_the_selected_task_is_told_once():
    case = problem(task("a", aircraft="B"), task("b"))
    assert Explainer(case, plan(case, a=0, b=HOUR)).task("b").as_text().count("taken by a") == 1


def test_lunch_is_a_break_and_not_a_wait_for_the_next_shift():
    halves = [replace(DAY_SHIFT, end=12 * HOUR), replace(DAY_SHIFT, start=12 * HOUR + 30)]
    case = problem(task("a", 6 * HOUR), shifts=halves)
    assert ("Waiting for breaks", 30) in Explainer(case, plan(case, a=8 * HOUR)).release("A").parts


def test_split_work_whose_licences_take_two_people_waits_for_them_and_not_for_a_shift():
    people = [Person(name=licence, groups=("G",), licences=(licence,)) for licence in ("B1", "B2")]
    both = hp.Task(id="b", aircraft="B", group="G", man_hours=2, max_crews=2, licences=("B1", "B2"), can_split=True)
    case = problem(task("a"), both, people=people)
    slots = {"a": Piece("G", 0, HOUR, 1, ("B1",)), "b": Piece("G", HOUR, 2 * HOUR, 2, ("B1", "B2"))}
    schedule = Schedule({name: hp.Slot(*one[1:4]).with_details(pieces=(one,)) for name, one in slots.items()})
    assert not check(case, schedule)
    assert "somebody with licence B1, taken by a" in Explainer(case, schedule).task("b").notes[0]


def test_two_things_that_bind_at_once_are_both_said():
    case = problem(task("a", zone="Z"), task("b", zone="Z"), zones=[Zone(name="Z", crews=1)], parallel=True)
    assert Explainer(case, plan(case, a=0, b=HOUR)).task("b").notes == (
        "It waits 1 h for the one G, taken by a. All that time, it also waits for room in zone Z.",
    )


def test_weekends_holidays_and_the_absence_behind_a_shortage_are_named():
    holiday = Absence(start=7 * DAY, end=8 * DAY, extra=(("Reason", "Founders' Day"),))
    case = problem(task("a", 41 * HOUR), shifts=[replace(DAY_SHIFT, days=(0, 1, 2, 3, 4))], absences=[holiday])
    parts = dict(Explainer(case, plan(case, a=8 * HOUR)).release("A").parts)
    assert (parts["Waiting for weekends"], parts["Waiting for a holiday (Founders' Day)"]) == (
        (8 + 64) * HOUR,
        8 * HOUR,
    )
    fewer = Absence(group="G", start=0, end=DAY, crews=1)
    case = problem(task("a"), task("b", aircraft="B"), groups=[Group(name="G", crews=2)], absences=[fewer])
    assert "the cause is an absence in G." in Explainer(case, plan(case, a=0, b=HOUR)).release("B").notes[0]


@pytest.mark.parametrize(
    "away",
    [
        {"absences": [Absence(person="E3", start=0, end=DAY, extra=(("Why", "sick"),))]},
        {"roster": [RosterRow(person="E3", days=((0, "sick"),))]},
    ],
)
def test_the_person_who_is_away_is_named(away):
    codes = (*CODES, hp.ShiftCode(name="sick"))
    case = staffed(task("a", crews=2), task("b"), people=PEOPLE, shift_codes=codes, **away)
    note = Explainer(case, named_plan(case, a=(6,), b=(7,))).task("b").notes[0]
    assert "For all of that, the cause is the absence of E3 (sick)." in note


@pytest.mark.usefixtures("solver")
def test_a_wait_behind_work_done_out_of_order_is_said_to_be_that():
    case = problem(
        task("inspect", 5 * HOUR),
        task("close", group="H", after=("inspect",), actual_start=0, actual_end=HOUR),
        task("release", group="H", after=("close",)),
        now=HOUR,
        parallel=True,
    )
    answer = Explainer(case, quick(case).schedule).release("A")
    assert (
        "It is kept after inspect, because close, which comes between them, was done out of order." in answer.as_text()
    )
    assert answer.parts == (("Work", 6 * HOUR),)


def test_a_long_chain_of_plain_work_is_one_entry():
    case = problem(*(task(f"t{k}", 10, step=k) for k in range(300)), parallel=True)
    answer = Explainer(case, plan(case, **{f"t{k}": 10 * k for k in range(300)})).release("A")
    assert [entry.title for entry in answer.entries] == ["299 tasks in a row, from t0 to t298", "t299"]
