"""The input sheets, which make an export a valid input."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from operator import attrgetter

from hangar_planner.files import columns, kinds, own_parts
from hangar_planner.files.cells import header_key, name_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.writing.cell_xml import DATE_WIDTH
from hangar_planner.files.writing.looks import Look, Styled
from hangar_planner.files.writing.roster_sheet import write_roster
from hangar_planner.files.writing.sheets import BookWriter, column_of, hide
from hangar_planner.model.problem import Group, Problem, Row
from hangar_planner.model.workbook_layout import Hidden

_ALWAYS = {
    "Tasks": ("Task",),
    "Aircraft": ("Arrival", "Due"),
    "Groups": ("Crews",),
    "Shifts": ("Group", "Days", "Crews"),
    "People": ("Groups", "Licences", "Pattern"),
    "Shift codes": ("From", "To"),
}
_SPARSE_BEYOND = 2_000
_OWN_WIDTH = 18


def arrangement(table: Table, rows: Sequence[Row], problem: Problem) -> list[Column | str]:
    """The columns to show: the user's own order first, then any that have gained a value. A str is a user's column."""
    as_read = dict(problem.layout.columns).get(table.name, ())
    own = dict.fromkeys(title for row in rows for title, _ in row.extra)
    # A template's columns for people and splitting stay out of the way of a plan that has no use for them.
    by_name = {column.name: column for column in table.columns if column.since < 3 or _is_used(table, column, rows)}
    arranged: list[Column | str] = [
        title if title in own else by_name[title] for title in as_read if title in own or title in by_name
    ]
    for column in table.columns:
        if any(isinstance(other, Column) and other.field == column.field for other in arranged):
            continue
        # Written even if empty, where a user's column would otherwise be taken for it on import.
        shadowed = column.since == 1 and any(table.find(title) is column for title in own)
        wanted = column.required or column.name in _ALWAYS.get(table.name, ()) or shadowed
        if wanted or _is_used(table, column, rows):
            arranged.insert(0 if column.field == "id" else len(arranged), column)
    if table is columns.TASKS and not any(getattr(c, "field", "") in ("duration", "man_hours") for c in arranged):
        arranged.append(table["Duration (min)"])
    return arranged + [title for title in own if title not in arranged]


def _is_used(table: Table, column: Column, rows: Sequence[Row]) -> bool:
    default = table.defaults.get(column.field)
    return any(value != default for value in map(attrgetter(column.field), rows))


def header_of(title: str, ours: Iterable[Column]) -> str:
    """The header of a user's column, which is marked if it is named like one of these."""
    return f"{title} (own)" if any(column.is_called(title) for column in ours) else title


def _write_table(book: BookWriter, table: Table, rows: Sequence[Row], problem: Problem) -> None:
    arranged = arrangement(table, rows, problem)
    notation = kinds.Notation(problem.settings.start, task_ids=problem.task_by_id)
    if columns.TASKS["Duration (min)"] in arranged and columns.TASKS["Duration (h)"] in arranged:
        arranged.remove(columns.TASKS["Duration (h)"])  # two copies of one value would have to be edited together
    # A user's column that had its name before we took it is marked only beside ours.
    rivals = [ours for ours in table.columns if ours.since == 1 or ours in arranged]
    headers = [column.name if isinstance(column, Column) else header_of(column, rivals) for column in arranged]
    for column, header in zip(arranged, headers, strict=True):
        if isinstance(column, str):
            book.own_parts.add(own_parts.column_code(table.name, header))

    def cell(row: Row, own: dict[str, object], column: Column | str) -> object:
        if isinstance(column, str):
            return own.get(column)
        # A group of people has no number of crews to state.
        is_crews = isinstance(row, Group) and column.field == "crews" and row.name not in problem.members
        explicit = column.field == "days" or is_crews
        return (
            column.kind.write(getattr(row, column.field), notation) if explicit else table.cell(row, column, notation)
        )

    hidden = problem.layout.hidden_in(table.name)
    sheet = book.table(
        table.name,
        headers,
        ([cell(row, own, c) for c in arranged] for row in rows for own in [dict(row.extra)]),
        hidden_rows=hidden.places_among(rows),
    )
    hide(sheet, hidden, [c.name if isinstance(c, Column) else c for c in arranged])


