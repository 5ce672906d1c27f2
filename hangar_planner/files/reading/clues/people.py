"""What an unused column of a list of people, a skills matrix or a list of shift codes may be."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hangar_planner.files import columns, dates, kinds
from hangar_planner.files.reading import fields
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.verdicts import ASK, READ, STOP, Clue
from hangar_planner.files.reading.evidence import Unused
from hangar_planner.files.reading.vocabulary import Hint, has, hint

CATEGORY = re.compile(r"(?i)(cat\.? ?)?(A[1-4]|B[123](\.[1-4])?|C)( .+)?")
"""The categories of a Part-66 licence, each perhaps with a type."""


def people_clues(column: Unused) -> Iterator[Clue]:
    people = columns.PEOPLE
    header = column.header
    names = column.names
    is_group = names.group_called(header) is not None
    is_wanted = is_group or names.is_licence(header)
    is_ticks = column.is_mostly_ticks()
    ticked = fields.GROUP_TICKS if is_group else fields.LICENCE_TICKS
    is_in_a_matrix = is_wanted and ticked in column.located.fields
    if is_in_a_matrix or (is_ticks and (is_wanted or CATEGORY.fullmatch(header))):
        yield Clue(ticked, READ, "It looks like ticks for a skill.")
    elif is_wanted:
        remark = f"Tasks need {header}, but it does not hold ticks such as x. Without it nobody has that skill."
        yield Clue(ticked, STOP, remark, can_be_mapped=False)
    elif is_ticks:
        return
    elif column.names_only(names.groups):
        yield Clue(people["Groups"], READ, "It holds names of groups.")
    elif _is_names(column):
        yield Clue(people["Person"], READ, "It looks like the people's names.")
    elif column.is_dates() and has(header, v.PATTERN):
        yield Clue(people["Pattern start"], READ if has(header, v.START) else ASK, "It looks like when patterns start.")
    elif has(header, v.PATTERN) and column.is_text():
        yield Clue(people["Pattern"], ASK, "It looks like a shift pattern. Without it they work the group's shifts.")
    elif column.is_text() and any(names.is_licence(part) for part in column.parts):
        yield Clue(people["Licences"], READ if has(header, v.SKILLS) else ASK, "It holds licences that tasks need.")


def _is_names(column: Unused) -> bool:
    if column.names.people and column.is_people():
        return True
    others = (Unused(column.located, index, column.names) for index in column.located.filled if index != column.index)
    if column.names.people and any(other.is_people() for other in others):
        return False
    is_first = column.index == min(column.located.filled)
    return column.is_text() and (is_first or hint(column.header, v.PERSON, beside=v.NAME) is Hint.WHOLLY)


def shift_code_clues(column: Unused) -> Iterator[Clue]:
    codes = columns.SHIFT_CODES
    remark = "It looks like the times of the shifts. Without it each code is a day off."
    if any(dates.hours_between(kinds.as_text(cell)) for cell in column.values):
        if codes["From"] not in column.located.fields and column.index != column.located.fields.get(codes["Code"]):
            yield Clue(fields.CODE_HOURS, READ, remark)
    elif column.is_clock_times() and not has(column.header, f"{v.DURATION} {v.HOUR} {v.BREAK}"):
        for field, words in ((codes["From"], v.START), (codes["To"], v.END)):
            if has(column.header, words):
                yield Clue(field, READ, remark)
                return
        yield from (Clue(field, STOP, remark) for field in (codes["From"], codes["To"]))
    elif column.index == min(column.located.filled):
        yield Clue(codes["Code"], READ, "It looks like the codes.")
