"""Dates, times of day and weekdays, however they were typed."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta

from hangar_planner.files.errors import BadValue
from hangar_planner.model.problem import DAY, HOUR

DAY_FIRST, MONTH_FIRST = "day first", "month first"
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()  # noqa: SIM905
_DAY_SETS = {"daily": "mon-sun", "every day": "mon-sun", "all": "mon-sun", "weekdays": "mon-fri", "weekend": "sat-sun"}

_TIME = r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)? ?(?P<half>[ap]\.?m\.?)?"
_AND_TIME = rf"(?:(?:,? (?:at )?|t)(?P<time>{_TIME})(?P<zone> ?(?:z|utc|[-+]\d\d:?\d\d))?)?"
_FORMS = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?{form}{_AND_TIME}", re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<first>\d{1,2})(?P<gap>[-/.]) ?(?P<next>\d{1,2})(?P=gap) ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?[- /]?(?P<month>[a-z]{3,9})\.?,?[- /]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d{1,2})(?:st|nd|rd|th)?,? (?P<year>\d{4})",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]
_RELATIVE = re.compile(rf"day ?(?P<day>-?\d{{1,6}})(?:,? (?P<time>{_TIME}))?", re.ASCII)


def _plain(text: str) -> str:
    return " ".join(text.lower().split())


def date_order_in(text: str) -> str | None:
    """The order of day and month that this text proves, if it proves one."""
    found = _FORMS[1].fullmatch(_plain(text))
    if found and (int(found["first"]) > 12) != (int(found["next"]) > 12):
        return DAY_FIRST if int(found["first"]) > 12 else MONTH_FIRST
    return None


def calendar_moment(cell: object, order: str | None) -> datetime | date | None:
    """A datetime to the minute, a date alone, or None where the cell is not a date at all."""
    if isinstance(cell, datetime):
        cell = min(cell.replace(tzinfo=None), datetime(9999, 12, 31))
        return (cell + timedelta(seconds=30)).replace(second=0, microsecond=0)
    if isinstance(cell, date):
        return cell
    found = (
        next(filter(None, (form.fullmatch(_plain(cell)) for form in _FORMS)), None) if isinstance(cell, str) else None
    )
    if found is None:
        return None
    parts = found.groupdict()
    if parts["zone"]:
        raise BadValue(f'"{cell}" has a time zone. Write the time on the hangar\'s wall clock, without one.')
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["next"])
        # No country writes the month first with dots.
        order = date_order_in(str(cell)) or order or (DAY_FIRST if parts["gap"] == "." or first == second else None)
        if order is None and max(first, second) <= 12 and min(first, second) >= 1:
            one, other = _MONTHS[second - 1].title(), _MONTHS[first - 1].title()
            raise BadValue(f'"{cell}" is ambiguous: it could be {first} {one} or {second} {other}.', "Date order")
        day, month = (second, first) if order == MONTH_FIRST else (first, second)
    else:
        day, name = int(parts["day"]), parts["month"]
        month = int(name) if name.isdigit() else next((n for n, m in enumerate(_MONTHS, 1) if m.startswith(name)), 0)
    try:
        alone = date(int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0), month, day)
        if parts["time"] is None:
            return alone
        return datetime.combine(alone, time()) + timedelta(minutes=time_of_day(parts["time"]))
    except (ValueError, OverflowError):
        raise BadValue(f'"{cell}" is not a date and time that exists.') from None


def relative_moment(cell: object, *, day_ends: bool) -> int | None:
    """Minutes for 'Day 3 14:00'; None where the cell is not of that form."""
    found = _RELATIVE.fullmatch(_plain(cell)) if isinstance(cell, str) else None
    if found is None:
        return None
    return (int(found["day"]) - 1) * DAY + (time_of_day(found["time"]) if found["time"] else DAY * day_ends)


def time_of_day(cell: object) -> int:
    """Minutes after midnight, up to 24:00."""
    minutes: float | None = None
    if isinstance(cell, timedelta):
        minutes = cell.total_seconds() / 60
    elif isinstance(cell, time) or (isinstance(cell, datetime) and cell.year <= 1904):
        minutes = cell.hour * HOUR + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    elif isinstance(cell, date) and cell.year <= 1904:
        minutes = 0
    elif isinstance(cell, int | float) and not isinstance(cell, bool) and 0 <= cell <= 24:
        minutes = cell * DAY if cell < 1 else cell * HOUR if cell == int(cell) else None
    elif isinstance(cell, str):
        text = re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", _plain(cell))
        if (found := re.fullmatch(_TIME, text, re.ASCII)) and int(found["minute"] or 0) < 60:
            hour = int(found["hour"])
            if not found["half"] or 1 <= hour <= 12:
                hour = hour % 12 + 12 * found["half"].startswith("p") if found["half"] else hour
                minutes = hour * HOUR + int(found["minute"] or 0) + int(found["second"] or 0) / 60
    if minutes is None or not 0 <= minutes <= DAY:
        raise BadValue(f'"{cell}" is not a time of day. Write it like 06:00 or 22:30.')
    return int(minutes + 0.5)


def weekdays(text: str) -> tuple[int, ...]:
    """'Mon-Fri' or 'Sat; Sun' as day numbers from Monday = 0. A range may run over the weekend."""

    def day(name: str) -> int:
        for index, full in enumerate(_WEEKDAYS):
            if len(name) >= 2 and full.startswith(name):
                return index
        raise BadValue(f'"{text}" is not a list of days. Write it like Mon-Fri or Sat; Sun.')

    chosen: set[int] = set()
    for part in filter(None, map(str.strip, re.split(r"[;,]", _plain(text)))):
        first, *rest = re.split(r" ?(?:[-–—]| to ) ?", _DAY_SETS.get(part, part), maxsplit=1)
        chosen.update((day(first) + n) % 7 for n in range((day(rest[0] if rest else first) - day(first)) % 7 + 1))
    return tuple(sorted(chosen or {day("")}))
