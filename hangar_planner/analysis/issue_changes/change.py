"""One change, and the two plans between which it is found."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from hangar_planner.files import kinds
from hangar_planner.files.columns import Column, Table
from hangar_planner.model import wording
from hangar_planner.model.changes import news_between
from hangar_planner.model.issues import Issue
from hangar_planner.model.matching import matched
from hangar_planner.model.problem import HOUR, Problem, Row
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Stretch, clipped, united, without


class Kind(Enum):
    """The values are the planner's words."""

    MOVED = "Moved"
    ADDED = "Added"
    REMOVED = "Removed"
    REASSIGNED = "Reassigned"
    PEOPLE = "Other people"
    PIECES = "Split or joined"
    CREWS = "Crew size"
    DURATION = "Duration"
    PROGRESS = "Off plan"
    DETAILS = "Details"
    DUTY = "Who is on duty"
    DATES = "Arrival, due or release"
    BAY = "Bay"
    RULES = "Rules and settings"


Remark = tuple[Kind, str]
"""One thing that is different, as a sentence without its full stop."""


class Stint(NamedTuple):
    """A time in which the same people, or so many crews, work on a task."""

    start: int
    end: int
    who: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Change:
    """All that is different about one task, one aircraft or one row of another table."""

    remarks: tuple[Remark, ...]
    task: str = ""
    aircraft: str = ""
    description: str = ""
    groups: tuple[str, ...] = ()
    """Who must be told. Without any, everybody."""
    periods: tuple[Stretch, ...] = ()
    """The times that it affects, in either plan. Without any, the whole plan."""
    stints: tuple[Stint, ...] = ()
    """From Now on, of a task that is divided in another way. Each shift is told its own."""
    former_stints: tuple[Stint, ...] = ()

    @cached_property
    def other_hours(self) -> list[Stretch]:
        """The times in which its stints differ from the former ones."""
        same = [
            stretch
            for stint in self.stints
            for stretch in clipped([old[:2] for old in self.former_stints if old.who == stint.who], *stint[:2])
        ]
        return without(united(stint[:2] for stint in (*self.stints, *self.former_stints)), united(same))

    @property
    def kinds(self) -> list[Kind]:
        return list(dict.fromkeys(kind for kind, _ in self.remarks))

    @cached_property
    def text(self) -> str:
        return " ".join(f"{sentence}." for _, sentence in self.remarks)


class Plans:
    """The issued plan (`old`) in the names and on the clock of the later one (`new`), and words for their values."""

    def __init__(self, issue: Issue, problem: Problem, schedule: Schedule) -> None:
        self.old, self.old_schedule, new_names = matched(issue.problem, issue.schedule, problem)
        self.new = problem
        self.new_schedule = schedule
        self.issued_start = issue.problem.settings.start
        self.now = problem.settings.now or 0
        self.former_names = {table: {new: old for old, new in names.items()} for table, names in new_names.items()}
        self._notation = kinds.Notation(problem.settings.start)
        self._moments: dict[int, str] = {}

    @cached_property
    def old_roster(self) -> Roster:
        return Roster(self.old)

    @cached_property
    def new_roster(self) -> Roster:
        return Roster(self.new)

    @cached_property
    def divided_differently(self) -> frozenset[str]:
        """Tasks with the same start and people, whose work stops, goes on or is handed over at other times."""
        return frozenset(news_between(self.new, self.old_schedule, self.new_schedule).pieces)

    def moment(self, minute: int) -> str:
        if minute not in self._moments:
            self._moments[minute] = wording.moment(self.new.settings, minute)
        return self._moments[minute]

    def moment_after(self, earlier: int, minute: int) -> str:
        """Without its day, if the reader has just been given that with `earlier`."""
        day = wording.day(self.new.settings, earlier)
        return self.moment(minute).removeprefix(f"{day} ")

    def end_moment(self, minute: int) -> str:
        return wording.end_moment(self.new.settings, minute)

    def moved(self, old: int, new: int, when: Callable[[int], str] | None = None) -> str:
        """'4 h later: Tue 2 Mar 14:00 instead of 10:00'. `when` words the two in place of `moment`."""
        when = when or self.moment
        former = when(old).removeprefix(f"{wording.day(self.new.settings, new)} ")
        return f"{wording.sooner_or_later(new - old)}: {when(new)} instead of {former}"

    def renaming(self, table: str, name: str) -> Iterator[Remark]:
        if former := self.former_names.get(table, {}).get(name):
            yield Kind.DETAILS, f"{former} is now called {name}"

    def other_cells(self, table: Table, old: Row, new: Row, besides: Collection[str] = ()) -> Iterator[str]:
        """'Zone: Tail instead of Cabin', for each column that differs, the user's own too. `besides` are fields."""
        for column in table.columns:
            was, now = getattr(old, column.field), getattr(new, column.field)
            if was != now and column.field not in besides:
                yield _replaced(column.name, self._cell(column, was), self._cell(column, now))
        own_before, own_now = dict(old.extra), dict(new.extra)
        for name in own_before | own_now:
            was, now = _shown(own_before.get(name)), _shown(own_now.get(name))
            if was != now:
                yield _replaced(name, was, now)

    def _cell(self, column: Column, value: object) -> str:
        return _shown(None if value is None else column.kind.write(value, self._notation))


def date_and_time(time: datetime) -> str:
    """'Thu 4 Mar 06:10'."""
    return f"{wording.STYLE.day(time.date())} {wording.STYLE.clock(time.hour * HOUR + time.minute)}"


def _replaced(column: str, was: str, now: str) -> str:
    if not now:
        return f"{column}: no longer {was}"
    if not was:
        return f"{column}: now {now}"
    return f"{column}: {now} instead of {was}"


def _shown(cell: object) -> str:
    if isinstance(cell, datetime):
        return date_and_time(cell)
    if isinstance(cell, date):
        return wording.STYLE.day(cell)
    if cell is None or cell == "":
        return ""
    return kinds.as_text(cell)
