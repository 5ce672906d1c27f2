"""Finds the table in a status list or a file of labour bookings, and settles what its columns are."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import islice

from hangar_planner.files import dates, kinds
from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.columns import TASKS, Column, Table
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import BadValue, FileError
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import statuses
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.cards import Cards
from hangar_planner.files.reading.headers import Located, locate
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.vocabulary import Hint, has, hint
from hangar_planner.files.sources.project_xml import ProjectXml

_SAMPLED = 500
_SPENT = "booked booking* spent worked logged charged clocked used actual* act ist ist* gebucht*"
_HOURS = f"{v.HOUR} {v.MINUTE} mh mhs mhrs manhours {v.DURATION} time"

# fmt: off
CARD = Column("Task", "id", kinds.NAME, "The task's id or card number.", TASKS["Task"].synonyms, required=True)
AIRCRAFT = Column("Aircraft", "aircraft", kinds.NAME, "Needed where cards repeat from one to the next.",
                  TASKS["Aircraft"].synonyms)
GROUP = Column("Group", "group", kinds.NAME, "Needed where a card is shared between trades.", TASKS["Group"].synonyms)
STATUS = Column("Status", "status", kinds.AS_IT_IS, "Words such as open or closed, ticks, or the day it was closed.")
PERCENT = Column("Done (%)", "percent", kinds.PERCENT_DONE, "How much is done.")
LEFT = Column("Hours left", "left", kinds.MAN_HOURS, "Man-hours still to do, or working minutes if its header says so.",
              "Remaining man-hours;Remaining (min)")
HOLD = Column("On hold until", "hold", kinds.MOMENT, "No work is done on it before then.", "Hold until;Waiting until")
BOOKED = Column("Hours of one booking", "booked", kinds.MAN_HOURS, "Each row is a booking, and they add up.")
SPENT = Column("Hours spent so far", "spent", kinds.MAN_HOURS, "All that has been booked on the task.")
START = Column("Started", "started", kinds.MOMENT, "When the booking began, or else the task.")
START_TIME = Column("Start time", "clock", kinds.AS_IT_IS, "The time of day, if it has a column of its own.")
END = Column("Ended", "ended", kinds.MOMENT, "When the booking ended, or else the task.")
END_TIME = Column("End time", "clock", kinds.AS_IT_IS, "The time of day, if it has a column of its own.")
# fmt: on
PROGRESS = Table(
    "Progress",
    "",
    None,
    (CARD, AIRCRAFT, GROUP, STATUS, PERCENT, LEFT, HOLD, BOOKED, SPENT, START, START_TIME, END, END_TIME),
)


def likeliest_sheet(book: Book, cards: Cards) -> Located:
    """The sheet that names tasks of the plan and says the most about them. Raises FileError for an empty file."""
    if isinstance(book, ProjectXml):
        raise FileError("This is a Microsoft Project plan, not a status list. Use File > Update from file for it.")
    found = [locate_progress(sheet, cards) for sheet in book.sheets if sheet.rows]
    if not found:
        raise FileError("There is nothing in the file, not even a header row.")
    return max(
        found, key=lambda at: (_cards_known(at, at.fields.get(CARD), cards) > 0, len(at.fields), len(at.sheet.rows))
    )


def locate_progress(sheet: Sheet, cards: Cards) -> Located:
    """The sheet's table, with each column that its header and values make plain."""
    at = locate(sheet, PROGRESS, Options(header_row=_header_row(sheet, cards)))
    assert at is not None
    for column in (START, START_TIME, END, END_TIME):  # in a status list, these may be the planned ones
        at.fields.pop(column, None)
    _take_card(at, cards)
    _take(at, AIRCRAFT, lambda title: _says(title, f"{v.AIRCRAFT} {v.REGISTRATION}"))
    _take(at, GROUP, lambda title: _says(title, v.GROUP))
    _take(at, PERCENT, lambda title: has(title, v.PERCENT) and _says(title, f"{v.PERCENT} {v.DONE}", "work"), _is_share)
    _take(at, STATUS, lambda title: _says(title, v.STATUS, f"{v.TASK} current"))
    _take(at, STATUS, lambda title: _says(title, f"{v.DONE} closing", f"{v.TASK} {v.DATE} off"), _is_not_a_number)
    _take(at, LEFT, lambda title: _says(title, v.REMAINING, f"{_HOURS} {v.PEOPLES_WORK} work"))
    _take_hours_and_times(at)
    return at


def _header_row(sheet: Sheet, cards: Cards) -> int | None:
    """The row above the first that names a task, which holds in any language. None leaves it to the headers."""
    above = None
    for number, cells in islice(sheet.rows.items(), _SAMPLED):
        texts = [as_text(cell) for cell in cells.values()]
        if above is None and len(texts) > 1 and any(has(text, v.TASK) and len(v.words_in(text)) < 5 for text in texts):
            above = number
        if len(texts) > 1 and any(map(cards.knows, texts)):
            return above
    return None


