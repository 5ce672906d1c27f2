"""A synthetic hangar with a few people, for the tests of editing by hand."""

from hangar_planner.model.naming import Naming
from hangar_planner.model.problem import HOUR, Person, ShiftCode
from hangar_planner.model.schedule import Schedule
from tests.helpers import problem

CODES = [ShiftCode(name="E", start=6 * HOUR, end=14 * HOUR), ShiftCode(name="L", start=14 * HOUR, end=22 * HOUR)]
PEOPLE = [
    Person(name="E1", groups=("G",), licences=("B1",), pattern=("E",)),
    Person(name="E2", groups=("G",), licences=("B1",), pattern=("E",)),
    Person(name="E3", groups=("G",), pattern=("E",)),
    Person(name="L1", groups=("G",), licences=("B1",), pattern=("L",)),
    Person(name="L2", groups=("G",), pattern=("L",)),
    Person(name="H1", groups=("H",), pattern=("E",)),
]


def staffed(*tasks, **more):
    return problem(*tasks, **{"parallel": True, "people": PEOPLE, "shift_codes": CODES} | more)


def named_plan(of, **places):
    """Each place is the hour of the start, and then the people wished for."""
    naming, slots = Naming(of, {}), {}
    for name, (hour, *wish) in places.items():
        one = of.task_by_id[name]
        slots[name] = naming.slot(one, round(hour * HOUR), one.crews, wish=wish)
        naming.book(name, slots[name])
    return Schedule(slots)


def hours(slot):
    """Each piece as its start and end in hours, and then its people or else its crews."""
    return [(piece.start / HOUR, piece.end / HOUR, *(piece.people or [piece.crews])) for piece in slot.pieces]
