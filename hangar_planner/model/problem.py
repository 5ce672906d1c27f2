"""The work to be planned and the hangar's rules. Every moment is in whole minutes from the plan's start."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import ceil
from types import MappingProxyType
from typing import Literal, TypeVar

HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY
LONGEST_PLAN = 20 * 365 * DAY

ANY = 0
"""The value of `tasks_at_once` that sets no limit."""

Objective = Literal["finish", "ground time"]
Visibility = Literal["visible", "hidden", "veryHidden"]
Need = tuple[str, int]
Booking = tuple[int, Decimal]
"""When someone began to work on a task, and the man-hours that they booked."""


@dataclass(frozen=True, kw_only=True)
class Row:
    """What every row of a sheet carries beside its meaning: the user's own columns, and where it was read."""

    extra: tuple[tuple[str, object], ...] = ()
    row: int | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Task(Row):
    """One operation of one group on one aircraft."""

    id: str
    aircraft: str
    group: str
    description: str = ""
    duration: int | None = None
    man_hours: Decimal | None = None
    crews: int = 1
    max_crews: int | None = None
    step: float | None = None
    phase: float | str | None = None
    after: tuple[str, ...] = ()
    wait_after: int = 0
    not_before: int | None = None
    also_needs: tuple[Need, ...] = ()
    zone: str | None = None
    requires: tuple[tuple[str, str], ...] = ()
    can_pause: bool = True
    pinned_start: int | None = None
    actual_start: int | None = None
    actual_end: int | None = None
    remaining: int | None = None
    optimistic: int | None = None
    pessimistic: int | None = None
    remaining_man_hours: Decimal | None = None
    done_percent: Decimal | None = None
    found_in: str | None = None
    hold_until: int | None = None
    booked_hours: Decimal | None = None
    bookings: tuple[Booking, ...] = ()

    def __post_init__(self) -> None:
        if self.duration is None and self.man_hours is None:
            raise ValueError(f"Task {self.id} needs a duration or man-hours.")
        if self.man_hours is not None and not isinstance(self.man_hours, Decimal):
            object.__setattr__(self, "man_hours", Decimal(str(self.man_hours)))
        for name in ("remaining_man_hours", "done_percent", "booked_hours"):
            if (value := getattr(self, name)) is not None and not isinstance(value, Decimal):
                object.__setattr__(self, name, Decimal(str(value)))
        if not 0 <= (self.done_percent or 0) <= 100 or (self.remaining_man_hours or 0) < 0:
            raise ValueError(f"Task {self.id} can be 0 to 100% done, and cannot have negative hours left.")
        if self.crews < 1 or self.wait_after < 0 or min(self.duration or 0, self.man_hours or 0) < 0:
            raise ValueError(f"Task {self.id} needs at least one crew, and no negative time.")

    def minutes(self, crews: int) -> int:
        """Working time with so many crews."""
        if self.duration is not None:
            return self.duration
        assert self.man_hours is not None
        numerator, denominator = self.man_hours.as_integer_ratio()
        return -(-HOUR * numerator // (denominator * crews))

    def minutes_left(self, crews: int) -> int | None:
        """The working time that a started task has left with so many crews, if any column says so."""
        if self.remaining is not None:
            return self.remaining
        if self.remaining_man_hours is not None:
            return ceil(HOUR * Fraction(self.remaining_man_hours) / crews)
        if self.done_percent is None:
            return None
        whole = HOUR * Fraction(self.man_hours or 0) / crews if self.duration is None else self.duration
        return ceil(whole * (100 - Fraction(self.done_percent)) / 100)

    def hold(self, now: int | None) -> tuple[int, int] | None:
        """The time from Now in which a started task does no work, if it is on hold."""
        if self.hold_until is None or self.actual_start is None or self.actual_end is not None:
            return None
        since = self.actual_start if now is None else max(now, self.actual_start)
        return (since, self.hold_until) if since < self.hold_until else None

    @property
    def follows(self) -> tuple[str, ...]:
        """The tasks that must end first by name: those under After, and the one that found it."""
        if self.found_in is None or self.found_in in self.after:
            return self.after
        return (*self.after, self.found_in)

    @property
    def crew_choices(self) -> range:
        shared = self.duration is None and self.max_crews is not None
        return range(self.crews, max(self.crews, self.max_crews or 0) + 1 if shared else self.crews + 1)

    @property
    def is_milestone(self) -> bool:
        return self.duration == 0 or (self.duration is None and self.man_hours == 0)

    @property
    def is_recorded(self) -> bool:
        """Started or done: history, which no rule can refuse."""
        return self.actual_start is not None


@dataclass(frozen=True, kw_only=True)
class Aircraft(Row):
    name: str
    type: str | None = None
    arrival: int | None = None
    due: int | None = None
    priority: float = 1
    tasks_at_once: int | None = None
    bay: str | None = None
    findings: float | None = None


@dataclass(frozen=True, kw_only=True)
class Group(Row):
    name: str
    crews: int = 1
    findings: float | None = None


@dataclass(frozen=True, kw_only=True)
class Shift(Row):
    """Crews on duty each week. Days count from Monday = 0; `start` and `end` are minutes after midnight."""

    start: int
    end: int
    group: str | None = None
    days: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)
    crews: int | None = None


@dataclass(frozen=True, kw_only=True)
class Absence(Row):
    start: int
    end: int
    group: str | None = None
    crews: int | None = None


@dataclass(frozen=True, kw_only=True)
class Overtime(Row):
    """Crews on duty between two moments, on top of the shifts. Absences count against them too."""

    start: int
    end: int
    group: str | None = None
    crews: int | None = None


