"""What the user can tell the importer. The dialog, `--map` and `--set` all speak in these same words."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hangar_planner.files import columns, dates, kinds, numbers
from hangar_planner.files.cells import header_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import BadValue, FileError, Remark
from hangar_planner.files.reading.fields import CODE_HOURS, HOURS_PATTERN, SIDE_TABLES, TABLES, TIME_BY_UNIT, fields_of
from hangar_planner.files.reading.people.days import Month, month_in
from hangar_planner.model.problem import DAY, Shift
from hangar_planner.model.wording import listing

SHORT_TIMES, JOINED_GROUPS, CLOSED_STATUSES = "Shift clock", "Joined groups", "Closed statuses"
WEEKDAY_NUMBERS = "Weekday numbers"
PHASES = "Phases"
CODE_MEANINGS, ROSTER_MONTH = "Shift codes", "Roster month"
ANY_OTHER_CODE = "*"
OWN_COLUMN, OWN_SHEET = "Own column", "Own sheet"
FROM_PROJECT, AIRCRAFT_FROM, AIRCRAFT_NAME = "From Project", "Aircraft from", "Aircraft name"
PHASES_FROM, RESOURCES_AS, MANUAL_TASKS = "Phases from", "Resources as", "Manual tasks"
FIRST_ID, MISSING_LINKS = "First ID", "Missing links"
GROUPS, PEOPLE, PINNED_PEOPLE = "groups", "people", "pinned people"
NOT_BEFORE, FREE, PINNED = "not before", "free", "pinned"


class TypedShift(NamedTuple):
    """A shift of the Shifts setting, with its times as they were typed."""

    shift: Shift
    start: str
    end: str


def _crews(cell: object, notation: kinds.Notation) -> dict[str | None, int]:
    """'3', or '2; Avionics: 5', where the bare number is for every group not named."""
    crews: dict[str | None, int] = {}
    for part in kinds.NAMES.read(cell, notation):
        group, _, number = part.rpartition(":")
        crews[group.strip() or None] = kinds.CREWS.read(number.strip(), notation)
    return crews


def _shifts(cell: object, notation: kinds.Notation) -> tuple[TypedShift, ...]:
    shifts = []
    for part in kinds.NAMES.read(cell, notation):
        found = re.fullmatch(rf"(\D*?) ?{HOURS_PATTERN}", part, re.IGNORECASE)
        if not found:
            raise BadValue(f'"{part}" is not a shift. Write it like Mon-Fri 06:00-14:00; Sat 08:00-12:00.')
        start, end = (dates.time_of_day(time) % DAY for time in found.groups()[1:])
        shift = Shift(start=start, end=end, days=dates.weekdays(found[1] or "daily"))
        shifts.append(TypedShift(shift, found[2], found[3]))
    return tuple(shifts)


def _code_meanings(cell: object, notation: kinds.Notation) -> dict[str, str]:
    """'F: 06:00-14:00; U: off', as each code's times, which are empty for a day off."""
    meanings = {}
    for part in kinds.NAMES.read(cell, notation):
        found = re.fullmatch(r"(.+) ?[:=] (.+)", part) or re.fullmatch(r"(.+?)[:=](.+)", part)
        if not found:
            raise BadValue(f'"{part}" does not say what a code means. Write it like F: 06:00-14:00; U: off')
        meanings[found[1].strip()] = CODE_HOURS.kind.read(found[2].strip(), notation)
    return meanings


def _roster_months(cell: object, notation: kinds.Notation) -> dict[str, Month]:
    """'2027-03', or 'Sheet1: 2027-03; Sheet2: April 2027', by the sheets' keys."""
    parts = (part.rpartition(":") for part in kinds.NAMES.read(cell, notation))
    return {key_of(sheet): month_in(month.strip()) for sheet, _, month in parts}


def _words(cell: object, notation: kinds.Notation) -> tuple[str, ...]:
    """Separated by semicolons or, where there are none, by commas."""
    text = kinds.as_text(cell)
    return tuple(kinds.NAMES.read(text if ";" in text else text.replace(",", ";"), notation))


def _hours_per_day(cell: object, notation: kinds.Notation) -> float:
    minutes: int = kinds.HOURS.read(cell, notation)
    if not 0 < minutes <= DAY:
        raise BadValue(f"{kinds.as_text(cell)} is not a number of hours above 0 and up to 24.")
    return minutes / 60


