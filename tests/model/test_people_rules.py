"""Each rule about people, pieces and the chosen group, broken once."""

from dataclasses import replace

import pytest

from hangar_planner import Absence, Group, Overtime, Person, Piece, RosterRow, Schedule, Shift, ShiftCode, Slot, check
from hangar_planner.model.attendance import Attendance
from hangar_planner.model.problem import DAY, HOUR
from tests.helpers import problem, task

PEOPLE = [
    Person(name="P", groups=("G",)),
    Person(name="L", groups=("G", "H"), licences=("B1",)),
    Person(name="N", groups=("G",), pattern=("22:00-06:00", "-"), pattern_start=DAY),
]


def slot(*rows, group="G"):
    """Of rows (start, end, people as letters or a number of alike crews)."""
    pieces = [Piece(group, a, b, n) if isinstance(n, int) else Piece(group, a, b, len(n), tuple(n)) for a, b, n in rows]
    return Slot(pieces[0].start, pieces[-1].end, max(piece.crews for piece in pieces)).with_details(pieces=pieces)


def rules(*placed, **more):
    case = problem(*(one for one, _ in placed), parallel=True, **more)
    return [violation.rule for violation in check(case, Schedule({one.id: own for one, own in placed}))]


@pytest.mark.parametrize(
    ("broken", "changes", "own"),
    [
        ([], {}, slot((0, 60, "P"))),
        ([], {}, slot((0, 10, "P"), (10, 60, "L"))),
        (["people"], {}, Slot(0, 60)),
        (["people"], {}, slot((0, 60, "X"))),
        (["people"], {"group": "H"}, slot((0, 60, "P"), group="H")),
        (["off duty"], {}, slot((480, 540, "N"))),
        (["licence"], {"licences": ("B1",)}, slot((0, 30, "L"), (30, 60, "P"))),
        (["pinned person"], {"pinned_people": ("L",)}, slot((0, 60, "P"))),
        (["hand over"], {"can_hand_over": False}, slot((0, 30, "L"), (30, 60, "P"))),
        (["split"], {}, slot((0, 30, "P"), (40, 70, "P"))),
        (["duration"], {}, slot((0, 59, "P"))),
        (["pieces"], {"also_needs": (("H", 1),)}, slot((0, 60, "P"))),
        (["group"], {}, slot((0, 60, "L"), group="H").with_details(group="H", pieces=[Piece("H", 0, 60, 1, ("L",))])),
    ],
)
def test_one_task_with_people(broken, changes, own):
    assert rules((task("a", **changes), own), people=PEOPLE) == broken


def test_a_person_does_one_thing_at_a_time_and_not_both_of_two_independent_tasks():
    first = task("a"), slot((0, 60, "L"))
    assert rules(first, (task("b", group="H"), slot((59, 119, "L"), group="H")), people=PEOPLE) == ["person"]
    assert rules(first, (task("b", independent_of=("a",)), slot((60, 120, "L"))), people=PEOPLE) == ["independence"]


def test_without_people_a_licence_does_not_steer_the_plan():
    assert rules((task("a", licences=("B1",)), Slot(0, 60))) == []


@pytest.mark.parametrize(
    ("broken", "changes", "rows"),
    [
        ([], {}, [(0, 30, 2), (50, 110, 1)]),
        ([], {}, [(0, 119, 1), (200, 201, 2)]),
        (["duration"], {}, [(0, 119, 1), (200, 202, 2)]),
        (["duration"], {}, [(0, 30, 2), (50, 109, 1)]),
        (["short piece"], {}, [(0, 20, 2), (50, 130, 1)]),
        ([], {}, [(460, 480, 2), (480, 560, 1)]),
        (["crew size"], {"max_crews": None}, [(0, 30, 2), (50, 110, 1)]),
        (["split"], {"can_pause": False}, [(0, 30, 2), (30, 90, 1)]),
    ],
)
def test_split_man_hours(broken, changes, rows):
    shifts = [Shift(start=0, end=8 * HOUR), Shift(start=8 * HOUR, end=0, crews=1)]
    one = replace(task("a", man_hours=2, max_crews=2, can_split=True), **changes)
    assert rules((one, slot(*rows)), groups=[Group(name="G", crews=2)], shifts=shifts) == broken


def test_duty_follows_the_pattern_both_ways_the_roster_overtime_and_absences():
    case = problem(
        people=[PEOPLE[2], Person(name="R", groups=("G",)), PEOPLE[0]],
        shifts=[Shift(start=HOUR, end=2 * HOUR, days=(1,))],
        shift_codes=[ShiftCode(name="E", start=6 * HOUR, end=14 * HOUR), ShiftCode(name="AL")],
        roster=[RosterRow(person="N", days=((DAY, "AL"),)), RosterRow(person="R", days=((0, "E"),))],
        overtime=[Overtime(person="R", start=14 * HOUR, end=16 * HOUR)],
        absences=[Absence(person="R", start=0, end=7 * HOUR)],
    )
    duty = [Attendance(case).on_duty(one, 0, 3 * DAY) for one in case.people]
    assert duty == [[(0, 6 * HOUR)], [(7 * HOUR, 16 * HOUR)], [(DAY + HOUR, DAY + 2 * HOUR)]]
