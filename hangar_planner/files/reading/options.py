"""What the user can tell the importer. The dialog, `--map` and `--set` all speak in these same words."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hangar_planner.files import columns, dates, kinds, numbers
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import BadValue, FileError, Finding
from hangar_planner.model.problem import DAY, Shift
from hangar_planner.model.wording import listing


def _crews(cell: object, notation: kinds.Notation) -> dict[str | None, int]:
    """'3', or '2; Avionics: 5', where the bare number is for every group not named."""
    crews: dict[str | None, int] = {}
    for part in kinds.NAMES.read(cell, notation):
        group, _, number = part.rpartition(":")
        crews[group.strip() or None] = kinds.CREWS.read(number.strip(), notation)
    return crews


def _shifts(cell: object, notation: kinds.Notation) -> tuple[Shift, ...]:
    shifts = []
    for part in kinds.NAMES.read(cell, notation):
        found = re.fullmatch(r"(\D*?) ?(\d[\d:.]*) ?[-–] ?(\d[\d:.]*)", part)
        if not found:
            raise BadValue(f'"{part}" is not a shift. Write it like Mon-Fri 06:00-14:00; Sat 08:00-12:00.')
        start, end = (dates.time_of_day(time) % DAY for time in found.groups()[1:])
        shifts.append(Shift(start=start, end=end, days=dates.weekdays(found[1] or "daily")))
    return tuple(shifts)


_DATE_ORDER = kinds.choice(
    {dates.DAY_FIRST: dates.DAY_FIRST, "dmy": dates.DAY_FIRST}
    | {dates.MONTH_FIRST: dates.MONTH_FIRST, "mdy": dates.MONTH_FIRST},
    dates.DAY_FIRST,
    dates.MONTH_FIRST,
)
_UNIT = kinds.choice(
    {"minutes": "Duration (min)", "min": "Duration (min)", "hours": "Duration (h)", "h": "Duration (h)"}
    | {"man-hours": "Man-hours", "mh": "Man-hours"},
    "minutes",
    "hours",
    "man-hours",
)
_MARK = kinds.choice({"point": ".", ".": ".", "comma": ",", ",": ","}, "point", "comma")

# fmt: off
IMPORT_SETTINGS = Table("Import", "", None, (
    Column("Sheet", "sheet", kinds.NAME, "The sheet that holds the tasks."),
    Column("Header row", "header_row", kinds.CREWS, "The row that holds the tasks' column headers."),
    Column("Duration unit", "unit", _UNIT, "The unit of durations that state none."),
    Column("Date order", "date_order", _DATE_ORDER, "How to read a date such as 03/04/2027."),
    Column("Decimal mark", "decimal_mark", _MARK, "How to read a number such as 1,250."),
    Column("Encoding", "encoding", kinds.NAME, "A text file's code page, such as cp1250."),
    Column("Error cells are empty", "blank_errors", kinds.YES_NO,
           "Take error cells, and formulas without a result, as empty."),
    Column("Sum rows", "sum_rows", kinds.YES_NO, "Make one task of the rows with the same aircraft, card and group."),
    Column("Row order", "row_order", kinds.YES_NO, "Take the rows' order as the steps within each aircraft and group."),
    Column("Crews", "crews", kinds.Kind(_crews), "Crews of groups that the file does not list: 3, or 2; Avionics: 5"),
    Column("Max crews", "max_crews", kinds.CREWS, "How many crews may share a task's man-hours, if not given."),
    Column("Shifts", "shifts", kinds.Kind(_shifts), "Shifts for a file that has none: Mon-Fri 06:00-14:00; Sat 8-12"),
))
# fmt: on

AIRCRAFT_FIELDS = tuple(columns.AIRCRAFT[name] for name in ("Type", "Arrival", "Due", "Priority", "Bay"))
"""Facts about the aircraft that a one-sheet file repeats on each task's row. Read only where mapped."""

MAPPABLE = Table("Tasks", "", None, columns.TASKS.columns + AIRCRAFT_FIELDS)


@dataclass(frozen=True)
class Options:
    mapped: dict[Column, str] = field(default_factory=dict)
    """The header or letter of the file's column for a field; empty to read no column for it."""
    settings: dict[Column, str] = field(default_factory=dict)
    """Values that override the Settings sheet."""
    sheet: str | None = None
    header_row: int | None = None
    unit: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    blank_errors: bool = False
    sum_rows: bool = False
    row_order: bool = False
    crews: dict[str | None, int] = field(default_factory=dict)
    max_crews: int | None = None
    shifts: tuple[Shift, ...] = ()

    @classmethod
    def parse(cls, mapping: Mapping[str, str], settings: Mapping[str, str]) -> Options:
        values: dict[str, Any] = {"mapped": {}, "settings": {}}
        faults = []
        for name, header in mapping.items():
            if column := MAPPABLE.find(name):
                values["mapped"][column] = header
            elif name.strip().lower() == "duration":
                values["mapped"][BARE_DURATION] = header
            else:
                known = listing((column.name for column in MAPPABLE.columns), 99)
                faults.append(Finding(f'"{name}" is not a field that can be mapped. The fields are {known}.'))
        for name, text in settings.items():
            if column := columns.SETTINGS.find(name):
                values["settings"][column] = text
            elif column := IMPORT_SETTINGS.find(name):
                try:
                    values[column.field] = column.kind.read(text, kinds.Notation())
                except BadValue as error:
                    faults.append(Finding(f"Setting {column.name}: {error}"))
            else:
                known = listing((column.name for column in columns.SETTINGS.columns + IMPORT_SETTINGS.columns), 99)
                faults.append(Finding(f'"{name}" is not a setting. The settings are {known}.'))
        if faults:
            raise FileError(faults)
        return cls(**values)


def _stated_duration(cell: object, notation: kinds.Notation) -> int:
    if numbers.stated_minutes(cell, notation.decimal_mark) is None and numbers.number(cell, ".") != 0:
        raise BadValue("The duration has no unit: it could be minutes, hours or man-hours.", "Duration unit")
    return int(kinds.MINUTES.read(cell, notation))


BARE_DURATION = Column("Duration", "duration", kinds.Kind(_stated_duration), "", "Time;Dur;Processing time;Est time")
"""A duration column whose header names no unit, so each cell must."""
