"""Holidays from Microsoft Project.

An absence is for everybody or for one, so a holiday that somebody works through is a row for each of the others. A
column of the planner's own marks these rows, so that groups and people who are added later can be given them too.
"""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model.attendance import takes_away
from hangar_planner.model.problem import Absence, Problem
from hangar_planner.model.stand_ins import ELAPSED_TIME

HOLIDAY = "Project holiday"
"""The column, which holds the holiday's name."""
NAMELESS = "yes"


def is_holiday(absence: Absence) -> bool:
    return HOLIDAY in dict(absence.extra)


def name_of_holiday(absence: Absence) -> str:
    """Empty unless it is a holiday that has a name."""
    name = str(dict(absence.extra).get(HOLIDAY, NAMELESS))
    return "" if name == NAMELESS else name


def with_holidays_for_additions(before: Problem, after: Problem) -> Problem:
    """`after`, in which the groups and people that `before` lacks are away on the holidays too."""
    holidays = {(row.start, row.end): row for row in after.absences if is_holiday(row) and (row.group or row.person)}
    if not holidays:
        return after
    known = {ELAPSED_TIME, *(group.name for group in before.groups)}
    groups = [group.name for group in after.groups if group.name not in known and group.name not in after.members]
    people = [person for person in after.people if person.name not in before.person_by_name]
    added = []
    for (start, end), known_row in holidays.items():
        holiday = Absence(start=start, end=end, extra=known_row.extra)
        rows = [row for row in after.absences if (row.start, row.end) == (start, end)]
        away = {row.group for row in rows}
        added += [replace(holiday, group=name) for name in groups if name not in away]
        for person in people:
            if not any(takes_away(row, person) for row in rows):
                added.append(replace(holiday, person=person.name))
    return replace(after, absences=(*after.absences, *added)) if added else after
