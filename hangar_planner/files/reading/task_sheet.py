"""Chooses the sheet that holds the tasks."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from hangar_planner.files import columns
from hangar_planner.files.cells import Sheet, header_key, name_key
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading import fields, matrix, vocabulary
from hangar_planner.files.reading.closed_tasks import CLOSED_SHEET
from hangar_planner.files.reading.evidence import Names
from hangar_planner.files.reading.headers import Located, locate, missing_columns
from hangar_planner.files.reading.options import Options, key_of
from hangar_planner.files.reading.people.grid import has_days_across
from hangar_planner.files.reading.unused_columns import judge_columns
from hangar_planner.files.reading.vocabulary import Hint
from hangar_planner.model.wording import listing

_ROWS_TO_JUDGE_BY = 250
_COLUMNS_TO_JUDGE = 100
"""Each column is held against all others, which would take seconds for a roster of a year."""


def sheet_called(sheets: list[Sheet], name: str) -> Sheet | None:
    """The sheet with this name, in the singular or the plural."""
    alike = [sheet for sheet in sheets if header_key(sheet.name).rstrip("s") == header_key(name).rstrip("s")]
    return min(alike, key=lambda sheet: header_key(sheet.name) != header_key(name), default=None)


def top_of(sheet: Sheet) -> Sheet:
    """Enough of a sheet to tell what it is."""
    return replace(sheet, rows=dict(islice(sheet.rows.items(), _ROWS_TO_JUDGE_BY)))


def _shortfall(located: Located) -> tuple[int, int]:
    """How many mapped columns the sheet lacks, and how many needed ones."""
    return len(located.mapped - located.fields.keys()), len(missing_columns(located))


def _is_named_for_tasks(located: Located) -> bool:
    return vocabulary.has(located.sheet.name, vocabulary.TASK)


def _is_outdone(by_name: Located, best: Located) -> bool:
    """The sheet called Tasks gives way if the user has mapped columns of another, or if it is only a look-up list."""
    not_mapped, not_found = _shortfall(by_name)
    best_not_mapped, best_not_found = _shortfall(best)
    return not_mapped > best_not_mapped or (not_mapped == best_not_mapped and not_found >= best_not_found + 2)


def _is_mostly_dates(grid: Located) -> bool:
    """A list of aircraft with their dates has the shape of a matrix."""
    rows = [cells for number, cells in top_of(grid.sheet).rows.items() if number > grid.row]
    cells = [cell for row in rows for index, cell in row.items() if index > min(row)]
    return 2 * sum(map(is_date, cells)) >= max(1, len(cells))


def locate_tasks(sheets: list[Sheet], options: Options) -> Located:
    """Where the tasks are. The table is `fields.MATRIX` for the paper's layout."""
    candidates = _candidates(sheets, options)
    found = [located for sheet in candidates if (located := locate(top_of(sheet), columns.TASKS, options))]
    for located in filter(missing_columns, found):  # its headers may be in other words
        if len(located.headers) <= _COLUMNS_TO_JUDGE or not has_days_across(located.sheet):
            judge_columns(located, Names([located], options.closed_statuses))
    named = sheet_called(candidates, columns.TASKS.name)
    if not found or (named and not named.rows):
        empty = named or next(iter(candidates), None)
        raise FileError([Remark("There is nothing in it, not even a header row.", empty.name if empty else None)])
    found.sort(key=lambda at: (_shortfall(at), at.sheet.hidden, -len(at.fields), not _is_named_for_tasks(at)))
    by_name = next((at for at in found if named and at.sheet.name == named.name), None)
    best = by_name if by_name and not _is_outdone(by_name, found[0]) else found[0]
    if len(missing_columns(best)) > 1 and not best.mapped:
        others_by_name = f"*shift* *schicht* rota* roster* people skill* {vocabulary.HOLIDAYS} {vocabulary.LEAVE}"
        grids = [sheet for sheet in candidates if vocabulary.hint(sheet.name, others_by_name) is not Hint.WHOLLY]
        for sheet in [named] if named and best is by_name else grids or candidates:
            if (grid := matrix.locate_matrix(sheet)) and not _is_mostly_dates(grid):
                return grid
    whole = locate(next(sheet for sheet in candidates if sheet.name == best.sheet.name), columns.TASKS, options)
    assert whole is not None
    others = [at for at in found if at is not best and not at.sheet.hidden and at.filled]
    if missing_columns(whole) or whole.faults:
        is_nearly_whole = len(missing_columns(whole)) < 2
        likely = [at for at in others if not is_nearly_whole or at is by_name or len(missing_columns(at)) < 2]
        whole.alternatives = tuple(at.sheet.name for at in likely)
    elif rivals := tuple(
        at.sheet.name for at in others if not missing_columns(at) or (at is by_name and not whole.mapped)
    ):
        message = f"Tasks were read from this sheet only, although {listing(rivals)} could hold tasks too."
        whole.notes.append(Remark(message, whole.sheet.name, asks="Sheet", choices=(whole.sheet.name, *rivals)))
    return whole


def _candidates(sheets: list[Sheet], options: Options) -> list[Sheet]:
    if options.sheet:
        chosen = [sheet for sheet in sheets if name_key(sheet.name) == name_key(options.sheet)]
        if not chosen:
            raise FileError(
                f'There is no sheet "{options.sheet}". The sheets are {listing((s.name for s in sheets), 30)}.'
            )
        return chosen
    sheets = [s for s in sheets if not options.is_own_sheet(s.name) and not s.name.startswith(CLOSED_SHEET)] or sheets
    spoken_for = {key_of(name) for names in options.sheets.values() for name in names}
    for table in (table for table in fields.TABLES[1:] if table not in columns.NEWER_TABLES):
        # A file of tasks alone may well be called Schedule.
        sheet = sheet_called(sheets, table.name)
        as_tasks = sheet and locate(top_of(sheet), columns.TASKS, options)
        if sheet and (not as_tasks or missing_columns(as_tasks) or sheet_called(sheets, columns.TASKS.name)):
            spoken_for.add(key_of(sheet.name))
    return [sheet for sheet in sheets if key_of(sheet.name) not in spoken_for] or sheets
