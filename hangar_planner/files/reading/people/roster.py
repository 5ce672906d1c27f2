"""Reads the rows of a roster's grids: which day each column is, and what each person does on it."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from hangar_planner.files import calendar_names, dates, kinds, limits
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.error_cells import is_error_text
from hangar_planner.files.reading.options import ROSTER_MONTH, Options, key_of
from hangar_planner.files.reading.people import days
from hangar_planner.files.reading.people.codes import Codes
from hangar_planner.files.reading.people.days import Month
from hangar_planner.files.reading.people.grid import PERSON, Block, Grid
from hangar_planner.files.reading.people.legend import is_legend
from hangar_planner.files.reading.people.persons import Persons
from hangar_planner.files.reading.rows import Record, RowReader, is_total, plain
from hangar_planner.model import wording
from hangar_planner.model.problem import RosterRow, Settings
from hangar_planner.model.shifts import midnight_before


class RosterDays:
    """Gives each column of a block its midnight, and reports the headers that it cannot."""

    def __init__(self, reader: RowReader, options: Options, settings: Settings, sheets: int) -> None:
        self._reader = reader
        self._options = options
        self._settings = settings
        self._is_only_sheet = sheets == 1
        self._before: dict[int, date] = {}
        """The days of the block before, on the same sheet."""

    def midnights(self, grid: Grid, block: Block) -> dict[int, int]:
        if block is grid.blocks[0]:
            self._before = {}
        cells = self._in_one_order(block.dates) if block.dates else self._dated(grid, block)
        found: dict[int, int] = {}
        first_in: dict[int, int] = {}
        for index, cell in cells.items():
            try:
                minute = self._reader.value(grid, block.row, index, kinds.DATE, cell)
            except BadValue as error:
                if error.asks:  # one answer settles them all
                    return {}
                continue
            midnight = midnight_before(self._settings, minute)
            if first_in.setdefault(midnight, index) == index:
                found[index] = midnight
            else:
                other = grid.remark("", None, first_in[midnight]).column
                message = f"{wording.day(self._settings, midnight)} already has the column {other}."
                self._reader.report.fault(grid.remark(message, block.row, index))
        return found

    def _in_one_order(self, cells: dict[int, object]) -> dict[int, object]:
        """Dates such as 01/03/2027 and 02/03/2027, in the one order of day and month in which they are a day apart."""
        readings = {}
        if not self._options.date_order:
            for order in (dates.DAY_FIRST, dates.MONTH_FIRST):
                with suppress(BadValue):
                    read = {index: day for index, cell in cells.items() if (day := dates.calendar_moment(cell, order))}
                    steps = [later.toordinal() - day.toordinal() for day, later in pairwise(read.values())]
                    readings[steps.count(1)] = cells | read
        return readings[max(readings)] if max(readings, default=0) > 0 else cells

    def _dated(self, grid: Grid, block: Block) -> dict[int, object]:
        start = self._settings.start
        near = (start + timedelta(minutes=self._settings.now or 0)).date() if start else date.today()
        months = self._months(grid, block)
        readings = (days.dated(block.numbers, month, max(self._before.values(), default=near)) for month in months)
        found = next((reading for reading in readings if days.has_these_weekdays(block.numbers, reading)), None)
        if found is None:
            message = "The days have numbers only, and no title above them names the month."
            if months:
                said = f"{calendar_names.month_name(months[0].number)} {months[0].year or ''}".strip()
                message = f"The weekdays over these days are not those of {said}."
            first = block.columns[0]
            question = grid.remark(f"{message} Which month is the first day in?", block.row, first, ROSTER_MONTH)
            shown = tuple(kinds.as_text(grid.sheet.rows[block.row][index]) for index in block.columns[:3])
            self._reader.report.fault(replace(question, samples=shown))
            return {}
        for index in (index for index in block.numbers if index not in found):
            if any(kinds.as_text(grid.sheet.rows[row].get(index, "")).strip("-0") for row in block.rows):
                message = "This day does not follow the one before it, or the month has no such day."
                self._reader.report.fault(grid.remark(message, block.row, index))
        self._before = found
        return dict(found)

    def _months(self, grid: Grid, block: Block) -> list[Month]:
        """The months that the first day may be in, the likeliest first."""
        first = next(iter(block.numbers.values()))
        stated = days.months_in_titles(block.titles, first.number)
        is_first = block is grid.blocks[0]
        if is_first:
            stated = stated or days.months_in_titles([grid.sheet.name, *block.titles], first.number)
            answers = self._options.roster_months
            answer = answers.get(key_of(grid.sheet.name))
            if self._is_only_sheet or not stated:
                answer = answer or answers.get("")
            if answer:
                return [answer]
        if first.month:
            return [Month(first.month, next((month.year for month in stated if month.number == first.month), None))]
        if self._before:
            earlier = grid.blocks[grid.blocks.index(block) - 1]
            again = min(self._before.values())
            following = max(self._before.values()) + timedelta(days=1)
            if not stated and block.numbers == earlier.numbers:  # the header once more, as on each printed page
                return [Month(again.month, again.year)]
            if following.day == first.number and (not stated or first.number > 1):
                return [Month(following.month, following.year)]
        if len(stated) == 1:  # which is the month of most of the days, and some of the month before may lead
            ahead = Counter(days.months_ahead(block.numbers).values()).most_common(1)[0][0]
            years, number = divmod(stated[0].number - 1 - ahead, 12)
            return [Month(number + 1, stated[0].year and stated[0].year + years), stated[0]]
        return stated


class RosterRows:
    """The roster so far, beginning with that of a plan. A person's row replaces what the plan had for its days.

    With `may_add`, a name that is nobody's is a new person, and otherwise a fault.
    """

    def __init__(
        self, reader: RowReader, persons: Persons, codes: Codes, known: tuple[RosterRow, ...], *, may_add: bool
    ) -> None:
        self._reader = reader
        self._persons = persons
        self._codes = codes
        self._may_add = may_add
        self._rows = {row.person: row for row in known}
        self._days = {row.person: dict(row.days) for row in known}
        self._stated: dict[str, set[int]] = {}

    @property
    def rows(self) -> tuple[RosterRow, ...]:
        return tuple(replace(row, days=tuple(sorted(self._days[name].items()))) for name, row in self._rows.items())

    def read(self, grids: list[Grid], calendar: RosterDays) -> None:
        midnights = [[calendar.midnights(grid, block) for block in grid.blocks] for grid in grids]
        every_day = {day for own in self._days.values() for day in own}
        for grid, of_blocks in zip(grids, midnights, strict=True):
            own_days = {day for found in of_blocks for day in found.values()}
            every_day |= own_days
            if len(every_day) > limits.ROSTER_DAYS:
                message = (
                    f"The roster has {len(every_day):,} days; the limit is {limits.ROSTER_DAYS:,}. Leave out past days."
                )
                self._reader.report.fault(grid.remark(message, grid.row, None))
                self._reader.report.stop_if_faulty()
            if own_days:
                first, last = (kinds.DATE.write(day, self._reader.notation) for day in (min(own_days), max(own_days)))
                grid.period = f"the days from {first} to {last}"
        for grid, of_blocks in zip(grids, midnights, strict=True):
            uses: Counter[str] = Counter()  # the rows that each text is in
            for block, found in zip(grid.blocks, of_blocks, strict=True):
                self._read_block(grid, block, found, uses)

    def _read_block(self, grid: Grid, block: Block, midnights: dict[int, int], uses: Counter[str]) -> None:
        rows = {number: _entries(grid, block, number) for number in block.rows}
        uses.update(kinds.as_text(cell) for entries in rows.values() for cell in set(entries.values()))
        seen: dict[str, int] = {}
        self._check_for_lost_days(grid, block)
        for number, entries in rows.items():
            name = self._person_in(grid, number, entries, uses)
            if name is None:
                continue
            if name not in seen:
                seen[name] = number
                self._take(name, grid, number, entries, midnights)
            elif not entries or self._is_counts(entries, uses):
                self._skip("A row of hours or totals was skipped.", grid, number)
            else:
                self._reader.report.fault(grid.remark(f"{name} is already listed in row {seen[name]}.", number, PERSON))

    def _check_for_lost_days(self, grid: Grid, block: Block) -> None:
        """A column of shifts among or beside the days, whose header is no day, would be left out unseen."""
        if not block.columns:
            return
        among = set(range(block.columns[0] - 1, block.columns[-1] + 2)) - set(block.columns)
        for index in sorted(among - grid.own - set(grid.fields.values())):
            cells = {grid.sheet.rows[row].get(index) for row in block.rows}
            texts = [cell for cell in cells if isinstance(cell, str)]
            header = kinds.as_text(grid.sheet.rows[block.row].get(index, ""))
            is_inside = block.columns[0] < index < block.columns[-1]
            if any(map(self._codes.is_known, texts)) and (is_inside or any(map(str.isdigit, header))):
                message = "The column holds shifts, but its header is not a day. Write the date like the others."
                self._reader.report.fault(grid.remark(message, block.row, index))

    def _person_in(self, grid: Grid, number: int, entries: dict[int, object], uses: Counter[str]) -> str | None:
        """None for a row that is nobody's."""
        cell = grid.sheet.rows[number].get(grid.fields[PERSON])
        written = ""
        if cell is not None:
            try:
                written = self._reader.value(grid, number, PERSON, kinds.NAME, cell) or ""
            except BadValue:
                return None
        if written and self._persons.find(written):
            return self._persons.named(written, grid, number, PERSON)
        texts = set(map(kinds.as_text, entries.values()))
        has_shifts = any(self._codes.is_known(text) or uses[text] > 1 for text in texts)
        is_described = any(grid.fields.get(column) in grid.sheet.rows[number] for column in fields.BESIDE_THE_ROSTER)
        if PERSON.is_called(written) or written.casefold() == grid.headers[grid.fields[PERSON]].casefold():
            return None
        if is_total([written], whole=False) or (entries and self._is_counts(entries, uses)):
            self._skip("A row of hours or totals was skipped.", grid, number)
        elif not written and has_shifts:
            self._reader.report.fault(grid.remark("The row has shifts, but names nobody.", number, PERSON))
        elif written in uses or not (has_shifts or is_described or len(entries) > 2):
            shown = written or min(texts, default="")
            if is_legend([kinds.as_text(cell) for _, cell in sorted(grid.sheet.rows[number].items())], uses):
                self._skip(f'Taken as a legend of the shift codes: "{shown}".', grid, number)
            else:
                self._skip(f'A heading or a remark was skipped: "{shown}".', grid, number)
        elif written and self._may_add:
            return written.replace("\n", " ")
        elif written:
            self._persons.named(written, grid, number, PERSON)
        return None

    def _is_counts(self, entries: dict[int, object], uses: Counter[str]) -> bool:
        """Numbers, unless the roster's codes are numbers too."""
        texts = set(map(kinds.as_text, entries.values()))
        if not all(map(_is_amount, texts)) or all(map(self._codes.is_known, texts)):
            return False
        return not all(_is_amount(text) or text == "-" for text in uses)

    def _skip(self, message: str, grid: Grid, number: int) -> None:
        self._reader.report.note(grid.remark(message, number, None))

    def _take(self, name: str, grid: Grid, number: int, entries: dict[int, object], midnights: dict[int, int]) -> None:
        cells = grid.sheet.rows[number]
        used = grid.used
        record = Record(number)
        for column in (column for column in fields.BESIDE_THE_ROSTER if grid.fields.get(column) in cells):
            with suppress(BadValue):
                if value := self._reader.value(grid, number, column, column.kind, cells[grid.fields[column]]):
                    record.values[column] = value
        self._persons.describe(name, grid, record)
        extra = {grid.headers[index]: plain(cells[index]) for index in sorted(cells) if index not in used}
        row = self._rows.get(name) or RosterRow(person=name, row=number)
        self._rows[name] = replace(row, extra=tuple((dict(row.extra) | extra).items()))
        own = self._days.setdefault(name, {})
        stated = self._stated.setdefault(name, set())
        for index in midnights.keys() - entries.keys():
            if midnights[index] not in stated:
                own.pop(midnights[index], None)
        for index, cell in entries.items():
            entry = self._entry(grid, number, index, cell)
            if entry is None or (day := midnights.get(index)) is None:
                continue
            if day in stated and own[day] != entry:
                message = f"The roster has this day twice, and gives {name} both {own[day]} and {entry}."
                self._reader.report.fault(grid.remark(message, number, index))
            own[day] = entry
            stated.add(day)

    def _entry(self, grid: Grid, number: int, index: int, cell: object) -> str | None:
        if not isinstance(cell, str) or (cell.startswith("#") and is_error_text(cell)):
            try:
                cell = self._reader.value(grid, number, index, kinds.ROSTER_ENTRY, cell)
            except BadValue:
                return None
        return None if cell is None else self._codes.entry(kinds.as_text(cell), grid, number, index)


def _entries(grid: Grid, block: Block, number: int) -> dict[int, object]:
    """A row's cells under the days. One that is merged over several days, as leave often is, counts for each."""
    cells = grid.sheet.rows[number]
    entries = {index: cells[index] for index in block.columns if index in cells}
    for first, last in grid.sheet.merged_across.get(number, ()):
        if first in entries:
            entries |= {index: entries[first] for index in block.columns if first < index <= last}
    return entries


def _is_amount(text: str) -> bool:
    return text.lstrip("+-").replace(",", "").replace(".", "").replace(":", "").isdigit()
