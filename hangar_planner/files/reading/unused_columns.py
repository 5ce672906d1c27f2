"""Reads the unused columns whose meaning is certain, and asks about those that may matter."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

from hangar_planner.files import calendar_names, columns
from hangar_planner.files.columns import Column
from hangar_planner.files.errors import COLUMN_NOT_USED, UNUSED_COLUMN
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import fields, vocabulary
from hangar_planner.files.reading.clues import clues
from hangar_planner.files.reading.clues.verdicts import ASK, READ, STOP, Clue
from hangar_planner.files.reading.evidence import Names, Unused
from hangar_planner.files.reading.headers import Located

_MOST_QUESTIONS_A_FIELD = 2
_UNDER_A_WEEKDAY = (
    "Its header is a weekday. Days are read from ticks such as x, numbers of crews or hours such as 08:00-16:00, "
    "or else each shift runs every day."
)


def judge_columns(located: Located, names: Names) -> None:
    """Adds to the table's fields, faults and notes.

    A column of the user's that came with an export did not steer the plan that was exported. So it is only asked about.
    """
    if located.table is columns.SHIFTS:
        _judge_day_columns(located, names)
    if located.table in (columns.ABSENCES, columns.OVERTIME):
        _take_date_beside_times(located, names)
    asked = {remark.header for remark in located.faults + located.notes}
    free = sorted(located.filled - located.own - located.used.keys())
    unused = [Unused(located, index, names) for index in free if located.headers[index] not in asked]
    # Reading one column can make sense of another, as a date does of the time beside it.
    found = _clues_for_what_lacks(located, unused)
    while _read_the_certain(located, found):
        unused = [column for column in unused if column.index not in located.used]
        found = _clues_for_what_lacks(located, unused)
    times_asked: Counter[Column] = Counter()
    for index, likeliest in sorted(found.items(), key=lambda entry: -entry[1][0].verdict):
        clue = likeliest[0]
        was_exported = index in located.exported
        if was_exported and clue.verdict is ASK and clue.field in (fields.STATUS, fields.COMPLETE):
            continue  # a status that was read comes back as the user's own column, less the closed tasks
        times_asked[clue.field] += 1
        must_stop = clue.verdict >= STOP and not was_exported
        if must_stop or times_asked[clue.field] <= _MOST_QUESTIONS_A_FIELD:
            choices = tuple(dict.fromkeys(one.field.name for one in likeliest if one.can_be_mapped))
            _ask(located, index, clue.remark, choices, must_stop=must_stop)


def _ask(located: Located, index: int, remark: str, choices: tuple[str, ...], *, must_stop: bool) -> None:
    question = located.remark(f"{COLUMN_NOT_USED}{remark}", None, index, UNUSED_COLUMN)
    question = replace(question, header=located.headers[index], choices=choices, samples=located.samples(index))
    (located.faults if must_stop else located.notes).append(question)


def _lacks(located: Located, field: Column) -> bool:
    if field in located.mapped:
        return False
    if field is columns.SHIFTS["Days"] and located.has_day_columns:
        return False
    return located.fields.get(field) not in located.filled


def _clues_for_what_lacks(located: Located, unused: list[Unused]) -> dict[int, list[Clue]]:
    """For each column that has any, its strongest clues."""
    found = {}
    for column in unused:
        likely = [clue for clue in clues(column) if clue.verdict >= ASK]
        if any(clue.field in located.mapped - located.fields.keys() for clue in likely):
            located.own.add(column.index)  # the user has said that no column holds this, and an export remembers it
            continue
        open_clues = [clue for clue in likely if _lacks(located, clue.field) or _continues_a_list(located, clue)]
        if open_clues:
            strongest = max(clue.verdict for clue in open_clues)
            found[column.index] = [clue for clue in open_clues if clue.verdict == strongest]
    return found


def _continues_a_list(located: Located, clue: Clue) -> bool:
    return clue.verdict is READ and clue.field in fields.SPREADABLE and clue.field not in located.mapped


def _read_the_certain(located: Located, found: dict[int, list[Clue]]) -> bool:
    """Whether any column was read. Two columns for one field leave both in doubt."""
    claims: dict[Column, list[int]] = defaultdict(list)
    for index, likeliest in found.items():
        meanings = [clue.field for clue in likeliest if clue.verdict is READ]
        if len(meanings) == 1 and index not in located.exported:
            claims[meanings[0]].append(index)
    if columns.TASKS["Actual start"] in claims:  # first, as it decides what a date of finishing is
        claims.pop(fields.STATUS, None)
    certain = {field: at for field, at in claims.items() if len(at) == 1 or field in fields.SPREADABLE}
    for field, indexes in certain.items():
        for index in indexes:
            if _lacks(located, field):
                located.headers.pop(located.fields.get(field, 0), None)  # the empty column that had its name
                located.fields[field] = index
            else:
                located.continued[index] = field
            message = f"Read as {field.name}, going by its header and its values."
            guess = located.remark(message, None, index, UNUSED_COLUMN)
            located.guesses.append(replace(guess, header=located.headers[index]))
    return bool(certain)


def _take_date_beside_times(located: Located, names: Names) -> None:
    """Date, From and To, where From and To are times of day on that date."""
    period = [located.table["From"], located.table["To"]]
    if not all(
        one in located.fields and Unused(located, located.fields[one], names).is_clock_times() for one in period
    ):
        return
    free = located.filled - located.own - located.exported - located.used.keys()
    dated = [index for index in free if Unused(located, index, names).is_dates()]
    if len(dated) == 1 and vocabulary.hint(located.headers[dated[0]], vocabulary.DATE) is vocabulary.Hint.WHOLLY:
        for one in period:
            located.fields[fields.CLOCKS[one]] = located.fields.pop(one)
        located.fields[period[0]] = dated[0]


def _day_columns(titles: dict[int, str]) -> dict[int, int]:
    """The weekday of each column that is headed by one, in the language that accounts for the most."""
    best: dict[int, int] = {}
    for language in calendar_names.LANGUAGES:
        days = {index: calendar_names.weekday(title, language) for index, title in titles.items()}
        named = {index: day for index, day in days.items() if day is not None}
        initials = calendar_names.weekday_initials(language)
        for first in titles:
            run = "".join(
                titles[index] if len(titles.get(index, "")) == 1 else "." for index in range(first, first + 7)
            )
            if len(days_in_run := run.partition(".")[0]) >= 5 and initials.startswith(days_in_run):
                named = {first + day: day for day in range(len(days_in_run))}
        if len(set(named.values())) == len(named) > len(best):
            best = named
    return best


def _judge_day_columns(located: Located, names: Names) -> None:
    """A column for each weekday, in place of Days. They are read all or none, as one left out would be a day off."""
    days = columns.SHIFTS["Days"]
    is_partly_mapped = located.has_day_columns
    if not _lacks(located, days) and not is_partly_mapped:
        return
    header_row = located.sheet.rows.get(located.row, {})
    # "To" is also a Thursday in the north, so columns that are in use stay out of it.
    free = [index for index in header_row if index not in located.used and index not in located.own]
    found = _day_columns({index: calendar_names.folded(as_text(header_row[index])) for index in free})
    ticked = [Unused(located, index, names) for index in found if index in located.filled]
    if len(found) == 1 and len(located.headers[min(found)]) < 3 and not is_partly_mapped:
        return
    exported = located.exported.intersection(found)
    is_readable = all(c.is_ticks() or (len(found) > 1 and c.reads_as(fields.DAY_ENTRY)) for c in ticked)
    for column in ticked:
        day = fields.DAY_COLUMNS[found[column.index]]
        if not exported and is_readable:
            located.fields.setdefault(day, column.index)
        else:
            remark = _UNDER_A_WEEKDAY
            choices = (day.name,) if is_readable else ()
            _ask(located, column.index, remark, choices, must_stop=column.index not in exported)
    if ticked and ticked[0].index in located.used:
        located.fields.update({fields.DAY_COLUMNS[day]: index for index, day in found.items()})
