from dataclasses import replace
from datetime import datetime

import pytest

from hangar_planner import Absence, Aircraft, Group, Overtime, Shift
from hangar_planner.model.briefing import Briefing, Scope
from hangar_planner.model.issues import Issue
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import needs_of
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import shift_at, shifts_between
from tests import synthetic
from tests.helpers import DAY_SHIFT, plan, problem, quick, task

TWO_SHIFTS = [DAY_SHIFT, Shift(start=16 * HOUR, end=0)]


def cards(case, schedule, minute, group):
    shifts = ShiftWork(case, schedule).during(shift_at(case, minute), group)
    return [(card.task.id, card.hours(case.settings), card.handover) for work in shifts for card in work.cards]


def notes(topic):
    return [(note.subject, note.text) for note in topic.notes]


def test_work_is_handed_on_and_taken_over_across_shifts_and_nights():
    case = problem(task("long", 18 * HOUR), task("short", aircraft="B"), shifts=TWO_SHIFTS)
    schedule = plan(case, long=12 * HOUR, short=8 * HOUR)
    assert cards(case, schedule, 0, "G") == [("short", "08:00-09:00", ""), ("long", "12:00-16:00", "Hand on 14 h")]
    assert cards(case, schedule, 16 * HOUR, "G") == [("long", "16:00-00:00", "Take over, hand on 6 h")]
    assert cards(case, schedule, DAY, "G") == [("long", "08:00-14:00", "Take over")]


def test_a_group_with_other_hours_gets_its_own_shift_whole():
    shifts = [*TWO_SHIFTS, Shift(group="H", start=12 * HOUR, end=20 * HOUR)]
    case = problem(task("a"), task("h", 8 * HOUR, group="H"), shifts=shifts, groups=[Group(name="G", crews=4)])
    schedule = plan(case, a=8 * HOUR, h=12 * HOUR)
    assert cards(case, schedule, 0, "H") == cards(case, schedule, 17 * HOUR, "H") == [("h", "12:00-20:00", "")]


def test_a_milestone_between_shifts_is_on_the_next_and_a_helping_group_has_the_card_too():
    case = problem(task("a", also_needs=(("H", 1),)), task("sign", 0), shifts=[DAY_SHIFT])
    schedule = plan(case, a=15 * HOUR, sign=16 * HOUR)
    assert cards(case, schedule, 0, "G") == cards(case, schedule, 0, "H") == [("a", "15:00-16:00", "")]
    assert cards(case, schedule, DAY, "G") == [("sign", "16:00", "")]


@pytest.mark.parametrize("seed", [1, 2])
def test_the_shifts_hold_every_working_minute_once(solver, seed):
    case = synthetic.hangar(2, 40, seed)
    case = replace(case, overtime=[Overtime(start=15 * HOUR, end=27 * HOUR, group=case.groups[0].name)])
    schedule = quick(case, iterations=1).schedule
    work = ShiftWork(case, schedule)
    sheets = {own for shift in shifts_between(case, work.first, work.last + 1) for own in work.during(shift)}
    found = {}
    for card in (card for own in sheets for card in own.cards):
        inside = work.roster.stretches(card.task, schedule.slots[card.task.id]._replace(start=card.start, end=card.end))
        key = card.task.id, card.group
        found[key] = found.get(key, 0) + sum(end - start for start, end in inside)
    crews = {name: slot.crews for name, slot in schedule.slots.items()}
    assert found == {(t.id, group): t.minutes(crews[t.id]) for t in case.tasks for group, _ in needs_of(t, 1)}


def test_behind_is_against_the_last_issue_and_names_late_aircraft():
    tasks = task("slow", 4 * HOUR), task("next", after=("slow",)), task("other", aircraft="B", group="H")
    case = problem(*tasks, aircraft=[Aircraft(name="A", due=14 * HOUR)], shifts=TWO_SHIFTS)
    issue = Issue(3, datetime(2027, 3, 1), case, plan(case, slow=8 * HOUR, next=12 * HOUR, other=17 * HOUR))
    slow = replace(tasks[0], actual_start=8 * HOUR, remaining=HOUR)
    case = replace(case, tasks=[slow, *tasks[1:]], settings=replace(case.settings, now=16 * HOUR))
    work = ShiftWork(case, plan(case, slow=8 * HOUR, next=17 * HOUR, other=18 * HOUR))
    scope, late = Scope(work.current_shift()), ("A", "Release Mon 1 Mar 18:00, 4 h late")
    assert notes(Briefing(work, issue).behind(scope)) == [
        ("slow", "Ends 5 h later than in revision 3. A"),
        ("next", "Ends 5 h later than in revision 3. A"),
        late,
    ]
    assert notes(Briefing(work, None).behind(scope)) == [("slow", "Overruns, and ends 5 h later. A"), late]


