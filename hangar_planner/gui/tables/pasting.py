"""Where pasted and filled cells go in a table."""

from __future__ import annotations

from collections.abc import Sequence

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


def pasted(model: SheetModel, chosen: Sequence[Place], rows: list[list[str]]) -> dict[int, dict[Key, str]]:
    """From the top left of the chosen cells, or below the last row. A header row says which column is which.

    A single value fills all the chosen cells. Raises FileError if the cells do not fit.
    """
    if not rows:
        raise FileError("There is no text on the clipboard. Copy some cells first.")
    if chosen and len(rows) == len(rows[0]) == 1:
        return filled(model, chosen, rows[0][0])
    top, left = min(chosen, default=(model.rowCount() if model.can_grow else 0, 0))
    keys = model.keys_for(rows[0]) if len(rows) > 1 else None
    if keys is None:
        keys = model.keys[left:]
    else:
        rows = rows[1:]
    if any(any(cells[len(keys) :]) for cells in rows):
        raise FileError("That is more columns than the table has from here.")
    entries: dict[int, dict[Key, str]] = {}
    for cells in rows:
        row = model.row_at(top + len(entries))
        if row >= model.size() and not any(cell.strip() for cell in cells):
            continue
        if row >= model.size() and not model.can_grow:
            raise FileError("That is more rows than the table has from here.")
        entries[row] = dict(zip(keys, cells, strict=False))
    return entries
