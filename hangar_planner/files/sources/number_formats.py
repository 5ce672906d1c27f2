"""What a cell's number format says about its value."""

from __future__ import annotations

import re
from datetime import datetime
from functools import lru_cache
from typing import Any

from hangar_planner.files.cells import Padded, Percentage


@lru_cache(maxsize=1000)
def _placeholders(number_format: str) -> str:
    """The format for positive numbers, without its quoted text, colours and conditions."""
    return re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", number_format.split(";")[0]).lower()


def shows_time(number_format: str) -> bool:
    return "h" in _placeholders(number_format)


def as_shown(value: Any, number_format: str) -> object:
    """The value as a date alone, a percentage or a number with leading zeros, where the sheet shows it so."""
    shown = _placeholders(number_format)
    if isinstance(value, datetime) and value.year > 1904 and not shows_time(number_format):
        return value.date() if (value.hour, value.minute) == (0, 0) else value
    if type(value) in (int, float) and "%" in shown:
        return Percentage(value)
    if type(value) is int and re.fullmatch("00+", shown):
        value = Padded(value)
        value.digits = len(shown)
    return value
