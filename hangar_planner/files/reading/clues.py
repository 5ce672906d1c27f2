"""What an unused column may be, by its header and its values together."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher
from enum import IntEnum
from typing import NamedTuple

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Percentage, header_key
from hangar_planner.files.columns import Column
from hangar_planner.files.reading import fields, statuses
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.evidence import Unused
from hangar_planner.files.reading.headers import is_date
from hangar_planner.files.reading.vocabulary import Hint, has, hint


class Verdict(IntEnum):
    LEAVE = 0
    ASK = 1
    """Go on without the column, and ask."""
    STOP = 2
    """Ask, and read nothing until there is an answer: going on would widen or drop a rule."""
    READ = 3


LEAVE, ASK, STOP, READ = Verdict
_ALIKE = 0.8
_MOST_STATUSES = 40
_WORDS_FOR_MOMENTS = {"start": v.START, "end": v.END, "arrival": v.ARRIVAL, "due": v.DUE}
_WORDS_FOR_MOMENTS |= {"actual_start": v.START, "actual_end": v.END}


class Clue(NamedTuple):
    """That a column may hold a field. `remark` says what it looks like, and what leaving it would mean."""

    field: Column
    verdict: Verdict
    remark: str
    can_be_mapped: bool = True


def _by_header(said: Hint, *, wholly: Verdict, partly: Verdict, otherwise: Verdict = LEAVE) -> Verdict:
    return {Hint.WHOLLY: wholly, Hint.PARTLY: partly, Hint.NONE: otherwise}[said]


def _on_values_alone(column: Unused, verdict: Verdict) -> Verdict:
    """One step milder under a header such as Notes."""
    return Verdict(verdict - 1) if has(column.header, v.REMARK) else verdict


def clues(column: Unused) -> Iterator[Clue]:
    """Every field that the column may hold, whether or not the table lacks it."""
    table = column.located.table
    yield from _times_of_day(column)
    yield from _misspelt(column)
    if table is columns.TASKS:
        for find in (_length_of_work, _links, _status, _share_done, _progress, _dates_beside_tasks, _task_rules):
            yield from find(column)
    if table is columns.AIRCRAFT:
        yield from _about_aircraft(column)
    if table is columns.SHIFTS:
        yield from _shift_times(column)
    if table in (columns.ABSENCES, columns.OVERTIME):
        yield from _period(column)
    if table in (columns.SHIFTS, columns.ABSENCES, columns.OVERTIME):
        yield from _whose_row(column)
    if table in (columns.GROUPS, columns.ZONES, columns.SHIFTS, columns.ABSENCES, columns.OVERTIME):
        yield from _crews(column)
    yield from _row_names(column)


def _misspelt(column: Unused) -> Iterator[Clue]:
    key = header_key(column.header)
    for field in column.located.table.columns:
        is_alike = SequenceMatcher(None, key, header_key(field.name)).ratio() >= _ALIKE
        if is_alike and (column.is_dates() if field.kind in kinds.MOMENTS else column.reads_as(field.kind)):
            yield Clue(field, ASK, f"Its header is much like {field.name}.")


def _times_of_day(column: Unused) -> Iterator[Clue]:
    located, header = column.located, column.header
    for dated, index in located.fields.items():
        if dated not in fields.CLOCKS or index not in located.filled:
            continue
        if Unused(located, index, column.names).has_times_of_day():
            continue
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
            if is_about_it and has(header, v.CLOCK) and not column.is_text():
                yield Clue(fields.CLOCKS[dated], READ if column.reads_as(kinds.TIME_OF_DAY) else STOP, remark)
        elif is_about_it or (is_next and is_bare):
            yield Clue(fields.CLOCKS[dated], READ, remark)
        elif not has(header, v.DURATION):
            is_suspect = is_next and located.table is not columns.TASKS
            yield Clue(fields.CLOCKS[dated], _on_values_alone(column, STOP if is_suspect else ASK), remark)


def _length_of_work(column: Unused) -> Iterator[Clue]:
    header, unit = column.header, v.unit_in(column.header)
    if column.located.is_timed or unit is None or not column.is_lengths():
        return
    units = f"{v.MINUTE} {v.HOUR} {v.DAY_UNIT}"
    if hint(header, units, beside=f"{v.DURATION} {v.ESTIMATED} {v.PEOPLES_WORK}") is not Hint.WHOLLY:
        return
    field = fields.TIME_BY_UNIT.get(f"man-{unit}" if has(header, v.PEOPLES_WORK) else unit)
    if field and (unit == "days" or has(header, f"{v.DURATION} {v.PEOPLES_WORK}")):
        yield Clue(field, READ, "It looks like the time that each task takes.")


def _links(column: Unused) -> Iterator[Clue]:
    after, header = columns.TASKS["After"], column.header
    remark = "It looks like links between tasks. Without it they are planned in any order."
    said_before = hint(header, v.BEFORE, beside=v.AFTER_BESIDE)
    said_after = Hint.NONE if said_before else hint(header, v.AFTER, beside=v.AFTER_BESIDE)
    said_after = max(said_after, hint(header, "wait*", "for on", beside=v.TASK))
    if has(header, "required needed") and has(header, "by for"):  # "Required by" points the other way
        said_before, said_after = Hint.PARTLY, Hint.PARTLY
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
    header, beside = column.header, f"{v.TASK} current {v.STATUS}"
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
        yield Clue(fields.STATUS, _on_values_alone(column, STOP if is_plain else ASK), remark)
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
        yield Clue(fields.COMPLETE, _on_values_alone(column, ASK) if said or has_sign else LEAVE, remark)


def _progress(column: Unused) -> Iterator[Clue]:
    header, tasks = column.header, columns.TASKS
    beside = f"{v.DATE} {v.CLOCK} {v.TASK}"
    said_left = hint(header, v.REMAINING, beside=f"{v.MINUTE} {v.HOUR} {v.DAY_UNIT} {v.DURATION} time")
    if said_left and column.is_lengths() and column.beside(tasks["Actual start"]):
        verdict = READ if said_left is Hint.WHOLLY and v.unit_in(header) else ASK
        yield Clue(tasks["Remaining (min)"], verdict, "It looks like the time that started tasks have left.")
    if not column.is_dates():
        return
    said_start = max(hint(header, v.ACTUAL, v.START, beside=beside), hint(header, "started begun", beside=beside))
    said_end = max(hint(header, v.ACTUAL, v.END, beside=beside), hint(header, f"{v.DONE} ended", beside=beside))
    if said_start:
        verdict = _by_header(said_start, wholly=READ, partly=ASK)
        yield Clue(
            tasks["Actual start"], verdict, "It looks like when tasks started. Without it they are planned anew."
        )
    elif column.is_dates_of_started_tasks():
        unnamed = _on_values_alone(column, STOP if has(header, v.END) else ASK)
        verdict = _by_header(said_end, wholly=READ, partly=STOP, otherwise=unnamed)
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
        is_open = how_far or not (any(said.values()) or has(header, v.REMARK))
        if is_ours or (is_open and not column.names.has_values(field) and column.is_dates_of_aircraft()):
            yield Clue(
                field, ASK, "It looks like a date of the aircraft, but is only kept and does not steer the plan."
            )
    if column.is_dates():
        earliest = hint(header, v.NOT_BEFORE, beside=f"{v.START} {v.DATE}")
        otherwise = ASK if has(header, v.PARTS) else LEAVE
        verdict = _by_header(earliest, wholly=READ, partly=ASK, otherwise=otherwise)
        yield Clue(columns.TASKS["Not before"], verdict, "It looks like the earliest start of each task.")
        if has(header, v.PINNED):
            yield Clue(columns.TASKS["Pinned start"], ASK, "It looks like a start that is fixed.")


def _task_rules(column: Unused) -> Iterator[Clue]:
    header, tasks = column.header, columns.TASKS
    if hint(header, v.CREWS, beside="team required") is Hint.WHOLLY and column.is_counts():
        is_of_people = not has(header, "count number qty quantity size units anzahl nombre cantidad numero aantal")
        yield Clue(tasks["Crews"], ASK if is_of_people else LEAVE, "It looks like the crews that each task takes.")
    if hint(header, v.STEP, beside="task") is Hint.WHOLLY and column.is_numbers():
        yield Clue(tasks["Step"], ASK, "It looks like an order of work. Without it tasks are planned in any order.")
    if hint(header, v.PHASE, beside="check") is Hint.WHOLLY:
        yield Clue(tasks["Phase"], ASK, "It looks like phases. Without it tasks are planned in any order.")
    if column.is_zones() and column.names_only(column.names.zones):
        verdict = _by_header(hint(header, v.ZONE, beside="work"), wholly=READ, partly=ASK, otherwise=ASK)
        yield Clue(tasks["Zone"], verdict, "It holds names of zones. Without it their limits do not count.")
    if tasks["Group"] in column.located.fields and column.is_other_groups():
        said = hint(header, v.ALSO_NEEDS, beside=f"{v.GROUP} requires")
        verdict = (
            READ if said is Hint.WHOLLY and has(header, "also additional* needs") else _on_values_alone(column, ASK)
        )
        yield Clue(tasks["Also needs"], verdict, "It holds names of groups, which the tasks may need as well.")
    said_wait = hint(header, v.WAIT, beside=f"{v.MINUTE} {v.HOUR} {v.DAY_UNIT} after time")
    if said_wait and column.is_lengths():
        verdict = READ if said_wait is Hint.WHOLLY and v.unit_in(header) else ASK
        yield Clue(tasks["Wait after (min)"], verdict, "It looks like a wait after each task.")


def _about_aircraft(column: Unused) -> Iterator[Clue]:
    header, aircraft = column.header, columns.AIRCRAFT
    if column.is_dates():
        beside = f"{v.DATE} {v.CLOCK} hangar planned expected scheduled"
        arrival, due = hint(header, v.ARRIVAL, beside=beside), hint(header, v.DUE, beside=beside)
        for field, said, other in ((aircraft["Arrival"], arrival, due), (aircraft["Due"], due, arrival)):
            unnamed = LEAVE if other else _on_values_alone(column, ASK)
            verdict = _by_header(said, wholly=ASK if other is Hint.WHOLLY else READ, partly=ASK, otherwise=unnamed)
            yield Clue(field, verdict, "It looks like a date of the aircraft, but does not steer the plan.")
    if column.is_numbers() and has(header, v.PRIORITY):
        yield Clue(aircraft["Priority"], ASK, "It looks like a priority, where a higher number counts for more.")
    if column.names.has_values(columns.BAYS["Fits"]) and has(header, v.TYPE):
        yield Clue(aircraft["Type"], ASK, "It looks like the types that decide which bays fit.")
    if column.is_bays():
        verdict = READ if hint(header, v.BAY) is Hint.WHOLLY else ASK
        yield Clue(aircraft["Bay"], verdict, "It holds names of bays. Without it any bay may be chosen.")


def _shift_times(column: Unused) -> Iterator[Clue]:
    header, shifts = column.header, columns.SHIFTS
    said = hint(header, v.WEEKDAY, beside=v.WEEKDAY_BESIDE)
    if column.is_weekdays():
        verdict = _by_header(said, wholly=READ, partly=STOP, otherwise=_on_values_alone(column, STOP))
        yield Clue(shifts["Days"], verdict, "It looks like weekdays. Without it each shift runs every day.")
    elif column.is_dates():
        remark = "It holds dates, but a shift runs every week. Hours on single dates belong on an Overtime sheet."
        verdict = STOP if hint(header, v.DATE) is Hint.WHOLLY else _on_values_alone(column, ASK)
        yield Clue(shifts["Days"], verdict, remark, can_be_mapped=False)
    elif said is Hint.WHOLLY and column.is_anything():
        remark = (
            "Its header speaks of days, but they are not written like Mon-Fri. Without it each shift runs every day."
        )
        yield Clue(shifts["Days"], STOP, remark, can_be_mapped=False)
    if column.reads_as(kinds.TIME_OF_DAY):
        for field, words in ((shifts["From"], v.START), (shifts["To"], v.END)):
            if hint(header, words, beside=f"{v.CLOCK} {v.SHIFTS}") is Hint.WHOLLY:
                yield Clue(field, READ, "It looks like a time of day.")


def _period(column: Unused) -> Iterator[Clue]:
    header, table, located = column.header, column.located.table, column.located
    if not column.is_dates():
        if column.is_clock_times() and hint(header, v.END, beside=v.CLOCK) is Hint.WHOLLY:
            yield Clue(fields.CLOCKS[table["To"]], READ, "It looks like the time of day at which each ends.")
        elif column.is_lengths() and has(header, f"{v.DURATION} {v.DAY_UNIT} {v.HOUR}"):
            remark = "It looks like how long each lasts, but without a To each is taken to last one day."
            yield Clue(table["To"], STOP, remark, can_be_mapped=False)
        return
    beside = f"{v.DATE} {v.CLOCK} {v.HOLIDAYS} {v.LEAVE}"
    said_start, said_end = hint(header, v.START, beside=beside), hint(header, v.END, beside=beside)
    others = (index for index in located.filled if index != column.index)
    is_only_date = not any(Unused(located, index, column.names).is_dates() for index in others)
    if said_start is Hint.WHOLLY or (is_only_date and not said_end):
        yield Clue(table["From"], READ, "It looks like the first day.")
    elif said_end is Hint.WHOLLY:
        yield Clue(table["To"], READ, "It looks like the last day.")
    elif hint(header, v.DATE, beside=beside) is Hint.WHOLLY and table["From"] not in located.fields:
        yield Clue(table["From"], READ, "It looks like the first day.")
    elif table["From"] in located.fields:
        remark = "It looks like the last day. Without it each is taken to last one day."
        yield Clue(table["To"], _on_values_alone(column, STOP), remark)


def _whose_row(column: Unused) -> Iterator[Clue]:
    header, table = column.header, column.located.table
    group, is_absence = table["Group"], table is columns.ABSENCES
    effect = "Without it each absence stops every group." if is_absence else "Without it each row is for every group."
    said = hint(header, v.GROUP, beside=f"{v.WHO} maintenance work")
    if column.is_groups():
        said = max(said, hint(header, v.WHO))
        verdict = _by_header(said, wholly=READ, partly=STOP, otherwise=_on_values_alone(column, STOP))
        yield Clue(group, verdict, f"It holds names of groups. {effect}")
    elif not column.is_text() or column.is_weekdays() or column.is_clock_times():
        return
    elif said is Hint.WHOLLY:
        # A shift's "Team" is as often A, B or Blue, and reading it so would leave the groups without shifts.
        yield Clue(group, READ if is_absence else STOP, f"Its header speaks of groups, but no task has these. {effect}")
    elif is_absence:
        yield from _whose_absence(column, effect)


def _whose_absence(column: Unused, effect: str) -> Iterator[Clue]:
    header, group = column.header, columns.ABSENCES["Group"]
    is_occasions = any(has(kinds.as_text(cell), v.HOLIDAY_NAMES) for cell in column.values)
    is_leading = column.index < column.located.fields.get(columns.ABSENCES["From"], 0)
    is_leading_name = is_leading and hint(header, v.NAME) is Hint.WHOLLY and not is_occasions
    is_people = hint(header, v.PERSON) is Hint.WHOLLY or is_leading_name
    if is_people or column.is_aircraft() or column.is_bays():
        remark = f"It looks like who or what is away, which an absence says by its Group and Crews. {effect}"
        yield Clue(group, STOP, remark, can_be_mapped=False)
    elif group not in column.located.fields and not is_occasions and not has(header, f"{v.REMARK} {v.NAME}"):
        yield Clue(group, STOP if is_leading else ASK, f"It may say whose absence each is. {effect}")


def _crews(column: Unused) -> Iterator[Clue]:
    table, said = column.located.table, hint(column.header, v.CREWS, beside=v.CREWS_BESIDE)
    effects = {
        columns.GROUPS: "each group has one crew",
        columns.ZONES: "zones have no limit",
        columns.ABSENCES: "all crews are away",
    }
    remark = f"It looks like a number of crews. Without it {effects.get(table, 'all of a group is on duty')}."
    if has(column.header, f"{v.DAY_UNIT} {v.HOUR} {v.MINUTE} {v.DURATION} week"):
        return
    if said is Hint.WHOLLY and column.reads_as(kinds.CREWS_OR_NONE):
        # A bare "Number" may number the rows.
        is_vague = hint(column.header, "number nombre numero") is Hint.WHOLLY
        yield Clue(table["Crews"], ASK if is_vague else READ, remark)
    elif column.is_counts() and v.words_in(column.header) not in ([], ["no"], ["nr"], ["id"]):
        yield Clue(table["Crews"], _on_values_alone(column, ASK), remark)


def _row_names(column: Unused) -> Iterator[Clue]:
    """The column that names the rows of Aircraft, Groups, Zones or Bays."""
    table, header = column.located.table, column.header
    looks = {
        columns.AIRCRAFT: (column.is_aircraft, ""),
        columns.GROUPS: (column.is_groups, ""),
        columns.ZONES: (column.is_zones, v.ZONE),
        columns.BAYS: (column.is_bays, v.BAY),
    }
    if table in looks:
        is_known, words = looks[table]
        if is_known() or (words and hint(header, words) is Hint.WHOLLY):
            yield Clue(table.columns[0], READ, f"It holds the names for {table.name}.")
