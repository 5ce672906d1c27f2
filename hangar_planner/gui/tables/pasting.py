"""Where pasted and filled cells go in a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count

from hangar_planner.files.errors import FileError
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.gui.tables.sheet_model import Key, SheetModel

Place = tuple[int, int]
"""A cell's row and column as they are shown."""


def filled(model: SheetModel, places: Sequence[Place], text: str) -> dict[int, dict[Key, str]]:
    """The same text for each of these cells."""
    entries: dict[int, dict[Key, str]] = {}
    for down, across in places:
        entries.setdefault(model.row_at(down), {})[model.keys[across]] = text
    return entries


def filled_down(model: SheetModel, places: Sequence[Place]) -> dict[int, dict[Key, str]]:
    """The top row of these cells for the rows below it. A single row takes the row above."""
    rows = {down for down, _ in places}
    source = min(rows, default=0) - (len(rows) == 1)
    entries: dict[int, dict[Key, str]] = {}
    for down, across in places:
        if 0 <= source < down:
            key = model.keys[across]
            entries.setdefault(model.row_at(down), {})[key] = as_typed(model.content(model.row_at(source), key))
    return entries


def repeated(rows: list[list[str]], places: Sequence[Place]) -> list[list[str]]:
    """As in Excel, a block is repeated across chosen cells that hold it a whole number of times."""
    height, width = len({down for down, _ in places}), len({across for _, across in places})
    if not places or height * width != len(places) or height % len(rows) or any(width % len(cells) for cells in rows):
        return rows
    return [cells * (width // len(cells)) for cells in rows] * (height // len(rows))


def pasted(
    model: SheetModel, chosen: Sequence[Place], rows: list[list[str]], meanings: Mapping[str, Key]
) -> dict[int, dict[Key, str]]:
    """From the top left of the chosen cells, or below the last row. A header row says which column is which.

    `meanings` gives the columns for headers that the table does not know. Rows that come with a header and their
    ids or names go to the rows of those, or below the last, and never over others.
    A single value fills all the chosen cells. Raises FileError if the cells do not fit.
    """
    if not rows:
        raise FileError("There is no text on the clipboard. Copy some cells first.")
    if chosen and len(rows) == len(rows[0]) == 1:
        return filled(model, chosen, rows[0][0])
    top, left = min(chosen, default=(model.rowCount() if model.can_grow else 0, 0))
    keys = model.keys_for(rows[0]) if len(rows) > 1 else None
    is_by_name = False
    if keys is None:
        keys = model.keys[left:]
    else:
        keys = [meanings.get(key, key) if isinstance(key, str) else key for key in keys]
        rows = rows[1:]
        is_by_name = model.name_key is not None and model.name_key in keys and model.row_at(top) < model.size()
    if any(any(cells[len(keys) :]) for cells in rows):
        raise FileError("That is more columns than the table has from here.")
    if is_by_name:
        return _by_name(model, [dict(zip(keys, cells, strict=False)) for cells in rows if any(map(str.strip, cells))])
    entries: dict[int, dict[Key, str]] = {}
    for cells in rows:
        row = model.row_at(top + len(entries))
        if row >= model.size() and not any(cell.strip() for cell in cells):
            continue
        if row >= model.size() and not model.can_grow:
            raise FileError("That is more rows than the table has from here.")
        entries[row] = dict(zip(keys, cells, strict=False))
    return entries


def _by_name(model: SheetModel, rows: list[dict[Key, str]]) -> dict[int, dict[Key, str]]:
    known = {name: row for row, name in enumerate(model.identities())}
    new_rows = count(model.size())
    entries = {}
    for texts in rows:
        row = known.pop(texts.get(model.name_key, "").strip(), None)
        entries[next(new_rows) if row is None else row] = texts
    return entries


def unknown_headers(model: SheetModel, rows: list[list[str]]) -> dict[str, list[str]]:
    """The pasted headers that would become new columns of the user's own, each with its filled cells."""
    keys = model.keys_for(rows[0]) if len(rows) > 1 else None
    unknown = {}
    for place, key in enumerate(keys or ()):
        cells = [row[place] for row in rows[1:] if place < len(row) and row[place].strip()]
        if isinstance(key, str) and key not in model.keys and cells:
            unknown[key] = cells
    return unknown
