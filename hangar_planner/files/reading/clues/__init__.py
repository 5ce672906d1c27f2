"""What an unused column may be, by its header and its values together."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import header_key
from hangar_planner.files.reading import fields
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.people import people_clues, shift_code_clues
from hangar_planner.files.reading.clues.side_tables import side_table_clues
from hangar_planner.files.reading.clues.staffing import staffing_clues
from hangar_planner.files.reading.clues.tasks import task_clues
from hangar_planner.files.reading.clues.verdicts import ASK, READ, STOP, Clue, on_values_alone
from hangar_planner.files.reading.evidence import Unused
from hangar_planner.files.reading.vocabulary import Hint, has, hint

_ALIKE = 0.8
_NEARLY_THE_SAME = 0.9
"""For the columns that few workbooks have, where a question would mostly be needless."""
_WORDS_FOR_MOMENTS = {"start": v.START, "end": v.END, "arrival": v.ARRIVAL, "due": v.DUE}
_WORDS_FOR_MOMENTS |= {"actual_start": v.START, "actual_end": v.END}


def clues(column: Unused) -> Iterator[Clue]:
    """Every field that the column may hold, whether or not the table lacks it."""
    yield from _times_of_day(column)
    yield from _misspelt(column)
    if column.located.table is columns.TASKS:
        yield from task_clues(column)
        yield from staffing_clues(column)
    elif column.located.table is columns.PEOPLE:
        yield from people_clues(column)
    elif column.located.table is columns.SHIFT_CODES:
        yield from shift_code_clues(column)
    else:
        yield from side_table_clues(column)


def _misspelt(column: Unused) -> Iterator[Clue]:
    key = header_key(column.header)
    for field in column.located.table.columns:
        if field in fields.NEED_PEOPLE and not column.names.people:
            continue
        if field.since >= 3 and column.index in column.located.exported and field not in fields.NEED_PEOPLE:
            continue
        least = _NEARLY_THE_SAME if field.since >= 3 else _ALIKE
        spellings = (header_key(field.name), *(field.synonym_keys if field in fields.NEED_PEOPLE else ()))
        is_alike = any(SequenceMatcher(None, key, spelling).ratio() >= least for spelling in spellings)
        if is_alike and (column.is_dates() if field.kind in kinds.MOMENTS else column.reads_as(field.kind)):
            yield Clue(field, ASK, f"Its header is much like {field.name}.")


def _times_of_day(column: Unused) -> Iterator[Clue]:
    located = column.located
    header = column.header
    for dated, index in located.fields.items():
        if dated not in fields.CLOCKS or index not in located.filled:
            continue
        if Unused(located, index, column.names).has_times_of_day():
            continue
        if (
            located.table is columns.TASKS
            and dated in fields.AIRCRAFT_FIELDS
            and not column.is_alike_on_each_aircraft()
        ):
            continue  # such as the Start time of each booking, beside the start of the whole check
        # "Actual time" is how long the work took.
        words = v.words_in(f"{located.headers[index]} {dated.name}")
        subject = [word for word in words if not has(word, f"{v.DATE} {v.ACTUAL}")]
        subject += [f"{word.removesuffix('datum')}*" for word in subject if word.endswith("datum")]
        about = " ".join([*subject, _WORDS_FOR_MOMENTS.get(dated.field, "")])
        is_next = column.index == index + 1
        is_bare = hint(header, v.CLOCK) is Hint.WHOLLY or column.index not in located.sheet.rows.get(located.row, {})
        is_about_it = hint(header, about, beside=f"{v.CLOCK} {v.ACTUAL}") is Hint.WHOLLY
        remark = f"It looks like the time of day for {dated.name}, which is otherwise read without it."
        if not column.is_clock_times():
            is_readable = column.is_times_beside_dates()
            if not is_readable:
                remark += " Write times like 14:00."
            if is_about_it and has(header, v.CLOCK) and not column.is_text():
                yield Clue(fields.CLOCKS[dated], READ if is_readable else STOP, remark, can_be_mapped=is_readable)
            elif is_next and located.table is not columns.TASKS and column.is_times_as_digits():
                is_said = is_about_it or is_bare or has(header, v.TIME_CODES)
                is_likely = column.is_quarter_hours_as_digits() and not has(header, f"{v.HOUR} {v.DURATION} cycles")
                verdict = STOP if is_said else on_values_alone(column, STOP if is_likely else ASK)
                yield Clue(fields.CLOCKS[dated], verdict, remark, can_be_mapped=is_readable)
        elif is_about_it or (is_next and is_bare):
            yield Clue(fields.CLOCKS[dated], READ, remark)
        elif not has(header, v.DURATION):
            is_suspect = is_next and located.table is not columns.TASKS
            yield Clue(fields.CLOCKS[dated], on_values_alone(column, STOP if is_suspect else ASK), remark)
