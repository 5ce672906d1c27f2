"""How the user's workbook looked. A problem carries this for its exports, and no plan depends on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from hangar_planner.model.problem import Row

Visibility = Literal["visible", "hidden", "veryHidden"]


@dataclass(frozen=True, kw_only=True)
class Hidden:
    """What the user had hidden of one sheet. `files.cells.Sheet.hidden_parts` makes one.

    `sheet` is the name that `Layout` knows it by: ours for a table ("Tasks", "Moves", "Settings"), else the user's.
    `state` is that of the whole sheet; Excel's Unhide does not list a "veryHidden" one.
    `columns` holds titles for a table, as in `Layout.columns`, and numbers from 1 for one of the other sheets.
    `rows` holds the numbers of the rows as they were read, which a table's rows carry in `Row.row`.
    `row_names` holds the same rows by their first cell, for Moves and Settings, whose rows carry no number. In a
    plan made of two files it holds the ids or names of the other tables' hidden rows too.
    """

    sheet: str
    state: Visibility = "visible"
    columns: tuple[str | int, ...] = ()
    rows: tuple[int, ...] = ()
    row_names: tuple[str, ...] = ()

    def places_among(self, rows: Sequence[Row]) -> set[int]:
        """Those of a table's hidden rows, from 0. A number that comes again further down is from another sheet."""
        numbers, names = set(self.rows), set(self.row_names)
        places = {place for place, row in enumerate(rows) if names and name_of(row) in names}
        for number, run in groupby(enumerate(rows), key=lambda pair: pair[1].row):
            if number in numbers:
                numbers.remove(number)
                places.update(place for place, _ in run)
        return places


def name_of(row: Row) -> str:
    """A task's id or another row's name. Shifts, absences and overtime have none."""
    return str(getattr(row, "id", "") or getattr(row, "name", ""))


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How the user's workbook looked, so that an export gives their columns and their own sheets back.

    `hidden_in_tables` has an entry for each sheet that was read into the problem and hides anything, and
    `hidden_in_other_sheets` for each such sheet of `other_sheets`. Exports keep all of it hidden.
    """

    columns: tuple[tuple[str, tuple[str, ...]], ...] = ()
    other_sheets: tuple[tuple[str, tuple[tuple[int, int, object], ...]], ...] = ()
    hidden_in_tables: tuple[Hidden, ...] = ()
    hidden_in_other_sheets: tuple[Hidden, ...] = ()

    def hidden_in(self, table: str) -> Hidden:
        return next((hidden for hidden in self.hidden_in_tables if hidden.sheet == table), Hidden(sheet=table))
