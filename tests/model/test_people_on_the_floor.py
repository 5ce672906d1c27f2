from dataclasses import replace
from decimal import Decimal

import pytest

from hangar_planner import Aircraft, replan
from hangar_planner.model import effects, facts, people_what_if, what_if
from hangar_planner.model.briefing import Briefing, Scope
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.changes import changes_between
from hangar_planner.model.checker import check
from hangar_planner.model.crew_shortage import shortages
from hangar_planner.model.edits import EditError
from hangar_planner.model.findings import FindingCard, with_finding
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import DAY, HOUR, Absence, Overtime, Person, RosterRow, Shift, ShiftCode
from hangar_planner.model.progress import Status
from hangar_planner.model.project import Scenario
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.roster import Roster
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import shift_at, shifts_between
from hangar_planner.model.turns import taking_turns
from hangar_planner.model.who_did import as_stated
from tests.helpers import task
from tests.small_team import CODES, PEOPLE, in_pieces, named_plan, staffed

CONTRACTED = task("paint", 4 * HOUR, or_groups=(("Contractor", 2 * HOUR),))
LONG_JOB = task("long", man_hours=Decimal(9), max_crews=3, can_split=True)
LONG_PIECES = in_pieces((6, 8, "E1", "E2", "E3"), (8, 9, "E3"), (11, 13, "E3"))


def labels(case, group=None):
    return [shift.name_and_hours(case.settings) for shift in shifts_between(case, 0, DAY, group)]


def cards(case, schedule, hour, group="G"):
    (work,) = ShiftWork(case, schedule).during(shift_at(case, hour * HOUR), group)
    return [(card.task.id, card.hours(case.settings), card.who, card.handover) for card in work.cards]


def on_duty(case, name):
    return Roster(case).attendance.on_duty(case.person_by_name[name], 0, DAY)


def test_people_have_the_shifts_of_their_roster_and_other_groups_those_of_the_table():
    case = staffed(CONTRACTED, shifts=[Shift(group="Contractor", start=8 * HOUR, end=17 * HOUR, crews=1)])
    assert labels(case) == labels(case, "G") == ["early, 06:00-14:00", "late, 14:00-22:00"]
    assert labels(case, "Contractor") == ["day, 08:00-17:00"]
    changed = replace(
        case,
        roster=[RosterRow(person=name, days=((0, "-"),)) for name in ("L1", "L2")],
        overtime=[Overtime(person="E1", start=14 * HOUR, end=16 * HOUR), Overtime(group="G", start=0, end=HOUR)],
    )
    assert labels(changed, "G") == ["early, 06:00-16:00"]


def test_both_shifts_are_told_who_hands_over_to_whom():
    case = staffed(task("a", 3 * HOUR))
    schedule = named_plan(case, a=(13, "E2", "L2"))
    assert cards(case, schedule, 6) == [("a", "13:00-14:00", "E2", "Hand on 2 h to L2")]
    assert cards(case, schedule, 14) == [("a", "14:00-16:00", "L2", "Take over from E2")]


def test_split_work_has_a_card_for_each_crew_and_counts_once():
    case = staffed(LONG_JOB)
    schedule = named_plan(case, long=LONG_PIECES)
    assert not check(case, schedule)
    assert cards(case, schedule, 6) == [
        ("long", "06:00-08:00", "E1, E2, E3", "Then 3 man-hours left"),
        ("long", "08:00-09:00", "E3", "E1 and E2 leave, then 2 man-hours left"),
        ("long", "11:00-13:00", "E3", "Go on"),
    ]
    work = ShiftWork(case, schedule)
    assert work.summary(work.during(work.current_shift())[0]) == "1 card · 3 people on duty"


def test_a_task_stands_under_the_group_that_was_chosen():
    case = staffed(CONTRACTED)
    schedule = named_plan(case, paint=(7, "Contractor"))
    assert cards(case, schedule, 6) == []
    assert cards(case, schedule, 6, "Contractor") == [("paint", "07:00-09:00", "1 crew", "")]


def test_the_briefing_knows_who_is_idle_free_and_away():
    case = staffed(task("a", 2 * HOUR), absences=[Absence(person="E3", start=0, end=DAY)])
    briefing = Briefing(ShiftWork(case, named_plan(case, a=(7, "E2"))), None)
    early, late = shifts_between(case, 0, DAY)
    assert briefing.people.idle(briefing.work.during(early)[0]) == ["E1"]
    own = [briefing.people.during(person, early) for person in PEOPLE]
    summaries = [briefing.people.summary(work) for shifts in own for work in shifts]
    assert summaries == ["nothing to do", "1 card, 6 h free", "away"]
    assert own[1][0].free == ((6 * HOUR, 7 * HOUR), (9 * HOUR, 14 * HOUR))
    assert [note.subject for note in briefing.away(Scope(early)).notes] == ["E3"]
    assert not briefing.away(Scope(late)).notes


