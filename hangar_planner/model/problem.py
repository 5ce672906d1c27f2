"""The work to be planned and the hangar's rules. Every moment is in whole minutes from the plan's start."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import ceil
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal, TypeVar, get_args

from hangar_planner.model.workbook_layout import Layout

if TYPE_CHECKING:
    from hangar_planner.model.reserve import Reserve

HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY
LONGEST_PLAN = 20 * 365 * DAY

ANY = 0
"""The value of `tasks_at_once` that sets no limit."""

Objective = Literal["finish", "ground time"]
LinkType = Literal["FS", "SS", "FF", "SF"]
Need = tuple[str, int]
Booking = tuple[int, Decimal]
"""When someone began to work on a task, and the man-hours that they booked."""
OtherGroup = tuple[str, int | None]
"""A group that could also do a task, and its own working time if that differs."""
CardNumber = tuple[str, int]
"""A group, and the number of one of its cards of reserve."""

DAY_OFF = "-"
_TIMES = re.compile(r"(\d\d?):([0-5]\d)-(\d\d?):([0-5]\d)")


@dataclass(frozen=True, kw_only=True)
class Row:
    """What every row of a sheet carries beside its meaning: the user's own columns, and where it was read."""

    extra: tuple[tuple[str, object], ...] = ()
    row: int | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Link:
    """Ties a task's start or finish to that of an earlier one. The type's first letter is the earlier task's."""

    earlier: str
    type: LinkType = "FS"
    lag: int = 0
    """Minutes. Below 0 it is a lead."""
    working: bool = False
    """Whether the lag counts only the minutes in which the later task's own group has anyone on duty."""

    def __post_init__(self) -> None:
        if self.type not in get_args(LinkType):
            raise ValueError(f"The link to {self.earlier} must be of type FS, SS, FF or SF.")
        if abs(self.lag) > LONGEST_PLAN:
            raise ValueError(f"The lag after {self.earlier} is longer than any plan.")
        if self.working and not self.lag:
            object.__setattr__(self, "working", False)

    @property
    def from_start(self) -> bool:
        return self.type[0] == "S"

    @property
    def to_end(self) -> bool:
        return self.type[1] == "F"

    @property
    def is_plain(self) -> bool:
        """Whether an id alone says it."""
        return self.type == "FS" and not self.lag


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
    or_groups: tuple[OtherGroup, ...] = ()
    can_split: bool | None = None
    """None leaves it to the setting."""
    licences: tuple[str, ...] = ()
    independent_of: tuple[str, ...] = ()
    can_hand_over: bool = True
    pinned_people: tuple[str, ...] = ()
    """It works only while all of them are on it. Of a task that is done, they are known to have worked on it."""
    links: tuple[Link, ...] = ()
    """Those under After that have a type or a lag. A plain one given here is moved to `after`."""
    is_reserve: bool = False
    """It stands in for findings to come. A problem makes such tasks itself, and drops any that it is given."""

    def __post_init__(self) -> None:
        if self.links:
            plain = (link.earlier for link in self.links if link.is_plain)
            object.__setattr__(self, "after", tuple(dict.fromkeys((*self.after, *plain))))
            object.__setattr__(self, "links", tuple(dict.fromkeys(link for link in self.links if not link.is_plain)))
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
        if self.or_groups and any(minutes is not None and minutes < 1 for _, minutes in self.or_groups):
            raise ValueError(f"Task {self.id} takes at least a minute with each of its other groups.")

    @property
    def group_choices(self) -> tuple[str, ...]:
        """The groups that could do it, with its own first."""
        if not self.or_groups or self.is_milestone:
            return (self.group,)
        return tuple(dict.fromkeys((self.group, *(group for group, _ in self.or_groups))))

    def done_by(self, group: str | None) -> Task:
        """The task as that group would do it, with that group's time. None stands for its own group."""
        if group is None or group == self.group:
            return self
        minutes = next((minutes for other, minutes in self.or_groups if other == group), None)
        return replace(self, group=group, duration=self.duration if minutes is None else minutes)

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
    def must_end_first(self) -> tuple[str, ...]:
        """The tasks with a plain link to it: those in `after`, and the one that found it."""
        if self.found_in is None or self.found_in in self.after:
            return self.after
        return (*self.after, self.found_in)

    @property
    def follows(self) -> tuple[str, ...]:
        """The tasks with a link of any type to it, each once."""
        if not self.links:
            return self.must_end_first
        return tuple(dict.fromkeys((*self.must_end_first, *(link.earlier for link in self.links))))

    @property
    def written_links(self) -> tuple[Link, ...]:
        """All that stand under After."""
        return (*map(Link, self.after), *self.links)

    @property
    def all_links(self) -> tuple[Link, ...]:
        """Those under After, and the one from the task that found it."""
        return (*map(Link, self.must_end_first), *self.links)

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
    no_more_findings: bool = False
    passed_reserve: tuple[CardNumber, ...] = ()
    """The cards of its reserve whose time has gone by."""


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
    """So many crews fewer between two moments. With a `person`, that person is away, whatever the rest says."""

    start: int
    end: int
    group: str | None = None
    crews: int | None = None
    person: str | None = None


