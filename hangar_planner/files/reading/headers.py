"""Finds a table on a sheet, under any titles, and matches its columns by their names and the user's mapping."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import islice

from openpyxl.utils import get_column_letter

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Sheet, header_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import MISSING_COLUMN, Remark
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import fields, vocabulary
from hangar_planner.files.reading.fields import MOVES
from hangar_planner.files.reading.options import Mapped, Options, names_in
from hangar_planner.model.wording import listing

_ROWS_SEARCHED = 50
OWN_SUFFIX = " (own)"
"""What an export adds to the header of a user's column that is named like one of ours."""


@dataclass
class Located:
    """A table's place on a sheet. Columns go by their numbers."""

    sheet: Sheet
    row: int
    headers: dict[int, str]
    """A distinct title for every column that holds anything."""
    fields: dict[Column, int] = field(default_factory=dict)
    table: Table = MOVES
    filled: set[int] = field(default_factory=set)
    """The columns that hold anything below the header."""
    continued: dict[int, Column] = field(default_factory=dict)
    """The further columns of a list that is spread over several."""
    own: set[int] = field(default_factory=set)
    """The columns that the user has called their own."""
    exported: set[int] = field(default_factory=set)
    """The columns that came with an export of ours. Those of the user's among them are never read by guessing."""
    mapped: set[Column] = field(default_factory=set)
    """The fields for which the user has named a column, or none."""
    alternatives: tuple[str, ...] = ()
    """Other sheets that may be meant, where this one does not fit."""
    faults: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    guesses: list[Remark] = field(default_factory=list)
    """For the sheet and each column that was read by guessing, the question to ask should it have faults."""

    @property
    def used(self) -> dict[int, Column]:
        return {index: column for column, index in self.fields.items()} | self.continued

    @property
    def readable(self) -> list[Column]:
        """The fields that rows can have. A period within one day has a To with only a time of day."""
        ends = [c for c in self.table.columns if c.field == "end" and fields.CLOCKS.get(c) in self.fields]
        return list(dict.fromkeys([*self.fields, *ends]))

    @property
    def is_timed(self) -> bool:
        return any(column in self.fields for column in fields.TIME_FIELDS)

    @property
    def has_day_columns(self) -> bool:
        return any(day in self.fields for day in fields.DAY_COLUMNS)

    @property
    def is_rota(self) -> bool:
        """Shifts whose hours stand under the weekdays, in place of From and To."""
        return self.has_day_columns and not any(self.table[name] in self.fields for name in ("From", "To"))

    def cells(self, index: int | None) -> dict[int, object]:
        """A column's filled cells below the header, by row."""
        if index is None or index not in self.filled:
            return {}
        return {n: cells[index] for n, cells in self.sheet.rows.items() if n > self.row and index in cells}

    def samples(self, index: int) -> tuple[str, ...]:
        """The first few different values of a column."""
        found: dict[str, None] = {}
        below = (cells[index] for number, cells in self.sheet.rows.items() if number > self.row and index in cells)
        for cell in islice(below, 200):
            text = " ".join(as_text(getattr(cell, "shown", cell)).split())
            found[text if len(text) <= 30 else f"{text[:29]}…"] = None
        return tuple(islice(found, 3))

    def kind_of(self, column: Column) -> kinds.Kind:
        """A wait or a remaining time counts in the unit that its header states. Ticks may stand for yes."""
        header = self.headers.get(self.fields.get(column, 0), "")
        if column in fields.OPPOSITES and not column.is_called(header):
            return fields.YES_OR_TICK
        unit = vocabulary.unit_in(header)
        if (
            column.kind in (kinds.MINUTES, kinds.WAIT)
            and column not in fields.TIME_FIELDS
            and unit in ("hours", "days")
        ):
            return kinds.in_unit(column.kind, unit)
        return column.kind

    def remark(self, message: str, row: int | None, column: Column | int | None, asks: str | None = None) -> Remark:
        index = self.fields.get(column) if isinstance(column, Column) else column
        name = column.name if isinstance(column, Column) else None
        label = name if index is None else f"{get_column_letter(index)} ({self.headers.get(index, 'no header')})"
        return Remark(message, self.sheet.name, row or None, label, asks, is_about_tasks=self.table is columns.TASKS)