def test_another_person_or_group_is_a_change():
    case = staffed(task("a"), CONTRACTED)
    before = named_plan(case, a=(7, "E1"), paint=(7, "E3"))
    changes = changes_between(before, named_plan(case, a=(7, "E2"), paint=(7, "Contractor")))
    assert (changes.moved, changes.people, changes.groups) == ((), ("a",), ("paint",))
    assert not changes_between(before, named_plan(case, a=(7, "E1"), paint=(7, "E3")))


def test_being_away_names_the_tasks_that_are_hit_and_those_that_wait():
    case = staffed(task("a"), task("b", pinned_people=("E1",)), task("c"))
    schedule = named_plan(case, a=(6, "E1"), b=(7, "E1"), c=(6, "E2"))
    sick = people_what_if.away(case, "E1", 0, DAY)
    assert on_duty(sick, "E1") == []
    effect = effects.of_person_away(case, schedule, sick.absences[-1])
    assert effect.startswith("8 h of work lost") and "2 tasks then: a and b." in effect
    assert effect.endswith("Nobody else may take over b, which must wait for E1.")


def test_overtime_is_for_the_hours_off_duty_and_not_during_an_absence():
    case = staffed(task("a"))
    longer = people_what_if.overtime(case, "E1", 12 * HOUR, 16 * HOUR)
    assert longer.overtime == (Overtime(person="E1", start=14 * HOUR, end=16 * HOUR),)
    assert effects.of_other_duty(case, longer).startswith("E1 is on duty 2 h more")
    with pytest.raises(EditError, match="An absence covers"):
        people_what_if.overtime(people_what_if.away(case, "E1", 0, DAY), "E1", 14 * HOUR, 16 * HOUR)


def test_the_what_ifs_on_a_group_change_how_many_of_its_people_are_on_duty():
    case = staffed(task("a"))

    def at(changed, hour):
        return int(Roster(changed).on_duty("G", hour * HOUR, hour * HOUR + 1).levels[0])

    gained = what_if.crew_change(case, "G", 2, 6 * HOUR, 14 * HOUR)
    assert (at(gained, 7), at(gained, 15), at(gained, 31)) == (5, 2, 3)
    assert effects.of_other_duty(case, gained).startswith("16 h of work gained")
    assert at(what_if.crew_change(case, "G", -1, 6 * HOUR, 14 * HOUR), 7) == 2
    assert [row.person for row in what_if.overtime(case, "G", 1, 22 * HOUR, DAY).overtime] == ["L1"]
    assert at(what_if.overtime(case, None, None, 22 * HOUR, DAY), 23) == 2


@pytest.mark.parametrize("hour", [7, 8, 10, 12, 14, 15, 30])
def test_a_day_that_went_to_plan_changes_nothing(hour):
    tasks = (LONG_JOB, CONTRACTED, task("over", 3 * HOUR), task("own", 2 * HOUR, can_hand_over=False))
    case = staffed(*tasks)
    schedule = named_plan(case, long=LONG_PIECES, paint=(6, "Contractor"), over=(13, "E2"), own=(13, "E1"))
    assert not check(case, schedule)
    later = Recorder(case, schedule, hour * HOUR).recorded({})
    assert carried_over(case, later, schedule) == schedule
    assert not check(later, schedule)


def test_what_split_work_has_left_comes_from_its_pieces():
    case = staffed(LONG_JOB)
    schedule = named_plan(case, long=LONG_PIECES)
    later = Recorder(case, schedule, 7 * HOUR).recorded({})
    assert later.tasks[0].remaining_man_hours == 6
    assert what_if.overrun(later, schedule, "long", HOUR).tasks[0].remaining_man_hours == 9


def test_an_overrun_lengthens_the_task_for_the_group_that_does_it():
    case = staffed(CONTRACTED)
    schedule = named_plan(case, paint=(7, "Contractor"))
    longer = what_if.overrun(case, schedule, "paint", HOUR)
    assert carried_over(case, longer, schedule).slots["paint"].end == 10 * HOUR


