"""Where pasted cells go in the roster. Dates above them and names beside them say so, and else the cursor does."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from hangar_planner.files import kinds
from hangar_planner.files.cells import name_key
from hangar_planner.files.errors import BadValue, FileError
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.tables import pasting
from hangar_planner.gui.tables.roster_model import RosterModel
from hangar_planner.gui.tables.sheet_model import Key
from hangar_planner.model.wording import listing


def pasted(model: RosterModel, chosen: Sequence[pasting.Place], rows: list[list[str]]) -> dict[int, dict[Key, str]]:
    """Totals, and columns under a heading that is no date, are left out. Raises FileError if the cells do not fit."""
    if not rows or len(rows) == len(rows[0]) == 1:
        return pasting.pasted(model, chosen, rows, {})
    top, left = min(chosen, default=(0, 0))
    days: list[int | None] = [_day_in(model, cell) for cell in rows[0]]
    has_dates = len(rows) > 1 and any(day is not None for day in days)
    if has_dates:
        rows = rows[1:]
    known = {name_key(str(name)): row for row, name in enumerate(model.identities())}
    has_names = any(name_key(cells[0]) in known for cells in rows)
    if not has_dates and not has_names:
        rows = pasting.repeated(rows, chosen)
    if not has_dates:
        first = model.keys[max(1, left)]
        assert isinstance(first, int)
        days = [None] if has_names else []
        days += range(first, first + max(map(len, rows)))
    places = _by_name(model, known, rows) if has_names else _from_cursor(model, top, rows)
    return {
        row: {day: text for day, text in zip(days, cells, strict=False) if day is not None}
        for row, cells in places.items()
    }


def _day_in(model: RosterModel, heading: str) -> int | None:
    """A bare number is a shift code or a total, and never a number of minutes."""
    problem = model.view.problem
    if problem.settings.start is None and not heading.strip().casefold().startswith("day"):
        return None
    try:
        minute = kinds.DATE.read(" ".join(heading.split()), local_notation().typed_into(problem))
    except BadValue:
        return None
    return model.days.attendance.day_of(minute)


def _holds_shifts(cells: Sequence[str]) -> bool:
    """Unlike an empty row, or one of totals."""
    return any(cell.strip() and not cell.strip().isdigit() for cell in cells)


def _by_name(model: RosterModel, known: dict[str, int], rows: list[list[str]]) -> dict[int, list[str]]:
    strangers = [cells[0] for cells in rows if name_key(cells[0]) not in known and _holds_shifts(cells[1:])]
    if strangers:
        names = listing(f'"{name}"' for name in strangers)
        raise FileError(f"There is nobody called {names}. Add them under People first, or leave those rows out.")
    found = {known[name_key(cells[0])]: cells for cells in rows if name_key(cells[0]) in known}
    return {row: cells for row, cells in found.items() if model.person_at(row) is not None}


def _from_cursor(model: RosterModel, top: int, rows: list[list[str]]) -> dict[int, list[str]]:
    places = {}
    for row, cells in zip(map(model.row_at, count(top)), rows, strict=False):
        if model.person_at(row) is not None:
            places[row] = cells
        elif _holds_shifts(cells):
            raise FileError("That is more rows than there are people from here.")
    return places
