"""What an unused column of the tasks may be."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.files import columns
from hangar_planner.files.cells import Percentage, header_key
from hangar_planner.files.dates import is_date
from hangar_planner.files.reading import fields, statuses
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.verdicts import (
    ASK,
    LEAVE,
    READ,
    STOP,
    Clue,
    by_header,
    on_values_alone,
)
from hangar_planner.files.reading.evidence import Unused
from hangar_planner.files.reading.vocabulary import Hint, has, hint

_MOST_STATUSES = 40


def task_clues(column: Unused) -> Iterator[Clue]:
    yield from _main_columns(column)
    for find in (_length_of_work, _ids, _links, _status, _share_done, _progress, _dates_beside_tasks, _task_rules):
        yield from find(column)


def _main_columns(column: Unused) -> Iterator[Clue]:
    if not column.is_text():
        return
    for name, words in (("Aircraft", v.REGISTRATION), ("Group", "gewerk metier"), ("Description", v.DESCRIPTION)):
        if hint(column.header, words, beside=f"{v.TASK} {v.AIRCRAFT}") is Hint.WHOLLY:
            yield Clue(columns.TASKS[name], READ, f"It looks like the {name.lower()} of each task.")
    is_in_words = 2 * sum(" " in str(cell) for cell in column.values) > len(column.values)
    if hint(column.header, "job work activity") is Hint.WHOLLY and is_in_words and not column.is_groups():
        yield Clue(columns.TASKS["Description"], ASK, "It looks like the description of each task.")


def _length_of_work(column: Unused) -> Iterator[Clue]:
    header = column.header
    unit = v.unit_in(column.header)
    if column.located.is_timed or unit is None or not column.is_lengths():
        return
    units = f"{v.MINUTE} {v.HOUR} {v.DAY_UNIT}"
    if hint(header, units, beside=f"{v.DURATION} {v.ESTIMATED} {v.PEOPLES_WORK}") is not Hint.WHOLLY:
        return
    field = fields.TIME_BY_UNIT.get(f"man-{unit}" if has(header, v.PEOPLES_WORK) else unit)
    if field and (unit == "days" or has(header, f"{v.DURATION} {v.PEOPLES_WORK}")):
        yield Clue(field, READ, "It looks like the time that each task takes.")


def _ids(column: Unused) -> Iterator[Clue]:
    """Generated ids serve as well, unless links refer to the planner's."""
    located = column.located
    links = f"{v.AFTER} {v.BEFORE}"
    if columns.TASKS["Task"] in located.fields or has(column.header, links):
        return
    linking = [index for index in located.filled if hint(located.headers[index], links, beside=v.AFTER_BESIDE)]
    if any(column.is_named_by(Unused(located, index, column.names)) for index in linking):
        is_certain = column.index == min(located.filled) or hint(column.header, v.TASK) is Hint.WHOLLY
        yield Clue(columns.TASKS["Task"], READ if is_certain else ASK, "It looks like the ids that the links refer to.")


def _links(column: Unused) -> Iterator[Clue]:
    after = columns.TASKS["After"]
    header = column.header
    remark = "It looks like links between tasks. Without it they are planned in any order."
    said_before = hint(header, v.BEFORE, beside=v.AFTER_BESIDE)
    said_after = Hint.NONE if said_before else hint(header, v.AFTER, beside=v.AFTER_BESIDE)
    said_after = max(said_after, hint(header, "wait*", "for on", beside=v.TASK))
    if has(header, "required needed") and has(header, "by for"):  # "Required by" points the other way
        said_before = Hint.PARTLY
        said_after = Hint.PARTLY
    is_spread = column.located.fields.get(after) in column.located.filled
    for field, said in ((after, said_after), (fields.BEFORE, said_before)):
        if said is Hint.WHOLLY and column.is_links():
            is_vague = has(header, v.VAGUE_LINKS) and not column.is_plainly_links()
            yield Clue(field, ASK if is_vague else READ, remark)
        elif is_spread:
            continue
        elif said and column.mentions_tasks():
            yield Clue(field, STOP if said is Hint.WHOLLY or column.is_plainly_links() else ASK, remark)
        elif said is Hint.WHOLLY and column.is_anything():
            yield Clue(field, ASK, "Its header speaks of links between tasks, but it names none of their ids.")
        elif not said_after and not said_before and column.is_links() and not column.is_on_every_task():
            is_plain = column.is_plainly_links() and not has(header, f"{v.RELATED} {v.REMARK}")
            yield Clue(field, STOP if is_plain else ASK, remark)


