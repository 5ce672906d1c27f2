"""What an export needs to give the user's workbook back: its columns, own sheets, hidden parts and answers."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.files import columns
from hangar_planner.files.cells import Sheet
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.closed_tasks import CLOSED_SHEET
from hangar_planner.files.reading.headers import OWN_SUFFIX, Located
from hangar_planner.files.reading.matrix import locate_moves
from hangar_planner.files.reading.options import as_list_entry
from hangar_planner.files.reading.rows import KEPT, plain
from hangar_planner.files.reading.survey import OWN_COLUMNS, OWN_SHEETS, Survey
from hangar_planner.files.reading.task_sheet import sheet_called
from hangar_planner.model.workbook_layout import Layout

_WRITTEN_AS = {fields.WORKING_DAYS: fields.HOURS, fields.MAN_DAYS: fields.MAN_HOURS}
_WRITTEN_AS |= {fields.GROUP_TICKS: columns.PEOPLE["Groups"], fields.LICENCE_TICKS: columns.PEOPLE["Licences"]}
_WRITTEN_AS |= {fields.CODE_HOURS: columns.SHIFT_CODES["From"]}
_WRITTEN_AS |= {forbidding: allowing for allowing, forbidding in fields.OPPOSITES.items()}


def layout_of(survey: Survey, closed_rows: set[int]) -> Layout:
    """A table that was read from several sheets is given back as one, which looks like the first."""
    titles: dict[str, tuple[str, ...]] = {}
    hidden = {}
    for at in survey.tables:
        if at.table is fields.MATRIX:
            continue
        by_number = _titles(at)
        parts = at.sheet.hidden_parts(at.table.name, by_number)
        if at.table.name not in hidden:
            hidden[at.table.name] = parts
        elif parts:
            first = hidden[at.table.name] or replace(parts, state="visible", columns=(), rows=())
            hidden[at.table.name] = replace(first, columns=first.columns + parts.columns)
        if at.table.row_type:
            titles[at.table.name] = tuple(dict.fromkeys((*titles.get(at.table.name, ()), *by_number.values())))
    if survey.moves:
        hidden[columns.MOVES_SHEET] = survey.moves.hidden_parts(columns.MOVES_SHEET, locate_moves(survey.moves).headers)
    own = [replace(sheet, name=_kept_name(sheet, survey)) for sheet in survey.unused]
    if closed_rows:
        own.append(_closed_sheet(survey.tasks, closed_rows))
    return Layout(
        columns=tuple(titles.items()),
        other_sheets=tuple(
            (sheet.name, tuple((n, i, plain(cell)) for n, cells in sheet.rows.items() for i, cell in cells.items()))
            for sheet in own
        ),
        hidden_in_tables=tuple(filter(None, hidden.values())),
        hidden_in_other_sheets=tuple(filter(None, (sheet.hidden_parts(sheet.name) for sheet in own))),
    )


def _titles(at: Located) -> dict[int, str]:
    ours = {index: _WRITTEN_AS.get(field, field).name for index, field in at.used.items() if field not in KEPT}
    return {index: title for index, title in (at.headers | ours).items() if at.continued.get(index) is not fields.DAY}


def _kept_name(sheet: Sheet, survey: Survey) -> str:
    """A sheet of the user's that is named like one of ours would be read as that when the export is opened.

    One that had its name before we did keeps it, and the export records that it is the user's.
    """
    ours = next((table for table in fields.TABLES if sheet_called([sheet], table.name)), None)
    if ours is None or ours in columns.NEWER_TABLES:
        return sheet.name
    was_exported_so = survey.is_export and not survey.options.is_own_sheet(sheet.name)
    return sheet.name if was_exported_so else f"Own {sheet.name}"


def _closed_sheet(at: Located, closed_rows: set[int]) -> Sheet:
    rows = [at.sheet.rows.get(number, {}) for number in (at.row, *sorted(closed_rows))]
    return Sheet(CLOSED_SHEET, dict(enumerate(rows, 1)), hidden_columns=at.sheet.hidden_columns)


def saved_answers(survey: Survey) -> dict[str, str]:
    """Rows for the Settings sheet that name what the user called their own, so that an export is not asked about."""
    own_columns = [
        f"{at.table.name}.{at.headers[index]}"
        for at in survey.tables
        for index in sorted(at.own & at.filled)
        if not _is_marked_on_export(at, at.headers[index])
    ]
    own_sheets = [_kept_name(sheet, survey) for sheet in survey.unused if survey.options.is_own_sheet(sheet.name)]
    lists = {OWN_COLUMNS: own_columns, OWN_SHEETS: own_sheets}
    return {name: "; ".join(map(as_list_entry, entries)) for name, entries in lists.items() if entries}


def _is_marked_on_export(at: Located, title: str) -> bool:
    return title.endswith(OWN_SUFFIX) or any(
        column.since < 3 and column.is_called(title) for column in at.table.columns
    )
