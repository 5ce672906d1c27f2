"""The values of one element of a Project XML file, with errors that name the element and the field."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.sources.project_xml import Entry, ProjectXml
from hangar_planner.model.problem import DAY, HOUR

_Value = TypeVar("_Value")
_AMOUNT = r"(\d{1,12}(?:\.\d{1,20})?)"
_LENGTH = re.compile(rf"P(?:0Y)?(?:0M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d{1,15}(\.\d{0,20})?|\.\d{1,20})([eE][-+]?\d)?", re.ASCII)
_MOST_FAULTS = 200


class Values:
    """A value that cannot be read is added to `faults`, and counts as missing."""

    def __init__(self, entry: Entry, place: str, faults: list[Remark]) -> None:
        self.entry = entry
        self.place = place
        self.faults = faults

    def text(self, tag: str) -> str:
        value = self.entry.get(tag)
        return value.strip() if isinstance(value, str) else ""

    def each(self, *path: str) -> list[Values]:
        """The elements at this path of tags."""
        entries = [self.entry]
        for tag in path:
            entries = [child for entry in entries if isinstance(entry.get(tag), list) for child in entry[tag]]
        return [Values(entry, self.place, self.faults) for entry in entries]

    def flag(self, tag: str, *, default: bool = False) -> bool:
        return self.text(tag).lower() in ("1", "true") if tag in self.entry else default

    def number(self, tag: str, least: int = 0, most: int = 10**12) -> Fraction | None:
        value = self._read(tag, _number, "a number")
        if value is not None and not least <= value <= most:
            self.fault(tag, f"{self.text(tag)} is not from {least:,} to {most:,}.")
            return None
        return value

    def whole(self, tag: str, default: int = 0, least: int = 0, most: int = 10**12) -> int:
        text = self.entry.get(tag)
        if text is None:
            return default
        if isinstance(text, str) and len(text) < 10 and text.isdecimal() and least <= int(text) <= most:
            return int(text)  # much quicker than by way of a fraction
        value = self.number(tag, least, most)
        return default if value is None else round(value)

    def minutes(self, tag: str, most: int = limits.MINUTES) -> int | None:
        """To the nearest minute, and at least one unless it is nothing."""
        value = self._read(tag, _minutes, "a length of time like PT8H30M0S")
        if value is not None and value > most:
            self.fault(tag, f"{self.text(tag)} is longer than {limits.YEARS} years, the longest that can be planned.")
            return None
        return value

    def work(self, tag: str = "Work") -> int | None:
        """In minutes of one crew."""
        return self.minutes(tag, limits.MINUTES * limits.CREWS)

    def moment(self, tag: str) -> datetime | None:
        """On the wall clock, without its seconds."""
        return self._read(tag, _moment, "a date like 2027-03-01T06:00:00")

    def time_of_day(self, tag: str) -> int | None:
        return self._read(tag, _time_of_day, "a time like 06:00:00")

    def fault(self, tag: str, message: str) -> None:
        self.faults.append(Remark(f"{self.place}, {tag}: {message}"))
        if len(self.faults) >= _MOST_FAULTS:
            raise FileError([*self.faults, Remark("There may be more. The rest of the file was not read.")])

    def _read(self, tag: str, read: Callable[[str], _Value], what: str) -> _Value | None:
        text = self.text(tag)
        if text in ("", "NA"):
            return None
        try:
            return read(text)
        except ValueError:
            self.fault(tag, f'"{text[:60]}" is not {what}.')
            return None


def rows_of(book: ProjectXml, tag: str, faults: list[Remark]) -> list[Values]:
    """Each is named as Project shows it: by its row number, and its name."""
    rows = []
    for entry in book.rows[tag]:
        row = Values(entry, "", faults)
        name = f'"{row.text("Name")[:60]}"' if row.text("Name") else ""
        row.place = " ".join(filter(None, [tag, row.text("ID") or row.text("UID"), name]))
        rows.append(row)
    return rows


@lru_cache(maxsize=4096)
def _number(text: str) -> Fraction:
    if not _NUMBER.fullmatch(text):
        raise ValueError(text)
    return Fraction(text)


@lru_cache(maxsize=4096)
def _minutes(text: str) -> int:
    found = _LENGTH.fullmatch(text)
    if found is None:
        raise ValueError(text)
    days, hours, minutes, seconds = (Fraction(part or 0) for part in found.groups())
    exact = days * DAY + hours * HOUR + minutes + seconds / 60
    return max(1, round(exact)) if exact else 0


def _moment(text: str) -> datetime:
    found = datetime.fromisoformat(text)
    if not 1900 <= found.year <= 2300:
        raise ValueError(text)
    return found.replace(second=0, microsecond=0, tzinfo=None) if found.second or len(text) > 19 else found


def _time_of_day(text: str) -> int:
    found = re.match(r"([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)", text)
    if found is None:
        raise ValueError(text)
    return int(found[1]) * HOUR + int(found[2])
