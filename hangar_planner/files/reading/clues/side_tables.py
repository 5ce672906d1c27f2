"""What an unused column of a sheet beside the tasks may be."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.files import columns, kinds
from hangar_planner.files.reading import fields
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


def side_table_clues(column: Unused) -> Iterator[Clue]:
    table = column.located.table
    if table is columns.AIRCRAFT:
        yield from _about_aircraft(column)
    if table is columns.SHIFTS:
        yield from _shift_times(column)
    if table in (columns.ABSENCES, columns.OVERTIME):
        yield from _period(column)
        if column.is_people():
            verdict = READ if has(column.header, f"{v.PERSON} {v.NAME}") and not has(column.header, v.REMARK) else STOP
            yield Clue(table["Person"], verdict, "It holds names from People. Without it no row is about one person.")
            return
        if column.beside(table["Person"]).keys() >= column.cells.keys():
            return
    if table in (columns.SHIFTS, columns.ABSENCES, columns.OVERTIME):
        yield from _one_person(column)
        yield from _whose_row(column)
    if table in (columns.GROUPS, columns.ZONES, columns.SHIFTS, columns.ABSENCES, columns.OVERTIME):
        yield from _crews(column)
    if table is columns.BAYS and column.names_any(column.names.types):
        yield Clue(table["Fits"], on_values_alone(column, STOP), "It holds types. Without it every bay fits them all.")
    if table is columns.SETTING_ROWS:
        yield from _settings(column)
    yield from _row_names(column)


def _about_aircraft(column: Unused) -> Iterator[Clue]:
    header = column.header
    aircraft = columns.AIRCRAFT
    if column.is_dates():
        beside = f"{v.DATE} {v.CLOCK} hangar planned expected scheduled"
        arrival = hint(header, v.ARRIVAL, beside=beside)
        due = hint(header, v.DUE, beside=beside)
        for field, said, other in ((aircraft["Arrival"], arrival, due), (aircraft["Due"], due, arrival)):
            unnamed = LEAVE if other else on_values_alone(column, ASK)
            verdict = by_header(said, wholly=ASK if other is Hint.WHOLLY else READ, partly=ASK, otherwise=unnamed)
            yield Clue(field, verdict, "It looks like a date of the aircraft.")
    if column.is_numbers() and has(header, v.PRIORITY):
        yield Clue(aircraft["Priority"], ASK, "It looks like a priority, where a higher number counts for more.")
    if column.names.has_values(columns.BAYS["Fits"]) and has(header, v.TYPE):
        yield Clue(aircraft["Type"], ASK, "It looks like the types that decide which bays fit.")
    if column.is_bays():
        verdict = READ if hint(header, v.BAY) is Hint.WHOLLY else ASK
        yield Clue(aircraft["Bay"], verdict, "It holds names of bays. Without it any bay may be chosen.")


def _shift_times(column: Unused) -> Iterator[Clue]:
    header = column.header
    shifts = columns.SHIFTS
    said = hint(header, v.WEEKDAY, beside=v.WEEKDAY_BESIDE)
    if column.is_weekdays():
        verdict = by_header(said, wholly=READ, partly=STOP, otherwise=on_values_alone(column, STOP))
        yield Clue(shifts["Days"], verdict, "It looks like weekdays. Without it each shift runs every day.")
    elif column.is_dates():
        remark = "It holds dates, but a shift runs every week. Hours on single dates belong on an Overtime sheet."
        verdict = STOP if hint(header, v.DATE) is Hint.WHOLLY else on_values_alone(column, ASK)
        yield Clue(shifts["Days"], verdict, remark, can_be_mapped=False)
    elif column.is_east_asian_weekdays():
        remark = "It looks like weekdays, which must be written like Mon-Fri. Without it each shift runs every day."
        yield Clue(shifts["Days"], STOP, remark, can_be_mapped=False)
    elif said is Hint.WHOLLY and column.is_anything():
        remark = (
            "Its header speaks of days, but they are not written like Mon-Fri. Without it each shift runs every day."
        )
        yield Clue(shifts["Days"], STOP, remark, can_be_mapped=False)
    if has(header, v.BREAK) and any(kinds.as_text(cell) != "0" for cell in column.values):
        remark = "It looks like a break, through which work is planned. Write the shift as two rows, around the break."
        yield Clue(fields.BREAK, ASK, remark, can_be_mapped=False)
    if column.reads_as(kinds.TIME_OF_DAY):
        for field, words in ((shifts["From"], v.START), (shifts["To"], v.END)):
            if hint(header, words, beside=f"{v.CLOCK} {v.SHIFTS}") is Hint.WHOLLY:
                yield Clue(field, READ, "It looks like a time of day.")


def _period(column: Unused) -> Iterator[Clue]:
    header = column.header
    table = column.located.table
    located = column.located
    if not column.is_dates():
        if column.is_clock_times() and hint(header, v.END, beside=v.CLOCK) is Hint.WHOLLY:
            yield Clue(fields.CLOCKS[table["To"]], READ, "It looks like the time of day at which each ends.")
        elif column.is_lengths() and has(header, f"{v.DURATION} {v.DAY_UNIT} {v.HOUR}"):
            remark = "It looks like how long each lasts, but without a To each is taken to last one day."
            yield Clue(table["To"], STOP, remark, can_be_mapped=False)
        return
    beside = f"{v.DATE} {v.CLOCK} {v.HOLIDAYS} {v.LEAVE}"
    said_start = hint(header, v.START, beside=beside)
    said_end = hint(header, v.END, beside=beside)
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
        yield Clue(table["To"], on_values_alone(column, STOP), remark)


def _one_person(column: Unused) -> Iterator[Clue]:
    """Names on rows that, having no Crews, are about a whole group."""
    header = column.header
    located = column.located
    table = column.located.table
    groups = column.beside(table["Group"])
    counted = column.beside(table["Crews"])
    named = [
        row for row, cell in column.cells.items() if row not in counted and v.may_name_somebody(kinds.as_text(cell))
    ]
    if not groups or not named or column.is_groups() or column.is_dates():
        return
    remark = "It looks like who each row is about. Without it, a row with no Crews is about every crew of its group."
    is_absence = table is columns.ABSENCES
    said = hint(header, v.PERSON, beside=f"{v.NAME} {v.LEAVE} first last full")
    if said is Hint.WHOLLY and not column.is_counts():
        yield Clue(fields.ONE_PERSON, STOP if is_absence or located.is_rota else ASK, remark)
    elif groups.keys().isdisjoint(named) or not column.is_text():
        return
    elif hint(header, f"{v.NAME} vorname nachname", beside="first last full") is Hint.WHOLLY:
        if table is not columns.SHIFTS or located.is_rota:
            yield Clue(fields.ONE_PERSON, STOP, remark)
    elif is_absence and not has(header, v.REMARK):
        yield Clue(fields.ONE_PERSON, ASK, remark)


def _whose_row(column: Unused) -> Iterator[Clue]:
    header = column.header
    table = column.located.table
    group = table["Group"]
    is_absence = table is columns.ABSENCES
    effect = "Without it each absence stops every group." if is_absence else "Without it each row is for every group."
    said = hint(header, v.GROUP, beside=f"{v.WHO} maintenance work")
    if column.is_groups():
        said = max(said, hint(header, v.WHO))
        verdict = by_header(said, wholly=READ, partly=STOP, otherwise=on_values_alone(column, STOP))
        yield Clue(group, verdict, f"It holds names of groups. {effect}")
    elif not column.is_text() or column.is_weekdays() or column.is_clock_times():
        return
    elif said is Hint.WHOLLY:
        # A shift's "Team" is as often A, B or Blue, and reading it so would leave the groups without shifts.
        yield Clue(group, READ if is_absence else STOP, f"Its header speaks of groups, but no task has these. {effect}")
    elif is_absence:
        yield from _whose_absence(column, effect)


def _whose_absence(column: Unused, effect: str) -> Iterator[Clue]:
    header = column.header
    group = columns.ABSENCES["Group"]
    is_occasions = any(has(kinds.as_text(cell), v.HOLIDAY_NAMES) for cell in column.values)
    is_leading = column.index < column.located.fields.get(columns.ABSENCES["From"], 0)
    is_leading_name = is_leading and hint(header, v.NAME) is Hint.WHOLLY and not is_occasions
    is_people = hint(header, v.PERSON) is Hint.WHOLLY or is_leading_name
    if is_people or column.is_aircraft() or column.is_bays():
        remark = f"It looks like who or what is away, which an absence says by its Group and Crews. {effect}"
        yield Clue(group, STOP, remark, can_be_mapped=False)
    elif group not in column.located.fields and not is_occasions and not has(header, f"{v.REMARK} {v.NAME}"):
        yield Clue(
            group, STOP if is_leading or has(header, v.WHO) else ASK, f"It may say whose absence each is. {effect}"
        )


def _crews(column: Unused) -> Iterator[Clue]:
    table = column.located.table
    said = hint(column.header, v.CREWS, beside=v.CREWS_BESIDE)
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
        yield Clue(table["Crews"], on_values_alone(column, ASK), remark)


def _settings(column: Unused) -> Iterator[Clue]:
    name, value = columns.SETTING_ROWS.columns
    if column.index == column.located.fields.get(name, -1) + 1:
        yield Clue(value, on_values_alone(column, READ), "It looks like the values. Without it no setting counts.")
    elif any(columns.SETTINGS.find(kinds.as_text(cell)) for cell in column.values):
        is_headed = columns.SETTINGS.find(column.header) is None
        yield Clue(name, READ if is_headed else LEAVE, "It holds names of settings.")


def _row_names(column: Unused) -> Iterator[Clue]:
    """The column that names the rows of Aircraft, Groups, Zones or Bays."""
    table = column.located.table
    header = column.header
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