_DATE_ORDER = kinds.choice(
    {dates.DAY_FIRST: dates.DAY_FIRST, "dmy": dates.DAY_FIRST}
    | {dates.MONTH_FIRST: dates.MONTH_FIRST, "mdy": dates.MONTH_FIRST},
    dates.DAY_FIRST,
    dates.MONTH_FIRST,
)
_UNIT = kinds.choice(
    TIME_BY_UNIT | {"min": TIME_BY_UNIT["minutes"], "h": TIME_BY_UNIT["hours"], "mh": TIME_BY_UNIT["man-hours"]},
    *TIME_BY_UNIT,
)
_CLOCK = kinds.choice({"12 hours": True, "12": True, "24 hours": False, "24": False}, "12 hours", "24 hours")
_JOINED = kinds.choice({"split": True, "keep": False}, "split", "keep")
_WEEKDAY_NUMBERS = kinds.choice({"crews": True, "ticks": False}, "crews", "ticks")
_MARK = kinds.choice({"point": ".", ".": ".", "comma": ",", ",": ","}, "point", "comma")
_LEAVE_OUT = kinds.choice({"leave out": True, "stop": False}, "leave out", "stop")


def _one_of(*words: str) -> kinds.Kind:
    return kinds.choice({word: word for word in words}, *words)


# fmt: off
PROJECT_SETTINGS = (
    Column(AIRCRAFT_FROM, "aircraft_from", kinds.NAME,
           "What in a Project plan names the aircraft: level 1, another level, a column's title, or none.",
           "Aircraft level"),
    Column(AIRCRAFT_NAME, "aircraft_name", kinds.NAME, "The aircraft of tasks for which a Project plan names none.",
           "Aircraft"),
    Column(PHASES_FROM, "phases_from", kinds.NAME,
           "What in a Project plan names the phases: level 2, another level, a column's title, or none.",
           "Phase level"),
    Column(RESOURCES_AS, "resources_as", _one_of(GROUPS, PEOPLE, PINNED_PEOPLE), "What Project's resources become.",
           "Resources"),
    Column(MANUAL_TASKS, "manual_tasks", _one_of(NOT_BEFORE, FREE, PINNED),
           "What the start of a manually scheduled task means."),
    Column(FIRST_ID, "first_id", kinds.MINUTE_NUMBER, "The ID of the first row, where Project's rows come without."),
    Column(MISSING_LINKS, "drops_missing_links", _LEAVE_OUT, "What to do with links to rows that were not exported."),
)
IMPORT_SETTINGS = Table("Import", "", None, (
    Column("Sheet", "sheet", kinds.NAME, "The sheet that holds the tasks."),
    Column("Header row", "header_row", kinds.CREWS, "The row that holds the tasks' column headers."),
    Column("Duration unit", "unit", _UNIT, "The unit of durations that state none."),
    Column(numbers.HOURS_PER_DAY, "hours_per_day", kinds.Kind(_hours_per_day), "The hours of work in a day.",
           "Hours in a day;Hours a day;Day length"),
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
    Column(SHORT_TIMES, "twelve_hours", _CLOCK, "Whether a shift from 9 to 5 ends at 17:00, or at 05:00 next day."),
    Column(JOINED_GROUPS, "split_groups", _JOINED, "Whether Airframe, Inspector is two groups that work together."),
    Column(WEEKDAY_NUMBERS, "weekday_crews", _WEEKDAY_NUMBERS, "Whether numbers under Mon to Sun are crews on duty."),
    Column(CLOSED_STATUSES, "closed_statuses", kinds.Kind(_words), "More words for a task that is over: CL; Signed"),
    Column(CODE_MEANINGS, "code_meanings", kinds.Kind(_code_meanings),
           "What codes mean that the file does not list: F: 06:00-14:00; U: off"),
    Column(ROSTER_MONTH, "roster_months", kinds.Kind(_roster_months),
           "The month of a roster's first day: 2027-03, or Sheet1: 2027-03; Sheet2: 2027-04"),
    Column(FROM_PROJECT, "from_project", kinds.YES_NO, "Whether the sheet is an export of Microsoft Project."),
    *PROJECT_SETTINGS,
))
# fmt: on


class Mapped(NamedTuple):
    """One `--map` of a column. `where` names a sheet or a table. An empty `header` reads no column for the field."""

    where: str
    field: str
    header: str


def key_of(name: str) -> str:
    """Equal for names of sheets or columns that differ only in case, spacing and punctuation."""
    return header_key(name) or name.strip()


def names_in(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(";"))))


def as_list_entry(name: str) -> str:
    """The name as it can stand in a list. Punctuation does not count when it is looked up."""
    return name.replace(";", ",")


def takes_a_list(name: str) -> bool:
    """Whether a second `--map` of this name adds to the first."""
    return _own_kind(name) is not None or _table_called(name) is not None


def _own_kind(name: str) -> str | None:
    return next((own for own in (OWN_COLUMN, OWN_SHEET) if header_key(name).rstrip("s") == header_key(own)), None)


