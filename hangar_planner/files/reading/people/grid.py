"""Finds a roster on a sheet: people down the side and days across the top, in one block or in several below it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from hangar_planner.files import calendar_names, columns
from hangar_planner.files.cells import Sheet, header_key
from hangar_planner.files.errors import UNUSED_SHEET
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import fields, vocabulary
from hangar_planner.files.reading.evidence import Names, Unused, person_key
from hangar_planner.files.reading.headers import Located, apply_answers, distinct_titles
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.people.days import DayNumber, day_number, day_numbers, is_whole_day, serial_dates

PERSON = columns.ROSTER["Person"]
_PERSON_KEYS = (header_key(PERSON.name), *PERSON.synonym_keys)
_TITLE_ROWS = 8
_FEWEST_DATES = 3
"""A title may well hold two dates."""
_NO_DAYS = (
    "No row of days was found. A roster has a column Person, and then a column for each day, headed by its date or "
    "by its number with the month in a title."
)


@dataclass
class Block:
    """One row of days, and the rows under it. Its headers are whole `dates` or else `numbers`, by column."""

    row: int
    dates: dict[int, object]
    numbers: dict[int, DayNumber]
    rows: list[int] = field(default_factory=list)
    titles: list[object] = field(default_factory=list)
    """The cells beside and above the days, the nearest first."""

    @property
    def columns(self) -> list[int]:
        return list(self.dates or self.numbers)


@dataclass
class Grid(Located):
    """Its columns of days are `continued`, as the field Day."""

    blocks: list[Block] = field(default_factory=list)
    period: str = ""
    """The days that it was read for, in words."""


def locate_roster(sheet: Sheet, options: Options, names: Names) -> Grid:
    """Without blocks, and with a fault, if the sheet has rows but no days."""
    blocks = _blocks(sheet, names)
    top = blocks[0].row if blocks else min(sheet.rows)
    cells = dict(sheet.rows[top])
    for near in (top + 1, top - 1):  # "Name" may stand a row off
        titles = sheet.rows.get(near, {}).items()
        cells |= {index: cell for index, cell in titles if header_key(cell) in _PERSON_KEYS and not _has_person(cells)}
    if not _has_person(sheet.rows[top]) and _has_person(sheet.rows.get(top + 1, {})):
        top += 1
    filled = set().union(*(row for number, row in sheet.rows.items() if number > top))
    grid = Grid(sheet, top, distinct_titles(cells, filled), table=columns.ROSTER, filled=filled, blocks=blocks)
    grid.continued = {index: fields.DAY for block in blocks for index in block.columns}
    apply_answers(grid, options)
    _match_columns(grid, names)
    for block in blocks:
        block.dates.pop(grid.fields.get(PERSON, 0), None)  # the month, over the names
    grid.continued.pop(grid.fields.get(PERSON, 0), None)
    if not blocks and filled:
        grid.faults.append(grid.remark(_NO_DAYS, None, None, UNUSED_SHEET))
    return grid


def has_days_across(sheet: Sheet) -> bool:
    """Whether one of its first rows is a week of days or more, side by side."""
    top = Sheet(sheet.name, dict(islice(sheet.rows.items(), 2 * _TITLE_ROWS)))
    for block in _rows_of_days(top, Names([], ())).values():
        different = len(block.numbers or set(block.dates.values()))
        if different >= 7 and block.columns[-1] - block.columns[0] < 2 * different:
            return True
    return False


def _person_column(cells: dict[int, object]) -> int | None:
    """The first that is headed like a column of names."""
    headed = (index for index, cell in cells.items() if isinstance(cell, str) and header_key(cell) in _PERSON_KEYS)
    return next(headed, None)


def _has_person(cells: dict[int, object]) -> bool:
    return _person_column(cells) is not None


def _blocks(sheet: Sheet, names: Names) -> list[Block]:
    headers = _rows_of_days(sheet, names)
    blocks: list[Block] = []
    for number in sorted(sheet.rows):
        if number in headers:
            blocks.append(headers[number])
        elif blocks:
            blocks[-1].rows.append(number)
    for earlier, block in zip([None, *blocks], blocks, strict=False):
        _take_weekdays(sheet, block)
        above = _title_rows(sheet, block, earlier, names)
        beside = [cell for index, cell in sheet.rows[block.row].items() if index not in block.columns]
        block.titles = beside + [sheet.rows[number][index] for number in above for index in sorted(sheet.rows[number])]
        if earlier is not None:
            earlier.rows = [number for number in earlier.rows if number not in above]
            if not earlier.rows:  # a row of months, say
                block.titles += [*earlier.dates.values(), *earlier.titles]
    return [block for block in blocks if block.rows] or blocks[-1:]


def _rows_of_days(sheet: Sheet, names: Names) -> dict[int, Block]:
    is_whole = cache(is_whole_day)
    is_number = cache(day_number)
    found = {}
    few_dates = {}
    person_column = 0
    for number, cells in sheet.rows.items():
        # Under the header of the names, a number is a staff number, and the numbers beside it are shift codes.
        if _names_somebody(cells, names) or person_key(as_text(cells.get(person_column, ""))) in names.people:
            continue
        person_column = _person_column(cells) or person_column
        whole = {index: cells[index] for index in sorted(cells) if is_whole(cells[index])} or serial_dates(cells)
        numbers = day_numbers(cells) if sum(is_number(cell) is not None for cell in cells.values()) > len(whole) else {}
        if numbers:
            found[number] = Block(number, {}, numbers)
        elif whole and (_has_person(cells) or len(set(whole.values())) >= _FEWEST_DATES):
            found[number] = Block(number, whole, {})
        elif len(whole) > 1:
            few_dates[number] = Block(number, whole, {})
    return found or dict(list(few_dates.items())[-1:])


def _names_somebody(cells: dict[int, object], names: Names) -> bool:
    first = islice(cells.values(), 6)
    return any(isinstance(cell, str) and person_key(cell) in names.people for cell in first)


def _is_weekdays(cells: dict[int, object], block: Block) -> bool:
    under_days = [calendar_names.folded(as_text(cells.get(index, ""))) for index in block.columns]
    if len(under_days) < _FEWEST_DATES:
        return False
    if all(map(calendar_names.is_weekday, under_days)):
        return len(set(under_days)) >= min(5, len(under_days))
    initials = "".join(under_days)
    weeks = len(initials) // 7 + 2
    is_initials = len(initials) == len(under_days)
    return is_initials and any(
        initials in calendar_names.weekday_initials(one) * weeks for one in calendar_names.LANGUAGES
    )


def _take_weekdays(sheet: Sheet, block: Block) -> None:
    """From a row of their own, above or below the days."""
    for number in (block.row - 1, block.row + 1):
        cells = sheet.rows.get(number, {})
        if _is_weekdays(cells, block):
            block.rows = [other for other in block.rows if other != number]
            for index, day in block.numbers.items():
                name = calendar_names.folded(as_text(cells[index]))
                block.numbers[index] = day._replace(weekday=name if len(name) > 1 else day.weekday)


def _title_rows(sheet: Sheet, block: Block, earlier: Block | None, names: Names) -> list[int]:
    """Upwards from the days, as far as the last row of the block before."""
    found = []
    for number in range(block.row - 1, max(block.row - _TITLE_ROWS, earlier.row if earlier else 0), -1):
        if not (cells := sheet.rows.get(number)):
            continue
        if earlier is not None and not _is_weekdays(cells, block):
            entries = len(cells.keys() & earlier.columns)
            is_named = min(cells) < earlier.columns[0]
            if _names_somebody(cells, names) or (is_named and entries and not _has_a_month(cells)):
                break
        found.append(number)
    return found


def _has_a_month(cells: dict[int, object]) -> bool:
    """Beside the first cell, which may be somebody called Jan or April."""
    others = (calendar_names.folded(as_text(cell)) for index, cell in cells.items() if index > min(cells))
    return any(len(word) > 3 and calendar_names.month(word) for text in others for word in text.split())


def _match_columns(grid: Grid, names: Names) -> None:
    """The people's column is the one with the most known names, else one headed so, else the first with text."""
    first_day = min(grid.continued, default=0)
    free = [index for index in grid.headers if index not in grid.own and index not in grid.fields.values()]
    free = [index for index in free if index not in grid.continued or index == first_day]
    if PERSON not in grid.mapped:
        known = Counter({index: _known_names(grid, index, names) for index in free})
        headed = [index for key in _PERSON_KEYS for index in free if header_key(grid.headers[index]) == key]
        texts = [index for index in free if index < first_day and _could_be_names(Unused(grid, index, names))]
        best = [index for index in (*headed, *free) if known[index] == max(known.values()) > 0]
        if likely := best or headed or texts:
            grid.fields[PERSON] = likely[0]
    if names.has_list_of_people:
        return
    for column in fields.BESIDE_THE_ROSTER:
        for index in free:
            if column in grid.mapped or index in grid.used or columns.PEOPLE.find(grid.headers[index]) is not column:
                continue
            if column is not columns.PEOPLE["Groups"] or Unused(grid, index, names).is_groups():
                grid.fields.setdefault(column, index)


def _known_names(grid: Grid, index: int, names: Names) -> int:
    return len({person_key(as_text(cell)) for cell in grid.cells(index).values()} & names.people)


def _could_be_names(column: Unused) -> bool:
    return column.is_text() and not column.names_only(column.names.groups) and not vocabulary.has(column.header, "team")
