"""Reads the rows of a status list or of labour bookings, and finds each one's task."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from hangar_planner.files import dates, kinds
from hangar_planner.files.cells import Percentage
from hangar_planner.files.columns import Column
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import BadValue, Remark
from hangar_planner.files.reading import progress_columns as c
from hangar_planner.files.reading import statuses, vocabulary
from hangar_planner.files.reading.cards import Cards
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import RowReader
from hangar_planner.model.problem import Task
from hangar_planner.model.progress import Status
from hangar_planner.model.wording import hours, listing

_QUESTIONS = ("Date order", "Decimal mark")
_MINUS = ("-", "\N{MINUS SIGN}")


@dataclass(frozen=True, kw_only=True)
class ProgressRow:
    """What one row says of one task. `status` is None if the file has no word on that at all."""

    row: int
    task: str
    status: Status | None = None
    is_held: bool = False
    """Its status is a word such as 'on hold' or 'awaiting parts'."""
    unknown_status: str = ""
    """Its status, if that is not understood and the rest of the row says how far the task is."""
    first_alike: int = 0
    """The first row that is the same in every cell. As a rule that is this one."""
    other_parts: tuple[str, ...] = ()
    """The tasks of other groups on the same card, which the row's status is about too."""
    closed: int | None = None
    percent: Decimal | None = None
    hours_left: Decimal | None = None
    minutes_left: int | None = None
    hold_until: int | None = None
    booked: Decimal | None = None
    spent: Decimal | None = None
    start: int | None = None
    end: int | None = None


@dataclass(frozen=True)
class ProgressRows:
    rows: list[ProgressRow]
    left_out: list[Remark]
    """One for each row that names no task of the plan or cannot be read. Its `samples` are its aircraft and card."""
    notes: list[str]
    asks: set[str]
    """The settings that would let more rows be read: 'Date order' and 'Decimal mark'."""
    refused: dict[str, int] = field(default_factory=dict)
    """The tasks that are named by a row which cannot be read, each with that row."""


def read_rows(at: Located, cards: Cards, notation: kinds.Notation) -> ProgressRows:
    """In a plan without dates, the file's dates are not read."""
    report = Report([])
    reader = RowReader(report, replace(notation, notes=[]), blank_errors=False, is_export=False)
    reader.learn_notation([at])
    rows: list[ProgressRow] = []
    left_out: list[Remark] = []
    refused: dict[str, int] = {}
    parser = _Parser(at, cards, reader)
    for number, cells in reader.data_rows(at) if c.CARD in at.fields else ():
        try:
            rows += parser.rows(number, cells)
        except BadValue as error:
            named = (cells.get(at.fields.get(column, 0), "") for column in (c.AIRCRAFT, c.CARD))
            samples = tuple(kinds.as_text(getattr(cell, "shown", cell)) for cell in named)
            left_out.append(replace(at.remark(str(error), number, parser.column, error.asks), samples=samples))
            refused |= {task.id: number for task in parser.tasks}
    taken_back = _taken_back(rows)
    for row in (row for row in rows if row.row in taken_back):
        remark = at.remark(taken_back[row.row], row.row, c.BOOKED)
        left_out.append(replace(remark, samples=(cards.find(row.task)[0].aircraft, row.task)))
    rows = [row for row in rows if row.row not in taken_back]
    notes = [note.message for note in report.notes]
    if reader.date_order_used:
        notes.append(reader.date_order_used)
    if parser.has_shares:
        notes.append(f"No number under {at.headers[at.fields[c.PERCENT]]} is above 1, so 1 is read as 100%.")
    if notation.start is None and not at.fields.keys().isdisjoint((c.START, c.END)):
        notes.append("The plan has no dates, so the file's are not used, and its hours count as totals.")
    return ProgressRows(rows, left_out, notes, {row.asks for row in left_out if row.asks in _QUESTIONS}, refused)


def _taken_back(rows: list[ProgressRow]) -> dict[int, str]:
    """The negative bookings and those that they cancel, by their rows, each with the reason to leave it out."""
    bookings = defaultdict(list)
    for row in rows:
        bookings[row.task, row.booked].append(row)
    reasons = {}
    for row in rows:
        if row.booked is None or row.booked >= 0:
            continue
        twins = bookings[row.task, -row.booked]
        if not twins:
            reasons[row.row] = f"The file has no booking of {hours(float(-row.booked))} on this task for it to cancel."
            continue
        twin = next((one for one in twins if one.start == row.start), twins[-1])
        twins.remove(twin)
        reasons[row.row] = f"It cancels row {twin.row}."
        reasons[twin.row] = f"Row {row.row} cancels it."
    return reasons