@dataclass(frozen=True, kw_only=True)
class Overtime(Row):
    """Crews on duty between two moments, on top of the shifts. Absences count against them too.

    With a `person`, that person stays on. Without one it adds nothing to a group that consists of people.
    """

    start: int
    end: int
    group: str | None = None
    crews: int | None = None
    person: str | None = None


@dataclass(frozen=True, kw_only=True)
class Person(Row):
    """One crew of each of their groups. `pattern` has a shift code a day, from the day that holds `pattern_start`."""

    name: str
    groups: tuple[str, ...] = ()
    licences: tuple[str, ...] = ()
    pattern: tuple[str, ...] = ()
    pattern_start: int | None = None

    def holds(self, licence: str, aircraft_type: str | None) -> bool:
        """B1 covers every aircraft, and B1 A320 those of that type. Case and spacing do not matter."""
        wanted, kind = _plain(licence), _plain(aircraft_type or "")
        if kind:
            wanted = wanted.removesuffix(f" {kind}")
        return any(_plain(held) in (wanted, f"{wanted} {kind}") for held in self.licences)


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


@dataclass(frozen=True, kw_only=True)
class ShiftCode(Row):
    """`start` and `end` are minutes after midnight. A code without them is a day off."""

    name: str
    start: int | None = None
    end: int | None = None


@dataclass(frozen=True, kw_only=True)
class RosterRow(Row):
    """For some days, each given by its midnight: a shift code, or times as in "06:00-14:00"."""

    person: str
    days: tuple[tuple[int, str], ...] = ()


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
    can_split: bool = False
    shortest_piece: int = 30
    plan_for_findings: bool = False
    reserve_after: tuple[str, ...] = ()


_Named = TypeVar("_Named", Aircraft, Group)