def _says(title: str, words: str, beside: str = "") -> bool:
    return hint(title, words, beside=beside) is Hint.WHOLLY


def _sample(at: Located, index: int | None) -> list[object]:
    cells = list(at.cells(index).values())
    return cells[:: 1 + len(cells) // _SAMPLED]


def _free(at: Located) -> Iterable[int]:
    return sorted(at.headers.keys() - at.used.keys())


def _take(
    at: Located, column: Column, is_header: Callable[[str], bool], is_value: Callable[[object], bool] | None = None
) -> None:
    """Gives a field that has no column yet the first free one with such a header, and mostly such values."""
    for index in () if column in at.fields else _free(at):
        if is_header(at.headers[index]):
            cells = _sample(at, index)
            if is_value is None or 2 * sum(map(is_value, cells)) >= len(cells):
                at.fields[column] = index
                return


def _cards_known(at: Located, index: int | None, cards: Cards) -> int:
    """In how many of a sample of the rows the column names a task."""
    rows = [cells for number, cells in at.sheet.rows.items() if number > at.row]
    sample = rows[:: 1 + len(rows) // _SAMPLED]
    return sum(cards.knows(as_text(cells[index])) for cells in sample if index in cells)


def _take_card(at: Located, cards: Cards) -> None:
    """The column that names tasks of the plan, by preference one that is headed so."""
    if _cards_known(at, at.fields.get(CARD), cards):
        return

    def likeness(index: int) -> tuple[bool, bool, int]:
        title, known = at.headers[index], _cards_known(at, index, cards)
        return known > 0, has(title, v.TASK) and not has(title, v.DESCRIPTION), known

    best = max(_free(at), key=likeness, default=None)
    if best is not None and (likeness(best)[0] or (CARD not in at.fields and likeness(best)[1])):
        at.fields[CARD] = best


def _take_hours_and_times(at: Located) -> None:
    """A bare Hours, Start or End is the plan's in a status list, and a booking's in a list of bookings."""

    def is_spent(title: str) -> bool:
        return hint(title, _SPENT, _HOURS, beside=f"{v.PEOPLES_WORK} total work") is Hint.WHOLLY or _says(
            title, "booked spent"
        )

    def is_hours(title: str) -> bool:
        return _says(title, _HOURS, f"{v.PEOPLES_WORK} {_SPENT} full total net")

    def is_day(title: str) -> bool:
        return _says(title, f"{v.DATE} {v.START}", f"{v.CLOCK} {_SPENT} work")

    keys = [at.fields[column] for column in (CARD, AIRCRAFT, GROUP) if column in at.fields]
    rows = [tuple(map(cells.get, keys)) for number, cells in at.sheet.rows.items() if number > at.row]
    repeats = len(set(rows)) < len(rows)
    is_dated_only = not any(map(_is_not_a_date, _sample(at, at.fields.get(STATUS))))
    says_how_far = PERCENT in at.fields or LEFT in at.fields or not is_dated_only
    has_actuals = any(hint(title, v.ACTUAL, v.START) for title in at.headers.values())
    if BOOKED in at.fields or (not has_actuals and (repeats or not says_how_far)):
        _take(at, START, is_day, is_date)
    if START in at.fields:
        _take(at, BOOKED, is_spent, _is_length)
        _take(at, BOOKED, lambda title: is_hours(title) and not has(title, "time"), _is_length)
    if BOOKED in at.fields:
        _take(at, END, lambda title: _says(title, v.END, f"{v.DATE} {v.CLOCK}"), is_date)
        _take(at, START_TIME, lambda title: _says(title, f"{v.START} {v.CLOCK}"), _is_time_of_day)
        _take(at, END_TIME, lambda title: _says(title, v.END, v.CLOCK), _is_time_of_day)
        return
    at.fields.pop(START, None)
    _take(at, SPENT, is_spent, _is_length)
    for column, clock, words in ((START, START_TIME, v.START), (END, END_TIME, v.END)):
        beside = f"{v.DATE} {v.CLOCK}"
        titles = [t for t in at.headers.values() if hint(t, v.ACTUAL, words, beside=beside) is Hint.WHOLLY]
        _take(at, column, titles.__contains__, is_date)
        _take(at, clock, titles.__contains__, _is_time_of_day)
    _take(at, START, lambda title: _says(title, "started begun", v.DATE), is_date)


def _reads(read: Callable[[], object]) -> bool:
    try:
        read()
    except BadValue as error:
        return error.asks is not None
    return True


def _is_length(cell: object) -> bool:
    return _reads(lambda: kinds.MAN_HOURS.read(cell, kinds.Notation()))


def _is_time_of_day(cell: object) -> bool:
    return not is_date(cell) and _reads(lambda: dates.time_beside_date(cell))


def _is_share(cell: object) -> bool:
    return statuses.shares_done([cell]) is not None


def _is_not_a_number(cell: object) -> bool:
    return statuses.is_ticked(cell) is not None or not _is_share(cell)


def _is_not_a_date(cell: object) -> bool:
    return not is_date(cell)
