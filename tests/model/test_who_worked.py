"""What the planner says of who worked, what is warned of, and what each person and shift is told."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest

from hangar_planner import replan
from hangar_planner.analysis.issue_changes.by_shift import Section
from hangar_planner.analysis.revision import Comparison
from hangar_planner.model import facts, merging
from hangar_planner.model.briefing import Briefing, Scope
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker import check
from hangar_planner.model.edits import EditError
from hangar_planner.model.findings import FindingCard, what_waits, with_finding
from hangar_planner.model.problem import DAY, HOUR, Overtime
from hangar_planner.model.progress import Status
from hangar_planner.model.project import Project
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import shift_at
from tests.helpers import task
from tests.small_team import in_pieces, named_plan, staffed

INSPECTED = staffed(
    task("fit", licences=("B1",)),
    task("inspect", independent_of=("fit",), after=("fit",)),
    task("z", after=("inspect",)),
)
INSPECTED_PLAN = named_plan(INSPECTED, fit=(6, "E1"), inspect=(7, "E2"), z=(8, "E3"))
SHARED = staffed(task("long", man_hours=Decimal(12), max_crews=3, can_split=True))
SHARED_PLAN = named_plan(SHARED, long=in_pieces((6, 8, "E1", "E2"), (8, 9, "E1"), (9, 11, "E1", "E3"), (11, 14, "E2")))


def record(case, schedule, hour, **entries):
    recorder = Recorder(case, schedule, hour * HOUR)
    later = recorder.recorded(entries)
    return later, carried_over(case, later, Schedule({**schedule.slots, **recorder.restated(entries)}))


def warned(case, schedule):
    topics = Briefing(ShiftWork(case, schedule), None).topics(Scope(shift_at(case, 3 * DAY)))
    return [note.text for topic in topics if topic.title == "Check the record" for note in topic.notes]


def hours_and_people(slot):
    return [(piece.start / HOUR, piece.end / HOUR, *piece.people) for piece in slot.pieces]


def test_an_inspector_who_did_the_work_is_not_taken_to_have_inspected_it():
    recorder = Recorder(INSPECTED, INSPECTED_PLAN, 10 * HOUR)
    entries = {"fit": Entry(people=("E1", "E2"))}
    outcome = recorder.outcome(entries)
    assert outcome.barred == {"inspect": "E2 worked on fit"} and outcome.waits_for == {"z": "inspect"}
    assert not outcome.tasks["inspect"].is_recorded and not recorder.warnings(entries)
    by_another = entries | {"inspect": Entry(people=("E3",))}
    assert recorder.outcome(by_another).tasks["inspect"].is_recorded and not recorder.warnings(by_another)


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ({}, []),
        ({"z": Entry(status=Status.DONE, end=15 * HOUR)}, []),
        ({"inspect": Entry(people=("E1",))}, ["E1 worked on both fit and inspect, which must be independent"]),
        ({"fit": Entry(people=("E3",))}, ["E3 worked on fit without licence B1"]),
        ({"fit": Entry(people=("L1",))}, ["L1 worked on fit while off duty, on Mon 1 Mar 06:00"]),
    ],
)
def test_a_record_against_the_rules_is_warned_of_on_entry_and_on_any_later_day(entries, expected):
    assert [one.text for one in Recorder(INSPECTED, INSPECTED_PLAN, 16 * HOUR).warnings(entries)] == expected
    later, schedule = record(INSPECTED, INSPECTED_PLAN, 16, **entries)
    assert warned(later, schedule) == expected
    assert not Recorder(later, schedule, 17 * HOUR).warnings({})


@pytest.mark.usefixtures("solver")
@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, [(11, 12, "E2"), (12, 14, "E3"), (14, 16, "L2")]),
        ({"is_correction": True}, [(11, 14, "E3"), (14, 16, "L2")]),
        ({"status": Status.STARTED, "hours_left": Decimal(5)}, [(11, 12, "E2"), (12, 14, "E3"), (14, 17, "L2")]),
    ],
)
def test_saying_who_is_on_a_started_job_pins_nobody_and_keeps_its_past(more, expected):
    case = staffed(task("a", 5 * HOUR))
    later, schedule = record(case, named_plan(case, a=(11, "E2", "L2")), 12, a=Entry(people=("E3",), **more))
    assert not later.tasks[0].pinned_people and not check(later, schedule)
    assert hours_and_people(replan(later, schedule, iterations=50, workers=1).schedule.slots["a"]) == expected


@pytest.mark.parametrize(
    ("rule", "taker", "ahead", "past"),
    [
        ({"licences": ("B1",)}, "E3", "E3 may not take over a without licence B1", "E3 worked on a without"),
        ({"independent_of": ("fit",)}, "E2", "E2 may not work on both fit and a", "E2 worked on both fit and a"),
    ],
)
def test_a_handover_from_now_against_the_rules_is_refused_and_not_told_as_work_done(rule, taker, ahead, past):
    case = staffed(task("fit"), task("a", 4 * HOUR, **rule))
    schedule = named_plan(case, fit=(6, "E2"), a=(7, "E1"))
    recorder = Recorder(case, schedule, 9 * HOUR)
    with pytest.raises(EditError, match=ahead):
        recorder.warnings({"a": Entry(people=(taker,))})
    (warning,) = recorder.warnings({"a": Entry(people=(taker,), is_correction=True)})
    assert warning.text.startswith(past)


def test_a_finding_says_what_waits_for_it_and_what_has_begun():
    def told(hour, source):
        later, schedule = record(INSPECTED, INSPECTED_PLAN, hour)
        found = with_finding(later, schedule, FindingCard(id="F", found_in=source, man_hours=Decimal(1)))
        return what_waits(found, found.task_by_id["F"])

    assert told(7, "fit") == "Waiting for F: inspect."
    assert told(8, "fit") == "Waiting for F: z. Begun already, and so not waiting: inspect."
    assert told(9, "fit") == "Only the release waits for F. Begun already, and so not waiting: inspect and z."
    assert told(8, "z") == "Only the release waits for F. The finding itself waits for z, which has not started."


def test_on_split_work_only_the_present_piece_changes_hands():
    later, schedule = record(SHARED, SHARED_PLAN, 7, long=Entry(people=("E1", "E3")))
    assert hours_and_people(schedule.slots["long"])[:3] == [(6, 7, "E1", "E2"), (7, 8, "E1", "E3"), (8, 9, "E1")]
    assert not check(later, schedule)
    with pytest.raises(EditError, match="L1 cannot take over long while off duty"):
        record(SHARED, SHARED_PLAN, 7, long=Entry(people=("L1",)))


def test_a_person_has_one_card_for_unbroken_work_and_only_their_own_handover():
    briefing = Briefing(ShiftWork(SHARED, SHARED_PLAN), None)

    def told(name):
        (work,) = briefing.people.during(SHARED.person_by_name[name], shift_at(SHARED, 6 * HOUR))
        return [(card.hours(SHARED.settings), card.others(SHARED.settings), card.handover) for card in work.cards]

    assert told("E1") == [("06:00-11:00", "E2 (06:00-08:00), E3 (09:00-11:00)", "Hand on 3 man-hours to E2")]
    assert told("E2") == [
        ("06:00-08:00", "E1", "Leave 8 man-hours to E1"),
        ("11:00-14:00", "", "Take over from E1 and E3"),
    ]
    assert told("E3") == [("09:00-11:00", "E1", "Join E1, hand on 3 man-hours to E2")]


def test_one_persons_overtime_is_named_and_leaves_the_shift_its_hours():
    case = replace(INSPECTED, overtime=[Overtime(person="L1", start=22 * HOUR, end=DAY)])
    work = ShiftWork(case, INSPECTED_PLAN)
    (late,) = work.during(shift_at(case, 15 * HOUR))
    assert work.usual_shift(late).hours(case.settings) == "14:00-22:00"
    assert [note.text for note in Briefing(work, None).overtime(Scope(late.shift)).notes] == ["L1, 22:00-00:00"]


def test_the_second_inspection_is_independent_of_a_finding_in_every_scenario():
    found = with_finding(INSPECTED, INSPECTED_PLAN, FindingCard(found_in="fit", man_hours=Decimal(2)))
    for case in (found, facts.carried(INSPECTED, found, INSPECTED), merging.updated(found, INSPECTED)):
        assert case.task_by_id["inspect"].independent_of == ("fit", "fit-F1")
    other = with_finding(INSPECTED, INSPECTED_PLAN, FindingCard(found_in="inspect", man_hours=Decimal(2)))
    assert not other.task_by_id["z"].independent_of


@pytest.mark.parametrize(
    ("last", "shared", "section", "expected"),
    [
        ((14, 16, "L1"), [(14, 15, "L1"), (15, 16, "L2")], Section.NEXT, "This shift: 14:00-15:00 L1; 15:00-16:00 L2."),
        (
            (54, 56, "E1"),
            [(54, 55, "E1"), (55, 56, "E2")],
            Section.LATER,
            "As it was until Wed 3 Mar 07:00, then: Wed 3 Mar 07:00 – 08:00 E2.",
        ),
    ],
)
def test_only_the_shift_whose_part_changes_is_told(last, shared, section, expected):
    case = staffed(task("a", 6 * HOUR, can_split=True))
    first = (6, 8, "E1", "E2")
    issued = Project.of(case, Schedule({"a": in_pieces(first, last)})).issued(datetime(2027, 3, 1))
    (line,) = Comparison.of(issued.with_plan(case, Schedule({"a": in_pieces(first, *shared)}))).changes.lines()
    assert (line.section, line.work) == (section, expected)


def test_nobody_leaves_or_is_left_work_where_the_task_lies_still():
    schedule = named_plan(SHARED, long=in_pieces((6, 8, "E1", "E2"), (10, 14, "E2"), (14, 18, "L1")))
    briefing, early = Briefing(ShiftWork(SHARED, schedule), None), shift_at(SHARED, 6 * HOUR)
    (work,) = briefing.work.during(early)
    assert work.cards[1].handover == "Go on, hand on 4 man-hours to L1"
    (own,) = briefing.people.during(SHARED.person_by_name["E1"], early)
    assert own.cards[0].handover == "Then 8 man-hours left"


def test_a_started_card_that_waits_for_its_own_people_is_noted_and_not_handed_on():
    case = staffed(task("a", 3 * HOUR, can_hand_over=False, actual_start=12 * HOUR), now=13 * HOUR)
    briefing = Briefing(ShiftWork(case, named_plan(case, a=in_pieces((12, 14, "E2"), (30, 31, "E2")))), None)
    early, late = shift_at(case, 13 * HOUR), shift_at(case, 15 * HOUR)
    assert briefing.work.summary(briefing.work.during(early)[0]).startswith("1 card ·")
    assert not briefing.waits(Scope(early)).notes
    (note,) = briefing.waits(Scope(late)).notes
    assert note.text.startswith("Waits for E2 until Tue 2 Mar 06:00")


def test_naming_somebody_who_had_another_card_is_pointed_out_until_that_is_corrected_too():
    case = staffed(task("a"), task("b"))
    recorder = Recorder(case, named_plan(case, a=(6, "E1"), b=(6, "E2")), 8 * HOUR)
    entries = {"a": Entry(people=("E2",))}
    assert recorder.double_bookings(entries) == ["E2 is on b at the same time as on a, so check who did that"]
    assert not recorder.double_bookings(entries | {"b": Entry(people=("E1",))})


def test_hours_left_and_a_hand_over_are_recorded_together():
    case = staffed(task("fit", 3 * HOUR))
    entry = Entry(status=Status.STARTED, hours_left=Decimal(2), people=("E2",))
    later, schedule = record(case, named_plan(case, fit=(6, "E1")), 8, fit=entry)
    assert hours_and_people(schedule.slots["fit"]) == [(6, 8, "E1"), (8, 10, "E2")] and later.settings.now == 8 * HOUR
