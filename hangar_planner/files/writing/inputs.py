"""The input sheets, which make an export a valid input."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import header_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.writing.sheets import Book, Look, Styled
from hangar_planner.model.problem import Problem, Row

_ALWAYS = {
    "Tasks": ("Task",),
    "Aircraft": ("Arrival", "Due"),
    "Groups": ("Crews",),
    "Shifts": ("Group", "Days", "Crews"),
}
_SPARSE_BEYOND = 2_000


def arrangement(table: Table, rows: Sequence[Row], problem: Problem) -> list[Column | str]:
    """The columns to show: the user's own order first, then any that have gained a value. A str is a user's column."""
    as_read = dict(problem.layout.columns).get(table.name, ())
    own = dict.fromkeys(title for row in rows for title, _ in row.extra)
    by_name = {column.name: column for column in table.columns}
    arranged: list[Column | str] = [
        title if title in own else by_name[title] for title in as_read if title in own or title in by_name
    ]
    for column in table.columns:
        if any(isinstance(other, Column) and other.field == column.field for other in arranged):
            continue
        default = table.defaults.get(column.field)
        # Written even if empty, where a user's column would otherwise be taken for it on import.
        shadowed = any(table.find(title) is column for title in own)
        wanted = column.required or column.name in _ALWAYS.get(table.name, ()) or shadowed
        if wanted or any(getattr(row, column.field) != default for row in rows):
            arranged.insert(0 if column.field == "id" else len(arranged), column)
    if table is columns.TASKS and not any(getattr(c, "field", "") in ("duration", "man_hours") for c in arranged):
        arranged.append(table["Duration (min)"])
    return arranged + [title for title in own if title not in arranged]


def _write_table(book: Book, table: Table, rows: Sequence[Row], problem: Problem) -> None:
    arranged, notation = arrangement(table, rows, problem), kinds.Notation(problem.settings.start)
    if columns.TASKS["Duration (min)"] in arranged and columns.TASKS["Duration (h)"] in arranged:
        arranged.remove(columns.TASKS["Duration (h)"])  # two copies of one value would have to be edited together
    ours = {header_key(column.name) for column in table.columns}
    headers = [c.name if isinstance(c, Column) else f"{c} (own)" if header_key(c) in ours else c for c in arranged]

    def cell(row: Row, own: dict[str, object], column: Column | str) -> object:
        if isinstance(column, str):
            return own.get(column)
        explicit = column.field == "days" or (table is columns.GROUPS and column.field == "crews")
        return (
            column.kind.write(getattr(row, column.field), notation) if explicit else table.cell(row, column, notation)
        )

    book.table(
        table.name, headers, ([cell(row, own, c) for c in arranged] for row in rows for own in [dict(row.extra)])
    )


def write_inputs(book: Book, problem: Problem) -> None:
    as_read = dict(problem.layout.columns)
    for table in columns.ROW_TABLES:
        rows = getattr(problem, table.field)
        if rows or table is columns.TASKS or table.name in as_read:
            _write_table(book, table, rows, problem)
        if table is columns.GROUPS and problem.moves:
            names = list(dict.fromkeys([g.name for g in problem.groups] + [g for pair in problem.moves for g in pair]))
            moves = ([Styled(a, Look(bold=True)), *(problem.moves.get((a, b), 0) for b in names)] for a in names)
            book.table(columns.MOVES_SHEET, ["From", *names], moves)
    settings, notation = problem.settings, kinds.Notation(problem.settings.start)
    values = [(column.name, columns.SETTINGS.cell(settings, column, notation)) for column in columns.SETTINGS.columns]
    left = Look(align="left")
    book.table(
        "Settings",
        ["Setting", "Value"],
        ([name, Styled(v, left)] for name, v in (*values, *settings.extra) if v is not None),
    )
    for name, cells in problem.layout.other_sheets:
        _write_other(book, name, cells)


def _write_other(book: Book, name: str, cells: tuple[tuple[int, int, object], ...]) -> None:
    """A sheet of the user's own, with its values in their places."""
    generated = columns.is_generated(name, columns.EXPORT_MARK)
    sheet = book.sheet(f"Own {name}" if generated else name, [18] * min(30, max(column for _, column, _ in cells)))
    rows: dict[int, dict[int, object]] = defaultdict(dict)
    for row, column, value in cells:
        rows[row][column] = value
    last = 0
    for row in sorted(rows):
        for _ in range(min(row - last - 1, _SPARSE_BEYOND)):  # a stray far cell is drawn in, not padded out to
            sheet.append([])
        book.append(sheet, (rows[row].get(column) for column in range(1, max(rows[row]) + 1)))
        last = row
    sheet.close()
