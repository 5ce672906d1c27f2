"""Numbers and lengths of time, however they were typed."""

from __future__ import annotations

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

from hangar_planner.files.errors import BadValue
from hangar_planner.model.problem import DAY, HOUR

HOURS_PER_DAY = "Hours per day"

_PLAIN = re.compile(r"[-+]?(\d{1,15}([.,]\d{0,30})?|[.,]\d{1,30})([eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<gap>[., '’\u202f])\d{3}((?P=gap)\d{3}){0,3}(?P<tail>[.,]\d{1,30})?", re.ASCII
)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?", re.ASCII)
_ISO = re.compile(r"p(?:(\d+)d)?t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?", re.ASCII)
_WITH_UNITS = re.compile(
    r"(?:(?P<d>[\d.,]+) ?(?:days?|d),? ?)?"
    r"(?:(?P<h>[\d.,]+) ?(?:hours?|hrs?|mh|h)\.?,? ?)?"
    r"(?:(?P<m>[\d.,]+) ?(?P<unit>minutes?|mins?|m)?\.?)?",
    re.ASCII,
)


def decimal_mark_in(text: str) -> str | None:
    """The decimal mark that this text proves, if it proves one."""
    if grouped := _GROUPED.fullmatch(text):
        return grouped["tail"][0] if grouped["tail"] else None
    return next((mark for mark in ".," if mark in text), None) if _PLAIN.fullmatch(text) else None


def number(cell: object, decimal_mark: str | None = None) -> Decimal:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        if not math.isfinite(cell):
            raise BadValue("This is not a number.")
        return Decimal(f"{cell:.15g}")  # Excel's own precision, which hides a formula's binary noise
    if not isinstance(cell, str):
        raise BadValue(f"{cell} is not a number.")
    text = cell.replace("−", "-")
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped["tail"] or " ")[0] != grouped["gap"].strip():
        gap = grouped["gap"]
        could_be_decimal = gap in ".," and _PLAIN.fullmatch(text)
        if could_be_decimal and decimal_mark is None:
            raise BadValue(
                f'"{cell}" could be {text.replace(gap, "")} or {float(text.replace(",", ".")):g}.', "Decimal mark"
            )
        if not could_be_decimal or decimal_mark != gap:
            text = text.replace(gap, "")
    if not _PLAIN.fullmatch(text):
        raise BadValue(f'"{cell}" is not a number.')
    return Decimal(text.replace(",", "."))


def working_day(hours: float | None, what: str) -> Fraction:
    """The minutes in a day of work, which only the planner can say."""
    if hours is None:
        raise BadValue(f"{what} is in days, and the file does not say how many hours a working day has.", HOURS_PER_DAY)
    return Fraction(str(hours)) * HOUR


def stated_minutes(
    cell: object, decimal_mark: str | None = None, *, days: bool = False, hours_per_day: float | None = None
) -> Fraction | None:
    """Minutes, where the cell carries its own unit (1:30, 1h 30m, an Excel time); None for a bare number.

    With `days` a day is 24 hours on the clock. Otherwise it is a working day of `hours_per_day`.
    """
    if isinstance(cell, date) and cell.year in (1899, 1900, 1904):
        # A day or more in a clock format comes out as a date just after the spreadsheet's first.
        stamp = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        zero = datetime(1899, 12, 31 if stamp < datetime(1900, 3, 1) else 30)
        cell = stamp - (datetime(1904, 1, 1) if cell.year == 1904 else zero)
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return Fraction(round(cell.total_seconds()), 60)
    if isinstance(cell, date):
        raise BadValue(f"The cell holds the date {cell:%d %b %Y}, not a length of time. Excel may have changed it.")
    if not isinstance(cell, str) or _PLAIN.fullmatch(cell.replace("−", "-")) or _GROUPED.fullmatch(cell):
        return None
    text = " ".join(cell.lower().split())[:60].removesuffix("?")  # Microsoft Project marks an estimate so
    if found := _CLOCK.fullmatch(text):
        return int(found[1]) * HOUR + int(found[2]) + Fraction(found[3] or 0) / 60
    if (found := _ISO.fullmatch(text)) and any(found.groups()):
        d, h, m, s = (Fraction(part or 0) for part in found.groups())
        return d * DAY + h * HOUR + m + s / 60
    found = _WITH_UNITS.fullmatch(text)
    if not found or not (found["h"] or found["unit"] or (found["d"] and not found["m"])):
        raise BadValue(f'"{cell}" is not a length of time. Write it like 90, 1:30 or 1h 30m.')
    day = working_day(hours_per_day, f'"{cell}"') if found["d"] and not days else DAY
    d, h, m = (Fraction(number(found[part], decimal_mark)) if found[part] else Fraction(0) for part in "dhm")
    return d * day + h * HOUR + m