@dataclass(frozen=True, kw_only=True)
class Zone(Row):
    name: str
    crews: int | None = None


@dataclass(frozen=True, kw_only=True)
class Bay(Row):
    name: str
    fits: tuple[str, ...] = ()

    def takes(self, aircraft: Aircraft) -> bool:
        return not self.fits or aircraft.type in self.fits


@dataclass(frozen=True, kw_only=True)
class Settings(Row):
    """`start` is None in a relative plan, whose minute 0 is a Monday at 00:00."""

    start: datetime | None = None
    now: int | None = None
    tasks_at_once: int = 1
    phases: tuple[str, ...] = ()
    objective: Objective = "finish"
    frozen_until: int | None = None
    change_cost: float = 0
    aircraft_label: str = ""
    group_label: str = ""


@dataclass(frozen=True, kw_only=True)
class Hidden:
    """What the user had hidden of one sheet. `files.cells.Sheet.hidden_parts` makes one.

    `sheet` is the name that `Layout` knows it by: ours for a table ("Tasks", "Moves", "Settings"), else the user's.
    `state` is that of the whole sheet; Excel's Unhide does not list a "veryHidden" one.
    `columns` holds titles for a table, as in `Layout.columns`, and numbers from 1 for one of the other sheets.
    `rows` holds the numbers of the rows as they were read, which a table's rows carry in `Row.row`.
    `row_names` holds the same rows by their first cell, for Moves and Settings, whose rows carry no number. In a
    plan made of two files it holds the ids or names of the other tables' hidden rows too.
    """

    sheet: str
    state: Visibility = "visible"
    columns: tuple[str | int, ...] = ()
    rows: tuple[int, ...] = ()
    row_names: tuple[str, ...] = ()

    def places_among(self, rows: Sequence[Row]) -> set[int]:
        """Those of a table's hidden rows, from 0. A number that comes again further down is from another sheet."""
        numbers, names = set(self.rows), set(self.row_names)
        places = {place for place, row in enumerate(rows) if names and name_of(row) in names}
        for number, run in groupby(enumerate(rows), key=lambda pair: pair[1].row):
            if number in numbers:
                numbers.remove(number)
                places.update(place for place, _ in run)
        return places


def name_of(row: Row) -> str:
    """A task's id or another row's name. Shifts, absences and overtime have none."""
    return row.id if isinstance(row, Task) else getattr(row, "name", "")


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How the user's workbook looked, so that an export gives their columns and their own sheets back.

    `hidden_in_tables` has an entry for each sheet that was read into the problem and hides anything, and
    `hidden_in_other_sheets` for each such sheet of `other_sheets`. Exports keep all of it hidden.
    """

    columns: tuple[tuple[str, tuple[str, ...]], ...] = ()
    other_sheets: tuple[tuple[str, tuple[tuple[int, int, object], ...]], ...] = ()
    hidden_in_tables: tuple[Hidden, ...] = ()
    hidden_in_other_sheets: tuple[Hidden, ...] = ()

    def hidden_in(self, table: str) -> Hidden:
        return next((hidden for hidden in self.hidden_in_tables if hidden.sheet == table), Hidden(sheet=table))


_Named = TypeVar("_Named", Aircraft, Group)


def _completed(listed: Iterable[_Named], used: Iterable[str], kind: type[_Named]) -> tuple[_Named, ...]:
    rows = tuple(listed)
    known = {row.name for row in rows}
    if len(known) < len(rows):
        raise ValueError(f"Two {kind.__name__} rows have the same name.")
    return rows + tuple(kind(name=name) for name in dict.fromkeys(used) if name not in known)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Everything a plan must respect. Aircraft and groups that only tasks name are added with their defaults."""

    tasks: tuple[Task, ...] = ()
    aircraft: tuple[Aircraft, ...] = ()
    groups: tuple[Group, ...] = ()
    moves: Mapping[tuple[str, str], int] = field(default_factory=dict, hash=False)
    shifts: tuple[Shift, ...] = ()
    absences: tuple[Absence, ...] = ()
    overtime: tuple[Overtime, ...] = ()
    zones: tuple[Zone, ...] = ()
    bays: tuple[Bay, ...] = ()
    settings: Settings = Settings()
    layout: Layout = field(default=Layout(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("tasks", "shifts", "absences", "overtime", "zones", "bays"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        groups = [task.group for task in self.tasks] + [name for task in self.tasks for name, _ in task.also_needs]
        object.__setattr__(self, "aircraft", _completed(self.aircraft, (t.aircraft for t in self.tasks), Aircraft))
        object.__setattr__(self, "groups", _completed(self.groups, groups, Group))
        object.__setattr__(self, "moves", MappingProxyType({pair: n for pair, n in self.moves.items() if n}))
        if len(self.task_by_id) < len(self.tasks):
            raise ValueError("Two tasks have the same id.")

    @cached_property
    def task_by_id(self) -> Mapping[str, Task]:
        return MappingProxyType({task.id: task for task in self.tasks})

    @cached_property
    def aircraft_by_name(self) -> Mapping[str, Aircraft]:
        return MappingProxyType({aircraft.name: aircraft for aircraft in self.aircraft})

    def tasks_at_once(self, aircraft: Aircraft) -> int:
        return self.settings.tasks_at_once if aircraft.tasks_at_once is None else aircraft.tasks_at_once

    def phase_rank(self, task: Task) -> float | None:
        """A named phase counts as its place in the Phases setting, from 1."""
        return self.settings.phases.index(task.phase) + 1 if isinstance(task.phase, str) else task.phase
