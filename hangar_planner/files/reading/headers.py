"""Finds a table on a sheet, under any titles, and tells which of its columns is which."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from openpyxl.utils import get_column_letter

from hangar_planner.files import columns
from hangar_planner.files.cells import Sheet, header_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import Finding
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading.options import BARE_DURATION, Options

_ROWS_SEARCHED = 50
TIME_COLUMNS = tuple(columns.TASKS[name] for name in ("Duration (min)", "Duration (h)", "Man-hours"))


@dataclass
class Located:
    """A table's place on a sheet."""

    sheet: Sheet
    row: int
    headers: dict[int, str]
    """A distinct title for every column that holds anything."""
    fields: dict[Column, int] = field(default_factory=dict)
    faults: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)

    def finding(self, message: str, row: int | None, column: Column | int | None, asks: str | None = None) -> Finding:
        index = self.fields.get(column) if isinstance(column, Column) else column
        name = column.name if isinstance(column, Column) else None
        label = name if index is None else f"{get_column_letter(index)} ({self.headers.get(index, 'no header')})"
        return Finding(message, self.sheet.name, row, label, asks)


def locate(sheet: Sheet, table: Table, options: Options) -> Located | None:
    """The row that most looks like the table's header, with its columns matched; None on an empty sheet."""
    if not sheet.rows:
        return None
    is_tasks = table is columns.TASKS
    wanted = {header_key(column.name) for column in table.columns}
    wanted |= {key for column in table.columns for key in column.synonym_keys}
    if is_tasks:
        wanted |= {"duration", *map(header_key, options.mapped.values())} - {""}

    def likeness(number: int) -> tuple[int, int, int]:
        texts = {header_key(cell) for cell in sheet.rows[number].values() if isinstance(cell, str)}
        known = len(texts & wanted)
        return known if known > 1 or not is_tasks else 0, len(texts) if known < 2 else 0, -number

    number = (is_tasks and options.header_row) or max(islice(sheet.rows, _ROWS_SEARCHED), key=likeness)
    cells = sheet.rows.get(number, {})
    # A header merged over two rows stands on both; the lower one is where the table starts.
    below = sheet.rows.get(number + 1, {})
    if sum(below.get(index) == cell for index, cell in cells.items()) > max(1, len(cells) // 2):
        number, cells = number + 1, cells | below
    located = Located(sheet, number, _distinct_titles(sheet, number, cells))
    _match(located, table, options if is_tasks else Options(), {i: header_key(as_text(c)) for i, c in cells.items()})
    return located


def _distinct_titles(sheet: Sheet, number: int, cells: dict[int, object]) -> dict[int, str]:
    used = set(cells).union(*(row for n, row in sheet.rows.items() if n > number))
    titles: dict[int, str] = {}
    taken: set[str] = set()
    for index in sorted(used):
        title = base = " ".join(as_text(cells.get(index, f"Column {get_column_letter(index)}")).split())
        repeat = 1
        while title.casefold() in taken:
            title = f"{base} ({(repeat := repeat + 1)})"
        taken.add(title.casefold())
        titles[index] = title
    return titles


def _match(located: Located, table: Table, options: Options, keys: dict[int, str]) -> None:
    fields = located.fields
    for column, wanted in options.mapped.items():
        named = [i for i, title in located.headers.items() if title == wanted]
        named += [i for i, title in located.headers.items() if header_key(title) == header_key(wanted)]
        named += [i for i in located.headers if get_column_letter(i) == wanted.strip().upper()]
        if wanted and named:
            fields[column] = named[0]
        elif wanted:
            message = f'There is no column "{wanted}" to read as {column.name}.'
            located.faults.append(located.finding(message, located.row, None))

    def free(*wanted: str) -> list[int]:
        return [
            index for key in wanted for index in sorted(keys) if keys[index] == key and index not in fields.values()
        ]

    open_columns = [column for column in table.columns if column not in options.mapped]
    for column in open_columns:
        for index in free(header_key(column.name)):
            if column not in fields:
                fields[column] = index
            elif any(index in row for number, row in located.sheet.rows.items() if number > located.row):
                message = f"There are two columns called {column.name}. Rename one, or map the one to read."
                located.faults.append(located.finding(message, located.row, index))
    timed = any(column.field in ("duration", "man_hours") for column in fields)
    for column in open_columns:
        if column not in fields and not (timed and column in TIME_COLUMNS) and (found := free(*column.synonym_keys)):
            fields[column] = found[0]
            located.notes.append(located.finding(f"Read as {column.name}.", None, column))
    if table is columns.TASKS:
        if BARE_DURATION not in options.mapped and not any(
            column.field in ("duration", "man_hours") for column in fields
        ):
            for index in free("duration", *BARE_DURATION.synonym_keys)[:1]:
                fields[BARE_DURATION] = index
        if options.unit and BARE_DURATION in fields:
            fields[table[options.unit]] = fields.pop(BARE_DURATION)
        _note_unused_dates(located, options, free)


def _note_unused_dates(located: Located, options: Options, free: Callable[[str], list[int]]) -> None:
    """A planner who writes Due beside the tasks would expect it to count."""
    for column in (columns.AIRCRAFT["Arrival"], columns.AIRCRAFT["Due"]):
        if column not in options.mapped:
            message = (
                f"This column is kept but does not steer the plan. To make it the aircraft's {column.name}, "
                "map it when importing or put it on the Aircraft sheet."
            )
            located.notes += [located.finding(message, None, index) for index in free(header_key(column.name))]


def missing_columns(located: Located, table: Table) -> list[str]:
    missing = [column.name for column in table.columns if column.required and column not in located.fields]
    if table is columns.TASKS and not any(column.field in ("duration", "man_hours") for column in located.fields):
        missing.append("Duration (min), Duration (h) or Man-hours")
    return missing


def suggestions(located: Located) -> dict[Column, int]:
    """Likely columns for the main fields that matched none. Only ever offered, never applied unseen."""
    hints = {
        columns.TASKS["Task"]: {"wo", "tc", "card"},
        columns.TASKS["Aircraft"]: {"aircraft", "tail", "reg", "registration", "ac"},
        columns.TASKS["Group"]: {"trade", "skill", "scope", "group", "team"},
        columns.TASKS["Description"]: {"description"},
        BARE_DURATION: {"duration", "hours", "mh", "minutes"},
    }
    matched = {"duration" if column.field == "man_hours" else column.field for column in located.fields}
    found: dict[Column, int] = {}
    for column, words in hints.items():
        for index, title in located.headers.items() if column.field not in matched else ():
            if index not in {*located.fields.values(), *found.values()} and words & {*re.split(r"\W+", title.lower())}:
                found.setdefault(column, index)
    return found
