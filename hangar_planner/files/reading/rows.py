"""Turns the rows under a header into values, reporting each cell that cannot be read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from hangar_planner.files import columns, dates, kinds, numbers
from hangar_planner.files.cells import Padded, Percentage, Unreadable, header_key, name_key, tidy
from hangar_planner.files.columns import Column
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.error_cells import is_error_text
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.report import Report

_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum)\b.{0,40}|.{1,40} (sub)?total:?", re.IGNORECASE)
_TEXT_KINDS = (kinds.TEXT, kinds.NAME, kinds.NAMES, kinds.LINKS, kinds.TIME_OF_DAY, kinds.PATTERN)
KEPT = (fields.STATUS, fields.COMPLETE, fields.ONE_PERSON)
"""Fields whose columns are read and also stay the user's own, as no column of ours takes their place."""


@dataclass
class Record:
    """One row: its values by column, and the user's own cells."""

    row: int
    values: dict[Column, Any] = field(default_factory=dict)
    extra: tuple[tuple[str, object], ...] = ()
    faulty: bool = False

    def arguments(self, wanted: Iterable[Column]) -> dict[str, Any]:
        known = {column.field: self.values[column] for column in wanted if column in self.values}
        return known | {"extra": self.extra, "row": self.row}


def plain(cell: object) -> object:
    """A cell that is only carried along, as a value that any file can hold."""
    if isinstance(cell, Unreadable):
        return cell.shown
    if isinstance(cell, Padded):
        return str(cell)
    return float(cell) if isinstance(cell, Percentage) else cell