def test_correcting_who_did_it_moves_the_bar_on_the_second_inspection():
    case = staffed(task("fit"), task("inspect", independent_of=("fit",)))
    schedule = named_plan(case, fit=(6, "E1"), inspect=(9, "E2"))
    recorder = Recorder(case, schedule, 8 * HOUR)
    later = recorder.recorded({"fit": Entry(people=("E2",))})
    assert recorder.who(later.tasks[0], Entry(people=("E2",))) == ("E2",)
    carried = carried_over(case, later, schedule)
    assert people_of(carried.slots["fit"].pieces) == ("E2",)
    assert [violation.rule for violation in check(later, carried)] == ["independence"]


def test_only_people_who_can_have_done_it_are_taken():
    other = Person(name="P1", groups=("Paint",))
    case = staffed(task("a", 4 * HOUR, or_groups=(("Paint", None),)), task("b"), people=(*PEOPLE, other))
    schedule = named_plan(case, a=(6, "E1"), b=(6, "E2"))
    recorder = Recorder(case, schedule, 8 * HOUR)
    with pytest.raises(EditError, match="P1 is not in G"):
        recorder.recorded({"b": Entry(people=("P1",))})
    with pytest.raises(EditError, match="Name only who is on it now"):
        recorder.recorded({"a": Entry(people=("E1", "E3"))})
    later = recorder.recorded({"a": Entry(status=Status.DONE, people=("P1",))})
    slot = as_stated(later, later.tasks[0], schedule.slots["a"], Roster(later))
    assert (slot.group, [(piece.group, piece.people) for piece in slot.pieces]) == ("Paint", [("Paint", ("P1",))])


def test_started_tasks_take_turns_for_a_licence_unless_they_may_split():
    started = {"licences": ("B1",), "actual_start": 6 * HOUR, "remaining": 2 * HOUR}
    case = staffed(task("a", **started), task("b", **started), now=7 * HOUR)
    schedule = named_plan(case, a=(6,), b=(6,))
    (shortage,) = shortages(case, schedule, Roster(case))
    assert shortage.words(case.settings) == "E1 is on two started cards on Mon 1 Mar 07:00"
    held, _ = taking_turns(case, schedule)
    assert [one.hold_until for one in held.tasks] == [None, 9 * HOUR]
    splitting = replace(case, settings=replace(case.settings, can_split=True))
    assert taking_turns(splitting, schedule) == (splitting, "")


def test_other_scenarios_learn_who_did_the_work_and_only_of_people_whom_they_have():
    case = staffed(task("a"), CONTRACTED)
    schedule = named_plan(case, a=(6, "E1"), paint=(6, "Contractor"))
    after = people_what_if.away(Recorder(case, schedule, 7 * HOUR).recorded({}), "L2", 0, DAY)
    smaller = replace(case, people=PEOPLE[:-1])
    other = Scenario("Other", smaller, named_plan(smaller, a=(9, "E2"), paint=(9, "E3")))
    told = facts.carried(case, after, smaller)
    plan = carried_over(smaller, told, facts.with_recorded_work(Scenario("Main", after, schedule), other, told))
    assert plan == schedule and not told.absences and not check(told, plan)


@pytest.mark.usefixtures("solver")
def test_an_urgent_finding_takes_people_off_a_started_job_without_a_hold():
    long_job = task("long", aircraft="B", man_hours=Decimal(21), crews=3, can_split=True)
    aircraft = [Aircraft(name="A", due=10 * HOUR)]
    case = staffed(task("look", 30), long_job, aircraft=aircraft, people=PEOPLE[:3])
    schedule = named_plan(case, look=(6, "E1"), long=(6.5,))
    later = Recorder(case, schedule, 8 * HOUR).recorded({})
    found = with_finding(later, schedule, FindingCard(found_in="look", man_hours=Decimal(1), licences=("B1",)))
    mended = replan(found, carried_over(case, found, schedule), iterations=200, workers=1).schedule
    assert mended.slots["look-F1"].end <= 10 * HOUR and found.task_by_id["long"].hold_until is None
    assert mended.slots["long"].start == schedule.slots["long"].start and len(mended.slots["long"].pieces) > 1


def test_leave_in_the_roster_counts_as_away_on_its_day_and_a_plain_day_off_does_not():
    roster = [RosterRow(person="E3", days=((0, "AL"),)), RosterRow(person="E2", days=((0, "-"),))]
    case = staffed(task("a"), roster=roster, shift_codes=(*CODES, ShiftCode(name="AL")))
    briefing = Briefing(ShiftWork(case, named_plan(case, a=(6,))), None)
    today, _, tomorrow, _ = shifts_between(case, 0, 2 * DAY)
    assert [note[:2] for note in briefing.away(Scope(today, "G")).notes] == [("E3", "AL, by the roster")]
    assert not briefing.away(Scope(tomorrow)).notes
