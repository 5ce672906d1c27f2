"""What fixtures/version-4.hangar and fixtures/version-3.xlsx mean: a value in every column that these versions add."""

from dataclasses import replace
from datetime import datetime

from hangar_planner import Absence, Aircraft, Overtime, Person, Piece, RosterRow, Schedule, ShiftCode, Slot
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project
from tests.helpers import problem, task

MIDNIGHT = -6 * HOUR
PROBLEM = problem(
    task("fit", man_hours=5, max_crews=2, can_split=True, licences=("B1",), pinned_people=("M01",)),
    task("look", 30, group="Q", after=("fit",), independent_of=("fit",), can_hand_over=False, can_split=False),
    task("wash", 2 * HOUR, or_groups=(("Contractor", 90), ("Q", None))),
    task("plain", 20, group="Contractor"),
    aircraft=[Aircraft(name="A", type="A320")],
    people=[
        Person(name="M01", groups=("G", "Q"), licences=("B1 A320",), pattern=("E", "E", "-")),
        Person(name="=M02", groups=("G",), pattern=("-", "E", "L"), pattern_start=MIDNIGHT - DAY),
        Person(name="007", groups=("Q",), extra=(("Phone", "0123"),)),
    ],
    shift_codes=[
        ShiftCode(name="E", start=6 * HOUR, end=14 * HOUR),
        ShiftCode(name="L", start=14 * HOUR, end=22 * HOUR),
        ShiftCode(name="AL"),
    ],
    roster=[
        RosterRow(person="M01", days=((MIDNIGHT + DAY, "AL"), (MIDNIGHT + 3 * DAY, "-"))),
        RosterRow(person="007", days=((MIDNIGHT, "08:00-16:30"), (MIDNIGHT + DAY, "L"))),
    ],
    absences=[Absence(person="=M02", start=2 * HOUR, end=3 * HOUR)],
    overtime=[Overtime(person="M01", start=8 * HOUR, end=9 * HOUR)],
    start=datetime(2027, 3, 1, 6),
    shortest_piece=20,
    parallel=True,
)


def slot(*pieces, group=None):
    whole = Slot(pieces[0].start, pieces[-1].end, max(piece.crews for piece in pieces))
    return whole.with_details(group=group, pieces=pieces)


PLAN = Schedule(
    {
        "fit": slot(Piece("G", 0, 120, 2, ("M01", "=M02")), Piece("G", 150, 210, 1, ("M01",))),
        "look": slot(Piece("Q", 210, 240, 1, ("007",))),
        "wash": Slot(0, 90).with_details(group="Contractor"),
        "plain": Slot(90, 110),
    }
)
EARLIER = replace(PROBLEM, roster=PROBLEM.roster[1:], settings=replace(PROBLEM.settings, can_split=True))
EARLIER_PLAN = Schedule(PLAN.slots | {"wash": slot(Piece("G", 240, 360, 1, ("=M02",)))})
PROJECT = Project.of(EARLIER, EARLIER_PLAN).issued(datetime(2027, 3, 1, 5, 50)).with_plan(PROBLEM, PLAN)