def _status(column: Unused) -> Iterator[Clue]:
    header = column.header
    beside = f"{v.TASK} current {v.STATUS}"
    remark = "It looks like a status. Without it, tasks that are over are planned again."
    said_status = hint(header, v.STATUS, beside=beside)
    said_done = max(hint(header, v.DONE, beside=f"{beside} {v.DATE} off"), hint(header, v.ACTUAL, v.END, beside=v.DATE))
    if column.is_percentages():
        if said_status is Hint.WHOLLY and not has(header, v.PERCENT):
            yield Clue(fields.STATUS, ASK, "It looks like a status, but it is not known which numbers mean closed.")
        return
    if said_done and column.is_ticks():
        over = column.rows_where(statuses.is_ticked)
    elif said_done and column.is_dates() and not column.beside(columns.TASKS["Actual start"]):
        over = column.rows_where(is_date)
    elif len(column.values) <= _MOST_STATUSES and column.is_text():
        over = column.rows_where(
            lambda cell: not is_date(cell) and statuses.is_over(cell, column.names.closed_statuses)
        )
    else:
        return
    said = max(said_status, said_done)
    if over and not column.is_some_of_the_tasks(over):
        yield Clue(
            fields.STATUS, ASK if said else LEAVE, "It says that every task is over. They are planned all the same."
        )
    elif over and said:
        yield Clue(fields.STATUS, READ if said is Hint.WHOLLY else ASK, remark)
    elif over:
        is_plain = any(statuses.FINISHED.fullmatch(statuses.word_of(cell)) for cell in column.values)
        yield Clue(fields.STATUS, on_values_alone(column, STOP if is_plain else ASK), remark)
    elif said_status is Hint.WHOLLY and column.rows_where(lambda cell: statuses.is_over(cell) is None):
        yield Clue(fields.STATUS, ASK, "It looks like a status, but none of its words is known to mean closed.")


def _share_done(column: Unused) -> Iterator[Clue]:
    if not column.is_percentages():
        return
    said = hint(column.header, f"{v.PERCENT} {v.DONE}", beside=f"{v.TASK} {v.STATUS}")
    remark = "It looks like how much of each task is done. Without it, each is planned in full."
    shares = statuses.shares_done(set(column.cells.values()))
    if shares is None:
        yield Clue(fields.COMPLETE, ASK if said else LEAVE, remark)
        return
    is_certain = said is Hint.WHOLLY and has(column.header, f"{v.DONE} progress fortschritt avance*")
    if is_certain and column.is_some_of_the_tasks(column.rows_where(lambda cell: shares[cell] == 1)):
        yield Clue(fields.COMPLETE, READ, remark)
    elif column.rows_where(lambda cell: shares[cell] > 0 if is_certain else shares[cell] == 1):
        has_sign = any(isinstance(cell, Percentage) or "%" in str(cell) for cell in column.values)
        yield Clue(fields.COMPLETE, on_values_alone(column, ASK) if said or has_sign else LEAVE, remark)


def _progress(column: Unused) -> Iterator[Clue]:
    header = column.header
    tasks = columns.TASKS
    beside = f"{v.DATE} {v.CLOCK} {v.TASK}"
    said_left = hint(header, v.REMAINING, beside=f"{v.MINUTE} {v.HOUR} {v.DAY_UNIT} {v.DURATION} time")
    if said_left and column.is_lengths() and column.beside(tasks["Actual start"]):
        verdict = READ if said_left is Hint.WHOLLY and v.unit_in(header) else ASK
        yield Clue(tasks["Remaining (min)"], verdict, "It looks like the time that started tasks have left.")
    if not column.is_dates():
        return
    said_start = max(hint(header, v.ACTUAL, v.START, beside=beside), hint(header, "started begun", beside=beside))
    said_end = max(
        hint(header, v.ACTUAL, v.END, beside=beside), hint(header, f"{v.DONE} ended", beside=f"{beside} {v.ACTUAL}")
    )
    if said_start:
        verdict = by_header(said_start, wholly=READ, partly=ASK)
        yield Clue(
            tasks["Actual start"], verdict, "It looks like when tasks started. Without it they are planned anew."
        )
    elif column.is_dates_of_started_tasks():
        unnamed = on_values_alone(column, STOP if has(header, v.END) else ASK)
        verdict = by_header(said_end, wholly=READ, partly=STOP, otherwise=unnamed)
        yield Clue(tasks["Actual end"], verdict, "It looks like when tasks ended. Without it they run on.")
    elif said_end and column.beside(tasks["Actual start"]):
        yield Clue(tasks["Actual end"], STOP, "It looks like when tasks ended, but some of them have no Actual start.")