class _Parser:
    """`column` is the one that was read last, and so the one that an error is about. `tasks` are its row's."""

    def __init__(self, at: Located, cards: Cards, reader: RowReader) -> None:
        self._at = at
        self._cards = cards
        self._reader = reader
        self.column = c.CARD
        self.tasks: list[Task] = []
        self._number = 0
        self._cells: dict[int, object] = {}
        self._first_rows: dict[str, int] = {}
        has_times = c.START in at.fields or c.END in at.fields
        has_states = any(column in at.fields for column in (c.STATUS, c.PERCENT, c.LEFT))
        self._says_how_far = has_states or (has_times and c.BOOKED not in at.fields)
        self._units = {column: vocabulary.unit_in(at.headers[index]) for column, index in at.fields.items()}
        bare = (cell for cell in at.cells(at.fields.get(c.PERCENT)).values() if _is_bare(cell))
        largest = max((_as_number(cell) for cell in bare if statuses.shares_done([cell])), default=0)
        self.has_shares = 0 < largest <= 1

    def rows(self, number: int, cells: dict[int, object]) -> list[ProgressRow]:
        """Several, if it gives the status of a card that is several tasks. Raises BadValue."""
        self._number, self._cells = number, cells
        self.tasks = []
        aircraft = self._value(c.AIRCRAFT)
        if aircraft is not None:
            aircraft = self._cards.aircraft_called(aircraft)
        group = self._value(c.GROUP)
        card = self._value(c.CARD)
        if card is None:
            raise BadValue("The row names no task.")
        tasks = self.tasks = self._cards.find(card, aircraft, group)
        row = ProgressRow(
            row=number,
            task=tasks[0].id,
            first_alike=self._first_rows.setdefault(repr(cells), number),
            other_parts=tuple(task.id for task in self._cards.find(card, tasks[0].aircraft) if task not in tasks),
            percent=self._percent(),
            hold_until=self._value(c.HOLD),
            booked=self._booking(),
            spent=self._hours(c.SPENT),
            start=self._moment(c.START, c.START_TIME),
            end=self._moment(c.END, c.END_TIME),
        )
        if c.BOOKED in self._at.fields and row.booked is None and row.start is not None:
            self.column = c.BOOKED
            raise BadValue("The booking has no hours.")
        if self._units.get(c.LEFT) == "minutes":
            row = replace(row, minutes_left=self._value(c.LEFT, kinds.MINUTES))
        else:
            row = replace(row, hours_left=self._hours(c.LEFT))
        row = self._with_status(row)
        if len(tasks) > 1 and any((row.booked, row.spent, row.hours_left, row.minutes_left)):
            self.column = c.CARD
            raise BadValue(f"The hours could be those of {listing((task.id for task in tasks), 3)}. Name the group.")
        return [replace(row, task=task.id) for task in tasks]

    def _cell(self, column: Column) -> object:
        self.column = column
        return self._cells.get(self._at.fields.get(column, 0))

    def _read(self, cell: object, kind: kinds.Kind) -> Any:
        return None if cell is None else self._reader.value(self._at, self._number, self.column, kind, cell)

    def _value(self, column: Column, kind: kinds.Kind | None = None) -> Any:
        return self._read(self._cell(column), kind or column.kind)

    def _hours(self, column: Column) -> Decimal | None:
        unit = self._units.get(column)
        if unit == "days" and self._cell(column) is not None:
            raise BadValue("The header says days. Give the time in hours.")
        amount: Decimal | None = self._value(column, kinds.in_unit(column.kind, unit) if unit == "minutes" else None)
        return amount

    def _booking(self) -> Decimal | None:
        """Negative, if it takes another back."""
        cell = self._cell(c.BOOKED)
        if cell is None or not kinds.as_text(cell).startswith(_MINUS):
            return self._hours(c.BOOKED)
        size = -cell if isinstance(cell, int | float) else kinds.as_text(cell)[1:]
        self._cells = self._cells | {self._at.fields[c.BOOKED]: size}
        return -(self._hours(c.BOOKED) or Decimal(0))

    def _percent(self) -> Decimal | None:
        cell = self._cell(c.PERCENT)
        if self.has_shares and cell is not None and _is_bare(cell) and statuses.shares_done([cell]):
            cell = Percentage(_as_number(cell))
        percent: Decimal | None = self._read(cell, c.PERCENT.kind)
        return percent

    def _moment(self, column: Column, clock: Column | None = None) -> int | None:
        time = self._cell(clock) if clock else None
        cell = self._cell(column)
        if cell is None and time is not None and column is c.END:
            cell = self._cells.get(self._at.fields.get(c.START, 0))
        if cell is None or (self._reader.notation.start is None and is_date(cell)):
            return None
        if time is not None:
            cell = dates.at_time(cell, time, self._reader.notation.date_order)
        minute: int = self._read(cell, kinds.MOMENT)
        return minute

    def _with_status(self, row: ProgressRow) -> ProgressRow:
        """A row that says nothing, in a file that says how far tasks have come, is of one that has not moved."""
        cell = self._value(c.STATUS)
        if cell is not None and is_date(cell):
            return replace(row, status=Status.DONE, closed=self._moment(c.STATUS))
        said = None if cell is None else statuses.status_of(cell)
        row = replace(row, is_held=cell is not None and statuses.is_held(cell))
        is_booking = c.BOOKED in self._at.fields
        has_ended = not is_booking and self._cell(c.END) is not None
        if cell is not None and said is None:
            row = replace(row, unknown_status=kinds.as_text(cell))
            if not has_ended and all(amount is None for amount in (row.percent, row.hours_left, row.minutes_left)):
                self.column = c.STATUS
                raise BadValue(f'The status "{row.unknown_status}" is not understood. Write open, started or closed.')
        if has_ended or row.percent == 100:
            return replace(row, status=Status.DONE)
        return replace(row, status=said or (Status.NOT_STARTED if self._says_how_far else None))


def _as_number(cell: object) -> float:
    return float(kinds.as_text(cell).replace(",", "."))


def _is_bare(cell: object) -> bool:
    return not isinstance(cell, Percentage) and "%" not in kinds.as_text(cell)
