"""Values as this user types and reads them."""

from __future__ import annotations

from datetime import date, datetime
from functools import lru_cache
from typing import cast

from PySide6.QtCore import QDate, QLocale

from hangar_planner.files import dates, kinds
from hangar_planner.model import wording
from hangar_planner.model.problem import DAY, Settings


def is_day_first(locale: QLocale) -> bool:
    pattern = locale.dateFormat(QLocale.FormatType.ShortFormat)
    return pattern.find("d") < pattern.find("M")


def local_notation() -> kinds.Notation:
    """What is typed or pasted here comes from this user, so their locale settles 03/04/2027 and 1,250."""
    order = dates.DAY_FIRST if is_day_first(QLocale()) else dates.MONTH_FIRST
    return kinds.Notation(None, order, QLocale().decimalPoint())


def end_cell(end: int, settings: Settings) -> date | str:
    """A due date or the end of an absence as a cell. Midnight is the day that it ends, which reads back the same."""
    notation = kinds.Notation(settings.start)
    if wording.is_midnight(settings, end) and end > 0:
        return cast(date | str, kinds.DATE.write(end - DAY, notation))
    return kinds.write_moment(end, notation)


def as_typed(cell: object) -> str:
    """Text that reads back as the same value, here and in the user's Excel."""
    text = "" if cell is None else kinds.as_text(cell)
    return text.replace(".", QLocale().decimalPoint()) if isinstance(cell, float) else text


def day_pattern() -> str:
    """The user's short date, with the whole year. Where no locale is set, Qt's own would read '2 03 2027'."""
    if QLocale().language() == QLocale.Language.C:
        return "yyyy-MM-dd"
    return QLocale().dateFormat(QLocale.FormatType.ShortFormat).replace("yyyy", "yy").replace("yy", "yyyy")


def as_shown(cell: object) -> str:
    """As `as_typed`, but with dates in the user's own style."""
    if not isinstance(cell, date):
        return as_typed(cell)
    if not isinstance(cell, datetime):
        return _day_shown(cell, QLocale().name())
    return f"{_day_shown(cell.date(), QLocale().name())} {wording.STYLE.clock(cell.hour * 60 + cell.minute)}"


@lru_cache(maxsize=4_096)
def _day_shown(day: date, locale: str) -> str:
    """`locale` keeps one locale's texts from being remembered for another."""
    return QLocale().toString(QDate(day.year, day.month, day.day), day_pattern())
