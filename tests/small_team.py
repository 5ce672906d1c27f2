"""Five synthetic mechanics on two shifts, and ways to plan for them without the solver."""

from hangar_planner.model.naming import Naming
from hangar_planner.model.problem import HOUR, Person, ShiftCode
from hangar_planner.model.schedule import Piece, Schedule, Slot
from tests.helpers import problem

CODES = (ShiftCode(name="E", start=6 * HOUR, end=14 * HOUR), ShiftCode(name="L", start=14 * HOUR, end=22 * HOUR))
PEOPLE = (
    Person(name="E1", groups=("G",), licences=("B1",), pattern=("E",)),
    Person(name="E2", groups=("G",), pattern=("E",)),
    Person(name="E3", groups=("G",), pattern=("E",)),
    Person(name="L1", groups=("G",), licences=("B1",), pattern=("L",)),
    Person(name="L2", groups=("G",), pattern=("L",)),
)


def staffed(*tasks, **more):
    return problem(*tasks, **{"parallel": True, "people": PEOPLE, "shift_codes": CODES} | more)


def named_plan(case, **places):
    """Each place is a whole slot, or the hour of the start followed by the people wished for, or by a group."""
    naming, slots = Naming(case, {}), {}
    for name, place in places.items():
        if not isinstance(place, Slot):
            hour, *wish = place
            task = case.task_by_id[name]
            group = next((one for one in wish if one in task.group_choices), None)
            place = naming.slot(task, round(hour * HOUR), task.crews, group=group, wish=wish)
        slots[name] = place
        naming.book(name, place)
    return Schedule(slots)


def in_pieces(*rows):
    """Each row is the hours from and to, and the people."""
    pieces = [Piece("G", first * HOUR, last * HOUR, len(people), tuple(people)) for first, last, *people in rows]
    return Slot(pieces[0].start, pieces[-1].end, max(piece.crews for piece in pieces)).with_details(pieces=pieces)
