"""The plans that were handed to the floor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from hangar_planner.model.edits import offset_between
from hangar_planner.model.matching import matched
from hangar_planner.model.measures import measure
from hangar_planner.model.plan_difference import PlanDifference, difference, rebuilt
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule


@dataclass(frozen=True)
class Issue:
    """The plan as it was handed to the floor. Revisions count from 1, and the time is the computer's."""

    revision: int
    time: datetime
    problem: Problem
    schedule: Schedule
    note: str = ""

    @cached_property
    def summary(self) -> Summary:
        return Summary(
            revision=self.revision,
            time=self.time,
            note=self.note,
            start=self.problem.settings.start,
            releases=tuple((visit.aircraft, visit.end) for visit in measure(self.problem, self.schedule).visits),
        )


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What is known of an issue without rebuilding its plan."""

    revision: int
    time: datetime
    note: str = ""
    start: datetime | None = None
    releases: tuple[tuple[str, int], ...] = ()
    """Each aircraft's forecast release, in minutes from `start`."""

    def with_plan(self, problem: Problem, schedule: Schedule) -> Issue:
        return Issue(self.revision, self.time, problem, schedule, self.note)


@dataclass(frozen=True)
class EarlierIssue:
    summary: Summary
    difference: PlanDifference
    """Leads back to it from the next issue."""
    new_names: Mapping[str, str]
    """The aircraft that have another name in the next issue."""


@dataclass(frozen=True)
class History:
    """Every issue, by its place from the oldest. Only the last is held whole, and the others are rebuilt from it."""

    last: Issue | None = None
    earlier: tuple[EarlierIssue, ...] = ()

    def __len__(self) -> int:
        return len(self.earlier) + (self.last is not None)

    def __getitem__(self, place: int) -> Issue:
        place = range(len(self))[place]
        assert self.last is not None
        if place == len(self.earlier):
            return self.last
        way_back = (issue.difference for issue in reversed(self.earlier[place:]))
        problem, schedule = rebuilt(self.last.problem, self.last.schedule, way_back)
        return self.earlier[place].summary.with_plan(problem, schedule)

    @property
    def summaries(self) -> list[Summary]:
        if self.last is None:
            return []
        return [*(issue.summary for issue in self.earlier), self.last.summary]

    @property
    def next_revision(self) -> int:
        return 1 if self.last is None else self.last.revision + 1

    def followed_by(self, issue: Issue) -> History:
        last = self.last
        if last is None:
            return History(issue)
        earlier = EarlierIssue(
            last.summary,
            difference(issue.problem, issue.schedule, last.problem, last.schedule),
            matched(last.problem, last.schedule, issue.problem).new_names.get("aircraft", {}),
        )
        return History(issue, (*self.earlier, earlier))

    def releases(self, today: Problem) -> list[dict[str, int]]:
        """For each issue, the releases that it forecast, in today's names and counted from today's start."""
        if self.last is None:
            return []
        names = dict(matched(self.last.problem, self.last.schedule, today).new_names.get("aircraft", {}))
        renamings = [*(issue.new_names for issue in self.earlier), {}]
        found = []
        for summary, renaming in zip(reversed(self.summaries), reversed(renamings), strict=True):
            names |= {old: names.get(new, new) for old, new in renaming.items()}
            minutes = offset_between(summary.start, today.settings.start)
            found.append({names.get(name, name): end + minutes for name, end in summary.releases})
        return found[::-1]


def issued_schedule(issue: Issue | None, today: Problem) -> Schedule | None:
    """The issued places of today's tasks, for a re-plan to stay close to."""
    if issue is None:
        return None
    schedule = matched(issue.problem, issue.schedule, today).schedule
    bays = {bay.name for bay in today.bays}
    return Schedule(
        {name: slot for name, slot in schedule.slots.items() if name in today.task_by_id},
        {name: bay for name, bay in schedule.bays.items() if name in today.aircraft_by_name and bay in bays},
    )