def _dates_beside_tasks(column: Unused) -> Iterator[Clue]:
    header = column.header
    said = {
        field: hint(header, words, beside=v.DATE)
        for field, words in ((columns.AIRCRAFT["Arrival"], v.ARRIVAL), (columns.AIRCRAFT["Due"], v.DUE))
    }
    for field, how_far in said.items():
        is_ours = header_key(header) == header_key(field.name)
        is_open = not has(header, v.PARTS) and (how_far or not (any(said.values()) or has(header, v.REMARK)))
        if is_ours or (is_open and not column.names.has_values(field) and column.is_dates_of_aircraft()):
            yield Clue(field, ASK, "It looks like a date of the aircraft.")
    if column.is_dates():
        earliest = hint(header, v.NOT_BEFORE, beside=f"{v.START} {v.DATE}")
        otherwise = ASK if has(header, v.PARTS) else LEAVE
        verdict = by_header(earliest, wholly=READ, partly=ASK, otherwise=otherwise)
        yield Clue(columns.TASKS["Not before"], verdict, "It looks like the earliest start of each task.")
        if has(header, v.PINNED):
            yield Clue(columns.TASKS["Pinned start"], ASK, "It looks like a start that is fixed.")
    elif (has(header, v.PARTS) or hint(header, v.NOT_BEFORE, beside=f"{v.START} {v.DATE}")) and column.has_dates():
        yield Clue(columns.TASKS["Not before"], ASK, "Its dates look like the earliest start of each task.")


def _task_rules(column: Unused) -> Iterator[Clue]:
    header = column.header
    tasks = columns.TASKS
    if hint(header, v.CREWS, beside="team required") is Hint.WHOLLY and column.is_counts():
        is_of_people = not has(header, "count number qty quantity size units anzahl nombre cantidad numero aantal")
        yield Clue(tasks["Crews"], ASK if is_of_people else LEAVE, "It looks like the crews that each task takes.")
    is_most = hint(header, v.CREWS, "max maximum", beside="team") is Hint.WHOLLY
    if is_most and column.is_counts() and column.beside(tasks["Man-hours"]):
        yield Clue(tasks["Max crews"], ASK, "It looks like the most crews that can share each task.")
    has_due = any(hint(title, v.DUE, beside=v.DATE) is Hint.WHOLLY for title in column.located.headers.values())
    if has_due and has(header, v.PRIORITY) and column.is_numbers() and column.is_alike_on_each_aircraft():
        remark = "It looks like the aircraft's priority, where a higher number counts for more."
        yield Clue(columns.AIRCRAFT["Priority"], ASK, remark)
    if hint(header, v.STEP, beside="task") is Hint.WHOLLY and column.is_numbers():
        yield Clue(tasks["Step"], ASK, "It looks like an order of work. Without it tasks are planned in any order.")
    if hint(header, v.PHASE, beside="check") is Hint.WHOLLY:
        yield Clue(tasks["Phase"], ASK, "It looks like phases. Without it tasks are planned in any order.")
    if column.is_zones() and column.names_only(column.names.zones):
        verdict = by_header(hint(header, v.ZONE, beside="work"), wholly=READ, partly=ASK, otherwise=ASK)
        yield Clue(tasks["Zone"], verdict, "It holds names of zones. Without it their limits do not count.")
    if tasks["Group"] in column.located.fields and column.is_other_groups() and not has(header, v.ALTERNATIVE):
        said = hint(header, v.ALSO_NEEDS, beside=f"{v.GROUP} requires")
        verdict = (
            READ if said is Hint.WHOLLY and has(header, "also additional* needs") else on_values_alone(column, ASK)
        )
        yield Clue(tasks["Also needs"], verdict, "It holds names of groups, which the tasks may need as well.")
    said_wait = hint(header, v.WAIT, beside=f"{v.MINUTE} {v.HOUR} {v.DAY_UNIT} after time")
    if said_wait and column.is_lengths():
        verdict = READ if said_wait is Hint.WHOLLY and v.unit_in(header) else ASK
        yield Clue(tasks["Wait after (min)"], verdict, "It looks like a wait after each task.")
