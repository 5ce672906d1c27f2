"""What a column can be read as: the workbook's own columns, and other ways in which planners say the same."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from hangar_planner.files import columns, dates, kinds, numbers
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import BadValue
from hangar_planner.model.wording import WEEKDAYS

_WORDS_FOR_YES = ("x", "yes", "y", "true", "1", "ja", "j", "oui", "si", "sí", "sim", "wahr", "vrai")
_TICKED = (*_WORDS_FOR_YES, "✓", "✔", "√", "☑", "•", "✅", "✔️", "☒", "●", "×", "ü")  # ü is a tick in Wingdings
_UNTICKED = ("no", "n", "false", "0", "nein", "nee", "non", "não", "falsch", "faux", "off", "-", "–", "☐")
TICK = kinds.choice(dict.fromkeys(_TICKED, True) | dict.fromkeys(_UNTICKED, False), "x", "no")
YES_OR_TICK = kinds.choice(dict.fromkeys(_TICKED, True) | dict.fromkeys(_UNTICKED, False), "yes", "no")
_FORBIDDEN = kinds.Kind(lambda cell, notation: not YES_OR_TICK.read(cell, notation))
_DAY_OFF = ("rest", "rdo", "free", "closed", "frei", "repos", "libre", "vrij")
_CLOCK = r"(\d[\d:.]*(?: ?[ap]\.?m\.?)?)"
HOURS_PATTERN = rf"{_CLOCK} ?(?:[-–]|to) ?{_CLOCK}"


class Hours(NamedTuple):
    """A shift's times as they were typed."""

    start: str
    end: str


def _day_entry(cell: object, notation: kinds.Notation) -> Hours | int:
    """What stands under a weekday: its hours, or a number, of which a tick is 1 and a day off 0."""
    text = kinds.as_text(cell)
    if text.casefold() in _DAY_OFF:
        return 0
    with suppress(BadValue):
        if found := re.fullmatch(HOURS_PATTERN, text, re.IGNORECASE):
            for time in found.groups():
                dates.time_of_day(time)
            return Hours(*found.groups())
        return int(TICK.read(cell, notation))
    with suppress(BadValue):
        return int(kinds.CREWS_OR_NONE.read(cell, notation))
    raise BadValue(f'"{text}" is not a tick such as x, a number of crews, hours such as 08:00-16:00, or off.')


DAY_ENTRY = kinds.Kind(_day_entry)


def means_day_off(text: str) -> bool:
    return text.strip().casefold() in (*_DAY_OFF, "off", "day off", "-", "–")


def _code_hours(cell: object, notation: kinds.Notation) -> str:
    """A shift's times as they were typed, or nothing for a day off."""
    text = kinds.as_text(cell)
    if dates.hours_between(text):
        return text
    if means_day_off(text):
        return ""
    raise BadValue(f'"{text}" is not hours such as 06:00-14:00, or off.')


def _stated_duration(cell: object, notation: kinds.Notation) -> int:
    stated = numbers.stated_minutes(cell, notation.decimal_mark, hours_per_day=notation.hours_per_day)
    if stated is None and numbers.number(cell, ".") != 0:
        raise BadValue("The unit of the duration is not certain: minutes, hours, days or man-hours.", "Duration unit")
    return int(kinds.MINUTES.read(cell, notation))


# fmt: off
BARE_DURATION = Column("Duration", "duration", kinds.Kind(_stated_duration), "A time whose cells each state a unit.",
                       "Time;Dur;Processing time;Est time")
WORKING_DAYS = Column("Duration (days)", "duration", kinds.in_unit(kinds.HOURS, "days"), "Working time in days.")
MAN_DAYS = Column("Man-days", "man_hours", kinds.in_unit(kinds.MAN_HOURS, "days"), "Work that crews share, in days.")
BEFORE = Column("Before", "before", kinds.NAMES, "Ids of tasks that must wait for this one.")
STATUS = Column("Status", "status", kinds.AS_IT_IS, "A task that is closed, done or cancelled is not planned.")
COMPLETE = Column("Complete (%)", "complete", kinds.AS_IT_IS, "A task at 100% is not planned.")
BREAK = Column("Break", "break", kinds.AS_IT_IS, "A pause in a shift, which is asked about but cannot be read.")
ONE_PERSON = Column("One person", "person", kinds.AS_IT_IS, "A row with a name here and no Crews is about one crew.")
GROUP_TICKS = Column("Group ticks", "ticks", TICK, "A tick for each person who is in the group that heads the column.")
LICENCE_TICKS = Column("Licence ticks", "ticks", TICK, "A tick for each person who holds the licence that heads it.")
CODE_HOURS = Column("Times", "times", kinds.Kind(_code_hours), "A shift's From and To in one cell: 06:00-14:00")
NO_HAND_OVER = Column("No hand-over", "can_hand_over", _FORBIDDEN, "yes means the same people from start to end.")
NO_SPLIT = Column("No split", "can_split", _FORBIDDEN, "yes means that it may not stop for other work.")
DAY = Column("Day", "day", kinds.ROSTER_ENTRY, columns.ROSTER_HELP)
# fmt: on