def write_inputs(book: BookWriter, problem: Problem) -> None:
    as_read = dict(problem.layout.columns)
    for table in columns.ROW_TABLES:
        rows = columns.rows_of(problem, table)
        if rows or table is columns.TASKS or (table.name in as_read and table not in columns.NEWER_TABLES):
            _write_table(book, table, rows, problem)
        if table is columns.GROUPS and problem.moves:
            _write_moves(book, problem)
    if problem.roster:
        write_roster(book, problem)
    named = {row.group for rows in (problem.shifts, problem.absences, problem.overtime) for row in rows if row.group}
    book.own_parts.update(map(own_parts.idle_group_code, named - {group.name for group in problem.groups}))
    book.own_parts.add(own_parts.calendar_code(problem))
    _write_settings(book, problem)
    hidden_in = {hidden.sheet: hidden for hidden in problem.layout.hidden_in_other_sheets}
    for name, cells in problem.layout.other_sheets:
        _write_other(book, name, cells, hidden_in.get(name, Hidden(sheet=name)))


def _write_moves(book: BookWriter, problem: Problem) -> None:
    names = list(dict.fromkeys([g.name for g in problem.groups] + [g for pair in problem.moves for g in pair]))
    moves = ([Styled(a, Look(bold=True)), *(problem.moves.get((a, b), 0) for b in names)] for a in names)
    hidden = problem.layout.hidden_in(columns.MOVES_SHEET)
    headers = ["From", *names]
    sheet = book.table(columns.MOVES_SHEET, headers, moves, hidden_rows=_places_named(hidden, names))
    keys = {name_key(str(title)) for title in hidden.columns}  # Moves may have spelled a group otherwise
    hide(sheet, replace(hidden, columns=tuple(title for title in headers if name_key(title) in keys)), headers)


def _write_settings(book: BookWriter, problem: Problem) -> None:
    settings = problem.settings
    notation = kinds.Notation(problem.settings.start)
    ours = [(column.name, columns.SETTINGS.cell(settings, column, notation)) for column in columns.SETTINGS.columns]
    stated = [(name, value) for name, value in ours if value is not None]
    rivals = [columns.SETTINGS[name] for name, _ in stated]
    for name, value in settings.extra:
        if value is not None:
            title = header_of(name, rivals)
            book.own_parts.add(own_parts.column_code(columns.SETTINGS.name, title))
            stated.append((title, value))
    hidden = problem.layout.hidden_in(columns.SETTINGS.name)
    headers = ["Setting", "Value"]
    sheet = book.table(
        columns.SETTINGS.name,
        headers,
        ([name, Styled(value, Look(align="left"))] for name, value in stated),
        hidden_rows=_places_named(hidden, [name for name, _ in stated]),
    )
    hide(sheet, hidden, headers)


def _write_other(book: BookWriter, name: str, cells: tuple[tuple[int, int, object], ...], hidden: Hidden) -> None:
    """A sheet of the user's own, with its values in their places."""
    is_taken = columns.is_generated(name, columns.EXPORT_MARK) or any(
        book.has(ours.name) and header_key(ours.name).removesuffix("s") == header_key(name).removesuffix("s")
        for ours in columns.NEWER_TABLES
    )
    last_column = max(column for _, column, _ in cells)
    sheet = book.sheet(f"Own {name}" if is_taken else name, [_OWN_WIDTH] * min(30, last_column))
    book.own_parts.add(own_parts.sheet_code(sheet.title))
    rows: dict[int, dict[int, object]] = defaultdict(dict)
    for row, column, value in cells:
        rows[row][column] = value
    # Text runs on into the next cell, but a date or a number that does not fit shows as ####.
    for column in {column for _, column, value in cells if not isinstance(value, str)}:
        column_of(sheet, column).width = _OWN_WIDTH
    for column in {column for _, column, value in cells if isinstance(value, date)}:
        column_of(sheet, column).width = DATE_WIDTH
    hidden_rows = set(hidden.rows)
    last = 0
    for row in sorted(rows):
        for _ in range(min(row - last - 1, _SPARSE_BEYOND)):  # a stray far cell is drawn in, not padded out to
            book.append(sheet, [])
        book.append(sheet, map(rows[row].get, range(1, max(rows[row]) + 1)), hidden=row in hidden_rows)
        last = row
    hide(sheet, hidden, range(1, last_column + 1))


def _places_named(hidden: Hidden, names: Sequence[str]) -> set[int]:
    keys = set(map(header_key, hidden.row_names))
    return {place for place, name in enumerate(names) if header_key(name) in keys}