def _completed(listed: Iterable[_Named], used: Iterable[str], kind: type[_Named]) -> tuple[_Named, ...]:
    rows = tuple(listed)
    known = {row.name for row in rows}
    if len(known) < len(rows):
        raise ValueError(f"Two {kind.__name__} rows have the same name.")
    return rows + tuple(kind(name=name) for name in dict.fromkeys(used) if name not in known)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Everything a plan must respect. Aircraft and groups that only tasks name are added with their defaults.

    With the setting `plan_for_findings`, `tasks` ends with the reserve, which is made afresh for each problem.
    """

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
    people: tuple[Person, ...] = ()
    shift_codes: tuple[ShiftCode, ...] = ()
    roster: tuple[RosterRow, ...] = ()
    layout: Layout = field(default=Layout(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("tasks", "shifts", "absences", "overtime", "zones", "bays", "people", "shift_codes", "roster"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "tasks", self.own_tasks)
        groups = [task.group for task in self.tasks] + [name for task in self.tasks for name, _ in task.also_needs]
        groups += [name for task in self.tasks for name, _ in task.or_groups]
        groups += [name for person in self.people for name in person.groups]
        object.__setattr__(self, "aircraft", _completed(self.aircraft, (t.aircraft for t in self.tasks), Aircraft))
        object.__setattr__(self, "groups", _completed(self.groups, groups, Group))
        object.__setattr__(self, "moves", MappingProxyType({pair: n for pair, n in self.moves.items() if n}))
        reserve = tuple(card for of_aircraft in self.reserves.values() for card in of_aircraft.cards)
        object.__setattr__(self, "tasks", self.own_tasks + reserve)
        if len(self.task_by_id) < len(self.tasks):
            raise ValueError("Two tasks have the same id.")
        if len(self.person_by_name) < len(self.people):
            raise ValueError("Two people have the same name.")

    @cached_property
    def own_tasks(self) -> tuple[Task, ...]:
        """The planner's rows: all tasks but the reserve, in the same places."""
        if any(task.is_reserve for task in self.tasks):
            return tuple(task for task in self.tasks if not task.is_reserve)
        return self.tasks

    @cached_property
    def reserves(self) -> Mapping[str, Reserve]:
        """For each aircraft on which the plan allows for findings."""
        if not self.settings.plan_for_findings:
            return {}
        from hangar_planner.model.reserve import make_reserves  # which makes tasks, and so imports this module

        return make_reserves(self, self.own_tasks)

    @cached_property
    def task_by_id(self) -> Mapping[str, Task]:
        return MappingProxyType({task.id: task for task in self.tasks})

    @cached_property
    def aircraft_by_name(self) -> Mapping[str, Aircraft]:
        return MappingProxyType({aircraft.name: aircraft for aircraft in self.aircraft})

    @cached_property
    def person_by_name(self) -> Mapping[str, Person]:
        return MappingProxyType({person.name: person for person in self.people})

    @cached_property
    def members(self) -> Mapping[str, tuple[str, ...]]:
        """For each group that consists of people, their names."""
        found: dict[str, dict[str, None]] = {}
        for person in self.people:
            for group in person.groups:
                found.setdefault(group, {})[person.name] = None
        return MappingProxyType({group: tuple(names) for group, names in found.items()})

    @cached_property
    def independence(self) -> Mapping[str, tuple[str, ...]]:
        """For each task that must share nobody with some others, those, whichever of the two names the other."""
        found: dict[str, dict[str, None]] = {}
        for task in self.tasks if self.people else ():
            for other in task.independent_of:
                if other in self.task_by_id and other != task.id:
                    found.setdefault(task.id, {})[other] = None
                    found.setdefault(other, {})[task.id] = None
        return MappingProxyType({name: tuple(others) for name, others in found.items()})

    @cached_property
    def has_choice_of_group(self) -> bool:
        return any(task.or_groups for task in self.tasks)

    @cached_property
    def _code_by_name(self) -> Mapping[str, ShiftCode]:
        return {code.name: code for code in self.shift_codes}

    def knows_code(self, code: str) -> bool:
        return code == DAY_OFF or code in self._code_by_name or bool(_TIMES.fullmatch(code))

    def hours_of(self, code: str) -> tuple[int, int] | None:
        """A shift's start and end in minutes after its day's midnight. None for a day off or an unknown code."""
        if (known := self._code_by_name.get(code)) is not None:
            start, end = known.start, known.end
        elif times := _TIMES.fullmatch(code):
            start, end = int(times[1]) * HOUR + int(times[2]), int(times[3]) * HOUR + int(times[4])
        else:
            return None
        if start is None or end is None:
            return None
        return start, end if end > start else end + DAY

    def may_split(self, task: Task) -> bool:
        allowed = self.settings.can_split if task.can_split is None else task.can_split
        return allowed and task.can_pause and not task.is_milestone

    def tasks_at_once(self, aircraft: Aircraft) -> int:
        return self.settings.tasks_at_once if aircraft.tasks_at_once is None else aircraft.tasks_at_once

    def order_rank(self, task: Task) -> float | None:
        """On one aircraft, lower ranks end before higher ones start. It is the rank of the task's phase.

        On an aircraft without phases, two ranks keep the final task behind the reserve, which no link in the planner's
        rows can do.
        """
        if task.phase is not None or task.aircraft not in self.reserves:
            return self.phase_rank(task)
        reserve = self.reserves[task.aircraft]
        if reserve.inspections.final_task is None or not reserve.cards:
            return None
        if task.is_reserve:
            return 1
        return 2 if task.id == reserve.inspections.final_task else None

    def phase_name(self, rank: float) -> str:
        """Reserve may have a place of its own between two phases, which the findings then share."""
        named: dict[float, str] = dict(enumerate(self.settings.phases, 1))
        if rank in named:
            return named[rank]
        if rank % 1 and any(reserve.inspections.reserve_phase == rank for reserve in self.reserves.values()):
            return "Findings"
        return f"Phase {rank:g}"

    def phase_rank(self, task: Task) -> float | None:
        """A named phase counts as its place in the Phases setting, from 1."""
        return self.settings.phases.index(task.phase) + 1 if isinstance(task.phase, str) else task.phase