def _table_called(name: str) -> Table | None:
    """The table of 'Absences sheet', or of 'Absences' alone where that is not also a field."""
    if fields_of(columns.TASKS).find(name):
        return None
    return next((table for table in TABLES if header_key(name).removesuffix("sheet") == header_key(table.name)), None)


@dataclass(frozen=True)
class Options:
    mapped: tuple[Mapped, ...] = ()
    sheets: dict[Table, tuple[str, ...]] = field(default_factory=dict)
    """Sheets to read as a table, beside the one that has its name."""
    own_columns: tuple[str, ...] = ()
    """Headers, each alone or after its sheet and a full stop, of columns to keep and neither read nor ask about."""
    own_sheets: tuple[str, ...] = ()
    settings: dict[Column, str] = field(default_factory=dict)
    """Values that override the Settings sheet."""
    sheet: str | None = None
    header_row: int | None = None
    unit: Column | None = None
    hours_per_day: float | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    blank_errors: bool = False
    sum_rows: bool = False
    row_order: bool = False
    crews: dict[str | None, int] = field(default_factory=dict)
    max_crews: int | None = None
    shifts: tuple[TypedShift, ...] = ()
    twelve_hours: bool | None = None
    split_groups: bool | None = None
    weekday_crews: bool | None = None
    closed_statuses: tuple[str, ...] = ()
    code_meanings: dict[str, str] = field(default_factory=dict)
    roster_months: dict[str, Month] = field(default_factory=dict)
    from_project: bool | None = None
    aircraft_from: str | None = None
    aircraft_name: str | None = None
    phases_from: str | None = None
    resources_as: str | None = None
    manual_tasks: str | None = None
    first_id: int | None = None
    drops_missing_links: bool | None = None

    @classmethod
    def parse(cls, mapping: Mapping[str, str], settings: Mapping[str, str]) -> Options:
        values: dict[str, Any] = {"mapped": (), "sheets": {}, "own_columns": (), "own_sheets": (), "settings": {}}
        faults = []
        for name, text in mapping.items():
            if own := _own_kind(name):
                values["own_columns" if own == OWN_COLUMN else "own_sheets"] += names_in(text)
            elif (table := _table_called(name)) is columns.TASKS:
                values["sheet"] = text
            elif table is not None:
                values["sheets"][table] = names_in(text)
            else:
                try:
                    values["mapped"] += (_mapped(name, text),)
                except BadValue as error:
                    faults.append(Remark(str(error)))
        for name, text in settings.items():
            if column := columns.SETTINGS.find(name):
                values["settings"][column] = text
            elif column := IMPORT_SETTINGS.find(name):
                try:
                    values[column.field] = column.kind.read(text, kinds.Notation())
                except BadValue as error:
                    faults.append(Remark(f"Setting {column.name}: {error}"))
            else:
                known = listing((column.name for column in columns.SETTINGS.columns + IMPORT_SETTINGS.columns), 99)
                faults.append(Remark(f'"{name}" is not a setting. The settings are {known}.'))
        if faults:
            raise FileError(faults)
        return cls(**values)

    def mapped_on(self, sheet: str, table: Table) -> list[Mapped]:
        return [entry for entry in self.mapped if key_of(entry.where) in (key_of(sheet), key_of(table.name))]

    def is_own_column(self, sheet: str, table: Table, header: str) -> bool:
        spellings = {key_of(header), key_of(f"{sheet}.{header}"), key_of(f"{table.name}.{header}")}
        return any(key_of(entry) in spellings for entry in self.own_columns)

    def is_own_sheet(self, sheet: str) -> bool:
        return key_of(sheet) in map(key_of, self.own_sheets)


def _mapped(name: str, header: str) -> Mapped:
    """A field without a sheet is one of Tasks, or else of the only table that has it."""
    if fields_of(columns.TASKS).find(name):
        return Mapped(columns.TASKS.name, name, header)
    if qualified := re.fullmatch(r"(.+)[.!:/](.+)", name):
        return Mapped(qualified[1].strip(), qualified[2].strip(), header)
    having = [table for table in SIDE_TABLES if fields_of(table).find(name)]
    tables = [table.name for table in having if table.since == min(other.since for other in having)]
    if len(tables) == 1:
        return Mapped(tables[0], name, header)
    if tables:
        raise BadValue(f"{listing(tables)} each have a field {name}. Name the sheet too, as in {tables[0]}.{name}.")
    known = listing((column.name for column in fields_of(columns.TASKS).columns), 99)
    raise BadValue(
        f'"{name}" is not a field that can be mapped. The fields of Tasks are {known}. '
        "For another sheet, write it like Shifts.Days."
    )
