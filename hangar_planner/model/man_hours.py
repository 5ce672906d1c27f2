"""The man-hour plan: hours planned against hours available, for each group and week."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hangar_planner.model.load import above, lent_work
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Piece
from hangar_planner.model.steps import Minutes, Steps
from hangar_planner.model.wording import minutes_past_midnight

_Block = tuple[int, int, int]
"""(start, end, crews)"""


@dataclass(frozen=True, kw_only=True)
class GroupWeek:
    """The amounts are hours of one crew."""

    group: str
    start: int
    end: int
    available: float
    planned: float
    reserve: float
    """Of the planned hours, those that stand in for findings."""
    lent: float
    """Of the available hours, those that its people work for other groups."""
    lacking: float
    """Of the work that is due in this week, what could not be done in time even if no hour on duty were left idle."""
    lacking_by: int | None
    """The last due date of the week that the hours do not suffice for. Idle hours after it are of no use."""
    overbooked: float
    """Planned for more crews at once than are on duty."""

    @property
    def shortfall(self) -> float:
        return max(self.lacking, self.overbooked)

    @property
    def load(self) -> float | None:
        """The share of the available hours that is taken."""
        return (self.planned + self.lent) / self.available if self.available else None


class _Demand(NamedTuple):
    """What one aircraft still needs of one group."""

    due: int
    ready: int
    minutes: int


class _Work:
    """The plan's pieces, sorted by group."""

    def __init__(self, problem: Problem, pieces: Mapping[str, Sequence[Piece]]) -> None:
        self.planned: dict[str, list[_Block]] = defaultdict(list)
        self.reserve: dict[str, list[_Block]] = defaultdict(list)
        self.lent = lent_work(problem, (piece for own in pieces.values() for piece in own))
        self.ahead: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        """Crew minutes from Now on, for each aircraft."""
        now = problem.settings.now or 0
        for name, own in pieces.items():
            task = problem.task_by_id[name]
            for group, start, end, crews, _ in own:
                self.planned[group].append((start, end, crews))
                if task.is_reserve:
                    self.reserve[group].append((start, end, crews))
                if end > now and task.actual_end is None:
                    self.ahead[group][task.aircraft] += (end - max(start, now)) * crews


def man_hour_plan(problem: Problem, pieces: Mapping[str, Sequence[Piece]], roster: Roster) -> list[GroupWeek]:
    """Group by group, from the plan's start to the end of the week of its last work. `pieces` are each task's."""
    work = _Work(problem, pieces)
    edges = _week_edges(problem, [block for blocks in work.planned.values() for block in blocks])
    now = problem.settings.now or 0
    weeks = []
    for group in (row.name for row in problem.groups):
        on_duty = roster.on_duty(group, int(edges[0]), int(edges[-1]))
        planned = Steps.of(work.planned[group])
        lent = work.lent[group]
        excess = above(planned, on_duty)
        lacking = _lacking(_demands(problem, work.ahead[group]), above(on_duty, lent), edges)
        figures = zip(
            pairwise(edges.tolist()),
            *(_hours_between(steps, edges) for steps in (on_duty, planned, Steps.of(work.reserve[group]), lent)),
            _hours_between(excess, edges.clip(now)),  # recorded work breaks no rule
            strict=True,
        )
        for (start, end), available, at_work, reserve, elsewhere, overbooked in figures:
            unmet = {due: minutes for due, minutes in lacking.items() if start < max(due, now + 1) <= end}
            weeks.append(
                GroupWeek(
                    group=group,
                    start=start,
                    end=end,
                    available=available,
                    planned=at_work,
                    reserve=reserve,
                    lent=elsewhere,
                    lacking=sum(unmet.values()) / HOUR,
                    lacking_by=max(unmet, default=None),
                    overbooked=overbooked,
                )
            )
    return weeks


def _week_edges(problem: Problem, blocks: list[_Block]) -> Minutes:
    """Each Monday's midnight, after the plan's start or any recorded work before that."""
    start = problem.settings.start
    monday = 0 if start is None else -(start.weekday() * DAY + minutes_past_midnight(problem.settings))
    first = min(0, min((block[0] for block in blocks), default=0))
    last = max(first + 1, problem.settings.now or 0, max((block[1] for block in blocks), default=0))
    mondays = range(first - (first - monday) % WEEK + WEEK, last + WEEK, WEEK)
    return np.array([first, *mondays], np.int64)


def _area_until(steps: Steps, moments: Minutes) -> Minutes:
    if not len(steps.times):
        return np.zeros(len(moments), np.int64)
    areas = np.concatenate([[0], np.cumsum(np.diff(steps.times) * steps.levels[:-1])])
    return np.asarray(np.rint(np.interp(moments, steps.times, areas)), np.int64)


def _hours_between(steps: Steps, edges: Minutes) -> list[float]:
    return [minutes / HOUR for minutes in np.diff(_area_until(steps, edges)).tolist()]


def _demands(problem: Problem, ahead: Mapping[str, int]) -> Iterator[_Demand]:
    now = max(0, problem.settings.now or 0)
    for name, minutes in ahead.items():
        aircraft = problem.aircraft_by_name[name]
        if aircraft.due is not None:
            ready = max(now, aircraft.arrival or 0)
            yield _Demand(max(ready, aircraft.due), ready, minutes)


def _lacking(demands: Iterator[_Demand], supply: Steps, edges: Minutes) -> dict[int, int]:
    """By due date, the crew minutes left over then if hours always go to the aircraft that is due first.

    No other way of sharing them out leaves less in all (Horn 1974). An aircraft due after the last week lacks nothing,
    since the plan has it done by then.
    """
    in_turn = sorted(demand for demand in demands if demand.due <= edges[-1])
    moments = np.unique([moment for demand in in_turn for moment in (demand.ready, demand.due)]).astype(np.int64)
    free = np.diff(_area_until(supply, moments))
    lacking: dict[int, int] = defaultdict(int)
    for due, ready, minutes in in_turn:
        own = free[np.searchsorted(moments, ready) : np.searchsorted(moments, due)]
        taken = np.diff(np.minimum(np.cumsum(own), minutes), prepend=0)
        own -= taken
        if left := minutes - int(taken.sum()):
            lacking[due] += left
    return lacking
