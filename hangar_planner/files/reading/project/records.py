"""A plan as Microsoft Project holds it, whichever kind of file it came in. Lengths of time are in whole minutes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from hangar_planner.files.errors import Remark
from hangar_planner.model.problem import HOUR, Absence, LinkType, Overtime, Shift

if TYPE_CHECKING:
    from hangar_planner.files.reading.project.xml_calendars import Calendar

ResourceKind = Literal["work", "material", "cost"]
Period = tuple[datetime, datetime]
Availability = tuple[datetime | None, datetime | None, Fraction]
"""From, to and units."""


class Constraint(Enum):
    """The values are Project's own numbers."""

    AS_SOON_AS_POSSIBLE = 0
    AS_LATE_AS_POSSIBLE = 1
    MUST_START_ON = 2
    MUST_FINISH_ON = 3
    START_NO_EARLIER_THAN = 4
    START_NO_LATER_THAN = 5
    FINISH_NO_EARLIER_THAN = 6
    FINISH_NO_LATER_THAN = 7


@dataclass(frozen=True)
class ProjectLink:
    earlier: str
    """The earlier task's `uid`."""
    type: LinkType = "FS"
    lag: int = 0
    is_elapsed: bool = False
    percent: Fraction | None = None
    """In place of `lag`: so many per cent of the earlier task's duration."""


@dataclass(frozen=True, kw_only=True)
class ProjectResource:
    uid: str
    name: str
    kind: ResourceKind = "work"
    max_units: Fraction | None = None
    """1 is 100%. None where the file does not say."""
    group: str = ""
    calendar: Calendar | None = None
    """None is the plan's."""
    availability: tuple[Availability, ...] = ()
    """Where its units change over time. It has none outside these periods."""


@dataclass(frozen=True, kw_only=True)
class Assignment:
    resource: str
    """The resource's `uid`."""
    units: Fraction = Fraction(1)
    work: int | None = None


@dataclass(frozen=True, kw_only=True)
class ProjectTask:
    """A row of the plan. It is a summary if the next row has a higher `level`."""

    uid: str
    id: str
    """The number that Project shows beside the row."""
    name: str = ""
    level: int = 1
    """0 is the row that sums up the whole project."""
    is_active: bool = True
    is_milestone: bool = False
    """Marked as one, which a task with a duration may be too."""
    is_manual: bool = False
    is_fixed_duration: bool = False
    duration: int | None = None
    is_elapsed: bool = False
    is_estimated: bool = False
    work: int | None = None
    start: datetime | None = None
    finish: datetime | None = None
    constraint: Constraint = Constraint.AS_SOON_AS_POSSIBLE
    constraint_date: datetime | None = None
    deadline: datetime | None = None
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    percent_complete: Fraction = Fraction(0)
    remaining: int | None = None
    """Of its duration."""
    splits: tuple[Period, ...] = ()
    """The parts of a task that is split. Empty for one that is not."""
    calendar: Calendar | None = None
    """Its own, if it has one."""
    links: tuple[ProjectLink, ...] = ()
    links_from_open_plan: tuple[ProjectLink, ...] = ()
    """Of a row that is pasted into a plan. Their `earlier` is the id of a task there."""
    assignments: tuple[Assignment, ...] = ()
    fields: tuple[tuple[str, object], ...] = ()
    """Notes, WBS and custom fields by their titles. They are kept as the planner's own columns."""
    row: int | None = None
    """Its row, if it was read from a sheet."""


@dataclass(frozen=True, kw_only=True)
class ProjectPlan:
    """`tasks` are in the order of the outline, without the blank rows."""

    name: str = ""
    sheet: str | None = None
    """The sheet that held the tasks, if one did."""
    tasks: tuple[ProjectTask, ...] = ()
    resources: tuple[ProjectResource, ...] = ()
    calendar: Calendar | None = None
    """None where the file has none, as in a sheet."""
    start: datetime | None = None
    status_date: datetime | None = None
    minutes_per_day: int = 8 * HOUR
    has_ids: bool = True
    """False where the rows were numbered as they stand."""
    has_times: bool = True
    """False where the starts and finishes are days alone, each given by its midnight."""
    notes: tuple[Remark, ...] = ()
    """What the reader met that these records have no place for, such as costs, and what it did about it."""


@dataclass(frozen=True, kw_only=True)
class Worker:
    """A group or a person whose hours are wanted."""

    name: str
    calendar: Calendar
    crews: int = 1
    is_person: bool = False
    availability: tuple[Availability, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Duty:
    """Project's calendars as this program's rows."""

    shifts: tuple[Shift, ...] = ()
    absences: tuple[Absence, ...] = ()
    overtime: tuple[Overtime, ...] = ()
    patterns: Mapping[str, tuple[tuple[str, ...], int | None]] = field(default_factory=dict)
    """By person: the pattern and its start."""
    notes: tuple[Remark, ...] = ()
