"""A sheet as it comes from any kind of file: only its filled cells, by row and column from 1."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.model.workbook_layout import Hidden, Visibility

Merged = tuple[int, int, int, int]  # first row, first column, last row, last column
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


@dataclass(frozen=True)
class Unreadable:
    """An error cell, or a formula that was saved without its result."""

    shown: str
    reason: str

    @classmethod
    def error(cls, shown: str = "#ERROR") -> Unreadable:
        return cls(shown, f"The cell shows the error {shown}. Mend its formula or type a value.")

    @classmethod
    def no_result(cls) -> Unreadable:
        reason = "The formula was saved without its result. Open the file in Excel, save it, and try again."
        return cls("(formula)", reason)


class Padded(int):
    """A number that the sheet shows with leading zeros."""

    digits = 0

    def __str__(self) -> str:
        return f"{int(self):0{self.digits}}"


class Percentage(float):
    """A number that the sheet shows times a hundred, with a percent sign."""


@dataclass
class Sheet:
    """`hidden` is true of any hidden sheet, and `very_hidden` of one that Excel's Unhide does not list.

    `hidden_rows` and `hidden_columns` hold the numbers of those that have a value and cannot be seen: hidden by hand,
    by a filter or by a folded outline, or of no size.
    `footer` and `filtered_columns`, the columns under the filter's buttons, are known only for xlsx.
    `merged_across` has, by row, the first and last column of each cell that is merged sideways.
    `indents` has, by row and column, the number of spaces that were taken off the front of a text file's cell.
    """

    name: str
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    hidden: bool = False
    very_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    footer: str = ""
    filtered_columns: range = range(0)
    merged_across: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)

    def add(self, number: int, cells: Iterable[tuple[int, object]]) -> None:
        filled = {column: value for column, value in cells if not is_blank(value)}
        if filled:
            self.rows[number] = filled
            if len(self.rows) > limits.rows_in(self.name):
                raise too_many_rows(self.name)
            if len(filled) > limits.COLUMNS:
                message = f"The row has more than {limits.COLUMNS:,} filled columns, the most that can be read."
                raise FileError([Remark(message, self.name, number)])

    def hide(self, rows: Iterable[range], columns: Iterable[range]) -> None:
        """Marks the filled ones among these rows and columns. Call it once the cells have been added."""
        self.hidden_rows = _within(self.rows, rows)
        if spans := list(columns):
            self.hidden_columns = _within(set().union(*self.rows.values()), spans)

    def hidden_parts(self, name: str, titles: Mapping[int, str] | None = None) -> Hidden | None:
        """The entry for `Layout` under this name, or None if nothing is hidden.

        For a table, `titles` gives each column's title by its number. Leave it out for a sheet of the user's own.
        """
        state: Visibility = "visible"
        if self.very_hidden:
            state = "veryHidden"
        elif self.hidden:
            state = "hidden"
        numbers = sorted(self.hidden_columns)
        columns = tuple(numbers) if titles is None else tuple(titles[number] for number in numbers if number in titles)
        rows = tuple(sorted(self.hidden_rows))
        first_cells = (cells[min(cells)] for number, cells in self.rows.items() if number in self.hidden_rows)
        row_names = tuple(map(str, first_cells)) if name in ("Moves", "Settings") else ()
        parts = Hidden(sheet=name, state=state, columns=columns, rows=rows, row_names=row_names)
        return None if parts == Hidden(sheet=name) else parts

    def spread(self, ranges: Iterable[Merged]) -> None:
        """A cell merged downwards belongs to each of its rows that holds anything else."""
        last = max(self.rows, default=0)
        budget = limits.CELLS
        for top, left, bottom, right in ranges:
            if right > left:
                self.merged_across.setdefault(top, []).append((left, right))
            if (value := self.rows.get(top, {}).get(left)) is not None:
                budget -= min(bottom, last) - top
                if budget < 0:
                    raise FileError([Remark("The merged cells cover more rows than can be read.", self.name, top)])
                for number in range(top + 1, min(bottom, last) + 1):
                    if number in self.rows:
                        self.rows[number].setdefault(left, value)


@dataclass
class Book:
    sheets: list[Sheet]
    notes: list[Remark] = field(default_factory=list)
    title: str = field(default="", kw_only=True)
    """The file's name without its ending."""


def _within(numbers: Iterable[int], spans: Iterable[range]) -> set[int]:
    """A span may run to the sheet's millionth row, so none is walked through."""
    ordered = sorted(numbers)
    found: set[int] = set()
    for span in spans:
        found.update(ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)])
    return found


def too_many_rows(sheet: str) -> FileError:
    most = limits.TASKS if limits.rows_in(sheet) == limits.ROWS else limits.PIECES
    message = f"The sheet has more than {most:,} rows, the most that a plan may have. Split the work."
    return FileError([Remark(message, sheet)])


def too_many_cells() -> FileError:
    return FileError(f"The file has more than {limits.CELLS:,} filled cells, the most that can be read.")


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not tidy(value))


def tidy(text: str) -> str:
    """Without the outer and invisible spaces that copying leaves, and with each accent in one spelling."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text).translate(_INVISIBLE).replace("\xa0", " ").strip()


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, letter width or a final full stop."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
    return "".join(plain.casefold().split()).removesuffix(".")


def header_key(header: object) -> str:
    """Equal for headers that differ only in case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(header)).casefold())
