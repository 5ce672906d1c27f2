"""Dates, times of day and weekdays, however they were typed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from hangar_planner.files import calendar_names
from hangar_planner.files.calendar_names import ENGLISH, LANGUAGES, folded, weekday
from hangar_planner.files.errors import BadValue
from hangar_planner.model.problem import DAY, HOUR

DAY_FIRST, MONTH_FIRST = "day first", "month first"
_LONG_AGO = timedelta(days=180)
_DAY_SETS = {
    **dict.fromkeys(("daily", "every day", "all", "taglich"), "mon-sun"),
    **dict.fromkeys(("weekdays", "workdays"), "mon-fri"),
    **dict.fromkeys(("weekend", "weekends"), "sat-sun"),
}

_TIME = r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)? ?(?P<half>[ap]\.? ?m\.?)?"
_AND_TIME = rf"(?:(?:,? (?:at |um |a |kl\.? )?|t)(?P<time>{_TIME})(?: uhr)?(?P<zone> ?(?:z|utc|[-+]\d\d:?\d\d))?)?"
_MONTH = r"(?P<month>[a-z\u0430-\u044f]{1,12})\.?"
_FORMS = [
    re.compile(form + _AND_TIME, re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<first>\d{1,2})(?P<gap>[-/.]) ?(?P<next>\d{1,2})(?P=gap) ?(?P<year>\d{4}|\d\d)",
        rf"(?P<day>\d{{1,2}})(?:st|nd|rd|th|er|\.)?(?: de |[- /])?{_MONTH},?(?: de |[- /])?(?P<year>\d{{4}}|\d\d)",
        rf"{_MONTH} (?P<day>\d{{1,2}})(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]
_WITHOUT_YEAR = [
    re.compile(form + _AND_TIME, re.ASCII)
    for form in (rf"(?P<day>\d{{1,2}})\.? {_MONTH}", rf"{_MONTH} (?P<day>\d{{1,2}})")
]
_WEEKDAY_FIRST = re.compile(r"(?P<name>[^\W\d]+)(?:-feira)?\.?,? (?:den |le )?(?P<rest>.+)")
_CLOCK = r"(\d[\d:.h]{0,7}(?: ?[ap]\.?(?: ?m\.?)?)?)"
_HOURS = re.compile(rf"{_CLOCK}(?:\s*(?:[-–—−~]|to|bis)\s*){_CLOCK}(?: ?(?:uhr|hrs|h))?", re.ASCII)
_RELATIVE = re.compile(rf"day ?(?P<day>-?\d{{1,6}})(?:,? (?P<time>{_TIME}))?", re.ASCII)


def _as_date(text: str) -> re.Match[str] | None:
    """The parts of a date, after any name of a weekday."""
    text = folded(text)
    readings = [text]
    if (led := _WEEKDAY_FIRST.fullmatch(text)) and calendar_names.is_weekday(led["name"]):
        readings.append(led["rest"])
    for reading in readings:
        for form in _FORMS:
            if found := form.fullmatch(reading):
                name = found.groupdict().get("month", "0")
                if name.isdigit() or calendar_names.month(name):
                    return found
    return None


def date_order_in(text: str) -> str | None:
    """The order of day and month that this text proves, if it proves one."""
    found = _as_date(text)
    if found and found.re is _FORMS[1] and (int(found["first"]) > 12) != (int(found["next"]) > 12):
        return DAY_FIRST if int(found["first"]) > 12 else MONTH_FIRST
    return None


def order_explained(text: str, order: str | None) -> str:
    """How a date that could be taken two ways is read, in a sentence. Empty for any other text."""
    found = _as_date(text)
    if not found or found.re is not _FORMS[1]:
        return ""
    day, month = int(found["first"]), int(found["next"])
    if day == month or not (1 <= day <= 12 and 1 <= month <= 12):
        return ""
    if order == MONTH_FIRST:
        return f'Dates were read month first: "{text}" is {month} {calendar_names.month_name(day)}.'
    return f'Dates were read day first: "{text}" is {day} {calendar_names.month_name(month)}.'


def calendar_moment(cell: object, order: str | None) -> datetime | date | None:
    """A datetime to the minute, a date alone, or None where the cell is not a date at all."""
    if isinstance(cell, datetime):
        cell = min(cell.replace(tzinfo=None), datetime(9999, 12, 31))
        return (cell + timedelta(seconds=30)).replace(second=0, microsecond=0)
    if isinstance(cell, date):
        return cell
    found = _as_date(cell) if isinstance(cell, str) else None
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
            one, other = calendar_names.month_name(second), calendar_names.month_name(first)
            raise BadValue(f'"{cell}" is ambiguous: it could be {first} {one} or {second} {other}.', "Date order")
        day, month = (second, first) if order == MONTH_FIRST else (first, second)
    else:
        day = int(parts["day"])
        name = parts["month"]
        month = int(name) if name.isdigit() else calendar_names.month(name) or 0
    try:
        alone = date(int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0), month, day)
        if parts["time"] is None:
            return alone
        return datetime.combine(alone, time()) + timedelta(minutes=time_of_day(parts["time"]))
    except (ValueError, OverflowError):
        raise BadValue(f'"{cell}" is not a date and time that exists.') from None


def is_date(cell: object) -> bool:
    """Whether it is a day of the calendar, with or without a time."""
    try:
        found = calendar_moment(cell, DAY_FIRST)
    except BadValue:
        return False
    return found is not None and found.year > 1904


def with_year(cell: object, near: datetime | None) -> object:
    """Completes 'Mon 8 Mar 08:00', as the program shows dates, with the year close by in which that is a Monday.

    Any other cell is given back as it is.
    """
    led = _WEEKDAY_FIRST.fullmatch(folded(cell)) if isinstance(cell, str) else None
    if near is None or led is None or _as_date(str(cell)):
        return cell
    named = {weekday(led["name"], language) for language in LANGUAGES} - {None}
    found = _day_and_month(led["rest"])
    if not named or not found:
        return cell
    days = _days_around(found, near)
    # A wrong weekday is likelier than a date a whole year before the plan.
    fitting = [day for day in days if day.weekday() in named and day >= near.date() - _LONG_AGO]
    if not fitting:
        raise BadValue(f'"{cell}" is not a day near the plan. Check the weekday, or add the year.')
    return f"{fitting[0].isoformat()} {found['time'] or ''}".strip()


def in_nearest_year(cell: object, now: datetime | None) -> object:
    """Completes '9 Mar 10:00' with the year that puts it nearest to `now`. Any other cell is given back as it is."""
    if now is None or not isinstance(cell, str) or _as_date(cell):
        return cell
    found = _day_and_month(folded(cell))
    days = _days_around(found, now) if found else []
    if not found or not days:
        return cell
    nearest = min(days, key=lambda day: abs(day - now.date()))
    return f"{nearest.isoformat()} {found['time'] or ''}".strip()


def _day_and_month(text: str) -> re.Match[str] | None:
    found = next(filter(None, (form.fullmatch(text) for form in _WITHOUT_YEAR)), None)
    return found if found and calendar_names.month(found["month"]) and not found["zone"] else None


def _days_around(found: re.Match[str], near: datetime) -> list[date]:
    """This day and month in the year of `near`, the one before and the one after, where it exists."""
    days = []
    for year in (near.year - 1, near.year, near.year + 1):
        with suppress(ValueError):
            days.append(date(year, calendar_names.month(found["month"]) or 0, int(found["day"])))
    return days


def relative_moment(cell: object, *, day_ends: bool) -> int | None:
    """Minutes for 'Day 3 14:00'; None where the cell is not of that form."""
    found = _RELATIVE.fullmatch(folded(cell)) if isinstance(cell, str) else None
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
        if cell < 1:  # Excel's share of a day
            minutes = cell * DAY
        elif cell == int(cell):
            minutes = cell * HOUR
    elif isinstance(cell, str):
        text = re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", folded(cell))
        if (found := re.fullmatch(_TIME, text, re.ASCII)) and int(found["minute"] or 0) < 60:
            hour = int(found["hour"])
            if not found["half"] or 1 <= hour <= 12:
                hour = hour % 12 + 12 * found["half"].startswith("p") if found["half"] else hour
                minutes = hour * HOUR + int(found["minute"] or 0) + int(found["second"] or 0) / 60
    if minutes is None or not 0 <= minutes <= DAY:
        raise BadValue(f'"{cell}" is not a time of day. Write it like 06:00 or 22:30.')
    return int(minutes + 0.5)


def clocks_in(text: str) -> tuple[str, str] | None:
    """The two halves of a text such as '6-14', as they were typed."""
    found = _HOURS.fullmatch(" ".join(text.casefold().split()))
    if found is None:
        return None
    start, end = (re.sub(r"(?<=[ap])\.?$", "m", clock).removesuffix("h") for clock in found.groups())
    return start, end


def hours_between(text: str) -> tuple[int, int] | None:
    """The two times of day in '06:00-14:00', '6-14', '0600-1400' or '6am to 2pm'. None for any other text."""
    clocks = clocks_in(text)
    if clocks is None:
        return None
    try:
        start, end = map(time_beside_date, clocks)
    except BadValue:
        return None
    return start, end


def _weekdays_in(language: str, text: str) -> tuple[int, ...] | None:
    chosen: set[int] = set()
    ranges = re.sub(r" ?[-–—] ?| (?:to|bis|a|au|al|t/m|till?) ", "-", folded(text).replace("-feira", ""))
    for part in filter(None, map(str.strip, re.split(r"[;,/+&]| (?:and|und|et|y|e|en) ", ranges))):
        for days in _DAY_SETS.get(part, part).split():
            spoken = ENGLISH if part in _DAY_SETS else language
            first, _, last = days.partition("-")
            start, end = weekday(first, spoken), weekday(last or first, spoken)
            if start is None or end is None or days.endswith("-"):
                return None
            chosen.update((start + n) % 7 for n in range((end - start) % 7 + 1))
    return tuple(sorted(chosen)) or None


def weekday_languages(texts: Iterable[str]) -> tuple[str, ...]:
    """The languages in which each of these texts is a list of days; all of them if there is none such."""
    distinct = set(texts)
    fitting = tuple(language for language in LANGUAGES if all(_weekdays_in(language, text) for text in distinct))
    return fitting or LANGUAGES


def weekdays(text: str, languages: Iterable[str] = LANGUAGES) -> tuple[int, ...]:
    """'Mon-Fri' or 'Sat; Sun' as day numbers from Monday = 0. A range may run over the weekend.

    English goes first. The other languages must agree, as 'Di' is a Tuesday in German and a Sunday in French.
    """
    if english := _weekdays_in(ENGLISH, text):
        return english
    meanings = {days for language in languages if (days := _weekdays_in(language, text))}
    if len(meanings) > 1:
        raise BadValue(f'"{text}" means different days in different languages. Write the names in full, or in English.')
    if not meanings:
        raise BadValue(f'"{text}" is not a list of days. Write it like Mon-Fri or Sat; Sun.')
    return meanings.pop()


def time_beside_date(cell: object) -> int:
    """As `time_of_day`, but here 630 and 1400 cannot be minutes, and a date in the cell does not count."""
    if isinstance(cell, datetime) and cell.year > 1904:
        return time_of_day(cell.time())
    if digits := re.fullmatch(r"([01]?\d|2[0-4])([0-5]\d)(?:\.0)?", str(cell), re.ASCII):
        return time_of_day(f"{digits[1]}:{digits[2]}")
    return time_of_day(cell)


def at_time(day: object, clock: object, order: str | None) -> object:
    """One moment of a date and a time of day that stand in two cells. What is no date is given back as it is."""
    minutes = time_beside_date(clock)
    if isinstance(day, str) and (relative := _RELATIVE.fullmatch(folded(day))) and not relative["time"]:
        return f"{day} {minutes // HOUR}:{minutes % HOUR:02}"
    found = calendar_moment(day, order)
    if found is None:
        return day
    if isinstance(found, datetime) and found.hour * HOUR + found.minute not in (0, minutes):
        raise BadValue(f"The date has the time {found:%H:%M}, but its time column says {clock}. Keep one.")
    midnight = min(datetime(found.year, found.month, found.day), datetime(9999, 12, 30))
    return midnight + timedelta(minutes=minutes)