def test_started_work_that_needs_more_crews_than_are_on_duty_is_told_until_a_hold_mends_it():
    begun = [task(name, 4 * HOUR, name, actual_start=8 * HOUR, remaining=2 * HOUR) for name in "abc"]
    away = Absence(group="G", crews=1, start=9 * HOUR, end=DAY)
    case = problem(*begun, groups=[Group(name="G", crews=3)], absences=[away], shifts=TWO_SHIFTS, now=10 * HOUR)

    def short(case, minute):
        briefing = Briefing(ShiftWork(case, plan(case, a=8 * HOUR, b=8 * HOUR, c=8 * HOUR)), None)
        return notes(briefing.short_of_crews(Scope(shift_at(case, minute))))

    said = "Started cards need 3 crews on Mon 1 Mar 10:00, with 2 on duty. Make some wait, with On hold until"
    assert short(case, 10 * HOUR) == [("G", said)]
    assert short(case, 17 * HOUR) == []
    assert short(replace(case, tasks=[*begun[:2], replace(begun[2], hold_until=12 * HOUR)]), 10 * HOUR) == []


def test_waits_absences_and_movements_are_those_that_bear_on_the_shift():
    case = problem(
        task("hose", not_before=DAY + 9 * HOUR, description="Replace hose"),
        task("held", 4 * HOUR, group="H", actual_start=8 * HOUR, remaining=HOUR, hold_until=DAY + 8 * HOUR),
        task("later", aircraft="B", not_before=4 * DAY),
        aircraft=[Aircraft(name="B", arrival=DAY + 6 * HOUR)],
        groups=[Group(name="G", crews=3)],
        absences=[Absence(group="G", crews=1, start=0, end=DAY), Absence(group="H", start=17 * HOUR, end=DAY)],
        shifts=[DAY_SHIFT],
        now=10 * HOUR,
    )
    work = ShiftWork(case, plan(case, hose=DAY + 9 * HOUR, held=8 * HOUR, later=4 * DAY + 8 * HOUR))
    briefing, scope = Briefing(work, None), Scope(work.current_shift())
    assert notes(briefing.waits(scope)) == [
        ("hose", "Not before Tue 2 Mar 09:00. A: Replace hose"),
        ("held", "On hold until Tue 2 Mar 08:00. A"),
    ]
    tight = Briefing(work, None, {"held": 0, "hose": HOUR, "later": HOUR})
    assert [note.subject for note in tight.waits(scope).notes] == ["held", "hose"]
    assert notes(tight.deciding(scope))[0][1].startswith("No slack: ends Tue 2 Mar")
    assert [note.subject for note in briefing.waits(replace(scope, group="G")).notes] == ["hose"]
    assert notes(briefing.away(scope)) == [("G", "1 crew, Mon 1 Mar all day")]
    assert notes(briefing.movements(scope)) == [("B", "Arrives Tue 2 Mar 06:00")]
    assert work.summary(work.during(scope.shift, "G")[0]) == "0 cards · 2 crews on duty"


@pytest.mark.parametrize(
    ("absences", "crews"),
    [([], "2 crews"), ([Absence(group="G", start=9 * HOUR, end=10 * HOUR)], "0 to 2 crews")],
)
def test_a_lunch_break_is_no_shortage_of_crews_but_an_absence_is(absences, crews):
    shifts = [Shift(start=8 * HOUR, end=12 * HOUR, crews=2), Shift(start=13 * HOUR, end=17 * HOUR, crews=2)]
    case = problem(task("a"), groups=[Group(name="G", crews=2)], shifts=shifts, absences=absences)
    work = ShiftWork(case, plan(case, a=8 * HOUR))
    assert work.summary(work.during(shift_at(case, 8 * HOUR), "G")[0]) == f"1 card · {crews} on duty"
