"""The days across the top of a roster: dates, or numbers such as SA 01 whose month stands in a title."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from hangar_planner.files import calendar_names, dates
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import BadValue
from hangar_planner.files.kinds import as_text

_FEWEST_NUMBERS = 5
"""A shorter run of bare numbers could be anything."""
_LONGEST_GAP = 7
_EXCELS_DAY_ZERO = date(1899, 12, 30)
_YEAR = r"\b(?:19|20)\d\d\b"


class DayNumber(NamedTuple):
    """A header that gives no year. A word such as "mar" is taken as a month and a weekday until its row decides."""

    number: int
    month: int | None = None
    weekday: str = ""


class Month(NamedTuple):
    number: int
    year: int | None


def is_whole_day(cell: object) -> bool:
    """A date with its year, or "Day 3"."""
    with suppress(BadValue):
        return is_date(cell) or dates.relative_moment(cell, day_ends=False) is not None
    return False


def serial_dates(cells: Mapping[int, object]) -> dict[int, object]:
    """By column, the dates of a row that has lost its format: Excel's numbers for days, which follow each other."""
    texts = {index: as_text(cells[index]) for index in sorted(cells)}
    serials = {index: int(text) for index, text in texts.items() if re.fullmatch(r"[45]\d{4}", text, re.ASCII)}
    steps = sum(later == serial + 1 for serial, later in pairwise(serials.values()))
    if len(serials) < _FEWEST_NUMBERS or 2 * steps < len(serials):
        return {}
    return {index: _EXCELS_DAY_ZERO + timedelta(days=serial) for index, serial in serials.items()}


def day_number(cell: object) -> DayNumber | None:
    """For 1, "01.", "1st", "SA 01", "Mon 1 Mar" or "01.03.", which is taken day first here."""
    if not isinstance(cell, str | int | float):
        return None
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", calendar_names.folded(as_text(cell)))
    if not re.fullmatch(r"\w[\w .,/-]{0,24}", text):
        return None
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if len(numbers) not in (1, 2) or not all(1 <= number <= 31 for number in numbers):
        return None
    month = numbers[1] if len(numbers) == 2 else None
    weekday = ""
    for word in re.findall(r"[^\W\d_]+", text):
        is_initial = len(word) == 1 and " " in text
        named_month = calendar_names.month(word) if len(word) > 2 else None
        if calendar_names.is_weekday(word):
            weekday = weekday or word
        elif not named_month and not is_initial:
            return None
        month = named_month or month
    return DayNumber(numbers[0], month, weekday)


def day_numbers(cells: Mapping[int, object], fewest: int = _FEWEST_NUMBERS) -> dict[int, DayNumber]:
    """By column, the days of a row in which they mostly follow each other. Bare numbers must be `fewest` or more."""
    found = {index: day for index in sorted(cells) if (day := day_number(cells[index]))}
    with_weekdays = {index: day for index, day in found.items() if day.weekday}
    if 2 * len(with_weekdays) > len(found):
        found = with_weekdays
    found = _with_months_settled(found)
    steps = sum(later.number == day.number + 1 for day, later in pairwise(found.values()))
    is_bare = not any(day.weekday or day.month for day in found.values())
    if len(found) < (fewest if is_bare else min(2, fewest)) or 2 * steps < len(found) - 1:
        return {}
    return found


def _with_months_settled(days: dict[int, DayNumber]) -> dict[int, DayNumber]:
    """Either all have a month, or none. Of two numbers, the one that changes more often is the day."""
    months = [day.month for day in days.values() if day.month]
    if len(months) < len(days):
        return {index: day._replace(month=None) for index, day in days.items()}
    if len(set(months)) > len({day.number for day in days.values()}):
        days = {index: DayNumber(day.month or 0, day.number, day.weekday) for index, day in days.items()}
    if any((day.month or 0) > 12 for day in days.values()):
        return {}
    if len({day.weekday for day in days.values()}) == 1 or not all(day.weekday for day in days.values()):
        return {index: day._replace(weekday="") for index, day in days.items()}
    return days


def month_in(text: str) -> Month:
    """The month that the planner has typed, as 2027-03 or March 2027."""
    found = [month for _, month in _months_in(text, first_day=1) if month.year]
    if not found:
        raise BadValue(f'"{text}" is not a month. Write it like 2027-03 or March 2027.')
    return found[0]