MINUTES, HOURS, MAN_HOURS = (columns.TASKS[name] for name in ("Duration (min)", "Duration (h)", "Man-hours"))
TIME_BY_UNIT = {
    "minutes": MINUTES,
    "hours": HOURS,
    "days": WORKING_DAYS,
    "man-hours": MAN_HOURS,
    "man-days": MAN_DAYS,
}
TIME_FIELDS = (*TIME_BY_UNIT.values(), BARE_DURATION)

OPPOSITES = {columns.TASKS["Can hand over"]: NO_HAND_OVER, columns.TASKS["Can split"]: NO_SPLIT}
"""For a column in which yes allows something, the one in which yes forbids it."""

AIRCRAFT_FIELDS = tuple(columns.AIRCRAFT[name] for name in ("Type", "Arrival", "Due", "Priority", "Bay"))
"""Facts about the aircraft that a one-sheet file repeats on each task's row. Read only where mapped."""

DAY_COLUMNS = tuple(Column(day, day, DAY_ENTRY, "A tick, the crews or the hours on this day.") for day in WEEKDAYS)

CLOCKS = {
    column: Column(f"{column.name} time", "clock", kinds.AS_IT_IS, f"The time of day that goes with {column.name}.")
    for table in (*columns.ROW_TABLES, columns.SCHEDULE)
    for column in table.columns
    if column.kind in kinds.MOMENTS and column.kind is not kinds.DATE
}
"""For each column of dates, the column of times of day that may stand beside it."""

TICKS = (GROUP_TICKS, LICENCE_TICKS)
BESIDE_THE_ROSTER = tuple(columns.PEOPLE[name] for name in ("Groups", "Licences"))
"""What a roster may say about its people, where no other sheet does."""

SPREADABLE = (columns.TASKS["After"], BEFORE, columns.TASKS["Also needs"], *TICKS)
"""Lists that may be spread over several columns."""

NEED_PEOPLE = (
    *(columns.TASKS[name] for name in ("Licence", "Independent of", "Can hand over", "Pinned people")),
    NO_HAND_OVER,
    columns.ABSENCES["Person"],
    columns.OVERTIME["Person"],
)
"""The columns that mean nothing in a workbook without people."""

CALENDARS = (columns.SHIFTS, columns.ABSENCES, columns.OVERTIME)
PLAN_TABLES = (columns.SCHEDULE, columns.VISITS, columns.PIECES)
ABOUT_PEOPLE = (*columns.PEOPLE_TABLES, columns.ROSTER)
SIDE_TABLES = (*columns.ROW_TABLES[1:], columns.ROSTER, columns.SETTING_ROWS, *PLAN_TABLES)
MOVES = Table(columns.MOVES_SHEET, "moves", None, ())
MATRIX = Table(columns.TASKS.name, "", None, ())
"""Tasks in the paper's layout."""
TABLES = (columns.TASKS, *SIDE_TABLES, MOVES)


@cache
def fields_of(table: Table) -> Table:
    """The table with everything that can be mapped onto its columns."""
    known = table.columns
    if table is columns.TASKS:
        known += (WORKING_DAYS, MAN_DAYS, BARE_DURATION, BEFORE, STATUS, COMPLETE, *AIRCRAFT_FIELDS)
        known += tuple(OPPOSITES.values())
    if table is columns.SHIFTS:
        known += DAY_COLUMNS
    if table in CALENDARS:
        known += (ONE_PERSON,)
    if table is columns.PEOPLE:
        known += TICKS
    if table is columns.SHIFT_CODES:
        known += (CODE_HOURS,)
    if table is columns.ROSTER:
        known += BESIDE_THE_ROSTER
    return Table(table.name, "", None, known + tuple(CLOCKS[column] for column in known if column in CLOCKS))


def is_needed(column: Column) -> bool:
    """Whether a file must give it. An absence without an end is for one day."""
    return column.required and column is not columns.ABSENCES["To"]