def locate(sheet: Sheet, table: Table, options: Options, also_known: Collection[str] = ()) -> Located | None:
    """The row that most looks like the table's header, with its columns matched; None on an empty sheet.

    `also_known` are the keys of names that may head its columns.
    """
    if not sheet.rows:
        return None
    mapped = options.mapped_on(sheet.name, table)
    number = (table is columns.TASKS and options.header_row) or _header_row(sheet, table, mapped, also_known)
    cells = sheet.rows.get(number, {})
    # A header merged over two rows stands on both; the lower one is where the table starts.
    below = sheet.rows.get(number + 1, {})
    if sum(below.get(index) == cell for index, cell in cells.items()) > max(1, len(cells) // 2):
        number = number + 1
        cells = cells | below
    filled = set().union(*(row for n, row in sheet.rows.items() if n > number))
    located = Located(sheet, number, distinct_titles(cells, filled), table=table, filled=filled)
    apply_answers(located, options)
    _match_names(located, {index: header_key(as_text(cell)) for index, cell in cells.items()})
    if table is columns.TASKS:
        _settle_unit(located, options.unit)
    return located


def apply_answers(located: Located, options: Options) -> None:
    """Takes the columns that the user has mapped, or called their own. One that is marked so is the one meant."""
    titles = located.headers.values()
    for index, title in located.headers.items():
        is_called_own = options.is_own_column(located.sheet.name, located.table, title)
        if title.endswith(OWN_SUFFIX) or (is_called_own and title + OWN_SUFFIX not in titles):
            located.own.add(index)
    for entry in options.mapped_on(located.sheet.name, located.table):
        _apply(located, entry)


def _header_row(sheet: Sheet, table: Table, mapped: list[Mapped], also_known: Collection[str]) -> int:
    wanted = {header_key(column.name) for column in table.columns} | set(map(header_key, also_known))
    wanted |= {key for column in table.columns for key in column.synonym_keys}
    wanted |= {header_key(entry.header) for entry in mapped if entry.header}
    if table is columns.TASKS:
        wanted.add("duration")
    least = 2 if table is columns.TASKS else 1

    def likeness(number: int) -> tuple[int, int, int]:
        texts = {header_key(cell) for cell in sheet.rows[number].values() if isinstance(cell, str)}
        known = len(texts & wanted)
        return known if known >= least else 0, len(texts) if known < 2 else 0, -number

    first_rows = list(islice(sheet.rows, _ROWS_SEARCHED))
    best = max(first_rows, key=likeness)
    if table is columns.ABSENCES and not likeness(best)[0]:
        # A list of holidays may have no header, and its first date must not be taken for one.
        dated = (number for number in first_rows if any(map(is_date, sheet.rows[number].values())))
        return next(dated, best + 1) - 1
    return best


def distinct_titles(cells: dict[int, object], filled: set[int]) -> dict[int, str]:
    titles: dict[int, str] = {}
    taken: set[str] = set()
    for index in sorted(filled.union(cells)):
        cell = cells.get(index, f"Column {get_column_letter(index)}")
        title = base = " ".join(as_text(getattr(cell, "shown", cell)).split())
        repeat = 1
        while title.casefold() in taken:
            title = f"{base} ({(repeat := repeat + 1)})"
        taken.add(title.casefold())
        titles[index] = title
    return titles


def _index_of(located: Located, wanted: str) -> int | None:
    """The column with this header, or else this letter."""
    named = [i for i, title in located.headers.items() if title == wanted]
    named += [i for i, title in located.headers.items() if header_key(title) == header_key(wanted)]
    named += [i for i in located.headers if get_column_letter(i) == wanted.strip().upper()]
    return named[0] if named else None


def _apply(located: Located, entry: Mapped) -> None:
    known = fields.fields_of(located.table)
    column = known.find(entry.field)
    if column is None:
        names = listing((column.name for column in known.columns), 99)
        message = f'"{entry.field}" is not a field of {known.name}. Its fields are {names}.'
        located.faults.append(located.remark(message, None, None))
        return
    located.mapped.add(column)
    headers: tuple[str, ...] = (entry.header,) if entry.header else ()
    if column in fields.SPREADABLE and _index_of(located, entry.header) is None:
        headers = names_in(entry.header)
    for position, header in enumerate(headers):
        index = _index_of(located, header)
        if index is None:
            message = f'There is no column "{header}" to read as {column.name}. {_the_headers(located)}'
            located.faults.append(located.remark(message, located.row, None))
        elif position == 0:
            located.fields[column] = index
        else:
            located.continued[index] = column
    located.own.difference_update(located.used)


def _match_names(located: Located, keys: dict[int, str]) -> None:
    def free(*wanted: str) -> list[int]:
        taken = located.own.union(located.used)
        return [index for key in wanted for index in sorted(keys) if keys[index] == key and index not in taken]

    open_columns = [column for column in located.table.columns if column not in located.mapped]
    for column in open_columns:
        for index in free(header_key(column.name)):
            if column.kind is kinds.PERCENT_DONE and not column.is_called(located.headers[index]):
                continue
            if column not in located.fields:
                located.fields[column] = index
            elif index in located.filled:
                message = f"There are two columns called {column.name}. Rename one, or map the one to read."
                located.faults.append(located.remark(message, located.row, index))
    was_timed = located.is_timed
    for column in open_columns:
        is_settled = column in located.fields or (was_timed and column in fields.TIME_FIELDS)
        if not is_settled and (found := free(*column.synonym_keys)):
            located.fields[column] = found[0]
    if located.table is columns.TASKS and fields.BARE_DURATION not in located.mapped and not located.is_timed:
        for index in free("duration", *fields.BARE_DURATION.synonym_keys)[:1]:
            located.fields[fields.BARE_DURATION] = index


def _settle_unit(located: Located, unit: Column | None) -> None:
    """Gives a bare duration its unit. A header that says days is believed, whatever it was mapped as."""
    if unit and fields.BARE_DURATION in located.fields:
        located.fields[unit] = located.fields.pop(fields.BARE_DURATION)
    for column in fields.TIME_FIELDS:
        if column not in located.fields:
            continue
        stated = vocabulary.unit_in(located.headers[located.fields[column]])
        if not stated and vocabulary.has(located.headers[located.fields[column]], vocabulary.LONGER_UNITS):
            message = "The header says weeks or months, which cannot be read. Write the times in hours or days."
            located.faults.append(located.remark(message, located.row, column))
        elif stated == "days":
            in_days = fields.MAN_DAYS if column.field == "man_hours" else fields.WORKING_DAYS
            located.fields[in_days] = located.fields.pop(column)
        elif stated and column is not fields.BARE_DURATION and stated != vocabulary.unit_in(column.name):
            located.notes.append(
                located.remark(f"The header says {stated}, but it is read as {column.name}.", None, column)
            )


def _the_headers(located: Located) -> str:
    return f"The headers are {listing(located.headers.values(), 30)}." if located.headers else "The row is empty."


def missing_columns(located: Located) -> list[Remark]:
    """A fault for each field that the table cannot do without and has no column for."""
    if located.is_rota:
        return []
    names = [c.name for c in located.table.columns if fields.is_needed(c) and c not in located.readable]
    if located.table is columns.TASKS and not located.is_timed:
        names.append("Duration (min), Duration (h) or Man-hours")
    missing: list[Remark] = []
    for name in names:
        message = f"There is no column {name}." if missing else f"There is no column {name}. {_the_headers(located)}"
        fault = located.remark(message, located.row, None, MISSING_COLUMN)
        choices = tuple(name.replace(" or ", ", ").split(", "))
        missing.append(replace(fault, column=choices[0], choices=choices))
    return missing


def suggestions(located: Located) -> dict[Column, int]:
    """Likely columns for the main fields that matched none. Only ever offered, never applied unseen."""
    hints = {
        columns.TASKS["Task"]: "wo tc card",
        columns.TASKS["Aircraft"]: f"reg registration {vocabulary.AIRCRAFT}",
        columns.TASKS["Group"]: f"scope {vocabulary.GROUP}",
        columns.TASKS["Description"]: "description",
        fields.BARE_DURATION: f"hours hrs mh minutes {vocabulary.DURATION}",
    }
    found: dict[Column, int] = {}
    for column, words in hints.items():
        if column in located.fields or (column is fields.BARE_DURATION and located.is_timed):
            continue
        for index, title in located.headers.items():
            if index not in {*located.used, *found.values()} and vocabulary.has(title, words):
                found.setdefault(column, index)
    return found