class RowReader:
    """In an export, text is never an error."""

    def __init__(self, report: Report, notation: kinds.Notation, *, blank_errors: bool, is_export: bool) -> None:
        self.report = report
        self.notation = notation
        self._blank_errors = blank_errors
        self.is_export = is_export
        self.date_order_used = ""
        self._spellings: dict[tuple[str, str], str] = {}

    def learn_notation(self, tables: list[Located]) -> None:
        """Lets a cell that can be read only one way (25/03/2027, 1,5) settle those that can be read two."""
        texts = {
            tidy(cell)
            for located in tables
            for column, index in located.fields.items()
            if column.kind not in _TEXT_KINDS
            for row in located.sheet.rows.values()
            if isinstance(cell := row.get(index), str)
        }
        orders = set(filter(None, map(dates.date_order_in, texts)))
        marks = set(filter(None, map(numbers.decimal_mark_in, texts)))
        self.notation.date_order = self.notation.date_order or (orders.pop() if len(orders) == 1 else None)
        explained = (dates.order_explained(text, self.notation.date_order) for text in texts)
        self.date_order_used = min(filter(None, explained), default="")
        self.notation.decimal_mark = self.notation.decimal_mark or (marks.pop() if len(marks) == 1 else None)
        days = (cell for at in tables for cell in at.cells(at.fields.get(columns.SHIFTS["Days"])).values())
        self.notation.weekday_languages = dates.weekday_languages(map(kinds.as_text, days))

    def spelling(self, of: str, name: str) -> str:
        """The first spelling met of a name, whatever its case and spacing."""
        return self._spellings.setdefault((of, name_key(name)), name)

    def value(self, located: Located, row: int | None, place: Column | int, kind: kinds.Kind, cell: object) -> Any:
        """The cell's value, or None if it counts as empty. A fault is reported, then raised."""
        try:
            if isinstance(cell, str) and is_error_text(cell) and kind is not kinds.TEXT and not self.is_export:
                cell = Unreadable.error(cell)
            if isinstance(cell, Unreadable):
                if not self._blank_errors:
                    raise BadValue(cell.reason, "Error cells are empty")
                self.report.note(located.remark("An error cell was taken as empty.", row, place))
                return None
            return kind.read(tidy(cell) if isinstance(cell, str) and kind is not kinds.TEXT else cell, self.notation)
        except BadValue as error:
            fault = located.remark(str(error), row, place, error.asks)
            index = located.fields.get(place) if isinstance(place, Column) else place
            if index and self.report.is_new_question(fault):
                fault = replace(fault, samples=located.samples(index))
            self.report.fault(fault)
            raise
        finally:
            while self.notation.notes:
                self.report.note(located.remark(self.notation.notes.pop(), row, place))

    def cell(self, located: Located, column: Column, cells: dict[int, object]) -> object:
        """A field's cell in a row, joined with the time of day beside it or with the rest of its list."""
        cell = cells.get(located.fields.get(column, 0))
        if column in fields.SPREADABLE and located.continued:
            parts = [cell, *(cells.get(index) for index, other in located.continued.items() if other is column)]
            errors = (part for part in parts if isinstance(part, Unreadable))
            return next(errors, ";".join(kinds.as_text(part) for part in parts if part is not None) or None)
        clock = cells.get(located.fields.get(fields.CLOCKS[column], 0)) if column in fields.CLOCKS else None
        if isinstance(clock, Unreadable):
            return cell if self._blank_errors else clock
        if clock is None:
            return cell
        if cell is None and column.field == "end":  # a few hours of one day
            cell = cells.get(located.fields[located.table["From"]])
        if cell is None:
            raise BadValue("There is a time of day for this, but no date.")
        return dates.at_time(cell, clock, self.notation.date_order)

    def records(self, located: Located) -> Iterator[Record]:
        read = [
            (
                column,
                located.fields.get(column, 0),
                located.kind_of(column),
                self._is_joined(located, column),
                fields.is_needed(column),
            )
            for column in located.readable
            if column.field not in ("clock", "ticks") and column not in KEPT
        ]
        used = located.used
        others = {i: title for i, title in located.headers.items() if i not in used or used[i] in KEPT}
        for number, cells in self.data_rows(located):
            extra = tuple((others[i], plain(cells[i])) for i in sorted(cells) if i in others) if others else ()
            record = Record(number, extra=extra)
            for column, index, kind, is_joined, is_needed in read:
                try:
                    cell = self._joined(located, number, column, cells) if is_joined else cells.get(index)
                    value = None if cell is None else self.value(located, number, column, kind, cell)
                except BadValue:
                    record.faulty = True
                    continue
                if value is not None:
                    record.values[column] = self._respelled(located, number, column, value)
                elif is_needed:
                    self.report.fault(located.remark(f"{column.name} is empty, but is needed.", number, column))
                    record.faulty = True
            yield record

    @staticmethod
    def _is_joined(located: Located, column: Column) -> bool:
        return fields.CLOCKS.get(column) in located.fields or column in located.continued.values()

    def _joined(self, located: Located, row: int, column: Column, cells: dict[int, object]) -> object:
        try:
            return self.cell(located, column, cells)
        except BadValue as error:
            place = column if error.asks else fields.CLOCKS[column]
            self.report.fault(located.remark(str(error), row, place, error.asks))
            raise

    def data_rows(self, located: Located) -> Iterator[tuple[int, dict[int, object]]]:
        """The rows below the header, less totals, repeated headers and remarks, each of which is noted."""
        required = [index for column, index in located.fields.items() if fields.is_needed(column)]
        keys = required + [index for column, index in located.fields.items() if column.field == "id"]
        used = located.used
        rows = [(number, cells) for number, cells in located.sheet.rows.items() if number > located.row]
        last_whole = max((number for number, cells in rows if all(i in cells for i in required)), default=located.row)
        for number, cells in rows:
            whole = all(index in cells for index in required)
            named = [cells.get(index) for index in keys] if whole else list(cells.values())
            is_apart = len(cells) == 1 and number - 1 not in located.sheet.rows and number > located.row + 1
            if whole and keys and all(header_key(cells.get(i)) == header_key(located.headers[i]) for i in keys):
                skipped = "A repeat of the header was skipped."
            elif is_total(named, whole=whole):
                skipped = "A total row was skipped."
            elif cells.keys().isdisjoint(used):
                skipped = "A row with nothing in the table's own columns was skipped."
            elif _is_remark(located, cells) and (
                (not whole and number > last_whole + 1) or (is_apart and located.table is columns.ABSENCES)
            ):
                skipped = f'A remark below the table was skipped: "{kinds.as_text(next(iter(cells.values())))[:60]}".'
            else:
                yield number, cells
                continue
            self.report.note(located.remark(skipped, number, None))

    def _respelled(self, located: Located, row: int, column: Column, value: Any) -> Any:
        def spelled(of: str, name: str) -> str:
            if (first := self.spelling(of, name)) != name:
                self.report.note(located.remark(f'"{name}" was read as "{first}".', row, column))
            return first

        if column.kind in (kinds.NEEDS, kinds.OTHER_GROUPS):
            return tuple((spelled("groups", group), amount) for group, amount in value)
        if column.kind is kinds.STATES:
            return tuple((spelled("systems", system), spelled("states", state)) for system, state in value)
        if column.names in (None, "people") or column is columns.PEOPLE["Groups"]:  # settled with the people
            return value
        return (
            spelled(column.names, value) if isinstance(value, str) else tuple(spelled(column.names, v) for v in value)
        )


def _is_remark(located: Located, cells: dict[int, object]) -> bool:
    """One cell of text, or a date where none belongs. A date in a column of dates is a row half filled in."""
    if len(cells) > 1:
        return False
    ((index, cell),) = cells.items()
    column = located.used.get(index)
    if column is not None and column.kind in kinds.MOMENTS:
        return isinstance(cell, str) and not is_date(cell) and not re.match(r"(?i)day ?\d|\d", cell)
    return isinstance(cell, str | datetime)


def is_total(cells: list[object], *, whole: bool) -> bool:
    """A row with all its names filled in is work, even if one of them is 'Total rebuild'."""
    texts = [cell.strip() for cell in cells if isinstance(cell, str)]
    if whole:
        return bool(texts) and all(header_key(text) in ("total", "grandtotal", "subtotal") for text in texts)
    return any(map(_TOTAL.fullmatch, texts))