def months_in_titles(titles: Iterable[object], first_day: int) -> list[Month]:
    """The months that the titles state most plainly, in their order, each with any year that the titles give."""
    cells = list(titles)
    found = [entry for cell in cells for entry in _months_in(cell, first_day)]
    plainest = max((plainness for plainness, _ in found), default=0)
    stated = (as_text(cell) for cell in cells if isinstance(cell, str | int | float))
    years = [int(year) for text in stated if not _has_a_date(text) for year in re.findall(_YEAR, text)]
    year = years[0] if years else None
    months = (Month(month.number, month.year or year) for plainness, month in found if plainness == plainest)
    return list(dict.fromkeys(months))


def _has_a_date(text: str) -> bool:
    return bool(re.search(r"\d[-./ ]+\w+[-./ ]+\d{4}|\d{4}-\d\d-\d", text))


def _months_in(cell: object, first_day: int) -> Iterator[tuple[int, Month]]:
    """Each with how plainly it is said. A date counts only if it is the first day, and not one of printing."""
    if is_date(cell):
        day = dates.calendar_moment(cell, dates.DAY_FIRST)
        if day is not None and day.day in (1, first_day):
            yield 1, Month(day.month, day.year)
        return
    if not isinstance(cell, str):
        return
    text = calendar_names.folded(cell)
    for pattern in (r"(?P<year>20\d\d)[-/. ](?P<month>\d\d?)", r"(?P<month>\d\d?)[-/.](?P<year>20\d\d)"):
        for found in re.finditer(rf"(?<![\d./-]){pattern}(?![./-]?\d)", text):
            if 1 <= int(found["month"]) <= 12:
                yield 2, Month(int(found["month"]), int(found["year"]))
    named = r"(?:\b(?P<day>\d\d?)\.? )?(?P<word>[^\W\d_]{3,})(?:[-.,/_ ]*(?P<year>20\d\d)\b)?"
    for found in re.finditer(named, text):
        word = found["word"]
        number = calendar_names.month(found["word"])
        if number is None or (found["day"] and int(found["day"]) != first_day and not _is_a_range(text, found)):
            continue
        # "List" and "set" begin the names of months in some languages.
        is_english = calendar_names.month_name(number).lower().startswith(word)
        if is_english or len(word) > 4 or found["year"] or word == text:
            yield 2, Month(number, int(found["year"]) if found["year"] else None)


def _is_a_range(text: str, found: re.Match[str]) -> bool:
    """As in "1 - 31 March"."""
    return bool(re.search(r"\d\.? ?([-–]|to|bis) ?$", text[: found.start()]))


def months_ahead(days: Mapping[int, DayNumber]) -> dict[int, int]:
    """By column, how many months each day lies after the first. A day out of order is left out."""
    ahead: dict[int, int] = {}
    months = 0
    earlier: DayNumber | None = None
    for index, day in days.items():
        if earlier is not None and day.month and earlier.month:
            months += (day.month - earlier.month) % 12
        elif earlier is not None and day.number < earlier.number:
            if day.number + 31 - earlier.number > _LONGEST_GAP:
                continue
            months += 1
        ahead[index] = months
        earlier = day
    return ahead


def dated(days: Mapping[int, DayNumber], first: Month, near: date) -> dict[int, date]:
    """By column, the days that exist if the first is in this month. Without a year it is the one nearest to `near`."""
    year = first.year
    if year is None:
        years = (near.year, near.year + 1, near.year - 1)
        year = min(years, key=lambda year: abs(date(year, first.number, 15) - near))
    found = {}
    for index, ahead in months_ahead(days).items():
        years_ahead, month = divmod(first.number - 1 + ahead, 12)
        with suppress(ValueError):
            found[index] = date(year + years_ahead, month + 1, days[index].number)
    return found


def has_these_weekdays(days: Mapping[int, DayNumber], found: Mapping[int, date]) -> bool:
    """Whether the weekdays in the headers are those of the dates, in any one language."""
    named = [(days[index].weekday, day.weekday()) for index, day in found.items() if days[index].weekday]
    return any(
        all(calendar_names.weekday(name, language) == weekday for name, weekday in named)
        for language in calendar_names.LANGUAGES
    )
