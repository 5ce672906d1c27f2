"""Tables with groups across the top: the moves, and tasks in the paper's layout."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import islice

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Sheet, header_key
from hangar_planner.files.columns import Column
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading.fields import BARE_DURATION, HOURS, MATRIX, MINUTES
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.rows import Record, RowReader

_TIMES = re.compile(r"[\d\s.,;:()\[\]hmin/–-]+")
_NOTHING = ("-", "–", "—")


def _located(sheet: Sheet, number: int) -> Located:
    """The names down the side stand in the leftmost column, whose header may be empty."""
    headers = {index: kinds.as_text(cell) for index, cell in sorted(sheet.rows[number].items())}
    side = min(min(cells) for n, cells in sheet.rows.items() if n >= number)
    return Located(sheet, number, {side: "From"} | headers, {columns.TASKS["Aircraft"]: side})


def locate_moves(sheet: Sheet) -> Located:
    first_rows = list(islice(sheet.rows, 50))
    marked = (n for n in first_rows if header_key(sheet.rows[n][min(sheet.rows[n])]) in ("from", "fromto"))
    number = next(marked, None) or next((n for n in first_rows if len(sheet.rows[n]) > 1), first_rows[0])
    return _located(sheet, number)


def read_moves(sheet: Sheet, reader: RowReader, groups: set[str]) -> dict[tuple[str, str], int]:
    located = locate_moves(sheet)
    number = located.row
    side = min(located.headers)

    def group(row: int, index: int, cell: object, seen: set[str]) -> str:
        name = reader.spelling("groups", reader.value(located, row, index, kinds.NAME, cell) or "")
        if name in seen:
            reader.report.fault(located.remark(f"{name} stands here twice.", row, index))
        elif name not in groups:
            reader.report.note(located.remark(f"No task is done by {name}, so its moves are not used.", row, index))
        seen.add(name)
        return name

    moves: dict[tuple[str, str], int] = {}
    across: dict[int, str] = {}
    seen_across: set[str] = set()
    seen_down: set[str] = set()
    for index, cell in sheet.rows[number].items():
        with suppress(BadValue):
            if index != side:
                across[index] = group(number, index, cell, seen_across)
    for row, cells in reader.data_rows(located):
        with suppress(BadValue):
            if side not in cells:
                reader.report.fault(located.remark("The row names no group to move from.", row, side))
                continue
            source = group(row, side, cells[side], seen_down)
            for index, cell in cells.items():
                with suppress(BadValue):
                    if index in across and cell not in _NOTHING:
                        moves[source, across[index]] = reader.value(located, row, index, kinds.MINUTES, cell) or 0
                    elif index != side and index not in sheet.rows[number]:
                        reader.report.fault(located.remark("The column names no group to move to.", row, index))
    return moves


def locate_matrix(sheet: Sheet) -> Located | None:
    """Aircraft down the side, groups across the top, and nothing but times in between."""
    number = next((n for n in islice(sheet.rows, 50) if len(sheet.rows[n]) > 1), None)
    if number is None:
        return None
    located = _located(sheet, number)
    side = min(located.headers)
    if any(
        columns.TASKS.find(title) or header_key(title) == "duration" for i, title in located.headers.items() if i > side
    ):
        return None
    body = [cell for n, cells in sheet.rows.items() if n > number for index, cell in cells.items() if index > side]
    timely = sum(not isinstance(cell, str) or bool(_TIMES.fullmatch(cell)) for cell in body)
    located.table = MATRIX
    return located if body and timely >= 0.9 * len(body) else None


def matrix_records(located: Located, reader: RowReader, unit: Column | None) -> list[Record]:
    """One task for each time in a cell, in steps."""
    sheet = located.sheet
    side = min(located.headers)
    tasks = columns.TASKS
    titles = [sheet.name, *(str(c) for n, cells in sheet.rows.items() if n <= located.row for c in cells.values())]
    for pattern, stated in ((r"\bmin(s|utes)?\b", MINUTES), (r"\(h\)|\b(hours|hrs)\b", HOURS)):
        unit = unit or (stated if re.search(pattern, " ".join(titles), re.IGNORECASE) else None)
    column = unit or BARE_DURATION
    records = []
    for row, cells in reader.data_rows(located):
        if side not in cells:
            reader.report.fault(located.remark("The row names no aircraft.", row, side))
            continue
        aircraft = reader.spelling("aircraft", kinds.as_text(cells[side]))
        for index, cell in sorted(cells.items()):
            if index == side or cell in _NOTHING or header_key(located.headers.get(index)) == "total":
                continue
            if index not in located.headers:
                reader.report.fault(located.remark("The column names no group.", row, index))
                continue
            group = reader.spelling("groups", re.sub(r" ?\((min|h)\)$", "", located.headers[index]))
            with suppress(BadValue):
                for step, time in enumerate(_times(cell, located, row, index, reader, unit), 1):
                    value = reader.value(located, row, index, column.kind, time)
                    values = {tasks["Aircraft"]: aircraft, tasks["Group"]: group, tasks["Step"]: step, column: value}
                    records += [Record(row, values)] if value is not None else []
    return records


def _times(
    cell: object, located: Located, row: int, index: int, reader: RowReader, unit: Column | None
) -> list[object]:
    if not isinstance(cell, str):
        return [cell]
    text = cell.strip().strip("()[]")
    if re.fullmatch(r"\d+,\d+", text) and unit is not MINUTES and reader.notation.decimal_mark is None:
        message = f'"{cell}" could be one time with a decimal comma, or two times.'
        reader.report.fault(located.remark(message, row, index, "Decimal mark"))
    decimal_comma = reader.notation.decimal_mark == "," or (re.search(r"[;/\n]|\d,\d+,? ", text) and ", " not in text)
    separators = r"[;/\n]|, " if decimal_comma else r"[;/\n,]"
    if not re.search("[hm]", text):
        separators += r"|\s"
    return [part.strip() for part in re.split(separators, text) if part.strip()]
