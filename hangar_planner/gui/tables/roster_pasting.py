"""Where pasted cells go in the roster. Days above them and names beside them say so, and else the cursor does."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from hangar_planner.files.cells import name_key
from hangar_planner.files.errors import FileError
from hangar_planner.gui.tables import pasted_days, pasting
from hangar_planner.gui.tables.roster_model import RosterModel
from hangar_planner.gui.tables.sheet_model import Key
from hangar_planner.model.wording import listing


def pasted(model: RosterModel, chosen: Sequence[pasting.Place], rows: list[list[str]]) -> dict[int, dict[Key, str]]:
    """Totals, and columns under a heading that is no date, are left out. Raises FileError if the cells do not fit."""
    if not rows or len(rows) == len(rows[0]) == 1:
        return pasting.pasted(model, chosen, rows, {})
    top, left = min(chosen, default=(0, 0))
    cursor = model.keys[max(1, left)]
    assert isinstance(cursor, int)
    known = {name_key(str(name)): row for row, name in enumerate(model.identities())}
    first_named = next((place for place, cells in enumerate(rows) if name_key(cells[0]) in known), None)
    if first_named is None:
        days, rows = _days_without_names(model, rows, cursor)
        if not days:
            rows = pasting.repeated(rows, chosen)
        places = _from_cursor(model, top, rows)
    else:
        days, headings = _days_above_names(model, rows[:first_named], cursor)
        places = _by_name(model, known, rows[headings:])
    if not days:
        first_column = 0 if first_named is None else 1
        days = dict(zip(range(first_column, max(map(len, rows))), count(cursor), strict=False))
    return {
        row: {day: cells[index] for index, day in days.items() if index < len(cells)} for row, cells in places.items()
    }


def _days_without_names(
    model: RosterModel, rows: list[list[str]], cursor: int
) -> tuple[dict[int, int], list[list[str]]]:
    """By column, the days that the first row gives, and the rows of shifts. Numbers may be shift codes instead."""
    if len(rows) < 2:
        return {}, rows
    if dated := pasted_days.dates_in(model, rows[0]):
        return dated, rows[1:]
    codes = {code.name for code in model.view.problem.shift_codes}
    numbers = pasted_days.numbers_in(rows[0], 2)
    if len(numbers) < sum(bool(cell.strip()) for cell in rows[0]) or codes.intersection(rows[0]) or not numbers:
        return {}, rows
    return pasted_days.numbered_days(model, numbers, rows[:1], cursor), rows[1:]


def _days_above_names(model: RosterModel, above: list[list[str]], cursor: int) -> tuple[dict[int, int], int]:
    """By column, the days that head the people's rows, and how many rows the heading takes."""
    for place, cells in enumerate(above):
        days = pasted_days.dates_in(model, ["", *cells[1:]])
        numbers = pasted_days.numbers_in(["", *cells[1:]], 1)
        if len(numbers) > len(days):
            days = pasted_days.numbered_days(model, numbers, above, cursor)
        if days:
            has_weekdays_below = any(map(pasted_days.is_weekdays, above[place + 1 : place + 2]))
            return days, place + 1 + has_weekdays_below
    if any(cell.strip().isdigit() for cells in above for cell in cells[1:]):
        raise FileError("The numbers above the names are not days in their order. Leave that row out, or use dates.")
    return {}, 0


def _holds_shifts(cells: Sequence[str]) -> bool:
    """Unlike an empty row, or one of totals."""
    return any(cell.strip() and not cell.strip().isdigit() for cell in cells)


def _by_name(model: RosterModel, known: dict[str, int], rows: list[list[str]]) -> dict[int, list[str]]:
    strangers = [cells[0] for cells in rows if name_key(cells[0]) not in known and _holds_shifts(cells[1:])]
    if strangers:
        names = listing(f'"{name}"' for name in strangers)
        raise FileError(f"There is nobody called {names}. Add them under People first, or leave those rows out.")
    found: dict[int, list[str]] = {}
    for cells in (cells for cells in rows if name_key(cells[0]) in known):
        row = known[name_key(cells[0])]
        if row in found and _holds_shifts(cells[1:]):
            raise FileError(f"{cells[0]} has two rows. Paste one month at a time.")
        found.setdefault(row, cells)
    return {row: cells for row, cells in found.items() if model.person_at(row) is not None}


def _from_cursor(model: RosterModel, top: int, rows: list[list[str]]) -> dict[int, list[str]]:
    places = {}
    for row, cells in zip(map(model.row_at, count(top)), rows, strict=False):
        if model.person_at(row) is not None:
            places[row] = cells
        elif _holds_shifts(cells):
            raise FileError("That is more rows than there are people from here.")
    return places
