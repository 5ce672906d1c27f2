"""Overtime is asked only of crews and people who exist, are there, and have had their rest."""

from dataclasses import replace

import pytest

from hangar_planner import Group, Shift
from hangar_planner.model import people_what_if
from hangar_planner.model.extra_shift_offers import overtime_offers
from hangar_planner.model.extra_shifts import Kind, OvertimeLimits, with_shifts
from hangar_planner.model.problem import DAY, HOUR, WEEK, Absence, Person, RosterRow, ShiftCode
from hangar_planner.model.roster import Roster
from hangar_planner.model.stand_ins import UNASSIGNED
from tests.helpers import DAY_SHIFT, problem, task
from tests.small_team import staffed

WEEKDAYS = (0, 1, 2, 3, 4)


def all_offers(case):
    offers = overtime_offers(case, (0, WEEK), OvertimeLimits(a_week=72 * HOUR))
    return offers.shifts(offers.widened({}, range(len(offers))))


def with_crews(shifts, **more):
    return problem(task("a"), groups=[Group(name="G", crews=6)], shifts=shifts, **more)


@pytest.mark.parametrize(
    "hours",
    [
        [(7, 12, WEEKDAYS), (12.5, 15.5, WEEKDAYS)],
        [(7, 12, (*WEEKDAYS, 5)), (13, 16, WEEKDAYS)],
        [(7, 16, WEEKDAYS[:4]), (7, 13, (4,))],
    ],
)
def test_a_lunch_break_or_a_short_day_does_not_double_the_crews(hours):
    case = with_crews([Shift(start=int(start * HOUR), end=int(end * HOUR), days=days) for start, end, days in hours])
    shifts = all_offers(case)
    assert Roster(with_shifts(case, shifts)).on_duty("G", 0, WEEK).levels.max() == 6
    sunday = [shift for shift in shifts if shift.start // DAY == 6]
    assert [(shift.kind, shift.start % DAY, shift.crews) for shift in sunday] == [(Kind.DAY_OFF, 7 * HOUR, 6)]


def test_a_crew_that_is_away_does_not_stay_on():
    case = with_crews([DAY_SHIFT], absences=[Absence(group="G", crews=1, start=DAY + 8 * HOUR, end=DAY + 16 * HOUR)])
    assert [shift.crews for shift in all_offers(case)][:3] == [6, 5, 6]


def test_a_group_that_stands_in_for_nobody_has_no_overtime():
    assert not all_offers(problem(task("a", group=UNASSIGNED), shifts=[DAY_SHIFT]))


def rostered(codes, **more):
    days = tuple((day * DAY, code) for day, code in enumerate(codes.split()))
    case = staffed(
        task("a"), people=[Person(name="P", groups=("G",))], roster=[RosterRow(person="P", days=days)], **more
    )
    return replace(case, shift_codes=(*case.shift_codes, ShiftCode(name="AL"), ShiftCode(name="OFF")))


def test_a_day_off_is_offered_and_a_day_of_leave_is_not():
    shifts = all_offers(rostered("E AL OFF - AL AL AL AL"))
    assert [shift.start // DAY for shift in shifts if shift.kind is Kind.DAY_OFF] == [2, 3]


def test_somebody_who_is_off_sick_is_not_called_in_before_their_next_shift():
    case = rostered("E E", absences=[Absence(person="P", start=0, end=DAY)])
    assert min(offer.edge for offer in overtime_offers(case, (0, WEEK), OvertimeLimits())) == DAY + 14 * HOUR


def test_shifts_with_too_little_rest_between_them_are_not_made_longer():
    shifts = all_offers(rostered("L E E"))
    assert {shift.start // DAY for shift in shifts if shift.kind is not Kind.DAY_OFF} == {2}


def test_a_persons_overtime_counts_together_with_the_shift_beside_it():
    period = 14 * HOUR, 16 * HOUR
    longer = people_what_if.overtime(rostered("E E"), "P", *period)
    assert people_what_if.longest_stretch(longer, "P", period) == 10 * HOUR
