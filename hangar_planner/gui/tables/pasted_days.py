"""Finds the days in the rows that head a block pasted into the roster: dates, or numbers such as 15 and Mon 15."""

from __future__ import annotations

from datetime import date, timedelta

from hangar_planner.files import calendar_names, kinds
from hangar_planner.files.errors import BadValue, FileError
from hangar_planner.files.reading.people import days
from hangar_planner.files.reading.people.days import DayNumber, Month
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.tables.roster_model import RosterModel

_REMEDY = "Put the cursor in the month that is meant, or paste with whole dates."


def dates_in(model: RosterModel, headings: list[str]) -> dict[int, int]:
    """By column, the day of each heading that is a whole date."""
    found = {index: _day_in(model, heading) for index, heading in enumerate(headings)}
    return {index: day for index, day in found.items() if day is not None}


def _day_in(model: RosterModel, heading: str) -> int | None:
    """A bare number is never a number of minutes."""
    problem = model.view.problem
    if problem.settings.start is None and not heading.strip().casefold().startswith("day"):
        return None
    try:
        minute = kinds.DATE.read(" ".join(heading.split()), local_notation().typed_into(problem))
    except BadValue:
        return None
    return model.days.attendance.day_of(minute)


def numbers_in(headings: list[str], fewest: int) -> dict[int, DayNumber]:
    return days.day_numbers(dict(enumerate(headings)), fewest)


def is_weekdays(cells: list[str]) -> bool:
    names = {calendar_names.folded(cell.strip()) for cell in cells[1:]}
    return sum(len(name) > 1 and calendar_names.is_weekday(name) for name in names) > 1


def numbered_days(
    model: RosterModel, numbers: dict[int, DayNumber], heading_rows: list[list[str]], cursor: int
) -> dict[int, int]:
    """By column, the days in the month that a title names, or else in the cursor's. Any weekdays must fit."""
    start = model.view.problem.settings.start
    if start is None:
        raise FileError("The plan has no dates. Head the days like Day 3, or leave the row of numbers out.")
    for cells in filter(is_weekdays, heading_rows):
        named = {index: calendar_names.folded(cell.strip()) for index, cell in enumerate(cells)}
        numbers = {index: day._replace(weekday=day.weekday or named.get(index, "")) for index, day in numbers.items()}
    near = start.date() + timedelta(days=cursor)
    month = _first_month(numbers, [cell for cells in heading_rows for cell in cells], near)
    found = days.dated(numbers, month, near)
    name = calendar_names.month_name(month.number)
    if found.keys() != numbers.keys():
        lost = numbers[min(numbers.keys() - found.keys())].number
        raise FileError(f"Counting from {name}, there is no day {lost} in that place. {_REMEDY}")
    if not days.has_these_weekdays(numbers, found):
        raise FileError(f"The weekdays over these days are not those of {name}. {_REMEDY}")
    return {index: (day - start.date()).days for index, day in found.items()}


def _first_month(numbers: dict[int, DayNumber], titles: list[str], near: date) -> Month:
    first = next(iter(numbers.values()))
    if first.month:
        return Month(first.month, None)
    if stated := days.months_in_titles(titles, first.number):
        return stated[0]
    earlier = near.replace(day=1) - timedelta(days=1)
    month_before = Month(earlier.month, earlier.year)
    if near in days.dated(numbers, month_before, near).values():  # the days run on into the cursor's month
        return month_before
    return Month(near.month, near.year)
